//! Runs a tree-sitter grammar, and copies its tree into a flat vector in one cursor walk.
//! Lowering then has cheap random access, and the tree is dropped at once.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use tree_sitter::{ParseOptions, ParseState, Parser, Tree};

use super::draft::Draft;
use super::limits::{Refusal, too_deep};
use crate::ir::Span;

/// How deep a tree may be. Only a chain of operators or calls comes near it.
const MAX_DEPTH: usize = 100_000;

/// The node kinds of one grammar.
pub trait NodeKind: Copy + Eq + 'static {
    /// Every named kind of the grammar, in camel case.
    const NAMED: &[(&str, Self)];
    /// Keywords and punctuation.
    const TOKEN: Self;
    const ERROR: Self;
}

/// Defines an enum with one variant for each named kind of a grammar: `IfStatement` for `if_statement`.
/// A name that no variant can have follows an `=`.
macro_rules! node_kinds {
    ($enum:ident: $($variant:ident $(= $name:literal)?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $enum { Token, Error, $($variant,)* }

        impl crate::frontend::syntax::NodeKind for $enum {
            const NAMED: &[(&str, Self)] = &[$(([$($name,)? stringify!($variant)][0], Self::$variant),)*];
            const TOKEN: Self = Self::Token;
            const ERROR: Self = Self::Error;
        }
    };
}
pub(super) use node_kinds;

node_kinds! { Field:
    Alias, Alternative, Arguments, Body, Cause, Condition, Consequence, Definition, Expression, Guard, Key,
    Left, Length, Name, Parameters, Pattern, ReturnType, Right, Subject, Superclasses, Trait, Type, Value,
    Attribute, Capacity, Declarator, Decorator, End, Increment, Init, Initializer, Object, Operand,
    Parameter, Receiver, Resources, Result, Start, TypeArguments, Update, DefaultValue, Initialize,
    Begin, Block, Class, Locals, Method,
}

/// A grammar with its numeric ids resolved.
pub struct Grammar<K> {
    language: tree_sitter::Language,
    kinds: Vec<K>,
    spellings: Vec<String>,
    fields: Vec<Field>,
    /// How many bytes before the place where the parser gave up its first failure may lie.
    margin: usize,
}

thread_local! {
    static PARSER: RefCell<Parser> = RefCell::new(Parser::new());
}

fn camel_case(name: &str) -> String {
    let capitalised = |word: &str| word.split_at_checked(1).map(|(first, rest)| first.to_uppercase() + rest);
    name.split('_').filter_map(capitalised).collect()
}

fn lookup<K: NodeKind>(name: &str) -> K {
    let name = camel_case(name);
    K::NAMED.iter().find(|(known, _)| *known == name).map_or(K::ERROR, |&(_, kind)| kind)
}

impl<K: NodeKind> Grammar<K> {
    pub fn new(language: tree_sitter::Language) -> Self {
        Self::with_kinds(language, lookup)
    }

    /// `named` gives the kind for each of the grammar's names.
    pub fn with_kinds(language: tree_sitter::Language, named: impl Fn(&str) -> K) -> Self {
        let ids = 0..language.node_kind_count() as u16;
        let name = |id| language.node_kind_for_id(id).unwrap_or_default();
        let kind = |id| if language.node_kind_is_named(id) { named(name(id)) } else { K::TOKEN };
        let field = |id| lookup(language.field_name_for_id(id).unwrap_or_default());
        Self {
            kinds: ids.clone().map(kind).collect(),
            spellings: ids.map(|id| name(id).to_owned()).collect(),
            fields: (0..=language.field_count() as u16).map(field).collect(),
            language,
            margin: 1000,
        }
    }

    /// Gives some keywords a kind, as if the grammar had named them.
    pub fn with_tokens_as(mut self, keywords: &[&str], kind: K) -> Self {
        for (own, spelling) in self.kinds.iter_mut().zip(&self.spellings) {
            if *own == K::TOKEN && keywords.contains(&spelling.as_str()) {
                *own = kind;
            }
        }
        self
    }

    /// For a grammar in which tree-sitter may make up a missing token without saying so, misread the brackets after it,
    /// and give up only much later. Its failures are looked for from the start, which is slower.
    pub fn with_late_failures(self) -> Self {
        Self { margin: usize::MAX, ..self }
    }

    /// The tree of `text`, or the offset near which the grammar first fails. Tree-sitter's own
    /// error recovery is never left to run: it can take minutes, and it swallows good code.
    pub fn try_parse(&self, text: &[u8]) -> Result<Tree, u32> {
        let mut reached = 0;
        let mut progress = |state: &ParseState| {
            if state.has_error() {
                return ControlFlow::Break(());
            }
            reached = state.current_byte_offset();
            ControlFlow::Continue(())
        };
        let tree = self.with_parser(|parser| run(parser, text, &mut progress));
        match tree {
            Some(tree) if tree.root_node().has_error() => Err(first_error(&tree)),
            Some(tree) => Ok(tree),
            None => Err(reached as u32),
        }
    }

    /// The end of the last token that the grammar can take, given the offset from [`Self::try_parse`].
    /// Tree-sitter tells that only in its log, which is slow, so the log is opened shortly before.
    pub fn locate_failure(&self, text: &[u8], near: u32) -> u32 {
        let failure = Arc::new(OnceLock::new());
        let from = (near as usize).saturating_sub(self.margin);
        let stop_if = |stops: bool| if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        self.with_parser(|parser| {
            if from > 0 {
                run(parser, text, &mut |state| {
                    stop_if(state.has_error() || state.current_byte_offset() >= from)
                });
            }
            let (found, mut furthest) = (Arc::clone(&failure), (0, 0));
            parser.set_logger(Some(Box::new(move |_, line| {
                if line.starts_with("resume version") {
                    _ = found.set(furthest);
                }
                furthest = furthest.max(logged_position(line).unwrap_or_default());
            })));
            run(parser, text, &mut |state| stop_if(state.has_error() || failure.get().is_some()));
            parser.set_logger(None);
        });
        failure.get().map_or(near, |&(row, column)| {
            let line_end = row.checked_sub(1).and_then(|above| memchr::memchr_iter(b'\n', text).nth(above));
            (line_end.map_or(0, |end| end + 1) + column) as u32
        })
    }

    fn with_parser<T>(&self, work: impl FnOnce(&mut Parser) -> T) -> T {
        PARSER.with_borrow_mut(|parser| {
            if parser.language().is_none_or(|current| *current != self.language) {
                parser.set_language(&self.language).expect("a grammar built for this tree-sitter");
            }
            parser.reset();
            work(parser)
        })
    }

    pub fn flatten(&'static self, tree: Tree, draft: &Draft) -> Result<Syntax<K>, Refusal> {
        let mut nodes: Vec<Raw<K>> = Vec::with_capacity(tree.root_node().descendant_count());
        let mut parents: Vec<u32> = Vec::new();
        let mut cursor = tree.walk();
        let (mut hint, mut last_end) = (0, 0);
        loop {
            let node = cursor.node();
            let id = node.kind_id();
            let kind = self.kinds.get(id as usize).copied().unwrap_or(K::ERROR);
            let field = if kind == K::TOKEN { None } else { cursor.field_id() };
            let field = self.fields[field.map_or(0, |field| field.get() as usize)];
            let start = draft.start(node.start_byte() as u32, &mut hint);
            let mut raw =
                Raw { kind, field, id, span: Span { start, end: start }, next: nodes.len() as u32 + 1 };
            if kind != K::TOKEN && cursor.goto_first_child() {
                if parents.len() == MAX_DEPTH {
                    return Err(too_deep(start, "an expression is chained", MAX_DEPTH));
                }
                parents.push(nodes.len() as u32);
                nodes.push(raw);
                continue;
            }
            if node.end_byte() > node.start_byte() {
                last_end = draft.end(node.end_byte() as u32, &mut hint);
                raw.span.end = last_end.max(start);
            }
            nodes.push(raw);
            while !cursor.goto_next_sibling() {
                let Some(parent) = parents.pop() else {
                    return Ok(Syntax { nodes, spellings: &self.spellings });
                };
                cursor.goto_parent();
                let next = nodes.len() as u32;
                let parent = &mut nodes[parent as usize];
                (parent.next, parent.span.end) = (next, last_end.max(parent.span.start));
            }
        }
    }
}

/// Parses, or goes on from where `progress` last stopped the parser.
fn run(
    parser: &mut Parser,
    text: &[u8],
    progress: &mut impl FnMut(&ParseState) -> ControlFlow<()>,
) -> Option<Tree> {
    let options = ParseOptions::new().progress_callback(progress);
    parser.parse_with_options(&mut |at, _| text.get(at..).unwrap_or_default(), None, Some(options))
}

/// The row and the column in `process version:0, version_count:1, state:7, row:2, col:5`.
fn logged_position(line: &str) -> Option<(usize, usize)> {
    let (row, column) = line.strip_prefix("process version")?.split_once("row:")?.1.split_once(", col:")?;
    Some((row.parse().ok()?, column.parse().ok()?))
}

fn first_error(tree: &Tree) -> u32 {
    let mut cursor = tree.walk();
    while !cursor.node().is_error() && cursor.goto_first_child() {
        while !cursor.node().has_error() && cursor.goto_next_sibling() {}
    }
    cursor.node().start_byte() as u32
}

struct Raw<K> {
    kind: K,
    field: Field,
    /// The grammar's id, which gives a token's spelling.
    id: u16,
    span: Span,
    /// The index after its last descendant.
    next: u32,
}

pub struct Syntax<K> {
    nodes: Vec<Raw<K>>,
    spellings: &'static [String],
}

impl<K: NodeKind> Syntax<K> {
    pub fn root(&self) -> Node<'_, K> {
        Node { syntax: self, index: 0 }
    }

    /// Makes each node reach to the end of all its children, where a draft has moved some from further on.
    pub fn enclose_children(&mut self) {
        for index in (0..self.nodes.len()).rev() {
            let node = Node { syntax: self, index: index as u32 };
            self.nodes[index].span.end =
                node.parts().map(|part| part.span().end).fold(node.span().end, u32::max);
        }
    }
}

#[derive(Clone, Copy)]
pub struct Node<'a, K> {
    syntax: &'a Syntax<K>,
    index: u32,
}

impl<'a, K: NodeKind> Node<'a, K> {
    fn raw(self) -> &'a Raw<K> {
        &self.syntax.nodes[self.index as usize]
    }

    pub fn kind(self) -> K {
        self.raw().kind
    }

    /// In the source, not in the draft.
    pub fn span(self) -> Span {
        self.raw().span
    }

    /// The field of its parent that it is in.
    pub fn field_name(self) -> Field {
        self.raw().field
    }

    /// The text of a token, or nothing for a named node.
    pub fn spelling(self) -> &'static str {
        if self.kind() == K::TOKEN { &self.syntax.spellings[self.raw().id as usize] } else { "" }
    }

    /// Whether the grammar calls its kind so.
    pub fn is(self, kind: &str) -> bool {
        self.kind() != K::TOKEN && self.syntax.spellings[self.raw().id as usize] == kind
    }

    /// What the grammar calls its kind. For a token that is its text.
    pub fn grammar_kind(self) -> &'static str {
        &self.syntax.spellings[self.raw().id as usize]
    }

    /// The children, tokens included.
    pub fn parts(self) -> impl Iterator<Item = Self> + Clone {
        let (mut index, end) = (self.index + 1, self.raw().next);
        std::iter::from_fn(move || {
            let part = (index < end).then_some(Self { syntax: self.syntax, index })?;
            index = part.raw().next;
            Some(part)
        })
    }

    /// The named children.
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        self.parts().filter(|part| part.kind() != K::TOKEN)
    }

    /// All nodes below it, parents first, without those below a node that `enters` refuses.
    pub fn descendants(self, enters: impl Fn(Self) -> bool) -> impl Iterator<Item = Self> {
        let (mut index, end) = (self.index + 1, self.raw().next);
        std::iter::from_fn(move || {
            let node = (index < end).then_some(Self { syntax: self.syntax, index })?;
            index = if enters(node) { index + 1 } else { node.raw().next };
            Some(node)
        })
    }

    pub fn first(self) -> Option<Self> {
        self.children().next()
    }

    pub fn last(self) -> Option<Self> {
        self.children().last()
    }

    pub fn child(self, kind: K) -> Option<Self> {
        self.parts().find(|part| part.kind() == kind)
    }

    /// The first child whose kind the grammar calls so.
    pub fn child_called(self, kind: &str) -> Option<Self> {
        self.parts().find(|part| part.is(kind))
    }

    pub fn field(self, field: Field) -> Option<Self> {
        self.fields(field).next()
    }

    /// The children in a field that can have several.
    pub fn fields(self, field: Field) -> impl Iterator<Item = Self> + Clone {
        self.parts().filter(move |part| part.field_name() == field)
    }

    /// The named children of the child in a field, such as the arguments of a call.
    pub fn children_in(self, field: Field) -> impl Iterator<Item = Self> + Clone {
        self.field(field).into_iter().flat_map(Self::children)
    }

    /// The node inside any wrappers, such as parentheses.
    pub fn unwrapped(mut self, wrappers: &[K]) -> Self {
        while wrappers.contains(&self.kind())
            && let Some(inner) = self.first()
        {
            self = inner;
        }
        self
    }

    pub fn token(self, spelling: &str) -> Option<Self> {
        self.parts().find(|part| part.spelling() == spelling)
    }

    pub fn has(self, spelling: &str) -> bool {
        self.token(spelling).is_some()
    }

    /// The spelling of the first token among the children.
    pub fn operator(self) -> &'static str {
        self.child(K::TOKEN).map_or("", Self::spelling)
    }
}

/// The kinds that are in only one of the grammar and the frontend's enum.
#[cfg(test)]
pub fn unaccounted_kinds<K: NodeKind>(node_types: &str) -> Vec<String> {
    unaccounted_names(&[node_types], camel_case, K::NAMED.iter().map(|(name, _)| *name))
}

#[cfg(test)]
pub fn unaccounted_names<'a>(
    node_types: &[&str],
    spell: fn(&str) -> String,
    ours: impl Iterator<Item = &'a str>,
) -> Vec<String> {
    use std::collections::BTreeSet;
    let read = |types: &&str| serde_json::from_str::<Vec<serde_json::Value>>(types).unwrap();
    let types = Vec::from_iter(node_types.iter().flat_map(read));
    let concrete = types.iter().filter(|kind| kind["named"] == true && kind.get("subtypes").is_none());
    let grammar: BTreeSet<String> = concrete.map(|kind| spell(kind["type"].as_str().unwrap())).collect();
    grammar.symmetric_difference(&ours.map(str::to_owned).collect()).cloned().collect()
}

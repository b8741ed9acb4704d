//! The state of one file while it is lowered, and a language's table. The files beside this one add the methods for the roles.

use rustc_hash::{FxHashMap, FxHashSet};

use super::role::{Node, Role};
use super::stream::Stream;
use crate::frontend::limits::Refusal;
use crate::frontend::literal::push_plain_text;
use crate::frontend::lower::Lower;
use crate::frontend::scopes::Scopes;
use crate::frontend::syntax::Grammar;
use crate::ir::{ExprId, File, Kind, Name, Semantics, Span, SymbolId};

/// Lowers a node that fits no role. For a statement it may first push others, and may give [`Kind::Absent`].
pub type Hook = fn(&mut Lowering, Node) -> ExprId;

/// What each named kind of a grammar is. Kinds are parted by spaces.
pub struct Table {
    pub roles: &'static [(Role, &'static str)],
    pub hooks: &'static [(&'static str, Hook)],
    /// The operators that are spelt otherwise in the `ir`, such as `and` for `&&` or `not` for `!`. A negated one, such as
    /// `!=`, goes by its positive form.
    pub operators: &'static [(&'static str, &'static str)],
    /// The negated operators besides `!=` and `!==`, each with its positive form.
    pub negations: &'static [(&'static str, &'static str)],
    /// A name without the marks that let it be spelt as a keyword is, or have any character.
    pub unquoted: fn(&str) -> &str,
    /// A declaration holds for all of its block, and so for the closures above it.
    pub hoists_declarations: bool,
    /// The kind of the statements whose `name` alone holds for all of their block.
    pub hoisted_kind: Option<&'static str>,
    /// Declares the variables that no statement does. It is given each function, after its parameters, and the top level.
    pub declare_variables: fn(&mut Lowering, Node),
    /// A name before arguments never means a variable.
    pub calls_only_methods: bool,
    pub underscore_is_wildcard: bool,
    pub has_goto: bool,
    pub has_top_level_code: bool,
    /// The node of a body starts with its first statement, and not with a bracket.
    pub has_bare_bodies: bool,
    /// Appends the value of a [`Role::Text`] or a [`Role::Character`], given its source.
    pub push_text: fn(&str, &mut String),
    /// Lowers the tokens for which a patch has put one name into the draft.
    pub compound_name: fn(&mut Lowering, Span) -> ExprId,
    /// `1.0` is `1`.
    pub has_one_number_type: bool,
    /// The part of a statement, or all of it, that everyone must write so, and that is therefore no sign of copying.
    pub idiom: fn(&File, ExprId) -> Option<ExprId>,
    pub is_import: fn(&File, ExprId) -> bool,
}

impl Table {
    pub const EMPTY: Self = Self {
        roles: &[],
        hooks: &[],
        operators: &[],
        negations: &[],
        unquoted: |name| name,
        hoists_declarations: false,
        hoisted_kind: None,
        declare_variables: |_, _| {},
        calls_only_methods: false,
        underscore_is_wildcard: false,
        has_goto: false,
        has_top_level_code: false,
        has_bare_bodies: false,
        push_text: push_plain_text,
        compound_name: |this, span| this.opaque(span),
        has_one_number_type: false,
        idiom: |_, _| None,
        is_import: |_, _| false,
    };

    fn entries(&self) -> impl Iterator<Item = (&'static str, Role)> {
        let hooks = self.hooks.iter().zip(0..).map(|(&(kinds, _), index)| (Role::Hook(index), kinds));
        let roles = self.roles.iter().copied().chain(hooks);
        roles.flat_map(|(role, kinds)| kinds.split_whitespace().map(move |kind| (kind, role)))
    }

    pub fn grammar(&self, language: impl Into<tree_sitter::Language>) -> Grammar<Role> {
        let roles: FxHashMap<&str, Role> = self.entries().collect();
        Grammar::with_kinds(language.into(), |kind| roles.get(kind).copied().unwrap_or(Role::Ignored))
    }
}

/// What the code being lowered is inside of, as far as a nested function starts it afresh.
#[derive(Default)]
pub struct Context {
    /// How many functions are around it.
    pub depth: usize,
    /// The function's qualified name, and how much of [`Lowering::path`] that stands for.
    pub prefix: String,
    pub path_start: usize,
    /// The name by which the function calls itself.
    pub function: Option<Name>,
    pub is_method: bool,
    /// The function's symbol for each name from outside it, by the variable that the name means, if any.
    pub outside: FxHashMap<(Name, Option<SymbolId>), SymbolId>,
    /// The symbols before this one are hidden, in a language where not every function sees those around it.
    pub first_visible: usize,
    pub(super) jump_targets: Vec<JumpTarget>,
    /// The variables that a bare `return` gives.
    pub results: Vec<SymbolId>,
    /// See [`crate::ir::Function::defaults`].
    pub defaults: Vec<(ExprId, ExprId)>,
    /// Where the innermost switch starts.
    pub switch_start: u32,
    /// The loops and switches around the code, outermost first, in a language whose jumps count them.
    pub levels: Vec<OpenLevel>,
    /// Above 0 in code that may be skipped without a branch in the graph, so that none can be drawn inside it.
    pub unbranched: usize,
    /// The depth of the outermost function around it that a `return` in it leaves.
    pub(super) returns_from: Option<usize>,
    /// A closure of the call being lowered has a `return` that leaves this function too.
    pub(super) closure_returns: bool,
    /// Its kinds of `break` and `continue` that belong to a loop around the function.
    pub(super) outward_jumps: Vec<Kind>,
    /// Those of the closures of the call being lowered.
    pub(super) closure_jumps: Vec<Kind>,
}

/// What a jump such as `break 2` counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Loop,
    Switch,
}

/// A loop or a switch around the code being lowered.
pub struct OpenLevel {
    pub(super) level: Level,
    /// Set once a jump needs it.
    pub(super) label: Option<Name>,
}

/// A construct around the code being lowered, which takes the jumps that have a keyword and no label.
pub(super) struct JumpTarget {
    pub keyword: &'static str,
    /// Set once a jump needs it.
    pub label: Option<Name>,
}

/// The call whose arguments are being lowered, after which a callback is named.
#[derive(Default)]
pub struct CallSite<'a> {
    pub callee: &'a str,
    /// The first argument, if that is a string.
    pub title: &'a str,
}

/// A signature without a body, which may be one of the next function's.
pub(super) struct Overload<'a> {
    pub name: &'a str,
    pub header: Span,
}

/// A class around the piece being lowered.
pub(super) struct Container<'a> {
    pub name: &'a str,
    pub end: u32,
}

pub struct Lowering<'a> {
    pub stream: &'a Stream<'a>,
    pub table: &'static Table,
    pub file: File,
    pub scopes: Scopes,
    pub context: Context,
    /// Symbols before this one belong to top-level code, and are global to any function.
    pub(super) first_local: usize,
    /// The parts of the qualified name of what is being lowered.
    pub(super) path: Vec<&'a str>,
    /// The node that the last of those names. A function takes the name as it is only if it is that node.
    pub(super) named_node: Option<Span>,
    pub(super) call_site: CallSite<'a>,
    pub(super) class: Option<Name>,
    pub(super) containers: Vec<Container<'a>>,
    /// The statement or member being lowered, until a function or class takes its start for its own.
    pub(super) item: Option<Span>,
    pub(super) overloads: Vec<Overload<'a>>,
    pub(super) innermost_statement: Span,
    /// For `a: b: while`, the label `a` with the label `b`, which the loop gets.
    pub(super) label_aliases: Vec<(Name, Name)>,
    /// The functions around it that a `return` can leave, each with the label that takes, and its depth.
    pub(super) return_targets: Vec<(Option<&'a str>, usize)>,
    /// The same for the loops that a closure can leave.
    pub(super) open_loops: Vec<(Option<Name>, usize)>,
    pub(super) nesting: usize,
    /// How many declarations guard the code being lowered.
    pub(super) open_guards: usize,
    /// The starts of the chains of accesses and calls that have a `?.`.
    pub(super) optional_chains: FxHashSet<u32>,
    /// The cases of the innermost switch that stand inside other statements, each with a label.
    pub(super) inner_cases: Vec<(ExprId, Name)>,
    /// The sum of the lengths of all functions, which the work on them follows.
    pub(super) function_bytes: usize,
    pub(super) refusal: Option<Refusal>,
}

impl<'a> Lower<'a, Role> for Lowering<'a> {
    fn text(&self) -> &'a str {
        self.stream.text
    }

    fn file(&mut self) -> &mut File {
        &mut self.file
    }

    fn name(&mut self, node: Node) -> Name {
        self.file.names.intern((self.table.unquoted)(self.source(node)))
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn new(stream: &'a Stream<'a>, table: &'static Table, semantics: &'static Semantics) -> Self {
        Self {
            stream,
            table,
            file: File::new(semantics),
            scopes: Scopes::default(),
            context: Context::default(),
            first_local: 0,
            path: Vec::new(),
            named_node: None,
            call_site: CallSite::default(),
            class: None,
            containers: Vec::new(),
            item: None,
            overloads: Vec::new(),
            innermost_statement: Span::default(),
            label_aliases: Vec::new(),
            return_targets: Vec::new(),
            open_loops: Vec::new(),
            nesting: 0,
            open_guards: 0,
            optional_chains: FxHashSet::default(),
            inner_cases: Vec::new(),
            function_bytes: 0,
            refusal: None,
        }
    }

    pub(super) fn finish(mut self) -> Result<File, Refusal> {
        self.file.idioms.sort_unstable_by_key(|idiom| (idiom.start, std::cmp::Reverse(idiom.end)));
        self.file.idioms.dedup_by(|later, earlier| earlier.overlaps(*later));
        self.refusal.map_or(Ok(self.file), Err)
    }

    /// The tokens of some source as one name, whatever its layout.
    pub fn name_of_tokens(&mut self, span: Span) -> Name {
        let (source, stream) = (span.of(self.stream.text), self.stream);
        if !source.contains([' ', '\n', '\t', '/']) {
            return self.file.names.intern(source);
        }
        self.file.names.intern(&String::from_iter(stream.within(span).map(|index| stream.word(index))))
    }

    /// A node of a `kind` that has a name of the language's own, such as the operator `typeof`.
    pub fn add_named(
        &mut self,
        kind: fn(Name) -> Kind,
        name: &str,
        span: Span,
        children: &[ExprId],
    ) -> ExprId {
        let name = self.file.names.intern(name);
        self.file.add(kind(name), span, children)
    }
}

#[cfg(test)]
impl Table {
    /// Fails unless the table has each kind of the grammars once, and no other.
    pub fn assert_covers(&self, node_types: &[&str]) {
        let kinds = || self.entries().map(|(kind, _)| kind);
        assert_eq!(
            crate::frontend::syntax::unaccounted_names(node_types, str::to_owned, kinds()),
            Vec::<String>::new()
        );
        assert_eq!(kinds().count(), FxHashSet::from_iter(kinds()).len(), "a kind is listed twice");
    }
}

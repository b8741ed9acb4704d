//! The Python frontend, for every version through 3.14.

mod definition;
mod expression;
mod kinds;
mod lexer;
mod outline;
mod pattern;
mod recovery;
mod scope;
mod semantics;
mod statement;
mod string;
mod types;
mod writing;

use std::sync::LazyLock;

use self::kinds::K;
use self::recovery::Fault;
use self::scope::Scopes;
use super::lower::Lower;
use super::syntax::{self, Grammar};
use super::token::take_directives;
use super::{Frontend, Refusal, Token, Writing, syntax_error};
use crate::ir::{self, ExprId, Name, Span};

type Node<'a> = syntax::Node<'a, K>;

static GRAMMAR: LazyLock<Grammar<K>> = LazyLock::new(|| Grammar::new(tree_sitter_python::LANGUAGE.into()));

pub struct Python;

impl Frontend for Python {
    fn manifest(&self) -> &'static str {
        include_str!("../../../grammars/python/manifest.toml")
    }

    fn tokens(&self, text: &str) -> Vec<Token> {
        lexer::tokens(text)
    }

    fn writing(&self) -> &'static dyn Writing {
        &Self
    }

    fn lower(&self, text: &str) -> Result<ir::File, Refusal> {
        let mut tokens = lexer::tokens(text);
        let directives = take_directives(text, &mut tokens);
        super::check_length(&tokens)?;
        let mut outline = outline::outline(text, &tokens)?;
        let sound = outline.lines.iter().all(|line| line.fault.is_none());
        let (tree, faults) = match sound.then(|| GRAMMAR.try_parse(&outline.draft.text)) {
            Some(Ok(tree)) => (tree, Vec::new()),
            _ => {
                let faults = recovery::blank_errors(text, &tokens, &mut outline)?;
                let tree = GRAMMAR.try_parse(&outline.draft.text).map_err(|at| Refusal {
                    offset: outline.draft.start(at, &mut 0),
                    message: "syntax error: the file is not analysed until it is fixed".into(),
                })?;
                (tree, faults)
            }
        };
        let syntax = GRAMMAR.flatten(tree, &outline.draft)?;
        let mut lowering = Lowering {
            text,
            tokens: &tokens,
            file: ir::File::default(),
            scopes: Scopes::new(Span::new(0, text.len())),
            context: Context::default(),
            prefix: String::new(),
            atomic: 0,
            alias: None,
        };
        lowering.module(syntax.root());
        let Lowering { mut file, scopes, .. } = lowering;
        scopes.resolve(&mut file);
        (file.directives, file.semantics) = (directives, &semantics::PYTHON);
        drop_broken_functions(&mut file, text, &tokens, &faults);
        Ok(file)
    }
}

fn drop_broken_functions(file: &mut ir::File, text: &str, tokens: &[Token], faults: &[Fault]) {
    // A blanked statement may have been a function's last, and then lies past the end of its span.
    let column =
        |offset: u32| text[..offset as usize].bytes().rev().take_while(|&byte| byte != b'\n').count();
    let touches = |function: &ir::Function, offset: u32| {
        let after = &tokens[super::token::token_at(tokens, function.span.end)..];
        let line_starts = after.windows(2).filter(|pair| pair[0].kind == super::TokenKind::Newline);
        let mut starts = line_starts.map(|pair| pair[1].span.start).take_while(|&start| start <= offset);
        !function.is_module()
            && function.span.start <= offset
            && starts.all(|start| {
                column(start) > column(function.span.start) || outline::is_conflict_marker(text, start)
            })
    };
    for fault in faults {
        let touched = file.functions.extract_if(.., |function| touches(function, fault.offset));
        let outermost = touched.min_by_key(|function| function.span.start).map(|function| function.name);
        let name = outermost.or_else(|| fault.function.clone());
        file.problems.push(syntax_error(fault.offset, fault.detail, name.as_deref()));
    }
}

/// What the code being lowered is inside of.
#[derive(Clone, Copy, Default)]
struct Context {
    /// The class whose body this is.
    class: Option<Name>,
    /// The function whose body this is.
    function: Option<Name>,
    /// For a method, its class and the name of its first parameter.
    method: Option<(Name, Option<Name>)>,
    in_tests: bool,
}

struct Lowering<'a> {
    text: &'a str,
    tokens: &'a [Token],
    file: ir::File,
    scopes: Scopes,
    context: Context,
    /// Qualifies the names of definitions: `Class.method.`
    prefix: String,
    /// Above 0 inside a comprehension or a signature, where no control flow can be drawn.
    atomic: u32,
    /// The target of an `as`, which the grammar may bury deep in the expression before it.
    alias: Option<ExprId>,
}

impl<'a> Lower<'a, K> for Lowering<'a> {
    fn text(&self) -> &'a str {
        self.text
    }

    fn file(&mut self) -> &mut ir::File {
        &mut self.file
    }
}

impl Lowering<'_> {
    /// `a.b.c` as one name, if it is nothing but names and dots.
    fn dotted(&self, node: Node) -> Option<String> {
        let mut parts = Vec::new();
        let mut node = node;
        while node.kind() == K::Attribute {
            parts.push(self.source(node.last()?));
            node = node.first()?;
        }
        match node.kind() {
            K::Identifier => parts.push(self.source(node)),
            K::DottedName => {
                return Some(node.children().map(|part| self.source(part)).collect::<Vec<_>>().join("."));
            }
            _ => return None,
        }
        parts.reverse();
        Some(parts.join("."))
    }
}

/// The node inside any parentheses.
fn unparenthesised(mut node: Node) -> Node {
    while let Some(inner) = node.first().filter(|_| node.kind() == K::ParenthesizedExpression) {
        node = inner;
    }
    node
}

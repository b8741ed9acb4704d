//! The Rust frontend, for every edition through 2024.

mod control;
mod expression;
mod item;
mod kinds;
mod lexer;
mod macros;
mod outline;
mod pattern;
mod recovery;
mod scope;
mod second_opinion;
mod semantics;
mod stream;
mod types;
mod writing;

use std::sync::LazyLock;

use self::kinds::K;
use self::lexer::Health;
use self::scope::Scopes;
use self::stream::Stream;
use super::draft::Draft;
use super::lower::Lower;
use super::syntax::{self, Grammar, Syntax};
use super::{Frontend, MAX_ERRORS, Refusal, Token, Writing, too_broken};
use crate::ir::{self, Name};

type Node<'a> = syntax::Node<'a, K>;

static GRAMMAR: LazyLock<Grammar<K>> = LazyLock::new(|| Grammar::new(tree_sitter_rust::LANGUAGE.into()));

pub struct Rust;

impl Frontend for Rust {
    fn manifest(&self) -> &'static str {
        include_str!("../../../grammars/rust/manifest.toml")
    }

    fn tokens(&self, text: &str) -> Vec<Token> {
        lexer::tokens(text, Health::Sound)
    }

    fn writing(&self) -> &'static dyn Writing {
        &Self
    }

    fn lower(&self, text: &str) -> Result<ir::File, Refusal> {
        let mut stream = Stream::new(text, Health::Sound)?;
        let is_balanced = stream.first_fault.is_none();
        if !is_balanced {
            stream = Stream::new(text, Health::Broken)?;
        }
        let mut lowering = Lowering {
            stream: &stream,
            file: ir::File::default(),
            scopes: Scopes::default(),
            context: Context::default(),
            prefix: String::new(),
            generics: Vec::new(),
            refusal: None,
        };
        lowering.context.in_tests = lowering.opens_with_test_attribute(0);
        if !is_balanced || !lowering.try_items(0..stream.tokens.len(), &[]) {
            lowering.recover_file();
        }
        let Lowering { mut file, refusal, .. } = lowering;
        if file.problems.len() > MAX_ERRORS {
            return Err(too_broken(file.problems[0].offset));
        }
        file.directives = stream.directives;
        file.semantics = &semantics::RUST;
        refusal.map_or(Ok(file), Err)
    }
}

/// What the code being lowered is inside of.
#[derive(Clone, Copy, Default)]
struct Context {
    /// The type of the enclosing `impl`, or the enclosing trait.
    owner: Option<Name>,
    /// In `impl Trait for &Owner`, `Self` is not the owner.
    is_for_reference: bool,
    function: Option<Name>,
    in_tests: bool,
}

struct Lowering<'a> {
    stream: &'a Stream<'a>,
    file: ir::File,
    scopes: Scopes,
    context: Context,
    /// Qualifies the names of functions: `module::Type::`
    prefix: String,
    /// The type parameters in scope.
    generics: Vec<Name>,
    refusal: Option<Refusal>,
}

impl<'a> Lower<'a, K> for Lowering<'a> {
    fn text(&self) -> &'a str {
        self.stream.text
    }

    fn file(&mut self) -> &mut ir::File {
        &mut self.file
    }
}

impl Lowering<'_> {
    fn parse(&mut self, draft: &Draft) -> Option<Syntax<K>> {
        if self.refusal.is_some() {
            return None;
        }
        let tree = GRAMMAR.try_parse(&draft.text).ok()?;
        GRAMMAR.flatten(tree, draft).map_err(|refusal| self.refusal = Some(refusal)).ok()
    }

    /// A path as one name, without its generic arguments.
    fn path(&mut self, node: Node) -> Name {
        let source = self.source(node);
        if !source.contains([' ', '\n', '\t', '<', '/']) {
            return self.file.names.intern(source);
        }
        let stream = self.stream;
        let (mut path, mut angles) = (String::new(), 0usize);
        for index in stream.within(node.span()) {
            match stream.spelling(index) {
                // The leading `<T as Trait>` of a path is a part of it.
                "<" if !path.is_empty() || angles > 0 => angles += 1,
                ">" if angles > 0 && stream.before(index, 1) != "-" => angles -= 1,
                ":" if path.ends_with("::") => {}
                spelling if angles == 0 => path.push_str(spelling),
                _ => {}
            }
        }
        self.file.names.intern(path.trim_end_matches(':'))
    }

    /// Records a statement, arm or field that is under `#[cfg]`.
    fn note_conditional(&mut self, node: Node) {
        let before = &self.stream.text.as_bytes()[..node.span().start as usize];
        if before.trim_ascii_end().ends_with(b";") {
            return;
        }
        let (_, attributes) = self.stream.lead(self.stream.at(node.span().start));
        if attributes.into_iter().any(|attribute| self.stream.is_cfg(attribute)) {
            self.file.conditional.push(node.span());
        }
    }
}

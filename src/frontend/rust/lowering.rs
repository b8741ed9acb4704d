//! The state of one file while it is lowered. The files beside this one add a method for each construct.

use super::grammar::{GRAMMAR, K, Node};
use super::stream::Stream;
use crate::frontend::draft::Draft;
use crate::frontend::interface::Detail;
use crate::frontend::limits::Refusal;
use crate::frontend::lower::Lower;
use crate::frontend::scopes::Scopes;
use crate::frontend::syntax::Syntax;
use crate::ir;
use crate::ir::Name;

/// What the code being lowered is inside of.
#[derive(Clone, Copy, Default)]
pub struct Context {
    /// The type of the enclosing `impl`, or the enclosing trait.
    pub owner: Option<Name>,
    /// In `impl Trait for &Owner`, `Self` is not the owner.
    pub is_for_reference: bool,
    /// The trait that is declared or implemented.
    pub interface: Option<Name>,
    pub function: Option<Name>,
    pub in_tests: bool,
}

pub struct Lowering<'a> {
    pub stream: &'a Stream<'a>,
    pub detail: Detail,
    pub file: ir::File,
    pub scopes: Scopes,
    pub context: Context,
    /// Qualifies the names of functions: `module::Type::`
    pub prefix: String,
    /// The type parameters in scope.
    pub generics: Vec<Name>,
    pub refusal: Option<Refusal>,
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
    pub fn parse(&mut self, draft: &Draft) -> Option<Syntax<K>> {
        if self.refusal.is_some() {
            return None;
        }
        let tree = GRAMMAR.try_parse(&draft.text).ok()?;
        GRAMMAR.flatten(tree, draft).map_err(|refusal| self.refusal = Some(refusal)).ok()
    }

    /// A path as one name, without its generic arguments.
    pub fn path(&mut self, node: Node) -> Name {
        let source = self.source(node);
        if !source.contains([' ', '\n', '\t', '<', '/']) {
            return self.file.names.intern(source);
        }
        let stream = self.stream;
        let (mut path, mut angles) = (String::new(), 0usize);
        for index in stream.within(node.span()) {
            match stream.word(index) {
                // The leading `<T as Trait>` of a path is a part of it.
                "<" if !path.is_empty() || angles > 0 => angles += 1,
                ">" if angles > 0 && stream.before(index) != "-" => angles -= 1,
                ":" if path.ends_with("::") => {}
                spelling if angles == 0 => path.push_str(spelling),
                _ => {}
            }
        }
        self.file.names.intern(path.trim_end_matches(':'))
    }

    /// Records a statement, arm or field that is under `#[cfg]`.
    pub fn note_conditional(&mut self, node: Node) {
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

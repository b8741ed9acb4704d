//! Names from outside the running function: constants, variants without fields, and global variables.

use super::machine::Machine;
use super::values::{Question, Value};
use crate::ir::{Builtin, ExprId};
use crate::prove::formula::FALSE;
use crate::prove::types::Type;

impl<'a> Machine<'a> {
    /// `a.b.c` or `a::b::c`, if it starts with a name that is no variable.
    pub fn path(&self, expr: ExprId) -> Option<String> {
        let path = self.frame.file.free_path(expr)?;
        let first = path.split(self.semantics.names.separator).next();
        (self.frame.function.is_some() || self.frame.names.iter().all(|(name, _)| Some(*name) != first))
            .then_some(path)
    }

    pub fn global(&mut self, expr: ExprId, path: &str) -> Value {
        let tag = self.program.tag_of(&self.frame.scope, path);
        if let Some(tag) = tag.filter(|&tag| self.field_names(tag).is_empty() && !self.is_class(tag)) {
            let value = self.object(tag, Vec::new());
            return self.check_invariants(expr, tag, value);
        }
        // Two functions may mean two things by one name.
        self.constant(path).unwrap_or_else(|| {
            self.ask(FALSE, Question::Global(self.frame.subject, path.to_owned()), &[], Type::Unknown)
        })
    }

    pub fn constant(&mut self, path: &str) -> Option<Value> {
        let home = self.program.file(self.frame.scope.position);
        if home.generic_constants.iter().any(|&name| home.names.text(name) == path) {
            // Each use of the item may give it another value.
            self.has_effects = true;
            return Some(self.values.unknown());
        }
        let Some(id) = self.program.constant(&self.frame.scope, path) else {
            return Some(self.integer(self.integer_limit(path)?));
        };
        Some(match self.shared.contracts.literal(id) {
            Some(literal) => self.literal(literal),
            None => self.ask(FALSE, Question::Constant(id), &[], Type::Unknown),
        })
    }

    fn integer_limit(&self, path: &str) -> Option<i128> {
        let (owner, name) = path.rsplit_once(self.semantics.names.separator)?;
        let Builtin::Integer(low, high) = self.program.type_named(&self.frame.scope, owner).builtin()? else {
            return None;
        };
        [low, high][self.semantics.library.integer_limits?.iter().position(|limit| *limit == name)?]
    }
}

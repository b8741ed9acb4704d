//! Reads and assigns names: variables, and the constants, variants and globals from outside the running function.

use super::Machine;
use super::frame::Slot;
use super::values::{Question, Value};
use crate::ir::{ExprId, Kind};
use crate::prove::solver::FALSE;
use crate::prove::translation::{Engine, integer_limit};
use crate::prove::types::Type;

impl<'a> Machine<'a> {
    /// The value of a variable, or of a name from outside the function.
    pub fn name(&mut self, expr: ExprId) -> Value {
        let file = self.frame.file;
        let written = match file.kind(expr) {
            Kind::Var(symbol)
                if self.frame.volatile.contains(&symbol) || self.frame.unfinished == Some(symbol) =>
            {
                self.frame.has_shared_receiver |= self.frame.unfinished == Some(symbol);
                // Two calls may read two values.
                self.behaviour.has_effects = true;
                return self.values.unknown();
            }
            Kind::Var(symbol) if file.symbol(symbol).is_variable() => {
                match self.state.slots.get(&Slot::Variable(symbol)) {
                    Some(&value) => return value,
                    None if self.frame.function.is_some() => return self.values.unknown(),
                    None => file.symbol_name(symbol),
                }
            }
            Kind::Var(symbol) => file.symbol_name(symbol),
            Kind::Path(name) | Kind::Constant(name) | Kind::Own(name) => file.names.text(name),
            _ => "",
        };
        let given =
            self.frame.names.iter().rfind(|(name, _)| *name == written && self.frame.function.is_none());
        given.map(|&(_, value)| value).unwrap_or_else(|| self.global(expr, written))
    }

    pub fn assign(&mut self, target: ExprId, value: Value) {
        let file = self.frame.file;
        match file.view(target) {
            (Kind::Bind(symbol) | Kind::Var(symbol), _)
                if file.symbol(symbol).is_variable() && !self.frame.volatile.contains(&symbol) =>
            {
                let typed = self.frame.function.filter(|_| self.semantics.integers_are_bounded);
                let value = typed
                    .map_or(value, |id| self.with_bounds_of(&self.program.variable_type(id, symbol), value));
                self.state.slots.insert(Slot::Variable(symbol), value);
                // Functions can read the variables of top-level code.
                if self.frame.function.is_some_and(|id| self.program.function(id).is_module()) {
                    self.state.epoch = self.values.next();
                }
            }
            (Kind::Bind(symbol), _)
                if self.semantics.variables_are_block_scoped
                    && file.symbol(symbol).declaration == file.span(target) => {}
            (Kind::Field(name), &[object]) if self.is_unfinished(object) => {
                self.set_field(file.names.text(name), value)
            }
            (Kind::Both, targets) => targets.iter().for_each(|&target| self.assign(target, value)),
            (
                Kind::Tuple
                | Kind::Construct(_)
                | Kind::Collect(_)
                | Kind::Wildcard
                | Kind::Borrow { .. }
                | Kind::Absent,
                _,
            ) => {
                // A value that does not fit raises, or is taken apart in a way that is not known.
                let fits = self.matches(value, target);
                let misfit = self.formulas.not(fits);
                self.exclude_from_witness(misfit);
            }
            (_, parts) => {
                self.evaluate_all(parts);
                self.run_unknown_code();
            }
        }
    }

    /// `a.b.c` or `a::b::c`, if it starts with a name that is no variable.
    pub fn path(&self, expr: ExprId) -> Option<String> {
        let path = self.frame.file.free_path(expr)?;
        let first = self.semantics.names.first_part(&path);
        (self.frame.function.is_some() || self.frame.names.iter().all(|(name, _)| *name != first))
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
            self.behaviour.has_effects = true;
            return Some(self.values.unknown());
        }
        let Some(id) = self.program.constant(&self.frame.scope, path) else {
            let (owner, name) = path.rsplit_once(self.semantics.names.separator)?;
            let builtin = self.program.type_named(&self.frame.scope, owner).builtin()?;
            return Some(self.integer(integer_limit(home, builtin, name)?));
        };
        Some(match self.shared.contracts.literal(id) {
            Some(literal) => self.literal(literal),
            None => self.ask(FALSE, Question::Constant(id), &[], Type::Unknown),
        })
    }
}

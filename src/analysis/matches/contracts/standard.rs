//! The few functions, methods and macros of the standard library whose results are known.

use super::machine::Machine;
use super::values::{Object, Shape, Tag, Value};
use crate::analysis::matches::formula::{FALSE, TRUE};
use crate::ir::{Builtin, ExprId, Kind, Op, Query};

impl Machine<'_> {
    pub fn call_macro(&mut self, expr: ExprId, name: &str, parts: &[ExprId]) -> Value {
        let (file, library) = (self.frame.file, &self.semantics.library);
        if library.list_macro == Some(name)
            && !parts.iter().any(|&part| matches!(file.kind(part), Kind::Repeat | Kind::Tokens))
        {
            return self.sequence(parts);
        }
        if library.printing.contains(&name) {
            self.evaluate_all(parts);
            self.reads_what_can_change = true;
            return self.values.unknown();
        }
        // It may evaluate an argument once, often or never.
        let unknown = self.unfollowed(expr, parts);
        if library.plain_macros.iter().any(|&(plain, ..)| plain == name) {
            unknown
        } else {
            self.may_leave(expr)
        }
    }

    /// `None`, with nothing evaluated, if the path is not known.
    pub fn call_standard(&mut self, path: &str, parts: &[ExprId]) -> Option<Value> {
        let (semantics, home) = (self.semantics, self.program.file(self.frame.scope.position));
        let (library, name) = (&semantics.library, semantics.names.last_part(path));
        let is_pointer = library.builtins.iter().any(|(owner, builtin)| {
            *builtin == Builtin::Pointer
                && library
                    .constructors
                    .iter()
                    .any(|new| path == [*owner, new].join(semantics.names.separator))
        });
        let is_shadowed = home.top_level_names.iter().any(|&top| home.names.text(top) == path)
            || home.other_imports.iter().any(|import| import.local == path);
        let is_plain =
            parts.iter().all(|&part| !matches!(self.frame.file.kind(part), Kind::Keyword(_) | Kind::Splat));
        Some(match *parts {
            _ if is_shadowed || !is_plain || (name != path && !is_pointer) => return None,
            [held] if is_pointer => self.evaluate(held),
            [value, class] if semantics.is_instance_test(path) => {
                let value = self.evaluate(value);
                let holds = self.is_instance(value, class);
                self.boolean(holds)
            }
            [sized] if matches!(library.length, Some(Query::Function(length)) if length == path) => {
                let sized = self.evaluate(sized);
                self.length(sized)
            }
            _ if library.printing.contains(&path) && semantics.has_classes() => {
                self.evaluate_all(parts);
                self.nothing()
            }
            _ if library.arithmetic.contains(&path) && semantics.has_classes() => {
                let operands = self.evaluate_all(parts);
                self.calculate(path, &operands).unwrap_or_else(|| self.pass_time())
            }
            _ => return None,
        })
    }

    /// The least, the greatest or the absolute value.
    fn calculate(&mut self, name: &str, operands: &[Value]) -> Option<Value> {
        let which = self.semantics.library.arithmetic.iter().position(|known| *known == name)?;
        let operands = match (which, operands) {
            (2, &[only]) if self.is_integer(only) => {
                vec![only, Some(self.integer(0)).map(|zero| self.operate(Op::Subtract, zero, only))?]
            }
            (0 | 1, [_, _, ..]) => operands.to_vec(),
            _ => return None,
        };
        operands.into_iter().reduce(|one, other| self.extreme(which > 0, one, other))
    }

    pub fn standard_method(&mut self, receiver: Value, name: &str, arguments: &[Value]) -> Option<Value> {
        let (library, cases) = (&self.semantics.library, self.cases(receiver));
        let all = |this: &Self, holds: fn(&Shape) -> bool| {
            cases.iter().all(|&(_, case)| holds(this.values.shape(case)))
        };
        let is_query = |query: Option<Query>| {
            matches!(query, Some(Query::Method(known)) if known == name)
                && cases.iter().all(|&(_, case)| self.is_sequence(case))
        };
        let is_standard = all(
            self,
            |shape| matches!(shape, Shape::Object(object) if matches!(object.tag, Tag::Standard(_))),
        );
        if is_query(library.length) || is_query(library.emptiness) {
            let (is_length, length, zero) =
                (is_query(library.length), self.length(receiver), self.integer(0));
            let is_empty = self.compare(Op::Equal, length, zero);
            Some(if is_length { length } else { self.boolean(is_empty) })
        } else if let Some(&(_, variant, answer)) =
            library.variant_tests.iter().find(|(test, ..)| is_standard && *test == name)
        {
            let holds = self.when(receiver, |this, _, case| {
                if matches!(this.values.shape(case), Shape::Object(object) if object.tag == Tag::Standard(variant)) == answer { TRUE } else { FALSE }
            });
            Some(self.boolean(holds))
        } else if library.viewing_methods.contains(&name)
            && arguments.is_empty()
            && !all(self, |shape| matches!(shape, Shape::Unknown(_)))
            && (library.cloning_methods.contains(&name)
                || all(self, |shape| !matches!(shape, Shape::Object(Object { tag: Tag::Declared(..), .. }))))
        {
            Some(receiver)
        } else if self.semantics.types_are_enforced && self.is_integer(receiver) {
            self.calculate(name, &[&[receiver], arguments].concat())
        } else {
            None
        }
    }
}

//! The few functions, methods and macros of the standard library whose results are known.

use super::Machine;
use super::values::{Shape, Tag, Value};
use crate::ir::{Arithmetic, Builtin, ExprId, Kind, Op, Query, Semantics};
use crate::prove::solver::{Formula, TRUE};
use crate::prove::translation::{Engine, is_spread};
use crate::prove::types::Type;

impl Machine<'_> {
    pub fn call_macro(&mut self, expr: ExprId, name: &str, parts: &[ExprId]) -> Value {
        let (file, library) = (self.frame.file, &self.semantics.library);
        if library.list_macro == Some(name)
            && !parts.iter().any(|&part| matches!(file.kind(part), Kind::Repeat | Kind::Tokens))
        {
            return self.sequence(parts);
        }
        if library.printing_macros.contains(&name) {
            self.evaluate_all(parts);
            self.behaviour.reads_what_can_change = true;
            return self.values.unknown();
        }
        // It may evaluate an argument once, often or never.
        let unknown = self.unfollowed(expr, parts);
        if library.is_plain_macro(name) { unknown } else { self.may_leave(expr) }
    }

    /// Evaluates the ends of a range, each with the order in which its members stand to it. `None` if the node is no range.
    pub fn range(&mut self, expr: ExprId) -> Option<Vec<(Op, Value)>> {
        let file = self.frame.file;
        match file.view(expr) {
            (Kind::Range { inclusive }, &[low, high]) => {
                let ends =
                    [(Op::GreaterOrEqual, low), (if inclusive { Op::LessOrEqual } else { Op::Less }, high)];
                let given = ends.into_iter().filter(|&(_, end)| file.present(end).is_some());
                Some(given.map(|(order, end)| (order, self.evaluate(end))).collect())
            }
            (Kind::Call, &[callee, ref ends @ ..])
                if let Some(counting) = self.semantics.library.counting_function
                    && file.builtin_name(callee) == Some(counting)
                    && matches!(ends, [_] | [_, _])
                    && !is_spread(file, ends) =>
            {
                let ends = [vec![self.integer(0)], self.evaluate_all(ends)].concat();
                Some(vec![(Op::GreaterOrEqual, ends[ends.len() - 2]), (Op::Less, ends[ends.len() - 1])])
            }
            _ => None,
        }
    }

    /// When a value lies between the ends of a range.
    pub fn is_within(&mut self, value: Value, ends: &[(Op, Value)]) -> Formula {
        self.all_of(ends, |this, &(order, end)| this.compare(order, value, end))
    }

    /// A built-in type that is called as a function. `None`, with nothing evaluated, if that gives nothing known.
    fn convert(&mut self, target: Type, parts: &[ExprId]) -> Option<Value> {
        let builtin = target
            .builtin()
            .filter(|builtin| matches!(builtin, Builtin::Boolean | Builtin::Integer(..) | Builtin::Text))?;
        Some(match (builtin, &self.evaluate_all(parts)[..]) {
            (Builtin::Boolean, &[only]) if self.semantics.has_truthiness => {
                let holds = self.truth(only);
                self.boolean(holds)
            }
            (Builtin::Integer(..), &[only]) if self.is_integer(only) => self.with_bounds_of(&target, only),
            _ => {
                self.run_unknown_code();
                self.symbol(target)
            }
        })
    }

    /// `None`, with nothing evaluated, if the path is not known.
    pub fn call_standard(&mut self, path: &str, parts: &[ExprId]) -> Option<Value> {
        let semantics = self.semantics;
        let Semantics { names, library, .. } = semantics;
        let position = self.frame.scope.position;
        let name = names.last_part(path);
        let is_pointer = path.rsplit_once(names.separator).is_some_and(|(owner, function)| {
            library.builtins.contains(&(owner, Builtin::Pointer)) && library.constructors.contains(&function)
        });
        let within = |package: &&str| path.strip_prefix(package)?.strip_prefix(names.separator);
        let import = self.program.import(position, names.first_part(path));
        let is_imported =
            import.is_some_and(|import| names.standard_packages.contains(&import.source.as_str()));
        let unqualified = names.standard_packages.iter().find_map(within);
        let is_standard = is_imported || unqualified.is_some();
        let path = unqualified.unwrap_or(path);
        let is_shadowed = self.program.has_name(position, path);
        let is_plain =
            parts.iter().all(|&part| !matches!(self.frame.file.kind(part), Kind::Keyword(_) | Kind::Splat));
        let converted = match path.split_once(names.separator) {
            Some((owner, function)) => Some(owner).filter(|_| library.widening_function == Some(function)),
            None => Some(path).filter(|_| semantics.has_classes()),
        };
        if let Some(target) = converted.filter(|_| is_plain && !is_shadowed)
            && let Some(value) = self.convert(self.program.type_named(&self.frame.scope, target), parts)
        {
            return Some(value);
        }
        if (is_shadowed && !is_imported) || !is_plain || (name != path && !is_pointer && !is_standard) {
            return None;
        }
        let is_called = |query: &Query| match *query {
            Query::Function(known) => known == path || (is_imported && names.last_part(known) == path),
            Query::Method(_) => false,
        };
        Some(match *parts {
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
            _ if library.printing_functions.contains(&path) => {
                self.evaluate_all(parts);
                self.nothing()
            }
            _ if let Some(&(_, which)) = library.arithmetic.iter().find(|(query, _)| is_called(query)) => {
                let operands = self.evaluate_all(parts);
                self.calculate(which, &operands).unwrap_or_else(|| self.run_unknown_code())
            }
            _ => return None,
        })
    }

    fn calculate(&mut self, which: Arithmetic, operands: &[Value]) -> Option<Value> {
        let order = if which == Arithmetic::Least { Op::Less } else { Op::Greater };
        match (which, operands) {
            (Arithmetic::Absolute, &[only]) if self.is_integer(only) => {
                let zero = self.integer(0);
                let negated = self.operate(Op::Subtract, zero, only);
                Some(self.extreme(order, only, negated))
            }
            (Arithmetic::Clamped, &[value, low, high]) => {
                // It fails on bounds that are out of order.
                let is_reversed = self.compare(Op::Greater, low, high);
                self.raise(is_reversed);
                let raised = self.extreme(Op::Greater, value, low);
                Some(self.extreme(Op::Less, raised, high))
            }
            (Arithmetic::Saturating(op), &[one, other]) => self.saturate(op, one, other),
            // Languages differ on which of two equal values it is, which matters for no integer.
            (Arithmetic::Least | Arithmetic::Greatest, [_, _, ..])
                if operands.iter().any(|&operand| self.is_integer(operand)) =>
            {
                operands.iter().copied().reduce(|one, other| self.extreme(order, one, other))
            }
            _ => None,
        }
    }

    fn saturate(&mut self, op: Op, one: Value, other: Value) -> Option<Value> {
        // The operands have one type, which a literal does not show.
        let cases = [self.cases(one), self.cases(other)].concat();
        let (low, high) = cases.iter().find_map(|&(_, case)| match *self.values.shape(case) {
            Shape::Integer(_, bounds @ (Some(_), _)) => Some(bounds),
            _ => None,
        })?;
        if !self.is_integer(other) || (high.is_none() && op == Op::Add) {
            return None;
        }
        // It cannot overflow, so every witness may come this way.
        let guard = self.state.guard;
        let exact = self.operate(op, one, other);
        self.state.guard = guard;
        let ends =
            [(Op::Greater, low), (Op::Less, high)].into_iter().filter_map(|(order, end)| Some((order, end?)));
        Some(ends.fold(exact, |value, (order, end)| {
            let end = self.integer(end);
            self.extreme(order, value, end)
        }))
    }

    /// What a success holds. On a failure the run ends, and any other value stays as it is.
    pub fn unwrap(&mut self, value: Value) -> Value {
        let cases = self.cases(value);
        self.fork(&cases, |this, case| {
            let Some(Tag::Standard(name)) = this.values.tag(case) else { return case };
            if !this.semantics.library.successes.contains(&name) {
                this.raise(TRUE);
            }
            this.field(case, "0")
        })
    }

    /// Whether a viewing method is the standard one, for a receiver with one of these tags.
    fn is_only_viewed(&self, method: &str, tags: &[Option<Tag>]) -> bool {
        if !self.semantics.library.cloning_methods.contains(&method) {
            return !tags.iter().any(|tag| matches!(tag, Some(Tag::Declared(..))));
        }
        // A type's own way to copy itself may be used on any part.
        !self.program.has_method(method) || tags.iter().all(|tag| matches!(tag, None | Some(Tag::Sequence)))
    }

    pub fn standard_method(&mut self, receiver: Value, name: &str, arguments: &[Value]) -> Option<Value> {
        let library = &self.semantics.library;
        let is_named = |query: Option<Query>| matches!(query, Some(Query::Method(known)) if known == name);
        let tags = Vec::from_iter(self.cases(receiver).iter().map(|&(_, case)| self.values.tag(case)));
        let is_sequence = tags.iter().all(|&tag| tag == Some(Tag::Sequence));
        let is_standard = tags.iter().all(|tag| matches!(tag, Some(Tag::Standard(_))));
        if is_sequence && is_named(library.length) {
            Some(self.length(receiver))
        } else if is_sequence && is_named(library.emptiness) {
            let (length, zero) = (self.length(receiver), self.integer(0));
            let is_empty = self.compare(Op::Equal, length, zero);
            Some(self.boolean(is_empty))
        } else if let Some(&(_, variant, answer)) =
            library.variant_tests.iter().find(|(test, ..)| *test == name)
            && is_standard
        {
            let holds = self.when(receiver, |this, _, case| {
                ((this.values.tag(case) == Some(Tag::Standard(variant))) == answer).into()
            });
            Some(self.boolean(holds))
        } else if library.unwrapping_methods.contains(&name) && is_standard {
            Some(self.unwrap(receiver))
        } else if let (true, &[default]) = (library.defaulting_method == Some(name), arguments)
            && is_standard
        {
            Some(self.map_cases(receiver, |this, _, case| match this.values.tag(case) {
                Some(Tag::Standard(variant)) if library.successes.contains(&variant) => this.field(case, "0"),
                _ => default,
            }))
        } else if library.viewing_methods.contains(&name)
            && arguments.is_empty()
            && !self.all_cases(receiver, |shape| matches!(shape, Shape::Unknown(_)))
            && self.is_only_viewed(name, &tags)
        {
            Some(receiver)
        } else {
            let &(_, which) = library.arithmetic.iter().find(|&&(query, _)| is_named(Some(query)))?;
            self.is_integer(receiver).then(|| self.calculate(which, &[&[receiver], arguments].concat()))?
        }
    }
}

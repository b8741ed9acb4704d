//! The constructs whose paths are not followed: loops, handlers and closures.

use super::Machine;
use super::frame::Slot;
use super::values::Value;
use crate::ir::{Builtin, ExprId, File, Kind, Op, deeper};
use crate::prove::solver::FALSE;
use crate::prove::translation::arms_of;
use crate::prove::types::Type;

/// What is known of the values that a loop goes through.
enum Elements {
    /// They are integers, and each stands in these orders to these values.
    Integers(Vec<(Op, Value)>),
    Of(Type),
}

/// Whether control may come out at the end of a statement, going by its form alone. It must hold no jump.
fn may_complete(file: &File, expr: ExprId) -> bool {
    let completes = |part: ExprId| file.may_lack(expr, part) || deeper(|| may_complete(file, part));
    match file.view(expr) {
        (Kind::Return | Kind::Raise, _) => false,
        (Kind::Block { .. }, statements) => statements.iter().all(|&statement| completes(statement)),
        (Kind::If, _) => {
            let arms = arms_of(file, expr);
            arms.iter().all(|arm| arm.test.is_some()) || arms.iter().any(|arm| completes(arm.body))
        }
        (Kind::While { .. }, &[condition, ..]) => file.kind(condition) != Kind::Bool(true),
        (Kind::Try, &[body, otherwise, finally, ref handlers @ ..]) => {
            completes(finally)
                && ((completes(body) && completes(otherwise)) || handlers.iter().any(|&own| completes(own)))
        }
        (Kind::Handler { .. }, &[.., body]) => completes(body),
        _ => true,
    }
}

/// Whether a `break` may be anywhere in a statement. An unknown macro may hide one.
fn may_break(file: &File, expr: ExprId) -> bool {
    file.descendants(expr).any(|node| match file.kind(node) {
        Kind::Macro(name) => !file.semantics.library.is_plain_macro(file.names.text(name)),
        kind => matches!(kind, Kind::Break { .. }),
    })
}

impl Machine<'_> {
    /// Code that may run any number of times, or stop anywhere. Each part runs once, from a state in which all that
    /// the whole may change is unknown, and control goes on from that state too.
    pub fn unfollowed(&mut self, expr: ExprId, parts: &[ExprId]) -> Value {
        let (file, kind) = (self.frame.file, self.frame.file.kind(expr));
        let binds = |node| matches!(file.kind(node), Kind::Bind(_) | Kind::Lambda { .. });
        let is_plain = !file.descendants(expr).any(|node| file.expr(node).has_control || binds(node));
        let is_optional = parts == [expr];
        if is_plain && !is_optional && !matches!(kind, Kind::Macro(_)) {
            self.evaluate_all(parts);
            return self.run_unknown_code();
        }
        let is_closure = matches!(kind, Kind::Region { .. } | Kind::Lambda { .. } | Kind::Comprehension(_));
        let was_in_closure = self.frame.is_in_closure;
        self.frame.is_in_closure |= is_closure;
        let elements = matches!(kind, Kind::For { .. }).then(|| self.elements(parts[0]));
        let assigns = || file.descendants(expr).any(|node| file.kind(node) == Kind::Assign);
        let cleans_up = match (kind, parts) {
            (Kind::Try, &[_, _, finally, ..]) => file.present(finally).is_some(),
            _ => matches!(kind, Kind::With { .. }),
        };
        let outer_cleanup = self.frame.cleanup;
        self.frame.cleanup = outer_cleanup.or(cleans_up.then_some(expr));
        let mut parts = parts.iter().copied();
        while let Some(part) = parts.next() {
            self.forget(expr);
            // The choice keeps the paths apart, as joining them needs.
            let is_run = self.atom();
            let skipped = self.split_off(is_run);
            let is_first = Some(&part) == file.children(expr).first();
            match (kind, &elements) {
                (Kind::While { .. }, _) if is_first => {
                    let holds = self.test(part);
                    self.restrict(holds);
                    self.evaluate_all(parts.next().as_slice());
                }
                (_, Some(elements)) if is_first => {
                    self.bind_element(part, elements);
                    self.evaluate_all(parts.next().as_slice());
                }
                (Kind::Comprehension(_), _) if !assigns() => {
                    [part].into_iter().chain(parts.by_ref()).for_each(|clause| self.clause(clause))
                }
                _ => _ = self.evaluate(part),
            }
            self.state = skipped;
        }
        self.frame.is_in_closure = was_in_closure;
        self.frame.cleanup = outer_cleanup;
        if !is_optional && !may_complete(file, expr) && !may_break(file, expr) {
            self.state.guard = FALSE;
        }
        self.forget(expr)
    }

    /// Goes on where a part of a comprehension lets an element pass.
    fn clause(&mut self, clause: ExprId) {
        if matches!(self.frame.file.kind(clause), Kind::Each { .. }) {
            let elements = self.elements(clause);
            // Earlier elements may have changed anything since.
            self.run_unknown_code();
            self.bind_element(clause, &elements);
        } else {
            let holds = self.test(clause);
            self.restrict(holds);
        }
    }

    /// Evaluates what the head of a loop goes through.
    fn elements(&mut self, each: ExprId) -> Elements {
        let (file, library) = (self.frame.file, &self.semantics.library);
        let iterable = file.children(each)[0];
        match file.view(iterable) {
            _ if let Some(mut bounds) = self.range(iterable) => {
                bounds.retain(|&(_, end)| self.is_integer(end));
                if bounds.is_empty() { Elements::Of(Type::Unknown) } else { Elements::Integers(bounds) }
            }
            (Kind::Method(name), &[sequence])
                if Some(file.names.text(name)) == library.iterating_method
                    && !self.program.has_method(file.names.text(name)) =>
            {
                self.elements_of(sequence)
            }
            _ => self.elements_of(iterable),
        }
    }

    fn elements_of(&mut self, sequence: ExprId) -> Elements {
        let sequence = self.evaluate(sequence);
        let declared = self.values.symbol(sequence).map(|symbol| &symbol.declared);
        let known = declared.filter(|declared| declared.builtin() == Some(Builtin::Sequence));
        Elements::Of(known.map_or(Type::Unknown, |declared| declared.argument(0)))
    }

    fn bind_element(&mut self, each: ExprId, elements: &Elements) {
        let (declared, bounds) = match elements {
            Elements::Integers(bounds) => (Type::SomeInteger, &bounds[..]),
            Elements::Of(declared) => (declared.clone(), &[][..]),
        };
        let element = self.symbol(declared);
        let holds = self.is_within(element, bounds);
        self.restrict(holds);
        self.assign(self.frame.file.children(each)[1], element);
    }

    /// Makes unknown all that a construct may change.
    pub fn forget(&mut self, expr: ExprId) -> Value {
        let file = self.frame.file;
        for node in file.descendants(expr) {
            self.budget.spend(1);
            let assigned = match file.view(node) {
                (Kind::Update(_) | Kind::Assign, &[target, _])
                | (Kind::Each { .. } | Kind::With { .. }, &[_, target, ..]) => {
                    file.descendants(target).collect()
                }
                (Kind::Delete, targets) => targets.to_vec(),
                (Kind::Bind(_), _) => vec![node],
                _ => Vec::new(),
            };
            for part in assigned {
                match file.kind(part) {
                    Kind::Bind(symbol) | Kind::Var(symbol) => {
                        let function = self.frame.function.filter(|_| self.semantics.types_are_enforced);
                        let declared = function.map(|id| self.program.variable_type(id, symbol));
                        let value = self.symbol(declared.unwrap_or_default());
                        self.state.slots.insert(Slot::Variable(symbol), value);
                    }
                    Kind::Field(name) => {
                        _ = self.state.slots.remove(&Slot::Field(file.names.text(name).to_owned()))
                    }
                    _ => {}
                }
            }
        }
        self.run_unknown_code()
    }
}

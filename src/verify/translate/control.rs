//! Blocks, branches, loops and handlers. Each gives the register of its value.

use super::translator::{Cleanup, Scope, Translator};
use crate::ir::{ExprId, Kind, Name};
use crate::verify::code::{Label, Register, Step, THROWN, UNCAUGHT};
use crate::verify::head::{Head, Way};

impl Translator<'_, '_> {
    /// The body of the current frame's function, up to its returns.
    pub fn function_body(&mut self) -> Register {
        let function = self.routine().function;
        self.returning(|this| {
            let gives_tail =
                function.returns_value && this.file().kind(function.body) == Kind::Block { tail: true };
            if gives_tail {
                return this.value(function.body);
            }
            this.statement(function.body);
            this.nothing()
        })
    }

    /// Code that has its own `return`.
    pub fn returning(&mut self, translate: impl FnOnce(&mut Self) -> Register) -> Register {
        let result = self.register();
        let end = self.label();
        let value = self.scoped(Scope::Function { result, end }, translate);
        self.copy(result, value);
        self.place(end);
        result
    }

    /// Code whose value is not used. Where it has no other effect, working it out counts as one.
    pub fn statement(&mut self, node: ExprId) {
        let file = self.file();
        match file.view(node) {
            (Kind::Block { .. }, statements) => _ = self.at(node, |this| this.block(node, statements, false)),
            (Kind::Sequence, parts) => parts.iter().for_each(|&part| self.statement(part)),
            (Kind::Absent | Kind::Function, _) => {}
            (Kind::Assign, &[_, value]) if self.defines_helper(value) => {}
            (kind, _) => {
                let before = self.here();
                let value = self.value(node);
                let only_makes = self.output.code.instructions[before..]
                    .iter()
                    .all(|instruction| matches!(instruction.step, Step::Make { .. } | Step::Copy { .. }));
                let may_fail = matches!(kind, Kind::Call | Kind::Method(_) | Kind::Index | Kind::Field(_));
                if only_makes && may_fail && self.helper_of(node).is_none() {
                    self.at(node, |this| this.act(value));
                }
            }
        }
    }

    pub fn block(&mut self, node: ExprId, statements: &[ExprId], gives_tail: bool) -> Register {
        let window = self.request.window.filter(|window| {
            window.block == node
                && self.frame == 0
                && self.call.is_none()
                && self.output.code.window.is_empty()
        });
        let Some(window) = window else { return self.statements(statements, gives_tail) };
        let (before, rest) = statements.split_at(window.start);
        let (inside, after) = rest.split_at(window.end - window.start);
        self.statements(before, false);
        for register in std::mem::take(&mut self.shared) {
            self.output.code.variables.entry(register).and_modify(|variable| variable.is_always_live = true);
        }
        let start = self.here();
        let translate = |this: &mut Self| {
            let value = this.statements(inside, gives_tail && after.is_empty());
            this.at(inside[inside.len() - 1], |this| this.leave(Way::End, Some(value), true));
            value
        };
        let value = match self.handler() {
            UNCAUGHT => self.scoped(Scope::Window, translate),
            _ => self.passing_on(Scope::Window, translate),
        };
        self.output.code.window = start..self.here();
        if after.is_empty() { value } else { self.statements(after, gives_tail) }
    }

    fn statements(&mut self, statements: &[ExprId], gives_tail: bool) -> Register {
        match statements {
            [before @ .., last] if gives_tail => {
                before.iter().for_each(|&statement| self.statement(statement));
                self.value(*last)
            }
            _ => {
                statements.iter().for_each(|&statement| self.statement(statement));
                self.nothing()
            }
        }
    }

    /// Goes on if a condition holds.
    pub fn condition(&mut self, node: ExprId, otherwise: Label) {
        self.at(node, |this| match this.file().view(node) {
            (Kind::Absent, _) => {}
            _ if this.is_closure_argument(node) => {}
            (Kind::And, &[left, right]) => {
                this.condition(left, otherwise);
                this.condition(right, otherwise);
            }
            (Kind::Or, &[left, right]) => {
                let [second, holds] = [(); 2].map(|()| this.label());
                this.condition(left, second);
                this.jump(holds);
                this.place(second);
                this.condition(right, otherwise);
                this.place(holds);
            }
            (Kind::Not, &[operand])
                if matches!(this.file().kind(operand), Kind::And | Kind::Or | Kind::Matches) =>
            {
                let holds = this.label();
                this.condition(operand, holds);
                this.jump(otherwise);
                this.place(holds);
            }
            (Kind::Matches, &[subject, pattern]) => {
                let subject = this.value(subject);
                this.test(pattern, subject, otherwise);
            }
            _ => {
                let value = this.value(node);
                this.require(value, otherwise);
            }
        });
    }

    /// `[condition, branch, ..., otherwise?]`
    pub fn branches(&mut self, parts: &[ExprId]) -> Register {
        let result = self.nothing();
        let end = self.label();
        for pair in parts.chunks(2) {
            let next = self.label();
            if let &[condition, _] = pair {
                self.condition(condition, next);
            }
            let value = self.value(pair[pair.len() - 1]);
            self.copy(result, value);
            self.jump(end);
            self.place(next);
        }
        self.place(end);
        result
    }

    /// The arms of a match or a switch. A switch tries last the arm that takes everything.
    pub fn arms(&mut self, kind: Kind, subject: ExprId, arms: &[ExprId]) -> Register {
        let file = self.file();
        let subject = self.value(subject);
        let result = self.nothing();
        let end = self.label();
        let bodies = Vec::from_iter((0..=arms.len()).map(|_| self.label()));
        let mut order = Vec::from_iter(arms.iter().map(|&arm| file.children(arm)).zip(&bodies));
        if matches!(kind, Kind::Switch { .. }) {
            order.sort_by_key(|(arm, _)| {
                file.kind(arm[0]) == Kind::Wildcard && file.present(arm[1]).is_none()
            });
        }
        for (arm, &body) in order {
            let next = self.label();
            self.test(arm[0], subject, next);
            self.condition(arm[1], next);
            self.jump(body);
            self.place(next);
        }
        match kind {
            Kind::Match { total: true } | Kind::Switch { total: true, .. } => {
                self.leave(Way::Never, None, false)
            }
            _ => self.jump(end),
        }
        let label = if let Kind::Switch { label, .. } = kind { label } else { None };
        let takes_plain_break = matches!(kind, Kind::Switch { .. });
        self.scoped(Scope::Breakable { label, takes_plain_break, result, end, next: None }, |this| {
            for (position, &arm) in arms.iter().enumerate() {
                let body = file.children(arm)[2];
                this.place(bodies[position]);
                let value = this.value(body);
                this.copy(result, value);
                let falls_through =
                    file.children(body).last().is_some_and(|&last| file.kind(last) == Kind::FallThrough);
                this.jump(if falls_through { bodies[position + 1] } else { end });
            }
        });
        self.place(bodies[arms.len()]);
        self.place(end);
        result
    }

    /// A loop of any kind. `enter` goes on if there is another round, and `step` runs after each.
    pub fn repeat(
        &mut self,
        label: Option<Name>,
        enter: impl FnOnce(&mut Self, Label),
        body: impl FnOnce(&mut Self),
        step: impl FnOnce(&mut Self, Label),
        otherwise: Option<ExprId>,
    ) -> Register {
        let result = self.nothing();
        let [start, next, done, end] = [(); 4].map(|()| self.label());
        self.place(start);
        enter(self, done);
        self.scoped(Scope::Breakable { label, takes_plain_break: true, result, end, next: Some(next) }, body);
        self.place(next);
        step(self, done);
        self.jump(start);
        self.place(done);
        otherwise.into_iter().for_each(|otherwise| self.statement(otherwise));
        self.place(end);
        result
    }

    /// A loop whose header is a [`Kind::Each`].
    pub fn each(
        &mut self,
        label: Option<Name>,
        header: ExprId,
        body: impl FnOnce(&mut Self),
        otherwise: Option<ExprId>,
    ) -> Register {
        let (kind, parts) = self.file().view(header);
        let mut iterable = self.value(parts[0]);
        let iterator = self.at(header, |this| {
            if kind == (Kind::Each { is_async: true }) {
                iterable = this.other("awaited items", &[iterable]);
            }
            let iterator = this.make(Head::Iterator, &[iterable]);
            this.object(iterator)
        });
        let enter = |this: &mut Self, done| {
            this.at(header, |this| {
                let what = this.make(Head::Next, &[iterator]);
                let item = this.act(what);
                let has_item = this.make(Head::HasItem, &[item]);
                this.require(has_item, done);
                this.bind(parts[1], item);
            });
        };
        self.repeat(label, enter, body, |_, _| {}, otherwise)
    }

    pub fn labelled(&mut self, label: Name, body: ExprId) -> Register {
        let result = self.register();
        let end = self.label();
        let scope =
            Scope::Breakable { label: Some(label), takes_plain_break: false, result, end, next: None };
        let value = self.scoped(scope, |this| this.value(body));
        self.copy(result, value);
        self.place(end);
        result
    }

    /// A `break` or a `continue`.
    pub fn leave_loop(&mut self, kind: Kind, wanted: Option<Name>, value: Option<Register>) {
        let continues = matches!(kind, Kind::Continue { .. });
        let target = self.scopes.iter().enumerate().rev().find_map(|(depth, (_, scope))| match *scope {
            Scope::Breakable { label, takes_plain_break, result, end, next }
                if wanted.map_or(takes_plain_break, |_| label == wanted) =>
            {
                Some((depth, result, if continues { next? } else { end }))
            }
            _ => None,
        });
        let name = wanted.map(|name| self.name(name));
        let way = if continues { Way::Continue(name) } else { Way::Break(name) };
        let Some((depth, result, to)) = target else { return self.leave(way, value, false) };
        self.unwind(depth + 1, way, value);
        value.into_iter().for_each(|value| self.copy(result, value));
        self.jump(to);
    }

    pub fn give_back(&mut self, value: Register) {
        let target = self.scopes.iter().enumerate().rev().find_map(|(depth, (_, scope))| match *scope {
            Scope::Function { result, end } => Some((depth, result, end)),
            _ => None,
        });
        let Some((depth, result, end)) = target else { return };
        self.unwind(depth + 1, Way::Return, Some(value));
        self.copy(result, value);
        self.jump(end);
    }

    pub fn goto_label(&mut self, name: Name) -> Label {
        let label = self.frames[self.frame].labels.get(&name).copied().unwrap_or_else(|| self.label());
        self.frames[self.frame].labels.insert(name, label);
        label
    }

    pub fn goto(&mut self, name: Name) {
        let file = self.file();
        if let Some(window) = self.request.window.filter(|_| self.frame == 0) {
            let mut nodes = window.statements(file).iter().flat_map(|&statement| file.descendants(statement));
            match (self.is_in_window(), nodes.any(|node| file.kind(node) == Kind::Label(name))) {
                (true, false) => {
                    let way = Way::Goto(self.name(name));
                    self.leave(way, None, true);
                }
                (false, true) => {
                    self.output.doubts.push((None, "other code jumps into the code that changed".to_owned()))
                }
                _ => {}
            }
        }
        let label = self.goto_label(name);
        self.jump(label);
    }

    /// `value?`
    pub fn propagate(&mut self, value: Register) -> Register {
        let [fails, end] = [(); 2].map(|()| self.label());
        let succeeds = self.make(Head::IsSuccess, &[value]);
        self.require(succeeds, fails);
        self.jump(end);
        self.place(fails);
        self.give_back(value);
        self.place(end);
        self.make(Head::Unwrapped, &[value])
    }

    pub fn with_cleanup(&mut self, cleanup: Cleanup, translate: impl FnOnce(&mut Self)) {
        self.passing_on(Scope::Cleanup(cleanup), translate);
        self.clean_up(cleanup);
    }

    /// A part of a `try` or a `with`. If it has a value, that goes to `result`.
    pub fn clause(&mut self, body: ExprId, result: Register) {
        if matches!(self.file().kind(body), Kind::Block { tail: false } | Kind::Absent) {
            return self.statement(body);
        }
        let value = self.value(body);
        self.copy(result, value);
    }

    /// The body, the `else` and the handlers of a `try`.
    pub fn guarded(&mut self, body: ExprId, otherwise: ExprId, handlers: &[ExprId], result: Register) {
        if handlers.is_empty() {
            return self.clause(body, result);
        }
        let [first, end] = [(); 2].map(|()| self.label());
        self.scoped(Scope::Handler { label: first, catches: true }, |this| {
            // Anything may raise, so the handlers are compared even where no effect leads to them.
            let what = this.make(Head::Guard, &[]);
            this.act(what);
            this.clause(body, result);
        });
        self.clause(otherwise, result);
        self.jump(end);
        self.place(first);
        let exception = self.register();
        self.copy(exception, THROWN);
        for &handler in handlers {
            let next = self.label();
            let &[caught, target, ref filter @ .., body] = self.file().children(handler) else { continue };
            if self.file().present(caught).is_some() {
                let types = self.value(caught);
                let is_caught = self.at(caught, |this| this.other("catches", &[types, exception]));
                self.at(caught, |this| this.require(is_caught, next));
            }
            self.bind(target, exception);
            filter.iter().for_each(|&filter| self.condition(filter, next));
            self.scoped(Scope::Caught(exception), |this| this.clause(body, result));
            self.jump(end);
            self.place(next);
        }
        self.raise(exception);
        self.place(end);
    }

    /// The exception that the innermost handler caught.
    pub fn caught(&self) -> Option<Register> {
        self.scopes
            .iter()
            .rev()
            .find_map(|(_, scope)| if let Scope::Caught(exception) = scope { Some(*exception) } else { None })
    }
}

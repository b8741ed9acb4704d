//! Values, and the effects of working them out.

use super::translator::{Cleanup, Scope, Translator};
use crate::ir::{Collection, ExprId, Kind, Op};
use crate::verify::code::{Register, Step, UNCAUGHT};
use crate::verify::head::Head;
use crate::verify::likeness::description;

impl Translator<'_, '_> {
    pub fn value(&mut self, node: ExprId) -> Register {
        if self.is_too_long() {
            return self.register();
        }
        self.at(node, |this| this.control(node).unwrap_or_else(|| this.operation(node)))
    }

    pub fn values(&mut self, nodes: &[ExprId]) -> Vec<Register> {
        nodes.iter().map(|&node| self.value(node)).collect()
    }

    /// `None` for a node that control runs straight through.
    fn control(&mut self, node: ExprId) -> Option<Register> {
        let statement = |node| move |this: &mut Self| this.statement(node);
        let condition = |node| move |this: &mut Self, done| this.condition(node, done);
        match self.file().view(node) {
            (Kind::Block { tail }, statements) => return Some(self.block(node, statements, tail)),
            (Kind::If | Kind::Select, parts) => return Some(self.branches(parts)),
            (kind @ (Kind::Match { .. } | Kind::Switch { .. }), &[subject, ref arms @ ..]) => {
                return Some(self.arms(kind, subject, arms));
            }
            (Kind::While { label }, &[test, body, otherwise]) => {
                return Some(self.repeat(
                    label,
                    condition(test),
                    statement(body),
                    |_, _| {},
                    Some(otherwise),
                ));
            }
            (Kind::For { label }, &[header, body, otherwise]) => {
                _ = self.each(label, header, statement(body), Some(otherwise))
            }
            (Kind::Counting { label }, &[start, test, step, body]) => {
                self.statement(start);
                self.repeat(label, condition(test), statement(body), |this, _| this.statement(step), None);
            }
            (Kind::DoWhile { label }, &[body, test]) => {
                _ = self.repeat(label, |_, _| {}, statement(body), condition(test), None)
            }
            (Kind::Labelled(label), &[body]) => return Some(self.labelled(label, body)),
            (kind @ (Kind::Break { label } | Kind::Continue { label }), value) => {
                let value = self.values(value).pop();
                self.leave_loop(kind, label, value);
            }
            (Kind::Return, value) => {
                let value =
                    value.first().map(|&value| self.returned(value)).unwrap_or_else(|| self.nothing());
                self.give_back(value);
            }
            (Kind::Raise, parts) => {
                let exception = match (&self.values(parts)[..], self.caught()) {
                    (&[only], _) | (&[], Some(only)) => only,
                    (parts, _) => self.other("exception", parts),
                };
                self.raise(exception);
            }
            (Kind::Assert, &[test, ref message @ ..]) => self.assertion(test, message),
            (Kind::Goto(name), _) => self.goto(name),
            (Kind::Label(name), _) => {
                let label = self.goto_label(name);
                self.place(label);
            }
            (Kind::MayReturn, &[call, ..]) => {
                if self.call.is_some() || self.helper_of(call).is_some() {
                    let doubt = "a `return` in a closure leaves the function that it is written in";
                    self.output.doubts.push((self.call, doubt.to_owned()));
                }
                return Some(self.value(call));
            }
            (Kind::FallThrough, _) => {}
            (Kind::LetElse, &[pattern, value, otherwise]) => {
                let [fails, end] = [(); 2].map(|()| self.label());
                let value = self.value(value);
                self.test(pattern, value, fails);
                self.jump(end);
                self.place(fails);
                self.statement(otherwise);
                self.place(end);
            }
            (Kind::Try, &[body, otherwise, finally, ref handlers @ ..]) => {
                let result = self.nothing();
                let guarded = |this: &mut Self| this.guarded(body, otherwise, handlers, result);
                match self.file().present(finally) {
                    Some(finally) => self.with_cleanup(Cleanup::Finally(finally), guarded),
                    None => guarded(self),
                }
                return Some(result);
            }
            (Kind::With { is_async }, &[manager, target, body]) => {
                let value = self.value(manager);
                self.span = self.file().span(manager);
                let what = self.other(if is_async { "enter awaited" } else { "enter" }, &[value]);
                let context = self.act(what);
                self.bind(target, context);
                let result = self.nothing();
                self.with_cleanup(Cleanup::Context(context), |this| this.clause(body, result));
                return Some(result);
            }
            _ => return None,
        }
        Some(self.nothing())
    }

    fn assertion(&mut self, test: ExprId, message: &[ExprId]) {
        let [fails, end] = [(); 2].map(|()| self.label());
        self.condition(test, fails);
        self.jump(end);
        self.place(fails);
        let message = self.values(message);
        let exception = self.other("failed assertion", &message);
        self.raise(exception);
        self.place(end);
    }

    fn operation(&mut self, node: ExprId) -> Register {
        let file = self.file();
        let (kind, children) = file.view(node);
        let head = match (kind, children) {
            (Kind::Var(symbol) | Kind::Bind(symbol), _) => return self.read(node, symbol),
            (Kind::Path(name) | Kind::Constant(name) | Kind::Own(name), []) => {
                return self.named(file.names.text(name));
            }
            (Kind::Call | Kind::Method(_) | Kind::Macro(_) | Kind::Construct(_), _) => {
                return self.call(node);
            }
            (Kind::Await | Kind::YieldFrom, &[call]) if let Some(result) = self.inline(call, Some(kind)) => {
                return result;
            }
            (Kind::Effect(name), &[call])
                if file.kind(call) == Kind::Call || matches!(file.kind(call), Kind::Method(_)) =>
            {
                return self.effect_on_call(name, call);
            }
            (Kind::Lambda { .. } | Kind::Region { .. } | Kind::Function, _) => return self.closure(node),
            (Kind::Comprehension(collection), _) => return self.comprehension(node, collection),
            (Kind::Assign, &[target, value]) => {
                let value = self.assigned_value(target, value);
                self.bind(target, value);
                self.release_at_once(node);
                return if self.semantics().assignment_has_value { value } else { self.nothing() };
            }
            (Kind::Update(op), &[target, value]) => return self.update(op, target, value),
            (Kind::And | Kind::Or | Kind::Coalesce, &[left, right])
                if self.semantics().has_truthiness || kind == Kind::Coalesce =>
            {
                return self.first_that_decides(kind, left, right);
            }
            (Kind::And | Kind::Or | Kind::Matches, _) => return self.truth(node),
            (Kind::Sequence, [before @ .., last]) => {
                before.iter().for_each(|&part| self.statement(part));
                return self.value(*last);
            }
            (Kind::Propagate, &[value]) => {
                let value = self.value(value);
                return self.propagate(value);
            }
            (Kind::Borrow { mutable }, &[place]) => return self.borrow(mutable, place),
            (Kind::Deref, &[pointer]) => return self.pointee(pointer),
            (Kind::Field(name) | Kind::Own(name), &[object]) => {
                let object = self.object_of(object);
                let name = self.member(name);
                return self.make(Head::Field(name), &[object]);
            }
            (Kind::Index, &[object, index]) => {
                let parts = [self.object_of(object), self.value(index)];
                let element = self.make(Head::Index, &parts);
                return self.may_fail(element);
            }
            (Kind::Optional, &[object]) => {
                let object = self.value(object);
                self.span.end += "?.".len() as u32;
                return self.make(Head::Optional, &[object]);
            }
            (Kind::Absent, _) => return self.nothing(),
            (Kind::Binary(Op::Is | Op::Equal | Op::LooselyEqual), &[value, null])
                if self.is_closure_argument(value) && file.children(null).is_empty() =>
            {
                return self.make(Head::Bool(false), &[]);
            }
            (Kind::Integer(value), _) => Head::Integer(self.name(value)),
            (Kind::Float(value), _) => Head::Float(self.name(value)),
            (Kind::Text(value), _) => Head::Text(self.name(value)),
            (Kind::Character(value), _) => Head::Character(self.name(value)),
            (Kind::Bool(value), _) => Head::Bool(value),
            (Kind::None, _) => Head::Null,
            (Kind::Not, _) => Head::Not,
            (Kind::Unary(op), _) => Head::Unary(op),
            (Kind::Binary(op), _) => Head::Binary(op),
            (Kind::Tuple, _) => Head::Tuple,
            (Kind::Collect(collection), _) => Head::Collect(collection),
            (Kind::Keyword(name) | Kind::Member(name), _) => Head::Member(self.name(name)),
            (Kind::Splat, _) => Head::Splat,
            (Kind::SplatMap, _) => Head::SplatMap,
            _ => Head::Other(self.vocabulary.name(&description(file, node))),
        };
        let parts = self.values(children);
        let value = self.make(head, &parts);
        match kind {
            Kind::Await | Kind::Yield | Kind::YieldFrom | Kind::Effect(_) | Kind::Delete | Kind::Class => {
                self.act(value)
            }
            Kind::Collect(Collection::List | Collection::Set | Collection::Map) | Kind::Repeat => {
                self.object(value)
            }
            Kind::Binary(Op::Divide | Op::FloorDivide | Op::Remainder) => self.may_fail(value),
            Kind::Integer(_) => self.with_suffix(node, value),
            _ => value,
        }
    }

    /// A suffix such as the `L` of `1L` decides how wide the arithmetic on a number is.
    fn with_suffix(&mut self, node: ExprId, number: Register) -> Register {
        let written = self.routine().source(self.file().span(node)).to_ascii_lowercase();
        let suffix = &written[written.trim_end_matches(['u', 'l', 'n']).len()..];
        if suffix.is_empty() { number } else { self.other(suffix, &[number]) }
    }

    /// Whether a handler of the code's own would catch what is raised here.
    pub fn is_guarded(&self) -> bool {
        let scopes = self.scopes.iter().rev().map(|(_, scope)| scope);
        scopes
            .take_while(|scope| !matches!(scope, Scope::Handler { label: UNCAUGHT, .. }))
            .any(|scope| matches!(scope, Scope::Handler { catches: true, .. }))
    }

    /// Working out a value that may fail is an effect where a handler waits for that.
    pub fn may_fail(&mut self, value: Register) -> Register {
        if self.is_guarded() {
            self.act(value);
        }
        value
    }

    /// A condition as `true` or `false`.
    fn truth(&mut self, condition: ExprId) -> Register {
        let [fails, end] = [(); 2].map(|()| self.label());
        self.condition(condition, fails);
        let result = self.make(Head::Bool(true), &[]);
        self.jump(end);
        self.place(fails);
        self.emit(Step::Make { to: result, head: Head::Bool(false), parts: Vec::new() });
        self.place(end);
        result
    }

    /// `left and right`, `left or right` or `left ?? right`, whose value is one of the two.
    fn first_that_decides(&mut self, kind: Kind, left: ExprId, right: ExprId) -> Register {
        let end = self.label();
        let result = self.register();
        let first = self.value(left);
        self.copy(result, first);
        self.at(left, |this| {
            let goes_on = match kind {
                Kind::And => first,
                Kind::Or => this.make(Head::Not, &[first]),
                _ => {
                    let null = this.make(Head::Null, &[]);
                    this.make(Head::Binary(Op::LooselyEqual), &[first, null])
                }
            };
            this.require(goes_on, end);
        });
        let second = self.value(right);
        self.copy(result, second);
        self.place(end);
        result
    }

    /// Where borrows are checked, a value and a reference to it need not be told apart.
    fn borrow(&mut self, is_mutable: bool, place: ExprId) -> Register {
        if let Kind::Var(symbol) | Kind::Bind(symbol) = self.file().kind(place)
            && let Some(lent) = self.lent_place(symbol)
        {
            return self.in_frame(lent.frame, |this| this.borrow(is_mutable, lent.node));
        }
        if is_mutable {
            self.lend(place);
        }
        let value = self.value(place);
        if self.semantics().mutation_is_exclusive { value } else { self.make(Head::Address, &[value]) }
    }

    fn pointee(&mut self, pointer: ExprId) -> Register {
        if let Some(place) = self.borrowed_place(pointer) {
            return self.in_frame(place.frame, |this| this.value(place.node));
        }
        let value = self.value(pointer);
        if self.semantics().mutation_is_exclusive { value } else { self.make(Head::Target, &[value]) }
    }

    /// The object of a field, an index or a method, for which a pointer to it may stand.
    pub fn object_of(&mut self, node: ExprId) -> Register {
        match self.borrowed_place(node) {
            Some(place) => self.in_frame(place.frame, |this| this.object_of(place.node)),
            None => self.value(node),
        }
    }
}

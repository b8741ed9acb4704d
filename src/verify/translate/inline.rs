//! Puts the body of a helper in the place of its call.

use super::frame::{Alias, Frame};
use super::translator::{Inlined, Translator};
use crate::ir::{Collection, ExprId, File, Kind, SymbolKind};
use crate::verify::code::{Register, Step};
use crate::verify::head::Head;
use crate::verify::routine::{NamedCall, Routine};
use crate::verify::signature::{self, Given};

/// How many helpers and closures deep a call is followed.
const MAX_DEPTH: usize = 8;

/// What a parameter gets.
#[derive(Clone, Copy)]
enum Argument {
    Value(Register),
    Alias(Alias),
}

fn values_of(arguments: impl Iterator<Item = Argument>) -> Vec<Register> {
    arguments
        .filter_map(|argument| if let Argument::Value(value) = argument { Some(value) } else { None })
        .collect()
}

/// Whether a node is a variable, or a field of one.
fn is_place(file: &File, node: ExprId) -> bool {
    file.descendants(node).all(|part| {
        matches!(
            file.kind(part),
            Kind::Var(_) | Kind::Bind(_) | Kind::Wildcard | Kind::Field(_) | Kind::Deref
        )
    })
}

/// Whether a value is a lock or the like.
fn takes_hold(file: &File, mut value: ExprId) -> bool {
    let library = &file.semantics.library;
    let only_unwraps = |node| {
        matches!(file.kind(node), Kind::Propagate | Kind::Await)
            || file.called_name(node).is_some_and(|name| library.unwrapping_methods.contains(&name))
    };
    while only_unwraps(value) {
        value = file.children(value)[0];
    }
    matches!(file.view(value), (Kind::Method(name), [_]) if file.semantics.inlining.holding_calls.has(file.names.text(name)))
}

/// Whether a statement gives a variable a lock or the like, or keeps a value that it never reads.
fn holds_until_block_ends(file: &File, statement: ExprId) -> bool {
    let (Kind::Assign, &[target, value]) = file.view(statement) else { return false };
    let Kind::Bind(symbol) = file.kind(target) else { return false };
    file.semantics.values_move
        && (takes_hold(file, value) || (file.semantics.names.is_like_unused)(file.symbol_name(symbol)))
}

impl<'a> Translator<'a, '_> {
    /// The helper that a node calls, unless that is being translated already.
    pub fn helper_of(&self, node: ExprId) -> Option<Routine<'a>> {
        let helper =
            (self.request.callees)(self.routine().parsed, NamedCall::at(self.routine().parsed, node)?)?;
        let mut open = Vec::from_iter(self.scopes.iter().map(|(frame, _)| self.frames[*frame].routine));
        open.dedup();
        (!open.contains(&helper) && open.len() <= MAX_DEPTH).then_some(helper)
    }

    /// Whether a value is a nested function whose calls are inlined, so that making it does not count.
    pub fn defines_helper(&self, value: ExprId) -> bool {
        let is_called = |nested: Routine<'a>| {
            let mut calls =
                self.routine().calls().into_iter().filter(|call| call.name == nested.short_name());
            calls.any(|call| (self.request.callees)(nested.parsed, call) == Some(nested))
        };
        self.file().kind(value) == Kind::Function && self.routine().nested(value).is_some_and(is_called)
    }

    /// The value of a `return`. Returning what an `async` helper gives is as good as waiting for it, unless a handler waits too.
    pub fn returned(&mut self, node: ExprId) -> Register {
        let may_await = !self.is_guarded() && self.semantics().inlining.returning_awaits;
        let awaited = may_await.then(|| self.at(node, |this| this.inline(node, Some(Kind::Await))));
        awaited.flatten().unwrap_or_else(|| self.value(node))
    }

    /// The result of a call, if it is inlined. `around` is the `await` or `yield from` that it stands in.
    pub fn inline(&mut self, node: ExprId, around: Option<Kind>) -> Option<Register> {
        if around.is_none()
            && let Some(result) = self.call_closure(node)
        {
            return Some(result);
        }
        let call = NamedCall::at(self.routine().parsed, node)?;
        let helper = self.helper_of(node)?;
        let yields = helper
            .file()
            .descendants(helper.function.body)
            .any(|part| matches!(helper.file().kind(part), Kind::Yield | Kind::YieldFrom));
        let needs =
            if yields { Some(Kind::YieldFrom) } else { helper.function.is_async.then_some(Kind::Await) };
        if needs != around {
            return None;
        }
        let given = signature::given(self.routine(), call, helper)?;
        let outer_call = self.call;
        let outermost = outer_call.unwrap_or(self.file().span(node));
        self.call = Some(outermost);
        if self.is_in_window() {
            self.output.inlined.push(Inlined { call: outermost, helper });
        }
        let result = self.run(call, helper, &given);
        self.call = outer_call;
        Some(result)
    }

    fn run(&mut self, call: NamedCall<'a>, helper: Routine<'a>, given: &[Given]) -> Register {
        let file = self.file();
        let receiver =
            call.receiver.filter(|&receiver| !signature::is_qualifier(self.routine(), receiver, helper));
        let receiver = receiver.map(|receiver| self.receiver(receiver));
        let parameters = &helper.function.parameters;
        let mut arguments = Vec::new();
        for (position, &node) in call.arguments.iter().enumerate() {
            let taker = given.iter().position(|given| *given == Given::Argument(position));
            let value = if let (Kind::Keyword(_), &[value], Some(_)) =
                (file.kind(node), file.children(node), taker)
            {
                value
            } else {
                node
            };
            arguments.push(match taker {
                Some(parameter) => self.argument(value, helper, parameters[parameter]),
                None => Argument::Value(self.value(value)),
            });
        }
        let attribute_count = call
            .arguments
            .iter()
            .take_while(|&&node| matches!(file.kind(node), Kind::Member(_) | Kind::Splat))
            .count();
        let takes_receiver = given.first() == Some(&Given::Receiver);
        let own_receiver = self.frames[self.frame].receiver;
        let implied = match receiver {
            _ if takes_receiver => None,
            None if self.semantics().inlining.members_are_in_scope || helper.function.is_closure => {
                own_receiver
            }
            None if call.receiver.is_none() => Some(self.make(Head::Unset, &[])),
            receiver => receiver,
        };
        let class = call.receiver.filter(|_| receiver.is_none()).map(|class| self.value(class));
        self.frames.push(Frame { receiver: implied, ..Frame::new(helper) });
        self.in_frame(self.frames.len() - 1, |this| {
            this.start_unset();
            for (&parameter, given) in parameters.iter().zip(given) {
                let argument = match given {
                    Given::Argument(position) => this.or_default(parameter, arguments[*position]),
                    Given::Receiver => Argument::Value(receiver.or(class).unwrap_or_else(|| this.nothing())),
                    Given::Default(value) => Argument::Value(this.default(*value)),
                    Given::Attributes => Argument::Value(this.attributes(&arguments, attribute_count)),
                    Given::Nothing => Argument::Value(this.nothing()),
                    Given::Rest(positions) => Argument::Value(this.rest(parameter, positions, &arguments)),
                };
                this.take(parameter, argument, given);
            }
            let result = this.function_body();
            this.release();
            result
        })
    }

    /// A call through the parent class runs on the caller's own object.
    fn receiver(&mut self, node: ExprId) -> Register {
        let file = self.file();
        let parent = self.semantics().classes.as_ref().map(|classes| classes.parent);
        match self.routine().function.parameters.first() {
            Some(&own) if parent.is_some() && file.called_name(node) == parent => self.value(own),
            _ => self.object_of(node),
        }
    }

    fn argument(&mut self, node: ExprId, helper: Routine<'a>, parameter: ExprId) -> Argument {
        let file = self.file();
        let is_kept = match helper.file().kind(parameter) {
            Kind::Bind(symbol) => {
                helper.file().symbol(symbol).is_alias
                    || !helper.nodes().into_iter().any(|part| helper.file().kind(part) == Kind::Bind(symbol))
            }
            _ => false,
        };
        let is_expression = match file.view(node) {
            (Kind::Lambda { .. } | Kind::Region { .. } | Kind::Function, _) => true,
            (Kind::Borrow { mutable: true }, &[place]) => is_place(file, place),
            // Not every language marks the argument for a reference.
            _ => {
                matches!(helper.file().kind(parameter), Kind::Bind(symbol) if helper.file().symbol(symbol).is_alias)
                    && is_place(file, node)
            }
        };
        match self.alias(node) {
            Some(alias) if is_kept => Argument::Alias(alias),
            _ if is_kept && is_expression => Argument::Alias(Alias { frame: self.frame, node }),
            _ => Argument::Value(self.value(node)),
        }
    }

    fn take(&mut self, parameter: ExprId, argument: Argument, given: &Given) {
        let pattern = match given {
            Given::Rest(_) => signature::gathering_variable(self.file(), parameter),
            _ => signature::without_default(self.file(), parameter).0,
        };
        match (argument, self.file().kind(pattern)) {
            (Argument::Alias(alias), Kind::Bind(symbol)) => {
                _ = self.frames[self.frame].aliases.insert(symbol, alias)
            }
            (Argument::Alias(_), _) => {}
            (Argument::Value(value), _) => self.at(pattern, |this| this.bind(pattern, value)),
        }
    }

    pub fn default(&mut self, node: ExprId) -> Register {
        let file = self.file();
        let is_made = |part| matches!(file.kind(part), Kind::Collect(_) | Kind::Call | Kind::Method(_));
        if self.semantics().inlining.defaults_are_shared && file.descendants(node).any(is_made) {
            self.doubt(format!(
                "the default `{}` is made once, for all calls",
                self.routine().source(file.span(node))
            ));
        }
        // The names in a default are those of the code around the function.
        match file.kind(node) {
            Kind::Var(symbol) if self.semantics().inlining.defaults_are_shared => {
                self.at(node, |this| this.free(file.symbol_name(symbol)))
            }
            _ => self.value(node),
        }
    }

    /// What a component is given for an element, whose first `count` arguments are its attributes.
    fn attributes(&mut self, arguments: &[Argument], count: usize) -> Register {
        let mut members = values_of(arguments.iter().copied());
        let children = members.split_off(count);
        if !children.is_empty() {
            let list = self.make(Head::Collect(Collection::List), &children);
            let children = self.make(Head::Splat, &[list]);
            let name = self.vocabulary.name(self.semantics().inlining.children);
            members.push(self.make(Head::Member(name), &[children]));
        }
        self.make(Head::Collect(Collection::Map), &members)
    }

    /// The arguments that one parameter gathers.
    fn rest(&mut self, parameter: ExprId, positions: &[usize], arguments: &[Argument]) -> Register {
        let values = values_of(positions.iter().map(|&position| arguments[position]));
        let is_named = self.file().kind(parameter) == Kind::SplatMap;
        self.make(Head::Collect(if is_named { Collection::Map } else { Collection::List }), &values)
    }

    /// A helper's variables keep nothing from its last call.
    fn start_unset(&mut self) {
        let file = self.file();
        for node in file.descendants(self.routine().function.body) {
            if let Kind::Bind(symbol) = file.kind(node)
                && file.semantics.variables_may_be_unbound
                && file.symbol(symbol).kind == SymbolKind::Local
                && let Some((to, _)) = self.variable(symbol)
            {
                self.emit(Step::Make { to, head: Head::Unset, parts: Vec::new() });
            }
        }
    }

    /// Marks the end of a helper that defers a call, or whose variable holds on to something.
    fn release(&mut self) {
        let file = self.file();

        let body = self.routine().function.body;
        let defers = |&node: &ExprId| matches!(file.kind(node), Kind::Effect(name) if file.semantics.library.deferring.contains(&file.names.text(name)));
        let holds = |&statement: &ExprId| holds_until_block_ends(file, statement);
        let holder =
            file.descendants(body).find(defers).or_else(|| file.children(body).iter().copied().find(holds));
        if let Some(holder) = holder {
            self.at(holder, |this| this.emit(Step::Release));
        }
    }

    /// Marks an assignment that gives a lock or the like to no variable.
    pub fn release_at_once(&mut self, assignment: ExprId) {
        let file = self.file();
        if matches!(*file.children(assignment), [target, value] if file.kind(target) == Kind::Wildcard && takes_hold(file, value))
        {
            self.emit(Step::Release);
        }
    }

    /// In some languages the default also stands in for an argument that has no value.
    fn or_default(&mut self, parameter: ExprId, argument: Argument) -> Argument {
        let default = signature::default_of(self.routine(), parameter)
            .filter(|&default| !self.file().expr(default).may_raise);
        match (argument, default) {
            (Argument::Value(value), Some(default)) if !self.semantics().inlining.nothing.is_empty() => {
                let default = self.value(default);
                Argument::Value(self.at(parameter, |this| this.make(Head::OrDefault, &[value, default])))
            }
            _ => argument,
        }
    }

    /// The call of a parameter that stands for a closure.
    fn call_closure(&mut self, node: ExprId) -> Option<Register> {
        let file = self.file();
        let (callee, arguments) = match file.view(node) {
            (Kind::Call, parts) => parts.split_first()?,
            // A closure is an object with one method, where a bare name is never called as a value.
            (Kind::Method(_), parts) if file.semantics.inlining.members_are_in_scope => {
                parts.split_first()?
            }
            _ => return None,
        };
        let callee = if let (Kind::Optional, &[inner]) = file.view(*callee) { inner } else { *callee };
        let alias = self.alias(callee)?;
        let owner = self.frames[alias.frame].routine;
        let (frame, parameters, body) = match owner.file().view(alias.node) {
            (Kind::Lambda { .. } | Kind::Region { .. }, &[parameters, body]) => {
                (alias.frame, owner.file().children(parameters), Some(body))
            }
            (Kind::Function, _) => {
                let function = owner.nested(alias.node).filter(|nested| !nested.function.is_async)?.function;
                (
                    self.in_frame(alias.frame, |this| this.nested_frame(alias.node))?,
                    &function.parameters[..],
                    None,
                )
            }
            _ => return None,
        };
        let values = self.values(arguments);
        Some(self.in_frame(frame, |this| {
            parameters
                .iter()
                .zip(values)
                .for_each(|(&parameter, value)| this.at(parameter, |this| this.bind(parameter, value)));
            match body {
                Some(body) => this.returning(|this| this.value(body)),
                None => this.function_body(),
            }
        }))
    }
}

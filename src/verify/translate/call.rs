//! The calls that stay calls, and the values that only look like calls.

use super::translator::Translator;
use crate::ir::{ExprId, Kind, Name, Query};
use crate::verify::code::Register;
use crate::verify::head::Head;
use crate::verify::routine::NamedCall;

impl Translator<'_, '_> {
    /// Whether a path names a variant of an enum, so that calling it only makes a value.
    pub fn is_variant(&self, path: &str) -> bool {
        let naming = &self.semantics().names;
        (naming.is_like_variant)(naming.last_part(path))
    }

    /// The head of a value of the variant that a path names.
    pub fn variant(&mut self, path: &str) -> Head {
        let semantics = self.semantics();
        match semantics.names.last_part(path) {
            last if semantics.library.successes.contains(&last) => Head::Success,
            last if semantics.inlining.failure.has(last) => Head::Failure,
            _ => Head::Variant(self.path(path)),
        }
    }

    /// The value of a name that is no variable.
    pub fn named(&mut self, path: &str) -> Register {
        if !self.is_variant(path) {
            return self.free(path);
        }
        let head = self.variant(path);
        self.make(head, &[])
    }

    /// The last part of the name of the function, method or macro that a node calls.
    fn callee_name(&self, node: ExprId) -> &str {
        let file = self.file();
        let name = match file.kind(node) {
            Kind::Macro(name) => Some(file.names.text(name)),
            _ => file.called_name(node),
        };
        file.semantics.names.last_part(name.unwrap_or_default())
    }

    /// Whether a call makes a new value, and does nothing else.
    fn only_makes(&self, node: ExprId) -> bool {
        let semantics = self.semantics();
        let owner = self.file().called_name(node).and_then(|path| semantics.names.qualifier(path));
        let name = self.callee_name(node);
        semantics.inlining.making_calls.has(name)
            || (semantics.library.constructors.contains(&name)
                && owner.is_some_and(|owner| semantics.library.moving_types.contains(&owner)))
    }

    pub fn only_reads(&self, node: ExprId) -> bool {
        let semantics = self.semantics();
        let name = self.callee_name(node);
        semantics.inlining.pure_calls.has(name)
            || semantics.library.only_reads(name)
            || semantics
                .library
                .arithmetic
                .iter()
                .any(|(query, _)| matches!(query, Query::Function(own) if *own == name))
    }

    pub fn call(&mut self, node: ExprId) -> Register {
        if let Some(result) = self.inline(node, None).or_else(|| self.built_in(node)) {
            return result;
        }
        let what = self.call_value(node);
        if self.only_makes(node) {
            return self.object(what);
        }
        if self.only_reads(node) {
            return self.may_fail(what);
        }
        let result = self.act(what);
        if matches!(self.file().kind(node), Kind::Macro(_))
            && self.semantics().inlining.failing_macros.has(self.callee_name(node))
        {
            let failure = self.make(Head::Failure, &[result]);
            self.give_back(failure);
        }
        result
    }

    /// A call that runs no code of the project's: a literal of a variant or a record, a test for a variant, or a view of a value.
    fn built_in(&mut self, node: ExprId) -> Option<Register> {
        let file = self.file();
        let library = &self.semantics().library;
        let call = NamedCall::at(self.routine().parsed, node);
        let is_markup = call.is_some_and(|call| call.is_element);
        if let (Kind::Construct(name), members) = file.view(node)
            && (is_markup || !self.semantics().inlining.constructors_run_code)
        {
            let members = self.values(members);
            let name = self.path(file.names.text(name));
            let record = self.make(Head::Record(name), &members);
            return Some(if is_markup { record } else { self.object(record) });
        }
        let call = call?;
        match (call.receiver, call.arguments) {
            (None, arguments) if self.is_variant(call.name) => {
                let parts = self.values(arguments);
                let head = self.variant(call.name);
                Some(self.make(head, &parts))
            }
            (Some(receiver), []) if library.viewing_methods.contains(&call.name) => {
                Some(self.object_of(receiver))
            }
            (Some(receiver), []) => {
                let &(.., if_success) =
                    library.variant_tests.iter().find(|(method, ..)| *method == call.name)?;
                let value = self.object_of(receiver);
                let is_success = self.make(Head::IsSuccess, &[value]);
                Some(if if_success { is_success } else { self.make(Head::Not, &[is_success]) })
            }
            _ => None,
        }
    }

    /// What a call would do, without doing it.
    fn call_value(&mut self, node: ExprId) -> Register {
        let file = self.file();
        let (callee, arguments) = match file.view(node) {
            (Kind::Method(name), &[receiver, ref arguments @ ..]) => {
                let receiver = self.object_of(receiver);
                let name = self.member(name);
                (self.make(Head::Field(name), &[receiver]), arguments.to_vec())
            }
            (Kind::Macro(name), arguments) => {
                let name = self.name(name);
                (self.make(Head::Other(name), &[]), self.in_order_of_fields(arguments))
            }
            (Kind::Construct(name), arguments) => {
                let class = self.free(file.names.text(name));
                (self.other("new", &[class]), arguments.to_vec())
            }
            (_, parts) => {
                let callee = self.value(parts[0]);
                let is_detached =
                    self.semantics().inlining.objects_are_maps && matches!(file.kind(parts[0]), Kind::Var(_));
                (if is_detached { self.make(Head::Detached, &[callee]) } else { callee }, parts[1..].to_vec())
            }
        };
        let parts = [vec![callee], self.values(&arguments)].concat();
        self.make(Head::Call, &parts)
    }

    /// The tree has the variables that a format string captures before the other arguments. This puts each where its field is.
    fn in_order_of_fields(&self, arguments: &[ExprId]) -> Vec<ExprId> {
        let file = self.file();
        let Some(template) =
            arguments.iter().position(|&argument| matches!(file.kind(argument), Kind::Text(_)))
        else {
            return arguments.to_vec();
        };
        let span = file.span(arguments[template]);
        let (captured, mut fields): (Vec<ExprId>, Vec<ExprId>) =
            arguments[template + 1..].iter().partition(|&&argument| span.contains(file.span(argument)));
        for variable in captured {
            let before = self.routine().source(span.to(file.span(variable))).replace("{{", "");
            fields.insert(before.matches('{').count().saturating_sub(1).min(fields.len()), variable);
        }
        [&arguments[..=template], &fields].concat()
    }

    /// A call that is deferred, or that runs beside the code.
    pub fn effect_on_call(&mut self, effect: Name, call: ExprId) -> Register {
        let call = if self.file().names.text(effect).starts_with(char::is_alphabetic) {
            self.at(call, |this| this.call_value(call))
        } else {
            self.value(call)
        };
        let name = self.name(effect);
        let what = self.make(Head::Other(name), &[call]);
        self.act(what)
    }

    /// The value for a target. A view that a mutable variable takes is a copy, which then goes its own way.
    pub fn assigned_value(&mut self, target: ExprId, node: ExprId) -> Register {
        let value = self.value(node);
        let is_copy = self.only_reads(node) && self.helper_of(node).is_none();
        match self.file().kind(target) {
            Kind::Bind(symbol)
                if is_copy && self.file().symbol(symbol).mutable && !self.gives_number(node) =>
            {
                self.at(node, |this| this.object(value))
            }
            _ => value,
        }
    }

    fn gives_number(&self, call: ExprId) -> bool {
        let library = &self.semantics().library;
        let name = self.callee_name(call);
        library.makers.iter().any(|(maker, made)| *maker == name && library.copied_types.contains(made))
    }
}

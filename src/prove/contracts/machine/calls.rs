//! Calls: finds what is called, checks what that requires, and then opens it or goes by what it ensures.

use rustc_hash::FxHashMap;

use super::arguments::Arguments;
use super::frame::{Frame, Slot};
use super::goals::Target;
use super::requirements::Unresolved;
use super::values::{BOOLEAN, Shape, Tag, Value};
use super::{Machine, Mode};
use crate::ir::{Construction, ExprId, Kind};
use crate::prove::catalog::DeclaredId;
use crate::prove::contracts::declared::{Condition, ContractKind, RESULT};
use crate::prove::contracts::program::{FunctionId, Subject};
use crate::prove::solver::{Formula, TRUE};
use crate::prove::translation::Engine;
use crate::prove::types::Type;

/// How deep calls are opened, beside two levels for each level of a witness.
const MAX_CALL_DEPTH: usize = 8;

impl<'a> Machine<'a> {
    pub fn call(&mut self, expr: ExprId) -> Value {
        let (file, names) = (self.frame.file, &self.semantics.names);
        match file.view(expr) {
            (Kind::Macro(name), parts) => self.call_macro(expr, file.names.text(name), parts),
            (Kind::Method(name), &[range, member])
                if self.semantics.library.membership_method == Some(file.names.text(name))
                    && let Some(ends) = self.range(range) =>
            {
                let member = self.evaluate(member);
                let holds = self.is_within(member, &ends);
                self.boolean(holds)
            }
            (Kind::Method(name), &[receiver, ref parts @ ..]) => {
                let name = file.names.text(name);
                let path = self.path(receiver).filter(|_| names.paths_are_fields);
                let path = path.or_else(|| {
                    let class = self.frame.scope.own_class(file, receiver)?;
                    (!self.program.is_overridden(class, name)).then(|| names.own_type.to_owned())
                });
                match path {
                    Some(path) => self.call_by_path(expr, &[&path, name].join(names.separator), parts),
                    None => self.call_method(expr, receiver, name, parts),
                }
            }
            (_, &[callee, ref parts @ ..]) => match (file.view(callee), self.path(callee)) {
                ((Kind::Own(name), &[receiver]), _) => {
                    self.call_method(expr, receiver, file.names.text(name), parts)
                }
                ((Kind::Own(name), _), _) => self.call_by_path(expr, file.names.text(name), parts),
                (_, Some(path)) => self.call_by_path(expr, &path, parts),
                _ if let Some(id) = self.frame.scope.own_class(file, callee) => {
                    self.call_own_class(expr, id, parts)
                }
                ((kind, _), None) => {
                    self.evaluate(callee);
                    let name = if let Kind::Var(symbol) = kind { file.symbol_name(symbol) } else { "" };
                    let arguments = self.evaluate_arguments(parts);
                    self.call_unknown(expr, name, Unresolved::Variable, &arguments)
                }
            },
            _ => self.run_unknown_code(),
        }
    }

    /// It may be a call of any subclass.
    fn call_own_class(&mut self, expr: ExprId, id: DeclaredId, parts: &[ExprId]) -> Value {
        let (program, contracts, arguments) =
            (self.program, self.shared.contracts, self.evaluate_arguments(parts));
        let is_alike = |&class: &DeclaredId| {
            program.declaration(class).construction == Construction::Plain
                && contracts.invariants(class) == contracts.invariants(id)
        };
        if !program.subclasses(id).iter().all(is_alike) {
            self.add_unprovable_checks(expr, contracts.commented.of_family(id));
            return self.run_unknown_code();
        }
        let value = self.construct(expr, Tag::Declared(id, 0), &arguments);
        if program.subclasses(id).is_empty() { value } else { self.values.unknown() }
    }

    fn call_by_path(&mut self, expr: ExprId, path: &str, parts: &[ExprId]) -> Value {
        let (file, program, scope) = (self.frame.file, self.program, &self.frame.scope);
        let (owner, name) = match path.rsplit_once(self.semantics.names.separator) {
            Some((owner, name)) => (program.type_named(scope, owner), name),
            None => (Type::Unknown, path),
        };
        let calls_itself =
            file.kind(expr) == Kind::Call && matches!(file.kind(file.children(expr)[0]), Kind::Own(_));
        let callee = match (self.frame.function, owner) {
            (Some(own), _) if calls_itself && program.function(own).owner.is_some() => match scope.owner {
                Type::Declared(id) if program.own_methods(id, name).len() > 1 => None,
                _ => Some(own),
            },
            (_, Type::Declared(id)) => program.method(id, name),
            _ if self.shared.contracts.changes.assigns_global(name) => None,
            _ => program.free_function(scope.position, path),
        };
        let tag = program.tag_of(scope, path);
        if callee.is_none()
            && tag.is_none()
            && let Some(value) = self.call_standard(path, parts)
        {
            return value;
        }
        let arguments = self.evaluate_arguments(parts);
        match (callee, tag) {
            (Some(callee), _) => self.call_function(expr, callee, None, &arguments),
            (None, Some(tag)) => self.construct(expr, tag, &arguments),
            (None, None) if program.is_standard_exit(self.frame.scope.position, path) => self.exit(),
            (None, None) => self.call_unknown(expr, name, Unresolved::Path(path), &arguments),
        }
    }

    /// Whether it stands for the receiver as a value of its base.
    fn is_parent(&self, node: ExprId) -> bool {
        let (file, parent) = (self.frame.file, self.semantics.classes.as_ref().map(|classes| classes.parent));
        matches!(file.view(node), (Kind::Call, &[callee, ..]) if parent.is_some() && file.free_name(callee) == parent)
    }

    /// The method that a call means, going by how its receiver is written. That serves where the receiver's value is not known.
    fn written_target(&mut self, receiver: ExprId, name: &str) -> Option<FunctionId> {
        let (file, program, id) = (self.frame.file, self.program, self.frame.function?);
        match (file.view(receiver), &self.frame.scope.owner) {
            ((Kind::Var(symbol), _), _)
                if self.semantics.types_are_enforced || self.is_unfinished(receiver) =>
            {
                let Type::Declared(owner) = program.variable_type(id, symbol) else { return None };
                program.method(owner, name).filter(|_| !program.is_overridden(owner, name))
            }
            ((_, [_]), &Type::Declared(owner)) if self.is_parent(receiver) => {
                // With several bases, a subclass decides which class comes next.
                let is_line =
                    program.family(owner).all(|class| !program.declaration(class).has_several_bases());
                program.method(*program.lineage(owner).get(1).filter(|_| is_line)?, name)
            }
            _ => None,
        }
    }

    fn may_be_pointer(&self, node: ExprId) -> bool {
        let file = self.frame.file;
        let Kind::Var(symbol) = file.kind(node) else { return true };
        let is_own_type = |part: ExprId| match file.kind(part) {
            Kind::Type(name) => {
                matches!(self.program.type_named(&self.frame.scope, file.names.text(name)), Type::Declared(_))
            }
            kind => matches!(kind, Kind::Borrow { .. }),
        };
        file.symbol(symbol).declared_type.is_none_or(|declared| !file.descendants(declared).all(is_own_type))
    }

    fn call_method(&mut self, expr: ExprId, receiver: ExprId, name: &'a str, parts: &[ExprId]) -> Value {
        let (program, written, is_parent) =
            (self.program, self.written_target(receiver, name), self.is_parent(receiver));
        self.frame.has_shared_receiver |= is_parent;
        // Pointers are seen through, but they answer to a few names themselves.
        let is_pointers_own =
            self.semantics.library.pointer_methods.contains(&name) && self.may_be_pointer(receiver);
        let receiver =
            if is_parent && written.is_some() { self.values.unknown() } else { self.evaluate(receiver) };
        let arguments = self.evaluate_arguments(parts);
        let mut targets: Vec<(Formula, (Option<FunctionId>, Value))> = Vec::new();
        for &(is_case, case) in self.cases(receiver).iter() {
            let target = match self.values.shape(case) {
                Shape::Object(object) if let Tag::Declared(id, _) = object.tag => {
                    program.method(id, name).filter(|_| {
                        let is_overridden = object.may_be_derived && program.is_overridden(id, name);
                        let is_assigned = self.semantics.methods_can_be_overridden
                            && self.shared.contracts.changes.assigns(program, id, name);
                        !is_overridden && !is_assigned
                    })
                }
                _ => written,
            };
            targets.push((is_case, (target.filter(|_| !is_pointers_own), case)));
        }
        // A refinement knows a value by its symbol, so that is kept where one function serves all cases.
        if let [(_, (first, _)), rest @ ..] = &targets[..]
            && rest.iter().all(|(_, (other, _))| other == first)
        {
            targets = vec![(TRUE, (*first, receiver))];
        }
        self.fork(&targets, |this, (target, receiver)| match target {
            Some(callee) => this.call_function(expr, callee, Some(receiver), &arguments),
            None if !arguments.are_spread
                && let Some(value) = this.standard_method(receiver, name, &arguments.positional) =>
            {
                value
            }
            None => this.call_unknown(expr, name, Unresolved::Method(receiver), &arguments),
        })
    }

    fn call_function(
        &mut self,
        expr: ExprId,
        callee: FunctionId,
        receiver: Option<Value>,
        given: &Arguments,
    ) -> Value {
        let class = self.program.takes_class(callee).then(|| self.values.unknown());
        let first = receiver.filter(|_| self.program.takes_receiver(callee)).or(class);
        let arguments = &self.arrange(callee, first, given);
        self.check_requirements(expr, callee, arguments, Target::Known);
        self.behaviour.callees.insert(callee);
        let function = self.program.function(callee);
        if function.diverges && !function.wrapped && !self.program.is_generator(callee) {
            return self.exit();
        }
        // An initialiser that is called as a method changes a value that exists.
        if function.wrapped
            || function.has_empty_body()
            || function.is_closure
            || self.program.is_generator(callee)
            || self.program.is_initialiser(callee)
        {
            return self.run_unknown_code();
        }
        match self.mode {
            Mode::Probe if self.stack.is_running(callee) => self.symbol(self.result_type(callee)),
            Mode::Probe | Mode::Refute { .. } => self.open(callee, arguments),
            Mode::Prove => self.summarise(callee, arguments),
        }
    }

    /// A call, as far as a proof may know it.
    fn summarise(&mut self, callee: FunctionId, arguments: &[Value]) -> Value {
        let behaviour = self.shared.behaviour(callee);
        let mut ensures =
            Vec::from_iter(self.shared.contracts.of(Subject::Function(callee), ContractKind::Ensures));
        let is_recursive = behaviour.callees.contains(&callee) || self.stack.is_running(callee);
        // To open what is large would spend the budget that the function's own checks need.
        if ensures.is_empty() && !is_recursive && !behaviour.is_large {
            return self.open(callee, arguments);
        }
        // A contract may call the function that it is about.
        ensures.retain(|&contract| self.may_use(contract) && !self.applications.assuming.contains(&callee));
        if ensures.is_empty() {
            return self.any_result(callee, arguments);
        }
        let mut names = self.named(callee, arguments);
        let met = self.while_assuming(callee, |this| this.meets_requirements(callee, &names));
        if behaviour.may_raise {
            let raises = self.atom();
            self.raise(raises);
        }
        let result = self.any_result(callee, arguments);
        names.push((RESULT, result));
        // What it ensures holds only of the calls that meet what it requires.
        self.while_assuming(callee, |this| {
            this.branch(met, |this, is_met| {
                ensures.iter().filter(|_| is_met).for_each(|&contract| this.assume(contract, names.clone()));
                result
            })
        })
    }

    fn any_result(&mut self, callee: FunctionId, arguments: &[Value]) -> Value {
        if !self.shared.behaviour(callee).has_effects {
            return self.apply(callee, arguments);
        }
        self.run_unknown_code();
        self.symbol(self.result_type(callee))
    }

    fn while_assuming<T>(&mut self, callee: FunctionId, work: impl FnOnce(&mut Self) -> T) -> T {
        self.applications.assuming.push(callee);
        let result = work(self);
        self.applications.assuming.pop();
        result
    }

    fn meets_requirements(&mut self, callee: FunctionId, names: &[(&'a str, Value)]) -> Formula {
        let requirements = self.shared.contracts.of(Subject::Function(callee), ContractKind::Requires);
        self.all_of(requirements, |this, contract| {
            this.aside(this.state.guard, |this| {
                let holds = this.evaluate_contract(contract, names.to_vec());
                this.formulas.all([this.state.guard, holds])
            })
        })
    }

    pub fn result_type(&self, id: FunctionId) -> Type {
        let contracts = self.shared.contracts;
        let mut ensures = contracts.of(Subject::Function(id), ContractKind::Ensures);
        let narrows = ensures.any(|id| matches!(contracts.all[id].condition, Condition::Narrows(..)));
        match self.program.resolve_unshared(id.0, self.program.function(id).result_type) {
            Type::Unknown if narrows || contracts.refinements.contains_key(&id) => BOOLEAN,
            declared => declared,
        }
    }

    pub fn open(&mut self, callee: FunctionId, arguments: &[Value]) -> Value {
        self.open_with_slots(callee, arguments).0
    }

    /// Runs a function's body. Also gives the fields that it has set, if it is an initialiser.
    pub fn open_with_slots(
        &mut self,
        callee: FunctionId,
        arguments: &[Value],
    ) -> (Value, FxHashMap<Slot, Value>) {
        let depth = if let Mode::Refute { depth } = self.mode { depth } else { 0 };
        let levels = self.stack.open_calls_of(callee);
        let is_too_deep = self.stack.opened.len() >= MAX_CALL_DEPTH + 2 * depth;
        if is_too_deep || (self.mode.is_refuting() && levels > depth) {
            self.budget.cut();
            return (self.run_unknown_code(), FxHashMap::default());
        }
        self.stack.opened.push(callee);
        let outcome = self.within(Frame::of(self.program, callee), |this| {
            this.enter(callee, arguments);
            this.return_value(this.program.function(callee).body);
            let returns = std::mem::take(&mut this.frame.returns);
            let (value, mut slots) = (this.join(returns), std::mem::take(&mut this.state.slots));
            slots.retain(|slot, _| matches!(slot, Slot::Field(name) if this.is_kept(name)));
            (value, slots)
        });
        self.stack.opened.pop();
        outcome
    }
}

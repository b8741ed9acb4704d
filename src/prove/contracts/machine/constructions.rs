//! How values with fields are made, and what their invariants say of those that come from outside.

use super::applications::Pending;
use super::arguments::Arguments;
use super::frame::Slot;
use super::goals::Target;
use super::objects::IDENTITY;
use super::values::{Object, Shape, Symbol, Tag, Value};
use super::{Machine, Mode};
use crate::ir::{Construction, ExprId, Kind};
use crate::prove::catalog::DeclaredId;
use crate::prove::contracts::declared::Condition;
use crate::prove::contracts::implicit_invariants::runs_during_construction;
use crate::prove::contracts::program::{ContractId, FunctionId, Subject};
use crate::prove::types::Type;

impl<'a> Machine<'a> {
    /// A struct that is written out, field by field.
    pub fn write_out(&mut self, expr: ExprId, path: &str, members: &[ExprId]) -> Value {
        let (file, mut given, mut base) = (self.frame.file, Vec::new(), None);
        for &member in members {
            let value = file.children(member).first().map(|&value| self.evaluate(value));
            match file.kind(member) {
                Kind::Member(name) if !file.conditional.contains(&file.span(member)) => {
                    given.extend(value.map(|value| (file.names.text(name), value)))
                }
                _ => base = value.filter(|_| file.kind(member) == Kind::Splat),
            }
        }
        let Some(tag) = self.program.tag_of(&self.frame.scope, path) else { return self.values.unknown() };
        let fields = self.field_names(tag).into_iter().map(|name| {
            let value = given.iter().find(|(known, _)| *known == name).map(|&(_, value)| value);
            let value = value
                .or_else(|| Some(self.payload(base?, tag, &name)))
                .unwrap_or_else(|| self.values.unknown());
            (name, value)
        });
        let fields = fields.collect();
        let value = self.object(tag, fields);
        self.check_invariants(expr, tag, value)
    }

    /// A call of a class or of a variant. The arguments are in the order of the initialiser's parameters, or else of the fields.
    pub fn construct(&mut self, expr: ExprId, tag: Tag<'a>, arguments: &Arguments) -> Value {
        let value = match tag {
            Tag::Declared(id, _) if self.is_class(tag) && !self.program.is_made_from_fields(id) => {
                self.run_initialiser(expr, id, arguments)
            }
            _ => {
                let fields = self.field_names(tag).into_iter().enumerate().map(|(position, name)| {
                    let given = arguments.positional.get(position).copied().or(arguments.keyword(&name));
                    (name, given.unwrap_or_else(|| self.values.unknown()))
                });
                let fields = fields.collect();
                let (value, epoch) = (self.new_instance(tag, fields), self.state.epoch);
                if let Some(post_initialiser) = self.post_initialiser(tag) {
                    self.open(post_initialiser, &[value]);
                    if self.program.function(post_initialiser).wrapped {
                        self.run_unknown_code();
                    }
                }
                // A post-initialiser with effects may have set the fields.
                if self.state.epoch == epoch { value } else { self.values.unknown() }
            }
        };
        self.check_invariants(expr, tag, value)
    }

    /// The method that runs once a value has been made from its fields.
    fn post_initialiser(&self, tag: Tag) -> Option<FunctionId> {
        let Tag::Declared(id, _) = tag else { return None };
        self.program.method(id, self.program.classes(id.0)?.post_initialiser)
    }

    fn run_initialiser(&mut self, expr: ExprId, id: DeclaredId, arguments: &Arguments) -> Value {
        let (program, tag) = (self.program, Tag::Declared(id, 0));
        let mut lineage = program.lineage(id).iter().map(|&class| program.declaration(class));
        let deciding =
            lineage.find(|class| class.construction != Construction::Plain || class.has_several_bases());
        let initialiser = program.classes(id.0).and_then(|classes| program.method(id, classes.initialiser));
        match (deciding.map(|class| class.construction), initialiser) {
            (Some(Construction::ByInitialiser), Some(initialiser))
                if !program.function(initialiser).wrapped =>
            {
                let receiver = self.values.unknown();
                let arguments = self.arrange(initialiser, Some(receiver), arguments);
                self.check_requirements(expr, initialiser, &arguments, Target::Known);
                self.initialise(tag, initialiser, &arguments)
            }
            (None, _) if self.is_always_true(tag) => self.new_instance(tag, Vec::new()),
            _ => {
                let mut subjects = self.shared.contracts.commented.of_family(id);
                subjects.retain(|subject| matches!(subject, Subject::Function(_)));
                self.add_unprovable_checks(expr, subjects);
                self.run_unknown_code()
            }
        }
    }

    /// Two values that can change must stay two, even if they start alike.
    fn new_instance(&mut self, tag: Tag<'a>, mut fields: Vec<(String, Value)>) -> Value {
        if self.is_class(tag) {
            fields.push((IDENTITY.to_owned(), self.values.unknown()));
        }
        self.object(tag, fields)
    }

    fn initialise(&mut self, tag: Tag<'a>, initialiser: FunctionId, arguments: &[Value]) -> Value {
        if self.stack.open_calls_of(initialiser) > 0 {
            return self.run_unknown_code();
        }
        let (_, slots) = self.open_with_slots(initialiser, arguments);
        let mut fields = Vec::from_iter(slots.into_iter().filter_map(|(slot, value)| {
            if let Slot::Field(name) = slot { Some((name, value)) } else { None }
        }));
        fields.sort();
        // Code that it called may have changed a field, if any code does.
        // A probe must not start another, since the initialiser may come back to it.
        let has_effects = self.mode == Mode::Probe || self.shared.behaviour(initialiser).has_effects;
        fields.retain(|(name, _)| !has_effects || self.is_stable(tag, name));
        self.new_instance(tag, fields)
    }

    /// A value has been made, and must meet its type's invariants.
    pub fn check_invariants(&mut self, expr: ExprId, tag: Tag<'a>, value: Value) -> Value {
        if let Tag::Declared(id, _) = tag {
            for contract in self.shared.contracts.invariants(id) {
                if !self.shared.contracts.all[contract].is_implicit() {
                    self.oblige(contract, expr, vec![(self.semantics.names.receiver, value)], Target::Known);
                }
            }
        }
        value
    }

    /// Any value with this tag. `part` is the template for the symbols of its fields, of which only the types differ.
    pub fn any_object(&mut self, tag: Tag<'a>, fields: &[(String, Type)], part: &Symbol) -> Value {
        let mut fields = Vec::from_iter(fields.iter().map(|(name, declared)| {
            (name.clone(), self.values.add_symbol(Symbol { declared: declared.clone(), ..part.clone() }))
        }));
        let Symbol { exists, epoch, .. } = *part;
        let Tag::Declared(id, _) = tag else {
            return self.values.add(Shape::Object(Object { tag, fields, epoch, may_be_derived: false }));
        };
        let is_refuting = self.mode.is_refuting();
        let mut contracts = self.shared.contracts.invariants(id);
        // A witness meets even an invariant that no proof may rely on.
        contracts.retain(|&contract| self.mode != Mode::Probe && (is_refuting || self.may_use(contract)));
        let post_initialiser = self.post_initialiser(tag);
        let tested = self.stack.tested;
        // The post-initialiser under test is given values that may yet be refused.
        let is_receiver = part.whole == self.stack.receiver;
        let is_unchecked = is_receiver && post_initialiser == Some(tested);
        // So may a method that an initialiser calls. A witness must not count on that.
        let is_early = || is_receiver && !is_refuting && runs_during_construction(self.program, tested);
        if !contracts.is_empty() && (is_unchecked || is_early()) {
            contracts.clear();
        }
        let post_name = self.semantics.classes.as_ref().map(|classes| classes.post_initialiser);
        let mut later = Vec::new();
        for contract in contracts {
            match self.shared.contracts.all[contract].condition {
                // The function under test may be the very one that checks its values.
                Condition::Constructed(constructor) if constructor == tested => {}
                Condition::Constructed(constructor) if self.stack.is_running(constructor) => {
                    self.keep_out_of_witness(part)
                }
                Condition::Constructed(constructor) if post_name != Some(self.program.name(constructor)) => {
                    self.take_from_constructor(contract, constructor, tag, &mut fields, part);
                }
                // A witness is put through the post-initialiser below.
                Condition::Constructed(_) if is_refuting && post_initialiser.is_some() => {}
                _ => later.push(contract),
            }
        }
        if self.is_class(tag) {
            fields.push((IDENTITY.to_owned(), self.values.unknown()));
        }
        let may_be_derived = self.is_class(tag) && !is_refuting && !self.program.declaration(id).closed;
        let value = self.values.add(Shape::Object(Object { tag, fields, epoch, may_be_derived }));
        // A witness has passed the post-initialiser as it is, whatever that does.
        if let Some(post_initialiser) = post_initialiser.filter(|_| is_refuting && !is_unchecked) {
            self.applications.pending.push(Pending::Witness { post_initialiser, value, exists, epoch });
        }
        for contract in later {
            self.applications.pending.push(Pending::Invariant { contract, value, exists, epoch });
        }
        value
    }

    /// Gives the `fields` that never change the values that a run of their type's only constructor gives them.
    fn take_from_constructor(
        &mut self,
        contract: ContractId,
        constructor: FunctionId,
        tag: Tag<'a>,
        fields: &mut Vec<(String, Value)>,
        part: &Symbol,
    ) {
        let Tag::Declared(id, _) = tag else { return };
        let made = self.aside(part.exists, |this| {
            this.state.epoch = if this.mode.is_refuting() { part.epoch } else { this.values.next() };
            let arguments = this.any_arguments(constructor);
            let made = if this.is_class(tag) {
                this.initialise(tag, constructor, &arguments)
            } else {
                let result = this.open(constructor, &arguments);
                this.unwrap(result)
            };
            (this.state.guard, this.values.shape(made).clone())
        });
        let (is_made, Shape::Object(made)) = made else {
            // Nothing is known of the values that it makes, so none is known to occur.
            return self.keep_out_of_witness(part);
        };
        for (name, value) in made.fields {
            // A witness is a value as it was made.
            let is_kept = || self.mode.is_refuting() || self.shared.contracts.change_of(id, &name).is_none();
            if name != IDENTITY && is_kept() {
                fields.retain(|(known, _)| *known != name);
                fields.push((name, value));
            }
        }
        self.premises.add_invariant(&mut self.formulas, contract, part.exists, is_made);
    }
}

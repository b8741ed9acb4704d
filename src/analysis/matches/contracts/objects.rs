//! Values with fields: how they are named, made and read, and what their invariants say of them.

use super::applications::Pending;
use super::declared::{Condition, ContractId, ContractKind, Subject};
use super::machine::{Machine, Mode, Slot};
use super::program::FunctionId;
use super::values::{Object, Shape, Symbol, Tag, Value};
use crate::analysis::matches::catalog::DeclaredId;
use crate::analysis::matches::formula::{FALSE, Formula, TRUE};
use crate::analysis::matches::types::{Class, Type};
use crate::ir::{Builtin, Construction, ExprId, Form, Kind, Null};

/// A field that no code can name. It keeps apart two objects whose other fields are alike.
pub const IDENTITY: &str = " ";

impl<'a> Machine<'a> {
    /// `a.b.c` or `a::b::c`, if it starts with a name that is no variable.
    pub fn path(&self, expr: ExprId) -> Option<String> {
        let file = self.frame.file;
        let path = file.free_path(expr)?;
        let first = path.split(self.semantics.names.separator).next();
        (self.frame.function.is_some() || self.frame.names.iter().all(|(name, _)| Some(*name) != first))
            .then_some(path)
    }

    pub fn type_named(&self, path: &str) -> Type {
        if path == self.semantics.names.own_type {
            return self.frame.owner.clone();
        }
        let position = self.frame.position;
        self.program.resolver(position).named(position, &self.program.without_alias(position, path))
    }

    pub fn variant(&self, id: DeclaredId, name: &str) -> Option<Tag<'a>> {
        let (declaration, names) = (self.program.declaration(id), &self.program.file(id.0).names);
        let is_usable = declaration.form == Form::Enum && declaration.closed;
        declaration
            .variants
            .iter()
            .position(|variant| is_usable && names.text(variant.name) == name)
            .map(|variant| Tag::Declared(id, variant))
    }

    /// The struct, class or variant that a path names.
    pub fn tag_of(&self, path: &str) -> Option<Tag<'a>> {
        let standard = self
            .semantics
            .library
            .builtins
            .iter()
            .flat_map(|(_, builtin)| if let Builtin::Enum(variants) = builtin { *variants } else { &[] });
        match (self.type_named(path), path.rsplit_once(self.semantics.names.separator)) {
            (Type::Declared(id), _) if self.program.declaration(id).form != Form::Enum => {
                Some(Tag::Declared(id, 0))
            }
            (_, Some((owner, name))) if let Type::Declared(id) = self.type_named(owner) => {
                self.variant(id, name)
            }
            _ => standard.map(|&(name, _)| name).find(|&name| name == path).map(Tag::Standard),
        }
    }

    pub fn is_class(&self, tag: Tag) -> bool {
        matches!(tag, Tag::Declared(id, _) if self.program.declaration(id).form == Form::Class)
    }

    pub fn is_sequence(&self, case: Value) -> bool {
        matches!(self.values.shape(case), Shape::Object(object) if object.tag == Tag::Sequence)
    }

    /// Whether a class, and all that derive from it, leave truth as it is for any object.
    pub fn is_always_true(&self, tag: Tag) -> bool {
        let (Tag::Declared(id, _), Some(classes)) = (tag, &self.semantics.classes) else { return false };
        let (program, resolver) = (self.program, self.program.resolver(id.0));
        let mut family = program.lineage(id).into_iter().chain(program.subclasses(id).iter().copied());
        resolver.ancestors(&Class::Declared(id)).iter().all(|class| matches!(class, Class::Declared(_)))
            && family.all(|class| {
                classes.deciding_truth.iter().all(|name| program.own_methods(class, name).is_empty())
            })
    }

    pub fn tag_name(&self, tag: Tag) -> String {
        match tag {
            Tag::Declared(id, variant) if self.program.declaration(id).form == Form::Enum => {
                let name =
                    self.program.file(id.0).names.text(self.program.declaration(id).variants[variant].name);
                [self.program.type_name(id), name].join(self.semantics.names.separator)
            }
            Tag::Declared(id, _) => self.program.type_name(id).to_owned(),
            Tag::Standard(name) => name.to_owned(),
            Tag::Tuple | Tag::Sequence => String::new(),
        }
    }

    pub fn field_names(&self, tag: Tag) -> Vec<String> {
        match tag {
            Tag::Declared(id, variant) => {
                self.program.fields(id, variant).into_iter().map(|(name, _)| name.to_owned()).collect()
            }
            Tag::Standard(name) if !matches!(self.semantics.null, Null::Variant(null) if null == name) => {
                vec!["0".to_owned()]
            }
            _ => Vec::new(),
        }
    }

    /// Whether a field keeps its value when unknown code runs.
    fn is_stable(&self, tag: Tag, name: &str) -> bool {
        let contracts = self.setting.contracts;
        match tag {
            _ if self.semantics.mutation_is_exclusive => true,
            Tag::Declared(id, _) => {
                let is_frozen = self
                    .program
                    .lineage(id)
                    .into_iter()
                    .any(|class| self.program.declaration(class).is_frozen);
                is_frozen || (!contracts.invariants(id).is_empty() && contracts.change_of(id, name).is_none())
            }
            Tag::Sequence => false,
            Tag::Standard(_) | Tag::Tuple => true,
        }
    }

    /// A field of a value that is known to have the tag.
    pub fn payload(&mut self, value: Value, tag: Tag<'a>, name: &str) -> Value {
        self.map_cases(value, |this, is_case, case| match this.values.shape(case) {
            Shape::Unknown(_) => {
                let declared = if let Tag::Declared(id, variant) = tag {
                    this.program.field_type(id, variant, name)
                } else {
                    None
                };
                this.ask(
                    FALSE,
                    &format!("{} {name}", this.tag_name(tag)),
                    &[case],
                    declared.unwrap_or_default(),
                )
            }
            _ => this.field_of_case(is_case, case, name),
        })
    }

    pub fn field(&mut self, value: Value, name: &str) -> Value {
        self.map_cases(value, |this, is_case, case| this.field_of_case(is_case, case, name))
    }

    fn field_of_case(&mut self, is_case: Formula, case: Value, name: &str) -> Value {
        if let Shape::Object(Object { tag, fields, epoch, .. }) = self.values.shape(case).clone()
            && let Some(&(_, value)) = fields.iter().find(|(known, _)| known == name)
        {
            let is_stable = self.is_stable(tag, name);
            self.reads_what_can_change |= !is_stable;
            return match tag {
                _ if is_stable || epoch == self.state.epoch => value,
                Tag::Declared(id, variant) => self.ask(
                    is_case,
                    name,
                    &[case],
                    self.program.field_type(id, variant, name).unwrap_or_default(),
                ),
                _ => self.ask(is_case, name, &[case], Self::LENGTH),
            };
        }
        // It has the field if it also belongs to a class that was tested for.
        let mut value = self.ask(is_case, name, &[case], Type::Unknown);
        for (class, is_instance) in self.applications.classes.get(&case).cloned().unwrap_or_default() {
            if let Class::Declared(id) = class
                && let Some(declared) = self.program.field_type(id, 0, name)
            {
                let epoch = if self.is_stable(Tag::Declared(id, 0), name) { 0 } else { self.state.epoch };
                let typed = self.remembered((format!("{id:?} {name}"), vec![case], epoch), declared);
                value = self.values.choice(is_instance, typed, value);
            }
        }
        value
    }

    pub fn read_field(&mut self, expr: ExprId, object: ExprId, name: &str) -> Value {
        if self.is_unfinished(object) {
            return self
                .state
                .slots
                .get(&Slot::Field(name.to_owned()))
                .copied()
                .unwrap_or_else(|| self.pass_time());
        }
        if let Some(tag) =
            self.path(expr).and_then(|path| self.tag_of(&path)).filter(|&tag| !self.is_class(tag))
        {
            return self.object(tag, Vec::new());
        }
        let whole = self.evaluate(object);
        self.field(whole, name)
    }

    pub fn length(&mut self, value: Value) -> Value {
        self.map_cases(value, |this, is_case, case| match this.values.shape(case) {
            Shape::Object(object) if object.tag == Tag::Sequence => this.field_of_case(is_case, case, ""),
            Shape::Object(object) if object.tag == Tag::Tuple => this.integer(object.fields.len() as i128),
            _ => this.ask(is_case, "length", &[case], Self::LENGTH),
        })
    }

    pub fn sequence(&mut self, elements: &[ExprId]) -> Value {
        self.evaluate_all(elements);
        // Two lists of one length are not one list.
        let fields = vec![
            (String::new(), self.integer(elements.len() as i128)),
            (IDENTITY.to_owned(), self.values.unknown()),
        ];
        self.object(Tag::Sequence, fields)
    }

    pub fn element(&mut self, whole: Value, index: Value) -> Value {
        let position = match self.values.shape(index) {
            Shape::Integer(sum, _) if sum.weights.is_empty() => sum.constant.to_string(),
            _ => return self.ask(TRUE, "element", &[whole, index], Type::Unknown),
        };
        self.map_cases(whole, |this, is_case, case| match this.values.shape(case) {
            Shape::Object(object) if object.tag == Tag::Tuple => this.field_of_case(is_case, case, &position),
            _ => this.ask(is_case, "element", &[case, index], Type::Unknown),
        })
    }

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
        let Some(tag) = self.tag_of(path) else { return self.values.unknown() };
        let fields = self.field_names(tag).into_iter().map(|name| {
            let value = given.iter().find(|(known, _)| *known == name).map(|&(_, value)| value);
            let value = value
                .or_else(|| Some(self.payload(base?, tag, &name)))
                .unwrap_or_else(|| self.values.unknown());
            (name, value)
        });
        let fields = fields.collect();
        let value = self.object(tag, fields);
        self.finish(expr, tag, value)
    }

    /// A call of a class or of a variant. The arguments are in the order of the initialiser's parameters, or else of the fields.
    pub fn construct(
        &mut self,
        expr: ExprId,
        tag: Tag<'a>,
        positional: Vec<Value>,
        keywords: &[(&str, Value)],
    ) -> Value {
        let (program, classes) = (self.program, self.semantics.classes.as_ref());
        let special = |name: Option<&'static str>| {
            if let Tag::Declared(id, _) = tag { program.method(id, name?) } else { None }
        };
        let value = match tag {
            Tag::Declared(id, _) if self.is_class(tag) && !program.is_made_from_fields(id) => {
                match special(classes.map(|classes| classes.initialiser))
                    .filter(|_| program.declaration(id).construction == Construction::ByInitialiser)
                {
                    Some(initialiser) => {
                        let receiver = self.values.unknown();
                        let arguments =
                            self.arrange(initialiser, [vec![receiver], positional].concat(), keywords);
                        self.check_requirements(expr, initialiser, &arguments);
                        self.initialise(tag, initialiser, &arguments)
                    }
                    None if program.lineage(id).iter().all(|&class| {
                        program.declaration(class).bases.len() < 2
                            && program.declaration(class).construction == Construction::Plain
                    }) && self.is_always_true(tag) =>
                    {
                        self.new_instance(tag, Vec::new())
                    }
                    None => self.pass_time(),
                }
            }
            _ => {
                let fields = self.field_names(tag).into_iter().enumerate().map(|(position, name)| {
                    let given = positional
                        .get(position)
                        .or(keywords.iter().find(|(known, _)| *known == name).map(|(_, value)| value));
                    (name, given.copied().unwrap_or_else(|| self.values.unknown()))
                });
                let fields = fields.collect();
                let (value, epoch) = (self.new_instance(tag, fields), self.state.epoch);
                special(classes.map(|classes| classes.checker)).map(|checker| self.open(checker, &[value]));
                // A checker with effects may have set the fields.
                if self.state.epoch == epoch { value } else { self.values.unknown() }
            }
        };
        self.finish(expr, tag, value)
    }

    /// Two values that can change must stay two, even if they start alike.
    fn new_instance(&mut self, tag: Tag<'a>, mut fields: Vec<(String, Value)>) -> Value {
        if self.is_class(tag) {
            fields.push((IDENTITY.to_owned(), self.values.unknown()));
        }
        self.object(tag, fields)
    }

    fn initialise(&mut self, tag: Tag<'a>, initialiser: FunctionId, arguments: &[Value]) -> Value {
        if self.stack[1..].contains(&initialiser) {
            return self.pass_time();
        }
        let (_, slots) = self.open_with_slots(initialiser, arguments);
        let mut fields = Vec::from_iter(slots.into_iter().filter_map(|(slot, value)| {
            if let Slot::Field(name) = slot { Some((name, value)) } else { None }
        }));
        fields.sort();
        // Code that it called may have changed a field, if any code does.
        // A probe must not start another, since the initialiser may come back to it.
        let has_effects = self.mode == Mode::Probe || self.setting.behaviour(initialiser).has_effects;
        fields.retain(|(name, _)| !has_effects || self.is_stable(tag, name));
        self.new_instance(tag, fields)
    }

    /// A value has been made, and must meet its type's invariants.
    fn finish(&mut self, expr: ExprId, tag: Tag<'a>, value: Value) -> Value {
        if let Tag::Declared(id, _) = tag {
            let earlier = self.built.get(&id).copied().unwrap_or((FALSE, value));
            self.built.insert(
                id,
                (
                    self.formulas.any([earlier.0, self.state.guard]),
                    self.values.choice(earlier.0, earlier.1, value),
                ),
            );
            for contract in self.setting.contracts.invariants(id) {
                if matches!(self.setting.contracts.all[contract].condition, Condition::Written(..)) {
                    self.oblige(contract, expr, vec![(self.semantics.names.receiver, value)]);
                }
            }
        }
        value
    }

    /// Any value with this tag. `part` is what each of its fields is, but for its type.
    pub fn any_object(&mut self, tag: Tag<'a>, fields: &[(String, Type)], part: &Symbol) -> Value {
        let mut fields = Vec::from_iter(fields.iter().map(|(name, declared)| {
            (name.clone(), self.values.add_symbol(Symbol { declared: declared.clone(), ..part.clone() }))
        }));
        let Tag::Declared(id, _) = tag else {
            return self.values.add(Shape::Object(Object {
                tag,
                fields,
                epoch: part.epoch,
                may_be_derived: false,
            }));
        };
        // A witness meets even an invariant that no proof may rely on.
        let contracts = self.setting.contracts.invariants(id).into_iter().filter(|&contract| {
            self.mode != Mode::Probe && (self.setting.usable[contract] || self.mode.is_exact())
        });
        let (mut later, may_be_derived) =
            (Vec::new(), self.is_class(tag) && !self.mode.is_exact() && !self.program.declaration(id).closed);
        for contract in Vec::from_iter(contracts) {
            match self.setting.contracts.all[contract].condition {
                // The function under test may be the very one that checks its values.
                Condition::Constructed(maker) if self.stack.contains(&maker) => self.facts.extend(
                    (self.mode.is_exact() && self.stack[0] != maker).then(|| self.formulas.not(part.exists)),
                ),
                Condition::Constructed(maker)
                    if self
                        .semantics
                        .classes
                        .as_ref()
                        .is_none_or(|classes| classes.checker != self.program.name(maker)) =>
                {
                    self.take_from_maker(contract, maker, tag, &mut fields, part);
                }
                _ => later.push(contract),
            }
        }
        if self.is_class(tag) {
            fields.push((IDENTITY.to_owned(), self.values.unknown()));
        }
        let value = self.values.add(Shape::Object(Object { tag, fields, epoch: part.epoch, may_be_derived }));
        self.pending.extend(later.into_iter().map(|contract| Pending::Invariant {
            contract,
            value,
            exists: part.exists,
            epoch: part.epoch,
        }));
        value
    }

    /// Gives the `fields` that never change the values that a run of their type's only constructor gives them.
    fn take_from_maker(
        &mut self,
        contract: ContractId,
        maker: FunctionId,
        tag: Tag<'a>,
        fields: &mut Vec<(String, Value)>,
        part: &Symbol,
    ) {
        let Tag::Declared(id, _) = tag else { return };
        let earlier = self.built.remove(&id);
        let (is_made, made) = self.aside(part.exists, |this| {
            this.state.epoch = if this.mode.is_exact() { part.epoch } else { this.values.next() };
            let arguments = this.any_arguments(maker);
            if this.is_class(tag) {
                let made = this.initialise(tag, maker, &arguments);
                return (this.state.guard, made);
            }
            this.open(maker, &arguments);
            this.built.remove(&id).unwrap_or((FALSE, this.values.unknown()))
        });
        self.built.extend(earlier.map(|earlier| (id, earlier)));
        // A struct that is written out twice, or in a loop, may be any of those.
        let Shape::Object(made) = self.values.shape(made).clone() else { return };
        for (name, value) in made
            .fields
            .into_iter()
            .filter(|(name, _)| self.setting.contracts.change_of(id, name).is_none() && name != IDENTITY)
        {
            fields.retain(|(known, _)| *known != name);
            fields.push((name, value));
        }
        self.rely_on(contract, part.exists, is_made);
    }

    pub fn rely_on(&mut self, contract: ContractId, exists: Formula, holds: Formula) {
        self.facts.push(self.formulas.implies(exists, holds));
        self.restrictions.push(holds);
        self.used.insert(contract);
    }

    pub fn check_requirements(&mut self, expr: ExprId, callee: FunctionId, arguments: &[Value]) {
        for contract in self.setting.contracts.of(Subject::Function(callee), ContractKind::Requires) {
            self.oblige(contract, expr, self.named(callee, arguments));
        }
    }
}

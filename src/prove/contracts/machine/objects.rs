//! Values with fields: what they are called, and how their fields are read.

use super::Machine;
use super::frame::Slot;
use super::values::{Object, Question, Shape, Tag, Value};
use crate::ir::{Builtin, ExprId, Form, Kind, Null};
use crate::prove::chains::may_have_effects;
use crate::prove::solver::{FALSE, Formula, TRUE};
use crate::prove::types::{Class, Type};

/// A field that no code can name. It keeps apart two objects whose other fields are alike.
pub const IDENTITY: &str = "(identity)";
/// Another such field, of a sequence.
pub const LENGTH: &str = "(length)";
pub const LENGTH_TYPE: Type = Type::Builtin("", Builtin::Integer(Some(0), None), Vec::new());

impl<'a> Machine<'a> {
    pub fn is_class(&self, tag: Tag) -> bool {
        matches!(tag, Tag::Declared(id, _) if self.program.declaration(id).form == Form::Class)
    }

    pub fn is_sequence(&self, case: Value) -> bool {
        self.values.tag(case) == Some(Tag::Sequence)
    }

    /// Whether a class, and all that derive from it, leave truth as it is for any object.
    pub fn is_always_true(&self, tag: Tag) -> bool {
        let (Tag::Declared(id, _), Some(classes)) = (tag, &self.semantics.classes) else { return false };
        let ancestors = self.program.resolver(id.0).ancestors(&Class::Declared(id));
        ancestors.iter().all(|class| matches!(class, Class::Declared(_)))
            && classes.deciding_truth.iter().all(|name| !self.program.may_have_member(id, Some(name)))
    }

    /// Whether a value may be of a declared type that has this method.
    pub fn has_own(&mut self, value: Value, method: Option<&str>) -> bool {
        self.cases(value).iter().any(|&(_, case)| {
            matches!(self.values.tag(case), Some(Tag::Declared(id, _)) if self.program.may_have_member(id, method))
        })
    }

    pub fn field_names(&self, tag: Tag) -> Vec<String> {
        match tag {
            Tag::Declared(id, variant) => {
                self.program.fields(id, variant).iter().map(|&(name, _)| name.to_owned()).collect()
            }
            Tag::Standard(name) if !matches!(self.semantics.null, Null::Variant(null) if null == name) => {
                vec!["0".to_owned()]
            }
            _ => Vec::new(),
        }
    }

    /// Whether a field keeps its value when unknown code runs.
    pub fn is_stable(&self, tag: Tag, name: &str) -> bool {
        let contracts = self.shared.contracts;
        match tag {
            _ if self.semantics.mutation_is_exclusive => true,
            Tag::Declared(id, _) => {
                let is_frozen =
                    self.program.lineage(id).iter().any(|&class| self.program.declaration(class).is_frozen);
                is_frozen || (!contracts.invariants(id).is_empty() && contracts.change_of(id, name).is_none())
            }
            Tag::Sequence => false,
            Tag::Standard(_) | Tag::Tuple => true,
        }
    }

    /// A field of a value that is known to have the tag.
    pub fn payload(&mut self, value: Value, tag: Tag<'a>, name: &str) -> Value {
        self.map_cases(value, |this, is_case, case| {
            if !matches!(this.values.shape(case), Shape::Unknown(_)) {
                return this.field_of_case(is_case, case, name);
            }
            let declared = this.field_type(tag, name).unwrap_or_default();
            this.ask(FALSE, Question::FieldOf(tag, name.to_owned()), &[case], declared)
        })
    }

    fn field_type(&self, tag: Tag, name: &str) -> Option<Type> {
        match tag {
            Tag::Declared(id, variant) => self.program.field_type(id, variant, name),
            Tag::Sequence => Some(LENGTH_TYPE),
            Tag::Standard(_) | Tag::Tuple => None,
        }
    }

    pub fn field(&mut self, value: Value, name: &str) -> Value {
        self.map_cases(value, |this, is_case, case| this.field_of_case(is_case, case, name))
    }

    fn field_of_case(&mut self, is_case: Formula, case: Value, name: &str) -> Value {
        if let Shape::Object(Object { tag, fields, epoch, .. }) = self.values.shape(case).clone()
            && let Some(&(_, value)) = fields.iter().find(|(known, _)| known == name)
            && !matches!(tag, Tag::Declared(id, _) if self.program.is_ambiguous(id, name))
        {
            let is_stable = self.is_stable(tag, name);
            self.behaviour.reads_what_can_change |= !is_stable;
            if is_stable || epoch == self.state.epoch {
                return value;
            }
            let declared = self.field_type(tag, name).unwrap_or_default();
            let cause = self.values.cause_of(self.state.epoch);
            return self.because_of(cause, |this| {
                this.ask(is_case, Question::Field(name.to_owned()), &[case], declared)
            });
        }
        if let Some(Tag::Declared(id, _)) = self.values.tag(case) {
            let program = self.program;
            let mut properties = program.family(id).flat_map(|class| program.own_methods(class, name));
            if properties.any(|&id| may_have_effects(program.file(id.0), program.function(id))) {
                return self.run_unknown_code();
            }
        }
        // It has the field if it also belongs to a class that was tested for.
        let mut value = self.ask(is_case, Question::Field(name.to_owned()), &[case], Type::Unknown);
        for (class, is_instance) in self.values.tested_classes(case).to_vec() {
            if let Class::Declared(id) = class
                && let Some(declared) = self.program.field_type(id, 0, name)
            {
                let tag = Tag::Declared(id, 0);
                let epoch = if self.is_stable(tag, name) { 0 } else { self.state.epoch };
                let asked = (Question::FieldOf(tag, name.to_owned()), vec![case], epoch);
                let typed = self.remembered(asked, declared);
                value = self.values.choice(is_instance, typed, value);
            }
        }
        value
    }

    pub fn is_unfinished(&self, object: ExprId) -> bool {
        self.frame.unfinished.is_some_and(|receiver| self.frame.file.kind(object) == Kind::Var(receiver))
    }

    /// Sets a field of the value that an initialiser is making. A member of that name may step in, as a property does.
    pub fn set_field(&mut self, name: &str, value: Value) {
        if matches!(self.frame.scope.owner, Type::Declared(id) if self.program.may_have_member(id, Some(name)))
        {
            self.frame.has_shared_receiver = true;
            self.run_unknown_code();
        } else {
            self.state.slots.insert(Slot::Field(name.to_owned()), value);
        }
    }

    /// Whether such a field still has the value that the running initialiser gave it.
    pub fn is_kept(&self, name: &str) -> bool {
        let is_only_setter = |id| self.shared.contracts.changes.is_only_set_by(self.program, id, name);
        !self.frame.has_shared_receiver || self.frame.function.is_some_and(is_only_setter)
    }

    pub fn read_field(&mut self, expr: ExprId, object: ExprId, name: &str) -> Value {
        if self.is_unfinished(object) {
            let known = self.state.slots.get(&Slot::Field(name.to_owned())).copied();
            self.frame.has_shared_receiver |= known.is_none();
            return known.filter(|_| self.is_kept(name)).unwrap_or_else(|| self.run_unknown_code());
        }
        if let Some(path) = self.path(expr) {
            let tag = self.program.tag_of(&self.frame.scope, &path);
            if let Some(tag) = tag.filter(|&tag| !self.is_class(tag)) {
                return self.object(tag, Vec::new());
            }
            if let Some(value) = self.constant(&path) {
                return value;
            }
        }
        let whole = self.evaluate(object);
        self.field(whole, name)
    }

    pub fn length(&mut self, value: Value) -> Value {
        self.map_cases(value, |this, is_case, case| match this.values.shape(case) {
            Shape::Object(object) if object.tag == Tag::Sequence => this.field_of_case(is_case, case, LENGTH),
            Shape::Object(object) if object.tag == Tag::Tuple => this.integer(object.fields.len() as i128),
            Shape::Text(_) => {
                let length = this.ask(is_case, Question::Length, &[case], LENGTH_TYPE);
                let (has_length, is_true) = (this.truth(length), this.truth(case));
                this.premises.add(this.formulas.same(has_length, is_true));
                length
            }
            _ => this.ask(is_case, Question::Length, &[case], LENGTH_TYPE),
        })
    }

    pub fn sequence(&mut self, elements: &[ExprId]) -> Value {
        self.evaluate_all(elements);
        // Two lists of one length are not one list.
        let fields = vec![
            (LENGTH.to_owned(), self.integer(elements.len() as i128)),
            (IDENTITY.to_owned(), self.values.unknown()),
        ];
        self.object(Tag::Sequence, fields)
    }

    pub fn element(&mut self, whole: Value, index: Value) -> Value {
        let position = match self.values.shape(index) {
            Shape::Integer(sum, _) if sum.weights.is_empty() => sum.constant.to_string(),
            _ => return self.ask(TRUE, Question::Element, &[whole, index], Type::Unknown),
        };
        self.map_cases(whole, |this, is_case, case| match this.values.shape(case) {
            Shape::Object(object) if object.tag == Tag::Tuple => this.field_of_case(is_case, case, &position),
            _ => this.ask(is_case, Question::Element, &[case, index], Type::Unknown),
        })
    }
}

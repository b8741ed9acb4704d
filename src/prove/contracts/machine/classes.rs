//! Tests of a value's class.

use super::Machine;
use super::values::{BOOLEAN, Question, Shape, Tag, Value};
use crate::ir::{Builtin, Form, Op};
use crate::prove::solver::{FALSE, Formula, TRUE};
use crate::prove::translation::Engine;
use crate::prove::types::{Class, Type};

impl Machine<'_> {
    pub fn has_type(&mut self, value: Value, declared: &Type) -> Formula {
        self.any_of(declared.alternatives(), |this, alternative| match *alternative {
            Type::Declared(id) => this.has_class(value, &Class::Declared(id)),
            Type::Builtin(name, ..) => this.has_class(value, &Class::Builtin(name)),
            Type::Literal(ref literal) => {
                let other = this.literal(literal);
                this.compare(Op::Is, value, other)
            }
            _ => {
                this.exclude_from_witness(TRUE);
                this.atom()
            }
        })
    }

    pub fn has_class(&mut self, value: Value, class: &Class) -> Formula {
        self.when(value, |this, is_case, case| this.case_is_instance(is_case, case, class))
    }

    pub fn case_is_instance(&mut self, is_case: Formula, case: Value, class: &Class) -> Formula {
        let resolver = self.program.resolver(self.frame.scope.position);
        let may_be_derived = !self.mode.is_refuting();
        let (own, may_be_derived) = match self.values.shape(case) {
            _ if resolver.is_root(class) => return TRUE,
            Shape::Null if !matches!(class, Class::Foreign(_)) => return FALSE,
            Shape::Integer(..) => (resolver.class_of(Builtin::Integer(None, None)), may_be_derived),
            Shape::Boolean(_) => (resolver.class_of(Builtin::Boolean), false),
            Shape::Text(_) => (resolver.class_of(Builtin::Text), may_be_derived),
            Shape::Object(object) if let Tag::Declared(id, _) = object.tag => (
                Some(Class::Declared(id)),
                object.may_be_derived && self.program.declaration(id).form != Form::Enum,
            ),
            Shape::Object(object) => (
                resolver.class_of(if object.tag == Tag::Tuple { Builtin::Tuple } else { Builtin::Sequence }),
                may_be_derived,
            ),
            _ => (None, true),
        };
        let (own, wanted) = (own.map(|own| resolver.ancestors(&own)), resolver.ancestors(class));
        match &own {
            Some(own) if own.contains(class) => return TRUE,
            Some(own) if resolver.are_disjoint(own, &wanted) => return FALSE,
            Some(own) if !may_be_derived && resolver.is_plain(own) && resolver.is_plain(&wanted) => {
                return FALSE;
            }
            _ => self.exclude_from_witness(is_case),
        }
        // A value keeps its class. A name that is not understood may come to mean another.
        let is_foreign = matches!(class, Class::Foreign(_));
        let epoch = if is_foreign { self.state.epoch } else { 0 };
        let question =
            Question::Instance(class.clone(), if is_foreign { self.frame.scope.position } else { 0 });
        let answer = self.remembered((question, vec![case], epoch), BOOLEAN);
        let holds = self.truth(answer);
        let tested = self.values.tested_classes(case);
        if tested.iter().all(|&(_, known)| known != holds) {
            for (other, is_other) in tested.iter() {
                let others = resolver.ancestors(other);
                if other != class && wanted.contains(other) {
                    self.premises.add(self.formulas.implies(holds, *is_other));
                }
                if other != class && others.contains(class) {
                    self.premises.add(self.formulas.implies(*is_other, holds));
                }
                if resolver.are_disjoint(&wanted, &others) {
                    self.premises.add(self.formulas.excludes(holds, *is_other));
                }
            }
            self.values.note_tested_class(case, class.clone(), holds);
        }
        holds
    }
}

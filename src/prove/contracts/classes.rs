//! Tests of a value's class.

use super::machine::Machine;
use super::values::{BOOLEAN, Question, Shape, Tag, Value};
use crate::ir::{Builtin, ExprId, Form, Kind, Op, deeper};
use crate::prove::formula::{FALSE, Formula, TRUE};
use crate::prove::types::{Class, Type};

impl Machine<'_> {
    /// `class` is a class, or a tuple or union of classes.
    pub fn is_instance(&mut self, value: Value, class: ExprId) -> Formula {
        let file = self.frame.file;
        match (file.view(class), self.path(class)) {
            ((Kind::Tuple | Kind::Binary(Op::BitOr), classes), _) => {
                let each =
                    Vec::from_iter(classes.iter().map(|&class| deeper(|| self.is_instance(value, class))));
                self.formulas.any(each)
            }
            (_, Some(path)) => {
                let (resolver, position) =
                    (self.program.resolver(self.frame.scope.position), self.frame.scope.position);
                match resolver.named(position, &path) {
                    alias @ Type::Union(_) => self.has_type(value, &alias),
                    _ => self.when(value, |this, is_case, case| {
                        this.case_is_instance(is_case, case, &resolver.class(position, &path))
                    }),
                }
            }
            _ => {
                let class = self.evaluate(class);
                self.ask_whether(TRUE, Question::InstanceOfValue, &[value, class])
            }
        }
    }

    pub fn has_type(&mut self, value: Value, declared: &Type) -> Formula {
        let each = declared.alternatives().iter().map(|alternative| match *alternative {
            Type::Declared(id) => self.when(value, |this, is_case, case| {
                this.case_is_instance(is_case, case, &Class::Declared(id))
            }),
            Type::Builtin(name, ..) => self.when(value, |this, is_case, case| {
                this.case_is_instance(is_case, case, &Class::Builtin(name))
            }),
            Type::Literal(ref literal) => {
                let other = self.literal(literal);
                self.compare(Op::Is, value, other)
            }
            _ => {
                self.exclude_from_witness(TRUE);
                self.atom()
            }
        });
        let each = Vec::from_iter(each);
        self.formulas.any(each)
    }

    pub fn case_is_instance(&mut self, is_case: Formula, case: Value, class: &Class) -> Formula {
        let resolver = self.program.resolver(self.frame.scope.position);
        let may_be_derived = !self.mode.is_refuting();
        let (own, may_be_derived) = match self.values.shape(case) {
            _ if self
                .semantics
                .classes
                .as_ref()
                .is_some_and(|classes| *class == Class::Builtin(classes.root)) =>
            {
                return TRUE;
            }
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
        let epoch = if matches!(class, Class::Foreign(_)) { self.state.epoch } else { 0 };
        let position = if matches!(class, Class::Foreign(_)) { self.frame.scope.position } else { 0 };
        let answer =
            self.remembered((Question::Instance(class.clone(), position), vec![case], epoch), BOOLEAN);
        let holds = self.truth(answer);
        let tested = self.tested_classes.entry(case).or_default();
        if tested.iter().all(|&(_, known)| known != holds) {
            for (other, is_other) in tested.iter() {
                let others = resolver.ancestors(other);
                if other != class && wanted.contains(other) {
                    self.facts.push(self.formulas.implies(holds, *is_other));
                }
                if other != class && others.contains(class) {
                    self.facts.push(self.formulas.implies(*is_other, holds));
                }
                if resolver.are_disjoint(&wanted, &others) {
                    self.facts.push(self.formulas.excludes(holds, *is_other));
                }
            }
            tested.push((class.clone(), holds));
        }
        holds
    }
}

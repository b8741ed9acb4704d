//! Reads the values of a function's arguments off the prover's answer.

use super::Machine;
use super::objects::IDENTITY;
use super::values::{Object, Shape, Tag, Value};
use crate::ir::{Form, deeper};
use crate::prove::catalog::Literal;
use crate::prove::solver::Model;
use crate::prove::types::Type;
use crate::prove::verdicts::{BLANK, Witness, list, witness};

impl Machine<'_> {
    /// The arguments of the function under test. With a `subject`, that comes first in the text, and stands for the argument that it is.
    pub fn witness(&self, model: &Model, subject: Option<Value>) -> Witness {
        let named = |&(name, value): &(&str, Value)| (name.to_owned(), self.write(model, value));
        let others = self.frame.names.iter().filter(|&&(_, value)| Some(value) != subject).map(named);
        let shown = Vec::from_iter(others.filter(|(_, text)| text != BLANK));
        let subject = subject.map(|subject| self.write(model, subject));
        Witness::new(subject, &shown, self.frame.names.iter().map(named).collect())
    }

    fn write(&self, model: &Model, value: Value) -> String {
        self.write_as(model, value, &Type::Unknown).unwrap_or_else(|| BLANK.to_owned())
    }

    /// `None` for a value at which nothing looked.
    fn write_as(&self, model: &Model, value: Value, declared: &Type) -> Option<String> {
        let holds = |formula| self.formulas.holds_in(model, formula);
        let literal = |literal| Some(witness::literal(self.semantics, &literal));
        deeper(|| match *self.values.shape(value) {
            Shape::Integer(ref sum, _) => Some(witness::number(sum.value(model)?, declared)),
            Shape::Boolean(formula) => literal(Literal::Bool(holds(formula))),
            Shape::Text(ref sum) => {
                let number = sum.value(model)?;
                let text = self.values.text_of(number).cloned();
                literal(Literal::Text(text.unwrap_or_else(|| format!("text {number}"))))
            }
            Shape::Null => literal(Literal::None),
            Shape::Object(ref object) => Some(self.write_object(model, object)),
            Shape::Choice(test, one, other) => {
                self.write_as(model, if holds(test) { one } else { other }, declared)
            }
            Shape::Symbol(_) => {
                let &(_, case) = self.values.cases(value)?.iter().find(|&&(is_case, _)| holds(is_case))?;
                self.write_as(model, case, &self.values.symbol(value)?.declared)
            }
            Shape::Unknown(_) => None,
        })
    }

    fn write_object(&self, model: &Model, Object { tag, fields, .. }: &Object) -> String {
        let shown = fields.iter().filter(|(name, _)| name != IDENTITY);
        let (names, values): (Vec<_>, Vec<_>) =
            shown.map(|(name, value)| (name, self.write(model, *value))).unzip();
        let named =
            list(names.iter().zip(&values).map(|(name, value)| witness::field(self.semantics, name, value)));
        let name = self.tag_name(*tag);
        match (tag, names.first()) {
            (Tag::Sequence, _) => match values.concat().parse() {
                Ok(length) => witness::sequence(self.semantics, length, |_| BLANK.to_owned()),
                Err(_) => BLANK.to_owned(),
            },
            (Tag::Tuple, _) => witness::tuple(values),
            _ if self.is_class(*tag) => format!("{name}({named})"),
            (_, None) => name,
            (_, Some(first)) if first.parse::<u32>().is_err() => format!("{name} {{ {named} }}"),
            _ => format!("{name}({})", list(values)),
        }
    }

    fn tag_name(&self, tag: Tag) -> String {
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
}

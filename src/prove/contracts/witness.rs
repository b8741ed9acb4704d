//! Writes the values of a model as source.

use super::machine::Machine;
use super::objects::IDENTITY;
use super::values::{Object, Shape, Tag, Value};
use crate::ir::{Builtin, Null, deeper};
use crate::prove::formula::{Formula, Model};
use crate::prove::witness::Witness;

/// The text of a witness that needs no particular arguments.
pub const ANY_VALUE: &str = "any value";
/// A longer sequence is described, not written out.
const MAX_ELEMENTS: i128 = 8;

impl Machine<'_> {
    /// The arguments of the function under test. With a `subject`, that comes first in the text, and stands for the argument that it is.
    pub fn witness(&self, model: &Model, subject: Option<Value>) -> Witness {
        let named = Vec::from_iter(
            self.frame.names.iter().map(|&(name, value)| (name, value, self.write(model, value))),
        );
        let shown = named.iter().filter(|(_, value, text)| Some(*value) != subject && text != "_");
        let others = Vec::from_iter(shown.map(|(name, _, text)| format!("{name} = {text}"))).join(", ");
        let text = match subject.map(|subject| self.write(model, subject)) {
            Some(value) if others.is_empty() => value,
            Some(value) => format!("{value} with {others}"),
            None if others.is_empty() => ANY_VALUE.to_owned(),
            None => others,
        };
        Witness {
            text,
            values: named.into_iter().map(|(name, _, text)| (name.to_owned(), text)).collect(),
            arms: Vec::new(),
        }
    }

    pub fn holds_in(&self, model: &Model, formula: Formula) -> bool {
        self.formulas.evaluate(&[formula], model)[0]
    }

    /// `_` is a value at which nothing looked.
    fn write(&self, model: &Model, value: Value) -> String {
        let (notation, any) = (&self.semantics.notation, || "_".to_owned());
        deeper(|| match self.values.shape(value) {
            Shape::Integer(sum, _) => sum.value(model).map_or_else(any, |number| number.to_string()),
            &Shape::Boolean(holds) => notation.booleans[usize::from(self.holds_in(model, holds))].to_owned(),
            Shape::Text(sum) => sum.value(model).map_or_else(any, |number| {
                let known =
                    usize::try_from(number - 1).ok().and_then(|position| self.values.texts.get(position));
                known.map_or_else(|| format!("\"text {number}\""), |text| format!("{text:?}"))
            }),
            Shape::Null if let Null::Value(name) = self.semantics.null => name.to_owned(),
            Shape::Object(object) => self.write_object(model, object),
            &Shape::Choice(test, one, other) => {
                self.write(model, if self.holds_in(model, test) { one } else { other })
            }
            &Shape::Symbol(position) => {
                let symbol = &self.values.symbols[position];
                let case = symbol
                    .cases
                    .iter()
                    .flat_map(|cases| cases.iter())
                    .find(|&&(is_case, _)| self.holds_in(model, is_case));
                let text = case.map_or_else(any, |&(_, case)| self.write(model, case));
                let letter = text
                    .parse()
                    .ok()
                    .and_then(char::from_u32)
                    .filter(|_| symbol.declared.builtin() == Some(Builtin::Character));
                letter.map_or(text, |letter| format!("{letter:?}"))
            }
            Shape::Null | Shape::Unknown(_) => any(),
        })
    }

    fn write_object(&self, model: &Model, Object { tag, fields, .. }: &Object) -> String {
        let (notation, name) = (&self.semantics.notation, self.tag_name(*tag));
        let fields = Vec::from_iter(
            fields
                .iter()
                .filter(|(name, _)| name != IDENTITY)
                .map(|(name, value)| (name, self.write(model, *value))),
        );
        let values = Vec::from_iter(fields.iter().map(|(_, value)| value.as_str())).join(", ");
        let named = Vec::from_iter(
            fields.iter().map(|(name, value)| format!("{name}{}{value}", notation.field_separator)),
        )
        .join(", ");
        match (tag, &fields[..]) {
            (Tag::Sequence, _) => match values.parse::<i128>() {
                Ok(length @ 0..=MAX_ELEMENTS) => format!("[{}]", vec!["_"; length as usize].join(", ")),
                length => length.map_or(values, notation.any_sequence),
            },
            (Tag::Tuple, [_]) => format!("({values},)"),
            _ if self.is_class(*tag) => format!("{name}({named})"),
            (Tag::Declared(..) | Tag::Standard(_), []) => name,
            (_, [(first, _), ..]) if first.parse::<u32>().is_err() => format!("{name} {{ {named} }}"),
            _ => format!("{name}({values})"),
        }
    }
}

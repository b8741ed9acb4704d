//! Witnesses, and how the values in one are written as source.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::ir::{Builtin, NOT_A_STRING, Null, Semantics};
use crate::prove::catalog::Literal;
use crate::prove::types::Type;

/// The text of a witness that needs no particular values.
pub const ANY_VALUE: &str = "any value";
/// Within a witness, a value that no test names.
pub const BLANK: &str = "_";
/// A longer sequence is described, not written out.
const MAX_ELEMENTS: i128 = 8;

#[derive(Clone, Debug, Serialize, serde::Deserialize)]
pub struct Witness {
    /// The subject's value and then the other variables': `Some(11)`, `3 with limit = 4`.
    pub text: String,
    /// Each variable, and each subject that is none, with its value. `_` is any other value.
    pub values: BTreeMap<String, String>,
    /// For an overlap, the first two arms that both hold, counted from 1.
    pub arms: Vec<usize>,
}

impl Witness {
    /// Its text has the subject's value, and then the variables that are `shown`.
    pub(crate) fn new(
        subject: Option<String>,
        shown: &[(String, String)],
        values: BTreeMap<String, String>,
    ) -> Self {
        let others = list(shown.iter().map(|(name, value)| format!("{name} = {value}")));
        let text = match subject {
            Some(value) if others.is_empty() => value,
            Some(value) => format!("{value} with {others}"),
            None if others.is_empty() => ANY_VALUE.to_owned(),
            None => others,
        };
        Self { text, values, arms: Vec::new() }
    }

    /// `holding` says of each arm whether its test holds for these values.
    pub(crate) fn of_overlap(self, holding: Vec<bool>) -> Self {
        Self { arms: (1..=holding.len()).filter(|number| holding[number - 1]).take(2).collect(), ..self }
    }
}

pub fn list(parts: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(parts).join(", ")
}

pub fn tuple(parts: Vec<String>) -> String {
    if let [only] = &parts[..] { format!("({only},)") } else { format!("({})", list(parts)) }
}

pub fn literal(semantics: &Semantics, literal: &Literal) -> String {
    let Semantics { notation, null: Null::Value(null) | Null::Variant(null), .. } = semantics;
    match literal {
        Literal::Integer(value) => value.to_string(),
        Literal::Character(letter) => format!("{letter:?}"),
        Literal::Text(text) => text
            .strip_prefix(NOT_A_STRING)
            .map_or_else(|| format!("{text:?}"), |bytes| format!("{}{bytes:?}", notation.bytes_prefix)),
        Literal::Bool(value) => notation.booleans[usize::from(*value)].to_owned(),
        Literal::None => (*null).to_owned(),
    }
}

/// It is a character if its type says so.
pub fn number(value: i128, declared: &Type) -> String {
    match u32::try_from(value).ok().and_then(char::from_u32) {
        Some(letter) if declared.builtin() == Some(Builtin::Character) => format!("{letter:?}"),
        _ => value.to_string(),
    }
}

pub fn sequence(semantics: &Semantics, length: i128, element: impl Fn(i128) -> String) -> String {
    match length {
        0..=MAX_ELEMENTS => format!("[{}]", list((0..length).map(element))),
        _ => (semantics.notation.any_sequence)(length),
    }
}

pub fn field(semantics: &Semantics, name: &str, value: &str) -> String {
    format!("{name}{}{value}", semantics.notation.field_separator)
}

//! Writes the prover's answer as a value in source: "`v` is `Some`, and `v.0` is 11" becomes `Some(11)`.

use std::collections::BTreeMap;

use serde::Serialize;

use super::axioms::Axioms;
use super::catalog::Literal;
use super::formula::{Model, Node};
use super::terms::{Case, Step, Term, TermId, World};
use super::types::{Class, Type};
use crate::ir::{Builtin, Form, deeper};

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

struct Writer<'a> {
    world: &'a World<'a>,
    axioms: &'a Axioms,
    model: &'a Model,
    /// For each term, its parts that the question speaks of.
    parts: BTreeMap<TermId, Vec<(&'a Step, TermId)>>,
}

impl Witness {
    pub(super) fn new(world: &World, axioms: &Axioms, model: &Model, subject: Option<TermId>) -> Self {
        let mut writer = Writer { world, axioms, model, parts: BTreeMap::new() };
        let is_certain =
            |asked: &Vec<(Case, _)>| asked.iter().any(|(_, formula)| !axioms.doubtful.contains(formula));
        let asked = axioms.asked.iter().filter(|(_, asked)| is_certain(asked)).map(|(term, _)| term);
        let covered: Vec<TermId> = subject
            .iter()
            .flat_map(|&subject| {
                if let Term::Tuple(parts) = &world.info(subject).term { parts.clone() } else { vec![subject] }
            })
            .collect();
        let mut roots = Vec::new();
        for mut term in asked.chain(axioms.integers.keys()).copied().filter(|&term| world.info(term).is_free)
        {
            // A field of a variable is named on its own, as `self.count` is.
            while let Term::Part(whole, step, _) = &world.info(term).term
                && !covered.contains(&term)
                && (!matches!(step, Step::Field(_))
                    || covered.contains(whole)
                    || axioms.asked.get(whole).is_some_and(is_certain)
                    || !matches!(world.info(*whole).term, Term::Variable(..)))
            {
                let parts = writer.parts.entry(*whole).or_default();
                parts.extend((!parts.contains(&(step, term))).then_some((step, term)));
                term = *whole;
            }
            roots.extend((!roots.contains(&term)).then_some(term));
        }
        let named = |&term: &TermId| (world.info(term).label.clone(), writer.value(term));
        let others: Vec<String> = roots
            .iter()
            .filter(|root| !covered.contains(root))
            .map(named)
            .map(|(name, value)| format!("{name} = {value}"))
            .collect();
        let text = match subject.map(|subject| writer.value(subject)) {
            Some(value) if others.is_empty() => value,
            Some(value) => format!("{value} with {}", others.join(", ")),
            None if others.is_empty() => "any value".to_owned(),
            None => others.join(", "),
        };
        Self { text, values: roots.iter().chain(&covered).map(named).collect(), arms: Vec::new() }
    }
}

impl Writer<'_> {
    fn holding(&self, term: TermId) -> impl Iterator<Item = &Case> {
        let holds = |formula| {
            matches!(self.world.formulas.node(formula), Node::Atom(atom) if self.model.atoms.contains(atom))
                && !self.axioms.doubtful.contains(&formula)
        };
        self.axioms
            .asked
            .get(&term)
            .into_iter()
            .flatten()
            .filter(move |&&(_, formula)| holds(formula))
            .map(|(case, _)| case)
    }

    fn parts(&self, term: TermId) -> impl Iterator<Item = (&Step, TermId)> + Clone {
        self.parts.get(&term).into_iter().flatten().copied()
    }

    fn part(&self, term: TermId, wanted: &Step) -> String {
        self.parts(term)
            .find(|(step, _)| *step == wanted)
            .map_or_else(|| "_".to_owned(), |(_, part)| self.value(part))
    }

    fn value(&self, term: TermId) -> String {
        deeper(|| self.write(term))
    }

    fn write(&self, term: TermId) -> String {
        let (world, info) = (self.world, self.world.info(term));
        let semantics = world.resolver.semantics;
        let tuple =
            |parts: Vec<String>| format!("({}{})", parts.join(", "), if parts.len() == 1 { "," } else { "" });
        match &info.term {
            Term::Tuple(parts) => return tuple(parts.iter().map(|&part| self.value(part)).collect()),
            Term::Literal(literal) => return world.spell(literal),
            _ => {}
        }
        let literals = self
            .holding(term)
            .filter_map(|case| if let Case::Literal(literal) = case { Some(literal) } else { None });
        if let Some(literal) = literals.max_by_key(|literal| matches!(literal, Literal::Bool(_))) {
            return world.spell(literal);
        }
        if let Some(variant) = self.holding(term).find_map(|case| {
            if let Case::Variant(owner, name) = case {
                Some(self.variant(term, owner.as_deref(), name))
            } else {
                None
            }
        }) {
            return variant;
        }
        if self.axioms.integers.contains_key(&term) {
            let value = self.model.integer(term);
            let letter = u32::try_from(value)
                .ok()
                .and_then(char::from_u32)
                .filter(|_| info.declared.builtin() == Some(Builtin::Character));
            return letter.map_or_else(|| value.to_string(), |letter| format!("{letter:?}"));
        }
        let classes: Vec<&Class> = self
            .holding(term)
            .filter_map(|case| if let Case::Instance(class) = case { Some(class) } else { None })
            .collect();
        let length = self
            .parts(term)
            .find(|(step, _)| **step == Step::Length)
            .map(|(_, length)| self.model.integer(length));
        let is_sequence = classes.contains(&&Class::Sequence)
            || info.declared.builtin() == Some(Builtin::Sequence)
            || !self.axioms.asked.contains_key(&term);
        if let Some(length) = length.filter(|_| is_sequence) {
            let element = |index: i128| {
                [Step::Front(index as u32), Step::Back((length - index) as u32)]
                    .iter()
                    .map(|step| self.part(term, step))
                    .find(|value| value != "_")
                    .unwrap_or_else(|| "_".to_owned())
            };
            return if length > MAX_ELEMENTS {
                (semantics.notation.any_sequence)(length)
            } else {
                format!("[{}]", (0..length).map(element).collect::<Vec<_>>().join(", "))
            };
        }
        if classes.contains(&&Class::Mapping) {
            let entries = self.holding(term).filter_map(|case| {
                if let Case::HasKey(key, _) = case {
                    Some(format!("{}: {}", world.spell(key), self.part(term, &Step::Key(key.clone()))))
                } else {
                    None
                }
            });
            return format!("{{{}}}", entries.collect::<Vec<_>>().join(", "));
        }
        let fields = self.parts(term).filter_map(|(step, part)| {
            if let Step::Field(name) = step { Some((name, self.value(part))) } else { None }
        });
        let fields: Vec<String> = fields
            .filter(|(_, value)| value != "_")
            .map(|(name, value)| format!("{name}{}{value}", semantics.notation.field_separator))
            .collect();
        let is_most_derived = |class: &&&Class| {
            classes.iter().all(|other| other == *class || !world.resolver.ancestors(other).contains(class))
        };
        let names: Vec<String> =
            classes.iter().filter(is_most_derived).map(|class| world.resolver.class_name(class)).collect();
        let width =
            self.parts(term)
                .filter_map(|(step, _)| {
                    if let Step::Front(position) = step { Some(*position as usize + 1) } else { None }
                })
                .max();
        let is_asked = |wanted: fn(&Case) -> bool| {
            self.axioms.asked.get(&term).is_some_and(|asked| {
                asked.iter().any(|(case, formula)| wanted(case) && !self.axioms.doubtful.contains(formula))
            })
        };
        match (&names[..], width, info.declared.unless_none()) {
            (_, Some(_), Type::Tuple(parts)) | ([_, ..], _, Type::Tuple(parts)) => tuple(
                (0..parts.len()).map(|position| self.part(term, &Step::Front(position as u32))).collect(),
            ),
            ([], Some(width), _) if semantics.notation.tuple_parts_are_fields => {
                tuple((0..width).map(|position| self.part(term, &Step::Front(position as u32))).collect())
            }
            ([only], ..) if Some(only.as_str()) == semantics.library.name_of(Builtin::Text) => {
                self.unused_text(term)
            }
            ([only], ..) => format!("{only}({})", fields.join(", ")),
            ([_, ..], ..) => format!("an instance of {}", names.join(" and ")),
            (_, _, &Type::Declared(id)) if !fields.is_empty() => {
                (semantics.notation.partial_record)(&world.resolver.catalog.declared(id).name, &fields)
            }
            _ if !fields.is_empty() => format!("_({})", fields.join(", ")),
            _ if let Some(name) = self
                .holding(term)
                .find_map(|case| if let Case::Predicate { name, .. } = case { Some(name) } else { None }) =>
            {
                format!("a value that {name}")
            }
            _ if is_asked(|case| matches!(case, Case::Truthy(_) | Case::Literal(Literal::Bool(_))))
                && (!semantics.has_truthiness || is_asked(|case| matches!(case, Case::Truthy(_)))) =>
            {
                world.spell(&Literal::Bool(self.holding(term).any(|case| matches!(case, Case::Truthy(_)))))
            }
            (_, _, declared) if declared.builtin() == Some(Builtin::Text) => self.unused_text(term),
            _ => "_".to_owned(),
        }
    }

    /// A string that no test mentions.
    fn unused_text(&self, term: TermId) -> String {
        let is_mentioned = |text: &Literal| {
            self.axioms.asked.get(&term).is_some_and(|asked| {
                asked.iter().any(|(case, _)| matches!(case, Case::Literal(other) if other == text))
            })
        };
        (1..)
            .map(|length| Literal::Text("?".repeat(length)))
            .find(|text| !is_mentioned(text))
            .map(|text| self.world.spell(&text))
            .unwrap_or_default()
    }

    fn variant(&self, term: TermId, owner: Option<&str>, name: &str) -> String {
        let (world, declared) = (self.world, &self.world.info(term).declared);
        let payloads = self.parts(term).filter_map(|(step, _)| {
            if let Step::Payload(variant, field) = step {
                Some(field.as_str()).filter(|_| variant == name)
            } else {
                None
            }
        });
        let (owner, mut fields): (Option<&str>, Vec<&str>) = match declared {
            _ if owner.is_some() => (owner, Vec::new()),
            Type::Builtin(_, Builtin::Enum(variants), _) => (
                None,
                variants
                    .iter()
                    .filter(|(known, held)| *known == name && held.is_some())
                    .map(|_| "0")
                    .collect(),
            ),
            &Type::Declared(id)
                if let found = world.resolver.catalog.declared(id)
                    && found.form == Form::Enum =>
            {
                (
                    Some(&found.name),
                    found
                        .variants
                        .iter()
                        .filter(|variant| variant.name == name)
                        .flat_map(|variant| &variant.fields)
                        .map(|(field, _)| field.as_str())
                        .collect(),
                )
            }
            _ => (
                world.qualifiers.get(&term).map(String::as_str).filter(|qualifier| !qualifier.is_empty()),
                payloads.collect(),
            ),
        };
        fields.sort_by_key(|field| field.parse::<u32>().ok());
        let value = |field: &&str| self.part(term, &Step::Payload(name.to_owned(), (*field).to_owned()));
        let path = owner.map_or_else(
            || name.to_owned(),
            |owner| format!("{owner}{}{name}", world.resolver.semantics.names.separator),
        );
        match fields.last().map(|last| last.parse::<usize>()) {
            None => path,
            Some(Ok(last)) => format!(
                "{path}({})",
                (0..=last)
                    .map(|position| value(&position.to_string().as_str()))
                    .collect::<Vec<_>>()
                    .join(", ")
            ),
            Some(Err(_)) => {
                let notation = &world.resolver.semantics.notation;
                let named = fields
                    .iter()
                    .map(|field| (field, value(field)))
                    .filter(|(_, value)| value != "_")
                    .map(|(field, value)| format!("{field}{}{value}", notation.field_separator));
                (notation.partial_record)(&path, &named.collect::<Vec<_>>())
            }
        }
    }
}

//! Reads the values of terms off the prover's answer: "`v` is `Some`, and `v.0` is 11" becomes `Some(11)`.

use std::collections::BTreeMap;

use super::axioms::Axioms;
use super::terms::{Case, Step, Term, TermId, World};
use crate::ir::{Builtin, Form, deeper};
use crate::prove::catalog::Literal;
use crate::prove::solver::Model;
use crate::prove::types::{Class, Resolver, Type};
use crate::prove::verdicts::{BLANK, Witness, list, witness};

struct Writer<'a> {
    world: &'a World<'a>,
    resolver: Resolver<'a>,
    axioms: &'a Axioms,
    model: &'a Model,
    /// For each term, its parts that the question speaks of.
    parts: BTreeMap<TermId, Vec<(&'a Step, TermId)>>,
}

pub fn write_witness(world: &World, axioms: &Axioms, model: &Model, subject: Option<TermId>) -> Witness {
    let mut writer = Writer { world, resolver: world.resolver, axioms, model, parts: BTreeMap::new() };
    let covered = match subject.map(|subject| &world.info(subject).term) {
        Some(Term::Tuple(parts)) => parts.clone(),
        _ => Vec::from_iter(subject),
    };
    let roots = writer.gather(&covered);
    let named = |&term: &TermId| (world.info(term).label.clone(), writer.value(term));
    let others = Vec::from_iter(roots.iter().filter(|root| !covered.contains(root)).map(named));
    let subject = subject.map(|subject| writer.value(subject));
    Witness::new(subject, &others, roots.iter().chain(&covered).map(named).collect())
}

impl Writer<'_> {
    /// Files each term that a witness can choose under its whole, up to the `covered` ones. Gives the terms that are named on their own.
    fn gather(&mut self, covered: &[TermId]) -> Vec<TermId> {
        let world = self.world;
        let axioms = self.axioms;
        let is_tested = |term: &TermId| axioms.certain(*term).next().is_some();
        let mentioned = axioms.asked.keys().copied().filter(is_tested).chain(axioms.integers.keys().copied());
        let mut roots = Vec::new();
        for mut term in mentioned.filter(|&term| world.info(term).is_free) {
            // A field of a variable is named on its own, as `self.count` is.
            while let Term::Part(whole, step, _) = &world.info(term).term
                && !covered.contains(&term)
                && (!matches!(step, Step::Field(_))
                    || covered.contains(whole)
                    || is_tested(whole)
                    || !matches!(world.info(*whole).term, Term::Variable(..)))
            {
                let parts = self.parts.entry(*whole).or_default();
                parts.extend((!parts.contains(&(step, term))).then_some((step, term)));
                term = *whole;
            }
            roots.extend((!roots.contains(&term)).then_some(term));
        }
        roots
    }

    fn holding(&self, term: TermId) -> impl Iterator<Item = &Case> {
        let holds = |formula| self.world.formulas.holds_in(self.model, formula);
        self.axioms.certain(term).filter(move |(_, formula)| holds(*formula)).map(|(case, _)| case)
    }

    fn is_instance(&self, term: TermId, class: &Class) -> bool {
        self.holding(term).any(|case| matches!(case, Case::Instance(own) if own == class))
    }

    fn parts(&self, term: TermId) -> impl Iterator<Item = (&Step, TermId)> {
        self.parts.get(&term).into_iter().flatten().copied()
    }

    fn find_part(&self, term: TermId, wanted: &Step) -> Option<TermId> {
        self.parts(term).find(|(step, _)| *step == wanted).map(|(_, part)| part)
    }

    fn part(&self, term: TermId, wanted: &Step) -> String {
        self.find_part(term, wanted).map_or_else(|| BLANK.to_owned(), |part| self.value(part))
    }

    fn literal(&self, literal: &Literal) -> String {
        witness::literal(self.resolver.semantics, literal)
    }

    /// `None` if its value does not matter.
    fn field(&self, name: &str, value: &str) -> Option<String> {
        (value != BLANK).then(|| witness::field(self.resolver.semantics, name, value))
    }

    /// In the first of these forms that fits it.
    fn value(&self, term: TermId) -> String {
        let forms = [
            Self::constant,
            Self::variant,
            Self::number,
            Self::sequence,
            Self::mapping,
            Self::object,
            Self::described,
        ];
        deeper(|| forms.iter().find_map(|form| form(self, term))).unwrap_or_else(|| BLANK.to_owned())
    }

    fn constant(&self, term: TermId) -> Option<String> {
        let literals = self
            .holding(term)
            .filter_map(|case| if let Case::Literal(literal) = case { Some(literal) } else { None });
        match &self.world.info(term).term {
            Term::Tuple(parts) => Some(witness::tuple(parts.iter().map(|&part| self.value(part)).collect())),
            Term::Literal(literal) => Some(self.literal(literal)),
            _ => Some(self.literal(literals.max_by_key(|literal| matches!(literal, Literal::Bool(_)))?)),
        }
    }

    fn variant(&self, term: TermId) -> Option<String> {
        let Case::Variant(owner, name) = self.holding(term).find(|case| matches!(case, Case::Variant(..)))?
        else {
            return None;
        };
        let (owner, mut fields) =
            if owner.is_some() { (owner.as_deref(), Vec::new()) } else { self.declaration(term, name) };
        fields.sort_by_key(|field| field.parse::<u32>().ok());
        let semantics = self.resolver.semantics;
        let value = |field: String| self.part(term, &Step::Payload(name.clone(), field));
        let path = owner.map_or_else(|| name.clone(), |owner| [owner, name].join(semantics.names.separator));
        Some(match fields.last().map(|last| last.parse::<usize>()) {
            None => path,
            Some(Ok(last)) => {
                format!("{path}({})", list((0..=last).map(|position| value(position.to_string()))))
            }
            Some(Err(_)) => {
                let named = fields.iter().filter_map(|field| self.field(field, &value(field.clone())));
                (semantics.notation.partial_record)(&path, &Vec::from_iter(named))
            }
        })
    }

    /// What a variant is qualified with, and its fields. Of an enum that is not known, those are what the patterns show.
    fn declaration(&self, term: TermId, name: &str) -> (Option<&str>, Vec<String>) {
        let declared = &self.world.info(term).declared;
        let variants = self.resolver.variants(declared, |known| known == name).into_iter();
        let fields = variants.flat_map(|(_, fields)| fields).map(|(field, _)| field).collect();
        match *declared {
            Type::Builtin(_, Builtin::Enum(_), _) => (None, fields),
            Type::Declared(id) if self.resolver.catalog.declared(id).form == Form::Enum => {
                (Some(&self.resolver.catalog.declared(id).name), fields)
            }
            _ => {
                let shown = self.parts(term).filter_map(|(step, _)| match step {
                    Step::Payload(variant, field) if variant == name => Some(field.clone()),
                    _ => None,
                });
                let qualifier = self.world.qualifiers.get(&term).filter(|qualifier| !qualifier.is_empty());
                (qualifier.map(String::as_str), shown.collect())
            }
        }
    }

    fn number(&self, term: TermId) -> Option<String> {
        let declared = &self.world.info(term).declared;
        self.axioms.integers.contains_key(&term).then(|| witness::number(self.model.integer(term), declared))
    }

    fn sequence(&self, term: TermId) -> Option<String> {
        let length = self.model.integer(self.find_part(term, &Step::Length)?);
        let is_sequence = self.is_instance(term, &Class::Sequence)
            || self.world.info(term).declared.builtin() == Some(Builtin::Sequence)
            || !self.axioms.asked.contains_key(&term);
        let element = |index: i128| match self.part(term, &Step::Front(index as u32)) {
            front if front == BLANK => self.part(term, &Step::Back((length - index) as u32)),
            front => front,
        };
        is_sequence.then(|| witness::sequence(self.resolver.semantics, length, element))
    }

    fn mapping(&self, term: TermId) -> Option<String> {
        let entries = self.holding(term).filter_map(|case| {
            let Case::HasKey(key, _) = case else { return None };
            Some(format!("{}: {}", self.literal(key), self.part(term, &Step::Key(key.clone()))))
        });
        self.is_instance(term, &Class::Mapping).then(|| format!("{{{}}}", list(entries)))
    }

    /// The most derived of the classes that it is an instance of.
    fn class_names(&self, term: TermId) -> Vec<String> {
        let classes = || {
            self.holding(term)
                .filter_map(|case| if let Case::Instance(class) = case { Some(class) } else { None })
        };
        let is_base = |class: &Class| {
            classes().any(|other| other != class && self.resolver.ancestors(other).contains(class))
        };
        classes().filter(|class| !is_base(class)).map(|class| self.resolver.class_name(class)).collect()
    }

    /// A tuple, an instance, or a value of which some fields matter.
    fn object(&self, term: TermId) -> Option<String> {
        let semantics = self.resolver.semantics;
        let fields = Vec::from_iter(self.parts(term).filter_map(|(step, part)| {
            if let Step::Field(name) = step { self.field(name, &self.value(part)) } else { None }
        }));
        let ends =
            self.parts(term).map(|(step, _)| if let Step::Front(position) = step { position + 1 } else { 0 });
        let width = ends.max().unwrap_or(0);
        let tuple = |width| {
            witness::tuple((0..width).map(|position| self.part(term, &Step::Front(position))).collect())
        };
        Some(match (&self.class_names(term)[..], self.world.info(term).declared.unless_none()) {
            (names, Type::Tuple(parts)) if width > 0 || !names.is_empty() => tuple(parts.len() as u32),
            ([], _) if width > 0 && semantics.notation.tuple_parts_are_fields => tuple(width),
            ([only], _) if Some(only.as_str()) == semantics.library.name_of(Builtin::Text) => {
                self.unused_text(term)?
            }
            ([only], _) => format!("{only}({})", list(fields)),
            (names @ [_, ..], _) => format!("an instance of {}", names.join(" and ")),
            _ if fields.is_empty() => return None,
            (_, &Type::Declared(id)) => {
                (semantics.notation.partial_record)(&self.resolver.catalog.declared(id).name, &fields)
            }
            _ => format!("{BLANK}({})", list(fields)),
        })
    }

    /// A value of which no more is known than a predicate, its truth, or that it is a string.
    fn described(&self, term: TermId) -> Option<String> {
        let shows_truth = |case: &Case| match case {
            Case::Literal(Literal::Bool(_)) => !self.resolver.semantics.has_truthiness,
            case => matches!(case, Case::Truthy(_)),
        };
        if let Some(Case::Predicate { name, .. }) =
            self.holding(term).find(|case| matches!(case, Case::Predicate { .. }))
        {
            Some(format!("a value that {name}"))
        } else if self.axioms.certain(term).any(|(case, _)| shows_truth(case)) {
            Some(self.literal(&Literal::Bool(self.holding(term).any(shows_truth))))
        } else {
            self.unused_text(term).filter(|_| self.world.info(term).declared.builtin() == Some(Builtin::Text))
        }
    }

    /// A string that no test mentions.
    fn unused_text(&self, term: TermId) -> Option<String> {
        let is_mentioned = |text: &Literal| {
            self.axioms.about(term).any(|(case, _)| matches!(case, Case::Literal(other) if other == text))
        };
        let mut texts = (1..).map(|length| Literal::Text("?".repeat(length)));
        texts.find(|text| !is_mentioned(text)).map(|text| self.literal(&text))
    }
}

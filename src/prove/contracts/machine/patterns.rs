//! What patterns mean for symbolic values.

use super::Machine;
use super::values::{Question, Shape, Tag, Value};
use crate::ir::{ExprId, File, Kind, Op};
use crate::prove::catalog::Literal;
use crate::prove::solver::{FALSE, Formula, Formulas, TRUE};
use crate::prove::translation::{Engine, Parts, Position, is_target, lengths};
use crate::prove::types::{Class, Type};

impl<'a> Engine<'a> for Machine<'a> {
    type Value = Value;

    fn file(&self) -> &'a File {
        self.frame.file
    }

    fn formulas(&mut self) -> &mut Formulas {
        &mut self.formulas
    }

    fn bind(&mut self, value: Value, target: ExprId) {
        self.assign(target, value);
    }

    fn matches_literal(&mut self, value: Value, literal: &Literal) -> Formula {
        let is_singleton = matches!(literal, Literal::None | Literal::Bool(_))
            && self.semantics.constant_patterns_test_identity;
        let other = self.literal(literal);
        self.compare(if is_singleton { Op::Is } else { Op::Equal }, value, other)
    }

    fn matches_both(&mut self, value: Value, parts: &[ExprId]) -> Formula {
        self.all_match(parts.iter().map(|&part| (value, part)).collect(), TRUE)
    }

    fn matches_either(&mut self, value: Value, parts: &[ExprId]) -> Formula {
        parts.iter().fold(FALSE, |some, &part| {
            let earlier = self.state.slots.clone();
            let fits = self.matches(value, part);
            for (slot, old) in earlier.into_iter().filter(|_| some != FALSE) {
                self.state.slots.entry(slot).and_modify(|new| *new = self.values.choice(some, old, *new));
            }
            self.formulas.any([some, fits])
        })
    }

    fn matches_range(&mut self, value: Value, range: ExprId) -> Option<Formula> {
        self.range(range).map(|ends| self.is_within(value, &ends))
    }

    fn matches_constant(&mut self, value: Value, pattern: ExprId, path: &'a str) -> Formula {
        let constant = match self.constant(path) {
            Some(constant) => constant,
            None if let Some(fits) = self.matches_constructor(value, path, &[]) => return fits,
            None => self.global(pattern, path),
        };
        self.compare(Op::Equal, value, constant)
    }

    fn matches_constructor(&mut self, value: Value, path: &'a str, parts: &Parts) -> Option<Formula> {
        let tag = self.tag_for(value, path)?;
        Some(self.matches_object(value, tag, &self.field_names(tag), parts))
    }

    fn matches_class(&mut self, value: Value, pattern: ExprId, path: &str, parts: &Parts) -> Formula {
        let class = self.program.resolver(self.frame.scope.position).class(self.frame.scope.position, path);
        let mut fitting = Vec::new();
        for &(is_case, case) in self.cases(value).iter() {
            let is_instance = self.case_is_instance(is_case, case, &class);
            fitting.push((self.formulas.all([is_case, is_instance]), case));
        }
        fitting.retain(|&(fits, _)| fits != FALSE);
        let (fits, narrowed) = self.narrow(&fitting);
        let names = match (&class, parts) {
            (&Class::Declared(id), _) if self.program.is_made_from_fields(id) => {
                self.field_names(Tag::Declared(id, 0))
            }
            (Class::Builtin(_), &[(Position::Front(_), only)]) => {
                return self.all_match(vec![(value, only)], fits);
            }
            _ => Vec::new(),
        };
        // An attribute that is not declared may be missing, and then the pattern fails.
        let is_declared = |(name, _): &(&str, ExprId)| names.iter().any(|known| known == name);
        let fields = by_name(&names, parts).filter(|fields| fits != FALSE && fields.iter().all(is_declared));
        let Some(fields) = fields else {
            let fits = self.and_unknown(fits);
            return self.bind_to_unknown(pattern, fits);
        };
        let guard = self.state.guard;
        let parts = fields.into_iter().map(|(name, pattern)| (self.field(narrowed, name), pattern)).collect();
        self.state.guard = guard;
        self.all_match(parts, fits)
    }

    fn matches_elements(&mut self, value: Value, pattern: ExprId, parts: &Parts) -> Option<Formula> {
        let file = self.frame.file;
        let (least, most) = lengths(parts);
        let names_rest =
            parts.iter().any(|&(position, part)| position == Position::Rest && file.kind(part) != Kind::Rest);
        if let Some(length) = self.tuple_length(value).filter(|_| !names_rest) {
            let names = Vec::from_iter((0..length).map(|position| position.to_string()));
            return Some(match most {
                Some(count) if count != length => self.bind_to_unknown(pattern, FALSE),
                _ => self.matches_object(value, Tag::Tuple, &names, parts),
            });
        }
        if file.kind(pattern) == Kind::Tuple
            || !self.cases(value).iter().all(|&(_, case)| self.is_sequence(case))
        {
            return None;
        }
        let length = self.length(value);
        let least = self.integer(least as i128);
        let fits = self.compare(if most.is_some() { Op::Equal } else { Op::GreaterOrEqual }, length, least);
        let element = |&(position, part): &(Position, ExprId)| {
            let name = file.children(part).first().filter(|_| position == Position::Rest);
            (self.values.unknown(), *name.unwrap_or(&part))
        };
        let elements = parts.iter().map(element).collect();
        Some(self.all_match(elements, fits))
    }

    fn matches_mapping(&mut self, _: Value, _: &[ExprId]) -> Option<Formula> {
        None
    }

    fn matches_unknown(&mut self, pattern: ExprId) -> Formula {
        let fits = self.atom();
        self.bind_to_unknown(pattern, fits)
    }

    fn is_instance_of_one(&mut self, value: Value, class: ExprId) -> Formula {
        let Some(path) = self.path(class) else {
            let class = self.evaluate(class);
            return self.ask_whether(TRUE, Question::InstanceOfValue, &[value, class]);
        };
        let position = self.frame.scope.position;
        let resolver = self.program.resolver(position);
        match resolver.named(position, &path) {
            alias @ Type::Union(_) => self.has_type(value, &alias),
            _ => self.has_class(value, &resolver.class(position, &path)),
        }
    }
}

/// The parts of a pattern, each with the name of its field. `None` if a position has none.
fn by_name<'n>(names: &'n [String], parts: &Parts<'n>) -> Option<Vec<(&'n str, ExprId)>> {
    let mut named = Vec::new();
    for &(position, part) in parts {
        match position {
            Position::Named(name) => named.push((name, part)),
            Position::Front(index) => named.push((names.get(index)?, part)),
            Position::Back(index) => named.push((&names[names.len().checked_sub(index)?], part)),
            Position::Rest => {}
        }
    }
    Some(named)
}

impl<'a> Machine<'a> {
    fn all_match(&mut self, parts: Vec<(Value, ExprId)>, mut fits: Formula) -> Formula {
        for (value, pattern) in parts {
            // What is not known of a part casts doubt only on the values that come so far.
            let (guard, skipped) = (self.state.guard, self.formulas.without(self.state.guard, fits));
            let own = self.matches(value, pattern);
            if self.state.guard != guard {
                self.state.guard = self.formulas.any([self.state.guard, skipped]);
            }
            fits = self.formulas.all([fits, own]);
        }
        fits
    }

    /// Gives the names of a pattern unknown values, and passes on when it `fits`.
    pub fn bind_to_unknown(&mut self, pattern: ExprId, fits: Formula) -> Formula {
        let file = self.frame.file;
        self.exclude_from_witness((fits != FALSE).into());
        self.behaviour.has_effects = true;
        let mut waiting = vec![pattern];
        while let Some(part) = waiting.pop() {
            if is_target(file.kind(part)) {
                let unknown = self.values.unknown();
                self.assign(part, unknown);
            } else {
                waiting.extend(file.children(part).iter().rev());
            }
        }
        fits
    }

    /// The length of a value that is a tuple in every case.
    fn tuple_length(&mut self, value: Value) -> Option<usize> {
        let cases = self.cases(value);
        let mut lengths = cases.iter().map(|&(_, case)| match self.values.shape(case) {
            Shape::Object(object) if object.tag == Tag::Tuple => Some(object.fields.len()),
            _ => None,
        });
        lengths.next().flatten().filter(|&first| lengths.all(|other| other == Some(first)))
    }

    /// What a path means in a pattern for this value, whose type may say what a bare variant is.
    fn tag_for(&mut self, value: Value, path: &'a str) -> Option<Tag<'a>> {
        let import = self.program.import(self.frame.scope.position, path);
        let name = import.map_or(self.semantics.names.last_part(path), |import| &import.original);
        let is_in_module =
            self.semantics.names.qualifier(path).is_some_and(self.semantics.names.is_like_variable);
        let goes_by_type = self.semantics.types_are_enforced && !is_in_module;
        let own = self.cases(value).iter().find_map(|&(_, case)| match self.values.tag(case) {
            Some(Tag::Declared(id, _)) if goes_by_type => self.program.variant(id, name),
            _ => None,
        });
        own.or_else(|| self.program.tag_of(&self.frame.scope, path).filter(|&tag| !self.is_class(tag)))
    }

    /// When a value is one of some cases, and what it is then.
    fn narrow(&mut self, cases: &[(Formula, Value)]) -> (Formula, Value) {
        (self.formulas.any(cases.iter().map(|&(is_case, _)| is_case)), self.values.one_of(cases))
    }

    fn matches_object(&mut self, value: Value, tag: Tag<'a>, names: &[String], parts: &Parts) -> Formula {
        let is_sibling =
            |own| matches!((own, tag), (Tag::Declared(one, _), Tag::Declared(other, _)) if one == other);
        let mut fitting = Vec::new();
        let mut doubtful = Vec::new();
        for &(is_case, case) in self.cases(value).iter() {
            match self.values.shape(case) {
                Shape::Object(object) if object.tag == tag => fitting.push((is_case, case)),
                Shape::Object(object) if self.semantics.types_are_enforced || is_sibling(object.tag) => {}
                Shape::Null => {}
                _ => doubtful.push((is_case, case)),
            }
        }
        for (is_case, case) in doubtful {
            let fits = self.ask_whether(is_case, Question::HasTag(tag), &[case]);
            fitting.push((self.formulas.all([is_case, fits]), case));
        }
        let (fits, narrowed) = self.narrow(&fitting);
        let Some(fields) = by_name(names, parts) else {
            return parts.iter().fold(self.atom(), |fits, &(_, part)| self.bind_to_unknown(part, fits));
        };
        let mut payload = |name| if fits == FALSE { narrowed } else { self.payload(narrowed, tag, name) };
        let parts = fields.into_iter().map(|(name, pattern)| (payload(name), pattern)).collect();
        self.all_match(parts, fits)
    }
}

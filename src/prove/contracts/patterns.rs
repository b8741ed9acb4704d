//! Patterns.

use super::machine::Machine;
use super::values::{Question, Shape, Tag, Value};
use crate::ir::{Collection, ExprId, Kind, Op, deeper};
use crate::prove::catalog::Literal;
use crate::prove::formula::{FALSE, Formula, TRUE};
use crate::prove::types::Class;

/// Whether a part of a pattern is given the value that it stands against.
fn is_target(kind: Kind) -> bool {
    matches!(kind, Kind::Bind(_) | Kind::Var(_) | Kind::Field(_) | Kind::Index | Kind::Deref)
}

impl<'a> Machine<'a> {
    /// When a value fits a pattern. It binds the pattern's names, which mean something only then.
    pub fn matches(&mut self, value: Value, pattern: ExprId) -> Formula {
        let file = self.frame.file;
        let is_rest = |&part: &ExprId| {
            matches!(file.view(part), (Kind::Rest | Kind::Splat, _))
                || matches!(file.view(part), (Kind::Both, &[_, inner]) if file.kind(inner) == Kind::Rest)
        };
        if let Some(literal) = Literal::of(file, pattern) {
            let is_singleton = matches!(literal, Literal::None | Literal::Bool(_))
                && self.semantics.constant_patterns_test_identity;
            let other = self.literal(&literal);
            return self.compare(if is_singleton { Op::Is } else { Op::Equal }, value, other);
        }
        deeper(|| match file.view(pattern) {
            (Kind::Wildcard | Kind::Rest | Kind::Absent, _) => TRUE,
            (kind, _) if is_target(kind) => {
                self.assign(pattern, value);
                TRUE
            }
            (Kind::Borrow { .. }, &[inner]) => self.matches(value, inner),
            (Kind::Both, parts) => {
                self.all_match(Vec::from_iter(parts.iter().map(|&part| (value, part))), TRUE)
            }
            (Kind::Either, parts) => {
                let mut some = FALSE;
                for &part in parts {
                    let (earlier, fits) = (self.state.slots.clone(), self.matches(value, part));
                    for (slot, old) in earlier.into_iter().filter(|_| some != FALSE) {
                        self.state
                            .slots
                            .entry(slot)
                            .and_modify(|new| *new = self.values.choice(some, old, *new));
                    }
                    some = self.formulas.any([some, fits]);
                }
                some
            }
            (Kind::Range { .. }, _) if let Some(ends) = self.range(pattern) => self.is_within(value, &ends),
            (Kind::Construct(path), fields) if self.semantics.patterns_test_classes => {
                self.matches_class(value, pattern, file.names.text(path), fields)
            }
            (Kind::Constant(path), _) if let Some(constant) = self.constant(file.names.text(path)) => {
                self.compare(Op::Equal, value, constant)
            }
            (Kind::Construct(path) | Kind::Constant(path), fields)
                if let Some(tag) = self.tag_for(value, file.names.text(path)) =>
            {
                let names = self.field_names(tag);
                self.matches_object(value, tag, &names, fields)
            }
            (Kind::Constant(path), _) => {
                let constant = self.global(pattern, file.names.text(path));
                self.compare(Op::Equal, value, constant)
            }
            (Kind::Tuple | Kind::Collect(Collection::List), parts)
                if let Some(length) = self.tuple_length(value).filter(|_| {
                    !parts.iter().any(|&part| is_rest(&part) && file.kind(part) != Kind::Rest)
                }) =>
            {
                let names = Vec::from_iter((0..length).map(|position| position.to_string()));
                if parts.len() == length || parts.iter().any(is_rest) {
                    self.matches_object(value, Tag::Tuple, &names, parts)
                } else {
                    self.matches_unknown(pattern, FALSE)
                }
            }
            (Kind::Collect(Collection::List), parts)
                if self.cases(value).iter().all(|&(_, case)| self.is_sequence(case)) =>
            {
                let (length, count) = (
                    self.length(value),
                    self.integer(parts.iter().filter(|part| !is_rest(part)).count() as i128),
                );
                let fits = self.compare(
                    if parts.iter().any(is_rest) { Op::GreaterOrEqual } else { Op::Equal },
                    length,
                    count,
                );
                let elements = parts.iter().map(|&part| {
                    (
                        self.values.unknown(),
                        file.children(part).first().copied().filter(|_| is_rest(&part)).unwrap_or(part),
                    )
                });
                let elements = Vec::from_iter(elements);
                self.all_match(elements, fits)
            }
            _ => {
                let fits = self.atom();
                self.matches_unknown(pattern, fits)
            }
        })
    }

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

    pub fn matches_unknown(&mut self, pattern: ExprId, fits: Formula) -> Formula {
        let file = self.frame.file;
        self.exclude_from_witness(if fits == FALSE { FALSE } else { TRUE });
        self.has_effects = true;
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
        let mut qualifier = path.rsplit(self.semantics.names.separator).skip(1);
        let is_in_module = qualifier.next().is_some_and(self.semantics.names.is_like_variable);
        let own = self.cases(value).iter().find_map(|&(_, case)| match self.values.shape(case) {
            Shape::Object(object)
                if let Tag::Declared(id, _) = object.tag
                    && self.semantics.types_are_enforced
                    && !is_in_module =>
            {
                self.program.variant(id, name)
            }
            _ => None,
        });
        own.or_else(|| self.program.tag_of(&self.frame.scope, path).filter(|&tag| !self.is_class(tag)))
    }

    /// The fields of a pattern, each with its name. `None` if a position has none.
    fn by_name(&self, names: &[String], fields: &[ExprId]) -> Option<Vec<(String, ExprId)>> {
        let file = self.frame.file;
        let rest = fields.iter().position(|&field| file.kind(field) == Kind::Rest);
        let named =
            fields.iter().enumerate().filter(|&(index, _)| Some(index) != rest).map(|(index, &field)| {
                match file.view(field) {
                    (Kind::Member(name), &[inner]) => Some((file.names.text(name).to_owned(), inner)),
                    _ if rest.is_some_and(|rest| index > rest) => {
                        Some((names.get((names.len() + index).checked_sub(fields.len())?)?.clone(), field))
                    }
                    _ => Some((names.get(index)?.clone(), field)),
                }
            });
        named.collect()
    }

    fn matches_object(&mut self, value: Value, tag: Tag<'a>, names: &[String], fields: &[ExprId]) -> Formula {
        let (mut fitting, mut doubtful) = (Vec::new(), Vec::new());
        for &(is_case, case) in self.cases(value).iter() {
            match self.values.shape(case) {
                Shape::Object(object) if object.tag == tag => fitting.push((is_case, case)),
                Shape::Object(object)
                    if self.semantics.types_are_enforced
                        || matches!((object.tag, tag), (Tag::Declared(one, _), Tag::Declared(other, _)) if one == other) =>
                    {}
                Shape::Null => {}
                _ => doubtful.push((is_case, case)),
            }
        }
        for (is_case, case) in doubtful {
            let fits = self.ask_whether(is_case, Question::HasTag(tag), &[case]);
            fitting.push((self.formulas.all([is_case, fits]), case));
        }
        let (fits, narrowed) =
            (self.formulas.any(fitting.iter().map(|&(is_case, _)| is_case)), self.values.one_of(&fitting));
        let Some(fields) = self.by_name(names, fields) else {
            return fields.iter().fold(self.atom(), |fits, &field| self.matches_unknown(field, fits));
        };
        let parts = fields.into_iter().map(|(name, pattern)| {
            (if fits == FALSE { narrowed } else { self.payload(narrowed, tag, &name) }, pattern)
        });
        let parts = Vec::from_iter(parts);
        self.all_match(parts, fits)
    }

    fn matches_class(&mut self, value: Value, pattern: ExprId, path: &str, fields: &[ExprId]) -> Formula {
        let class = self.program.resolver(self.frame.scope.position).class(self.frame.scope.position, path);
        let cases = self.cases(value);
        let tests = Vec::from_iter(cases.iter().map(|&(is_case, case)| {
            let parts = [is_case, self.case_is_instance(is_case, case, &class)];
            (self.formulas.all(parts), case)
        }));
        let fitting = Vec::from_iter(tests.into_iter().filter(|&(fits, _)| fits != FALSE));
        let (fits, narrowed) =
            (self.formulas.any(fitting.iter().map(|&(fits, _)| fits)), self.values.one_of(&fitting));
        let names = match (&class, fields) {
            (&Class::Declared(id), _) if self.program.is_made_from_fields(id) => {
                self.field_names(Tag::Declared(id, 0))
            }
            (Class::Builtin(_), &[only]) if !matches!(self.frame.file.kind(only), Kind::Member(_)) => {
                return self.all_match(vec![(value, only)], fits);
            }
            _ => Vec::new(),
        };
        // An attribute that is not declared may be missing, and then the pattern fails.
        match self
            .by_name(&names, fields)
            .filter(|fields| fields.iter().all(|(name, _)| names.contains(name)))
        {
            Some(fields) if fits != FALSE => {
                let guard = self.state.guard;
                let parts = Vec::from_iter(
                    fields.into_iter().map(|(name, pattern)| (self.field(narrowed, &name), pattern)),
                );
                self.state.guard = guard;
                self.all_match(parts, fits)
            }
            _ => {
                let parts = [fits, self.atom()];
                let fits = self.formulas.all(parts);
                self.matches_unknown(pattern, fits)
            }
        }
    }
}

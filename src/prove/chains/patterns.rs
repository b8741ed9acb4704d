//! What patterns mean for terms. `Some((0, y))` on the value `v` becomes "`v` is `Some`" and `v.0.0 == 0`,
//! and `y` becomes another name for the term `v.0.1`.

use super::terms::{Case, Step, TermId};
use super::translate::{Binding, Translator};
use crate::ir::{Builtin, ExprId, File, Form, Kind, Null};
use crate::prove::catalog::Literal;
use crate::prove::solver::{FALSE, Formula, Formulas, TRUE};
use crate::prove::translation::{Engine, Parts, Position, integer_limit, lengths};
use crate::prove::types::{Class, Fields, Type, builtin_named};

impl<'a> Engine<'a> for Translator<'a> {
    type Value = TermId;

    fn file(&self) -> &'a File {
        self.file
    }

    fn formulas(&mut self) -> &mut Formulas {
        &mut self.world.formulas
    }

    fn bind(&mut self, term: TermId, target: ExprId) {
        match self.file.kind(target) {
            Kind::Bind(symbol) => _ = self.bindings.insert(symbol, Binding::Alias(term, self.epoch)),
            _ => self.pass_time(),
        }
    }

    fn matches_literal(&mut self, term: TermId, literal: &Literal) -> Formula {
        match (literal, self.file.semantics.null) {
            (Literal::None, Null::Variant(name)) => {
                self.variant(term, name).map_or(FALSE, |(holds, _)| holds)
            }
            // A value that must be a boolean is false unless it is true.
            (Literal::Bool(false), _) if self.file.semantics.types_are_enforced => {
                let is_true = self.matches_literal(term, &Literal::Bool(true));
                self.world.formulas.not(is_true)
            }
            _ if let Some(value) = ordinal(literal)
                && let Some(sum) = self.integer(term, true) =>
            {
                let is_present = self.world.is_present(term);
                let is_equal = self.world.formulas.between(Some(value), &sum, Some(value));
                self.world.formulas.all([is_present, is_equal])
            }
            _ => self.world.ask(term, Case::Literal(literal.clone())),
        }
    }

    fn matches_both(&mut self, term: TermId, parts: &[ExprId]) -> Formula {
        self.all_of(parts, |this, &part| this.matches(term, part))
    }

    fn matches_either(&mut self, term: TermId, parts: &[ExprId]) -> Formula {
        let fits = self.any_of(parts, |this, &part| this.matches(term, part));
        // Which part a name is bound to depends on the alternative that matched.
        parts.iter().for_each(|&part| self.unbind(part));
        fits
    }

    fn matches_range(&mut self, term: TermId, range: ExprId) -> Option<Formula> {
        let file = self.file;
        let (Kind::Range { inclusive }, &[low, high]) = file.view(range) else { return None };
        let end =
            |end: ExprId| file.present(end).map_or(Some(None), |end| constant_integer(file, end).map(Some));
        let low = end(low)?;
        let high = end(high)?.map(|high| high - i128::from(!inclusive));
        let sum = self.integer(term, true)?;
        Some(self.world.formulas.between(low, &sum, high))
    }

    fn matches_constant(&mut self, term: TermId, _: ExprId, path: &str) -> Formula {
        match self.variant(term, path) {
            Some((holds, _)) => holds,
            None => self.world.ask(term, Case::Opaque(format!("{path} {}", self.epoch_of(term)))),
        }
    }

    fn matches_constructor(&mut self, term: TermId, path: &str, parts: &Parts) -> Option<Formula> {
        let resolver = self.world.resolver;
        let named = self.type_named(self.spelt_out(path));
        let is_struct = matches!(named, Type::Declared(id) if resolver.catalog.declared(id).form == Form::Struct)
            && !self.may_be_variant(term, path);
        let (holds, fields) = match is_struct {
            true => (TRUE, Vec::new()),
            false => self.variant(term, path).unwrap_or_else(|| self.foreign_variant(term, self.split(path))),
        };
        let mut tests = vec![holds];
        for &(position, pattern) in parts {
            let name = match position {
                Position::Rest => continue,
                Position::Named(name) => Some(name.to_owned()),
                Position::Front(index) => Some(index.to_string()),
                Position::Back(index) => fields.len().checked_sub(index).map(|index| index.to_string()),
            };
            let part = match name {
                None => self.world.fresh(String::new(), Type::Unknown, false),
                Some(name) if is_struct => self.field(term, &named, &name),
                Some(name) => {
                    let field = fields.iter().find(|(field, _)| *field == name);
                    let declared = field.map_or(Type::Unknown, |(_, declared)| declared.clone());
                    self.part(term, Step::Payload(self.split(path).1.to_owned(), name), declared)
                }
            };
            tests.push(self.matches(part, pattern));
        }
        Some(self.world.formulas.all(tests))
    }

    fn matches_class(&mut self, term: TermId, _: ExprId, path: &str, parts: &Parts) -> Formula {
        let resolver = self.world.resolver;
        let class = resolver.class(self.context.position, path);
        let fields_of = |id| resolver.catalog.declared(id).fields();
        let (owner, known) = match class {
            Class::Declared(id) => {
                (Type::Declared(id), fields_of(id).map(|(name, _)| name.as_str()).collect())
            }
            _ => (Type::Unknown, Vec::new()),
        };
        // Fields that are inherited come first among the positions.
        let has_own_order = resolver.ancestors(&class)[1..].iter().all(|base| match base {
            Class::Declared(id) => fields_of(*id).next().is_none(),
            base => resolver.is_plain(std::slice::from_ref(base)),
        });
        let mut tests = vec![self.world.is_instance(term, class.clone())];
        for (index, &(position, pattern)) in parts.iter().enumerate() {
            let part = match (position, known.get(index)) {
                (Position::Named(name), _) => {
                    if !known.contains(&name) {
                        tests.push(self.world.ask(term, Case::Opaque(format!("has {name} {}", self.epoch))));
                    }
                    self.field(term, &owner, name)
                }
                _ if resolver.builtin(&class).is_some() => term,
                (_, Some(name)) if has_own_order => self.field(term, &owner, name),
                _ => self.part(term, Step::Field(format!("{path}[{index}]")), Type::Unknown),
            };
            tests.push(self.matches(part, pattern));
        }
        self.world.formulas.all(tests)
    }

    fn matches_elements(&mut self, term: TermId, pattern: ExprId, parts: &Parts) -> Option<Formula> {
        let (least, most) = lengths(parts);
        let declared = &self.world.info(term).declared;
        let arity = if let Type::Tuple(types) = declared.unless_none() { Some(types.len()) } else { None };
        let mut tests = Vec::new();
        if arity.is_some() && declared.unless_none() != declared {
            tests.push(self.world.ask(term, Case::Instance(Class::Sequence)));
        }
        match arity {
            _ if self.file.kind(pattern) == Kind::Tuple => {}
            Some(arity) if (least..=most.unwrap_or(arity)).contains(&arity) => {}
            Some(_) => return Some(FALSE),
            None => {
                if self.file.semantics.has_classes() {
                    tests.push(self.world.ask(term, Case::Instance(Class::Sequence)));
                }
                let length = self.length(term);
                let most = most.map(|most| most as i128);
                tests.push(self.world.formulas.between(Some(least as i128), &length, most));
            }
        }
        for &(position, part) in parts {
            let element = match (position, arity) {
                (Position::Front(index), _) => self.element(term, index),
                (Position::Back(index), Some(arity)) => self.element(term, arity.saturating_sub(index)),
                (Position::Back(index), None) => {
                    self.part(term, Step::Back(index as u32), self.element_type(term, usize::MAX))
                }
                _ => {
                    self.unbind(part);
                    continue;
                }
            };
            tests.push(self.matches(element, part));
        }
        Some(self.world.formulas.all(tests))
    }

    fn matches_mapping(&mut self, term: TermId, entries: &[ExprId]) -> Option<Formula> {
        let declared = &self.world.info(term).declared;
        let held =
            if declared.builtin() == Some(Builtin::Mapping) { declared.argument(1) } else { Type::Unknown };
        let mut tests = vec![self.world.ask(term, Case::Instance(Class::Mapping))];
        for &entry in entries {
            if let (Kind::Pair, &[key, value]) = self.file.view(entry)
                && let Some(key) = Literal::of(self.file, key).filter(|key| !matches!(key, Literal::Bool(_)))
            {
                let part = self.part(term, Step::Key(key.clone()), held.clone());
                tests.push(self.world.ask(term, Case::HasKey(key, self.epoch)));
                tests.push(self.matches(part, value));
            } else {
                self.unbind(entry);
                tests.extend((self.file.kind(entry) == Kind::Pair).then(|| self.world.unknown()));
            }
        }
        Some(self.world.formulas.all(tests))
    }

    fn matches_unknown(&mut self, pattern: ExprId) -> Formula {
        self.evaluate_for_effect(pattern);
        self.world.unknown()
    }

    fn is_instance_of_one(&mut self, term: TermId, class: ExprId) -> Formula {
        let Some(path) = self.file.free_path(class) else { return self.matches_unknown(class) };
        self.world.is_instance(term, self.world.resolver.class(self.context.position, &path))
    }
}

/// The number of an integer or of a character.
pub fn ordinal(literal: &Literal) -> Option<i128> {
    match *literal {
        Literal::Integer(value) => Some(value),
        Literal::Character(letter) => Some(letter as i128),
        _ => None,
    }
}

/// The value of a literal, or of a limit such as `u8::MAX`.
fn constant_integer(file: &File, expr: ExprId) -> Option<i128> {
    Literal::of(file, expr).as_ref().and_then(ordinal).or_else(|| {
        let (owner, name) = file.free_name(expr)?.rsplit_once(file.semantics.names.separator)?;
        integer_limit(file, builtin_named(file.semantics, owner)?.1, name)
    })
}

impl<'a> Translator<'a> {
    /// The qualifier of a path, which may be empty, and its last name.
    pub fn split<'p>(&self, path: &'p str) -> (&'p str, &'p str) {
        path.rsplit_once(self.file.semantics.names.separator).unwrap_or(("", path))
    }

    /// A type's name, also where it is written as `Self`.
    fn spelt_out<'p>(&self, name: &'p str) -> &'p str
    where
        'a: 'p,
    {
        self.owner.filter(|_| name == self.file.semantics.names.own_type).unwrap_or(name)
    }

    /// The test for the variant that `path` names, and its fields. `None` if it may be a constant of any value.
    pub fn variant(&mut self, term: TermId, path: &str) -> Option<(Formula, Fields)> {
        let resolver = self.world.resolver;
        let semantics = resolver.semantics;
        let (qualifier, name) = self.split(path);
        let qualifier = self.spelt_out(qualifier);
        // Without a compiler's check, the subject's type says nothing about what a name means.
        let own =
            if semantics.types_are_enforced { self.world.info(term).declared.clone() } else { Type::Unknown };
        let named = (!qualifier.is_empty()).then(|| self.type_named(qualifier));
        let standard = semantics.library.builtins.iter().filter(|_| qualifier.is_empty());
        let standard = standard.map(|&(name, builtin)| Type::Builtin(name, builtin, Vec::new()));
        for candidate in [own.clone()].into_iter().chain(named).chain(standard) {
            let Some((_, fields)) = resolver.variants(&candidate, |known| known == name).into_iter().next()
            else {
                continue;
            };
            let mut owner = "";
            if let Type::Declared(id) = candidate {
                let declared = resolver.catalog.declared(id);
                if semantics.enums_are_classes && !declared.closed {
                    continue;
                }
                owner = self.world.name_enum(&declared.name, id).then_some(&declared.name)?;
            }
            if semantics.types_are_enforced && own == Type::Unknown {
                self.world.declare(term, candidate);
            }
            let case = Case::Variant(semantics.enums_are_classes.then(|| owner.to_owned()), name.to_owned());
            return Some((self.world.ask(term, case), fields));
        }
        let looks_like_variant = (semantics.names.is_like_variant)(name) && !matches!(own, Type::Builtin(..));
        looks_like_variant.then(|| self.foreign_variant(term, (qualifier, name)))
    }

    fn foreign_variant(&mut self, term: TermId, (qualifier, name): (&str, &str)) -> (Formula, Fields) {
        // The declaration that was found lacks this variant, so it was another enum of that name.
        if matches!(self.world.info(term).declared, Type::Declared(_)) {
            self.world.declare(term, Type::Unknown);
        }
        self.world.qualifiers.entry(term).or_insert_with(|| qualifier.to_owned());
        (self.world.ask(term, Case::Variant(None, name.to_owned())), Vec::new())
    }

    /// With `use Enum::*`, a bare name may be a variant although a struct is called so too.
    fn may_be_variant(&self, term: TermId, name: &str) -> bool {
        match self.world.info(term).declared {
            Type::Declared(id) => self.world.resolver.catalog.declared(id).form == Form::Enum,
            _ => self.file.has_glob_of_variants && !self.file.semantics.names.is_qualified(name),
        }
    }
}

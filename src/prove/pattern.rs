//! Turns patterns into formulas. `Some((0, y))` on the value `v` becomes "`v` is `Some`" and `v.0.0 == 0`,
//! and `y` becomes another name for the term `v.0.1`.

use super::catalog::Literal;
use super::formula::{FALSE, Formula, TRUE};
use super::terms::{Case, Step, TermId};
use super::translate::{Binding, Translator};
use super::types::{Class, Type};
use crate::ir::{Builtin, Collection, ExprId, Form, Kind, Null, deeper};

/// What a constructor's fields are parts of.
pub enum Holder {
    /// A variant, with the types of its fields.
    Variant(String, Vec<(String, Type)>),
    Struct(Type),
}

impl Translator<'_> {
    pub fn pattern(&mut self, term: TermId, pattern: ExprId) -> Formula {
        let file = self.file;
        if let Some(literal) = Literal::of(file, pattern) {
            return self.equals(term, &literal);
        }
        deeper(|| match file.view(pattern) {
            (Kind::Wildcard | Kind::Rest, _) => TRUE,
            (Kind::Bind(symbol), _) => {
                self.bindings.insert(symbol, Binding::Alias(term, self.epoch));
                TRUE
            }
            (Kind::Borrow { .. }, &[inner]) => self.pattern(term, inner),
            (kind @ (Kind::Both | Kind::Either), parts) => {
                let each: Vec<Formula> = parts.iter().map(|&part| self.pattern(term, part)).collect();
                if kind == Kind::Both {
                    return self.world.formulas.all(each);
                }
                // Which part a name is bound to depends on the alternative that matched.
                self.unbind(pattern);
                self.world.formulas.any(each)
            }
            (Kind::Range { inclusive }, &[low, high])
                if let Some(holds) = self.range(term, low, high, inclusive) =>
            {
                holds
            }
            (Kind::Constant(name), _) => match self.variant(term, file.names.text(name)) {
                Some((holds, _)) => holds,
                None => self
                    .world
                    .ask(term, Case::Opaque(format!("{} {}", file.names.text(name), self.epoch_of(term)))),
            },
            (Kind::Construct(name), fields) if !file.semantics.patterns_test_classes => {
                self.constructor(term, file.names.text(name), fields)
            }
            (Kind::Construct(name), fields) => self.class_pattern(term, file.names.text(name), fields),
            (Kind::Tuple, parts) => self.elements(term, parts, true),
            (Kind::Collect(Collection::List), parts) => self.elements(term, parts, false),
            (Kind::Collect(Collection::Map), entries) => self.mapping(term, entries),
            _ => {
                self.evaluate_for_effect(pattern);
                self.world.unknown()
            }
        })
    }

    pub fn equals(&mut self, term: TermId, literal: &Literal) -> Formula {
        let value = match *literal {
            Literal::None if let Null::Variant(name) = self.file.semantics.null => {
                return self.variant(term, name).map_or(FALSE, |(holds, _)| holds);
            }
            // A value that must be a boolean is false unless it is true.
            Literal::Bool(false) if self.file.semantics.types_are_enforced => {
                let is_true = self.equals(term, &Literal::Bool(true));
                return self.world.formulas.not(is_true);
            }
            Literal::Integer(value) => Some(value),
            Literal::Character(letter) => Some(letter as i128),
            _ => None,
        };
        match value.and_then(|value| Some((value, self.integer(term, true)?))) {
            Some((value, sum)) => {
                let parts = [
                    self.world.is_present(term),
                    self.world.formulas.between(Some(value), &sum, Some(value)),
                ];
                self.world.formulas.all(parts)
            }
            None => self.world.ask(term, Case::Literal(literal.clone())),
        }
    }

    fn range(&mut self, term: TermId, low: ExprId, high: ExprId, inclusive: bool) -> Option<Formula> {
        let file = self.file;
        let bound = |bound: ExprId| match (file.kind(bound), Literal::of(file, bound)) {
            (Kind::Absent, _) => Some(None),
            (_, Some(Literal::Integer(value))) => Some(Some(value)),
            (_, Some(Literal::Character(letter))) => Some(Some(letter as i128)),
            _ => {
                let (name, limit) = file.free_name(bound)?.rsplit_once(file.semantics.names.separator)?;
                let [min, max] = file.semantics.library.integer_limits?;
                match file.semantics.library.builtins.iter().find(|(known, _)| *known == name)?.1 {
                    Builtin::Integer(least, _) if limit == min => least.map(Some),
                    Builtin::Integer(_, greatest) if limit == max => greatest.map(Some),
                    _ => None,
                }
            }
        };
        let (low, high) = (bound(low)?, bound(high)?.map(|high| high - i128::from(!inclusive)));
        let sum = self.integer(term, true)?;
        Some(self.world.formulas.between(low, &sum, high))
    }

    /// The test for the variant that `path` names. `None` if it may be a constant of any value.
    pub fn variant(&mut self, term: TermId, path: &str) -> Option<(Formula, Holder)> {
        let (resolver, position, semantics) =
            (self.world.resolver, self.context.position, self.file.semantics);
        let (qualifier, name) = path.rsplit_once(self.file.semantics.names.separator).unwrap_or(("", path));
        let qualifier = if qualifier == self.file.semantics.names.own_type {
            self.owner.unwrap_or(qualifier)
        } else {
            qualifier
        };
        let standard = self
            .file
            .semantics
            .library
            .builtins
            .iter()
            .map(|&(name, builtin)| Type::Builtin(name, builtin, Vec::new()));
        let named = if qualifier.is_empty() { Type::Unknown } else { resolver.named(position, qualifier) };
        // Without a compiler's check, the subject's type says nothing about what a name means.
        let own =
            if semantics.types_are_enforced { self.world.info(term).declared.clone() } else { Type::Unknown };
        for candidate in [own.clone(), named].into_iter().chain(standard.filter(|_| qualifier.is_empty())) {
            let (owner, fields): (&str, Vec<(String, Type)>) = match &candidate {
                Type::Builtin(_, Builtin::Enum(variants), _)
                    if let Some((_, held)) = variants.iter().find(|(known, _)| *known == name) =>
                {
                    (
                        "",
                        held.iter().map(|&argument| ("0".to_owned(), candidate.argument(argument))).collect(),
                    )
                }
                &Type::Declared(id) => {
                    let declared = resolver.catalog.declared(id);
                    let is_usable =
                        declared.form == Form::Enum && (declared.closed || !semantics.enums_are_classes);
                    let Some(variant) =
                        declared.variants.iter().find(|variant| is_usable && variant.name == name)
                    else {
                        continue;
                    };
                    if !self.world.name_enum(&declared.name, id) {
                        return None;
                    }
                    (
                        &declared.name,
                        variant
                            .fields
                            .iter()
                            .map(|(field, written)| (field.clone(), resolver.resolve(id.0, written)))
                            .collect(),
                    )
                }
                _ => continue,
            };
            if semantics.types_are_enforced && own == Type::Unknown {
                self.world.declare(term, candidate.clone());
            }
            let case = Case::Variant(semantics.enums_are_classes.then(|| owner.to_owned()), name.to_owned());
            return Some((self.world.ask(term, case), Holder::Variant(name.to_owned(), fields)));
        }
        let looks_like_variant = (semantics.names.is_like_variant)(name) && !matches!(own, Type::Builtin(..));
        looks_like_variant.then(|| self.foreign_variant(term, qualifier, name))
    }

    fn foreign_variant(&mut self, term: TermId, qualifier: &str, name: &str) -> (Formula, Holder) {
        // The declaration that was found lacks this variant, so it was another enum of that name.
        if matches!(self.world.info(term).declared, Type::Declared(_)) {
            self.world.declare(term, Type::Unknown);
        }
        self.world.qualifiers.entry(term).or_insert_with(|| qualifier.to_owned());
        (
            self.world.ask(term, Case::Variant(None, name.to_owned())),
            Holder::Variant(name.to_owned(), Vec::new()),
        )
    }

    fn constructor(&mut self, term: TermId, path: &str, fields: &[ExprId]) -> Formula {
        let file = self.file;
        let named = self.world.resolver.named(
            self.context.position,
            if path == self.file.semantics.names.own_type { self.owner.unwrap_or(path) } else { path },
        );
        let (holds, holder) = match named {
            Type::Declared(id)
                if self.world.resolver.catalog.declared(id).form == Form::Struct
                    && !self.has_variant(term, path) =>
            {
                (TRUE, Holder::Struct(named))
            }
            _ => self.variant(term, path).unwrap_or_else(|| {
                let (qualifier, name) =
                    path.rsplit_once(file.semantics.names.separator).unwrap_or(("", path));
                self.foreign_variant(term, qualifier, name)
            }),
        };
        let rest = fields.iter().position(|&field| file.kind(field) == Kind::Rest);
        let mut tests = vec![holds];
        for (index, &field) in fields.iter().enumerate().filter(|&(index, _)| Some(index) != rest) {
            let (name, inner) = match (file.view(field), &holder) {
                ((Kind::Member(name), &[inner]), _) => (file.names.text(name).to_owned(), inner),
                _ if rest.is_none_or(|rest| index < rest) => (index.to_string(), field),
                (_, Holder::Variant(_, known))
                    if let Some(position) =
                        (known.len() + index).checked_sub(fields.len()).filter(|_| !known.is_empty()) =>
                {
                    (position.to_string(), field)
                }
                _ => {
                    let unplaced = self.world.fresh(String::new(), Type::Unknown, false);
                    tests.push(self.pattern(unplaced, field));
                    continue;
                }
            };
            let part = match &holder {
                Holder::Struct(declared) => self.field(term, declared, &name),
                Holder::Variant(variant, known) => {
                    let declared = known
                        .iter()
                        .find(|(field, _)| *field == name)
                        .map(|(_, declared)| declared.clone())
                        .unwrap_or_default();
                    self.part(term, Step::Payload(variant.clone(), name), declared)
                }
            };
            tests.push(self.pattern(part, inner));
        }
        self.world.formulas.all(tests)
    }

    /// With `use Enum::*`, a bare name may be a variant although a struct is called so too.
    fn has_variant(&self, term: TermId, name: &str) -> bool {
        match self.world.info(term).declared {
            Type::Declared(id) => self.world.resolver.catalog.declared(id).form == Form::Enum,
            _ => self.file.has_glob_of_variants && !self.file.semantics.names.is_qualified(name),
        }
    }

    fn class_pattern(&mut self, term: TermId, path: &str, fields: &[ExprId]) -> Formula {
        let (file, resolver) = (self.file, self.world.resolver);
        let class = resolver.class(self.context.position, path);
        let (owner, known): (Type, Vec<&str>) = match class {
            Class::Declared(id) => (
                Type::Declared(id),
                resolver
                    .catalog
                    .declared(id)
                    .variants
                    .iter()
                    .flat_map(|variant| &variant.fields)
                    .map(|(name, _)| name.as_str())
                    .collect(),
            ),
            _ => (Type::Unknown, Vec::new()),
        };
        // Fields that are inherited come first among the positions.
        let has_own_order = resolver.ancestors(&class)[1..].iter().all(|base| match base {
            Class::Declared(id) => {
                resolver.catalog.declared(*id).variants.iter().all(|variant| variant.fields.is_empty())
            }
            base => resolver.is_plain(std::slice::from_ref(base)),
        });
        let mut tests = vec![self.world.is_instance(term, class.clone())];
        for (index, &field) in fields.iter().enumerate() {
            let (part, inner) =
                match (file.view(field), known.get(index)) {
                    ((Kind::Member(name), &[inner]), _) => {
                        let name = file.names.text(name);
                        tests.extend((!known.contains(&name)).then(|| {
                            self.world.ask(term, Case::Opaque(format!("has {name} {}", self.epoch)))
                        }));
                        (self.field(term, &owner, name), inner)
                    }
                    _ if resolver.builtin(&class).is_some() => (term, field),
                    (_, Some(name)) if has_own_order => (self.field(term, &owner, name), field),
                    _ => (self.part(term, Step::Field(format!("{path}[{index}]")), Type::Unknown), field),
                };
            tests.push(self.pattern(part, inner));
        }
        self.world.formulas.all(tests)
    }

    /// A tuple, whose length its type fixes, or a sequence.
    fn elements(&mut self, term: TermId, parts: &[ExprId], is_tuple: bool) -> Formula {
        let file = self.file;
        let is_rest = |&part: &ExprId| match file.view(part) {
            (Kind::Both, &[_, inner]) => file.kind(inner) == Kind::Rest,
            (kind, _) => matches!(kind, Kind::Rest | Kind::Splat),
        };
        let rest = parts.iter().position(is_rest);
        let (count, mut tests) = ((parts.len() - usize::from(rest.is_some())) as i128, Vec::new());
        let info = self.world.info(term);
        let may_be_none = info.declared.unless_none() != &info.declared;
        let arity =
            if let Type::Tuple(types) = info.declared.unless_none() { Some(types.len()) } else { None };
        if may_be_none && arity.is_some() {
            tests.push(self.world.ask(term, Case::Instance(Class::Sequence)));
        }
        match arity {
            _ if is_tuple => {}
            Some(arity) if arity as i128 == count || (rest.is_some() && arity as i128 > count) => {}
            Some(_) => return FALSE,
            None => {
                tests.extend(
                    file.semantics
                        .has_classes()
                        .then(|| self.world.ask(term, Case::Instance(Class::Sequence))),
                );
                let length = self.length(term);
                tests.push(self.world.formulas.between(
                    Some(count),
                    &length,
                    rest.is_none().then_some(count),
                ));
            }
        }
        for (index, &part) in parts.iter().enumerate() {
            let step = match (rest, arity) {
                (Some(rest), _) if index == rest => {
                    self.unbind(part);
                    continue;
                }
                (Some(rest), Some(arity)) if index > rest => {
                    Step::Front((arity + index).saturating_sub(parts.len()) as u32)
                }
                (Some(rest), None) if index > rest => Step::Back((parts.len() - index) as u32),
                _ => Step::Front(index as u32),
            };
            let declared = self.element_type(
                term,
                if let Step::Front(position) = step { position as usize } else { usize::MAX },
            );
            let element = self.part(term, step, declared);
            tests.push(self.pattern(element, part));
        }
        self.world.formulas.all(tests)
    }

    fn mapping(&mut self, term: TermId, entries: &[ExprId]) -> Formula {
        let mut tests = vec![self.world.ask(term, Case::Instance(Class::Mapping))];
        for &entry in entries {
            match self.file.view(entry) {
                (Kind::Pair, &[key, value])
                    if let Some(key) =
                        Literal::of(self.file, key).filter(|key| !matches!(key, Literal::Bool(_))) =>
                {
                    let declared = &self.world.info(term).declared;
                    let declared = if declared.builtin() == Some(Builtin::Mapping) {
                        declared.argument(1)
                    } else {
                        Type::Unknown
                    };
                    let part = self.part(term, Step::Key(key.clone()), declared);
                    tests.extend([
                        self.world.ask(term, Case::HasKey(key, self.epoch)),
                        self.pattern(part, value),
                    ]);
                }
                (kind, _) => {
                    self.unbind(entry);
                    tests.extend((kind == Kind::Pair).then(|| self.world.unknown()));
                }
            }
        }
        self.world.formulas.all(tests)
    }
}

//! What is known about the values in a chain, beside what its tests say.
//!
//! For the arms `Some(n) if n > 0` and `None` on an `Option<u8>`, these are: the value is not both `Some` and
//! `None` (true of any value), and it is one of the two, with `0 <= n <= 255` (true by its declared type).

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::terms::{Case, Step, Term, TermId, World};
use crate::ir::{Builtin, Form, NOT_A_STRING, Op};
use crate::prove::catalog::Literal;
use crate::prove::solver::{FALSE, Formula, Node, Sum};
use crate::prove::types::{Class, Type};

/// Above this many questions about one term, pairs of them are not related to each other.
const MAX_PAIRED: usize = 200;

/// The type of an integer literal, in a language with classes.
const ANY_INTEGER: Builtin = Builtin::Integer(None, None);

#[derive(Default)]
pub struct Axioms {
    /// True of any value.
    pub laws: Vec<Formula>,
    /// True of any value that has its declared type.
    pub declared: Vec<Formula>,
    /// Limits a witness to values that surely exist, such as 0 to 127 for an integer of unknown width.
    /// Other values may exist too, so no proof may use these.
    pub witness_limits: Vec<Formula>,
    /// The tests whose outcome we cannot choose by choosing a value, such as a call's result.
    /// A witness must work however they come out.
    pub doubtful: FxHashSet<Formula>,
    /// For each term, the questions asked of it.
    pub asked: BTreeMap<TermId, Vec<(Case, Formula)>>,
    /// The terms that are used as integers.
    pub integers: BTreeMap<TermId, (i128, i128)>,
}

impl Axioms {
    pub fn new(world: &mut World, roots: impl IntoIterator<Item = Formula>) -> Self {
        let mut this = Self::default();
        for formula in world.formulas.under(roots) {
            match world.formulas.node(formula) {
                Node::Atom(atom) => {
                    let (term, case) = world.questions[*atom as usize].clone();
                    this.asked.entry(term).or_default().push((case, formula));
                }
                Node::AtMostZero(sum) => {
                    for &term in sum.weights.keys() {
                        let (low, high) = this.integers.entry(term).or_default();
                        (*low, *high) = ((*low).min(-sum.constant), (*high).max(-sum.constant));
                        this.doubtful.extend((!world.info(term).is_free).then_some(formula));
                    }
                }
                Node::Not(_) | Node::All(_) => {}
            }
        }
        for (term, mentioned) in this.integers.clone() {
            this.bound(world, term, mentioned);
        }
        for term in this.asked.keys().copied().collect::<Vec<_>>() {
            this.close(world, term);
            this.relate(world, term);
        }
        this.keep_ends_apart(world);
        this
    }

    pub fn about(&self, term: TermId) -> impl Iterator<Item = &(Case, Formula)> {
        self.asked.get(&term).into_iter().flatten()
    }

    /// The questions about a term whose outcome a witness can choose.
    pub fn certain(&self, term: TermId) -> impl Iterator<Item = &(Case, Formula)> {
        self.about(term).filter(|(_, formula)| !self.doubtful.contains(formula))
    }

    fn bound(&mut self, world: &mut World, term: TermId, (least, greatest): (i128, i128)) {
        let (info, value) = (world.info(term), Sum::variable(term));
        match (&info.term, info.declared.builtin()) {
            (&Term::Part(whole, Step::Length, _), _) => {
                // An array's length is fixed by its type, and its patterns need not cover others.
                if world.resolver.semantics.has_fixed_length_arrays
                    && world.info(whole).declared.builtin() != Some(Builtin::Sequence)
                {
                    self.witness_limits.push(FALSE);
                }
                self.laws.push(world.formulas.between(Some(0), &value, None));
            }
            (_, Some(Builtin::Integer(low, high))) => {
                self.declared.push(world.formulas.between(low, &value, high))
            }
            (_, Some(Builtin::Character)) => {
                let is_code_point = world.formulas.between(Some(0), &value, Some(0x10_ffff));
                let is_surrogate = world.formulas.between(Some(0xd800), &value, Some(0xdfff));
                self.declared.push(world.formulas.without(is_code_point, is_surrogate));
            }
            // Every integer type holds 0 to 127, and the constants that are compared with it.
            _ => {
                let fits = world.formulas.between(Some((least + 1).min(0)), &value, Some(greatest.max(127)));
                self.witness_limits.push(fits);
            }
        }
    }

    fn question(&mut self, world: &mut World, term: TermId, case: Case) -> Formula {
        let (formula, asked) = (world.ask(term, case.clone()), self.asked.entry(term).or_default());
        asked.extend(asked.iter().all(|&(_, known)| known != formula).then_some((case, formula)));
        formula
    }

    /// Adds that a term is one of the cases that its type allows: a `bool` is true or false.
    fn close(&mut self, world: &mut World, term: TermId) {
        let declared = world.info(term).declared.clone();
        let variant = |(case, _): &(Case, Formula)| {
            if let Case::Variant(_, name) = case { Some(name.clone()) } else { None }
        };
        let mentioned = Vec::from_iter(self.about(term).filter_map(variant));
        let cases = |alternative| cases_of(world, &declared, alternative, &mentioned);
        let each = Vec::from_iter(declared.alternatives().iter().map(cases));
        let allowed = each.into_iter().collect::<Option<Vec<_>>>().map(|each| each.concat());
        let is_closed = allowed.is_some();
        let cases = match allowed {
            Some(cases) => cases,
            None if world.resolver.semantics.enums_are_classes => Vec::new(),
            None => mentioned.into_iter().map(|name| Case::Variant(None, name)).collect(),
        };
        let options: Vec<Formula> = cases.into_iter().map(|case| self.question(world, term, case)).collect();
        if is_closed || !options.is_empty() {
            // Of an enum that is not known, only the variants that are named surely exist.
            let list = if is_closed { &mut self.declared } else { &mut self.witness_limits };
            list.push(world.formulas.any(options));
        }
        for (case, _) in self.asked[&term].clone() {
            if let Case::Predicate { partition, epoch, .. } = case {
                let names = world.partitions[partition].clone().into_iter();
                let cases = names.map(|name| Case::Predicate { partition, name, epoch });
                let each = Vec::from_iter(cases.map(|case| self.question(world, term, case)));
                let (some, several) = (world.formulas.any(each.clone()), world.formulas.at_least_two(&each));
                self.laws.push(world.formulas.without(some, several));
            }
        }
    }

    /// Adds how the questions about one term bear on each other: what equals 1 does not equal 2.
    fn relate(&mut self, world: &mut World, term: TermId) {
        let asked = self.asked[&term].clone();
        // Values that cannot be equal to each other. `True` is 1, and an enum's member may be too.
        let mut families: BTreeMap<Option<&str>, Vec<Formula>> = BTreeMap::new();
        for (case, formula) in &asked {
            match case {
                Case::Literal(Literal::Bool(_)) => {}
                Case::Literal(_) | Case::Variant(None, _) => families.entry(None).or_default().push(*formula),
                Case::Variant(Some(owner), _) => families.entry(Some(owner)).or_default().push(*formula),
                _ => {}
            }
        }
        for family in families.values() {
            let several = world.formulas.at_least_two(family);
            self.laws.push(world.formulas.not(several));
        }

        let ancestors =
            |case: &Case| case.class(world).map(|class| world.resolver.ancestors(&class)).unwrap_or_default();
        let classes: Vec<Vec<Class>> = asked.iter().map(|(case, _)| ancestors(case)).collect();
        let is_value = |case: &Case| {
            matches!(case, Case::Literal(Literal::Text(_) | Literal::Integer(_)) | Case::Variant(..))
        };
        let others: Vec<usize> = (0..asked.len()).filter(|&index| !is_value(&asked[index].0)).collect();
        let is_paired = others.len() <= MAX_PAIRED;
        let pairs = (0..asked.len()).flat_map(|one| others.iter().map(move |&other| (one, other)));
        for (one, other) in pairs.filter(|(one, other)| is_paired && one != other) {
            let found = link(world, term, (&asked[one].0, &classes[one]), (&asked[other].0, &classes[other]));
            let Some((link, is_law)) = found else { continue };
            let list = if is_law { &mut self.laws } else { &mut self.witness_limits };
            list.push(link.between(world, asked[one].1, asked[other].1));
        }
        for (case, formula) in &asked {
            if let &Case::Literal(Literal::Bool(value)) = case
                && world.resolver.semantics.booleans_are_integers
            {
                let numbers = asked.iter().filter(|(case, _)| {
                    matches!(case, Case::Literal(Literal::Integer(_) | Literal::Text(_)))
                });
                for (number, other) in numbers {
                    let is_same = *number == Case::Literal(Literal::Integer(value.into()));
                    let link = if is_same { Link::Implies } else { Link::Excludes };
                    self.laws.push(link.between(world, *formula, *other));
                }
            }
        }
        self.doubt(world, term, &classes, is_paired);
    }

    /// Notes the questions about one term whose outcome a witness cannot choose. `classes` has the ancestors of each
    /// one's class. Unless `is_paired`, they were too many to be related to each other.
    fn doubt(&mut self, world: &World, term: TermId, classes: &[Vec<Class>], is_paired: bool) {
        let asked = &self.asked[&term];
        let info = world.info(term);
        let is_boolean = info.declared.builtin() == Some(Builtin::Boolean);
        let kinds: FxHashSet<_> = asked
            .iter()
            .filter(|(case, _)| *case != Case::Literal(Literal::None))
            .map(|(case, _)| std::mem::discriminant(case))
            .collect();
        // What is asked of an integer as an object is not tied to what is asked of it as a number.
        let is_also_number = self.integers.contains_key(&term);
        let resolver = world.resolver;
        let is_mixed = |ancestors: &[Class]| ancestors.first().is_some_and(|own| resolver.is_mixed_enum(own));
        let mixed = FxHashSet::from_iter(classes.iter().filter(|own| is_mixed(own)));
        let is_literal = |case: &Case| matches!(case, Case::Literal(literal) if *literal != Literal::None);
        // A member of a mixed enum equals a literal, and so may a member of another. We do not know which.
        let has_unknown_equals =
            mixed.len() + usize::from(asked.iter().any(|(case, _)| is_literal(case))) > 1;
        let is_declared_mixed = |part: &Type| match *part {
            Type::Declared(id) => resolver.is_mixed_enum(&Class::Declared(id)),
            _ => false,
        };
        // Nor do we know which built-in class a foreign base brings.
        let parts = info.declared.alternatives();
        let has_unknown_class =
            parts.iter().any(is_declared_mixed) && mixed.iter().any(|own| !resolver.is_plain(own));
        let holds_only_members =
            parts.iter().all(|part| is_declared_mixed(part) || *part == Type::Literal(Literal::None));
        for ((case, formula), ancestors) in asked.iter().zip(classes) {
            let is_certain = match case {
                Case::Literal(Literal::None) | Case::HasKey(..) => true,
                Case::Literal(_) | Case::Variant(..) => !is_also_number && !has_unknown_equals,
                Case::Member => {
                    let known =
                        if holds_only_members { &mut self.declared } else { &mut self.witness_limits };
                    known.push(*formula);
                    true
                }
                Case::Instance(_) if has_unknown_equals && is_mixed(ancestors) => false,
                Case::Instance(Class::Builtin(_)) if has_unknown_class => false,
                Case::Instance(class) => {
                    resolver.is_plain(ancestors)
                        && (!is_also_number || resolver.builtin(class) == Some(ANY_INTEGER))
                }
                Case::Truthy(_) => {
                    is_boolean || (kinds.len() == 1 && matches!(info.term, Term::Variable(..)))
                }
                Case::Predicate { .. } => kinds.len() == 1,
                Case::Within { .. } | Case::Related(..) | Case::Opaque(_) => false,
            };
            self.doubtful.extend((!is_certain || !info.is_free || !is_paired).then_some(*formula));
        }
    }

    /// `xs[0]` and `xs[-1]` are separate terms, yet in a list of one they are the same element. So a
    /// witness must be long enough for the two to differ.
    fn keep_ends_apart(&mut self, world: &mut World) {
        let mut reach: BTreeMap<(TermId, u32), (u32, u32)> = BTreeMap::new();
        for mut term in self.asked.keys().chain(self.integers.keys()).copied().collect::<Vec<_>>() {
            while let Term::Part(whole, step, epoch) = &world.info(term).term {
                let (front, back) = reach.entry((*whole, *epoch)).or_default();
                match *step {
                    Step::Front(position) => *front = (*front).max(position + 1),
                    Step::Back(position) => *back = (*back).max(position),
                    _ => {}
                }
                term = *whole;
            }
        }
        reach.retain(|_, (front, back)| *front > 0 && *back > 0);
        for ((whole, epoch), (front, back)) in reach {
            let length = world.find(&Term::Part(whole, Step::Length, epoch)).map(Sum::variable);
            let overlaps = length
                .map(|length| world.formulas.between(Some(1), &length, Some((front + back - 1).into())));
            self.witness_limits.push(overlaps.map_or(FALSE, |overlaps| world.formulas.not(overlaps)));
        }
    }
}

/// What a value of one alternative of a `declared` type may be. `None` if that is not known.
fn cases_of(
    world: &mut World,
    declared: &Type,
    alternative: &Type,
    mentioned: &[String],
) -> Option<Vec<Case>> {
    let resolver = world.resolver;
    let variants = |owner: Option<&String>| {
        let all = resolver.variants(alternative, |_| true).into_iter();
        let names = all
            .filter(|(_, fields)| fields.iter().all(|(_, held)| *held != Type::Never))
            .map(|(name, _)| name.to_owned());
        // One variant that no arm mentions stands for all such.
        let (known, others): (Vec<_>, Vec<_>) = names.partition(|name| mentioned.contains(name));
        let names = known.into_iter().chain(others.into_iter().take(1));
        names.map(|name| Case::Variant(owner.cloned(), name)).collect()
    };
    Some(match *alternative {
        Type::Builtin(_, Builtin::Enum(_), _) => variants(None),
        Type::Declared(id)
            if let found = resolver.catalog.declared(id)
                && found.form == Form::Enum
                && found.closed
                && world.name_enum(&found.name, id) =>
        {
            variants(resolver.semantics.enums_are_classes.then_some(&found.name))
        }
        _ if !resolver.semantics.has_classes() => return None,
        Type::Declared(id) => vec![Case::Instance(Class::Declared(id))],
        Type::Literal(ref literal) => vec![Case::Literal(literal.clone())],
        Type::Tuple(_) if alternative != declared && alternative == declared.unless_none() => {
            vec![Case::Instance(resolver.class_of(Builtin::Tuple)?)]
        }
        Type::Builtin(_, Builtin::Boolean, _) => {
            [false, true].map(|value| Case::Literal(Literal::Bool(value))).to_vec()
        }
        // An integer is accepted where a float is asked for.
        Type::Builtin(name, Builtin::Float, _) => {
            let classes = [Class::Builtin(name)].into_iter().chain(resolver.class_of(ANY_INTEGER));
            classes.map(Case::Instance).collect()
        }
        Type::Builtin(name, ..) => vec![Case::Instance(Class::Builtin(name))],
        _ => return None,
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Link {
    Implies,
    Excludes,
}

impl Link {
    fn between(self, world: &mut World, first: Formula, second: Formula) -> Formula {
        match self {
            Self::Implies => world.formulas.implies(first, second),
            Self::Excludes => world.formulas.excludes(first, second),
        }
    }
}

impl Case {
    /// The class of the values for which it holds, or of a typical one.
    fn class(&self, world: &World) -> Option<Class> {
        let builtin = match self {
            Self::Instance(class) => return Some(class.clone()),
            _ if !world.resolver.semantics.has_classes() => return None,
            Self::Variant(Some(owner), _) => return world.enums.get(owner).map(|&id| Class::Declared(id)),
            Self::Literal(Literal::Bool(_)) => Builtin::Boolean,
            Self::Literal(Literal::Integer(_)) => ANY_INTEGER,
            Self::Literal(Literal::Text(text)) if text.starts_with(NOT_A_STRING) => Builtin::Bytes,
            Self::Literal(Literal::Text(_)) => Builtin::Text,
            _ => return None,
        };
        world.resolver.class_of(builtin)
    }

    /// The numbers for which it holds, each end with whether it is included.
    fn interval(&self) -> Option<[Option<(i128, bool)>; 2]> {
        match *self {
            Self::Within { low, high } => Some([low, high]),
            Self::Literal(Literal::Integer(value)) => Some([Some((value, true)); 2]),
            _ => None,
        }
    }
}

/// Whether the first question implies or excludes the second, and whether that always holds. What only
/// usually holds, as that two unrelated classes share no subclass, limits witnesses and proves nothing.
fn link(
    world: &World,
    term: TermId,
    (one, one_classes): (&Case, &[Class]),
    (other, other_classes): (&Case, &[Class]),
) -> Option<(Link, bool)> {
    use Link::*;
    let resolver = world.resolver;
    let law = |link| Some((link, true));
    match (one, other) {
        (Case::Literal(Literal::None), Case::Instance(_)) => {
            Some((Excludes, resolver.is_plain(other_classes)))
        }
        (
            Case::Variant(Some(_), _) | Case::Literal(Literal::Bool(_)),
            Case::Literal(Literal::None | Literal::Bool(_)),
        ) => Some((Excludes, !matches!(one, Case::Variant(..)) || *other == Case::Literal(Literal::None))),
        (Case::Literal(value), Case::Truthy(_)) => match value {
            Literal::None | Literal::Bool(false) | Literal::Integer(0) => law(Excludes),
            Literal::Text(text) if text.trim_start_matches(NOT_A_STRING).is_empty() => law(Excludes),
            _ => law(Implies),
        },
        (_, Case::Instance(class)) if !one_classes.is_empty() => {
            let known = resolver.semantics.classes.as_ref()?;
            // To equal a value is not to have its class: `1.0 == 1`.
            let is_exact = matches!(one, Case::Instance(_) | Case::Literal(Literal::Bool(_)))
                || (matches!(one, Case::Variant(..))
                    && one_classes.len() == 2
                    && one_classes[1] == Class::Foreign(known.plain_enum.to_owned()));
            let is_among =
                |class: &Class, names: &[&str]| matches!(class, Class::Builtin(name) if names.contains(name));
            let is_numeric = |classes: &[Class]| classes.iter().any(|class| is_among(class, known.numbers));
            let is_foreign_to_it = matches!(one, Case::Literal(_))
                && matches!(class, Class::Builtin(_) | Class::Sequence | Class::Mapping)
                && !(is_numeric(one_classes) && is_numeric(other_classes))
                && !is_among(class, known.equal_to_literals);
            if one_classes.contains(class) {
                Some((Implies, is_exact))
            } else if resolver.are_disjoint(one_classes, other_classes) {
                Some((Excludes, is_exact || is_foreign_to_it))
            } else {
                let are_containers = matches!((&one_classes[0], class), (Class::Sequence, Class::Mapping));
                (!matches!(one, Case::Instance(_)) || are_containers).then_some((Excludes, false))
            }
        }
        (Case::Related(first, left, then), Case::Related(second, right, now))
            if (left, then) == (right, now) =>
        {
            use Op::*;
            let is_float =
                [term, *left].iter().all(|&term| world.info(term).declared.builtin() == Some(Builtin::Float));
            match (first, second) {
                (Less, LessOrEqual) | (Greater, GreaterOrEqual) => law(Implies),
                (Equal, LessOrEqual | GreaterOrEqual) if is_float => law(Implies),
                (Less, Equal | Greater | GreaterOrEqual) | (Greater, Equal | LessOrEqual) => law(Excludes),
                _ => None,
            }
        }
        (_, Case::Within { .. }) => {
            let ([low, high], [floor, ceiling]) = (one.interval()?, other.interval()?);
            // Doubling puts an end that is left out between two integers.
            let lower = |end: Option<(i128, bool)>| {
                end.map_or(i128::MIN, |(value, included)| 2 * value + i128::from(!included))
            };
            let upper = |end: Option<(i128, bool)>| {
                end.map_or(i128::MAX, |(value, included)| 2 * value - i128::from(!included))
            };
            if lower(low) >= lower(floor) && upper(high) <= upper(ceiling) {
                law(Implies)
            } else {
                (lower(low).max(lower(floor)) > upper(high).min(upper(ceiling))).then_some((Excludes, true))
            }
        }
        _ => None,
    }
}

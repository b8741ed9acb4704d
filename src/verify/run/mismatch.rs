//! Where two stops differ.

use rustc_hash::FxHashSet;

use super::machine::{Machine, State, Stop, StopKind};
use super::values::{ValueId, Values};
use crate::ir::{Name, Op, deeper};
use crate::verify::head::Head;
use crate::verify::vocabulary::{OriginId, Side};

/// Something that is not the same on both sides.
#[derive(Clone, Copy)]
pub enum Finding {
    /// Two values that stand in the same place, with the smallest pair around them that has a source on both sides.
    Values {
        pair: [ValueId; 2],
        around: [OriginId; 2],
    },
    /// A name with and without its qualifier, or a name and a literal. They are the same if they stand for the same.
    Spelling([ValueId; 2]),
    /// Two tests, of which each leads where the other does not.
    Negated([Stop; 2]),
    /// Two tests that are each other's opposites, unless a number is not comparable.
    Opposite([Stop; 2]),
    Only(Side, Stop),
    /// A variable that is read after the window on one side only.
    Variable(Name),
    /// A helper let go of something before an effect.
    Released(OriginId),
    /// The two do not go on alike from here.
    Lost([Stop; 2]),
}

struct Comparer<'s, 'a> {
    values: &'s Values<'a>,
    state: &'s State,
    seen: FxHashSet<[ValueId; 2]>,
    findings: Vec<Finding>,
}

impl Comparer<'_, '_> {
    /// Whether the tests on this path show that a value equals a constant.
    fn is_known_to_be(&self, value: ValueId, constant: ValueId) -> bool {
        let values = self.values;
        let semantics = values.semantics();
        let holds = |head: Head, parts: &[ValueId]| {
            let is_it = |tested: ValueId| {
                values.head(tested) == head
                    && values
                        .parts(tested)
                        .iter()
                        .zip(parts)
                        .all(|(&one, &other)| values.are_equal(one, other))
            };
            self.state.facts.iter().find(|fact| is_it(fact.value)).map(|fact| fact.holds)
        };
        let truth = match values.view(value) {
            (Head::Not, &[operand]) => self.state.fact(values, operand).map(|holds| !holds),
            _ => self.state.fact(values, value),
        };
        let is_boolean = !semantics.has_truthiness
            || matches!(values.head(value), Head::Not)
            || matches!(values.head(value), Head::Binary(op) if op.is_comparison() || op == Op::In);
        match values.view(constant) {
            (Head::Bool(wanted), _) if is_boolean || semantics.types_are_enforced => truth == Some(wanted),
            (Head::Null, _) if holds(Head::IsSuccess, &[value]) == Some(false) => true,
            (Head::Success, &[unit]) if values.view(unit) == (Head::Tuple, &[]) => {
                holds(Head::IsSuccess, &[value]) == Some(true)
            }
            (Head::Null | Head::Integer(_), _) if semantics.types_are_enforced && truth == Some(false) => {
                values.truth(constant) == Some(false)
            }
            (head, []) if head.is_literal() => [Op::Equal, Op::Is]
                .iter()
                .any(|&op| holds(Head::Binary(op), &[value, constant]) == Some(true)),
            _ => false,
        }
    }

    /// Whether one value is the other with a qualifier.
    fn is_qualified(&self, long: ValueId, short: ValueId) -> bool {
        let vocabulary = &self.values.vocabulary;
        match (self.values.view(long), self.values.head(short)) {
            ((Head::Field(name), &[qualifier]), Head::Free(bare)) => {
                name == bare && matches!(self.values.head(qualifier), Head::Free(_))
            }
            ((Head::Free(path), _), Head::Free(bare))
            | ((Head::Variant(path), _), Head::Variant(bare))
            | ((Head::Record(path), _), Head::Record(bare)) => {
                path != bare && vocabulary.last_part(path) == vocabulary.last_part(bare)
            }
            _ => false,
        }
    }

    /// Whether one value is a name that may be a constant with the other, a literal, for its value.
    fn may_name(&self, name: ValueId, literal: ValueId) -> bool {
        let root = if let (Head::Field(_), &[owner]) = self.values.view(name) { owner } else { name };
        matches!(self.values.head(root), Head::Free(_))
            && matches!(
                self.values.view(literal),
                (Head::Integer(_) | Head::Float(_) | Head::Text(_) | Head::Character(_), [])
            )
    }

    fn compare(&mut self, pair @ [old, new]: [ValueId; 2], outer: [OriginId; 2]) {
        let values = self.values;
        let heads = pair.map(|value| values.head(value));
        if values.are_equal(old, new) || heads.contains(&Head::Unmatched) || !self.seen.insert(pair) {
            return;
        }
        if self.is_known_to_be(old, new) || self.is_known_to_be(new, old) {
            return;
        }
        let around = values.origin(old).zip(values.origin(new)).map_or(outer, Into::into);
        if self.may_name(old, new) || self.may_name(new, old) {
            return self.findings.push(Finding::Spelling(pair));
        }
        let is_qualified = self.is_qualified(old, new) || self.is_qualified(new, old);
        if is_qualified {
            self.findings.push(Finding::Spelling(pair));
        }
        let [old_parts, new_parts] = pair.map(|value| values.parts(value));
        let zipped = || Vec::from_iter(old_parts.iter().zip(new_parts).map(|(&old, &new)| [old, new]));
        let found = self.findings.len();
        let inner = match heads {
            [Head::Either(one), Head::Either(other)] if one == other => zipped(),
            [Head::Either(one), Head::Either(other)] if one < other => {
                new_parts.iter().map(|&part| [old, part]).collect()
            }
            [Head::Either(_), _] => old_parts.iter().map(|&part| [part, new]).collect(),
            [_, Head::Either(_)] => new_parts.iter().map(|&part| [old, part]).collect(),
            [Head::Free(_), _] | [_, Head::Free(_)] if is_qualified => return,
            [one, other] if (one == other || is_qualified) && old_parts.len() == new_parts.len() => zipped(),
            _ => return self.findings.push(Finding::Values { pair, around }),
        };
        inner.into_iter().for_each(|pair| deeper(|| self.compare(pair, around)));
        // The paths that made these may agree, but later ones need not.
        let is_joined = heads.iter().any(|head| matches!(head, Head::Either(_)));
        if is_joined && self.findings[found..].iter().all(|finding| matches!(finding, Finding::Spelling(_))) {
            self.findings.push(Finding::Values { pair, around });
        }
    }
}

impl Machine<'_, '_> {
    /// What differs between two stops. `None` if they are not even of one kind.
    pub fn mismatches(&mut self, state: &State, stops: [Stop; 2]) -> Option<Vec<Finding>> {
        let kinds = stops.map(|stop| std::mem::discriminant(&stop.kind));
        if kinds[0] != kinds[1] {
            return None;
        }
        let origins = stops.map(|stop| stop.origin);
        let mut comparer =
            Comparer { values: &self.values, state, seen: FxHashSet::default(), findings: Vec::new() };
        comparer.compare(stops.map(|stop| stop.value), origins);
        if stops[0].kind == StopKind::Leave
            && self.values.head(stops[0].value) == self.values.head(stops[1].value)
        {
            let outputs = Side::BOTH.map(|side| self.outputs(state, side));
            for side in Side::BOTH {
                for (&name, &value) in &outputs[side] {
                    let is_untouched = [Head::Input(name), Head::Unset].contains(&self.values.head(value));
                    match outputs[side.other()].get(&name) {
                        Some(&new) if side == Side::Old => comparer.compare([value, new], origins),
                        None if !is_untouched => comparer.findings.push(Finding::Variable(name)),
                        _ => {}
                    }
                }
            }
        }
        Some(comparer.findings)
    }
}

impl Finding {
    /// Whether the two sides may yet be the same.
    pub fn is_harmless(&self) -> bool {
        matches!(self, Self::Spelling(_))
    }
}

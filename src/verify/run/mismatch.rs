//! Where two stops differ.

use rustc_hash::FxHashMap;

use super::machine::{Machine, State, Stop, StopKind};
use super::values::{Class, ValueId, Values};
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
    Spelling {
        pair: [ValueId; 2],
        around: [OriginId; 2],
    },
    /// Two tests, of which each leads where the other does not.
    Negated([Stop; 2]),
    /// Two tests that are each other's opposites, unless a number is not comparable.
    Opposite([Stop; 2]),
    Only(Side, Stop),
    /// On some path, one side gives a variable this value, and the other leaves it as it is.
    Assigned {
        side: Side,
        value: ValueId,
        around: [OriginId; 2],
    },
    /// A named argument or field that only one side has.
    Member {
        side: Side,
        member: ValueId,
        around: [OriginId; 2],
    },
    /// A variable that is read after the window on one side only.
    Variable(Name),
    /// A helper let go of something before an effect.
    Released(OriginId),
    /// The new side has read a part of a value before a test on that value, and the old side has not.
    Unguarded(ValueId, Stop),
    /// The two do not go on alike from here.
    Lost([Stop; 2]),
}

struct Comparer<'s, 'a> {
    values: &'s Values<'a>,
    state: &'s State,
    /// Whether each pair differs.
    seen: FxHashMap<[Class; 2], bool>,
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

    /// Whether two values differ by more than a spelling.
    fn compare(&mut self, pair @ [old, new]: [ValueId; 2], outer: [OriginId; 2]) -> bool {
        let values = self.values;
        if values.are_equal(old, new) || pair.iter().any(|&value| values.head(value) == Head::Unmatched) {
            return false;
        }
        let classes = pair.map(|value| values.class(value));
        if let Some(&differs) = self.seen.get(&classes) {
            return differs;
        }
        let around = values.origin(old).zip(values.origin(new)).map_or(outer, Into::into);
        let differs = !self.is_known_to_be(old, new)
            && !self.is_known_to_be(new, old)
            && deeper(|| self.compare_parts(pair, around));
        self.seen.insert(classes, differs);
        differs
    }

    fn compare_parts(&mut self, pair @ [old, new]: [ValueId; 2], around: [OriginId; 2]) -> bool {
        let values = self.values;
        let heads @ [one, other] = pair.map(|value| values.head(value));
        let [old_parts, new_parts] = pair.map(|value| values.parts(value));
        let is_spelling = self.may_name(old, new)
            || self.may_name(new, old)
            || self.is_qualified(old, new)
            || self.is_qualified(new, old);
        if is_spelling {
            self.findings.push(Finding::Spelling { pair, around });
            if !matches!(one, Head::Variant(_) | Head::Record(_)) {
                return false;
            }
        }
        if (one == other || is_spelling) && old_parts.len() == new_parts.len() {
            let differing = old_parts
                .iter()
                .zip(new_parts)
                .filter(|&(&old, &new)| self.compare([old, new], around))
                .count();
            // The paths that made two joined values may agree, but later ones need not.
            if differing > 0 || !matches!(one, Head::Either(_)) {
                return differing > 0;
            }
        }
        if (one == other || is_spelling)
            && matches!(one, Head::Call | Head::Record(_) | Head::Collect(_))
            && self.compare_members(pair, around)
        {
            return true;
        }
        let joined = match heads {
            [Head::Either(one), Head::Either(other)] => {
                (one != other).then_some(if one > other { Side::Old } else { Side::New })
            }
            [Head::Either(_), _] => Some(Side::Old),
            [_, Head::Either(_)] => Some(Side::New),
            _ => None,
        };
        let extra = joined.and_then(|side| {
            Some(Finding::Assigned {
                side,
                value: self.only_other_value(pair[side], pair[side.other()])?,
                around,
            })
        });
        self.findings.push(extra.unwrap_or(Finding::Values { pair, around }));
        true
    }

    /// Compares two calls or literals of which one only has more named parts than the other. False if they are not so.
    fn compare_members(&mut self, pair: [ValueId; 2], around: [OriginId; 2]) -> bool {
        let values = self.values;
        let longer = if values.parts(pair[Side::Old]).len() > values.parts(pair[Side::New]).len() {
            Side::Old
        } else {
            Side::New
        };
        let shorter = values.parts(pair[longer.other()]);
        let is_extra = |&part: &ValueId| {
            matches!(values.head(part), Head::Member(_))
                && shorter.iter().all(|&other| values.head(other) != values.head(part))
        };
        let (extras, common): (Vec<ValueId>, Vec<ValueId>) =
            values.parts(pair[longer]).iter().partition(|part| is_extra(part));
        if common.len() != shorter.len() {
            return false;
        }
        for (&long, &short) in common.iter().zip(shorter) {
            self.compare(if longer == Side::Old { [long, short] } else { [short, long] }, around);
        }
        self.findings.extend(extras.into_iter().map(|member| Finding::Member {
            side: longer,
            member,
            around,
        }));
        true
    }

    /// If a joined value is `plain` on its first path, the value that it has on another.
    fn only_other_value(&self, mut joined: ValueId, plain: ValueId) -> Option<ValueId> {
        while let (Head::Either(_), &[first, second]) = self.values.view(joined) {
            match [first, second].map(|arrival| self.values.are_equal(arrival, plain)) {
                [true, _] => return Some(second),
                [_, true] => return Some(first),
                _ => joined = first,
            }
        }
        None
    }
}

impl Machine<'_, '_> {
    /// A field or an element that only the new side holds, of a value which the old side is only now testing.
    pub fn unguarded_read(&self, state: &State, test: Stop) -> Option<Finding> {
        let values = &self.values;
        let subjects = match values.view(test.value) {
            (Head::Binary(Op::Equal | Op::Is | Op::LooselyEqual), &[subject, other])
                if values.truth(other) == Some(false) =>
            {
                vec![subject]
            }
            (Head::Binary(Op::In | Op::InstanceOf | Op::Less | Op::LessOrEqual), parts) => parts.to_vec(),
            (Head::Call, parts) => parts[1..].to_vec(),
            _ => vec![test.value],
        };
        let reads = state.threads.each_ref().map(|thread| {
            let mut reads = Vec::new();
            values.visit(thread.registers.values().copied(), |value| {
                let is_tested =
                    |part: &ValueId| subjects.iter().any(|&subject| values.are_equal(subject, *part));
                let is_read = matches!(values.head(value), Head::Field(_) | Head::Index | Head::Target);
                reads.extend((is_read && values.parts(value).iter().any(is_tested)).then_some(value));
                true
            });
            reads
        });
        let is_early = |&read: &ValueId| !reads[Side::Old].iter().any(|&old| values.are_equal(old, read));
        reads[Side::New].iter().copied().find(is_early).map(|read| Finding::Unguarded(read, test))
    }

    /// What differs between two stops. `None` if they are not even of one kind.
    pub fn mismatches(&mut self, state: &State, stops: [Stop; 2]) -> Option<Vec<Finding>> {
        let kinds = stops.map(|stop| std::mem::discriminant(&stop.kind));
        if kinds[0] != kinds[1] {
            return None;
        }
        let origins = stops.map(|stop| stop.origin);
        let mut comparer =
            Comparer { values: &self.values, state, seen: FxHashMap::default(), findings: Vec::new() };
        comparer.compare(stops.map(|stop| stop.value), origins);
        if stops[0].kind == StopKind::Leave
            && self.values.head(stops[0].value) == self.values.head(stops[1].value)
        {
            let outputs = Side::BOTH.map(|side| self.outputs(state, side));
            for side in Side::BOTH {
                for (&name, &value) in &outputs[side] {
                    let is_untouched = [Head::Input(name), Head::Unset].contains(&self.values.head(value));
                    match outputs[side.other()].get(&name) {
                        Some(&new) if side == Side::Old => _ = comparer.compare([value, new], origins),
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
        matches!(self, Self::Spelling { .. })
    }
}

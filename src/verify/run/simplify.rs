//! What is known of a value from its parts. These rules undo the ways in which a helper hands over its results.

use super::values::{ValueId, Values};
use crate::ir::{Collection, Name, Null, Op};
use crate::verify::head::{Destination, Head};
use crate::verify::vocabulary::OriginId;

impl Values<'_> {
    pub fn make(&mut self, head: Head, mut parts: Vec<ValueId>, origin: Option<OriginId>) -> ValueId {
        if matches!(head, Head::Call | Head::Tuple | Head::Collect(_) | Head::Record(_)) {
            parts = self.spread(&parts);
        }
        if matches!(head, Head::Call | Head::Record(_)) {
            self.sort_members(&mut parts);
        }
        if let Some(value) = self.selected(head, &parts) {
            return value;
        }
        if let Some(holds) = self.decided(head, &parts) {
            return self.add(Head::Bool(holds), Vec::new(), origin);
        }
        let (head, parts) = self.formatted(head, parts);
        self.respelt(head, parts, origin)
    }

    /// What a new value was made of, for as long as nothing can have changed it.
    fn contents(&self, value: ValueId) -> (Head, &[ValueId]) {
        match self.view(value) {
            (Head::Object(_), &[contents]) => self.view(contents),
            other => other,
        }
    }

    /// With the elements of a literal in the place of its `*` or `**`.
    fn spread(&self, parts: &[ValueId]) -> Vec<ValueId> {
        let elements = |&part: &ValueId| match self.view(part) {
            (Head::Splat, &[list])
                if matches!(self.head(list), Head::Tuple | Head::Collect(Collection::List)) =>
            {
                self.parts(list).to_vec()
            }
            (Head::SplatMap, &[map]) if self.head(map) == Head::Collect(Collection::Map) => {
                self.parts(map).to_vec()
            }
            _ => vec![part],
        };
        parts.iter().flat_map(elements).collect()
    }

    /// Named arguments and fields may be in any order, as long as nothing is spread among them.
    fn sort_members(&self, parts: &mut [ValueId]) {
        let name = |part: ValueId| if let Head::Member(name) = self.head(part) { Some(name) } else { None };
        for run in parts.chunk_by_mut(|&one, &other| name(one).is_some() && name(other).is_some()) {
            run.sort_by_key(|&part| name(part).map(|name| self.text(name)));
        }
    }

    /// The part that a value takes from a literal, or the whole that it puts together again.
    fn selected(&self, head: Head, parts: &[ValueId]) -> Option<ValueId> {
        let element = |whole: ValueId, position: usize| match self.contents(whole) {
            (Head::Tuple | Head::Variant(_) | Head::Collect(Collection::List), elements) => elements
                .get(position)
                .copied()
                .filter(|_| elements.iter().all(|&part| self.head(part) != Head::Splat)),
            _ => None,
        };
        let &[first, ref rest @ ..] = parts else { return None };
        match (head, self.view(first), rest) {
            (Head::Part(position), ..) => element(first, position as usize),
            (Head::Field(name), (Head::Tuple, _), _) => element(first, self.text(name).parse().ok()?),
            (Head::Field(name), ..) if self.lacks_member(first, name) => Some(self.nothing),
            (Head::Field(name), ..) => match self.contents(first) {
                (Head::Record(_) | Head::Collect(Collection::Map), members) => {
                    let plain = members
                        .iter()
                        .rev()
                        .take_while(|&&member| matches!(self.head(member), Head::Member(_)));
                    plain
                        .copied()
                        .find(|&member| self.head(member) == Head::Member(name))
                        .map(|member| self.parts(member)[0])
                }
                _ => None,
            },
            (Head::Index, (Head::Tuple, _), &[index]) => {
                element(first, self.integer(index)?.try_into().ok()?)
            }
            (Head::Unwrapped, (Head::Success, &[inner]), _)
            | (Head::Reason, (Head::Failure, &[inner]), _)
            | (Head::Success, (Head::Unwrapped, &[inner]), _)
            | (Head::Failure, (Head::Reason, &[inner]), _)
            | (Head::Target, (Head::Address, &[inner]), _)
            | (Head::Address, (Head::Target, &[inner]), _)
            | (Head::Collect(Collection::List), (Head::Splat, &[inner]), [])
            | (Head::Collect(Collection::Map), (Head::SplatMap, &[inner]), []) => Some(inner),
            (Head::OrDefault, (Head::Tuple, []), &[default]) => Some(default),
            (Head::OrDefault, (Head::Null, _), _) => Some(first),
            (Head::OrDefault | Head::Optional, ..) if self.is_never_null(first) => Some(first),
            (Head::Detached, (inner, _), _) if !matches!(inner, Head::Field(_)) => Some(first),
            (Head::Not, (Head::Not, &[inner]), _) if !self.semantics().has_truthiness => Some(inner),
            (Head::Lent, (Head::Object(_), &[contents]), _) => Some(contents),
            (Head::Tuple, (Head::Part(0), &[whole]), [_, ..]) if self.semantics().types_are_enforced => {
                let is_part = |(position, &part): (usize, &ValueId)| matches!(self.view(part), (Head::Part(own), &[of]) if own as usize == position && self.are_equal(of, whole));
                parts.iter().enumerate().all(is_part).then_some(whole)
            }
            _ => None,
        }
    }

    /// Whether a literal plainly has no such member, in a language where that then has no value.
    fn lacks_member(&self, literal: ValueId, name: Name) -> bool {
        let (head, members) = self.contents(literal);
        head == Head::Collect(Collection::Map)
            && !self.semantics().inlining.nothing.is_empty()
            && members.iter().all(|&member| matches!(self.head(member), Head::Member(other) if other != name))
    }

    fn integer(&self, value: ValueId) -> Option<i128> {
        match self.view(value) {
            (Head::Integer(digits), _) => self.text(digits).parse().ok(),
            (Head::Unary(Op::Subtract), &[magnitude]) => Some(-self.integer(magnitude)?),
            _ => None,
        }
    }

    /// Whether it is a constant with a minus, such as the code of an error.
    fn is_negative(&self, value: ValueId) -> bool {
        let is_constant = |name| (self.semantics().names.is_like_constant)(self.text(name));
        matches!(self.view(value), (Head::Unary(Op::Subtract), &[inner]) if matches!(self.head(inner), Head::Free(name) if is_constant(name)))
    }

    /// Whether a value is true, if its making shows that.
    pub fn truth(&self, value: ValueId) -> Option<bool> {
        match self.view(value) {
            (Head::Bool(holds), _) => Some(holds),
            (Head::Null, _) | (Head::Tuple, []) => Some(false),
            (Head::Text(text), []) => {
                Some(self.semantics().types_are_enforced || !self.text(text).is_empty())
            }
            (Head::Address | Head::Tuple, _) => Some(true),
            (Head::Object(_), _) if !self.semantics().inlining.empty_is_false => {
                matches!(self.contents(value).0, Head::Collect(_) | Head::Record(_)).then_some(true)
            }
            _ if self.is_negative(value) => Some(true),
            _ => self.integer(value).map(|number| number != 0),
        }
    }

    pub fn is_never_null(&self, value: ValueId) -> bool {
        let is_named = |callee| matches!(self.head(callee), Head::Free(name) | Head::Field(name) if self.semantics().inlining.never_null.has(self.text(name)));
        let value = self.ageless(value);
        match self.contents(value) {
            (Head::Call, parts) => {
                is_named(parts[0])
                    || (self.semantics().inlining.constructors_run_code
                        && matches!(self.head(parts[0]), Head::Other(_)))
            }
            (Head::Free(name) | Head::Field(name), _) => {
                (self.semantics().inlining.is_like_error)(self.text(name))
            }
            (Head::Record(_), members) => !members.is_empty(),
            (Head::Tuple, parts) => !parts.is_empty(),
            (head, _) => {
                matches!(head, Head::Address | Head::Collect(_)) || (head.is_literal() && head != Head::Null)
            }
        }
    }

    /// Whether an effect is a call such as `callback?.()`, where there is nothing to call.
    pub fn is_skipped_call(&self, effect: ValueId) -> bool {
        let (Head::Call, &[callee, ..]) = self.view(effect) else { return false };
        matches!(self.view(callee), (Head::Optional, &[inner]) if matches!(self.view(inner), (Head::Null, _) | (Head::Tuple, [])))
    }

    /// The type and the name of a member of an enum.
    fn enum_member(&self, value: ValueId) -> Option<(&str, &str)> {
        let (Head::Field(member), &[owner]) = self.view(value) else { return None };
        let Head::Free(owner) = self.head(owner) else { return None };
        let names = [owner, member].map(|name| self.text(name));
        names.into_iter().all(self.semantics().names.is_like_constant).then_some(names.into())
    }

    fn equality(&self, op: Op, one: ValueId, other: ValueId) -> Option<bool> {
        let is_simple = |value| self.head(value).is_literal() && self.parts(value).is_empty();
        let is_nothing = |value| matches!(self.view(value), (Head::Null, _) | (Head::Tuple, []));
        if is_nothing(one) && is_nothing(other) {
            return Some(op == Op::LooselyEqual || self.are_equal(one, other));
        }
        if (is_nothing(one) && self.is_never_null(other)) || (is_nothing(other) && self.is_never_null(one)) {
            return Some(false);
        }
        match (self.view(one), self.view(other)) {
            ((Head::Variant(one), []), (Head::Variant(other), [])) => {
                Some(self.vocabulary.last_part(one) == self.vocabulary.last_part(other))
            }
            _ if let (Some(one), Some(other)) = (self.integer(one), self.integer(other)) => {
                Some(one == other)
            }
            _ if let (Some(one), Some(other)) = (self.enum_member(one), self.enum_member(other)) => {
                (one.0 == other.0).then_some(one.1 == other.1)
            }
            ((Head::Free(one), _), (Head::Free(other), _)) => (one == other).then_some(true),
            ((first, _), (second, _)) => {
                let are_of_one_type = std::mem::discriminant(&first) == std::mem::discriminant(&second);
                (is_simple(one) && is_simple(other) && are_of_one_type).then_some(first == second)
            }
        }
    }

    /// The outcome of a test that its operands settle.
    fn decided(&self, head: Head, parts: &[ValueId]) -> Option<bool> {
        match (head, parts) {
            (Head::Not, &[operand]) => Some(!self.truth(operand)?),
            (Head::Binary(op @ (Op::Equal | Op::Is | Op::LooselyEqual)), &[one, other]) => {
                self.equality(op, one, other)
            }
            (Head::Binary(Op::Less), &[low, high]) if self.is_negative(low) => {
                (self.integer(high)? >= 0).then_some(true)
            }
            (Head::Binary(Op::Less), &[low, high]) => Some(self.integer(low)? < self.integer(high)?),
            (Head::Binary(Op::LessOrEqual), &[low, high]) => Some(self.integer(low)? <= self.integer(high)?),
            (Head::IsSuccess, &[value]) => match self.head(value) {
                Head::Success => Some(true),
                Head::Failure | Head::Null => Some(false),
                _ => None,
            },
            (Head::IsVariant(wanted), &[value]) => match self.contents(value).0 {
                Head::Variant(name) | Head::Record(name) if !self.semantics().patterns_test_classes => {
                    Some(self.vocabulary.last_part(name) == self.text(wanted))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// One spelling for what can be written in several.
    fn respelt(&mut self, head: Head, parts: Vec<ValueId>, origin: Option<OriginId>) -> ValueId {
        let semantics = self.semantics();
        let is_zero = |this: &Self, value| this.head(value) == Head::Null || this.integer(value) == Some(0);
        let is_constant = |this: &Self, value| this.head(value).is_literal() || this.integer(value).is_some();
        match (head, &parts[..]) {
            (Head::Binary(Op::Greater), &[high, low]) => {
                self.make(Head::Binary(Op::Less), vec![low, high], origin)
            }
            (Head::Binary(Op::GreaterOrEqual), &[high, low]) => {
                self.make(Head::Binary(Op::LessOrEqual), vec![low, high], origin)
            }
            (Head::Binary(Op::Equal | Op::Is | Op::LooselyEqual), &[one, other])
                if is_constant(self, one) && !is_constant(self, other) =>
            {
                self.make(head, vec![other, one], origin)
            }
            (Head::Binary(Op::Equal), &[value, null])
                if self.head(null) == Head::Null && matches!(semantics.null, Null::Variant(_)) =>
            {
                let is_success = self.make(Head::IsSuccess, vec![value], origin);
                self.make(Head::Not, vec![is_success], origin)
            }
            // Where a condition is any number or pointer.
            (Head::Binary(Op::Equal), &[value, zero])
                if semantics.has_truthiness && semantics.types_are_enforced && is_zero(self, zero) =>
            {
                self.make(Head::Not, vec![value], origin)
            }
            (Head::Field(name), &[object]) => match self.view(object) {
                (Head::Address | Head::Target, &[inner]) => self.make(head, vec![inner], origin),
                (Head::Free(own), _)
                    if semantics.inlining.members_are_in_scope
                        && self.text(own) == semantics.names.receiver =>
                {
                    self.add(Head::Free(name), Vec::new(), origin)
                }
                _ => self.add(head, parts, origin),
            },
            (Head::Index, &[object, key])
                if semantics.inlining.objects_are_maps
                    && let (Head::Text(name), []) = self.view(key) =>
            {
                self.make(Head::Field(name), vec![object], origin)
            }
            (Head::Store(Destination::Index), &[object, key, value])
                if semantics.inlining.objects_are_maps
                    && let (Head::Text(name), []) = self.view(key) =>
            {
                self.add(Head::Store(Destination::Field(name)), vec![object, value], origin)
            }
            (Head::Call, &[callee, object, key])
                if let (Head::Free(reader), (Head::Text(name), [])) = (self.head(callee), self.view(key))
                    && semantics.inlining.reading_field.has(self.text(reader)) =>
            {
                self.make(Head::Field(name), vec![object], origin)
            }
            (Head::Iterator, &[iterable]) => match self.view(iterable) {
                (Head::Call, &[callee]) if matches!(self.head(callee), Head::Field(name) if Some(self.text(name)) == semantics.library.iterating_method) => {
                    self.add(head, self.parts(callee).to_vec(), origin)
                }
                _ => self.add(head, parts, origin),
            },
            _ => self.add(head, parts, origin),
        }
    }
}

//! How surely a finding is a difference, and not one thing written in two ways.

use super::head::{Destination, Head};
use super::inventory::Inventory;
use super::routine::Passage;
use super::run::{Machine, Stop, StopKind, ValueId, Values};
use super::verdict::Certainty;
use super::vocabulary::{Origin, Side};
use crate::ir::{ExprId, Kind, Name, Op, Span};

pub struct Assessor<'a, 'b> {
    pub machine: &'b Machine<'a, 'b>,
    pub inventory: &'b Inventory<'a, 'b>,
    pub passages: [Passage<'a>; 2],
    /// The stops of each side that the other lacks.
    pub lone: [Vec<Stop>; 2],
}

fn certainty(is_sure: bool, is_likely: bool) -> Certainty {
    match (is_sure, is_likely) {
        (true, _) => Certainty::Sure,
        (_, true) => Certainty::Likely,
        _ => Certainty::Possible,
    }
}

impl<'a> Assessor<'a, '_> {
    fn values(&self) -> &Values<'a> {
        &self.machine.values
    }

    /// Of two values in one place. Where some stops could not be matched, the two may only seem to be in one place.
    pub fn of_values(&self, pair: [ValueId; 2], origins: [Origin<'a>; 2]) -> Certainty {
        let is_own = Side::BOTH.map(|side| self.inventory.own_word(side, origins[side]).is_some());
        let differs = self.differs(pair);
        let is_in_step = self.lone.iter().all(Vec::is_empty);
        certainty(differs && (is_own == [true; 2] || is_in_step), differs && !is_own.contains(&true))
    }

    /// Whether two values are one name, which the change has made another throughout.
    pub fn is_renaming(&self, pair: [ValueId; 2]) -> bool {
        let name = |value| match self.values().head(value) {
            Head::Free(name) | Head::Field(name) | Head::Record(name) | Head::Variant(name) => {
                Some(self.values().vocabulary.last_part(name))
            }
            _ => None,
        };
        matches!(pair.map(name), [Some(old), Some(new)] if self.inventory.was_renamed([old, new]))
    }

    /// Whether the other side has a call of the same name, though not as often.
    pub fn is_repeated(&self, side: Side, stop: Stop) -> bool {
        self.subject(stop).is_some_and(|subject| self.inventory.has(side.other(), subject))
    }

    pub fn of_member(&self, side: Side, member: ValueId) -> Certainty {
        let Head::Member(name) = self.values().head(member) else { return Certainty::Possible };
        let name = self.values().text(name);
        let has_value = !self.is_empty(member);
        certainty(
            has_value && self.inventory.is_own(side, name),
            has_value && self.inventory.has_more(side, name),
        )
    }

    /// Of a value that only one side gives to a variable.
    pub fn of_assignment(&self, side: Side, value: ValueId, origin: Origin<'a>) -> Certainty {
        let is_plain = !matches!(self.values().head(value), Head::Either(_) | Head::Earlier(_) | Head::Unset);
        certainty(is_plain && self.inventory.own_word(side, origin).is_some(), is_plain)
    }

    /// Whether the other side has such a stop too, but at another point.
    pub fn has_moved(&self, side: Side, stop: Stop, origin: Origin) -> bool {
        let subject = self.subject(stop).filter(|subject| origin.source().contains(subject));
        self.lone[side.other()].iter().any(|&other| self.are_twins(stop, other))
            || subject.is_some_and(|subject| !self.inventory.has_more(side, subject))
    }

    /// Of a stop that only one side has.
    pub fn of_stop(&self, side: Side, stop: Stop, origin: Origin<'a>) -> Certainty {
        let inlining = &self.values().semantics().inlining;
        let subject = self.subject(stop);
        let counts = match (stop.kind, self.values().head(stop.value)) {
            // A test outside the helper may only pass on its result.
            (StopKind::Test { .. }, head) => {
                head != Head::HasItem
                    && !self.tests_a_name(stop.value)
                    && (side == Side::Old || origin.call.is_some())
            }
            (_, Head::Store(place)) => place != Destination::Shared,
            (_, Head::Call) => {
                let plumbing = [inlining.converting_calls, inlining.pure_calls, inlining.running_calls];
                !subject.is_some_and(|name| plumbing.iter().any(|calls| calls.has(name)))
            }
            (_, head) => matches!(head, Head::Other(_) | Head::Next),
        };
        let is_own = match subject.filter(|subject| origin.source().contains(subject)) {
            Some(subject) => self.inventory.is_own(side, subject),
            None => self.inventory.own_word(side, origin).is_some(),
        };
        // What the other side has instead may do the same.
        // A call without arguments is often a question, which may be asked once or twice.
        let is_question = matches!(self.values().view(stop.value), (Head::Call, [_]));
        let may_have_moved =
            (stop.kind != StopKind::Act || is_question) && self.inventory.may_have(side.other(), origin);
        let may_be_respelt = subject.is_some_and(|subject| self.inventory.may_be_respelt(side, subject));
        let is_alone = self.lone[side.other()].is_empty() && !may_have_moved && !may_be_respelt;
        certainty(counts && is_own, counts && is_alone)
    }

    /// The only one of the `calls`, if it is a statement of its own although its helper has a result.
    pub fn unused_result(&self, calls: &[Span]) -> Option<Span> {
        let &[call] = calls else { return None };
        let passage = self.passages[Side::New];
        let file = passage.routine.file();
        let is_call = |&statement: &ExprId| {
            file.span(statement).start == call.start
                && matches!(file.kind(statement), Kind::Call | Kind::Method(_))
        };
        let has_it = |&block: &ExprId| {
            file.kind(block) == (Kind::Block { tail: false }) && file.children(block).iter().any(is_call)
        };
        (passage.routine.nodes().iter().any(has_it) && self.inventory.helper_has_result()).then_some(call)
    }

    /// Whether a test asks if a free name is null. That may be a function, which the call passes.
    fn tests_a_name(&self, test: ValueId) -> bool {
        let values = self.values();
        let subject = match values.view(test) {
            (Head::Binary(_), &[subject, null]) if values.truth(null) == Some(false) => subject,
            _ => test,
        };
        matches!(values.head(subject), Head::Free(_) | Head::Unmatched)
    }

    /// Whether a variable is a parameter of its side's function.
    fn is_parameter(&self, side: Side, name: Name) -> bool {
        self.machine.codes[side]
            .variables
            .values()
            .any(|variable| variable.name == name && variable.is_parameter)
    }

    fn has_variable(&self, side: Side, name: Name) -> bool {
        self.machine.codes[side].variables.values().any(|variable| variable.name == name)
    }

    /// Whether a value is what a parameter or a field often is when it is left out.
    fn is_empty(&self, value: ValueId) -> bool {
        match self.values().view(value) {
            (Head::Member(_) | Head::Object(_), &[inner]) => self.is_empty(inner),
            (Head::Unset | Head::Unmatched, _) | (Head::Collect(_) | Head::Record(_), []) => true,
            (Head::Text(text), []) => self.values().text(text).is_empty(),
            _ => self.values().truth(value) == Some(false),
        }
    }

    /// Whether two values that are not equal are surely not meant to be.
    fn differs(&self, pair: [ValueId; 2]) -> bool {
        use Head::*;
        let values = self.values();
        let [(old, old_parts), (new, new_parts)] = pair.map(|value| values.view(value));
        let lacking = |own: &[ValueId], others: &[ValueId]| {
            Vec::from_iter(
                own.iter()
                    .copied()
                    .filter(|&part| !others.iter().any(|&other| values.are_equal(part, other))),
            )
        };
        let [lost, gained] = [lacking(old_parts, new_parts), lacking(new_parts, old_parts)];
        let has_same_parts = lost.is_empty() && gained.is_empty() && old_parts.len() == new_parts.len();
        let is_known = |side: Side| match values.head(pair[side]) {
            Input(name) => self.is_parameter(side, name) && self.has_variable(side.other(), name),
            Result(_) => true,
            head => head.is_literal() && !self.is_empty(pair[side]),
        };
        let is_constant = |value| match values.view(value) {
            (Object(_), &[contents]) => {
                matches!(values.view(contents), (Collect(_), [])) && !values.semantics().types_are_enforced
            }
            (head, parts) => {
                head.is_literal()
                    && parts.is_empty()
                    && !(values.semantics().types_are_enforced && self.is_empty(value))
            }
        };
        let is_operand = |side: Side| {
            let is_arithmetic = matches!(
                values.head(pair[side]),
                Not | Optional
                    | Unary(Op::Subtract | Op::Invert)
                    | Binary(Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Concatenate)
            );
            is_arithmetic
                && !values.head(pair[side.other()]).is_literal()
                && values.parts(pair[side]).iter().any(|&part| values.are_equal(part, pair[side.other()]))
        };
        match (old, new) {
            // A message may have been cut into pieces.
            (Text(one), Text(other)) => {
                let has_words = [one, other].map(|text| values.text(text).contains(char::is_alphanumeric));
                let texts = [one, other].map(|text| values.text(text));
                let is_piece =
                    |side: Side| self.inventory.is_piece_of(side, texts[side], texts[side.other()]);
                one != other
                    && !Side::BOTH.into_iter().any(is_piece)
                    && old_parts.len() == new_parts.len()
                    && (has_words[0] == has_words[1] || self.lone.iter().all(Vec::is_empty))
            }
            (Integer(_), Float(_)) | (Float(_), Integer(_)) => false,
            (Integer(_), Integer(_))
            | (Float(_), Float(_))
            | (Bool(_), Bool(_))
            | (Character(_), Character(_)) => true,
            (Input(one), Input(other)) => {
                self.has_variable(Side::New, one) && self.has_variable(Side::Old, other)
            }
            (Free(one), Free(other))
            | (Field(one), Field(other))
            | (Variant(one), Variant(other))
            | (Member(one), Member(other))
            | (IsVariant(one), IsVariant(other))
            | (Store(Destination::Field(one)), Store(Destination::Field(other))) => {
                has_same_parts
                    && !self.inventory.was_renamed([one, other].map(|name| values.vocabulary.last_part(name)))
            }
            (Binary(one), Binary(other))
                if [one, other].iter().all(|op| matches!(op, Op::Equal | Op::Is | Op::LooselyEqual)) =>
            {
                false
            }
            // A generic helper names its types in its own way.
            (Other(one), Other(_)) if values.text(one).starts_with("Type") => false,
            (Binary(_), Binary(_))
            | (Unary(_), Unary(_))
            | (Update(_), Update(_))
            | (Other(_), Other(_))
            | (Part(_), Part(_)) => has_same_parts,
            (Call | Collect(_) | Record(_), _) if old == new => {
                let extra = if lost.is_empty() { &gained } else { &lost };
                (lost.is_empty() || gained.is_empty()) && !extra.iter().all(|&part| self.is_empty(part))
            }
            _ => {
                Side::BOTH.into_iter().all(is_known)
                    || pair.into_iter().all(is_constant)
                    || Side::BOTH.into_iter().any(is_operand)
                    || Side::BOTH.into_iter().any(|side| self.is_processed(side, pair))
            }
        }
    }

    /// Whether one side's value is the other's after a call that does more than convert it, as `name.strip()` is.
    fn is_processed(&self, side: Side, pair: [ValueId; 2]) -> bool {
        let values = self.values();
        let semantics = values.semantics();
        let (Head::Call, &[callee, ref arguments @ ..]) = values.view(pair[side]) else { return false };
        let (Head::Free(name) | Head::Field(name), receiver) = values.view(values.ageless(callee)) else {
            return false;
        };
        let name = values.vocabulary.last_part(name);
        receiver.iter().chain(arguments).any(|&given| values.are_equal(given, pair[side.other()]))
            && !semantics.inlining.converting_calls.has(name)
            && !semantics.inlining.running_calls.has(name)
            && !semantics.library.viewing_methods.contains(&name)
            && !self.inventory.may_be_respelt(side, name)
    }

    /// The function that an effect calls, or the field that it assigns.
    fn subject(&self, stop: Stop) -> Option<&str> {
        let values = self.values();
        let named = if let (Head::Call, parts) = values.view(stop.value) {
            values.ageless(parts[0])
        } else {
            stop.value
        };
        match values.head(named) {
            _ if stop.kind != StopKind::Act => None,
            Head::Free(name)
            | Head::Field(name)
            | Head::Other(name)
            | Head::Store(Destination::Field(name) | Destination::Free(name)) => {
                Some(values.vocabulary.last_part(name))
            }
            _ => None,
        }
    }

    fn are_twins(&self, one: Stop, other: Stop) -> bool {
        self.values().are_equal(one.value, other.value)
            || (one.kind == StopKind::Act
                && self.subject(one).is_some()
                && self.subject(one) == self.subject(other))
    }
}

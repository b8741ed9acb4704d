//! Says what the findings of a walk mean. A finding is a difference if it is of a kind that changes what code does, such as
//! another constant, and a doubt if the two may be one thing written in two ways.

use std::collections::{BTreeMap, BTreeSet};

use super::head::{Cause, Head, Place, Way};
use super::names::{compared, constant};
use super::resolve::Change;
use super::routine::Passage;
use super::run::{Finding, Machine, Stop, StopKind, ValueId, Values, Walked};
use super::verdict::{Blamed, Remark, Words, quoted};
use super::vocabulary::{Origin, OriginId, Side};
use crate::ir::{Name, Op, Span};

pub struct Remarker<'a, 'b> {
    pub change: &'b Change<'a>,
    pub machine: &'b Machine<'a, 'b>,
    pub passages: [Passage<'a>; 2],
    /// The calls of helpers in the new passage, in their order.
    pub calls: Vec<Span>,
    /// How often each side has each word, with those of a helper once for each call.
    pub word_counts: [BTreeMap<&'a str, usize>; 2],
}

fn doubt<'a>([old, new]: &[Words; 2]) -> Remark<'a> {
    Remark::Doubt(if old.text == new.text {
        format!("`{}` may have another value than before", old.text)
    } else {
        format!("`{}` has become `{}`, which may or may not do the same", old.text, new.text)
    })
}

fn gone_or_new(side: Side) -> &'static str {
    if side == Side::Old { "is gone" } else { "is new" }
}

fn became(words: [Words<'_>; 2]) -> Remark<'_> {
    let [old, new] = words.each_ref().map(|words| &words.text);
    let message = if old == new {
        format!("`{old}` has another value than before")
    } else {
        format!("`{old}` became `{new}`")
    };
    Remark::difference(message, words)
}

impl<'a> Remarker<'a, '_> {
    fn values(&self) -> &Values<'a> {
        &self.machine.values
    }

    fn origin(&self, id: OriginId) -> Origin<'a> {
        self.values().vocabulary.origin(id)
    }

    fn words(&self, origins: [OriginId; 2]) -> [Words<'a>; 2] {
        origins.map(|id| Words::at(self.origin(id)))
    }

    /// Each remark once.
    pub fn remarks(&self, walked: &Walked) -> Vec<Blamed<'a>> {
        let lone = Side::BOTH.map(|side| {
            let stop = |finding: &Finding| {
                if let Finding::Only(own, stop) = *finding
                    && own == side
                {
                    Some(stop)
                } else {
                    None
                }
            };
            Vec::from_iter(walked.findings.iter().filter_map(stop))
        });
        let mut seen = BTreeSet::new();
        let mut remarks =
            Vec::from_iter(walked.findings.iter().filter_map(|&finding| self.remark(finding, &lone)));
        remarks.retain(|(call, remark)| seen.insert((*call, remark.message().to_owned())));
        if !walked.is_complete {
            return vec![(
                None,
                Remark::Doubt("the code has too many paths, or too many changes, to follow".to_owned()),
            )];
        }
        remarks
    }

    fn remark(&self, finding: Finding, lone: &[Vec<Stop>; 2]) -> Option<Blamed<'a>> {
        let at = |stops: [Stop; 2]| {
            (self.origin(stops[Side::New].origin).call, self.words(stops.map(|stop| stop.origin)))
        };
        Some(match finding {
            Finding::Values { pair, around } => {
                (self.origin(around[Side::New]).call, self.changed(pair, self.words(around)))
            }
            Finding::Spelling(pair) => {
                let origins = [self.values().origin(pair[0])?, self.values().origin(pair[1])?]
                    .map(|id| self.origin(id));
                (origins[Side::New].call, self.respelt(pair, origins)?)
            }
            Finding::Negated(stops) => {
                let (call, words) = at(stops);
                let [old, new] = words.each_ref().map(|words| &words.text);
                let message = if old == new {
                    format!("the branches of `{old}` have changed places")
                } else {
                    format!("`{old}` became `{new}`")
                };
                (call, Remark::difference(message, words))
            }
            Finding::Lost(stops) if let Some(side) = self.leaving_early(stops) => {
                let words = Words::at(self.origin(stops[side].origin));
                let message = format!(
                    "`{}` {}",
                    words.text,
                    if side == Side::Old {
                        "no longer keeps the code after it from running"
                    } else {
                        "now keeps the code after it from running"
                    }
                );
                (self.call_for(side, words.origin), Remark::sure_if(true, message, side, words))
            }
            Finding::Member { side, member, around } => {
                let words = Words::at(self.origin(self.values().origin(member).unwrap_or(around[side])));
                let message = format!("`{}` {}", words.text, gone_or_new(side));
                let is_set_apart = |stop: &Stop| matches!(self.values().head(stop.value), Head::Store(Place::Field(name)) if self.values().head(member) == Head::Member(name));
                let is_sure = !self.is_empty(member) && !lone[side.other()].iter().any(is_set_apart);
                (self.origin(around[Side::New]).call, Remark::sure_if(is_sure, message, side, words))
            }
            Finding::Assigned(side, value) => {
                let words = Words::at(self.origin(
                    self.values().origin(value).unwrap_or(self.machine.codes[side].instructions[0].origin),
                ));
                let call = self.call_for(side, words.origin);
                let message = format!(
                    "the value `{}` is {}",
                    words.text,
                    if side == Side::Old { "no longer assigned" } else { "now assigned too" }
                );
                let is_sure = lone[side.other()].is_empty()
                    && !matches!(self.values().head(value), Head::Either(_) | Head::Earlier(_) | Head::Unset);
                (call, Remark::sure_if(is_sure, message, side, words))
            }
            Finding::Opposite(stops) | Finding::Lost(stops) => {
                let (call, words) = at(stops);
                (call, doubt(&words))
            }
            Finding::Only(side, stop) => {
                (self.call_for(side, self.origin(stop.origin)), self.only(side, stop, lone))
            }
            Finding::Variable(name) => (
                None,
                Remark::Doubt(format!(
                    "the code after it has changed too, in how it uses `{}`",
                    self.values().text(name)
                )),
            ),
            Finding::Unguarded(read, test) => {
                let origin = self.origin(self.values().origin(read)?);
                let [read, test] = [origin, self.origin(test.origin)].map(|origin| quoted(origin.source()));
                (
                    origin.call,
                    Remark::Doubt(format!(
                        "`{read}` is now read before the test `{test}`, which may have kept it from failing"
                    )),
                )
            }
            Finding::Released(origin) => {
                let origin = self.origin(origin);
                (
                    origin.call,
                    Remark::Doubt(format!(
                        "`{}` now lasts only until the helper ends",
                        quoted(origin.source())
                    )),
                )
            }
        })
    }

    /// The side that jumps out of its window, where the other goes on to the statements after it.
    fn leaving_early(&self, stops: [Stop; 2]) -> Option<Side> {
        let heads = stops.map(|stop| self.values().head(stop.value));
        Side::BOTH.into_iter().find(|&side| {
            let Passage { routine, window } = self.passages[side.other()];
            heads[side.other()] == Head::Leave(Way::End)
                && matches!(heads[side], Head::Leave(way) if way != Way::End && way != Way::Never)
                && window.is_some_and(|window| window.end < routine.file().children(window.block).len())
        })
    }

    /// Old code is taken to be shared out evenly among the calls that replace it.
    fn call_for(&self, side: Side, origin: Origin) -> Option<Span> {
        let old = self.passages[Side::Old].span();
        if side == Side::New {
            return origin.call;
        }
        let offset = origin.call.unwrap_or(origin.span).start.checked_sub(old.start)? as usize;
        self.calls.get(offset * self.calls.len() / old.range().len().max(1)).copied()
    }

    fn respelt(&self, pair: [ValueId; 2], origins: [Origin<'a>; 2]) -> Option<Remark<'a>> {
        let Some(literal) = Side::BOTH.into_iter().find(|&side| self.values().head(pair[side]).is_literal())
        else {
            let paths = Side::BOTH.map(|side| self.path(pair[side]));
            let separator = self.values().semantics().names.separator;
            let ends_with = |long: &str, short: &str| {
                long.strip_suffix(short).is_some_and(|rest| rest.ends_with(separator))
            };
            let is_one_path = ends_with(&paths[0], &paths[1]) || ends_with(&paths[1], &paths[0]);
            return compared(self.change, [&paths[0], &paths[1]], origins, is_one_path);
        };
        let mut words = origins.map(Words::at);
        let Some(value) = constant(self.change, literal.other(), origins[literal.other()]) else {
            return Some(doubt(&words));
        };
        let plain = |text: &str| text.replace('\'', "\"").replace('_', "");
        if plain(&value) == plain(origins[literal].source()) {
            return None;
        }
        let is_literal = value.parse::<f64>().is_ok() || value.starts_with(['"', '\'']);
        words[literal.other()].text += &format!(" ({})", quoted(&value));
        Some(if is_literal { became(words) } else { doubt(&words) })
    }

    fn path(&self, value: ValueId) -> String {
        match self.values().view(value) {
            (Head::Field(name), &[owner]) => {
                [&self.path(owner), self.values().semantics().names.separator, self.values().text(name)]
                    .concat()
            }
            (Head::Free(name) | Head::Variant(name) | Head::Record(name), _) => {
                self.values().text(name).to_owned()
            }
            _ => String::new(),
        }
    }

    /// Whether one name has taken the place of another throughout the changed files, and not only in the code that is compared.
    fn was_renamed(&self, old: Name, new: Name) -> bool {
        let [old, new] = [old, new].map(|name| self.values().vocabulary.last_part(name));
        let count = |side: Side, name: &str| {
            let words = self.change.versions.changed(side).flat_map(|parsed| {
                parsed.input.text.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
            });
            words.filter(|word| *word == name).count()
        };
        count(Side::New, old) == 0
            && count(Side::Old, new) == 0
            && Some(&count(Side::New, new)) > self.word_counts[Side::New].get(new)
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

    fn changed(&self, pair: [ValueId; 2], words: [Words<'a>; 2]) -> Remark<'a> {
        let values = self.values();
        let ageless @ [old, new] = pair.map(|value| values.ageless(value));
        if ageless != pair && values.head(old) == values.head(new) {
            let source = &words[Side::New].text;
            return if pair.iter().any(|&value| values.head(value) == Head::Earlier(Cause::Store)) {
                Remark::difference(
                    format!("`{source}` is read on the other side of an assignment to it"),
                    words,
                )
            } else {
                Remark::Doubt(format!(
                    "`{source}` is worked out on the other side of a call that may change it"
                ))
            };
        }
        if self.differs(ageless) { became(words) } else { doubt(&words) }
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
                Not | Optional | Unary(_) | Binary(Op::Add | Op::Subtract | Op::Multiply | Op::Divide)
            );
            is_arithmetic
                && !values.head(pair[side.other()]).is_literal()
                && values.parts(pair[side]).iter().any(|&part| values.are_equal(part, pair[side.other()]))
        };
        match (old, new) {
            (Text(_), Text(_)) => old != new && old_parts.len() == new_parts.len(),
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
            | (Store(Place::Field(one)), Store(Place::Field(other))) => {
                has_same_parts && !self.was_renamed(one, other)
            }
            (Binary(one), Binary(other))
                if [one, other].iter().all(|op| matches!(op, Op::Equal | Op::Is | Op::LooselyEqual)) =>
            {
                false
            }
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
            }
        }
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
            Head::Free(name)
            | Head::Field(name)
            | Head::Other(name)
            | Head::Store(Place::Field(name) | Place::Free(name)) => Some(values.vocabulary.last_part(name)),
            _ => None,
        }
    }

    /// Whether a side has a word more often than the other, in its function and its helpers. If not, the word has only moved.
    fn has_more(&self, side: Side, word: &str) -> bool {
        self.word_counts[side].get(word) > self.word_counts[side.other()].get(word)
    }

    fn are_twins(&self, one: Stop, other: Stop) -> bool {
        self.values().are_equal(one.value, other.value)
            || (one.kind == StopKind::Act
                && self.subject(one).is_some()
                && self.subject(one) == self.subject(other))
    }

    /// `lone` are the stops of each side that the other lacks.
    fn only(&self, side: Side, stop: Stop, lone: &[Vec<Stop>; 2]) -> Remark<'a> {
        let [own, others] = [&lone[side], &lone[side.other()]];
        let values = self.values();
        let words = Words::at(self.origin(stop.origin));
        let text = words.text.clone();
        let subject = self.subject(stop).filter(|_| stop.kind == StopKind::Act);
        let is_word = |subject: &str| words.origin.source().contains(subject);
        if others.iter().any(|&other| self.are_twins(stop, other))
            || subject.is_some_and(|subject| is_word(subject) && !self.has_more(side, subject))
        {
            return Remark::Doubt(format!("`{text}` now runs at another point, which may or may not matter"));
        }
        let inlining = &values.semantics().inlining;
        // What the other side has instead may do the same.
        let is_of_its_kind = |other: &Stop| (other.kind == StopKind::Act) == (stop.kind == StopKind::Act);
        let is_sure = !others
            .iter()
            .any(|other| is_of_its_kind(other) && !own.iter().any(|&own| self.are_twins(own, *other)))
            && match (stop.kind, values.head(stop.value)) {
                // A test outside the helper may only pass on its result.
                (StopKind::Test { .. }, head) => {
                    head != Head::HasItem && (side == Side::Old || words.origin.call.is_some())
                }
                (_, Head::Store(place)) => place != Place::Shared,
                (_, Head::Call) => !subject
                    .is_some_and(|name| inlining.converting_calls.has(name) || inlining.pure_calls.has(name)),
                (_, head) => matches!(head, Head::Other(_) | Head::Next | Head::Leave(Way::Raise)),
            };
        let what = if matches!(stop.kind, StopKind::Test { .. }) { "the test " } else { "" };
        let message = format!("{what}`{text}` {}", gone_or_new(side));
        Remark::sure_if(is_sure, message, side, words)
    }
}

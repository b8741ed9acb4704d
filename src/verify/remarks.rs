//! Puts the findings of a walk into words, and says which call each is about.

use std::collections::BTreeSet;

use super::certainty::Assessor;
use super::head::{Cause, Head};
use super::names::{compared, constant, is_qualifier};
use super::resolve::Change;
use super::run::{Finding, Stop, StopKind, ValueId, Values, Walked};
use super::verdict::{Blamed, Certainty, Remark, Words, quoted};
use super::vocabulary::{Origin, OriginId, Side};
use crate::analysis::names::with_double_quotes;
use crate::ir::Span;

pub struct Remarker<'a, 'b> {
    pub change: &'b Change<'a>,
    pub assessor: Assessor<'a, 'b>,
    /// The calls of helpers in the new passage, in their order.
    pub calls: Vec<Span>,
}

fn became(words: [Words<'_>; 2], certainty: Certainty) -> Remark<'_> {
    let [old, new] = words.each_ref().map(|words| &words.text);
    let message = if old == new {
        format!("`{old}` has another value than before")
    } else {
        format!("`{old}` became `{new}`")
    };
    Remark { message, words: words.map(Some), certainty }
}

fn gone_or_new(side: Side) -> &'static str {
    if side == Side::Old { "is gone" } else { "is new" }
}

/// Whether two literals have one value.
fn is_same_literal(one: &str, other: &str) -> bool {
    let plain = |text: &str| match text.starts_with(|first: char| first.is_ascii_digit()) {
        true => text.replace('_', ""),
        false => with_double_quotes(text),
    };
    plain(one) == plain(other)
}

impl<'a> Remarker<'a, '_> {
    fn values(&self) -> &Values<'a> {
        &self.assessor.machine.values
    }

    fn origin(&self, id: OriginId) -> Origin<'a> {
        self.values().vocabulary.origin(id)
    }

    /// Each remark once.
    pub fn remarks(&self, walked: &Walked) -> Vec<Blamed<'a>> {
        let mut remarks = match walked.is_complete {
            true => Vec::from_iter(walked.findings.iter().filter_map(|&finding| self.remark(finding))),
            false => {
                let reason = "the code has too many paths, or too many changes, to follow";
                vec![(None, Remark::doubt(reason.to_owned()))]
            }
        };
        let has_only_doubts = remarks.iter().any(|(_, remark)| remark.is_doubt())
            && remarks.iter().all(|(_, remark)| remark.certainty != Certainty::Sure);
        if has_only_doubts
            && let Some((word, origin)) =
                self.assessor.inventory.lost_from_message(self.assessor.passages[Side::Old])
        {
            remarks.push(self.own_word(Side::Old, word, origin));
        }
        let mut seen = BTreeSet::new();
        remarks.retain(|(call, remark)| seen.insert((*call, remark.message.clone())));
        remarks
    }

    fn remark(&self, finding: Finding) -> Option<Blamed<'a>> {
        let assessor = &self.assessor;
        let origins = |stops: [Stop; 2]| stops.map(|stop| self.origin(stop.origin));
        let origin_of = |value, otherwise| self.origin(self.values().origin(value).unwrap_or(otherwise));
        let on_both = |origins: [Origin<'a>; 2], certainty| {
            (origins[Side::New].call, became(origins.map(Words::at), certainty))
        };
        Some(match finding {
            Finding::Values { around: [_, new], .. } | Finding::Lost([_, Stop { origin: new, .. }])
                if self.origin(new).call.is_none()
                    && let Some(call) = assessor.unused_result(&self.calls) =>
            {
                let origin = Origin { span: call, call: Some(call), ..self.origin(new) };
                self.on_one_side(
                    Side::New,
                    origin,
                    "the result of ",
                    "is not used, where the old code used its own",
                    Certainty::Likely,
                )
            }
            Finding::Values { pair, around } => {
                let origins = around.map(|id| self.origin(id));
                (origins[Side::New].call, self.changed(pair, origins))
            }
            Finding::Spelling { pair, around } => {
                let origins = Side::BOTH.map(|side| origin_of(pair[side], around[side]));
                (origins[Side::New].call, self.respelt(pair, origins)?)
            }
            Finding::Negated(stops) => {
                let (call, mut remark) = on_both(origins(stops), Certainty::Likely);
                let [old, new] = origins(stops).map(|origin| quoted(origin.source()));
                if old == new {
                    remark.message = format!("the branches of `{old}` have changed places");
                }
                (call, remark)
            }
            Finding::Opposite(stops) | Finding::Lost(stops) => {
                (origins(stops)[Side::New].call, self.by_words(origins(stops)))
            }
            Finding::Member { side, member, around } => {
                let origin = origin_of(member, around[side]);
                let (_, remark) =
                    self.on_one_side(side, origin, "", gone_or_new(side), assessor.of_member(side, member));
                (self.origin(around[Side::New]).call, remark)
            }
            Finding::Assigned { side, value, around } => {
                let origin = origin_of(value, around[side]);
                let change = if side == Side::Old { "is no longer assigned" } else { "is now assigned too" };
                self.on_one_side(
                    side,
                    origin,
                    "the value ",
                    change,
                    assessor.of_assignment(side, value, origin),
                )
            }
            Finding::Only(side, stop) => {
                let origin = self.origin(stop.origin);
                let what = if matches!(stop.kind, StopKind::Test { .. }) { "the test " } else { "" };
                let change = match (assessor.is_repeated(side, stop), side) {
                    (false, _) => gone_or_new(side),
                    (true, Side::Old) => "is gone, though others of that name remain",
                    (true, Side::New) => "is one more of that name than before",
                };
                match assessor.has_moved(side, stop, origin) {
                    true => {
                        self.on_one_side(side, origin, what, "now runs at another point", Certainty::Possible)
                    }
                    false => {
                        self.on_one_side(side, origin, what, change, assessor.of_stop(side, stop, origin))
                    }
                }
            }
            Finding::Variable(name) => {
                let name = self.values().text(name);
                (None, Remark::doubt(format!("the code after it has changed too, in how it uses `{name}`")))
            }
            Finding::Unguarded(read, test) => {
                let change =
                    format!("is now read before the test `{}`", quoted(self.origin(test.origin).source()));
                self.on_one_side(Side::New, origin_of(read, test.origin), "", &change, Certainty::Possible)
            }
            Finding::Released(origin) => self.on_one_side(
                Side::New,
                self.origin(origin),
                "",
                "now lasts only until the helper ends",
                Certainty::Possible,
            ),
        })
    }

    /// The message is the quoted code between `before` and `after`.
    fn on_one_side(
        &self,
        side: Side,
        origin: Origin<'a>,
        before: &str,
        after: &str,
        certainty: Certainty,
    ) -> Blamed<'a> {
        let own = Words::at(origin);
        let message = format!("{before}`{}` {after}", own.text).trim_end().to_owned();
        let mut words = [None, None];
        words[side] = Some(own);
        (self.call_for(side, origin), Remark { message, words, certainty })
    }

    /// Old code is taken to be shared out evenly among the calls that replace it.
    fn call_for(&self, side: Side, origin: Origin) -> Option<Span> {
        let old = self.assessor.passages[Side::Old].span();
        if side == Side::New {
            return origin.call;
        }
        let offset = origin.call.unwrap_or(origin.span).start.checked_sub(old.start)? as usize;
        self.calls.get(offset * self.calls.len() / old.range().len().max(1)).copied()
    }

    /// For two pieces of code whose shapes say nothing. A word that only one side has is a difference, whether or not the two correspond.
    fn by_words(&self, origins: [Origin<'a>; 2]) -> Remark<'a> {
        let own = |side: Side| Some((side, self.assessor.inventory.own_word(side, origins[side])?));
        let Some((side, word)) = Side::BOTH.into_iter().find_map(own) else {
            return became(origins.map(Words::at), Certainty::Possible);
        };
        self.own_word(side, word, origins[side]).1
    }

    fn own_word(&self, side: Side, word: &str, origin: Origin<'a>) -> Blamed<'a> {
        let before =
            format!("only the {} code has `{word}`, in ", if side == Side::Old { "old" } else { "new" });
        self.on_one_side(side, origin, &before, "", Certainty::Sure)
    }

    fn changed(&self, pair: [ValueId; 2], origins: [Origin<'a>; 2]) -> Remark<'a> {
        let values = self.values();
        let words = origins.map(Words::at);
        let ageless @ [old, new] = pair.map(|value| values.ageless(value));
        if ageless == pair || values.head(old) != values.head(new) {
            return match self.assessor.of_values(ageless, origins) {
                Certainty::Possible if !self.assessor.is_renaming(ageless) => self.by_words(origins),
                certainty => became(words, certainty),
            };
        }
        let (cause, certainty) =
            match pair.iter().any(|&value| values.head(value) == Head::Earlier(Cause::Store)) {
                true => ("an assignment to it", Certainty::Likely),
                false => ("something that may change it", Certainty::Possible),
            };
        let message = format!("`{}` is now read on the other side of {cause}", words[Side::New].text);
        Remark { message, words: words.map(Some), certainty }
    }

    fn respelt(&self, pair: [ValueId; 2], origins: [Origin<'a>; 2]) -> Option<Remark<'a>> {
        let Some(literal) = Side::BOTH.into_iter().find(|&side| self.values().head(pair[side]).is_literal())
        else {
            let paths = Side::BOTH.map(|side| self.path(pair[side]));
            let naming = &self.values().semantics().names;
            let is_one_path = Side::BOTH.into_iter().any(|long| {
                paths[long]
                    .strip_suffix(&paths[long.other()])
                    .is_some_and(|rest| rest.ends_with(naming.separator))
                    && is_qualifier(self.change, long, origins[long], naming.first_part(&paths[long]))
            });
            return compared(self.change, [&paths[0], &paths[1]], origins, is_one_path);
        };
        let mut words = origins.map(Words::at);
        let Some(value) = constant(self.change, literal.other(), origins[literal.other()]) else {
            return Some(became(words, Certainty::Possible));
        };
        if is_same_literal(&value, origins[literal].source()) {
            return None;
        }
        let is_literal = value.parse::<f64>().is_ok() || value.starts_with(['"', '\'']);
        words[literal.other()].text += &format!(" ({})", quoted(&value));
        Some(became(words, if is_literal { Certainty::Sure } else { Certainty::Possible }))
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
}

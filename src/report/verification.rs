//! The merges in a change, with a verdict for each call. These types are the JSON of `clonecfg verify`.

use serde::Serialize;

use crate::error::Warning;
use crate::ir::Span;
use crate::verify::{self, CallKind};

#[derive(Serialize)]
pub struct Verification {
    pub merges: Vec<CheckedMerge>,
    /// The commit that was compared with. `None` before the first one.
    pub against: Option<String>,
    pub changed_files: usize,
    pub warnings: Vec<Warning>,
}

#[derive(Serialize)]
pub struct CheckedMerge {
    pub helper: Site,
    pub calls: Vec<CheckedCall>,
    /// The code that is like what was merged, and still stands.
    pub copies_left: Vec<Site>,
}

/// A function, or some lines of one.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Site {
    pub path: String,
    pub start_line: u32,
    pub end_line: u32,
    pub name: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum CallVerdict {
    Same,
    Differs,
    Unknown,
}

#[derive(Serialize)]
pub struct CheckedCall {
    pub path: String,
    pub line: u32,
    pub verdict: CallVerdict,
    pub differences: Vec<CallDifference>,
    /// Why the verdict is `unknown`.
    pub reason: Option<String>,
    /// All that could not be matched. The first is the `reason`.
    pub doubts: Vec<String>,
    /// The old code, by its lines before the change.
    pub replaces: Site,
    pub kind: CallKind,
}

#[derive(Serialize)]
pub struct CallDifference {
    pub message: String,
    /// `None` for code that is new.
    pub old: Option<Quote>,
    /// `None` for code that is gone.
    pub new: Option<Quote>,
}

#[derive(Serialize)]
pub struct Quote {
    pub text: String,
    pub path: String,
    pub line: u32,
}

impl CallVerdict {
    pub const ALL: [Self; 3] = [Self::Same, Self::Differs, Self::Unknown];
}

impl Site {
    pub fn of(routine: verify::Routine, span: Span) -> Self {
        let lines = &routine.parsed.lines;
        let source = routine.source(span);
        let span = Span::new(
            span.end as usize - source.trim_start().len(),
            span.start as usize + source.trim_end().len(),
        );
        let span = Span { end: span.end.max(span.start), ..span };
        Self {
            path: routine.path().to_owned(),
            start_line: lines.line(span.start),
            end_line: lines.last_line(span),
            name: routine.function.name.clone(),
        }
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.path == other.path && self.start_line <= other.end_line && other.start_line <= self.end_line
    }
}

impl CheckedCall {
    pub fn new(call: &verify::Call) -> Self {
        let difference = |difference: &verify::Remark| {
            let [old, new] = difference.words.each_ref().map(|words| {
                let verify::Words { text, origin } = words.as_ref()?;
                Some(Quote {
                    text: text.clone(),
                    path: origin.parsed.input.path.clone(),
                    line: origin.parsed.lines.line(origin.span.start),
                })
            });
            CallDifference { message: difference.message.clone(), old, new }
        };
        let verify::Verdict { differences, doubts } = &call.verdict;
        let verdict = match (&differences[..], &doubts[..]) {
            ([], []) => CallVerdict::Same,
            ([], _) => CallVerdict::Unknown,
            _ => CallVerdict::Differs,
        };
        Self {
            path: call.path.to_owned(),
            line: call.line,
            verdict,
            differences: differences.iter().map(difference).collect(),
            reason: doubts.first().filter(|_| verdict == CallVerdict::Unknown).cloned(),
            doubts: doubts.clone(),
            replaces: Site::of(call.old, call.replaced),
            kind: call.kind,
        }
    }
}

impl Verification {
    pub fn count(&self, verdict: CallVerdict) -> usize {
        self.merges.iter().flat_map(|merge| &merge.calls).filter(|call| call.verdict == verdict).count()
    }
}

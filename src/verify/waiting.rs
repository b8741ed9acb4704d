//! Calls of a helper that does not run until something waits for it.

use super::routine::{Passage, Routine};
use super::verdict::{Certainty, Remark, Words};
use super::vocabulary::Origin;
use crate::ir::{Kind, Span};

/// Whether nothing can wait for a call later: its result is dropped, or is returned by a function that is itself waited for.
fn is_never_awaited(caller: Routine, call: Span) -> bool {
    let file = caller.file();
    let is_returned = |node| matches!(file.view(node), (Kind::Return, &[value]) if file.span(value) == call);
    let passes_it_on = !caller.function.is_async || file.semantics.inlining.returning_awaits;
    let is_used = caller.calls_for_values().iter().any(|used| file.span(used.node) == call);
    !is_used || (!passes_it_on && caller.nodes().into_iter().any(is_returned))
}

/// What is said of a call whose helper could not be put in its place.
pub fn not_run<'a>(
    caller: Routine<'a>,
    call: Span,
    helper: Routine<'a>,
    replaced: Passage<'a>,
) -> Remark<'a> {
    let name = helper.short_name();
    let did_wait = replaced.nodes().into_iter().any(|node| replaced.routine.file().kind(node) == Kind::Await);
    if !(helper.function.is_async && did_wait && is_never_awaited(caller, call)) {
        return Remark::doubt(format!(
            "`{name}` does not run where it is called: its result is not awaited or yielded from, or the call is deferred"
        ));
    }
    let new = Words::at(Origin { parsed: caller.parsed, span: call, call: Some(call) });
    Remark {
        message: format!("`{name}` is not awaited, where the old code waited"),
        words: [None, Some(new)],
        certainty: Certainty::Sure,
    }
}

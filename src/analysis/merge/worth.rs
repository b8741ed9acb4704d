//! Whether a safe merge makes the code better.

use crate::frontend::{Blocker, BlockerKind, Design, Ending, HoleForm, Written};

const MAX_HOLES: usize = 3;
/// Unless they are the function's own.
const MAX_PARAMETERS: usize = 6;
const MAX_OUTPUTS: usize = 3;
/// Copies that are only alike may differ in so many places, and must save so many lines.
const NEAR: (usize, isize) = (1, 4);
/// A result that says whether to return must save so many lines.
const LINES_FOR_INDIRECTION: isize = 6;

/// How many fewer lines that are not blank the files have afterwards.
pub fn lines_saved(design: &Design, written: &Written) -> isize {
    let count = |text: &str| text.lines().filter(|line| !line.trim().is_empty()).count() as isize;
    let saved = written.edits.iter().map(|edit| {
        let file = design.copies.iter().find(|copy| copy.path() == edit.path);
        // A name that is added to a line adds no line.
        let is_within_line = edit.span.start == edit.span.end && !edit.text.contains('\n');
        file.map_or(0, |copy| count(edit.span.of(copy.text)))
            - if is_within_line { 0 } else { count(&edit.text) }
    });
    saved.sum()
}

pub fn check(design: &Design, written: &Written, is_near: bool) -> Result<(), Blocker> {
    let (first, saved) = (&design.copies[0], lines_saved(design, written));

    let own = if first.is_whole_function() { design.inputs.len() } else { 0 };
    let fault = if design.holes.len() > if is_near { NEAR.0 } else { MAX_HOLES } {
        format!("the copies differ in {} places", design.holes.len())
    } else if written.parameters.len() > MAX_PARAMETERS.max(own + 1) && !written.is_reuse {
        format!("the helper would take {} parameters", written.parameters.len())
    } else if design.outputs.len() > MAX_OUTPUTS {
        format!("the helper would return {} values", design.outputs.len())
    } else if saved <= 0 {
        "the code would get no shorter".to_owned()
    } else if is_near && saved < NEAR.1 && !written.is_reuse {
        "the copies are only alike, and the code would get little shorter".to_owned()
    } else if design.holes.iter().any(|hole| matches!(hole.form, HoleForm::Function(_))) {
        "a difference would have to be passed as a function".to_owned()
    } else if design.ending == Ending::MayReturn && saved < LINES_FOR_INDIRECTION {
        "each call would have to ask whether to return".to_owned()
    } else {
        return Ok(());
    };
    Err(first.blocker(BlockerKind::Worth, first.span, fault))
}

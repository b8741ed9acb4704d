//! The stretches of tokens that an edit replaced.

use std::ops::Range;

use super::alignment::{Alignment, ends_statement, spelling};
use crate::analysis::differences::stretches_between;
use crate::refactor::interface::Lexeme;

#[derive(Clone)]
pub struct Hunk {
    pub old: Range<usize>,
    pub new: Range<usize>,
    /// It starts where a statement does, and ends where one does.
    pub is_whole_statements: bool,
}

fn is_boundary(lexemes: &[Lexeme], end: usize) -> bool {
    end.checked_sub(1).is_some_and(|last| ends_statement(spelling(&lexemes[last])))
}

pub fn between(old: &[Lexeme], new: &[Lexeme], alignment: &Alignment) -> Vec<Hunk> {
    let kept = alignment.equal.iter().enumerate().filter_map(|(one, other)| Some((one, (*other)?)));
    let mut gaps = stretches_between(kept, (old.len(), new.len()));
    gaps.retain(|gap| !gap.0.is_empty() || !gap.1.is_empty());
    let is_whole = |hunk: &(Range<usize>, Range<usize>)| {
        is_boundary(old, hunk.0.start) && is_boundary(old, hunk.0.end) && is_boundary(new, hunk.1.end)
    };
    let mut hunks: Vec<Hunk> = Vec::new();
    for (position, gap) in gaps.iter().enumerate() {
        // A diff may cut `if a: x` out of `if a: x; if b: y` as `a: x; if`. Sliding it changes nothing but that.
        let (side, range) = if gap.0.is_empty() { (new, &gap.1) } else { (old, &gap.0) };
        let repeats = |one: usize, other: usize| {
            (gap.0.is_empty() || gap.1.is_empty())
                && side.get(other).is_some_and(|other| spelling(other) == spelling(&side[one]))
        };
        let room_before = gap.0.start - hunks.last().map_or(0, |last| last.old.end + 1).min(gap.0.start);
        let room_after = gaps.get(position + 1).map_or(old.len(), |later| later.0.start - 1) - gap.0.end;
        let back = (1..=room_before).take_while(|step| repeats(range.start - step, range.end - step));
        let on = (1..=room_after).take_while(|step| repeats(range.start + step - 1, range.end + step - 1));
        let back =
            back.map(|step| (gap.0.start - step..gap.0.end - step, gap.1.start - step..gap.1.end - step));
        let on = on.map(|step| (gap.0.start + step..gap.0.end + step, gap.1.start + step..gap.1.end + step));
        let whole = [gap.clone()].into_iter().chain(back).chain(on).find(is_whole);
        let (old, new) = whole.clone().unwrap_or(gap.clone());
        hunks.push(Hunk { old, new, is_whole_statements: whole.is_some() });
    }
    hunks
}

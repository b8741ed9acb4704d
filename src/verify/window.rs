//! The statements that are compared for a call. Edits elsewhere in the function then have no say in its verdict.
//!
//! The first window is the run of changed statements that holds the call, in the innermost block that both versions have.
//! A merge may reach further, as when a variable was declared above, so each later window takes in more.

use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::routine::{Routine, Window};
use super::vocabulary::Side;
use crate::ir::{ExprId, Kind, Span, deeper};

/// The outermost blocks in a statement, each with the words that lead to it from the one before.
fn blocks<'a>(routine: Routine<'a>, statement: ExprId) -> Vec<(ExprId, Vec<&'a str>)> {
    let file = routine.file();
    let mut found = Vec::new();
    let mut waiting = vec![statement];
    while let Some(node) = waiting.pop() {
        match file.view(node) {
            (Kind::Block { .. }, _) => found.push(node),
            (_, children) => waiting.extend(children),
        }
    }
    found.sort_by_key(|&block| file.span(block));
    let mut start = file.span(statement).start;
    let with_lead = |block| {
        let lead = Span { start: start.min(file.span(block).start), end: file.span(block).start };
        start = file.span(block).end;
        (block, routine.words(lead))
    };
    found.into_iter().map(with_lead).collect()
}

/// The block around the call in a changed statement, and the one that it was.
fn inner_blocks(routines: [Routine; 2], statements: [&[ExprId]; 2], call: Span) -> Option<[ExprId; 2]> {
    let keyed = |side: Side| {
        let of_statement = |&statement: &ExprId| {
            let blocks = blocks(routines[side], statement);
            let head = blocks.first().map(|(_, lead)| lead.clone());
            blocks.into_iter().map(move |(block, lead)| (block, (head.clone(), lead)))
        };
        Vec::from_iter(statements[side].iter().flat_map(of_statement))
    };
    let all = Side::BOTH.map(keyed);
    let (new, key) =
        all[Side::New].iter().find(|(block, _)| routines[Side::New].file().span(*block).contains(call))?;
    let [olds, news] = all
        .each_ref()
        .map(|all| Vec::from_iter(all.iter().filter(|(_, own)| own == key).map(|(block, _)| *block)));
    let position = news.iter().position(|block| block == new)?;
    (olds.len() == news.len()).then(|| [olds[position], *new])
}

/// False if the statement with the call has not changed.
fn collect(routines: [Routine; 2], blocks: [ExprId; 2], call: Span, found: &mut Vec<[Window; 2]>) -> bool {
    let statements = Side::BOTH.map(|side| routines[side].file().children(blocks[side]));
    let [old, new] = Side::BOTH.map(|side| {
        let words = |&statement: &ExprId| routines[side].words(routines[side].file().span(statement));
        Vec::from_iter(statements[side].iter().map(words))
    });
    let changes = capture_diff_slices(Algorithm::Patience, &old, &new)
        .into_iter()
        .filter(|change| change.tag() != DiffTag::Equal);
    let runs = Vec::from_iter(changes.map(|change| [change.old_range(), change.new_range()]));
    let holds_call = |run: &[Range<usize>; 2]| {
        statements[Side::New][run[Side::New].clone()]
            .iter()
            .any(|&statement| routines[Side::New].file().span(statement).contains(call))
    };
    let Some(own) = runs.iter().position(holds_call) else { return false };
    let changed = Side::BOTH.map(|side| &statements[side][runs[own][side].clone()]);
    if let Some(inner) = inner_blocks(routines, changed, call)
        && !deeper(|| collect(routines, inner, call, found))
    {
        return false;
    }
    let last = runs.len() - 1;
    let before = own.saturating_sub(1);
    let after = last.min(own + 1);
    for (first, last) in
        [(own, own), (before, own), (own, after), (before, after), (0, own), (own, last), (0, last)]
    {
        let pair = Side::BOTH.map(|side| Window {
            block: blocks[side],
            start: runs[first][side].start,
            end: runs[last][side].end,
        });
        if pair.iter().all(|window| window.start < window.end) && !found.contains(&pair) {
            found.push(pair);
        }
    }
    true
}

/// The smallest first. `None` if the call was there before.
pub fn windows(routines: [Routine; 2], call: Span) -> Option<Vec<[Window; 2]>> {
    let mut found = Vec::new();
    collect(routines, routines.map(|routine| routine.function.body), call, &mut found).then_some(found)
}

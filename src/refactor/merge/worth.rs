//! Whether a safe merge makes the code better. It must shorten the code, and the more drawbacks it has, the more duplication it must remove.

use crate::ir::Kind;
use crate::refactor::interface::{
    Blocker, BlockerKind, Design, Drawback, Ending, Fragment, HoleForm, Written,
};
use crate::source::line_start;

const MAX_HOLES: usize = 3;
/// For copies that are only alike.
const MAX_NEAR_HOLES: usize = 1;
/// Unless they are the function's own.
const MAX_PARAMETERS: usize = 6;
const MAX_OUTPUTS: usize = 3;
/// A helper's head and its calls, which any merge pays for.
const OVERHEAD: usize = 3;

fn lines(text: &str) -> usize {
    text.lines().filter(|line| !line.trim().is_empty()).count()
}

/// How many fewer lines that are not blank the files have afterwards.
pub fn lines_saved(design: &Design, written: &Written) -> isize {
    let saved = written.edits.iter().map(|edit| {
        let file = design.copies.iter().find(|copy| copy.path() == edit.path);
        // A word that is added to a line, or taken from it, does not count.
        let old = file.map_or("", |copy| edit.span.of(copy.text));
        let is_within_line =
            (old.is_empty() || edit.text.is_empty()) && !old.contains('\n') && !edit.text.contains('\n');
        if is_within_line { 0 } else { lines(old) as isize - lines(&edit.text) as isize }
    });
    saved.sum()
}

/// Whether the first lines of a file's documentation, or the lines that open the function, say so.
fn is_deprecated(copy: &Fragment) -> bool {
    let opening = copy.file.prose.first().filter(|prose| prose.start == 0).map(|_| copy.text);
    let above = copy.text[..line_start(copy.text, copy.function.keyword) as usize].lines().rev();
    let head = above.take_while(|line| !matches!(line.trim(), "" | "}")).take(3);
    let summary = copy.function.documentation.map(|span| span.of(copy.text));
    let documented = opening.into_iter().chain(summary).flat_map(|text| text.lines().take(3));
    // `allow(deprecated)` and its like are about what the function uses.
    documented.chain(head).any(|line| line.to_lowercase().replace("(deprecated", "").contains("deprecated"))
}

fn drawbacks(design: &Design, written: &Written, is_near: bool) -> Vec<Drawback> {
    let copies = design.copies;
    let model = &design.copies[written.model];
    let name = design.names.iter().find(|(name, _)| name == written.name.trim_start_matches('_'));
    let is_sibling = |copy: &Fragment| {
        copy.is_whole_function() && copy.function_name() != model.function_name() && !is_deprecated(copy)
    };
    let arguments = || {
        design.holes.iter().filter(|hole| hole.form == HoleForm::Value).flat_map(|hole| hole.nodes(copies))
    };
    let is_format = |(copy, node): (&Fragment, _)| {
        matches!(copy.file.kind(node), Kind::Text(_)) && copy.source(node).contains(['%', '{'])
    };
    let has_stray_comment = |copy| design.stray_comments(written.model, copy).next().is_some();
    let found = [
        (Drawback::LongArgument, arguments().any(|(copy, node)| copy.source(node).contains('\n'))),
        (Drawback::FormatString, arguments().any(is_format)),
        (Drawback::Indirection, design.ending == Ending::MayReturn),
        (Drawback::OnlyAlike, is_near && !written.is_reuse),
        (Drawback::StrayComment, (0..copies.len()).any(has_stray_comment)),
        (Drawback::Sibling, written.is_reuse && copies.iter().any(is_sibling)),
    ];
    let mut all = Vec::from_iter(found.into_iter().filter_map(|(drawback, holds)| holds.then_some(drawback)));
    all.extend(&written.drawbacks);
    if !written.is_reuse {
        all.extend(design.drawbacks.iter().copied().chain(name.and_then(|(_, drawback)| *drawback)));
    }
    all.sort();
    all
}

pub fn check(design: &Design, written: &Written, is_near: bool) -> Result<(), Blocker> {
    let first = &design.copies[0];
    let saved = lines_saved(design, written);
    let own = if first.is_whole_function() { design.inputs.len() } else { 0 };
    let costs = Vec::from_iter(drawbacks(design, written, is_near).into_iter().map(Drawback::cost));
    let duplicated = (design.copies.len() - 1) * lines(first.code());
    let fault = if design.holes.len() > if is_near { MAX_NEAR_HOLES } else { MAX_HOLES } {
        format!("the copies differ in {} places", design.holes.len())
    } else if written.parameters.len() > MAX_PARAMETERS.max(own + 1) && !written.is_reuse {
        format!("the helper would take {} parameters", written.parameters.len())
    } else if design.outputs.len() > MAX_OUTPUTS {
        format!("the helper would return {} values", design.outputs.len())
    } else if saved <= 0 {
        "the code would get no shorter".to_owned()
    } else if design.holes.iter().any(|hole| matches!(hole.form, HoleForm::Function(_))) {
        "a difference would have to be passed as a function".to_owned()
    } else if !written.is_reuse && design.copies.iter().any(is_deprecated) {
        "a copy is deprecated, and will go without a merge".to_owned()
    } else if let Some((_, worst)) =
        costs.first().filter(|_| duplicated <= OVERHEAD + costs.iter().map(|(cost, _)| cost).sum::<usize>())
    {
        format!("the merge saves too little, given that {worst}")
    } else {
        return Ok(());
    };
    Err(first.blocker(BlockerKind::Worth, fault))
}

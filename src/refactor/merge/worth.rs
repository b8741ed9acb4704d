//! Whether a safe merge makes the code better. It must shorten the code, and the more drawbacks it has, the more duplication it must remove.

use crate::ir::{ExprId, Kind, Span};
use crate::refactor::interface::{
    Blocker, BlockerKind, Cost, Design, Drawback, Ending, Fragment, HoleForm, Row, Written, is_among,
};
use crate::source::line_start;

const MAX_HOLES: usize = 2;
/// For copies that are only alike.
const MAX_NEAR_HOLES: usize = 1;
/// Unless they are the function's own.
const MAX_PARAMETERS: usize = 5;
/// So many parameters are no drawback.
const FEW_PARAMETERS: usize = 3;
const MAX_OUTPUTS: usize = 2;
/// Of copies that are parts of functions.
const MIN_PART_LINES: usize = 6;
/// A helper's head, its calls and the reader's jump to it, which any merge pays for.
const OVERHEAD: usize = 5;
/// Folders whose files are each meant to be read or run alone.
const STANDALONE_FOLDERS: &str =
    "benches benchmarks demo demos doc docs example examples migrations samples scripts";
/// Folders that hold other people's code.
const VENDORED_FOLDERS: &str = "_vendor third_party vendor vendored";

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

fn is_standalone(copies: &[Fragment]) -> bool {
    let is_in =
        |folders: &str| copies.iter().any(|copy| copy.path().split('/').any(|part| is_among(folders, part)));
    is_in(VENDORED_FOLDERS) || (spans_files(copies) && is_in(STANDALONE_FOLDERS))
}

fn spans_files(copies: &[Fragment]) -> bool {
    copies.iter().any(|copy| copy.path() != copies[0].path())
}

/// Whether all copies have the same statement before them, or after them. An assignment may well belong to another step.
fn has_leftover(copies: &[Fragment]) -> bool {
    let neighbours = |copy: &Fragment| {
        let all = copy.file.children(copy.block);
        let start = all.iter().take_while(|&&statement| statement != copy.statements[0]).count();
        [start.checked_sub(1), Some(start + copy.statements.len())].map(|position| {
            let statement = all.get(position?).filter(|&&node| copy.file.kind(node) != Kind::Assign)?;
            Some(copy.source(*statement).split_whitespace().collect::<String>())
        })
    };
    let all = Vec::from_iter(copies.iter().map(neighbours));
    (0..2).any(|side| all.iter().all(|own| own[side].is_some() && own[side] == all[0][side]))
}

/// Whether the helper's result has one of its several inputs in it.
fn hands_input_back(design: &Design) -> bool {
    let copy = &design.copies[0];
    let file = copy.file;
    let last = match file.view(copy.last_statement()) {
        (Kind::Return, &[value]) => value,
        _ => copy.last_statement(),
    };
    let results = if file.kind(last) == Kind::Tuple { file.children(last) } else { &[last] };
    let comes_back = |row: &Row| {
        design.outputs.contains(row) || results.iter().any(|&result| file.kind(result) == Kind::Var(row[0]))
    };
    design.inputs.len() > 1 && design.inputs.iter().any(comes_back)
}

/// Whether the only way out of a copy is its last statement, which returns the same value in all copies, with no variable in it.
fn returns_constant(design: &Design) -> bool {
    let copy = &design.copies[0];
    let last = copy.last_statement();
    let is_computed = |node| match copy.file.view(node) {
        (Kind::Call, &[callee, ..]) => !copy.file.semantics.library.successes.contains(&copy.source(callee)),
        (kind, _) => matches!(kind, Kind::Method(_) | Kind::Macro(_) | Kind::Field(_)),
    };
    matches!(copy.file.view(last), (Kind::Return, [_]))
        && design.exits[0].iter().all(|exit| exit.node == last)
        && copy.variables_in(copy.file.span(last)).next().is_none()
        && design.copies.iter().all(|other| other.source(other.last_statement()) == copy.source(last))
        && !copy.file.descendants(last).any(is_computed)
}

fn are_side_by_side(copies: &[Fragment]) -> bool {
    !spans_files(copies) && copies.iter().all(|copy| copy.function.owner == copies[0].function.owner)
}

/// What is wrong with cutting these statements out of their functions.
fn drawbacks_of_part(design: &Design) -> Vec<Drawback> {
    let copies = design.copies;
    Drawback::holding([
        (Drawback::ScatteredParts, spans_files(copies)),
        (Drawback::ShortPart, copies.iter().all(|copy| lines(copy.code()) < MIN_PART_LINES)),
        (Drawback::Leftover, has_leftover(copies)),
        (Drawback::HandedBack, hands_input_back(design)),
        (Drawback::ConstantResult, returns_constant(design)),
        (Drawback::RaggedEdge, copies.iter().all(has_ragged_edge)),
    ])
}

/// Whether a copy has a blank line between its statements, and yet none at one of its edges inside its block.
fn has_ragged_edge(copy: &Fragment) -> bool {
    let file = copy.file;
    let is_break = |pair: &[ExprId]| {
        let between = Span { start: file.span(pair[0]).end, end: file.span(pair[1]).start };
        between.of(copy.text).matches('\n').count() > 1
    };
    let is_edge = |pair: &&[ExprId]| copy.holds(pair[0]) != copy.holds(pair[1]);
    let mut edges = file.children(copy.block).windows(2).filter(is_edge);
    copy.statements.windows(2).any(is_break) && !edges.all(is_break)
}

/// What is wrong with the way in which the helper ends.
fn drawbacks_of_ending(design: &Design) -> Vec<Drawback> {
    let jumps = design.ending == Ending::Jumps;
    let returns = design.jumps(0).all(|jump| design.copies[0].file.kind(jump) == Kind::Return);
    let returns_for_no_value = returns && design.outputs.len() == 1;
    let first = &design.copies[0];
    let always_raises = design.exits[0].is_empty() && first.file.kind(first.last_statement()) == Kind::Raise;
    let has_two_outputs = design.outputs.len() > 1;
    Drawback::holding([
        (Drawback::Indirection, design.ending == Ending::MayReturn || (jumps && !returns_for_no_value)),
        (Drawback::EarlyReturn, jumps),
        (Drawback::HiddenEnd, always_raises && !first.is_whole_function()),
        (Drawback::SecondResult, has_two_outputs),
        (Drawback::Delegation, design.yields),
    ])
}

/// The worst first.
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
    let mut all = Drawback::holding([
        (Drawback::Standalone, is_standalone(copies)),
        (Drawback::LongArgument, arguments().any(|(copy, node)| copy.source(node).contains('\n'))),
        (Drawback::FormatString, arguments().any(is_format)),
        (Drawback::StrayComment, (0..copies.len()).any(has_stray_comment)),
        (Drawback::Sibling, written.is_reuse && copies.iter().any(is_sibling)),
    ]);
    all.extend(&written.drawbacks);
    if !written.is_reuse {
        all.extend(Drawback::holding([
            (Drawback::Forwarders, design.only_forwards() && are_side_by_side(copies)),
            (Drawback::OnlyAlike, is_near),
            (Drawback::ManyParameters, written.parameters.len() > FEW_PARAMETERS.max(own_parameters(design))),
            (Drawback::SecondDifference, design.holes.len() > 1),
        ]));
        if !copies.iter().all(Fragment::is_whole_function) {
            all.extend(drawbacks_of_part(design));
        }
        all.extend(drawbacks_of_ending(design));
        all.extend(design.drawbacks.iter().copied().chain(name.and_then(|(_, drawback)| *drawback)));
    }
    all.sort();
    all.dedup();
    all
}

/// How many parameters a helper may take because it stands for a whole function: that one's and one more, within reason.
fn own_parameters(design: &Design) -> usize {
    if design.copies[0].is_whole_function() { (design.inputs.len() + 1).min(MAX_PARAMETERS + 1) } else { 0 }
}

/// Why some drawbacks outweigh the duplication that a merge removes, if they do.
fn objection(design: &Design, drawbacks: &[Drawback]) -> Option<String> {
    let mut needed = OVERHEAD;
    for drawback in drawbacks {
        match drawback.cost() {
            (Cost::Veto, reason) => return Some(reason.to_owned()),
            (Cost::Lines(lines), _) => needed += lines,
        }
    }
    let duplicated = (design.copies.len() - 1) * lines(design.copies[0].code());
    let given = drawbacks.first().map(|worst| format!(", given that {}", worst.cost().1));
    (duplicated <= needed).then(|| format!("the merge saves too little{}", given.unwrap_or_default()))
}

pub fn check(design: &Design, written: &Written, is_near: bool) -> Result<(), Blocker> {
    let fault = if design.holes.len() > if is_near { MAX_NEAR_HOLES } else { MAX_HOLES } {
        format!("the copies differ in {} places", design.holes.len())
    } else if written.parameters.len() > MAX_PARAMETERS.max(own_parameters(design)) && !written.is_reuse {
        format!("the helper would take {} parameters", written.parameters.len())
    } else if design.outputs.len() > MAX_OUTPUTS {
        format!("the helper would return {} values", design.outputs.len())
    } else if lines_saved(design, written) <= 0 {
        "the code would get no shorter".to_owned()
    } else if design.holes.iter().any(|hole| matches!(hole.form, HoleForm::Function(_))) {
        "a difference would have to be passed as a function".to_owned()
    } else if !written.is_reuse && design.copies.iter().any(is_deprecated) {
        "a copy is deprecated, and will go without a merge".to_owned()
    } else if let Some(objection) = objection(design, &drawbacks(design, written, is_near)) {
        objection
    } else {
        return Ok(());
    };
    Err(design.copies[0].blocker(BlockerKind::Worth, fault))
}

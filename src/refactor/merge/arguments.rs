//! Decides how each gap is passed. A call evaluates its arguments once, before the helper runs.
//!
//! ```text
//! rows = self.left        # first, so it can be passed: nothing has run that could change it
//! reload()
//! use(rows, 5)            # a literal can be passed wherever it is
//! use(rows, self.limit)   # `reload` may have changed this, so only a function can stand for it
//! ```

use super::assignment::Marked;
use super::template::{Gap, Template};
use crate::ir::{ExprId, Kind, Span, SymbolId};
use crate::refactor::interface::{
    Blocker, BlockerKind, CanMerge, Filler, Fragment, Hole, HoleForm, Row, Timing, excerpt,
};

/// Whether every run of a copy that raises nothing evaluates a node. `once` rules out the condition of a loop.
fn always_runs(copy: &Fragment, node: ExprId, once: bool) -> bool {
    use Kind::*;
    let file = copy.file;
    let start = file.span(node).start;
    let may_skip = |parent: ExprId, child: ExprId| {
        let is_first = file.children(parent)[0] == child;
        match file.kind(parent) {
            If | And | Or | Select | Match { .. } | For { .. } | Comprehension(_) | With { .. } => !is_first,
            While { .. } => !is_first || once,
            Assert | Try | Chain | Lambda { .. } | Region { .. } | LetElse => true,
            _ => false,
        }
    };
    let stop = copy.ancestors(node).find(|&(parent, child)| parent == copy.block || may_skip(parent, child));
    let is_reached = stop.is_some_and(|(parent, _)| parent == copy.block);
    let leaves = |&other: &ExprId| {
        matches!(file.kind(other), Return | Raise | Break { .. } | Continue { .. } | Propagate | Assert)
            && file.span(other).end <= start
    };
    is_reached && !copy.nodes.iter().any(leaves)
}

/// Whether all that a copy evaluates before a node can change places with it, being at most as strong as `most`.
fn comes_first(
    copy: &Fragment,
    node: ExprId,
    most: Timing,
    passed: &[Span],
    language: &dyn CanMerge,
) -> bool {
    let file = copy.file;
    let span = file.span(node);
    let is_quiet = |other: ExprId| match file.view(other) {
        _ if passed.iter().any(|passed| passed.contains(file.span(other))) => true,
        (Kind::Assign, &[target, _]) => matches!(file.kind(target), Kind::Bind(_)),
        (Kind::Bind(_) | Kind::Var(_) | Kind::Constant(_) | Kind::Absent | Kind::Keyword(_), _) => true,
        (Kind::Tuple | Kind::Collect(_), _) => true,
        _ => language.timing(copy, other) <= most,
    };
    let is_overtaken = |(parent, child): (ExprId, ExprId)| match file.view(parent) {
        // The value is evaluated before the target.
        (Kind::Assign, &[target, value]) => child == target && !file.descendants(value).all(is_quiet),
        // The method is looked up before its arguments are evaluated.
        (Kind::Method(_), &[receiver, ..]) => child != receiver && most == Timing::Steady,
        _ => false,
    };
    always_runs(copy, node, true)
        && copy.nodes.iter().all(|&other| file.span(other).end > span.start || is_quiet(other))
        && !copy.inner_ancestors(node).any(is_overtaken)
}

/// The variables of a gap whose values the caller does not have.
fn inner_variables(copy: &Fragment, span: Span) -> Vec<SymbolId> {
    let variables = copy.variables_in(span);
    let is_own =
        |symbol: SymbolId| span.contains(copy.file.symbol(symbol).declaration) && !copy.is_outer(symbol);
    variables.filter(|&symbol| !is_own(symbol) && (!copy.is_outer(symbol) || copy.assigns(symbol))).collect()
}

/// One hole for each gap. Those that each copy fills in the same way share one.
pub fn holes(
    copies: &[Fragment],
    template: &Template,
    unbound: &[Marked],
    language: &dyn CanMerge,
) -> Result<Vec<Hole>, Blocker> {
    let mut holes: Vec<(Hole, Timing)> = Vec::new();
    for Gap { places, is_words } in &template.gaps {
        let timings = copies.iter().zip(places).map(|(copy, filler)| language.timing(copy, filler.node));
        let timing = if *is_words { Timing::Steady } else { timings.max().unwrap_or(Timing::Effect) };
        let has_value = |position: usize| {
            let mut variables = copies[position].variables_in(places[position].span);
            variables.all(|symbol| !unbound[position].contains(&symbol) || copies[position].assigns(symbol))
        };
        let can_be_early = |position: usize| {
            let copy = &copies[position];
            let Filler { node, span } = places[position];
            let passed = holes.iter().filter(|(hole, _)| hole.form == HoleForm::Value);
            let passed = Vec::from_iter(passed.map(|(hole, _)| hole.places[0][position].span));

            inner_variables(copy, span).is_empty()
                && has_value(position)
                && match timing {
                    Timing::Steady => true,
                    Timing::Unchanging if always_runs(copy, node, false) => true,
                    Timing::Unchanging | Timing::Read => {
                        holes.iter().all(|&(_, timing)| timing < Timing::Effect)
                            && comes_first(copy, node, Timing::Read, &passed, language)
                    }
                    Timing::Effect => comes_first(copy, node, Timing::Steady, &passed, language),
                }
        };
        let is_alike = |(hole, _): &(Hole, Timing)| {
            let same = |copy: &Fragment, spans: [Span; 2]| {
                let [one, other] = spans.map(|span| copy.lexemes_in(span).iter().map(|lexeme| lexeme.role));
                spans[0].of(copy.text) == spans[1].of(copy.text) && (*is_words || one.eq(other))
            };
            (hole.form == HoleForm::Words) == *is_words
                && (0..copies.len())
                    .all(|copy| same(&copies[copy], [hole.places[0][copy].span, places[copy].span]))
        };
        let alike = holes.iter().position(is_alike);
        // What has been evaluated once already cannot fail.
        let is_known =
            timing == Timing::Unchanging && alike.is_some_and(|alike| holes[alike].0.form == HoleForm::Value);
        let form = match (0..copies.len()).find(|&copy| !is_known && !*is_words && !can_be_early(copy)) {
            None if *is_words => HoleForm::Words,
            None => HoleForm::Value,
            Some(late) => {
                let rows = variables_of_function(copies, places, template);
                let rows = rows.filter(|_| (0..copies.len()).all(has_value));
                HoleForm::Function(rows.ok_or_else(|| too_late(&copies[late], places[late].span))?)
            }
        };
        match alike.filter(|&alike| {
            holes[alike].0.form == form && (timing < Timing::Effect || form != HoleForm::Value)
        }) {
            Some(alike) => holes[alike].0.places.push(places.clone()),
            None => holes.push((Hole { name: String::new(), form, places: vec![places.clone()] }, timing)),
        }
    }
    Ok(holes.into_iter().map(|(hole, _)| hole).collect())
}

fn too_late(copy: &Fragment, gap: Span) -> Blocker {
    let what = "differs, and passing it would evaluate it at another time; compute it before the copy if that is safe";
    copy.blocker_at(BlockerKind::Difference, gap, format!("`{}` {what}", excerpt(gap.of(copy.text))))
}

/// `None` if some variable is not one that the helper has, or a function would need a declared type.
fn variables_of_function(copies: &[Fragment], places: &[Filler], template: &Template) -> Option<Vec<Row>> {
    let needed = Vec::from_iter(copies.iter().zip(places).map(|(copy, own)| inner_variables(copy, own.span)));
    // Each copy's function gets all of them, so none may be unbound where another copy reads it.
    let suits = |(position, symbol): (usize, &SymbolId)| {
        needed[position].contains(symbol)
            && copies[position].file.symbol(*symbol).scope.contains(places[position].span)
    };
    let mut rows: Vec<Row> = Vec::new();
    for (position, symbols) in needed.iter().enumerate() {
        for &symbol in symbols {
            let row = template.variables.iter().find(|row| row[position] == symbol);
            let row = row.filter(|row| row.iter().enumerate().all(suits))?;
            rows.extend((!rows.contains(row)).then(|| row.clone()));
        }
    }
    (!copies[0].file.semantics.types_are_enforced).then_some(rows)
}

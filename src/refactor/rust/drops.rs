//! When values are dropped. A merge may change that only for those that do nothing but free memory.

use super::passed::{Passed, Source};
use super::site::Site;
use super::usage::Usage;
use super::values::is_temporary;
use crate::ir::{ExprId, Kind, SymbolId};
use crate::refactor::interface::{Blocker, BlockerKind, Design, Ending, Pass, excerpt, is_among, is_closure};

/// What can tell how many owners a shared value has.
const COUNT_READERS: [&str; 6] =
    ["downgrade", "strong_count", "weak_count", "try_unwrap", "Rc::get_mut", "Arc::get_mut"];
/// Standard methods that give a guard.
const GUARD_MAKERS: &str =
    "borrow borrow_mut drain lock read try_borrow try_borrow_mut try_lock try_read try_write write";

pub fn has_visible_lifetime(site: &Site, symbol: SymbolId) -> bool {
    let Site { copy, crates, .. } = *site;
    let file = copy.file;
    let ty = site.variable(symbol);
    let is_given_away = |&used: &ExprId| {
        let mut around = copy.inner_ancestors(used).map(|(parent, _)| file.kind(parent));
        let is_argument = match copy.parent_kind(used) {
            Some(Kind::Call | Kind::Method(_)) => copy.led_by(used).is_none(),
            kind => matches!(kind, Some(Kind::Member(_))),
        };
        let may_skip = |kind| matches!(kind, Kind::Block { .. } | Kind::And | Kind::Or | Kind::Lambda { .. });
        is_argument && site.usage(used) >= Usage::MayMove && !around.any(may_skip)
    };
    let is_counted =
        !crates.is_copied(&ty) && COUNT_READERS.iter().any(|reader| copy.function_mentions(reader));
    if copy.uses(symbol).iter().any(is_given_away) {
        return false;
    } else if is_counted || keeps_temporary(site, symbol) || matches!(ty.foreign(), Some("Rc" | "Arc")) {
        return true;
    } else if crates.is_plain(&ty) {
        return false;
    }
    // Standard methods on plain data give plain data, whatever its type.
    let makes_plain = |node: ExprId| match file.view(node) {
        (Kind::Var(own), _) => {
            !file.span(node).contains(file.symbol(own).declaration)
                && (own == symbol
                    || crates.is_deeply_plain(&site.variable(own))
                    || copy.ancestors(node).any(|(around, _)| {
                        matches!(file.kind(around), Kind::Lambda { .. })
                            && file.span(around).contains(file.symbol(own).declaration)
                    }))
        }
        (Kind::Method(name), _) => {
            let name = file.names.text(name);
            let is_standard = crates.members_named(name).all(|id| crates.is_standard(id));
            (is_standard && !is_among(GUARD_MAKERS, name)) || crates.is_deeply_plain(&site.value(node))
        }
        (Kind::Call | Kind::Macro(_) | Kind::Construct(_) | Kind::Path(_), _) => {
            crates.is_deeply_plain(&site.value(node))
        }
        _ => true,
    };
    ty.is_known() || !site.initialiser(symbol).is_some_and(|source| file.descendants(source).all(makes_plain))
}

/// Whether a variable keeps a temporary alive whose drop could be seen, as in `let _held = &lock();`.
fn keeps_temporary(site: &Site, symbol: SymbolId) -> bool {
    let Some(source) = site.initialiser(symbol) else { return false };
    let is_kept = |node: ExprId| {
        let is_by_reference = node == source && site.copy.file.symbol(symbol).by_reference;
        let mut around = site.copy.ancestors(node).take_while(|&(_, child)| child != source);
        let is_argument =
            around.any(|(parent, _)| matches!(site.copy.file.kind(parent), Kind::Method(_) | Kind::Macro(_)));
        is_temporary(site, node) && (is_by_reference || site.is_borrowed(node)) && !is_argument
    };
    temporaries(site, source)
        .into_iter()
        .chain([source])
        .any(|node| is_kept(node) && !site.crates.is_plain(&site.value(node)))
}

/// The values that an expression makes and only looks at. They live until the end of the statement around it.
fn temporaries(site: &Site, expression: ExprId) -> Vec<ExprId> {
    use Kind::*;
    let copy = site.copy;
    let is_looked_at = |&node: &ExprId| {
        let around = copy.ancestors(node).take_while(|&(_, child)| child != expression);
        let kinds = Vec::from_iter(around.map(|(parent, _)| copy.file.kind(parent)));
        // A condition drops its own at once, unless it is a `let`.
        let is_in_condition = kinds.contains(&If) && !kinds.contains(&Matches);
        let is_led = matches!(
            copy.led_by(node),
            Some(Field(_) | Index | Deref | Borrow { .. } | Match { .. } | Matches)
        );
        let is_receiver = matches!(copy.led_by(node), Some(Method(_))) && site.usage(node) != Usage::Move;
        node != expression
            && is_temporary(site, node)
            && (is_led || is_receiver)
            && !is_in_condition
            && !kinds
                .into_iter()
                .any(|kind| matches!(kind, Block { .. } | For { .. } | While { .. }) || is_closure(kind))
    };
    copy.file.descendants(expression).filter(is_looked_at).collect()
}

/// A temporary of an expression that is known to do something when it is dropped.
fn guard_in(site: &Site, expression: ExprId) -> Option<ExprId> {
    let file = site.copy.file;
    temporaries(site, expression).into_iter().find(|&node| {
        let ty = site.value(node);
        let makes_guard = |inner| matches!(file.view(inner), (Kind::Method(name), [_]) if is_among(GUARD_MAKERS, file.names.text(name)));
        if ty.is_known() { !site.crates.is_plain(&ty) } else { file.descendants(node).any(makes_guard) }
    })
}

/// Whether the subject of a `match`, or a condition with `let`, may keep a guard until the branches are done.
pub fn has_guard(site: &Site, subject: ExprId) -> bool {
    let may_be_guard = |node: ExprId| is_temporary(site, node) && !site.crates.is_plain(&site.value(node));
    match site.copy.file.kind(subject) {
        Kind::Arm | Kind::Block { .. } => false,
        Kind::Matches => guard_in(site, subject).is_some(),
        _ => {
            matches!(site.copy.parent_kind(subject), Some(Kind::Match { .. }))
                && (guard_in(site, subject).is_some() || may_be_guard(subject))
        }
    }
}

/// Whether an expression can be the last of the helper. Its temporaries would then outlive the helper's variables.
pub fn can_come_last(site: &Site, expression: ExprId) -> bool {
    let copy = site.copy;
    let is_own = |node: ExprId| match copy.file.kind(node) {
        Kind::Var(symbol) => {
            !copy.is_outer(symbol)
                && !copy.file.span(expression).contains(copy.file.symbol(symbol).declaration)
        }
        _ => false,
    };
    let is_harmless =
        |node: ExprId| site.crates.is_plain(&site.value(node)) || !copy.file.descendants(node).any(is_own);
    guard_in(site, expression).is_none() && temporaries(site, expression).into_iter().all(is_harmless)
}

/// The variables from before a copy whose drop could be seen, and that its function may still own there.
fn visible_around(site: &Site) -> impl Iterator<Item = SymbolId> {
    let copy = site.copy;
    (0..copy.file.symbols.len()).map(SymbolId::new).filter(move |&symbol| {
        copy.function.span.contains(copy.file.symbol(symbol).declaration)
            && copy.is_outer(symbol)
            && (keeps_temporary(site, symbol) || !site.crates.is_plain(&site.variable(symbol)))
            && (has_visible_lifetime(site, symbol) || site.is_used_after(symbol))
    })
}

/// What a copy does with a value that it owns.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    HandedOn,
    /// Unless the copy leaves early.
    MostlyHandedOn,
    /// All or a part of it may be left when the copy ends.
    Left,
}

fn fate(design: &Design, site: &Site, uses: &[ExprId]) -> Fate {
    use Kind::*;
    let copy = site.copy;
    let file = copy.file;
    let of_use = |&used: &ExprId| {
        let may_skip = |(parent, _)| {
            matches!(file.kind(parent), Block { .. } | And | Or) || is_closure(file.kind(parent))
        };
        let is_whole = matches!(
            file.view(copy.parent(used).unwrap_or(used)),
            (Call | Method(_) | Member(_) | Return | Tuple | Each { .. } | Block { .. }, _)
        );
        let leaves_before =
            design.exits[site.index].iter().any(|exit| file.span(exit.node).end <= file.span(used).start);
        match site.usage(used) >= Usage::MayMove && is_whole && !copy.inner_ancestors(used).any(may_skip) {
            true if leaves_before => Fate::MostlyHandedOn,
            true => Fate::HandedOn,
            false => Fate::Left,
        }
    };
    uses.iter().map(of_use).min().unwrap_or(Fate::Left)
}

/// `passed` is in the order of the helper's parameters, and `site` is the model.
pub fn check(design: &Design, sites: &[Site], site: &Site, passed: &[&Passed]) -> Result<(), Blocker> {
    let is_owned = |passed: &&&Passed| passed.pass == Pass::Value && !site.crates.is_plain(&passed.ty);
    let fates = passed.iter().filter(is_owned).map(|&passed| (passed, fate(design, site, &passed.uses)));
    let dropped = Vec::from_iter(fates.filter(|&(_, fate)| fate != Fate::HandedOn));
    sites.iter().try_for_each(|site| check_arguments(design, site, &dropped))?;
    sites.iter().try_for_each(|site| check_last_expression(design, site))
}

/// A helper drops its parameters from last to first, and before its caller drops anything.
fn check_arguments(design: &Design, site: &Site, dropped: &[(&Passed, Fate)]) -> Result<(), Blocker> {
    let Site { copy, index: position, .. } = *site;
    let file = copy.file;
    let declaration = |symbol: SymbolId| file.symbol(symbol).declaration;
    let roots = Vec::from_iter(dropped.iter().filter_map(|(passed, _)| passed.root(position)));
    for &(passed, fate) in dropped {
        let Some(root) = passed.root(position) else { continue };
        let ends_too = design.ending == Ending::Returns
            || copy.ends_its_function()
            || (copy.ends_its_block() && file.span(copy.block).contains(declaration(root)));
        let is_later =
            |symbol: &SymbolId| declaration(*symbol) > declaration(root) && !roots.contains(symbol);
        let is_unnamed = |&pattern: &ExprId| {
            !matches!(file.kind(pattern), Kind::Bind(_)) && file.span(pattern) > declaration(root)
        };
        let (kind, what) = if passed.source == Source::Field || (fate == Fate::Left && !ends_too) {
            (BlockerKind::PartialMove, "may be moved on only some paths, and would be dropped early on the others; drop it explicitly".to_owned())
        } else if let Some(other) = visible_around(site).find(is_later) {
            (
                BlockerKind::Variable,
                format!(
                    "would be dropped before `{}`, and not after it; drop it explicitly",
                    copy.name(other)
                ),
            )
        } else if !roots.is_sorted_by_key(|&root| declaration(root))
            || copy.function.parameters.iter().any(is_unnamed)
        {
            (BlockerKind::Variable, "and the other parameters would be dropped in another order; give them one order in all copies".to_owned())
        } else {
            continue;
        };
        return Err(copy.blocker(kind, format!("`{}` {what}", passed.source_text(position))));
    }
    Ok(())
}

/// The temporaries of a block's last expression may outlive the block, and those of a helper's do not outlive the call.
fn check_last_expression(design: &Design, site: &Site) -> Result<(), Blocker> {
    let copy = site.copy;
    let is_last = copy.ends_its_block() && copy.file.kind(copy.block) == Kind::Block { tail: true };
    let Some(guard) = is_last.then(|| guard_in(site, copy.last_statement())).flatten() else { return Ok(()) };
    let is_part_of_expression = design.ending == Ending::Value;
    if is_part_of_expression || visible_around(site).any(|symbol| !site.is_parameter(symbol)) {
        let what = "would be dropped sooner in a helper; bind it with a `let` first";
        let message = format!("`{}` {what}", excerpt(copy.source(guard)));
        return Err(copy.blocker_at(BlockerKind::Variable, copy.file.span(guard), message));
    }
    Ok(())
}

//! Values that must not be dropped early, and borrows and pointers that would not outlive a helper.

use super::passing::Passed;
use super::site::Site;
use super::ty::{Head, Ty};
use super::usage::Usage;
use crate::ir::{ExprId, Kind, SymbolId};
use crate::refactor::interface::{Blocker, BlockerKind, Design, Ending, Pass};

/// What can tell how many owners a shared value has.
const COUNT_READERS: [&str; 6] =
    ["downgrade", "strong_count", "weak_count", "try_unwrap", "Rc::get_mut", "Arc::get_mut"];
const POINTER_MAKERS: [&str; 8] =
    ["as_ptr", "as_mut_ptr", "*const", "*mut", "&raw", "addr_of", "addr_of_mut", "NonNull"];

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
    } else if is_counted || matches!(ty.foreign(), Some("Rc" | "Arc")) {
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
            crates.members_named(file.names.text(name)).all(|id| crates.is_standard(id))
                || crates.is_deeply_plain(&site.value(node))
        }
        (Kind::Call | Kind::Macro(_) | Kind::Construct(_) | Kind::Path(_), _) => {
            crates.is_deeply_plain(&site.value(node))
        }
        _ => true,
    };
    ty.is_known() || !site.initialiser(symbol).is_some_and(|source| file.descendants(source).all(makes_plain))
}

/// A result may leave its lifetimes out only where the compiler can tell whose they are.
pub fn check_result(
    design: &Design,
    site: &Site,
    passed: &[Passed],
    result: &Ty,
    has_receiver: bool,
) -> Result<(), Blocker> {
    let Site { crates, copy, index: model, .. } = *site;
    let sources = passed.iter().map(|passed| crates.lifetimes(&passed.ty).all).sum::<usize>();
    let had_receiver = copy.function.parameters.first().is_some_and(|&first| copy.source(first) == "self");
    let is_lent =
        passed.iter().any(|passed| passed.pass != Pass::Value && !passed.arguments[model].contains('.'));
    let has_locals = design.variables.iter().any(|row| {
        !copy.is_outer(row[model])
            && !design.outputs.contains(row)
            && !crates.is_copied(&site.variable(row[model]))
    });
    let is_clear = if design.ending == Ending::Returns {
        (sources == 1 || (has_receiver && had_receiver)) && !is_lent
    } else {
        sources == 1 && !has_locals && !passed.iter().any(|passed| passed.ty.is_mutable_reference())
    };
    let message = "the helper's result would borrow from its arguments, with lifetimes that the code does not state; merge the copies by hand";
    if crates.lifetimes(result).left_out == 0 || is_clear {
        Ok(())
    } else {
        Err(copy.blocker(BlockerKind::Type, message))
    }
}

/// Whether a type holds a reference whose lifetime is left out.
fn holds_reference(ty: &Ty) -> bool {
    matches!(&ty.head, Head::Reference { lifetime, .. } if lifetime.is_empty())
        || ty.arguments.iter().any(holds_reference)
}

/// The compiler follows borrows only within a function, and raw pointers not at all.
pub fn check_escapes(site: &Site, passed: &[Passed], result: &Ty) -> Result<(), Blocker> {
    let Site { crates, copy, index: model, .. } = *site;
    let changed = || passed.iter().filter(|passed| passed.ty.is_mutable_reference());
    let is_local = |passed: &Passed| passed.arguments[model].starts_with("&mut ");
    if let Some(store) =
        changed().find(|passed| is_local(passed) && holds_reference(passed.ty.without_references()))
        && passed.iter().filter(|passed| crates.lifetimes(&passed.ty).all > 0).count() > 1
    {
        let what = "may keep a borrow of another argument, with a lifetime that the code does not state";
        let message = format!("`{}` {what}; merge the copies by hand", store.name);
        return Err(copy.blocker(BlockerKind::Type, message));
    }
    let mut ways_out = changed().map(|passed| &passed.ty).chain([result]);
    if !copy.ends_its_function()
        && POINTER_MAKERS.iter().any(|maker| copy.mentions(maker))
        && ways_out.any(|ty| !crates.is_deeply_plain(ty))
    {
        let message = "a raw pointer may outlive the helper's variables; make it after the copy";
        return Err(copy.blocker(BlockerKind::Variable, message));
    }
    Ok(())
}

//! Which expressions can be passed to a helper.

use super::context::{local_uses, special_block};
use super::crates::Origin;
use super::lexemes::format_position;
use super::macros;
use super::site::Site;
use super::ty::{Head, Ty};
use super::usage::{Usage, only_reads, root};
use crate::frontend::rust::Form;
use crate::ir::{ExprId, Kind, deeper};
use crate::refactor::interface::{Blocker, BlockerKind, Timing, excerpt, is_among, is_closure};

/// Standard methods that take any closure, whatever it borrows.
const ADAPTERS: &str = "all and_then any filter filter_map find find_map flat_map fold for_each inspect is_some_and map \
    map_err map_or map_or_else max_by max_by_key min_by min_by_key ok_or_else or_else or_insert_with position retain \
    skip_while sort_by sort_by_key take_while then try_fold try_for_each unwrap_or_else";

/// Whether an expression makes a new value at run time, which must be kept somewhere.
pub fn is_temporary(site: &Site, node: ExprId) -> bool {
    use Kind::*;
    matches!(
        site.copy.file.kind(node),
        Call | Method(_)
            | Macro(_)
            | Construct(_)
            | Propagate
            | Await
            | Collect(_)
            | Tuple
            | Repeat
            | Binary(_)
    ) && !site.value(node).is_reference()
        && timing(site, node) != Timing::Steady
}

/// Whether the closures of a copy that are around a node can take in one more variable. One that borrows nothing
/// may be kept for good, or be used as a function pointer.
pub fn can_be_captured(site: &Site, node: ExprId) -> bool {
    let copy = site.copy;
    let file = copy.file;
    let mut closures =
        copy.inner_ancestors(node).map(|(around, _)| around).filter(|&around| is_closure(file.kind(around)));
    closures.all(|closure| match (file.kind(closure), copy.parent_kind(closure)) {
        (_, Some(Kind::Method(name))) if is_among(ADAPTERS, file.names.text(name)) => true,
        (Kind::Lambda { moves: true } | Kind::Region { moves: true, .. }, _) => {
            file.kind(node).is_literal() && !site.is_in_macro(node)
        }
        _ => false,
    })
}

/// A place counts as steady, since it is lent for as long as the helper runs.
pub fn timing(site: &Site, node: ExprId) -> Timing {
    let file = site.copy.file;
    let is_fixed =
        |part: ExprId| root(site, part).is_none() && deeper(|| timing(site, part)) == Timing::Steady;
    let is_steady = match file.view(node) {
        (Kind::Path(path) | Kind::Constant(path), _) => match site.path(file.names.text(path)) {
            Some((Origin::Item(id), _)) => {
                site.crates.files[id.file].word(site.crates.item(id).header.start) != "mut"
            }
            found => found.is_some(),
        },
        (Kind::Unary(_) | Kind::Binary(_) | Kind::Tuple | Kind::Collect(_), parts)
        | (Kind::Borrow { mutable: false }, parts) => parts.iter().all(|&part| is_fixed(part)),
        (Kind::Call, [callee, parts @ ..]) => {
            let name = file.free_name(*callee).map(|path| file.semantics.names.last_part(path));
            name.is_some_and(|name| name.starts_with(char::is_uppercase))
                && parts.iter().all(|&part| is_fixed(part))
        }
        (kind, _) => kind.is_literal() || root(site, node).is_some(),
    };
    if is_steady { Timing::Steady } else { Timing::Effect }
}

/// The type `fn(A) -> R` of a callee, if that is a plain function of the project without generics.
pub fn pointer(site: &Site, node: ExprId) -> Option<Ty> {
    let file = site.copy.file;
    let crates = site.crates;
    let call = site.copy.parent(node).filter(|_| site.copy.led_by(node) == Some(Kind::Call))?;
    let (Origin::Item(id), _) = site.path(file.free_name(node)?)? else { return None };
    let item = crates.item(id);
    let is_plain = item.form == Form::Function
        && crates.own_bindings(id).is_empty()
        && !item.attributes.contains(&"track_caller")
        && !["async", "unsafe", "extern"].iter().any(|word| crates.files[id.file].has_modifier(item, word))
        && !site.has_modifier("const");
    let signature = site.signature(call, false).filter(|_| is_plain)?;
    let spell = |ty: &Ty| crates.spell(ty, site.module, None);
    let parameters: Vec<String> = signature.parameters.iter().map(spell).collect::<Option<_>>()?;
    let result =
        if signature.result.is_unit() { String::new() } else { format!(" -> {}", spell(&signature.result)?) };
    let text = format!("fn({}){result}", parameters.join(", "));
    Some(Ty::new(Head::Verbatim(text), []).written_in(site.module))
}

/// Whether the code around an expression needs it to be written in its place.
fn is_pinned(site: &Site, node: ExprId) -> bool {
    let copy = site.copy;
    let file = copy.file;
    let is_place = root(site, node).is_some();
    copy.inner_ancestors(node).any(|(parent, child)| match file.view(parent) {
        (Kind::Macro(name), parts) => {
            let name = file.names.text(name);
            let format = format_position(name).and_then(|position| parts.get(position));
            let is_message = child == node
                && matches!(file.kind(node), Kind::Text(_))
                && format.is_none()
                && name != "vec";
            !(only_reads(name) || name == "vec")
                || !macros::definitions(site, name).is_empty()
                || format == Some(&child)
                || is_message
                || format.is_some_and(|&format| file.span(format).contains(file.span(node)))
        }
        (Kind::Assert, parts) => parts[0] != child && matches!(file.kind(child), Kind::Text(_)),
        (Kind::Repeat, &[_, count]) => {
            (count == child || !site.crates.is_copied(&site.value(child)))
                && !matches!(copy.parent_kind(parent), Some(Kind::Macro(_)))
        }
        // A constant behind `&` lives for good.
        (Kind::Borrow { .. }, _) => !is_place && (child == node || timing(site, child) == Timing::Steady),
        (Kind::Lambda { moves } | Kind::Region { moves, .. }, _) => moves && is_place,
        _ => false,
    })
}

/// Why no argument can stand for an expression, whatever its type.
fn obstacle(site: &Site, node: ExprId) -> Option<(BlockerKind, &'static str)> {
    let copy = site.copy;
    let file = copy.file;
    let is_literal = file.kind(node).is_literal();
    let block = special_block(site, file.span(node));
    Some(if is_pinned(site, node) || block == Some("const") {
        (BlockerKind::Difference, "its place needs a constant, or is in a macro")
    } else if !can_be_captured(site, node)
        && !copy.variables_in(file.span(node)).any(|own| !copy.is_outer(own))
    {
        (BlockerKind::Difference, "a closure would have to borrow it")
    } else if is_literal {
        return None;
    } else if copy.code().contains("#[cfg") {
        (BlockerKind::Context, "may exist only under a `#[cfg]` of the copy")
    } else if block.is_some() && !matches!(file.kind(node), Kind::Var(_)) {
        (BlockerKind::Context, "may need the `unsafe` block that it is in")
    } else if !local_uses(site).is_empty()
        || copy.lexemes.iter().any(|lexeme| is_among("const type use", &lexeme.text))
    {
        (BlockerKind::Context, "may need what the function declares for itself")
    } else {
        return None;
    })
}

/// Whether passing an expression by value does what the copy did with it. A field or a variable is lent if need be.
fn can_be_taken(site: &Site, node: ExprId, ty: &Ty) -> bool {
    let file = site.copy.file;
    let is_static = |path| match site.path(file.names.text(path)) {
        Some((Origin::Item(id), _)) => {
            site.crates.files[id.file].before(site.crates.item(id).header.start) == "static"
        }
        _ => false,
    };
    let is_place = match file.kind(node) {
        Kind::Index | Kind::Deref | Kind::Field(_) => true,
        Kind::Path(path) => is_static(path),
        _ => false,
    };
    match site.usage(node) {
        _ if ty.is_reference() => !site.may_set(node),
        Usage::Change | Usage::MayChange => false,
        Usage::Read | Usage::MayMove | Usage::Move => !is_place || site.crates.is_copied(ty),
    }
}

/// The type of a parameter for some expressions, one in each copy.
pub fn type_of_hole(sites: &[Site], nodes: &[ExprId]) -> Result<Ty, Blocker> {
    let mut shared: Option<Ty> = None;
    for (site, &node) in sites.iter().zip(nodes) {
        let copy = site.copy;
        let refusal = |kind, what: &str| {
            let message = format!("`{}` differs, and {what}", excerpt(copy.source(node)));
            Err(copy.blocker_at(kind, copy.file.span(node), message))
        };
        if let Some((kind, what)) = obstacle(site, node) {
            return refusal(kind, &format!("{what}; make the copies alike first"));
        }
        let pointer = pointer(site, node);
        let is_computed = root(site, node).is_none() && pointer.is_none();
        let ty = pointer.unwrap_or_else(|| site.value_in_place(node));
        if !ty.is_known() {
            let what = "its type is not known; bind it with a `let` that states the type";
            return refusal(BlockerKind::Type, what);
        } else if shared.get_or_insert_with(|| ty.clone()) != &ty {
            let what = "has another type in each copy; a merge needs a trait or a macro";
            return refusal(BlockerKind::Type, what);
        } else if is_computed && !site.crates.is_plain(&ty) {
            let what = "would be dropped at another time; make the copies alike first";
            return refusal(BlockerKind::Variable, what);
        } else if is_computed && !can_be_taken(site, node, &ty) {
            let what = "would be moved or changed as a parameter; bind it with a `let` first";
            return refusal(BlockerKind::Variable, what);
        }
    }
    Ok(shared.unwrap_or(Ty::UNKNOWN))
}

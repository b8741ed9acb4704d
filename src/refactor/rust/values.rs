//! Which expressions can be passed to a helper.

use super::crates::Origin;
use super::lexemes::format_position;
use super::site::Site;
use super::ty::{Head, Ty};
use super::usage::only_reads;
use crate::frontend::rust::Form;
use crate::ir::{ExprId, Kind, SymbolId, deeper};
use crate::refactor::interface::{Blocker, BlockerKind, Timing, excerpt};

/// The variable of which an expression is a field, or which it is.
pub fn root(site: &Site, mut node: ExprId) -> Option<SymbolId> {
    let file = site.copy.file;
    while let (Kind::Field(_), &[object]) = file.view(node) {
        node = object;
    }
    if let Kind::Var(symbol) = file.kind(node) { Some(symbol) } else { None }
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

/// The type of a parameter for some expressions, one in each copy.
pub fn type_of_hole(sites: &[Site], nodes: &[ExprId]) -> Result<Ty, Blocker> {
    let mut shared: Option<Ty> = None;
    for (site, &node) in sites.iter().zip(nodes) {
        let copy = site.copy;
        let file = copy.file;
        let refusal = |kind, what: &str| {
            let message = format!("`{}` differs, and {what}", excerpt(copy.source(node)));
            Err(copy.blocker_at(kind, file.span(node), message))
        };
        let pins = |(parent, child): (ExprId, ExprId)| match file.view(parent) {
            (Kind::Macro(name), parts) => {
                let name = file.names.text(name);
                let format = format_position(name).and_then(|position| parts.get(position));
                let is_message = child == node
                    && matches!(file.kind(node), Kind::Text(_))
                    && format.is_none()
                    && name != "vec";
                !(only_reads(name) || name == "vec")
                    || format == Some(&child)
                    || is_message
                    || format.is_some_and(|&format| file.span(format).contains(file.span(node)))
            }
            (Kind::Assert, parts) => parts[0] != child && matches!(file.kind(child), Kind::Text(_)),
            (Kind::Repeat, &[_, count]) => {
                count == child && !matches!(copy.parent_kind(parent), Some(Kind::Macro(_)))
            }
            (Kind::Borrow { .. }, _) => child == node && root(site, node).is_none(),
            (Kind::Lambda { moves } | Kind::Region { moves, .. }, _) => moves && root(site, node).is_some(),
            _ => false,
        };
        if copy.inner_ancestors(node).any(pins) {
            let what = "its place needs a constant, or is in a macro; make the copies alike first";
            return refusal(BlockerKind::Difference, what);
        } else if !file.kind(node).is_literal() && copy.code().contains("#[cfg") {
            let what = "may exist only under a `#[cfg]` of the copy; make the copies alike first";
            return refusal(BlockerKind::Context, what);
        }
        let pointer = pointer(site, node);
        let is_temporary = root(site, node).is_none() && pointer.is_none();
        let ty = pointer.unwrap_or_else(|| site.value_in_place(node));
        if !ty.is_known() {
            let what = "its type is not known; bind it with a `let` that states the type";
            return refusal(BlockerKind::Type, what);
        } else if shared.get_or_insert_with(|| ty.clone()) != &ty {
            let what = "has another type in each copy; a merge needs a trait or a macro";
            return refusal(BlockerKind::Type, what);
        } else if is_temporary && !site.crates.is_copied(&ty) && !site.crates.is_plain(&ty) {
            let what = "would be dropped at another time; make the copies alike first";
            return refusal(BlockerKind::Variable, what);
        }
    }
    Ok(shared.unwrap_or(Ty::UNKNOWN))
}

//! How each value gets into a helper: by value, by `&` or by `&mut`.
//!
//! ```text
//! total += rows.len();      fn count(rows: &Vec<Row>, total: &mut usize) {
//!                               *total += rows.len();
//! ```

use super::borrows;
use super::mutability::{self, Need};
use super::passed::{Passed, Source};
use super::site::Site;
use super::ty::{Head, Ty};
use super::usage::{Usage, only_reads, root};
use super::values::{can_be_captured, pointer, type_of_hole};
use crate::frontend::TokenKind;
use crate::ir::{ExprId, Kind, SymbolId};
use crate::refactor::interface::{
    Blocker, BlockerKind, Design, Ending, Filler, Fragment, Hole, HoleForm, Lexeme, Pass, Replacement, Row,
    is_among, is_closure, is_loop,
};

/// Methods that a reference has itself, so that it would not pass them on to its value.
const OF_REFERENCES: &str = "borrow clamp cmp eq ge gt le lt max min ne partial_cmp";

/// A variable, or a field in which the copies differ.
struct Lendable {
    name: String,
    roots: Row,
    sources: Vec<String>,
    types: Vec<Ty>,
    /// In the model.
    uses: Vec<ExprId>,
    is_field: bool,
}

/// What its uses become once the helper has a reference to it.
fn through_reference(site: &Site, lendable: &Lendable, pass: Pass) -> Result<Vec<Replacement>, Blocker> {
    let copy = site.copy;
    let file = copy.file;
    let name = &lendable.name;
    let mut changes = Vec::new();
    for &used in &lendable.uses {
        let Some((parent, position)) = copy.position_in_parent(used) else { continue };
        let span = file.span(used);
        let is_captured = copy.is_under(used, |kind| {
            matches!(kind, Kind::Lambda { moves: true } | Kind::Region { moves: true, .. })
        });
        let needs_value = |method: &str| {
            is_among(OF_REFERENCES, method)
                || site.usage(used) >= Usage::MayMove
                || (site.crates.is_copied(&lendable.types[0]) && site.usage(used) == Usage::Read)
        };
        let is_in_text = copy.lexemes.get(copy.range(span).end).is_some_and(Lexeme::is_text)
            && copy.lexemes[..copy.range(span).start].last().is_some_and(Lexeme::is_text);
        let called = if let Kind::Macro(called) = file.kind(parent) { file.names.text(called) } else { "" };
        changes.push(match file.kind(parent) {
            _ if !is_captured && (is_in_text || (only_reads(called) && !called.contains("assert"))) => {
                continue;
            }
            _ if !is_captured && (only_reads(called) || called == "vec") => (span, format!("*{name}")),
            kind if is_captured || matches!(kind, Kind::Macro(_) | Kind::Tokens) => {
                let what = "would have to be lent to a macro or a `move` closure; merge the copies by hand";
                return Err(copy.blocker_at(BlockerKind::Variable, span, format!("`{name}` {what}")));
            }
            Kind::Method(method) if position == 0 && needs_value(file.names.text(method)) => {
                (span, format!("(*{name})"))
            }
            Kind::Field(_) | Kind::Index | Kind::Method(_) | Kind::Own(_) | Kind::Call if position == 0 => {
                continue;
            }
            Kind::Borrow { .. } if pass == Pass::Mutable && !site.expected(parent).is_reference() => {
                (span, format!("*{name}"))
            }
            Kind::Borrow { .. } if !copy.source(parent).starts_with('(') => (file.span(parent), name.clone()),
            Kind::Member(_) if file.span(parent) == span => (span, format!("{}: *{name}", copy.source(used))),
            Kind::Propagate | Kind::Await => (span, format!("(*{name})")),
            _ => (span, format!("*{name}")),
        });
    }
    Ok(changes)
}

/// What decides how a [`Lendable`] is passed.
#[derive(Clone, Copy)]
struct Facts {
    is_reference: bool,
    is_copied: bool,
    /// The copies are whole functions, so it is a parameter already.
    is_parameter: bool,
    /// The copy gives the variable itself another value.
    is_assigned: bool,
    is_changed: bool,
    is_moved: bool,
    /// The caller still needs it afterwards.
    is_kept: bool,
    /// Its variable is `mut`, or it is behind a `&mut`.
    can_change: bool,
}

impl Facts {
    fn of(design: &Design, sites: &[Site], site: &Site, lendable: &Lendable, usages: &[Usage]) -> Self {
        let Site { crates, index: model, .. } = *site;
        let ty = &lendable.types[model];
        let roots = || sites.iter().zip(lendable.roots.iter().copied());
        let goes_on = design.ending != Ending::Returns;
        let can_change = roots().all(|(site, root)| {
            site.copy.file.symbol(root).mutable || site.variable(root).is_mutable_reference()
        });
        let is_kept = roots().any(|(site, root)| {
            (lendable.is_field && site.variable(root).is_reference()) || (goes_on && site.is_used_after(root))
        });
        let is_parameter = !lendable.is_field && sites.iter().all(|site| site.copy.is_whole_function());
        let is_moved = usages.contains(&Usage::Move) || lendable.uses.iter().any(|&used| site.may_move(used));
        let may_change = usages.contains(&Usage::MayChange)
            || mutability::need(site, lendable.uses.iter().copied()) != Need::No;
        let is_changed = usages.contains(&Usage::Change) || (may_change && can_change);
        Self {
            is_reference: ty.is_reference(),
            is_copied: crates.is_copied(ty),
            is_parameter,
            is_assigned: lendable.uses.iter().any(|&used| site.may_set(used)),
            is_changed,
            is_moved,
            // Whatever owns a field may still read it.
            is_kept: is_kept || (lendable.is_field && is_changed && !is_moved),
            can_change,
        }
    }

    /// Fails with what to say of the variable.
    fn pass(self) -> Result<Pass, (BlockerKind, &'static str)> {
        const IS_SET: &str = "is a reference that the copy may set; have the copy declare a new variable";
        const IS_MOVED: &str = "is moved on only some paths; make a helper of the part that does not move it";
        const IS_FIXED: &str = "is changed through a reference that it holds; pass that reference by hand";
        match self {
            Self { is_reference: true, is_assigned: true, is_kept: true, .. } => {
                Err((BlockerKind::Variable, IS_SET))
            }
            Self { is_reference: true, .. } => Ok(Pass::Value),
            Self { is_moved: true, is_kept: true, .. } => Err((BlockerKind::PartialMove, IS_MOVED)),
            Self { is_moved: true, .. } | Self { is_parameter: true, .. } => Ok(Pass::Value),
            Self { is_changed: true, can_change: false, .. } => Err((BlockerKind::Variable, IS_FIXED)),
            Self { is_changed: true, is_kept: true, .. } => Ok(Pass::Mutable),
            Self { is_copied: true, .. } => Ok(Pass::Value),
            Self { is_changed: true, .. } => Ok(Pass::Mutable),
            Self { .. } => Ok(Pass::Shared),
        }
    }
}

/// Whether a use only walks or indexes a vector, and so needs no more than a slice.
fn needs_only_slice(copy: &Fragment, used: ExprId) -> bool {
    match copy.led_by(used) {
        Some(Kind::Method(name)) => {
            is_among("iter iter_mut len is_empty get first last", copy.file.names.text(name))
        }
        kind => matches!(kind, Some(Kind::Index | Kind::Each { .. })),
    }
}

fn pass(design: &Design, sites: &[Site], site: &Site, lendable: Lendable) -> Result<Passed, Blocker> {
    let Site { crates, copy, index: model, .. } = *site;
    let ty = &lendable.types[model];
    let at = lendable.uses.first().map_or(copy.span, |&used| copy.file.span(used));
    let refusal =
        |kind, what: &str| copy.blocker_at(kind, at, format!("`{}` {what}", lendable.sources[model]));
    if !ty.is_known() {
        let what = "has a type that is not known; state it where the variable is declared";
        return Err(refusal(BlockerKind::Type, what));
    }
    let usages = Vec::from_iter(lendable.uses.iter().map(|&used| site.usage(used)));
    let facts = Facts::of(design, sites, site, &lendable, &usages);
    let pass = facts.pass().map_err(|(kind, what)| refusal(kind, what))?;

    // A `&mut` that is only read serves as a `&`, which leaves the caller free to lend the same value again.
    let is_narrowed = facts.is_reference
        && !design.awaits
        && usages.iter().all(|usage| matches!(usage, Usage::Read | Usage::Move))
        && (lendable.name == "self" || lendable.types.iter().any(|other| other != ty))
        && crates.lifetimes(&site.result()).all == 0;
    let mut declared = match (pass, &ty.head) {
        (Pass::Value, Head::Reference { lifetime, .. }) if is_narrowed => {
            ty.argument(0).borrowed(false, lifetime)
        }
        (Pass::Value, _) => ty.clone(),
        _ => ty.clone().borrowed(pass == Pass::Mutable, ""),
    };
    let fits =
        |own: &Ty| own == ty || (is_narrowed && own.is_reference() && own.argument(0) == ty.argument(0));
    let argument = |(source, own): (&String, &Ty)| match declared.reference() {
        _ if pass == Pass::Value && fits(own) => Some(source.clone()),
        Some(true) if *own == declared.argument(0) => Some(format!("&mut {source}")),
        Some(false) if *own == declared.argument(0) => Some(format!("&{source}")),
        _ => None,
    };
    let Some(arguments) = lendable.sources.iter().zip(&lendable.types).map(argument).collect() else {
        let what = "is owned in one copy and borrowed in another; make them alike first";
        return Err(refusal(BlockerKind::Type, what));
    };
    let is_vector = declared.is_reference() && declared.argument(0).foreign() == Some("Vec");
    if is_vector && lendable.uses.iter().all(|&used| needs_only_slice(copy, used)) {
        declared.arguments = vec![Ty::new(Head::Slice, [declared.argument(0).argument(0)])];
    }

    let is_mutable = match pass {
        Pass::Value if lendable.is_field => facts.is_changed && !facts.is_reference,
        Pass::Value => mutability::of(site, lendable.roots[model])?.in_helper,
        Pass::Shared | Pass::Mutable => false,
    };
    let is_own = sites.iter().zip(&lendable.roots).all(|(site, &root)| site.is_parameter(root));
    let source = match pass {
        _ if lendable.is_field => Source::Field,
        Pass::Value if is_own => Source::Parameter,
        _ => Source::Variable,
    };
    let changes = if pass == Pass::Value { Vec::new() } else { through_reference(site, &lendable, pass)? };
    let Lendable { name, roots, uses, .. } = lendable;
    Ok(Passed { name, source, uses, pass, ty: declared, is_mutable, arguments, changes, roots: Some(roots) })
}

fn pass_hole(design: &Design, sites: &[Site], site: &Site, hole: &Hole) -> Result<Passed, Blocker> {
    let Site { copy, index: model, .. } = *site;
    let name = hole.name.clone();
    let sources = hole.sources(design.copies);
    let value = |name, ty, arguments| Passed {
        name,
        source: Source::Expression,
        uses: hole.places.iter().map(|place| place[model].node).collect(),
        pass: Pass::Value,
        ty,
        is_mutable: false,
        arguments,
        changes: Vec::new(),
        roots: None,
    };
    if hole.form == HoleForm::Words {
        if !hole.places.iter().all(|place| can_be_captured(site, place[model].node)) {
            let message = "the copies differ in a closure, which would have to borrow the difference; make them alike first";
            return Err(copy.blocker_at(BlockerKind::Difference, hole.places[0][model].span, message));
        }
        return Ok(value(name, Ty::named("str").borrowed(false, ""), sources));
    }
    let nodes = |place: &[Filler]| Vec::from_iter(place.iter().map(|filler| filler.node));
    let types: Vec<Ty> =
        hole.places.iter().map(|place| type_of_hole(sites, &nodes(place))).collect::<Result<_, _>>()?;
    let ty = &types[0];
    let is_one_type = types.iter().all(|other| other == ty);
    let uses = Vec::from_iter(hole.places.iter().map(|place| place[model].node));
    let roots = Vec::from_iter(sites.iter().zip(&hole.places[0]).map(|(site, own)| root(site, own.node)));
    if is_one_type && let Some(roots) = roots.iter().copied().collect() {
        let is_field = sources.iter().any(|source| source.contains('.'));
        let types = vec![ty.clone(); sites.len()];
        return pass(design, sites, site, Lendable { name, roots, sources, types, uses, is_field });
    }
    let is_copied = site.crates.is_copied(ty) || pointer(site, uses[0]).is_some();
    let is_repeated = uses.len() > 1 || copy.is_under(uses[0], |kind| is_loop(kind) || is_closure(kind));
    let is_changed = |(site, root): (&Site, &Option<SymbolId>)| {
        root.is_some_and(|root| site.copy.uses_inside(root).any(|used| site.usage(used) > Usage::Read))
    };
    if !is_one_type || (is_repeated && !is_copied) || sites.iter().zip(&roots).any(is_changed) {
        let cure = "make the copies alike first";
        let message =
            format!("no one parameter can stand for `{}` in all its places; {cure}", sources[model]);
        return Err(copy.blocker_at(BlockerKind::Type, copy.file.span(uses[0]), message));
    }
    let shared = ty.argument(0).borrowed(false, "");
    let is_only_read = |&used: &ExprId| {
        matches!(copy.parent_kind(used), Some(Kind::Macro(name)) if only_reads(copy.file.names.text(name)))
            || site.expected(used) == shared
    };
    let is_text = ty.is_reference() && uses.iter().all(is_only_read);
    Ok(value(name, if is_text { shared } else { ty.clone() }, sources))
}

/// One for each input, and then for each hole.
pub fn all(design: &Design, sites: &[Site], site: &Site) -> Result<Vec<Passed>, Blocker> {
    let Site { copy, index: model, .. } = *site;
    if !design.kept_lexemes(model).any(|lexeme| lexeme.kind != TokenKind::Punctuation) {
        let message = "the copies differ in all but their punctuation, so a helper would do nothing";
        return Err(copy.blocker(BlockerKind::Difference, message));
    }
    let input = |row: &Row| {
        let is_own = |&used: &ExprId| !design.is_in_hole(model, copy.file.span(used));
        let lendable = Lendable {
            name: design.name(row, model).to_owned(),
            roots: row.clone(),
            sources: design.names_of(row).into_iter().map(str::to_owned).collect(),
            types: sites.iter().zip(row).map(|(site, &symbol)| site.variable(symbol)).collect(),
            uses: copy.uses_inside(row[model]).filter(is_own).collect(),
            is_field: false,
        };
        pass(design, sites, site, lendable)
    };
    let holes = design.holes.iter().map(|hole| pass_hole(design, sites, site, hole));
    let mut all: Vec<Passed> = design.inputs.iter().map(input).chain(holes).collect::<Result<_, _>>()?;
    // `S { x }` names its field too.
    for (hole, passed) in design.holes.iter().zip(&mut all[design.inputs.len()..]) {
        let is_shorthand = |&Filler { node, span }: &Filler| {
            copy.parent(node).is_some_and(|parent| {
                matches!(copy.file.kind(parent), Kind::Member(_)) && copy.file.span(parent) == span
            })
        };
        if hole.places.iter().any(|place| is_shorthand(&place[model])) {
            let message =
                format!("the field `{}` is written in short; write it out", passed.arguments[model]);
            return Err(copy.blocker_at(BlockerKind::Difference, hole.places[0][model].span, message));
        }
        // `S { x: x }` is written in short.
        let is_namesake = |&field: &ExprId| match copy.file.kind(field) {
            Kind::Member(name) => copy.file.names.text(name) == hole.name,
            _ => false,
        };
        let fields =
            hole.places.iter().filter_map(|place| copy.parent(place[model].node).filter(is_namesake));
        if passed.pass == Pass::Value && hole.form == HoleForm::Value {
            passed.changes.extend(fields.map(|field| (copy.file.span(field), hole.name.clone())));
        }
    }
    sites.iter().try_for_each(|site| borrows::check(design, site, &all))?;
    Ok(all)
}

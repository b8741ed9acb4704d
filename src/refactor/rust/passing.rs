//! How each value gets into a helper: by value, by `&` or by `&mut`.
//!
//! ```text
//! total += rows.len();      fn count(rows: &Vec<Row>, total: &mut usize) {
//!                               *total += rows.len();
//! ```

use super::site::Site;
use super::ty::{Head, Ty};
use super::usage::{Usage, only_reads};
use super::values::{pointer, root, type_of_hole};
use crate::ir::{ExprId, Kind, Span, SymbolId, SymbolKind};
use crate::refactor::interface::{Blocker, BlockerKind, Design, Ending, Hole, HoleForm, Pass, Row};

pub struct Passed {
    pub name: String,
    pub pass: Pass,
    /// As the helper has it.
    pub ty: Ty,
    pub is_mutable: bool,
    pub arguments: Vec<String>,
    /// What its uses in the model become.
    pub changes: Vec<(Span, String)>,
    /// For each copy, the variable that it is or is part of.
    roots: Option<Row>,
}

impl Passed {
    fn is_exclusive(&self) -> bool {
        self.ty.reference() == Some(true)
    }

    /// Whether nothing else can use it during the call.
    fn is_taken(&self, site: &Site) -> bool {
        self.is_exclusive()
            || (self.ty.reference().is_none() && site.crates.is_copied(&self.ty) != Some(true))
    }
}

/// A variable, or a field in which the copies differ.
struct Place {
    name: String,
    roots: Row,
    sources: Vec<String>,
    types: Vec<Ty>,
    /// In the model.
    uses: Vec<ExprId>,
    is_field: bool,
}

/// What the uses of a place become once the helper has a reference to it.
fn through_reference(site: &Site, place: &Place) -> Result<Vec<(Span, String)>, Blocker> {
    let (copy, file, name) = (site.copy, site.copy.file, &place.name);
    let mut changes = Vec::new();
    for &used in &place.uses {
        let Some(parent) = copy.parent(used) else { continue };
        let (span, is_first) = (file.span(used), file.children(parent)[0] == used);
        let is_captured = copy.ancestors(used).any(|(around, _)| {
            copy.span.contains(file.span(around))
                && matches!(
                    file.kind(around),
                    Kind::Lambda { moves: true } | Kind::Region { moves: true, .. }
                )
        });
        changes.push(match file.kind(parent) {
            Kind::Macro(own) if only_reads(file.names.text(own)) && !file.names.text(own).contains("assert") => continue,
            Kind::Macro(own) if !is_captured && (only_reads(file.names.text(own)) || file.names.text(own) == "vec") => (span, format!("*{name}")),
            kind if is_captured || matches!(kind, Kind::Macro(_) | Kind::Tokens) => {
                return Err(copy.blocker(BlockerKind::Variable, span, format!("`{name}` would have to be lent to a macro or a `move` closure; merge the copies by hand")));
            }
            Kind::Method(_) if is_first && site.crates.is_copied(&place.types[0]) == Some(true) && site.usage(used) == Usage::Read => (span, format!("(*{name})")),
            Kind::Field(_) | Kind::Index | Kind::Method(_) | Kind::Own(_) | Kind::Call if is_first => continue,
            Kind::Borrow { mutable } if mutable && site.expected(parent).reference().is_none() => (span, format!("*{name}")),
            Kind::Borrow { .. } if !copy.source(parent).starts_with('(') => (file.span(parent), name.clone()),
            Kind::Member(_) if file.span(parent) == span => (span, format!("{}: *{name}", copy.source(used))),
            Kind::Propagate | Kind::Await => (span, format!("(*{name})")),
            _ => (span, format!("*{name}")),
        });
    }
    Ok(changes)
}

/// Whether a use may give a variable another value. Reading from a slice as from a file does: it shortens the slice.
fn may_set(site: &Site, used: ExprId, ty: &Ty) -> bool {
    let file = site.copy.file;
    let is_mutable = matches!(file.kind(used), Kind::Var(symbol) if file.symbol(symbol).mutable);
    site.copy.parent(used).is_some_and(|parent| match file.view(parent) {
        (Kind::Assign | Kind::Update(_), &[target, _]) => target == used,
        (Kind::Borrow { mutable }, _) => mutable,
        (Kind::Method(name), &[receiver, ..]) if receiver == used && is_mutable => {
            ty.without_references().head == Head::Slice
                && site.crates.method(ty, file.names.text(name), &[]).is_none()
        }
        _ => false,
    })
}

fn pass(design: &Design, sites: &[Site], model: usize, place: Place) -> Result<Passed, Blocker> {
    let (site, ty) = (&sites[model], place.types[model].clone());
    let (copy, file, crates) = (site.copy, site.copy.file, site.crates);
    let at = place.uses.first().map_or(copy.span, |&used| file.span(used));
    let refusal =
        |kind, what: &str| Err(copy.blocker(kind, at, format!("`{}` {what}", place.sources[model])));
    if !ty.is_known() {
        return refusal(
            BlockerKind::Type,
            "has a type that is not known; state it where the variable is declared",
        );
    }
    let can_change = |(site, &root): (&Site, &SymbolId)| {
        site.copy.file.symbol(root).mutable || site.variable(root).reference() == Some(true)
    };
    let can_change = sites.iter().zip(&place.roots).all(can_change);
    let usages = Vec::from_iter(place.uses.iter().map(|&used| site.usage(used)));
    let is_changed =
        usages.iter().any(|&usage| usage == Usage::Change || (usage == Usage::MayChange && can_change));
    let is_assigned = place.uses.iter().any(|&used| may_set(site, used, &ty));
    let is_lent_on =
        |(site, &root): (&Site, &SymbolId)| place.is_field && site.variable(root).reference().is_some();
    let is_kept = sites.iter().zip(&place.roots).any(|entry @ (site, &root)| {
        is_lent_on(entry) || (site.is_used_after(root) && design.ending != Ending::Returns)
    });
    let is_whole = !place.is_field && sites.iter().all(|site| site.copy.is_whole_function());
    let is_copied = crates.is_copied(&ty) == Some(true);
    let is_moved = usages.contains(&Usage::Move) || (usages.contains(&Usage::MayMove) && !is_kept);
    let pass = match ty.reference() {
        Some(_) if is_assigned && is_kept => {
            return refusal(
                BlockerKind::Variable,
                "is a reference that the copy may set; have the copy declare a new variable",
            );
        }
        Some(_) => Pass::Value,
        None if is_moved && is_kept => {
            return refusal(
                BlockerKind::PartialMove,
                "is moved on only some paths; make a helper of the part that does not move it",
            );
        }
        None if is_moved
            && !is_whole
            && design.ending != Ending::Returns
            && !crates.is_plain(&ty, false, &mut Vec::new())
            && copy.nodes.iter().any(|&node| file.expr(node).hoisted) =>
        {
            return refusal(
                BlockerKind::PartialMove,
                "may be moved on only some paths, and would be dropped early on the others; drop it explicitly",
            );
        }
        None if is_whole || is_moved || (is_copied && !(is_changed && is_kept)) => Pass::Value,
        None if is_changed => Pass::Mutable,
        None => Pass::Shared,
    };
    // A `&mut` that is only read serves as a `&`, which leaves the caller free to lend the same value again.
    let is_read_only = ty.reference().is_some()
        && !is_changed
        && !usages.contains(&Usage::MayChange)
        && !usages.contains(&Usage::MayMove);
    let is_narrowed = is_read_only
        && (place.name == "self" || place.types.iter().any(|other| *other != ty))
        && crates.lifetimes(&site.result()).0 == 0;
    let mut declared = match (pass, &ty.head) {
        (Pass::Value, Head::Reference { lifetime, .. }) if is_narrowed => {
            ty.argument(0).borrowed(false, lifetime)
        }
        (Pass::Value, _) => ty.clone(),
        _ => ty.clone().borrowed(pass == Pass::Mutable, ""),
    };
    let argument = |(source, own): (&String, &Ty)| match (declared.reference(), own) {
        _ if pass == Pass::Value
            && (*own == ty
                || (is_narrowed && own.reference().is_some() && own.argument(0) == ty.argument(0))) =>
        {
            Some(source.clone())
        }
        (Some(mutable), _) if *own == declared.argument(0) => {
            Some(format!("{}{source}", if mutable { "&mut " } else { "&" }))
        }
        _ => None,
    };
    let Some(arguments) = place.sources.iter().zip(&place.types).map(argument).collect() else {
        return refusal(
            BlockerKind::Type,
            "is owned in one copy and borrowed in another; make them alike first",
        );
    };
    let changes = if pass == Pass::Value { Vec::new() } else { through_reference(site, &place)? };
    let is_mutable = pass == Pass::Value
        && if ty.reference().is_some() && !is_whole {
            is_assigned
        } else {
            (is_changed || (is_whole && usages.iter().any(|&usage| usage > Usage::Read)))
                && file.symbol(place.roots[model]).mutable
                && !(place.is_field && ty.reference().is_some())
        };
    // Code that only walks or indexes a vector needs no more than a slice.
    let is_sliced = |&used: &ExprId| {
        copy.parent(used).is_some_and(|parent| match file.view(parent) {
            (Kind::Method(name), [receiver, ..]) => {
                *receiver == used
                    && matches!(
                        file.names.text(name),
                        "iter" | "iter_mut" | "len" | "is_empty" | "get" | "first" | "last"
                    )
            }
            (Kind::Index, [object, _]) => *object == used,
            (kind, _) => matches!(kind, Kind::Each { .. }),
        })
    };
    if declared.reference().is_some()
        && declared.argument(0).foreign() == Some("Vec")
        && place.uses.iter().all(is_sliced)
    {
        declared.arguments = vec![Ty::new(Head::Slice, [declared.argument(0).argument(0)])];
    }
    Ok(Passed {
        name: place.name,
        pass,
        ty: declared,
        is_mutable,
        arguments,
        changes,
        roots: Some(place.roots),
    })
}

fn pass_hole(design: &Design, sites: &[Site], model: usize, hole: &Hole) -> Result<Passed, Blocker> {
    let (site, file) = (&sites[model], sites[model].copy.file);
    let sources = Vec::from_iter(
        sites.iter().zip(&hole.places[0]).map(|(site, (_, span))| span.of(site.copy.text).to_owned()),
    );
    let value = |ty: Ty, arguments| Passed {
        name: hole.name.clone(),
        pass: Pass::Value,
        ty,
        is_mutable: false,
        arguments,
        changes: Vec::new(),
        roots: None,
    };
    if hole.form == HoleForm::Words {
        return Ok(value(
            Ty::named("str").borrowed(false, ""),
            sources.iter().map(|words| format!("\"{words}\"")).collect(),
        ));
    }
    let types = hole
        .places
        .iter()
        .map(|place| type_of_hole(sites, &Vec::from_iter(place.iter().map(|&(node, _)| node))));
    let (types, uses) = (
        types.collect::<Result<Vec<Ty>, _>>()?,
        Vec::from_iter(hole.places.iter().map(|place| place[model].0)),
    );
    let roots = Vec::from_iter(sites.iter().zip(&hole.places[0]).map(|(site, &(node, _))| root(site, node)));
    let is_copied = site.crates.is_copied(&types[0]) == Some(true) || pointer(site, uses[0]).is_some();
    let is_repeated = uses.len() > 1
        || site.copy.ancestors(uses[0]).any(|(around, _)| {
            site.copy.span.contains(file.span(around))
                && matches!(
                    file.kind(around),
                    Kind::While { .. } | Kind::For { .. } | Kind::Lambda { .. } | Kind::Region { .. }
                )
        });
    if let Some(roots) =
        roots.iter().copied().collect::<Option<Row>>().filter(|_| types.iter().all(|ty| *ty == types[0]))
    {
        let is_field = sources.iter().any(|source| source.contains('.'));
        return pass(
            design,
            sites,
            model,
            Place {
                name: hole.name.clone(),
                roots,
                sources,
                types: vec![types[0].clone(); sites.len()],
                uses,
                is_field,
            },
        );
    }
    let is_changed = |(site, root): (&Site, &Option<SymbolId>)| {
        root.is_some_and(|root| {
            site.copy.uses(root).iter().any(|&used| {
                site.copy.span.contains(site.copy.file.span(used)) && site.usage(used) > Usage::Read
            })
        })
    };
    if types.iter().any(|ty| *ty != types[0])
        || (is_repeated && !is_copied)
        || sites.iter().zip(&roots).any(is_changed)
    {
        return Err(site.copy.blocker(
            BlockerKind::Type,
            file.span(uses[0]),
            format!(
                "no one parameter can stand for `{}` in all its places; make the copies alike first",
                sources[model]
            ),
        ));
    }
    let is_only_read = |&used: &ExprId| {
        site.copy.parent(used).is_some_and(
            |parent| matches!(file.kind(parent), Kind::Macro(name) if only_reads(file.names.text(name))),
        ) || site.expected(used) == types[0].argument(0).borrowed(false, "")
    };
    let is_text = types[0].reference().is_some() && uses.iter().all(is_only_read);
    Ok(value(if is_text { types[0].argument(0).borrowed(false, "") } else { types[0].clone() }, sources))
}

/// One for each input, and then for each hole.
pub fn all(design: &Design, sites: &[Site], model: usize) -> Result<Vec<Passed>, Blocker> {
    let copy = sites[model].copy;
    let input = |row: &Row| {
        let is_own = |&used: &ExprId| {
            copy.span.contains(copy.file.span(used)) && !design.is_in_hole(model, copy.file.span(used))
        };
        let place = Place {
            name: design.name(row, model).to_owned(),
            roots: row.clone(),
            sources: sites.iter().zip(row).map(|(site, &symbol)| site.copy.name(symbol).to_owned()).collect(),
            types: sites.iter().zip(row).map(|(site, &symbol)| site.variable(symbol)).collect(),
            uses: copy.uses(row[model]).into_iter().filter(is_own).collect(),
            is_field: false,
        };
        pass(design, sites, model, place)
    };
    let mut all: Vec<Passed> = design
        .inputs
        .iter()
        .map(input)
        .chain(design.holes.iter().map(|hole| pass_hole(design, sites, model, hole)))
        .collect::<Result<_, _>>()?;
    // `S { x }` names its field too.
    for (hole, passed) in design.holes.iter().zip(&mut all[design.inputs.len()..]) {
        let is_shorthand = |&(node, span): &(ExprId, Span)| {
            copy.parent(node).is_some_and(|parent| {
                matches!(copy.file.kind(parent), Kind::Member(_)) && copy.file.span(parent) == span
            })
        };
        if hole.places.iter().any(|place| is_shorthand(&place[model])) {
            return Err(copy.blocker(
                BlockerKind::Difference,
                hole.places[0][model].1,
                format!("the field `{}` is written in short; write it out", passed.arguments[model]),
            ));
        }
        // `S { x: x }` is written in short.
        let is_namesake = |&field: &ExprId| matches!(copy.file.kind(field), Kind::Member(name) if copy.file.names.text(name) == hole.name);
        let fields = hole.places.iter().filter_map(|place| copy.parent(place[model].0).filter(is_namesake));
        if passed.pass == Pass::Value && hole.form == HoleForm::Value {
            passed.changes.extend(fields.map(|field| (copy.file.span(field), hole.name.clone())));
        }
    }
    for (position, site) in sites.iter().enumerate() {
        check_order(design, site, position, &all)?;
    }
    (0..sites.len()).try_for_each(|position| check_borrows(&sites[position], position, &all))?;
    Ok(all)
}

/// An argument that is computed may not touch a variable that the call has taken by then, or change one that it has copied.
fn check_order(design: &Design, site: &Site, position: usize, all: &[Passed]) -> Result<(), Blocker> {
    let (copy, file) = (site.copy, site.copy.file);
    let computed =
        design.holes.iter().zip(&all[design.inputs.len()..]).filter(|(_, passed)| passed.roots.is_none());
    for used in computed.flat_map(|(hole, _)| file.descendants(hole.places[0][position].0)) {
        let conflicts = |passed: &Passed| {
            // A receiver is borrowed only once the arguments are ready.
            let is_taken = passed.is_taken(site) && !(passed.name == "self" && passed.is_exclusive());
            passed.roots.as_ref().is_some_and(|roots| file.kind(used) == Kind::Var(roots[position]))
                && (is_taken || site.usage(used) > Usage::Read)
        };
        if all.iter().any(conflicts) {
            let message = format!(
                "what differs uses `{}`, which the helper needs too; compute it before the copy",
                copy.source(used)
            );
            return Err(copy.blocker(BlockerKind::Variable, file.span(used), message));
        }
    }
    Ok(())
}

/// In its own function, code may borrow the fields of a value one by one. A call borrows all of each argument at once.
fn check_borrows(site: &Site, position: usize, all: &[Passed]) -> Result<(), Blocker> {
    let (copy, file) = (site.copy, site.copy.file);
    let place = |passed: &Passed| {
        format!("{}.", passed.arguments[position].trim_start_matches("&mut ").trim_start_matches('&'))
    };
    for (index, passed) in all.iter().enumerate() {
        let Some(root) = passed.roots.as_ref().map(|roots| roots[position]) else { continue };
        let is_taken = passed.is_taken(site);
        let overlaps = |(other_index, other): (usize, &Passed)| {
            other_index != index
                && other.roots.as_ref().is_some_and(|roots| roots[position] == root)
                && (place(other).starts_with(&place(passed)) || place(passed).starts_with(&place(other)))
        };
        let mentions_root =
            |source: ExprId| file.descendants(source).any(|node| file.kind(node) == Kind::Var(root));
        let holds_borrow = |symbol: SymbolId| {
            let own = file.symbol(symbol);
            let is_live = own.kind == SymbolKind::Local
                && copy.is_outer(symbol)
                && copy.uses(symbol).iter().any(|&used| file.span(used).start >= copy.span.start);
            is_live
                && site.binder(symbol).and_then(|binder| site.source_of(binder)).is_some_and(|(_, source)| {
                    mentions_root(source) && {
                        let ty = site.variable(symbol);
                        let may_be_exclusive = ty.any(&|part| part.reference() == Some(true))
                            || copy.source(source).contains("mut");
                        (!ty.is_known() || site.crates.lifetimes(&ty).0 > 0) && (is_taken || may_be_exclusive)
                    }
                })
        };
        let is_iterated = copy.surroundings().any(|(around, _)| matches!(file.view(around), (Kind::For { .. }, [each, ..]) if mentions_root(*each) && !matches!(file.kind(file.children(*each)[0]), Kind::Range { .. }) && (is_taken || copy.source(*each).contains("mut"))));
        let mut locals = (0..file.symbols.len())
            .map(SymbolId::new)
            .filter(|&symbol| symbol != root && copy.function.span.contains(file.symbol(symbol).declaration));
        let is_lent_whole = |&used: &ExprId| {
            let is_part = copy
                .parent(used)
                .is_some_and(|parent| matches!(file.kind(parent), Kind::Field(_) | Kind::Index));
            copy.span.contains(file.span(used))
                && !is_part
                && (!is_taken || site.usage(used) >= Usage::Change)
        };
        let is_moved_from = |&used: &ExprId| {
            file.span(used).end <= copy.span.start
                && copy.parent(used).is_some_and(|parent| matches!(file.kind(parent), Kind::Field(_)))
                && site.usage(used) >= Usage::MayMove
        };
        let is_whole = !copy.uses(root).iter().any(is_lent_whole)
            && place(passed).matches('.').count() == 1
            && site.crates.is_copied(passed.ty.without_references()) != Some(true);
        if (is_taken && all.iter().enumerate().any(overlaps))
            || (is_whole
                && (is_iterated || locals.any(holds_borrow) || copy.uses(root).iter().any(is_moved_from)))
        {
            let message = format!(
                "the helper would borrow all of `{}` while a part of it is borrowed or moved; make a helper that takes only the fields",
                copy.name(root)
            );
            return Err(copy.blocker(BlockerKind::Variable, copy.span, message));
        }
    }
    Ok(())
}

//! Calls a copy that is the helper already.

use super::generics::Generics;
use super::passed::Passed;
use super::site::Site;
use super::write::{call, idle_muts};
use super::{drawbacks, drops, imports, passing};
use crate::ir::Span;
use crate::refactor::interface::{Ending, Reusable, Row, Written, mentions};

/// Attributes that change nothing for a new caller.
const INERT: [&str; 5] = ["inline", "must_use", "allow(", "doc", "cfg("];

pub fn write(reusable: &Reusable, sites: &[Site]) -> Option<Written> {
    let Reusable { design, model, original, .. } = *reusable;
    let site = &sites[model];
    let name = original.function_name();
    let signature = Span { start: original.function.keyword, end: original.function.body_span.start - 1 };
    let signature = signature.of(original.text).trim_end();
    let types =
        signature.split_once('(').and_then(|(_, rest)| rest.split(" where").next()).unwrap_or_default();
    let is_inferred = |(own, _): &(String, String)| own.starts_with('\'') || mentions(types, own);
    let is_plain = (site.owner.is_none() || site.is_in_inherent_impl())
        && site.attributes().iter().all(|attribute| INERT.iter().any(|start| attribute.starts_with(start)))
        && site.has_modifier("async") == design.awaits
        && name != "main"
        && Generics::of(site, [site.function]).parameters.iter().all(is_inferred);
    if !is_plain || design.fails() {
        return None;
    }
    let passed = passing::all(design, sites, site).ok()?;
    check_calls(reusable, sites, &passed)?;
    let takes_self = reusable.inputs.first().is_some_and(|row| original.name(row[model]) == "self");
    let mut written = reusable.write(signature, |position| {
        let other = &sites[position];
        let mut arguments = reusable.arguments(position);
        let callee = if !can_call(reusable, site, other) {
            return None;
        } else if takes_self && other.implemented_trait().is_none() {
            format!("{}.{name}", arguments.remove(0))
        } else if site.owner.is_some() {
            format!("Self::{name}")
        } else {
            site.crates.path_to(other.module, site.module)? + name
        };
        let (call, edits) = call(design, other, model, &callee, &arguments).ok()?;
        Some((call, [edits, idle_muts(other, &passed).ok()?].concat()))
    })?;
    for (parameter, row) in written.parameters.iter_mut().zip(&design.inputs) {
        parameter.declared = site.crates.spell(&site.variable(row[model]), site.module, site.own_type());
    }
    written.drawbacks.extend(drawbacks::of_place(sites, site, site.owner.is_some()));
    Some(written)
}

/// `None` if a call would borrow or drop anything in another way than its copy, or leave an import unused.
fn check_calls(reusable: &Reusable, sites: &[Site], passed: &[Passed]) -> Option<()> {
    let Reusable { design, model, .. } = *reusable;
    let site = &sites[model];
    let as_declared = |row: &&Row| {
        let own = passed.iter().find(|passed| passed.root(model) == Some(row[model]))?;
        // Only in a part of a function can it matter that the call takes more than the copy needs.
        let takes_more = site.variable(row[model]).is_mutable_reference() && !own.ty.is_mutable_reference();
        (!takes_more || sites.iter().all(|other| other.copy.is_whole_function())).then_some(own)
    };
    let ordered: Vec<_> = reusable.inputs.iter().map(as_declared).collect::<Option<_>>()?;
    drops::check(design, sites, site, &ordered).ok()?;
    imports::check(design, sites, Some(site.module)).ok()
}

/// Whether the copy at `other` can call the function of `site`.
fn can_call(reusable: &Reusable, site: &Site, other: &Site) -> bool {
    let Site { crates, copy, .. } = *other;
    let fits = |row: &&Row| {
        let symbol = row[other.index];
        let ty = other.variable(symbol);
        let is_given_up = copy.is_whole_function()
            || (ty.is_reference() || crates.is_copied(&ty))
                && !(copy.file.symbol(symbol).mutable && other.is_used_after(symbol));
        ty.is_known() && ty == site.variable(row[site.index]) && is_given_up
    };
    reusable.inputs.iter().all(fits)
        && (reusable.design.ending == Ending::Next || other.result() == site.result())
        && (site.owner.is_none() || other.own_type() == site.own_type())
        && Generics::around(other).meets(&Generics::around(site).demands())
        && crates.is_visible(site.function, other.module)
        && other.is_compiled_under(&crates.conditions(site.function))
        && (site.has_modifier("const") || !other.has_modifier("const"))
        && !other.attributes().contains(&"track_caller")
        && !mentions(copy.function.body_span.of(copy.text), site.copy.function_name())
}

//! Calls a copy that is the helper already: a whole function, which takes just what the others would pass.

use super::generics::Generics;
use super::site::Site;
use super::write::{call, for_proof, is_unsafe, replacement};
use crate::ir::{Kind, Span};
use crate::refactor::interface::{Claims, Design, Ending, Parameter, Pass, Row, Written, mentions};

pub fn find(design: &Design, sites: &[Site]) -> Option<Written> {
    design.whole_models().filter(|_| !design.fails()).find_map(|model| of(design, sites, model))
}

fn of(design: &Design, sites: &[Site], model: usize) -> Option<Written> {
    let (site, crates) = (&sites[model], sites[model].crates);
    let (original, name) = (site.copy, site.copy.function_name());
    let is_inert = |attribute: &&str| {
        ["inline", "must_use", "allow(", "doc", "cfg("].iter().any(|start| attribute.starts_with(start))
    };
    let is_plain = (site.owner.is_none() || site.is_in_inherent_impl())
        && site.attributes().iter().all(is_inert)
        && site.has_modifier("async") == design.awaits
        && name != "main";
    let input =
        |&pattern| design.inputs.iter().find(|row| original.file.kind(pattern) == Kind::Bind(row[model]));
    let rows: Vec<&Row> =
        original.function.parameters.iter().map(input).collect::<Option<_>>().filter(|_| is_plain)?;
    let generics = Generics::of(site, site.owner.into_iter().chain([site.function]));
    let signature = Span { start: original.function.keyword, end: original.function.body_span.start - 1 }
        .of(original.text)
        .trim_end();
    let is_inferred = Generics::of(site, [site.function]).parameters.iter().all(|(own, _)| {
        own.starts_with('\'')
            || signature
                .split_once('(')
                .is_some_and(|(_, rest)| mentions(rest.split(" where").next().unwrap_or(rest), own))
    });

    let (mut calls, mut edits) = (Vec::new(), Vec::new());
    for (position, other) in sites.iter().enumerate() {
        let copy = other.copy;
        if position == model {
            calls.push(String::new());
            continue;
        }
        let fits = |row: &&Row| {
            let (ty, symbol) = (other.variable(row[position]), row[position]);
            let is_given_up = copy.is_whole_function()
                || (ty.reference().is_some() || crates.is_copied(&ty) == Some(true))
                    && !(copy.file.symbol(symbol).mutable && other.is_used_after(symbol));
            ty.is_known() && ty == site.variable(row[model]) && is_given_up
        };
        let demands = Generics::of(other, other.owner.into_iter().chain([other.function])).demands();
        let can_call = rows.iter().all(fits)
            && is_inferred
            && (design.ending == Ending::Next || other.result() == site.result())
            && (site.owner.is_none() || other.own_type() == site.own_type())
            && generics.demands().iter().all(|demand| demands.contains(demand))
            && crates.is_visible(site.function, other.module)
            && crates
                .conditions(site.function)
                .iter()
                .all(|condition| crates.conditions(other.function).contains(condition))
            && (site.has_modifier("const") || !other.has_modifier("const"))
            && (!site.has_modifier("unsafe") || is_unsafe(other))
            && !other.attributes().contains(&"track_caller")
            && !mentions(copy.function.body_span.of(copy.text), name);
        let arguments = Vec::from_iter(rows.iter().map(|row| copy.name(row[position]).to_owned()));
        let (callee, arguments) = match rows.first() {
            _ if !can_call => return None,
            Some(row) if original.name(row[model]) == "self" && other.implemented_trait().is_none() => {
                (format!("{}.{name}", arguments[0]), &arguments[1..])
            }
            _ if site.owner.is_some() => (format!("Self::{name}"), &arguments[..]),
            _ => (crates.path_to(other.module, site.module)? + name, &arguments[..]),
        };
        calls.push(call(design, other, model, position, &callee, arguments).ok()?);
        edits.extend(replacement(design, other, position, &calls[position]));
    }
    let parameter = |row: &Row| Parameter {
        name: original.name(row[model]).to_owned(),
        pass: Pass::Value,
        declared: crates.spell(&site.variable(row[model]), site.module, site.own_type()),
        arguments: sites.iter().zip(row).map(|(site, &symbol)| site.copy.name(symbol).to_owned()).collect(),
    };

    Some(Written {
        name: name.to_owned(),
        signature: signature.to_owned(),
        helper: original.function_text(),
        model,
        is_reuse: true,
        for_proof: for_proof(design, model),
        parameters: design.inputs.iter().map(parameter).collect(),
        outputs: Vec::new(),
        calls,
        edits,
        claims: Claims::default(),
        drawbacks: Vec::new(),
    })
}

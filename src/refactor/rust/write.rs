//! Writes a helper into its home, and a call in the place of each copy.

use super::context::local_uses;
use super::generics;
use super::home::Home;
use super::lifetimes;
use super::passing::{self, Passed};
use super::result;
use super::site::Site;
use super::ty::Ty;
use crate::ir::Span;
use crate::refactor::interface::{
    Blocker, BlockerKind, Claims, Design, Drawback, Edit, Output, Parameter, Written, dedented, mentions,
    wrapped,
};

pub const WIDTH: usize = 100;

/// The helper alone in a file.
pub fn for_proof(design: &Design, model: usize) -> String {
    let names = design
        .inputs
        .iter()
        .map(|row| design.name(row, model))
        .chain(design.holes.iter().map(|hole| hole.name.as_str()));
    let parameters = Vec::from_iter(names.map(|name| format!("{name}: ()")));
    format!("fn helper({}) {{\n{}\n}}\n", parameters.join(", "), design.body(model, "", Vec::new()))
}

/// Whether a copy is in an `unsafe` function or block.
pub fn is_unsafe(site: &Site) -> bool {
    let (contents, own) = (site.contents, site.contents.within(site.copy.span));
    let mut before = site.crates.item(site.function).body.start..own.start;
    site.has_modifier("unsafe")
        || before.any(|index| {
            contents.word(index) == "unsafe"
                && contents.word(index + 1) == "{"
                && contents.after(index + 1) >= own.end
        })
}

/// The attributes and the words before `fn`.
fn preamble(design: &Design, sites: &[Site], indent: &str, is_private: bool) -> Result<String, Blocker> {
    let is_kept = |attribute: &&&str| {
        ["cfg(", "inline", "allow(", "track_caller"].iter().any(|start| attribute.starts_with(start))
    };
    let kept = sites[0]
        .attributes()
        .iter()
        .filter(is_kept)
        .filter(|attribute| sites.iter().all(|site| site.attributes().contains(attribute)));
    let differs = |test: &dyn Fn(&Site) -> bool| sites.iter().find(|site| test(site) != test(&sites[0]));
    if let Some(site) =
        differs(&|site| site.attributes().contains(&"track_caller")).or_else(|| differs(&is_unsafe))
    {
        return Err(site.copy.blocker(
            BlockerKind::Context,
            site.copy.span,
            "only some copies are under `unsafe` or `#[track_caller]`; make them alike first",
        ));
    }
    let words = [
        (!is_private, "pub(crate) "),
        (sites.iter().any(|site| site.has_modifier("const")), "const "),
        (design.awaits, "async "),
        (is_unsafe(&sites[0]), "unsafe "),
    ];
    Ok(kept
        .map(|attribute| format!("#[{attribute}]\n{indent}"))
        .chain(words.into_iter().filter(|(is_on, _)| *is_on).map(|(_, word)| word.to_owned()))
        .collect())
}

/// Where the helper cannot take `self` as its receiver, it takes it as `this`.
fn rename_self(design: &Design, model: usize, passed: &mut [Passed]) -> Result<(), Blocker> {
    let copy = &design.copies[model];
    for (passed, row) in passed.iter_mut().zip(&design.inputs).filter(|(passed, _)| passed.name == "self") {
        passed.name = "this".to_owned();
        if mentions(copy.span.of(copy.text), "this") || !passed.changes.is_empty() {
            return Err(copy.blocker(
                BlockerKind::Place,
                copy.span,
                "`self` needs a method, and no `impl` can hold one for all copies; merge them by hand",
            ));
        }
        let uses = copy
            .lexemes
            .iter()
            .filter(|lexeme| lexeme.variable() == Some(row[model]) && !design.is_in_hole(model, lexeme.span));
        passed.changes.extend(uses.map(|lexeme| (lexeme.span, "this".to_owned())));
    }
    Ok(())
}

pub fn helper(design: &Design, sites: &[Site], model: usize, taken: &Claims) -> Result<Written, Blocker> {
    let (site, crates) = (&sites[model], sites[model].crates);
    let (copy, unit) = (site.copy, site.copy.unit());
    let refusal = |kind, message: &str| copy.blocker(kind, copy.span, message);
    let (mut passed, result) = (passing::all(design, sites, model)?, result::type_of_result(design, sites)?);
    let home = Home::choose(design, sites, model)?;
    let is_method = home.is_method();
    let (offset, outer) = home.position(site).ok_or_else(|| {
        refusal(
            BlockerKind::Place,
            "the copy's function shares a line with other code; format the file first",
        )
    })?;
    let indent = if matches!(home, Home::NewImpl) { format!("{outer}{unit}") } else { outer.to_owned() };

    let paths = home.paths(sites, site)?;
    let (mut changes, last) = result::ending(design, site, model);
    let receiver = passed.iter().position(|passed| passed.name == "self").filter(|&own| {
        is_method && passed[own].ty.without_references() == site.own_type().unwrap_or(&Ty::UNKNOWN)
    });
    lifetimes::check_escapes(site, model, &passed, &result)?;
    lifetimes::check_result(
        design,
        site,
        model,
        &passed,
        &result,
        receiver.is_some_and(|own| passed[own].ty.reference().is_some()),
    )?;
    let parameters = Vec::from_iter(
        passed.iter().map(|passed| (passed.name.clone(), passed.pass, passed.arguments.clone())),
    );
    if receiver.is_none() {
        rename_self(design, model, &mut passed)?;
    }
    changes.extend(passed.iter().flat_map(|passed| passed.changes.clone()));

    let own = site.own_type().filter(|_| is_method);
    let spell = |ty: &Ty| {
        crates.spell(ty, site.module, own).ok_or_else(|| {
            refusal(
                BlockerKind::Type,
                "the helper's signature needs a type that cannot be named here; merge the copies by hand",
            )
        })
    };
    let types: Vec<String> = passed.iter().map(|passed| spell(&passed.ty)).collect::<Result<_, _>>()?;
    let returned = if result.is_unit() { String::new() } else { format!(" -> {}", spell(&result)?) };
    let mut order: Vec<usize> = (0..passed.len()).collect();
    order.sort_by_key(|&index| Some(index) != receiver);
    let declaration = |&index: &usize| {
        let mutable = if passed[index].is_mutable { "mut " } else { "" };
        if Some(index) == receiver {
            format!("{mutable}{}", types[index].replace("Self", "self"))
        } else {
            format!("{mutable}{}: {}", passed[index].name, types[index])
        }
    };
    let inner = format!("{indent}{unit}");
    let body = design.body(model, &inner, changes);
    let (generics, turbofish) = generics::of_helper(design, sites, model, is_method, &types, &returned)?;
    let name = home.free_name(design, sites, site, taken)?;
    let is_private = sites.iter().all(|other| crates.lineage(other.module).contains(&site.module));
    let head = format!("fn {name}{}", generics.declaration());
    let signature =
        wrapped(&head, &Vec::from_iter(order.iter().map(declaration)), &returned, [&indent, unit], WIDTH - 2);
    let uses: String =
        local_uses(site).iter().map(|span| format!("{inner}{}\n", span.of(copy.text))).collect();
    let last = last.map(|last| format!("\n{inner}{last}")).unwrap_or_default();
    let helper = format!(
        "{indent}{}{signature}{}\n{uses}{body}{last}\n{indent}}}",
        preamble(design, sites, &indent, is_private)?,
        generics.opening(&indent, unit)
    );
    let mut edits = vec![Edit::insertion(copy.path(), offset, home.definition(site, outer, &helper))];
    let mut calls = Vec::new();
    for (position, other) in sites.iter().enumerate() {
        let arguments = Vec::from_iter(
            order
                .iter()
                .filter(|&&index| Some(index) != receiver)
                .map(|&index| passed[index].arguments[position].clone()),
        );
        let callee = match receiver {
            Some(own) => format!(
                "{}.{name}{turbofish}",
                passed[own].arguments[position].trim_start_matches("&mut ").trim_start_matches('&')
            ),
            None if is_method => format!("Self::{name}{turbofish}"),
            None => format!("{}{name}{turbofish}", paths[position]),
        };
        calls.push(call(design, other, model, position, &callee, &arguments)?);
        edits.extend(replacement(design, other, position, &calls[position]));
        let given = design
            .inputs
            .iter()
            .zip(&passed)
            .filter(|(_, passed)| passed.is_mutable && !passed.arguments[position].starts_with('&'));
        let idle = given.filter_map(|(row, _)| result::idle_mut(other, row[position], false));
        edits.extend(idle.map(|span| Edit { path: other.copy.path().to_owned(), span, text: String::new() }));
    }
    let outputs = design.outputs.iter().zip(result::types_of_outputs(design, sites)?);
    Ok(Written {
        name: name.clone(),
        signature,
        helper: dedented(&helper, &indent),
        model,
        is_reuse: false,
        for_proof: for_proof(design, model),
        parameters: parameters
            .into_iter()
            .zip(types)
            .map(|((name, pass, arguments), declared)| Parameter {
                name,
                pass,
                declared: Some(declared),
                arguments,
            })
            .collect(),
        outputs: outputs
            .map(|(row, ty)| Output { name: copy.name(row[model]).to_owned(), declared: spell(&ty).ok() })
            .collect(),
        calls,
        edits,
        claims: Claims { names: vec![home.claim(site, name)], imports: Vec::new() },
        drawbacks: Vec::from_iter((!is_method && !is_private).then_some(Drawback::OtherModule)),
    })
}

pub fn call(
    design: &Design,
    site: &Site,
    model: usize,
    position: usize,
    callee: &str,
    arguments: &[String],
) -> Result<String, Blocker> {
    let (copy, unit) = (site.copy, site.copy.unit());
    if design.yields {
        return Err(copy.blocker(
            BlockerKind::Yield,
            copy.span,
            "the copy yields, which a function cannot do for its caller; merge it by hand",
        ));
    }
    let line = |before: &str, after: &str| {
        wrapped(&format!("{before}{callee}"), arguments, after, [copy.indent(), unit], WIDTH)
    };
    Ok(design.replacement(model, position, &result::lines(design, site, position, unit, line)))
}

/// The call, and the removal of the `use` declarations that only the copy needed.
pub fn replacement(design: &Design, site: &Site, position: usize, call: &str) -> Vec<Edit> {
    let copy = site.copy;
    let removal = |span: Span| {
        let rest = &copy.text[span.end as usize..];
        Edit {
            path: copy.path().to_owned(),
            span: Span { end: span.end + (rest.len() - rest.trim_start().len()) as u32, ..span },
            text: String::new(),
        }
    };
    let unused =
        local_uses(site).into_iter().filter(|span| copy.is_whole_function() && span.end <= copy.span.start);
    unused.map(removal).chain([design.edit(position, call)]).collect()
}

//! Writes a helper into its home, and a call in the place of each copy.

use super::context::local_uses;
use super::destination::Destination;
use super::generics;
use super::home::Home;
use super::lifetimes;
use super::passing::{self, Passed};
use super::result;
use super::site::Site;
use super::ty::Ty;
use crate::ir::Span;
use crate::refactor::interface::{
    Blocker, BlockerKind, Claims, Design, Drawback, Edit, Output, Replacement, Written, dedented, wrapped,
};

const WIDTH: usize = 100;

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
    let is_shared = |attribute: &&&str| sites.iter().all(|site| site.attributes().contains(attribute));
    let kept = sites[0].attributes().iter().filter(is_kept).filter(is_shared);
    let differs = |test: &dyn Fn(&Site) -> bool| sites.iter().find(|site| test(site) != test(&sites[0]));
    if let Some(site) =
        differs(&|site| site.attributes().contains(&"track_caller")).or_else(|| differs(&is_unsafe))
    {
        let message = "only some copies are under `unsafe` or `#[track_caller]`; make them alike first";
        return Err(site.copy.blocker(BlockerKind::Context, message));
    }
    let words = [
        (!is_private, "pub(crate) "),
        (sites.iter().any(|site| site.has_modifier("const")), "const "),
        (design.awaits, "async "),
        (is_unsafe(&sites[0]), "unsafe "),
    ];
    let words = words.into_iter().filter(|(is_on, _)| *is_on).map(|(_, word)| word.to_owned());
    Ok(kept.map(|attribute| format!("#[{attribute}]\n{indent}")).chain(words).collect())
}

/// Where the helper cannot take `self` as its receiver, it takes it as `this`.
fn rename_self(design: &Design, model: usize, passed: &[Passed]) -> Result<Vec<Replacement>, Blocker> {
    let copy = &design.copies[model];
    match passed.iter().zip(&design.inputs).find(|(passed, _)| passed.name == "self") {
        Some((passed, _)) if copy.mentions("this") || !passed.changes.is_empty() => {
            let message =
                "`self` needs a method, and no `impl` can hold one for all copies; merge them by hand";
            Err(copy.blocker(BlockerKind::Place, message))
        }
        Some((_, row)) => Ok(design.renaming(row, model, "this")),
        None => Ok(Vec::new()),
    }
}

/// The helper's parameters as it declares them, with the receiver first.
fn declarations(passed: &[Passed], types: &[String], receiver: Option<usize>) -> Vec<String> {
    let mut all = Vec::new();
    for (index, (passed, ty)) in passed.iter().zip(types).enumerate() {
        let mutable = if passed.is_mutable { "mut " } else { "" };
        match passed.name.as_str() {
            _ if Some(index) == receiver => all.insert(0, format!("{mutable}{}", ty.replace("Self", "self"))),
            "self" => all.push(format!("{mutable}this: {ty}")),
            name => all.push(format!("{mutable}{name}: {ty}")),
        }
    }
    all
}

/// Removes the `mut` of each variable that a copy hands over, and that only the helper changes.
fn idle_muts(design: &Design, site: &Site, passed: &[Passed]) -> Vec<Edit> {
    let position = site.index;
    let is_given =
        |passed: &Passed| passed.is_mutable && passed.arguments[position] == passed.source(position);
    let given =
        design.inputs.iter().zip(passed).filter(|(_, passed)| is_given(passed)).map(|(row, _)| row[position]);
    let idle = given.filter_map(|symbol| result::idle_mut(site, symbol, site.copy.uses_outside(symbol)));
    idle.map(|span| site.copy.edit(span, "")).collect()
}

/// `site` is the model.
pub fn helper(design: &Design, sites: &[Site], site: &Site, taken: &Claims) -> Result<Written, Blocker> {
    let Site { crates, copy, index: model, .. } = *site;
    let passed = passing::all(design, sites, site)?;
    let output_types = result::types_of_outputs(design, sites)?;
    let result = result::type_of_result(design, sites, output_types.clone())?;
    let home = Home::choose(design, sites, site)?;
    let destination = Destination::chosen(design, site)?;
    let (offset, outer) = if destination.is_some() { (0, "") } else { home.position(site)? };
    let paths = destination.as_ref().map_or_else(|| home.paths(sites, site), |chosen| chosen.paths(sites))?;
    let own = site.own_type().filter(|_| home.is_method());
    let receiver =
        passed.iter().position(|passed| passed.name == "self" && Some(passed.ty.without_references()) == own);
    lifetimes::check_escapes(site, &passed, &result)?;
    let has_receiver = receiver.is_some_and(|own| passed[own].ty.is_reference());
    lifetimes::check_result(design, site, &passed, &result, has_receiver)?;

    let renaming = if receiver.is_none() { rename_self(design, model, &passed)? } else { Vec::new() };

    let spell = |ty: &Ty| {
        let message =
            "the helper's signature needs a type that cannot be named here; merge the copies by hand";
        crates.spell(ty, site.module, own).ok_or_else(|| copy.blocker(BlockerKind::Type, message))
    };
    let types: Vec<String> = passed.iter().map(|passed| spell(&passed.ty)).collect::<Result<_, _>>()?;
    let returned = if result.is_unit() { String::new() } else { format!(" -> {}", spell(&result)?) };
    let (generics, turbofish) =
        generics::of_helper(design, sites, site, home.is_method(), &types, &returned)?;
    let is_free = |name: &str| {
        home.is_free(name, sites, site, taken)
            && destination.as_ref().is_none_or(|chosen| chosen.is_free(name))
    };
    let name = design.choose_name(model, |name| is_free(name).then(|| name.to_owned()))?;
    let is_private = destination.is_none()
        && sites.iter().all(|other| crates.lineage(other.module).contains(&site.module));

    let unit = copy.unit();
    let indent = if matches!(home, Home::NewImpl) { format!("{outer}{unit}") } else { outer.to_owned() };
    let head = format!("fn {name}{}", generics.declaration());
    let declared = declarations(&passed, &types, receiver);
    let signature = wrapped(&head, &declared, &returned, [&indent, unit], WIDTH - " {".len());
    let preamble = preamble(design, sites, &indent, is_private)?;
    let opening = generics.opening(&indent, unit);
    let body = body(design, site, &passed, renaming, &format!("{indent}{unit}"));
    let helper = format!("{indent}{preamble}{signature}{opening}\n{body}\n{indent}}}");

    let mut edits = match &destination {
        Some(chosen) => chosen.edits(&helper, sites)?,
        None => vec![Edit::insertion(copy.path(), offset, home.definition(site, outer, &helper))],
    };
    let mut calls = Vec::new();
    for (position, other) in sites.iter().enumerate() {
        let mut arguments = Vec::from_iter(passed.iter().map(|passed| passed.arguments[position].clone()));
        let prefix = match receiver {
            Some(own) => {
                arguments.remove(own);
                format!("{}.", passed[own].source(position))
            }
            None if home.is_method() => "Self::".to_owned(),
            None => paths[position].clone(),
        };
        let (call, replacing) =
            call(design, other, model, &format!("{prefix}{name}{turbofish}"), &arguments)?;
        calls.push(call);
        edits.extend(replacing.into_iter().chain(idle_muts(design, other, &passed)));
    }
    let outputs = design.output_names(model).into_iter().zip(output_types);
    let output = |(name, ty): (&str, Ty)| Output { name: name.to_owned(), declared: spell(&ty).ok() };
    Ok(Written {
        claims: Claims { names: vec![home.claim(site, &name)], imports: Vec::new() },
        name,
        signature,
        helper: dedented(&helper, &indent),
        model,
        is_reuse: false,
        outputs: outputs.map(output).collect(),
        parameters: passed.into_iter().zip(types).map(|(passed, ty)| passed.into_parameter(ty)).collect(),
        calls,
        edits,
        drawbacks: Vec::from_iter((!home.is_method() && !is_private).then_some(Drawback::OtherModule)),
    })
}

/// The `use` declarations of the model's function, its statements as the helper has them, and the helper's result.
fn body(design: &Design, site: &Site, passed: &[Passed], renaming: Vec<Replacement>, indent: &str) -> String {
    let (mut changes, last) = result::ending(design, site);
    changes.extend(renaming.into_iter().chain(passed.iter().flat_map(|passed| passed.changes.clone())));
    let uses = local_uses(site).into_iter().map(|span| format!("{indent}{}\n", span.of(site.copy.text)));
    let last = last.map(|last| format!("\n{indent}{last}"));
    uses.chain([design.body(site.index, indent, changes)]).chain(last).collect()
}

/// What replaces a copy, and the edits for that. They also remove the `use` declarations that only the copy needed.
pub fn call(
    design: &Design,
    site: &Site,
    model: usize,
    callee: &str,
    arguments: &[String],
) -> Result<(String, Vec<Edit>), Blocker> {
    let Site { copy, index: position, .. } = *site;
    if design.yields {
        let message = "the copy yields, which a function cannot do for its caller; merge it by hand";
        return Err(copy.blocker(BlockerKind::Yield, message));
    }
    let line = |before: &str, after: &str| {
        wrapped(&format!("{before}{callee}"), arguments, after, [copy.indent(), copy.unit()], WIDTH)
    };
    let call = design.replacement(model, position, &result::lines(design, site, line));
    let removal = |span: Span| {
        let next = copy.text.len() - copy.text[span.end as usize..].trim_start().len();
        copy.edit(Span { end: next as u32, ..span }, "")
    };
    let unused =
        local_uses(site).into_iter().filter(|span| copy.is_whole_function() && span.end <= copy.span.start);
    let edits = unused.map(removal).chain([design.edit(position, &call)]).collect();
    Ok((call, edits))
}

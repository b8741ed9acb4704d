//! Writes a helper into its home, and a call in the place of each copy.

use super::context::local_uses;
use super::crates::Module;
use super::destination::Destination;
use super::drawbacks::{self, Signature};
use super::home::Home;
use super::passed::{Passed, Source};
use super::site::Site;
use super::ty::{Head, Ty};
use super::{drops, generics, imports, lifetimes, mutability, passing, result};
use crate::frontend::rust::Contents;
use crate::ir::Span;
use crate::refactor::interface::{
    Blocker, BlockerKind, Claims, Design, Edit, Output, Replacement, Written, dedented, mentions, wrapped,
};

const WIDTH: usize = 100;

/// The attributes that a helper takes over from the model's function, and from an `impl` that it is not in.
fn attributes<'a>(sites: &[Site], site: &Site<'a>, home: &Home) -> Vec<&'a str> {
    let is_shared = |attribute: &str| sites.iter().all(|other| other.attributes().contains(&attribute));
    let name = |attribute: &'a str| attribute.split('(').next().unwrap_or_default();
    let of_function = site.attributes().iter().filter(|&&attribute| match name(attribute) {
        "cfg" => true,
        "allow" => is_shared(attribute) || !mentions(attribute, "clippy"),
        "inline" | "track_caller" => is_shared(attribute),
        _ => false,
    });
    let left = site.owner.filter(|_| !site.is_in_inherent_impl() || !home.is_method());
    let of_owner = left
        .into_iter()
        .flat_map(|owner| &site.crates.item(owner).attributes)
        .filter(|attribute| name(attribute) == "allow" || (name(attribute) == "cfg" && !home.is_method()));
    of_owner.chain(of_function).copied().collect()
}

/// The least visibility that lets all copies call a helper whose signature has these types.
fn visibility<'t>(
    sites: &[Site],
    site: &Site,
    mut types: impl Iterator<Item = &'t Ty>,
) -> Result<&'static str, Blocker> {
    let crates = site.crates;
    let around = crates.lineage(site.module);
    let holds_all = |module: &Module| sites.iter().all(|other| crates.lineage(other.module).contains(module));
    let (word, reach) = match around.iter().position(holds_all) {
        Some(0) => return Ok(""),
        Some(1) if around.len() > 2 => ("pub(super) ", around[1]),
        _ => ("pub(crate) ", around[around.len() - 1]),
    };
    if types.any(|ty| ty.any(&|part| matches!(part.head, Head::Item(id) if !crates.is_visible(id, reach)))) {
        let message =
            "the helper would be more visible than a type in its signature; merge the copies by hand";
        return Err(site.copy.blocker(BlockerKind::Place, message));
    }
    Ok(word)
}

/// The attributes and the words before `fn`.
fn preamble(design: &Design, sites: &[Site], attributes: &[&str], visibility: &str, indent: &str) -> String {
    let words = [
        (sites.iter().any(|site| site.has_modifier("const")), "const "),
        (design.awaits, "async "),
        (sites[0].has_modifier("unsafe"), "unsafe "),
    ];
    let words = words.into_iter().filter(|(is_on, _)| *is_on).map(|(_, word)| word);
    let lines = attributes.iter().map(|attribute| format!("#[{attribute}]\n{indent}"));
    lines.chain([visibility].into_iter().chain(words).map(str::to_owned)).collect()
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
pub fn idle_muts(site: &Site, passed: &[Passed]) -> Result<Vec<Edit>, Blocker> {
    let given = passed.iter().filter(|passed| passed.is_mutable && passed.source != Source::Field);
    let mut edits = Vec::new();
    for symbol in given.filter_map(|passed| passed.root(site.index)) {
        if !mutability::of(site, symbol)?.in_caller {
            edits.extend(mutability::keyword(site, symbol).map(|span| site.copy.edit(span, "")));
        }
    }
    Ok(edits)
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
    lifetimes::check(design, sites, site, &passed, receiver, &result)?;
    drops::check(design, sites, site, &Vec::from_iter(&passed))?;
    imports::check(design, sites, destination.is_none().then_some(site.module))?;

    let renaming = if receiver.is_none() { rename_self(design, model, &passed)? } else { Vec::new() };

    let spell = |ty: &Ty| {
        let message =
            "the helper's signature needs a type that cannot be named here; merge the copies by hand";
        crates.spell(ty, site.module, own).ok_or_else(|| copy.blocker(BlockerKind::Type, message))
    };
    let types: Vec<String> = passed.iter().map(|passed| spell(&passed.ty)).collect::<Result<_, _>>()?;
    let returned = if result.is_unit() { String::new() } else { format!(" -> {}", spell(&result)?) };
    let (generics, turbofish) =
        generics::of_helper(design, sites, site, home.is_method(), &passed, &types, &returned)?;
    let is_free = |name: &str| {
        home.is_free(name, sites, site, taken)
            && destination.as_ref().is_none_or(|chosen| chosen.is_free(name))
    };
    let name = design.choose_name(model, |name| is_free(name).then(|| name.to_owned()))?;
    let visibility = match destination {
        Some(_) => "pub(crate) ",
        None => visibility(sites, site, passed.iter().map(|passed| &passed.ty).chain([&result]))?,
    };

    let unit = copy.unit();
    let indent = if matches!(home, Home::NewImpl) { format!("{outer}{unit}") } else { outer.to_owned() };
    let head = format!("fn {name}{}", generics.declaration());
    let declared = declarations(&passed, &types, receiver);
    let signature = wrapped(&head, &declared, &returned, [&indent, unit], WIDTH - " {".len());
    let preamble = preamble(design, sites, &attributes(sites, site, &home), visibility, &indent);
    let opening = generics.opening(&indent, unit);
    let body = body(design, site, &passed, renaming, &format!("{indent}{unit}"))?;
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
                format!("{}.", passed[own].source_text(position))
            }
            None if home.is_method() => "Self::".to_owned(),
            None => paths[position].clone(),
        };
        let (call, replacing) =
            call(design, other, model, &format!("{prefix}{name}{turbofish}"), &arguments)?;
        calls.push(call);
        edits.extend(replacing.into_iter().chain(idle_muts(other, &passed)?));
    }
    let judged = Signature {
        passed: &passed,
        has_receiver: receiver.is_some(),
        types: types.iter().chain([&returned]).map(String::as_str).collect(),
        generics: generics.parameters.len(),
        needs_turbofish: !turbofish.is_empty(),
    };
    let mut drawbacks = drawbacks::of_helper(design, sites, site, &judged);
    drawbacks.extend(drawbacks::of_place(sites, site, home.is_method()));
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
        drawbacks,
    })
}

/// The `use` declarations of the model's function, its statements as the helper has them, and the helper's result.
fn body(
    design: &Design,
    site: &Site,
    passed: &[Passed],
    renaming: Vec<Replacement>,
    indent: &str,
) -> Result<String, Blocker> {
    let (mut changes, last) = result::ending(design, site)?;
    changes.extend(renaming.into_iter().chain(passed.iter().flat_map(|passed| passed.changes.clone())));
    let uses = local_uses(site).into_iter().map(|span| format!("{indent}{}\n", span.of(site.copy.text)));
    let gap = if site.copy.code().contains("\n\n") { "\n\n" } else { "\n" };
    let last = last.map(|last| format!("{gap}{indent}{last}"));
    Ok(uses.chain([design.body(site.index, indent, changes)]).chain(last).collect())
}

/// An argument needs none around it, and the compiler warns of them. Those of a tuple stay.
fn without_parentheses(argument: &str) -> String {
    let contents = Contents::read(argument);
    let inside = contents.inside(0);
    let is_needless = contents.is(0, "(")
        && contents.after(0) == contents.tokens.len()
        && !inside.is_empty()
        && !contents.unbracketed(inside.clone()).any(|index| contents.is(index, ","));
    if is_needless { contents.span(inside).of(argument) } else { argument }.to_owned()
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
    let arguments = Vec::from_iter(arguments.iter().map(|argument| without_parentheses(argument)));
    let [open, close] = if site.has_modifier("unsafe") { ["unsafe { ", " }"] } else { ["", ""] };
    let line = |before: &str, after: &str| {
        let head = format!("{before}{open}{callee}");
        wrapped(&head, &arguments, &format!("{close}{after}"), [copy.indent(), copy.unit()], WIDTH)
    };
    let call = design.replacement(model, position, &result::lines(design, site, line)?);
    let removal = |span: Span| {
        let next = copy.text.len() - copy.text[span.end as usize..].trim_start().len();
        copy.edit(Span { end: next as u32, ..span }, "")
    };
    let edits = local_uses(site).into_iter().map(removal).chain([design.edit(position, &call)]).collect();
    Ok((call, edits))
}

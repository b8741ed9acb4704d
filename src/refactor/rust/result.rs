//! What a helper returns, and what its callers do with that.

use std::borrow::Borrow;

use super::site::Site;
use super::ty::{Head, Ty};
use super::{drops, mutability};
use crate::ir::{Kind, Span};
use crate::refactor::interface::{
    Blocker, BlockerKind, Design, Ending, Replacement, Row, insertion, is_among,
};

/// The one type that all copies have for something.
fn agreed(sites: &[Site], what: &str, of: impl Fn(&Site) -> Ty) -> Result<Ty, Blocker> {
    let types = Vec::from_iter(sites.iter().map(of));
    let unknown = types.iter().position(|ty| !ty.is_known());
    let (position, fault) = match (unknown, types.iter().position(|ty| *ty != types[0])) {
        (Some(position), _) => (position, "is not known; state it in the code"),
        (_, Some(position)) => (position, "differs between the copies; a merge needs generics or a macro"),
        _ => return Ok(types[0].clone()),
    };
    Err(sites[position].copy.blocker(BlockerKind::Type, format!("the type of {what} {fault}")))
}

pub fn types_of_outputs(design: &Design, sites: &[Site]) -> Result<Vec<Ty>, Blocker> {
    let output = |row: &Row| {
        agreed(sites, &format!("`{}`", sites[0].copy.name(row[0])), |site| site.variable(row[site.index]))
    };
    design.outputs.iter().map(output).collect()
}

pub fn type_of_result(design: &Design, sites: &[Site], mut outputs: Vec<Ty>) -> Result<Ty, Blocker> {
    let crates = sites[0].crates;
    let first = sites[0].copy;
    let returned = || agreed(sites, "the result", |site| site.result());
    let outputs = if outputs.len() == 1 { outputs.remove(0) } else { Ty::new(Head::Tuple, outputs) };
    let payload = match design.ending {
        Ending::Returns => return returned(),
        Ending::Next => outputs,
        Ending::Value => {
            // What the code around asks for comes first, since the value may be coerced to that.
            let of = |site: &Site| {
                let last = site.copy.last_statement();
                site.expected(last).or(|| site.value(last))
            };
            agreed(sites, "the copy's value", of)?
        }
        Ending::Jumps if outputs.is_unit() => Ty::named("bool"),
        Ending::Jumps => Ty::of("Option", [outputs]),
        Ending::MayReturn if outputs.is_unit() => Ty::of("Option", [returned()?]),
        Ending::MayReturn => {
            let message =
                "the copy may return a value, and also sets variables; make a helper of one of the two";
            return Err(first.blocker(BlockerKind::Return, message));
        }
    };
    if !design.fails() {
        return Ok(payload);
    }
    // An alias such as `io::Result<T>` is kept if its first parameter is the value.
    let wrapper = |site: &Site| {
        let with_payload = |mut ty: Ty| {
            ty.arguments.iter_mut().take(1).for_each(|value| *value = payload.clone());
            let expanded = crates.expanded(&ty);
            (matches!(expanded.foreign(), Some("Result" | "Option"))
                && expanded.arguments.first().map_or(payload.is_unit(), |value| *value == payload))
            .then_some(ty)
        };
        with_payload(site.result())
            .or_else(|| with_payload(crates.expanded(&site.result())))
            .unwrap_or(Ty::UNKNOWN)
    };
    agreed(sites, "the error that the copy hands on", wrapper)
}

fn tuple<T: Borrow<str>>(parts: &[T]) -> String {
    if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) }
}

/// The changes that make `let x = f();` into `f()`, if the copy ends with that and `x` is its output.
fn as_last_expression(design: &Design, site: &Site) -> Option<[Replacement; 2]> {
    let copy = site.copy;
    let file = copy.file;
    let whole = file.span(copy.last_statement());
    let (Kind::Assign, &[target, value]) = file.view(copy.last_statement()) else { return None };
    let [keyword, rest @ ..] = copy.lexemes_in(whole) else { return None };
    let equals =
        rest.windows(2).rfind(|pair| pair[0].text == "=" && pair[0].span.start < file.span(value).start)?;
    // At the start of a statement, a block ends the expression.
    let is_cut_short = is_among("if loop match unsafe {", &equals[1].text)
        && !matches!(
            file.kind(value),
            Kind::If | Kind::Match { .. } | Kind::Block { .. } | Kind::While { .. }
        );
    let fits = design.ending == Ending::Next
        && !design.fails()
        && keyword.text == "let"
        && copy.source(target) == tuple(&design.output_names(site.index))
        && !is_cut_short
        && drops::can_come_last(site, value);
    let removed = [Span { end: equals[1].span.start, ..whole }, Span { start: whole.end - 1, ..whole }];
    fits.then(|| removed.map(|span| (span, String::new())))
}

/// What changes in the model's text, and the helper's last expression.
pub fn ending(design: &Design, site: &Site) -> Result<(Vec<Replacement>, Option<String>), Blocker> {
    let Site { copy, index: model, .. } = *site;
    let file = copy.file;
    let success = match site.crates.expanded(&site.result()).foreign() {
        _ if !design.fails() => "",
        Some("Option") => "Some(",
        _ => "Ok(",
    };
    let close = if success.is_empty() { "" } else { ")" };
    let wrap = |value: &str| format!("{success}{value}{close}");
    let around =
        |span: Span, open: &str, close: &str| [insertion(span.start, open), insertion(span.end, close)];
    let outputs = tuple(&design.returned_names(model));
    let mut changes = Vec::new();
    for row in &design.outputs {
        if !mutability::of(site, row[model])?.in_helper {
            changes.extend(mutability::keyword(site, row[model]).map(|span| (span, String::new())));
        }
    }
    let statement = copy.last_statement();
    let signal = wrap(if design.outputs.is_empty() { "true" } else { "None" });
    for jump in design.jumps(model) {
        let span = file.span(jump);
        let span = Span { end: span.start + copy.source(jump).trim_end_matches(';').len() as u32, ..span };
        match (design.ending, file.children(jump)) {
            (Ending::MayReturn, &[value]) => {
                changes.extend(around(file.span(value), &format!("{success}Some("), &format!("){close}")))
            }
            _ => changes.push((span, format!("return {signal}"))),
        }
    }
    let result = match design.ending {
        Ending::Returns => return Ok((changes, None)),
        Ending::Value => {
            return Ok(([changes, around(file.span(statement), success, close).into()].concat(), None));
        }
        Ending::Next if design.outputs.is_empty() && !design.fails() => {
            let is_closed = copy.word(copy.lexemes.len() - 1) == ";" || copy.ends_its_block();
            changes.extend(
                (!is_closed && !drops::can_come_last(site, statement)).then(|| insertion(copy.span.end, ";")),
            );
            return Ok((changes, None));
        }
        Ending::Next => outputs.clone(),
        Ending::Jumps if design.outputs.is_empty() => "false".to_owned(),
        Ending::Jumps => format!("Some({outputs})"),
        Ending::MayReturn => "None".to_owned(),
    };
    if let Some(removals) = as_last_expression(design, site) {
        return Ok(([changes, removals.into()].concat(), None));
    }
    if !matches!(copy.word(copy.lexemes.len() - 1), ";" | "}") {
        changes.push(insertion(copy.span.end, ";"));
    }
    Ok((changes, Some(wrap(&result))))
}

/// The lines that replace a copy. `call` writes the call between two texts.
pub fn lines(
    design: &Design,
    site: &Site,
    call: impl Fn(&str, &str) -> String,
) -> Result<Vec<String>, Blocker> {
    let Site { copy, index: position, .. } = *site;
    let unit = copy.unit();
    let suffix =
        format!("{}{}", if design.awaits { ".await" } else { "" }, if design.fails() { "?" } else { "" });
    let line = |before: &str, after: &str| call(before, &format!("{suffix}{after}"));
    let target = |row: &Row| {
        let symbol = row[position];
        let prefix = match copy.uses_outside(symbol).next() {
            None => "_",
            Some(_) if mutability::of(site, symbol)?.in_caller => "mut ",
            Some(_) => "",
        };
        Ok(format!("{prefix}{}", copy.name(symbol)))
    };
    let pattern = tuple(&design.outputs.iter().map(target).collect::<Result<Vec<_>, Blocker>>()?);
    let is_unbraced = copy.file.span(copy.block) == copy.span;
    let end = if is_unbraced { "" } else { ";" };
    let jump = design.jumps(position).next().map_or("", |jump| copy.source(jump));
    let jump = format!("{unit}{};", jump.trim_end_matches(';'));
    Ok(match design.ending {
        Ending::Returns if copy.ends_its_function() && copy.function.returns_value => vec![line("", "")],
        Ending::Returns if copy.ends_its_function() => vec![line("", end)],
        Ending::Returns => vec![line("return ", end)],
        Ending::Value => vec![line("", "")],
        Ending::Next if design.outputs.is_empty() => vec![line("", end)],
        Ending::Next => vec![line(&format!("let {pattern} = "), ";")],
        Ending::Jumps if design.outputs.is_empty() => vec![line("if ", " {"), jump, "}".to_owned()],
        Ending::Jumps => vec![line(&format!("let Some({pattern}) = "), " else {"), jump, "};".to_owned()],
        Ending::MayReturn => {
            vec![line("if let Some(result) = ", " {"), format!("{unit}return result;"), "}".to_owned()]
        }
    })
}

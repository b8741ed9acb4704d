//! What a helper returns, and what its callers do with that.

use super::site::Site;
use super::ty::{Head, Ty};
use super::usage::Usage;
use crate::ir::{ExprId, Kind, Span, SymbolId};
use crate::refactor::interface::{Blocker, BlockerKind, Design, Ending, Fragment, Row, mentions};

/// The one type that all copies have for something.
fn agreed(sites: &[Site], what: &str, of: impl Fn(usize, &Site) -> Ty) -> Result<Ty, Blocker> {
    let types = Vec::from_iter(sites.iter().enumerate().map(|(position, site)| of(position, site)));
    let fault = match types.iter().position(|ty| !ty.is_known()) {
        Some(position) => Some((position, "is not known; state it in the code")),
        None => types
            .iter()
            .position(|ty| *ty != types[0])
            .map(|position| (position, "differs between the copies; a merge needs generics or a macro")),
    };
    fault.map_or(Ok(types[0].clone()), |(position, fault)| {
        Err(sites[position].copy.blocker(
            BlockerKind::Type,
            sites[position].copy.span,
            format!("the type of {what} {fault}"),
        ))
    })
}

fn last(copy: &Fragment) -> ExprId {
    copy.statements[copy.statements.len() - 1]
}

pub fn types_of_outputs(design: &Design, sites: &[Site]) -> Result<Vec<Ty>, Blocker> {
    let output = |row: &Row| {
        agreed(sites, &format!("`{}`", sites[0].copy.name(row[0])), |position, site| {
            site.variable(row[position])
        })
    };
    design.outputs.iter().map(output).collect()
}

pub fn type_of_result(design: &Design, sites: &[Site]) -> Result<Ty, Blocker> {
    let (crates, first) = (sites[0].crates, sites[0].copy);
    let returned = || agreed(sites, "the result", |_, site| site.result());
    let mut outputs = types_of_outputs(design, sites)?;
    let outputs = if outputs.len() == 1 { outputs.remove(0) } else { Ty::new(Head::Tuple, outputs) };
    let payload = match design.ending {
        Ending::Returns => return returned(),
        Ending::Next => outputs,
        Ending::Value => agreed(sites, "the copy's value", |_, site| {
            site.value(last(site.copy)).or(|| site.expected(last(site.copy)))
        })?,
        Ending::Jumps if outputs.is_unit() => Ty::named("bool"),
        Ending::Jumps => Ty::of("Option", [outputs]),
        Ending::MayReturn if outputs.is_unit() => Ty::of("Option", [returned()?]),
        Ending::MayReturn => {
            return Err(first.blocker(
                BlockerKind::Return,
                first.span,
                "the copy may return a value, and also sets variables; make a helper of one of the two",
            ));
        }
    };
    if !design.fails() {
        return Ok(payload);
    }
    // An alias such as `io::Result<T>` is kept if its first parameter is the value.
    let wrapper = |_, site: &Site| {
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

fn tuple(parts: Vec<String>) -> String {
    if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) }
}

fn is_changed_within(site: &Site, symbol: SymbolId, is_inside: bool) -> bool {
    let (copy, file) = (site.copy, site.copy.file);
    let mut uses = copy.uses(symbol).into_iter().filter(|&used| {
        copy.span.contains(file.span(used)) == is_inside && file.span(used) != file.symbol(symbol).declaration
    });
    file.symbol(symbol).mutable
        && uses.any(|used| {
            matches!(site.usage(used), Usage::MayChange | Usage::Change)
                || copy.parent(used).is_some_and(|parent| {
                    matches!(file.kind(parent), Kind::Tokens | Kind::Macro(_))
                        && site.usage(used) != Usage::Read
                })
        })
}

/// The `mut` of a variable that is not changed inside the copy, or else outside it.
pub fn idle_mut(site: &Site, symbol: SymbolId, is_inside: bool) -> Option<Span> {
    let end = site.copy.file.symbol(symbol).declaration.start;
    let before = site.copy.text[..end as usize].strip_suffix("mut ")?;
    let is_idle = before.ends_with([' ', '('])
        && !before.ends_with("ref ")
        && !is_changed_within(site, symbol, is_inside);
    is_idle.then_some(Span { start: before.len() as u32, end })
}

/// What changes in the model's text, and the helper's last expression.
pub fn ending(design: &Design, site: &Site, model: usize) -> (Vec<(Span, String)>, Option<String>) {
    let (copy, file) = (site.copy, site.copy.file);
    let success = match site.crates.expanded(&site.result()).foreign() {
        _ if !design.fails() => "",
        Some("Option") => "Some(",
        _ => "Ok(",
    };
    let close = if success.is_empty() { "" } else { ")" };
    let wrap = |value: &str| format!("{success}{value}{close}");
    let around = |span: Span, open: &str, close: &str| {
        [
            (Span { end: span.start, ..span }, open.to_owned()),
            (Span { start: span.end, ..span }, close.to_owned()),
        ]
    };
    let outputs = tuple(design.outputs.iter().map(|row| copy.name(row[model]).to_owned()).collect());
    let mut changes = Vec::new();
    changes.extend(
        design
            .outputs
            .iter()
            .filter_map(|row| idle_mut(site, row[model], true))
            .map(|span| (span, String::new())),
    );
    for jump in design.jumps(model) {
        let span = file.span(jump);
        let span = Span { end: span.start + copy.source(jump).trim_end_matches(';').len() as u32, ..span };
        match (design.ending, file.children(jump)) {
            (Ending::MayReturn, &[value]) => {
                changes.extend(around(file.span(value), &format!("{success}Some("), &format!("){close}")))
            }
            _ => changes.push((
                span,
                format!("return {}", wrap(if design.outputs.is_empty() { "true" } else { "None" })),
            )),
        }
    }
    let result = match design.ending {
        Ending::Returns => return (changes, None),
        Ending::Value => {
            return ([changes, around(file.span(last(copy)), success, close).into()].concat(), None);
        }
        Ending::Next if design.outputs.is_empty() && !design.fails() => return (changes, None),
        Ending::Next => outputs.clone(),
        Ending::Jumps if design.outputs.is_empty() => "false".to_owned(),
        Ending::Jumps => format!("Some({outputs})"),
        Ending::MayReturn => "None".to_owned(),
    };
    // `let x = f(); x` is just `f()`.
    if let (Kind::Assign, &[target, value]) = file.view(last(copy))
        && design.ending == Ending::Next
        && copy.source(target) == outputs
        && copy.source(last(copy)).starts_with("let")
        && !["lock", "borrow", "borrow_mut"].iter().any(|guard| mentions(copy.source(value), guard))
    {
        let (whole, value) = (file.span(last(copy)), file.span(value));
        let equals =
            copy.lexemes_in(Span { end: value.start, ..whole }).iter().rposition(|lexeme| lexeme.text == "=");
        let start = equals
            .and_then(|equals| copy.lexemes_in(whole).get(equals + 1))
            .map_or(value.start, |next| next.span.start);
        changes.extend([
            (Span { end: start, ..whole }, success.to_owned()),
            (Span { start: whole.end - 1, ..whole }, close.to_owned()),
        ]);
        return (changes, None);
    }
    changes.extend(
        (!copy.span.of(copy.text).ends_with([';', '}']))
            .then(|| (Span { start: copy.span.end, ..copy.span }, ";".to_owned())),
    );
    (changes, Some(wrap(&result)))
}

/// The lines that replace a copy. `call` writes the call between two texts.
pub fn lines(
    design: &Design,
    site: &Site,
    position: usize,
    unit: &str,
    call: impl Fn(&str, &str) -> String,
) -> Vec<String> {
    let (copy, file) = (site.copy, site.copy.file);
    let suffix =
        format!("{}{}", if design.awaits { ".await" } else { "" }, if design.fails() { "?" } else { "" });
    let line = |before: &str, after: &str| call(before, &format!("{suffix}{after}"));
    let target = |row: &Row| {
        let (symbol, name) = (row[position], copy.name(row[position]));
        let is_used = copy.uses(symbol).iter().any(|&used| !copy.span.contains(file.span(used)));
        format!(
            "{}{name}",
            if is_changed_within(site, symbol, false) {
                "mut "
            } else if is_used {
                ""
            } else {
                "_"
            }
        )
    };
    let pattern = tuple(design.outputs.iter().map(target).collect());
    let is_unbraced = file.span(copy.block) == copy.span;
    let end = if is_unbraced { "" } else { ";" };
    let jump = design
        .jumps(position)
        .next()
        .map(|jump| format!("{unit}{};", copy.source(jump).trim_end_matches(';')))
        .unwrap_or_default();
    match design.ending {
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
    }
}

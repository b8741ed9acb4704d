//! Code that depends on the function that it is in, or that can tell where it is.

use super::crates::ItemId;
use super::macros::{self, Expansion, Leaves};
use super::observers::reads_caller;
use super::site::Site;
use super::usage::is_logging;
use crate::frontend::TokenKind;
use crate::frontend::rust::{Contents, Form};
use crate::ir::{ExprId, Kind, Region, Span};
use crate::refactor::interface::{Blocker, BlockerKind, Fragment, is_among, is_closure, mentions};

/// Macros whose result depends on where, or in which words, they are written.
const LOCAL_MACROS: &str = "column dbg file include include_bytes include_str line module_path stringify";
/// Attributes that leave the code of a function or an `impl` as it is written.
const HARMLESS_ATTRIBUTES: &str = "allow async_trait automatically_derived cfg clippy cold deny deprecated diagnostic doc \
    export_name forbid inline instrument main must_use no_mangle proc_macro proc_macro_attribute proc_macro_derive \
    rustfmt test track_caller unsafe warn";

pub fn may_fail(copy: &Fragment, node: ExprId) -> bool {
    matches!(copy.file.kind(node), Kind::Propagate | Kind::Return | Kind::Macro(_))
}

pub fn is_failure(site: &Site, node: ExprId) -> bool {
    let file = site.copy.file;
    match file.view(node) {
        (Kind::Return, &[value]) => match file.view(value) {
            (Kind::None, _) => site.crates.expanded(&site.result()).foreign() == Some("Option"),
            (Kind::Call, &[callee, _]) => file.free_name(callee) == Some("Err"),
            _ => false,
        },
        (Kind::Macro(name), _) => Expansion::of(site, [file.names.text(name)]).leaves() == Leaves::WithError,
        (kind, _) => kind == Kind::Propagate,
    }
}

/// The `use` declarations that a function has before the copy, or after it.
pub fn local_uses(site: &Site) -> Vec<Span> {
    let contents = site.contents;
    let body = site.crates.item(site.function).body.clone();
    let keywords = body.clone().filter(|&index| {
        contents.word(index) == "use" && matches!(contents.word(index - 1), "{" | ";" | "}" | "]")
    });
    let spans = keywords
        .filter_map(|keyword| Some(contents.span(keyword..contents.find(keyword..body.end, ";")? + 1)));
    spans.filter(|span| !site.copy.span.contains(*span)).collect()
}

pub fn is_harmless(attribute: &str) -> bool {
    let path = attribute.split(['(', '=']).next().unwrap_or_default().trim();
    if path == "cfg_attr" {
        let inner = Contents::read(attribute);
        let mut applied = inner.split(inner.inside(1), ",").into_iter().skip(1);
        return applied.all(|tokens| is_harmless(&inner.source(tokens)));
    }
    // A lint that is expected must still be met. This one is about the signature, which stays.
    let is_met = attribute.starts_with("expect(clippy::too_many_arguments)");
    is_met || path.split("::").any(|segment| is_among(HARMLESS_ATTRIBUTES, segment))
}

/// The keyword of an `unsafe` or a `const` block that is around a span.
pub fn special_block<'a>(site: &Site<'a>, span: Span) -> Option<&'a str> {
    let contents = site.contents;
    let own = contents.within(span);
    let mut before = site.crates.item(site.function).body.start..own.start;
    let opens = |&index: &usize| {
        matches!(contents.word(index), "unsafe" | "const")
            && contents.is(index + 1, "{")
            && contents.after(index + 1) >= own.end
    };
    before.find(opens).map(|index| contents.word(index))
}

pub fn check(site: &Site) -> Result<(), Blocker> {
    if let Some(message) = fault_of_function(site).or_else(|| fault_of_surroundings(site)) {
        return Err(site.copy.blocker(BlockerKind::Context, message));
    }
    let body = site.crates.item(site.function).body.clone();
    for index in body {
        let fault = if site.tokens().contains(&index) { fault_inside } else { fault_outside };
        if let Some(message) = fault(site, index) {
            let span = site.contents.span(index..index + 1);
            return Err(site.copy.blocker_at(BlockerKind::Context, span, message));
        }
    }
    check_macros(site)?;
    check_hidden_exits(site)
}

/// What a helper would lack of the copy's function, or of the items around that.
fn fault_of_function(site: &Site) -> Option<String> {
    let Site { crates, contents, copy, .. } = *site;
    let items = [site.function].into_iter().chain(site.owner);
    let mut attributes = items.flat_map(|id| &crates.item(id).attributes);
    let parent = |id: &ItemId| Some(ItemId { item: crates.item(*id).parent?, ..*id });
    let takes_any_items = |name: &str| Expansion::of(site, [name]).words().any(|word| word == "item");
    let mut around = std::iter::successors(Some(site.function), parent).map(|id| crates.item(id));
    let has_condition = |index: usize| contents.is(index, "#") && contents.word(index + 2).starts_with("cfg");
    Some(if let Some(attribute) = attributes.find(|attribute| !is_harmless(attribute)) {
        let name = attribute.split('(').next().unwrap_or_default();
        format!("`#[{name}]` applies to the copy, and would not apply to a helper; merge it by hand")
    } else if let Some(call) = around.find(|item| item.form == Form::MacroCall && !takes_any_items(item.name))
    {
        format!(
            "the copy's function is inside `{}!`, which may do anything with it; merge it by hand",
            call.name
        )
    } else if crates.item(site.function).header.clone().any(has_condition)
        || (site.tokens().any(has_condition) && !copy.is_whole_function())
    {
        "a `#[cfg]` may decide which variables the copy has; merge it by hand".to_owned()
    } else if site.has_modifier("unsafe") && !copy.is_whole_function() {
        "the copy is a part of an `unsafe` function, and its safety may rest on the rest; merge it by hand"
            .to_owned()
    } else {
        return None;
    })
}

/// What a helper would lack of the code around the copy.
fn fault_of_surroundings(site: &Site) -> Option<String> {
    let Site { contents, copy, .. } = *site;
    let has_attribute = |span: Span| {
        let before = contents.within(span).start - 1;
        contents.is(before, "]") && matches!(contents.before(contents.partner(before)), "#" | "!")
    };
    let mut around = copy.surroundings().map(|(node, _)| copy.file.span(node));
    let can_move =
        |&span: &Span| copy.is_whole_function() && span.end <= copy.span.start && !has_attribute(span);
    Some(if has_attribute(copy.span) || around.any(has_attribute) || copy.file.is_conditional(copy.span) {
        "an attribute applies to the copy or to its first statement; merge it by hand".to_owned()
    } else if copy.kinds_around(copy.last_statement()).any(|kind| matches!(kind, Kind::Macro(_))) {
        "the copy is inside a macro call, which may do anything with it; merge it by hand".to_owned()
    } else if let Some(keyword) = special_block(site, copy.span) {
        format!("the copy is inside a block that is `{keyword}`; merge the whole block")
    } else if !local_uses(site).iter().all(can_move) {
        "the copy's function has a `use` of its own; move that to the module".to_owned()
    } else {
        return None;
    })
}

/// The name of the item that a keyword declares, if it does.
fn declared<'a>(contents: &Contents<'a>, keyword: usize) -> Option<&'a str> {
    let name = contents.word(keyword + 1 + usize::from(matches!(contents.word(keyword + 1), "!" | "mut")));
    let is_item =
        is_among("const enum fn impl macro_rules mod static struct trait type", contents.word(keyword))
            && !matches!(name, "(" | "{")
            && !matches!(contents.before(keyword), "*" | "<" | "raw");
    is_item.then_some(name)
}

fn fault_outside(site: &Site, index: usize) -> Option<String> {
    let name = declared(site.contents, index)?;
    // The type of a variable may be written anywhere in the function.
    let is_type = is_among("enum struct trait type", site.contents.word(index));
    (is_type || site.copy.mentions(name)).then(|| declared_here(name))
}

fn declared_here(name: &str) -> String {
    format!("`{name}` is declared in the function; move it out first")
}

fn fault_inside(site: &Site, index: usize) -> Option<String> {
    let Site { copy, contents, .. } = *site;
    let body = copy.function.body_span;
    let rest = [Span { end: copy.span.start, ..body }, Span { start: copy.span.end, ..body }];
    let is_shared = |name: &&str| rest.iter().any(|span| mentions(span.of(copy.text), name));
    if let Some(name) = declared(contents, index).filter(is_shared) {
        Some(declared_here(name))
    } else if contents.is(index, "use") && !copy.is_whole_function() {
        Some("the copy has a `use`; move that to the module".to_owned())
    } else {
        observation(site, contents, index).map(|what| format!("the copy {what}; merge it by hand"))
    }
}

/// How a token of a copy, or of a macro that it calls, could tell one helper from several copies.
fn observation(site: &Site, contents: &Contents, index: usize) -> Option<String> {
    let word = contents.word(index);
    let has_closure = || site.copy.nodes.iter().any(|&node| is_closure(site.copy.file.kind(node)));
    let calls = |ids: &[ItemId]| ids.iter().any(|&id| site.crates.may_call(contents, index, id));
    let observers = site.crates.observers();
    Some(if declared(contents, index).is_some() && !matches!(word, "const" | "type") {
        format!("has a `{word}` of its own, which a merge would make one for all copies")
    } else if contents.is(index + 1, "!") && is_among(LOCAL_MACROS, word) && !contents.is(index + 2, "=") {
        format!("uses `{word}!`, which depends on where it is written")
    } else if word == "Backtrace" || reads_caller(contents, index) || calls(&observers.of_callers) {
        format!("uses `{word}`, which can tell where it is called")
    } else if (word.starts_with("type_name") || calls(&observers.of_types)) && has_closure() {
        format!("uses `{word}`, which can tell in which function a closure is")
    } else {
        return None;
    })
}

fn check_macros(site: &Site) -> Result<(), Blocker> {
    let Site { copy, contents, .. } = *site;
    for call in macros::calls(contents, site.tokens()) {
        let name = contents.word(call);
        let expansion = Expansion::of(site, [name]);
        let is_own = |word: &&str| *word == "await" || site.bound(word).is_some();
        let what = if let Some(what) = expansion.tokens().find_map(|(file, at)| observation(site, file, at)) {
            what
        } else if let Some(unknown) = expansion.unknown() {
            let own = "is defined outside the crate, so what it does is not known";
            if unknown == name { own.to_owned() } else { format!("calls `{unknown}!`, which {own}") }
        } else if let Some(word) = expansion.words().find(is_own) {
            format!("uses the `{word}` of the function that calls it")
        } else if expansion.declares_variable() && !copy.ends_its_block() {
            "declares a variable that would end with the helper".to_owned()
        } else if expansion.logs() && names_field(contents, call) {
            "logs a variable under its name, which may be another in a helper".to_owned()
        } else {
            continue;
        };
        let message = format!("`{name}!` {what}; merge the copies by hand");
        return Err(copy.blocker_at(BlockerKind::Context, contents.span(call..call + 1), message));
    }
    Ok(())
}

/// Whether a call has a field in short before its message, as `info!(?user, "came")` does.
fn names_field(contents: &Contents, call: usize) -> bool {
    let arguments = contents.split(contents.inside(call + 2), ",").into_iter();
    let mut fields = arguments.take_while(|tokens| !contents.has_kind(tokens.start, TokenKind::Text));
    is_logging(contents.word(call))
        && fields
            .any(|tokens| !tokens.into_iter().any(|index| matches!(contents.word(index), "=" | ":" | "!")))
}

/// Fails on a way out, or an `await`, that the tree does not show as one of the copy's function.
fn check_hidden_exits(site: &Site) -> Result<(), Blocker> {
    let copy = site.copy;
    let file = copy.file;
    let is_deferred = |kind| matches!(kind, Kind::Region { region: Region::Deferred, .. });
    let is_in_macro =
        |node| copy.is_under(node, is_deferred) && copy.is_under(node, |kind| matches!(kind, Kind::Macro(_)));
    let is_hidden = |&&node: &&ExprId| match file.kind(node) {
        Kind::Token(word) if is_among("await break continue", file.names.text(word)) => true,
        Kind::Await | Kind::Break { .. } | Kind::Continue { .. } => is_in_macro(node),
        Kind::Macro(name) if copy.enclosing_loop().is_some() || !copy.ends_its_function() => {
            Expansion::of(site, [file.names.text(name)]).leaves() == Leaves::Anyhow
        }
        _ if copy.ends_its_function() => false,
        Kind::Token(word) => matches!(file.names.text(word), "return" | "?"),
        Kind::Return | Kind::Propagate => copy.kinds_around(node).any(is_deferred),
        _ => false,
    };
    let Some(&node) = copy.nodes.iter().find(is_hidden) else { return Ok(()) };
    let message = "this macro may leave the function or wait in it, and would then do so in the helper; merge it by hand";
    Err(copy.blocker_at(BlockerKind::Context, file.span(node), message))
}

/// Fails on what is the same in one module or function, and differs between those of the copies.
pub fn check_alike(sites: &[Site]) -> Result<(), Blocker> {
    let first = &sites[0];
    let uses = |site: &Site| {
        Vec::from_iter(local_uses(site).iter().map(|span| (span.of(site.copy.text).to_owned(), site.module)))
    };
    let tracks_caller = |site: &Site| site.attributes().iter().any(|own| mentions(own, "track_caller"));
    for site in &sites[1..] {
        let message = if uses(site) != uses(first) {
            "the copies' functions have `use` declarations that differ; move those to the module"
        } else if site.module != first.module && Expansion::of_copy(site).logs() {
            "the copies log under the names of their modules, which differ; merge them by hand"
        } else if tracks_caller(site) != tracks_caller(first) {
            "only some copies are under `#[track_caller]`; make them alike first"
        } else if site.has_modifier("unsafe") != first.has_modifier("unsafe") {
            "only some copies are in an `unsafe` function; make them alike first"
        } else {
            continue;
        };
        return Err(site.copy.blocker(BlockerKind::Context, message));
    }
    Ok(())
}

//! What names mean in a copy, and code that depends on the function that it is in.

use super::crates::{Crates, ItemId, Origin};
use super::site::Site;
use super::ty::{Head, Ty};
use super::usage::only_reads;
use crate::frontend::TokenKind;
use crate::frontend::rust::Form;
use crate::ir::{ExprId, Kind, Region, Span};
use crate::refactor::interface::{Blocker, BlockerKind, Fragment, Role, is_among, mentions};

/// Macros whose result depends on where they are written.
const LOCAL_MACROS: &str = "line column file module_path stringify include_str include_bytes";

fn key(ty: &Ty) -> String {
    format!("{:?}{:?}", ty.head, Vec::from_iter(ty.arguments.iter().map(key)))
}

/// The definitions that a macro's name may mean: that of its own file, or else any in its crate.
fn macro_definitions(site: &Site, name: &str) -> Vec<ItemId> {
    let crates = site.crates;
    let is_in_reach =
        |&id: &ItemId| crates.item(id).form == Form::MacroRules && site.is_in_crate_of(crates.module_of(id));
    let is_above =
        |&id: &ItemId| id.file == site.function.file && crates.item(id).span.start < site.copy.span.start;
    let all = crates.members_named(name).filter(is_in_reach);
    let own = all.clone().rfind(is_above);
    own.map_or_else(|| all.collect(), |own| vec![own])
}

pub fn meaning(site: &Site, index: usize) -> String {
    let Site { copy, crates, .. } = *site;
    let lexeme = &copy.lexemes[index];
    let word = |index: usize| copy.word(index);
    if let Role::Variable(symbol) = lexeme.role {
        // Whether it is lent or owned is settled when it is passed.
        let ty = copy.is_outer(symbol).then(|| site.variable(symbol));
        return ty.map(|ty| key(ty.without_references())).unwrap_or_default();
    } else if let Some(ty) = site.bound(&lexeme.text) {
        return key(ty);
    } else if word(index + 1) == "!" && word(index + 2) != "=" {
        // A macro's own names are resolved where it is called.
        let definitions = macro_definitions(site, &lexeme.text);
        let words = definitions
            .iter()
            .flat_map(|&id| crates.item(id).body.clone().map(move |index| crates.files[id.file].word(index)));
        let meanings = Vec::from_iter(words.filter_map(|word| crates.lookup(site.module, word)));
        return format!("{}! {definitions:?} {meanings:?}", lexeme.text);
    }
    let later = (1..)
        .map(|step| index + 3 * step)
        .take_while(|&at| word(at - 2) == ":" && word(at - 1) == ":" && word(at) != "<");
    let path = Vec::from_iter([index].into_iter().chain(later).map(word));
    let origin = |length: usize| crates.resolve(site.module, &path[..length]);
    // The later segments are compared as they are spelt, so only a module needs them.
    match (1..=path.len()).map(origin).find(|origin| !matches!(origin, Some(Origin::Module(_)))).flatten() {
        Some(Origin::Foreign(name)) if !name.contains("::") => {
            format!("{name} {:?}", crates.foreign_globs(site.module))
        }
        Some(Origin::Item(id)) if crates.item(id).form == Form::Alias => {
            key(&crates.expanded(&Ty::new(Head::Item(id), []))) + crates.item(id).name
        }
        Some(origin) => format!("{origin:?}"),
        None => format!("{:?} {}", site.module, lexeme.text),
    }
}

/// How a macro may leave the function that calls it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Leaves {
    Never,
    WithError,
    Anyhow,
}

fn leaves(site: &Site, name: &str, depth: usize) -> Leaves {
    let definitions = macro_definitions(site, name);
    if definitions.is_empty() || depth > 3 {
        return match name {
            "bail" | "ensure" => Leaves::WithError,
            "vec" | "matches" | "cfg" | "concat" | "stringify" | "env" | "anyhow" | "json" | "quote"
            | "pin" => Leaves::Never,
            _ if only_reads(name) => Leaves::Never,
            _ => Leaves::Anyhow,
        };
    }
    let of_definition = |id: ItemId| {
        let word = |index: usize| site.crates.files[id.file].word(index);
        let of_word = |index: usize| match word(index) {
            "return" if word(index + 1) == "Err" => Leaves::WithError,
            "?" if word(index - 1) != ")" || !matches!(word(index - 2), "," | ";") => Leaves::WithError,
            "return" | "break" | "continue" | "await" => Leaves::Anyhow,
            inner
                if word(index + 1) == "!"
                    && matches!(word(index + 2), "(" | "[" | "{")
                    && inner != name
                    && inner.starts_with(char::is_alphabetic)
                    && inner != "if" =>
            {
                leaves(site, inner, depth + 1)
            }
            _ => Leaves::Never,
        };
        site.crates.item(id).body.clone().map(of_word).max()
    };
    definitions.into_iter().filter_map(of_definition).max().unwrap_or(Leaves::Never)
}

pub fn may_fail(copy: &Fragment, node: ExprId) -> bool {
    matches!(copy.file.kind(node), Kind::Propagate | Kind::Return | Kind::Macro(_))
}

pub fn is_failure(site: &Site, node: ExprId) -> bool {
    let (file, result) = (site.copy.file, site.crates.expanded(&site.result()));
    match file.view(node) {
        (Kind::Return, &[value]) => match file.view(value) {
            (Kind::None, _) => result.foreign() == Some("Option"),
            (Kind::Call, &[callee, _]) => file.free_name(callee) == Some("Err"),
            _ => false,
        },
        (Kind::Macro(name), _) => leaves(site, file.names.text(name), 0) == Leaves::WithError,
        (kind, _) => kind == Kind::Propagate,
    }
}

/// The `use` declarations that a function has before the copy, or after it.
pub fn local_uses(site: &Site) -> Vec<Span> {
    let (contents, body) = (site.contents, site.crates.item(site.function).body.clone());
    let keywords = body.clone().filter(|&index| {
        contents.word(index) == "use" && matches!(contents.word(index - 1), "{" | ";" | "}" | "]")
    });
    let spans = keywords
        .filter_map(|keyword| Some(contents.span(keyword..contents.find(keyword..body.end, ";")? + 1)));
    spans.filter(|span| !site.copy.span.contains(*span)).collect()
}

pub fn check(site: &Site) -> Result<(), Blocker> {
    let Site { copy, contents, .. } = *site;
    let file = copy.file;
    let refusal = |message: &str| Err(copy.blocker(BlockerKind::Context, message));
    if contents.word(contents.within(copy.span).start - 1) == "]" || file.is_conditional(copy.span) {
        let what = "an attribute applies to the copy or to its first statement";
        return refusal(&format!("{what}; put the copy in a block of its own"));
    } else if copy.kinds_around(copy.last_statement()).any(|kind| matches!(kind, Kind::Macro(_))) {
        return refusal("the copy is inside a macro call, which may do anything with it; merge it by hand");
    } else if site.attributes().iter().any(|attribute| attribute.starts_with("target_feature")) {
        return refusal("`target_feature` changes how the function is compiled; merge it by hand");
    }
    check_words(site)?;
    let hides_exit = |&&node: &&ExprId| match file.kind(node) {
        Kind::Macro(name) => leaves(site, file.names.text(name), 0) == Leaves::Anyhow,
        Kind::Token(word) => matches!(file.names.text(word), "return" | "break" | "continue" | "?" | "await"),
        Kind::Return | Kind::Propagate => {
            copy.kinds_around(node).any(|kind| matches!(kind, Kind::Region { region: Region::Deferred, .. }))
        }
        _ => false,
    };
    if !copy.ends_its_function()
        && let Some(&node) = copy.nodes.iter().find(hides_exit)
    {
        let message =
            "this macro may leave the function, and would then leave only the helper; merge it by hand";
        return Err(copy.blocker_at(BlockerKind::Context, file.span(node), message));
    }
    Ok(())
}

/// Fails on an item that the copy shares with the rest of its function, and on a macro that knows where it is.
fn check_words(site: &Site) -> Result<(), Blocker> {
    let Site { copy, contents, .. } = *site;
    let own = contents.within(copy.span);
    let rest = [
        Span { end: copy.span.start, ..copy.function.body_span },
        Span { start: copy.span.end, ..copy.function.body_span },
    ];
    for index in site.crates.item(site.function).body.clone() {
        let keyword = contents.word(index);
        let is_inside = own.contains(&index);
        let name = contents.word(index + 1 + usize::from(matches!(contents.word(index + 1), "!" | "mut")));
        let is_item = is_among("fn struct enum type const static macro_rules trait", keyword)
            && name != "("
            && !matches!(contents.word(index - 1), "*" | "<");
        let is_shared = if is_inside {
            keyword == "static" || rest.iter().any(|span| mentions(span.of(copy.text), name))
        } else {
            copy.mentions(name)
        };
        let message = if (is_item && is_shared) || (is_inside && keyword == "use" && !copy.ends_its_block()) {
            format!("`{name}` is declared in the function; move it out first")
        } else if is_inside && contents.word(index + 1) == "!" && is_among(LOCAL_MACROS, keyword) {
            format!("`{keyword}!` depends on where it is written; evaluate it before the copy")
        } else {
            continue;
        };
        return Err(copy.blocker_at(BlockerKind::Context, contents.span(index..index + 1), message));
    }
    Ok(())
}

/// A method call means what the traits in scope make of it, and a trait is in scope in its own `impl`.
pub fn check_traits(sites: &[Site]) -> Result<(), Blocker> {
    let first = &sites[0];
    let crates = first.crates;
    let copy = first.copy;
    let is_called = |&index: &usize| {
        copy.lexemes[index].kind == TokenKind::Word
            && matches!(copy.word(index - 1), "." | ":")
            && copy.word(index + 1) == "("
    };
    for method in (1..copy.lexemes.len()).filter(is_called).map(|index| copy.word(index)) {
        let providers = |site: &Site| {
            let is_in_scope =
                |&id: &ItemId| crates.lookup(site.module, crates.item(id).name) == Some(Origin::Item(id));
            let in_scope = crates.traits_with(method).filter(is_in_scope);
            let is_qualified = site.owner.zip(site.implemented_trait()).is_some_and(|(owner, name)| {
                let path = site.contents.implemented(crates.item(owner)).0;
                site.owner_has(method)
                    && path.is_some_and(|path| site.contents.is(path.start + 1, ":"))
                    && crates.lookup(site.module, name).is_none()
            });
            let imported = ["Debug", "Display"]
                .map(|name| method == "fmt" && crates.lookup(site.module, name).is_some());
            (!is_qualified).then(|| (Vec::from_iter(in_scope), imported))
        };
        if let Some(site) =
            sites.iter().find(|site| providers(site).is_none() || providers(site) != providers(first))
        {
            let what = "depends on the traits in scope at each copy; name the trait in the call";
            let message = format!("which `{method}` is called {what}");
            return Err(site.copy.blocker(BlockerKind::Context, message));
        }
    }
    let uses = |site: &Site| {
        Vec::from_iter(local_uses(site).iter().map(|span| (span.of(site.copy.text).to_owned(), site.module)))
    };
    let message = "the copies' functions have `use` declarations that differ; move those to the module";
    let odd = sites.iter().find(|site| uses(site) != uses(first));
    odd.map_or(Ok(()), |site| Err(site.copy.blocker(BlockerKind::Context, message)))
}

/// Standard traits outside the prelude, each with the methods and macros that need it in scope.
pub const IMPORTED_TRAITS: [(&str, &[&str]); 6] = [
    ("Write", &["write", "writeln", "write_all", "write_str", "write_char", "flush"]),
    ("Read", &["read_exact", "read_to_end", "read_to_string"]),
    ("BufRead", &["read_line", "read_until", "fill_buf"]),
    ("Seek", &["seek", "rewind", "stream_position"]),
    ("FromStr", &["from_str"]),
    ("Hash", &["hash"]),
];

/// Whether the traits that may give one function a method are in scope in another.
pub fn has_traits_for(crates: &Crates, from: &Fragment, method: &str, to: &Fragment) -> bool {
    let (Ok(from), Ok(to)) = (Site::new(crates, from), Site::new(crates, to)) else { return true };
    let standard =
        IMPORTED_TRAITS.iter().filter(|(_, methods)| methods.contains(&method)).map(|(name, _)| *name);
    let mut traits = standard.chain(crates.traits_with(method).map(|id| crates.item(id).name));
    to.copy.lexemes.iter().any(|lexeme| lexeme.text == method)
        || traits.all(|name| {
            crates.lookup(from.module, name).is_none() || crates.lookup(to.module, name).is_some()
        })
}

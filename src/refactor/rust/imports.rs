//! The imports that a merge leaves unused, since a crate may deny warnings. They are removed, or the merge is refused.

use rustc_hash::FxHashSet;

use super::crates::{Crates, ItemId, Module, Origin};
use super::macros::Expansion;
use super::site::Site;
use super::ty::Ty;
use crate::frontend::rust::{Contents, Form, Item, Use};
use crate::ir::Span;
use crate::refactor::interface::{Blocker, BlockerKind, Design, mentions, without};
use crate::source::whole_lines;

pub fn without_unused(crates: &Crates, path: &str, new: String) -> String {
    let Ok(file) = crates.paths.binary_search(&path) else { return new };
    let module = Module { file, inline: None };
    let contents = Contents::read(&new);
    let is_unused = |import: &&Use| {
        uses(&contents, import.bound).count() == 1
            && uses(&crates.files[file], import.bound).count() > 1
            && !may_be_trait(crates, module, import)
            && !may_be_used_elsewhere(crates, module, import.bound, &new)
    };
    let mut removals = Vec::new();
    for item in contents.items.iter().filter(|item| is_private_use(item)) {
        let unused = Vec::from_iter(item.uses.iter().filter(is_unused));
        let lines = whole_lines(&new, item.span);
        if unused.len() < item.uses.len() {
            removals.extend(with_commas(&contents, &unused));
        } else if lines.of(&new).trim() == item.span.of(&new) {
            removals.push(lines);
        }
    }
    without(&new, removals)
}

fn is_private_use(item: &Item) -> bool {
    !item.uses.is_empty() && item.modifiers.is_empty() && item.parent.is_none()
}

/// Where a file has a name, other than as a field or a method. A format string may have it too.
fn uses(contents: &Contents, name: &str) -> impl Iterator<Item = usize> {
    let placeholder = format!("{{{name}");
    (0..contents.tokens.len()).filter(move |&index| {
        (contents.is(index, name) && !is_member(contents, index))
            || contents.word(index).contains(&placeholder)
    })
}

fn is_member(contents: &Contents, index: usize) -> bool {
    contents.before(index) == "." && contents.before(index - 1) != "."
}

/// Each import of a module, with its `use`.
pub fn imports_of<'a>(
    crates: &'a Crates<'a>,
    module: Module,
) -> impl Iterator<Item = (&'a Item<'a>, &'a Use<'a>)> {
    let contents = &crates.files[module.file];
    let items = contents.items.iter().enumerate();
    let own = items.filter(move |(position, item)| {
        item.form == Form::Use && contents.container(*position) == module.inline
    });
    own.flat_map(|(_, item)| item.uses.iter().map(move |import| (item, import)))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Word<'a> {
    Name(&'a str),
    /// What may need a trait: a method, or the later part of a path.
    Member(&'a str),
}

fn word_at<'a>(contents: &Contents<'a>, index: usize) -> Word<'a> {
    match contents.word(index) {
        "write" | "writeln" if contents.is(index + 1, "!") => Word::Member("write_fmt"),
        word if is_member(contents, index)
            || (contents.before(index) == ":" && contents.before(index - 1) == ":") =>
        {
            Word::Member(word)
        }
        word => Word::Name(word),
    }
}

/// The words of the code that a copy's module still has once some of its file is gone, and compiles whenever the copy.
fn words_left<'a>(site: &Site<'a>, is_gone: impl Fn(usize) -> bool) -> FxHashSet<Word<'a>> {
    let Site { crates, contents, .. } = *site;
    let items = (0..contents.items.len()).map(|item| ItemId { item, ..site.function });
    let own = items
        .filter(|&id| crates.module_of(id) == site.module && site.is_compiled_under(&crates.conditions(id)));
    let tokens = own.map(|id| crates.item(id)).flat_map(|item| match item.form {
        Form::Use | Form::Module | Form::MacroCall | Form::MacroRules => 0..0,
        Form::Impl | Form::Trait => item.header.clone(),
        _ => contents.within(item.span),
    });
    tokens.filter(|&index| !is_gone(index)).map(|index| word_at(contents, index)).collect()
}

/// Fails if the code of a copy leaves its module, and an import that cannot be removed may then be unused.
fn check_left(design: &Design, sites: &[Site], site: &Site) -> Result<(), Blocker> {
    let Site { crates, contents, module, copy, .. } = *site;
    let is_gone = |index: usize| {
        let span = contents.tokens[index].span;
        let holds = |other: &Site| {
            other.module == module && other.copy.span.contains(span) && !design.is_in_hole(other.index, span)
        };
        sites.iter().any(holds)
    };
    let left = words_left(site, is_gone);
    let expansion = Expansion::of_copy(site);
    let tokens = site.tokens().map(|index| (contents, index)).chain(expansion.tokens());
    let words = tokens
        .filter(|(contents, index)| contents.is_word(*index))
        .map(|(contents, index)| word_at(contents, index));
    let lost = Vec::from_iter(words.filter(|word| !left.contains(word)));
    let may_provide =
        |import: &Use, word: &Word| match (import.bound, *word, crates.resolve(module, &import.path)) {
            ("*", Word::Name(name), Some(Origin::Module(source))) => crates.lookup(source, name).is_some(),
            ("*", ..) => true,
            (_, Word::Member(name), Some(Origin::Item(id))) => crates.traits_with(name).any(|own| own == id),
            (_, Word::Member(_), _) => may_be_trait(crates, module, import),
            (_, Word::Name(_), _) => false,
        };
    let is_stranded = |(item, import): &(&Item, &Use)| match Word::Name(import.bound) {
        name if left.contains(&name) && !matches!(import.bound, "*" | "_") => false,
        name if lost.contains(&name) => {
            !is_private_use(item)
                || may_be_trait(crates, module, import)
                || may_be_used_elsewhere(crates, module, import.bound, copy.text)
                || uses(contents, import.bound).filter(|&index| !is_gone(index)).count() > 1
        }
        _ => lost.iter().any(|word| may_provide(import, word)),
    };
    // What a module offers to other crates is never unused.
    let mut imports = imports_of(crates, module).filter(|(item, _)| item.modifiers.len() != 1);
    let Some((_, import)) = imports.find(is_stranded) else { return Ok(()) };
    let what = "may be left unused if the copy goes to another module; merge the copies by hand";
    Err(copy.blocker(BlockerKind::Place, format!("the import of `{}` {what}", import.path.join("::"))))
}

/// The same for each copy in another module than `home`, which is `None` if the helper is beside no copy.
pub fn check(design: &Design, sites: &[Site], home: Option<Module>) -> Result<(), Blocker> {
    sites.iter().filter(|site| Some(site.module) != home).try_for_each(|site| check_left(design, sites, site))
}

/// A trait is used without being named.
pub fn may_be_trait(crates: &Crates, module: Module, import: &Use) -> bool {
    match crates.resolve(module, &import.path) {
        Some(Origin::Item(id)) => crates.item(id).form == Form::Trait,
        Some(Origin::Foreign(path)) => {
            let name = import.path.last().copied().unwrap_or_default();
            let is_constant = name.len() > 2 && !name.contains(char::is_lowercase);
            let is_type = Ty::named(&path).is_standard() || import.path.contains(&"collections");
            name.starts_with(char::is_uppercase) && !is_constant && !is_type
        }
        found => found.is_none(),
    }
}

/// A child module may use any import, and so may a macro that the module's new text calls.
fn may_be_used_elsewhere(crates: &Crates, module: Module, name: &str, new: &str) -> bool {
    (0..crates.paths.len()).any(|file| {
        let other = &crates.files[file];
        let is_child = file != module.file && crates.lineage(Module { file, inline: None }).contains(&module);
        let in_macro = |item: &Item| {
            item.form == Form::MacroRules
                && mentions(item.span.of(other.text), name)
                && mentions(new, item.name)
        };
        (is_child && mentions(other.text, name)) || other.items.iter().any(in_macro)
    })
}

/// What to remove for some names of a list. Each takes the comma after it, and the last of the list the one before.
fn with_commas(contents: &Contents, unused: &[&Use]) -> Vec<Span> {
    let with_comma = |Use { leaf, .. }: &&Use| {
        let mut span = contents.span(leaf.clone());
        if contents.is(leaf.end, ",") {
            span.end = contents.tokens[leaf.end + 1].span.start;
        }
        span
    };
    let mut spans = Vec::from_iter(unused.iter().map(with_comma));
    spans.dedup_by(|next, span| (span.end == next.start).then(|| span.end = next.end).is_some());
    for span in &mut spans {
        let tokens = contents.within(*span);
        let before = Span { end: span.start, ..contents.tokens[tokens.start - 1].span };
        if contents.is(tokens.end, "}") && before.of(contents.text) == ", " {
            span.start = before.start;
        }
    }
    spans
}

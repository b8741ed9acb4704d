//! Whether a name means at the helper what it meant in the code that the helper replaced.

use std::collections::BTreeMap;

use super::resolve::Change;
use super::routine::Passage;
use super::verdict::{Remark, Words, quoted};
use super::vocabulary::{Origin, Side};
use crate::analysis::names::{Comparison, Difference, Meaning, Sort, StandsFor, compare};
use crate::frontend::definitions::Defined;
use crate::ir::{Kind, Semantics};

/// The free names and paths in some code, each where it first stands.
fn free_names<'a>(passages: &[Passage<'a>]) -> BTreeMap<String, Origin<'a>> {
    let mut found = BTreeMap::new();
    for &passage in passages {
        let file = passage.routine.file();
        let naming = &file.semantics.names;
        for node in passage.nodes() {
            let path = match file.view(node) {
                (Kind::Construct(name), _) => Some(file.names.text(name).to_owned()),
                (Kind::Method(name), &[receiver, ..]) if naming.paths_are_fields => file
                    .free_path(receiver)
                    .map(|path| [&path, naming.separator, file.names.text(name)].concat()),
                _ => file.free_path(node),
            };
            if let Some(path) =
                path.filter(|path| ![naming.receiver, naming.own_type].contains(&naming.first_part(path)))
            {
                found.entry(path).or_insert(passage.origin(file.span(node)));
            }
        }
    }
    found
}

fn meanings<'a>(change: &Change<'a>, paths: [&str; 2], origins: [Origin<'a>; 2]) -> [Meaning<'a>; 2] {
    Side::BOTH.map(|side| change.meaning(side, origins[side].parsed, origins[side].span.start, paths[side]))
}

/// Whether a side's version of the file of a definition has its own definition of that name.
fn is_defined_on(change: &Change, side: Side, meaning: &Meaning) -> bool {
    let StandsFor::Definition(found) = &meaning.stands_for else { return false };
    let Some(file) = change.versions.parsed(side, &found.module.input.path) else { return false };
    let definition = &found.definitions[0];
    let path = Vec::from_iter(definition.owner.iter().chain([&definition.name]).map(String::as_str));
    let there = change.meaning(side, file, 0, &path.join(file.file.semantics.names.separator));
    matches!(there.stands_for, StandsFor::Definition(own) if own.module.input.path == file.input.path)
}

/// Whether the old definition is gone, and the new one was not there before.
fn has_moved(change: &Change, [old, new]: &[Meaning; 2]) -> bool {
    matches!(old.stands_for, StandsFor::Definition(_))
        && !is_defined_on(change, Side::New, old)
        && !is_defined_on(change, Side::Old, new)
}

/// Whether a name is that of a module or a type, and not of a value whose members are another matter.
pub fn is_qualifier(change: &Change, side: Side, origin: Origin, name: &str) -> bool {
    let naming = &origin.parsed.file.semantics.names;
    let meaning = change.meaning(side, origin.parsed, origin.span.start, name);
    match meaning.stands_for {
        StandsFor::Nothing(_) => !naming.paths_are_fields || (naming.is_like_constant)(name),
        _ => !is_value(&meaning),
    }
}

fn is_value(meaning: &Meaning) -> bool {
    matches!(&meaning.stands_for, StandsFor::Definition(found) if matches!(found.definitions[0].defined, Defined::Value(_)))
}

/// What there is to say about two paths that stand in the same place. With `is_one_path`, they differ at most in how much of it is written.
pub fn compared<'a>(
    change: &Change<'a>,
    paths: [&str; 2],
    origins: [Origin<'a>; 2],
    is_one_path: bool,
) -> Option<Remark<'a>> {
    let pair @ [old, new] = &meanings(change, paths, origins);
    let path = paths[Side::New];
    let language = origins[Side::New].parsed.input.language;
    let Semantics { names: naming, types_are_enforced, .. } = language.semantics();
    let is_missing = matches!(&new.stands_for, StandsFor::Nothing(globs) if globs.is_empty())
        && !matches!(old.stands_for, StandsFor::Nothing(_))
        && !language.module_system().built_in.split(' ').any(|known| known == naming.first_part(path));
    // Elsewhere a compiler says so.
    if is_missing && !types_are_enforced && paths[Side::Old] == path {
        let message = format!("`{}` is neither defined nor imported at the helper", naming.first_part(path));
        return Some(Remark::difference(message, origins.map(Words::at)));
    }
    match compare(old, new) {
        Comparison::Same => None,
        // Two classes are two, however alike. Two functions are not.
        Comparison::Alike
            if has_moved(change, pair)
                || !(is_value(old)
                    || (naming.is_like_constant)(naming.last_part(path)) && !types_are_enforced) =>
        {
            None
        }
        Comparison::Alike => Some(Remark::doubt(format!("the two files each have a `{path}` of their own"))),
        Comparison::Differs(Difference { sort: Sort::Code, name, .. }) if has_moved(change, pair) => {
            Some(Remark::doubt(format!("`{name}` has been moved and edited")))
        }
        Comparison::Differs(Difference { name, sort, texts }) => {
            let [before, now] = texts.each_ref().map(|text| quoted(text));
            let message = match sort {
                Sort::Code => format!("`{name}` was the one at {before}, and is another at {now}"),
                Sort::Import | Sort::Value => {
                    format!("`{name}` was `{before}`, and is `{now}` at the helper")
                }
            };
            let [old, new] = origins;
            Some(Remark::difference(
                message,
                [Words { text: before, origin: old }, Words { text: now, origin: new }],
            ))
        }
        Comparison::Unknown => {
            let may_differ = !is_one_path || (pair.iter().any(is_value) && !has_moved(change, pair));
            may_differ.then(|| Remark::doubt(format!("`{path}` may mean something else at the helper")))
        }
    }
}

/// The value of a constant, as it is written.
pub fn constant(change: &Change, side: Side, origin: Origin) -> Option<String> {
    let StandsFor::Definition(found) =
        change.meaning(side, origin.parsed, origin.span.start, origin.source()).stands_for
    else {
        return None;
    };
    match &found.definitions[..] {
        [only]
            if let Defined::Value(value) = &only.defined
                && !value.is_variable
                && found.rest.is_empty() =>
        {
            Some(value.text.trim().to_owned())
        }
        _ => None,
    }
}

/// One remark for each name that both sides use, and that may mean two things.
pub fn other_meanings<'a>(change: &Change<'a>, passages: &[Vec<Passage<'a>>; 2]) -> Vec<Remark<'a>> {
    let old = free_names(&passages[Side::Old]);
    let inlined = |path: &str| passages[Side::New].iter().any(|passage| passage.routine.short_name() == path);
    let mut remarks = Vec::<Remark>::new();
    for passage in &passages[Side::New] {
        for (path, &new) in free_names(&[*passage]).iter().filter(|(path, _)| !inlined(path)) {
            let remark = old.get(path).and_then(|&old| compared(change, [path, path], [old, new], true));
            let is_elsewhere =
                old.get(path).is_some_and(|old| old.parsed.input.path != new.parsed.input.path);
            let remark = remark.filter(|remark| is_elsewhere || !remark.is_doubt());
            remarks
                .extend(remark.filter(|remark| remarks.iter().all(|known| known.message != remark.message)));
        }
    }
    remarks
}

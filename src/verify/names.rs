//! Whether a name means at the helper what it meant in the code that the helper replaced.

use std::collections::BTreeMap;

use super::resolve::Change;
use super::routine::Passage;
use super::verdict::{Remark, Words, quoted};
use super::vocabulary::{Origin, Side};
use crate::analysis::names::{Comparison, Difference, Meaning, Sort, StandsFor, compare};
use crate::frontend::definitions::{Defined, Sharing};
use crate::ir::Kind;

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

/// Whether the file that had a definition has lost it, so that the other one is the same, moved.
fn has_moved(change: &Change, old: &Meaning) -> bool {
    let StandsFor::Definition(found) = &old.stands_for else { return false };
    let Some(now) = change.versions.parsed(Side::New, &found.module.input.path) else { return true };
    let definition = &found.definitions[0];
    let path = Vec::from_iter(definition.owner.iter().chain([&definition.name]).map(String::as_str));
    match change.meaning(Side::New, now, 0, &path.join(now.file.semantics.names.separator)).stands_for {
        StandsFor::Definition(still) => still.module.input.path != now.input.path,
        _ => true,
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
    match compare(old, new) {
        Comparison::Same => None,
        Comparison::Alike if has_moved(change, old) || !is_value(old) => None,
        Comparison::Alike => Some(Remark::doubt(format!("the two files each have a `{path}` of their own"))),
        Comparison::Differs(Difference { sort: Sort::Code, name, .. }) if has_moved(change, old) => {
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
            let is_missing = matches!(&new.stands_for, StandsFor::Nothing(globs) if globs.is_empty())
                && !matches!(old.stands_for, StandsFor::Nothing(_))
                && origins[Side::New].parsed.input.language.module_system().sharing == Sharing::None;
            let message = if is_missing {
                format!("`{path}` seems to be neither defined nor imported at the helper")
            } else {
                format!("`{path}` may mean something else at the helper")
            };
            (is_missing || !is_one_path || (pair.iter().any(is_value) && !has_moved(change, old)))
                .then_some(Remark::doubt(message))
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

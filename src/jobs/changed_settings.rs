//! What a change does to the configuration. Nearly any setting can let a copy pass, so a reviewer is shown them all.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use toml::Value;

use crate::project::FileSet;
use crate::report::ChangedSetting;
use crate::source::configuration::{line_of, table_in};
use crate::source::git::checkout_of;
use crate::source::{self, MAX_FILE_BYTES};

/// The settings of one state of the project.
#[derive(Default)]
struct Written {
    path: String,
    text: String,
    /// The items of each key. A value that is no list is one item.
    items: BTreeMap<String, Vec<String>>,
}

impl Written {
    /// Those of the first of the `paths` that has any.
    fn first_in(paths: &[String], read: impl Fn(&str) -> Option<String>) -> Self {
        let written = paths.iter().find_map(|path| {
            let text = read(path)?;
            let table = table_in(Path::new(path), &text).ok()??;
            let items = table.into_iter().map(|(key, value)| (key.replace('_', "-"), items_of(value)));
            Some(Self { path: path.clone(), text, items: items.collect() })
        });
        written.unwrap_or_default()
    }

    fn items(&self, key: &str) -> &[String] {
        self.items.get(key).map_or(&[], Vec::as_slice)
    }
}

fn items_of(value: Value) -> Vec<String> {
    let text = |item: &Value| item.as_str().map_or_else(|| item.to_string(), str::to_owned);
    value.as_array().map_or_else(|| vec![text(&value)], |items| items.iter().map(text).collect())
}

/// An item is added if none of the `bases` has it, and removed if all have. The settings may have moved from one file
/// to another. A file outside the project's checkout is no part of the change.
pub fn changed_settings(files: &FileSet, bases: &[String]) -> Vec<ChangedSetting> {
    let Some(checkout) = &files.checkout else { return Vec::new() };
    let root = &files.root;
    let is_in_checkout =
        |name: &String| root.folder.join(name).parent().and_then(checkout_of) == checkout_of(&root.folder);
    let paths = files.settings.configuration.iter().map(|path| root.locate(path).filter(is_in_checkout));
    let Some(paths) = paths.collect::<Option<Vec<String>>>() else { return Vec::new() };
    let now = Written::first_in(&paths, |path| {
        source::read(&root.folder.join(path), MAX_FILE_BYTES).and_then(source::decode).ok()
    });
    let at = |base: &String| Written::first_in(&paths, |path| checkout.repository.text_at(base, path));
    let earlier = Vec::from_iter(bases.iter().map(at));
    let keys = BTreeSet::from_iter(earlier.iter().chain([&now]).flat_map(|state| state.items.keys()));
    let change = |key: &String| {
        let mut added = now.items(key).to_vec();
        added.retain(|item| earlier.iter().all(|old| !old.items(key).contains(item)));
        let mut removed = earlier.first().map_or(Vec::new(), |old| old.items(key).to_vec());
        removed.retain(|item| {
            !now.items(key).contains(item) && earlier.iter().all(|old| old.items(key).contains(item))
        });
        let file = [&now].into_iter().chain(&earlier).find(|state| !state.path.is_empty())?;
        (!added.is_empty() || !removed.is_empty()).then(|| ChangedSetting {
            path: file.path.clone(),
            line: line_of(key, &now.text),
            key: key.clone(),
            added,
            removed,
        })
    };
    let mut changed = Vec::from_iter(keys.into_iter().filter_map(change));
    changed.sort_by_key(|setting| setting.line);
    changed
}

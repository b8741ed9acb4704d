//! Finds the project's functions that can tell who calls them.

use super::crates::{Crates, ItemId, Observers};
use crate::frontend::rust::{Contents, Form};
use crate::refactor::interface::mentions;

/// Whether a token is the last word of `Location::caller`.
pub fn reads_caller(contents: &Contents, index: usize) -> bool {
    contents.is(index, "caller") && contents.before(index) == ":"
}

impl Crates<'_> {
    pub fn observers(&self) -> &Observers {
        self.observers.get_or_init(|| Observers {
            of_callers: self.observers_of_callers(),
            of_types: Vec::from_iter(self.functions_in_files_with("type_name").filter(|&id| {
                self.item(id)
                    .body
                    .clone()
                    .any(|index| self.files[id.file].word(index).starts_with("type_name"))
            })),
        })
    }

    fn functions_in_files_with(&self, word: &str) -> impl Iterator<Item = ItemId> {
        let files = (0..self.paths.len()).filter(move |&file| self.files[file].text.contains(word));
        let items =
            files.flat_map(|file| (0..self.files[file].items.len()).map(move |item| ItemId { file, item }));
        items.filter(|&id| self.item(id).form == Form::Function)
    }

    fn observers_of_callers(&self) -> Vec<ItemId> {
        let tracks = |&id: &ItemId| self.item(id).attributes.iter().any(|own| mentions(own, "track_caller"));
        let mut open = Vec::from_iter(self.functions_in_files_with("track_caller").filter(tracks));
        let mut found: Vec<ItemId> = Vec::new();
        loop {
            let observes = |id: &mut ItemId| {
                let contents = &self.files[id.file];
                self.item(*id).body.clone().any(|index| {
                    reads_caller(contents, index)
                        || found.iter().any(|&other| self.may_call(contents, index, other))
                })
            };
            let more = Vec::from_iter(open.extract_if(.., observes));
            if more.is_empty() {
                return found;
            }
            found.extend(more);
        }
    }

    /// Whether a token has the name of a function, and no path that leads to another type.
    pub fn may_call(&self, contents: &Contents, index: usize, function: ItemId) -> bool {
        if !contents.is(index, self.item(function).name) {
            return false;
        }
        let qualifier = match (contents.before(index), contents.word(index.wrapping_sub(3))) {
            (":", "Self") => {
                let around =
                    contents.items.iter().rfind(|item| item.form == Form::Impl && item.body.contains(&index));
                around.map_or("", |block| contents.last_name(contents.implemented(block).1))
            }
            (":", qualifier) => qualifier,
            _ => "",
        };
        let file = &self.files[function.file];
        let block = self.container(function).and_then(|block| self.item_of_form(block, Form::Impl));
        let names_type = qualifier.starts_with(char::is_uppercase);
        !names_type || block.is_none_or(|block| file.last_name(file.implemented(block).1) == qualifier)
    }
}

//! How the baseline's JSON is laid out in lines.
//!
//! Git merges two insertions only if an unchanged line lies between them. So entries are spread by hash over
//! lists whose own lines are always there.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::json;

/// JSON readers refuse objects that nest much deeper.
const DEEPEST: usize = 32;

/// An object of `count` lists, each written by `list`. An item's key chooses its list.
pub fn spread<T>(items: Vec<(u8, T)>, count: usize, list: impl Fn(&[T]) -> String) -> String {
    let mut lists = Vec::from_iter((0..count).map(|_| Vec::new()));
    items.into_iter().for_each(|(key, item)| lists[usize::from(key) * count / 256].push(item));
    let named = lists
        .iter()
        .enumerate()
        .map(|(index, items)| format!("\"{:02x}\":{}", index * 256 / count, list(items)));
    format!("{{{}}}", Vec::from_iter(named).join(","))
}

/// An array whose items start on lines of their own.
pub fn array(items: &[String]) -> String {
    format!("[\n{}]", lines(items))
}

fn lines(items: &[String]) -> String {
    if items.is_empty() { String::new() } else { items.join(",\n") + "\n" }
}

/// With its `/`, or empty.
pub fn folder_of(path: &str) -> &str {
    &path[..path.rfind('/').map_or(0, |slash| slash + 1)]
}

/// The folder that some paths have in common, with its `/`.
pub fn common_folder<'a>(mut paths: impl Iterator<Item = &'a str>) -> &'a str {
    let first = folder_of(paths.next().unwrap_or_default());
    paths.fold(first, |mut folder, path| {
        while !path.starts_with(folder) {
            folder = folder_of(&folder[..folder.len() - 1]);
        }
        folder
    })
}

/// Some files, each with a string. The keys on the way to one, put together, are its path.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a file's hashes, or a folder of files")]
pub enum Tree {
    File(String),
    Folder(BTreeMap<String, Tree>),
}

impl Tree {
    /// The `files` are sorted by path. A line with a name stands between any two strings, so that git can merge
    /// changes to both.
    pub fn render(files: &[(&str, String)]) -> String {
        Self::render_below(files, 0, 0)
    }

    /// The first `known` bytes of each path are in the keys above.
    fn render_below(files: &[(&str, String)], known: usize, depth: usize) -> String {
        let top_folder = |path: &str| path[known..].split_once('/').map(|(top, _)| top.to_owned());
        let share_folder = |(one, _): &(&str, String), (other, _): &(&str, String)| {
            depth < DEEPEST && top_folder(one).is_some() && top_folder(one) == top_folder(other)
        };
        let item = |files: &[(&str, String)]| match files {
            [(path, text)] => format!("{}:\n{}", json!(path[known..]), json!(text)),
            _ => {
                let folder = common_folder(files.iter().map(|(path, _)| *path));
                format!("{}:{}", json!(folder[known..]), Self::render_below(files, folder.len(), depth + 1))
            }
        };
        format!("{{\n{}}}", lines(&Vec::from_iter(files.chunk_by(share_folder).map(item))))
    }

    /// Each path, after a `start`, with its string.
    pub fn files(self, start: &str) -> Vec<(String, String)> {
        match self {
            Self::File(text) => vec![(start.to_owned(), text)],
            Self::Folder(items) => {
                items.into_iter().flat_map(|(key, item)| item.files(&format!("{start}{key}"))).collect()
            }
        }
    }
}

//! Where the copies of a group are, as the file says it: a row for each file, with the names of the copies there.

use serde::{Deserialize, Serialize};

use super::layout::folder_of;
use super::model::Entry;

/// Stands for the folder of the row above.
const BESIDE: &str = "./";
/// Stands for the class or module of the name before.
const SAME_OWNER: char = '~';

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "a file and the names of the copies in it")]
pub enum Row {
    /// Words between spaces, which may refer to what came before. Without a name, it has the one before.
    Brief(String),
    Full(Vec<String>),
}

fn by_file(members: &[Entry]) -> impl Iterator<Item = &[Entry]> {
    members.chunk_by(|one, other| one.path == other.path)
}

/// With the `.` or `::` after it, or empty.
fn owner_of(name: &str) -> &str {
    &name[..name.rfind(['.', ':']).map_or(0, |end| end + 1)]
}

fn full_row(copies: &[Entry]) -> Row {
    Row::Full([&copies[0].path].into_iter().chain(copies.iter().map(|copy| &copy.name)).cloned().collect())
}

pub fn full(members: &[Entry]) -> Vec<Row> {
    by_file(members).map(full_row).collect()
}

/// Every path starts with the `folder`. A row that could be misread is written in full.
pub fn brief(members: &[Entry], folder: &str) -> Vec<Row> {
    let mut path_above = "";
    let mut name_before = "";
    let mut rows = Vec::new();
    for copies in by_file(members) {
        let path = &copies[0].path[folder.len()..];
        let beside = path.strip_prefix(folder_of(path_above)).filter(|_| path_above.contains('/'));
        let mut words = vec![beside.map_or(path.to_owned(), |rest| format!("{BESIDE}{rest}"))];
        for copy in copies {
            let owner = owner_of(name_before);
            if copies.len() > 1 || copy.name != name_before {
                let rest = copy.name.strip_prefix(owner).filter(|_| !owner.is_empty());
                words.push(rest.map_or(copy.name.clone(), |rest| format!("{SAME_OWNER}{rest}")));
            }
            name_before = &copy.name;
        }
        let is_clear = !path.starts_with(BESIDE)
            && !words.iter().any(|word| word.contains(' '))
            && !copies.iter().any(|copy| copy.name.starts_with(SAME_OWNER));
        rows.push(if is_clear { Row::Brief(words.join(" ")) } else { full_row(copies) });
        path_above = path;
    }
    rows
}

/// The path and the name of each copy.
pub fn places(rows: &[Row], folder: &str) -> Option<Vec<(String, String)>> {
    let mut places = Vec::new();
    let mut path = String::new();
    let mut name = String::new();
    for row in rows {
        match row {
            Row::Full(words) => {
                path = words.first()?.clone();
                name = words.last()?.clone();
                places.extend(words[1..].iter().map(|name| (path.clone(), name.clone())));
            }
            Row::Brief(text) => {
                let (file, names) =
                    text.split_once(' ').map_or((text.as_str(), None), |(file, names)| (file, Some(names)));
                path = match file.strip_prefix(BESIDE) {
                    Some(rest) => format!("{}{rest}", folder_of(&path)),
                    None => format!("{folder}{file}"),
                };
                places.extend(names.is_none().then(|| (path.clone(), name.clone())));
                for word in names.into_iter().flat_map(|names| names.split(' ')) {
                    name = word
                        .strip_prefix(SAME_OWNER)
                        .map_or(word.to_owned(), |rest| format!("{}{rest}", owner_of(&name)));
                    places.push((path.clone(), name.clone()));
                }
            }
        }
    }
    Some(places)
}

#[test]
fn any_paths_and_names_come_back_as_they_were() {
    let paths = ["x/a.py", "x/b/c.py", "x/b/d/e.py", "x/b/f.py", "x/a b/g.py", "x/a b/h.py", "x/./i.py"];
    let names = ["f", "A.f", "A.g", "A::f", "A::", "~A", "A.~A", "it works", "it works.f", ""];
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..2000 {
        let mut pick = |among: &[&str]| among[random.usize(..among.len())].to_owned();
        let mut wanted = Vec::from_iter((0..4).map(|_| (pick(&paths), pick(&names))));
        wanted.sort();
        let entry = |(path, name): (String, String)| Entry { path, name, ..Entry::default() };
        let members = Vec::from_iter(wanted.iter().cloned().map(entry));
        assert_eq!(places(&brief(&members, "x/"), "x/").as_ref(), Some(&wanted));
        assert_eq!(places(&full(&members), ""), Some(wanted));
    }
}

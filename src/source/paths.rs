//! Paths as reports have them: from the root, with `/`. The root itself is empty.

/// The folder of a path, without its last `/`. Empty for the root.
pub fn folder_of(path: &str) -> &str {
    parts_of(path).0
}

/// A relative path as seen from a folder, without `.` and `..`.
pub fn joined(folder: &str, relative: &str) -> String {
    let mut parts = Vec::new();
    for part in folder.split('/').chain(relative.split('/')) {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// The same, or `None` if it leads out of the project.
pub fn joined_inside(folder: &str, relative: &str) -> Option<String> {
    Some(joined(folder, relative)).filter(|path| path.split('/').next() != Some(".."))
}

/// The folder of a path, and the name in it.
pub fn parts_of(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

pub fn child_of(folder: &str, name: &str) -> String {
    if folder.is_empty() { name.to_owned() } else { format!("{folder}/{name}") }
}

/// The folders that a path lies in, from the innermost to the root.
pub fn folders_above(path: &str) -> impl Iterator<Item = &str> {
    path.rmatch_indices('/').map(|(end, _)| &path[..end]).chain([""])
}

/// A path from one of the folders above it.
pub fn seen_from<'a>(folder: &str, path: &'a str) -> &'a str {
    path[folder.len()..].trim_start_matches('/')
}

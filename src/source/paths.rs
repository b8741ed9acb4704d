//! Paths as reports have them: from the root, with `/`. The root itself is empty.

/// The folder of a path, without its last `/`. Empty for the root.
pub fn folder_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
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

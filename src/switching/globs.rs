//! Other tools' patterns as our globs. Three things differ: ours match at any depth if they have no `/`, they match all
//! that is below a folder, and they have no groups in parentheses.

use globset::GlobBuilder;

use crate::source::{anchored, joined_inside};

/// Where Super-Linter and MegaLinter mount the project. Settings that are written for them may start with it.
const MOUNTS: [&str; 2] = ["/github/workspace/", "/tmp/lint/"];

/// More alternatives than this are not written out.
const MOST_ALTERNATIVES: usize = 64;

pub const OUTSIDE: &str = "it lies outside the project";

/// A pattern of jscpd, which is relative to `folder`. A plain name matches a folder too, but a wildcard only files.
pub fn of_jscpd(folder: &str, pattern: &str) -> Result<Vec<String>, String> {
    if pattern.starts_with('!') {
        return Err("a glob of clonecfg cannot be negated".to_owned());
    }
    let mounted = MOUNTS.iter().find_map(|mount| pattern.strip_prefix(mount));
    let folder = if mounted.is_some() { "" } else { folder };
    let translate = |pattern: &String| {
        // Only a whole part of a path can be `**`. Within a name it is `*`.
        let parts =
            pattern.split('/').map(|part| if part == "**" { part.to_owned() } else { single_stars(part) });
        placed(folder, &Vec::from_iter(parts).join("/"))
    };
    without_groups(mounted.unwrap_or(pattern))?.iter().map(translate).collect()
}

/// The same from version 5 on. A pattern matches at any depth unless it starts with `.` or `..`, and a `*` at either end
/// of its last part crosses folders.
pub fn of_jscpd_5(folder: &str, pattern: &str) -> Result<Vec<String>, String> {
    let is_placed = ["!", "**/", "./", "../"].iter().chain(&MOUNTS).any(|start| pattern.starts_with(start));
    let floating = if is_placed { pattern.to_owned() } else { format!("**/{pattern}") };
    let (above, name) = floating.rsplit_once('/').unwrap_or(("", &floating));
    let crosses_down = name.starts_with('*') && name != "**" && !above.ends_with("**");
    let files = if crosses_down { format!("{above}/**/{name}") } else { floating.clone() };
    let mut globs = of_jscpd(folder, &files)?;
    if name.ends_with('*') && !name.trim_matches('*').is_empty() && !name.contains('.') {
        globs.extend(of_jscpd(folder, &format!("{files}/**"))?);
    }
    Ok(globs)
}

/// A pattern of SonarQube, which has no wildcards but `*`, `?` and `**`. Its `**` crosses folders wherever it stands.
pub fn of_sonar(folder: &str, pattern: &str) -> Result<Vec<String>, String> {
    let pattern = pattern.replace('\\', "/");
    let pattern = match pattern.strip_prefix("file:") {
        Some(absolute) if absolute.starts_with("**") => absolute,
        Some(_) => return Err("it is an absolute path, which holds on one machine only".to_owned()),
        None => &pattern,
    };
    let part = |part: &str| {
        let escape =
            |letter: char| if "[]{}".contains(letter) { format!("[{letter}]") } else { letter.to_string() };
        let part = String::from_iter(part.chars().map(escape));
        match part.split_once("**") {
            None | Some(("", "")) => part,
            Some(("", end)) => format!("**/{}", single_stars(&format!("*{end}"))),
            Some((start, "")) => format!("{{{start}*,{start}*/**/*}}"),
            Some((start, end)) => format!("{{{start}*,{start}*/**/*}}{}", single_stars(end)),
        }
    };
    Ok(vec![placed(folder, &Vec::from_iter(pattern.split('/').map(part)).join("/"))?])
}

fn single_stars(name: &str) -> String {
    let mut letters = Vec::from_iter(name.chars());
    letters.dedup_by(|next, last| (*last, *next) == ('*', '*'));
    String::from_iter(letters)
}

/// Puts a pattern below a folder, and keeps a wildcard at its end from matching folders.
fn placed(folder: &str, pattern: &str) -> Result<String, String> {
    let path = joined_inside(&globset::escape(folder), pattern).ok_or(OUTSIDE)?;
    let name = path.rsplit('/').next().unwrap_or_default();
    let glob = match path.strip_suffix("**/*") {
        _ if path.is_empty() => "**".to_owned(),
        Some(above) => format!("{above}**"),
        // A source file has an extension, and a folder seldom does.
        None if name != "**" && name.ends_with('*') && !name.contains('.') => anchored(&format!("{path}.*")),
        None if path == "**" => path,
        None => anchored(&path),
    };
    match GlobBuilder::new(&glob).build() {
        Ok(_) => Ok(glob),
        Err(error) => Err(format!("it is no valid glob: {}", error.kind())),
    }
}

/// Writes out each alternative of `(a|b)`, `@(a|b)`, `+(a|b)`, `?(a)` and `{,a}`. A repeated group is taken once.
fn without_groups(pattern: &str) -> Result<Vec<String>, String> {
    let mut waiting = vec![pattern.to_owned()];
    let mut done = Vec::new();
    while let Some(pattern) = waiting.pop() {
        match first_group(&pattern)? {
            Some(alternatives) => waiting.extend(alternatives.into_iter().rev()),
            None => done.push(pattern),
        }
        if waiting.len() + done.len() > MOST_ALTERNATIVES {
            return Err(format!("it has more than {MOST_ALTERNATIVES} alternatives"));
        }
    }
    Ok(done)
}

/// The pattern once for each alternative of its first group. `None` if it has none that a glob of ours lacks.
fn first_group(pattern: &str) -> Result<Option<Vec<String>>, String> {
    for (open, bracket) in pattern.match_indices(['(', '{']) {
        let closing = if bracket == "(" { ')' } else { '}' };
        let Some((inside, after)) = pattern[open + 1..].split_once(closing) else { continue };
        let before = &pattern[..open];
        if inside.contains(['(', '{']) || before.ends_with('\\') {
            continue;
        }
        let mut choices = Vec::from_iter(inside.split(if bracket == "(" { '|' } else { ',' }));
        let before = match (bracket, before.chars().next_back()) {
            ("{", _) if choices.contains(&"") => before,
            ("{", _) => continue,
            (_, Some('!')) => return Err("a glob of clonecfg has no `!(...)`".to_owned()),
            (_, Some('@' | '+')) => &before[..open - 1],
            (_, Some('?' | '*')) => {
                choices.push("");
                &before[..open - 1]
            }
            _ if choices.len() > 1 => before,
            // The name of a folder, such as `app/(shop)`.
            _ => continue,
        };
        return Ok(Some(choices.iter().map(|choice| [before, choice, after].concat()).collect()));
    }
    Ok(None)
}

//! What `fix` and `propagate` say beside their patch.

use std::path::Path;

use super::style::{BOLD, DIM, GOOD, NOTE, located};
use crate::output::escape::printable;
use crate::output::phrases::{counted, number};
use crate::refactor::BlockerKind;
use crate::report::Changes;

/// A line for each refusal and each change, and then the totals. `noun` is what one change is called.
pub fn changes_text(root: &Path, changes: &Changes, files: usize, noun: &str) -> String {
    let line = |label: &str, group: &str, path: &str, line: u32, text: &str| {
        format!("{label} {DIM}[{group}]{DIM:#} {}  {}\n", located(root, path, line), printable(text))
    };
    let mut out = String::new();
    let (unwritten, refused): (Vec<_>, Vec<_>) =
        changes.refused.iter().partition(|refusal| refusal.kind == BlockerKind::Language);
    for refusal in refused {
        for (path, at, message) in &refusal.places {
            out += &line(&format!("{NOTE}refused{NOTE:#}"), &refusal.group, path, *at, message);
        }
    }
    if let [first, ..] = unwritten[..] {
        let groups = counted(unwritten.len(), "group");
        let cure = format!("`clonecfg explain {}` helps to make the {noun} by hand", first.group);
        out += &format!(
            "{NOTE}refused{NOTE:#} {groups}, because clonecfg does not edit code of this language or kind; {cure}\n"
        );
    }
    let label = format!("{GOOD}{}{GOOD:#}", if changes.written { "written" } else { "offered" });
    for change in &changes.changes {
        out += &line(&label, &change.group, &change.path, change.line, &change.summary);
    }

    let made = format!("{} in {}", counted(changes.changes.len(), noun), counted(files, "file"));
    let made = match (changes.changes.len(), changes.written) {
        (0, _) => "Nothing to change".to_owned(),
        (_, true) => format!("Wrote {made}"),
        _ => format!("The patch has {made}; --write applies it"),
    };
    let safe = changes.refused.iter().filter(|refusal| refusal.kind == BlockerKind::Worth).count();
    let rest = match (changes.refused.len(), safe) {
        (0, _) => String::new(),
        (all, 0) => format!(" Refused {}.", counted(all, "group")),
        (all, _) => format!(
            " Refused {}; {} of them only as not worth it, which --group overrides.",
            counted(all, "group"),
            number(safe)
        ),
    };
    out + &format!("{BOLD}{made}.{BOLD:#}{rest}")
}

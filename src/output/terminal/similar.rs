//! `similar` for a terminal.

use std::path::Path;

use super::style::{BOLD, DIM, PATH};
use crate::detect::Scope;
use crate::output::escape::{clipped, dedented, printable, shown_path};
use crate::output::phrases::counted;
use crate::report::{Similar, SimilarCode};

/// How many lines of the best match are shown.
const LINES: usize = 12;

pub fn similar_text(Similar { matches, .. }: &Similar, root: &Path, top: usize, width: usize) -> String {
    let Some(best) = matches.first() else {
        return "Nothing like this code was found. A lower --similarity, such as 0.4, shows more distant code.\n".to_owned();
    };
    let row = |code: &SimilarCode| {
        let notes = [
            (code.in_tests, " (test)".to_owned()),
            (code.like.is_some(), format!(" (like {})", code.like.as_deref().unwrap_or_default())),
        ];
        format!(
            "{BOLD}{:>4}%{BOLD:#}  {PATH}{}:{}-{}{PATH:#}  {}{}{DIM}{}{DIM:#}\n",
            (code.similarity * 100.0 + 1e-6).floor(),
            shown_path(root, &code.path),
            code.start_line,
            code.end_line,
            if code.scope == Scope::Block { "in " } else { "" },
            printable(&code.name),
            printable(&String::from_iter(
                notes.into_iter().filter(|(holds, _)| *holds).map(|(_, note)| note)
            )),
        )
    };
    let mut out = String::from_iter(matches.iter().take(top).map(row));
    if matches.len() > top {
        out += &format!(
            "{DIM}and {}; --top {} shows them{DIM:#}\n",
            counted(matches.len() - top, "more place"),
            matches.len()
        );
    }
    out += &format!("\n{DIM}The closest:{DIM:#}\n");
    for (line, text) in best
        .code
        .iter()
        .map(|(line, _)| line)
        .zip(dedented(best.code.iter().take(LINES).map(|(_, text)| text.as_str())))
    {
        out += format!("{DIM}{line:>5} │{DIM:#} {}", clipped(&text, width.max(40) - 8)).trim_end();
        out.push('\n');
    }
    out.extend(
        (best.code.len() > LINES)
            .then(|| format!("{DIM}      │ and {}{DIM:#}\n", counted(best.code.len() - LINES, "more line"))),
    );
    out
}

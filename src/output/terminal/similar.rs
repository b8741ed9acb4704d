//! `similar` for a terminal.

use std::path::Path;

use super::style::{BOLD, DIM, PATH};
use crate::output::escape::{clipped, dedented, printable, shown_path};
use crate::output::phrases::{counted, inside};
use crate::report::{Similar, SimilarCode};

/// How many lines of the best match are shown.
const LINES: usize = 12;

pub fn similar_text(Similar { matches, .. }: &Similar, root: &Path, top: usize, width: usize) -> String {
    let Some(best) = matches.first() else {
        return "Nothing like this code was found. A lower --similarity, such as 0.4, shows more distant code.\n".to_owned();
    };
    let row = |code: &SimilarCode| {
        let percent = (code.similarity * 100.0 + 1e-6).floor();
        let place = format!("{}:{}-{}", shown_path(root, &code.path), code.start_line, code.end_line);
        let name = format!("{}{}", inside(code.scope), printable(&code.name));
        let test = if code.in_tests { " (test)" } else { "" };
        let like = code.like.as_ref().map(|like| format!(" (like {})", printable(like))).unwrap_or_default();
        format!("{BOLD}{percent:>4}%{BOLD:#}  {PATH}{place}{PATH:#}  {name}{DIM}{test}{like}{DIM:#}\n")
    };
    let mut out = String::from_iter(matches.iter().take(top).map(row));
    if matches.len() > top {
        let more = counted(matches.len() - top, "more place");
        out += &format!("{DIM}and {more}; --top {} shows them{DIM:#}\n", matches.len());
    }
    let is_closest = matches.iter().all(|other| other.similarity <= best.similarity);
    let heading = if is_closest { "The closest" } else { "The first is a function that does little else" };
    out += &format!("\n{DIM}{heading}:{DIM:#}\n");
    let texts = dedented(best.code.iter().take(LINES).map(|(_, text)| text.as_str()));
    for ((line, _), text) in best.code.iter().zip(texts) {
        out += format!("{DIM}{line:>5} │{DIM:#} {}", clipped(&text, width.max(40) - 8)).trim_end();
        out.push('\n');
    }
    if best.code.len() > LINES {
        out += &format!("{DIM}      │ and {}{DIM:#}\n", counted(best.code.len() - LINES, "more line"));
    }
    out
}

//! Recognises the comments with which other tools are told to pass over copies. `fingerprint/marked.rs` says what
//! each covers.

use memchr::memmem;

use super::token::{Token, TokenKind};
use crate::ir::{Directive, Mark, Marker, RegionOwner};

/// Each stands anywhere in a comment.
const REGION_WORDS: [(&str, Mark); 4] = [
    ("jscpd:ignore-start", Mark::Start(RegionOwner::Jscpd)),
    ("jscpd:ignore-end", Mark::End(RegionOwner::Jscpd)),
    ("CPD-OFF", Mark::Start(RegionOwner::Pmd)),
    ("CPD-ON", Mark::End(RegionOwner::Pmd)),
];

/// What pylint calls its message about copies, its checker and its category, in lower case.
const PYLINT_NAMES: [&str; 5] = ["duplicate-code", "r0801", "similarities", "r", "all"];

/// The markers among the tokens of a file, in order.
pub(super) fn markers(text: &str, tokens: &[Token]) -> Vec<Directive> {
    let mentions = |word: &&str| memmem::find(text.as_bytes(), word.as_bytes()).is_some();
    if !["jscpd:", "CPD-", "pylint:", "nolint"].iter().any(mentions) {
        return Vec::new();
    }
    let first_code = tokens.iter().position(|token| token.kind != TokenKind::Comment);
    let opens_package = first_code.filter(|&first| tokens[first].span.of(text) == "package");
    let mut found = Vec::new();
    let mut next_code = text.len() as u32;
    for (index, token) in tokens.iter().enumerate().rev() {
        let spelling = token.span.of(text);
        let marker = match token.kind {
            TokenKind::Comment => in_region_comment(spelling)
                .or_else(|| in_pylint_comment(spelling))
                .or_else(|| in_nolint_comment(spelling, opens_package.is_some_and(|first| index < first))),
            TokenKind::Text => in_annotation(text, &tokens[..index], spelling),
            _ => None,
        };
        found.extend(marker.map(|marker| Directive {
            span: token.span,
            text: String::new(),
            next_code,
            marker: Some(marker),
        }));
        if token.kind != TokenKind::Comment {
            next_code = token.span.start;
        }
    }
    found.reverse();
    found
}

fn marker(mark: Mark, reason: &str) -> Marker {
    Marker { mark, reason: reason.trim_end_matches("*/").trim().to_owned() }
}

fn in_region_comment(comment: &str) -> Option<Marker> {
    REGION_WORDS.iter().find_map(|&(word, mark)| {
        let (before, after) = comment.split_once(word)?;
        // Documentation that quotes the word means nothing by it.
        let is_meant = !before.ends_with('`') && !after.starts_with(char::is_alphanumeric);
        is_meant.then(|| marker(mark, after))
    })
}

/// `# pylint: disable=duplicate-code,unused-import; why`
fn in_pylint_comment(comment: &str) -> Option<Marker> {
    let (before, after) = comment.strip_prefix('#')?.split_once("pylint:")?;
    let (pragma, reason) = after.split_once([';', '#']).unwrap_or((after, ""));
    if before.ends_with('`') {
        return None;
    }
    let mut action = None;
    let mut found = None;
    for word in pragma.split(|letter: char| letter.is_whitespace() || ",=".contains(letter)) {
        match word {
            "skip-file" | "disable-all" => return Some(marker(Mark::File, reason)),
            "disable" | "disable-msg" => action = Some(Mark::Disable),
            "enable" | "enable-msg" => action = Some(Mark::Enable),
            "disable-next" => action = Some(Mark::NextLine),
            name if PYLINT_NAMES.contains(&name.to_ascii_lowercase().as_str()) => found = action,
            _ => {}
        }
    }
    found.map(|mark| marker(mark, reason))
}

/// `//nolint:dupl,funlen // why`. Without a list, or with `all`, it is for every linter.
fn in_nolint_comment(comment: &str, is_above_package: bool) -> Option<Marker> {
    let rest = comment.strip_prefix("//")?.trim_start_matches(['/', ' ']).strip_prefix("nolint")?.trim_end();
    let (list, reason) = rest.split_once("//").unwrap_or((rest, ""));
    let names = match list.strip_prefix(':') {
        Some(names) => names,
        None if list.is_empty() || list.starts_with(' ') => "all",
        None => return None,
    };
    let has = |wanted: &str| {
        names
            .split(',')
            .filter_map(|name| name.split_whitespace().next())
            .any(|name| name.eq_ignore_ascii_case(wanted))
    };
    let mark = match (has("dupl"), has("all")) {
        (false, false) => return None,
        _ if is_above_package => Mark::File,
        (true, _) => Mark::Statement,
        (false, true) => Mark::Function,
    };
    Some(marker(mark, reason))
}

/// The string of `@SuppressWarnings("CPD-START")`, which may be one of several.
fn in_annotation(text: &str, before: &[Token], string: &str) -> Option<Marker> {
    let mark = match string {
        "\"CPD-START\"" => Mark::Start(RegionOwner::Pmd),
        "\"CPD-END\"" => Mark::End(RegionOwner::Pmd),
        _ => return None,
    };
    let is_argument = |token: &&Token| {
        token.kind == TokenKind::Text || ["(", "{", ",", "=", "value"].contains(&token.span.of(text))
    };
    let name = before.iter().rev().take(64).find(|token| !is_argument(token))?;
    name.span.of(text).ends_with("SuppressWarnings").then(|| marker(mark, ""))
}

//! Which scripts of a component the releases before baselines of format 4 read. Their baselines lack the copies in the others.
//!
//! They knew no attributes, so `<!--` or `<script>` in a value could hide a script. This repeats their search, and must not improve.

use super::token::is_among;

/// Whether those releases read components with this extension.
pub fn had_scripts(path: &str) -> bool {
    path.rsplit_once('.')
        .is_some_and(|(_, extension)| is_among("vue svelte", &extension.to_ascii_lowercase()))
}

/// Where the scripts start that they found, in order.
pub fn script_starts(text: &str) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut at = 0;
    let next =
        |wanted: &str, from: usize| text[from..].find(wanted).map_or(text.len(), |length| from + length);
    while let Some(length) = text[at..].find('<') {
        at += length + 1;
        let rest = &text[at..];
        let is_script =
            rest.strip_prefix("script").is_some_and(|rest| rest.starts_with(['>', ' ', '\t', '\n']));
        if rest.starts_with("!--") {
            at = next("-->", at);
        } else if is_script && !text[..at - 1].ends_with(['`', '"', '\'']) {
            let Some(tag) = opening_tag(rest) else { break };
            at += tag.len();
            starts.extend(holds_code(tag).then_some(at));
            if !tag.ends_with("/>") {
                at = next("</script", at);
            }
        }
    }
    starts
}

/// Up to the first `>` outside quotes, as an attribute such as `generic="T extends Box<U>"` may hold one.
fn opening_tag(text: &str) -> Option<&str> {
    let mut quote = None;
    let end = text.bytes().position(|byte| {
        match (quote, byte) {
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && byte == b'>'
    })?;
    Some(&text[..=end])
}

/// A script may also hold data, or another language.
fn holds_code(tag: &str) -> bool {
    let words =
        Vec::from_iter(tag.split([' ', '\t', '\n', '=', '"', '\'', '>']).filter(|word| !word.is_empty()));
    words.array_windows().all(|[attribute, value]| {
        !matches!(*attribute, "lang" | "type")
            || matches!(*value, "js" | "jsx" | "ts" | "tsx" | "module")
            || value.ends_with("javascript")
            || value.ends_with("typescript")
    })
}

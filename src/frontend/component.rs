//! The scripts of a Vue or Svelte component.

/// The text with all but the contents of its `<script>` elements blanked, so that lines keep their numbers.
pub fn scripts_of(text: &str) -> String {
    let (mut scripts, mut copied, mut at) = (String::with_capacity(text.len()), 0, 0);
    let lines_of = |markup: &str| "\n".repeat(markup.matches('\n').count());
    while let Some(length) = text[at..].find('<') {
        at += length + 1;
        let rest = &text[at..];
        if rest.starts_with("!--") {
            let comment = &rest[..rest.find("-->").unwrap_or(rest.len())];
            if let Some(directive) = comment
                .get(3..)
                .unwrap_or_default()
                .trim()
                .lines()
                .next()
                .filter(|line| line.starts_with("clonecfg:") || line.starts_with("jscpd:"))
            {
                scripts.extend([&lines_of(&text[copied..at]), "/* ", &directive.replace("*/", ""), " */"]);
                copied = at;
            }
            at += comment.len();
        } else if text[..at - 1].ends_with(['`', '"', '\'']) {
            // A string in the template.
        } else if rest.strip_prefix("script").is_some_and(|rest| rest.starts_with(['>', ' ', '\t', '\n'])) {
            let Some(tag) = opening_tag(rest) else { break };
            let start = at + tag.len();
            let end = if tag.ends_with("/>") {
                start
            } else {
                text[start..].find("</script").map_or(text.len(), |length| start + length)
            };
            if holds_code(tag) {
                scripts.extend([&lines_of(&text[copied..start]), &text[start..end]]);
                // The next script must not go on with this one's last statement.
                scripts
                    .extend((!text[start..end].trim_end_matches([' ', '\t']).ends_with('\n')).then_some(';'));
                copied = end;
            }
            at = end;
        }
    }
    scripts + &lines_of(&text[copied..])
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

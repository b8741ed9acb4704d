//! A copy's source with its syntax colours and its highlights.

use std::collections::BTreeMap;

use crate::detect::Corpus;
use crate::frontend::TokenKind;
use crate::ir::Span;
use crate::output::escape::printable;
use crate::report::Explanation;
use crate::source::indent_at;

const MAX_LINES: usize = 600;
const MAX_LINE_BYTES: usize = 1000;

/// Added to a colour's number.
const CHANGED: u8 = 8;
const RENAMED: u8 = 16;

/// A line's text, and for each stretch of it the number of characters and then its style.
type Line = (String, Vec<u32>);

/// By line number, without the first line's indentation.
pub fn listing(corpus: &Corpus, explanation: &Explanation, copy: usize) -> BTreeMap<u32, Line> {
    let (file, member) = (corpus.file(explanation.found[copy].function), &explanation.members[copy]);
    let first = *member.text_lines.start();
    let last = (first + MAX_LINES as u32).min(*member.text_lines.end());
    let whole = Span { start: file.lines().start(first), end: file.lines().start(last + 1) };
    let text = whole.of(&file.text);
    let mut styles = vec![0; text.len()];
    let tokens = file.language_at(explanation.found[copy].span.start).tokens(text);
    for (index, token) in tokens.iter().enumerate() {
        let is_called = tokens
            .get(index + 1)
            .is_some_and(|next| matches!(next.span.of(text), "(" | "!") && next.span.start == token.span.end);
        styles[token.span.range()].fill(match token.kind {
            TokenKind::Keyword | TokenKind::Label => 1,
            TokenKind::Text | TokenKind::FormatStart | TokenKind::FormatText | TokenKind::FormatEnd => 2,
            TokenKind::Number => 3,
            TokenKind::Comment => 4,
            TokenKind::Word if is_called => 5,
            _ => 0,
        });
    }
    for highlight in explanation.highlights[copy].iter().filter(|highlight| whole.contains(highlight.span)) {
        let marked = &mut styles
            [(highlight.span.start - whole.start) as usize..(highlight.span.end - whole.start) as usize];
        marked.iter_mut().for_each(|style| *style |= if highlight.is_rename { RENAMED } else { CHANGED });
    }

    let indent = indent_at(text, 0);
    let line = |number: u32| {
        let full = file.lines().text(number, &file.text);
        let kept = full.strip_prefix(indent).unwrap_or(full);
        let start = (file.lines().start(number) - whole.start) as usize + full.len() - kept.len();
        let (mut shown, mut stretches): Line = Default::default();
        for (offset, letter) in
            kept.trim_end().char_indices().take_while(|(offset, _)| *offset < MAX_LINE_BYTES)
        {
            let is_indent = shown.trim_start().is_empty() && letter.is_whitespace();
            let style = if is_indent { 0 } else { u32::from(styles[start + offset]) };
            let before = shown.len();
            if letter == '\t' {
                shown.push_str("    ")
            } else {
                shown.push_str(&printable(letter.encode_utf8(&mut [0; 4])))
            }
            let added = shown[before..].chars().count() as u32;
            match &mut stretches[..] {
                [.., length, last] if *last == style => *length += added,
                _ => stretches.extend([added, style]),
            }
        }
        (number, (shown, stretches))
    };
    let in_rows = explanation.rows[copy.saturating_sub(1)]
        .iter()
        .filter_map(|&(left, right)| if copy == 0 { left } else { right });
    in_rows.filter(|&number| number <= last).map(line).collect()
}

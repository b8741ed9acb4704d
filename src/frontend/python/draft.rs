//! Writes the draft of a Python file: one line for each logical line, one space for each level.
//!
//! The gaps of the grammar that are stepped around here: a continuation line that is indented less
//! than its statement, defaults of type parameters, `type(x).y = z` taken for a type alias, and
//! `*` before an annotation, a bracket or a string.
//!
//! A line that the grammar still rejects is written again, more plainly: `a[` as `(a)[`, which an annotation
//! cannot take for a generic type, without `lazy` and any `*` that unpacks, and with another name for `_=`.

use std::ops::Range;

use super::line::starts_clause;
use crate::frontend::draft::Draft;
use crate::frontend::limits::{MAX_NESTING, Refusal, too_deep};
use crate::frontend::{Token, TokenKind};
use crate::ir::Span;

// The grammar's scanner keeps both of these in one buffer of 1 KiB, and aborts when it overflows.
// CPython itself stops at 100 levels of indentation and 150 nested strings.
const MAX_INDENTATION: usize = 400;
const MAX_NESTED_STRINGS: usize = 150;

pub struct Line {
    pub level: usize,
    pub tokens: Range<usize>,
    /// Its bytes in the draft, with the indentation and the line break.
    pub draft: Range<usize>,
    /// What is wrong with it that the grammar would not notice.
    pub fault: Option<&'static str>,
}

/// A draft, with the logical lines that it was written from.
pub struct Drafted {
    pub draft: Draft,
    pub lines: Vec<Line>,
}

/// `is_plain` says by its offset whether a line is to be written plainly.
pub fn write_draft(text: &str, tokens: &[Token], is_plain: impl Fn(u32) -> bool) -> Result<Drafted, Refusal> {
    let mut draft = Draft::with_capacity(text.len());
    let mut lines: Vec<Line> = Vec::new();
    let mut widths = vec![0];
    let (mut first, mut opens_block) = (0, false);
    for line in tokens.split_inclusive(|token| token.kind == TokenKind::Newline) {
        let range = first..first + line.len();
        first = range.end;
        let [code @ .., _] = line else { continue };
        let (Some(head), Some(last)) = (code.first(), code.last()) else { continue };
        let is_marker = is_conflict_marker(text, head.span.start);
        // A marker is taken to be part of whatever block it interrupts.
        let width = if is_marker {
            widths.last().copied().unwrap_or(0)
        } else {
            indentation(text, head.span.start as usize)
        };
        let mut fault = None;
        if widths.last().is_some_and(|&outer| width > outer) {
            let after_fault = lines.last().is_some_and(|line| line.fault.is_some());
            fault = (!opens_block && !after_fault).then_some("unexpected indentation");
            widths.push(width);
        } else {
            if let Some(header) = lines.last_mut().filter(|_| opens_block) {
                header.fault.get_or_insert("expected an indented block");
            }
            while widths.len() > 1 && width <= widths[widths.len() - 2] {
                widths.pop();
            }
            fault = fault.or((widths.last() != Some(&width)).then_some("inconsistent indentation"));
        }
        if widths.len() > MAX_INDENTATION {
            return Err(too_deep(head.span.start, "blocks are indented", MAX_INDENTATION));
        }
        if code.iter().any(|token| token.kind == TokenKind::Invalid) {
            fault = Some("an unclosed string or bracket, or a stray character");
        }
        if is_marker {
            fault = Some("a git conflict marker");
        }
        let lacks_colon =
            starts_clause(head.span.of(text)) && !code.iter().any(|token| token.span.of(text) == ":");
        opens_block = lacks_colon || last.span.of(text) == ":";
        let (start, level) = (draft.text.len(), widths.len() - 1);
        draft.insert(head.span.start, "");
        draft.text.resize(start + level, b' ');
        write_line(text, code, is_plain(head.span.start), &mut draft)?;
        // Recovery needs room to write a header that parses.
        draft.insert(last.span.end, if lacks_colon { "   \n" } else { "\n" });
        lines.push(Line { level, tokens: range, draft: start..draft.text.len(), fault });
    }
    if let Some(header) = lines.last_mut().filter(|_| opens_block) {
        header.fault.get_or_insert("expected an indented block");
    }
    Ok(Drafted { draft, lines })
}

/// A line that holds only an indented backslash gives its indentation to the line that it continues on.
fn indentation(text: &str, first_token: usize) -> usize {
    let width = |line: &[u8]| {
        line.iter().fold(0, |width, byte| match byte {
            b'\t' => (width / 8 + 1) * 8,
            b'\x0c' => 0,
            _ => width + 1,
        })
    };
    let mut lines = text.as_bytes()[..first_token].rsplit(|&byte| byte == b'\n');
    let own = lines.next().map_or(0, width);
    let continued =
        lines.map_while(|line| line.strip_suffix(b"\\").filter(|rest| rest.trim_ascii().is_empty()));
    continued.map(width).filter(|&width| width > 0).last().unwrap_or(own)
}

fn write_line(text: &str, line: &[Token], is_plain: bool, draft: &mut Draft) -> Result<(), Refusal> {
    let spelling = |index: usize| line.get(index).map_or("", |token| token.span.of(text));
    let kind = |index: usize| line.get(index).map(|token| token.kind);
    let (mut depth, mut strings) = (0usize, 0usize);
    // Set while type parameters are being left out, to the depth around them.
    let mut skipping_at = None;
    for (index, token) in line.iter().enumerate() {
        // What follows a star that is left out takes its place, which is how lowering sees the star.
        let is_starred =
            index > 0 && spelling(index - 1) == "*" && is_loose_star(text, line, index - 1, is_plain);
        let span = if is_starred { line[index - 1].span.to(token.span) } else { token.span };
        match token.kind {
            TokenKind::Open | TokenKind::FieldStart => depth += 1,
            TokenKind::Close | TokenKind::FieldEnd => depth = depth.saturating_sub(1),
            TokenKind::FormatStart => strings += 1,
            TokenKind::FormatEnd => strings = strings.saturating_sub(1),
            _ => {}
        }
        if depth > MAX_NESTING {
            return Err(too_deep(span.start, "brackets are nested", MAX_NESTING));
        }
        if strings > MAX_NESTED_STRINGS {
            return Err(too_deep(span.start, "strings are nested", MAX_NESTED_STRINGS));
        }
        if let Some(outer) = skipping_at {
            skipping_at = (depth > outer).then_some(outer);
            continue;
        }
        let back = |steps: usize| index.checked_sub(steps).map_or("", spelling);
        match token.kind {
            TokenKind::Text => draft.replace(span, "\"\" "),
            TokenKind::FormatStart => draft.replace(span, "f\""),
            TokenKind::FieldStart => draft.attach(span, "{("),
            TokenKind::FieldOptions => draft.attach(span, ")}"),
            TokenKind::FormatText | TokenKind::FieldEnd => {}
            TokenKind::FormatEnd => draft.attach(span, "\" "),
            TokenKind::Open
                if depth == 1
                    && spelling(index) == "["
                    && matches!(back(2), "def" | "class" | "type")
                    && kind(index - 1) == Some(TokenKind::Word) =>
            {
                skipping_at = Some(0);
            }
            TokenKind::Word if spelling(index) == "type" && kind(index + 1) != Some(TokenKind::Word) => {
                draft.replace(span, "kind");
            }
            TokenKind::Punctuation if spelling(index) == "*" && depth > 0 && back(1) == ":" => {}
            TokenKind::Punctuation if is_loose_star(text, line, index, is_plain) => {}
            TokenKind::Word if is_plain && let Some(plain) = plain_word(text, line, index) => {
                // A space at the start of a line would be indentation.
                let end =
                    line.get(index + 1).filter(|_| plain.is_empty()).map_or(span.end, |next| next.span.start);
                draft.replace(Span { end, ..span }, plain);
            }
            _ if span != token.span => draft.replace(span, spelling(index)),
            _ => draft.copy(text, span),
        }
    }
    Ok(())
}

/// Whether a line is the header of a `match` or a `case`, whose first word is then no name.
fn has_soft_keyword(text: &str, line: &[Token]) -> bool {
    let ends_with_colon = line.last().is_some_and(|last| last.span.of(text) == ":");
    line[0].span.of(text) == "case" || (line[0].span.of(text) == "match" && ends_with_colon)
}

/// What a plain line has in the place of a word, if it is not the word itself.
fn plain_word(text: &str, line: &[Token], index: usize) -> Option<&'static str> {
    let spelling = |index: usize| line.get(index).map_or("", |token| token.span.of(text));
    let is_declared_or_field = matches!(spelling(index.wrapping_sub(1)), "." | "def" | "class" | "type");
    let is_name = !(is_declared_or_field || (index == 0 && has_soft_keyword(text, line)));
    match (spelling(index), spelling(index + 1)) {
        ("lazy", "import" | "from") if matches!(spelling(index.wrapping_sub(1)), "" | ";" | ":") => Some(""),
        ("_", "=") => Some("name"),
        (_, "[") if is_name => Some("(name)"),
        _ => None,
    }
}

/// Whether the token is a `*` that unpacks a bracket or a string or, on a plain line, anything but a name.
fn is_loose_star(text: &str, line: &[Token], index: usize, is_plain: bool) -> bool {
    let follows_operand = |before: &Token| match (before.kind, before.span.of(text)) {
        (TokenKind::Keyword, word) => matches!(word, "True" | "False" | "None" | "except"),
        (TokenKind::Punctuation, mark) => !matches!(mark, "," | "=" | ";"),
        (TokenKind::Word, _) => !(is_plain && index == 1 && has_soft_keyword(text, line)),
        (kind, _) => !matches!(kind, TokenKind::Open | TokenKind::FieldStart),
    };
    let is_unpacked = |next: &Token| match next.kind {
        TokenKind::Open | TokenKind::Text | TokenKind::FormatStart => true,
        TokenKind::Number | TokenKind::Keyword => is_plain,
        _ => is_plain && matches!(next.span.of(text), "-" | "+" | "~" | "."),
    };
    line[index].span.of(text) == "*"
        && line.get(index + 1).is_some_and(is_unpacked)
        && !line[..index].last().is_some_and(follows_operand)
}

/// Whether a line starts with one of the markers that git leaves in a conflict.
pub fn is_conflict_marker(text: &str, offset: u32) -> bool {
    ["<<<<<<<", "=======", ">>>>>>>", "|||||||"]
        .iter()
        .any(|marker| text[offset as usize..].starts_with(marker))
}

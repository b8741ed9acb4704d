//! Writes the draft of a Python file: one line for each logical line, one space for each level.
//!
//! The gaps of the grammar that are stepped around here: a continuation line that is indented less
//! than its statement, defaults of type parameters, `type(x).y = z` taken for a type alias, and
//! `*` before an annotation, a bracket or a string.

use std::ops::Range;

use crate::frontend::draft::Draft;
use crate::frontend::{MAX_NESTING, Refusal, Token, TokenKind, too_deep};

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

pub struct Outline {
    pub draft: Draft,
    pub lines: Vec<Line>,
}

pub fn outline(text: &str, tokens: &[Token]) -> Result<Outline, Refusal> {
    let mut draft = Draft::with_capacity(text.len());
    let mut lines: Vec<Line> = Vec::new();
    let mut widths = vec![0];
    let (mut first, mut opens_block) = (0, false);
    for line in tokens.split_inclusive(|token| token.kind == TokenKind::Newline) {
        let range = first..first + line.len();
        first = range.end;
        let [code @ .., _] = line else { continue };
        let (Some(head), Some(last)) = (code.first(), code.last()) else { continue };
        let width = indentation(text, head.span.start as usize);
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
        opens_block = last.span.of(text) == ":";
        let (start, level) = (draft.text.len(), widths.len() - 1);
        draft.insert(head.span.start, "");
        draft.text.resize(start + level, b' ');
        write_line(text, code, &mut draft)?;
        draft.insert(last.span.end, "\n");
        lines.push(Line { level, tokens: range, draft: start..draft.text.len(), fault });
    }
    if let Some(header) = lines.last_mut().filter(|_| opens_block) {
        header.fault.get_or_insert("expected an indented block");
    }
    Ok(Outline { draft, lines })
}

fn indentation(text: &str, first_token: usize) -> usize {
    let before = &text.as_bytes()[..first_token];
    let start = memchr::memrchr(b'\n', before).map_or(0, |newline| newline + 1);
    before[start..].iter().fold(0, |width, byte| match byte {
        b'\t' => (width / 8 + 1) * 8,
        b'\x0c' => 0,
        _ => width + 1,
    })
}

fn write_line(text: &str, line: &[Token], draft: &mut Draft) -> Result<(), Refusal> {
    let spelling = |index: usize| line.get(index).map_or("", |token| token.span.of(text));
    let kind = |index: usize| line.get(index).map(|token| token.kind);
    let (mut depth, mut strings) = (0usize, 0usize);
    // Set while type parameters are being left out, to the depth around them.
    let mut skipping_at = None;
    for (index, token) in line.iter().enumerate() {
        let span = token.span;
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
            TokenKind::Punctuation
                if spelling(index) == "*"
                    && matches!(
                        kind(index + 1),
                        Some(TokenKind::Open | TokenKind::Text | TokenKind::FormatStart)
                    )
                    && matches!(back(1), "," | "=" | "[" | "in" | "return" | "yield") =>
            {
                draft.replace(span, "~");
            }
            _ => draft.copy(text, span),
        }
    }
    Ok(())
}

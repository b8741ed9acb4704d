//! Where Ruby's statements and lines end.

use super::lexer::tokens;
use super::quoted::is_heredoc_text;
use crate::frontend::driver::{Boundaries, Lexicon, Stream};
use crate::frontend::token::TokenKind;

pub static LEXICON: Lexicon = Lexicon {
    tokens,
    boundaries: Boundaries {
        starts_statement,
        holds_statements: |stream, opening| match stream.word(opening) {
            "(" | "[" => false,
            "{" => {
                !stream.has_kind(opening.wrapping_sub(1), TokenKind::Punctuation)
                    || stream.before(opening) == ">"
            }
            _ => true,
        },
        holds_literal: |_, _| false,
        closer: |opening| if opening.ends_with('{') { "}" } else { "\nend" },
        header_start,
        are_lines_significant: true,
        continues_line,
        divides_body: |line| {
            let first = line.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next();
            matches!(first, Some("else" | "elsif" | "ensure" | "in" | "rescue" | "when"))
                || matches!(line.trim_end(), "private" | "protected" | "public")
        },
        ..Boundaries::BRACES
    },
};

/// The first token of the heredocs that end before a token, or else that token.
fn before_heredocs(stream: &Stream, mut index: usize) -> usize {
    while stream.before(index).starts_with('\n')
        && !stream.has_kind(index - 1, TokenKind::FormatText)
        && let Some(start) =
            stream.tokens[..index].iter().rposition(|&token| is_heredoc_text(stream.text, token))
    {
        index = start;
    }
    index
}

/// A method starts with its `sig`, if it has one.
fn header_start(stream: &Stream, offset: u32) -> u32 {
    let opening = stream.partner(stream.at(offset).wrapping_sub(1));
    let has_signature = stream.has_kind(opening, TokenKind::Open) && stream.before(opening) == "sig";
    if has_signature { stream.tokens[opening - 1].span.start } else { offset }
}

fn continues_line(stream: &Stream, index: usize) -> bool {
    let next = stream.word(index + 1);
    stream.gap(before_heredocs(stream, index)).trim_start_matches([' ', '\t']).starts_with('\\')
        || match stream.word(index) {
            "." => next != ".",
            "&" => matches!(next, "." | "&"),
            "|" => next == "|",
            "and" | "or" => stream.has_kind(index, TokenKind::Keyword),
            _ => false,
        }
}

fn starts_statement(stream: &Stream, index: usize) -> bool {
    let previous = stream.before(index);
    let asks_for_more = match stream.tokens[index - 1].kind {
        TokenKind::Punctuation => previous != "|" || stream.before(index - 1) == "|",
        TokenKind::Keyword => matches!(previous, "and" | "not" | "or"),
        _ => false,
    };
    previous == ";"
        || follows_declared_name(stream, index)
        || (!asks_for_more && stream.starts_line(index) && !continues_line(stream, index))
}

/// Parameters and a base class count as a statement, so that a fault in them leaves the name.
fn follows_declared_name(stream: &Stream, index: usize) -> bool {
    let is_opener = |back: usize, word: &str| {
        let opener = index.wrapping_sub(back);
        stream.has_kind(opener, TokenKind::Open) && stream.is(opener, word)
    };
    match stream.word(index) {
        "(" => is_opener(2, "def") || (is_opener(4, "def") && stream.is(index - 2, ".")),
        "<" => is_opener(2, "class") && stream.is_word(index - 1),
        _ => false,
    }
}

//! What the grammar is shown. The lexer has decided what each character means, so the draft leaves nothing to guess: every
//! name is `x`, every plain literal is `:a`, and a heredoc is a string that stands where it is written.
//!
//! ```text
//! warn(<<~TEXT, size /2)          x("#{x}", x / 2)
//!   No #{kind}
//! TEXT
//! ```

use std::collections::VecDeque;
use std::ops::Range;

use super::quoted::is_heredoc_text;
use super::words::{is_constant, is_variable};
use crate::frontend::driver::{Failure, Patch, Piece, Stream};
use crate::frontend::token::TokenKind;

/// How many of the statements around a failure may be its cause.
const MOST_AROUND: usize = 3;
/// No token of the grammar has it.
const UNREADABLE: &str = "\u{1}";

pub fn stand_in(stream: &Stream, index: usize) -> Option<&'static str> {
    let token = stream.tokens[index];
    let word = stream.word(index);
    Some(match token.kind {
        TokenKind::Word if word.starts_with(['@', '$']) => "@x",
        TokenKind::Word if is_constant(word) => "X",
        TokenKind::Word => "x",
        TokenKind::Number => "1",
        TokenKind::Text if is_heredoc_text(stream.text, token) => "\"",
        TokenKind::Text if must_be_string(stream, index) => "\"\"",
        // `puts"a"` has no label.
        TokenKind::Text if stream.is_word_or_keyword(index.wrapping_sub(1)) => " :a ",
        TokenKind::Text => ":a ",
        TokenKind::FormatStart if is_heredoc_text(stream.text, token) => "",
        TokenKind::FormatStart | TokenKind::FormatEnd => "\"",
        TokenKind::FormatText => "",
        TokenKind::Invalid | TokenKind::Label => UNREADABLE,
        // With a space after it, an operator starts no literal.
        TokenKind::Punctuation => match word {
            // The grammar lets no space follow a block's `&`.
            "&" if stream.is(index + 1, ")") => "&x",
            "?" => " ? ",
            ":" => ": ",
            "/" if !stream.is(index + 1, "=") => "/ ",
            "%" if !stream.is(index + 1, "=") => "% ",
            "<" if stream.before(index) == "<" && !stream.is(index + 1, "=") => "< ",
            _ => return None,
        },
        _ => return None,
    })
}

/// Whether a literal is joined to a string beside it, or is a key.
fn must_be_string(stream: &Stream, index: usize) -> bool {
    !stream.word(index).starts_with(':')
        && (matches!(stream.kind(index.wrapping_sub(1)), Some(TokenKind::Text | TokenKind::FormatEnd))
            || matches!(stream.kind(index + 1), Some(TokenKind::Text | TokenKind::FormatStart))
            || stream.is(index + 1, ":"))
}

pub fn pieces(stream: &Stream) -> Vec<Piece> {
    let mut patches = heredocs(stream);
    let variables = (1..stream.tokens.len()).filter(|&index| looks_like_argument(stream, index));
    patches.extend(variables.map(|index| Patch::replace(index - 1..index, "(_)")));
    Piece::whole(stream, patches)
}

/// Whether the grammar would take an operator after a variable for the start of an argument, as in `size -1`.
fn looks_like_argument(stream: &Stream, index: usize) -> bool {
    let is_prefix = match stream.word(index) {
        "[" => true,
        sign @ ("-" | "+" | "*" | "&") => {
            stream.gap(index + 1).is_empty() && ![sign, "=", ">", "."].contains(&stream.word(index + 1))
        }
        _ => false,
    };
    is_prefix
        && !stream.gap(index).is_empty()
        && !stream.starts_line(index)
        && stream.is_word(index - 1)
        && (stream.before(index).starts_with(['@', '$']) || is_variable(stream.text, &stream.tokens[..index]))
}

/// Moves the text of each heredoc to its name. The texts follow in the order of the names, but those that a field opens come first.
fn heredocs(stream: &Stream) -> Vec<Patch> {
    let mut patches = Vec::new();
    let mut names = VecDeque::new();
    // Each string that is open, with the names that waited when it started.
    let mut strings: Vec<(usize, VecDeque<usize>)> = Vec::new();
    for (index, token) in stream.tokens.iter().enumerate() {
        let start = match token.kind {
            TokenKind::Text => index,
            TokenKind::FormatEnd if let Some((start, mut waiting)) = strings.pop() => {
                waiting.append(&mut names);
                names = waiting;
                start
            }
            TokenKind::FormatStart => {
                strings.push((index, std::mem::take(&mut names)));
                continue;
            }
            TokenKind::Label => {
                names.push_back(index);
                continue;
            }
            _ => continue,
        };
        if is_heredoc_text(stream.text, stream.tokens[start]) {
            let text = start..index + 1;
            patches.push(Patch::remove(text.clone()));
            let is_ended = |name: &usize| {
                stream.word(index).ends_with(stream.word(*name).trim_matches(['<', '-', '~', '"', '\'', '`']))
            };
            // Those before it were never ended.
            let name = std::iter::from_fn(|| names.pop_front()).find(is_ended);
            patches.extend(name.map(|name| Patch::replace(name..name + 1, "\"").followed_by(text)));
        }
    }
    patches
}

pub fn repairs(stream: &Stream, failure: &Failure) -> Vec<Vec<Patch>> {
    let whole = Piece { tokens: 0..stream.tokens.len(), patches: Vec::new() };
    let around = whole.statements_around(stream, failure.token).take(MOST_AROUND);
    let commands = around
        .flat_map(|statement| [endless_command(stream, &statement), chained_command(stream, &statement)]);
    let in_parentheses =
        |tokens: Range<usize>| vec![Patch::insert(tokens.start, "("), Patch::append(tokens.end - 1, ")")];
    commands.flatten().map(in_parentheses).collect()
}

/// The body of `def greet = puts "Hello"`, which the grammar takes only in parentheses.
fn endless_command(stream: &Stream, statement: &Range<usize>) -> Option<Range<usize>> {
    let mut tokens = stream.unbracketed(statement.clone());
    tokens.find(|&index| stream.is(index, "def") && stream.has_kind(index, TokenKind::Keyword))?;
    Some(tokens.find(|&index| stream.is(index, "="))? + 1..statement.end)
}

/// The start of `stub gateway do ... end.check do ... end`, after which the grammar takes no second block.
fn chained_command(stream: &Stream, statement: &Range<usize>) -> Option<Range<usize>> {
    let mut tokens = stream.unbracketed(statement.clone());
    let end = stream.after(tokens.find(|&index| stream.is(index, "do"))?);
    let is_assignment = stream.is(statement.start + 1, "=");
    matches!(stream.word(end), "." | "&").then_some(statement.start + 2 * usize::from(is_assignment)..end)
}

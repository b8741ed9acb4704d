//! Oxc's parser has no limits of its own. It recurses as deep as the code nests, and reads much of it twice, as after a `<`.

use crate::frontend::token::{Token, TokenKind};
use crate::frontend::typescript::lexer::{IS_KEYWORD, tokens};

/// What an unoptimised build takes for each bracket that is open, and for each other operator or keyword.
const STACK_PER_BRACKET: usize = 8 << 10;
const STACK_PER_OPERATOR: usize = 2 << 10;
/// Only the part that is used takes memory.
const MAX_STACK: usize = 256 << 20;
const SPARE_STACK: usize = 1 << 20;
/// Both readings and oxc's tree are in memory at once.
const MAX_BYTES: usize = 4 << 20;

/// Time grows with the square of the number of guesses that are open at once.
const MAX_GUESSES: usize = 300;
/// It doubles with each bracket that is opened inside a `<`.
const MAX_BRACKETS_IN_ANGLES: usize = 8;

/// Enough stack to parse the text. `None` if that is too much, or if parsing might take too long.
pub fn stack_for(text: &str) -> Option<usize> {
    let is_within_bounds = text.len() <= MAX_BYTES && stack_by_tokens(text)? <= MAX_STACK;
    is_within_bounds.then(|| SPARE_STACK + stack_if_all_nests(text).min(MAX_STACK))
}

/// Holds however the text is lexed, but is far too much for a large file.
fn stack_if_all_nests(text: &str) -> usize {
    let sign = |byte| match byte {
        b'(' | b'[' | b'{' | b'<' => STACK_PER_BRACKET,
        b'!' | b'~' | b'+' | b'-' | b'*' | b'=' | b'?' | b':' | b'@' | b'|' | b'&' | b'.' => {
            STACK_PER_OPERATOR
        }
        _ => 0,
    };
    let may_nest = |word: &&str| IS_KEYWORD(word) || matches!(*word, "keyof" | "readonly" | "unique");
    let keywords = text.split(|letter: char| !letter.is_ascii_alphabetic()).filter(may_nest).count();
    text.bytes().map(sign).fold(keywords * STACK_PER_OPERATOR, usize::saturating_add)
}

/// What is open at some token.
#[derive(Clone, Copy, Default)]
struct Open {
    /// The tokens after which the parser may have to go back.
    guesses: usize,
    /// The `<` of the innermost bracket.
    angles: usize,
    brackets_in_angles: usize,
    /// What the unfinished constructs may take.
    stack: usize,
}

impl Open {
    /// At the start of a bracket that is opened here.
    fn inside(self) -> Self {
        let brackets_in_angles = self.brackets_in_angles + usize::from(self.angles > 0);
        Self { guesses: self.guesses + self.angles + 1, angles: 0, brackets_in_angles, ..self }
    }
}

/// The most stack that the text takes, as our lexer sees it. `None` if it needs too many guesses.
fn stack_by_tokens(text: &str) -> Option<usize> {
    let mut deepest = 0;
    // Oxc may find code where our lexer finds text, and markup and statements nest without brackets.
    let mut unbounded = 0;
    let mut open = Open::default();
    let mut outer: Vec<Open> = Vec::new();
    let mut follows_value = false;
    for Token { kind, span } in tokens(text) {
        let before = &text[..span.start as usize];
        let afresh = outer.last().map(|around| around.inside()).unwrap_or_default();
        let is_word = matches!(kind, TokenKind::Word | TokenKind::Keyword);
        if follows_value && is_word && before.trim_end_matches([' ', '\t']).ends_with('\n') {
            open = afresh;
        }
        let word = span.of(text);
        let is_code =
            matches!(kind, TokenKind::Open | TokenKind::Punctuation | TokenKind::Word | TokenKind::Keyword);
        if is_code && !matches!(word, "if" | "else" | "for" | "while" | "with" | "do") {
            open.stack += stack_if_all_nests(word);
            deepest = open.stack.max(deepest);
        } else {
            unbounded += stack_if_all_nests(word);
        }
        match (kind, word) {
            (TokenKind::Comment, _) => continue,
            (TokenKind::Open, _) => {
                outer.push(open);
                open = open.inside();
            }
            (TokenKind::Close, _) => open = outer.pop().unwrap_or_default(),
            (TokenKind::Punctuation, ";") => open = afresh,
            (TokenKind::Punctuation, ",") if open.angles == 0 => open = afresh,
            // No type has these, so a `<` before them was a comparison.
            (TokenKind::Punctuation, "&" | "|" | "=") if before.ends_with(word) => open.angles = 0,
            (TokenKind::Punctuation, "<") => open.angles += 1,
            (TokenKind::Punctuation, ">") if !before.ends_with('=') => {
                open.angles = open.angles.saturating_sub(1)
            }
            (TokenKind::Punctuation, "?") | (TokenKind::Keyword, "await") => open.guesses += 1,
            _ => {}
        }
        if open.guesses + open.angles > MAX_GUESSES || open.brackets_in_angles > MAX_BRACKETS_IN_ANGLES {
            return None;
        }
        follows_value = !matches!(kind, TokenKind::Punctuation | TokenKind::Keyword | TokenKind::Open);
    }
    Some(deepest + unbounded)
}

//! Ruby's tokens. What a character means depends on what may come next, so the lexer follows that, as Ruby's own does:
//!
//! ```text
//! total / 2        split /,/        return if done        size = if done then 0 else 1 end
//! ```
//!
//! A word that an `end` closes is a bracket. Any name of a method is a word, even `+` or `end`.

use super::state::{Expected, Opened, State};
use super::words::{IS_KEYWORD, method_name_end, name_end, number_end, operator_end, sigil_name_end};
use crate::frontend::driver::Lexer;
use crate::frontend::token::{Token, TokenKind, is_name_start};

/// How many brackets that were never closed a closing one may end.
const MOST_UNCLOSED: usize = 8;

/// A string may have several lines, so a missing quote turns the rest of a file inside out. Then a cautious reading fits better.
pub fn tokens(text: &str) -> Vec<Token> {
    let (tokens, faults) = State::default().run(text);
    if faults == 0 {
        return tokens;
    }
    let (cautious, _) = State { is_cautious: true, ..State::default() }.run(text);
    cautious
}

impl<'a> State<'a> {
    /// Also gives how many brackets and quotes lack a partner.
    fn run(mut self, text: &'a str) -> (Vec<Token>, usize) {
        let mut tokens = Lexer::run(text, IS_KEYWORD, |lexer| match self.open.last() {
            Some((_, Opened::Literal(..))) => self.literal_text(lexer),
            _ => self.code(lexer),
        });
        for (start, opened) in &self.open {
            if matches!(opened, Opened::Literal(..)) {
                tokens[*start].kind = TokenKind::Invalid;
            }
        }
        (tokens, self.unclosed_literals + self.stray_closers + self.open.len())
    }

    fn punctuation(&mut self, lexer: &mut Lexer, count: usize, next: Expected) {
        (0..count).for_each(|_| lexer.push(TokenKind::Punctuation, lexer.at + 1));
        self.expected = next;
    }

    fn code(&mut self, lexer: &mut Lexer<'a>) {
        let bytes = lexer.text.as_bytes();
        let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t' | 0x0b..=b'\r');
        lexer.at += bytes[lexer.at..].iter().take_while(is_blank).count();
        let at = lexer.at;
        let starts_line = at == 0 || bytes[at - 1] == b'\n';
        match bytes[at..] {
            [] => {}
            [b'\n', ..] => self.line_break(lexer),
            [b'\\', b'\n', ..] => {
                self.is_line_continued = true;
                lexer.at += 1;
            }
            [b'#', ..] => lexer.push(TokenKind::Comment, lexer.line_end(at)),
            [b'=' | b'_', ..] if starts_line && let Some(end) = prose_end(lexer) => {
                lexer.push(TokenKind::Comment, end)
            }
            _ if self.method_name(lexer) => {}
            [first, ..] if is_name_start(first) => self.word(lexer),
            [b'0'..=b'9', ..] => {
                self.take(lexer, TokenKind::Number, number_end(bytes, at), Expected::Operator)
            }
            [b'@' | b'$', ..] if let Some(end) = sigil_name_end(bytes, at) => {
                self.take(lexer, TokenKind::Word, end, Expected::Operator)
            }
            [b'(', ..] => self.enter(lexer, Opened::Bracket(b')'), at + 1, Expected::Value),
            [b'[', ..] => self.enter(lexer, Opened::Bracket(b']'), at + 1, Expected::Value),
            [b'{', ..] => self.enter(lexer, Opened::Bracket(b'}'), at + 1, Expected::Value),
            [b')' | b']' | b'}', ..] => self.close(lexer, at + 1),
            _ if self.literal(lexer) => {}
            _ => self.operator(lexer),
        }
    }

    fn operator(&mut self, lexer: &mut Lexer) {
        let at = lexer.at;
        let member = if self.follows_method_head(lexer) { Expected::MethodName } else { Expected::Member };
        match lexer.text.as_bytes()[at..] {
            [b'.', b'.', b'.', ..] => self.punctuation(lexer, 3, Expected::Value),
            [b'.', b'.', ..] | [b'<', b'<', ..] => self.punctuation(lexer, 2, Expected::Value),
            [b'.', ..] => self.punctuation(lexer, 1, member),
            [b':', b':', ..] => self.take(lexer, TokenKind::Punctuation, at + 2, member),
            [b',', ..] if self.is_in_undef => self.punctuation(lexer, 1, Expected::MethodName),
            [b'\\' | b'@' | b'$' | ..b' ' | 0x7f, ..] => {
                self.take(lexer, TokenKind::Invalid, at + 1, Expected::Operator)
            }
            _ => {
                match lexer.byte(at) {
                    b'?' => self.conditionals.push(self.open.len()),
                    b':' if self.awaits_colon() => _ = self.conditionals.pop(),
                    b';' => self.end_statement(),
                    // `def double(x) = x * 2` has no `end`.
                    b'=' if self.follows_method_head(lexer)
                        && let Some((keyword, _)) = self.open.pop() =>
                    {
                        lexer.tokens[keyword].kind = TokenKind::Keyword
                    }
                    _ => {}
                }
                self.punctuation(lexer, 1, Expected::Value)
            }
        }
    }

    fn follows_method_head(&self, lexer: &Lexer) -> bool {
        matches!(self.open.last(), Some(&(_, Opened::MethodHead(last))) if last + 1 == lexer.tokens.len())
    }

    fn line_break(&mut self, lexer: &mut Lexer<'a>) {
        if let Some(heredoc) = self.heredocs.pop_front() {
            return self.heredoc_text(lexer, heredoc);
        }
        lexer.at += 1;
        let goes_on = match self.expected {
            _ if std::mem::take(&mut self.is_line_continued) => return,
            Expected::Member | Expected::MethodName => return,
            Expected::Value => matches!(self.open.last(), Some((_, Opened::LoopHead))),
            _ => false,
        };
        if !goes_on {
            self.end_statement();
        }
        self.expected = Expected::Value;
    }

    fn end_statement(&mut self) {
        self.is_in_undef = false;
        if let Some((_, head @ (Opened::LoopHead | Opened::MethodHead(_)))) = self.open.last_mut() {
            *head = Opened::Body;
        }
    }

    /// Takes the name that is expected after a dot or a `def`, if it is there.
    fn method_name(&mut self, lexer: &mut Lexer) -> bool {
        let bytes = lexer.text.as_bytes();
        let (end, next) = match self.expected {
            Expected::Member if is_name_start(bytes[lexer.at]) => {
                (Some(name_end(bytes, lexer.at)), Expected::ArgumentOrOperator)
            }
            Expected::Member => (operator_end(bytes, lexer.at), Expected::ArgumentOrOperator),
            Expected::MethodName => (method_name_end(bytes, lexer.at), Expected::Operator),
            _ => return false,
        };
        let Some(end) = end else { return false };
        let next = match self.open.last_mut() {
            Some((_, Opened::MethodHead(last))) if self.expected == Expected::MethodName => {
                *last = lexer.tokens.len();
                Expected::Value
            }
            _ => next,
        };
        self.take(lexer, TokenKind::Word, end, next);
        true
    }

    fn word(&mut self, lexer: &mut Lexer) {
        let end = name_end(lexer.text.as_bytes(), lexer.at);
        let word = &lexer.text[lexer.at..end];
        if lexer.byte(end) == b':' && lexer.byte(end + 1) != b':' && !self.awaits_colon() {
            lexer.push(TokenKind::Word, end);
            return self.punctuation(lexer, 1, Expected::Value);
        }
        if !IS_KEYWORD(word) {
            return self.take(lexer, TokenKind::Word, end, Expected::ArgumentOrOperator);
        }
        let starts_value = self.expected == Expected::Value;
        let next = match word {
            "do" if let Some((_, head @ Opened::LoopHead)) = self.open.last_mut() => {
                *head = Opened::Body;
                Expected::Value
            }
            "begin" | "case" | "do" | "module" => {
                return self.enter(lexer, Opened::Body, end, Expected::Value);
            }
            "if" | "unless" if starts_value => return self.enter(lexer, Opened::Body, end, Expected::Value),
            "for" | "until" | "while" if starts_value || word == "for" => {
                return self.enter(lexer, Opened::LoopHead, end, Expected::Value);
            }
            // `class <<self` has no heredoc.
            "class" => return self.enter(lexer, Opened::Body, end, Expected::Operator),
            "def" => {
                return self.enter(lexer, Opened::MethodHead(lexer.tokens.len()), end, Expected::MethodName);
            }
            "end" => return self.close(lexer, end),
            "alias" | "undef" => {
                self.is_in_undef = word == "undef";
                Expected::MethodName
            }
            "break" | "next" | "return" => Expected::ValueOrModifier,
            "defined?" | "super" | "yield" => Expected::ArgumentOrOperator,
            "false" | "nil" | "redo" | "retry" | "self" | "true" => Expected::Operator,
            _ => Expected::Value,
        };
        self.take(lexer, TokenKind::Keyword, end, next);
    }

    fn close(&mut self, lexer: &mut Lexer, end: usize) {
        let closer = lexer.byte(lexer.at);
        let fits = |(_, opened): &(usize, Opened)| match opened {
            Opened::Bracket(own) => *own == closer,
            Opened::Field => closer == b'}',
            Opened::Body | Opened::LoopHead | Opened::MethodHead(_) => closer == b'e',
            Opened::Literal(..) => false,
        };
        let in_code = self.open.iter().rev().take_while(|(_, opened)| !matches!(opened, Opened::Literal(..)));
        let distance = in_code.take(MOST_UNCLOSED).position(fits);
        self.stray_closers += usize::from(distance != Some(0));
        let mut next = Expected::Operator;
        if let Some(position) = distance.map(|distance| self.open.len() - 1 - distance) {
            let opening = self.open[position].0;
            self.open.truncate(position);
            while self.conditionals.pop_if(|depth| *depth > position).is_some() {}
            if let Some((_, Opened::MethodHead(last))) = self.open.last_mut()
                && *last + 1 == opening
            {
                *last = lexer.tokens.len();
                next = Expected::Value;
            }
        }
        self.take(lexer, TokenKind::Close, end, next);
    }
}

/// The end of a comment from `=begin` to `=end`, or of the data after `__END__`, if one starts at the cursor.
fn prose_end(lexer: &Lexer) -> Option<usize> {
    let rest = &lexer.text[lexer.at..];
    let follows = |word: &str| Some(rest.strip_prefix(word)?.bytes().next().unwrap_or(b'\n'));
    if follows("__END__") == Some(b'\n') {
        return Some(lexer.text.len());
    }
    follows("=begin").filter(u8::is_ascii_whitespace)?;
    Some(lexer.find("\n=end", lexer.at).map_or(lexer.text.len(), |last| lexer.line_end(last + 1)))
}

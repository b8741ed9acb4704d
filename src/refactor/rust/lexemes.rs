//! Rust's tokens with their roles. A format string is cut at the variables that it names, and `S { x }` reads as `S { x: x }`.

use std::collections::BTreeMap;

use crate::frontend::{Parsed, TokenKind};
use crate::ir::{Function, Kind, Span, SymbolId};
use crate::refactor::interface::{Lexeme, Role, without_trailing_commas};

/// The position of a macro's format string among its arguments.
pub fn format_position(name: &str) -> Option<usize> {
    match name {
        "format" | "format_args" | "print" | "println" | "eprint" | "eprintln" | "panic" | "unreachable"
        | "todo" | "unimplemented" => Some(0),
        "write" | "writeln" => Some(1),
        _ => None,
    }
}

/// The field that the last of some lexemes imply, if they end where `S { x }` has its `x`.
pub fn short_field(lexemes: &[Lexeme]) -> Option<&str> {
    let [.., field, colon] = lexemes else { return None };
    (colon.text == ":" && colon.is_implied()).then_some(&field.text)
}

pub fn lexemes(parsed: &Parsed, function: &Function, span: Span) -> Vec<Lexeme> {
    let file = &parsed.file;
    let text = &parsed.input.text;
    let mut named = BTreeMap::new();
    let mut shorthands = Vec::new();
    let mut formats = Vec::new();
    let declared = (0..file.symbols.len())
        .map(SymbolId::new)
        .filter(|&symbol| span.contains(file.symbol(symbol).declaration));
    named.extend(declared.map(|symbol| (file.symbol(symbol).declaration, Role::Variable(symbol))));
    for node in file.descendants(function.body).filter(|&node| span.contains(file.span(node))) {
        match file.view(node) {
            (Kind::Var(symbol) | Kind::Bind(symbol), _) => {
                _ = named.insert(file.span(node), Role::Variable(symbol))
            }
            (Kind::Path(_), _) => _ = named.entry(file.span(node)).or_insert(Role::Free),
            (Kind::Member(_), _) if !file.span(node).of(text).contains([':', '=']) => {
                shorthands.push(file.span(node))
            }
            (Kind::Macro(name), arguments) => {
                let name = file.names.text(name);
                // Before the edition of 2021, these take a lone argument as it is.
                let is_literal = matches!(name, "panic" | "unreachable") && arguments.len() == 1;
                let format = format_position(name).filter(|_| !is_literal).and_then(|at| arguments.get(at));
                formats.extend(format.map(|&format| file.span(format)));
            }
            _ => {}
        }
    }

    let tokens = parsed.input.language.code_tokens(text, span);
    let mut lexemes: Vec<Lexeme> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let own = token.span;
        let spelling = |index: usize| tokens.get(index).map_or("", |token| token.span.of(text));
        if let Some(shorthand) = shorthands.iter().find(|shorthand| shorthand.start == own.start) {
            let field = shorthand.of(text).rsplit(' ').next().unwrap_or_default();
            lexemes.push(Lexeme::plain(TokenKind::Word, own.beginning(), field));
            lexemes.push(Lexeme::plain(TokenKind::Punctuation, own.beginning(), ":"));
        }
        if token.kind == TokenKind::Text {
            let kind = if formats.contains(&own) { TokenKind::FormatText } else { TokenKind::Text };
            let mut start = own.start;
            let piece = |span: Span| Lexeme::plain(kind, span, span.of(text));
            for (&name, &role) in
                named.range(Span { start: own.start + 1, end: 0 }..Span { start: own.end, end: 0 })
            {
                lexemes.push(piece(Span { start, end: name.start }));
                lexemes.push(Lexeme { role, kind: TokenKind::Word, ..piece(name) });
                start = name.end;
            }
            lexemes.push(piece(Span { start, ..own }));
            continue;
        }
        let mut lexeme = Lexeme::plain(token.kind, own, own.of(text));
        let before = |back: usize| spelling(index.wrapping_sub(back));
        let is_member = (before(1) == "." && before(2) != ".") || (before(1) == ":" && before(2) == ":");
        let is_label = spelling(index + 1) == ":" && spelling(index + 2) != ":";
        lexeme.role = match named.get(&own) {
            Some(&role @ Role::Variable(_)) => role,
            _ if token.kind == TokenKind::Word && !is_member && !is_label && lexeme.text != "_" => Role::Free,
            _ => Role::Plain,
        };
        lexemes.push(lexeme);
    }
    without_trailing_commas(lexemes)
}

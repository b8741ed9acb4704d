//! Python's tokens with their roles. Each line break says how deep the next line is, so equal lexemes mean equal blocks.

use rustc_hash::FxHashMap;

use crate::frontend::python;
use crate::frontend::{Parsed, TokenKind};
use crate::ir::{File, Function, Kind, Span, SymbolId, SymbolKind};
use crate::refactor::interface::{Lexeme, Role, without_trailing_commas};
use crate::source::line_start;

/// `'a'` and `"a"` are spelt alike.
fn with_double_quotes(text: &str) -> String {
    if text.contains(['"', '\\']) || !matches!(text.matches('\'').count(), 1..=3 | 6) {
        text.to_owned()
    } else {
        text.replace('\'', "\"")
    }
}

/// Gives the role of a name at an offset in a span. If it looks like an attribute or a keyword argument, it is plain
/// unless the tree has a variable there.
fn roles<'a>(file: &'a File, function: &'a Function, span: Span) -> impl Fn(&str, u32, bool) -> Role + 'a {
    let nested =
        file.functions.iter().filter(|inner| !inner.is_module() && function.span.contains(inner.span));
    let nodes = nested
        .flat_map(|inner| inner.parameters.iter().chain([&inner.body]))
        .flat_map(|&root| file.descendants(root));
    let named = nodes.filter_map(|node| match file.kind(node) {
        Kind::Var(symbol) | Kind::Bind(symbol) if span.contains(file.span(node)) => {
            Some((file.span(node).start, symbol))
        }
        _ => None,
    });
    let named: FxHashMap<u32, SymbolId> = named.collect();
    let around =
        file.functions.iter().filter(|outer| !outer.is_module() && outer.span.contains(function.span));
    let around: Vec<Span> = around.map(|outer| outer.span).collect();
    let in_reach = (0..file.symbols.len()).map(SymbolId::new).filter(|&id| {
        function.span.contains(file.symbol(id).scope) || around.contains(&file.symbol(id).scope)
    });
    let in_reach: Vec<SymbolId> = in_reach.collect();
    // A nested function has symbols of its own for what it captures.
    let is_owner = move |id: SymbolId| {
        file.symbol(id).kind != SymbolKind::Captured || file.symbol(id).scope.contains(function.span)
    };
    move |name, at, looks_plain| {
        if looks_plain && !named.contains_key(&at) {
            return Role::Plain;
        }
        let by_name = || {
            let candidates = in_reach.iter().copied().filter(|&id| {
                file.symbol_name(id) == name && file.symbol(id).scope.holds(at) && is_owner(id)
            });
            candidates.min_by_key(|&id| file.symbol(id).scope.range().len())
        };
        let symbol = named.get(&at).copied().filter(|&id| is_owner(id)).or_else(by_name);
        symbol.filter(|&id| file.symbol(id).is_variable()).map_or(Role::Free, Role::Variable)
    }
}

pub fn lexemes(parsed: &Parsed, function: &Function, span: Span) -> Vec<Lexeme> {
    let text = &parsed.input.text;
    let role = roles(&parsed.file, function, span);
    let mut tokens = parsed.input.language.code_tokens(text, span);
    tokens.pop_if(|last| last.kind == TokenKind::Newline);

    let column = |offset: u32| offset - line_start(text, offset);
    let mut columns = vec![column(span.start)];
    let mut depth = 0usize;
    let mut is_import = false;
    let mut lexemes: Vec<Lexeme> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let spelling = |index: usize| tokens.get(index).map_or("", |token| token.span.of(text));
        let mut lexeme = Lexeme::plain(token.kind, token.span, spelling(index));
        let before = lexemes.last();
        let starts_statement = before.is_none_or(|before| {
            before.kind == TokenKind::Newline || (depth == 0 && matches!(before.text.as_str(), ";" | ":"))
        });
        is_import = if starts_statement { matches!(spelling(index), "import" | "from") } else { is_import };
        match token.kind {
            TokenKind::Open => depth += 1,
            TokenKind::Close => depth = depth.saturating_sub(1),
            TokenKind::Text if spelling(index).matches('\'').count() % 2 == 0 => {
                lexeme.text = with_double_quotes(spelling(index))
            }
            TokenKind::FormatStart | TokenKind::FormatEnd => {
                lexeme.text = with_double_quotes(spelling(index))
            }
            TokenKind::Newline => {
                let next = tokens.get(index + 1).map_or(0, |next| column(next.span.start));
                columns.retain(|&outer| outer < next);
                columns.push(next);
                lexeme.text = format!("\n{}", columns.len());
            }
            // What a relative import names depends on the folder.
            TokenKind::Keyword if starts_statement && is_import && spelling(index + 1) == "." => {
                lexeme.role = Role::Free
            }
            TokenKind::Word if !is_import => {
                let is_attribute = before.is_some_and(|before| before.text == ".");
                let is_keyword = depth > 0 && spelling(index + 1) == "=" && spelling(index + 2) != "=";
                lexeme.role = role(spelling(index), token.span.start, is_attribute || is_keyword);
            }
            // `{x=}` shows its own source.
            TokenKind::FieldOptions if lexeme.text.contains('=') => {
                let start = lexemes.iter().rfind(|earlier| earlier.kind == TokenKind::FieldStart);
                lexeme.text = start.map_or(token.span, |start| start.span).to(token.span).of(text).to_owned();
            }
            _ => {}
        }
        lexemes.push(lexeme);
    }
    without_trailing_commas(lexemes)
}

pub fn is_identifier(name: &str) -> bool {
    matches!(python::tokens(name)[..], [word, _] if word.kind == TokenKind::Word && word.span.range().len() == name.len())
}

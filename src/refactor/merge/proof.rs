//! Checks a helper's body against each copy, with no regard to how its holes and variables were found.
//!
//! ```text
//! def total(rows, key):                      total(items, "cash")
//!     return sum(row[key] for row in rows)   return sum(item["cash"] for item in items)
//! ```
//!
//! The body is parsed again. Each parameter is replaced by the call's argument, and the result must be the
//! copy, lexeme for lexeme, but for the names of variables. An argument that stands for more than a variable must
//! be a whole expression of the copy, so no operator around it can bind in another way. Parsed by itself, it must be
//! one plain argument, which `*rows` is not.
//!
//! It reads the body before the language rewrites its exits, borrows and receiver. Those follow fixed forms, whose
//! conditions `exits` and `boundary` have checked. That free names mean the same is shown by `template`.

use rustc_hash::FxHashMap;

use crate::frontend::{Input, Language, TokenKind};
use crate::ir::{Kind, Span, SymbolId};
use crate::refactor::interface::{
    Blocker, BlockerKind, CanMerge, Design, Fragment, HoleForm, Lexeme, Parameter, Pass, Role, Written,
    excerpt,
};

pub fn check(design: &Design, written: &Written, language: &dyn CanMerge) -> Result<(), Blocker> {
    let names = Vec::from_iter(written.parameters.iter().map(|parameter| parameter.name.as_str()));
    let body = design.body(written.model, design.copies[written.model].indent(), Vec::new());
    for (position, copy) in design.copies.iter().enumerate() {
        let passed = design.holes.iter().filter(|hole| hole.form != HoleForm::Words);
        let mut spans = passed.map(|hole| hole.places[0][position].span);
        if let Some(span) = spans.find(|&span| !is_one_argument(copy, span, language)) {
            let message = format!(
                "`{}` differs, and is no value on its own; merge the copies by hand",
                excerpt(span.of(copy.text))
            );
            return Err(copy.blocker_at(BlockerKind::Difference, span, message));
        }
        let mut text = language.file_around(&names, &body);
        for hole in design.holes.iter().filter(|hole| hole.form == HoleForm::Words) {
            text = text.replace(&format!("{{{}}}", hole.name), hole.places[0][position].span.of(copy.text));
        }
        let helper = Input { text, path: String::new(), language: copy.parsed.input.language }.parse().ok();
        let helper = helper.as_ref().filter(|helper| helper.file.problems.is_empty()).and_then(|helper| {
            let function = Fragment::empty(0, helper, helper.file.functions.first()?, language.lexer());
            (!function.statements.is_empty()).then(|| function.with(function.block, function.statements))
        });
        if let Err(at) =
            helper.ok_or(copy.span).and_then(|helper| compare(design, written, &helper, position))
        {
            let message =
                "the helper, with this copy's arguments put back, would not be this copy; merge them by hand";
            return Err(copy.blocker_at(BlockerKind::Difference, at, message));
        }
    }
    Ok(())
}

/// Whether some source of a copy, put between the brackets of a call, gives that call exactly one value.
fn is_one_argument(copy: &Fragment, span: Span, language: &dyn CanMerge) -> bool {
    let text = language.file_around(&[], &format!("    callee({})", span.of(copy.text)));
    let Ok(parsed) = (Input { text, path: String::new(), language: copy.parsed.input.language }).parse()
    else {
        return false;
    };
    let file = &parsed.file;
    let nodes = file.functions.iter().flat_map(|function| file.descendants(function.body));
    let call = nodes
        .filter(|&node| file.called_name(node) == Some("callee"))
        .min_by_key(|&node| file.span(node).start);
    let is_plain = |argument| !matches!(file.kind(argument), Kind::Splat | Kind::SplatMap | Kind::Keyword(_));
    file.problems.is_empty()
        && call.is_some_and(|call| matches!(file.children(call), &[_, argument] if is_plain(argument)))
}

fn tokens(language: Language, source: &str) -> Vec<&str> {
    let mut tokens = language.tokens(source);
    tokens.retain(|token| !matches!(token.kind, TokenKind::Comment | TokenKind::Newline));
    tokens.iter().map(|token| token.span.of(source)).collect()
}

/// Fails with the place where the two part.
fn compare(design: &Design, written: &Written, helper: &Fragment, position: usize) -> Result<(), Span> {
    let copy = &design.copies[position];
    let tokens = |source| tokens(copy.parsed.input.language, source);
    let mut parameters: FxHashMap<SymbolId, &Parameter> = FxHashMap::default();
    for (&pattern, parameter) in helper.function.parameters.iter().zip(&written.parameters) {
        if let Kind::Bind(symbol) = helper.file.kind(pattern) {
            parameters.insert(symbol, parameter);
        }
    }
    let mut variables: Vec<(SymbolId, SymbolId)> = Vec::new();
    let mut own = 0;
    let mut at = 0;
    while let Some(lexeme) = helper.lexemes.get(own) {
        let original: &Lexeme = copy.lexemes.get(at).ok_or(copy.span)?;
        let parameter = lexeme.variable().and_then(|symbol| parameters.get(&symbol));
        let hole =
            parameter.and_then(|parameter| design.holes.iter().find(|hole| hole.name == parameter.name));
        if let (Some(parameter), Some(hole)) = (parameter, hole) {
            let starts_here = |span: &Span| copy.range(*span).start == at;
            let expressions = copy.nodes.iter().map(|&node| copy.file.span(node)).filter(starts_here);
            let argument = tokens(&parameter.arguments[position]);
            // Only what lends an expression, or makes a function of it, may come before it.
            let has_prefix = parameter.pass != Pass::Value || matches!(hole.form, HoleForm::Function(_));
            let is_argument = |span: &Span| {
                let prefix = argument.strip_suffix(&tokens(span.of(copy.text))[..]);
                prefix.is_some_and(|prefix| has_prefix || prefix.is_empty())
            };
            at = copy.range(expressions.filter(is_argument).max().ok_or(original.span)?).end;
            // The function's own arguments, with their commas and brackets.
            own +=
                1 + if let HoleForm::Function(rows) = &hole.form { (2 * rows.len() + 1).max(2) } else { 0 };
            continue;
        }
        let agrees = match (lexeme.role, original.role) {
            (Role::Variable(one), Role::Variable(other)) => {
                let is_passed = parameter.is_none_or(|parameter| {
                    tokens(&parameter.arguments[position]).last() == tokens(copy.name(other)).last()
                });
                let known = variables.iter().find(|pair| pair.0 == one || pair.1 == other).copied();
                variables.extend(known.is_none().then_some((one, other)));
                is_passed && known.is_none_or(|known| known == (one, other))
            }
            // Two spellings of one name, which the template has compared by meaning.
            (Role::Free, Role::Free) => true,
            (Role::Plain, Role::Plain) => lexeme.text == original.text,
            _ => false,
        };
        if !agrees {
            return Err(original.span);
        }
        (own, at) = (own + 1, at + 1);
    }
    copy.lexemes.get(at).map_or(Ok(()), |extra| Err(extra.span))
}

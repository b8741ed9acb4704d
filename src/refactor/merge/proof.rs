//! Checks a helper's body against each copy, with no regard to how its holes and variables were found.
//!
//! ```text
//! def total(rows, key):                      total(items, "cash")
//!     return sum(row[key] for row in rows)   return sum(item["cash"] for item in items)
//! ```
//!
//! The body is parsed again. Each parameter is replaced by the call's argument, and the result must be the
//! copy, lexeme for lexeme, but for the names of variables. An argument that stands for more than a variable must
//! be a whole expression of the copy, so no operator around it can bind in another way.
//!
//! It reads the body before the language rewrites its exits, borrows and receiver. Those follow fixed forms, whose
//! conditions `exits` and `boundary` have checked. That free names mean the same is shown by `template`.

use rustc_hash::FxHashMap;

use crate::frontend::Input;
use crate::ir::{Kind, Span, SymbolId};
use crate::refactor::interface::{
    Blocker, BlockerKind, Design, Fragment, HoleForm, Lexeme, Lexer, Role, Written,
};

pub fn check(design: &Design, written: &Written, lexer: Lexer) -> Result<(), Blocker> {
    for (position, copy) in design.copies.iter().enumerate() {
        let mut text = written.for_proof.clone();
        for hole in design.holes.iter().filter(|hole| hole.form == HoleForm::Words) {
            text = text.replace(&format!("{{{}}}", hole.name), hole.places[0][position].1.of(copy.text));
        }
        let helper = Input { text, path: String::new(), language: copy.parsed.input.language }.parse().ok();
        let helper = helper.as_ref().filter(|helper| helper.file.problems.is_empty()).and_then(|helper| {
            let function = helper.file.functions.first()?;
            let statements = Some(helper.file.children(function.body)).filter(|all| !all.is_empty())?;
            Some(Fragment::new(0, helper, function, function.body, statements, lexer))
        });
        helper.ok_or(copy.span).and_then(|helper| compare(design, written, &helper, position)).map_err(|at| {
            copy.blocker(BlockerKind::Difference, at, "the helper, with this copy's arguments put back, would not be this copy; merge them by hand")
        })?;
    }
    Ok(())
}

/// Fails with the place where the two part.
fn compare(design: &Design, written: &Written, helper: &Fragment, position: usize) -> Result<(), Span> {
    let copy = &design.copies[position];
    let parameters = helper.function.parameters.iter().map(|&pattern| helper.file.kind(pattern));
    let parameters: FxHashMap<SymbolId, _> = parameters
        .zip(&written.parameters)
        .filter_map(
            |(kind, parameter)| if let Kind::Bind(symbol) = kind { Some((symbol, parameter)) } else { None },
        )
        .collect();
    let mut variables: Vec<(SymbolId, SymbolId)> = Vec::new();
    let (mut own, mut at) = (0, 0);
    while let Some(lexeme) = helper.lexemes.get(own) {
        let original: &Lexeme = copy.lexemes.get(at).ok_or(copy.span)?;
        let parameter = lexeme.variable().and_then(|symbol| parameters.get(&symbol));
        let hole =
            parameter.and_then(|parameter| design.holes.iter().find(|hole| hole.name == parameter.name));
        if let (Some(parameter), Some(hole)) = (parameter, hole) {
            let starts_here = |span: &Span| copy.range(*span).start == at;
            let expressions = copy.nodes.iter().map(|&node| copy.file.span(node)).filter(starts_here);
            let argument = &parameter.arguments[position];
            let is_argument = |span: &Span| match &hole.form {
                HoleForm::Function(_) => argument.ends_with(span.of(copy.text)),
                _ => {
                    argument == span.of(copy.text)
                        || argument.ends_with(&format!("&{}", span.of(copy.text)))
                        || argument.ends_with(&format!(" {}", span.of(copy.text)))
                }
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
                    crate::refactor::interface::mentions(&parameter.arguments[position], copy.name(other))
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

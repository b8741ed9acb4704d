//! Code that depends on the function that it is in, and expressions that must stay where they are.

use super::habits::Habit;
use super::modules::Modules;
use super::standard::{FRAME_READERS, is_among, marks_for_translation};
use crate::frontend::TokenKind;
use crate::ir::{ExprId, Kind, Span, SymbolKind};
use crate::refactor::interface::{Blocker, BlockerKind, Fragment, Lexeme, Role, mentions};
use crate::source::line_end;

/// A name that Python prefixes with that of the class around it.
fn is_private(name: &str) -> bool {
    name.starts_with("__") && !name.ends_with("__")
}

/// The first lexeme that works only in a method of the copy's own class.
pub fn bond_to_class<'c>(copy: &'c Fragment) -> Option<&'c Lexeme> {
    let is_bound = |&index: &usize| match &copy.lexemes[index] {
        lexeme if lexeme.kind != TokenKind::Word => false,
        lexeme if lexeme.role == Role::Free && lexeme.text == "super" => {
            copy.lexemes.get(index + 2).is_some_and(|next| next.text == ")")
        }
        lexeme => {
            (lexeme.role == Role::Free && lexeme.text == "__class__")
                || (is_private(&lexeme.text)
                    && lexeme.variable().is_none()
                    && copy.function.name.contains('.'))
        }
    };
    (0..copy.lexemes.len()).find(is_bound).map(|index| &copy.lexemes[index])
}

pub fn check(modules: &Modules, copy: &Fragment) -> Result<(), Blocker> {
    let (file, module) = (copy.file, modules.of(copy));
    let refusal = |at: Span, message: String| Err(copy.blocker(BlockerKind::Context, at, message));
    let rest = Span { start: copy.span.end, end: line_end(copy.text, copy.span.end) };
    if !copy.starts_its_line() || rest.of(copy.text).trim_start().starts_with(';') {
        return refusal(
            copy.span,
            "the copy shares a line with other code; give it lines of its own".to_owned(),
        );
    }
    for node in file.descendants(copy.function.body) {
        let (Kind::Call, [callee, arguments @ ..]) = file.view(node) else { continue };
        let name = file.builtin_name(*callee).unwrap_or_default();
        if matches!((name, arguments.len()), ("locals" | "vars" | "dir", 0) | ("eval" | "exec", 1)) {
            return refusal(
                file.span(node),
                format!(
                    "`{name}` sees the variables of its function, and a helper would have others; pass it what it needs"
                ),
            );
        }
    }
    let outermost = module
        .contents
        .scopes_at(copy.span.start)
        .filter(|&scope| !module.contents.scopes[scope].is_class)
        .last();
    let outermost =
        outermost.map_or(copy.function.span, |scope| module.contents.scopes[scope].span).of(copy.text);
    let is_nonlocal = |name: &str| {
        outermost
            .lines()
            .any(|line| line.split_once("nonlocal ").is_some_and(|(_, names)| mentions(names, name)))
    };
    for (index, lexeme) in copy.lexemes.iter().enumerate().filter(|(_, lexeme)| !lexeme.is_text()) {
        let (name, is_called) =
            (lexeme.text.as_str(), copy.lexemes.get(index + 1).is_some_and(|next| next.text == "("));
        let is_method = index > 1 && copy.lexemes[index - 1].text == ".";
        let reads_frames = is_among(FRAME_READERS, name)
            || (name == "stack" && is_method && copy.lexemes[index - 2].text == "inspect");
        if name == "stacklevel"
            || (is_called
                && (reads_frames || (modules.has(Habit::ReadsFrames(name)) && !name.starts_with("__"))))
        {
            return refusal(
                lexeme.span,
                format!(
                    "`{name}` counts the frames of the stack, and a helper would add one; leave that statement out of the copy"
                ),
            );
        } else if matches!(name, "global" | "nonlocal" | "class")
            || (lexeme.variable().is_some() && is_nonlocal(name))
        {
            return refusal(
                lexeme.span,
                format!("`{name}` is tied to the scopes around the copy; move it out of the copy"),
            );
        } else if lexeme.kind == TokenKind::Keyword && name == "import" {
            let imports =
                module.contents.imports.iter().filter(|import| import.statement.contains(lexeme.span));
            let outside = [
                Span { end: copy.span.start, ..copy.function.body_span },
                Span { start: copy.span.end, ..copy.function.span },
            ];
            if let Some(import) = imports
                .into_iter()
                .find(|import| outside.iter().any(|span| mentions(span.of(copy.text), import.bound)))
            {
                return refusal(
                    lexeme.span,
                    format!(
                        "the copy imports `{}` for the code around it too; move the import above the copy",
                        import.bound
                    ),
                );
            }
        }
    }
    for &node in &copy.nodes {
        if let Some(symbol) =
            copy.assigned_by(node).filter(|&symbol| file.symbol(symbol).kind == SymbolKind::Global)
        {
            let message =
                format!("the copy sets the global `{}`; have it return the value instead", copy.name(symbol));
            return Err(copy.blocker(BlockerKind::Variable, file.span(node), message));
        } else if matches!(file.kind(node), Kind::Yield | Kind::YieldFrom)
            && copy.text[copy.function.span.range()].starts_with("async")
        {
            let message = "an asynchronous generator cannot hand on what is sent or thrown to it; make a helper of the statements between the yields";
            return Err(copy.blocker(BlockerKind::Yield, file.span(node), message));
        } else if matches!(file.kind(node), Kind::Yield | Kind::Await)
            && mentions(copy.function.span.of(copy.text), "StopIteration")
            && !copy.is_whole_function()
        {
            return refusal(
                file.span(node),
                "a `StopIteration` cannot leave a helper that yields or awaits; take the `try` into the copy"
                    .to_owned(),
            );
        }
    }
    Ok(())
}

pub fn check_hole(modules: &Modules, copy: &Fragment, node: ExprId) -> Result<(), Blocker> {
    let (file, span) = (copy.file, copy.file.span(node));
    let refusal = |message: &str| Err(copy.blocker(BlockerKind::Difference, span, message));
    let callee = |call: ExprId| match file.view(call) {
        (Kind::Call, [callee, ..]) => file.free_name(*callee),
        (Kind::Method(name), _) => Some(file.names.text(name)),
        _ => None,
    };
    let is_marked = |call: ExprId| {
        callee(call).is_some_and(|name| {
            marks_for_translation(name) && (name != "translate" || file.kind(call) == Kind::Call)
        })
    };
    let is_imported_inside = |lexeme: &Lexeme| {
        let imports = modules.local_imports(modules.of(copy), &lexeme.text, lexeme.span.start);
        imports.iter().any(|import| copy.span.contains(import.statement))
    };
    if copy.lexemes_in(span).iter().filter(|lexeme| lexeme.role == Role::Free).any(is_imported_inside) {
        refusal(
            "what differs uses an import of the copy, which a call would not see; move the import above the copy",
        )
    } else if copy.parent(node).is_some_and(is_marked)
        && (matches!(file.kind(node), Kind::Text(_)) || file.free_name(node).is_some())
    {
        refusal(
            "a string that is marked for translation differs, and must stay in its marker; translate it before the copy",
        )
    } else if copy.lexemes[copy.range(span).end..]
        .iter()
        .find(|lexeme| matches!(lexeme.kind, TokenKind::FieldOptions | TokenKind::FieldStart))
        .is_some_and(|next| next.text.contains('='))
    {
        refusal("a field with `=` shows its own source, which differs; write the label out")
    } else if copy.lexemes_in(span).iter().any(|lexeme| lexeme.text == "super") {
        refusal("`super` works only in its own method; make the copies alike first")
    } else {
        Ok(())
    }
}

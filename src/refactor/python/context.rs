//! Code that depends on the function that it is in, and expressions that must stay where they are.

use super::habits::Habit;
use super::modules::Modules;
use super::standard::{FRAME_READERS, marks_for_translation};
use crate::frontend::TokenKind;
use crate::ir::{ExprId, Kind, Span, SymbolKind};
use crate::refactor::interface::{Blocker, BlockerKind, Fragment, Lexeme, Role, is_among, mentions};
use crate::source::line_end;

/// A name that Python prefixes with that of the class around it.
fn is_private(name: &str) -> bool {
    name.starts_with("__") && !name.ends_with("__")
}

/// The first lexeme that works only in a method of the copy's own class.
pub fn bond_to_class<'c>(copy: &'c Fragment) -> Option<&'c Lexeme> {
    let is_bound = |&index: &usize| match &copy.lexemes[index] {
        lexeme if lexeme.kind != TokenKind::Word => false,
        lexeme if lexeme.role == Role::Free && lexeme.text == "super" => copy.word(index + 2) == ")",
        lexeme => {
            (lexeme.role == Role::Free && lexeme.text == "__class__")
                || (is_private(&lexeme.text)
                    && lexeme.variable().is_none()
                    && copy.function.name.contains('.'))
        }
    };
    (0..copy.lexemes.len()).find(is_bound).map(|index| &copy.lexemes[index])
}

/// The first mention of `warn`. A warning names the module that gives it.
pub fn warning<'c>(copy: &'c Fragment) -> Option<&'c Lexeme> {
    copy.lexemes.iter().find(|lexeme| lexeme.kind == TokenKind::Word && lexeme.text == "warn")
}

/// Whether a lexeme is the `=` of `f"{x=}"`, which prints the source before it.
pub fn shows_source(lexeme: &Lexeme) -> bool {
    lexeme.kind == TokenKind::FieldOptions && lexeme.text.contains('=')
}

pub fn is_async(copy: &Fragment) -> bool {
    let head = Span { end: copy.function.body_span.start, ..copy.function.span };
    let tokens = copy.parsed.input.language.code_tokens(copy.text, head);
    tokens.first().is_some_and(|first| first.span.of(copy.text) == "async")
}

pub fn check(modules: &Modules, copy: &Fragment) -> Result<(), Blocker> {
    let file = copy.file;
    let rest = Span { start: copy.span.end, end: line_end(copy.text, copy.span.end) };
    if !copy.starts_its_line() || rest.of(copy.text).trim_start().starts_with(';') {
        let message = "the copy shares a line with other code; give it lines of its own";
        return Err(copy.blocker(BlockerKind::Context, message));
    }
    for node in file.descendants(copy.function.body) {
        let (Kind::Call, [callee, arguments @ ..]) = file.view(node) else { continue };
        let name = file.builtin_name(*callee).unwrap_or_default();
        if matches!((name, arguments.len()), ("locals" | "vars" | "dir", 0) | ("eval" | "exec", 1)) {
            let what =
                "sees the variables of its function, and a helper would have others; pass it what it needs";
            return Err(copy.blocker_at(BlockerKind::Context, file.span(node), format!("`{name}` {what}")));
        }
    }
    check_words(modules, copy)?;
    copy.nodes.iter().try_for_each(|&node| check_node(copy, node))
}

/// Whether the word at a position looks at the stack, or calls what does.
fn counts_frames(modules: &Modules, copy: &Fragment, index: usize) -> bool {
    let name = copy.word(index);
    let reads_frames = is_among(FRAME_READERS, name)
        || (name == "stack" && index > 1 && copy.word(index - 1) == "." && copy.word(index - 2) == "inspect")
        || (modules.has(Habit::ReadsFrames(name)) && !name.starts_with("__"));
    name == "stacklevel" || (reads_frames && copy.word(index + 1) == "(")
}

fn check_words(modules: &Modules, copy: &Fragment) -> Result<(), Blocker> {
    let contents = &modules.of(copy).contents;
    let scopes = contents.scopes_at(copy.span.start).map(|scope| &contents.scopes[scope]);
    let outermost = scopes.filter(|scope| !scope.is_class).last();
    let outermost = outermost.map_or(copy.function.span, |scope| scope.span).of(copy.text);
    let nonlocals =
        Vec::from_iter(outermost.lines().filter_map(|line| Some(line.split_once("nonlocal ")?.1)));
    let before = Span { end: copy.span.start, ..copy.function.body_span }.of(copy.text);
    let after = Span { start: copy.span.end, ..copy.function.span }.of(copy.text);
    let is_used_outside = |name: &&str| mentions(before, name) || mentions(after, name);
    for (index, lexeme) in copy.lexemes.iter().enumerate().filter(|(_, lexeme)| !lexeme.is_text()) {
        let name = lexeme.text.as_str();
        let is_nonlocal = lexeme.variable().is_some() && nonlocals.iter().any(|names| mentions(names, name));
        let imports = contents.imports.iter().filter(|import| import.statement.contains(lexeme.span));
        let message = if counts_frames(modules, copy, index) {
            let what = "counts the frames of the stack, and a helper would add one; leave that statement out of the copy";
            format!("`{name}` {what}")
        } else if matches!(name, "global" | "nonlocal" | "class") || is_nonlocal {
            format!("`{name}` is tied to the scopes around the copy; move it out of the copy")
        } else if name == "import"
            && let Some(name) = imports.map(|import| import.bound).find(is_used_outside)
        {
            format!("the copy imports `{name}` for the code around it too; move the import above the copy")
        } else {
            continue;
        };
        return Err(copy.blocker_at(BlockerKind::Context, lexeme.span, message));
    }
    Ok(())
}

fn check_node(copy: &Fragment, node: ExprId) -> Result<(), Blocker> {
    let file = copy.file;
    let refusal = |kind, message: &str| Err(copy.blocker_at(kind, file.span(node), message));
    if let Some(symbol) =
        copy.assigned_by(node).filter(|&symbol| file.symbol(symbol).kind == SymbolKind::Global)
    {
        let message =
            format!("the copy sets the global `{}`; have it return the value instead", copy.name(symbol));
        return refusal(BlockerKind::Variable, &message);
    }
    match file.kind(node) {
        Kind::Yield | Kind::YieldFrom if is_async(copy) => {
            let message = "an asynchronous generator cannot hand on what is sent or thrown to it; make a helper of the statements between the yields";
            refusal(BlockerKind::Yield, message)
        }
        Kind::Yield | Kind::Await if copy.function_mentions("StopIteration") && !copy.is_whole_function() => {
            let message =
                "a `StopIteration` cannot leave a helper that yields or awaits; take the `try` into the copy";
            refusal(BlockerKind::Context, message)
        }
        _ => Ok(()),
    }
}

pub fn check_hole(modules: &Modules, copy: &Fragment, node: ExprId) -> Result<(), Blocker> {
    let file = copy.file;
    let span = file.span(node);
    let refusal = |message: &str| Err(copy.blocker_at(BlockerKind::Difference, span, message));
    let is_marked = |call: ExprId| {
        file.called_name(call).is_some_and(|name| {
            marks_for_translation(name) && (name != "translate" || file.kind(call) == Kind::Call)
        })
    };
    let is_imported_inside = |lexeme: &Lexeme| {
        let imports = modules.local_imports(modules.of(copy), &lexeme.text, lexeme.span.start);
        imports.iter().any(|import| copy.span.contains(import.statement))
    };
    let is_of_field = |next: &&Lexeme| matches!(next.kind, TokenKind::FieldOptions | TokenKind::FieldStart);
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
    } else if copy.lexemes[copy.range(span).end..].iter().find(is_of_field).is_some_and(shows_source) {
        refusal("a field with `=` shows its own source, which differs; write the label out")
    } else if copy.lexemes_in(span).iter().any(|lexeme| lexeme.text == "super") {
        refusal("`super` works only in its own method; make the copies alike first")
    } else {
        Ok(())
    }
}

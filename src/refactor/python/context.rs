//! Code that depends on the function or the module that it is in, and expressions that must stay where they are.

use super::frames::logging;
use super::habits::Habit;
use super::modules::{Module, Modules, Origin};
use super::originals;
use super::standard::{CLASS_MAKERS, COMPILERS, GENERATOR_DECORATORS, marks_for_translation};
use super::validity::is_async;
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

/// Whether a lexeme is the `=` of `f"{x=}"`, which prints the source before it.
pub fn shows_source(lexeme: &Lexeme) -> bool {
    lexeme.kind == TokenKind::FieldOptions && lexeme.text.contains('=')
}

pub fn check(modules: &Modules, copy: &Fragment) -> Result<(), Blocker> {
    let rest = Span { start: copy.span.end, end: line_end(copy.text, copy.span.end) };
    if !copy.starts_its_line() || rest.of(copy.text).trim_start().starts_with(';') {
        let message = "the copy shares a line with other code; give it lines of its own";
        return Err(copy.blocker(BlockerKind::Context, message));
    }
    if copy.kinds_around(copy.last_statement()).any(|kind| kind == Kind::Class) {
        let message =
            "the copy is in the body of a class, whose attributes it sets; move it into a function first";
        return Err(copy.blocker(BlockerKind::Context, message));
    }
    check_variable_readers(modules, copy)?;
    check_decorators(modules, copy)?;
    check_words(modules, copy)?;
    copy.nodes.iter().try_for_each(|&node| check_node(copy, node))
}

/// Whether a call is of a built-in function under its own name, as `eval(text)` and `builtins.eval(text)` are.
fn calls_builtin(modules: &Modules, copy: &Fragment, call: ExprId) -> bool {
    let file = copy.file;
    let module = modules.of(copy);
    let Some(&first) = file.children(call).first() else { return false };
    let name = copy.source(first);
    if file.kind(call) == Kind::Call {
        let origin = modules.origin_at(module, name, file.span(call).start);
        return file.builtin_name(first).is_some()
            || origin == Some(Origin::Foreign(format!("builtins.{name}")));
    }
    originals::of_name(modules, module, name)
        .into_iter()
        .chain([name])
        .any(|name| name.trim_matches('_') == "builtins")
}

/// Fails if anything in the copy's function sees all its variables, or those of a function inside it.
fn check_variable_readers(modules: &Modules, copy: &Fragment) -> Result<(), Blocker> {
    let file = copy.file;
    let functions =
        file.functions.iter().filter(|inner| !inner.is_module() && copy.function.span.contains(inner.span));
    for node in functions.flat_map(|function| file.descendants(function.body)) {
        let name = match file.view(node) {
            (Kind::Field(name), _) if file.names.text(name) == "f_locals" => "f_locals",
            (Kind::Var(_), _) => match file.builtin_name(node) {
                Some("locals") => "locals",
                Some(name @ ("eval" | "exec")) if copy.led_by(node) != Some(Kind::Call) => name,
                _ => continue,
            },
            (Kind::Call | Kind::Method(_), [callee, arguments @ ..]) => {
                let name = file.called_name(node).unwrap_or_else(|| copy.source(*callee));
                let has_namespace =
                    arguments.iter().skip(1).any(|&argument| file.kind(argument) != Kind::None);
                let reads = |name: &str, is_builtin: bool| match name {
                    "vars" | "dir" if is_builtin => arguments.is_empty(),
                    "eval" | "exec" if is_builtin => !has_namespace,
                    _ => name == "locals" || modules.has(Habit::ReadsLocals(name)),
                };
                let originals = originals::of_callee(modules, copy, node);
                if !reads(name, calls_builtin(modules, copy, node))
                    && !originals.iter().any(|name| reads(name, true))
                {
                    continue;
                }
                name
            }
            _ => continue,
        };
        let what =
            "sees the variables of its function, and a helper would have others; pass it what it needs";
        return Err(copy.blocker_at(BlockerKind::Context, file.span(node), format!("`{name}` {what}")));
    }
    Ok(())
}

/// Fails if a decorator of a function around the copy may need all the code to be in that function.
fn check_decorators(modules: &Modules, copy: &Fragment) -> Result<(), Blocker> {
    let contents = &modules.of(copy).contents;
    let yields = copy.nodes.iter().any(|&node| matches!(copy.file.kind(node), Kind::Yield | Kind::YieldFrom));
    for (depth, scope) in contents.scopes_at(copy.span.start).enumerate() {
        for decorator in &contents.scopes[scope].decorators {
            let path = decorator.split('(').next().unwrap_or_default();
            let name = path.rsplit('.').next().unwrap_or_default();
            let what = if path.split(['.', '_']).any(|word| is_among(COMPILERS, word)) {
                "may compile the function, which could then not call a helper; merge the copies by hand"
            } else if yields && depth == 0 && !is_among(GENERATOR_DECORATORS, name) {
                "may give `yield` a meaning that a helper would lack; make a helper of the statements between the yields"
            } else {
                continue;
            };
            return Err(copy.blocker(BlockerKind::Context, format!("`@{path}` {what}")));
        }
    }
    Ok(())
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
    for lexeme in copy.lexemes.iter().filter(|lexeme| !lexeme.is_text()) {
        let name = lexeme.text.as_str();
        let is_nonlocal = lexeme.variable().is_some() && nonlocals.iter().any(|names| mentions(names, name));
        let imports = contents.imports.iter().filter(|import| import.statement.contains(lexeme.span));
        let message = if matches!(name, "global" | "nonlocal" | "class") || is_nonlocal {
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

/// Whether the copy's function may catch a `StopIteration` that the copy raises.
fn may_catch_stop(copy: &Fragment) -> bool {
    let is_guarded = copy.kinds_around(copy.last_statement()).any(|kind| kind == Kind::Try);
    let advances = ["next", "__next__", "send"].iter().any(|name| copy.mentions(name));
    (is_guarded && advances) || (copy.function_mentions("StopIteration") && !copy.is_whole_function())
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
        Kind::Yield | Kind::YieldFrom if is_async(copy.parsed, copy.function) => {
            let message = "an asynchronous generator cannot hand on what is sent or thrown to it; make a helper of the statements between the yields";
            refusal(BlockerKind::Yield, message)
        }
        Kind::Await | Kind::Each { is_async: true }
            if !is_async(copy.parsed, copy.function)
                && copy.ancestors(node).any(|(around, _)| around == copy.block) =>
        {
            let message = "an asynchronous generator expression stands in a function that is not `async`; leave it out of the copy";
            refusal(BlockerKind::Context, message)
        }
        Kind::Yield | Kind::YieldFrom if copy.mentions("GeneratorExit") && !copy.ends_its_function() => {
            let message = "a helper that catches `GeneratorExit` cannot stop it in its caller; leave that `try` out of the copy";
            refusal(BlockerKind::Yield, message)
        }
        Kind::Yield | Kind::YieldFrom | Kind::Await if may_catch_stop(copy) => {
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
    // The span of a starred string, bracket or call includes its star.
    if matches!(copy.word(copy.range(span).start), "*" | "**") {
        refusal(
            "what differs is unpacked with a star, which no parameter can hold; give it a variable before the copy",
        )
    } else if file.descendants(node).any(|inner| file.kind(inner) == Kind::Each { is_async: true }) {
        refusal(
            "`async for` is in what differs, and works only in its own function; make the copies alike first",
        )
    } else if copy.lexemes_in(span).iter().filter(|lexeme| lexeme.role == Role::Free).any(is_imported_inside)
    {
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
    } else if file.builtin_name(node) == Some("globals") {
        refusal("`globals` gives the names of the module that calls it; pass in what the copy needs")
    } else {
        Ok(())
    }
}

/// Fails if it could be seen that a copy's code runs in `home`, and not in its own module.
pub fn check_change_of_module(modules: &Modules, copy: &Fragment, home: &Module) -> Result<(), Blocker> {
    let module = modules.of(copy);
    let is_replaced = |lexeme: &&Lexeme| {
        let name = lexeme.text.as_str();
        let is_assigned = modules.has(Habit::Stored(name)) && modules.has(Habit::Dotted(module.stem(), name));
        lexeme.role == Role::Free && (is_assigned || modules.has(Habit::Patched(name)))
    };
    let notes_module = |lexeme: &&Lexeme| {
        let is_read = || modules.has(Habit::Member("__module__"));
        is_among(CLASS_MAKERS, &lexeme.text) || (is_among("def lambda", &lexeme.text) && is_read())
    };
    let (lexeme, what) = if let Some(name) = copy.lexemes.iter().find(is_replaced) {
        (name, "is patched by other code, which may not reach a helper in another module; pass it in")
    } else if let Some(maker) = copy.lexemes.iter().find(notes_module) {
        (maker, "notes the module in which it runs; leave that statement out of the copy")
    } else if let Some(inner) =
        copy.lexemes.iter().find(|lexeme| lexeme.text == "def").filter(|_| module.is_lazy() != home.is_lazy())
    {
        (
            inner,
            "evaluates annotations in one module and not in the other; give both the same `__future__` import",
        )
    } else if let Some(call) = logging(modules, copy).filter(|_| modules.has(Habit::LogsModules)) {
        (call, "logs the name of its module, which the project shows; leave that statement out of the copy")
    } else {
        return Ok(());
    };
    Err(copy.blocker_at(BlockerKind::Context, lexeme.span, format!("`{}` {what}", lexeme.text)))
}

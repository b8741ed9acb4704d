//! How a helper hands back its result, and the lines with which a call takes it.

use super::values::is_something;
use crate::ir::{ExprId, Kind, Span};
use crate::refactor::interface::{Design, Ending, Fragment, Replacement, insertion, is_closure, wrapped};

const WIDTH: usize = 88;

/// Like `wrapped`, but as Black does it, with all items on one line between the brackets if they fit.
pub fn bracketed(head: &str, items: &[String], tail: &str, [indent, unit]: [&str; 2]) -> String {
    let whole = wrapped(head, items, tail, [indent, unit], WIDTH);
    let inner = format!("{indent}{unit}{}", items.join(", "));
    if whole.contains('\n') && inner.len() <= WIDTH && !inner.contains('\n') {
        format!("{head}(\n{inner}\n{indent}){tail}")
    } else {
        whole
    }
}

/// Whether the helper's usual result can be told from `None` as it is.
pub fn is_bare(design: &Design) -> bool {
    let copy = &design.copies[0];
    let file = copy.file;
    let is_value = |&value: &ExprId| is_something(copy, value) && !design.is_in_hole(0, file.span(value));
    let gets_value = |&store: &ExprId| match copy.parent(store).map(|parent| file.view(parent)) {
        Some((Kind::Assign, [_, value])) => is_value(value),
        _ => false,
    };
    match &design.outputs[..] {
        [] => design.jumps(0).all(|jump| file.children(jump).iter().any(is_value)),
        [only] if design.ending == Ending::Jumps && !design.inputs.contains(only) => {
            copy.nodes.iter().filter(|&&node| copy.assigned_by(node) == Some(only[0])).all(gets_value)
        }
        _ => design.ending == Ending::Jumps && design.outputs.len() > 1,
    }
}

/// The outputs, as the target of an assignment or as a result.
fn outputs(design: &Design, names: &[&str]) -> String {
    let names = names.join(", ");
    if design.ending == Ending::Jumps && design.outputs.len() == 1 && !is_bare(design) {
        format!("({names},)")
    } else {
        names
    }
}

/// What turns `return x` into `return True, x`.
fn tagged(copy: &Fragment, jump: ExprId) -> Vec<Replacement> {
    let span = copy.file.span(jump);
    let lexemes = copy.lexemes_in(span);
    match copy.file.children(jump) {
        [] => vec![(lexemes[0].span, "return True, None".to_owned())],
        &[value] if copy.file.kind(value) != Kind::Tuple => {
            vec![(lexemes[0].span, "return True,".to_owned())]
        }
        _ => vec![
            (Span { end: lexemes[1].span.start, ..span }, "return True, (".to_owned()),
            insertion(span.end, ")"),
        ],
    }
}

/// Whether a statement's later lines stand under a bracket of its first, so that they must move if that does.
fn is_aligned_with_bracket(statement: &str) -> bool {
    statement.split_once('\n').is_some_and(|(first, _)| !first.ends_with(['(', '[', '{']))
}

/// What becomes of the model's exits, and the helper's last statement.
pub fn ending(design: &Design, model: usize) -> (Vec<Replacement>, Option<String>) {
    let copy = &design.copies[model];
    let results = outputs(design, &design.returned_names(model));
    let each = |text: &str| design.jumps(model).map(|jump| (copy.file.span(jump), text.to_owned())).collect();
    let (mut changes, last) = match design.ending {
        Ending::Jumps if results.is_empty() => (each("return True"), "False".to_owned()),
        Ending::Jumps => (each("return None"), results),
        Ending::MayReturn if is_bare(design) => (Vec::new(), "None".to_owned()),
        Ending::MayReturn => {
            let results = match design.outputs.len() {
                0 => "None".to_owned(),
                1 => results,
                _ => format!("({results})"),
            };
            (design.jumps(model).flat_map(|jump| tagged(copy, jump)).collect(), format!("False, {results}"))
        }
        _ => (Vec::new(), results),
    };
    // `x = f()` and then `return x` is just `return f()`.
    let statement = copy.last_statement();
    if let (Kind::Assign, &[target, value]) = copy.file.view(statement)
        && matches!(design.ending, Ending::Next | Ending::Jumps)
        && copy.source(target) == last
        && design.outputs.len() == 1
        && !matches!(copy.file.kind(value), Kind::Function | Kind::Class | Kind::Yield | Kind::YieldFrom)
        && let [_, equals, next, ..] = copy.lexemes_in(copy.file.span(statement))
        && equals.text == "="
        && !(copy.function.result.is_some() && design.inputs.contains(&design.outputs[0]))
        && !is_aligned_with_bracket(copy.source(statement))
        && !copy.file.symbol(design.outputs[0][model]).shared
        && !copy.file.descendants(value).any(|node| is_closure(copy.file.kind(node)))
    {
        changes.push((Span { end: next.span.start, ..copy.file.span(statement) }, "return ".to_owned()));
        return (changes, None);
    }
    (changes, (!last.is_empty()).then(|| format!("return {last}")))
}

/// The lines that replace a copy.
pub fn call(design: &Design, position: usize, callee: &str, arguments: &[String]) -> Vec<String> {
    let copy = &design.copies[position];
    let results = outputs(design, &design.output_names(position));
    let unit = copy.unit();
    let fresh = |word: &str| {
        let mut names = (0..).map(|marks| format!("{word}{}", "_".repeat(marks)));
        names.find(|name| !copy.function_mentions(name)).unwrap_or_default()
    };
    let result = ["result", "outcome"].into_iter().find(|name| !copy.function_mentions(name));
    let result = result.map_or_else(|| fresh("result"), str::to_owned);
    let line = |before: &str, after: &str| {
        let (open, close) = match (design.awaits, design.yields) {
            (_, true) if before.is_empty() || before.ends_with("= ") => ("yield from ", ""),
            (_, true) => ("(yield from ", ")"),
            (true, _) => ("await ", ""),
            _ => ("", ""),
        };
        let head = format!("{before}{open}{callee}");
        bracketed(&head, arguments, &format!("{close}{after}"), [copy.indent(), unit])
    };
    let jump = design.jumps(position).next();
    // Once it has returned, nothing can see that its output was set to `None`.
    let returns =
        jump.is_some_and(|jump| copy.file.kind(jump) == Kind::Return) && !copy.function_mentions("finally");
    let jump = format!("{unit}{}", jump.map_or("", |jump| copy.source(jump)));
    let has_value = design.exits[position].iter().any(|exit| !copy.file.children(exit.node).is_empty());
    let unpacking = (!results.is_empty()).then(|| format!("{results} = {result}"));
    let then_unpack = |lines: [String; 3]| lines.into_iter().chain(unpacking).collect();
    let leave = format!("{unit}return {result}");
    match design.ending {
        Ending::Returns if has_value => vec![line("return ", "")],
        Ending::Returns if !copy.ends_its_function() && !design.exits[position].is_empty() => {
            vec![line("", ""), "return".to_owned()]
        }
        Ending::Jumps if results.is_empty() => vec![line("if ", ":"), jump],
        Ending::Jumps if design.outputs.len() == 1 && is_bare(design) && returns => {
            vec![line(&format!("{results} = "), ""), format!("if {results} is None:"), jump]
        }
        Ending::Jumps => {
            then_unpack([line(&format!("{result} = "), ""), format!("if {result} is None:"), jump])
        }
        Ending::MayReturn if is_bare(design) => {
            vec![line(&format!("{result} = "), ""), format!("if {result} is not None:"), leave]
        }
        Ending::MayReturn => {
            let done = fresh("is_done");
            then_unpack([line(&format!("{done}, {result} = "), ""), format!("if {done}:"), leave])
        }
        _ if results.is_empty() => vec![line("", "")],
        _ => vec![line(&format!("{results} = "), "")],
    }
}

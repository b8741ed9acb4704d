//! Writes a helper into its home, and a call in the place of each copy.

use super::home::{Binding, Home, is_toolbox};
use super::modules::Modules;
use super::signature::{annotate, for_proof, parameters};
use super::values::is_something;
use crate::frontend::refactor::{
    Design, Drawback, Edit, Ending, Fragment, Hole, HoleForm, Output, Parameter, Refactoring, Row, Written,
    indent_at, mentions, wrapped,
};
use crate::ir::{Kind, Span};

const WIDTH: usize = 88;

/// Like `wrapped`, but as Black does it, with all items on one line between the brackets if they fit.
fn bracketed(head: &str, items: &[String], tail: &str, [indent, unit]: [&str; 2]) -> String {
    let (whole, inner) =
        (wrapped(head, items, tail, [indent, unit], WIDTH), format!("{indent}{unit}{}", items.join(", ")));
    if whole.contains('\n') && inner.len() <= WIDTH && !inner.contains('\n') {
        format!("{head}(\n{inner}\n{indent}){tail}")
    } else {
        whole
    }
}

/// One step of indentation in a copy's file.
fn unit<'a>(copy: &Fragment<'a>) -> &'a str {
    let (outer, body) =
        (indent_at(copy.text, copy.function.keyword), indent_at(copy.text, copy.function.body_span.start));
    body.strip_prefix(outer).filter(|unit| !unit.is_empty()).unwrap_or("    ")
}

/// Whether the helper's usual result can be told from `None` as it is.
fn is_bare(design: &Design) -> bool {
    let (copy, file) = (&design.copies[0], design.copies[0].file);
    match &design.outputs[..] {
        [] => design.jumps(0).all(|jump| {
            file.children(jump)
                .iter()
                .any(|&value| is_something(copy, value) && !design.is_in_hole(0, file.span(value)))
        }),
        [only] if design.ending == Ending::Jumps && !design.inputs.contains(only) => {
            let mut stores = copy.nodes.iter().filter(|&&node| copy.assigned_by(node) == Some(only[0]));
            stores.all(|&store| copy.parent(store).is_some_and(|parent| matches!(file.view(parent), (Kind::Assign, &[_, value]) if is_something(copy, value) && !design.is_in_hole(0, file.span(value)))))
        }
        _ => design.ending == Ending::Jumps && design.outputs.len() > 1,
    }
}

/// The outputs of a copy, as the target of an assignment or as a result.
fn outputs(design: &Design, copy: usize) -> String {
    let names =
        Vec::from_iter(design.outputs.iter().map(|row| design.copies[copy].name(row[copy]))).join(", ");
    if design.ending == Ending::Jumps && design.outputs.len() == 1 && !is_bare(design) {
        format!("({names},)")
    } else {
        names
    }
}

/// What becomes of the model's exits, and the helper's last statement.
fn ending(design: &Design, model: usize) -> (Vec<(Span, String)>, Option<String>) {
    let (copy, results) = (&design.copies[model], outputs(design, model));
    let each = |text: &str| design.jumps(model).map(|jump| (copy.file.span(jump), text.to_owned())).collect();
    let (changes, last) = match design.ending {
        Ending::Jumps if results.is_empty() => (each("return True"), "False".to_owned()),
        Ending::Jumps => (each("return None"), results),
        Ending::MayReturn if is_bare(design) => (Vec::new(), "None".to_owned()),
        Ending::MayReturn => {
            let tagged = design.jumps(model).flat_map(|jump| {
                let Span { start, end } = copy.file.span(jump);
                let keyword = Span { start, end: start + "return".len() as u32 };
                match copy.file.children(jump) {
                    [] => vec![(keyword, "return True, None".to_owned())],
                    &[value] if copy.file.kind(value) != Kind::Tuple => {
                        vec![(keyword, "return True,".to_owned())]
                    }
                    _ => vec![
                        (Span { end: keyword.end + 1, ..keyword }, "return True, (".to_owned()),
                        (Span { start: end, end }, ")".to_owned()),
                    ],
                }
            });
            (
                tagged.collect(),
                match design.outputs.len() {
                    0 => "False, None".to_owned(),
                    1 => format!("False, {results}"),
                    _ => format!("False, ({results})"),
                },
            )
        }
        _ => (Vec::new(), results),
    };
    // `x = f()` and then `return x` is just `return f()`.
    let statement = copy.statements[copy.statements.len() - 1];
    if let (Kind::Assign, &[target, value]) = copy.file.view(statement)
        && matches!(design.ending, Ending::Next | Ending::Jumps)
        && copy.source(target) == last
        && design.outputs.len() == 1
        && !matches!(copy.file.kind(value), Kind::Function | Kind::Class | Kind::Yield | Kind::YieldFrom)
        && let [_, equals, next, ..] = copy.lexemes_in(copy.file.span(statement))
        && equals.text == "="
        && !copy.file.symbol(design.outputs[0][model]).shared
        && !copy
            .file
            .descendants(value)
            .any(|node| matches!(copy.file.kind(node), Kind::Lambda { .. } | Kind::Region { .. }))
    {
        return (
            [
                changes,
                vec![(Span { end: next.span.start, ..copy.file.span(statement) }, "return ".to_owned())],
            ]
            .concat(),
            None,
        );
    }
    (changes, (!last.is_empty()).then(|| format!("return {last}")))
}

/// The lines that replace a copy.
pub fn call(design: &Design, position: usize, callee: &str, arguments: &[String]) -> Vec<String> {
    let (copy, results) = (&design.copies[position], outputs(design, position));
    let (unit, function) = (unit(copy), copy.function.span.of(copy.text));
    let fresh = |word: &str| {
        (0..)
            .map(|marks| format!("{word}{}", "_".repeat(marks)))
            .find(|name| !mentions(function, name))
            .unwrap_or_default()
    };
    let result = ["result", "outcome"]
        .into_iter()
        .find(|name| !mentions(function, name))
        .map_or_else(|| fresh("result"), str::to_owned);
    let line = |before: &str, after: &str| {
        let (open, close) = match (design.awaits, design.yields) {
            (_, true) if before.is_empty() || before.ends_with("= ") => ("yield from ", ""),
            (_, true) => ("(yield from ", ")"),
            (true, _) => ("await ", ""),
            _ => ("", ""),
        };
        bracketed(
            &format!("{before}{open}{callee}"),
            arguments,
            &format!("{close}{after}"),
            [copy.indent(), unit],
        )
    };
    let jump =
        design.jumps(position).next().map(|jump| format!("{unit}{}", copy.source(jump))).unwrap_or_default();
    let has_value = design.exits[position].iter().any(|exit| !copy.file.children(exit.node).is_empty());
    let unpacking = (!results.is_empty()).then(|| format!("{results} = {result}"));
    match design.ending {
        Ending::Returns if has_value => vec![line("return ", "")],
        Ending::Returns if !copy.ends_its_function() && !design.exits[position].is_empty() => {
            vec![line("", ""), "return".to_owned()]
        }
        Ending::Jumps if results.is_empty() => vec![line("if ", ":"), jump],
        Ending::Jumps
            if design.outputs.len() == 1
                && is_bare(design)
                && jump.contains("return")
                && !mentions(function, "finally") =>
        {
            vec![line(&format!("{results} = "), ""), format!("if {results} is None:"), jump]
        }
        Ending::Jumps => [line(&format!("{result} = "), ""), format!("if {result} is None:"), jump]
            .into_iter()
            .chain(unpacking)
            .collect(),
        Ending::MayReturn if is_bare(design) => vec![
            line(&format!("{result} = "), ""),
            format!("if {result} is not None:"),
            format!("{unit}return {result}"),
        ],
        Ending::MayReturn => {
            let done = fresh("is_done");
            [
                line(&format!("{done}, {result} = "), ""),
                format!("if {done}:"),
                format!("{unit}return {result}"),
            ]
            .into_iter()
            .chain(unpacking)
            .collect()
        }
        _ if results.is_empty() => vec![line("", "")],
        _ => vec![line(&format!("{results} = "), "")],
    }
}

pub fn described_outputs(design: &Design, model: usize) -> Vec<Output> {
    design
        .outputs
        .iter()
        .map(|row| Output { name: design.copies[model].name(row[model]).to_owned(), declared: None })
        .collect()
}

/// What a function calls the object that was a method's `self`: the word that ends the names of all the classes.
fn name_for_receiver(modules: &Modules, design: &Design, old: &str) -> Option<String> {
    let last_word = |copy: &Fragment| {
        let class = copy.file.names.text(copy.function.owner?);
        Some(class[class.rfind(char::is_uppercase)?..].to_lowercase()).filter(|word| word.len() > 2)
    };
    let shared = last_word(&design.copies[0])
        .filter(|word| design.copies.iter().all(|copy| last_word(copy).as_ref() == Some(word)));
    let names = match old {
        "self" => [shared, Some("obj".to_owned()), Some("instance".to_owned())],
        "cls" => [shared.map(|word| format!("{word}_class")), Some("klass".to_owned()), None],
        _ => return None,
    };
    let is_free = |name: &String| {
        design.copies.iter().all(|copy| !mentions(copy.span.of(copy.text), name))
            && design.holes.iter().all(|hole| hole.name != *name)
    };
    names.into_iter().flatten().find(|name| modules.is_plain_name(name) && is_free(name))
}

/// The lines of a statement that gives a new variable its first value from a hole, and that variable.
fn initialised_by<'a>(design: &Design<'a>, model: usize, hole: &Hole) -> Option<(Span, &'a str)> {
    let (copy, file) = (&design.copies[model], design.copies[model].file);
    let [place] = &hole.places[..] else { return None };
    let position =
        copy.statements.iter().position(|&statement| copy.parent(place[model].0) == Some(statement))?;
    let (Kind::Assign, &[target, _]) = file.view(copy.statements[position]) else { return None };
    let lines = Span {
        end: file.span(*copy.statements.get(position + 1)?).start,
        ..file.span(copy.statements[position])
    };
    let first = copy
        .lexemes
        .iter()
        .find(|lexeme| lexeme.variable().is_some_and(|symbol| file.kind(target) == Kind::Bind(symbol)))?;
    let is_new = first.span == file.span(target)
        && design.inputs.iter().all(|row| Some(row[model]) != first.variable());
    (is_new
        && hole.form == HoleForm::Value
        && !Span { start: place[model].1.end, ..lines }.of(copy.text).contains('#'))
    .then(|| (lines, copy.source(target)))
}

pub fn helper(modules: &Modules, design: &Design, home: Home) -> Written {
    let (copies, model, outline) = (design.copies, home.model, &home.module.outline);
    let (copy, unit) = (&copies[model], unit(&copies[model]));
    let indent = home.class.map_or("", |class| indent_at(outline.text, outline.scopes[class].body));
    let inner = format!("{indent}{unit}");
    let (mut parameters, (mut changes, last)) = (parameters(design, model), ending(design, model));
    let written = |copy: &Fragment| {
        modules
            .scopes_of(copy)
            .map(|(function, _)| modules.of(copy).outline.scopes[function].arguments.clone())
            .unwrap_or_default()
    };
    let result = annotate(design, &home, &Vec::from_iter(copies.iter().map(written)), &mut parameters);

    let receiver = home.receiver.as_ref().filter(|_| home.class.is_some());
    let own = receiver.and_then(|receiver| design.inputs.iter().position(|row| *row == receiver.row));
    let mut declared: Vec<Parameter> = parameters.clone();
    for (row, parameter) in design
        .inputs
        .iter()
        .zip(&mut declared)
        .filter(|(row, _)| home.class.is_none() && !design.outputs.contains(row))
    {
        let Some(name) = name_for_receiver(modules, design, &parameter.name)
            .filter(|_| !copy.span.of(copy.text).contains("=}"))
        else {
            continue;
        };
        let uses = copy
            .lexemes
            .iter()
            .filter(|lexeme| lexeme.variable() == Some(row[model]) && !design.is_in_hole(model, lexeme.span));
        changes.extend(uses.map(|lexeme| (lexeme.span, name.clone())));
        parameter.name = name;
    }
    // `x = argument` at the start of a helper is just a parameter `x`.
    for (hole, parameter) in design.holes.iter().zip(&mut declared[design.inputs.len()..]) {
        if let Some((statement, name)) = initialised_by(design, model, hole) {
            changes.push((statement, String::new()));
            parameter.name = name.to_owned();
        }
    }
    own.into_iter().for_each(|own| declared[..=own].rotate_right(1));
    let decorator = match (receiver, own) {
        (Some(_), None) => format!("{indent}@staticmethod\n"),
        (Some(receiver), _) if receiver.binding == Binding::Class => format!("{indent}@classmethod\n"),
        _ => String::new(),
    };
    let is_receiver = |row: &Row| {
        copies.iter().zip(row).all(|(copy, &symbol)| {
            copy.function.owner.is_some()
                && copy
                    .function
                    .parameters
                    .first()
                    .is_some_and(|&own| copy.file.kind(own) == Kind::Bind(symbol))
        })
    };
    let is_annotated = result.is_some()
        && declared.iter().skip(usize::from(own.is_some())).all(|parameter| parameter.declared.is_some());
    let drawbacks = [
        (Drawback::PlainReceiver, home.class.is_none() && design.inputs.iter().any(is_receiver)),
        (
            Drawback::OtherModule,
            home.class.is_none()
                && !is_toolbox(home.module)
                && copies.iter().any(|copy| copy.path() != home.module.path),
        ),
        (Drawback::Unannotated, !is_annotated && copies.iter().all(|copy| copy.function.result.is_some())),
    ];
    let items = declared.iter().map(|parameter| {
        parameter
            .declared
            .as_ref()
            .map_or(parameter.name.clone(), |declared| format!("{}: {declared}", parameter.name))
    });
    let head = format!("{}def {}", if design.awaits { "async " } else { "" }, home.name);
    let signature = bracketed(
        &head,
        &Vec::from_iter(items),
        &result.map_or(":".to_owned(), |result| format!(" -> {result}:")),
        [indent, unit],
    );
    let prologue: String = home
        .prologue
        .iter()
        .map(|line| format!("{inner}{line}\n"))
        .chain(home.prologue.first().map(|_| "\n".to_owned()))
        .collect();
    let last = last.map(|last| format!("\n{inner}{last}")).unwrap_or_default();
    let helper =
        format!("{decorator}{indent}{signature}\n{prologue}{}{last}", design.body(model, &inner, changes));

    // `f(rows, True, 5)` says less than `f(rows, strict=True, limit=5)`.
    let is_mute = |hole: &Hole| {
        copies.iter().zip(&hole.places[0]).any(|(copy, &(node, _))| {
            matches!(
                copy.file.kind(node),
                Kind::Integer(_) | Kind::Float(_) | Kind::Bool(_) | Kind::None | Kind::Unary(_)
            )
        })
    };
    let first_keyword =
        design.inputs.len() + design.holes.iter().position(is_mute).unwrap_or(design.holes.len());
    let calls = (0..copies.len()).map(|position| {
        let argument = |(index, parameter): (usize, &Parameter)| {
            let keyword = if index >= first_keyword { format!("{}=", parameter.name) } else { String::new() };
            keyword + &parameter.arguments[position]
        };
        let arguments =
            Vec::from_iter(declared.iter().enumerate().skip(usize::from(own.is_some())).map(argument));
        let callee = receiver.map_or(home.name.clone(), |receiver| {
            format!("{}.{}", copies[position].name(receiver.row[position]), home.name)
        });
        design.replacement(model, position, &call(design, position, &callee, &arguments))
    });
    let calls: Vec<String> = calls.collect();
    let gap = if home.class.is_some() { "\n\n" } else { "\n\n\n" };
    let definition = if home.is_last { format!("{gap}{helper}") } else { format!("{helper}{gap}") };
    let mut edits = vec![Edit::insertion(home.module.path, home.offset, definition)];
    edits.extend(home.added.edits);
    edits.extend(calls.iter().enumerate().map(|(position, call)| design.edit(position, call)));
    Written {
        name: home.name,
        signature,
        helper: helper
            .lines()
            .map(|line| line.strip_prefix(indent).unwrap_or(line))
            .collect::<Vec<_>>()
            .join("\n"),
        model,
        is_reuse: false,
        for_proof: for_proof(design, model),
        parameters,
        outputs: described_outputs(design, model),
        calls,
        edits,
        claims: home.added.claims,
        drawbacks: drawbacks.into_iter().filter_map(|(drawback, holds)| holds.then_some(drawback)).collect(),
    }
}

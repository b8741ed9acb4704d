//! Writes a helper into its home, and a call in the place of each copy.

use super::call::{bracketed, call, ending};
use super::classes::BoundTo;
use super::drawbacks;
use super::home::Home;
use super::modules::Modules;
use super::signature::{annotate, parameters};
use crate::ir::{Kind, Span};
use crate::refactor::interface::{
    CanMerge, Design, Fragment, Hole, HoleForm, Output, Parameter, Replacement, Row, Written, dedented,
};
use crate::source::indent_at;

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
        design.copies.iter().all(|copy| !copy.mentions(name))
            && design.holes.iter().all(|hole| hole.name != *name)
    };
    names.into_iter().flatten().find(|name| modules.is_plain_name(name) && is_free(name))
}

/// The lines of a statement that gives a new variable its first value from a hole, and that variable.
fn initialised_by<'a>(design: &Design<'a>, model: usize, hole: &Hole) -> Option<(Span, &'a str)> {
    let copy = &design.copies[model];
    let file = copy.file;
    let [place] = &hole.places[..] else { return None };
    let position =
        copy.statements.iter().position(|&statement| copy.parent(place[model].node) == Some(statement))?;
    let &[statement, next, ..] = &copy.statements[position..] else { return None };
    let (Kind::Assign, &[target, _]) = file.view(statement) else { return None };
    let lines = Span { end: file.span(next).start, ..file.span(statement) };
    let Kind::Bind(symbol) = file.kind(target) else { return None };
    let first = copy.lexemes.iter().find(|lexeme| lexeme.variable() == Some(symbol))?;
    let is_new = first.span == file.span(target) && design.inputs.iter().all(|row| row[model] != symbol);
    let has_comment = Span { start: place[model].span.end, ..lines }.of(copy.text).contains('#');
    (is_new && hole.form == HoleForm::Value && !has_comment).then(|| (lines, copy.source(target)))
}

/// The parameters as the helper declares them. Adds what that changes in the model's text.
fn renamed(
    modules: &Modules,
    design: &Design,
    home: &Home,
    parameters: &[Parameter],
    changes: &mut Vec<Replacement>,
) -> Vec<Parameter> {
    let model = home.model;
    let copy = &design.copies[home.model];
    let mut declared = parameters.to_vec();
    let is_passed_back = |row: &Row| {
        let takes = |hole: &Hole| matches!(&hole.form, HoleForm::Function(rows) if rows.contains(row));
        design.outputs.contains(row) || design.holes.iter().any(takes)
    };
    let may_rename = home.class.is_none() && !copy.code().contains("=}");
    for (row, parameter) in design.inputs.iter().zip(&mut declared) {
        if may_rename
            && !is_passed_back(row)
            && let Some(name) = name_for_receiver(modules, design, &parameter.name)
        {
            changes.extend(design.renaming(row, model, &name));
            parameter.name = name;
        }
    }
    // `x = argument` at the start of a helper is just a parameter `x`.
    for (hole, parameter) in design.holes.iter().zip(&mut declared[design.inputs.len()..]) {
        if let Some((statement, name)) =
            initialised_by(design, model, hole).filter(|_| !design.are_parameters_given)
        {
            changes.push((statement, String::new()));
            parameter.name = name.to_owned();
        }
    }
    declared
}

/// From which parameter on a call names its arguments. `f(rows, True, 5)` says less than `f(rows, strict=True, limit=5)`.
fn first_keyword(design: &Design) -> usize {
    let is_mute = |(copy, node): (&Fragment, _)| {
        let kind = copy.file.kind(node);
        matches!(kind, Kind::Integer(_) | Kind::Float(_) | Kind::Bool(_) | Kind::None | Kind::Unary(_))
    };
    let first = design.holes.iter().position(|hole| hole.nodes(design.copies).any(is_mute));
    design.inputs.len() + first.unwrap_or(design.holes.len())
}

pub fn helper(modules: &Modules, design: &Design, home: Home) -> Written {
    let copies = design.copies;
    let model = home.model;
    let contents = &home.module.contents;
    let unit = copies[model].unit();
    let indent = home.class.map_or("", |class| indent_at(contents.text, contents.scopes[class].body));
    let inner = format!("{indent}{unit}");
    let (mut changes, last) = ending(design, model);
    let mut parameters = parameters(design, model);
    let result = annotate(modules, design, &home, &mut parameters);

    let receiver = home.receiver.as_ref().filter(|_| home.class.is_some());
    let own = receiver.and_then(|receiver| design.inputs.iter().position(|row| *row == receiver.row));
    let mut declared = renamed(modules, design, &home, &parameters, &mut changes);
    own.into_iter().for_each(|own| declared[..=own].rotate_right(1));
    let decorator = match (receiver, own) {
        (Some(_), None) => format!("{indent}@staticmethod\n"),
        (Some(receiver), _) if receiver.bound_to == BoundTo::Class => format!("{indent}@classmethod\n"),
        _ => String::new(),
    };
    let is_annotated = result.is_some()
        && declared.iter().skip(usize::from(own.is_some())).all(|parameter| parameter.declared.is_some());
    // In a base, a checker sees the types that the base gives its fields, and not those of the copies' classes.
    let is_in_base =
        receiver.is_some_and(|receiver| receiver.classes.iter().any(|&class| class != receiver.classes[0]));
    let mut drawbacks = drawbacks::of_helper(modules, design, &home);
    drawbacks.extend(drawbacks::of_types(modules, design, is_annotated && !is_in_base));
    let items = Vec::from_iter(declared.iter().map(|Parameter { name, declared, .. }| match declared {
        Some(annotation) => format!("{name}: {annotation}"),
        None => name.clone(),
    }));
    let head = format!("{}def {}", if design.awaits { "async " } else { "" }, home.name);
    let tail = result.map_or(":".to_owned(), |result| format!(" -> {result}:"));
    let signature = bracketed(&head, &items, &tail, [indent, unit]);
    let mut prologue: String = home.prologue.iter().map(|line| format!("{inner}{line}\n")).collect();
    prologue.extend((!prologue.is_empty()).then_some('\n'));
    let last = last.map(|last| format!("\n{inner}{last}")).unwrap_or_default();
    let helper =
        format!("{decorator}{indent}{signature}\n{prologue}{}{last}", design.body(model, &inner, changes));

    let first_keyword = first_keyword(design);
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
    let mut edits = home.edits(&helper);
    edits.extend(calls.iter().enumerate().map(|(position, call)| design.edit(position, call)));
    let output = |name: &str| Output { name: name.to_owned(), declared: None };
    Written {
        name: home.name,
        signature,
        helper: dedented(&helper, indent),
        model,
        is_reuse: false,
        parameters,
        outputs: design.output_names(model).into_iter().map(output).collect(),
        calls,
        edits,
        claims: home.added.claims,
        drawbacks,
    }
}

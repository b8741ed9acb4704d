//! Writes a helper into its home, and a call in the place of each copy.

use super::call::{bracketed, call, ending};
use super::home::{Binding, Home};
use super::modules::Modules;
use super::signature::{annotate, for_proof, parameters};
use crate::ir::{Kind, Span};
use crate::refactor::interface::{
    Design, Drawback, Edit, Fragment, Hole, HoleForm, Output, Parameter, Refactoring, Row, Written, dedented,
    mentions,
};
use crate::source::indent_at;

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

/// The parameters as the helper declares them. Adds what that changes in the model's text.
fn renamed(
    modules: &Modules,
    design: &Design,
    home: &Home,
    parameters: &[Parameter],
    changes: &mut Vec<(Span, String)>,
) -> Vec<Parameter> {
    let (model, copy) = (home.model, &design.copies[home.model]);
    let mut declared = parameters.to_vec();
    let is_passed_back = |row: &Row| {
        design.outputs.contains(row)
            || design
                .holes
                .iter()
                .any(|hole| matches!(&hole.form, HoleForm::Function(rows) if rows.contains(row)))
    };
    for (row, parameter) in design
        .inputs
        .iter()
        .zip(&mut declared)
        .filter(|(row, _)| home.class.is_none() && !is_passed_back(row))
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
    declared
}

fn drawbacks(design: &Design, home: &Home, is_annotated: bool) -> Vec<Drawback> {
    let copies = design.copies;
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
    let drawbacks = [
        (Drawback::PlainReceiver, home.class.is_none() && design.inputs.iter().any(is_receiver)),
        (
            Drawback::OtherModule,
            home.class.is_none()
                && !home.module.is_toolbox
                && copies.iter().any(|copy| copy.path() != home.module.path),
        ),
        (Drawback::Unannotated, !is_annotated && copies.iter().all(|copy| copy.function.result.is_some())),
    ];
    drawbacks.into_iter().filter_map(|(drawback, holds)| holds.then_some(drawback)).collect()
}

/// From which parameter on a call names its arguments. `f(rows, True, 5)` says less than `f(rows, strict=True, limit=5)`.
fn first_keyword(design: &Design) -> usize {
    let is_mute = |hole: &Hole| {
        design.copies.iter().zip(&hole.places[0]).any(|(copy, &(node, _))| {
            matches!(
                copy.file.kind(node),
                Kind::Integer(_) | Kind::Float(_) | Kind::Bool(_) | Kind::None | Kind::Unary(_)
            )
        })
    };

    design.inputs.len() + design.holes.iter().position(is_mute).unwrap_or(design.holes.len())
}

pub fn helper(modules: &Modules, design: &Design, home: Home) -> Written {
    let (copies, model, contents) = (design.copies, home.model, &home.module.contents);
    let unit = copies[model].unit();
    let indent = home.class.map_or("", |class| indent_at(contents.text, contents.scopes[class].body));
    let inner = format!("{indent}{unit}");
    let (mut parameters, (mut changes, last)) = (parameters(design, model), ending(design, model));
    let written = |copy: &Fragment| {
        modules
            .scopes_of(copy)
            .map(|(function, _)| modules.of(copy).contents.scopes[function].arguments.clone())
            .unwrap_or_default()
    };
    let result = annotate(design, &home, &Vec::from_iter(copies.iter().map(written)), &mut parameters);

    let receiver = home.receiver.as_ref().filter(|_| home.class.is_some());
    let own = receiver.and_then(|receiver| design.inputs.iter().position(|row| *row == receiver.row));
    let mut declared = renamed(modules, design, &home, &parameters, &mut changes);
    own.into_iter().for_each(|own| declared[..=own].rotate_right(1));
    let decorator = match (receiver, own) {
        (Some(_), None) => format!("{indent}@staticmethod\n"),
        (Some(receiver), _) if receiver.binding == Binding::Class => format!("{indent}@classmethod\n"),
        _ => String::new(),
    };
    let is_annotated = result.is_some()
        && declared.iter().skip(usize::from(own.is_some())).all(|parameter| parameter.declared.is_some());
    let drawbacks = drawbacks(design, &home, is_annotated);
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
    let gap = if home.class.is_some() { "\n\n" } else { "\n\n\n" };
    let definition = if home.is_last { format!("{gap}{helper}") } else { format!("{helper}{gap}") };
    let mut edits = vec![Edit::insertion(home.module.path, home.offset, definition)];
    edits.extend(home.added.edits);
    edits.extend(calls.iter().enumerate().map(|(position, call)| design.edit(position, call)));
    Written {
        name: home.name,
        signature,
        helper: dedented(&helper, indent),
        model,
        is_reuse: false,
        for_proof: for_proof(design, model),
        parameters,
        outputs: described_outputs(design, model),
        calls,
        edits,
        claims: home.added.claims,
        drawbacks,
    }
}

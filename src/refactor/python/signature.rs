//! A helper's parameters, with the annotations that the copies' functions agree on.

use super::home::Home;
use super::modules::Modules;
use super::standard::is_builtin;
use crate::frontend::TokenKind;
use crate::frontend::python;
use crate::ir::{ExprId, Kind};
use crate::refactor::interface::{Design, Ending, Fragment, Hole, HoleForm, Parameter, Pass, Row};

/// A parameter for each input and each hole, without annotations.
pub fn parameters(design: &Design, model: usize) -> Vec<Parameter> {
    let copies = design.copies;
    let parameter = |name: &str, arguments| Parameter {
        name: name.to_owned(),
        pass: Pass::Value,
        declared: None,
        arguments,
    };
    let input = |row: &Row| {
        parameter(
            design.name(row, model),
            copies.iter().zip(row).map(|(copy, &symbol)| copy.name(symbol).to_owned()).collect(),
        )
    };
    let argument = |hole: &Hole, position: usize| {
        let (copy, source) = (&copies[position], hole.places[0][position].1.of(copies[position].text));
        match &hole.form {
            HoleForm::Value => source.to_owned(),
            HoleForm::Words => format!("\"{source}\""),
            HoleForm::Function(rows) => {
                let names = Vec::from_iter(rows.iter().map(|row| copy.name(row[position])));
                format!("{}: {source}", format!("lambda {}", names.join(", ")).trim_end())
            }
        }
    };
    let hole = |hole: &Hole| {
        parameter(&hole.name, (0..copies.len()).map(|position| argument(hole, position)).collect())
    };
    design.inputs.iter().map(input).chain(design.holes.iter().map(hole)).collect()
}

/// The helper alone in a file.
pub fn for_proof(design: &Design, model: usize) -> String {
    let names = Vec::from_iter(parameters(design, model).into_iter().map(|parameter| parameter.name));
    format!(
        "async def helper({}):\n{}\n",
        names.join(", "),
        design.body(model, design.copies[model].indent(), Vec::new())
    )
}

/// The one text that all copies give, if it can be evaluated where the helper is defined.
fn agreed<'a>(home: &Home, texts: impl Iterator<Item = Option<&'a str>>) -> Option<String> {
    let (texts, contents) = (texts.collect::<Option<Vec<&str>>>()?, &home.module.contents);
    let is_lazy =
        contents.imports.iter().any(|import| import.module == "__future__" && import.bound == "annotations");
    let is_known = |name: &str| {
        let mut bindings = contents.bindings_of(None, name).into_iter();
        is_builtin(name)
            || bindings.any(|binding| {
                is_lazy
                    || (binding.offset < contents.top_level_start(home.offset)
                        && !binding.nesting.is_conditional)
            })
    };
    let (text, tokens) = (texts[0], python::tokens(texts[0]));
    let is_name = |&index: &usize| {
        tokens[index].kind == TokenKind::Word && (index == 0 || tokens[index - 1].span.of(text) != ".")
    };
    let is_usable = (0..tokens.len()).filter(is_name).all(|index| is_known(tokens[index].span.of(text)))
        && !text.contains('\n');
    (is_usable && texts.iter().all(|other| *other == text)).then(|| text.to_owned())
}

/// Annotates the parameters, and gives the annotation of the result.
pub fn annotate(
    design: &Design,
    home: &Home,
    annotations: &[Vec<&str>],
    parameters: &mut [Parameter],
) -> Option<String> {
    let copies = design.copies;
    for (row, parameter) in design.inputs.iter().zip(&mut *parameters) {
        let annotation = |(position, copy): (usize, &Fragment)| {
            let is_set = copy.uses(row[position]).iter().any(|&used| {
                copy.file.kind(used) == Kind::Bind(row[position]) && !copy.span.contains(copy.file.span(used))
            });
            let written = annotations[position]
                .iter()
                .find_map(|written| written.strip_prefix(copy.name(row[position]))?.strip_prefix(':'))?;
            let (annotation, default) = written.split_once(" = ").unwrap_or((written, ""));
            let is_widened =
                default == "None" && !annotation.contains("None") && !annotation.contains("Optional");
            (!is_set && !is_widened && !annotation.contains('=')).then_some(annotation.trim())
        };
        parameter.declared = agreed(home, copies.iter().enumerate().map(annotation));
    }
    if copies.iter().any(|copy| copy.function.result.is_none())
        && parameters.iter().all(|parameter| parameter.declared.is_none())
    {
        return None;
    }
    for (hole, parameter) in design.holes.iter().zip(&mut parameters[design.inputs.len()..]) {
        let annotation = |(copy, &(node, _)): (&Fragment, &(_, _))| match copy.file.kind(node) {
            Kind::Text(_) if !copy.source(node).starts_with('b') => Some("str"),
            Kind::Integer(_) => Some("int"),
            Kind::Float(_) => Some("float"),
            Kind::Bool(_) => Some("bool"),
            _ => None,
        };
        parameter.declared = agreed(home, copies.iter().zip(&hole.places[0]).map(annotation))
            .filter(|_| !matches!(hole.form, HoleForm::Function(_)));
    }
    match design.ending {
        Ending::Returns => {
            agreed(home, copies.iter().map(|copy| copy.function.result.map(|result| result.of(copy.text))))
        }
        _ if design.yields || !design.outputs.is_empty() => None,
        Ending::Next => Some("None".to_owned()),
        Ending::Jumps => Some("bool".to_owned()),
        _ => None,
    }
}

/// The name of the parameter that an argument fills, if the project's functions of that name agree on it.
pub fn parameter_for(modules: &Modules, copy: &Fragment, argument: ExprId) -> Option<String> {
    let (kind, parts) = copy.file.view(copy.parent(argument)?);
    let position = parts.iter().position(|&part| part == argument)?.checked_sub(1)?;
    let callee = match kind {
        Kind::Method(name) => copy.file.names.text(name),
        Kind::Call => copy.file.free_name(parts[0])?,
        _ => return None,
    };
    let mut names = modules.functions_called(callee).filter_map(|function| {
        let receivers = usize::from(matches!(function.arguments.first(), Some(&"self" | &"cls")));
        function.arguments.get(position + receivers)?.split([':', '=', ' ']).next()
    });
    let is_everyday = copy.file.semantics.library.everyday_names.split(' ').any(|name| name == callee);
    let first = names.next().filter(|name| !is_everyday && name.len() > 2 && !name.starts_with('*'))?;
    names.all(|other| other == first).then(|| first.to_owned())
}

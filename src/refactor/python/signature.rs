//! A helper's parameters, with the annotations that the copies' functions agree on.

use super::home::Home;
use super::modules::Modules;
use super::standard::is_builtin;
use crate::frontend::TokenKind;
use crate::frontend::python;
use crate::ir::{ExprId, Kind, SymbolId};
use crate::refactor::interface::{Design, Ending, Fragment, Hole, HoleForm, Parameter};

/// A parameter for each input and each hole, without annotations.
pub fn parameters(design: &Design, model: usize) -> Vec<Parameter> {
    let of_hole = |hole: &Hole| {
        let mut arguments = hole.sources(design.copies);
        if let HoleForm::Function(rows) = &hole.form {
            for (position, argument) in arguments.iter_mut().enumerate() {
                let names =
                    Vec::from_iter(rows.iter().map(|row| design.copies[position].name(row[position])));
                *argument = format!("{}: {argument}", format!("lambda {}", names.join(", ")).trim_end());
            }
        }
        Parameter::by_value(&hole.name, arguments)
    };
    design.input_parameters(model).chain(design.holes.iter().map(of_hole)).collect()
}

/// The one text that all copies give, if it can be evaluated where the helper is defined.
fn agreed<'a>(home: &Home, texts: impl Iterator<Item = Option<&'a str>>) -> Option<String> {
    let texts = texts.collect::<Option<Vec<&str>>>()?;
    let contents = &home.module.contents;
    let is_lazy =
        contents.imports.iter().any(|import| import.module == "__future__" && import.bound == "annotations");
    let start = contents.top_level_start(home.offset);
    let is_known = |name: &str| {
        let mut bindings = contents.bindings_of(None, name).into_iter();
        is_builtin(name) || bindings.any(|own| is_lazy || (own.offset < start && !own.nesting.is_conditional))
    };
    let text = texts[0];
    let tokens = python::tokens(texts[0]);
    let is_name = |&index: &usize| {
        tokens[index].kind == TokenKind::Word && (index == 0 || tokens[index - 1].span.of(text) != ".")
    };
    let is_usable = (0..tokens.len()).filter(is_name).all(|index| is_known(tokens[index].span.of(text)))
        && !text.contains('\n');
    (is_usable && texts.iter().all(|other| *other == text)).then(|| text.to_owned())
}

/// Annotates the parameters, and gives the annotation of the result.
pub fn annotate(
    modules: &Modules,
    design: &Design,
    home: &Home,
    parameters: &mut [Parameter],
) -> Option<String> {
    let copies = design.copies;
    for (row, parameter) in design.inputs.iter().zip(&mut *parameters) {
        let annotation = |(copy, &symbol): (&Fragment, &SymbolId)| {
            let is_set = copy.uses_outside(symbol).any(|used| copy.file.kind(used) == Kind::Bind(symbol));
            let mut declared = modules.of(copy).contents.scopes[modules.scopes_of(copy)?.0].arguments.iter();
            let written =
                declared.find_map(|written| written.strip_prefix(copy.name(symbol))?.strip_prefix(':'))?;
            let (annotation, default) = written.split_once(" = ").unwrap_or((written, ""));
            let is_widened =
                default == "None" && !annotation.contains("None") && !annotation.contains("Optional");
            (!is_set && !is_widened && !annotation.contains('=')).then_some(annotation.trim())
        };
        parameter.declared = agreed(home, copies.iter().zip(row).map(annotation));
    }
    if copies.iter().any(|copy| copy.function.result.is_none())
        && parameters.iter().all(|parameter| parameter.declared.is_none())
    {
        return None;
    }
    for (hole, parameter) in design.holes.iter().zip(&mut parameters[design.inputs.len()..]) {
        let annotation = |(copy, node): (&Fragment, ExprId)| match copy.file.kind(node) {
            Kind::Text(_) if !copy.source(node).starts_with('b') => Some("str"),
            Kind::Integer(_) => Some("int"),
            Kind::Float(_) => Some("float"),
            Kind::Bool(_) => Some("bool"),
            _ => None,
        };
        parameter.declared = agreed(home, hole.nodes(copies).map(annotation))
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
    let (call, position) = copy.position_in_parent(argument)?;
    let position = position.checked_sub(1)?;
    let callee = copy.file.called_name(call).filter(|callee| !copy.is_everyday(callee))?;
    let mut names = modules.functions_called(callee).filter_map(|function| {
        let receivers = usize::from(matches!(function.arguments.first(), Some(&"self" | &"cls")));
        function.arguments.get(position + receivers)?.split([':', '=', ' ']).next()
    });
    let first = names.next().filter(|name| name.len() > 2 && !name.starts_with('*'))?;
    names.all(|other| other == first).then(|| first.to_owned())
}

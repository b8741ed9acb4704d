//! A helper's parameters, with the annotations that the copies' functions agree on.

use super::annotation::{Annotation, is_annotated, of_literal, of_result, of_store, of_variable};
use super::call::is_bare;
use super::habits::Habit;
use super::home::Home;
use super::modules::Modules;
use crate::frontend::python::Scope;
use crate::ir::{ExprId, Kind, Op, SymbolId};
use crate::refactor::interface::{
    Design, Ending, Filler, Fragment, Hole, HoleForm, Parameter, Row, is_among, mentions,
};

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

/// The one type that all copies give.
fn agreed(modules: &Modules, types: impl Iterator<Item = Option<Annotation>>) -> Option<Annotation> {
    let types = types.collect::<Option<Vec<Annotation>>>()?;
    types.iter().all(|other| other.agrees_with(modules, &types[0])).then(|| types[0].clone())
}

fn type_of_input(modules: &Modules, design: &Design, row: &Row) -> Option<Annotation> {
    agreed(modules, design.copies.iter().zip(row).map(|(copy, &symbol)| of_variable(modules, copy, symbol)))
}

/// That of the variable, if the helper's own would have it too.
fn type_of_output(modules: &Modules, design: &Design, row: &Row) -> Option<Annotation> {
    let declared = type_of_input(modules, design, row)?;
    let is_kept = |(copy, &symbol): (&Fragment, &SymbolId)| {
        let first = copy.uses_inside(symbol).next().and_then(|store| of_store(modules, copy, store));
        design.inputs.contains(row)
            || copy.file.symbol(symbol).declared_type.is_some()
            || first.is_some_and(|first| first.agrees_with(modules, &declared))
    };
    design.copies.iter().zip(row).all(is_kept).then_some(declared)
}

/// Whether any value of a literal's type would do in its place. A key of a `TypedDict`, or the mode of `open`, would not.
fn takes_any_value(modules: &Modules, copy: &Fragment, node: ExprId) -> bool {
    let file = copy.file;
    let is_inexact = !modules.has(Habit::Exact(copy.source(node).trim_matches(['"', '\''])));
    let Some(user) = copy
        .ancestors(node)
        .map(|(around, _)| around)
        .find(|&around| !matches!(file.kind(around), Kind::Keyword(_)))
    else {
        return false;
    };
    match file.kind(user) {
        Kind::Binary(Op::Power) => false,
        Kind::Binary(_) | Kind::Text(_) | Kind::Update(_) | Kind::Assert | Kind::Unary(_) | Kind::Slice => {
            true
        }
        Kind::Call | Kind::Method(_) => {
            let name = file.called_name(user).unwrap_or_default();
            let functions = Vec::from_iter(modules.functions_called(name).map(|(_, function)| function));
            let is_overloaded = |function: &&Scope| {
                function.decorators.iter().any(|decorator| mentions(decorator, "overload"))
            };
            let declares = |function: &&Scope| {
                let declared =
                    declared_for(function, copy, node).and_then(|written| written.split([':', '=']).nth(1));
                declared.map(str::trim) == of_literal(copy, node)
            };
            if copy.parent_kind(user) == Some(Kind::Raise) {
                true
            } else if copy.is_everyday(name) {
                is_inexact || !is_among("get pop setdefault", name)
            } else {
                !functions.is_empty()
                    && !functions.iter().any(is_overloaded)
                    && (is_inexact || functions.iter().all(declares))
            }
        }
        Kind::Index => is_inexact && of_literal(copy, node) == Some("str"),
        _ => is_inexact,
    }
}

fn type_of_hole(modules: &Modules, design: &Design, hole: &Hole) -> Option<&'static str> {
    let of_filler = |(copy, filler): (&Fragment, &Filler)| {
        of_literal(copy, filler.node).filter(|_| takes_any_value(modules, copy, filler.node))
    };
    let mut types = hole.places.iter().flat_map(|place| design.copies.iter().zip(place).map(of_filler));
    match hole.form {
        HoleForm::Words => Some("str"),
        HoleForm::Value => types.next()?.filter(|&first| types.all(|other| other == Some(first))),
        HoleForm::Function(_) => None,
    }
}

/// The result of the copies' functions, if the helper returns one on each path on which they did.
fn type_of_returned(modules: &Modules, design: &Design) -> Option<Annotation> {
    let result = agreed(modules, design.copies.iter().map(|copy| of_result(modules, copy)))?;
    let has_value = design.exits[0].iter().any(|exit| !design.copies[0].file.children(exit.node).is_empty());
    (has_value || design.yields || result.unquoted() == "None").then_some(result)
}

fn type_of_result(modules: &Modules, design: &Design, home: &Home) -> Option<Annotation> {
    let outputs = design.outputs.iter().map(|row| type_of_output(modules, design, row));
    let outputs = outputs.collect::<Option<Vec<_>>>()?;
    let text = |output: &Annotation| output.spelt_at(modules, home).map(|_| output.unquoted());
    let composed = match (design.ending, &outputs[..]) {
        (Ending::Returns, _) => return type_of_returned(modules, design),
        _ if design.yields => return None,
        (Ending::Next, [only]) => return Some(only.clone()),
        (Ending::Next, []) => "None".to_owned(),
        (Ending::Next, all) => {
            format!("tuple[{}]", all.iter().map(text).collect::<Option<Vec<_>>>()?.join(", "))
        }
        (Ending::Jumps, []) => "bool".to_owned(),
        (Ending::Jumps, [only]) if is_bare(design) => format!("{} | None", text(only)?),
        _ => return None,
    };
    Some(Annotation::new(home.module, composed))
}

/// If the copies have annotations, annotates the parameters and gives the annotation of the result.
pub fn annotate(
    modules: &Modules,
    design: &Design,
    home: &Home,
    parameters: &mut [Parameter],
) -> Option<String> {
    if !design.copies.iter().any(|copy| is_annotated(modules, copy)) {
        return None;
    }
    let (inputs, holes) = parameters.split_at_mut(design.inputs.len());
    for (row, parameter) in design.inputs.iter().zip(inputs) {
        parameter.declared =
            type_of_input(modules, design, row).and_then(|known| known.spelt_at(modules, home));
    }
    for (hole, parameter) in design.holes.iter().zip(holes) {
        let known = type_of_hole(modules, design, hole).map(|name| Annotation::new(home.module, name));
        parameter.declared = known.and_then(|known| known.spelt_at(modules, home));
    }
    type_of_result(modules, design, home)?.spelt_at(modules, home)
}

/// Whether each copy would pass what the one that is the helper takes, and could return what that returns.
pub fn has_same_types(modules: &Modules, design: &Design, is_method: bool) -> bool {
    let is_receiver = |row: &&Row| is_method && design.copies[0].first_parameter() == Some(row[0]);
    design
        .inputs
        .iter()
        .filter(|row| !is_receiver(row))
        .all(|row| type_of_input(modules, design, row).is_some())
        && design.copies.iter().all(|copy| copy.function.result.is_some())
        && (design.ending != Ending::Returns || type_of_returned(modules, design).is_some())
}

/// How a function declares the parameter that an argument fills.
fn declared_for<'a>(function: &Scope<'a>, copy: &Fragment, argument: ExprId) -> Option<&'a str> {
    let (parent, position) = copy.position_in_parent(argument)?;
    let mut declared = function.arguments.iter().copied();
    if let Kind::Keyword(name) = copy.file.kind(parent) {
        return declared
            .find(|written| written.split([':', '=', ' ']).next() == Some(copy.file.names.text(name)));
    }
    let receivers = usize::from(matches!(function.arguments.first(), Some(&"self" | &"cls")));
    declared.nth(position.checked_sub(1)? + receivers)
}

/// The name of the parameter that an argument fills, if the project's functions of that name agree on it.
pub fn parameter_for(modules: &Modules, copy: &Fragment, argument: ExprId) -> Option<String> {
    let callee = copy.file.called_name(copy.parent(argument)?).filter(|callee| !copy.is_everyday(callee))?;
    let declared =
        modules.functions_called(callee).filter_map(|(_, function)| declared_for(function, copy, argument));
    let mut names = declared.filter_map(|written| written.split([':', '=', ' ']).next());
    let first = names.next().filter(|name| name.len() > 2 && !name.starts_with('*'))?;
    names.all(|other| other == first).then(|| first.to_owned())
}

//! Which argument of a call each parameter of a function takes.

use super::routine::{NamedCall, Routine};
use crate::ir::{ExprId, File, Kind, Receiver};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Given {
    Receiver,
    /// By its position in the call.
    Argument(usize),
    /// The arguments that no other parameter takes.
    Rest(Vec<usize>),
    /// All the attributes and children of an element.
    Attributes,
    Default(ExprId),
    /// The call leaves it out, and the language allows that.
    Nothing,
}

/// A parameter's pattern, and the default that is written around it, if any.
pub fn without_default(file: &File, parameter: ExprId) -> (ExprId, Option<ExprId>) {
    match file.view(parameter) {
        (Kind::Pair, &[default, pattern]) => (pattern, file.children(default).first().copied()),
        _ => (parameter, None),
    }
}

pub fn default_of(routine: Routine, parameter: ExprId) -> Option<ExprId> {
    let listed = routine.function.defaults.iter().find(|(own, _)| *own == parameter);
    listed.map(|&(_, value)| value).or(without_default(routine.file(), parameter).1)
}

/// The variable of a parameter that gathers arguments.
pub fn gathering_variable(file: &File, parameter: ExprId) -> ExprId {
    file.children(parameter).first().copied().unwrap_or(parameter)
}

pub fn parameter_name(file: &File, parameter: ExprId) -> Option<&str> {
    match file.kind(gathering_variable(file, without_default(file, parameter).0)) {
        Kind::Bind(symbol) => Some(file.symbol_name(symbol)),
        _ => None,
    }
}

/// Whether a method's first parameter is the object that it is called on.
fn has_receiver_parameter(helper: Routine) -> bool {
    let names_no_receiver = helper.file().semantics.names.receiver.is_empty();
    helper.function.receiver != Receiver::None || (helper.function.owner.is_some() && names_no_receiver)
}

/// Whether what stands before the name of a call is a module or a type, and so no value for the helper to work on.
pub fn is_qualifier(caller: Routine, receiver: ExprId, helper: Routine) -> bool {
    let naming = &caller.file().semantics.names;
    let Some(path) = caller.file().free_path(receiver) else { return false };
    match helper.function.owner {
        Some(owner) => naming.last_part(&path) == helper.file().names.text(owner),
        None => path != naming.receiver,
    }
}

/// Whether the last parameter gathers the rest, in a language whose tree does not say so.
fn is_variadic(helper: Routine) -> bool {
    let file = helper.file();
    let Some(&last) = helper.function.parameters.last() else { return false };
    let text = &helper.parsed.input.text;
    let span = file.span(last);
    text[..span.start as usize].trim_end().ends_with("...")
        || text[span.end as usize..].trim_start().starts_with("...")
}

/// One for each parameter. `None` if the call does not fit, or spreads a list over several parameters.
pub fn given(caller: Routine, call: NamedCall, helper: Routine) -> Option<Vec<Given>> {
    let here = caller.file();
    let there = helper.file();
    let function = helper.function;
    if call.is_element {
        return (function.parameters.len() <= 1).then(|| vec![Given::Attributes; function.parameters.len()]);
    }
    // A call's type arguments are given to no parameter.
    let is_value = |&position: &usize| match here.kind(call.arguments[position]) {
        Kind::Type(name) => !here.names.text(name).starts_with(here.semantics.names.type_arguments),
        _ => true,
    };
    let is_named =
        |&position: &usize| matches!(here.kind(call.arguments[position]), Kind::Keyword(_) | Kind::SplatMap);
    let (mut named, positional): (Vec<usize>, Vec<usize>) =
        (0..call.arguments.len()).filter(is_value).partition(is_named);
    let mut positional = positional.into_iter();
    let passes_receiver = has_receiver_parameter(helper)
        && call.receiver.is_some_and(|receiver| {
            function.receiver == Receiver::Class || !is_qualifier(caller, receiver, helper)
        });
    // A receiver that has no name is no parameter.
    let lacks_receiver = function.receiver == Receiver::None
        && function.parameters.len() == call.arguments.len()
        && !is_variadic(helper);
    let mut all = Vec::from_iter((passes_receiver && !lacks_receiver).then_some(Given::Receiver));
    for &parameter in function.parameters.get(all.len()..)? {
        let is_last = function.parameters.last() == Some(&parameter);
        let is_for_it = |&position: &usize| matches!(here.kind(call.arguments[position]), Kind::Keyword(name) if Some(here.names.text(name)) == parameter_name(there, parameter));
        all.push(if there.kind(parameter) == Kind::SplatMap {
            Given::Rest(std::mem::take(&mut named))
        } else if there.kind(parameter) == Kind::Splat || (is_last && is_variadic(helper)) {
            Given::Rest(positional.by_ref().collect())
        } else if let Some(position) = positional.next() {
            (here.kind(call.arguments[position]) != Kind::Splat).then_some(Given::Argument(position))?
        } else if let Some(position) = named.iter().position(is_for_it) {
            Given::Argument(named.remove(position))
        } else if named.iter().any(|&position| here.kind(call.arguments[position]) == Kind::SplatMap) {
            return None;
        } else if let Some(value) = default_of(helper, parameter) {
            Given::Default(value)
        } else {
            let may_be_left_out = !there.semantics.inlining.nothing.is_empty();
            may_be_left_out.then_some(Given::Nothing)?
        });
    }
    (positional.next().is_none() && named.is_empty()).then_some(all)
}

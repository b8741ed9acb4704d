//! Calls a copy that is the helper already: a whole function, which takes just what the others would pass.

use super::call::call;
use super::context::bond_to_class;
use super::habits::Habit;
use super::home::{Binding, is_neighbour, receiver};
use super::imports::Added;
use super::modules::{Module, Modules};
use super::signature::{for_proof, parameters};
use super::values::is_settled;
use crate::ir::{Kind, Span};
use crate::refactor::interface::{Claims, Design, Edit, Fragment, Written, mentions};

pub fn find(modules: &Modules, design: &Design, taken: &Claims) -> Option<Written> {
    design.whole_models().find_map(|model| of(modules, design, model, taken))
}

/// Whether one function can stand in the place of another of its name, with nothing lost.
fn is_replaceable(copy: &Fragment, model: &Fragment) -> bool {
    let head =
        |copy: &Fragment<'_>| Span { end: copy.span.start, ..copy.function.span }.of(copy.text).to_owned();
    let signature = head(copy);
    copy.is_whole_function()
        && signature == head(model)
        && copy.comments().iter().all(|comment| model.comments().contains(comment))
}

fn of(modules: &Modules, design: &Design, model: usize, taken: &Claims) -> Option<Written> {
    let (copies, original) = (design.copies, &design.copies[model]);
    let (module, (scope, class)) = (modules.of(original), modules.scopes_of(original)?);
    let (function, name) = (&module.contents.scopes[scope], original.function_name());
    let is_async = original.function.span.of(original.text).starts_with("async");
    let is_plain = function.decorators.iter().all(|decorator| *decorator == "classmethod")
        && !function.arguments.iter().any(|written| written.starts_with('*'));
    if !is_plain
        || is_async != design.awaits
        || name.starts_with("__")
        || original.function.parameters.len() != design.inputs.len()
    {
        return None;
    }
    let input =
        |&pattern| design.inputs.iter().find(|row| original.file.kind(pattern) == Kind::Bind(row[model]));
    let rows: Vec<_> = original.function.parameters.iter().map(input).collect::<Option<_>>()?;
    let receiver = receiver(modules, design).filter(|_| class.is_some());
    match (class, &receiver) {
        (None, _) if function.parent.is_none() => {}
        // A call on `self` runs whichever method of that name comes first, so no subclass may have another.
        (Some(class), Some(receiver))
            if receiver.classes.iter().all(|&own| modules.lineage(own).contains(&(module.id, class))) =>
        {
            let overrides = |any: &Module, scope: usize| {
                let is_related = |&own: &(usize, usize)| {
                    modules.lineage((any.id, scope)).contains(&own)
                        || modules.lineage(own).contains(&(any.id, scope))
                };
                let is_base = modules.lineage((module.id, class)).contains(&(any.id, scope));
                any.contents.scopes[scope].is_class && !is_base && receiver.classes.iter().any(is_related)
            };
            let is_overridden = modules.all.iter().any(|any| {
                any.contents.bindings.iter().any(|binding| {
                    binding.name == name && binding.nesting.scope.is_some_and(|scope| overrides(any, scope))
                })
            });
            let is_bound_alike =
                (receiver.binding == Binding::Class) == function.decorators.contains(&"classmethod");
            let is_same_class = receiver.classes.iter().all(|&own| own == (module.id, class));
            (!is_overridden
                && module.contents.bindings_of(Some(class), name).len() == 1
                && is_bound_alike
                && !modules.has(Habit::Stored(name))
                && (is_same_class || bond_to_class(original).is_none()))
            .then_some(())?;
        }
        _ => return None,
    }

    let (mut added, mut calls, mut edits) = (Added::new(modules, taken), Vec::new(), Vec::new());
    for (position, copy) in copies.iter().enumerate() {
        let own = modules.of(copy);
        if position == model {
            calls.push(String::new());
            continue;
        } else if class.is_none() {
            let is_here = own.id == module.id;
            let is_settled =
                is_settled(modules, module, name, if is_here { copy.span.start } else { u32::MAX });
            let is_warning = !is_here && copy.lexemes.iter().any(|lexeme| lexeme.text == "warn");
            (is_settled && !is_warning && bond_to_class(copy).is_none() && is_neighbour(own, module))
                .then_some(())?;
            let is_known = modules.origin(own, name) == modules.origin(module, name);
            let (function, _) = modules.scopes_of(copy)?;
            let function = &own.contents.scopes[function];
            let has_default = function.arguments.iter().any(|written| {
                written
                    .split_once('=')
                    .is_some_and(|(_, default)| default.contains(['[', '{', '(', '.', '_']))
            });
            let is_top_level = function.parent.is_none()
                && function.decorators.is_empty()
                && own.contents.bindings_of(None, name).len() == 1;
            if !is_here
                && is_top_level
                && !has_default
                && is_replaceable(copy, original)
                && own.contents.starts.contains(&function.span.start)
            {
                added.member(own, module, name).then_some(())?;
                let rest = &copy.text[copy.extent().end as usize..];
                let span = Span {
                    start: function.span.start,
                    end: (copy.text.len() - rest.trim_start().len()) as u32,
                };
                let start = if rest.trim().is_empty() {
                    (copy.text[..span.start as usize].trim_end().len() as u32 + 1).min(span.start)
                } else {
                    span.start
                };
                edits.push(Edit {
                    path: copy.path().to_owned(),
                    span: Span { start, ..span },
                    text: String::new(),
                });
                calls.push(format!("# `{name}` is imported from {}", module.name));
                continue;
            }
            let is_free =
                !mentions(copy.text, name) && !taken.names.contains(&format!("{}:{name}", own.path));
            (!mentions(copy.function.span.of(copy.text), name)
                && (is_known || (is_free && added.member(own, module, name))))
            .then_some(())?;
            added.claims.names.push(format!("{}:{name}", own.path));
        }
        let arguments = Vec::from_iter(rows.iter().map(|row| copy.name(row[position]).to_owned()));
        let (callee, arguments) = if class.is_some() {
            (format!("{}.{name}", arguments[0]), &arguments[1..])
        } else {
            (name.to_owned(), &arguments[..])
        };
        calls.push(design.replacement(model, position, &call(design, position, &callee, arguments)));
        edits.push(design.edit(position, &calls[position]));
    }
    let helper = original.function_text();
    Some(Written {
        name: name.to_owned(),
        signature: helper.split_inclusive(":\n").next().unwrap_or_default().trim_end().to_owned(),
        helper,
        model,
        is_reuse: true,
        for_proof: for_proof(design, model),
        parameters: parameters(design, model),
        outputs: Vec::new(),
        calls,
        edits: [added.edits, edits].concat(),
        claims: added.claims,
        drawbacks: Vec::new(),
    })
}

//! Calls a copy that is the helper already, or imports it in the place of its namesake.

use super::annotation::is_annotated;
use super::call::call;
use super::classes::{BoundTo, receiver};
use super::context::{bond_to_class, check_change_of_module};
use super::drawbacks;
use super::habits::Habit;
use super::home::is_neighbour;
use super::imports::{Added, opening, would_clash};
use super::modules::{Module, Modules};
use super::signature::has_same_types;
use super::validity::is_async;
use super::values::is_settled;
use crate::frontend::{TokenKind, python};
use crate::ir::Span;
use crate::refactor::interface::{Claims, Edit, Fragment, Reusable, Written, mentions};

pub fn write(modules: &Modules, reusable: &Reusable, taken: &Claims) -> Option<Written> {
    let Reusable { design, model, original, .. } = *reusable;
    let module = modules.of(original);
    let name = original.function_name();
    let (scope, class) = modules.scopes_of(original)?;
    let function = &module.contents.scopes[scope];
    let is_plain = function.decorators.iter().all(|decorator| *decorator == "classmethod")
        && !function.arguments.iter().any(|written| written.starts_with('*'))
        && is_async(original.parsed, original.function) == design.awaits
        && !name.starts_with("__")
        && !modules.has(Habit::Patched(name))
        && reusable.inputs.len() == design.inputs.len();
    let bound_to = if function.decorators.is_empty() { BoundTo::Instance } else { BoundTo::Class };
    if !is_plain
        || !class.map_or(function.parent.is_none(), |class| is_inherited(modules, reusable, class, bound_to))
    {
        return None;
    }

    let mut added = Added::new(modules, taken);
    let text = original.function_text();
    let signature = text.split_inclusive(":\n").next().unwrap_or_default().trim_end();
    let written = reusable.write(signature, |position| {
        let copy = &design.copies[position];
        let own = modules.of(copy);
        let mut arguments = reusable.arguments(position);
        let callee = if class.is_some() {
            format!("{}.{name}", arguments.remove(0))
        } else if !can_reach(modules, copy, original) {
            return None;
        } else if let Some(removal) = removal_of_namesake(modules, copy, original) {
            let remark = format!("# `{name}` is imported from {}", module.name);
            let is_unused = !mentions(
                &[&copy.text[..removal.span.start as usize], &copy.text[removal.span.end as usize..]]
                    .concat(),
                name,
            );
            // `name as name` tells linters and type checkers that the module still offers it.
            let is_told = !own.contents.binds("__all__") && (is_unused || is_annotated(modules, copy));
            let item = if is_told { format!("{name} as {name}") } else { name.to_owned() };
            return added.member(own, module, &item).then_some((remark, vec![removal]));
        } else {
            let claim = Claims::in_file(own.path, name);
            let is_known = modules.origin(own, name) == modules.origin(module, name);
            let is_free = !mentions(copy.text, name)
                && !taken.names.contains(&claim)
                && !would_clash(modules, own, name);
            if copy.function_mentions(name) || !(is_known || (is_free && added.member(own, module, name))) {
                return None;
            }
            added.claims.names.push(claim);
            name.to_owned()
        };
        let call = design.replacement(model, position, &call(design, position, &callee, &arguments));
        Some((call.clone(), vec![design.edit(position, &call)]))
    })?;
    let mut drawbacks = added.drawbacks;
    drawbacks.extend(drawbacks::of_types(modules, design, has_same_types(modules, design, class.is_some())));
    if class.is_none() {
        drawbacks.extend(drawbacks::of_import(modules, design, module));
    }
    Some(Written { edits: [added.edits, written.edits].concat(), claims: added.claims, drawbacks, ..written })
}

/// Whether a call on each copy's receiver runs the original, a method of `class`. No subclass may have another of
/// its name, and one outside the project might if it is public.
fn is_inherited(modules: &Modules, reusable: &Reusable, class: usize, bound_to: BoundTo) -> bool {
    let Some(receiver) = receiver(modules, reusable.design) else { return false };
    let module = modules.of(reusable.original);
    let name = reusable.original.function_name();
    let home = (module.id, class);
    let derives = |class, base| modules.lineage(class).contains(&base);
    let overrides = |any: &Module, scope: usize| {
        let other = (any.id, scope);
        any.contents.scopes[scope].is_class
            && !derives(home, other)
            && receiver.classes.iter().any(|&own| derives(other, own) || derives(own, other))
    };
    let has_override = |any: &Module| {
        let namesakes = any.contents.bindings.iter().filter(|binding| binding.name == name);
        namesakes.filter_map(|binding| binding.nesting.scope).any(|scope| overrides(any, scope))
    };
    receiver.classes.iter().all(|&own| derives(own, home))
        && receiver.bound_to == bound_to
        && name.starts_with('_')
        && module.contents.bindings_of(Some(class), name).len() == 1
        && !modules.has(Habit::Stored(name))
        && (receiver.classes.iter().all(|&own| own == home) || bond_to_class(reusable.original).is_none())
        && !modules.all.iter().any(has_override)
}

/// Whether the original, a top-level function, is there when a copy runs, and does the same from its own module.
fn can_reach(modules: &Modules, copy: &Fragment, original: &Fragment) -> bool {
    let module = modules.of(original);
    let is_here = copy.path() == original.path();
    is_settled(modules, module, original.function_name(), if is_here { copy.span.start } else { u32::MAX })
        && (is_here || check_change_of_module(modules, copy, module).is_ok())
        && bond_to_class(copy).is_none()
        && is_neighbour(modules.of(copy), module)
        && modules.scopes_of(copy).is_some()
}

fn is_literal(source: &str) -> bool {
    python::tokens(source.trim()).iter().all(|token| {
        matches!(token.kind, TokenKind::Number | TokenKind::Text | TokenKind::Newline)
            || matches!(token.span.of(source.trim()), "None" | "True" | "False" | "-")
    })
}

/// Whether a module reads or sets an attribute of its function, as in `parse.cache = {}`.
fn has_attributes(copy: &Fragment) -> bool {
    let tokens = python::tokens(copy.text);
    tokens
        .windows(2)
        .any(|pair| pair[0].span.of(copy.text) == copy.function_name() && pair[1].span.of(copy.text) == ".")
}

/// Removes a copy's function, if an import of the original can stand in its place with nothing lost.
fn removal_of_namesake(modules: &Modules, copy: &Fragment, original: &Fragment) -> Option<Edit> {
    let contents = &modules.of(copy).contents;
    let function = &contents.scopes[modules.scopes_of(copy)?.0];
    let head = |copy: &Fragment| Span { end: copy.span.start, ..copy.function.span }.of(copy.text).to_owned();
    let mut defaults = function.arguments.iter().filter_map(|written| Some(written.split_once('=')?.1));
    let is_replaceable = copy.path() != original.path()
        && copy.is_whole_function()
        && head(copy) == head(original)
        && function.parent.is_none()
        && function.decorators.is_empty()
        && contents.starts.contains(&function.span.start)
        && contents.bindings_of(None, original.function_name()).len() == 1
        && defaults.all(is_literal)
        && !modules.has(Habit::Member("__module__"))
        && [copy, original].iter().all(|any| !has_attributes(any))
        && !modules.may_be_rebound(modules.of(copy), function.name)
        && copy.comments().iter().all(|comment| original.comments().contains(comment));
    let rest = copy.text[copy.extent().end as usize..].trim_start();
    let mut start = function.span.start as usize;
    // The last function of a file takes the blank lines before it along, unless the import is to go there.
    if rest.is_empty() && !opening(modules.of(copy)).is_empty() {
        start = start.min(copy.text[..start].trim_end().len() + 1);
    }
    is_replaceable.then(|| copy.edit(Span::new(start, copy.text.len() - rest.len()), ""))
}

//! Whether the copies are methods on one kind of object, and which class can take their helper.

use super::habits::Habit;
use super::modules::{Module, Modules};
use super::standard::{PLAIN_BASES, is_builtin};
use crate::ir::Kind;
use crate::refactor::interface::{Design, Fragment, Row, is_among, mentions};
use crate::source::folder_of;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BoundTo {
    Instance,
    Class,
}

/// The first parameter of each copy's method.
pub struct Receiver {
    pub row: Row,
    pub bound_to: BoundTo,
    /// For each copy, the module and the scope of its class.
    pub classes: Vec<(usize, usize)>,
}

pub fn receiver(modules: &Modules, design: &Design) -> Option<Receiver> {
    let of_copy = |copy: &Fragment| {
        let module = modules.of(copy);
        let (function, Some(class)) = modules.scopes_of(copy)? else { return None };
        let method = &module.contents.scopes[function];
        let symbol = copy.first_parameter()?;
        let is_of_class = method.decorators.contains(&"classmethod")
            || matches!(method.name, "__new__" | "__init_subclass__" | "__class_getitem__");
        let is_lent =
            modules.has(Habit::Lent(module.contents.scopes[class].name, method.name)) && !is_of_class;
        let may_rebind = |decorator: &&str| {
            *decorator != "classmethod"
                && ["class", "hybrid", "static"].iter().any(|word| decorator.to_lowercase().contains(word))
        };
        let is_set_before = copy.uses(symbol).iter().any(|&used| {
            copy.file.kind(used) == Kind::Bind(symbol)
                && (copy.file.span(used).start < copy.span.end || copy.enclosing_loop().is_some())
        });
        // In a metaclass, `cls` is an instance.
        let is_usual = is_of_class
            || copy.name(symbol) == "self"
            || (copy.name(symbol) == "cls" && method.decorators.is_empty());
        let bound_to = if is_of_class { BoundTo::Class } else { BoundTo::Instance };
        let is_receiver = is_usual && !method.decorators.iter().any(may_rebind) && !is_lent && !is_set_before;
        is_receiver.then_some((symbol, bound_to, (module.id, class)))
    };
    let all: Vec<_> = design.copies.iter().map(of_copy).collect::<Option<_>>()?;
    let row: Row = all.iter().map(|&(symbol, ..)| symbol).collect();
    let is_apart = |input: &Row| input.iter().zip(&row).all(|(one, other)| one != other);
    let is_one_variable = design.inputs.iter().all(|input| *input == row || is_apart(input));
    let bound_to = all[0].1;
    let classes = all.iter().map(|&(.., class)| class).collect();
    let is_bound_alike = all.iter().all(|&(_, own, _)| own == bound_to);
    (is_one_variable && is_bound_alike).then_some(Receiver { row, bound_to, classes })
}

/// Whether a class has a base outside the project, whose private names cannot be seen.
pub fn has_unknown_base(modules: &Modules, class: (usize, usize)) -> bool {
    modules.lineage(class).into_iter().any(|(id, scope)| {
        let module = &modules.all[id];
        let own = &module.contents.scopes[scope];
        own.arguments.iter().filter(|base| !base.contains('=')).any(|base| {
            let parts = Vec::from_iter(base.split('[').next().unwrap_or(base).split('.'));
            let is_plain = is_builtin(parts[0]) || is_among(PLAIN_BASES, parts[parts.len() - 1]);
            !is_plain && modules.class(&modules.dotted(module, &parts, own.span.start).0).is_none()
        })
    })
}

/// Whether each class that derives from a base has a copy, or derives from one that has.
fn serves_only(modules: &Modules, base: (usize, usize), classes: &[(usize, usize)]) -> bool {
    let name = modules.all[base.0].contents.scopes[base.1].name;
    let mut users = modules.all.iter().filter(|module| mentions(module.contents.text, name));
    users.all(|module| {
        let derived = module.contents.scopes.iter().enumerate().filter(|(_, scope)| scope.is_class);
        derived.map(|(scope, _)| modules.lineage((module.id, scope))).all(|lineage| {
            !lineage[1..].contains(&base) || lineage.iter().any(|class| classes.contains(class))
        })
    })
}

/// The copies' own class or their nearest shared base, if that can take a method.
pub fn shared_class<'m>(modules: &'m Modules<'m>, design: &Design) -> Option<(&'m Module<'m>, usize)> {
    let Receiver { row, classes, .. } = receiver(modules, design)?;
    let lineages = Vec::from_iter(classes.iter().map(|&class| modules.lineage(class)));
    let &(id, scope) =
        lineages[0].iter().find(|class| lineages.iter().all(|lineage| lineage.contains(class)))?;
    let module = &modules.all[id];
    let class = &module.contents.scopes[scope];
    // A base should not get a method that uses what only some of its subclasses have.
    let has = |name: &str| {
        modules.lineage((id, scope)).iter().any(|&(id, scope)| {
            let contents = &modules.all[id].contents;
            mentions(contents.scopes[scope].span.of(contents.text), name)
        })
    };
    let mut members = design.copies[0].lexemes.windows(3).filter(|three| {
        three[0].variable() == Some(row[0]) && three[1].text == "." && !design.is_in_hole(0, three[2].span)
    });
    let is_own = classes.iter().all(|&class| class == (id, scope));
    let is_apt_base = design.inputs.contains(&row)
        && modules.workspace.may_hold_helper(module.path)
        && classes.iter().all(|&(own, _)| folder_of(modules.all[own].path) == folder_of(module.path))
        && members.all(|three| has(&three[2].text))
        && !classes.iter().any(|&class| has_unknown_base(modules, class))
        && serves_only(modules, (id, scope), &classes);
    let sees_each_access = classes
        .iter()
        .flat_map(|&class| modules.lineage(class))
        .any(|(id, scope)| !modules.all[id].contents.bindings_of(Some(scope), "__getattribute__").is_empty());
    let head = &module.contents.text[class.span.start as usize..class.body.min(class.span.end) as usize];
    let has_block = head.trim_end_matches([' ', '\t']).ends_with('\n');
    let is_protocol = class.arguments.iter().any(|base| base.contains("Protocol"));
    ((is_own || is_apt_base) && has_block && !is_protocol && !sees_each_access).then_some((module, scope))
}

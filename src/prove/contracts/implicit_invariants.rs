//! Finds the constructors whose assertions hold of every value of their type, and the methods that run too early for that.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::hidden_uses::{hidden_uses, is_pattern};
use super::namesakes::Namesakes;
use super::program::{FunctionId, Program, Subject};
use crate::ir::{Builtin, Construction, ExprId, File, Form, Function, Kind};
use crate::prove::catalog::DeclaredId;
use crate::prove::types::Type;

/// Each type whose values all come from one method, which can refuse to make one, with that method.
pub fn checking_constructors(program: &Program) -> Vec<(DeclaredId, FunctionId)> {
    let made: Vec<_> = Vec::from_iter(program.function_ids())
        .into_par_iter()
        .flat_map_iter(|id| made_by(program, id).into_iter().map(move |class| (class, id)))
        .collect();
    let mut constructors = FxHashMap::<DeclaredId, Option<FunctionId>>::default();
    for (class, id) in made {
        constructors.entry(class).and_modify(|earlier| *earlier = None).or_insert(Some(id));
    }
    let mut found = Vec::from_iter(program.type_ids().filter_map(|class| {
        let constructor = (*constructors.get(&class)?)?;
        let is_plain = program.declaration(class).construction != Construction::AlsoGenerated
            && program.owner(constructor) == Type::Declared(class)
            && !program.function(constructor).wrapped;
        (is_plain && can_refuse(program, constructor, class)).then_some((class, constructor))
    }));
    // A class runs its constructor however it is called. A struct can be written out where no run sees it.
    let structs =
        found.iter().map(|&(class, _)| class).filter(|&id| program.declaration(id).form == Form::Struct);
    let hidden = hidden_uses(&Namesakes::new(program, structs.map(Subject::Type)));
    found.retain(|&(class, _)| hidden.iter().all(|&(subject, _)| subject != Subject::Type(class)));
    found
}

/// Whether a method may be given a value that is still being made, since an initialiser may reach it through the receiver.
pub fn runs_during_construction(program: &Program, method: FunctionId) -> bool {
    let (Some(classes), Type::Declared(owner)) = (program.classes(method.0), program.owner(method)) else {
        return false;
    };
    let mut reached = vec![classes.initialiser, classes.post_initialiser];
    for next in 0.. {
        let Some(&name) = reached.get(next) else { break };
        for &id in program.family(owner).flat_map(|class| program.own_methods(class, name)) {
            let (file, receiver) = (program.file(id.0), program.first_parameter(id));
            let is_receiver = |node| Some(file.kind(node)) == receiver.map(Kind::Var);
            let mut whole_uses = 0;
            for node in program.nodes(id) {
                whole_uses += i32::from(is_receiver(node));
                if let (Kind::Method(name) | Kind::Field(name) | Kind::Own(name), &[object, ..]) =
                    file.view(node)
                    && (is_receiver(object) || file.called_name(object) == Some(classes.parent))
                {
                    whole_uses -= i32::from(is_receiver(object));
                    let name = file.names.text(name);
                    reached.extend((!reached.contains(&name)).then_some(name));
                }
            }
            // What is given the receiver may call any of its methods.
            if whole_uses > 0 {
                return true;
            }
        }
    }
    reached.contains(&program.name(method))
}

/// Whether a constructor can reject its arguments: it asserts, raises, or may return a failure. That of a struct must also
/// return the struct, and not pass it on.
fn can_refuse(program: &Program, id: FunctionId, class: DeclaredId) -> bool {
    let (file, function) = (program.file(id.0), program.function(id));
    let asserts =
        || file.descendants(function.body).any(|node| matches!(file.kind(node), Kind::Assert | Kind::Raise));
    match program.resolve(id.0, function.result_type) {
        _ if program.declaration(class).form == Form::Class => asserts(),
        _ if may_pass_on(file, function) => false,
        result if matches!(result.builtin(), Some(Builtin::Enum(_))) => {
            result.argument(0) == Type::Declared(class)
        }
        result => result == Type::Declared(class) && asserts(),
    }
}

/// Whether a function keeps a struct that it writes out in a variable, and may do more with it than read its fields and return it.
fn may_pass_on(file: &File, function: &Function) -> bool {
    let nodes = || file.descendants(function.body);
    let holders = nodes().filter_map(|node| match file.view(node) {
        (Kind::Assign, &[target, value]) if let Kind::Bind(symbol) = file.kind(target) => {
            let written = if let (Kind::Call, &[callee, ..]) = file.view(value) { callee } else { value };
            let (Kind::Construct(path) | Kind::Path(path)) = file.kind(written) else { return None };
            let own =
                [Some(file.semantics.names.own_type), function.owner.map(|owner| file.names.text(owner))];
            own.contains(&Some(file.names.text(path))).then_some(Kind::Var(symbol))
        }
        _ => None,
    });
    holders.into_iter().any(|holder| {
        let is_holder = |node: ExprId| file.kind(node) == holder;
        let is_read =
            |&node: &ExprId| matches!(file.view(node), (Kind::Field(_), &[whole]) if is_holder(whole));
        nodes().filter(|&node| is_holder(node)).count() > nodes().filter(is_read).count() + 1
    })
}

/// The class whose every value a method is run on or, without classes, each struct that a function writes out, as often as it does.
fn made_by(program: &Program, id: FunctionId) -> Vec<DeclaredId> {
    let (file, name) = (program.file(id.0), program.name(id));
    if let Some(classes) = program.classes(id.0) {
        let methods = [classes.initialiser, classes.post_initialiser];
        let Some(Type::Declared(class)) = methods.contains(&name).then(|| program.owner(id)) else {
            return Vec::new();
        };
        let is_run = |&class: &DeclaredId| {
            (name == classes.post_initialiser)
                == (program.declaration(class).construction == Construction::FromFields)
        };
        let inherits = |class: &DeclaredId| {
            program.declaration(*class).construction == Construction::Plain || is_run(class)
        };
        let is_inherited = program.subclasses(class).iter().all(inherits)
            && methods.iter().all(|name| !program.is_overridden(class, name));
        return Vec::from_iter(Some(class).filter(|class| is_run(class) && is_inherited));
    }
    let scope = program.scope(id);
    let written = file.descendants(program.function(id).body).filter_map(|node| match file.kind(node) {
        Kind::Construct(path) | Kind::Path(path) if !is_pattern(file, node) => {
            match program.type_named(&scope, file.names.text(path)) {
                Type::Declared(id) if program.declaration(id).form == Form::Struct => Some(id),
                _ => None,
            }
        }
        _ => None,
    });
    written.collect()
}

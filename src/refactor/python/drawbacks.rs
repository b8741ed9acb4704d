//! What a Python maintainer would hold against a merge.

use super::annotation::{declared_parameters, is_annotated, is_in_typed_code};
use super::closures::defines_function;
use super::home::Home;
use super::modules::{Module, Modules};
use super::narrowing;
use crate::ir::Kind;
use crate::refactor::interface::{Design, Drawback, Ending, Fragment, Row, is_among};
use crate::source::folder_of;

/// In a folder with more modules than this, those that do not import each other are taken for peers, as plugins are.
const SMALL_FOLDER: usize = 8;
const FILLING_METHODS: &str = "add append extend insert setdefault update";

/// Those of a merge in annotated code. `has_types` says whether the helper's signature has all that it needs.
pub fn of_types(modules: &Modules, design: &Design, has_types: bool) -> Vec<Drawback> {
    if !design.copies.iter().any(|copy| is_annotated(modules, copy) || is_in_typed_code(modules, copy)) {
        Vec::new()
    } else if !has_types {
        vec![Drawback::Unannotated]
    } else {
        Vec::from_iter(narrowing::may_be_lost(modules, design).then_some(Drawback::Narrowing))
    }
}

/// Those of importing a function from `home` into the other modules with copies.
pub fn of_import(modules: &Modules, design: &Design, home: &Module) -> Vec<Drawback> {
    let mut others = Vec::from_iter(design.copies.iter().map(|copy| modules.of(copy)));
    others.retain(|other| other.id != home.id);
    let Some(first) = others.first() else { return Vec::new() };
    let is_known = others.iter().all(|other| other.imports_of(home).next().is_some());
    let neighbours = modules.all.iter().filter(|module| folder_of(module.path) == folder_of(home.path));
    let is_small_pair = others.iter().all(|other| other.id == first.id)
        && design.copies.iter().all(|copy| copy.function.owner.is_none())
        && neighbours.count() <= SMALL_FOLDER;
    let has_stub = modules.workspace.root.join(format!("{}i", home.path)).exists();
    Drawback::holding([
        (Drawback::PeerImport, !(home.is_toolbox || is_known || is_small_pair)),
        (Drawback::OtherModule, true),
        (Drawback::Unannotated, has_stub),
    ])
}

fn sets_fields_in_constructor(copy: &Fragment) -> bool {
    let is_own_field = |&node: &_| match copy.file.view(node) {
        (Kind::Field(_), &[object]) => {
            copy.led_by(node) == Some(Kind::Assign) && copy.source(object) == "self"
        }
        _ => false,
    };
    copy.function_name() == "__init__" && copy.nodes.iter().any(is_own_field)
}

/// Whether a part of a function has no result, and adds to a list, a set or a dictionary that it is given.
fn fills_input(design: &Design) -> bool {
    let copy = &design.copies[0];
    let is_filled = |used| match copy.led_by(used) {
        Some(Kind::Method(name)) => is_among(FILLING_METHODS, copy.file.names.text(name)),
        Some(Kind::Index) => copy.parent(used).and_then(|item| copy.led_by(item)) == Some(Kind::Assign),
        _ => false,
    };
    let mut inputs = design.inputs.iter().map(|row| row[0]).filter(|&input| copy.name(input) != "self");
    design.ending == Ending::Next
        && design.outputs.is_empty()
        && !copy.is_whole_function()
        && inputs.any(|input| copy.uses_inside(input).any(is_filled))
}

/// Those of a new helper's signature and place.
pub fn of_helper(modules: &Modules, design: &Design, home: &Home) -> Vec<Drawback> {
    let copies = design.copies;
    let inputs = || design.inputs.iter().flat_map(|row| copies.iter().zip(row.iter().copied()));
    let outputs = design.outputs.iter().flat_map(|row| copies.iter().zip(row.iter().copied()));
    let is_packed = |(copy, symbol): (&Fragment, _)| {
        let mut packed = declared_parameters(modules, copy).iter().filter(|written| written.starts_with('*'));
        packed.any(|written| written.trim_start_matches('*').split(':').next() == Some(copy.name(symbol)))
    };
    let is_function = |(copy, symbol): (&Fragment, _)| {
        copy.uses(symbol).into_iter().any(|used| defines_function(copy, used))
    };
    let is_unused = |row: &Row| {
        copies.iter().zip(row).any(|(copy, &symbol)| {
            let is_read = |used| {
                copy.file.kind(used) == Kind::Var(symbol)
                    && !copies.iter().any(|any| any.path() == copy.path() && any.holds(used))
            };
            !copy.file.symbol(symbol).shared && !copy.uses_outside(symbol).any(is_read)
        })
    };
    let takes_receiver = inputs().any(|(copy, symbol)| matches!(copy.name(symbol), "self" | "cls"));
    // A toolbox that had to import the code that uses it would be upside down.
    let burdens_toolbox = copies.iter().all(|copy| copy.path() != home.module.path)
        && home.added.claims.imports.iter().any(|(importer, _)| importer == home.module.path);
    let mut all = Drawback::holding([
        (Drawback::PlainReceiver, home.class.is_none() && takes_receiver),
        (Drawback::PeerImport, burdens_toolbox),
        (Drawback::Forwarders, home.class.is_some() && design.only_forwards()),
        (Drawback::RepeatedImport, !home.prologue.is_empty()),
        (Drawback::OutParameter, fills_input(design)),
        (Drawback::PackedArguments, inputs().any(is_packed)),
        (Drawback::PassedFunction, inputs().chain(outputs).any(is_function)),
        (Drawback::UnusedResult, design.outputs.iter().any(is_unused)),
        (Drawback::FieldsOutsideConstructor, copies.iter().any(sets_fields_in_constructor)),
    ]);
    all.extend(&home.added.drawbacks);
    if home.class.is_none() {
        all.extend(of_import(modules, design, home.module));
    }
    all
}

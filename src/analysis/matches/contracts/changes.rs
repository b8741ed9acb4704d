//! Which fields some code of the project changes, and which variables of a function can change unseen.
//!
//! Both go by what is written, so they err towards a change.

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{FunctionId, Program};
use crate::analysis::matches::catalog::{DeclaredId, Literal};
use crate::analysis::matches::types::Type;
use crate::ir::{ExprId, File, Function, Kind, SymbolId, SymbolKind};

/// Stands for every field of a type.
const ANY_FIELD: &str = "";

/// A file's position, and an offset in it.
pub type Place = (usize, u32);

struct Change {
    /// The type whose field it is, if that is known.
    owner: Option<DeclaredId>,
    /// It is made on a new value, by the constructor of just that type.
    is_initial: bool,
    place: Place,
}

pub struct Changes(FxHashMap<String, Vec<Change>>);

/// The fields that a place is reached through, from the last to the first, and what that first one is a field of.
fn path_of(file: &File, mut place: ExprId) -> (Vec<ExprId>, ExprId) {
    let mut fields = Vec::new();
    while let (kind @ (Kind::Field(_) | Kind::Index | Kind::Deref | Kind::Borrow { .. }), &[whole, ..]) =
        file.view(place)
    {
        fields.extend(matches!(kind, Kind::Field(_)).then_some(place));
        place = whole;
    }
    (fields, place)
}

/// The places that a node writes to, or lends to code that may.
fn written_by(file: &File, node: ExprId) -> Vec<ExprId> {
    let library = &file.semantics.library;
    match file.view(node) {
        (Kind::Assign | Kind::Update(_), &[target, _])
        | (Kind::Each { .. }, &[_, target])
        | (Kind::With { .. }, &[_, target, _]) => {
            let mut waiting = vec![target];
            let parts = std::iter::from_fn(|| {
                let part = waiting.pop()?;
                waiting.extend(
                    file.children(part)
                        .iter()
                        .filter(|_| matches!(file.kind(part), Kind::Tuple | Kind::Both | Kind::Splat)),
                );
                Some(part)
            });
            parts
                .filter(|&part| matches!(file.kind(part), Kind::Field(_) | Kind::Index | Kind::Deref))
                .collect()
        }
        (Kind::Delete | Kind::Borrow { mutable: true }, places) => places.to_vec(),
        (Kind::Method(name) | Kind::Own(name), &[receiver, ..])
            if file.semantics.mutation_is_exclusive && !library.only_reads(file.names.text(name)) =>
        {
            vec![receiver]
        }
        _ => Vec::new(),
    }
}

fn is_lent_mutably(file: &File, symbol: SymbolId) -> bool {
    let declared =
        file.symbol(symbol).declared_type.into_iter().flat_map(|declared| file.descendants(declared));
    declared.map(|part| file.kind(part)).any(|kind| kind == Kind::Borrow { mutable: true })
}

fn variables(file: &File, root: ExprId) -> impl Iterator<Item = SymbolId> {
    file.descendants(root).filter_map(|node| {
        if let Kind::Var(symbol) | Kind::Bind(symbol) = file.kind(node) { Some(symbol) } else { None }
    })
}

/// The variables whose values may change other than by a plain assignment in the function itself.
pub fn volatile_variables(file: &File, function: &Function) -> FxHashSet<SymbolId> {
    let all = || function.parameters.iter().chain([&function.body]).flat_map(|&root| variables(file, root));
    let is_shared = |&id: &SymbolId| {
        let symbol = file.symbol(id);
        let is_elsewhere = symbol.kind == SymbolKind::Captured || (symbol.imported && symbol.is_variable());
        is_elsewhere
            || is_lent_mutably(file, id)
            || (symbol.shared && (symbol.mutable || !file.semantics.mutation_is_exclusive))
    };
    let mut volatile = FxHashSet::from_iter(all().filter(is_shared));
    if !file.semantics.mutation_is_exclusive {
        return volatile;
    }
    let has_references = all().any(|id| file.symbol(id).by_reference);
    let mut lent = Vec::from_iter(all().filter(|_| has_references));
    for node in file.descendants(function.body) {
        match file.kind(node) {
            Kind::Lambda { .. } | Kind::Region { .. } | Kind::Macro(_) => lent.extend(variables(file, node)),
            _ => lent.extend(
                written_by(file, node).into_iter().flat_map(|place| variables(file, path_of(file, place).1)),
            ),
        }
    }
    volatile.extend(lent.into_iter().filter(|&id| file.symbol(id).mutable));
    volatile
}

impl Changes {
    pub fn new(program: &Program) -> Self {
        let mut this = Self(FxHashMap::default());
        program.function_ids().for_each(|id| this.add(program, id));
        this
    }

    fn add(&mut self, program: &Program, id: FunctionId) {
        let (file, function) = (program.file(id.0), program.function(id));
        let declared = |declared: Type| if let Type::Declared(owner) = declared { Some(owner) } else { None };
        let type_of = |object: ExprId| {
            if let Kind::Var(symbol) = file.kind(object) {
                declared(program.variable_type(id, symbol))
            } else {
                None
            }
        };
        let is_constructor =
            file.semantics.classes.as_ref().is_some_and(|classes| classes.initialiser == program.name(id));
        let mut all =
            function.parameters.iter().chain([&function.body]).flat_map(|&root| variables(file, root));
        let may_lend = file.semantics.mutation_is_exclusive
            && (all.any(|symbol| file.symbol(symbol).mutable || is_lent_mutably(file, symbol))
                || file
                    .descendants(function.body)
                    .any(|node| file.kind(node) == Kind::Borrow { mutable: true }));
        for node in file.descendants(function.body) {
            let place = (id.0, file.span(node).start);
            let mut note = |name: &str, owner, is_initial| {
                self.0.entry(name.to_owned()).or_default().push(Change { owner, is_initial, place })
            };
            for (fields, root) in written_by(file, node).into_iter().map(|written| path_of(file, written)) {
                let is_reading = matches!(file.view(node).0, Kind::Method(_) | Kind::Own(_))
                    && !may_lend
                    && matches!(file.kind(root), Kind::Var(_));
                // Without borrows, a field holds a reference, and only the last one of a path is assigned.
                let count = if file.semantics.mutation_is_exclusive { fields.len() } else { 1 };
                for &field in fields.iter().take(count).filter(|_| !is_reading) {
                    let (Kind::Field(name), &[object]) = file.view(field) else { continue };
                    let is_own = matches!(file.kind(object), Kind::Var(symbol) if program.parameters(id).next() == Some(Some(symbol)));
                    note(file.names.text(name), type_of(object), is_constructor && is_own);
                }
            }
            let setter = match file.view(node) {
                (Kind::Call, &[callee, ..]) => file.free_name(callee),
                (Kind::Method(name), _) => Some(file.names.text(name)),
                _ => None,
            };
            match file.view(node) {
                (_, &[.., object, name, _])
                    if setter
                        .is_some_and(|setter| file.semantics.library.setting_fields.contains(&setter)) =>
                {
                    match (Literal::of(file, name), type_of(object)) {
                        (Some(Literal::Text(name)), owner) => note(&name, owner, false),
                        (_, owner @ Some(_)) => note(ANY_FIELD, owner, false),
                        _ => {}
                    }
                }
                // A pattern on a mutable borrow lends the fields that it binds.
                (Kind::Construct(path), _)
                    if may_lend
                        && file.descendants(node).any(|part| matches!(file.kind(part), Kind::Bind(_))) =>
                {
                    let first = file.names.text(path).split(file.semantics.names.separator);
                    let named = |name: &str| {
                        if name == file.semantics.names.own_type {
                            program.owner(id)
                        } else {
                            program.resolver(id.0).named(id.0, name)
                        }
                    };
                    first
                        .filter_map(|name| declared(named(name)))
                        .for_each(|owner| note(ANY_FIELD, Some(owner), false));
                }
                _ => {}
            }
        }
    }

    /// Where a field may be changed after its value was made.
    pub fn of(&self, program: &Program, owner: DeclaredId, field: &str) -> Option<Place> {
        let concerns = |change: &&Change| match change.owner {
            Some(other) if other == owner => !change.is_initial,
            Some(other) => {
                program.subclasses(owner).contains(&other)
                    || (!change.is_initial && program.subclasses(other).contains(&owner))
            }
            None => {
                program.files[change.place.0].input.language == program.files[owner.0].input.language
                    && !program.declaration(owner).is_frozen
            }
        };
        [field, ANY_FIELD]
            .into_iter()
            .filter_map(|name| self.0.get(name))
            .flatten()
            .find(concerns)
            .map(|change| change.place)
    }
}

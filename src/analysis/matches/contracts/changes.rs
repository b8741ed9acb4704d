//! Which fields some code of the project changes, and which variables of a function can change unseen.
//!
//! Both go by what is written, so they err towards a change.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{FunctionId, Place, Program, lends_mutably, words};
use super::values::Tag;
use crate::analysis::matches::catalog::DeclaredId;
use crate::analysis::matches::globals::assigned_globals;
use crate::analysis::matches::types::Type;
use crate::ir::{Collection, ExprId, File, Kind, Purpose, SymbolId, SymbolKind};

/// Stands for every field of a type.
const ANY_FIELD: &str = "";

struct Change {
    /// The type whose field it is, if that is known.
    owner: Option<DeclaredId>,
    /// The initialiser that makes it, if it is made on a new value.
    initialiser: Option<FunctionId>,
    place: Place,
}

impl Change {
    fn may_concern(&self, program: &Program, owner: DeclaredId) -> bool {
        match self.owner {
            Some(other) => program.family(owner).any(|class| class == other),
            None => program.share_language(self.place.0, owner.0) && !program.declaration(owner).is_frozen,
        }
    }
}

pub struct Changes<'a>(FxHashMap<&'a str, Vec<Change>>);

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
fn written_by(program: &Program, position: usize, node: ExprId) -> Vec<ExprId> {
    let file = program.file(position);
    let borrows = |pattern: ExprId| variables(file, pattern).any(|symbol| file.symbol(symbol).by_reference);
    let is_whole = |kind| {
        use Kind::*;
        matches!(kind, Tuple | Both | Splat | Collect(_) | Construct(_) | Member(_))
    };
    match file.view(node) {
        (Kind::Assign | Kind::LetElse, &[pattern, value, ..]) | (Kind::Matches, &[value, pattern])
            if borrows(pattern) =>
        {
            vec![value]
        }
        (Kind::Match { .. }, &[subject, ref arms @ ..])
            if arms.iter().any(|&arm| borrows(file.children(arm)[0])) =>
        {
            vec![subject]
        }
        // What follows a format is only read. Of the standard macros, one writes to what stands alone before its format.
        (Kind::Macro(name), parts) => {
            let format = parts.iter().position(|&part| matches!(file.kind(part), Kind::Text(_)));
            let is_standard =
                file.semantics.library.plain_macros.iter().any(|(plain, ..)| *plain == file.names.text(name));
            if is_standard && format != Some(1) {
                Vec::new()
            } else {
                parts[..format.unwrap_or(parts.len())].to_vec()
            }
        }
        (Kind::Assign | Kind::Update(_), &[target, _])
        | (Kind::Each { .. }, &[_, target])
        | (Kind::With { .. }, &[_, target, _]) => {
            let mut waiting = vec![target];
            let parts = std::iter::from_fn(|| {
                let part = waiting.pop()?;
                waiting.extend(file.children(part).iter().filter(|_| is_whole(file.kind(part))));
                Some(part)
            });
            parts
                .filter(|&part| matches!(file.kind(part), Kind::Field(_) | Kind::Index | Kind::Deref))
                .collect()
        }
        (Kind::Delete | Kind::Borrow { mutable: true }, places) => places.to_vec(),
        (Kind::Method(name) | Kind::Own(name), &[receiver, ..])
            if file.semantics.mutation_is_exclusive
                && !program.only_reads(position, file.names.text(name)) =>
        {
            vec![receiver]
        }
        _ => Vec::new(),
    }
}

fn variables(file: &File, root: ExprId) -> impl Iterator<Item = SymbolId> {
    file.descendants(root).filter_map(|node| {
        if let Kind::Var(symbol) | Kind::Bind(symbol) = file.kind(node) { Some(symbol) } else { None }
    })
}

/// The variables whose values may change other than by a plain assignment in the function itself.
pub fn volatile_variables(program: &Program, id: FunctionId) -> FxHashSet<SymbolId> {
    let (file, function) = (program.file(id.0), program.function(id));
    let all = || function.parameters.iter().chain([&function.body]).flat_map(|&root| variables(file, root));
    let is_shared = |&id: &SymbolId| {
        let symbol = file.symbol(id);
        let is_elsewhere = symbol.kind == SymbolKind::Captured || (symbol.imported && symbol.is_variable());
        is_elsewhere
            || lends_mutably(file, symbol.declared_type)
            || (symbol.shared && (symbol.mutable || !file.semantics.mutation_is_exclusive))
    };
    let mut volatile = FxHashSet::from_iter(all().filter(is_shared));
    if !file.semantics.mutation_is_exclusive {
        volatile.extend(changed_unseen(program, id));
        return volatile;
    }
    let has_references = all().any(|id| file.symbol(id).by_reference);
    let mut lent = Vec::from_iter(all().filter(|_| has_references));
    for node in file.descendants(function.body) {
        match file.kind(node) {
            Kind::Lambda { .. } | Kind::Region { .. } | Kind::Macro(_) => lent.extend(variables(file, node)),
            _ => lent.extend(
                written_by(program, id.0, node)
                    .into_iter()
                    .flat_map(|place| variables(file, path_of(file, place).1)),
            ),
        }
    }
    volatile.extend(lent.into_iter().filter(|&id| file.symbol(id).mutable));
    volatile
}

/// Where closures share variables: those that one may read after they were assigned again, and the top level's that a function assigns.
fn changed_unseen(program: &Program, id: FunctionId) -> Vec<SymbolId> {
    let (file, function) = (program.file(id.0), program.function(id));
    let (mut assignments, mut captured) = (FxHashMap::<SymbolId, usize>::default(), Vec::new());
    for node in function.parameters.iter().chain([&function.body]).flat_map(|&root| file.descendants(root)) {
        match file.view(node) {
            (Kind::Bind(symbol), _) => *assignments.entry(symbol).or_default() += 1,
            (Kind::Update(_), &[target, _]) if let Kind::Var(symbol) = file.kind(target) => {
                *assignments.entry(symbol).or_default() += 1
            }
            (Kind::Lambda { .. } | Kind::Comprehension(Collection::Generator), _) => {
                captured.extend(variables(file, node))
            }
            _ => {}
        }
    }
    captured.retain(|symbol| assignments.get(symbol).is_some_and(|&count| count > 1));
    if function.is_module() {
        let all = assigned_globals(file);
        let elsewhere =
            assignments.iter().filter(|&(&symbol, count)| all.get(file.symbol_name(symbol)) != Some(count));
        captured.extend(elsewhere.map(|(&symbol, _)| symbol));
    }
    captured
}

/// The changes that one function makes, each with the name of its field.
fn changes_in<'a>(program: &Program<'a>, id: FunctionId) -> Vec<(&'a str, Change)> {
    let (file, function, mut changes) = (program.file(id.0), program.function(id), Vec::new());
    let (library, classes, is_exclusive) =
        (&file.semantics.library, program.classes(id.0), file.semantics.mutation_is_exclusive);
    let type_of = |object: ExprId| match file.kind(object) {
        Kind::Var(symbol)
            if let Type::Declared(owner) = program.variable_type(id, symbol)
                && !program.is_structural(owner) =>
        {
            Some(owner)
        }
        _ => None,
    };
    let text = function.span.of(&program.files[id.0].input.text);
    let may_lend = library.mutation_mark.is_some_and(|mark| text.to_ascii_lowercase().contains(mark));
    for node in function.parameters.iter().chain([&function.body]).flat_map(|&root| file.descendants(root)) {
        let place = (id.0, file.span(node).start);
        let mut note = |name, owner, initialiser| changes.push((name, Change { owner, initialiser, place }));
        for (fields, root) in
            written_by(program, id.0, node).into_iter().map(|written| path_of(file, written))
        {
            let is_assigned = matches!(file.kind(node), Kind::Assign | Kind::Update(_));
            if is_exclusive && !is_assigned && !may_lend && matches!(file.kind(root), Kind::Var(_)) {
                continue;
            }
            // Without borrows, a field holds a reference, and only the last one of a path is assigned.
            for &field in fields.iter().take(if is_exclusive { fields.len() } else { 1 }) {
                let (Kind::Field(name), &[object]) = file.view(field) else { continue };
                let name = file.names.text(name);
                let is_own = matches!(file.kind(object), Kind::Var(symbol) if program.parameters(id).next() == Some(Some(symbol)));
                // A struct may pass a field on from the one that it points to.
                let owner = type_of(object)
                    .filter(|&owner| !is_exclusive || program.field_type(owner, 0, name).is_some());
                note(name, owner, (is_own && program.is_initialiser(id)).then_some(id));
            }
        }
        let callee = match file.view(node) {
            (Kind::Call, &[callee, ..]) => file.free_name(callee),
            (Kind::Method(name), _) => Some(file.names.text(name)),
            _ => None,
        };
        match file.view(node) {
            (_, &[.., object, name, _])
                if callee.is_some_and(|callee| library.setting_fields.contains(&callee)) =>
            {
                match (file.view(name), type_of(object)) {
                    ((Kind::Text(name), []), owner) => note(file.names.text(name), owner, None),
                    (_, owner @ Some(_)) => note(ANY_FIELD, owner, None),
                    _ => {}
                }
            }
            // It takes the table of all fields, or initialises a value again.
            (Kind::Field(name) | Kind::Method(name), &[object, ..])
                if let owner @ Some(_) = type_of(object)
                    && classes.is_some_and(|classes| {
                        [classes.field_table, classes.initialiser].contains(&file.names.text(name))
                    }) =>
            {
                note(ANY_FIELD, owner, None)
            }
            // A pattern on a mutable borrow lends the fields that it binds.
            (Kind::Construct(path), _)
                if may_lend
                    && file.descendants(node).any(|part| matches!(file.kind(part), Kind::Bind(_))) =>
            {
                match program.tag_of(&program.scope(id), file.names.text(path)) {
                    Some(Tag::Declared(owner, _)) => note(ANY_FIELD, Some(owner), None),
                    Some(_) => {}
                    None => note(file.semantics.names.last_part(file.names.text(path)), None, None),
                }
            }
            _ => {}
        }
    }
    changes
}

/// The fields that a file's macros name after a dot. What a macro does with them is not known.
fn changes_in_macros<'a>(program: &Program<'a>, position: usize) -> impl Iterator<Item = (&'a str, Change)> {
    let (parsed, macros) = (program.files[position], program.file(position).unlowered.iter());
    macros.filter(|code| code.purpose == Purpose::Macro).flat_map(move |code| {
        let fields =
            code.span.of(&parsed.input.text).split('.').skip(1).filter_map(|rest| words(rest).next());
        fields.map(move |name| {
            (name, Change { owner: None, initialiser: None, place: (position, code.span.start) })
        })
    })
}

impl<'a> Changes<'a> {
    pub fn new(program: &Program<'a>) -> Self {
        let in_file = |position: usize| {
            let functions = 0..program.file(position).functions.len();
            functions
                .flat_map(move |index| changes_in(program, (position, index)))
                .chain(changes_in_macros(program, position))
        };
        let found: Vec<_> = (0..program.files.len()).into_par_iter().flat_map_iter(in_file).collect();
        let mut all = FxHashMap::<_, Vec<_>>::default();
        found.into_iter().for_each(|(name, change)| all.entry(name).or_default().push(change));
        Self(all)
    }

    /// Those that may concern a field of a type, its initialisers' included.
    fn concerning<'s>(
        &'s self,
        program: &'s Program,
        owner: DeclaredId,
        field: &'s str,
    ) -> impl Iterator<Item = &'s Change> {
        let (declaration, names) = (program.declaration(owner), &program.file(owner.0).names);
        let variants = declaration.variants.iter().map(|variant| names.text(variant.name));
        let all =
            [field, ANY_FIELD].into_iter().chain(variants).filter_map(|name| self.0.get(name)).flatten();
        all.filter(move |change| change.may_concern(program, owner))
    }

    /// Where a field may be changed after the initialiser of its type has run.
    pub fn of(&self, program: &Program, owner: DeclaredId, field: &str) -> Option<Place> {
        let is_initial = |change: &Change| {
            change.initialiser.is_some()
                && change.owner.is_some_and(|other| program.lineage(owner).contains(&other))
        };
        self.concerning(program, owner, field).find(|change| !is_initial(change)).map(|change| change.place)
    }

    /// Whether some code assigns a field of just this name, as it may to replace a method.
    pub fn assigns(&self, program: &Program, owner: DeclaredId, field: &str) -> bool {
        let mut all = self.0.get(field).into_iter().flatten();
        all.any(|change| change.may_concern(program, owner))
    }

    /// Whether no code but this initialiser assigns a field.
    pub fn is_only_set_by(&self, program: &Program, initialiser: FunctionId, field: &str) -> bool {
        matches!(program.owner(initialiser), Type::Declared(owner)
            if self.concerning(program, owner, field).all(|change| change.initialiser == Some(initialiser)))
    }
}

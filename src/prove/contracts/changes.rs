//! Which fields some code of the project changes. This goes by what is written, and errs towards a change.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::carriers::{Carriers, has_mutation_mark};
use super::machine::Tag;
use super::program::{FileOffset, FunctionId, Program, words};
use crate::ir::{ExprId, File, Kind, Purpose, SymbolId};
use crate::prove::catalog::{DeclaredId, lends_mutably};
use crate::prove::types::Type;

/// Stands for every field of a type.
const ANY_FIELD: &str = "";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    /// This initialiser sets the field of its new value.
    Initial(FunctionId),
    /// A method is called on the field's value, and it is not one that can change a number.
    Method,
    /// It is a member of something with a name from outside, which may be a module.
    Global,
    Other,
}

struct Change {
    /// The type whose field it is, if that is known.
    owner: Option<DeclaredId>,
    way: Way,
    place: FileOffset,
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
pub fn path_of(file: &File, mut place: ExprId) -> (Vec<ExprId>, ExprId) {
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
pub fn written_by(program: &Program, position: usize, node: ExprId) -> Vec<ExprId> {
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
        // A macro may write to the arguments before its format string. A standard one does only if there is just one.
        (Kind::Macro(name), parts) => {
            let format = parts.iter().position(|&part| matches!(file.kind(part), Kind::Text(_)));
            let is_plain = file.semantics.library.is_plain_macro(file.names.text(name)) && format != Some(1);
            if is_plain { Vec::new() } else { parts[..format.unwrap_or(parts.len())].to_vec() }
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

pub fn variables(file: &File, root: ExprId) -> impl Iterator<Item = SymbolId> {
    file.descendants(root).filter_map(|node| {
        if let Kind::Var(symbol) | Kind::Bind(symbol) = file.kind(node) { Some(symbol) } else { None }
    })
}

/// Gathers the changes that one function makes, each with the name of its field.
struct Gatherer<'p, 'a> {
    program: &'p Program<'a>,
    id: FunctionId,
    file: &'a File,
    /// The function may hold a mutable borrow.
    may_lend: bool,
    changes: Vec<(&'a str, Change)>,
}

fn changes_in<'a>(
    program: &Program<'a>,
    lending: &Carriers,
    setting: &Carriers,
    id: FunctionId,
) -> Vec<(&'a str, Change)> {
    let (file, function) = (program.file(id.0), program.function(id));
    let text = function.span.of(program.text(id.0));
    let may_lend = has_mutation_mark(file, text)
        || (file.semantics.has_borrows && program.words(id).any(|word| lending.contains(word)));
    let mut gatherer = Gatherer { program, id, file, may_lend, changes: Vec::new() };
    for node in program.nodes(id) {
        written_by(program, id.0, node).into_iter().for_each(|place| gatherer.written(node, place));
        gatherer.set_by_name(node);
        gatherer.lent_by_pattern(node);
        if matches!(file.kind(node), Kind::Macro(name) if setting.contains(file.names.text(name))) {
            let arguments = words(file.span(node).of(program.text(id.0)));
            arguments.for_each(|word| gatherer.note(node, word, None, Way::Other));
        }
    }
    gatherer.changes
}

impl<'a> Gatherer<'_, 'a> {
    fn note(&mut self, node: ExprId, field: &'a str, owner: Option<DeclaredId>, way: Way) {
        self.changes.push((field, Change { owner, way, place: (self.id.0, self.file.span(node).start) }));
    }

    fn type_of(&self, object: ExprId) -> Option<DeclaredId> {
        let Kind::Var(symbol) = self.file.kind(object) else { return None };
        let Type::Declared(owner) = self.program.variable_type(self.id, symbol) else { return None };
        (!self.program.is_structural(owner)).then_some(owner)
    }

    fn written(&mut self, node: ExprId, place: ExprId) {
        let (program, file, id) = (self.program, self.file, self.id);
        let ((fields, root), is_exclusive) = (path_of(file, place), file.semantics.mutation_is_exclusive);
        let is_assigned = matches!(file.kind(node), Kind::Assign | Kind::Update(_));
        let changed = match file.kind(root) {
            // Without borrows, a field holds a reference, and only the last one of a path is assigned.
            _ if !is_exclusive => 1,
            Kind::Var(symbol) if !is_assigned && !file.symbol(symbol).mutable => {
                let declared = file.symbol(symbol).declared_type;
                match declared.map(|declared| file.kind(declared)) {
                    Some(Kind::Borrow { mutable: false }) => 0,
                    // The variable's own fields stay, but one of them may be a mutable borrow.
                    _ if self.type_of(root).is_some() && !lends_mutably(file, declared) => {
                        fields.len().saturating_sub(1)
                    }
                    _ => fields.len(),
                }
            }
            _ => fields.len(),
        };
        for &field in fields.iter().take(changed) {
            let (Kind::Field(name), &[object]) = file.view(field) else { continue };
            let name = file.names.text(name);
            let is_own = Some(file.kind(object)) == program.first_parameter(id).map(Kind::Var);
            // A struct may pass a field on from the one that it points to.
            let owner = self
                .type_of(object)
                .filter(|&owner| !is_exclusive || program.field_type(owner, 0, name).is_some());
            let way = match file.kind(node) {
                _ if is_own && program.is_initialiser(id) => Way::Initial(id),
                Kind::Method(name) | Kind::Own(name)
                    if !program.may_change_number(id.0, file.names.text(name)) =>
                {
                    Way::Method
                }
                _ if file.free_path(object).is_some() => Way::Global,
                _ => Way::Other,
            };
            self.note(node, name, owner, way);
        }
    }

    fn set_by_name(&mut self, node: ExprId) {
        let file = self.file;
        let classes = self.program.classes(self.id.0);
        let callee = file.called_name(node);
        let is_setter = callee.is_some_and(|callee| file.semantics.library.setting_fields.contains(&callee));
        // It takes the table of all fields, or initialises a value again.
        let opens_all =
            |name| classes.is_some_and(|own| [own.field_table[1], own.initialiser].contains(&name));
        let object = match file.view(node) {
            (_, &[.., object, name, _]) if is_setter => {
                if let (Kind::Text(name), []) = file.view(name) {
                    return self.note(node, file.names.text(name), self.type_of(object), Way::Other);
                }
                object
            }
            (Kind::Field(name) | Kind::Method(name), &[object, ..]) if opens_all(file.names.text(name)) => {
                object
            }
            (Kind::Call, &[_, object]) if classes.is_some_and(|own| callee == Some(own.field_table[0])) => {
                object
            }
            _ => return,
        };
        if let owner @ Some(_) = self.type_of(object) {
            self.note(node, ANY_FIELD, owner, Way::Other);
        }
    }

    /// A pattern on a mutable borrow lends the fields that it binds.
    fn lent_by_pattern(&mut self, node: ExprId) {
        let file = self.file;
        if let Kind::Construct(path) = file.kind(node)
            && self.may_lend
            && file.descendants(node).any(|part| matches!(file.kind(part), Kind::Bind(_)))
        {
            let path = file.names.text(path);
            match self.program.tag_of(&self.program.scope(self.id), path) {
                Some(Tag::Declared(owner, _)) => self.note(node, ANY_FIELD, Some(owner), Way::Other),
                Some(_) => {}
                None => self.note(node, file.semantics.names.last_part(path), None, Way::Other),
            }
        }
    }
}

/// The fields that a file's macros name after a dot, or give to a macro that puts one there. What it does with them is not known.
fn changes_in_macros<'a>(
    program: &Program<'a>,
    setting: &Carriers,
    position: usize,
) -> impl Iterator<Item = (&'a str, Change)> {
    let all = program.file(position).unlowered.iter();
    let macros = all.filter(|code| matches!(code.purpose, Purpose::MacroDefinition(_) | Purpose::MacroCall));
    macros.flat_map(move |code| {
        let text = code.span.of(program.text(position));
        let is_setting = code.purpose == Purpose::MacroCall && words(text).any(|word| setting.contains(word));
        let after_dots = text.split('.').skip(1).filter_map(|rest| words(rest).next());
        let fields = after_dots.chain(words(text).filter(move |_| is_setting));
        let place = (position, code.span.start);
        fields.map(move |name| (name, Change { owner: None, way: Way::Other, place }))
    })
}

impl<'a> Changes<'a> {
    pub fn new(program: &Program<'a>) -> Self {
        let (lending, setting) =
            (&Carriers::of_mutable_borrows(program), &Carriers::of_given_fields(program));
        let in_file = |position: usize| {
            let in_functions =
                program.functions_in(position).flat_map(|id| changes_in(program, lending, setting, id));
            in_functions.chain(changes_in_macros(program, setting, position))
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
        let is_number = program.field_type(owner, 0, field).is_some_and(|declared| declared.is_integer());
        all.filter(move |change| {
            change.may_concern(program, owner) && !(is_number && change.way == Way::Method)
        })
    }

    /// Where a field may be changed after the initialiser of its type has run.
    pub fn of(&self, program: &Program, owner: DeclaredId, field: &str) -> Option<FileOffset> {
        let is_initial = |change: &Change| {
            matches!(change.way, Way::Initial(_))
                && change.owner.is_some_and(|other| program.lineage(owner).contains(&other))
        };
        self.concerning(program, owner, field).find(|change| !is_initial(change)).map(|change| change.place)
    }

    /// Whether some code assigns a field of just this name, as it may to replace a method.
    pub fn assigns(&self, program: &Program, owner: DeclaredId, field: &str) -> bool {
        let mut all = self.0.get(field).into_iter().flatten();
        all.any(|change| change.may_concern(program, owner))
    }

    /// Whether some code may assign a global of this name through its module.
    pub fn assigns_global(&self, name: &str) -> bool {
        self.0.get(name).into_iter().flatten().any(|change| change.way == Way::Global)
    }

    /// Whether no code but this initialiser assigns a field.
    pub fn is_only_set_by(&self, program: &Program, initialiser: FunctionId, field: &str) -> bool {
        matches!(program.owner(initialiser), Type::Declared(owner)
            if self.concerning(program, owner, field).all(|change| change.way == Way::Initial(initialiser)))
    }
}

//! The names under which code may call a function or make a value, and the uses of them that no run can check.
//!
//! A `requires` or an invariant is proved only if every use of its subject is. So a use that is not understood must not go
//! unseen: a function that is passed as a value, or a struct that a macro writes out. These are found by name alone.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::paths::Scope;
use super::program::{FunctionId, Place, Program, Subject, words};
use super::values::Tag;
use crate::analysis::matches::catalog::DeclaredId;
use crate::analysis::matches::types::Type;
use crate::ir::{ExprId, File, Form, Kind};

pub struct Namesakes<'a> {
    program: &'a Program<'a>,
    by_name: FxHashMap<&'a str, Vec<Subject>>,
    /// The types among the subjects, by each of their fields.
    by_field: FxHashMap<&'a str, Vec<DeclaredId>>,
}

/// The nodes whose parents only call them, look into them or compare them.
fn harmless_parts(file: &File, nodes: &[ExprId]) -> FxHashSet<ExprId> {
    let mut harmless = FxHashSet::default();
    for &node in nodes {
        let compared = match file.view(node) {
            (Kind::Call, &[callee, ref arguments @ ..]) => {
                harmless.insert(callee);
                let is_test =
                    file.free_name(callee).is_some_and(|name| file.semantics.is_instance_test(name));
                if is_test { arguments } else { &[] }
            }
            (Kind::Method(_) | Kind::Field(_) | Kind::Handler { .. }, parts) => &parts[..1],
            (Kind::Index, parts) => &parts[1..],
            (Kind::Binary(_) | Kind::Class, parts) => parts,
            _ => &[],
        };
        for &part in compared {
            harmless.insert(part);
            harmless.extend(file.children(part).iter().filter(|_| file.kind(part) == Kind::Tuple));
        }
    }
    harmless
}

/// A pattern binds a name or leaves something out. One that does neither is taken for a value.
pub fn is_pattern(file: &File, node: ExprId) -> bool {
    let mut parts =
        file.children(node).iter().flat_map(|field| [field].into_iter().chain(file.children(*field)));
    parts.any(|&part| matches!(file.kind(part), Kind::Bind(_) | Kind::Rest | Kind::Wildcard))
}

impl<'a> Namesakes<'a> {
    pub fn new(program: &'a Program<'a>, subjects: impl IntoIterator<Item = Subject>) -> Self {
        let mut this = Self { program, by_name: FxHashMap::default(), by_field: FxHashMap::default() };
        for subject in subjects {
            if let Subject::Function(id) = subject {
                this.add(program.name(id), subject);
            }
            let Some(made) = this.made_by(subject) else { continue };
            for &class in [&made].into_iter().chain(program.subclasses(made)) {
                this.add(program.type_name(class), subject);
            }
            for (index, variant) in program.declaration(made).variants.iter().enumerate() {
                this.add(program.file(made.0).names.text(variant.name), subject);
                for (field, _) in
                    program.fields(made, index).iter().filter(|_| subject == Subject::Type(made))
                {
                    this.by_field.entry(field).or_default().push(made);
                }
            }
        }
        // An import may give a name to what another has renamed.
        loop {
            let renamed = program.renamed.iter().flat_map(|(&local, originals)| {
                let subjects = originals.iter().filter_map(|original| this.by_name.get(original)).flatten();
                subjects.map(move |&subject| (local, subject))
            });
            let added =
                Vec::from_iter(renamed).into_iter().filter(|&(local, subject)| this.add(local, subject));
            if added.count() == 0 {
                return this;
            }
        }
    }

    /// Says whether the name is new for the subject.
    fn add(&mut self, name: &'a str, subject: Subject) -> bool {
        let known = self.by_name.entry(name).or_default();
        known.binary_search(&subject).map_err(|at| known.insert(at, subject)).is_err()
    }

    /// The type itself, or the class of an initialiser.
    fn made_by(&self, subject: Subject) -> Option<DeclaredId> {
        match subject {
            Subject::Type(id) => Some(id),
            Subject::Function(id)
                if self.program.is_initialiser(id)
                    && let Type::Declared(class) = self.program.owner(id) =>
            {
                Some(class)
            }
            Subject::Function(_) => None,
        }
    }

    /// The subjects that may go by a name in a file.
    pub fn of(&self, position: usize, name: &str) -> impl Iterator<Item = Subject> + use<'_, 'a> {
        let all = self.by_name.get(name).into_iter().flatten().copied();
        all.filter(move |subject| self.program.share_language(position, subject.position()))
    }

    /// The subjects that a function's text names.
    pub fn in_function(&self, id: FunctionId) -> impl Iterator<Item = Subject> {
        let words = (!self.by_name.is_empty()).then(|| self.program.words(id));
        words.into_iter().flatten().flat_map(move |word| self.of(id.0, word))
    }

    pub fn has_field(&self, name: &str) -> bool {
        self.by_field.contains_key(name)
    }

    /// Those that a call of a type, or of a class derived from it, may concern.
    pub fn of_family(&self, id: DeclaredId) -> Vec<Subject> {
        self.of_classes(&Vec::from_iter(self.program.family(id)))
    }

    fn of_classes(&self, classes: &[DeclaredId]) -> Vec<Subject> {
        let all = classes.iter().flat_map(|&class| self.of(class.0, self.program.type_name(class)));
        all.filter(|&subject| self.made_by(subject).is_some_and(|made| classes.contains(&made))).collect()
    }

    /// Sorted by subject.
    pub fn hidden_uses(&self) -> Vec<(Subject, Place)> {
        let positions = (0..self.program.files.len()).into_par_iter().filter(|_| !self.by_name.is_empty());
        let mut uses: Vec<_> = positions
            .flat_map_iter(|position| {
                let functions = 0..self.program.file(position).functions.len();
                functions
                    .flat_map(move |index| self.hidden_in((position, index)))
                    .chain(self.unlowered(position))
            })
            .collect();
        uses.sort_unstable();
        uses.dedup();
        uses
    }

    fn unlowered(&self, position: usize) -> Vec<(Subject, Place)> {
        let (program, file, mut uses) = (self.program, self.program.file(position), Vec::new());
        for code in &file.unlowered {
            for word in words(code.span.of(&program.files[position].input.text)) {
                let owner = code.owner.filter(|_| word == file.semantics.names.own_type);
                let name = owner.map_or(word, |owner| file.names.text(owner));
                // An enum's own name makes no value. That of a variant does.
                let is_used = |subject: &Subject| match *subject {
                    Subject::Type(id) if program.declaration(id).form == Form::Enum => {
                        name != program.type_name(id)
                    }
                    _ => true,
                };
                uses.extend(
                    self.of(position, name)
                        .filter(is_used)
                        .map(|subject| (subject, (position, code.span.start))),
                );
            }
        }
        uses
    }

    fn hidden_in(&self, id: FunctionId) -> Vec<(Subject, Place)> {
        let (file, scope) = (self.program.file(id.0), self.program.scope(id));
        let nodes =
            Vec::from_iter(self.program.bodies(id).into_iter().flat_map(|body| file.descendants(body)));
        let named = Vec::from_iter(self.in_function(id));
        let harmless = if named.is_empty() { FxHashSet::default() } else { harmless_parts(file, &nodes) };
        let callees = FxHashSet::from_iter(
            nodes
                .iter()
                .filter(|&&node| !named.is_empty() && file.kind(node) == Kind::Call)
                .map(|&call| file.children(call)[0]),
        );
        let uses = nodes.iter().flat_map(|&node| {
            let mut subjects = self.made_from_fields(&scope, node, &named);
            if !named.is_empty() && !harmless.contains(&node) {
                subjects.extend(self.passed(&scope, node));
            }
            if !named.is_empty()
                && (!harmless.contains(&node) || callees.contains(&node))
                && is_class_of_a_value(file, node)
            {
                subjects.extend(named.iter().filter(|&&subject| self.made_by(subject).is_some()));
            }
            subjects.into_iter().map(move |subject| (subject, (id.0, file.span(node).start)))
        });
        uses.collect()
    }

    /// The types that a node may make without their names: as a copy with other fields, or under an alias.
    fn made_from_fields(&self, scope: &Scope, node: ExprId, named: &[Subject]) -> Vec<Subject> {
        let (program, file) = (self.program, self.program.file(scope.position));
        let is_copy = |name: &str| file.semantics.library.copying_with_changes.contains(&name);
        let (kind, parts) = file.view(node);
        let gives_fields = match kind {
            Kind::Call => file.free_name(parts[0]).is_some_and(is_copy),
            Kind::Method(name) => is_copy(file.names.text(name)),
            Kind::Construct(path) => {
                !file.semantics.patterns_test_classes
                    && !is_pattern(file, node)
                    && program.tag_of(scope, file.names.text(path)).is_none()
            }
            _ => false,
        };
        let types = parts.iter().filter(|_| gives_fields).flat_map(|&part| match file.kind(part) {
            Kind::Keyword(field) | Kind::Member(field) => Vec::from_iter(
                self.by_field.get(file.names.text(field)).into_iter().flatten().map(|&id| Subject::Type(id)),
            ),
            Kind::SplatMap => {
                named.iter().copied().filter(|subject| matches!(subject, Subject::Type(_))).collect()
            }
            _ => Vec::new(),
        });
        // What is written out has no field that its type lacks.
        let fits = |subject: &Subject| {
            let Subject::Type(id) = *subject else { return false };
            let has = |field| {
                (0..program.declaration(id).variants.len())
                    .any(|variant| program.field_type(id, variant, file.names.text(field)).is_some())
            };
            program.share_language(scope.position, id.0)
                && parts.iter().all(|&part| !matches!(file.kind(part), Kind::Member(field) if !has(field)))
        };
        types.filter(fits).collect()
    }

    /// The subjects that a node may name, where it is used as a value.
    fn passed(&self, scope: &Scope, node: ExprId) -> Vec<Subject> {
        let (program, file) = (self.program, self.program.file(scope.position));
        let (names, path) = (&file.semantics.names, file.free_path(node));
        let own_class = program.classes(scope.position).map(|classes| classes.own_class);
        let name = match (file.kind(node), &path) {
            (Kind::Constant(_), _) => return Vec::new(),
            (_, Some(path)) if let Some(tag) = program.tag_of(scope, path) => {
                // A run checks a value that is nothing but its name.
                let is_called = |id, variant| {
                    program.declaration(id).form == Form::Class || !program.fields(id, variant).is_empty()
                };
                return if let Tag::Declared(id, variant) = tag
                    && is_called(id, variant)
                {
                    self.of_classes(program.lineage(id))
                } else {
                    Vec::new()
                };
            }
            (_, Some(path)) => names.last_part(path),
            (Kind::Var(symbol), _) if Some(file.symbol_name(symbol)) == own_class => {
                return if let Type::Declared(id) = scope.owner { self.of_family(id) } else { Vec::new() };
            }
            (Kind::Var(symbol), _) => file.symbol_name(symbol),
            (Kind::Own(name), _) => names.last_part(file.names.text(name)),
            (Kind::Field(name), _) if names.paths_are_fields => file.names.text(name),
            // A method that the class does not show may be one that makes its values.
            (Kind::Method(name), _)
                if let Some(Tag::Declared(id, _)) = file
                    .free_path(file.children(node)[0])
                    .and_then(|class| program.tag_of(scope, &class))
                    && program.declaration(id).form == Form::Class
                    && !program.may_have_member(id, Some(file.names.text(name))) =>
            {
                return self.of_classes(program.lineage(id));
            }
            _ => return Vec::new(),
        };
        let (is_variable, is_member) = (
            path.is_none() && matches!(file.kind(node), Kind::Var(_)),
            path.as_ref().map_or(!matches!(file.kind(node), Kind::Var(_)), |path| names.is_qualified(path)),
        );
        let resolved = path.as_ref().and_then(|path| program.free_function(scope.position, path));
        let fits = |subject: &Subject| match *subject {
            Subject::Function(id) if program.function(id).owner.is_some() && program.name(id) == name => {
                is_member && resolved.is_none()
            }
            Subject::Function(id) if program.function(id).is_closure => {
                id.0 == scope.position && (is_variable || matches!(file.kind(node), Kind::Own(_)))
            }
            Subject::Function(id) if resolved.is_some() => resolved == Some(id),
            _ => path.is_some() || matches!(file.kind(node), Kind::Own(_)),
        };
        self.of(scope.position, name).filter(fits).collect()
    }
}

fn is_class_of_a_value(file: &File, node: ExprId) -> bool {
    let Some([function, field]) = file.semantics.classes.as_ref().map(|classes| classes.class_of) else {
        return false;
    };
    match file.view(node) {
        (Kind::Call, &[callee, _]) => file.free_name(callee) == Some(function),
        (Kind::Field(name), _) => file.names.text(name) == field,
        _ => false,
    }
}

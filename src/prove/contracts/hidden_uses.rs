//! The uses of a function or a type that no run can check.
//!
//! A `requires` or an invariant is proved only if every use of its subject is. So a use that is not understood must not go
//! unseen: a function that is passed as a value, or a struct that a macro writes out. These are found by name alone.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::carriers::Carriers;
use super::machine::Tag;
use super::namesakes::Namesakes;
use super::paths::Scope;
use super::program::{FileOffset, FunctionId, Program, Subject, words};
use crate::frontend::TokenKind;
use crate::ir::{ExprId, File, Form, Kind};
use crate::prove::catalog::DeclaredId;
use crate::prove::types::Type;

/// Sorted by subject.
pub fn hidden_uses(names: &Namesakes) -> Vec<(Subject, FileOffset)> {
    if names.is_empty() {
        return Vec::new();
    }
    let own_type_macros = &Carriers::of_own_type(names.program);
    let in_file = |position: usize| {
        let in_functions =
            names.program.functions_in(position).flat_map(|id| in_function(names, own_type_macros, id));
        in_functions.chain(in_unlowered_code(names, own_type_macros, position))
    };
    let mut uses: Vec<_> = (0..names.program.files.len()).into_par_iter().flat_map_iter(in_file).collect();
    uses.sort_unstable();
    uses.dedup();
    uses
}

fn in_unlowered_code(
    names: &Namesakes,
    own_type_macros: &Carriers,
    position: usize,
) -> Vec<(Subject, FileOffset)> {
    let (program, parsed, mut uses) = (names.program, names.program.files[position], Vec::new());
    let file = &parsed.file;
    for code in &file.unlowered {
        let text = code.span.of(&parsed.input.text);
        let tokens = parsed.input.language.tokens(text);
        for token in tokens.into_iter().filter(|token| token.kind == TokenKind::Word) {
            let word = token.span.of(text);
            let is_own_macro = own_type_macros.contains(word);
            let owner = code.owner.filter(|_| word == file.semantics.names.own_type || is_own_macro);
            let name = owner.map_or(word, |owner| file.names.text(owner));
            // An enum's own name makes no value. That of a variant does.
            let is_used = |subject: &Subject| match *subject {
                Subject::Type(id) if program.declaration(id).form != Form::Enum => true,
                Subject::Type(id) => name != program.type_name(id) || is_own_macro,
                Subject::Function(id) => {
                    let before = text[..token.span.start as usize].trim_end();
                    let path = before.strip_suffix(file.semantics.names.separator);
                    let qualifier = path.and_then(|path| words(path).last());
                    qualifier.is_none_or(|qualifier| program.may_qualify(position, qualifier, id))
                }
            };
            let place = (position, code.span.start + token.span.start);
            uses.extend(names.of(position, name).filter(is_used).map(|subject| (subject, place)));
        }
    }
    uses
}

fn in_function(names: &Namesakes, own_type_macros: &Carriers, id: FunctionId) -> Vec<(Subject, FileOffset)> {
    let (program, file) = (names.program, names.program.file(id.0));
    let search = Search { names, program, file, scope: program.scope(id) };
    let nodes = Vec::from_iter(program.bodies(id).into_iter().flat_map(|body| file.descendants(body)));
    let mut uses = Vec::new();
    let mut note = |node: ExprId, subjects: &[Subject]| {
        uses.extend(subjects.iter().map(|&subject| (subject, (id.0, file.span(node).start))));
    };
    nodes.iter().for_each(|&node| note(node, &search.made_from_fields(node)));
    let named = names.in_function(id);
    if !named.is_empty() {
        let harmless = harmless_parts(file, &nodes);
        let made = Vec::from_iter(named.into_iter().filter(|&subject| names.made_by(subject).is_some()));
        for &node in &nodes {
            let is_passed = !harmless.contains(&node);
            if is_passed {
                note(node, &search.passed(node));
            }
            if let (Kind::Macro(name), &Type::Declared(owner)) = (file.kind(node), &search.scope.owner)
                && own_type_macros.contains(file.names.text(name))
            {
                note(node, &names.of_family(owner));
            }
            let is_called =
                matches!(file.view(node), (Kind::Call, &[callee, ..]) if is_class_of_a_value(file, callee));
            if is_called || (is_passed && is_class_of_a_value(file, node)) {
                note(node, &made);
            }
        }
    }
    uses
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
            (Kind::Method(_) | Kind::Field(_) | Kind::Handler { .. }, parts) => {
                parts.get(..1).unwrap_or_default()
            }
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

/// Looks at the nodes of one function.
struct Search<'s, 'a> {
    names: &'s Namesakes<'a>,
    program: &'s Program<'a>,
    file: &'a File,
    scope: Scope,
}

impl Search<'_, '_> {
    /// The types that a node may make without their names: as a copy with other fields, or under an alias.
    fn made_from_fields(&self, node: ExprId) -> Vec<Subject> {
        let (program, file) = (self.program, self.file);
        let is_copy = |name: &str| file.semantics.library.copying_with_changes.contains(&name);
        let (kind, parts) = file.view(node);
        let gives_fields = match kind {
            Kind::Construct(path) => {
                !file.semantics.patterns_test_classes
                    && !is_pattern(file, node)
                    && program.tag_of(&self.scope, file.names.text(path)).is_none()
            }
            _ => file.called_name(node).is_some_and(is_copy),
        };
        let types = parts.iter().filter(|_| gives_fields).flat_map(|&part| match file.kind(part) {
            Kind::Keyword(field) | Kind::Member(field) => self.names.with_field(Some(file.names.text(field))),
            Kind::SplatMap => self.names.with_field(None),
            _ => Vec::new(),
        });
        // What is written out has no field that its type lacks.
        let fits = |&id: &DeclaredId| {
            let has = |field| {
                (0..program.declaration(id).variants.len())
                    .any(|variant| program.field_type(id, variant, file.names.text(field)).is_some())
            };
            program.share_language(self.scope.position, id.0)
                && parts.iter().all(|&part| !matches!(file.kind(part), Kind::Member(field) if !has(field)))
        };
        types.filter(fits).map(Subject::Type).collect()
    }

    /// The type that a node names, if a call of it makes a value, with the subjects that that concerns.
    fn constructor(&self, node: ExprId) -> Option<(DeclaredId, Vec<Subject>)> {
        let (program, file) = (self.program, self.file);
        if let Some(id) = self.scope.own_class(file, node) {
            return Some((id, self.names.of_family(id)));
        }
        let Tag::Declared(id, variant) = program.tag_of(&self.scope, &file.free_path(node)?)? else {
            return None;
        };
        // A run checks a value that is nothing but its name.
        let is_called =
            program.declaration(id).form == Form::Class || !program.fields(id, variant).is_empty();
        Some((id, if is_called { self.names.of_classes(program.lineage(id)) } else { Vec::new() }))
    }

    /// The subjects that a node may name, where it is used as a value.
    fn passed(&self, node: ExprId) -> Vec<Subject> {
        let (program, file) = (self.program, self.file);
        match file.view(node) {
            (Kind::Constant(_), _) => Vec::new(),
            (Kind::Raise, &[class, ..]) => {
                self.constructor(class).map(|(_, subjects)| subjects).unwrap_or_default()
            }
            // A method that a class does not show may be one that makes its values.
            (Kind::Method(name), &[class, ..]) => match self.constructor(class) {
                Some((id, subjects)) if !program.may_have_member(id, Some(file.names.text(name))) => subjects,
                _ => Vec::new(),
            },
            _ => self.constructor(node).map_or_else(|| self.namesakes(node), |(_, subjects)| subjects),
        }
    }

    fn namesakes(&self, node: ExprId) -> Vec<Subject> {
        let (program, file, position) = (self.program, self.file, self.scope.position);
        let (names, path) = (&file.semantics.names, file.free_path(node));
        let name = match (file.kind(node), &path) {
            (_, Some(path)) => names.last_part(path),
            (Kind::Var(symbol), _) => file.symbol_name(symbol),
            (Kind::Own(name), _) => names.last_part(file.names.text(name)),
            (Kind::Field(name), _) if names.paths_are_fields => file.names.text(name),
            _ => return Vec::new(),
        };
        let resolved = path.as_ref().and_then(|path| program.free_function(position, path));
        let fits = |&subject: &Subject| match (subject, file.kind(node), &path) {
            _ if resolved.is_some() => resolved.map(Subject::Function) == Some(subject),
            (_, _, Some(path)) => program.may_mean(position, path, subject),
            (Subject::Type(_), ..) => false,
            (Subject::Function(id), Kind::Field(_), _) => {
                program.function(id).owner.is_some() && program.name(id) == name
            }
            // A variable is a function that is defined where it is bound: inside another, or in the body of a class.
            (Subject::Function(id), Kind::Var(symbol), _) => {
                let function = program.function(id);
                let is_in_class = function.owner.is_some()
                    && !function.span.contains(file.span(node))
                    && file.symbol(symbol).scope.contains(function.span);
                id.0 == position && (function.is_closure || is_in_class)
            }
            (Subject::Function(id), ..) => id.0 == position,
        };
        self.names.of(position, name).filter(fits).collect()
    }
}

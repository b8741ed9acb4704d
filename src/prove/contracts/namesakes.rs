//! The names under which code may call some functions, or make values of some types.

use rustc_hash::FxHashMap;

use super::program::{FunctionId, Program, Subject};
use crate::prove::catalog::DeclaredId;
use crate::prove::types::Type;

pub struct Namesakes<'a> {
    pub program: &'a Program<'a>,
    by_name: FxHashMap<&'a str, Vec<Subject>>,
    /// The types among the subjects, by each of their fields.
    by_field: FxHashMap<&'a str, Vec<DeclaredId>>,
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
                let fields = program.fields(made, index).iter();
                for (field, _) in fields.filter(|_| subject == Subject::Type(made)) {
                    this.by_field.entry(field).or_default().push(made);
                }
            }
        }
        for alias in program.renamed.all() {
            for original in program.renamed.meanings(alias) {
                for subject in this.by_name.get(original).cloned().unwrap_or_default() {
                    this.add(alias, subject);
                }
            }
        }
        this
    }

    fn add(&mut self, name: &'a str, subject: Subject) {
        let known = self.by_name.entry(name).or_default();
        if let Err(at) = known.binary_search(&subject) {
            known.insert(at, subject);
        }
    }

    /// The type itself, or the class of an initialiser.
    pub fn made_by(&self, subject: Subject) -> Option<DeclaredId> {
        match subject {
            Subject::Type(id) => Some(id),
            Subject::Function(id) if self.program.is_initialiser(id) => match self.program.owner(id) {
                Type::Declared(class) => Some(class),
                _ => None,
            },
            Subject::Function(_) => None,
        }
    }

    /// The subjects that may go by a name in a file.
    pub fn of(&self, position: usize, name: &str) -> impl Iterator<Item = Subject> + use<'_, 'a> {
        let all = self.by_name.get(name).into_iter().flatten().copied();
        all.filter(move |subject| self.program.share_language(position, subject.position()))
    }

    pub fn is_empty(&self) -> bool {
        self.by_name.is_empty()
    }

    /// The subjects that a function's text names. To name a method's own class is to name those that derive from it.
    pub fn in_function(&self, id: FunctionId) -> Vec<Subject> {
        let (program, mut subjects, mut names_own_class) = (self.program, Vec::new(), false);
        for word in (!self.is_empty()).then(|| program.words(id)).into_iter().flatten() {
            subjects.extend(self.of(id.0, word));
            names_own_class |= program
                .classes(id.0)
                .is_some_and(|classes| word == classes.own_class || classes.class_of.contains(&word));
        }
        if names_own_class && let Type::Declared(owner) = program.owner(id) {
            subjects.extend(self.of_family(owner));
        }
        subjects.sort_unstable();
        subjects.dedup();
        subjects
    }

    /// The types among the subjects that have a field of this name or, with `None`, any field.
    pub fn with_field(&self, name: Option<&str>) -> Vec<DeclaredId> {
        match name {
            Some(name) => self.by_field.get(name).cloned().unwrap_or_default(),
            None => self.by_field.values().flatten().copied().collect(),
        }
    }

    /// Those that a call of a type, or of a class derived from it, may concern.
    pub fn of_family(&self, id: DeclaredId) -> Vec<Subject> {
        self.of_classes(&Vec::from_iter(self.program.family(id)))
    }

    pub fn of_classes(&self, classes: &[DeclaredId]) -> Vec<Subject> {
        let all = classes.iter().flat_map(|&class| self.of(class.0, self.program.type_name(class)));
        all.filter(|&subject| self.made_by(subject).is_some_and(|made| classes.contains(&made))).collect()
    }
}

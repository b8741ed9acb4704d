//! What a free name, one that is no local variable, stands for in a file of any language.
//!
//! ```text
//! let files = Files::new(|path| text_of(path));       one for each state of the project
//! let first = files.meaning(&input, offset, "RATE");  a name, or a path such as `config.RATE`
//! match first.stands_for { StandsFor::Definition(..) | Module(..) | Outside(..) | Nothing(..) }
//! compare(&first, &second)                            in `comparison.rs`; the two may come from different `Files`
//! ```
//!
//! The loader gives the text of a file by its path from the project's root, and is asked for many paths that do not exist.
//! Imports and globs are followed through it, so `from a import X` means the `X` that `a` defines. So is a constant whose
//! value is just another name. Nothing is parsed: a file costs one pass over its tokens, once.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::frontend::definitions::{Defined, Definition, GLOB, Imported, Nesting};
use crate::frontend::{Input, Language};
use crate::ir::Span;
use crate::source::joined;

/// Imports may form a circle, and globs branch, so one question looks into only so many files.
const MAX_STEPS: usize = 200;

/// An offset that only the top level of a file holds.
const TOP_LEVEL: u32 = Span::WHOLE_FILE.end - 1;

/// A file with its definitions.
pub struct Module {
    pub input: Input,
    definitions: Vec<Definition>,
}

type Loader<'a> = Box<dyn Fn(&str) -> Option<String> + 'a>;

/// The files of a project in one state.
pub struct Files<'a> {
    load: Loader<'a>,
    read: RefCell<FxHashMap<String, Option<Rc<Module>>>>,
}

pub struct Meaning<'a> {
    /// As it was asked for.
    pub name: String,
    pub stands_for: StandsFor,
    /// The file in which it was asked for.
    pub(super) user: Rc<Module>,
    pub(super) files: &'a Files<'a>,
}

pub enum StandsFor {
    Definition(Found),
    /// A module of the project, by the path of its file.
    Module(String),
    /// An import that leads to no file at hand.
    Outside(Imported),
    /// It is built in, or comes from the package, a header or a glob. These are the globs that could not be looked into.
    Nothing(BTreeSet<String>),
}

/// A value, a function or a type that a file of the project defines.
pub struct Found {
    pub module: Rc<Module>,
    /// At least one. Several are overloads, or assignments of which any may be in force.
    pub definitions: Vec<Definition>,
    /// The end of the path, which names fields or methods of it.
    pub rest: Vec<String>,
}

impl Found {
    pub fn line(&self) -> u32 {
        let before = &self.module.input.text.as_bytes()[..self.definitions[0].span.start as usize];
        memchr::memchr_iter(b'\n', before).count() as u32 + 1
    }

    /// `path:line`
    pub fn place(&self) -> String {
        format!("{}:{}", self.module.input.path, self.line())
    }
}

impl Module {
    fn read(input: Input) -> Rc<Self> {
        let definitions = (input.language.module_system().read)(&input.path, &input.code());
        Rc::new(Self { input, definitions })
    }

    fn visible(&self, offset: u32, name: &str) -> impl Iterator<Item = &Definition> {
        self.definitions
            .iter()
            .filter(move |definition| definition.name == name && definition.scope.holds(offset))
    }

    /// The definitions of a name in the innermost scope that has any.
    fn innermost(&self, offset: u32, name: &str) -> Vec<&Definition> {
        let scopes = self.visible(offset, name).map(|definition| definition.scope);
        let innermost = scopes.min_by_key(|scope| scope.range().len());
        self.visible(offset, name).filter(|definition| Some(definition.scope) == innermost).collect()
    }

    fn members(&self, owner: &str, name: &str) -> Vec<&Definition> {
        let is_member =
            |definition: &&Definition| definition.name == name && definition.owner.as_deref() == Some(owner);
        self.definitions.iter().filter(is_member).collect()
    }
}

impl<'a> Files<'a> {
    pub fn new(load: impl Fn(&str) -> Option<String> + 'a) -> Self {
        Self { load: Box::new(load), read: RefCell::default() }
    }

    /// What a name or a path means at an offset of a file. The file need not be one that the loader has.
    pub fn meaning(&'a self, file: &Input, offset: u32, name: &str) -> Meaning<'a> {
        let known = self.read.borrow().get(&file.path).cloned().flatten();
        let module =
            known.filter(|known| known.input.text == file.text).unwrap_or_else(|| Module::read(file.clone()));
        self.read.borrow_mut().insert(file.path.clone(), Some(Rc::clone(&module)));
        self.meaning_in(&module, offset, name)
    }

    pub(super) fn meaning_in(&'a self, module: &Rc<Module>, offset: u32, name: &str) -> Meaning<'a> {
        let language = module.input.language;
        let mut search = Search { files: self, language, steps: 0, globs_seen: BTreeSet::new() };
        let stands_for = search.path(module, offset, &parts(language, name));
        Meaning { name: name.to_owned(), stands_for, user: Rc::clone(module), files: self }
    }

    fn module(&self, language: Language, stem: &str) -> Option<Rc<Module>> {
        language.module_system().suffixes.iter().find_map(|suffix| {
            let path = joined("", &[stem, suffix].concat());
            let mut read = self.read.borrow_mut();
            let entry = read.entry(path.clone()).or_insert_with(|| {
                let text = if path.starts_with("..") { None } else { (self.load)(&path) };
                text.map(|text| Module::read(Input { path, language, text }))
            });
            entry.clone()
        })
    }
}

fn parts(language: Language, path: &str) -> Vec<String> {
    path.split(language.semantics().names.separator).map(str::to_owned).collect()
}

/// An import's whole path.
pub(super) fn written(import: &Imported, language: Language) -> String {
    let parts = [&import.module].into_iter().chain(&import.path).filter(|part| !part.is_empty());
    parts.map(String::as_str).collect::<Vec<_>>().join(language.semantics().names.separator)
}

struct Search<'a> {
    files: &'a Files<'a>,
    language: Language,
    steps: usize,
    /// The files whose globs were followed, each with the name that was looked for.
    globs_seen: BTreeSet<(String, String)>,
}

impl Search<'_> {
    fn path(&mut self, module: &Rc<Module>, offset: u32, path: &[String]) -> StandsFor {
        let [name, rest @ ..] = path else { return StandsFor::Module(module.input.path.clone()) };
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return StandsFor::Nothing(BTreeSet::from([module.input.path.clone()]));
        }
        match module.innermost(offset, name) {
            definitions if definitions.is_empty() => self.through_globs(module, offset, path),
            definitions => self.defined(module, definitions, rest),
        }
    }

    fn defined(&mut self, module: &Rc<Module>, definitions: Vec<&Definition>, rest: &[String]) -> StandsFor {
        let first = definitions[0];
        match &first.defined {
            Defined::Import(import) if definitions.iter().all(|other| other.defined == first.defined) => {
                return self.import(import, rest);
            }
            Defined::Value(value) if definitions.len() == 1 && !value.is_variable => {
                let alias = parts(self.language, &value.text);
                let is_name = |part: &String| {
                    part.starts_with(|letter: char| !letter.is_numeric())
                        && part.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
                };
                if alias.iter().all(is_name) && alias[0] != first.name {
                    match self.path(module, first.span.start, &[&alias, rest].concat()) {
                        StandsFor::Nothing(_) => {}
                        original => return original,
                    }
                }
            }
            Defined::Code if let [member, rest @ ..] = rest => {
                let members = module.members(&first.name, member);
                if !members.is_empty() {
                    return self.defined(module, members, rest);
                }
            }
            _ => {}
        }
        let definitions = definitions.into_iter().cloned().collect();
        StandsFor::Definition(Found { module: Rc::clone(module), definitions, rest: rest.to_vec() })
    }

    fn import(&mut self, import: &Imported, rest: &[String]) -> StandsFor {
        let import = Imported { path: [&import.path, rest].concat(), ..import.clone() };
        match self.enter(&import) {
            Some((module, path)) => match self.path(&module, TOP_LEVEL, path) {
                StandsFor::Nothing(_) => {
                    let path = path.to_vec();
                    let module = module.input.path.clone();
                    StandsFor::Outside(Imported { module, path, stems: Vec::new(), is_in_project: true })
                }
                found => found,
            },
            None => StandsFor::Outside(import),
        }
    }

    /// The innermost file that an import names, and the part of its path that lies in that file.
    fn enter<'i>(&self, import: &'i Imported) -> Option<(Rc<Module>, &'i [String])> {
        let nesting = self.language.module_system().nesting;
        let deepest = if nesting == Nesting::Flat { 0 } else { import.path.len() };
        import.stems.iter().find_map(|stem| {
            (0..=deepest).rev().find_map(|depth| {
                let module =
                    self.files.module(self.language, &joined(stem, &import.path[..depth].join("/")))?;
                let used = if nesting == Nesting::Classes { depth.checked_sub(1)? } else { depth };
                Some((module, &import.path[used..]))
            })
        })
    }

    fn through_globs(&mut self, module: &Rc<Module>, offset: u32, path: &[String]) -> StandsFor {
        let mut closed = BTreeSet::new();
        if !self.globs_seen.insert((module.input.path.clone(), path[0].clone())) {
            return StandsFor::Nothing(closed);
        }
        for glob in module.visible(offset, GLOB) {
            let Defined::Import(glob) = &glob.defined else { continue };
            let import = Imported { path: [&glob.path, path].concat(), ..glob.clone() };
            match self.enter(&import).map(|(source, path)| self.path(&source, TOP_LEVEL, path)) {
                Some(StandsFor::Nothing(further)) => closed.extend(further),
                // The glob names a type, which need not have such a member.
                Some(StandsFor::Definition(found)) if found.rest.len() >= path.len() => {
                    closed.insert(found.place());
                }
                Some(StandsFor::Outside(outside))
                    if !glob.path.is_empty() && outside.path.ends_with(&import.path) =>
                {
                    closed.insert(written(glob, self.language));
                }
                Some(found) => return found,
                None => drop(closed.insert(written(glob, self.language))),
            }
        }
        StandsFor::Nothing(closed)
    }
}

#[test]
fn any_text_has_definitions_or_none() {
    const WORDS: &str = "import from export default const static var type enum class use mod impl fn func def global require \
        extends typedef #define #include a b N 1 'a' \"./a\" ( ) { } [ ] , ; : :: . = * @ < > as \n \n";
    let words = Vec::from_iter(WORDS.split(' '));
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..3000 {
        let text =
            Vec::from_iter((0..random.usize(..12)).map(|_| words[random.usize(..words.len())])).join(" ");
        let files = Files::new(|_| Some(text.clone()));
        for language in Language::all() {
            files.meaning(&Input { path: "a".to_owned(), language, text: text.clone() }, 0, "N");
        }
    }
}

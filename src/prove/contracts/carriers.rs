//! Names that bring something with them which the code that uses them does not show. After `type Lent<'a> = &'a mut Stack`,
//! the name `Lent` brings a mutable borrow, and so does the name of each struct with a `Lent` in it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{Program, words};
use crate::ir::{File, Purpose};

pub struct Carriers<'a>(FxHashSet<&'a str>);

/// A name, the text that defines it, and its file.
type Definition<'a> = (&'a str, &'a str, &'a File);

/// Whether some text shows that there may be a mutable borrow.
pub fn has_mutation_mark(file: &File, text: &str) -> bool {
    file.semantics.library.mutation_mark.is_some_and(|mark| text.to_ascii_lowercase().contains(mark))
}

fn macros<'a>(program: &Program<'a>) -> impl Iterator<Item = Definition<'a>> {
    program.files.iter().flat_map(|parsed| {
        parsed.file.unlowered.iter().filter_map(|code| {
            let Purpose::MacroDefinition(name) = code.purpose else { return None };
            Some((parsed.file.names.text(name), code.span.of(&parsed.input.text), &parsed.file))
        })
    })
}

impl<'a> Carriers<'a> {
    /// The names whose definitions show the thing, or use another such name.
    fn new(definitions: impl Iterator<Item = Definition<'a>>, shows: impl Fn(&File, &str) -> bool) -> Self {
        let (mut users, mut waiting) = (FxHashMap::<&str, Vec<&str>>::default(), Vec::new());
        for (name, text, file) in definitions {
            if shows(file, text) {
                waiting.push(name);
            } else {
                words(text).for_each(|word| users.entry(word).or_default().push(name));
            }
        }
        let mut found = FxHashSet::default();
        while let Some(name) = waiting.pop() {
            found.insert(name);
            waiting.extend(users.remove(name).into_iter().flatten());
        }
        Self(found)
    }

    /// The macros that may make a value of whichever type they are called in.
    pub fn of_own_type(program: &Program<'a>) -> Self {
        Self::new(macros(program), |file, text| words(text).any(|word| word == file.semantics.names.own_type))
    }

    /// The macros that may be given the name of a field.
    pub fn of_given_fields(program: &Program<'a>) -> Self {
        Self::new(macros(program), |file, text| {
            file.semantics.library.given_field_mark.is_some_and(|mark| text.contains(mark))
        })
    }

    /// The aliases and the types that may hold a mutable borrow, and the functions that may give one.
    pub fn of_mutable_borrows(program: &Program<'a>) -> Self {
        let with_borrows = program.files.iter().filter(|parsed| parsed.file.semantics.has_borrows);
        let definitions = with_borrows.flat_map(|parsed| {
            let (file, text) = (&parsed.file, &parsed.input.text);
            let imports = file.all_imports().filter(|import| import.local != import.original);
            let aliases = imports.map(|import| (import.local.as_str(), import.original.as_str()));
            let types = file.declarations.iter().flat_map(move |declared| {
                let fields = declared.variants.iter().flat_map(|variant| &variant.fields);
                fields.map(move |&(_, written)| (file.names.text(declared.name), file.span(written).of(text)))
            });
            let functions = file.functions.iter().filter_map(move |function| {
                Some((file.semantics.names.last_part(&function.name), function.result?.of(text)))
            });
            aliases.chain(types).chain(functions).map(move |(name, text)| (name, text, file))
        });
        Self::new(definitions, has_mutation_mark)
    }

    pub fn contains(&self, name: &str) -> bool {
        self.0.contains(name)
    }
}

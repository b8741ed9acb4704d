//! Which function a call means. No types are known, so a method is found by its name, and only if one function fits best.

use std::path::Path;

use super::routine::{NamedCall, Routine};
use super::signature::given;
use super::versions::{Functions, Versions};
use super::vocabulary::Side;
use crate::analysis::names::{Files, Meaning, StandsFor};
use crate::frontend::Parsed;
use crate::frontend::definitions::Definition;
use crate::ir::{Kind, SymbolKind};

/// A name that more unchanged files define than this is not looked up in them.
const MAX_DEFINERS: usize = 12;

/// A change, with what the names in it mean before and after.
pub struct Change<'a> {
    pub versions: &'a Versions<'a>,
    pub functions: Functions<'a>,
    pub names: &'a [Files<'a>; 2],
}

/// Keeps those that pass a test, unless none does.
fn prefer<'a>(candidates: &mut Vec<Routine<'a>>, test: impl Fn(Routine<'a>) -> bool) {
    if candidates.iter().any(|&candidate| test(candidate)) {
        candidates.retain(|&candidate| test(candidate));
    }
}

fn owner<'a>(routine: Routine<'a>) -> Option<&'a str> {
    routine.function.owner.map(|owner| routine.file().names.text(owner))
}

fn folder(routine: Routine<'_>) -> Option<&Path> {
    Path::new(routine.path()).parent()
}

impl<'a> Change<'a> {
    pub fn meaning(&self, side: Side, parsed: &Parsed, offset: u32, name: &str) -> Meaning<'a> {
        self.names[side].meaning(&parsed.input, offset, name)
    }

    /// The functions with a name in the language of a file, wherever they are.
    pub fn named(&self, side: Side, parsed: &'a Parsed, name: &str) -> Vec<Routine<'a>> {
        let definers = Vec::from_iter(self.versions.definers(name));
        let definers = definers.iter().filter(|_| definers.len() <= MAX_DEFINERS);
        let others =
            self.versions.changed(side).chain(definers.filter_map(|path| self.versions.parsed(side, path)));
        let others = others.filter(|other| {
            other.input.language == parsed.input.language && other.input.path != parsed.input.path
        });
        let files = std::iter::once(parsed).chain(others);
        files.flat_map(Routine::all_in).filter(|routine| routine.short_name() == name).collect()
    }

    /// The functions that a name or a path stands for, by the definitions and the imports of a file.
    pub fn defined_as(&self, side: Side, parsed: &Parsed, offset: u32, path: &str) -> Vec<Routine<'a>> {
        let StandsFor::Definition(found) = self.meaning(side, parsed, offset, path).stands_for else {
            return Vec::new();
        };
        let routines =
            self.versions.parsed(side, &found.module.input.path).into_iter().flat_map(Routine::all_in);
        let is_defined = |routine: &Routine| {
            let is_it = |definition: &Definition| {
                definition.name == routine.short_name() && definition.span.holds(routine.function.keyword)
            };
            found.rest.is_empty() && !routine.function.is_closure && found.definitions.iter().any(is_it)
        };
        routines.filter(is_defined).collect()
    }

    pub fn resolve(&self, side: Side, parsed: &'a Parsed, call: NamedCall<'a>) -> Option<Routine<'a>> {
        let file = &parsed.file;
        let naming = &file.semantics.names;
        let span = file.span(call.node);
        let caller = Routine { parsed, function: file.function_around(span)? };
        let name = naming.last_part(call.name);
        if call.is_element && !(naming.is_like_constant)(name) {
            return None;
        }
        let fits = |candidate: &Routine<'a>| given(caller, call, *candidate).is_some();
        if !call.is_element
            && let Kind::Var(symbol) = file.kind(file.children(call.node)[0])
            && call.receiver.is_none()
        {
            match file.symbol(symbol).kind {
                SymbolKind::Parameter => return None,
                SymbolKind::Local | SymbolKind::Captured if let Some(nested) = nested(caller, name) => {
                    return Some(nested);
                }
                _ => {}
            }
        }
        let qualifier = match call.receiver {
            Some(receiver) => file.free_path(receiver),
            None => call
                .name
                .strip_suffix(name)
                .and_then(|rest| rest.strip_suffix(naming.separator))
                .map(str::to_owned),
        };
        let path = qualifier.iter().map(String::as_str).chain([name]);
        let mut candidates = match (call.receiver, &qualifier) {
            (Some(_), None) => Vec::new(),
            _ => self.defined_as(side, parsed, span.start, &Vec::from_iter(path).join(naming.separator)),
        };
        if !candidates.iter().any(fits) {
            candidates = self.guessed(side, caller, call, qualifier.as_deref());
        }
        candidates.retain(fits);
        prefer(&mut candidates, |candidate| self.functions.is_unpaired(side, candidate));
        prefer(&mut candidates, |candidate| candidate != caller);
        if let [only] = candidates[..] { Some(only) } else { None }
    }

    /// The functions that a call most likely means, where no definition or import says so.
    fn guessed(
        &self,
        side: Side,
        caller: Routine<'a>,
        call: NamedCall<'a>,
        qualifier: Option<&str>,
    ) -> Vec<Routine<'a>> {
        let file = caller.file();
        let naming = &file.semantics.names;
        let mut candidates = self.named(side, caller.parsed, naming.last_part(call.name));
        candidates.retain(|&candidate| given(caller, call, candidate).is_some());
        let is_bare = call.receiver.is_none() && qualifier.is_none();
        if is_bare && !file.semantics.inlining.members_are_in_scope {
            candidates.retain(|candidate| candidate.function.owner.is_none());
        } else if call.receiver.is_some() && qualifier.is_none() && file.semantics.types_are_enforced {
            candidates.retain(|candidate| candidate.function.owner.is_some());
        }
        let first_parameter = caller.function.parameters.first().filter(|_| caller.function.owner.is_some());
        let is_own_object = |receiver| {
            matches!((file.kind(receiver), first_parameter.map(|&first| file.kind(first))), (Kind::Var(read), Some(Kind::Bind(own))) if read == own)
                || caller.source(file.span(receiver)) == naming.receiver
        };
        if is_bare || qualifier == Some(naming.own_type) || call.receiver.is_some_and(is_own_object) {
            prefer(&mut candidates, |candidate| {
                folder(candidate) == folder(caller) && owner(candidate) == owner(caller)
            });
            prefer(&mut candidates, |candidate| candidate.path() == caller.path());
        } else if let Some(qualifier) = qualifier.map(|path| naming.last_part(path)) {
            let has_name =
                |path: Option<&Path>| path.and_then(Path::file_stem).is_some_and(|stem| stem == qualifier);
            prefer(&mut candidates, |candidate| {
                owner(candidate) == Some(qualifier)
                    || has_name(Some(Path::new(candidate.path())))
                    || has_name(folder(candidate))
            });
        }
        candidates
    }
}

/// The one function with a name that lies in the caller, or in the nearest function around it that has any.
fn nested<'a>(caller: Routine<'a>, name: &str) -> Option<Routine<'a>> {
    let mut around = Vec::from_iter(
        Routine::all_in(caller.parsed).filter(|outer| outer.function.span.contains(caller.function.span)),
    );
    around.sort_by_key(|outer| outer.function.span.range().len());
    let inside = |outer: &Routine<'a>| {
        let closures = caller.file().closures(outer.function).map(|function| Routine { function, ..caller });
        Vec::from_iter(closures.filter(|inner| inner.short_name() == name))
    };
    let found = around.iter().map(inside).find(|found| !found.is_empty())?;
    if let [only] = found[..] { Some(only) } else { None }
}

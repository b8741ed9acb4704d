//! What a maintainer of Rust code would hold against a helper, beside what counts in every language.

use super::passed::{Passed, Source};
use super::site::Site;
use super::ty::Head;
use super::values::{pointer, timing};
use crate::ir::{ExprId, Kind, SymbolId};
use crate::refactor::interface::{Design, Drawback, HoleForm, Pass, Timing, is_among};

/// A function takes what these hold, and not a reference to them.
const WRAPPERS: &str = "Arc Box Cow Option PathBuf Rc String Vec";
const MAX_GENERICS: usize = 2;
/// In the path of a type. A person would import one that has more.
const MAX_SEGMENTS: usize = 2;
/// In a type. A person would give a name to one that has more lists of arguments.
const MAX_ARGUMENT_LISTS: usize = 3;

/// A helper's signature.
pub struct Signature<'a> {
    pub passed: &'a [Passed],
    pub has_receiver: bool,
    /// Those of the parameters and the result, as they are spelt.
    pub types: Vec<&'a str>,
    pub generics: usize,
    pub needs_turbofish: bool,
}

fn is_long(ty: &str) -> bool {
    ty.matches('<').count() > MAX_ARGUMENT_LISTS
        || ty.split(['<', ',']).any(|path| path.split("::").count() > MAX_SEGMENTS)
}

/// Whether a parameter shows that a tool chose it.
fn is_awkward(site: &Site, passed: &Passed) -> bool {
    let value = site.crates.expanded(&passed.ty.argument(0));
    let is_dereferenced = passed.changes.iter().any(|(_, text)| text.contains('*'));
    match passed.pass {
        _ if passed.source == Source::Parameter => false,
        Pass::Shared => {
            let is_wrapper = value.foreign().is_some_and(|name| is_among(WRAPPERS, name));
            is_wrapper || value.is_reference() || is_dereferenced
        }
        Pass::Mutable => {
            site.crates.is_copied(&value) && !matches!(value.head, Head::Item(_) | Head::Array(_))
        }
        Pass::Value => false,
    }
}

/// Whether two outputs are made without a variable in common, so that only their order joins them.
fn has_unrelated_outputs(design: &Design, site: &Site) -> bool {
    let copy = site.copy;
    let [one, other] = &design.outputs[..] else { return false };
    let neighbours = |output: SymbolId| {
        let statements = copy
            .statements
            .iter()
            .map(|&statement| Vec::from_iter(copy.variables_in(copy.file.span(statement))));
        let own = statements.filter(|variables| variables.contains(&output)).flatten();
        Vec::from_iter(own.filter(|&variable| copy.name(variable) != "self"))
    };
    let first = neighbours(one[site.index]);
    !neighbours(other[site.index]).iter().any(|variable| first.contains(variable))
}

/// What is wrong with the way in which the differences are passed.
fn of_holes(design: &Design, sites: &[Site], site: &Site) -> Vec<Drawback> {
    let file = site.copy.file;
    let values = || design.holes.iter().filter(|hole| hole.form == HoleForm::Value);
    let is_computed = values().any(|hole| {
        sites.iter().zip(&hole.places[0]).any(|(site, own)| timing(site, own.node) == Timing::Effect)
    });
    let is_renamed = |node: ExprId| {
        let is_declared = |target| matches!(file.kind(target), Kind::Bind(symbol) if site.initialiser(symbol) == Some(node));
        let parent = site.copy.parent(node).map(|parent| file.view(parent));
        matches!(parent, Some((Kind::Assign, &[target, _])) if is_declared(target))
    };
    let texts = design
        .holes
        .iter()
        .filter(|hole| matches!(file.kind(hole.places[0][site.index].node), Kind::Text(_)));
    Drawback::holding([
        (Drawback::ComputedArgument, is_computed),
        (
            Drawback::FunctionPointer,
            values().any(|hole| pointer(site, hole.places[0][site.index].node).is_some()),
        ),
        (Drawback::RenamedParameter, values().any(|hole| is_renamed(hole.places[0][site.index].node))),
        (Drawback::FormatString, texts.count() > 1),
    ])
}

/// `site` is the model.
pub fn of_helper(design: &Design, sites: &[Site], site: &Site, signature: &Signature) -> Vec<Drawback> {
    let Signature { passed, has_receiver, .. } = *signature;
    let is_unused = |site: &Site| {
        design.outputs.iter().any(|row| site.copy.uses_outside(row[site.index]).next().is_none())
    };
    let is_binding = matches!(site.copy.statements, &[only] if site.copy.file.kind(only) == Kind::Assign);
    let takes_object = !has_receiver && passed.iter().any(|passed| passed.name == "self");
    let fields = passed.iter().filter(|passed| passed.source == Source::Field).count();
    let has_unsafe =
        site.has_modifier("unsafe") || site.copy.lexemes.iter().any(|lexeme| lexeme.text == "unsafe");
    let mut all = Drawback::holding([
        (Drawback::AwkwardParameter, takes_object || passed.iter().any(|passed| is_awkward(site, passed))),
        (Drawback::ManyGenerics, signature.generics > MAX_GENERICS || signature.needs_turbofish),
        (Drawback::UnrelatedResults, has_unrelated_outputs(design, site)),
        (Drawback::UnusedResult, sites.iter().any(is_unused)),
        (
            Drawback::Unsafe,
            has_unsafe && (site.has_modifier("unsafe") || !site.copy.is_whole_function() || fields > 0),
        ),
        (Drawback::OneBinding, is_binding && !design.outputs.is_empty()),
        (Drawback::LongType, signature.types.iter().any(|ty| is_long(ty))),
    ]);
    all.extend(of_holes(design, sites, site));
    all
}

/// Of calling a function in the model's module. What is in a module around the caller's is there to be shared.
pub fn of_place(sites: &[Site], site: &Site, is_method: bool) -> Option<Drawback> {
    let is_around_all = sites.iter().all(|other| site.crates.lineage(other.module).contains(&site.module));
    match (is_around_all, is_method) {
        (true, _) => None,
        (false, true) => Some(Drawback::OtherModule),
        (false, false) => Some(Drawback::PeerImport),
    }
}

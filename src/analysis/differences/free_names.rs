//! The names that all copies spell alike, but that stand for something else in each file.

use std::collections::BTreeMap;

use super::side::Side;
use super::variation::{Variation, VariationKind};
use crate::analysis::names::{Comparison, Difference, Files, Meaning, Sort, StandsFor, compare};
use crate::frontend::Input;
use crate::frontend::definitions::{Defined, Nesting};
use crate::ir::{Kind, Span};

/// The names and paths in a copy that are no variables, each with its places.
fn free_paths(side: &Side) -> BTreeMap<String, Vec<Span>> {
    let Side { file, text, span, language, .. } = *side;
    let functions = file.functions.iter().filter(|function| function.span.overlaps(span));
    let nodes = functions.flat_map(|function| file.descendants(function.body));
    // A label of an argument or a field comes before its value.
    let labels = nodes.filter_map(|node| match file.view(node) {
        (Kind::Keyword(_) | Kind::Member(_), &[value]) if file.span(node).start < file.span(value).start => {
            Some(file.span(node).start)
        }
        _ => None,
    });
    let labels = Vec::from_iter(labels);
    let variables = Vec::from_iter(
        file.symbols.iter().filter(|symbol| symbol.is_variable() && symbol.scope.overlaps(span)),
    );
    let mut paths: BTreeMap<String, Vec<Span>> = BTreeMap::new();
    for (place, path) in language.paths_in(text, &language.code_tokens(text, span)) {
        let start = file.semantics.names.first_part(&path);
        if !labels.contains(&place.start)
            && variables.iter().all(|symbol| file.names.text(symbol.name) != start)
        {
            paths.entry(path).or_default().push(place);
        }
    }
    paths
}

/// What the free names of some copies stand for.
#[derive(Default)]
pub struct FreeNames {
    pub variations: Vec<Variation>,
    /// What the first copy takes from its object: the receiver, and the fields that a method may name without it.
    pub of_object: Vec<String>,
}

impl FreeNames {
    /// `inputs` has the file of each copy.
    pub fn of(sides: &[Side], inputs: &[&Input], files: &Files) -> Self {
        let paths = Vec::from_iter(sides.iter().map(free_paths));
        let mut in_order = Vec::from_iter(&paths[0]);
        in_order.sort_by_key(|(_, places)| places[0]);
        let mut found = Self::default();
        let receiver = sides[0].file.semantics.names.receiver;
        let tokens = sides[0].language.code_tokens(sides[0].text, sides[0].span);
        if tokens.iter().any(|token| token.span.of(sides[0].text) == receiver)
            && sides[0]
                .function
                .parameters
                .iter()
                .all(|&parameter| !sides[0].file.span(parameter).of(sides[0].text).contains(receiver))
        {
            found.of_object.push(receiver.to_owned());
        }
        for (path, places) in in_order {
            let meaning = |copy: usize, places: &[Span]| files.meaning(inputs[copy], places[0].start, path);
            let first = meaning(0, places);
            let name = sides[0].file.semantics.names.first_part(path).to_owned();
            if is_field(&sides[0], &first, places[0]) && !found.of_object.contains(&name) {
                found.of_object.push(name);
            }
            let Some(spans) = paths.iter().map(|own| own.get(path).cloned()).collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let meanings =
                Vec::from_iter(spans.iter().enumerate().map(|(copy, places)| meaning(copy, places)));
            let is_own_name =
                sides.iter().all(|side| side.file.semantics.names.last_part(&side.function.name) == path);
            if let Some((kind, values)) = difference(&meanings).filter(|_| !is_own_name) {
                found.variations.push(Variation { kind, values, words: spans.clone(), spans });
            }
        }
        found
    }
}

fn is_field(side: &Side, meaning: &Meaning, place: Span) -> bool {
    let is_called = !side.file.semantics.names.is_qualified(&meaning.name)
        && side.text[place.end as usize..].starts_with('(');
    side.language.module_system().nesting == Nesting::Classes
        && matches!(meaning.stands_for, StandsFor::Nothing(_))
        && meaning.name.starts_with(char::is_lowercase)
        && !is_called
}

/// What each copy has, if they differ.
fn difference(meanings: &[Meaning]) -> Option<(VariationKind, Vec<String>)> {
    let comparisons = Vec::from_iter(meanings.iter().map(|other| compare(&meanings[0], other)));
    let name = &meanings[0].name;
    let shown = |difference: &Difference, side: usize| {
        let text = &difference.texts[side];
        let own = match difference.sort {
            Sort::Value => format!("{} = {text}", difference.name),
            Sort::Import => format!("{} is {text}", difference.name),
            Sort::Code => format!("{} at {text}", difference.name),
        };
        if name.starts_with(&difference.name) { own } else { format!("{name}, with {own}") }
    };
    match comparisons.iter().max()? {
        Comparison::Differs(furthest) => {
            let value = |comparison: &Comparison| match comparison {
                Comparison::Differs(own) => shown(own, 1),
                Comparison::Unknown => name.clone(),
                Comparison::Same | Comparison::Alike => shown(furthest, 0),
            };
            let kind = match furthest.sort {
                Sort::Value => VariationKind::Constant,
                Sort::Import => VariationKind::Import,
                Sort::Code => VariationKind::Definition,
            };
            Some((kind, comparisons.iter().map(value).collect()))
        }
        Comparison::Alike => {
            let place = |meaning: &Meaning| match &meaning.stands_for {
                StandsFor::Definition(found)
                    if !matches!(found.definitions[0].defined, Defined::Import(_)) =>
                {
                    format!("{} at {}", found.definitions[0].name, found.place())
                }
                _ => name.clone(),
            };
            let places = Vec::from_iter(meanings.iter().map(place));
            places.iter().any(|place| *place != places[0]).then_some((VariationKind::Definition, places))
        }
        Comparison::Same | Comparison::Unknown => None,
    }
}

//! Rule `inconsistent-rename`: a copy renamed a variable everywhere but in one place.

use rustc_hash::FxHashMap;

use super::correspondence::Correspondence;
use super::side::Side;
use crate::fingerprint::{Atom, Detail};
use crate::frontend::{Language, TokenKind};
use crate::ir::{Kind, Span, SymbolId, SymbolKind};

#[derive(serde::Serialize, serde::Deserialize)]
pub struct MissedRename {
    /// Where the copy still has the old name.
    pub at: Span,
    /// The same place in the original.
    pub original: Span,
    pub old: String,
    pub new: String,
    /// How many places were renamed.
    pub renamed: usize,
}

/// How often each word that could be a variable is written.
fn word_counts(language: Language, text: &str) -> FxHashMap<&str, u32> {
    let mut counts = FxHashMap::default();
    let mut previous = ("", "");
    for token in language.tokens(text) {
        let spelling = token.span.of(text);
        match token.kind {
            TokenKind::Word if previous.1 != "." || previous.0 == "." => {
                *counts.entry(spelling).or_default() += 1
            }
            TokenKind::Text => spelling
                .split('{')
                .skip(1)
                .filter_map(|field| field.split(['}', ':']).next())
                .for_each(|word| *counts.entry(word).or_default() += 1),
            _ => {}
        }
        previous = (previous.1, spelling);
    }
    counts
}

/// A quick look at the words of two copies, which spares most pairs the real comparison.
pub fn may_miss_rename(language: Language, one: &str, other: &str) -> bool {
    let (one, other) = (word_counts(language, one), word_counts(language, other));
    let is_suspect = |original: &FxHashMap<&str, u32>, copy: &FxHashMap<&str, u32>| {
        let new_words =
            copy.iter().filter(|(word, _)| !original.contains_key(*word)).map(|(_, &count)| count);
        let most = new_words.max().unwrap_or(0);
        original.iter().any(|(word, &count)| {
            count > 1 && count <= most + 2 && most > 0 && copy.get(word).is_some_and(|&left| left <= 3)
        })
    };
    is_suspect(&one, &other) || is_suspect(&other, &one)
}

fn spelling<'a>(side: &Side<'a>, atom: &Atom) -> Option<&'a str> {
    match atom.detail {
        Detail::Variable(symbol) => Some(side.file.symbol_name(symbol)),
        Detail::Free(name) => Some(side.file.names.text(name)),
        _ => None,
    }
}

/// The places in `copy` that look as if renaming `original` missed them.
pub fn missed_renames(original: &Side, copy: &Side) -> Vec<MissedRename> {
    let correspondence = Correspondence::new(original, copy);
    let mut places: FxHashMap<SymbolId, Vec<(Span, Atom)>> = FxHashMap::default();
    for (&(piece, position), &(other, is_different)) in &correspondence.atoms {
        let atom = original.pieces[piece].atoms[position];
        if let (Detail::Variable(symbol), false) = (atom.detail, is_different) {
            places.entry(symbol).or_default().push((original.file.span(atom.expr), other));
        }
    }
    let mut found: Vec<MissedRename> = places
        .into_iter()
        .filter_map(|(symbol, places)| missed_rename(original, copy, symbol, places))
        .collect();
    found.sort_by_key(|missed| missed.at);
    found
}

fn missed_rename(
    original: &Side,
    copy: &Side,
    symbol: SymbolId,
    mut places: Vec<(Span, Atom)>,
) -> Option<MissedRename> {
    places.sort_by_key(|&(span, _)| span);
    places.dedup_by_key(|&mut (span, _)| span);
    let old = original.file.symbol_name(symbol);
    let (kept, renamed): (Vec<_>, Vec<_>) =
        places.into_iter().partition(|(_, atom)| spelling(copy, atom) == Some(old));
    let [(place, missed)] = kept[..] else { return None };
    let file = copy.file;
    let named = |side: &Side, name: &str| {
        let nodes = side.file.descendants(side.function.body).filter(|&node| side.span.contains(side.file.span(node))).filter(|&node| matches!(side.file.kind(node), Kind::Var(id) | Kind::Bind(id) if side.file.symbol_name(id) == name) || side.file.free_name(node) == Some(name));
        nodes.collect::<Vec<_>>()
    };
    let is_read = |&node: &crate::ir::ExprId| !matches!(file.kind(node), Kind::Bind(_));

    let new = match renamed.first() {
        Some((_, first)) => spelling(copy, first)
            .filter(|&new| renamed.iter().all(|(_, atom)| spelling(copy, atom) == Some(new)))?,
        // Its one use kept the old name, so only its declaration shows the new one.
        None => counterpart_by_position(original, copy, symbol)?,
    };
    let new_nodes = named(copy, new);
    // One renamed place is evidence only if the new name is then never read, or never set.
    let is_parameter = original.file.symbol(symbol).kind == SymbolKind::Parameter
        && counterpart_by_position(original, copy, symbol) == Some(new);
    let is_stranded =
        !new_nodes.iter().any(is_read) || (!is_read(&missed.expr) && new_nodes.iter().all(is_read));
    let is_mostly_renamed = renamed.len() + usize::from(is_parameter) > 1 || is_stranded;
    // A copy that reads the old name elsewhere too, or an original that knows the new one, has two
    // variables on purpose.
    let is_deliberate = named(copy, old).iter().any(|node| *node != missed.expr && is_read(node))
        || !named(original, new).is_empty();
    let is_placeholder = new.starts_with('_') && is_stranded;
    (is_mostly_renamed && !is_deliberate && !is_placeholder && new != old).then(|| MissedRename {
        at: file.span(missed.expr),
        original: place,
        old: old.to_owned(),
        new: new.to_owned(),
        renamed: renamed.len().max(1),
    })
}

/// The name of the copy's parameter at the position that `symbol` has in the original.
fn counterpart_by_position<'a>(original: &Side, copy: &Side<'a>, symbol: SymbolId) -> Option<&'a str> {
    let position = original
        .function
        .parameters
        .iter()
        .position(|&parameter| original.file.kind(parameter) == Kind::Bind(symbol))?;
    let has_old = |&parameter: &crate::ir::ExprId| matches!(copy.file.kind(parameter), Kind::Bind(other) if copy.file.symbol_name(other) == original.file.symbol_name(symbol));
    match copy.file.kind(*copy.function.parameters.get(position)?) {
        Kind::Bind(other)
            if original.scope == crate::detect::Scope::Function
                && !copy.function.parameters[..=position].iter().any(has_old) =>
        {
            Some(copy.file.symbol_name(other))
        }
        _ => None,
    }
}

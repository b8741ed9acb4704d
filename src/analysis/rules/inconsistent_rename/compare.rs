//! Finds where a copy renamed a variable everywhere but in one place.
//!
//! ```text
//! total = 0                     count = 0
//! for row in rows:              for row in rows:
//!     total += row.size             count += row.size
//! return total                  return total          # meant to be `count`
//! ```
//!
//! The two copies are lined up, and each variable of the original is paired with what the copy has in
//! the same places. One place with the old name, among others with one new name, is the slip.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use crate::analysis::dataflow::{Body, Reaching};
use crate::analysis::differences::{Correspondence, Side, paired_bindings};
use crate::cfg;
use crate::detect::Scope;
use crate::fingerprint::{Atom, Code, Detail};
use crate::frontend::{Language, TokenKind};
use crate::ir::{ExprId, File, Function, Kind, SymbolId};

#[derive(serde::Serialize, serde::Deserialize)]
pub struct MissedRename {
    /// Where the copy still has the old name.
    pub at: u32,
    /// The same place in the original.
    pub original: u32,
    pub old: String,
    pub new: String,
    /// How many places were renamed.
    pub renamed: usize,
}

/// Longer copies are compared for real without a look at their tokens.
const MAX_TOKENS_DIFFED: usize = 4000;

/// The tokens, each with whether it could be a variable.
fn words(language: Language, text: &str) -> Vec<(&str, bool)> {
    let (mut words, names) = (Vec::new(), &language.semantics().names);
    for token in language.tokens(text) {
        let spelling = token.span.of(text);
        let is_member = match words[..] {
            [.., (".", _), (".", _)] => false,
            [.., (last, _)] if last == "." || last == names.separator => true,
            [.., (first, _), (second, _)] => names.separator.strip_prefix(first) == Some(second),
            _ => false,
        };
        if token.kind == TokenKind::Text {
            let fields = (names.format_fields)(spelling).into_iter();
            words.push(("\"", false));
            words.extend(fields.map(|word| (word, !word.is_empty())));
        } else {
            words.push((spelling, token.kind == TokenKind::Word && !is_member));
        }
    }
    words
}

/// A quick look at the tokens of two copies, which spares most pairs the real comparison: one has
/// a word of its own in the place of a word that both have.
pub fn may_miss_rename(language: Language, one: &str, other: &str) -> bool {
    let words = [one, other].map(|text| words(language, text));
    let names = [0, 1].map(|side| words[side].iter().filter(|word| word.1).collect::<FxHashSet<_>>());
    if names[0] == names[1] {
        return false;
    }
    if words.iter().any(|words| words.len() > MAX_TOKENS_DIFFED) {
        return true;
    }
    let is_suspect = |old: &[(&str, bool)], new: &[(&str, bool)], original: usize| {
        old.iter().any(|word| names[1 - original].contains(word))
            && new.iter().any(|word| word.1 && !names[original].contains(word))
    };
    similar::capture_diff_slices(similar::Algorithm::Myers, &words[0], &words[1]).iter().any(|edit| {
        let (left, right) = (&words[0][edit.old_range()], &words[1][edit.new_range()]);
        is_suspect(left, right, 0) || is_suspect(right, left, 1)
    })
}

fn spelling<'a>(side: &Side<'a>, atom: &Atom) -> Option<&'a str> {
    match atom.detail {
        Detail::Variable(symbol) => Some(side.file.symbol_name(symbol)),
        Detail::Free(name) => Some(side.file.names.text(name)),
        _ => None,
    }
}

/// A place of the original, and what the copy has there.
type Pairing = (ExprId, Atom);

/// The places in `copy` that look as if renaming `original` missed them.
pub fn missed_renames(original: &Side, copy: &Side) -> Vec<MissedRename> {
    let correspondence = Correspondence::new(original, copy);
    let mut places: BTreeMap<SymbolId, Vec<Pairing>> = BTreeMap::new();
    for (&(piece, position), &(other, is_different)) in &correspondence.atoms {
        let atom = original.pieces[piece].atoms[position];
        if let (Detail::Variable(symbol), false) = (atom.detail, is_different) {
            places.entry(symbol).or_default().push((atom.expr, other));
        }
    }
    for ((node, symbol), (expr, own)) in paired_bindings(original, copy) {
        let atom = Atom { code: Code::Variable, arity: 0, detail: Detail::Variable(own), expr };
        places.entry(symbol).or_default().push((node, atom));
    }
    let missed = |(symbol, places)| missed_rename(original, copy, symbol, places);
    let mut found = Vec::from_iter(places.into_iter().filter_map(missed));
    found.sort_by_key(|missed| missed.at);
    found
}

/// Every place in the side's function, and in those nested in it, that spells `name`.
fn spelt(side: &Side, name: &str) -> Vec<ExprId> {
    let file = side.file;
    let spells = |node: ExprId| {
        matches!(file.kind(node), Kind::Var(id) | Kind::Bind(id) if file.symbol_name(id) == name)
            || file.free_name(node) == Some(name)
    };
    let functions = file.functions.iter().filter(|function| side.function.span.contains(function.span));
    let roots = functions.flat_map(|function| function.parameters.iter().chain([&function.body]));
    roots.flat_map(|&root| file.descendants(root)).filter(|&node| spells(node)).collect()
}

/// The def-use web of `place`: the definitions and uses of a variable that hold the same value. In `x = f(x)` the
/// two are different values, and a copy may well give one of them another name.
fn web(side: &Side, place: ExprId) -> Option<BTreeSet<ExprId>> {
    let around = side.file.functions.iter().filter(|function| function.span.contains(side.file.span(place)));
    let function = around.min_by_key(|function| (function.is_module(), function.span.range().len()))?;
    let graph = cfg::build(side.file, function);
    let body = Body::new(side.file, &graph, &function.parameters, &[function.body])?;
    let all = &body.accesses.all;
    let variable = all.iter().find(|access| access.expr == place)?.variable;
    let mut chains: Vec<Vec<ExprId>> = Vec::new();
    Reaching::new(&body).chains(|used, definitions| {
        if all[used].variable == variable {
            let mut chain = Vec::from_iter(definitions.map(|definition| all[definition].expr));
            // A captured variable has no definition here, so all its uses read one value.
            if chain.is_empty() {
                chain.push(function.body);
            }
            chain.push(all[used].expr);
            chains.push(chain);
        }
    });
    let mut web = BTreeSet::from([place]);
    while let Some(linked) = chains.iter().position(|chain| chain.iter().any(|node| web.contains(node))) {
        web.extend(chains.swap_remove(linked));
    }
    Some(web)
}

fn missed_rename(
    original: &Side,
    copy: &Side,
    symbol: SymbolId,
    mut places: Vec<Pairing>,
) -> Option<MissedRename> {
    places.sort_by_key(|&(node, _)| original.file.span(node));
    places.dedup_by_key(|&mut (node, _)| node);
    let (file, old) = (copy.file, original.file.symbol_name(symbol));
    let (kept, renamed): (Vec<Pairing>, Vec<Pairing>) =
        places.into_iter().partition(|(_, atom)| spelling(copy, atom) == Some(old));
    let [(place, missed)] = kept[..] else { return None };
    let parameter = counterpart_by_position(original, copy, symbol);
    // If its one use kept the old name, only its declaration shows the new one.
    let new = renamed.first().map_or(parameter, |(_, first)| spelling(copy, first))?;
    if new == old
        || renamed.iter().any(|(_, atom)| spelling(copy, atom) != Some(new))
        || original.function.is_module()
    {
        return None;
    }

    let web = web(original, place)?;
    let is_new = |&node: &ExprId| matches!(file.kind(node), Kind::Bind(own) if file.symbol_name(own) == new);
    let is_read = |node: &ExprId| !matches!(file.kind(*node), Kind::Bind(_));
    // The new name is a parameter in another position, and the old one has no other use at all.
    let takes_new = copy.function.parameters.iter().any(is_new)
        && spelt(copy, old).iter().all(|node| *node == missed.expr || !is_read(node));
    let is_declared_so = (parameter == Some(new) || (takes_new && !renamed.is_empty()))
        && original.function.parameters.iter().any(|parameter| web.contains(parameter));
    let count = renamed.iter().filter(|(node, _)| web.contains(node)).count() + usize::from(is_declared_so);
    let of_same_variable = |name: &str, atom: Option<&Atom>| {
        let mut nodes = spelt(copy, name);
        if let (Some(Detail::Variable(own)), true) =
            (atom.map(|atom| atom.detail), file.semantics.variables_are_block_scoped)
        {
            nodes.retain(|&node| matches!(file.kind(node), Kind::Var(id) | Kind::Bind(id) if id == own));
        }
        nodes
    };
    let (new_nodes, old_nodes) =
        (of_same_variable(new, renamed.first().map(|(_, atom)| atom)), of_same_variable(old, Some(&missed)));
    // One renamed place is evidence only if a value is then stored that nothing reads.
    let is_stranded = !(file.semantics.names.is_like_unused)(new)
        && !if is_read(&missed.expr) { &new_nodes } else { &old_nodes }.iter().any(is_read);
    // Two variables are meant if the copy reads the old one elsewhere too, sets the new one from it
    // or with it, or if the original has both.
    let is_read_elsewhere = old_nodes.iter().any(|node| {
        *node != missed.expr
            && is_read(node)
            && (copy.span.contains(file.span(*node)) || !is_read(&missed.expr))
    });
    let is_derived = |node: ExprId| {
        let (Kind::Assign, &[target, value]) = file.view(node) else { return false };
        new_nodes.contains(&target)
            && file.descendants(value).any(|part| part != missed.expr && old_nodes.contains(&part))
    };
    let is_variable =
        renamed.iter().all(|(_, atom)| matches!(atom.detail, Detail::Variable(_))) || !is_read(&missed.expr);
    let is_alias = |node: ExprId| {
        let sets = |nodes: &[ExprId]| file.children(node).iter().any(|target| nodes.contains(target));
        file.kind(node) == Kind::Both && sets(&old_nodes) && sets(&new_nodes)
    };
    // Both take the value as the same parameter, and the copy gives a later value another name.
    let position = |file: &File, symbol| {
        file.functions.iter().find_map(|function| parameter_position(file, function, symbol))
    };
    let own = if let Detail::Variable(own) = missed.detail { position(file, own) } else { None };
    let is_same_parameter = own.is_some() && own == position(original.file, symbol);
    // The copy has one more parameter, and each of the two has taken over a use.
    let is_split = own.is_some()
        && takes_new
        && renamed.len() == 1
        && copy.function.parameters.len() > original.function.parameters.len();
    let is_deliberate = is_read_elsewhere
        || is_split
        || (is_same_parameter && !takes_new && renamed.iter().any(|(_, atom)| !is_read(&atom.expr)))
        || !is_variable
        || file.descendants(copy.function.body).any(|node| is_alias(node) || is_derived(node))
        || spelt(original, new).iter().any(|&node| original.span.contains(original.file.span(node)));
    ((count > 1 || (count == 1 && is_stranded)) && !is_deliberate).then(|| MissedRename {
        at: file.span(missed.expr).start,
        original: original.file.span(place).start,
        old: old.to_owned(),
        new: new.to_owned(),
        renamed: count,
    })
}

fn parameter_position(file: &File, function: &Function, symbol: SymbolId) -> Option<usize> {
    function.parameters.iter().position(|&parameter| file.kind(parameter) == Kind::Bind(symbol))
}

/// The name of the copy's parameter at the position that `symbol` has in the original.
fn counterpart_by_position<'a>(original: &Side, copy: &Side<'a>, symbol: SymbolId) -> Option<&'a str> {
    let position = parameter_position(original.file, original.function, symbol)?;
    let [before, after] = [original, copy].map(|Side { file, function, .. }| {
        let name = |kind| if let Kind::Bind(own) = kind { file.symbol_name(own) } else { "" };
        Vec::from_iter(function.parameters.iter().map(|&parameter| name(file.kind(parameter))))
    });
    // A parameter that was put in front of several others is a new one, and no new name.
    let is_inserted = before.len() > position + 1
        && after.get(position + 1..).is_some_and(|rest| rest.starts_with(&before[position..]));
    let Kind::Bind(own) = copy.file.kind(*copy.function.parameters.get(position)?) else { return None };
    (original.scope == Scope::Function && !is_inserted && !after[..=position].contains(&before[position]))
        .then(|| copy.file.symbol_name(own))
}

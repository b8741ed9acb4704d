//! Which node of one copy stands for which node of another. Statements are paired first, as a diff pairs
//! lines, and then each pair is walked together: in `f(a, 1)` and `f(b.c, 2)`, `a` stands for `b.c` and `1` for `2`.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::side::{Piece, Side, subtree_end};
use crate::detect::align;
use crate::fingerprint::{Atom, Detail, mix};
use crate::ir::{ExprId, Kind, SymbolId};

/// A piece, and an atom in it.
pub type Site = (usize, usize);

#[derive(Default)]
pub struct Correspondence {
    /// The pieces that are paired: the first copy's, and the other's.
    pub pieces: Vec<(usize, usize)>,
    /// By site of the first copy: the other's atom, and whether the two are different constructs,
    /// so that nothing below them is paired.
    pub atoms: FxHashMap<Site, (Atom, bool)>,
    /// For each variable of the first copy, what most often stands for it.
    pub variables: FxHashMap<SymbolId, Detail>,
}

impl Correspondence {
    pub fn new(first: &Side, other: &Side) -> Self {
        let in_order = |by_source: bool| {
            let [left, right] = [first, other].map(|side| {
                let mut order: Vec<usize> = (0..side.pieces.len()).collect();
                order.sort_by_key(|&index| if by_source { side.pieces[index].span.start } else { 0 });
                order
            });
            pair_pieces([first, other], &left, &right)
        };
        let is_exact = |pair: &&(usize, usize)| first.pieces[pair.0].shape == other.pieces[pair.1].shape;
        let quality = |pairs: &Vec<(usize, usize)>| (pairs.iter().filter(is_exact).count(), pairs.len());
        let pieces = std::cmp::max_by_key(in_order(true), in_order(false), quality);

        let mut this = Self { pieces, ..Self::default() };
        let mut votes: FxHashMap<SymbolId, Vec<(Detail, usize)>> = FxHashMap::default();
        for &(left, right) in &this.pieces {
            let atoms = &first.pieces[left].atoms;
            for (position, atom, is_different) in pair_atoms(atoms, &other.pieces[right].atoms) {
                this.atoms.insert((left, position), (atom, is_different));
                if let (Detail::Variable(symbol), false) = (atoms[position].detail, is_different) {
                    let votes = votes.entry(symbol).or_default();
                    match votes.iter_mut().find(|(detail, _)| *detail == atom.detail) {
                        Some((_, count)) => *count += 1,
                        None => votes.push((atom.detail, 1)),
                    }
                }
            }
        }
        for (symbol, votes) in votes {
            let winner = votes.into_iter().rev().max_by_key(|&(_, count)| count);
            this.variables.extend(winner.map(|(detail, _)| (symbol, detail)));
        }
        for ((_, left), (_, right)) in paired_bindings(first, other) {
            this.variables.entry(left).or_insert(Detail::Variable(right));
        }
        this
    }

    /// The offsets at which paired pieces start, as far as they are in the same order in both.
    pub fn anchors(&self, first: &Side, other: &Side) -> Vec<(u32, u32)> {
        let start = |side: &Side, piece: usize| side.pieces[piece].span.start;
        let pairs = self.pieces.iter().map(|&(left, right)| (start(first, left), start(other, right)));
        let mut pairs = Vec::from_iter(pairs);
        pairs.sort_unstable();
        let mut by_other = pairs.clone();
        by_other.sort_unstable_by_key(|&(left, right)| (right, left));
        align(&pairs, &by_other).into_iter().map(|(index, _)| pairs[index]).collect()
    }
}

/// `let x = f()?` binds in no piece of its own. If two copies have the same number of such
/// bindings, they are paired in order.
pub fn paired_bindings(first: &Side, other: &Side) -> Vec<((ExprId, SymbolId), (ExprId, SymbolId))> {
    let [left, right] = [first, other].map(|side| {
        let file = side.file;
        let nodes = file.descendants(side.function.body).filter(|&node| side.span.contains(file.span(node)));
        Vec::from_iter(nodes.filter_map(|node| {
            let (Kind::Assign, &[target, value]) = file.view(node) else { return None };
            let Kind::Bind(symbol) = file.kind(target) else { return None };
            let is_silent = match file.kind(value) {
                Kind::If | Kind::Match { .. } | Kind::Block { .. } => false,
                Kind::Function | Kind::Class => true,
                _ => file.expr(value).hoisted,
            };
            is_silent.then_some((target, symbol))
        }))
    });
    if left.len() == right.len() { left.into_iter().zip(right).collect() } else { Vec::new() }
}

/// What two aligned lists have before each of their pairs, and after the last.
pub fn stretches_between(
    pairs: impl IntoIterator<Item = (usize, usize)>,
    lengths: (usize, usize),
) -> Vec<(Range<usize>, Range<usize>)> {
    let mut next = (0, 0);
    let before = |(one, other): (usize, usize)| {
        let start = std::mem::replace(&mut next, (one + 1, other + 1));
        (start.0..one, start.1..other)
    };
    pairs.into_iter().chain([lengths]).map(before).collect()
}

/// Pairs equal shapes in order, then those that moved, and then what is left in each gap where it
/// is mostly alike.
fn pair_pieces(sides: [&Side; 2], left_order: &[usize], right_order: &[usize]) -> Vec<(usize, usize)> {
    let [left, right] = sides.map(|side| &side.pieces);
    let shapes = |pieces: &[Piece], order: &[usize]| {
        order.iter().map(|&index| pieces[index].shape).collect::<Vec<_>>()
    };
    // `a += 1` and `b += 1` have one shape, so the names decide wherever that loses no pair.
    let wordings = |side: &Side, order: &[usize]| {
        let wording = |piece: &Piece| {
            (piece.shape, piece.atoms.iter().fold(0, |hash, atom| mix(hash, side.wording(atom))))
        };
        order.iter().map(|&index| wording(&side.pieces[index])).collect::<Vec<_>>()
    };
    let aligned = std::cmp::max_by_key(
        align(&shapes(left, left_order), &shapes(right, right_order)),
        align(&wordings(sides[0], left_order), &wordings(sides[1], right_order)),
        Vec::len,
    );
    let mut pairs: Vec<(usize, usize)> =
        aligned.iter().map(|&(one, other)| (left_order[one], right_order[other])).collect();
    let gaps = stretches_between(aligned, (left_order.len(), right_order.len())).into_iter();
    let gaps = Vec::from_iter(gaps.map(|(left, right)| (&left_order[left], &right_order[right])));

    let mut moved: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
    for &index in gaps.iter().flat_map(|gap| gap.1).rev() {
        moved.entry(right[index].shape).or_default().push(index);
    }
    let (mut left_taken, mut right_taken) = (vec![false; left.len()], vec![false; right.len()]);
    for &one in gaps.iter().flat_map(|gap| gap.0) {
        if let Some(other) = moved.get_mut(&left[one].shape).and_then(Vec::pop) {
            (left_taken[one], right_taken[other]) = (true, true);
            pairs.push((one, other));
        }
    }
    for (ones, mut others) in gaps {
        for &one in ones.iter().filter(|&&one| !left_taken[one]) {
            let is_alike = |&other: &usize| {
                let (one, other) = (&left[one].atoms, &right[other].atoms);
                let same = pair_atoms(one, other).filter(|&(.., is_different)| !is_different).count();
                2 * same >= one.len().max(other.len()) || have_most_words_in_common(sides, [one, other])
            };
            if let Some(position) =
                others.iter().take(8).position(|other| !right_taken[*other] && is_alike(other))
            {
                pairs.push((one, others[position]));
                others = &others[position + 1..];
            }
        }
    }
    pairs
}

/// True of a call that has gained an argument or an `await`, although its tree is then another.
fn have_most_words_in_common(sides: [&Side; 2], atoms: [&[Atom]; 2]) -> bool {
    let [ones, others] = [0, 1].map(|side| {
        let words = atoms[side].iter().map(|atom| sides[side].wording(atom));
        FxHashSet::from_iter(words.filter(|&word| word != 0))
    });
    let common = ones.intersection(&others).count();
    common > 0 && 4 * common >= ones.len() + others.len()
}

/// Walks two trees together, stepping over the subtrees that are different constructs.
fn pair_atoms(left: &[Atom], right: &[Atom]) -> impl Iterator<Item = (usize, Atom, bool)> {
    let (mut one, mut other) = (0, 0);
    std::iter::from_fn(move || {
        let (position, first, second) = (one, left.get(one)?, right.get(other)?);
        let is_name =
            |atom: &Atom| atom.arity == 0 && matches!(atom.detail, Detail::Variable(_) | Detail::Free(_));
        let has_other_operator = matches!(first.detail, Detail::Fixed(_)) && first.detail != second.detail;
        let is_different = !(is_name(first) && is_name(second))
            && (first.code != second.code || first.arity != second.arity || has_other_operator);
        (one, other) = if is_different {
            (subtree_end(left, one), subtree_end(right, other))
        } else {
            (one + 1, other + 1)
        };
        Some((position, *second, is_different))
    })
}

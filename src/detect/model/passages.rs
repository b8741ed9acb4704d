//! The features of two places that are compared by their tokens.

use rustc_hash::FxHashSet;

use super::comparison::Comparison;
use super::statistics;
use crate::detect::corpus::Corpus;
use crate::detect::place::Place;
use crate::fingerprint::{Role, Stretch};
use crate::ir::PassageKind;

pub const FEATURES: [&str; 11] = [
    "share of words spelled alike",
    "share of words in equal clauses",
    "share of words in whole blocks",
    "share of numbers outside pasted tables",
    "share of operators and keywords",
    "share of their passages",
    "ends inside a block",
    "declarations in one file",
    "long strings",
    statistics::FEATURES[0],
    statistics::FEATURES[2],
];

/// Beyond this rarity, which some 60 phrases have, a copy is no likelier to be true: long tables agree too.
const MOST_RARITY: f32 = 6.0;

pub fn features(
    corpus: &Corpus,
    kind: PassageKind,
    places: [&Place; 2],
    comparison: &Comparison,
    [shared_rarity, _, unshared_rarity, _]: [f32; statistics::FEATURES.len()],
) -> [f32; FEATURES.len()] {
    let sides = places.map(|place| place.stretch(corpus));
    let share = |count: &dyn Fn(usize) -> usize| {
        let of_side = |side: usize| count(side) as f32 / sides[side].words().len() as f32;
        (of_side(0) + of_side(1)) / 2.0
    };
    let with_role =
        |role: Role| share(&|side| sides[side].words().iter().filter(|it| it.role() == role).count());
    let [first, second] =
        places.map(|place| place.words.len() as f32 / corpus.function(place.owner).steps.words.len() as f32);
    let of_passages = (first + second) / 2.0;
    let blocks = sides.map(whole_blocks);
    let in_whole_blocks = share(&|side| blocks[side].iter().sum());
    let in_one_block = share(&|side| blocks[side].iter().copied().max().unwrap_or(0));
    // Rows of numbers agree by chance or by some standard, but a whole table that does was pasted.
    let pasted_table = comparison.verbatimness() * in_one_block.max(of_passages);
    [
        comparison.matched_share,
        share(&|side| words_in_equal_clauses(sides[side], sides[1 - side])),
        in_whole_blocks,
        with_role(Role::Number) * (1.0 - pasted_table),
        with_role(Role::Syntax),
        of_passages,
        sides.iter().filter(|side| side.ends_inside()).count() as f32,
        (kind == PassageKind::Declarations && places[0].owner.file == places[1].owner.file).into(),
        (kind == PassageKind::Strings).into(),
        shared_rarity.min(MOST_RARITY),
        unshared_rarity,
    ]
}

fn words_in_equal_clauses(own: Stretch, other: Stretch) -> usize {
    let others = FxHashSet::from_iter(other.steps().iter().map(|step| step.outline));
    own.steps_with_words()
        .filter(|(step, _)| others.contains(&step.outline))
        .map(|(_, words)| words.len())
        .sum()
}

/// The number of words in each of the outermost blocks that it has all of. A whole type, rule or element says more than
/// some lines out of one.
fn whole_blocks(side: Stretch) -> Vec<usize> {
    let end = side.span().end;
    let mut lengths = Vec::new();
    let mut block_end = 0;
    for (step, words) in side.steps_with_words() {
        if step.span.start >= block_end && step.head_end < step.span.end && step.span.end <= end {
            block_end = step.span.end;
            lengths.push(0);
        }
        if let Some(length) = lengths.last_mut().filter(|_| step.span.start < block_end) {
            *length += words.len();
        }
    }
    lengths
}

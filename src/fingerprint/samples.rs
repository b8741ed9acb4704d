//! Samples of parts of a file: the lowest hashes of their pairs of words. Neither the layout nor the suppressing comments
//! play a part in one.
//!
//! Many comments may cover the same code, so the file is hashed once. The lowest hashes of a part are among the lowest of
//! its pieces, which lets a tree of pieces answer for any part.

use std::ops::Range;

use xxhash_rust::xxh3::xxh3_64;

use super::{Cover, mix};
use crate::ir::{File, Span};

/// How many pairs of words stand for the suppressed code.
pub const SAMPLE_SIZE: usize = 32;

/// One for each of the `spans`, sorted and without repeats.
pub fn samples(file: &File, text: &str, spans: &[Span]) -> Vec<Vec<u32>> {
    let words = words(file, text);
    let pair = |[one, next]: &[Word; 2]| (mix(mix(0, one.hash), next.hash) >> 32) as u32;
    let pairs = Vec::from_iter(words.array_windows().map(pair));
    let pairs_in = |span: &Span| {
        let first = words.partition_point(|word| word.start < span.start);
        let last = words.partition_point(|word| word.start < span.end).saturating_sub(1);
        first.min(last)..last
    };
    lowest_in(&pairs, &Vec::from_iter(spans.iter().map(pairs_in)))
}

struct Word {
    start: u32,
    hash: u64,
}

fn words(file: &File, text: &str) -> Vec<Word> {
    let comments = Cover::from_iter(file.directives.iter().map(|directive| directive.span));
    let word = |spelling: &str| {
        let start = (spelling.as_ptr().addr() - text.as_ptr().addr()) as u32;
        (!comments.holds(start)).then(|| Word { start, hash: xxh3_64(spelling.as_bytes()) })
    };
    let spellings = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    spellings.filter(|spelling| !spelling.is_empty()).filter_map(word).collect()
}

fn lowest_in(hashes: &[u32], ranges: &[Range<usize>]) -> Vec<Vec<u32>> {
    let mut cuts = Vec::from_iter(ranges.iter().flat_map(|range| [range.start, range.end]));
    cuts.sort_unstable();
    cuts.dedup();
    // The pieces between the cuts are the second half. Each node before them stands for the two at twice its position.
    let pieces = cuts.len().saturating_sub(1);
    let mut nodes = vec![Vec::new(); pieces];
    nodes.extend(cuts.array_windows().map(|&[start, end]| with_lowest(Vec::new(), &hashes[start..end])));
    for node in (1..pieces).rev() {
        nodes[node] = with_lowest(nodes[2 * node].clone(), &nodes[2 * node + 1]);
    }
    let lowest = |range: &Range<usize>| {
        let [mut start, mut end] =
            [range.start, range.end].map(|wanted| pieces + cuts.partition_point(|&cut| cut < wanted));
        let mut sample = Vec::new();
        while start < end {
            if start % 2 == 1 {
                sample = with_lowest(sample, &nodes[start]);
            }
            if end % 2 == 1 {
                sample = with_lowest(sample, &nodes[end - 1]);
            }
            start = start.div_ceil(2);
            end /= 2;
        }
        sample
    };
    ranges.iter().map(lowest).collect()
}

/// Takes into a sample those of some hashes that are low enough.
fn with_lowest(mut sample: Vec<u32>, hashes: &[u32]) -> Vec<u32> {
    for &hash in hashes {
        if (sample.len() < SAMPLE_SIZE || hash < sample[SAMPLE_SIZE - 1])
            && let Err(position) = sample.binary_search(&hash)
        {
            sample.truncate(SAMPLE_SIZE - 1);
            sample.insert(position, hash);
        }
    }
    sample
}

#[test]
fn the_tree_gives_what_sorting_each_range_would() {
    let mut random = fastrand::Rng::with_seed(1);
    for count in 0..40 {
        let hashes = Vec::from_iter((0..300).map(|_| random.u32(0..200)));
        let any_range = |_| {
            let start = random.usize(0..=hashes.len());
            start..random.usize(start..=hashes.len())
        };
        let ranges = Vec::from_iter((0..count).map(any_range));
        let sorted = |range: &Range<usize>| {
            let distinct = std::collections::BTreeSet::from_iter(hashes[range.clone()].iter().copied());
            Vec::from_iter(distinct.into_iter().take(SAMPLE_SIZE))
        };
        assert_eq!(lowest_in(&hashes, &ranges), Vec::from_iter(ranges.iter().map(sorted)));
    }
}

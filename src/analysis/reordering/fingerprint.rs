//! The data-flow fingerprint: the fingerprint of a function after its statements are sorted. They are sorted
//! by labels, which must come out the same in every copy whatever the names and the order.

use rustc_hash::FxHashMap;

use super::statements::sort_independent_statements;
use crate::analysis::differences::pieces;
use crate::fingerprint::{Fingerprint, Strictness, Summariser, mix};
use crate::ir::{File, Span};
use crate::source::Lines;

/// A label for any part of a function that does not depend on the order of anything.
pub struct Labels {
    /// Where each unit starts, with the sum of the labels before it. Sorted.
    sums: Vec<(u32, u64)>,
    total: u64,
}

impl Labels {
    /// For the file's first function. `a = x + 1` and `b = y + 1` have one shape, so each label also takes in
    /// the labels of the other units that use the same names, three times over.
    pub fn new(file: &File, strictness: Strictness) -> Self {
        let mut pieces = pieces(file, &file.functions[0], strictness);
        pieces.sort_by_key(|piece| piece.span.start);
        let mut labels: Vec<u64> = pieces.iter().map(|piece| piece.shape).collect();
        for _ in 0..3 {
            let mut colours: FxHashMap<u32, u64> = FxHashMap::default();
            for (piece, &label) in pieces.iter().zip(&labels) {
                for (position, &key) in piece.keys.iter().enumerate() {
                    let colour = colours.entry(key).or_default();
                    *colour = colour.wrapping_add(mix(mix(label, position as u64), 0));
                }
            }
            for (piece, label) in pieces.iter().zip(&mut labels) {
                *label = mix(piece.keys.iter().fold(piece.shape, |label, key| mix(label, colours[key])), 0);
            }
        }
        let mut total = 0u64;
        let mut sums = Vec::new();
        for (piece, label) in pieces.iter().zip(labels) {
            sums.push((piece.span.start, total));
            total = total.wrapping_add(label);
        }
        Self { sums, total }
    }

    pub fn of(&self, span: Span) -> u64 {
        let before = |offset: u32| {
            let next = self.sums.partition_point(|&(start, _)| start < offset);
            self.sums.get(next).map_or(self.total, |&(_, sum)| sum)
        };
        before(span.end).wrapping_sub(before(span.start))
    }
}

/// Sorts the statements of the file's first function in place, and gives its fingerprint then.
pub fn flow_fingerprint(
    file: &mut File,
    lines: &Lines,
    labels: &Labels,
    strictness: Strictness,
) -> Fingerprint {
    let functions = file.functions.iter().filter(|function| !function.is_module());
    for body in Vec::from_iter(functions.map(|function| function.body)) {
        sort_independent_statements(file, body, |span| labels.of(span));
    }
    Summariser::new(file, lines, strictness).measure(&file.functions[0]).0
}

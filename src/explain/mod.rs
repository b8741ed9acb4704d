//! What differs between the copies of a group, how to merge them, and where a copy went wrong.

mod blockers;
mod boundary;
mod correspondence;
mod extraction;
mod rename;
mod rewrite;
mod shuffle;
mod side;
mod variation;

pub use extraction::Extraction;
pub use rename::{MissedRename, may_miss_rename, missed_renames};
pub use shuffle::{Labels, flow_fingerprint};
pub use side::Side;
pub use variation::{Variation, VariationKind};

use self::correspondence::Correspondence;
use crate::ir::Span;

pub struct Explanation {
    pub variations: Vec<Variation>,
    /// For each copy, the source that differs from the others.
    pub marks: Vec<Vec<Mark>>,
    /// For each copy after the first, the offsets at which it agrees with the first: that one's,
    /// and its own.
    pub anchors: Vec<Vec<(u32, u32)>>,
    pub extraction: Extraction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark {
    pub span: Span,
    /// It is only a variable's name, which merging need not care about.
    pub is_rename: bool,
}

/// Compares each copy with the first.
pub fn explain(sides: &[Side]) -> Explanation {
    let correspondences: Vec<Correspondence> =
        sides.iter().map(|side| Correspondence::new(&sides[0], side)).collect();
    let variations = variation::find(sides, &correspondences);
    let mut marks = vec![Vec::new(); sides.len()];
    for variation in &variations {
        for (marks, spans) in marks.iter_mut().zip(&variation.spans) {
            marks.extend(
                spans.iter().map(|&span| Mark { span, is_rename: variation.kind == VariationKind::Variable }),
            );
        }
    }
    marks.iter_mut().for_each(|marks| marks.sort());
    let anchors = sides
        .iter()
        .zip(&correspondences)
        .skip(1)
        .map(|(side, correspondence)| correspondence.anchors(&sides[0], side))
        .collect();
    let extraction = extraction::propose(sides, &correspondences, &variations);
    Explanation { variations, marks, anchors, extraction }
}

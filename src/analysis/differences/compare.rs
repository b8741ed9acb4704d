//! All that differs in one group.

use super::correspondence::Correspondence;
use super::side::Side;
use super::variation::{self, Variation, VariationKind};
use crate::ir::Span;

pub struct Differences {
    pub variations: Vec<Variation>,
    /// For each copy, the source that differs from the others.
    pub highlights: Vec<Vec<Highlight>>,
    /// For each copy after the first, the offsets at which it agrees with the first: that one's,
    /// and its own.
    pub anchors: Vec<Vec<(u32, u32)>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Highlight {
    pub span: Span,
    /// It is only a variable's name, which merging need not care about.
    pub is_rename: bool,
}

/// Compares each copy with the first. `unseen` is what varies although the copies' words agree.
pub fn compare(sides: &[Side], unseen: Vec<Variation>) -> Differences {
    let correspondences: Vec<Correspondence> =
        sides.iter().map(|side| Correspondence::new(&sides[0], side)).collect();
    let variations = [variation::find(sides, &correspondences), unseen].concat();
    let mut highlights = vec![Vec::new(); sides.len()];
    for variation in &variations {
        let is_rename = variation.kind == VariationKind::Variable;
        for (highlights, spans) in highlights.iter_mut().zip(&variation.words) {
            highlights.extend(spans.iter().map(|&span| Highlight { span, is_rename }));
        }
    }
    highlights.iter_mut().for_each(|highlights| highlights.sort());
    let later = sides.iter().zip(&correspondences).skip(1);
    let anchors = later.map(|(side, correspondence)| correspondence.anchors(&sides[0], side)).collect();
    Differences { variations, highlights, anchors }
}

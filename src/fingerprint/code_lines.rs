//! Which lines of a file hold code, as opposed to nothing, a comment or a docstring.

use serde::{Deserialize, Serialize};

use crate::ir::{File, Span};
use crate::source::Lines;

/// A bit for each line.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct CodeLines(Vec<u8>);

impl CodeLines {
    pub fn new(file: &File, text: &str, lines: &Lines) -> Self {
        let mut prose = file.prose.clone();
        prose.sort_unstable();
        let (mut bits, mut at, mut line) = (vec![0; lines.count() as usize / 8 + 1], 0, 1);
        for next in prose.into_iter().chain([Span::new(text.len(), text.len())]) {
            while at < next.start {
                while lines.start(line + 1) <= at {
                    line += 1;
                }
                let end = lines.start(line + 1).min(next.start);
                let has_code = !text.as_bytes()[at as usize..end as usize].trim_ascii_start().is_empty();
                bits[line as usize / 8] |= u8::from(has_code) << (line % 8);
                at = end;
            }
            at = at.max(next.end);
        }
        Self(bits)
    }

    pub fn total(&self) -> u32 {
        self.0.iter().map(|bits| bits.count_ones()).sum()
    }

    /// How many lie in some of the ranges, each of which is a first and a last line.
    pub fn count_once(&self, ranges: impl IntoIterator<Item = (u32, u32)>) -> u32 {
        let mut ranges = Vec::from_iter(ranges);
        ranges.sort_unstable();
        let mut count = 0;
        let mut counted_to = 0;
        for (first, last) in ranges {
            count += self.count(first.max(counted_to + 1)..=last);
            counted_to = counted_to.max(last);
        }
        count
    }

    pub fn count(&self, lines: std::ops::RangeInclusive<u32>) -> u32 {
        lines
            .filter(|line| self.0.get(*line as usize / 8).is_some_and(|bits| bits >> (line % 8) & 1 == 1))
            .count() as u32
    }
}

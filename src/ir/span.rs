//! Places in a file.

use serde::{Deserialize, Serialize};

/// A range of bytes in a decoded file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// All of a file, however long it is.
    pub const WHOLE_FILE: Self = Self { start: 0, end: u32::MAX };

    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    /// The empty span at its start.
    pub fn beginning(self) -> Self {
        Self { start: self.start, end: self.start }
    }

    pub fn contains(self, other: Self) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    pub fn holds(self, offset: u32) -> bool {
        self.start <= offset && offset < self.end
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
    }

    /// Whether at least half of `other` lies in it.
    pub fn holds_most_of(self, other: Self) -> bool {
        self.overlaps(other)
            && 2 * (self.end.min(other.end) - self.start.max(other.start)) >= other.end - other.start
    }

    /// The text under the span, or nothing if it does not lie in `text`.
    /// What recovery writes over a broken line can end inside a character, which is then left out.
    pub fn of(self, text: &str) -> &str {
        let (start, end) = (self.start as usize, self.end as usize);
        text.get(text.floor_char_boundary(start)..text.floor_char_boundary(end)).unwrap_or_default()
    }
}

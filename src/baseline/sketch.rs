//! A short hash for each statement of a function or a run: enough to tell later which of its
//! statements are old, without storing the source.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::detect;
use crate::fingerprint::Unit;

/// Twenty bits of a unit's shape, eight of its wording, and four for its weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Mark(u32);

impl Mark {
    pub fn of(unit: &Unit) -> Self {
        Self(unit.shape << 12 | (unit.wording & 0xff) << 4 | detect::weight(unit).min(15))
    }

    /// Without the wording.
    pub fn shape(self) -> Self {
        Self(self.0 & !0xff0)
    }

    pub fn weight(self) -> u32 {
        self.0 & 0xf
    }
}

/// In source order.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Sketch(pub Vec<Mark>);

impl Sketch {
    pub fn of(units: &[Unit]) -> Self {
        Self(units.iter().map(Mark::of).collect())
    }

    pub fn shapes(&self) -> Vec<Mark> {
        self.0.iter().map(|mark| mark.shape()).collect()
    }

    pub fn weight(&self) -> u32 {
        self.0.iter().map(|mark| mark.weight()).sum()
    }
}

impl From<Sketch> for String {
    fn from(sketch: Sketch) -> Self {
        sketch.0.iter().map(|mark| format!("{:08x}", mark.0)).collect()
    }
}

impl TryFrom<String> for Sketch {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let mark = |digits: &[u8]| {
            u32::from_str_radix(str::from_utf8(digits).ok().filter(|digits| digits.len() == 8)?, 16)
                .ok()
                .map(Mark)
        };
        text.as_bytes()
            .chunks(8)
            .map(mark)
            .collect::<Option<_>>()
            .map(Self)
            .ok_or("`statements` is not groups of eight hexadecimal digits")
    }
}

/// A multiset of marks.
#[derive(Clone, Default)]
pub struct Bag(FxHashMap<Mark, u32>);

impl Bag {
    pub fn take(&mut self, mark: Mark) -> bool {
        self.0.get_mut(&mark).filter(|count| **count > 0).map(|count| *count -= 1).is_some()
    }

    pub fn has(&self, mark: Mark) -> bool {
        self.0.get(&mark).is_some_and(|&count| count > 0)
    }

    pub fn marks(&self) -> impl Iterator<Item = Mark> {
        self.0.iter().filter(|(_, count)| **count > 0).map(|(mark, _)| *mark)
    }

    /// The weight of what both have.
    pub fn overlap(&self, other: &Self) -> u32 {
        self.0
            .iter()
            .map(|(mark, &count)| mark.weight() * count.min(other.0.get(mark).copied().unwrap_or(0)))
            .sum()
    }
}

impl FromIterator<Mark> for Bag {
    fn from_iter<I: IntoIterator<Item = Mark>>(marks: I) -> Self {
        let mut bag = Self::default();
        marks.into_iter().for_each(|mark| *bag.0.entry(mark).or_default() += 1);
        bag
    }
}

/// For each of the `new` marks whether it is among the `old` ones, and the old ones left over.
/// Marks are paired in order where they can be, and then wherever they have moved to.
pub fn pair_off(old: &[Mark], new: &[Mark]) -> (Vec<bool>, Bag) {
    if old == new {
        return (vec![true; new.len()], Bag::default());
    }
    let (mut kept, mut is_old) = (vec![false; old.len()], vec![false; new.len()]);
    for (before, after) in detect::align(old, new) {
        (kept[before], is_old[after]) = (true, true);
    }
    let mut left: Bag = old.iter().zip(kept).filter(|(_, kept)| !kept).map(|(mark, _)| *mark).collect();
    for (is_old, &mark) in is_old.iter_mut().zip(new) {
        *is_old = *is_old || left.take(mark);
    }
    (is_old, left)
}

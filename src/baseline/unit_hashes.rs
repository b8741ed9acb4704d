//! A short hash for each statement of a function or a run: enough to tell later which of its
//! statements are old, without storing the source.

use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::detect;
use crate::fingerprint::{Unit, Word, hash_of_tokens};

/// Up to 17 bits of a unit's shape, eight of its wording, and four for its weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct UnitHash(pub(super) u32);

impl UnitHash {
    pub const WORDING_BITS: u32 = 8;
    pub const WEIGHT_BITS: u32 = 4;

    pub fn new(shape: u32, wording: u32, weight: u32) -> Self {
        let weight = weight.min(15);
        Self((shape % (1 << Self::shape_bits(weight))) << 12 | (wording & 0xff) << 4 | weight)
    }

    /// From the 32 bits that formats 1 to 3 store, which have more of the shape.
    pub fn of_stored(bits: u32) -> Self {
        Self::new(bits >> 12, bits >> 4, bits & 0xf)
    }

    pub fn of(unit: &Unit) -> Self {
        Self::new(unit.shape, unit.wording, detect::weight(unit))
    }

    /// For a step. It has no bits for the wording, since its shape holds every word but the variables.
    pub fn of_words(words: &[Word]) -> Self {
        Self::new((hash_of_tokens(words) >> 44) as u32, 0, words.len().clamp(1, 15) as u32)
    }

    /// Without the wording.
    pub fn shape(self) -> Self {
        Self(self.0 & !0xff0)
    }

    /// Without the wording, and with less of the shape.
    pub fn abridged(self) -> Self {
        Self::new(self.shape_number() % (1 << Self::abridged_shape_bits(self.weight())), 0, self.weight())
    }

    /// A copy passes by the weight of its old statements. So a heavy one must not be taken for another, while it would
    /// take many mistakes among light ones to matter.
    pub fn abridged_shape_bits(weight: u32) -> u32 {
        (3 + weight * 7 / 6).clamp(6, 17)
    }

    /// An edit to any statement of an accepted copy must show, however light it is.
    pub fn shape_bits(weight: u32) -> u32 {
        Self::abridged_shape_bits(weight).max(12)
    }

    pub fn shape_number(self) -> u32 {
        self.0 >> 12
    }

    pub fn wording(self) -> u32 {
        self.0 >> 4 & 0xff
    }

    pub fn weight(self) -> u32 {
        self.0 & 0xf
    }
}

/// In source order.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub struct UnitHashes(pub Vec<UnitHash>);

impl UnitHashes {
    pub fn of(units: &[Unit]) -> Self {
        Self(units.iter().map(UnitHash::of).collect())
    }

    pub fn shapes(&self) -> Vec<UnitHash> {
        self.0.iter().map(|hash| hash.shape()).collect()
    }

    pub fn shape_counts(&self) -> Multiset {
        self.0.iter().map(|hash| hash.shape()).collect()
    }

    pub fn weight(&self) -> u32 {
        self.0.iter().map(|hash| hash.weight()).sum()
    }
}

/// As format 1 has them.
impl TryFrom<String> for UnitHashes {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let hash = |digits: &[u8]| {
            let digits = str::from_utf8(digits).ok().filter(|digits| digits.len() == 8)?;
            u32::from_str_radix(digits, 16).ok().map(UnitHash::of_stored)
        };
        let hashes: Option<_> = text.as_bytes().chunks(8).map(hash).collect();
        hashes.map(Self).ok_or("`statements` is not groups of eight hexadecimal digits")
    }
}

/// A multiset of hashes.
#[derive(Clone, Default)]
pub struct Multiset(FxHashMap<UnitHash, u32>);

impl Multiset {
    pub fn take(&mut self, hash: UnitHash) -> bool {
        self.0.get_mut(&hash).filter(|count| **count > 0).map(|count| *count -= 1).is_some()
    }

    pub fn has(&self, hash: UnitHash) -> bool {
        self.0.get(&hash).is_some_and(|&count| count > 0)
    }

    pub fn hashes(&self) -> impl Iterator<Item = UnitHash> {
        self.0.iter().filter(|(_, count)| **count > 0).map(|(hash, _)| *hash)
    }

    /// The weight of what both have.
    pub fn overlap(&self, other: &Self) -> u32 {
        let in_other = |hash| other.0.get(hash).copied().unwrap_or(0);
        self.0.iter().map(|(hash, &count)| hash.weight() * count.min(in_other(hash))).sum()
    }
}

impl FromIterator<UnitHash> for Multiset {
    fn from_iter<I: IntoIterator<Item = UnitHash>>(hashes: I) -> Self {
        let mut multiset = Self::default();
        hashes.into_iter().for_each(|hash| *multiset.0.entry(hash).or_default() += 1);
        multiset
    }
}

/// For each of the `new` hashes whether it is among the `old` ones, and the old ones left over.
/// Hashes are paired in order where they can be, and then wherever they have moved to.
pub fn pair_off(old: &[UnitHash], new: &[UnitHash]) -> (Vec<bool>, Multiset) {
    if old == new {
        return (vec![true; new.len()], Multiset::default());
    }
    let (mut kept, mut is_old) = (vec![false; old.len()], vec![false; new.len()]);
    for (before, after) in detect::align(old, new) {
        (kept[before], is_old[after]) = (true, true);
    }
    let mut left: Multiset = unpaired(old, kept).copied().collect();
    for (is_old, &hash) in is_old.iter_mut().zip(new) {
        *is_old = *is_old || left.take(hash);
    }
    (is_old, left)
}

/// The items that found no partner.
pub fn unpaired<T>(items: &[T], is_paired: Vec<bool>) -> impl Iterator<Item = &T> {
    items.iter().zip(is_paired).filter(|(_, is_paired)| !is_paired).map(|(item, _)| item)
}

/// A copy counts as old if at least this share of its weight is old.
const MOSTLY: f64 = 0.6;

/// The share of some code that must remain for it to count as edited, rather than replaced.
const RELATED: f64 = 1.0 / 3.0;

pub fn is_mostly(part: u32, whole: u32) -> bool {
    f64::from(part) >= MOSTLY * f64::from(whole)
}

pub fn is_related(part: u32, whole: u32) -> bool {
    part > 0 && f64::from(part) >= RELATED * f64::from(whole)
}

//! The hashes of a group, or of a file's watched functions, packed into one string.
//!
//! Copies have the same statements, and a block has those of its function. So a run of statements that the string
//! already has is written as its position and its length. No string refers to another, which leaves git free to
//! merge them.

use rustc_hash::FxHashMap;

use super::abridged::{DIGEST_DIGITS, Precision};
use super::bits::{BitReader, BitWriter};
use super::model::Entry;
use super::unit_hashes::{UnitHash, UnitHashes};
use crate::frontend::usual_language;

/// It bounds how much larger than its string an entry can be.
const LONGEST_RUN: usize = 64;
/// How many earlier places are tried for what the string may already have.
const MOST_TRIED: usize = 32;

/// How much is kept of an entry.
#[derive(Clone, Copy)]
pub struct Detail {
    digest_digits: usize,
    fingerprint_digits: usize,
    statements: Precision,
}

impl Detail {
    /// An accepted copy. A report of a resolved group shows the whole fingerprint, and the group's id is made of it.
    pub const COPY: Self = Self { digest_digits: 7, fingerprint_digits: 32, statements: Precision::Whole };
    /// A sample of a pattern.
    pub const SAMPLE: Self = Self { fingerprint_digits: 12, ..Self::COPY };
    /// The function around an accepted block. The block is found in it by its statements.
    pub const HOLDER: Self = Self { statements: Precision::Whole, ..Self::WATCHED };
    pub const WATCHED: Self =
        Self { digest_digits: DIGEST_DIGITS, fingerprint_digits: 0, statements: Precision::Abridged };

    /// Whether an entry is read back with the fingerprint that it has.
    pub fn keeps_fingerprint(self, entry: &Entry) -> bool {
        entry.fingerprint.len() == self.fingerprint_digits
    }
}

/// The steps of a copy that is a part of a statement are all that it is known by. Others only help to follow a function.
fn precision_of_steps(detail: Detail, statements: &UnitHashes) -> Precision {
    if statements.0.is_empty() { detail.statements } else { Precision::Abridged }
}

/// What a string has had so far. The reader keeps just what the writer kept.
#[derive(Default)]
struct Past {
    shapes: Vec<UnitHash>,
    /// The last wording of each shape.
    wordings: FxHashMap<UnitHash, u32>,
    /// The digests and the fingerprints, by their length.
    digits: FxHashMap<usize, Vec<String>>,
}

impl Past {
    fn position_width(&self) -> u32 {
        self.shapes.len().next_power_of_two().ilog2()
    }

    /// A shape that is new is most likely to have no literals.
    fn likely_wording(&self, shape: UnitHash) -> u32 {
        self.wordings.get(&shape).copied().unwrap_or(0)
    }
}

#[derive(Default)]
pub struct Packer {
    pub bits: BitWriter,
    past: Past,
    /// Where each shape is among those of the past.
    positions: FxHashMap<UnitHash, Vec<usize>>,
}

impl Packer {
    /// All but its path and its name.
    pub fn entry(&mut self, entry: &Entry, detail: Detail) {
        if self.bits.flag(usual_language(&entry.path) != Some(&entry.language)) {
            self.bits.count(entry.language.len());
            entry.language.bytes().for_each(|byte| self.bits.number(byte.into(), 8));
        }
        self.digits(&entry.digest, detail.digest_digits);
        self.digits(&entry.fingerprint, detail.fingerprint_digits);
        self.hashes(&entry.statements.0, detail.statements);
        self.hashes(&entry.steps.0, precision_of_steps(detail, &entry.statements));
    }

    fn digits(&mut self, digits: &str, length: usize) {
        if length == 0 {
            return;
        }
        let kept = format!("{digits:0<length$.length$}");
        let earlier = self.past.digits.entry(length).or_default();
        let distance = earlier.iter().rev().take(MOST_TRIED).position(|known| *known == kept);
        self.bits.flag(distance.is_some());
        if let Some(distance) = distance {
            self.bits.count(distance);
        } else {
            kept.chars().for_each(|digit| self.bits.number(digit.to_digit(16).unwrap_or(0), 4));
            earlier.push(kept);
        }
    }

    fn hashes(&mut self, hashes: &[UnitHash], precision: Precision) {
        self.bits.count(hashes.len());
        let shapes = precision.shapes(hashes);
        let mut rest = &shapes[..];
        while let Some(&first) = rest.first() {
            let run = self.longest_run(rest);
            self.bits.flag(run.is_some());
            if let Some((start, length)) = run {
                self.bits.number(start as u32, self.past.position_width());
                self.bits.count(length - 1);
            } else {
                self.bits.number(first.weight(), UnitHash::WEIGHT_BITS);
                self.bits.number(first.shape_number(), shape_width(precision, first.weight()));
            }
            let (written, after) = rest.split_at(run.map_or(1, |(_, length)| length));
            for &shape in written {
                self.positions.entry(shape).or_default().push(self.past.shapes.len());
                self.past.shapes.push(shape);
            }
            rest = after;
        }
        for hash in hashes.iter().filter(|_| precision == Precision::Whole) {
            if self.bits.flag(hash.wording() != self.past.likely_wording(hash.shape())) {
                self.bits.number(hash.wording(), UnitHash::WORDING_BITS);
                self.past.wordings.insert(hash.shape(), hash.wording());
            }
        }
    }

    /// The position and the length of the longest run of the past with which some shapes start.
    fn longest_run(&self, shapes: &[UnitHash]) -> Option<(usize, usize)> {
        let length = |start: usize| {
            let pairs = self.past.shapes[start..].iter().zip(shapes).take(LONGEST_RUN);
            pairs.take_while(|(earlier, shape)| earlier == shape).count()
        };
        let starts = self.positions.get(shapes.first()?)?.iter().rev().take(MOST_TRIED);
        starts.map(|&start| (start, length(start))).max_by_key(|&(_, length)| length)
    }
}

fn shape_width(precision: Precision, weight: u32) -> u32 {
    match precision {
        Precision::Abridged => UnitHash::abridged_shape_bits(weight),
        Precision::Whole => UnitHash::shape_bits(weight),
    }
}

/// Reads what a [`Packer`] wrote, with the same calls. Each gives `None` if the string is damaged.
pub struct Unpacker {
    pub bits: BitReader,
    past: Past,
}

impl Unpacker {
    pub fn new(text: &str) -> Option<Self> {
        Some(Self { bits: BitReader::new(text)?, past: Past::default() })
    }

    pub fn entry(&mut self, path: &str, name: &str, detail: Detail) -> Option<Entry> {
        let language = if self.bits.flag()? {
            let letters = (0..self.bits.count()?).map(|_| char::from_u32(self.bits.number(8)?));
            letters.collect::<Option<String>>()?
        } else {
            usual_language(path)?.to_owned()
        };
        let digest = self.digits(detail.digest_digits)?;
        let fingerprint = self.digits(detail.fingerprint_digits)?;
        let statements = self.hashes(detail.statements)?;
        let steps = self.hashes(precision_of_steps(detail, &statements))?;
        Some(Entry {
            path: path.to_owned(),
            name: name.to_owned(),
            language,
            fingerprint,
            digest,
            statements,
            steps,
        })
    }

    fn digits(&mut self, length: usize) -> Option<String> {
        if length == 0 {
            return Some(String::new());
        }
        let earlier = self.past.digits.entry(length).or_default();
        if self.bits.flag()? {
            return earlier.iter().nth_back(self.bits.count()?).cloned();
        }
        let digits = (0..length).map(|_| char::from_digit(self.bits.number(4)?, 16));
        earlier.push(digits.collect::<Option<_>>()?);
        earlier.last().cloned()
    }

    fn hashes(&mut self, precision: Precision) -> Option<UnitHashes> {
        let first = self.past.shapes.len();
        let end = first + self.bits.count()?;
        while self.past.shapes.len() < end {
            if self.bits.flag()? {
                let start = self.bits.number(self.past.position_width())? as usize;
                let length = Some(self.bits.count()? + 1).filter(|&length| length <= LONGEST_RUN)?;
                let run = self.past.shapes.get(start..start + length)?.to_vec();
                self.past.shapes.extend(run);
            } else {
                let weight = self.bits.number(UnitHash::WEIGHT_BITS)?;
                let shape = self.bits.number(shape_width(precision, weight))?;
                self.past.shapes.push(UnitHash::new(shape, 0, weight));
            }
        }
        let mut hashes = self.past.shapes[first..].to_vec();
        for hash in hashes.iter_mut().filter(|_| precision == Precision::Whole) {
            if self.bits.flag()? {
                self.past.wordings.insert(*hash, self.bits.number(UnitHash::WORDING_BITS)?);
            }
            *hash = UnitHash::new(hash.shape_number(), self.past.likely_wording(*hash), hash.weight());
        }
        (self.past.shapes.len() == end).then_some(UnitHashes(hashes))
    }
}

#[test]
fn an_accepted_copy_comes_back_whole_and_a_cut_string_is_refused() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut hashes = |count: usize| {
        let hash = |_| UnitHash::new(random.u32(..6) * 174_762, random.u32(..3) * 127, random.u32(14..16));
        UnitHashes((0..count).map(hash).collect())
    };
    let entry = |(path, statements, steps): (&str, UnitHashes, UnitHashes)| Entry {
        path: path.to_owned(),
        name: "name".to_owned(),
        language: "python".to_owned(),
        fingerprint: "0123456789abcdef".repeat(2),
        digest: "00fedcb".to_owned(),
        statements,
        steps,
    };
    let long = hashes(3 * LONGEST_RUN);
    let entries =
        [("a.py", long.clone(), hashes(0)), ("script", long, hashes(0)), ("b.py", hashes(0), hashes(9))];
    let entries = entries.map(entry);
    let mut packer = Packer::default();
    entries.iter().for_each(|entry| packer.entry(entry, Detail::COPY));
    let text = packer.bits.finish();
    let unpack = |text: &str| {
        let mut unpacker = Unpacker::new(text)?;
        let read = entries.iter().map(|entry| unpacker.entry(&entry.path, &entry.name, Detail::COPY));
        let read = read.collect::<Option<Vec<_>>>()?;
        unpacker.bits.finish().map(|()| read)
    };
    assert_eq!(unpack(&text).as_deref(), Some(&entries[..]));
    assert!((0..text.len()).all(|length| unpack(&text[..length]).is_none()));
}

//! Hashes of functions and of their statements, and the summary of a file that detection works on.
//!
//! `total += price(item)` is written as the atoms `assign(v0, +(v0, call:price(v1)))`, in which variables are
//! numbered as they appear. `sum = sum + price(row)` gives the same atoms, and so the same hash.

mod atoms;
mod bytes;
mod code;
mod code_lines;
mod cover;
mod headers;
mod ignore_comment;
mod ignored_spans;
mod marked;
mod passage;
mod pieces;
mod runs;
mod samples;
mod step_reader;
mod steps;
mod summary;
mod units;
mod word;

pub use atoms::{Atom, Atoms, Detail};
pub use bytes::Writer;
pub use code::Code;
pub use cover::Cover;
pub use ignore_comment::{IgnoreComment, SuppressedCode};
pub use ignored_spans::IgnoredSpans;
pub use runs::Runs;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
pub use step_reader::{StepReader, is_logic};
pub use steps::{MAX_WORDS, Step, StepKind, Steps, Stretch};
pub use summary::{FileSummary, FunctionSummary, MIN_WORDS, Summariser};
pub use units::{Size, Unit, each_unit, mix, size_of};
pub use word::{Role, Word, hash_of_tokens, phrases, telling_pairs};

/// How much of a function's wording its fingerprint keeps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Strictness {
    /// Only variables may be renamed.
    Strict,
    /// Fields, constants and literals may differ too; what is called may not.
    #[default]
    Balanced,
    /// What is called may differ too.
    Loose,
}

impl Strictness {
    /// The name on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Strict => "strict",
            Self::Balanced => "balanced",
            Self::Loose => "loose",
        }
    }
}

/// How short, and how edited, a copy may be.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    JsonSchema,
    clap::ValueEnum,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Sensitivity {
    /// Whole functions, and blocks whose statements kept their shape.
    Low,
    /// Also short and edited copies.
    #[default]
    Normal,
    /// Still shorter ones, for a clean-up. More of them are not worth merging.
    High,
}

impl Sensitivity {
    /// The name on the command line and in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Low => "low",
            Self::Normal => "normal",
            Self::High => "high",
        }
    }
}

/// The first 128 bits of a BLAKE3 hash.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Fingerprint(pub [u8; 16]);

impl Fingerprint {
    pub fn of(bytes: &[u8]) -> Self {
        let mut first = [0; 16];
        first.copy_from_slice(&blake3::hash(bytes).as_bytes()[..16]);
        Self(first)
    }

    /// The first twelve digits, which is what people read and type.
    pub fn short(self) -> String {
        format!("{:012x}", u128::from_be_bytes(self.0) >> 80)
    }
}

/// The fingerprint of an aligned copy. Such copies are short, so their wording is needed to tell them apart.
pub fn fingerprint_of_units(units: &[Unit]) -> Fingerprint {
    let hashes = units.iter().flat_map(|unit| [unit.shape, unit.wording]);
    Fingerprint::of(&Vec::from_iter(hashes.flat_map(u32::to_le_bytes)))
}

impl std::fmt::Display for Fingerprint {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{:032x}", u128::from_be_bytes(self.0))
    }
}

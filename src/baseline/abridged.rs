//! What the file leaves out of a function that is not an accepted copy.
//!
//! The gate asks of such a function only which statements it had. So the file keeps a short hash of its name, the
//! first digits of its digest, and an [abridged](UnitHash::abridged) hash of each statement.

use xxhash_rust::xxh3::xxh3_64;

use super::unit_hashes::{UnitHash, UnitHashes};

pub const DIGEST_DIGITS: usize = 5;

/// Starts what stands in for a name of which only the key is known. No function's name starts so.
const UNKNOWN: char = '\0';

/// How much of a statement's shape, and of a name, a baseline's functions can be compared by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    Abridged,
    Whole,
}

impl Precision {
    /// The part of each hash's shape that counts.
    pub fn shapes(self, hashes: &[UnitHash]) -> Vec<UnitHash> {
        hashes.iter().map(|&hash| self.shape(hash)).collect()
    }

    pub fn shape(self, hash: UnitHash) -> UnitHash {
        match self {
            Self::Abridged => hash.abridged(),
            Self::Whole => hash.shape(),
        }
    }

    /// Stands in for the fingerprint of a function with these statements. Their order plays no part.
    pub fn summary(self, statements: &UnitHashes) -> u64 {
        let mixed = |&hash: &UnitHash| xxh3_64(&self.shape(hash).0.to_le_bytes());
        statements.0.iter().map(mixed).fold(0, u64::wrapping_add)
    }

    pub fn name(self, name: &str) -> u64 {
        match self {
            Self::Abridged => name_key(name).into(),
            Self::Whole => xxh3_64(name.as_bytes()),
        }
    }
}

pub fn name_key(name: &str) -> u16 {
    name.strip_prefix(UNKNOWN).and_then(|key| key.parse().ok()).unwrap_or(xxh3_64(name.as_bytes()) as u16)
}

/// What stands in for the name that has a key.
pub fn unknown_name(key: u16) -> String {
    format!("{UNKNOWN}{key}")
}

/// Either may be a stand-in.
pub fn is_same_name(one: &str, other: &str) -> bool {
    one == other
        || ((one.starts_with(UNKNOWN) || other.starts_with(UNKNOWN)) && name_key(one) == name_key(other))
}

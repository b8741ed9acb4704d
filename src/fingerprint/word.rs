//! The words of a statement: its names, literals and operators, without brackets or commas.

use serde::{Deserialize, Serialize};

use super::units::mix;

/// What a word is in its statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// An operator or a keyword.
    Syntax,
    /// A variable that is read.
    Read,
    /// A variable that is assigned.
    Bound,
    Field,
    /// What is called, constructed or matched.
    Callee,
    /// A global, a constant, a type, or a part of a path.
    Global,
    /// The name of a keyword argument, or of a field in a constructor.
    Key,
    Text,
    Number,
}

const ROLES: [Role; 9] = [
    Role::Syntax,
    Role::Read,
    Role::Bound,
    Role::Field,
    Role::Callee,
    Role::Global,
    Role::Key,
    Role::Text,
    Role::Number,
];

/// Four bits for the role, some flags, and a hash of the spelling.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Word(#[serde(with = "postcard::fixint::le")] u32);

const ROLE: u32 = 0xf;
const EVERYDAY: u32 = 1 << 4;
const IN_PASSAGE: u32 = 1 << 5;
const LISTED: u32 = 1 << 6;
const FLAG_BITS: u32 = 7;

impl Word {
    pub fn new(role: Role, spelling: u64, is_everyday: bool) -> Self {
        Self(((spelling >> 32) as u32) << FLAG_BITS | role as u32 | if is_everyday { EVERYDAY } else { 0 })
    }

    pub fn bits(self) -> u32 {
        self.0
    }

    #[inline]
    pub fn role(self) -> Role {
        ROLES[((self.0 & ROLE) as usize).min(ROLES.len() - 1)]
    }

    #[inline]
    pub fn with_role(self, role: Role) -> Self {
        Self(self.0 & !ROLE | role as u32)
    }

    /// Equal for one name in any role, so that `limit` is the same word as the one in `self.limit`.
    #[inline]
    pub fn spelling(self) -> u32 {
        self.0 >> FLAG_BITS
    }

    #[inline]
    pub fn is_variable(self) -> bool {
        (self.0 & ROLE).wrapping_sub(Role::Read as u32) < 2
    }

    #[inline]
    pub fn is_literal(self) -> bool {
        self.0 & ROLE >= Role::Text as u32
    }

    #[inline]
    pub fn is_syntax(self) -> bool {
        self.0 & ROLE == Role::Syntax as u32
    }

    /// It is a word of a passage, where no other word may take its place.
    #[inline]
    pub fn is_in_passage(self) -> bool {
        self.0 & IN_PASSAGE != 0
    }

    pub fn in_passage(self) -> Self {
        Self(self.0 | IN_PASSAGE)
    }

    /// Its spelling, except that all variables are alike, and so are all literals of a function.
    pub fn key(self) -> u32 {
        if self.is_variable() {
            1
        } else if self.is_literal() && !self.is_in_passage() {
            2
        } else {
            self.spelling()
        }
    }

    /// Its spelling, except that all variables are alike.
    #[inline]
    pub fn token(self) -> u32 {
        if self.is_variable() { 1 } else { self.spelling() }
    }

    /// Most code has it, as it has `=`, `len` and `0`.
    #[inline]
    pub fn is_everyday(self) -> bool {
        self.0 & EVERYDAY != 0
    }

    /// A name that is neither everyday nor a variable, so that a copy is likely to keep it and other code to lack it.
    #[inline]
    pub fn is_telling_name(self) -> bool {
        !self.is_everyday() & !self.is_variable() & !self.is_literal()
    }

    /// It only repeats a pattern that its statement has had twice already, as the later rows of a table do.
    #[inline]
    pub fn is_listed(self) -> bool {
        self.0 & LISTED != 0
    }

    /// The part of a path before its last, which says little that the last does not.
    pub fn qualifier(self) -> Self {
        Self(self.0 | EVERYDAY).with_role(Role::Global)
    }

    #[inline]
    pub fn listed(self) -> Self {
        Self(self.0 | LISTED)
    }
}

/// Renaming variables does not change it.
#[inline]
pub fn hash_of_tokens(words: &[Word]) -> u64 {
    words.iter().fold(0, |hash, word| mix(hash, word.token().into()))
}

/// A hash of each three words in a row.
pub fn phrases(words: &[Word]) -> impl Iterator<Item = u32> {
    words.array_windows().map(|three: &[Word; 3]| (hash_of_tokens(three) >> 32) as u32)
}

/// A hash of each two words in a row of which one is a telling name. Renaming variables changes none.
pub fn telling_pairs(words: &[Word]) -> impl Iterator<Item = u32> {
    let pairs = words.array_windows().filter(|[one, other]| one.is_telling_name() || other.is_telling_name());
    pairs.map(|[one, other]| one.key().rotate_left(11) ^ other.key())
}

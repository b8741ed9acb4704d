//! Since which release a piece of valid code is read. Earlier ones took it for a syntax error, so their baselines know
//! nothing of the copies in it.

use serde::{Deserialize, Serialize};

use super::span::Span;

/// A release, by the format of the baselines that it wrote.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum ReadSince {
    #[default]
    Format1,
    Format2,
    Format4,
}

/// Code that the first release could not read, which cost every function that overlaps it, or a comment that it did not obey.
#[derive(Clone, Copy, Debug)]
pub struct NewlyRead {
    pub span: Span,
    pub since: ReadSince,
}

//! The marks of the jumps that leave more than their closure.

/// The value of such a jump is an effect with its mark for a name.
#[derive(Clone, Copy)]
pub enum Outward {
    Return,
    /// It ends a loop around the closure, or the call that was given the closure.
    Break,
    Continue,
}

impl Outward {
    /// It is a part of fingerprints.
    pub fn mark(self) -> &'static str {
        match self {
            Self::Return => "outer",
            Self::Break => "outer break",
            Self::Continue => "outer continue",
        }
    }

    pub fn is_mark(name: &str) -> bool {
        [Self::Return, Self::Break, Self::Continue].into_iter().any(|way| way.mark() == name)
    }
}

//! Carries an edit from one copy to its twin: a merge of three versions, token by token.
//!
//! ```text
//! old:   if n > limit: stop(n)        twin:  if count > 10: stop(count)
//! new:   if n >= limit: stop(n + 1)   then:  if count >= 10: stop(count + 1)
//! ```
//!
//! `alignment` pairs the tokens of two versions, and learns which names stand for which. `hunks` finds what the
//! edit changed, and `carry` writes each change into the twin, if that has the same tokens at its place.

mod alignment;
mod carry;
mod hunks;

pub use carry::carry;

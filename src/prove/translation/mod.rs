//! What turning code into formulas takes in either engine: the `arms` of a chain, the patterns that an `engine` gives a
//! meaning to, and `operators`.

mod arms;
mod engine;
mod operators;

pub use arms::{Arm, arms_of, tests_of};
pub use engine::{Engine, Parts, Position, is_target, lengths};
pub use operators::{Link, compare_with_zero, integer_limit, is_spread, linear, listed, reversed};

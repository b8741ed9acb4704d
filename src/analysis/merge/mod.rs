//! Proposes the helper that would replace the copies of a group.
//!
//! ```text
//! net = price * 5; log(net)         def shared(price, number):
//! use(net)                              net = price * number; log(net)
//!                                       return net
//! net = cost * 7; log(net)
//! use(net)                          net = shared(price, 5)   and   net = shared(cost, 7)
//! ```
//!
//! `boundary` finds the variables that flow into and out of a copy, `rewrite` turns each difference into
//! a parameter, `blockers` lists what stands in the way, and `extraction` puts them together. The
//! language's `Codegen` writes the result as source.

mod blockers;
mod boundary;
mod extraction;
mod rewrite;

pub use extraction::{Extraction, propose};

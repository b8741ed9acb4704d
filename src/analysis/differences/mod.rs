//! What differs between the copies of a group, as `explain` and the HTML report show it.
//!
//! ```text
//! total = price(item, 5)        sum = price(row, 7)
//! log(total)
//! ```
//!
//! `correspondence` pairs the statements of two copies, and then their nodes. `variation` lists what is
//! left: here the variables `total` and `item`, the literal `5`, and a statement that only one copy has.
//! `free_names` adds the names that are spelt alike and mean something else in each file. Copies that tokens
//! matched have no trees, and `passages` compares their words.

mod compare;
mod correspondence;
mod free_names;
mod passages;
mod side;
mod variation;
mod words;

pub use compare::{Differences, Highlight, compare};
pub use correspondence::{Correspondence, paired_bindings, stretches_between};
pub use free_names::FreeNames;
pub use passages::compare_passages;
pub use side::{Side, pieces};
pub use variation::{Variation, VariationKind};

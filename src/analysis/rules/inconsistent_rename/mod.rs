//! Rule `inconsistent-rename`: `pairs` chooses copies to compare, and `compare` finds the slips.

mod compare;
mod pairs;

pub use compare::missed_renames;
pub use pairs::inconsistent_renames;

//! What a name in one file means in another. The prover and each language's writer follow imports by one set of rules, and
//! differ only in what they know of the modules.
//!
//! | File | Job |
//! |---|---|
//! | `resolve` | Follows a name or a path through imports and globs, for whatever implements [`Resolve`]. |
//! | `index` | Modules as the paths of the files suggest them, which is all that a scan or the prover knows. |
//! | `meaning` | What a free name stands for in a file of any language: a value, a function, an import or nothing known. |
//! | `comparison` | Whether two such names stand for the same thing. |
//! | `aliases` | Everything that a name may stand for in any file, for when it cannot be resolved. |
//!
//! Both `resolve` and `meaning` follow imports. `resolve` needs all modules listed beforehand, as the prover and the writers
//! have them, and gives an item that they can look into. `meaning` works in every language, loads only the files that an
//! import leads to, and gives a definition that can be compared with another.

mod aliases;
mod comparison;
mod index;
mod meaning;
mod resolve;

pub use aliases::Aliases;
pub use comparison::{Comparison, Difference, Sort, compare, with_double_quotes};
pub use index::{DeclaredId, Index, Listing, Lookup, View};
pub use meaning::{Files, Meaning, StandsFor};
pub use resolve::{Binding, ItemId, Namespace, Origin, Resolve, Rivals};

//! What a name in one file means in another. The prover and each language's writer follow imports by one set of rules, and
//! differ only in what they know of the modules.
//!
//! | File | Job |
//! |---|---|
//! | `resolve` | Follows a name or a path through imports and globs, for whatever implements [`Resolve`]. |
//! | `index` | Modules as the paths of the files suggest them, which is all that a scan or the prover knows. |
//! | `aliases` | Everything that a name may stand for in any file, for when it cannot be resolved. |

mod aliases;
mod index;
mod resolve;

pub use aliases::Aliases;
pub use index::{DeclaredId, Index, Listing, Lookup, View};
pub use resolve::{Binding, ItemId, Namespace, Origin, Resolve, Rivals};

//! Asks git about a checkout and its history. Nothing here changes the work tree, the index or a ref.

mod checkout;
mod commits;
mod error;
mod log;
mod objects;
mod parting;
mod repository;
mod unknown_revision;

pub use checkout::Checkout;
pub use commits::USUAL_BRANCHES;
pub use error::{CutHistory, GitError};
pub use log::Commit;
pub use objects::{Blob, Reader, TreeChanges};
pub use parting::Parting;
pub use repository::{Repository, checkout_of};

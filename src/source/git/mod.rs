//! Asks git about a checkout and its history. Nothing here changes the work tree, the index or a ref.

mod checkout;
mod commits;
mod error;
mod objects;
mod repository;

pub use checkout::Checkout;
pub use error::GitError;
pub use objects::Blob;
pub use repository::{Repository, checkout_of};

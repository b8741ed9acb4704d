//! Finds files, decodes them, and applies the limits on input.

mod decode;
mod filter;
pub mod git;
mod lines;
mod root;
mod walk;
mod write;

pub use decode::{MAX_FILE_BYTES, Unreadable, decode, decode_as, decode_text, read};
pub use filter::{Filter, Skipped, ToolFolders};
pub use git::Repository;
pub use lines::Lines;
pub use root::{Root, from_here, quoted};
pub use walk::{Found, discover};
pub use write::AtomicFile;

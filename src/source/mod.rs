//! Finds files, decodes them, and applies the limits on input.

mod decode;
mod filter;
pub mod git;
mod globs;
mod lines;
mod root;
mod walk;
mod write;

pub use decode::{
    MAX_FILE_BYTES, Unreadable, decode, decode_as, decode_text, may_be_script, read, script_start,
};
pub use filter::{Filter, Skipped, ToolFolders};
pub use globs::Globs;
pub use lines::Lines;
pub use root::{Root, from_here, quoted, within};
pub use walk::{Found, Listing, Walker};
pub use write::AtomicFile;

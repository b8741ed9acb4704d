//! Finds files, decodes them, applies the limits on input, and writes them back.

mod carry_over;
pub mod configuration;
mod data;
mod decode;
mod filter;
pub mod git;
mod globs;
mod held;
mod journal;
mod lines;
mod lock;
mod media;
mod paths;
mod platform;
mod recode;
mod recovery;
mod root;
mod stamp;
mod tree;
mod walk;
mod write;

pub use data::{parse_json, parse_yaml, texts};
pub use decode::{
    Bytes, MAX_FILE_BYTES, Unreadable, decode, decode_as, decode_text, decode_with_nuls, has_nul,
    may_be_script, read, read_source, script_start,
};
pub use filter::{Filter, Skipped, ToolFolders};
pub use globs::{Globs, anchored, literal_glob};
pub use held::Contents;
pub use journal::{Journal, Rewrite, Undoing};
pub use lines::{Lines, Moved, indent_at, line_end, line_end_in, line_start, whole_lines};
pub use lock::Lock;
pub use paths::{child_of, folder_of, folders_above, joined, joined_inside, parts_of, seen_from};
pub use platform::{Platform, quoted, real_path};
pub use recode::recoded;
pub use root::{Root, from_here, named_in, within};
pub use stamp::Stamp;
pub use tree::{ByPath, FileTree};
pub use walk::{Found, Listing, PassedOver, Walker, ignore_rules};
pub use write::{AtomicFile, are_one_file, has_other_names};

//! The layouts of the states that git has.

use std::sync::Arc;

use crate::error::Error;
use crate::frontend::classing::{Layout, is_configuration};
use crate::source::git::{Blob, Repository};
use crate::source::{Bytes, FileTree, MAX_FILE_BYTES, decode, folder_of};

/// That of a commit or of the index. It holds for the files whose folders, up to the root, are all `wanted`.
pub(super) fn layout_of(
    repository: &Repository,
    blobs: &[Blob],
    is_wanted: impl Fn(&str) -> bool,
) -> Result<Layout, Error> {
    let is_read = |blob: &&Blob| is_configuration(&blob.name) && is_wanted(folder_of(&blob.name));
    let configurations = Vec::from_iter(blobs.iter().filter(is_read));
    let texts = repository.read(&configurations, MAX_FILE_BYTES)?.into_iter().map(text_of).map(Arc::new);
    let texts = configurations.iter().map(|blob| blob.name.clone()).zip(texts);
    Ok(Layout::new(FileTree::listed(blobs.iter().map(|blob| blob.name.as_str()), texts)))
}

/// Empty if it is no text.
pub(super) fn text_of(bytes: Bytes) -> String {
    bytes.whole().and_then(|bytes| decode(bytes).ok()).unwrap_or_default()
}

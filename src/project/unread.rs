//! The kinds of source file that a project has and that no language or format covers.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Serialize;

use crate::frontend::classing::unread_extension;
use crate::source::PassedOver;

/// Source files of one kind that clonecfg cannot read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct UnreadKind {
    /// In small letters, without the dot.
    pub extension: String,
    /// How many there are among the scanned paths, apart from ignored and excluded ones.
    pub files: u32,
}

/// The commonest first.
pub(super) fn unread_kinds(passed_over: &[(String, PassedOver)]) -> Vec<UnreadKind> {
    let mut counts = BTreeMap::new();
    let others = passed_over.iter().filter(|(_, reason)| *reason == PassedOver::NoSource);
    for extension in others.filter_map(|(path, _)| unread_extension(path)) {
        *counts.entry(extension).or_insert(0) += 1;
    }
    let mut kinds =
        Vec::from_iter(counts.into_iter().map(|(extension, files)| UnreadKind { extension, files }));
    kinds.sort_by_key(|kind| Reverse(kind.files));
    kinds
}

//! What a job left out, and why.

use super::unread::UnreadKind;
use crate::error::{Error, ErrorKind, Warning};
use crate::frontend::Language;
use crate::frontend::classing::{Category, ClassRule};
use crate::source::{Skipped, Unreadable};

#[derive(Clone, Default)]
pub struct Omitted {
    pub skipped: Skipped,
    pub unread_kinds: Vec<UnreadKind>,
    pub warnings: Vec<Warning>,
    /// The files and folders that should have been analysed and could not be.
    pub unread: Vec<String>,
    /// The files that are scanned only because git tracks them.
    pub only_tracked: rustc_hash::FxHashSet<String>,
    /// The languages that the job has no use for, as far as the project has files of them.
    pub set_aside: std::collections::BTreeSet<Language>,
    pub(super) first_refusal: Option<Warning>,
}

/// Why one source file is not analysed.
#[derive(Clone, PartialEq)]
pub enum LeftOut {
    Skipped(ClassRule),
    /// The job has no use for its language.
    SetAside(Language),
    /// It does not keep the gate from answering: a pipe, a device, or a notebook or script, which may hold any data.
    Special(Warning),
    Refused(Warning),
}

impl LeftOut {
    pub(super) fn unreadable(path: &str, reason: &Unreadable) -> Self {
        let cure = match reason {
            Unreadable::Special | Unreadable::Media => "",
            Unreadable::Notebook(_) => "; save it again with Jupyter, or exclude it",
            Unreadable::Binary => ", or exclude it",
            Unreadable::TooLarge(_) => "; split it or exclude it",
            Unreadable::Io(_) => "; make it readable or exclude it",
        };
        let warning =
            Warning { path: path.to_owned(), line: 1, message: format!("not analysed: {reason}{cure}") };
        if matches!(reason, Unreadable::Special) { Self::Special(warning) } else { Self::Refused(warning) }
    }
}

impl Omitted {
    pub(super) fn add(&mut self, reason: LeftOut) {
        if let LeftOut::Refused(warning) = &reason {
            self.unread.push(warning.path.clone());
        }
        match reason {
            LeftOut::Skipped(rule) => self.count(rule.category()),
            LeftOut::SetAside(language) => _ = self.set_aside.insert(language),
            LeftOut::Special(warning) | LeftOut::Refused(warning) => {
                self.skipped.refused += 1;
                self.first_refusal.get_or_insert_with(|| warning.clone());
                self.warnings.push(warning);
            }
        }
    }

    fn count(&mut self, category: Category) {
        let skipped = &mut self.skipped;
        match category {
            Category::Test => skipped.tests += 1,
            Category::Generated => skipped.generated += 1,
            Category::Vendored => skipped.vendored += 1,
            Category::OtherLanguage => skipped.other_language += 1,
            Category::NotText => skipped.not_text += 1,
            Category::Unreadable => skipped.refused += 1,
            Category::Ignored | Category::Excluded => skipped.ignored += 1,
            Category::ToolFolder => skipped.folders += 1,
            Category::Repository => skipped.repositories += 1,
            Category::Link => skipped.links += 1,
            Category::Production | Category::NoSource | Category::NotIncluded => {}
        }
    }

    /// The error for a job that left out everything.
    pub fn nothing_analysed(&self) -> Error {
        let extensions =
            Language::all().flat_map(Language::extensions).map(|extension| format!(".{extension}"));
        let extensions =
            Vec::from_iter(extensions).join(", ") + ", or a format that `clonecfg languages` lists";
        let cause = match &self.first_refusal {
            Some(warning) => warning.with_place(),
            None if self.skipped != Skipped::default() => format!(
                "no source file ({extensions}) is left after skipping {}; check the paths, --exclude, --language and --tests, or pass --no-ignore",
                self.skipped
            ),
            None => format!("there is no source file ({extensions}) to scan; check the paths and --language"),
        };
        ErrorKind::Input.because(format!("no file was analysed: {cause}"))
    }
}

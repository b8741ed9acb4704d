//! Which of today's code an earlier release read and gated. Its baselines and its pinned tags say nothing of the rest.

use crate::baseline::SearchRevision;
use crate::detect::{Corpus, Member};
use crate::frontend::Language;
use crate::frontend::classing::{Class, released_class};
use crate::settings::{Settings, Tests};
use crate::source::ByPath;

pub struct EarlierReading<'a> {
    search: SearchRevision,
    settings: &'a Settings,
    classes: ByPath<Class>,
}

impl<'a> EarlierReading<'a> {
    /// `None` for today's search.
    pub fn of(search: SearchRevision, settings: &'a Settings) -> Option<Self> {
        (search != SearchRevision::CURRENT).then(|| Self { search, settings, classes: ByPath::default() })
    }

    /// As it is read today, which a function under another tool's comment was not.
    pub fn has(&self, corpus: &Corpus, member: &Member) -> bool {
        let file = corpus.file(member.function);
        let function = corpus.function(member.function);
        let class = || released_class(file.language, &file.path, &file.text, self.settings.no_ignore);
        let was_gated_as_today = || match *self.classes.get(&file.path, class) {
            Class::Production => true,
            Class::Test => self.settings.gates(true) || corpus.test_files[member.function.file as usize],
            Class::Skipped => false,
        };
        !file.summary.marked_functions.contains(&function.name)
            && self.search.reads(function.read_since)
            && was_gated_as_today()
    }

    /// Whether it tried to read a file, or entered a folder.
    pub fn opened(&self, path: &str) -> bool {
        let class = |language| released_class(language, path, "", self.settings.no_ignore);
        match Language::of_path(path.as_ref()).map(class) {
            None | Some(Class::Production) => true,
            Some(Class::Test) => self.settings.tests != Tests::Skip,
            Some(Class::Skipped) => false,
        }
    }
}

//! How a scan of the whole project treats each of some files, and why.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::file_set::{Listed, Progress};
use super::omitted::LeftOut;
use super::state::Project;
use crate::detect::Corpus;
use crate::error::Warning;
use crate::frontend::Language;
use crate::frontend::classing::{Class, ClassRule};
use crate::settings::Tests;
use crate::source::{Found, PassedOver, folder_of, folders_above, within};

/// A file, or a folder that a scan does not enter. The path of a folder ends with `/`.
pub struct Treatment {
    pub path: String,
    pub language: Option<Language>,
    pub class: Class,
    pub rule: ClassRule,
}

impl Project {
    /// Those at or below the `wanted` paths, in order, with the warnings about the files that cannot be read. The
    /// project has no files yet, and its settings name its root.
    pub fn inventory(
        mut self,
        wanted: FxHashSet<String>,
        progress: Progress,
    ) -> (Vec<Treatment>, Vec<Warning>) {
        let Listed { mut files, passed_over, omitted, .. } = self.files.list();
        let is_wanted = within(wanted.clone());
        // A file in a folder above may declare a module to be a test.
        let above = FxHashSet::from_iter(wanted.iter().flat_map(|path| folders_above(path)));
        let may_declare = |found: &Found, language: Language| {
            language.declares_modules() && above.contains(folder_of(&found.name))
        };
        files.retain(|(found, language)| is_wanted(&found.name) || may_declare(found, *language));
        self.read(files.clone(), progress);

        let read = self.paths().filter_map(|path| Some(self.outcome(path)?.as_ref().ok()?.0.clone()));
        let modules = Corpus::new(read.collect(), |_| false);
        let mut warnings = omitted.warnings;
        let mut rules = BTreeMap::from_iter(
            omitted.unread.into_iter().map(|folder| (folder + "/", ClassRule::Unreadable)),
        );
        for (Found { name, .. }, _) in files.into_iter().filter(|(found, _)| is_wanted(&found.name)) {
            let is_declared = modules.find(&name).is_some_and(|file| modules.test_files[file]);
            let rule = match self.outcome(&name) {
                Some(Ok((_, rule))) if is_declared && rule.class() != Class::Test => ClassRule::TestModule,
                Some(Ok((_, rule)) | Err(LeftOut::Skipped(rule))) => *rule,
                Some(Err(LeftOut::Special(warning) | LeftOut::Refused(warning))) => {
                    warnings.push(warning.clone());
                    ClassRule::Unreadable
                }
                Some(Err(LeftOut::SetAside(_))) | None => ClassRule::LanguageNotChosen,
            };
            rules.insert(name, rule);
        }
        for (path, reason) in passed_over {
            let rule = self.rule_of(&path, reason);
            rules.insert(path, rule);
        }
        // A path in a folder that was not entered shares its fate.
        for path in wanted.iter().filter(|path| !path.is_empty()) {
            let shown =
                if self.files.root.folder.join(path).is_dir() { format!("{path}/") } else { path.clone() };
            let mut outer = folders_above(path).flat_map(|folder| [format!("{folder}/"), folder.to_owned()]);
            let is_unseen = path.split('/').any(|name| self.files.filter.is_uncounted(name));
            if let Some(rule) = outer
                .find_map(|folder| rules.get(&folder).copied())
                .or(is_unseen.then_some(ClassRule::ToolFolder))
            {
                rules.insert(shown, rule);
            }
        }
        let treatments = rules
            .into_iter()
            .filter(|(path, _)| is_wanted(path))
            .map(|(path, rule)| self.treatment(path, rule));
        (treatments.collect(), warnings)
    }

    fn language_at(&self, path: &str) -> Option<Language> {
        if let Some(Ok((file, _))) = self.outcome(path) {
            return Some(file.language);
        }
        (!path.ends_with('/')).then(|| Language::or_format_on_disk(&self.files.root.folder.join(path)))?
    }

    fn treatment(&self, path: String, rule: ClassRule) -> Treatment {
        let is_skipped_test = rule.class() == Class::Test && self.files.settings.tests == Tests::Skip;
        let class = if is_skipped_test { Class::Skipped } else { rule.class() };
        Treatment { language: self.language_at(&path), path, class, rule }
    }

    fn rule_of(&self, path: &str, reason: PassedOver) -> ClassRule {
        match reason {
            PassedOver::NoSource => match self.language_at(path) {
                Some(language) if language.is_only_on_request() => ClassRule::OnlyOnRequest,
                Some(_) => ClassRule::LanguageNotChosen,
                None => ClassRule::UnknownFormat,
            },
            PassedOver::Ignored => ClassRule::Ignored,
            PassedOver::Excluded => ClassRule::Excluded,
            PassedOver::NotIncluded => ClassRule::NotIncluded,
            PassedOver::ToolFolder => ClassRule::ToolFolder,
            PassedOver::Repository => ClassRule::Repository,
            PassedOver::Link => ClassRule::Link,
        }
    }
}

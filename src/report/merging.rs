//! Plans the merges of a report's groups. `explain`, the HTML report and `fix` all ask here.

use std::collections::{BTreeMap, BTreeSet};

use super::model::Sources;
use crate::analysis::differences::Side;
use crate::detect::{Group, GroupKind, Member, Scope};
use crate::frontend::{Language, Parsed};
use crate::project::source_files;
use crate::refactor::merge::{Merge, Planner, Subject};
use crate::refactor::{Blocker, BlockerKind, Claims, Listed, Refactoring, Workspace, refactoring};

impl Sources {
    /// The scanned files, and the rest of the project, which may import them or override what they define.
    pub fn workspace(&self) -> Workspace<'_> {
        let others = if self.is_root_real { source_files(&self.root) } else { Vec::new() };
        let others = others
            .into_iter()
            .map(|(path, language)| (path, Listed { language, text: None, may_hold_helper: false }));
        let scanned = self.corpus.files.iter().zip(&self.corpus.test_files).map(|(file, is_test)| {
            let text = Some(file.text.as_str()).filter(|text| !text.is_empty());
            (file.path.clone(), Listed { language: file.language, text, may_hold_helper: !is_test })
        });
        Workspace::new(&self.root, others.chain(scanned))
    }
}

pub struct Merging<'a> {
    pub sources: &'a Sources,
    pub workspace: &'a Workspace<'a>,
    languages: BTreeMap<Language, Box<dyn Refactoring + 'a>>,
}

impl<'a> Merging<'a> {
    /// Gets ready for the languages of some groups.
    pub fn new<'g>(
        sources: &'a Sources,
        workspace: &'a Workspace<'a>,
        groups: impl IntoIterator<Item = &'g Group>,
    ) -> Self {
        let members = groups.into_iter().flat_map(|group| &group.members);
        let languages: BTreeSet<Language> =
            members.map(|member| sources.corpus.file(member.function).language).collect();
        let languages = languages
            .into_iter()
            .filter_map(|language| Some((language, refactoring(language, workspace)?)))
            .collect();
        Self { sources, workspace, languages }
    }

    pub fn language(&self, language: Language) -> Option<&dyn Refactoring> {
        self.languages.get(&language).map(|language| &**language as _)
    }

    pub fn parsed(&self, member: &Member) -> Option<&'a Parsed> {
        self.workspace.parsed(&self.sources.corpus.file(member.function).path)
    }

    pub fn side(&self, scope: Scope, member: &Member) -> Option<Side<'a>> {
        let parsed = self.parsed(member)?;
        Side::new(&parsed.file, &parsed.input.text, parsed.input.language, scope, member.span)
    }

    /// A blocker that concerns a whole copy.
    pub fn blocker(&self, (copy, member): (usize, &Member), kind: BlockerKind, message: &str) -> Blocker {
        Blocker {
            kind,
            copy,
            line: self.sources.corpus.file(member.function).lines().line(member.span.start),
            message: message.to_owned(),
        }
    }

    /// What can edit a copy, with its file.
    pub fn editor(
        &self,
        entry @ (_, member): (usize, &Member),
    ) -> Result<(&dyn Refactoring, &'a Parsed), Blocker> {
        let file = self.sources.corpus.file(member.function);
        let refusal = |message: &str| self.blocker(entry, BlockerKind::Context, message);
        if file.language.is_notebook(&file.path) {
            return Err(refusal("clonecfg does not edit notebooks; move the code to a module first"));
        }
        let language = self
            .language(file.language)
            .ok_or_else(|| refusal("clonecfg does not edit code in this language"))?;
        let parsed = self.parsed(member).filter(|parsed| parsed.file.problems.is_empty());
        Ok((language, parsed.ok_or_else(|| refusal("the file has a syntax error; mend that first"))?))
    }

    /// `members` are at least two, each with its position in the group.
    pub fn plan(
        &self,
        kind: GroupKind,
        members: &[(usize, &Member)],
        name: Option<&str>,
        is_insistent: bool,
        taken: &Claims,
    ) -> Result<Merge, Blocker> {
        let (language, first) = self.editor(members[0])?;
        let subject = |&entry: &(usize, &Member)| match self.editor(entry)? {
            (_, parsed) if parsed.input.language == first.input.language => {
                Ok((entry.0, Subject { parsed, span: entry.1.span }))
            }
            _ => Err(self.blocker(entry, BlockerKind::Context, "the copies are in two languages")),
        };
        let planner = Planner { language, name, is_insistent, is_near: kind == GroupKind::Near, taken };
        let planned = planner.plan(&members.iter().map(subject).collect::<Result<Vec<_>, _>>()?);
        // Whatever stands in the way of merging the statement around such a copy is beside the point.
        match members.iter().find(|(_, member)| member.is_partial && member.units.len() == 1) {
            Some(&entry) if planned.is_err() => {
                let message = "the copy is a part of one expression; make a helper that gives that part";
                Err(self.blocker(entry, BlockerKind::Context, message))
            }
            _ => planned,
        }
    }
}

//! Plans the merges of a report's groups. `explain`, the HTML report and `fix` all ask here.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::model::Sources;
use crate::analysis::differences::Side;
use crate::analysis::merge::{Merge, Planner, Subject};
use crate::detect::{Group, GroupKind, Member, Scope};
use crate::frontend::{
    Blocker, BlockerKind, Claims, Language, Listed, Output, Parameter, Parsed, Refactoring, Workspace,
    refactoring,
};
use crate::project::source_files;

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

/// How to merge a group. Lists with an entry for each copy have an empty one for a copy that is left as it is.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Extraction {
    /// The variables that the copies read, and then one for each thing that varies.
    pub inputs: Vec<Parameter>,
    /// The variables that they define and that are read after them.
    pub outputs: Vec<Output>,
    /// Empty if the helper replaces all of every copy. With a helper, why it replaces only a part.
    pub blockers: Vec<Blocker>,
    /// Why `fix` makes this merge only when it is asked to.
    pub objection: Option<String>,
    pub signature: String,
    pub helper: String,
    /// For each copy, what replaces its statements.
    pub calls: Vec<String>,
    /// For each copy, the first and the last line of those statements.
    pub lines: Vec<Option<[u32; 2]>>,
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
        Planner { language, name, is_insistent, is_near: kind == GroupKind::Near, taken }
            .plan(&members.iter().map(subject).collect::<Result<Vec<_>, _>>()?)
    }

    pub fn extraction(&self, kind: GroupKind, members: &[Member]) -> Extraction {
        let merge = match self.plan(
            kind,
            &Vec::from_iter(members.iter().enumerate()),
            None,
            true,
            &Claims::default(),
        ) {
            Ok(merge) => merge,
            Err(blocker) => return Extraction { blockers: vec![blocker], ..Extraction::default() },
        };
        let Merge { copies, spans, written, left_out, objection, .. } = merge;
        let places =
            Vec::from_iter((0..members.len()).map(|copy| copies.iter().position(|&merged| merged == copy)));
        let spread = |texts: &[String]| {
            places.iter().map(|place| place.map(|place| texts[place].clone()).unwrap_or_default()).collect()
        };
        let lines = |(place, member): (&Option<usize>, &Member)| {
            let (span, lines) = (spans[(*place)?], self.sources.corpus.file(member.function).lines());
            Some([lines.line(span.start), lines.last_line(span)])
        };
        Extraction {
            inputs: written
                .parameters
                .into_iter()
                .map(|input| Parameter { arguments: spread(&input.arguments), ..input })
                .collect(),
            outputs: written.outputs,
            blockers: Vec::from_iter(left_out),
            objection: objection.map(|objection| objection.message),
            signature: written.signature,
            helper: written.helper,
            calls: spread(&written.calls),
            lines: places.iter().zip(members).map(lines).collect(),
        }
    }
}

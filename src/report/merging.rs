//! Puts a report's copies to the rewriter. `explain`, the HTML report, `fix` and `propagate` all ask here.

use std::collections::{BTreeMap, BTreeSet};

use super::model::Sources;
use crate::analysis::differences::Side;
use crate::detect::{Group, GroupKind, Member, Scope};
use crate::frontend::{Language, Parsed};
use crate::ir::{Function, PassageKind, Span};
use crate::project::source_files;
use crate::refactor::{
    Blocker, BlockerKind, Choices, Claims, Edit, Listed, Merge, Planner, Refactoring, Subject, Workspace,
    carry, refactoring,
};

/// A copy with its position in its group.
type Entry<'a> = (usize, &'a Member);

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

    /// The innermost function that holds a copy.
    pub fn function(&self, member: &Member) -> Option<&'a Function> {
        self.parsed(member)?.file.function_around(member.span)
    }

    pub fn side(&self, scope: Scope, member: &Member) -> Option<Side<'a>> {
        let parsed = self.parsed(member)?;
        Side::new(&parsed.file, &parsed.input.text, parsed.input.language, scope, member.span)
    }

    /// A blocker that concerns a whole copy.
    pub fn blocker(&self, (copy, member): Entry, kind: BlockerKind, message: &str) -> Blocker {
        let line = self.sources.corpus.file(member.function).lines().line(member.span.start);
        Blocker { kind, copy, line, message: message.to_owned() }
    }

    /// What can edit a copy, and the copy as that takes it.
    pub fn editor(
        &self,
        entry @ (position, member): Entry,
    ) -> Result<(&dyn Refactoring, Subject<'a>), Blocker> {
        let file = self.sources.corpus.file(member.function);
        let refusal = |message: &str| self.blocker(entry, BlockerKind::Context, message);
        if let Some(passage) = self.sources.corpus.function(member.function).passage {
            let message = format!("clonecfg edits only the code of functions; {}", advice(passage.kind));
            return Err(self.blocker(entry, BlockerKind::Language, &message));
        }
        if file.language.is_notebook(&file.path) {
            return Err(refusal("clonecfg does not edit notebooks; move the code to a module first"));
        }
        let language = self.language(file.language).ok_or_else(|| {
            let message = "clonecfg does not edit code in this language; make the change by hand";
            self.blocker(entry, BlockerKind::Language, message)
        })?;
        let parsed = self.parsed(member).filter(|parsed| parsed.file.problems.is_empty());
        let parsed = parsed.ok_or_else(|| refusal("the file has a syntax error; mend that first"))?;
        Ok((language, Subject { position, parsed, span: member.span }))
    }

    /// The edits that do to a twin what turned `old`, in its file, into the `edited` copy.
    pub fn carry(
        &self,
        scope: Scope,
        (parsed, span): &(Parsed, Span),
        edited: Entry,
        twin: Entry,
    ) -> Result<Vec<Edit>, Blocker> {
        let (language, twin) = self.editor(twin)?;
        let (_, new) = self.editor(edited)?;
        carry([Subject { parsed, span: *span, ..new }, new, same_language(twin, new)?], scope, language)
    }

    /// `members` are at least two.
    pub fn plan(
        &self,
        kind: GroupKind,
        members: &[Entry],
        choices: &Choices,
        is_insistent: bool,
        taken: &Claims,
    ) -> Result<Merge, Blocker> {
        let (language, first) = self.editor(members[0])?;
        if let Some(path) = &choices.into {
            let chosen = self.workspace.parsed(path).filter(|chosen| chosen.file.problems.is_empty());
            if chosen.is_none_or(|chosen| chosen.input.language != first.parsed.input.language) {
                let message = format!("{path} is no valid code in the copies' language; choose another file");
                return Err(first.blocker(BlockerKind::Place, message));
            }
        }
        let subject = |&entry: &Entry| same_language(self.editor(entry)?.1, first);
        let planner = Planner { language, choices, is_insistent, is_near: kind == GroupKind::Near, taken };
        let planned = planner.plan(&members.iter().map(subject).collect::<Result<Vec<_>, _>>()?);
        // Whatever stands in the way of merging the statement around such a copy is beside the point.
        match members.iter().find(|(_, member)| member.is_partial && member.units.len() == 1) {
            Some(&entry) if planned.is_err() && choices.into.is_none() && choices.parameters.is_none() => {
                let message = "the copy is a part of one expression; make a helper that gives that part";
                Err(self.blocker(entry, BlockerKind::Context, message))
            }
            _ => planned,
        }
    }
}

/// How to merge copies that tokens matched.
pub fn advice(kind: PassageKind) -> &'static str {
    match kind {
        PassageKind::Declarations => "declare what they share once, and import it or build on it",
        PassageKind::Strings => "keep the text in one constant or file, with parameters for what varies",
        PassageKind::Brief => "keep one, or move what they share to a module or a base that all of them use",
        PassageKind::Code => "move what they share to one function or file that all of them use",
        PassageKind::Style => "move what they share to one rule, class or mixin",
        PassageKind::Markup => "move what they share to one component, partial or macro",
        PassageKind::Data => "keep one copy, and include it in the others or generate those",
    }
}

fn same_language<'a>(copy: Subject<'a>, other: Subject) -> Result<Subject<'a>, Blocker> {
    if copy.parsed.input.language != other.parsed.input.language {
        return Err(copy.blocker(BlockerKind::Context, "the copies are in two languages"));
    }
    Ok(copy)
}

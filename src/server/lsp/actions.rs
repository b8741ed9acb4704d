//! The code actions: merge a group, carry an edit to its twins, or suppress a copy.

use std::collections::BTreeMap;

use gen_lsp_types as lsp;

use super::document::line_end_of;
use super::uri;
use super::view::ProjectView;
use crate::detect::Scope;
use crate::jobs::{edited_texts, propose, suppressed};
use crate::report::{Member, Merging};
use crate::source::{self, MAX_FILE_BYTES};

/// Of the groups that overlap at one place, how many get actions.
const MOST_GROUPS: usize = 3;

const MERGE: &str = "Merge";
const CARRY: &str = "Carry the edit";

/// By path, a file's text as it was scanned and as it would be.
type Texts = BTreeMap<String, (String, String)>;

/// An action's title and its edits, or why it is not possible.
type Offer = Result<(String, Texts), String>;

fn proposal(view: &ProjectView, merging: &Merging, id: &str, title: &str) -> Offer {
    let changes = propose(&view.report, merging, view.settings, id, &Default::default())
        .map_err(|error| error.to_string())?;
    let reason =
        || changes.refused.iter().flat_map(|refusal| &refusal.reasons).next().cloned().unwrap_or_default();
    let change = changes.changes.first().ok_or_else(reason)?;
    Ok((format!("{title}: {}", change.summary), edited_texts(merging, change)?))
}

fn workspace_edit(view: &ProjectView, texts: &Texts) -> Result<lsp::WorkspaceEdit, String> {
    let mut files = Vec::new();
    for (path, (old, new)) in texts {
        let (mark, version, line_end) = match view.open.get(path) {
            Some(document) => {
                let mark =
                    document.text.strip_suffix(old.as_str()).filter(|rest| matches!(*rest, "" | "\u{feff}"));
                (
                    mark.ok_or_else(|| format!("{path} was not scanned as the editor has it; save it or, if it holds more than code, edit it by hand"))?,
                    Some(document.version),
                    document.line_end,
                )
            }
            None => {
                let bytes =
                    source::read(&view.report.sources.root.join(path), MAX_FILE_BYTES).unwrap_or_default();
                ("", None, line_end_of(&bytes).unwrap_or("\n"))
            }
        };
        let edits = view.client.encoding.edits(&format!("{mark}{old}"), &format!("{mark}{new}"), line_end);
        files.push((view.uri(path), version, edits));
    }
    if !view.client.takes_versions {
        let changes = files.into_iter().map(|(uri, _, edits)| (uri, edits));
        return Ok(lsp::WorkspaceEdit { changes: Some(changes.collect()), ..Default::default() });
    }
    let changes = files.into_iter().map(|(uri, version, edits)| {
        lsp::DocumentChange::TextDocumentEdit(lsp::TextDocumentEdit {
            text_document: lsp::OptionalVersionedTextDocumentIdentifier {
                version,
                text_document_identifier: lsp::TextDocumentIdentifier { uri },
            },
            edits: edits.into_iter().map(lsp::Edit::TextEdit).collect(),
        })
    });
    Ok(lsp::WorkspaceEdit { document_changes: Some(changes.collect()), ..Default::default() })
}

pub fn actions(
    view: &ProjectView,
    lsp::CodeActionParams { text_document, range, context, .. }: &lsp::CodeActionParams,
) -> Vec<lsp::CodeAction> {
    let covers_fixes = |kind| matches!(kind, &lsp::CodeActionKind::QuickFix | &lsp::CodeActionKind::Empty);
    let is_wanted = context.only.as_ref().is_none_or(|kinds| kinds.iter().any(covers_fixes));
    let asked = uri::to_path(&text_document.uri.0).filter(|_| is_wanted);
    let path =
        view.open.iter().find(|(_, document)| uri::to_path(&document.uri) == asked).map(|(path, _)| path);
    let is_here = |member: &Member| {
        Some(&member.path) == path
            && range.start.line < member.end_line
            && range.end.line >= member.start_line - 1
    };
    let (report, sources) = (&*view.report, &view.report.sources);
    let drifts = report.drifted.iter().zip(&sources.drifted);
    let drifts = Vec::from_iter(drifts.filter(|(drift, _)| drift.copies().any(is_here)).take(MOST_GROUPS));
    let groups = report
        .groups_as_found()
        .filter_map(|(group, found)| Some((group, found, group.members.iter().position(is_here)?)));
    let mut groups = Vec::from_iter(groups);
    groups.sort_by_key(|&(group, _, copy)| !group.members[copy].new);
    groups.truncate(MOST_GROUPS);
    if groups.is_empty() && drifts.is_empty() {
        return Vec::new();
    }

    let workspace = sources.workspace();
    let found = groups.iter().map(|entry| entry.1).chain(drifts.iter().map(|entry| entry.1));
    let merging = Merging::new(sources, &workspace, found);
    let mut offers: Vec<(&str, &str, Offer)> = Vec::new();
    for (drift, _) in &drifts {
        offers.push((&drift.id, CARRY, proposal(view, &merging, &drift.id, CARRY)));
    }
    for (group, found, copy) in groups {
        // Copies that have drifted apart get the edit first.
        if drifts.iter().all(|(drift, _)| drift.id != group.id) {
            offers.push((&group.id, MERGE, proposal(view, &merging, &group.id, MERGE)));
        }
        let (member, file) = (&group.members[copy], sources.corpus.file(found.members[copy].function));
        let title = match group.scope {
            Scope::Function => format!("Suppress this copy: ignore `{}`", member.name),
            Scope::Block => {
                format!("Suppress this copy: ignore lines {} to {}", member.start_line, member.end_line)
            }
        };
        let offer = suppressed(&sources.corpus, group.scope, &found.members[copy])
            .map(|new| (title, Texts::from([(file.path.clone(), (file.text.clone(), new))])))
            .ok_or("no comment can stand here".to_owned());
        offers.push((&group.id, "Suppress this copy", offer));
    }

    let action = |(id, name, offer): (&str, &str, Offer)| {
        let solved = context
            .diagnostics
            .iter()
            .filter(|shown| shown.data.as_ref().is_some_and(|data| data["group"] == id));
        let action = lsp::CodeAction {
            kind: Some(lsp::CodeActionKind::QuickFix),
            diagnostics: Some(solved.cloned().collect()),
            ..Default::default()
        };
        match offer.and_then(|(title, texts)| Ok((title, workspace_edit(view, &texts)?))) {
            Ok((title, edit)) => lsp::CodeAction { title, edit: Some(edit), ..action },
            Err(reason) => lsp::CodeAction {
                title: name.to_owned(),
                disabled: Some(lsp::CodeActionDisabled { reason }),
                ..action
            },
        }
    };
    offers.into_iter().map(action).collect()
}

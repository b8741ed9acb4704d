//! The editor's folders and open documents, the projects that they belong to, and what has been said of them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use gen_lsp_types as lsp;
use lsp_server::Notification;
use serde_json::Value;

use super::actions::actions;
use super::client::Client;
use super::diagnostics::diagnostics;
use super::document::Document;
use super::uri;
use super::view::{Folder, ProjectView};
use crate::error::{Error, Warning};
use crate::jobs::{Configure, Live};
use crate::project::find_root;
use crate::source::real_path;

/// The folders with one root. They are scanned together, as paths on the command line are.
#[derive(Default)]
struct Served {
    paths: Vec<PathBuf>,
    live: Option<Live>,
    /// The whole path of each open document of its own, by path from the root.
    open: BTreeMap<String, PathBuf>,
}

pub enum Progress {
    Published,
    HalfTyped,
}

pub struct Workspace<'a> {
    configure: Configure<'a>,
    pub client: Client,
    folders: Vec<Folder>,
    /// By root.
    projects: BTreeMap<PathBuf, Served>,
    /// By path, since a URI has many spellings.
    documents: BTreeMap<PathBuf, Document>,
    /// Those that were opened or changed since the last diagnostics, and so get them even if they are the same.
    touched: BTreeSet<PathBuf>,
    /// By URI.
    published: BTreeMap<String, Vec<lsp::Diagnostic>>,
    /// There were changes since `catch_up` was last called.
    is_typing: bool,
    /// Each is shown once for as long as it lasts.
    faults: BTreeSet<String>,
    pub outbox: Vec<Notification>,
}

impl<'a> Workspace<'a> {
    pub fn new(configure: Configure<'a>, client: Client) -> Self {
        let (folders, projects, documents, touched, published, faults) = Default::default();
        Self {
            configure,
            client,
            folders,
            projects,
            documents,
            touched,
            published,
            is_typing: false,
            faults,
            outbox: Vec::new(),
        }
    }

    /// A buffer that is no file is passed over without a word, and a file that cannot be reached is not.
    fn reach(&mut self, uri: &str) -> Option<PathBuf> {
        let path = uri::to_path(uri);
        if path.is_none() && uri::is_file(uri) {
            let message = format!(
                "{uri} is not scanned, because it is no path of this system; run clonecfg where the files are"
            );
            let params = lsp::LogMessageParams { kind: lsp::MessageType::Warning, message };
            self.outbox.push(Notification::new("window/logMessage".to_owned(), params));
        }
        path
    }

    pub fn open(
        &mut self,
        lsp::DidOpenTextDocumentParams { text_document: opened }: lsp::DidOpenTextDocumentParams,
    ) {
        if let Some(path) = self.reach(&opened.uri.0) {
            self.touched.insert(path.clone());
            self.documents.insert(path, Document::new(opened.uri.0, opened.version, &opened.text));
        }
    }

    pub fn change(&mut self, changed: lsp::DidChangeTextDocumentParams) {
        if let Some(path) = uri::to_path(&changed.text_document.text_document_identifier.uri.0)
            && let Some(document) = self.documents.get_mut(&path)
        {
            document.change(changed.text_document.version, changed.content_changes, self.client.encoding);
            self.touched.insert(path);
            self.is_typing = true;
        }
    }

    pub fn close(&mut self, closed: &lsp::DidCloseTextDocumentParams) {
        uri::to_path(&closed.text_document.uri.0).and_then(|path| self.documents.remove(&path));
    }

    pub fn add_folder(&mut self, given: PathBuf) {
        self.folders.push(Folder { real: real_path(&given).unwrap_or(given.clone()), given });
    }

    pub fn add_folder_at(&mut self, uri: &str) {
        self.reach(uri).into_iter().for_each(|path| self.add_folder(path));
    }

    pub fn change_folders(
        &mut self,
        lsp::DidChangeWorkspaceFoldersParams { event }: &lsp::DidChangeWorkspaceFoldersParams,
    ) {
        let removed = Vec::from_iter(event.removed.iter().filter_map(|folder| uri::to_path(&folder.uri.0)));
        self.folders.retain(|folder| !removed.contains(&folder.given));
        event.added.iter().for_each(|folder| self.add_folder_at(&folder.uri.0));
    }

    /// By root, the paths to scan. A client without folders gets the project of each open file, or else the file alone.
    fn wanted(&self) -> BTreeMap<PathBuf, Vec<PathBuf>> {
        let mut wanted: BTreeMap<PathBuf, Vec<PathBuf>> = BTreeMap::new();
        for Folder { real, .. } in &self.folders {
            let root = find_root(std::slice::from_ref(real)).map_or(real.clone(), |root| root.folder);
            wanted.entry(root).or_default().push(real.clone());
        }
        for path in self.documents.keys().filter(|_| self.folders.is_empty()) {
            let Some(root) = path.ancestors().find_map(|known| find_root(&[known.to_owned()]).ok()) else {
                continue;
            };
            if root.is_marked() {
                wanted.insert(root.folder.clone(), vec![root.folder]);
            } else if path.is_file() {
                wanted.entry(root.folder).or_default().push(path.clone());
            }
        }
        wanted
    }

    /// Brings each project up to date with the disk and the editor. One whose settings are wrong goes on with its old ones.
    fn synchronise(&mut self) -> Vec<Error> {
        let (mut earlier, mut errors, mut taken) =
            (std::mem::take(&mut self.projects), Vec::new(), BTreeSet::new());
        // The innermost first, so that a document belongs to that one.
        for (root, paths) in self.wanted().into_iter().rev() {
            let mut live =
                earlier.remove(&root).filter(|served| served.paths == paths).and_then(|served| served.live);
            errors.extend(Live::refresh(&mut live, &paths, self.configure).err());
            let mut open = BTreeMap::new();
            if let Some(live) = &mut live {
                for path in self.documents.keys() {
                    if let Some(name) = live.name_of(path).filter(|_| taken.insert(path)) {
                        open.insert(name, path.clone());
                    }
                }
                let texts = open.iter().map(|(name, path)| (name.clone(), self.documents[path].text.clone()));
                live.set_unsaved(texts.collect());
            }
            self.projects.insert(root, Served { paths, live, open });
        }
        errors
    }

    /// What `look` makes of each project as it is now.
    fn each<T>(&mut self, mut look: impl FnMut(&ProjectView) -> T) -> (Vec<T>, Vec<Error>) {
        let (mut results, mut errors) = (Vec::new(), Vec::new());
        for Served { live, open, .. } in self.projects.values_mut() {
            let Some(live) = live else { continue };
            let open = open.iter().map(|(name, path)| (name.clone(), &self.documents[path])).collect();
            match live.report() {
                Ok(report) => results.push(look(&ProjectView {
                    report,
                    settings: live.settings(),
                    fail_on: &live.fail_on,
                    client: self.client,
                    folders: &self.folders,
                    open,
                })),
                Err(error) => errors.push(error),
            }
        }
        (results, errors)
    }

    /// Whether a document has just been given a syntax error. Its function would vanish from its groups with each other key.
    fn is_half_typed(&self) -> bool {
        let is_broken = |Served { live, open, .. }: &Served| {
            let mut touched = open.iter().filter(|(_, path)| self.touched.contains(*path));
            live.as_ref().is_some_and(|live| touched.any(|(name, _)| live.has_syntax_error(name)))
        };
        self.is_typing && self.projects.values().any(is_broken)
    }

    /// Puts into the outbox what has changed. Half-typed code waits for a second call without a change in between.
    pub fn catch_up(&mut self) -> Progress {
        let (mut errors, must_wait) = (self.synchronise(), self.is_half_typed());
        self.is_typing = false;
        if must_wait {
            return Progress::HalfTyped;
        }
        let (all, failures) = self.each(|view| (diagnostics(view), view.report.warnings.clone()));
        let (all, warnings): (Vec<_>, Vec<_>) = all.into_iter().unzip();
        errors.extend(failures);
        self.publish(all.into_iter().flatten().collect());
        self.report_faults(&errors, &warnings.concat());
        Progress::Published
    }

    fn publish(&mut self, now: BTreeMap<String, Vec<lsp::Diagnostic>>) {
        let touched = std::mem::take(&mut self.touched);
        let touched =
            BTreeSet::from_iter(touched.iter().filter_map(|path| Some(&self.documents.get(path)?.uri)));
        let versions =
            BTreeMap::from_iter(self.documents.values().map(|document| (&document.uri, document.version)));
        let mut uris = Vec::from_iter(now.keys().chain(self.published.keys()).chain(touched.iter().copied()));
        // A file's URI may be spelled anew when it is opened or closed. An editor that takes both spellings for one
        // file keeps what it heard last, so the old one is cleared first.
        uris.sort_by_key(|&uri| (now.contains_key(uri) || versions.contains_key(uri), uri));
        uris.dedup();
        for uri in uris {
            if touched.contains(uri) || now.get(uri) != self.published.get(uri) {
                let params = lsp::PublishDiagnosticsParams {
                    uri: lsp::Uri(uri.clone()),
                    version: versions.get(uri).copied(),
                    diagnostics: now.get(uri).cloned().unwrap_or_default(),
                };
                self.outbox.push(Notification::new("textDocument/publishDiagnostics".to_owned(), params));
            }
        }
        self.published = now;
    }

    fn report_faults(&mut self, errors: &[Error], warnings: &[Warning]) {
        let mut faults = BTreeSet::new();
        let errors = errors
            .iter()
            .map(|error| ("window/showMessage", lsp::MessageType::Error, format!("clonecfg: {error}")));
        // An open file's syntax errors are for the language's own server to report.
        let is_open = |path: &str| self.projects.values().any(|served| served.open.contains_key(path));
        let warnings = warnings.iter().filter(|warning| !is_open(&warning.path)).take(MOST_WARNINGS);
        let warnings =
            warnings.map(|warning| ("window/logMessage", lsp::MessageType::Warning, warning.with_place()));
        for (method, kind, message) in errors.chain(warnings) {
            if faults.insert(message.clone()) && !self.faults.contains(&message) {
                self.outbox
                    .push(Notification::new(method.to_owned(), lsp::ShowMessageParams { kind, message }));
            }
        }
        self.faults = faults;
    }

    pub fn actions(&mut self, request: &lsp::CodeActionParams) -> Vec<Value> {
        // `catch_up` tells of the errors.
        self.synchronise();
        let (actions, _) = self.each(|view| actions(view, request));
        actions.into_iter().flatten().filter_map(|action| self.client.offer(action)).collect()
    }
}

/// How many warnings go to the editor's log.
const MOST_WARNINGS: usize = 50;

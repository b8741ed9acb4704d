//! The XML of PMD's copy-paste detector, by its schema `cpd-report` 1.0.0.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::detect::{self, Corpus, Scope};
use crate::ir::Span;
use crate::output::escape::in_markup;
use crate::output::view::View;
use crate::report::{Member, Report};
use crate::source::line_start;

const NAMESPACE: &str = "https://pmd-code.org/schema/cpd-report";

/// The schema asks for a time, and the same input must give the same bytes.
const TIMESTAMP: &str = "1970-01-01T00:00:00Z";

/// Where each token of a file starts, by the file's position in the corpus.
type TokenStarts = BTreeMap<u32, Vec<u32>>;

pub fn render(report: &Report, view: &View) -> String {
    let corpus = &report.sources.corpus;
    let prefix = report.folder_in_repository();
    let groups = Vec::from_iter(report.groups_as_found().filter(|(group, _)| view.shows(group)));
    let mut starts = TokenStarts::new();
    for copy in groups.iter().flat_map(|(_, found)| &found.members) {
        starts.entry(copy.function.file).or_insert_with(|| {
            let file = corpus.file(copy.function);
            let tokens = file.language.code_tokens(&file.text, Span::new(0, file.text.len()));
            let written = tokens.iter().filter(|token| !token.span.of(&file.text).trim().is_empty());
            written.map(|token| token.span.start).collect()
        });
    }

    let mut out = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <pmd-cpd xmlns=\"{NAMESPACE}\" version=\"1.0.0\" pmdVersion=\"{} {}\" timestamp=\"{TIMESTAMP}\">\n",
        report.tool.name, report.tool.version
    );
    let path = |path: &str| in_markup(&format!("{prefix}{path}"));
    for (&file, tokens) in &starts {
        let path = path(&corpus.files[file as usize].path);
        _ = writeln!(out, "  <file path=\"{path}\" totalNumberOfTokens=\"{}\"/>", tokens.len());
    }
    for (group, found) in groups {
        let copies = group.members.iter().zip(&found.members);
        let copies = Vec::from_iter(
            copies.map(|(member, found)| Occurrence::new(corpus, &starts, group.scope, member, found)),
        );
        let first = &copies[0];
        let lines = first.member.line_count();
        _ = writeln!(out, "  <duplication lines=\"{lines}\" tokens=\"{}\">", first.tokens.len().max(1));
        for copy in &copies {
            _ = writeln!(out, "    <file path=\"{}\" {}/>", path(&copy.member.path), copy.position());
        }
        _ = writeln!(out, "    <codefragment>{}</codefragment>\n  </duplication>", first.fragment());
    }
    for unread in &report.sources.unread {
        let warning = report.warnings.iter().find(|warning| warning.path == *unread);
        let message = in_markup(warning.map_or("not analysed", |warning| &warning.message));
        _ = writeln!(out, "  <error filename=\"{}\" msg=\"{message}\"/>", path(unread));
    }
    out + "</pmd-cpd>\n"
}

struct Occurrence<'a> {
    member: &'a Member,
    /// Of its file.
    text: &'a str,
    span: Span,
    /// Their positions among those of the file.
    tokens: std::ops::Range<usize>,
}

impl<'a> Occurrence<'a> {
    fn new(
        corpus: &'a Corpus,
        starts: &TokenStarts,
        scope: Scope,
        member: &'a Member,
        found: &detect::Member,
    ) -> Self {
        let file = corpus.file(found.function);
        let whole = if scope == Scope::Function { corpus.function(found.function).span } else { found.span };
        let starts = &starts[&found.function.file];
        // A function's lines do not include its decorators.
        let from = whole.start.max(file.lines().start(*member.text_lines.start())).min(whole.end);
        let tokens =
            starts.partition_point(|&start| start < from)..starts.partition_point(|&start| start < whole.end);
        let start = starts[tokens.clone()].first().copied().unwrap_or(from);
        Self { member, text: &file.text, span: Span { start, ..whole }, tokens }
    }

    /// Columns count characters from 1. As in PMD, the last is the one after the copy.
    fn position(&self) -> String {
        let column = |offset: u32| {
            Span { start: line_start(self.text, offset), end: offset }.of(self.text).chars().count() + 1
        };
        format!(
            "line=\"{}\" endline=\"{}\" column=\"{}\" endcolumn=\"{}\" begintoken=\"{}\" endtoken=\"{}\"",
            self.member.start_line,
            self.member.end_line,
            column(self.span.start),
            column(self.span.end),
            self.tokens.start,
            self.tokens.end.saturating_sub(1).max(self.tokens.start)
        )
    }

    /// From the start of its first line, with its tabs and line ends.
    fn fragment(&self) -> String {
        let code = Span { start: line_start(self.text, self.span.start), ..self.span }.of(self.text);
        let line = |line: &str| Vec::from_iter(line.split('\t').map(in_markup)).join("\t");
        Vec::from_iter(code.lines().map(line)).join("\n")
    }
}

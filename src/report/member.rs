//! A copy as the report has it.

use super::model::Member;
use crate::detect::{self, Corpus, Scope, SourceFile};
use crate::frontend::cell_at;
use crate::ir::Span;

impl Member {
    /// Its first line and, to leave out a docstring, those from its `body` on. Each comes with its number.
    pub(crate) fn code(&self, file: &SourceFile, body: Span) -> Vec<(u32, String)> {
        let first = *self.text_lines.start();
        let rest = file.lines().line(body.start).max(first + 1)..=*self.text_lines.end();
        let lines = [first].into_iter().chain(rest);
        lines
            .map(|line| (file.lines().in_file(line), file.lines().text(line, &file.text).to_owned()))
            .collect()
    }
}

pub fn member(corpus: &Corpus, scope: Scope, member: &detect::Member) -> Member {
    let (file, function) = (corpus.file(member.function), corpus.function(member.function));
    let (start_line, end_line) = match scope {
        Scope::Function => (function.start_line, function.end_line),
        Scope::Block => (file.lines().line(member.span.start), file.lines().last_line(member.span)),
    };
    Member {
        path: file.path.clone(),
        name: function.name.clone(),
        start_line: file.lines().in_file(start_line),
        end_line: file.lines().in_file(end_line),
        text_lines: start_line..=end_line,
        language: file.language.name().to_owned(),
        fingerprint: member.fingerprint.to_string(),
        new: false,
        excuse: None,
        in_tests: corpus.in_tests(member.function),
        cell: file.language.is_notebook(&file.path).then(|| cell_at(&file.text, member.span.start)).flatten(),
    }
}

/// Rounded down, as the reports give their ratios.
pub fn to_three_decimals(ratio: f64) -> f64 {
    (ratio * 1000.0 + 1e-6).floor() / 1000.0
}

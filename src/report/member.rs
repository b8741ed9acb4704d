//! A copy as the report has it.

use super::model::Member;
use crate::detect::{self, Corpus, Scope, SourceFile};
use crate::fingerprint::StepKind;
use crate::frontend::{cell_at, declared_name};
use crate::ir::{PassageKind, Span};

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
        name: name(corpus, member).to_owned(),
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

/// That of its function. In a passage, that of the function around its string or of its first declaration, if it has one.
fn name<'a>(corpus: &'a Corpus, member: &detect::Member) -> &'a str {
    let file = corpus.file(member.function);
    let function = corpus.function(member.function);
    let inner = match function.passage.map(|passage| passage.kind) {
        Some(PassageKind::Strings) => {
            let mut functions = file.summary.functions.iter().filter(|function| function.is_function());
            functions
                .find(|function| function.span.contains(member.span))
                .map(|function| function.name.as_str())
        }
        Some(PassageKind::Declarations) => {
            let steps = &function.steps;
            let earlier = steps.list[..=steps.within(member.span).start].iter().rev();
            let mut heads = earlier.take_while(|step| step.kind != StepKind::Barrier);
            let head = heads.find(|step| step.depth == 0).map(|step| step.head());
            head.and_then(|head| declared_name(file.language, head.of(&file.text)))
        }
        _ => None,
    };
    inner.unwrap_or(&function.name)
}

/// Rounded down, as the reports give their ratios.
pub fn to_three_decimals(ratio: f64) -> f64 {
    (ratio * 1000.0 + 1e-6).floor() / 1000.0
}

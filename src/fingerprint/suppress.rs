//! What the `clonecfg: ignore` comments of a file cover, and with them those for other tools.

use super::Suppressed;
use super::marked::Marked;
use crate::ir::{Directive, File, Problem, Span};
use crate::source::Lines;

#[derive(Default)]
pub struct Suppressions {
    pub spans: Vec<Span>,
    /// For each span, the comment that opens it.
    comments: Vec<Directive>,
    pub problems: Vec<Problem>,
}

const KNOWN: [&str; 9] = [
    "ignore",
    "ignore-file",
    "ignore-start",
    "ignore-end",
    "partition",
    "requires",
    "ensures",
    "invariant",
    "refinement",
];

impl Suppressions {
    pub fn new(file: &File, lines: &Lines, text: &str) -> Self {
        let mut this = Self::default();
        let mut open: Vec<&Directive> = Vec::new();
        for directive in file.directives.iter().filter(|directive| directive.marker.is_none()) {
            // A reason may follow the word.
            let mut words = directive
                .text
                .split(|letter: char| !letter.is_alphanumeric() && letter != '-' && letter != '_');
            match words.next().unwrap_or_default() {
                "ignore" => match item_of(file, lines, directive) {
                    Some(span) => this.add(directive, span),
                    None => this.complain(directive, "`clonecfg: ignore` is not on or above a function, so it has no effect; for statements use `ignore-start` and `ignore-end`"),
                },
                "ignore-file" => this.add(directive, Span { start: 0, end: u32::MAX }),
                "ignore-start" => open.push(directive),
                "ignore-end" => match open.pop() {
                    Some(start) => this.add(start, Span { start: lines.start(lines.line(start.span.start)), end: directive.span.end }),
                    None => this.complain(directive, "`clonecfg: ignore-end` has no `ignore-start` before it; add one or remove it"),
                },
                // These are for match analysis.
                known if KNOWN.contains(&known) => {}
                other => {
                    let nearest = KNOWN.iter().min_by_key(|known| strsim::damerau_levenshtein(known, other)).unwrap_or(&KNOWN[0]);
                    this.complain(directive, &format!("unknown comment `clonecfg: {other}`; did you mean `{nearest}`?"));
                }
            }
        }
        for start in open {
            this.complain(
                start,
                "`clonecfg: ignore-start` is never closed, so it has no effect; add `clonecfg: ignore-end`",
            );
        }
        let marked = Marked::new(file, lines, text);
        marked.spans.into_iter().for_each(|(comment, span)| this.add(comment, span));
        this.problems.extend(marked.problems);
        this
    }

    /// The names of the functions that a comment for another tool covers, in whole or in part.
    pub fn marked_functions(&self, file: &File) -> Vec<String> {
        let all = self.comments.iter().zip(&self.spans);
        let marked =
            Vec::from_iter(all.filter(|(comment, _)| comment.marker.is_some()).map(|(_, &span)| span));
        let touched =
            file.functions.iter().filter(|function| marked.iter().any(|span| span.overlaps(function.span)));
        touched.map(|function| function.name.clone()).collect()
    }

    fn add(&mut self, comment: &Directive, span: Span) {
        self.spans.push(span);
        self.comments.push(comment.clone());
    }

    /// Each comment that suppresses code, in the order of their lines.
    pub fn list(&self, file: &File, lines: &Lines, text: &str) -> Vec<Suppressed> {
        let all = self.comments.iter().zip(&self.spans);
        let mut list =
            Vec::from_iter(all.map(|(comment, &span)| Suppressed::new(file, lines, text, comment, span)));
        list.sort_by_key(|suppressed| suppressed.line);
        list.dedup_by_key(|suppressed| suppressed.line);
        list
    }

    fn complain(&mut self, directive: &Directive, message: &str) {
        self.problems.push(Problem { offset: directive.span.start, message: message.to_owned() });
    }

    pub fn covers(&self, span: Span) -> bool {
        self.spans.iter().any(|suppressed| suppressed.contains(span))
    }
}

/// The item whose header the comment shares a line with, or else stands right above.
fn item_of(file: &File, lines: &Lines, directive: &Directive) -> Option<Span> {
    let line = lines.line(directive.span.start);
    let (start, end) = (lines.start(line), lines.start(line + 1));
    let on = file.items.iter().rfind(|item| item.header.start < end && item.header.end > start);
    let item = on.or_else(|| file.items.iter().find(|item| item.header.start == directive.next_code))?;
    Some(Span { start: item.header.start, end: item.end })
}

//! What the `clonecfg: ignore` comments of a file cover, and with them those for other tools.

use super::headers::Headers;
use super::marked::Marked;
use super::{Cover, IgnoreComment};
use crate::ir::{Directive, File, Problem, Span};
use crate::source::Lines;

#[derive(Default)]
pub struct IgnoredSpans<'a> {
    /// Each with the comment that opens it.
    spans: Vec<(&'a Directive, Span)>,
    pub cover: Cover,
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

impl<'a> IgnoredSpans<'a> {
    pub fn new(file: &'a File, lines: &Lines, text: &str) -> Self {
        let mut this = Self::default();
        if file.directives.is_empty() {
            return this;
        }
        let headers = Headers::new(file, lines);
        let mut open: Vec<&Directive> = Vec::new();
        for directive in file.directives.iter().filter(|directive| directive.marker.is_none()) {
            // A reason may follow the word.
            let mut words = directive
                .text
                .split(|letter: char| !letter.is_alphanumeric() && letter != '-' && letter != '_');
            match words.next().unwrap_or_default() {
                "ignore" => match item_of(&headers, lines, directive) {
                    Some(span) => this.add(directive, span),
                    None => this.complain(directive, "`clonecfg: ignore` is not on or above a function or a declaration, so it has no effect; for statements use `ignore-start` and `ignore-end`"),
                },
                "ignore-file" => this.add(directive, Span::WHOLE_FILE),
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
        let marked = Marked::new(file, lines, text, &headers);
        this.spans.extend(marked.spans);
        this.cover = this.spans.iter().map(|&(_, span)| span).collect();
        this.problems.extend(marked.problems);
        this
    }

    /// The names of the functions that a comment for another tool covers, in whole or in part.
    pub fn marked_functions(&self, file: &File) -> Vec<String> {
        let marked = self.spans.iter().filter(|(comment, _)| comment.marker.is_some());
        let marked = Cover::from_iter(marked.map(|&(_, span)| span));
        let touched = file.functions.iter().filter(|function| marked.overlaps(function.span));
        touched.map(|function| function.name.clone()).collect()
    }

    fn add(&mut self, comment: &'a Directive, span: Span) {
        self.spans.push((comment, span));
    }

    /// Each comment that suppresses code, in the order of their lines.
    pub fn list(&self, file: &File, lines: &Lines, text: &str) -> Vec<IgnoreComment> {
        let line = |(comment, _): &(&Directive, Span)| lines.line(comment.span.start);
        let mut comments = self.spans.clone();
        comments.sort_by_cached_key(line);
        comments.dedup_by_key(|comment| line(comment));
        IgnoreComment::all(file, lines, text, &comments)
    }

    fn complain(&mut self, directive: &Directive, message: &str) {
        self.problems.push(Problem { offset: directive.span.start, message: message.to_owned() });
    }

    pub fn covers(&self, span: Span) -> bool {
        self.cover.contains(span)
    }
}

/// The item whose header the comment shares a line with, or else stands right above.
fn item_of(headers: &Headers, lines: &Lines, directive: &Directive) -> Option<Span> {
    let on = headers.on_line(lines.line(directive.span.start)).last().copied();
    on.or_else(|| headers.starting_at(directive.next_code))
}

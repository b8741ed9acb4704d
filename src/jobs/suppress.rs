//! Writes the comment that makes clonecfg pass over one copy.

use crate::detect::{Corpus, Member, Scope};
use crate::fingerprint::IgnoredSpans;
use crate::ir::Span;
use crate::refactor::apply;
use crate::source::{Lines, indent_at, whole_lines};

/// The copy's file with the comment. `None` if no comment can stand there, as in markup.
pub fn suppressed(corpus: &Corpus, scope: Scope, member: &Member) -> Option<String> {
    let file = corpus.file(member.function);
    let copy = if scope == Scope::Function { corpus.function(member.function).span } else { member.span };
    let (text, lines) = (&file.text, whole_lines(&file.text, copy));
    let comment = |word: &str| {
        format!("{}{} clonecfg: {word}\n", indent_at(text, copy.start), file.language.syntax().line_comment)
    };
    let faults = |text: &str| Some(file.language.lower(text).ok()?.problems.len());
    let attempt = |(before, after): (String, String)| {
        let moved =
            Span::new(member.span.start as usize + before.len(), member.span.end as usize + before.len());
        let comments = vec![(lines.beginning(), before), (Span { start: lines.end, ..lines }, after)];
        let new = apply(text, Span::new(0, text.len()), comments);
        let lowered = file.language.lower(&new).ok()?;
        let is_sound = IgnoredSpans::new(&lowered, &Lines::new(&new), &new).covers(moved);
        (is_sound && Some(lowered.problems.len()) <= faults(text)).then_some(new)
    };
    let line_break = if lines.of(text).ends_with('\n') { "" } else { "\n" };
    let around = (comment("ignore-start"), line_break.to_owned() + &comment("ignore-end"));
    let above = (scope == Scope::Function).then(|| (comment("ignore"), String::new()));
    above.and_then(attempt).or_else(|| attempt(around))
}

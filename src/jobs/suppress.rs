//! Writes the comment that makes clonecfg pass over one copy.

use crate::detect::{Corpus, Member, Scope};
use crate::fingerprint::IgnoredSpans;
use crate::frontend::Input;
use crate::ir::Span;
use crate::refactor::apply;
use crate::source::{Lines, indent_at, whole_lines};

/// The copy's file with the comment. `None` if no comment can stand there, as in a string.
pub fn suppressed(corpus: &Corpus, scope: Scope, member: &Member) -> Option<String> {
    let file = corpus.file(member.function);
    let copy = if scope == Scope::Function { corpus.function(member.function).span } else { member.span };
    let (text, lines) = (&file.text, whole_lines(&file.text, copy));
    let input =
        |text: &str| Input { path: file.path.clone(), language: file.language, text: text.to_owned() };
    let language = file.language_at(copy.start);
    let comment = |word: &str| {
        Some(format!("{}{}\n", indent_at(text, copy.start), language.comment(&format!("clonecfg: {word}"))?))
    };
    let lowered = |text: &str| Some(input(text).parse().ok()?.file);
    let faults = lowered(text)?.problems.len();
    let attempt = |(before, after): (String, String)| {
        let moved =
            Span::new(member.span.start as usize + before.len(), member.span.end as usize + before.len());
        let comments = vec![(lines.beginning(), before), (Span { start: lines.end, ..lines }, after)];
        let new = apply(text, Span::new(0, text.len()), comments);
        let lowered = lowered(&new)?;
        let is_sound = IgnoredSpans::new(&lowered, &Lines::new(&new), &new).covers(moved);
        (is_sound && lowered.problems.len() <= faults).then_some(new)
    };
    let line_break = if lines.of(text).ends_with('\n') { "" } else { "\n" };
    let around = (comment("ignore-start")?, line_break.to_owned() + &comment("ignore-end")?);
    let above = (scope == Scope::Function).then_some((comment("ignore")?, String::new()));
    above.and_then(attempt).or_else(|| attempt(around))
}

//! Makes code that a frontend can read out of a rough snippet.
//!
//! ```text
//!         for row in rows:              def f(self):
//!             add up the prices             for row in rows:
//!             total += cost(row,                total += cost(row,)
//! ```
//!
//! The snippet loses its indentation, gets its brackets closed, and is tried on its own, in a function and in a
//! class. A line that still fails is finished, or else left out.

use super::input::{Input, Parsed};
use super::registry::Language;
use super::token::TokenKind;

/// How many bytes may be parsed to mend a snippet in one way.
const MAX_BYTES: usize = 400_000;
/// What one attempt costs at least, in those bytes.
const ATTEMPT_BYTES: usize = 1000;
/// A parser may blame the first line of a statement for a fault so many lines later.
const LOOKAHEAD: usize = 6;

/// One way to read a snippet.
pub struct Snippet {
    pub parsed: Parsed,
    /// It is statements, and so the first function is only there to hold them.
    pub is_statements: bool,
    /// How many of its lines were left out.
    pub dropped: usize,
    /// It needed mending, so its last statement may be cut off.
    pub is_unfinished: bool,
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

/// The lines that hold anything, indented with spaces.
fn code_lines(text: &str) -> Vec<String> {
    let spaced = |line: &str| line[..indentation(line)].replace('\t', "    ") + &line[indentation(line)..];
    text.lines().filter(|line| !line.trim().is_empty()).map(spaced).collect()
}

/// The lines between Markdown's fences, if there are any.
fn fenced(lines: &[String]) -> Option<Vec<String>> {
    let inside = Vec::from_iter(lines.split(|line| line.trim_start().starts_with("```")).skip(1).step_by(2));
    (!inside.is_empty()).then(|| inside.concat())
}

/// Moves each statement left by the least indentation so far, since a selection may start deep in a block.
fn dedented(language: Language, lines: &[String]) -> Vec<String> {
    let text = lines.join("\n");
    let (mut starts, mut depth) = (rustc_hash::FxHashSet::default(), 0usize);
    for token in language.tokens(&text) {
        match token.kind {
            TokenKind::Comment | TokenKind::Newline | TokenKind::FormatText | TokenKind::FormatEnd => {}
            TokenKind::Close | TokenKind::FieldEnd => depth = depth.saturating_sub(1),
            _ => starts.extend((depth == 0).then_some(token.span.start as usize)),
        }
        depth += usize::from(matches!(token.kind, TokenKind::Open | TokenKind::FieldStart));
    }
    let (mut least, mut offset) = (usize::MAX, 0);
    let moved = |line: &String| {
        if starts.contains(&(offset + indentation(line))) {
            least = least.min(indentation(line));
        }
        offset += line.len() + 1;
        line[least.min(indentation(line))..].to_owned()
    };
    lines.iter().map(moved).collect()
}

/// The lines without the brackets that close nothing, and the brackets that would close those left open.
fn balance(language: Language, lines: &[String]) -> (String, Vec<&'static str>) {
    let (mut text, mut open) = (lines.join("\n"), Vec::new());
    for token in language.tokens(&text) {
        let bracket = token.span.of(&text);
        match token.kind {
            TokenKind::Open if bracket.starts_with(char::is_alphabetic) => {
                open.extend(language.syntax().closing_word.as_deref())
            }
            // The field of a template opens with `${`.
            TokenKind::Open => {
                let kind = bracket.chars().last().and_then(|last| "([{".find(last));
                open.extend(kind.map(|kind| &")]}"[kind..=kind]))
            }
            TokenKind::Close if open.last() == Some(&bracket) => _ = open.pop(),
            TokenKind::Close => text.replace_range(token.span.range(), &" ".repeat(bracket.len())),
            _ => {}
        }
    }
    open.reverse();
    (text, open)
}

/// Without one line, and with what was nested in it in its place.
fn without(lines: &[String], position: usize) -> Vec<String> {
    let (own, rest) = (indentation(&lines[position]), &lines[position + 1..]);
    let (nested, after) = rest.split_at(rest.iter().take_while(|line| indentation(line) > own).count());
    let step = nested.iter().map(|line| indentation(line) - own).min().unwrap_or(0);
    let nested = nested.iter().map(|line| line[step..].to_owned());
    lines[..position].iter().cloned().chain(nested).chain(after.iter().cloned()).collect()
}

/// What goes before and after a snippet.
#[derive(Clone, Copy)]
struct Frame {
    language: Language,
    around: Option<&'static [String; 2]>,
    is_function: bool,
}

impl Frame {
    /// The code, and the position of the first line that fails, if any does.
    fn read(self, lines: &[String], dropped: usize) -> Option<(Snippet, Option<usize>)> {
        let (mut text, closers) = balance(self.language, lines);
        let is_unfinished = !closers.is_empty();
        // The last line may end in a comment.
        text.extend(closers.into_iter().flat_map(|bracket| ["\n", bracket]));
        if let Some([before, after]) = self.around {
            text = format!(
                "{before}\n{}{after}",
                String::from_iter(text.lines().map(|line| format!("    {line}\n")))
            );
        } else if let Some(tag) = &self.language.syntax().opening_tag
            && !text.starts_with('<')
            && !text.starts_with("#!")
        {
            text = format!("{tag} {text}");
        }
        let parsed =
            Input { path: String::new(), language: self.language, text: text + "\n" }.parse().ok()?;
        let line = |offset| (parsed.lines.line(offset) as usize - 1).saturating_sub(self.around.iter().len());
        let fault = parsed
            .file
            .problems
            .first()
            .map(|problem| line(problem.offset).min(lines.len().saturating_sub(1)));
        Some((Snippet { parsed, is_statements: self.is_function, dropped, is_unfinished }, fault))
    }

    /// What might mend a fault at a line: to finish a line, or else to leave one out.
    fn repairs(self, lines: &[String], fault: usize) -> impl Iterator<Item = Vec<String>> {
        let (before, last, closers) =
            (fault.saturating_sub(1), lines.len() - 1, balance(self.language, lines).1);
        let closed = (1..=closers.len().min(LOOKAHEAD)).map(move |count| (last, closers[..count].concat()));
        let finished = (before..=fault).rev().map(|line| (line, String::new())).chain(closed).flat_map(
            move |(line, brackets)| {
                self.language.syntax().endings.iter().map(move |ending| {
                    [&lines[..line], &[format!("{}{brackets}{ending}", lines[line])], &lines[line + 1..]]
                        .concat()
                })
            },
        );
        let suspects = [fault, before, last].into_iter().chain((fault + 1..last).take(LOOKAHEAD));
        finished.chain(suspects.map(|line| without(lines, line)))
    }

    /// Takes, time after time, the repair after which the code reads furthest.
    fn mend(self, mut lines: Vec<String>) -> Option<Snippet> {
        let (all, mut attempts) = (lines.len(), 0..MAX_BYTES / ATTEMPT_BYTES.max(lines.concat().len()));
        let (mut snippet, mut fault) = self.read(&lines, 0)?;
        while let Some(position) = fault.filter(|_| !lines.is_empty() && !attempts.is_empty()) {
            let results = self.repairs(&lines, position).zip(&mut attempts).filter_map(|(mended, _)| {
                let (snippet, next) = self.read(&mended, all - mended.len())?;
                let unread = next.map_or(0, |next| mended.len().saturating_sub(next));
                (unread < lines.len() - position || mended.len() < lines.len())
                    .then_some((unread, mended, snippet, next))
            });
            let Some(best) = results.min_by_key(|&(unread, ..)| unread) else { break };
            (_, lines, snippet, fault) = best;
        }
        Some(Snippet { is_unfinished: true, ..snippet })
    }
}

impl Language {
    /// The ways to read a snippet. Lines are mended only if no way that `has_code` needs none of that.
    pub(crate) fn snippets(self, text: &str, has_code: impl Fn(&Snippet) -> bool) -> Vec<Snippet> {
        let all = code_lines(text);
        let lines = fenced(&all).unwrap_or_else(|| all.clone());
        let mut layouts = vec![dedented(self, &lines)];
        // A selection that starts at a statement lacks the indentation of its first line. That is the next line's, or the least.
        if let [first, rest @ ..] = &lines[..] {
            let (first, least) =
                (first.trim_start(), rest.iter().map(|line| indentation(line)).min().unwrap_or(0));
            layouts.push([vec![first.to_owned()], dedented(self, rest)].concat());
            layouts.push(dedented(self, &[&[" ".repeat(least) + first], rest].concat()));
        }
        // The fences may be part of a string.
        layouts.push(dedented(self, &all));
        layouts.sort();
        layouts.dedup();
        let (syntax, alone) = (self.syntax(), Frame { language: self, around: None, is_function: false });
        let frames = [alone, Frame { around: Some(&syntax.function), is_function: true, ..alone }]
            .into_iter()
            .chain(syntax.class.iter().map(|class| Frame { around: Some(class), ..alone }));
        let ways = layouts.iter().flat_map(|lines| frames.clone().map(move |frame| (frame, lines)));
        let sound = ways
            .clone()
            .filter_map(|(frame, lines)| frame.read(lines, 0).filter(|(_, fault)| fault.is_none()));
        let sound = Vec::from_iter(sound.map(|(snippet, _)| snippet).filter(&has_code));
        if sound.is_empty() {
            ways.filter_map(|(frame, lines)| frame.mend(lines.clone())).filter(has_code).collect()
        } else {
            sound
        }
    }
}

//! Writes each hunk of an edit into the twin, in the twin's names and at its indentation.

use std::ops::Range;

use super::alignment::{Alignment, spelling};
use super::hunks::{self, Hunk};
use crate::detect::Scope;
use crate::frontend::TokenKind;
use crate::ir::Span;
use crate::refactor::interface::{
    self, Blocker, BlockerKind, CanPropagate, Edit, Fragment, Lexeme, Replacement, Role, Subject, apply,
    insertion, later_lines,
};
use crate::source::{indent_at, line_start};

/// A whole function, and the copy in it.
struct Version<'a> {
    function: Fragment<'a>,
    copy: Span,
}

struct Carrier<'a> {
    old: &'a Fragment<'a>,
    new: &'a Fragment<'a>,
    twin: &'a Fragment<'a>,
    /// The copy in the old function.
    copy: Span,
    edited: Alignment<'a>,
    twinned: Alignment<'a>,
    language: &'a dyn CanPropagate,
    hunks: &'a [Hunk],
    replacements: Vec<Replacement>,
    imports: Vec<Edit>,
}

fn span_of(lexemes: &[Lexeme], range: &Range<usize>) -> Option<Span> {
    Some(lexemes[range.clone()].first()?.span.to(lexemes[range.clone()].last()?.span))
}

fn starts_line(function: &Fragment, index: usize) -> bool {
    let lexeme = &function.lexemes[index];
    !lexeme.is_implied() && interface::starts_line(function.text, lexeme.span.start)
}

/// The width of an indentation beyond that of its function.
fn depth(function: &Fragment, offset: u32) -> isize {
    indent_at(function.text, offset).len() as isize - function.indent().len() as isize
}

fn comments<'a>(function: &'a Fragment, within: Span) -> impl Iterator<Item = (Span, &'a str)> {
    let is_comment =
        move |span: &Span| within.contains(*span) && Some(*span) != function.function.documentation;
    function.file.prose.iter().copied().filter(is_comment).map(|span| (span, span.of(function.text)))
}

fn has_comment(function: &Fragment, comment: &str) -> bool {
    comments(function, function.span).any(|(_, own)| own == comment)
}

/// Whether a hunk changes the copy. A new name for the function is not for its twin.
fn is_of_copy(hunk: &Hunk, old: &Version, new: &Version) -> bool {
    let (before, function) = (&old.function.lexemes, &old.function);
    let is_inside = before
        .get(hunk.old.start)
        .is_some_and(|next| old.copy.start < next.span.start && next.span.start < old.copy.end);
    let touches = |version: &Version, range| {
        span_of(&version.function.lexemes, range).is_some_and(|span| span.overlaps(version.copy))
    };
    let is_own_name = before[hunk.old.clone()].iter().any(|lexeme| {
        lexeme.text == function.function_name() && lexeme.span.end <= function.function.body_span.start
    });
    !is_own_name && (is_inside || touches(old, &hunk.old) || touches(new, &hunk.new))
}

/// The edits that do to a twin what was done between the old and the new text of its copy.
pub fn carry(
    subjects @ [.., subject]: [Subject; 3],
    scope: Scope,
    language: &dyn CanPropagate,
) -> Result<Vec<Edit>, Blocker> {
    let versions = subjects.map(|Subject { position, parsed, span }| {
        let function = parsed.file.function_around(span)?;
        let copy = if scope == Scope::Function { function.span } else { span };
        Some(Version { function: Fragment::of_function(position, parsed, function, language.lexer()), copy })
    });
    let [Some(old), Some(new), Some(twin)] = &versions else {
        let message = "the copy could not be read again; run with --no-cache";
        return Err(subject.blocker(BlockerKind::Context, message));
    };
    let edited = Alignment::new(&old.function.lexemes, &new.function.lexemes, true);
    let mut hunks = hunks::between(&old.function.lexemes, &new.function.lexemes, &edited);
    hunks.retain(|hunk| is_of_copy(hunk, old, new));
    let mut carrier = Carrier {
        old: &old.function,
        new: &new.function,
        twin: &twin.function,
        copy: old.copy,
        edited,
        twinned: Alignment::new(&old.function.lexemes, &twin.function.lexemes, false),
        language,
        hunks: &hunks,
        replacements: Vec::new(),
        imports: Vec::new(),
    };
    hunks.iter().try_for_each(|hunk| carrier.hunk(hunk))?;
    carrier.indentation()?;
    let spans = carrier.replacements.iter().map(|(span, _)| *span);
    let Some(whole) =
        spans.reduce(|one, other| Span { start: one.start.min(other.start), end: one.end.max(other.end) })
    else {
        let message = "the edit changed only names or layout, or lies outside what the copies share";
        return Err(twin.function.blocker_at(BlockerKind::Difference, twin.copy, message));
    };
    let edit = twin.function.edit(whole, &apply(twin.function.text, whole, carrier.replacements));
    Ok(carrier.imports.into_iter().chain([edit]).collect())
}

impl Carrier<'_> {
    /// Where the twin is near a lexeme of the old text.
    fn refusal(&self, near: usize, message: &str) -> Blocker {
        let known = self.twinned.placed.iter().take(near + 1).rev().find_map(|&place| place);
        let next = known.and_then(|known| self.twin.lexemes.get(known + 1));
        self.twin.blocker_at(BlockerKind::Difference, next.map_or(self.twin.span, |next| next.span), message)
    }

    /// The twin's indentation for a line of the new text, which is near a lexeme of the old.
    fn indent_for(&self, offset: u32, near: usize) -> String {
        let Self { old, twin, .. } = *self;
        let shared = |&index: &usize| {
            starts_line(old, index)
                && self.twinned.placed[index].is_some_and(|place| starts_line(twin, place))
        };
        let near = near.min(old.lexemes.len() - 1);
        let in_copy = (0..=near).rev().take_while(|&index| old.lexemes[index].span.start >= self.copy.start);
        let anchor = in_copy.chain(near..old.lexemes.len()).find(shared);
        let [from, to] = match anchor.and_then(|index| Some((index, self.twinned.placed[index]?))) {
            Some((index, place)) => [old.lexemes[index].span.start, twin.lexemes[place].span.start],
            None => [old.span.start, twin.span.start],
        };
        let step = |function: &Fragment| function.unit().len() as isize;
        let width = indent_at(twin.text, to).len() as isize
            + (depth(self.new, offset) - depth(old, from)) * step(twin) / step(old);
        twin.unit()[..1].repeat(width.max(0) as usize)
    }

    /// The twin's word for a lexeme of the new text.
    fn translated(&mut self, index: usize, near: usize) -> Result<String, Blocker> {
        let lexeme = &self.new.lexemes[index];
        let twin = self.twin;
        let name = lexeme.text.as_str();
        let is_in = |function: &Fragment, name: &str| {
            function.lexemes.iter().any(|other| other.text == name && other.role != Role::Plain)
        };
        let is_namesake = |own: &Lexeme| own.text == name && own.variable().is_some();
        let before = self.edited.variables.iter().find(|(_, now)| **now == name).map(|(before, _)| *before);
        let word = match (lexeme.role, before) {
            (Role::Variable(_), Some(before)) => self.twinned.variables.get(before).copied(),
            (Role::Variable(symbol), None) => {
                let declaration = self.new.file.symbol(symbol).declaration;
                let is_carried = self.hunks.iter().any(|hunk| {
                    span_of(&self.new.lexemes, &hunk.new).is_some_and(|span| span.contains(declaration))
                });
                if is_carried && is_in(twin, name) {
                    let what = "and the twin has that name already; rename one of them";
                    return Err(self.refusal(near, &format!("the edit brings in `{name}`, {what}")));
                }
                (is_carried || is_in(twin, name)).then_some(name)
            }
            _ if lexeme.kind == TokenKind::Word && self.twinned.words.contains_key(name) => {
                Some(self.twinned.words[name])
            }
            (Role::Free, _) if twin.lexemes.iter().any(is_namesake) => None,
            (Role::Free, _) if !is_in(twin, name) => {
                self.language.share(self.new, index, twin).map(|imports| {
                    self.imports.extend(imports);
                    name
                })
            }
            _ if !self.language.can_hold(self.new, lexeme, twin) => None,
            _ => return Ok(lexeme.span.of(self.new.text).to_owned()),
        };
        let what = "which the twin lacks, or has with another meaning; make the edit by hand";
        let word = word.ok_or_else(|| self.refusal(near, &format!("the edit uses `{name}`, {what}")))?;
        Ok(self.language.spelt_out(&self.new.lexemes[..index], word) + word)
    }

    /// The part of the twin that a hunk replaces, and the part of the new text that takes its place.
    fn place(&self, hunk: &Hunk) -> Option<(Span, Span)> {
        let [old, new, twin] = [self.old, self.new, self.twin].map(|function| &function.lexemes);
        let placed = &self.twinned.placed;
        let is_moved = |index: usize| {
            let count = |all: &[Lexeme]| all.iter().filter(|other| other.text == old[index].text).count();
            self.twinned.words.contains_key(old[index].text.as_str()) && count(new) >= count(old)
        };
        let in_twin = |index: usize| self.twinned.equal[index].or(placed[index].filter(|_| is_moved(index)));
        let removed: Vec<usize> = hunk.old.clone().map(in_twin).collect::<Option<_>>()?;
        let left = hunk.old.start.checked_sub(1).and_then(|index| placed[index]);
        let right = placed.get(hunk.old.end).copied().flatten();
        let start = removed.first().copied().or(left.map(|left| left + 1)).or(right)?;
        let own = start..start + removed.len();
        let has_left = left.is_some_and(|left| left + 1 == own.start);
        let has_right = right == Some(own.end);
        let is_edge = |index: usize| old.get(index).is_none_or(|lexeme| !self.copy.contains(lexeme.span));
        let end_before = |all: &[Lexeme], index: usize| Some(all.get(index.checked_sub(1)?)?.span.end);
        let between = |all: &[Lexeme], range: &Range<usize>| {
            Some(Span { start: end_before(all, range.start)?, end: all.get(range.end)?.span.start })
        };
        let through = |all: &[Lexeme], range: &Range<usize>| {
            Some(Span { start: end_before(all, range.start)?, end: end_before(all, range.end)? })
        };
        // A line that is put between two others needs both to be there, or else one of them and the edge of the copy.
        let is_anchored = !removed.is_empty() || (has_left && (has_right || is_edge(hunk.old.end)));
        match hunk.is_whole_statements {
            _ if !removed.iter().copied().eq(own.clone()) => None,
            true if is_anchored => through(twin, &own).zip(through(new, &hunk.new)),
            true => {
                let next = right.filter(|_| is_edge(hunk.old.start.saturating_sub(2)))?;
                through(twin, &(next..next)).zip(through(new, &hunk.new))
            }
            false => between(twin, &own).zip(between(new, &hunk.new)).filter(|_| has_left && has_right),
        }
    }

    /// Why the twin has no place for a hunk.
    fn misfit(&self, hunk: &Hunk, near: usize) -> Blocker {
        let added = Vec::from_iter(self.new.lexemes[hunk.new.clone()].iter().map(spelling));
        let next = self.twinned.placed[near].map_or(&[][..], |left| &self.twin.lexemes[left + 1..]);
        if !added.is_empty() && next.iter().map(spelling).take(added.len()).eq(added) {
            self.refusal(near, "the twin has this edit already")
        } else {
            self.refusal(near, "the twin differs where the edit was made; make it by hand if it applies")
        }
    }

    /// A hunk's new text, which lies in `source`, as the twin needs it.
    fn rewritten(&mut self, hunk: &Hunk, source: Span, near: usize) -> Result<String, Blocker> {
        let new = self.new;
        let mut changes = Vec::new();
        for index in hunk.new.clone().filter(|&index| !new.lexemes[index].is_implied()) {
            changes.push((new.lexemes[index].span, self.translated(index, near)?));
        }
        // The edit's own comments go with it, and of the old ones only those that the twin has too.
        let code_end = |prose: Span| new.text[..prose.start as usize].trim_end().len() as u32;
        for (span, comment) in comments(new, source) {
            if has_comment(self.old, comment) && !has_comment(self.twin, comment) {
                changes.push((Span { start: code_end(span).max(source.start), ..span }, String::new()));
            }
        }
        if let Some(docstring) = new.function.documentation.filter(|span| source.contains(*span)) {
            changes.push((Span { start: code_end(docstring), ..docstring }, String::new()));
        }
        for start in later_lines(new.text, source) {
            let indent = Span { start, end: start + indent_at(new.text, start).len() as u32 };
            if !new.text[indent.end as usize..].starts_with('\n') {
                changes.push((indent, self.indent_for(start, near)));
            }
        }
        let next = self.twinned.placed.get(hunk.old.end).copied().flatten();
        let next = next.map_or("", |place| self.twin.word(place));
        Ok(apply(new.text, source, changes) + &self.language.spelt_out(&new.lexemes[hunk.new.clone()], next))
    }

    fn hunk(&mut self, hunk: &Hunk) -> Result<(), Blocker> {
        let twin = self.twin;
        let near = hunk.old.start.saturating_sub(1);
        let (mut target, source) = self.place(hunk).ok_or_else(|| self.misfit(hunk, near))?;
        let text = self.rewritten(hunk, source, near)?;
        let replaced = comments(twin, target).map(|(_, comment)| comment);
        if let Some(docstring) = twin.function.documentation.filter(|span| target.contains(*span)) {
            let before = twin.lexemes_in(Span { end: docstring.start, ..target });
            if before.iter().any(|lexeme| lexeme.kind != TokenKind::Newline) {
                let message = "the twin has its docstring where the edit was made; make it by hand";
                return Err(self.refusal(near, message));
            }
            target.start = docstring.end;
        }
        // The twin's own comments stay, above the new text.
        let indent = indent_at(twin.text, target.end - target.of(twin.text).trim_start().len() as u32);
        let own = replaced.filter(|own| !has_comment(self.old, own) && !text.contains(own));
        let own: String = own.map(|own| format!("\n{indent}{own}")).collect();
        let line_before = line_start(twin.text, target.start).saturating_sub(1);
        let above = if text.starts_with('\n') { target.start } else { line_before };
        self.replacements.extend((!own.is_empty()).then(|| insertion(above, own)));
        // A docstring stays the first statement.
        let after = twin.function.documentation.filter(|span| {
            target.range().is_empty()
                && target.end <= span.start
                && twin.lexemes_in(Span { start: target.end, end: span.start }).is_empty()
        });
        self.replacements.push((after.map_or(target, |span| Span { start: span.end, ..span }), text));
        Ok(())
    }

    /// Moves the lines that the edit only indented, as when it put them under an `if`.
    fn indentation(&mut self) -> Result<(), Blocker> {
        let Self { old, new, twin, .. } = *self;
        let mut kept: Vec<Option<usize>> = self.edited.equal.clone();
        for hunk in self.hunks {
            // Sliding a hunk has changed which tokens next to it are the kept ones.
            kept[hunk.old.clone()].fill(None);
            kept.iter_mut().skip(hunk.old.end).take(1).for_each(|next| *next = Some(hunk.new.end));
        }
        for (index, now) in kept.into_iter().enumerate().filter_map(|(index, now)| Some((index, now?))) {
            let before = old.lexemes[index].span;
            let after = new.lexemes[now].span;
            if !self.copy.contains(before)
                || !starts_line(old, index)
                || !starts_line(new, now)
                || depth(old, before.start) == depth(new, after.start)
            {
                continue;
            }
            let is_followed = |&place: &usize| {
                let next =
                    (place + 1..twin.lexemes.len()).find(|&later| spelling(&twin.lexemes[later - 1]) == "\n");
                next.is_none_or(|next| {
                    self.twinned.placed.contains(&Some(next))
                        || depth(twin, twin.lexemes[next].span.start)
                            < depth(twin, twin.lexemes[place].span.start)
                })
            };
            let Some(place) = self.twinned.placed[index].filter(is_followed) else {
                let message = "the edit indents lines that the twin has in another form; make it by hand";
                return Err(self.refusal(index, message));
            };
            let start = twin.lexemes[place].span.start;
            let gap = Span { start: twin.lexemes[place.saturating_sub(1)].span.end, end: start };
            let own = indent_at(twin.text, start);
            let starts = later_lines(twin.text, gap).filter(|&start| indent_at(twin.text, start) == own);
            let indent = self.indent_for(after.start, index);
            self.replacements
                .extend(starts.map(|start| (Span { start, end: start + own.len() as u32 }, indent.clone())));
        }
        Ok(())
    }
}

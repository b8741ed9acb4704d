//! What the comments for other tools cover. Each has the scope that its own tool gives it.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::headers::Headers;
use crate::ir::{Directive, File, Item, Kind, Mark, Problem, RegionOwner, Span};
use crate::source::Lines;

#[derive(Default)]
pub struct Marked<'a> {
    /// Each with the comment that opens it.
    pub spans: Vec<(&'a Directive, Span)>,
    pub problems: Vec<Problem>,
}

impl<'a> Marked<'a> {
    pub fn new(file: &'a File, lines: &Lines, text: &str, headers: &Headers) -> Self {
        let marks =
            file.directives.iter().filter_map(|comment| Some((comment, comment.marker.as_ref()?.mark)));
        let marks = Vec::from_iter(marks);
        let mut this = Self::default();
        if marks.is_empty() {
            return this;
        }
        this.add_regions(&marks, lines, RegionOwner::Jscpd);
        this.add_regions(&marks, lines, RegionOwner::Pmd);
        let layout = Layout::new(file, lines, text, headers);
        this.add_disabled(&marks, &layout);
        for &(comment, mark) in &marks {
            let line = lines.line(comment.span.start);
            let span = match mark {
                Mark::File => Some(Span::WHOLE_FILE),
                Mark::NextLine => Some(layout.lines_from(line + 1, lines.start(line + 1))),
                Mark::Function => layout.subject(comment).and_then(|line| layout.item_at(line)),
                Mark::Statement => layout
                    .subject(comment)
                    .map(|line| layout.item_at(line).unwrap_or_else(|| layout.starting_at(line))),
                _ => None,
            };
            this.spans.extend(span.map(|span| (comment, span)));
        }
        this
    }

    /// Regions do not nest: the first end closes one.
    fn add_regions(&mut self, marks: &[(&'a Directive, Mark)], lines: &Lines, tool: RegionOwner) {
        let line_start = |comment: &Directive| lines.start(lines.line(comment.span.start));
        let mut open = None;
        for &(comment, mark) in marks {
            if mark == Mark::Start(tool) {
                open = open.or(Some(comment));
            } else if let Some(start) = open.take_if(|_| mark == Mark::End(tool)) {
                self.spans.push((start, Span { start: line_start(start), end: comment.span.end }));
            }
        }
        match (open, tool) {
            (None, _) => {}
            (Some(start), RegionOwner::Pmd) => {
                self.spans.push((start, Span { start: line_start(start), ..Span::WHOLE_FILE }))
            }
            (Some(start), RegionOwner::Jscpd) => self.problems.push(Problem {
                offset: start.span.start,
                message: "`jscpd:ignore-start` is never closed, so it has no effect; add `jscpd:ignore-end`"
                    .to_owned(),
            }),
        }
    }

    /// Each `Disable` covers its scope, less those of the `Enable`s in it.
    fn add_disabled(&mut self, marks: &[(&'a Directive, Mark)], layout: &Layout) {
        let switches = marks.iter().filter(|(_, mark)| matches!(mark, Mark::Disable | Mark::Enable));
        let scopes = layout.scopes(switches.clone().map(|&(comment, _)| comment));
        let (disabled, enabled): (Vec<_>, Vec<_>) =
            switches.zip(scopes).partition(|((_, mark), _)| *mark == Mark::Disable);
        let mut reached = FxHashSet::default();
        'comments: for (&(comment, _), mut rest) in disabled {
            let spans_before = self.spans.len();
            let later = enabled.partition_point(|(_, scope)| scope.start < rest.start);
            for (position, (_, gap)) in enabled.iter().enumerate().skip(later) {
                // From here on an earlier comment has covered the same. This one needs only a span to be listed with.
                if self.spans.len() > spans_before && !reached.insert((position, rest.start, rest.end)) {
                    continue 'comments;
                }
                if gap.start >= rest.end || rest.start >= rest.end {
                    break;
                }
                self.spans
                    .extend((rest.start < gap.start).then_some((comment, Span { end: gap.start, ..rest })));
                rest.start = rest.start.max(gap.end);
            }
            self.spans.extend((rest.start < rest.end).then_some((comment, rest)));
        }
    }
}

/// Where the constructs of a file start and end.
struct Layout<'a> {
    headers: &'a Headers,
    lines: &'a Lines,
    text: &'a str,
    /// Of the items, statements and expressions, in source order, each before those in it.
    constructs: Vec<Span>,
    blocks: Vec<Span>,
    /// By line, how far the constructs that start on it reach.
    reach: FxHashMap<u32, u32>,
    blank_lines: Vec<u32>,
}

impl<'a> Layout<'a> {
    fn new(file: &'a File, lines: &'a Lines, text: &'a str, headers: &'a Headers) -> Self {
        let all = file.functions.iter().flat_map(|function| file.descendants(function.body));
        let (blocks, others): (Vec<_>, Vec<_>) =
            all.partition(|&id| matches!(file.kind(id), Kind::Block { .. }));
        let items = file.items.iter().map(Item::span);
        let mut constructs = Vec::from_iter(others.into_iter().map(|id| file.span(id)).chain(items));
        constructs.sort_by_key(|span| (span.start, Reverse(span.end)));
        let is_top_level =
            |id: &_| file.functions.iter().last().is_some_and(|top| top.is_module() && top.body == *id);
        let blocks = blocks.into_iter().filter(|id| !is_top_level(id)).map(|id| file.span(id)).collect();
        let mut reach = FxHashMap::default();
        for span in &constructs {
            let end = reach.entry(lines.line(span.start)).or_default();
            *end = span.end.max(*end);
        }
        let blank_lines =
            (1..=lines.count()).filter(|&line| lines.text(line, text).trim().is_empty()).collect();
        Self { headers, lines, text, constructs, blocks, reach, blank_lines }
    }

    /// From the start of a line to the end of the line that has `last`.
    fn lines_from(&self, line: u32, last: u32) -> Span {
        Span { start: self.lines.start(line), end: self.lines.start(self.lines.line(last) + 1) }
    }

    fn stands_alone(&self, comment: &Directive) -> bool {
        let start = self.lines.start(self.lines.line(comment.span.start));
        Span { start, end: comment.span.start }.of(self.text).trim().is_empty()
    }

    /// The line that a comment is on or, if no blank line parts them, above.
    fn subject(&self, comment: &Directive) -> Option<u32> {
        let line = self.lines.line(comment.span.start);
        if !self.stands_alone(comment) {
            return Some(line);
        }
        let below = self.lines.line(comment.next_code);
        let next_blank = self.blank_lines.get(self.blank_lines.partition_point(|&blank| blank < line));
        next_blank.is_none_or(|&blank| blank >= below).then_some(below)
    }

    /// The function or class whose header is on a line.
    fn item_at(&self, line: u32) -> Option<Span> {
        self.headers.on_line(line).first().copied()
    }

    /// A line, and the rest of all that starts on it.
    fn starting_at(&self, line: u32) -> Span {
        let whole = self.lines_from(line, self.lines.start(line));
        Span { end: self.reach.get(&line).map_or(whole.end, |&end| end.max(whole.end)), ..whole }
    }

    /// For each of some comments, in source order: a comment on a line of its own reaches to the end of the innermost
    /// construct around it. One after code is for that line, or for the function or class that the line opens.
    fn scopes<'d>(&self, comments: impl Iterator<Item = &'d Directive>) -> Vec<Span> {
        let mut all = [&self.constructs[..], &self.blocks].concat();
        all.sort_by_key(|span| (span.start, Reverse(span.end)));
        let mut all = all.into_iter().peekable();
        let mut around: Vec<Span> = Vec::new();
        let scope = |comment: &Directive| {
            let offset = comment.span.start;
            around.extend(std::iter::from_fn(|| all.next_if(|span| span.start <= offset)));
            while around.pop_if(|span| span.end <= offset).is_some() {}
            let line = self.lines.line(offset);
            match self.stands_alone(comment) {
                true => Span {
                    start: self.lines.start(line),
                    end: around.last().unwrap_or(&Span::WHOLE_FILE).end,
                },
                false => self.item_at(line).unwrap_or_else(|| self.lines_from(line, offset)),
            }
        };
        comments.map(scope).collect()
    }
}

//! Writes drafts of a file's tokens and parses them. Where the grammar fails, the language may patch the draft.
//! Otherwise that statement is left out, as a syntax error, and the grammar runs again.

use std::cmp::Reverse;
use std::ops::Range;

use super::role::{Node, Role};
use super::stream::Stream;
use crate::frontend::draft::Draft;
use crate::frontend::limits::{MAX_ERRORS, Refusal};
use crate::frontend::syntax::Grammar;
use crate::frontend::token::{Token, TokenKind};
use crate::ir::{NewlyRead, ReadSince, Span, deeper};

/// How many tokens may be parsed in vain for one file.
const MAX_WASTE: usize = 2_000_000;
/// What finding one failure costs beside that, in the same measure.
const COST_OF_FAILURE: usize = 500;

/// What a draft has in the place of some tokens, or before one. A `_` in it stands for them, as a name.
#[derive(Clone, PartialEq, Eq)]
pub struct Patch {
    pub tokens: Range<usize>,
    pub text: &'static str,
    /// Tokens from further on, which the draft has after the text.
    moved: Range<usize>,
    /// The text follows the token, on its line, and does not replace it.
    is_appended: bool,
    since: ReadSince,
}

impl Patch {
    pub fn replace(tokens: Range<usize>, text: &'static str) -> Self {
        Self { tokens, text, moved: 0..0, is_appended: false, since: ReadSince::default() }
    }

    pub fn remove(tokens: Range<usize>) -> Self {
        Self::replace(tokens, "")
    }

    pub fn insert(before: usize, text: &'static str) -> Self {
        Self::replace(before..before, text)
    }

    pub fn append(token: usize, text: &'static str) -> Self {
        Self { is_appended: true, ..Self::replace(token..token + 1, text) }
    }

    /// Brings tokens here from further on. Another patch must remove them there.
    pub fn followed_by(self, moved: Range<usize>) -> Self {
        Self { moved, ..self }
    }

    /// Says that the releases before that one lacked the patch, and so took its statement for a syntax error.
    pub fn since(self, since: ReadSince) -> Self {
        Self { since, ..self }
    }
}

/// Tokens that are parsed on their own.
#[derive(Clone)]
pub struct Piece {
    pub tokens: Range<usize>,
    pub patches: Vec<Patch>,
}

/// Where the grammar fails.
pub struct Failure {
    /// The first token that it cannot take.
    pub token: usize,
    pub statement: Range<usize>,
}

/// How a language gets from tokens to trees.
pub struct Reader {
    /// Drops the tokens that are no part of the code, before brackets are paired.
    pub preprocess: fn(&str, &mut Vec<Token>),
    pub grammar: fn(&Stream) -> &'static Grammar<Role>,
    /// What is worth parsing, patched for the known gaps of the grammar.
    pub pieces: fn(&Stream) -> Vec<Piece>,
    /// Ways to step around a failure that need be no syntax error. The first that has not been tried is taken.
    pub repairs: fn(&Stream, &Failure) -> Vec<Vec<Patch>>,
    /// Another way to write a piece that would lose a statement. It is given the piece without its repairs.
    pub second_draft: fn(&Stream, Piece) -> Option<Piece>,
    /// What a draft has in the place of the token at a position, unless it is copied.
    pub stand_in: StandIn,
}

type StandIn = fn(&Stream, usize) -> Option<&'static str>;

impl Reader {
    /// Shows `lower` the tree of each piece, and adds the offsets of the syntax errors to `faults`. Gives the
    /// code that earlier releases lost.
    pub fn parse(
        &self,
        stream: &Stream,
        pieces: Vec<Piece>,
        faults: &mut Vec<u32>,
        mut lower: impl FnMut(Node),
    ) -> Result<Vec<NewlyRead>, Refusal> {
        let grammar = (self.grammar)(stream);
        let mut waste = 0;
        let mut newly_read = Vec::new();
        // What the patches that earlier releases lacked would have cost them.
        let mut earlier_waste = 0;
        for mut piece in pieces {
            let mut last_lost: Option<Range<usize>> = None;
            let mut fresh = Some((piece.clone(), waste));
            while !piece.tokens.is_empty() {
                let draft = piece.draft(stream, self.stand_in);
                let near = match grammar.try_parse(&draft.text) {
                    Ok(tree) => {
                        let mut syntax = grammar.flatten(tree, &draft)?;
                        if piece.patches.iter().any(|patch| !patch.moved.is_empty()) {
                            syntax.enclose_children();
                        }
                        lower(syntax.root());
                        break;
                    }
                    Err(near) => near,
                };
                let reached = grammar.locate_failure(&draft.text, near);
                let offset = if reached == 0 { 0 } else { draft.end(reached, &mut 0) };
                let token = piece.next_written(stream.at(offset));
                waste += piece.tokens.len() + COST_OF_FAILURE;
                if waste > MAX_WASTE {
                    let message = "too many syntax errors for its size, so the file is not analysed; fix it or exclude it";
                    return Err(Refusal {
                        offset: faults.first().copied().unwrap_or(offset),
                        message: message.to_owned(),
                    });
                }
                // What is left of a broken statement often fails too.
                if let Some(lost) = self.step_around(stream, &mut piece, token) {
                    if let Some((first, waste_before)) = fresh.take()
                        && let Some(second) = (self.second_draft)(stream, first)
                    {
                        piece = second;
                        waste = waste_before;
                        continue;
                    }
                    let is_new =
                        last_lost.as_ref().is_none_or(|last| lost.start > last.end || lost.end < last.start);
                    faults.extend(
                        is_new.then(|| stream.tokens[token.clamp(lost.start, lost.end - 1)].span.start),
                    );
                    last_lost = Some(lost);
                }
            }
            for patch in piece.patches.iter().filter(|patch| patch.since > ReadSince::default()) {
                earlier_waste += piece.tokens.len() + COST_OF_FAILURE;
                // A statement often failed twice, and too many failures cost the whole file.
                let was_refused = 2 * newly_read.len() > MAX_ERRORS || waste + 2 * earlier_waste > MAX_WASTE;
                let span =
                    if was_refused { Span::new(0, stream.text.len()) } else { piece.cost_of(stream, patch) };
                newly_read.push(NewlyRead { span, since: patch.since });
                if was_refused {
                    break;
                }
            }
        }
        Ok(newly_read)
    }

    /// Changes the piece. Gives the tokens that this costs, if any.
    fn step_around(&self, stream: &Stream, piece: &mut Piece, token: usize) -> Option<Range<usize>> {
        let is_written =
            |statement: &Range<usize>| !piece.patches.contains(&Patch::remove(statement.clone()));
        let Some(statement) = piece.statements_around(stream, token).find(is_written) else {
            return Some(std::mem::take(&mut piece.tokens));
        };
        let failure = Failure { token, statement };
        let is_new = |patches: &Vec<Patch>| !patches.iter().all(|patch| piece.patches.contains(patch));
        if let Some(patches) = (self.repairs)(stream, &failure).into_iter().find(is_new) {
            piece.patches.extend(patches);
            return None;
        }
        piece.patches.push(Patch::remove(failure.statement.clone()));
        Some(failure.statement)
    }
}

impl Piece {
    pub fn whole(stream: &Stream, patches: Vec<Patch>) -> Vec<Self> {
        vec![Self { tokens: 0..stream.tokens.len(), patches }]
    }

    /// Innermost first.
    pub fn statements_around(&self, stream: &Stream, token: usize) -> impl Iterator<Item = Range<usize>> {
        let blocks = stream.around(token).take_while(|opening| self.tokens.contains(opening));
        let blocks = blocks
            .filter(|&opening| (stream.boundaries.holds_statements)(stream, opening))
            .map(|opening| stream.inside(opening));
        blocks.chain([self.tokens.clone()]).filter_map(move |block| {
            stream.statements(block).take_while(|statement| statement.start <= token).last()
        })
    }

    /// The code that is left out if the grammar fails for lack of a patch.
    fn cost_of(&self, stream: &Stream, patch: &Patch) -> Span {
        let statement =
            self.statements_around(stream, patch.tokens.start).next().unwrap_or(self.tokens.clone());
        stream.span(statement.start..statement.end.max(patch.tokens.end))
    }

    /// The first token from this one on that no patch removes, or else the last. The patches are sorted.
    fn next_written(&self, token: usize) -> usize {
        let after_moved =
            self.patches.iter().find(|patch| !patch.moved.is_empty() && patch.moved.end == token);
        let token = after_moved.map_or(token, |patch| patch.tokens.end);
        let removals = self.patches.iter().filter(|patch| patch.text.is_empty());
        let next = removals
            .fold(token, |token, patch| if patch.tokens.contains(&token) { patch.tokens.end } else { token });
        next.clamp(self.tokens.start, self.tokens.end - 1)
    }

    fn draft(&mut self, stream: &Stream, stand_in: StandIn) -> Draft {
        // At one token: what is inserted, then the longest patch, and of equals the one that removes.
        self.patches.sort_by_key(|Patch { tokens, text, .. }| {
            (tokens.start, !tokens.is_empty(), Reverse(tokens.end), !text.is_empty())
        });
        let mut draft = Draft::with_capacity(4 * self.tokens.len());
        self.write_patched(stream, self.tokens.clone(), self.tokens.start, stand_in, &mut draft);
        draft.text.push(b'\n');
        draft
    }

    /// Writes some tokens, with the patches from the token `patched` on. The patches are sorted.
    fn write_patched(
        &self,
        stream: &Stream,
        range: Range<usize>,
        patched: usize,
        stand_in: StandIn,
        draft: &mut Draft,
    ) {
        let patches = &self.patches[self.patches.partition_point(|patch| patch.tokens.start < patched)..];
        let mut next = range.start;
        for Patch { tokens, text, moved, is_appended, .. } in
            patches.iter().take_while(|patch| patch.tokens.start < range.end)
        {
            if tokens.start < next {
                continue;
            }
            (next..tokens.start).for_each(|index| write(stream, index, stand_in, draft));
            next = tokens.end;
            if *is_appended {
                write(stream, tokens.start, stand_in, draft);
                draft.insert(stream.tokens[tokens.start].span.end, text);
                continue;
            }
            if stream.breaks_line(tokens.start) {
                draft.end_line();
            }
            let start = stream.tokens[tokens.start].span;
            match text.split_once('_') {
                Some((before, after)) => {
                    let span = start.to(stream.tokens[tokens.end - 1].span);
                    draft.replace(span.beginning(), before);
                    draft.attach(span, "_");
                    draft.insert(span.end, after);
                }
                None if text.is_empty() => {}
                None => draft.replace(start.beginning(), text),
            }
            if !moved.is_empty() {
                // The patch at their start removes them.
                deeper(|| self.write_patched(stream, moved.clone(), moved.start + 1, stand_in, draft));
            }
        }
        (next..range.end).for_each(|index| write(stream, index, stand_in, draft));
    }
}

/// Whether a word is worth shortening, and none that a grammar knows, such as `readonly`, `FALSE` or `size_t`.
fn is_long_name(word: &[u8]) -> bool {
    word.len() > 5
        && word[0] != b'_'
        && !word.ends_with(b"_t")
        && word.iter().any(|&byte| byte.is_ascii_uppercase() || byte == b'_')
}

/// A literal or a long name gets a short stand-in, since lowering reads its value from the source.
pub fn plain_stand_in(stream: &Stream, index: usize) -> Option<&'static str> {
    let Token { kind, span } = stream.tokens[index];
    let bytes = &stream.text.as_bytes()[span.range()];
    let is_plain_number = || bytes.iter().all(u8::is_ascii_digit) && !matches!(bytes, [b'0', _, ..]);
    match kind {
        TokenKind::Text if bytes.ends_with(b"'") => Some("'x'"),
        TokenKind::Text => Some("\"\""),
        TokenKind::Word if is_long_name(bytes) => Some("x"),
        TokenKind::FormatText => Some("x"),
        TokenKind::Number if !is_plain_number() => Some("1 "),
        TokenKind::Invalid => Some("\\"),
        _ => None,
    }
}

fn write(stream: &Stream, index: usize, stand_in: StandIn, draft: &mut Draft) {
    if stream.breaks_line(index) {
        draft.end_line();
    }
    let Token { kind, span } = stream.tokens[index];
    let is_implied = span.start == span.end;
    match kind {
        TokenKind::Close if is_implied => {
            draft.insert(span.start, (stream.boundaries.closer)(stream.word(stream.partner(index))))
        }
        TokenKind::Punctuation if is_implied => draft.insert(span.start, ";"),
        _ if let Some(text) = stand_in(stream, index) => draft.replace(span, text),
        TokenKind::Directive => {}
        _ => draft.copy(stream.text, span),
    }
}

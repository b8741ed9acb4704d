//! Cuts tokens into clauses. It knows no language: brackets, tags, separators and lines decide.
//!
//! ```text
//! interface Parcel {          depth 0    interface Parcel
//!   size: Box<Cm>; id: Id     depth 1    size Box < Cm >
//! }                           depth 1    id Id
//! ```

use xxhash_rust::xxh3::xxh3_64;

use super::nesting::{Effect, effects};
use crate::frontend::formats::Nature;
use crate::frontend::registry::Language;
use crate::frontend::token::{Token, TokenKind};
use crate::ir::{Clause, MAX_TERMS, Passage, PassageKind, Span, Term, TermKind};

/// So few terms before an import are a preamble that many files have, such as `"use strict"`.
const MOST_IN_PREAMBLE: usize = 12;

/// A clause whose nested ones are still being read.
struct Head {
    clause: Option<usize>,
    /// That of its line, if only indentation nests clauses in it.
    indent: Option<usize>,
}

pub struct Cutter<'a> {
    passage: &'a mut Passage,
    text: &'a str,
    language: Language,
    heads: Vec<Head>,
    /// How many of those have a bracket or a tag.
    blocks: usize,
    /// How many brackets are open in which no clause ends.
    inline: usize,
    is_in_tag: bool,
    is_in_import: bool,
    /// The line is an attribute or a decorator, which belongs to the next.
    is_in_attribute: bool,
    /// Where the clause starts that is being read, and its first term.
    current: Option<(u32, usize)>,
    /// The clause before it at the same depth.
    sibling: Option<usize>,
    /// That of the last line outside all blocks.
    indent: usize,
    /// Where the last token ended.
    end: u32,
}

impl<'a> Cutter<'a> {
    /// Adds the clauses of some tokens to a passage. The `gaps` are code among them whose tokens are left out.
    pub fn cut(passage: &'a mut Passage, language: Language, text: &'a str, tokens: &[Token], gaps: &[Span]) {
        let mut cutter = Self {
            passage,
            text,
            language,
            heads: Vec::new(),
            blocks: 0,
            inline: 0,
            is_in_tag: false,
            is_in_import: false,
            is_in_attribute: false,
            current: None,
            sibling: None,
            indent: 0,
            end: 0,
        };
        let mut gaps = gaps.iter().peekable();
        let mut previous = None;
        for (&token, effect) in tokens.iter().zip(effects(text, tokens, language.nature() == Nature::Markup))
        {
            while let Some(&gap) = gaps.next_if(|gap| gap.start < token.span.start) {
                cutter.gap(previous, gap);
            }
            cutter.look_for_line(previous, token.span);
            cutter.take(token, effect);
            previous = Some(token);
        }
        gaps.for_each(|&gap| cutter.gap(previous, gap));
        cutter.end_clause();
        while cutter.close_head() {}
    }

    /// Starts a line if `next` is the first on its own, and does not go on with the line before.
    fn look_for_line(&mut self, previous: Option<Token>, next: Span) {
        let between = Span { start: self.end, end: next.start }.of(self.text);
        // In a rule or an element, punctuation and tags do all the cutting, so layout plays no part.
        let ignores_lines =
            self.blocks > 0 && matches!(self.language.nature(), Nature::Style | Nature::Markup);
        if ignores_lines || !self.may_cut() || (previous.is_some() && !between.contains('\n')) {
            return;
        }
        let goes_on = self.is_in_attribute
            || previous.is_some_and(|previous| matches!(previous.span.of(self.text), "=" | "|" | "&" | "+"))
            || matches!(next.of(self.text), "{" | "=" | "|" | "&" | "+" | "?");
        if !goes_on || self.current.is_none() {
            self.new_line(next.start);
        }
        self.is_in_attribute = self.passage.kind == PassageKind::Declarations
            && !self.is_in_import
            && is_attribute(&self.text[next.start as usize..]);
    }

    fn may_cut(&self) -> bool {
        self.inline == 0 && !self.is_in_tag
    }

    /// Outside all blocks, a line is nested in the one before it if it is indented further.
    fn new_line(&mut self, start: u32) {
        self.end_clause();
        if self.blocks > 0 {
            return;
        }
        let (before, line) = self.text.split_at(start as usize);
        let indent = before.len() - before.trim_end_matches([' ', '\t']).len();
        if indent > self.indent && self.sibling.is_some() {
            self.heads.push(Head { clause: self.sibling.take(), indent: Some(self.indent) });
        }
        while self.heads.last().is_some_and(|head| head.indent >= Some(indent)) {
            self.close_head();
        }
        self.indent = indent;
        self.is_in_import = self.passage.kind != PassageKind::Strings
            && self.language.import_words().iter().any(|words| starts_with_words(line, words));
        if self.is_in_import && self.has_only_preamble() {
            self.passage.terms.clear();
            self.passage.clauses.clear();
            self.sibling = None;
        }
    }

    fn has_only_preamble(&self) -> bool {
        let Passage { terms, clauses, .. } = &self.passage;
        self.heads.is_empty()
            && terms.len() <= MOST_IN_PREAMBLE
            && clauses.iter().all(|it| !it.terms.is_empty())
    }

    fn gap(&mut self, previous: Option<Token>, span: Span) {
        self.look_for_line(previous, span);
        self.end_clause();
        self.end = span.end;
        self.add_clause(span.start, self.passage.terms.len());
    }

    fn take(&mut self, token: Token, effect: Effect) {
        let spelling = token.span.of(self.text);
        if matches!(effect, Effect::StartsTag | Effect::Silent | Effect::ClosesBlock) {
            self.end_clause();
        }
        if !matches!(effect, Effect::Silent | Effect::ClosesBlock) {
            self.current.get_or_insert((token.span.start, self.passage.terms.len()));
            self.add_term(token);
        }
        self.end = token.span.end;
        match effect {
            Effect::StartsTag => self.is_in_tag = true,
            Effect::EndsTag => {
                self.is_in_tag = false;
                self.end_clause();
            }
            Effect::OpensBlock => self.open_block(token),
            Effect::ClosesBlock => {
                self.close_head();
            }
            Effect::OpensInline => self.inline += 1,
            Effect::ClosesInline => self.inline = self.inline.saturating_sub(1),
            Effect::None if matches!(spelling, ";" | ",") && self.may_cut() => self.end_clause(),
            Effect::None | Effect::Silent => {}
        }
        if self.own_terms() == MAX_TERMS {
            self.end_clause();
        }
    }

    fn own_terms(&self) -> usize {
        self.current.map_or(0, |(_, first)| self.passage.terms.len() - first)
    }

    fn add_term(&mut self, token: Token) {
        let spelling = token.span.of(self.text);
        let (kind, spelling) = match token.kind {
            TokenKind::Word | TokenKind::Label => (TermKind::Name, spelling),
            TokenKind::Keyword => (TermKind::Syntax, spelling),
            TokenKind::Number => (TermKind::Number, spelling),
            TokenKind::Text => (TermKind::Text, spelling.trim_matches(['"', '\'', '`'])),
            TokenKind::Punctuation if !self.only_parts(spelling) => (TermKind::Syntax, spelling),
            _ => return,
        };
        let spelling = match kind {
            TermKind::Name if self.language.ignores_case() => {
                xxh3_64(spelling.to_ascii_lowercase().as_bytes())
            }
            _ => xxh3_64(spelling.as_bytes()),
        };
        self.passage.terms.push(Term { kind, spelling });
    }

    fn only_parts(&self, punctuation: &str) -> bool {
        matches!(punctuation, "," | ";" | "." | ":" | "-") || (self.is_in_tag && punctuation == "=")
    }

    /// A block without words before it, such as a row of a table, has its bracket for a head.
    fn open_block(&mut self, opener: Token) {
        if self.own_terms() == 0 {
            self.add_term(Token { kind: TokenKind::Keyword, ..opener });
        }
        self.is_in_tag = false;
        self.sibling = None;
        self.end_clause();
        self.heads.push(Head { clause: self.sibling.take(), indent: None });
        self.blocks += 1;
    }

    /// Says whether there was one.
    fn close_head(&mut self) -> bool {
        let Some(head) = self.heads.pop() else { return false };
        self.blocks -= usize::from(head.indent.is_none());
        self.sibling = head.clause;
        if let Some(clause) = head.clause {
            self.passage.clauses[clause].span.end = self.end;
        }
        true
    }

    fn end_clause(&mut self) {
        let Some((start, first_term)) = self.current.take() else { return };
        if self.is_in_import {
            self.passage.terms.truncate(first_term);
        }
        if first_term < self.passage.terms.len() {
            self.add_clause(start, first_term);
        }
    }

    fn add_clause(&mut self, start: u32, first_term: usize) {
        self.sibling = Some(self.passage.clauses.len());
        self.passage.clauses.push(Clause {
            span: Span { start, end: self.end },
            head_end: self.end,
            depth: self.heads.len().try_into().unwrap_or(u16::MAX),
            terms: first_term as u32..self.passage.terms.len() as u32,
        });
    }
}

fn starts_with_words(line: &str, words: &str) -> bool {
    let is_in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    line.strip_prefix(words)
        .is_some_and(|rest| !(words.ends_with(is_in_word) && rest.starts_with(is_in_word)))
}

pub fn is_attribute(line: &str) -> bool {
    line.starts_with('@') || line.starts_with("#[")
}

//! Pairs brackets, tags and the statements of templates, and says which of them hold enough to be cut into clauses.

use rustc_hash::FxHashSet;

use crate::frontend::token::{Token, TokenKind};
use crate::ir::MAX_TERMS;

/// Braces are a block from so many tokens on, and other brackets from so many.
const LEAST_IN_BRACES: usize = 5;
const LEAST_IN_BRACKETS: usize = 24;
/// How many elements that were never closed, such as `<li>`, a closing tag or bracket may end.
const MOST_UNCLOSED: usize = 32;

/// What a token does to the clauses around it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    None,
    /// It ends a head, and the clauses after it are nested in that.
    OpensBlock,
    ClosesBlock,
    /// No clause ends before its partner.
    OpensInline,
    ClosesInline,
    /// It starts a tag, which is a clause of its own. Code between the tags of markup is a tag too.
    StartsTag,
    /// It ends the tag of an element that has no closing tag.
    EndsTag,
    /// It is a part of a closing tag, which only repeats a name.
    Silent,
}

/// What a tag does to the element of its name.
enum Tag<'a> {
    Opening(&'a str),
    Closing(&'a str),
    Alone,
}

struct Opener<'a> {
    position: usize,
    /// `None` for a bracket.
    element: Option<&'a str>,
}

struct Nesting<'a> {
    text: &'a str,
    tokens: &'a [Token],
    effects: Vec<Effect>,
    open: Vec<Opener<'a>>,
    /// What the statements of a template end somewhere, as `{% endfor %}` ends `for`.
    ended: FxHashSet<&'a str>,
}

/// One for each token. A bracket without a partner has none.
pub fn effects(text: &str, tokens: &[Token], is_markup: bool) -> Vec<Effect> {
    let mut nesting = Nesting {
        text,
        tokens,
        effects: vec![Effect::None; tokens.len()],
        open: Vec::new(),
        ended: FxHashSet::default(),
    };
    if is_markup {
        nesting.ended = (0..tokens.len()).filter_map(|start| nesting.ended_by(start)).collect();
    }
    // The first token of each tag that has not ended yet. An attribute may hold an element.
    let mut tags: Vec<usize> = Vec::new();
    for (position, token) in tokens.iter().enumerate() {
        match (token.kind, token.span.of(text)) {
            (TokenKind::Open | TokenKind::FieldStart | TokenKind::FormatStart, _) => {
                nesting.open.push(Opener { position, element: None });
            }
            (TokenKind::Close | TokenKind::FieldEnd | TokenKind::FormatEnd, _) => {
                let Some(start) = nesting.take_opener(None) else { continue };
                if is_markup && tags.is_empty() && nesting.is_between_tags(start, position) {
                    nesting.add_tag(start, position, nesting.statement(start));
                } else {
                    nesting.add_brackets(start, position, !tags.is_empty());
                }
            }
            (TokenKind::Tag, "<" | "</") => tags.push(position),
            (TokenKind::Tag, _) => {
                let Some(start) = tags.pop().filter(|_| tags.is_empty()) else { continue };
                nesting.add_tag(start, position, nesting.element(start, position));
            }
            _ => {}
        }
    }
    nesting.effects
}

impl<'a> Nesting<'a> {
    fn spelling(&self, position: usize) -> &'a str {
        self.tokens.get(position).map_or("", |token| token.span.of(self.text))
    }

    /// Whether the brackets that have just closed are a little code in markup, and not a part of such code.
    fn is_between_tags(&self, start: usize, end: usize) -> bool {
        end - start <= MAX_TERMS
            && self.spelling(start).starts_with(['{', '<'])
            && self.open.last().is_none_or(|outer| outer.element.is_some())
    }

    fn element(&self, start: usize, end: usize) -> Tag<'a> {
        let name = if start + 1 < end { self.spelling(start + 1) } else { "" };
        match (self.spelling(start), self.spelling(end)) {
            ("</", _) => Tag::Closing(name),
            (_, ">") => Tag::Opening(name),
            _ => Tag::Alone,
        }
    }

    /// The first name in some code, and what stands before it.
    fn first_name(&self, start: usize) -> (&'a str, &'a str) {
        let has_mark = self.tokens.get(start + 1).is_some_and(|token| token.kind == TokenKind::Punctuation);
        (self.spelling(start + 1 + usize::from(has_mark)), self.spelling(start + usize::from(has_mark)))
    }

    fn ended_by(&self, start: usize) -> Option<&'a str> {
        let (name, before) = (self.tokens[start].kind == TokenKind::Open).then(|| self.first_name(start))?;
        if before.ends_with('/') { Some(name) } else { name.strip_prefix("end") }
    }

    fn statement(&self, start: usize) -> Tag<'a> {
        match (self.ended_by(start), self.first_name(start).0) {
            (Some(name), _)
                if self.open.iter().rev().take(MOST_UNCLOSED).any(|it| it.element == Some(name)) =>
            {
                Tag::Closing(name)
            }
            (_, name) if self.ended.contains(name) => Tag::Opening(name),
            _ => Tag::Alone,
        }
    }

    fn add_brackets(&mut self, start: usize, end: usize, is_in_tag: bool) {
        let is_brace = self.tokens[start].kind == TokenKind::Open && self.spelling(start) == "{";
        let least = if is_brace { LEAST_IN_BRACES } else { LEAST_IN_BRACKETS };
        [self.effects[start], self.effects[end]] = if end - start > least && !is_in_tag {
            [Effect::OpensBlock, Effect::ClosesBlock]
        } else {
            [Effect::OpensInline, Effect::ClosesInline]
        };
    }

    /// All of a tag is one clause, whatever brackets it holds.
    fn add_tag(&mut self, start: usize, end: usize, tag: Tag<'a>) {
        if let Tag::Closing(name) = tag {
            self.effects[start..=end].fill(Effect::Silent);
            if let Some(opener) = self.take_opener(Some(name)) {
                self.effects[opener] = Effect::OpensBlock;
                self.effects[end] = Effect::ClosesBlock;
            }
            return;
        }
        self.effects[start..end].fill(Effect::None);
        self.effects[start] = Effect::StartsTag;
        self.effects[end] = Effect::EndsTag;
        if let Tag::Opening(name) = tag {
            self.open.push(Opener { position: end, element: Some(name) });
        }
    }

    /// The position of the last opener of an element, or of the last bracket. Those after it stay unclosed.
    fn take_opener(&mut self, element: Option<&str>) -> Option<usize> {
        let distance =
            self.open.iter().rev().take(MOST_UNCLOSED).position(|opener| opener.element == element)?;
        self.open.drain(self.open.len() - 1 - distance..).next().map(|opener| opener.position)
    }
}

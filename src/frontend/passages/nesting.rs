//! Pairs brackets and tags, and says which of them hold enough to be cut into clauses.

use crate::frontend::token::{Token, TokenKind};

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
    /// It starts a tag, which is a clause of its own.
    StartsTag,
    /// It ends the tag of an element that has no closing tag.
    EndsTag,
    /// It is a part of a closing tag, which only repeats a name.
    Silent,
}

struct Opener<'a> {
    position: usize,
    /// `None` for a bracket.
    element: Option<&'a str>,
}

/// One for each token. A bracket without a partner has none.
pub fn effects(text: &str, tokens: &[Token]) -> Vec<Effect> {
    let mut effects = vec![Effect::None; tokens.len()];
    let mut open: Vec<Opener> = Vec::new();
    // The first token of each tag that has not ended yet. An attribute may hold an element.
    let mut tags: Vec<usize> = Vec::new();
    for (position, token) in tokens.iter().enumerate() {
        match (token.kind, token.span.of(text)) {
            (TokenKind::Open | TokenKind::FieldStart, _) => open.push(Opener { position, element: None }),
            (TokenKind::Close | TokenKind::FieldEnd, _) => {
                let Some(start) = take_opener(&mut open, None) else { continue };
                let is_brace = tokens[start].kind == TokenKind::Open && tokens[start].span.of(text) == "{";
                let least = if is_brace { LEAST_IN_BRACES } else { LEAST_IN_BRACKETS };
                [effects[start], effects[position]] = if position - start > least && tags.is_empty() {
                    [Effect::OpensBlock, Effect::ClosesBlock]
                } else {
                    [Effect::OpensInline, Effect::ClosesInline]
                };
            }
            (TokenKind::Tag, "<" | "</") => tags.push(position),
            (TokenKind::Tag, end) => {
                let Some(start) = tags.pop().filter(|_| tags.is_empty()) else { continue };
                let element = Some(if start + 1 < position { tokens[start + 1].span.of(text) } else { "" });
                if tokens[start].span.of(text) == "<" {
                    effects[start] = Effect::StartsTag;
                    effects[position] = Effect::EndsTag;
                    open.extend((end == ">").then_some(Opener { position, element }));
                    continue;
                }
                effects[start..=position].fill(Effect::Silent);
                if let Some(opener) = take_opener(&mut open, element) {
                    effects[opener] = Effect::OpensBlock;
                    effects[position] = Effect::ClosesBlock;
                }
            }
            _ => {}
        }
    }
    effects
}

/// The position of the last opener of an element, or of the last bracket. Those after it stay unclosed.
fn take_opener(open: &mut Vec<Opener>, element: Option<&str>) -> Option<usize> {
    let distance = open.iter().rev().take(MOST_UNCLOSED).position(|opener| opener.element == element)?;
    open.drain(open.len() - 1 - distance..).next().map(|opener| opener.position)
}

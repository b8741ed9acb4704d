//! From tokens to a tree, in as few attempts as it takes.

use std::collections::BTreeSet;

use super::draft::write_draft;
use super::grammar::{GRAMMAR, K};
use super::recovery::{Fault, blank_errors};
use crate::frontend::Token;
use crate::frontend::limits::Refusal;
use crate::frontend::syntax::Syntax;
use crate::ir::Span;

/// Recovery finds one line at fault in each statement, and an `if` may have several.
const MAX_ROUNDS: usize = 4;

pub struct Parse {
    pub syntax: Syntax<K>,
    pub faults: Vec<Fault>,
    /// The lines that had to be written plainly.
    pub worked_around: Vec<Span>,
}

fn attempt(text: &str, tokens: &[Token], is_plain: impl Fn(u32) -> bool) -> Result<Parse, Refusal> {
    let mut drafted = write_draft(text, tokens, is_plain)?;
    let sound = drafted.lines.iter().all(|line| line.fault.is_none());
    let (tree, faults) = match sound.then(|| GRAMMAR.try_parse(&drafted.draft.text)) {
        Some(Ok(tree)) => (tree, Vec::new()),
        _ => {
            let faults = blank_errors(text, tokens, &mut drafted)?;
            let tree = GRAMMAR.try_parse(&drafted.draft.text).map_err(|at| Refusal {
                offset: drafted.draft.start(at, &mut 0),
                message: "syntax error: the file is not analysed until it is fixed".into(),
            })?;
            (tree, faults)
        }
    };
    Ok(Parse { syntax: GRAMMAR.flatten(tree, &drafted.draft)?, faults, worked_around: Vec::new() })
}

/// Only a line that the grammar also rejects when it is written plainly has a syntax error.
pub fn parse(text: &str, tokens: &[Token]) -> Result<Parse, Refusal> {
    let mut plain = BTreeSet::new();
    for _ in 0..MAX_ROUNDS {
        let Ok(parse) = attempt(text, tokens, |line| plain.contains(&line)) else { break };
        let before = plain.len();
        plain.extend(parse.faults.iter().filter(|fault| fault.detail.is_empty()).map(|fault| fault.offset));
        if plain.len() == before {
            let worked_around = plain.into_iter().map(|start| Span { start, end: start + 1 }).collect();
            return Ok(Parse { worked_around, ..parse });
        }
    }
    Ok(Parse { worked_around: vec![Span::new(0, text.len())], ..attempt(text, tokens, |_| true)? })
}

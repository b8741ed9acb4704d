//! A whole file in brief, by which a paste is found that consists of functions too small to be reported one by one.

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use crate::frontend::token::{Token, token_at};
use crate::ir::{Clause, MAX_TERMS, Passage, PassageKind, Term, TermKind};

/// One term stands for so many tokens of a function.
const TOKENS_IN_TERM: usize = 8;

/// It has the clauses of the `declarations`, each as one string. Their gaps get names for the `tokens` that lie there.
pub fn in_brief(declarations: &Passage, text: &str, tokens: &[Token]) -> Passage {
    let mut passage = Passage::new(PassageKind::Brief, declarations.compared_with);
    for clause in &declarations.clauses {
        let first = passage.terms.len() as u32;
        if clause.terms.is_empty() {
            let own = &tokens[token_at(tokens, clause.span.start)..token_at(tokens, clause.head_end)];
            let chunks = own.chunks(TOKENS_IN_TERM.max(own.len().div_ceil(MAX_TERMS)));
            let add = |hash, token: &Token| xxh3_64_with_seed(token.span.of(text).trim().as_bytes(), hash);
            passage.terms.extend(
                chunks.map(|chunk| Term { kind: TermKind::Name, spelling: chunk.iter().fold(0, add) }),
            );
        } else {
            let own = declarations.terms_of(clause).iter().flat_map(|term| term.spelling.to_le_bytes());
            passage.terms.push(Term { kind: TermKind::Text, spelling: xxh3_64(&Vec::from_iter(own)) });
        }
        passage.clauses.push(Clause { terms: first..passage.terms.len() as u32, ..*clause });
    }
    passage
}

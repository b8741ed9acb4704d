//! The words in which some pieces of source differ: a diff of their tokens, in which a renamed variable is no difference.

use rustc_hash::FxHashMap;

use super::correspondence::Correspondence;
use super::side::Side;
use crate::detect::align;
use crate::fingerprint::Detail;
use crate::frontend::TokenKind;
use crate::ir::Span;

fn tokens(side: &Side, span: Span) -> Vec<Span> {
    let tokens = side.language.tokens(span.of(side.text)).into_iter();
    let tokens = tokens.filter(|token| {
        !matches!(token.kind, TokenKind::Comment | TokenKind::Newline) && token.span.start < token.span.end
    });
    tokens
        .map(|token| Span { start: span.start + token.span.start, end: span.start + token.span.end })
        .collect()
}

/// For each side, the stretches of its span that some other side lacks. `None` if there are none at all.
pub fn differing_words(
    sides: &[Side],
    correspondences: &[Correspondence],
    spans: &[Span],
) -> Option<Vec<Vec<Span>>> {
    let tokens: Vec<Vec<Span>> = sides.iter().zip(spans).map(|(side, &span)| tokens(side, span)).collect();
    let first = &sides[0];
    // For each copy, where it has each token of the first.
    let positions = sides.iter().zip(correspondences).zip(&tokens).map(|((side, correspondence), own)| {
        let renames = correspondence.variables.iter().filter_map(|(&symbol, detail)| {
            let &Detail::Variable(other) = detail else { return None };
            Some((side.file.symbol_name(other), first.file.symbol_name(symbol)))
        });
        let mut renames: Vec<(&str, &str)> = renames.collect();
        renames.sort_unstable();
        let renames: FxHashMap<&str, &str> = renames.into_iter().collect();
        let words: Vec<&str> = own.iter().map(|token| token.of(side.text)).collect();
        let renamed: Vec<&str> = words.iter().map(|word| *renames.get(word).unwrap_or(word)).collect();
        let originals: Vec<&str> = tokens[0].iter().map(|token| token.of(first.text)).collect();
        let as_written = if renamed == words { Vec::new() } else { align(&originals, &words) };
        std::cmp::max_by_key(align(&originals, &renamed), as_written, Vec::len).into_iter().collect()
    });
    let positions: Vec<FxHashMap<usize, usize>> = positions.collect();
    let common: Vec<usize> =
        (0..tokens[0].len()).filter(|token| positions.iter().all(|copy| copy.contains_key(token))).collect();
    let stretches = sides.iter().zip(&tokens).zip(&positions).map(|((side, tokens), positions)| {
        let (mut stretches, mut start) = (Vec::new(), 0);
        for end in common.iter().map(|token| positions[token]).chain([tokens.len()]) {
            let mut words = tokens[start..end].iter().filter(|token| token.of(side.text) != ",");
            stretches.extend(words.next().map(|&first| first.to(*words.next_back().unwrap_or(&first))));
            start = end + 1;
        }
        stretches
    });
    Some(stretches.collect::<Vec<_>>()).filter(|stretches| stretches.iter().any(|own| !own.is_empty()))
}

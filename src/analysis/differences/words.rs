//! The words in which some pieces of source differ: a diff of their tokens, in which a renamed variable is no difference.

use rustc_hash::FxHashMap;

use super::correspondence::Correspondence;
use super::side::Side;
use crate::detect::align;
use crate::fingerprint::Detail;
use crate::frontend::TokenKind;
use crate::ir::Span;
use crate::source::indent_at;

fn tokens(side: &Side, span: Span) -> Vec<Span> {
    let mut tokens = side.language.code_tokens(side.text, span);
    tokens.retain(|token| token.kind != TokenKind::Newline && token.span.start < token.span.end);
    tokens.iter().map(|token| token.span).collect()
}

/// For each side, the stretches of its span that some other side lacks. `None` if there are none at all.
pub fn differing_words(
    sides: &[Side],
    correspondences: &[Correspondence],
    spans: &[Span],
) -> Option<Vec<Vec<Span>>> {
    let gaps = gaps(sides, correspondences, spans);
    (!gaps.is_empty())
        .then(|| (0..sides.len()).map(|side| gaps.iter().filter_map(|gap| gap[side]).collect()).collect())
}

/// The first token of each statement, with how many blocks are around it. Only a language that ends lines has any.
fn depths(side: &Side, span: Span) -> FxHashMap<u32, usize> {
    let tokens = side.language.code_tokens(side.text, span);
    let breaks = tokens.windows(2).filter(|pair| pair[0].kind == TokenKind::Newline);
    let starts = breaks.map(|pair| pair[1].span.start);
    let mut columns = vec![indent_at(side.text, span.start).len()];
    let depth = |start: u32| {
        let column = indent_at(side.text, start).len();
        columns.retain(|&outer| outer < column);
        columns.push(column);
        (start, columns.len())
    };
    starts.map(depth).collect()
}

/// Each place where the spans differ, with what each side has there.
pub fn gaps(sides: &[Side], correspondences: &[Correspondence], spans: &[Span]) -> Vec<Vec<Option<Span>>> {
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
    let depths = Vec::from_iter(sides.iter().zip(spans).map(|(side, &span)| depths(side, span)));
    let in_all = |token: usize| {
        let row: Vec<usize> =
            positions.iter().map(|copy| copy.get(&token).copied()).collect::<Option<_>>()?;
        let mut depths = (0..sides.len()).filter_map(|side| depths[side].get(&tokens[side][row[side]].start));
        depths.next().is_none_or(|first| depths.all(|other| other == first)).then_some(row)
    };
    let (mut gaps, mut starts) = (Vec::new(), vec![0; sides.len()]);
    for ends in (0..tokens[0].len()).filter_map(in_all).chain([tokens.iter().map(Vec::len).collect()]) {
        let stretch = |side: usize| {
            let all = tokens[side][starts[side]..ends[side]].iter();
            let mut words = all.filter(|token| token.of(sides[side].text) != ",");
            words.next().map(|&first| first.to(*words.next_back().unwrap_or(&first)))
        };
        gaps.push(Vec::from_iter((0..sides.len()).map(stretch)));
        starts = ends.iter().map(|end| end + 1).collect();
    }
    gaps.retain(|gap| gap.iter().any(Option::is_some));
    gaps
}

//! What differs between copies that tokens matched: a diff of their words.

use super::compare::{Differences, Highlight};
use super::variation::{Variation, VariationKind};
use crate::detect::{Corpus, Member, Place, align};
use crate::frontend::plain_words;
use crate::ir::Span;

struct Words<'a> {
    text: &'a str,
    spans: Vec<Span>,
}

impl<'a> Words<'a> {
    /// Without the comments between its clauses.
    fn of(corpus: &'a Corpus, member: &Member) -> Self {
        let text = &corpus.file(member.function).text;
        let steps = Place::of(corpus, member).into_iter().flat_map(|place| place.stretch(corpus).steps());
        let words = steps.flat_map(|step| plain_words(text, step.head()));
        let spans = words.map(|word| word.span).filter(|span| !matches!(span.of(text), "," | ";"));
        Self { text, spans: spans.collect() }
    }

    fn spellings(&self) -> Vec<&'a str> {
        self.spans.iter().map(|span| span.of(self.text)).collect()
    }

    /// For each word of the `first` copy, the position of the same word here.
    fn positions_of(&self, first: &Self) -> Vec<Option<usize>> {
        let mut positions = vec![None; first.spans.len()];
        for (word, position) in align(&first.spellings(), &self.spellings()) {
            positions[word] = Some(position);
        }
        positions
    }
}

/// Compares each copy with the first.
pub fn compare_passages(corpus: &Corpus, members: &[Member]) -> Differences {
    let copies = Vec::from_iter(members.iter().map(|member| Words::of(corpus, member)));
    let positions = Vec::from_iter(copies.iter().map(|copy| copy.positions_of(&copies[0])));
    let in_all = |word: usize| positions.iter().map(|copy| copy[word]).collect::<Option<Vec<usize>>>();
    let lengths = Vec::from_iter(copies.iter().map(|copy| copy.spans.len()));

    let mut variations = Vec::new();
    let mut starts = vec![0; copies.len()];
    for ends in (0..lengths[0]).filter_map(in_all).chain([lengths]) {
        let own =
            copies.iter().zip(starts.iter().zip(&ends)).map(|(copy, (&start, &end))| &copy.spans[start..end]);
        let own = Vec::from_iter(own);
        if own.iter().any(|words| !words.is_empty()) {
            variations.push(variation(&copies, &own));
        }
        starts = ends.iter().map(|end| end + 1).collect();
    }
    let highlights = |copy: usize| {
        let spans = variations.iter().flat_map(|variation| &variation.spans[copy]);
        spans.map(|&span| Highlight { span, is_rename: false }).collect()
    };
    let anchors = copies.iter().zip(&positions).skip(1).map(|(copy, positions)| {
        let pairs = copies[0].spans.iter().zip(positions);
        pairs.filter_map(|(word, &position)| Some((word.start, copy.spans[position?].start))).collect()
    });
    Differences {
        highlights: (0..copies.len()).map(highlights).collect(),
        anchors: anchors.collect(),
        variations,
    }
}

/// `own` has the words of each copy at one place where they differ.
fn variation(copies: &[Words], own: &[&[Span]]) -> Variation {
    let whole = |words: &&[Span]| {
        Vec::from_iter(words.first().zip(words.last()).map(|(first, &last)| first.to(last)))
    };
    let spans = Vec::from_iter(own.iter().map(whole));
    let value = |(copy, spans): (&Words, &Vec<Span>)| {
        Vec::from_iter(spans.iter().flat_map(|span| span.of(copy.text).split_whitespace())).join(" ")
    };
    Variation {
        kind: if own.iter().any(|words| words.is_empty()) {
            VariationKind::Statement
        } else {
            VariationKind::Expression
        },
        values: copies.iter().zip(&spans).map(value).collect(),
        words: spans.clone(),
        spans,
    }
}

//! Some spans, kept so that a question about them all costs one search.

use std::cmp::Reverse;

use crate::ir::Span;

/// None lies in another, so both their starts and their ends rise. Those that only overlap stay apart.
#[derive(Clone, Default)]
pub struct Cover(Vec<Span>);

impl FromIterator<Span> for Cover {
    fn from_iter<Spans: IntoIterator<Item = Span>>(spans: Spans) -> Self {
        let mut spans = Vec::from_iter(spans);
        spans.sort_by_key(|span| (span.start, Reverse(span.end)));
        spans.dedup_by(|next, kept| kept.contains(*next));
        Self(spans)
    }
}

impl Cover {
    /// Those that overlap or adjoin a span.
    pub fn around(&self, span: Span) -> impl Iterator<Item = Span> {
        let first = self.0.partition_point(|own| own.end < span.start);
        self.0[first..].iter().copied().take_while(move |own| own.start <= span.end)
    }

    /// Whether one of them has all of a span.
    pub fn contains(&self, span: Span) -> bool {
        self.0.get(self.0.partition_point(|own| own.end < span.end)).is_some_and(|own| own.contains(span))
    }

    pub fn overlaps(&self, span: Span) -> bool {
        self.first_past(span.start).is_some_and(|own| own.overlaps(span))
    }

    /// How many bytes of a span lie in them.
    pub fn length_in(&self, span: Span) -> u32 {
        let mut rest = span;
        let mut length = 0;
        for own in self.around(span) {
            length += own.end.min(rest.end).saturating_sub(own.start.max(rest.start));
            rest.start = rest.start.max(own.end);
        }
        length
    }

    pub fn holds(&self, offset: u32) -> bool {
        self.first_past(offset).is_some_and(|own| own.holds(offset))
    }

    fn first_past(&self, offset: u32) -> Option<&Span> {
        self.0.get(self.0.partition_point(|own| own.end <= offset))
    }
}

#[test]
fn it_answers_as_the_spans_would_one_by_one() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut any_span = || {
        let start = random.u32(0..30);
        Span { start, end: start + random.u32(0..10) }
    };
    for _ in 0..2000 {
        let spans = [(); 5].map(|()| any_span());
        let cover = Cover::from_iter(spans);
        let asked = any_span();
        assert_eq!(cover.contains(asked), spans.iter().any(|span| span.contains(asked)));
        assert_eq!(cover.overlaps(asked), spans.iter().any(|span| span.overlaps(asked)));
        let inside = (asked.start..asked.end).filter(|&offset| spans.iter().any(|span| span.holds(offset)));
        assert_eq!(cover.length_in(asked) as usize, inside.count());
        assert_eq!(cover.holds(asked.start), spans.iter().any(|span| span.holds(asked.start)));
    }
}

//! Finds the function, class or declaration that a comment is on or above.

use rustc_hash::FxHashMap;

use crate::ir::{File, PassageKind, Span};
use crate::source::Lines;

/// Each answer is a whole item, from the start of its header.
#[derive(Default)]
pub struct Headers {
    by_line: FxHashMap<u32, Vec<Span>>,
    by_start: FxHashMap<u32, Span>,
}

impl Headers {
    pub fn new(file: &File, lines: &Lines) -> Self {
        let mut this = Self::default();
        for item in &file.items {
            let whole = item.span();
            this.by_start.entry(whole.start).or_insert(whole);
            for line in lines.numbers(item.header) {
                this.by_line.entry(line).or_default().push(whole);
            }
        }
        let clauses = file
            .passages
            .iter()
            .filter(|passage| !matches!(passage.kind, PassageKind::Strings | PassageKind::Brief));
        for clause in clauses.flat_map(|passage| &passage.clauses).filter(|clause| !clause.terms.is_empty()) {
            this.by_start.entry(clause.span.start).or_insert(clause.span);
            this.by_line.entry(lines.line(clause.span.start)).or_insert_with(|| vec![clause.span]);
        }
        this
    }

    pub fn starting_at(&self, offset: u32) -> Option<Span> {
        self.by_start.get(&offset).copied()
    }

    /// The items whose headers touch a line, in the file's order.
    pub fn on_line(&self, line: u32) -> &[Span] {
        self.by_line.get(&line).map_or(&[], Vec::as_slice)
    }
}

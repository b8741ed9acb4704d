//! The lists of sibling statements of a function, in which block clones are searched.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Cover;
use super::{Atoms, Unit, Writer, size_of};
use crate::ir::{ExprId, File, Kind, Span};

/// A statement is hashed again for each list around it. Past this many atoms for each one of the
/// function, which takes a nest far deeper than people write, inner lists are left to outer ones.
const MAX_REHASHING: usize = 64;

/// One whole statement, with all that is nested in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sibling {
    /// A hash with names numbered within the statement.
    #[serde(with = "postcard::fixint::le")]
    pub shape: u64,
    pub span: Span,
    /// The end of its part of [`Runs::names`].
    names_end: u32,
    units: (u32, u32),
    /// No run goes on from it to the next entry.
    pub is_last: bool,
}

impl Sibling {
    /// Its part of the function's units.
    pub fn units(&self) -> Range<usize> {
        self.units.0 as usize..self.units.1 as usize
    }
}

/// The lists, one after another.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Runs {
    pub siblings: Vec<Sibling>,
    names: Vec<u32>,
}

pub struct RunSource<'a> {
    pub file: &'a File,
    pub body: ExprId,
    pub units: &'a [Unit],
    pub suppressed: &'a Cover,
    pub min_size: u32,
}

impl Runs {
    /// The names that a statement numbers, in order. Within one function, equal keys are one name.
    pub fn names(&self, index: usize) -> &[u32] {
        let start = index.checked_sub(1).map_or(0, |previous| self.siblings[previous].names_end);
        &self.names[start as usize..self.siblings[index].names_end as usize]
    }

    pub(super) fn new(input: &RunSource, atoms: &mut Atoms, writer: &mut Writer) -> Self {
        let RunSource { file, units, .. } = *input;
        let unit_at = |offset: u32| units.partition_point(|unit| unit.span.start < offset) as u32;
        let is_barrier = |statement: ExprId| {
            file.kind(statement) == Kind::Function || input.suppressed.overlaps(file.span(statement))
        };
        atoms.clear();
        atoms.tree(input.body);
        let mut budget = MAX_REHASHING * atoms.list.len();
        let mut runs = Self::default();
        // Blocks are finished innermost first.
        for (block, starts) in atoms.blocks.iter().rev() {
            let mut first = 0;
            for list in file.children(*block).split(|&statement| is_barrier(statement)) {
                let starts = &starts[first..=first + list.len()];
                first += list.len() + 1;
                let (Some(&head), Some(&last)) = (list.first(), list.last()) else { continue };
                let inside =
                    &units[unit_at(file.span(head).start) as usize..unit_at(file.span(last).end) as usize];
                let cost = (starts[list.len()] - starts[0]) as usize;
                if cost > budget
                    || inside.iter().map(Unit::size).sum::<u32>() < input.min_size
                    || size_of(inside) < input.min_size
                {
                    continue;
                }
                budget -= cost;
                for (&statement, bounds) in list.iter().zip(starts.windows(2)) {
                    let shape = writer.shape(&atoms.list[bounds[0] as usize..bounds[1] as usize]);
                    runs.names.extend(&writer.keys);
                    let span = file.span(statement);
                    let units = (unit_at(span.start), unit_at(span.end));
                    let names_end = runs.names.len() as u32;
                    runs.siblings.push(Sibling { shape, span, names_end, units, is_last: statement == last });
                }
            }
        }
        runs.siblings.shrink_to_fit();
        runs.names.shrink_to_fit();
        runs
    }
}

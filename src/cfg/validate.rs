//! The invariants of CFG v1.

use super::{BlockId, Cfg, Label, Statement, Terminator};

/// A graph that breaks an invariant of CFG v1, which is a bug in clonecfg.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("block {}: {reason}", block.index())]
pub struct Invalid {
    block: BlockId,
    reason: &'static str,
}

impl Cfg {
    pub fn validate(&self) -> Result<(), Invalid> {
        self.ids()
            .try_for_each(|block| self.fault(block).map_or(Ok(()), |reason| Err(Invalid { block, reason })))
    }

    fn fault(&self, id: BlockId) -> Option<&'static str> {
        use Label::*;
        let (block, statements, edges) = (self.block(id), self.statements(id), self.edges(id));
        let labels: Vec<Label> = edges.iter().map(|edge| edge.label).collect();
        let (labels, raises) =
            labels.strip_suffix(&[Exception]).map_or((&labels[..], false), |rest| (rest, true));
        let labels_fit = match block.terminator {
            Terminator::Jump => matches!(labels, [Next | Break | Continue | Return | Raise | Goto]),
            Terminator::Test(_) => labels == [True, False],
            Terminator::Case { .. } | Terminator::Handler { .. } => labels == [Match, NoMatch],
            Terminator::Next(_) => labels == [Item, Done],
            Terminator::Propagate(_) => labels == [Ok, Error],
            Terminator::Region(_) => labels == [Body, Next],
            Terminator::Fork => {
                // After a `finally`, jumps of one kind may go to several loops.
                let is_new = |at: usize| {
                    matches!(labels[at], Break | Continue | Goto) || !labels[..at].contains(&labels[at])
                };
                labels.len() != 1 && (1..labels.len()).all(is_new)
            }
            Terminator::Unreachable | Terminator::Exit => labels.is_empty(),
        };
        let raising = statements.len() + usize::from(block.terminator != Terminator::Jump);
        let raises_early = statements
            .iter()
            .rev()
            .skip(1)
            .any(|statement| matches!(statement, Statement::Raise(_) | Statement::Reraise(_)));
        [
            (edges.iter().any(|edge| edge.to.index() >= self.block_count()), "an edge leads to no block"),
            (edges.iter().any(|edge| edge.to == Self::ENTRY), "an edge leads to the entry"),
            ((id == Self::EXIT) != (block.terminator == Terminator::Exit), "there must be exactly one exit"),
            (id == Self::EXIT && !statements.is_empty(), "the exit has statements"),
            (!labels_fit, "the edges do not fit the terminator"),
            (raises && raising != 1, "an exception edge must have exactly one origin"),
            (raises_early, "a statement follows a raise"),
        ]
        .into_iter()
        .find_map(|(broken, reason)| broken.then_some(reason))
    }
}

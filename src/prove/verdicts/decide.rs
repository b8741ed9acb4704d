//! Gives a chain its verdicts, from what an engine finds out about each thing that may happen in it.
//!
//! A property is proved if no values at all break it. It is refuted only by values that can really occur.
//! So for an integer `n` and the arms `n > 0` and `n < 0`, exhaustiveness is refuted by `n = 0`. With `f(n) > 0` and
//! `f(n) < 0` it is unknown, because `f` may never give 0.
//!
//! A chain may be decided again on more evidence. What was impossible stays so. What was possible may no longer be, and
//! then needs a new witness.

use std::collections::BTreeSet;

use super::verdict::{Arm, Chain, Verdict};
use super::witness::Witness;
use crate::ir::File;

/// Something that may or may not happen in a chain.
#[derive(Clone, Copy)]
pub enum Event {
    Missed,
    /// Among this many arms.
    Overlap(usize),
    /// The arm at this position is the first that holds.
    Taken(usize),
}

pub enum Finding {
    /// With the unproved contracts that that rests on.
    Impossible(BTreeSet<usize>),
    /// With a witness, if one is wanted.
    Possible(Option<Witness>),
    Unknown,
}

/// What an engine can find out about one chain.
pub trait Evidence {
    fn find(&mut self, event: Event) -> Finding;

    /// Whether it may rule out an event that was found possible without it.
    fn doubts(&mut self, event: Event) -> bool;

    /// Whether it is only a declared type that makes an arm unreachable.
    fn rests_on_types(&mut self, arm: usize) -> bool;

    /// Whether an unreachable arm may be there on purpose.
    fn is_excused(&mut self, arm: usize) -> bool;

    /// Notes in a dead arm what makes it so.
    fn blame(&mut self, position: usize, arm: &mut Arm);
}

pub fn decide(chain: &mut Chain, file: &File, evidence: &mut impl Evidence) {
    for (event, verdict, witness) in [
        (Event::Missed, &mut chain.exhaustive, &mut chain.missed),
        (Event::Overlap(chain.tested), &mut chain.disjoint, &mut chain.overlap),
    ] {
        if *verdict == Verdict::Unknown || (*verdict == Verdict::Refuted && evidence.doubts(event)) {
            (*verdict, *witness) = match evidence.find(event) {
                Finding::Impossible(assumes) => {
                    chain.assumes.extend(assumes);
                    (Verdict::Proved, None)
                }
                Finding::Possible(witness) => (Verdict::Refuted, witness),
                Finding::Unknown => (Verdict::Unknown, None),
            };
        }
    }
    for (position, arm) in chain.arms.iter_mut().enumerate() {
        let event = Event::Taken(position);
        if arm.reachable == Verdict::Refuted || (arm.reachable == Verdict::Proved && !evidence.doubts(event))
        {
            continue;
        }
        arm.reachable = match evidence.find(event) {
            // Nothing enforces an annotation, and code that checks one is not dead.
            Finding::Impossible(_)
                if !file.semantics.types_are_enforced && evidence.rests_on_types(position) =>
            {
                Verdict::Unknown
            }
            Finding::Impossible(assumes) => {
                arm.is_dead = position < chain.tested && assumes.is_empty() && !evidence.is_excused(position);
                if arm.is_dead {
                    evidence.blame(position, arm);
                }
                chain.assumes.extend(assumes);
                Verdict::Refuted
            }
            Finding::Possible(_) => Verdict::Proved,
            Finding::Unknown => Verdict::Unknown,
        };
    }
}

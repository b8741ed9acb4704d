//! A plan for a merge that someone else will write. It reads only trees and graphs, so it works in every language.
//!
//! ```text
//! if (!row) continue;             inputs   row
//! const net = row.price * RATE;   outputs  net
//! use(net);                       exits    continue
//!                                 varies   RATE = 0.21 | RATE = 0.07
//! ```
//!
//! `variables` finds what flows in and out, and `exits` how control leaves. A plan is advice, and nothing proves it.

mod exits;
mod variables;

use serde::Serialize;

pub use self::exits::Exit;
pub use self::variables::Variable;
use crate::analysis::differences::{Side, Variation, VariationKind};

/// Lists with an entry for each copy have an empty one where a copy has nothing.
#[derive(Clone, Debug, Serialize)]
pub struct Plan {
    pub inputs: Vec<Variable>,
    pub outputs: Vec<Variable>,
    pub exits: Vec<Exit>,
    pub varies: Vec<Varying>,
    /// What else to know, a sentence each.
    pub notes: Vec<&'static str>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Varying {
    pub kind: VariationKind,
    pub values: Vec<String>,
    pub advice: &'static str,
}

impl Plan {
    /// `fields` are the names that the copies read from their object without saying so.
    pub fn new(sides: &[Side], variations: &[Variation], fields: &[String]) -> Self {
        let flow = variables::flow(sides);
        let mut varies: Vec<Varying> = Vec::new();
        for variation in variations {
            if let Some(advice) =
                advice(variation).filter(|_| varies.iter().all(|known| known.values != variation.values))
            {
                varies.push(Varying { kind: variation.kind, values: variation.values.clone(), advice });
            }
        }
        varies.sort_by_key(|varying| varying.advice);
        let fields = fields.iter().map(|name| Variable::of_object(name, sides.len()));
        let mut notes = exits::notes(sides);
        notes.extend(
            (!flow.is_complete)
                .then_some("A function is too large to follow its variables, so some may be missing."),
        );
        Self {
            inputs: flow.inputs.into_iter().chain(fields).collect(),
            outputs: flow.outputs,
            exits: exits::all(sides),
            varies,
            notes,
        }
    }
}

/// `None` for a difference that a helper need not care about.
fn advice(variation: &Variation) -> Option<&'static str> {
    let is_missing = variation.values.iter().any(String::is_empty);
    Some(match variation.kind {
        VariationKind::Variable => return None,
        VariationKind::Literal | VariationKind::Name | VariationKind::Constant => "Pass as a parameter",
        VariationKind::Callee => "Pass as a function or a type",
        VariationKind::Field => "Pass the field's value, or a function that reaches it",
        VariationKind::Import | VariationKind::Definition => {
            "Each file has its own, so pass it or let all use one"
        }
        VariationKind::Expression if is_missing => {
            "Only some copies have these words, so see whether that is meant"
        }
        VariationKind::Statement if is_missing => {
            "Only some copies have this, so leave it to their callers, unless the others lack it by mistake"
        }
        VariationKind::Statement | VariationKind::Expression => {
            "Make these alike, or pass the value or a function that gives it"
        }
    })
}

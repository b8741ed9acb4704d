//! The variables that flow into the copies and out of them, by the definitions that reach each use.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use crate::analysis::dataflow::{Body, Effect, Reaching, Usage};
use crate::analysis::differences::{Correspondence, Side};
use crate::cfg;
use crate::detect::Scope;
use crate::fingerprint::Detail;
use crate::ir::{Kind, SymbolId, SymbolKind};
use crate::refactor::interface::is_loop;

#[derive(Clone, Debug, Serialize)]
pub struct Variable {
    /// What each copy calls it.
    pub names: Vec<String>,
    /// As the first copy that has it declares it.
    #[serde(rename = "type")]
    pub declared: Option<String>,
    /// A copy stores into it, lends it to be changed, or calls a method on it for the effect.
    pub is_changed: bool,
}

impl Variable {
    pub(super) fn of_object(name: &str, copies: usize) -> Self {
        Self { names: vec![name.to_owned(); copies], declared: None, is_changed: false }
    }
}

pub struct Flow {
    pub inputs: Vec<Variable>,
    pub outputs: Vec<Variable>,
    pub is_complete: bool,
}

/// The variables of one copy.
#[derive(Default)]
struct Crossing {
    inputs: BTreeSet<SymbolId>,
    outputs: BTreeSet<SymbolId>,
    changed: BTreeSet<SymbolId>,
}

pub fn flow(sides: &[Side]) -> Flow {
    let crossings = Vec::from_iter(sides.iter().map(crossing));
    let is_complete = crossings.iter().all(Option::is_some);
    let crossings = Vec::from_iter(crossings.into_iter().map(Option::unwrap_or_default));
    let renamings = Vec::from_iter(sides.iter().map(|side| names_in_first(&sides[0], side)));
    let rows = |part: fn(&Crossing) -> &BTreeSet<SymbolId>| {
        let mut rows: Vec<Variable> = Vec::new();
        for (copy, side) in sides.iter().enumerate() {
            for &symbol in part(&crossings[copy]) {
                let name = side.file.symbol_name(symbol);
                let in_first = renamings[copy].get(name).copied().unwrap_or(name);
                let is_its_row = |row: &Variable| {
                    row.names[copy].is_empty()
                        && (row.names[0] == in_first
                            || (row.names[0].is_empty() && row.names.iter().any(|other| other == name)))
                };
                let position = rows.iter().position(is_its_row).unwrap_or(rows.len());
                if position == rows.len() {
                    let declared = side
                        .file
                        .symbol(symbol)
                        .declared_type
                        .map(|written| side.source(side.file.span(written)));
                    rows.push(Variable { declared, ..Variable::of_object("", sides.len()) });
                }
                rows[position].names[copy] = name.to_owned();
                rows[position].is_changed |= crossings[copy].changed.contains(&symbol);
            }
        }
        rows
    };
    Flow {
        inputs: rows(|crossing| &crossing.inputs),
        outputs: rows(|crossing| &crossing.outputs),
        is_complete,
    }
}

/// What the first copy calls each variable of another.
fn names_in_first<'a>(first: &Side<'a>, side: &Side<'a>) -> BTreeMap<&'a str, &'a str> {
    let mut pairs = Vec::from_iter(Correspondence::new(first, side).variables);
    pairs.sort_by_key(|&(symbol, _)| std::cmp::Reverse(symbol));
    let names = pairs.into_iter().filter_map(|(symbol, other)| match other {
        Detail::Variable(other) => Some((side.file.symbol_name(other), first.file.symbol_name(symbol))),
        _ => None,
    });
    names.collect()
}

/// `None` if the function is too large.
fn crossing(side: &Side) -> Option<Crossing> {
    let Side { file, function, span, .. } = *side;
    let graph = cfg::build(file, function);
    let body = Body::new(file, &graph, &function.parameters, &[function.body])?;
    let accesses = &body.accesses.all;
    let is_inside = |access: usize| span.holds(file.span(accesses[access].expr).start);
    let is_repeated =
        |node| is_loop(file.kind(node)) && file.span(node).contains(span) && file.span(node) != span;
    let is_in_loop = side.scope == Scope::Block && file.descendants(function.body).any(is_repeated);
    let mut crossing = Crossing::default();
    Reaching::new(&body).chains(|used, definitions| {
        let Some(symbol) = body.own_symbol(accesses[used].variable) else { return };
        let (own, others): (Vec<usize>, Vec<usize>) =
            definitions.partition(|&definition| is_inside(definition));
        let is_declared_inside = span.contains(file.symbol(symbol).declaration);
        let is_read_from_outside = !others.is_empty() || (own.is_empty() && !is_declared_inside);
        if is_inside(used) {
            crossing.inputs.extend(is_read_from_outside.then_some(symbol));
            // The next turn of a loop around the copy reads what this one sets.
            crossing
                .outputs
                .extend((is_in_loop && is_read_from_outside && !own.is_empty()).then_some(symbol));
            if matches!(
                accesses[used].effect,
                Effect::Use(Usage::Mutated | Usage::Borrowed { mutable: true })
            ) {
                crossing.changed.insert(symbol);
            }
        } else if !own.is_empty() || (is_declared_inside && others.is_empty()) {
            crossing.outputs.insert(symbol);
            let keeps_old_value =
                others.iter().any(|&other| file.span(accesses[other].expr).start < span.start);
            crossing.inputs.extend((keeps_old_value && !is_always_set(side, symbol)).then_some(symbol));
        }
    });
    let stores =
        (0..accesses.len()).filter(|&access| accesses[access].effect == Effect::Define && is_inside(access));
    let stored = stores.filter_map(|access| body.own_symbol(accesses[access].variable));
    crossing.outputs.extend(stored.filter(|&symbol| file.symbol(symbol).kind == SymbolKind::Captured));
    Some(crossing)
}

/// Whether one of the copy's own statements, under no condition, assigns to a variable.
fn is_always_set(side: &Side, symbol: SymbolId) -> bool {
    side.statements().1.iter().any(|&statement| match side.file.view(statement) {
        (Kind::Assign, &[target, _]) => {
            side.file.descendants(target).any(|part| side.file.kind(part) == Kind::Bind(symbol))
        }
        _ => false,
    })
}

//! Sorts statements into an order that does not depend on the one they were written in. `a = x + 1` and
//! `b = y * 2` may change places. `a = x + 1` and `x = 0` may not, and nor may two calls, whose effects are unknown.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use crate::analysis::dataflow::may_run_later;
use crate::ir::{ExprId, File, Kind, Name, Op, Span, SymbolId};

/// Longer lists are left as they are, since each pair of statements is compared.
const MAX_STATEMENTS: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Location {
    Variable(SymbolId),
    /// That field of any object.
    Field(Name),
}

#[derive(Default)]
struct Footprint {
    reads: FxHashSet<Location>,
    writes: FxHashSet<Location>,
    /// It touches something that a call could touch too.
    is_exposed: bool,
    has_unknown_effects: bool,
    /// It may change an object in place, as `+=` does to a list, which other names may share.
    updates_in_place: bool,
    reads_contents: bool,
    /// It may leave the list, so that what follows does not run.
    is_barrier: bool,
}

impl Footprint {
    fn of(file: &File, statement: ExprId, is_guarded: bool, captured: &FxHashSet<Kind>) -> Self {
        let mut this = Self::default();
        for node in file.descendants(statement) {
            this.is_barrier |= is_guarded && file.expr(node).may_raise;
            this.updates_in_place |= !file.semantics.mutation_is_exclusive
                && matches!(file.view(node), (Kind::Update(_), &[_, value]) if !file.kind(value).is_literal());
            this.reads_contents |=
                matches!(file.kind(node), Kind::Splat | Kind::SplatMap | Kind::Index | Kind::Binary(Op::In));
            match file.view(node) {
                (Kind::Var(symbol) | Kind::Bind(symbol), _) => {
                    let is_read = matches!(file.kind(node), Kind::Var(_));
                    let set = if is_read { &mut this.reads } else { &mut this.writes };
                    set.insert(Location::Variable(symbol));
                    this.is_exposed |= captured.contains(&Kind::Var(symbol))
                        || file.symbol(symbol).shared
                        || !file.symbol(symbol).is_variable();
                }
                (Kind::Field(name), _) => {
                    this.reads.insert(Location::Field(name));
                    this.is_exposed = true;
                }
                (Kind::Index | Kind::Deref, _) => this.is_exposed = true,
                (kind @ (Kind::Assign | Kind::Update(_)), &[target, _]) => match file.kind(target) {
                    Kind::Var(symbol) => _ = this.writes.insert(Location::Variable(symbol)),
                    Kind::Field(name) => _ = this.writes.insert(Location::Field(name)),
                    _ => {
                        let is_risky = |part| file.expr(part).may_raise || file.kind(part) == Kind::Deref;
                        this.has_unknown_effects |=
                            kind != Kind::Assign || file.descendants(target).any(is_risky);
                    }
                },
                (Kind::Propagate | Kind::MayReturn | Kind::Assert | Kind::Label(_), _) => {
                    this.is_barrier = true
                }
                (kind, _) if kind.is_jump() => this.is_barrier = true,
                (kind @ Kind::Construct(_), _) => {
                    this.has_unknown_effects |= (file.semantics.may_raise)(kind)
                }
                (
                    Kind::Call
                    | Kind::Method(_)
                    | Kind::Macro(_)
                    | Kind::Effect(_)
                    | Kind::Await
                    | Kind::Yield
                    | Kind::YieldFrom
                    | Kind::With { .. }
                    | Kind::Each { .. }
                    | Kind::Delete
                    | Kind::Function
                    | Kind::Class
                    | Kind::Borrow { mutable: true },
                    _,
                ) => this.has_unknown_effects = true,
                _ => {}
            }
        }
        if this.has_unknown_effects {
            // A callee may change whatever it is given.
            this.writes.extend(&this.reads);
            (this.is_exposed, this.reads_contents) = (true, true);
        }
        this
    }

    fn must_precede(&self, later: &Self) -> bool {
        let disturbs = |one: &Self, other: &Self| {
            one.is_barrier
                || (one.has_unknown_effects && other.is_exposed)
                || (one.updates_in_place && other.reads_contents)
                || !one.writes.is_disjoint(&other.reads)
                || !one.writes.is_disjoint(&other.writes)
        };
        disturbs(self, later) || disturbs(later, self)
    }
}

/// Sorts each list of statements under `root` by `label`, as far as their dependencies allow.
pub fn sort_independent_statements(file: &mut File, root: ExprId, label: impl Fn(Span) -> u64) {
    let nodes_of = |is_wanted: fn(Kind) -> bool| {
        Vec::from_iter(file.descendants(root).filter(|&node| is_wanted(file.kind(node))))
    };
    let guards = nodes_of(|kind| matches!(kind, Kind::Try | Kind::With { .. }));
    let closures = nodes_of(may_run_later).into_iter();
    let captured: FxHashSet<Kind> =
        closures.flat_map(|closure| file.descendants(closure)).map(|node| file.kind(node)).collect();
    for block in nodes_of(|kind| matches!(kind, Kind::Block { .. })) {
        let mut statements = file.children(block);
        // The last statement of such a block is its value.
        if let (Kind::Block { tail: true }, [earlier @ .., _]) = file.view(block) {
            statements = earlier;
        }
        if !(2..=MAX_STATEMENTS).contains(&statements.len()) {
            continue;
        }
        let is_guarded = guards.iter().any(|&guard| file.span(guard).contains(file.span(block)));
        let footprint = |&statement: &ExprId| Footprint::of(file, statement, is_guarded, &captured);
        let footprints = Vec::from_iter(statements.iter().map(footprint));
        let followers = |first: usize| {
            (first + 1..statements.len())
                .filter(|&later| footprints[first].must_precede(&footprints[later]))
                .collect()
        };
        let followers: Vec<Vec<usize>> = (0..statements.len()).map(followers).collect();
        let mut awaited = vec![0; statements.len()];
        followers.iter().flatten().for_each(|&later| awaited[later] += 1);
        let entry = |index: usize| Reverse((label(file.span(statements[index])), index));
        let mut ready: BinaryHeap<_> =
            (0..statements.len()).filter(|&index| awaited[index] == 0).map(entry).collect();
        let mut sorted = Vec::new();
        while let Some(Reverse((_, index))) = ready.pop() {
            sorted.push(statements[index]);
            for &later in &followers[index] {
                awaited[later] -= 1;
                ready.extend((awaited[later] == 0).then(|| entry(later)));
            }
        }
        file.rearrange(block, &sorted);
    }
}

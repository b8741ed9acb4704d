//! Follows which variables may still hold a marked value. An assignment clears the mark.
//!
//! ```text
//! if c:           # with x and y marked here,
//!     x = 0
//! y = 1
//! use(x, y)       # x may be read with its mark, and y may not
//! ```
//!
//! It walks the tree and not the graph, because a merge must allow for an exception at any point, and the graph has
//! no edge for one in an operator.

use std::collections::BTreeSet;

use crate::ir::{ExprId, Kind, Name, Span, SymbolId, deeper};
use crate::refactor::interface::{Fragment, is_loop};

pub type Marked = BTreeSet<SymbolId>;

/// `None` where no path leads.
type State = Option<Marked>;

/// After so many steps the answer is that anything may be read. Only loops nested to absurdity get there.
const MAX_STEPS: usize = 1_000_000;

/// What stands for the copy in a walk of its function.
#[derive(Default)]
pub struct Call {
    pub reads: Marked,
    /// Marked where it goes on to the next statement.
    pub marks: Marked,
    pub clears: Marked,
    /// Marked where it jumps or raises.
    pub marks_on_leaving: Marked,
}

pub struct Walk<'a> {
    copy: &'a Fragment<'a>,
    /// Source that is left out.
    pub skipped: &'a [Span],
    pub call: Option<Call>,
    /// Any context manager is taken to swallow exceptions, and not only those known to.
    pub distrusts_managers: bool,
    /// The variables that are read while they are marked.
    pub read: Marked,
    /// Those that may be marked where the copy starts.
    pub at_copy: Marked,
    raised: Marked,
    /// For each loop or labelled block, the states at its `break`s and at its `continue`s.
    loops: Vec<(ExprId, [State; 2])>,
    steps: usize,
}

fn join(one: State, other: State) -> State {
    match (one, other) {
        (Some(one), Some(other)) => Some(&one | &other),
        (one, other) => one.or(other),
    }
}

/// Whether a `break` or a `continue` with this label is meant for a node of this kind around it.
pub fn is_target_of_jump(kind: Kind, wanted: Option<Name>) -> bool {
    match kind {
        Kind::While { label } | Kind::For { label } => wanted.is_none() || label == wanted,
        kind => wanted.is_some_and(|wanted| kind == Kind::Labelled(wanted)),
    }
}

impl<'a> Walk<'a> {
    pub fn new(copy: &'a Fragment<'a>) -> Self {
        Self {
            copy,
            skipped: &[],
            call: None,
            distrusts_managers: false,
            read: Marked::new(),
            at_copy: Marked::new(),
            raised: Marked::new(),
            loops: Vec::new(),
            steps: 0,
        }
    }

    /// What is marked after some statements, if they can end.
    pub fn run(&mut self, statements: &[ExprId], marked: Marked) -> State {
        self.all(statements, Some(marked))
    }

    fn all(&mut self, nodes: &[ExprId], state: State) -> State {
        nodes.iter().fold(state, |state, &node| self.node(node, state))
    }

    fn maybe(&mut self, nodes: &[ExprId], state: State) -> State {
        join(self.all(nodes, state.clone()), state)
    }

    fn node(&mut self, node: ExprId, state: State) -> State {
        let marked = state?;
        self.steps += 1;
        if self.steps > MAX_STEPS {
            self.read.extend(self.copy.lexemes.iter().filter_map(|lexeme| lexeme.variable()));
            return Some(marked);
        }
        if node == self.copy.statements[0] {
            self.at_copy.extend(&marked);
        }
        if self.call.is_some() && self.copy.statements.contains(&node) {
            return if node == self.copy.statements[0] { self.instead_of_copy(marked) } else { Some(marked) };
        }
        if self.skipped.iter().any(|skipped| skipped.contains(self.copy.file.span(node))) {
            return Some(marked);
        }
        deeper(|| self.compound(node, marked))
    }

    fn instead_of_copy(&mut self, marked: Marked) -> State {
        let call = self.call.as_ref()?;
        self.read.extend(&marked & &call.reads);
        let next = &(&marked - &call.clears) | &call.marks;
        let leaving = &marked | &call.marks_on_leaving;
        self.raised.extend(next.iter().chain(&leaving));
        for &node in &self.copy.nodes {
            if matches!(self.copy.file.kind(node), Kind::Break { .. } | Kind::Continue { .. })
                && !self.copy.is_under(node, is_loop)
            {
                self.jump(node, Some(leaving.clone()));
            }
        }
        Some(next)
    }

    fn jump(&mut self, node: ExprId, state: State) {
        let file = self.copy.file;
        let (way, wanted) = match file.kind(node) {
            Kind::Break { label } => (0, label),
            Kind::Continue { label } => (1, label),
            _ => return,
        };
        let target =
            self.loops.iter_mut().rev().find(|(around, _)| is_target_of_jump(file.kind(*around), wanted));
        if let Some((_, states)) = target {
            states[way] = join(states[way].take(), state);
        }
    }

    /// Runs some code, and also gives what may be marked where it raises.
    fn guarded(&mut self, state: State, run: impl FnOnce(&mut Self, State) -> State) -> (State, State) {
        let outer = std::mem::replace(&mut self.raised, state.clone().unwrap_or_default());
        let is_reached = state.is_some();
        let after = run(self, state);
        let raised = is_reached.then(|| self.raised.clone());
        self.raised.extend(outer);
        (after, raised)
    }

    fn compound(&mut self, node: ExprId, mut marked: Marked) -> State {
        use Kind::*;
        let file = self.copy.file;
        match file.kind(node) {
            Var(symbol) => self.read.extend(marked.get(&symbol)),
            Bind(symbol) => _ = marked.remove(&symbol),
            Function => {
                let inside = self.copy.variables_in(file.span(node));
                self.read.extend(inside.filter(|symbol| marked.contains(symbol)));
            }
            _ => {}
        }
        let state = Some(marked);
        match file.view(node) {
            (Assign, &[target, value]) => self.all(&[value, target], state),
            (LetElse, &[pattern, value, otherwise]) => {
                let state = self.node(value, state);
                self.node(otherwise, state.clone());
                self.node(pattern, state)
            }
            (Delete, targets) => self.unbind(targets, state),
            (And | Or | Chain, [first, rest @ ..]) => {
                let state = self.node(*first, state);
                self.maybe(rest, state)
            }
            (Assert | Comprehension(_) | Lambda { .. } | Region { .. }, parts) => self.maybe(parts, state),
            (If | Select, parts) => {
                let mut state = state;
                let mut after = Option::None;
                for clause in parts.chunks(2) {
                    state = self.node(clause[0], state);
                    after = join(after, clause.get(1).and_then(|&branch| self.node(branch, state.clone())));
                }
                join(after, state)
            }
            (Match { total }, [subject, arms @ ..]) => {
                let state = self.node(*subject, state);
                let unmatched = state.clone().filter(|_| !total);
                arms.iter().fold(unmatched, |after, &arm| join(after, self.node(arm, state.clone())))
            }
            (While { .. }, &[condition, body, otherwise]) => {
                self.repetition(node, [&[condition], &[body], &[otherwise]], state)
            }
            (For { .. }, &[each, body, otherwise]) => {
                let &[iterable, target] = file.children(each) else { return state };
                let state = self.node(iterable, state);
                self.repetition(node, [&[], &[target, body], &[otherwise]], state)
            }
            (Labelled(_), parts) => {
                self.loops.push((node, Default::default()));
                let after = self.all(parts, state);
                join(after, self.loops.pop().and_then(|(_, [broken, _])| broken))
            }
            (Break { .. } | Continue { .. } | Return | Raise, parts) => {
                let state = self.all(parts, state);
                self.jump(node, state);
                Option::None
            }
            (With { .. }, &[manager, target, body]) => {
                let state = self.all(&[manager, target], state);
                let (after, raised) = self.guarded(state, |walk, state| walk.node(body, state));
                let suppressing = file.semantics.library.suppressing;
                let swallows = suppressing.iter().any(|name| self.copy.source(manager).contains(name));
                join(after, raised.filter(|_| swallows || self.distrusts_managers))
            }
            (Try, [body, otherwise, finally, handlers @ ..]) => {
                let (after, raised) = self.guarded(state, |walk, state| {
                    let (after, raised) = walk.guarded(state, |walk, state| walk.node(*body, state));
                    let after = walk.node(*otherwise, after);
                    handlers
                        .iter()
                        .fold(after, |after, &handler| join(after, walk.node(handler, raised.clone())))
                });
                if after != raised {
                    self.node(*finally, raised);
                }
                self.node(*finally, after)
            }
            (Handler { .. }, parts @ &[_, target, _]) => {
                let state = self.all(parts, state);
                self.unbind(&[target], state)
            }
            (_, parts) => self.all(parts, state),
        }
    }

    /// A variable without a value counts as marked, except in a walk that follows the values of the copy.
    fn unbind(&mut self, targets: &[ExprId], mut state: State) -> State {
        for &target in targets {
            match (self.copy.file.kind(target), &mut state) {
                (Kind::Bind(symbol), Some(marked)) => {
                    self.read.extend(marked.get(&symbol));
                    if self.call.is_none() {
                        marked.insert(symbol);
                        self.raised.insert(symbol);
                    }
                }
                _ => state = self.node(target, state),
            }
        }
        state
    }

    fn repetition(
        &mut self,
        node: ExprId,
        [test, body, otherwise]: [&[ExprId]; 3],
        mut state: State,
    ) -> State {
        let is_endless = matches!(test, &[only] if self.copy.file.kind(only) == Kind::Bool(true));
        loop {
            let tested = self.all(test, state.clone());
            self.loops.push((node, Default::default()));
            let end = self.all(body, tested.clone());
            let (_, [broken, continued]) = self.loops.pop()?;
            let again = join(join(state.clone(), end), continued);
            if again == state {
                return join(self.all(otherwise, tested.filter(|_| !is_endless)), broken);
            }
            state = again;
        }
    }
}

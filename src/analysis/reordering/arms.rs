//! The arms of a chain as things that can change places.

use super::fingerprint::Labels;
use crate::analysis::analyser::Excerpt;
use crate::detect::FunctionId;
use crate::fingerprint::mix;
use crate::ir::{ExprId, File, Kind, Span};

/// Says where the order of arms cannot matter.
pub trait ArmJudge: Sync {
    /// A key for caching `what` is worked out from its answers about a function. They may rest on other files.
    fn cache_key(&self, what: &str, id: FunctionId) -> String;

    /// A function's matches, if chains and lists of handlers, in source order.
    fn judge(&self, id: FunctionId, excerpt: &Excerpt) -> Vec<JudgedChain>;
}

pub struct JudgedChain {
    pub expr: ExprId,
    /// No two arms take one value, and no test has an effect.
    pub has_free_order: bool,
}

/// An arm: its part of the chain's children, its test, and all of it.
pub struct Movable {
    pub children: Vec<ExprId>,
    pub test: Span,
    pub whole: Span,
}

/// The position of the first child that is part of an arm, and the arms, without a final catch-all.
pub fn movable_arms(file: &File, chain: ExprId) -> (usize, Vec<Movable>) {
    let (first, width) = match file.kind(chain) {
        Kind::If => (0, 2),
        Kind::Try => (3, 1),
        _ => (1, 1),
    };
    let arms = file.children(chain)[first..].chunks_exact(width).map(|children| {
        let whole = file.span(children[0]).to(file.span(children[width - 1]));
        let body = if width == 2 { children[1] } else { file.children(children[0])[2] };
        Movable { children: children.to_vec(), test: Span { end: file.span(body).start, ..whole }, whole }
    });
    let mut arms: Vec<Movable> = arms.collect();
    let takes_all = |test| matches!(file.kind(test), Kind::Wildcard | Kind::Bind(_) | Kind::Absent);
    arms.pop_if(|last| match file.children(last.children[0]) {
        &[test, guard, _] => width == 1 && takes_all(test) && file.present(guard).is_none(),
        _ => false,
    });
    (first, arms)
}

/// A hash of the literals and constants in a part of an arm.
pub fn wording(file: &File, arm: &Movable, part: Span) -> u64 {
    let nodes = arm.children.iter().flat_map(|&child| file.descendants(child));
    let nodes = nodes.filter(|&node| part.contains(file.span(node)));
    nodes.fold(0, |hash, node| match file.kind(node) {
        Kind::Integer(name)
        | Kind::Float(name)
        | Kind::Text(name)
        | Kind::Character(name)
        | Kind::Field(name)
        | Kind::Path(name) => mix(hash, file.names.hash(name)),
        Kind::Var(symbol) if file.free_name(node).is_some_and(file.semantics.names.is_like_constant) => {
            mix(hash, file.names.hash(file.symbol(symbol).name))
        }
        _ => hash,
    })
}

pub fn sort_arms(file: &mut File, labels: &Labels, chain: ExprId) {
    let (first, mut arms) = movable_arms(file, chain);
    arms.sort_by_cached_key(|arm| (labels.of(arm.whole), wording(file, arm, arm.test)));
    let mut children = file.children(chain)[..first].to_vec();
    children.extend(arms.into_iter().flat_map(|arm| arm.children));
    file.rearrange(chain, &children);
}

//! A quick look at a file's chains, which spares `scan` the prover on nearly all of them. An arm can only be
//! dead if an earlier one asks something related: `n > 0` and `n > 5` are suspect, `a == 1` and `b == 2` are not.

use rustc_hash::FxHashSet;

use crate::fingerprint::mix;
use crate::ir::{ExprId, File, Kind, Op, Span};

pub fn is_chain(file: &File, node: ExprId) -> bool {
    match file.view(node) {
        _ if !file.semantics.has_match_analysis => false,
        (Kind::Match { .. }, _) => true,
        (Kind::If, parts) => parts.len() > 3,
        (Kind::Try, parts) => parts.len() > 4,
        _ => false,
    }
}

/// The chains in which two arms ask the same thing, or related things of one value.
pub fn suspects(file: &File) -> Vec<Span> {
    let chains = (0..file.expr_count()).map(ExprId::new).filter(|&node| is_chain(file, node));
    chains.filter(|&chain| is_suspect(file, chain)).map(|chain| file.span(chain)).collect()
}

fn is_suspect(file: &File, chain: ExprId) -> bool {
    let (kind, parts) = file.view(chain);
    let arms: Vec<Vec<u64>> = match kind {
        Kind::If => parts.chunks_exact(2).map(|link| questions(file, link[0])).collect(),
        // The handlers of a `try` are classes of one exception.
        Kind::Try => return true,
        _ => {
            parts[1..].iter().map(|&arm| file.children(arm)).map(|arm| heads(file, arm[0], arm[1])).collect()
        }
    };
    let mut earlier = FxHashSet::default();
    let is_last = |index: usize| index + 1 == arms.len();
    arms.iter().enumerate().any(|(index, asked)| {
        let repeats = asked.iter().any(|question| earlier.contains(question))
            || (asked == &[ANYTHING] && !is_last(index) && kind != Kind::If);
        earlier.extend(asked.iter().copied());
        repeats
    })
}

/// Stands for a pattern that any value matches.
const ANYTHING: u64 = 0;
/// Stands for all tests of order, which may overlap without being equal.
const ORDERED: u64 = 1;

fn hash(file: &File, root: ExprId) -> u64 {
    file.descendants(root).take(64).fold(2, |hash, node| match file.kind(node) {
        Kind::Bind(_) | Kind::Wildcard | Kind::Rest => hash,
        Kind::Var(symbol) => mix(hash, file.symbol(symbol).name.index() as u64 + 8),
        Kind::Path(name)
        | Kind::Field(name)
        | Kind::Constant(name)
        | Kind::Construct(name)
        | Kind::Method(name)
        | Kind::Text(name)
        | Kind::Integer(name)
        | Kind::Character(name) => mix(hash, name.index() as u64 + 8),
        Kind::Bool(value) => mix(hash, 3 + u64::from(value)),
        _ => mix(hash, 5),
    })
}

/// A key for each leaf test of a condition that could be asked again with the same answer.
fn questions(file: &File, condition: ExprId) -> Vec<u64> {
    let (mut found, mut waiting) = (Vec::new(), vec![condition]);
    while let Some(test) = waiting.pop() {
        match file.view(test) {
            (Kind::And | Kind::Or | Kind::Not, parts) => waiting.extend(parts),
            (Kind::Binary(Op::Less | Op::LessOrEqual | Op::Greater | Op::GreaterOrEqual), sides) => {
                let tested = sides.iter().filter(|&&side| !file.kind(side).is_literal());
                found.extend(tested.map(|&side| mix(hash(file, side), ORDERED)));
            }
            (Kind::Chain, [_, link, ..]) => {
                found.extend(file.children(*link).iter().map(|&middle| mix(hash(file, middle), ORDERED)))
            }
            (Kind::Binary(Op::In), &[value, list])
                if matches!(file.kind(list), Kind::Tuple | Kind::Collect(_)) =>
            {
                found.extend(
                    file.children(list).iter().map(|&member| mix(hash(file, value), hash(file, member))),
                );
            }
            (Kind::Binary(_) | Kind::Matches, &[left, right]) => {
                found.push(mix(hash(file, left), hash(file, right)))
            }
            (Kind::Call, &[callee, value, _])
                if file.free_name(callee).is_some_and(|name| file.semantics.is_instance_test(name)) =>
            {
                found.push(hash(file, value))
            }
            (Kind::Method(name), _) if !(file.semantics.names.is_like_predicate)(file.names.text(name)) => {}
            _ => found.push(hash(file, test)),
        }
    }
    found
}

/// A key for each alternative of a pattern: its constructor if it takes all such values.
fn heads(file: &File, pattern: ExprId, guard: ExprId) -> Vec<u64> {
    let (mut found, mut waiting) = (Vec::new(), vec![pattern]);
    while let Some(pattern) = waiting.pop() {
        match file.view(pattern) {
            (Kind::Either, parts) => waiting.extend(parts),
            (Kind::Wildcard | Kind::Bind(_), _) => {
                found.push(if file.present(guard).is_some() { ORDERED } else { ANYTHING })
            }
            (Kind::Range { .. } | Kind::Collect(_), _) => found.push(ORDERED),
            // A class may follow its base, which takes all its values.
            (Kind::Construct(_), _) if file.semantics.patterns_test_classes => found.push(ORDERED),
            _ => found.push(hash(file, pattern)),
        }
    }
    found
}

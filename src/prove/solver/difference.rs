//! Difference constraints, `x - y <= c`, solved as shortest paths by Bellman and Ford. Each is an edge from
//! `y` to `x` of length `c`. `x - y <= 1` and `y - x <= -2` form a cycle of length -1, so they contradict each other.

/// `to - from <= bound`. Node 0 is the constant zero.
#[derive(Clone, Copy)]
pub struct Constraint {
    pub from: usize,
    pub to: usize,
    pub bound: i128,
}

/// A value for each node, as near to zero as is easily had; or the positions of some constraints
/// that contradict each other. `steps` counts the work.
pub fn solve(nodes: usize, constraints: &[Constraint], steps: &mut u64) -> Result<Vec<i128>, Vec<usize>> {
    let (mut values, mut reasons) = (vec![0i128; nodes], vec![0; nodes]);
    for round in 0.. {
        *steps += constraints.len() as u64 / 16 + 1;
        let mut changed = None;
        for (position, &Constraint { from, to, bound }) in constraints.iter().enumerate() {
            if values[from].saturating_add(bound) < values[to] {
                (values[to], reasons[to], changed) = (values[from].saturating_add(bound), position, Some(to));
            }
        }
        let Some(node) = changed else { break };
        if round >= nodes {
            // Going back as many steps as there are nodes ends on the negative cycle.
            let start = (0..nodes).fold(node, |node, _| constraints[reasons[node]].from);
            let cycle = std::iter::successors(Some(start), |&node| {
                Some(constraints[reasons[node]].from).filter(|&next| next != start)
            });
            return Err(cycle.take(nodes).map(|node| reasons[node]).collect());
        }
    }
    let zero = values[0];
    values.iter_mut().for_each(|value| *value -= zero);
    for node in (1..nodes).chain(1..nodes) {
        let outgoing = constraints.iter().filter(|edge| edge.from == node);
        let incoming = constraints.iter().filter(|edge| edge.to == node);
        let low = outgoing.map(|edge| values[edge.to] - edge.bound).max();
        let high = incoming.map(|edge| values[edge.from] + edge.bound).min();
        values[node] = 0.max(low.unwrap_or(0)).min(high.unwrap_or(i128::MAX));
    }
    Ok(values)
}

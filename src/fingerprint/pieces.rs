//! Which expressions are cut into pieces, so that a copy can be a part of one statement.
//!
//! ```text
//! return Invoice(                     rows.iter()
//!     number=order.next_number(),         .filter(|row| row.is_open())
//!     payer=order.customer.name,          .map(|row| row.total())
//!     ...                                 .sum()
//! ```
//!
//! Each line after the first is a piece. The rules count nodes, so layout plays no part.

use crate::ir::{Collection, ExprId, File, Kind, Region};

/// A literal with fewer nodes is too small to hold a copy that is not most of it.
const LEAST_NODES: usize = 16;
/// With this many named arguments, a call is written and copied as a literal is.
const LEAST_KEYWORDS: usize = 4;
/// How far into a literal, or up a chain, the rules look. It keeps the work linear.
const LOOKED_AT: usize = 32;

/// Whether it is a large struct, map, element or call with named arguments, and computes something. One that only
/// lists constants or variables is a table.
pub fn is_large_literal(file: &File, id: ExprId) -> bool {
    let (kind, children) = file.view(id);
    let is_keyword = |child: &&ExprId| matches!(file.kind(**child), Kind::Keyword(_));
    let is_literal = match kind {
        Kind::Construct(_) | Kind::Collect(Collection::Map) => true,
        Kind::Call | Kind::Method(_) => children.iter().filter(is_keyword).count() >= LEAST_KEYWORDS,
        _ => false,
    };
    let computes = |node| {
        matches!(
            file.kind(node),
            Kind::Field(_) | Kind::Call | Kind::Method(_) | Kind::Macro(_) | Kind::Function
        ) || matches!(file.kind(node), Kind::Construct(_) if kind != Kind::Collect(Collection::Map))
    };
    let inside = || children.iter().skip(usize::from(matches!(kind, Kind::Call | Kind::Method(_))));
    let nodes = || inside().flat_map(|&child| file.descendants(child)).take(LOOKED_AT);
    is_literal && nodes().count() >= LEAST_NODES && nodes().any(computes)
}

/// For a chain of method calls of which two or more take a closure: what comes before the first of those, and the
/// calls from there on.
pub fn chain_of_closures(file: &File, last: ExprId) -> Option<(ExprId, Vec<ExprId>)> {
    let receiver = |call: ExprId| match file.view(call) {
        (Kind::Method(_), &[receiver, ..]) => Some(receiver),
        _ => None,
    };
    let is_closure = |&argument: &ExprId| {
        matches!(
            file.kind(argument),
            Kind::Lambda { .. } | Kind::Function | Kind::Region { region: Region::Closure, .. }
        )
    };
    let takes_closure = |call: &ExprId| file.children(*call)[1..].iter().any(is_closure);
    let calls = || {
        let chain = std::iter::successors(Some(last), |&call| receiver(call));
        chain.take_while(|&call| receiver(call).is_some()).take(LOOKED_AT)
    };
    calls().filter(takes_closure).nth(1)?;
    let mut links = Vec::from_iter(calls());
    links.reverse();
    links.drain(..links.iter().position(takes_closure)?);
    Some((receiver(links[0])?, links))
}

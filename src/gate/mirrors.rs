//! Trees that copy each other on purpose, such as a client and its asynchronous twin.
//!
//! With the mirrors `sync` and `aio`, a new group of `sync/a.py` and `aio/a.py` passes. One of `sync/a.py`, `sync/b.py`
//! and their two twins does not, since it is also a copy within each tree.

use crate::source::Platform;

/// The innermost of the trees that holds a path. So one may lie inside another.
fn tree_of(trees: &[String], path: &str) -> Option<usize> {
    let holds = |tree: &str| {
        path.strip_prefix(tree)
            .is_some_and(|rest| tree.is_empty() || rest.is_empty() || rest.starts_with('/'))
    };
    let trees = Vec::from_iter(trees.iter().map(|tree| Platform::THIS.with_slashes(tree)));
    let trees = trees
        .iter()
        .map(|tree| tree.trim_start_matches("./").trim_end_matches('/'))
        .map(|tree| if tree == "." { "" } else { tree });
    let holders = trees.enumerate().filter(|(_, tree)| holds(tree));
    holders.max_by_key(|(_, tree)| tree.len()).map(|(position, _)| position)
}

/// For each copy of a group, given their paths and which are old, whether some mirror allows it.
pub fn allowed(mirrors: &[Vec<String>], paths: &[&str], is_old: &[bool]) -> Vec<bool> {
    let mut is_allowed = vec![false; paths.len()];
    for trees in mirrors {
        let places = Vec::from_iter(paths.iter().map(|path| tree_of(trees, path)));
        let mut all = vec![0; trees.len()];
        let mut old = vec![0; trees.len()];
        for (copy, tree) in places.iter().enumerate().filter_map(|(copy, tree)| Some((copy, (*tree)?))) {
            all[tree] += 1;
            old[tree] += usize::from(is_old[copy] || is_allowed[copy]);
        }
        // Each tree may have as many copies as any had before, and one of code that is nowhere else.
        let most = old.into_iter().fold(usize::from(!places.contains(&None)), usize::max);
        for (is_allowed, place) in is_allowed.iter_mut().zip(places) {
            *is_allowed |=
                place.is_some_and(|tree| all[tree] <= most && all[tree] < all.iter().sum::<usize>());
        }
    }
    is_allowed
}

/// Whether some paths are in more than one tree of a mirror.
pub fn are_mirrored<'a>(mirrors: &[Vec<String>], paths: impl Iterator<Item = &'a str> + Clone) -> bool {
    mirrors.iter().any(|trees| {
        let mut places = paths.clone().filter_map(|path| tree_of(trees, path));
        places.next().is_some_and(|first| places.any(|other| other != first))
    })
}

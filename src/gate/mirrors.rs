//! Trees that copy each other on purpose, such as a client and its asynchronous twin.
//!
//! With the mirrors `sync` and `aio`, a new group of `sync/a.py` and `aio/a.py` passes. One of `sync/a.py`, `sync/b.py`
//! and their two twins does not, since it is also a copy within each tree.

use crate::baseline::Judgement;
use crate::detect::{Corpus, Group};

/// The innermost of the trees that holds a path. So one may lie inside another.
fn tree_of(trees: &[String], path: &str) -> Option<usize> {
    let holds = |tree: &str| {
        path.strip_prefix(tree)
            .is_some_and(|rest| tree.is_empty() || rest.is_empty() || rest.starts_with('/'))
    };
    let trees = trees
        .iter()
        .map(|tree| tree.trim_start_matches("./").trim_end_matches('/'))
        .map(|tree| if tree == "." { "" } else { tree });
    trees
        .enumerate()
        .filter(|(_, tree)| holds(tree))
        .max_by_key(|(_, tree)| tree.len())
        .map(|(position, _)| position)
}

pub fn excuse(mirrors: &[Vec<String>], corpus: &Corpus, group: &Group, judgement: &mut Judgement) {
    for trees in mirrors.iter().filter(|_| judgement.has_added()).collect::<Vec<_>>() {
        let places: Vec<Option<usize>> =
            group.members.iter().map(|member| tree_of(trees, &corpus.file(member.function).path)).collect();
        let (mut all, mut old) = (vec![0; trees.len()], vec![0; trees.len()]);
        for (tree, judged) in
            places.iter().zip(&judgement.members).filter_map(|(tree, judged)| Some(((*tree)?, judged)))
        {
            all[tree] += 1;
            old[tree] += usize::from(!judged.is_added);
        }
        // Each tree may have as many copies as any had before, and one of code that is nowhere else.
        let allowed = old.into_iter().fold(usize::from(!places.contains(&None)), usize::max);
        judgement.excuse(|position| {
            places[position].is_some_and(|tree| all[tree] <= allowed && all[tree] < all.iter().sum())
        });
    }
}

/// Whether some paths are in more than one tree of a mirror.
pub fn are_mirrored<'a>(mirrors: &[Vec<String>], paths: impl Iterator<Item = &'a str> + Clone) -> bool {
    mirrors.iter().any(|trees| {
        let mut places = paths.clone().filter_map(|path| tree_of(trees, path));
        places.next().is_some_and(|first| places.any(|other| other != first))
    })
}

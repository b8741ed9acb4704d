//! Turns clusters into groups: gives their copies a scope, fingerprints and an order.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cluster::{Occurrence, Tally};
use crate::detect::corpus::{Corpus, FunctionId};
use crate::detect::group::{Group, MatchedBy, Member, Scope};
use crate::detect::hashed::MOST_ALIKE;
use crate::detect::judge::Judge;
use crate::detect::place::Place;

/// The share of its function that each copy must be, for the group to be one of functions.
const MOST_OF_FUNCTION: f64 = 0.8;

pub fn groups(judge: &Judge, clusters: Vec<(Tally, Vec<Occurrence>)>) -> Vec<Group> {
    // A function is in one group of functions at most, which the baseline relies on. Others have its body as a block.
    let mut taken = FxHashSet::default();
    let with_scope = |(tally, copies): (Tally, Vec<Occurrence>)| {
        let functions =
            whole_functions(judge, &copies).filter(|all| all.iter().all(|id| !taken.contains(id)));
        taken.extend(functions.iter().flatten().copied());
        (tally, copies, functions)
    };
    let clusters = Vec::from_iter(clusters.into_iter().map(with_scope));
    let described =
        |(tally, copies, functions): (Tally, Vec<Occurrence>, _)| group(judge, tally, &copies, functions);
    with_distinct_ids(judge.corpus, clusters.into_par_iter().filter_map(described).collect())
}

/// The function of each copy, if each is nearly all of its own.
fn whole_functions(judge: &Judge, copies: &[Occurrence]) -> Option<Vec<FunctionId>> {
    let corpus = judge.corpus;
    if let Some((group, members)) = judge.as_hashed(copies.iter().map(|copy| &copy.place)) {
        return (group.scope == Scope::Function)
            .then(|| members.iter().map(|member| member.function).collect());
    }
    let function = |Occurrence { place, .. }: &Occurrence| {
        let function = place.function(corpus);
        (place.share_of(corpus, function) >= MOST_OF_FUNCTION.max(judge.detection.similarity))
            .then_some(function)
    };
    copies.iter().map(function).collect()
}

fn group(
    judge: &Judge,
    tally: Tally,
    copies: &[Occurrence],
    functions: Option<Vec<FunctionId>>,
) -> Option<Group> {
    let corpus = judge.corpus;
    let scope = if functions.is_some() { Scope::Function } else { Scope::Block };
    let places = match &functions {
        Some(functions) => functions.iter().map(|&id| Place::whole(corpus, id)).collect(),
        None => copies.iter().map(|copy| Some(copy.place.clone())).collect::<Option<Vec<_>>>(),
    }?;
    let hashed = judge.as_hashed(places.iter()).filter(|(group, _)| group.scope == scope);
    let member = |(position, copy): (usize, &Occurrence)| {
        let member = match (&hashed, &functions) {
            (Some((_, members)), _) => members[position].clone(),
            (None, Some(functions)) => Member::whole(corpus, functions[position]),
            (None, None) => Member::aligned(corpus, copy.place.owner, copy.place.steps.clone())?,
        };
        Some(Member { is_shown: copy.is_shown, is_marginal: copy.is_marginal, ..member })
    };
    let mut members = Vec::from_iter(copies.iter().enumerate().filter_map(member));
    members.sort_by_key(|member| (member.function, member.span));

    let first = members.first()?.fingerprint;
    let is_equal = members.iter().all(|member| member.fingerprint == first);
    let shares = functions.iter().flatten().zip(copies).map(|(&id, copy)| copy.place.share_of(corpus, id));
    let similarity = match scope {
        _ if hashed.is_some() && members.iter().all(|member| member.similarity == 1.0) => 1.0,
        _ if is_equal && (hashed.is_some() || scope == Scope::Function) => 1.0,
        // Line breaks may cut the same words into other clauses.
        Scope::Block if is_equal || members[0].matched_by(corpus) == MatchedBy::Tokens => tally.similarity,
        _ => (tally.similarity * shares.fold(1.0, f64::min))
            .clamp(judge.detection.similarity.min(MOST_ALIKE), MOST_ALIKE),
    };
    members.iter_mut().for_each(|member| member.similarity = similarity);
    let mut group = Group::new(scope, members);
    group.kind = group.classify(corpus);
    group.size = tally.size;
    group.confidence = tally.mean_confidence();
    group.worth = tally.mean_worth();
    (group.members.len() > 1).then_some(group)
}

/// Groups whose copies have the same fingerprints would have one id. They are the same code, so they become one group.
fn with_distinct_ids(corpus: &Corpus, groups: Vec<Group>) -> Vec<Group> {
    let ids: Vec<String> = groups.par_iter().map(|group| group.id(corpus)).collect();
    let mut distinct: Vec<Group> = Vec::new();
    let mut positions = FxHashMap::default();
    for (group, id) in groups.into_iter().zip(ids) {
        let position = *positions.entry(id).or_insert(distinct.len());
        let Some(first) = distinct.get_mut(position) else {
            distinct.push(group);
            continue;
        };
        // Live groups come first, and must not become frozen by a copy in a migration.
        if group.is_frozen(corpus) && !first.is_frozen(corpus) {
            continue;
        }
        let is_apart = |member: &Member| {
            let mut in_file =
                first.members.iter().filter(|known| known.function.file == member.function.file);
            in_file.all(|known| !known.span.overlaps(member.span))
        };
        let further: Vec<Member> = group.members.into_iter().filter(is_apart).collect();
        first.members.extend(further);
        first.members.sort_by_key(|member| (member.function, member.span));
        first.kind = first.classify(corpus);
    }
    distinct
}

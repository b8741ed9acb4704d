//! Turns findings into duplications, and those into groups.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::known::{Duplication, HALF, Known};
use super::place::{Place, fused};
use crate::detect::aligned::Link;
use crate::detect::similarity::MOST_ALIKE;
use crate::detect::{Corpus, Detection, Group, Member, Scope};
use crate::fingerprint::mix;

/// The share of its function that each copy must be, for the group to be one of functions.
const MOST_OF_FUNCTION: f64 = 0.8;

/// `stricter` are the groups that a stricter setting gives. Two copies that share one of those, or of the
/// `hashed` ones, share a group in the result.
pub fn consolidate(
    corpus: &Corpus,
    detection: &Detection,
    hashed: &[Group],
    stricter: &[Group],
    links: Vec<Link>,
) -> Vec<Group> {
    let of_group = |group: &Group| {
        Duplication::new(corpus, Place::all_of(corpus, group), group.size, Some(group.clone()))
    };
    let of_stricter =
        |group: &Group| Duplication::new(corpus, Place::all_of(corpus, group), group.size, None);
    let of_link = |link: Link| {
        let places = link.places.iter().map(|place| {
            let steps = &corpus.function(place.function).steps;
            let member = Member::aligned(corpus, place.function, steps.span(place.steps.clone()))?;
            Some(Place {
                owner: place.function,
                words: steps.word_range(place.steps.clone()),
                member: Member { similarity: link.similarity, ..member },
                scope: Scope::Block,
            })
        });
        let places: Vec<Place> = places.collect::<Option<_>>()?;
        // A very long statement is several steps, which may be like each other.
        let is_one_statement =
            places[0].owner == places[1].owner && places[0].member.span.overlaps(places[1].member.span);
        (!is_one_statement).then(|| Duplication::new(corpus, places, link.size, None))
    };
    let mut found: Vec<Duplication> = hashed
        .par_iter()
        .map(of_group)
        .chain(stricter.par_iter().map(of_stricter))
        .chain(links.into_par_iter().filter_map(of_link))
        .collect();
    found.par_sort_by_cached_key(|duplication| {
        let first = &duplication.places[0];
        // Fingerprints break ties, so that the order does not depend on paths.
        let content = duplication.places.iter().fold(0u64, |sum, place| {
            sum.wrapping_add(mix(0, u128::from_le_bytes(place.member.fingerprint.0) as u64))
        });
        (
            first.scope,
            Reverse(duplication.places.iter().map(|place| place.words.len()).min()),
            duplication.hashed.is_none(),
            Reverse(duplication.size),
            content,
        )
    });
    let mut known = Known::default();
    found.into_iter().for_each(|duplication| known.add(duplication));
    let groups: Vec<Group> = known
        .into_duplications()
        .into_par_iter()
        .filter_map(|duplication| into_group(corpus, detection, duplication))
        .collect();
    let mut groups = with_each_function_once(corpus, groups);
    // Where code repeats with a period, joining two groups can fuse what were two copies of one of them.
    let shown = Known::of(corpus, &groups);
    let lost = hashed
        .par_iter()
        .chain(stricter)
        .map(of_stricter)
        .filter(|duplication| shown.showing(&duplication.places, HALF).is_none());
    groups.par_extend(
        lost.filter_map(|duplication| group_of(corpus, duplication.places, Scope::Block, duplication.size)),
    );
    with_distinct_ids(corpus, groups)
}

/// Splits `groups` so that two copies stay together only if they also share one of the `looser` groups.
pub fn narrow_to(corpus: &Corpus, groups: Vec<Group>, looser: &[Group]) -> Vec<Group> {
    let shown = Known::of(corpus, looser);
    let split = |group: Group| {
        let places = Place::all_of(corpus, &group);
        if shown.showing(&places, HALF).is_some() {
            return vec![group];
        }
        // By looser group, one place for each of its copies.
        let mut parts: BTreeMap<usize, BTreeMap<usize, Place>> = BTreeMap::new();
        for place in places {
            if let Some(holder) = shown.holders(&place, HALF).min() {
                parts.entry(shown.home(holder)).or_default().entry(holder).or_insert(place);
            }
        }
        parts
            .into_values()
            .filter_map(|part| group_of(corpus, part.into_values().collect(), group.scope, group.size))
            .collect()
    };
    with_distinct_ids(corpus, groups.into_par_iter().flat_map_iter(split).collect())
}

fn into_group(
    corpus: &Corpus,
    detection: &Detection,
    Duplication { places, size, hashed, .. }: Duplication,
) -> Option<Group> {
    if let Some(group) = hashed.filter(|_| !places.is_empty()) {
        return Some(Group {
            members: places.into_iter().map(|place| place.member).collect(),
            size,
            ..group
        });
    }
    let copies = fused(places);
    let are_functions = copies
        .iter()
        .all(|place| place.share_of_function(corpus) >= MOST_OF_FUNCTION.max(detection.similarity));
    group_of(corpus, copies, if are_functions { Scope::Function } else { Scope::Block }, size)
}

fn group_of(corpus: &Corpus, copies: Vec<Place>, scope: Scope, size: u32) -> Option<Group> {
    let member = |place: Place| {
        let Member { similarity, is_shown, function, span, .. } = place.member;
        if scope == Scope::Function {
            return Some(Member {
                similarity: similarity * place.share_of_function(corpus),
                is_shown,
                ..Member::whole(corpus, function)
            });
        }
        // A function's body may start with a comment, and a block starts with a statement.
        let steps = &corpus.function(place.owner).steps;
        let inside =
            Some(steps.within(span)).filter(|inside| place.scope == Scope::Function && !inside.is_empty());
        Some(Member {
            similarity,
            is_shown,
            ..Member::aligned(corpus, place.owner, inside.map_or(span, |inside| steps.span(inside)))?
        })
    };
    let mut members: Vec<Member> = copies.into_iter().filter_map(member).collect();
    // Similarities are to the longest, so that stays first unless any copy would do as well.
    let first = members.first()?.fingerprint;
    let may_reorder = members.len() == 2 || members.iter().all(|member| member.fingerprint == first);
    members[usize::from(!may_reorder)..].sort_by_key(|member| (member.function, member.span));
    let (first, least) = (members[0].fingerprint, members[0].similarity);
    for member in &mut members[1..] {
        member.similarity = match member.fingerprint == first {
            true if scope == Scope::Function => 1.0,
            true => member.similarity.min(least),
            false => member.similarity.min(least).min(MOST_ALIKE),
        };
    }
    members[0].similarity = 1.0;
    let mut group = Group { size, ..Group::new(scope, members) };
    group.kind = group.classify(corpus);
    (group.members.len() > 1).then_some(group)
}

/// A function is in one group of functions at most, which the baseline relies on. Further groups have its body as a block.
fn with_each_function_once(corpus: &Corpus, groups: Vec<Group>) -> Vec<Group> {
    let (mut taken, mut kept) = (FxHashSet::default(), Vec::new());
    for group in groups {
        if group.scope == Scope::Block {
            kept.push(group);
        } else if group.members.iter().any(|member| taken.contains(&member.function)) {
            kept.extend(group_of(corpus, Place::all_of(corpus, &group), Scope::Block, group.size));
        } else {
            taken.extend(group.members.iter().map(|member| member.function));
            kept.push(group);
        }
    }
    kept
}

/// Groups whose copies have the same fingerprints would have one id. They are the same code, so they become one group.
fn with_distinct_ids(corpus: &Corpus, groups: Vec<Group>) -> Vec<Group> {
    let ids: Vec<String> = groups.par_iter().map(|group| group.id(corpus)).collect();
    let (mut distinct, mut positions): (Vec<Group>, FxHashMap<String, usize>) = Default::default();
    for (group, id) in groups.into_iter().zip(ids) {
        let position = *positions.entry(id).or_insert(distinct.len());
        let Some(first) = distinct.get_mut(position) else {
            distinct.push(group);
            continue;
        };
        let is_apart = |member: &Member| {
            first
                .members
                .iter()
                .all(|known| known.function.file != member.function.file || !known.span.overlaps(member.span))
        };
        let further: Vec<Member> = group.members.into_iter().filter(is_apart).collect();
        first.members.extend(further);
        (first.size, first.kind) = (first.size.max(group.size), first.classify(corpus));
    }
    distinct
}

//! Rolls groups up into families. Two files, or two types, are related if each has at least half of its
//! statements in groups with the other. A family is all that such relations connect.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::{Family, FamilyKind, FamilyMember, Group};
use crate::detect::{self, Corpus, FunctionId};
use crate::fingerprint::Fingerprint;

/// In a larger group, each copy is paired with this many of those before it.
const MAX_PARTNERS: usize = 16;

/// A file's position, and the name of a type in it or else nothing.
type Container<'a> = (u32, &'a str);

fn container(corpus: &Corpus, id: FunctionId, kind: FamilyKind) -> Option<Container<'_>> {
    if kind == FamilyKind::File {
        return Some((id.file, ""));
    }
    let outermost = corpus.function(FunctionId { index: corpus.function(id).outermost.0, ..id });
    let separator = corpus.file(id).language.semantics().names.separator;
    let (owner, _) = outermost.name.rsplit_once(separator).filter(|_| outermost.is_method)?;
    Some((id.file, owner))
}

/// The functions of a container, without those nested in others.
fn functions<'a>(
    corpus: &'a Corpus,
    of: Container<'a>,
    kind: FamilyKind,
) -> impl Iterator<Item = FunctionId> {
    corpus.ids_in(of.0 as usize).filter(move |&id| {
        corpus.function(id).outermost.0 == id.index && container(corpus, id, kind) == Some(of)
    })
}

/// For each container that has relatives, the first of its family.
fn relate<'a>(
    corpus: &'a Corpus,
    groups: &[detect::Group],
    kind: FamilyKind,
) -> BTreeMap<Container<'a>, Container<'a>> {
    // For two containers, how many units of the first are in groups with the second.
    let mut shared: FxHashMap<(Container, Container), usize> = FxHashMap::default();
    for group in groups {
        let mut units: BTreeMap<Container, usize> = BTreeMap::new();
        for member in group.members.iter().filter(|member| !member.is_shown) {
            let Some(holder) = container(corpus, member.function, kind) else { continue };
            *units.entry(holder).or_default() += member.units.len();
        }
        let units = Vec::from_iter(units);
        for (position, one) in units.iter().enumerate() {
            for other in units[..position].iter().rev().take(MAX_PARTNERS) {
                *shared.entry((one.0, other.0)).or_default() += one.1;
                *shared.entry((other.0, one.0)).or_default() += other.1;
            }
        }
    }
    let mut all: FxHashMap<Container, usize> = FxHashMap::default();
    let files: FxHashSet<u32> = shared.keys().map(|((file, _), _)| *file).collect();
    let ids = files.into_iter().flat_map(|file| corpus.ids_in(file as usize));
    for id in ids.filter(|&id| corpus.function(id).outermost.0 == id.index) {
        let Some(holder) = container(corpus, id, kind) else { continue };
        *all.entry(holder).or_default() += corpus.function(id).units.len();
    }
    let is_largely_in = |one: Container, other: Container| 2 * shared[&(one, other)] >= all[&one];
    let mut relatives: BTreeMap<Container, Vec<Container>> = BTreeMap::new();
    for &(one, other) in
        shared.keys().filter(|&&(one, other)| is_largely_in(one, other) && is_largely_in(other, one))
    {
        relatives.entry(one).or_default().push(other);
    }
    let mut first_of = BTreeMap::new();
    for &first in relatives.keys() {
        let mut waiting = vec![first];
        while let Some(next) = waiting.pop() {
            if let std::collections::btree_map::Entry::Vacant(entry) = first_of.entry(next) {
                entry.insert(first);
                waiting.extend(&relatives[&next]);
            }
        }
    }
    first_of
}

/// `found` and `groups` are the same groups, in the report's order.
pub fn families(corpus: &Corpus, found: &[detect::Group], groups: &[Group]) -> Vec<Family> {
    let (mut families, mut is_taken) = (BTreeMap::new(), vec![false; groups.len()]);
    // Two files that each hold one class are better named by their classes, so a family of types is looked
    // for first, and gives way to one of files only if that has more groups.
    let [of_types, of_files] = [FamilyKind::Type, FamilyKind::File].map(|kind| {
        let first_of = relate(corpus, found, kind);
        let mut positions: BTreeMap<Container, Vec<usize>> = BTreeMap::new();
        for (position, group) in found.iter().enumerate() {
            let holders: Vec<Option<Container>> =
                group.members.iter().map(|member| container(corpus, member.function, kind)).collect();
            let family = |holder: &Option<Container>| first_of.get(holder.as_ref()?).copied();
            if let Some(first) = family(&holders[0])
                && holders.iter().all(|holder| family(holder) == Some(first))
                && holders.iter().any(|holder| *holder != holders[0])
            {
                positions.entry(first).or_default().push(position);
            }
        }
        // The methods of one type may be spread over the files of a folder. Those files are the family.
        let mut types = FxHashSet::default();
        for (&(file, name), first) in first_of.iter().filter(|_| kind == FamilyKind::Type) {
            if !types.insert((first, Path::new(&corpus.files[file as usize].path).parent(), name)) {
                positions.remove(first);
            }
        }
        positions.into_values().map(move |positions| (kind, positions)).collect::<Vec<_>>()
    });
    let mut candidates = [of_types, of_files].concat();
    candidates.sort_by_key(|(_, positions)| std::cmp::Reverse(positions.len()));
    for (kind, mut positions) in candidates {
        positions.retain(|&position| !is_taken[position]);
        if positions.len() > 1 {
            positions.iter().for_each(|&position| is_taken[position] = true);
            let own: Vec<_> =
                positions.iter().map(|&position| (&found[position], &groups[position])).collect();
            families.insert(positions[0], describe(corpus, kind, &own));
        }
    }
    families.into_values().collect()
}

fn describe(corpus: &Corpus, kind: FamilyKind, groups: &[(&detect::Group, &Group)]) -> Family {
    let mut is_new: BTreeMap<Container, bool> = BTreeMap::new();
    for (found, member) in groups.iter().flat_map(|(found, group)| found.members.iter().zip(&group.members)) {
        let Some(holder) = container(corpus, found.function, kind) else { continue };
        *is_new.entry(holder).or_insert(true) &= member.new;
    }
    let member = |(holder, new): (Container, bool)| {
        let file = &corpus.files[holder.0 as usize];
        let lines = functions(corpus, holder, kind)
            .map(|id| (corpus.function(id).start_line, corpus.function(id).end_line));
        let (start_line, end_line) = lines
            .reduce(|first, last| (first.0, last.1))
            .filter(|_| kind == FamilyKind::Type)
            .unwrap_or((1, file.summary.lines));
        FamilyMember {
            path: file.path.clone(),
            name: (kind == FamilyKind::Type).then(|| holder.1.to_owned()),
            start_line: file.lines().in_file(start_line),
            end_line: file.lines().in_file(end_line),
            new,
        }
    };
    let mut members: Vec<FamilyMember> = is_new.into_iter().map(member).collect();
    members.sort_by(|left, right| (&left.path, left.start_line).cmp(&(&right.path, right.start_line)));
    let ids: Vec<String> = groups.iter().map(|(_, group)| group.id.clone()).collect();
    let sorted: std::collections::BTreeSet<&str> = ids.iter().map(String::as_str).collect();
    Family {
        id: Fingerprint::of(String::from_iter(sorted).as_bytes()).short(),
        kind,
        in_tests: groups.iter().all(|(_, group)| group.in_tests),
        removable_lines: groups.iter().map(|(_, group)| group.removable_lines).sum(),
        groups: ids,
        members,
    }
}

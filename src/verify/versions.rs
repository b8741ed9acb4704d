//! The files before and after a change, and which function became which.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use super::likeness::Traits;
use super::routine::Routine;
use super::vocabulary::Side;
use crate::frontend::{Input, Parsed};
use crate::ir::Span;

/// Gives a file as it is now, by its path from the root.
pub type Reader<'a> = &'a dyn Fn(&str) -> Option<Input>;

pub struct Versions<'a> {
    /// By path.
    changed: BTreeMap<String, [Option<Parsed>; 2]>,
    /// The project's other files, which are parsed when they are needed.
    unchanged: BTreeMap<String, OnceCell<Option<Parsed>>>,
    /// The paths of those that have a function with each name.
    definers: BTreeMap<String, BTreeSet<String>>,
    read: Reader<'a>,
}

/// The functions of the changed files.
#[derive(Default)]
pub struct Functions<'a> {
    /// Each as it was and as it is.
    pub pairs: Vec<[Routine<'a>; 2]>,
    /// Those that only one side has.
    pub unpaired: [Vec<Routine<'a>>; 2],
}

impl<'a> Versions<'a> {
    /// `others` are the paths of the unchanged files, each with the names of its functions.
    pub fn new(
        changed: BTreeMap<String, [Option<Parsed>; 2]>,
        others: impl IntoIterator<Item = (String, Vec<String>)>,
        read: Reader<'a>,
    ) -> Self {
        let mut versions = Self { changed, unchanged: BTreeMap::new(), definers: BTreeMap::new(), read };
        for (path, names) in others.into_iter().filter(|(path, _)| !versions.changed.contains_key(path)) {
            names
                .into_iter()
                .for_each(|name| _ = versions.definers.entry(name).or_default().insert(path.clone()));
            versions.unchanged.insert(path, OnceCell::new());
        }
        versions
    }

    pub(super) fn parsed(&self, side: Side, path: &str) -> Option<&Parsed> {
        match self.changed.get(path) {
            Some(pair) => pair[side].as_ref(),
            None => self.unchanged.get(path)?.get_or_init(|| (self.read)(path)?.parse().ok()).as_ref(),
        }
    }

    pub(super) fn text(&self, side: Side, path: &str) -> Option<String> {
        match self.changed.get(path) {
            Some(pair) => pair[side].as_ref().map(|parsed| parsed.input.text.clone()),
            None => (self.read)(path).map(|input| input.text),
        }
    }

    pub(super) fn changed(&self, side: Side) -> impl Iterator<Item = &Parsed> {
        self.changed.values().filter_map(move |pair| pair[side].as_ref())
    }

    /// The paths of the unchanged files that have a function of this name.
    pub(super) fn definers(&self, name: &str) -> impl Iterator<Item = &str> {
        self.definers.get(name).into_iter().flatten().map(String::as_str)
    }

    /// Functions keep their names. A file that is gone may have been renamed to one that is new.
    pub(super) fn functions(&self) -> Functions<'_> {
        let mut functions = Functions::default();
        let mut homeless: [Vec<Routine>; 2] = Default::default();
        for pair in self.changed.values() {
            let all = pair.each_ref().map(|parsed| Vec::from_iter(parsed.iter().flat_map(Routine::all_in)));
            if pair.iter().all(Option::is_some) {
                functions.pair(all);
            } else {
                homeless.iter_mut().zip(all).for_each(|(homeless, all)| homeless.extend(all));
            }
        }
        functions.pair(homeless);
        functions
    }
}

impl<'a> Functions<'a> {
    /// Several with one name are paired in their order or, if their number has changed, by how alike they are. If they
    /// have also moved to another file, they were merged.
    fn pair(&mut self, routines: [Vec<Routine<'a>>; 2]) {
        let mut by_name = BTreeMap::<&str, [Vec<Routine>; 2]>::new();
        for (side, routines) in Side::BOTH.into_iter().zip(routines) {
            routines
                .into_iter()
                .for_each(|routine| by_name.entry(&routine.function.name).or_default()[side].push(routine));
        }
        for [mut olds, mut news] in by_name.into_values() {
            let is_moved = olds.first().zip(news.first()).is_some_and(|(old, new)| old.path() != new.path());

            if olds.len() == news.len() {
                self.pairs.extend(olds.drain(..).zip(news.drain(..)).map(<[Routine; 2]>::from));
            } else if !is_moved {
                self.pair_closest(&mut olds, &mut news);
            }
            self.unpaired[Side::Old].extend(olds);
            self.unpaired[Side::New].extend(news);
        }
    }

    fn pair_closest(&mut self, olds: &mut Vec<Routine<'a>>, news: &mut Vec<Routine<'a>>) {
        let header = |routine: Routine<'a>| {
            routine.words(Span {
                end: routine.function.body_span.start.max(routine.function.span.start),
                ..routine.function.span
            })
        };
        let facts = [&*olds, &*news].map(|all| {
            Vec::from_iter(all.iter().map(|&routine| (routine, header(routine), Traits::of([routine]))))
        });
        let mut ranked = Vec::new();
        for (old, old_header, old_traits) in &facts[Side::Old] {
            for (new, new_header, new_traits) in &facts[Side::New] {
                let share = old_traits.share_in(new_traits) + new_traits.share_in(old_traits);
                ranked.push((old_header == new_header, share, [*old, *new]));
            }
        }
        ranked.sort_by(|one, other| other.0.cmp(&one.0).then(other.1.total_cmp(&one.1)));
        for (_, _, pair @ [old, new]) in ranked {
            if olds.contains(&old) && news.contains(&new) {
                olds.retain(|other| *other != old);
                news.retain(|other| *other != new);
                self.pairs.push(pair);
            }
        }
    }

    /// The pairs whose text differs.
    pub fn changed(&self) -> impl Iterator<Item = &[Routine<'a>; 2]> {
        self.pairs.iter().filter(|[old, new]| old.source(old.function.span) != new.source(new.function.span))
    }

    pub fn is_unpaired(&self, side: Side, routine: Routine<'a>) -> bool {
        self.unpaired[side].contains(&routine)
    }
}

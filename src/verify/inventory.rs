//! Which words each side has. Lining up two pieces of code can go wrong, but a name or a literal that only one of them has
//! anywhere is a difference, unless the other side may do the same under other names.

use std::collections::{BTreeMap, BTreeSet};

use super::resolve::Change;
use super::routine::{Passage, Routine};
use super::vocabulary::{Origin, Side};
use crate::ir::{ExprId, File, Kind};

/// A function takes the place of some code if that has this share of the function's telling words.
const STAND_IN_SHARE: f64 = 0.5;

/// By [`plain`] word.
type Counts = BTreeMap<String, usize>;

pub struct Inventory<'a, 'b> {
    change: &'b Change<'a>,
    /// Each side's function, and then its helpers, once for each call.
    routines: [Vec<Routine<'a>>; 2],
    counts: [Counts; 2],
    /// The words of the project's functions that only one side calls. The other side's code may have moved there.
    reached: [BTreeSet<String>; 2],
    /// The names that only one side calls, and that may stand for something that the other does.
    stand_ins: [BTreeSet<&'a str>; 2],
    /// The words that the rest of the change adds or removes. They may have moved here, or from here.
    unsettled: BTreeSet<String>,
}

/// The names and numbers in some text.
fn words_of(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

/// A word without its style, so that `readSize` and `_read_size` are one.
fn plain(word: &str) -> String {
    word.replace('_', "").to_lowercase()
}

fn counts<'a>(routines: impl IntoIterator<Item = Routine<'a>>) -> Counts {
    let mut counts = Counts::new();
    let tokens = routines.into_iter().flat_map(|routine| routine.words(routine.function.body_span));
    tokens.flat_map(words_of).for_each(|word| *counts.entry(plain(word)).or_default() += 1);
    counts
}

/// The words whose number changes in the functions that have nothing to do with those that are compared.
fn unsettled_words<'a>(change: &Change<'a>, routines: &[Vec<Routine<'a>>; 2]) -> BTreeSet<String> {
    let own = routines.each_ref().map(|routines| routines[0]);
    let inlined = routines.concat();
    let helpers = Vec::from_iter(routines[Side::New][1..].iter().map(|helper| helper.short_name()));
    let is_involved = |routine: Routine<'a>| {
        let holds_own = own
            .iter()
            .any(|own| own.path() == routine.path() && routine.function.span.overlaps(own.function.span));
        holds_own || helpers.iter().any(|helper| routine.source(routine.function.span).contains(helper))
    };
    // Functions that came or went, and that neither side inlines.
    let lone = change.functions.unpaired.iter().flatten().copied();
    let lone = lone.filter(|routine| {
        !(routine.function.is_module()
            || routine.function.is_closure
            || inlined.contains(routine)
            || is_involved(*routine))
    });
    let mut words = BTreeSet::from_iter(counts(lone).into_keys());
    for &pair in change
        .functions
        .changed()
        .filter(|pair| !pair[Side::New].function.is_module() && !is_involved(pair[Side::New]))
    {
        let [old, new] = pair.map(|routine| counts([routine]));
        words.extend(old.keys().chain(new.keys()).filter(|word| old.get(*word) != new.get(*word)).cloned());
    }
    words
}

/// The words of a node that say what code does: not those of variables, qualifiers, conversions and type parameters, nor 0 and 1.
fn telling_words(file: &File, node: ExprId) -> Vec<&str> {
    let semantics = file.semantics;
    let text = match file.view(node) {
        (Kind::Call, &[callee, ..]) => file.free_name(callee),
        (
            Kind::Field(name)
            | Kind::Method(name)
            | Kind::Macro(name)
            | Kind::Construct(name)
            | Kind::Member(name)
            | Kind::Keyword(name),
            _,
        ) => Some(file.names.text(name)),
        (Kind::Text(text), _) => {
            return words_of(file.names.text(text)).filter(|word| word.len() > 2).collect();
        }
        (Kind::Integer(digits), _) => {
            Some(file.names.text(digits)).filter(|digits| !["0", "1"].contains(digits))
        }
        _ => file
            .free_name(node)
            .filter(|name| (semantics.names.is_like_constant)(semantics.names.last_part(name))),
    };
    let is_plumbing = |word: &&str| {
        word.len() == 1 && !matches!(file.kind(node), Kind::Integer(_))
            || semantics.inlining.converting_calls.has(word)
            || semantics.inlining.running_calls.has(word)
            || semantics.inlining.pure_calls.has(word)
            || semantics.inlining.failure.has(word)
            || semantics.library.successes.contains(word)
            || semantics.library.viewing_methods.contains(word)
            || semantics.library.variant_tests.iter().any(|(method, ..)| method == word)
            || *word == semantics.names.own_type
    };
    Vec::from_iter(text.map(|path| semantics.names.last_part(path)).filter(|word| !is_plumbing(word)))
}

fn all_telling_words(routine: Routine<'_>) -> Vec<&str> {
    routine.nodes().into_iter().flat_map(|node| telling_words(routine.file(), node)).collect()
}

impl<'a, 'b> Inventory<'a, 'b> {
    pub fn new(change: &'b Change<'a>, routines: [Vec<Routine<'a>>; 2]) -> Self {
        let counts = routines.each_ref().map(|routines| counts(routines.iter().copied()));
        let mut inventory = Self {
            change,
            counts,
            reached: Default::default(),
            stand_ins: Default::default(),
            unsettled: unsettled_words(change, &routines),
            routines,
        };
        Side::BOTH.into_iter().for_each(|side| inventory.look_into_calls(side));
        inventory
    }

    fn count(&self, side: Side, word: &str) -> usize {
        self.counts[side].get(&plain(word)).copied().unwrap_or_default()
    }

    /// Finds out what the calls that only one side makes may stand for.
    ///
    /// A function of the project can be read. One from elsewhere cannot, so if its result is used and the other side has
    /// words of its own, the two may well be two ways to one value.
    fn look_into_calls(&mut self, side: Side) {
        let other = side.other();
        let is_inlined = |name: &str| self.routines[other].iter().any(|routine| routine.short_name() == name);
        let has_rival = self.routines[other]
            .iter()
            .flat_map(|&routine| all_telling_words(routine))
            .any(|word| self.count(side, word) == 0 && !is_inlined(word));
        for &caller in &self.routines[side] {
            let for_values = BTreeSet::from_iter(caller.calls_for_values().iter().map(|call| call.name));
            for call in
                BTreeMap::from_iter(caller.calls().into_iter().map(|call| (call.name, call))).into_values()
            {
                let name = caller.file().semantics.names.last_part(call.name);
                if self.count(other, name) > 0 {
                    continue;
                }
                let callee = self.change.resolve(side, caller.parsed, call);
                self.reached[side].extend(counts(callee).into_keys());
                let may_stand_in = match callee {
                    Some(callee) => self.has_most_of(other, callee),
                    None => for_values.contains(call.name),
                };
                if has_rival && may_stand_in {
                    self.stand_ins[side].insert(name);
                }
            }
        }
    }

    /// Whether a side has enough of a function's telling words to do its work. That is so too if it has none, as a mere conversion.
    fn has_most_of(&self, side: Side, function: Routine<'a>) -> bool {
        let words = BTreeSet::from_iter(all_telling_words(function));
        let shared = words.iter().filter(|word| self.count(side, word) > 0).count();
        shared as f64 >= STAND_IN_SHARE * words.len() as f64
    }

    /// Whether the other side may do what a word of this side does, under other names.
    pub fn may_be_respelt(&self, side: Side, word: &str) -> bool {
        self.stand_ins[side].contains(word) || self.reached[side.other()].contains(&plain(word))
    }

    /// Whether a side has a word more often than the other. If not, the word has only moved.
    pub fn has_more(&self, side: Side, word: &str) -> bool {
        self.count(side, word) > self.count(side.other(), word) && !self.unsettled.contains(&plain(word))
    }

    /// A word that is lost from a message in the old code, with that message.
    pub fn lost_from_message(&self, old: Passage<'a>) -> Option<(&'a str, Origin<'a>)> {
        let file = old.routine.file();
        let texts = old.nodes().into_iter().filter(|&node| matches!(file.kind(node), Kind::Text(_)));
        // A single word may have become a constant that is defined out of sight.
        let mut messages = texts.filter(|&node| old.routine.source(file.span(node)).contains(' '));
        messages.find_map(|node| {
            let word = telling_words(file, node).into_iter().find(|word| self.is_own(Side::Old, word))?;
            Some((word, old.origin(file.span(node))))
        })
    }

    /// Whether one text is a piece of another, whose other words its side has elsewhere.
    pub fn is_piece_of(&self, side: Side, piece: &str, whole: &str) -> bool {
        let own = BTreeSet::from_iter(words_of(piece));
        let all = BTreeSet::from_iter(words_of(whole));
        own.len() < all.len()
            && own.is_subset(&all)
            && all.iter().all(|word| !self.has_more(side.other(), word))
    }

    /// Whether only this side has a word.
    pub fn is_own(&self, side: Side, word: &str) -> bool {
        self.has_more(side, word)
            && !self.has(side.other(), word)
            && !self.may_be_respelt(side, word)
            && self.routines[side]
                .iter()
                .all(|routine| words_of(&routine.function.name).all(|part| part != word))
    }

    /// A telling word in some code of a side that only this side has.
    pub fn own_word(&self, side: Side, origin: Origin<'a>) -> Option<&'a str> {
        let holds = |routine: &&Routine| {
            std::ptr::eq(routine.parsed, origin.parsed) && routine.function.span.contains(origin.span)
        };
        let routine = self.routines[side].iter().find(holds)?;
        let file = routine.file();
        let nodes = routine.nodes().into_iter().filter(|&node| origin.span.contains(file.span(node)));
        nodes.flat_map(|node| telling_words(file, node)).find(|word| self.is_own(side, word))
    }

    /// A callback also has the words of the functions around it.
    pub fn has(&self, side: Side, word: &str) -> bool {
        let own = self.routines[side][0];
        let mut around = Routine::all_in(own.parsed).filter(|outer| {
            *outer != own && !outer.function.is_module() && outer.function.span.contains(own.function.span)
        });
        self.count(side, word) > 0
            || (own.is_callback()
                && around.any(|outer| words_of(outer.source(outer.function.span)).any(|found| found == word)))
    }

    /// Whether a side has this code, word for word, or the rest of the change moves one of its words.
    pub fn may_have(&self, side: Side, origin: Origin) -> bool {
        let words = Vec::from_iter(words_of(origin.source()));
        let has_them = |routine: &Routine| {
            let all = Vec::from_iter(words_of(routine.source(routine.function.body_span)));
            words.len() > 1 && all.windows(words.len()).any(|run| run == words)
        };
        self.routines[side].iter().any(has_them)
            || words.iter().any(|word| self.unsettled.contains(&plain(word)))
    }

    pub fn helper_has_result(&self) -> bool {
        self.routines[Side::New].get(1).is_some_and(|helper| {
            let file = helper.file();
            let body = helper.function.body;
            (helper.function.returns_value && file.kind(body) == Kind::Block { tail: true })
                || file.descendants(body).any(|node| matches!(file.view(node), (Kind::Return, [_])))
        })
    }

    /// Whether one name has taken the place of another throughout the changed files, and not only in the code that is compared.
    pub fn was_renamed(&self, [old, new]: [&str; 2]) -> bool {
        let count = |side: Side, name: &str| {
            let words = self.change.versions.changed(side).flat_map(|parsed| words_of(&parsed.input.text));
            words.filter(|word| *word == name).count()
        };
        let is_own_name =
            |side: Side, name| self.routines[side].iter().any(|routine| routine.short_name() == name);
        (is_own_name(Side::Old, old) && is_own_name(Side::New, new))
            || (plain(old) == plain(new) && count(Side::Old, new) == 0)
            || count(Side::New, old) == 0
                && count(Side::Old, new) == 0
                && count(Side::New, new) > self.count(Side::New, new)
    }
}

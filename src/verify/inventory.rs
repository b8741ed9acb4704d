//! Which words each side has. Lining up two pieces of code can go wrong, but a name or a literal that only one of them has
//! anywhere is surely a difference.

use std::collections::{BTreeMap, BTreeSet};

use super::resolve::Change;
use super::routine::Routine;
use super::vocabulary::{Origin, Side};
use crate::ir::{ExprId, File, Kind};

type Counts<'a> = BTreeMap<&'a str, usize>;

pub struct Inventory<'a, 'b> {
    change: &'b Change<'a>,
    /// Each side's function, and then its helpers, once for each call.
    routines: [Vec<Routine<'a>>; 2],
    counts: [Counts<'a>; 2],
    /// The words that the rest of the change adds or removes. They may have moved here, or from here.
    unsettled: BTreeSet<&'a str>,
}

/// The names and numbers in some text.
fn words_of(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

fn counts<'a>(routines: impl IntoIterator<Item = Routine<'a>>) -> Counts<'a> {
    let mut counts = Counts::new();
    let tokens = routines.into_iter().flat_map(|routine| routine.words(routine.function.body_span));
    tokens.flat_map(words_of).for_each(|word| *counts.entry(word).or_default() += 1);
    counts
}

/// The words whose number changes in the functions that have nothing to do with those that are compared.
fn unsettled_words<'a>(change: &Change<'a>, routines: &[Vec<Routine<'a>>; 2]) -> BTreeSet<&'a str> {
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
        words.extend(old.keys().chain(new.keys()).filter(|word| old.get(*word) != new.get(*word)));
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
        word.len() == 1 && word.starts_with(char::is_alphabetic)
            || semantics.inlining.converting_calls.has(word)
            || semantics.inlining.pure_calls.has(word)
            || semantics.inlining.failure.has(word)
            || semantics.library.successes.contains(word)
            || semantics.library.viewing_methods.contains(word)
            || semantics.library.variant_tests.iter().any(|(method, ..)| method == word)
            || *word == semantics.names.own_type
    };
    Vec::from_iter(text.map(|path| semantics.names.last_part(path)).filter(|word| !is_plumbing(word)))
}

impl<'a, 'b> Inventory<'a, 'b> {
    pub fn new(change: &'b Change<'a>, routines: [Vec<Routine<'a>>; 2]) -> Self {
        let counts = routines.each_ref().map(|routines| counts(routines.iter().copied()));
        Self { change, counts, unsettled: unsettled_words(change, &routines), routines }
    }

    /// Whether a side has a word more often than the other. If not, the word has only moved.
    pub fn has_more(&self, side: Side, word: &str) -> bool {
        self.counts[side].get(word) > self.counts[side.other()].get(word) && !self.unsettled.contains(word)
    }

    /// Whether only this side has a word.
    pub fn is_own(&self, side: Side, word: &str) -> bool {
        self.has_more(side, word)
            && !self.has(side.other(), word)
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
        self.counts[side].contains_key(word)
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
        self.routines[side].iter().any(has_them) || words.iter().any(|word| self.unsettled.contains(word))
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
            || count(Side::New, old) == 0
                && count(Side::Old, new) == 0
                && Some(&count(Side::New, new)) > self.counts[Side::New].get(new)
    }
}

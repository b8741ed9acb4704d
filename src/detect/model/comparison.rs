//! What two places share and how they differ, as far as their own code says.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::scale::{between, log};
use super::subsequence::{Item, Subsequences};
use crate::detect::detection::Detection;
use crate::detect::hashed::MOST_ALIKE;
use crate::fingerprint::{Role, StepKind, Stretch, Strictness, Word, phrases};

pub const FEATURES: [&str; 12] = [
    "shared phrases",
    "share of words spelled alike",
    "branches and loops",
    "variables set",
    "variables set for later",
    "variables named alike",
    "share of distinct outlines",
    "share of callees",
    "share of words in exits",
    "share of words in patterns",
    "share of words in idioms",
    "ends inside a branch",
];

/// What a shared word adds to the size. It adds as much again the first time, unless it is a variable or an everyday word.
const WORD_SIZE: f32 = 2.75;
/// How much a step counts after so many with its outline. So tables stay small however long they are.
const REPEATED: [f32; 3] = [1.0, 0.5, 0.0];
/// How much assertions and data count, which repeat by their nature.
const ROUTINE: f32 = 0.5;

/// Two places begin to look pasted at this share of matched words, and fully do if all match.
const PASTED_SHARE: f32 = 0.9;

/// Of the names that the strictness asks to agree, this many may differ, and as many more for each that is shared.
const MOST_DIFFERING_NAMES: usize = 2;

#[derive(Clone, Serialize, Deserialize)]
pub struct Comparison {
    /// The share of the words that agree, as far as the strictness asks them to. It is 1 only if nothing differs
    /// but the names of variables.
    pub similarity: f64,
    /// What `--min-size` is compared with.
    pub size: u32,
    /// How many words both have in the same order, if all variables are taken for one.
    pub matched: u32,
    /// Those as a share of all.
    pub matched_share: f32,
    /// The same, if variables must be spelled alike too.
    pub spelled_share: f32,
    pub features: [f32; FEATURES.len()],
    /// The distinct phrases that both have.
    pub phrases: Box<[u32]>,
    /// The spellings that both have, without everyday ones.
    pub shared_words: Box<[u32]>,
    /// The names and literals that only one has, without variables.
    pub unshared_words: Box<[u32]>,
}

impl Comparison {
    /// From 0 to 1, how much the words alone look pasted.
    pub fn verbatimness(&self) -> f32 {
        between(self.matched_share, [PASTED_SHARE, 1.0])
    }
}

/// A spelling that one of the places has.
#[derive(Default)]
struct Spelling {
    word: Word,
    is_in: [bool; 2],
    is_set_in: [bool; 2],
    is_read_in: [bool; 2],
    has_counted: bool,
}

impl Spelling {
    fn is_shared(&self) -> bool {
        self.is_in == [true; 2]
    }

    fn is_variable_in(&self, side: usize) -> bool {
        self.is_set_in[side] || self.is_read_in[side]
    }
}

/// What one of the places has.
#[derive(Default)]
struct Counts {
    /// That of the words which the other has too.
    size: f32,
    branches: f32,
    variables_set: f32,
    /// Those that it does not read. Code that leaves many is the opening of some logic, and not that logic.
    variables_for_later: f32,
    /// As a share of its steps.
    distinct_outlines: f32,
    callees: f32,
    words_in_exits: f32,
    words_in_patterns: f32,
    words_in_idioms: f32,
}

/// Reuses its tables from one pair to the next.
#[derive(Default)]
pub struct Comparer {
    /// Numbers the spellings, from `CLASSES` on.
    numbers: FxHashMap<u32, u32>,
    spellings: Vec<Spelling>,
    /// The number of each word of each place.
    numbered: [Vec<u32>; 2],
    items: [Vec<Item>; 2],
    subsequences: Subsequences,
    /// The phrases of each place that count: those that do not just repeat a pattern.
    counted: [Vec<u32>; 2],
    phrases: FxHashSet<u32>,
    outlines: FxHashMap<u32, usize>,
}

/// The numbers below this stand for classes of words that may take each other's place.
const CLASSES: u32 = 3;

#[inline]
fn class(word: Word, strictness: Strictness) -> Option<u32> {
    match (word.role(), strictness) {
        _ if word.is_in_passage() => None,
        (Role::Read | Role::Bound, _) => Some(0),
        (Role::Syntax, _) | (_, Strictness::Strict) => None,
        (Role::Field | Role::Global | Role::Text | Role::Number, _) => Some(0),
        (Role::Callee | Role::Key, Strictness::Balanced) => None,
        (Role::Callee, Strictness::Loose) => Some(1),
        (Role::Key, Strictness::Loose) => Some(2),
    }
}

impl Comparer {
    pub fn compare(&mut self, sides: [Stretch; 2], strictness: Strictness) -> Comparison {
        self.number(sides);
        let agreeing = self.agreeing_at(sides, strictness);
        self.finish(sides, agreeing)
    }

    /// `None` if the two are too unlike, or too small, for the settings. Most are, and cost less this way.
    pub fn compare_if_alike(&mut self, sides: [Stretch; 2], detection: &Detection) -> Option<Comparison> {
        self.number(sides);
        let agreeing = self.agreeing_at(sides, detection.strictness);
        let words = sides[0].words().len() + sides[1].words().len();
        (2.0 * agreeing as f64 >= detection.similarity * words as f64)
            .then(|| self.finish(sides, agreeing))
            .filter(|comparison| comparison.size >= detection.min_size.max(1))
    }

    fn finish(&mut self, sides: [Stretch; 2], agreeing: usize) -> Comparison {
        let words = (sides[0].words().len() + sides[1].words().len()) as f32;
        let matched = self.agreeing(sides, |word| class(word, Strictness::Strict));
        // A passage has no variables, so its words match only as they are spelled.
        let spelled = if sides[0].is_in_passage() { matched } else { self.agreeing(sides, |_| None) };
        let matched_share = 2.0 * matched as f32 / words;
        let spelled_share = 2.0 * spelled as f32 / words;
        let is_same = matched_share == 1.0 && (sides[0].is_in_passage() || sides[0].has_nesting_of(sides[1]));
        let similarity =
            if is_same { 1.0 } else { (2.0 * agreeing as f64 / f64::from(words)).min(MOST_ALIKE) };

        let [one, other] = [0, 1].map(|side| self.count(sides[side], side));
        let phrases = self.shared_phrases();
        let shared_words = self.spellings_where(|it| it.is_shared() && !it.word.is_everyday());
        let unshared_words =
            self.spellings_where(|it| !it.is_shared() && !it.word.is_variable() && !it.word.is_syntax());
        let is_shared_variable =
            |it: &&Spelling| it.is_variable_in(0) && it.is_variable_in(1) && !it.word.is_everyday();
        let features = [
            log(phrases.len() as f32),
            spelled_share,
            log(one.branches.min(other.branches)),
            log(one.variables_set.min(other.variables_set)),
            log(one.variables_for_later.min(other.variables_for_later)),
            log(self.spellings.iter().filter(is_shared_variable).count() as f32),
            one.distinct_outlines.min(other.distinct_outlines),
            (one.callees + other.callees) / words,
            (one.words_in_exits + other.words_in_exits) / words,
            (one.words_in_patterns + other.words_in_patterns) / words,
            (one.words_in_idioms + other.words_in_idioms) / words,
            sides.iter().filter(|side| side.ends_inside()).count() as f32,
        ];
        let size = one.size.min(other.size) as u32;
        Comparison {
            similarity,
            size,
            matched: matched as u32,
            matched_share,
            spelled_share,
            features,
            phrases,
            shared_words,
            unshared_words,
        }
    }

    fn spellings_where(&self, is_wanted: impl Fn(&&Spelling) -> bool) -> Box<[u32]> {
        self.spellings.iter().filter(is_wanted).map(|spelling| spelling.word.spelling()).collect()
    }

    fn number(&mut self, sides: [Stretch; 2]) {
        // Clearing a table takes as long as the largest that it has been.
        if self.phrases.capacity() > 512 {
            *self = Self::default();
        }
        self.numbers.clear();
        self.spellings.clear();
        for (side, numbered) in self.numbered.iter_mut().enumerate() {
            numbered.clear();
            for &word in sides[side].words() {
                let number = *self.numbers.entry(word.spelling()).or_insert_with(|| {
                    self.spellings.push(Spelling { word, ..Spelling::default() });
                    CLASSES + self.spellings.len() as u32 - 1
                });
                let spelling = &mut self.spellings[(number - CLASSES) as usize];
                spelling.is_in[side] = true;
                spelling.is_set_in[side] |= word.role() == Role::Bound;
                spelling.is_read_in[side] |= word.role() == Role::Read;
                numbered.push(number);
            }
        }
    }

    /// Operators and variables agree in all code of one outline, so they count only if enough of the names do.
    fn agreeing_at(&mut self, sides: [Stretch; 2], strictness: Strictness) -> usize {
        let is_passage = sides[0].is_in_passage();
        let is_fixed = |Spelling { word, .. }: &&Spelling| {
            if is_passage {
                !word.is_everyday()
            } else {
                word.is_telling_name() && class(*word, strictness).is_none()
            }
        };
        let names = self.spellings.iter().filter(is_fixed);
        let shared = names.clone().filter(|name| name.is_shared()).count();
        // Rows of one shape repeat most of their words, and the few that tell them apart differ.
        let most_differing = if is_passage { shared } else { MOST_DIFFERING_NAMES * (shared + 1) };
        if names.count() - shared > most_differing {
            return 0;
        }
        self.agreeing(sides, |word| class(word, strictness))
    }

    /// How many words the two have in the same order, by their spelling or by their `class`.
    fn agreeing(&mut self, sides: [Stretch; 2], class: impl Fn(Word) -> Option<u32>) -> usize {
        for (side, items) in self.items.iter_mut().enumerate() {
            let words = sides[side].words().iter().zip(&self.numbered[side]);
            items.clear();
            items.extend(words.map(|(&word, &number)| [number, class(word).unwrap_or(number)]));
        }
        self.subsequences.longest([&self.items[0], &self.items[1]], CLASSES as usize + self.spellings.len())
    }

    fn shared_phrases(&mut self) -> Box<[u32]> {
        self.phrases.clear();
        self.phrases.extend(&self.counted[0]);
        self.counted[1].iter().copied().filter(|phrase| self.phrases.remove(phrase)).collect()
    }

    fn count(&mut self, stretch: Stretch, side: usize) -> Counts {
        self.outlines.clear();
        self.spellings.iter_mut().for_each(|spelling| spelling.has_counted = false);
        let mut numbers = self.numbered[side].iter();
        let mut phrases = phrases(stretch.words());
        let mut counts = Counts::default();
        self.counted[side].clear();
        for (step, words) in stretch.steps_with_words() {
            let mut shared = 0;
            let mut has_new_name = false;
            let mut previous = None;
            for (word, number) in words.iter().zip(&mut numbers).filter(|(word, _)| !word.is_listed()) {
                let spelling = &mut self.spellings[(number - CLASSES) as usize];
                let is_shared = spelling.is_shared() || word.is_variable();
                let is_new = is_shared && !word.is_everyday() && !word.is_variable() && !spelling.has_counted;
                spelling.has_counted = true;
                // A named argument that is given a variable of its own name only passes that on, so what
                // the name added is taken back.
                let is_passed_on =
                    spelling.word.role() == Role::Key && word.is_variable() && previous == Some(number);
                previous = Some(number);
                shared += if is_passed_on { -2 } else { i32::from(is_shared) + i32::from(is_new) };
                has_new_name |= is_new && word.is_telling_name();
                counts.callees += f32::from(word.role() == Role::Callee);
            }
            let earlier = self.outlines.entry(step.outline).or_default();
            let repeated = REPEATED[(*earlier).min(REPEATED.len() - 1)];
            *earlier += 1;
            let share = match step.kind {
                // Two places that list the same cases or fields must change together, however alike those look.
                StepKind::Arm | StepKind::Piece if has_new_name => ROUTINE.max(repeated),
                StepKind::Routine | StepKind::Data => ROUTINE * repeated,
                _ => repeated,
            };
            counts.size += WORD_SIZE * share * shared.max(0) as f32;
            let counts_as_phrase = |(word, _): &(&Word, u32)| share > 0.0 && !word.is_listed();
            self.counted[side]
                .extend(words.iter().zip(&mut phrases).filter(counts_as_phrase).map(|(_, phrase)| phrase));
            match step.kind {
                StepKind::Head | StepKind::Else => counts.branches += 1.0,
                StepKind::Return | StepKind::Raise | StepKind::Jump => {
                    counts.words_in_exits += words.len() as f32
                }
                StepKind::Routine => counts.words_in_idioms += words.len() as f32,
                StepKind::Arm => counts.words_in_patterns += words.len() as f32,
                _ => {}
            }
        }
        counts.distinct_outlines = self.outlines.len() as f32 / stretch.steps().len() as f32;
        for variable in self.spellings.iter().filter(|spelling| spelling.is_set_in[side]) {
            counts.variables_set += 1.0;
            counts.variables_for_later += f32::from(!variable.is_read_in[side]);
        }
        counts
    }
}

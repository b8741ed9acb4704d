//! How common each phrase and each word is in the project. An idiom is code that the project writes everywhere.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::comparison::Comparison;
use super::scale::{between, log};
use crate::detect::corpus::{Corpus, FunctionId};
use crate::detect::place::Place;
use crate::fingerprint::{Word, phrases};
use crate::frontend::Language;

pub const FEATURES: [&str; 4] = [
    "rarity of the shared phrases",
    "commonness of the shared words",
    "rarity of the words that only one has",
    "smallness of the project",
];

/// There are at least this many counters for each phrase that is written, so that few share one.
const COUNTERS_PER_PHRASE: usize = 4;
const LEAST_COUNTERS: usize = 1 << 16;

/// A project of so many words has no statistics to speak of, and one of so many has all that count.
const PROJECT_WORDS: [f32; 2] = [256.0, 32768.0];
/// A project may write a block of so few phrases often without pasting it, and never one of so many.
const PASTED_PHRASES: [f32; 2] = [12.0, 32.0];

/// How often each hash occurs. Counts stop at 255.
struct Counters(Vec<u8>);

impl Counters {
    fn new(hashes: impl Iterator<Item = u32>, least_size: usize) -> Self {
        let mut counts = vec![0u8; least_size.max(LEAST_COUNTERS).next_power_of_two()];
        let last = counts.len() - 1;
        for hash in hashes {
            let count = &mut counts[hash as usize & last];
            *count = count.saturating_add(1);
        }
        Self(counts)
    }

    fn count(&self, hash: u32) -> f32 {
        self.0[hash as usize & (self.0.len() - 1)].into()
    }
}

/// The code that is counted together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Population {
    Functions(Language),
    /// By what they are compared with.
    Passages(u32),
}

impl Population {
    fn of(corpus: &Corpus, id: FunctionId) -> Self {
        let passage = corpus.function(id).passage;
        passage.map_or(Self::Functions(corpus.file(id).language), |passage| {
            Self::Passages(passage.compared_with)
        })
    }
}

/// One population's production code, or its test code.
struct Table {
    population: Population,
    in_tests: bool,
    /// In words.
    length: usize,
    phrases: Counters,
    spellings: Counters,
}

/// The default has seen no code, and gives each pair the best score that any project could.
#[derive(Default)]
pub struct Statistics(Vec<Table>);

impl Table {
    fn new(population: Population, in_tests: bool, all: Vec<&[Word]>) -> Self {
        let length: usize = all.iter().map(|words| words.len()).sum();
        Self {
            population,
            in_tests,
            length,
            phrases: Counters::new(all.iter().flat_map(|words| phrases(words)), COUNTERS_PER_PHRASE * length),
            // Words repeat far more than phrases do.
            spellings: Counters::new(all.into_iter().flatten().map(|word| word.spelling()), length),
        }
    }
}

impl Statistics {
    pub fn new(corpus: &Corpus) -> Self {
        let mut words = BTreeMap::<_, Vec<&[Word]>>::new();
        for id in corpus.ids() {
            let kind = (Population::of(corpus, id), corpus.in_tests(id));
            words.entry(kind).or_default().push(&corpus.function(id).steps.words);
        }
        let table = |((population, in_tests), all)| Table::new(population, in_tests, all);
        Self(words.into_par_iter().map(table).collect())
    }

    /// Test code counts only for places in it.
    pub fn features(
        &self,
        corpus: &Corpus,
        places: [&Place; 2],
        are_functions: bool,
        shared: &Comparison,
    ) -> [f32; FEATURES.len()] {
        let is_counted = |table: &&Table| {
            places.iter().any(|&&Place { owner: id, .. }| {
                Population::of(corpus, id) == table.population && (!table.in_tests || corpus.in_tests(id))
            })
        };
        let tables = Vec::from_iter(self.0.iter().filter(is_counted));
        let of_phrase =
            |&phrase: &u32| tables.iter().map(|it| it.phrases.count(phrase)).sum::<f32>().max(2.0);
        let of_word = |&word: &u32| tables.iter().map(|it| it.spellings.count(word)).sum::<f32>();

        // The copies of a paste do not count against it, or the tenth would excuse itself. No more places can have
        // all of the code than have its rarest phrase.
        let has_the_length =
            if are_functions { 1.0 } else { between(shared.phrases.len() as f32, PASTED_PHRASES) };
        let looks_pasted = has_the_length * shared.verbatimness();
        let most_copies = shared.phrases.iter().map(of_phrase).fold(f32::from(u8::MAX), f32::min);
        // How many uses count as the code's own: 2 for the pair, rising to all its copies for a sure paste.
        let own_count = 2.0 * libm::powf(most_copies / 2.0, looks_pasted);

        let shared_rarity = shared.phrases.iter().map(|phrase| own_count / of_phrase(phrase)).sum();
        let commonness =
            shared.shared_words.iter().map(|word| libm::log2f((of_word(word) / own_count).max(1.0)));
        // Rare words that only one place has are its own logic, and make the rest a frame around that. Without a
        // table no word has a count.
        let unshared_counts = shared.unshared_words.iter().map(of_word).filter(|&count| count > 0.0);
        let length = tables.iter().map(|table| table.length as f32).reduce(|sum, length| sum + length);
        [
            log(shared_rarity),
            commonness.sum::<f32>() / shared.shared_words.len().max(1) as f32,
            log(unshared_counts.map(f32::recip).sum()),
            length.map_or(0.0, |length| 1.0 - between(log(length), PROJECT_WORDS.map(log))),
        ]
    }
}

#[test]
fn no_project_gives_a_better_score_than_the_default() {
    let all = super::weights::WEIGHTS.iter().chain(&super::token_weights::WEIGHTS);
    for (name, weights) in all.filter(|(name, _)| FEATURES.contains(name)) {
        assert_eq!(weights.map(|weight| weight > 0.0), [*name == FEATURES[0]; 2], "{name}");
    }
}

//! How common each phrase and each word is in the project. An idiom is code that the project writes everywhere.

use rayon::prelude::*;

use super::comparison::Comparison;
use super::scale::{between, log};
use crate::detect::corpus::Corpus;
use crate::detect::place::Place;
use crate::fingerprint::phrases;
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
/// Two places begin to look pasted at this share of matched words, and fully do if all match.
const PASTED_SHARE: f32 = 0.9;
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

/// One language's production code, or its test code.
struct Table {
    language: Language,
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
    fn new(corpus: &Corpus, language: Language, in_tests: bool) -> Self {
        let files = (0..corpus.files.len()).filter(|&file| corpus.files[file].language == language);
        let functions =
            files.flat_map(|file| corpus.ids_in(file)).filter(|&id| corpus.in_tests(id) == in_tests);
        let all = Vec::from_iter(functions.map(|id| &corpus.function(id).steps.words));
        let length: usize = all.iter().map(|words| words.len()).sum();
        Self {
            language,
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
        let kinds =
            Vec::from_iter(corpus.languages().flat_map(|language| [(language, false), (language, true)]));
        let table = |(language, in_tests)| Table::new(corpus, language, in_tests);
        Self(kinds.into_par_iter().map(table).collect())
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
                corpus.file(id).language == table.language && (!table.in_tests || corpus.in_tests(id))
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
        let looks_pasted = has_the_length * between(shared.matched_share, [PASTED_SHARE, 1.0]);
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
    let weights = &super::weights::WEIGHTS[super::weights::WEIGHTS.len() - FEATURES.len()..];
    let are_positive = Vec::from_iter(weights.iter().map(|(_, weights)| weights.map(|weight| weight > 0.0)));
    assert_eq!(are_positive, [[true; 2], [false; 2], [false; 2], [false; 2]]);
}

//! How common each phrase is in the project. An idiom is code that the project writes everywhere.

use rayon::prelude::*;

use super::comparison::Comparison;
use super::scale::{between, log};
use crate::detect::corpus::{Corpus, FunctionId};
use crate::fingerprint::phrases;
use crate::frontend::Language;

pub const FEATURES: [&str; 2] = ["rarity of the shared phrases", "smallness of the project"];

/// A table has at least this many counters for each word, so that few phrases share one.
const COUNTERS_PER_WORD: usize = 4;
const LEAST_COUNTERS: usize = 1 << 16;

/// A project of so many words has no statistics to speak of, and one of so many has all that count.
const PROJECT_WORDS: [f32; 2] = [256.0, 32768.0];
/// Two places begin to look pasted at this share of matched words, and fully do if all match.
const PASTED_SHARE: f32 = 0.8;
/// With this many phrases, code is too long for a project to write it often without pasting it.
const PASTED_PHRASES: f32 = 24.0;

/// The phrases of one language's production code, or of its test code. Counts stop at 255.
struct Table {
    language: Language,
    in_tests: bool,
    words: usize,
    counts: Vec<u8>,
}

/// The default has seen no code, and so takes each phrase for as rare as it can be.
#[derive(Default)]
pub struct Statistics(Vec<Table>);

impl Table {
    fn new(corpus: &Corpus, language: Language, in_tests: bool) -> Self {
        let files = (0..corpus.files.len()).filter(|&file| corpus.files[file].language == language);
        let functions =
            files.flat_map(|file| corpus.ids_in(file)).filter(|&id| corpus.in_tests(id) == in_tests);
        let all = Vec::from_iter(functions.map(|id| &corpus.function(id).steps.words));
        let words: usize = all.iter().map(|words| words.len()).sum();
        let mut counts = vec![0u8; (COUNTERS_PER_WORD * words).max(LEAST_COUNTERS).next_power_of_two()];
        let last = counts.len() - 1;
        for phrase in all.into_iter().flat_map(|words| phrases(words)) {
            let count = &mut counts[phrase as usize & last];
            *count = count.saturating_add(1);
        }
        Self { language, in_tests, words, counts }
    }

    fn count(&self, phrase: u32) -> u8 {
        self.counts[phrase as usize & (self.counts.len() - 1)]
    }
}

impl Statistics {
    pub fn new(corpus: &Corpus) -> Self {
        let languages = Language::all().filter(|&it| corpus.files.iter().any(|file| file.language == it));
        let kinds = Vec::from_iter(languages.flat_map(|language| [(language, false), (language, true)]));
        Self(
            kinds
                .into_par_iter()
                .map(|(language, in_tests)| Table::new(corpus, language, in_tests))
                .collect(),
        )
    }

    /// For two places in these functions. Test code counts only for places in it.
    pub fn features(
        &self,
        corpus: &Corpus,
        functions: [FunctionId; 2],
        shared: &Comparison,
    ) -> [f32; FEATURES.len()] {
        let is_counted = |table: &&Table| {
            functions.iter().any(|&id| {
                corpus.file(id).language == table.language && (!table.in_tests || corpus.in_tests(id))
            })
        };
        let tables = Vec::from_iter(self.0.iter().filter(is_counted));
        let mut rarity = 0.0;
        // No more places can have all of the code than have its rarest phrase.
        let mut copies = f32::from(u8::MAX);
        for &phrase in &shared.phrases {
            let count = tables.iter().map(|table| f32::from(table.count(phrase))).sum::<f32>().max(2.0);
            rarity += 1.0 / count;
            copies = copies.min(count);
        }
        // The copies of a paste do not count against it, or the tenth would excuse itself.
        let looks_pasted = between(shared.matched_share, [PASTED_SHARE, 1.0])
            * between(shared.phrases.len() as f32, [0.0, PASTED_PHRASES]);
        let rarity = (1.0 - looks_pasted) * log(2.0 * rarity) + looks_pasted * log(copies * rarity);
        let words = tables.iter().map(|table| table.words as f32).reduce(|sum, words| sum + words);
        [rarity, words.map_or(0.0, |words| 1.0 - between(log(words), PROJECT_WORDS.map(log)))]
    }
}

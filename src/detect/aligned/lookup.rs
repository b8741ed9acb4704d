//! Finds the code that is most like a query, even where the project has it only once.
//!
//! A scan asks whether two places are worth merging. This asks only how alike they are, so a query may be short,
//! unfinished or written from memory. The functions that share its rarest words are lined up with it, step by step.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::words::WordAligner;
use crate::detect::{Corpus, FunctionId, Member, Scope};
use crate::fingerprint::{Role, StepKind, Steps, Word, mix};

/// How many functions are lined up with a query, and how many places are taken from one.
const CANDIDATES: usize = 120;
const MOST_IN_FUNCTION: usize = 8;
/// The least similarity that is reported. A short query needs more, as much code has its few words by chance.
const LEAST_SIMILARITY: f64 = 0.5;
const CHANCE: f64 = 4.0;
const ALWAYS_ENOUGH: f64 = 0.8;
/// What the same words are worth where their order is not looked at.
const ANY_ORDER: f64 = 0.85;
/// From this share of a function's words on, a hit is given as the function.
const MOST_OF_FUNCTION: f64 = 0.8;
/// The share of its weight that a step of the project's must earn to lengthen a match.
const TOLL: f64 = 0.5;
/// Two steps are lined up only if they share one in so many of the keys of each.
const MOST_KEYS_PER_SHARED: u32 = 4;

pub struct Query {
    pub steps: Steps,
    /// It is statements without their function, so a name that it does not bind may well be a variable.
    pub is_statements: bool,
    /// Its last step may be only the start of a statement.
    pub is_unfinished: bool,
}

/// A place that is like a query.
pub struct Hit {
    pub scope: Scope,
    /// Its similarity is the share of both sides' words that pair off, by weight. Renamed variables count in full.
    pub member: Member,
    /// How many words are spelled alike, which tells a plain copy from a renamed one.
    pub same_words: usize,
    /// The share of its function's words that it spans. It is 0 outside functions.
    pub share: f64,
}

fn weight(word: Word) -> f64 {
    if word.is_telling_name() && word.role() != Role::Global { 2.0 } else { 1.0 }
}

fn total(words: &[Word]) -> f64 {
    words.iter().copied().map(weight).sum()
}

/// Each word that is not everyday, and each three words in a row with all variables, globals and literals alike.
fn features(words: &[Word]) -> impl Iterator<Item = u32> {
    let key = |word: Word| if word.role() == Role::Global { 1 } else { word.key() };
    let triples = words.array_windows().map(move |&[one, two, three]| {
        mix(u64::from(key(one)) << 32 | u64::from(key(two)), key(three).into()) as u32
    });
    words.iter().filter(|word| !word.is_everyday()).map(|word| word.spelling()).chain(triples)
}

impl Query {
    /// The places in the `searched` functions, in no order. `least` is a similarity to use in place of the usual one.
    pub fn lookup(&self, corpus: &Corpus, searched: &[FunctionId], least: Option<f64>) -> Vec<Hit> {
        let least =
            least.unwrap_or((LEAST_SIMILARITY + CHANCE / total(&self.steps.words)).min(ALWAYS_ENOUGH));
        let in_function = |aligner: &mut WordAligner, function: FunctionId| {
            let steps = &corpus.function(function).steps;
            let (mut found, mut waiting) = (Vec::new(), Vec::from_iter(Some(0..steps.list.len())));
            while let Some(within) = waiting.pop().filter(|_| found.len() < MOST_IN_FUNCTION) {
                let best = self.best_in(steps, within.clone(), aligner);
                if best.similarity >= least && !best.steps.is_empty() {
                    waiting.extend([within.start..best.steps.start, best.steps.end..within.end]);
                    found.push(best);
                }
            }
            let unordered =
                found.is_empty().then(|| self.in_any_order(steps)).filter(|all| all.similarity >= least);
            Vec::from_iter(found.into_iter().chain(unordered).filter_map(|found| found.hit(corpus, function)))
        };
        let candidates = self.candidates(corpus, searched);
        candidates.into_par_iter().map_init(WordAligner::default, in_function).flatten_iter().collect()
    }

    /// Compares with a whole function, for code that has other temporaries or another order.
    fn in_any_order(&self, steps: &Steps) -> Alignment {
        let [own, mut others] = [&self.steps, steps]
            .map(|steps| Vec::from_iter(steps.words.iter().copied().filter(|word| !word.is_variable())));
        let (both, mut shared) = (total(&own) + total(&others), Vec::new());
        for word in own {
            let same = others.iter().position(|other| other.spelling() == word.spelling());
            shared.extend(same.map(|same| others.swap_remove(same)));
        }
        let names: FxHashSet<u32> =
            shared.iter().filter(|word| word.is_telling_name()).map(|word| word.spelling()).collect();
        let similarity = if names.len() < 2 { 0.0 } else { ANY_ORDER * 2.0 * total(&shared) / both };
        Alignment { steps: 0..steps.list.len(), similarity, same_words: shared.len() }
    }

    /// The functions with the most of the query's features, where a rare one counts for more.
    fn candidates(&self, corpus: &Corpus, searched: &[FunctionId]) -> Vec<FunctionId> {
        let own: FxHashMap<u32, usize> = features(&self.steps.words).zip(0..).collect();
        let shared = |function: FunctionId| {
            let found = features(&corpus.function(function).steps.words)
                .filter_map(|feature| own.get(&feature).copied());
            let mut found = Vec::from_iter(found);
            found.sort_unstable();
            found.dedup();
            (function, found)
        };
        let all: Vec<(FunctionId, Vec<usize>)> = searched.par_iter().copied().map(shared).collect();
        let mut counts = vec![0.0; 2 * self.steps.words.len()];
        all.iter().flat_map(|(_, found)| found).for_each(|&feature| counts[feature] += 1.0);
        let worths = Vec::from_iter(counts.iter().map(|count| (1.0 + all.len() as f64 / count).ln()));
        let mut ranked: Vec<(f64, FunctionId)> = all
            .iter()
            .filter(|(_, found)| !found.is_empty())
            .map(|(function, found)| (found.iter().map(|&feature| worths[feature]).sum(), *function))
            .collect();
        ranked.sort_by(|left, right| right.0.total_cmp(&left.0));
        ranked.into_iter().take(CANDIDATES).map(|(_, function)| function).collect()
    }

    fn are_variables(&self, (own, other): (Word, Word)) -> bool {
        other.is_variable() && (own.is_variable() || (self.is_statements && own.role() == Role::Global))
    }

    /// What a word of the query and one of the project earn, up to the weight of both.
    fn credit(&self, pair @ (own, other): (Word, Word)) -> f64 {
        let share = if own.spelling() == other.spelling() || self.are_variables(pair) {
            1.0
        } else if own.is_literal() && other.is_literal() {
            0.5
        } else if own.role() == other.role() && !own.is_syntax() {
            0.25
        } else {
            0.0
        };
        share * (weight(own) + weight(other))
    }

    /// Half the credit of the variables that no one renaming explains. Each keeps the partner that it has most often.
    fn stray_credit(&self, pairs: &[(Word, Word)]) -> f64 {
        let variables = pairs.iter().filter(|&&pair| self.are_variables(pair));
        let mut names = Vec::from_iter(variables.map(|(own, other)| (own.spelling(), other.spelling())));
        names.sort_unstable();
        let mut renamings = Vec::from_iter(names.chunk_by(PartialEq::eq));
        renamings.sort_by_key(|same| std::cmp::Reverse(same.len()));
        let (mut own, mut others) = (FxHashSet::default(), FxHashSet::default());
        let strays = renamings.into_iter().filter(|same| !(own.insert(same[0].0) & others.insert(same[0].1)));
        strays.map(|same| same.len() as f64).sum()
    }

    /// Pairs off the words of a step of the query and those of one of the project. Gives those that it passes over
    /// because the query is cut off.
    fn pair<'a>(
        &self,
        step: usize,
        words: &'a [Word],
        aligner: &mut WordAligner,
        pairs: &mut Vec<(Word, Word)>,
    ) -> &'a [Word] {
        let (own, mut all) = (self.steps.words_of(step), Vec::new());
        let (compared, rest) =
            words.split_at(if self.is_cut(step) { own.len().min(words.len()) } else { words.len() });
        aligner.pairs(own, compared, &mut all);
        pairs.extend(all.into_iter().filter_map(|(own, other)| own.zip(other)));
        rest
    }

    fn is_cut(&self, step: usize) -> bool {
        self.is_unfinished && step + 1 == self.steps.list.len()
    }

    /// Smith and Waterman's local alignment, of all the query's steps with those `within` a function.
    fn best_in(&self, steps: &Steps, within: Range<usize>, aligner: &mut WordAligner) -> Alignment {
        /// The best alignment that ends at a pair of steps.
        #[derive(Clone, Copy, Default)]
        struct Cell {
            credit: f64,
            /// Its position in the trail.
            last_pair: Option<usize>,
            /// How many of the function's steps it spans, and their weight.
            length: usize,
            weight: f64,
        }
        let score = |cell: Cell| cell.credit - TOLL * cell.weight;
        let better = |one: Cell, other: Cell| if score(other) > score(one) { other } else { one };
        let (mut column, mut pairs) = (vec![Cell::default(); self.steps.list.len() + 1], Vec::new());
        // Each two steps that were paired, and the position of the pair before them.
        let mut trail: Vec<(usize, usize, Option<usize>)> = Vec::new();
        let (mut best, mut end) = (Cell::default(), 0);
        for step in within {
            let (words, keys) = (steps.words_of(step), steps.list[step].keys);
            let weight =
                if steps.list[step].kind == StepKind::Barrier { f64::INFINITY } else { total(words) };
            let passing = |cell: Cell| Cell { weight: cell.weight + weight, length: cell.length + 1, ..cell };
            let mut diagonal = Cell::default();
            for (row, own) in self.steps.list.iter().enumerate() {
                let mut paired = passing(diagonal);
                // Steps with hardly a word in common are spared the table.
                if self.is_cut(row)
                    || MOST_KEYS_PER_SHARED * (own.keys & keys).count_ones()
                        >= own.keys.count_ones().max(keys.count_ones())
                {
                    pairs.clear();
                    paired.weight -= total(self.pair(row, words, aligner, &mut pairs));
                    paired.credit += pairs.iter().map(|&pair| self.credit(pair)).sum::<f64>();
                    trail.push((row, step, paired.last_pair.replace(trail.len())));
                }
                diagonal = column[row + 1];
                // The step may be paired with this one of the query, with an earlier one, or with none.
                column[row + 1] = better(better(column[row], passing(diagonal)), paired);
            }
            if score(column[self.steps.list.len()]) > score(best) {
                (best, end) = (column[self.steps.list.len()], step + 1);
            }
        }
        pairs.clear();
        for position in std::iter::successors(best.last_pair, |&position| trail[position].2) {
            self.pair(trail[position].0, steps.words_of(trail[position].1), aligner, &mut pairs);
        }
        let similarity = (best.credit - self.stray_credit(&pairs)) / (total(&self.steps.words) + best.weight);
        let same_words = pairs.iter().filter(|(own, other)| own.spelling() == other.spelling()).count();
        Alignment { steps: end - best.length..end, similarity, same_words }
    }
}

/// Some steps of a function, lined up with a query.
struct Alignment {
    steps: Range<usize>,
    similarity: f64,
    same_words: usize,
}

impl Alignment {
    fn hit(self, corpus: &Corpus, function: FunctionId) -> Option<Hit> {
        let all = &corpus.function(function).steps;
        let block = Member::aligned(corpus, function, self.steps.clone())?;
        let whole = Member::whole(corpus, block.function);
        let share = match corpus.function(block.function).is_module() {
            true => 0.0,
            false => (all.word_range(self.steps).len() as f64 / whole.words(corpus).len() as f64).min(1.0),
        };
        let (scope, member) =
            if share >= MOST_OF_FUNCTION { (Scope::Function, whole) } else { (Scope::Block, block) };
        let member = Member { similarity: self.similarity, ..member };
        Some(Hit { scope, member, same_words: self.same_words, share })
    }
}

//! What `bench/features.rs` calls, to get the model's features of labelled pairs. None of it is a promise.

use std::path::Path;

use crate::detect::model::{Comparer, Features, Statistics};
use crate::detect::{Corpus, Detection, FunctionId, Judge, MatchedBy, Member, Place};
use crate::error::Error;
use crate::ir::Span;
use crate::project::{FileSet, Project};
use crate::settings::{Settings, Tests};

/// A path, a first line and a last line.
pub type Lines = (String, u32, u32);

/// The names of the features, in order.
pub fn feature_names(matched_by: MatchedBy) -> Vec<&'static str> {
    Features::names(matched_by)
}

/// The features of each pair in the project at `folder`, and in a project of just the pair's files. `None` for a
/// pair with a place that is frozen, or has no code that is compared in this way.
pub fn features(
    folder: &Path,
    matched_by: MatchedBy,
    pairs: &[[Lines; 2]],
) -> Result<Vec<Option<[Vec<f32>; 2]>>, Error> {
    let settings = Settings { no_cache: true, tests: Tests::Skip, ..Settings::new([folder]) };
    let detection = Detection::default();
    let (corpus, _) = Project::load(FileSet::open(&settings)?, detection, &|_, _| {})?.corpus();
    let judge = Judge::new(&corpus, detection, Statistics::new(&corpus), &[]);
    let of_pair = |pair: &[Lines; 2]| {
        let own = corpus.files.iter().filter(|file| pair.iter().any(|(path, ..)| *path == file.path));
        let alone = Corpus::new(own.cloned().collect(), |_| false);
        let judge_alone = Judge::new(&alone, detection, Statistics::new(&alone), &[]);
        Some([of(&judge, matched_by, pair)?, of(&judge_alone, matched_by, pair)?])
    };
    Ok(pairs.iter().map(of_pair).collect())
}

fn of(judge: &Judge, matched_by: MatchedBy, [one, other]: &[Lines; 2]) -> Option<Vec<f32>> {
    let places = [&place(judge.corpus, matched_by, one)?, &place(judge.corpus, matched_by, other)?];
    Some(judge.features(places, &judge.compare(places, &mut Comparer::default())).values)
}

/// The steps that start in some lines, in the function or the passage that has most words there.
fn place(corpus: &Corpus, matched_by: MatchedBy, (path, first, last): &Lines) -> Option<Place> {
    let position = corpus.find(path).filter(|&position| !corpus.frozen_files[position])?;
    let lines = corpus.files[position].lines();
    let span = Span { start: lines.start(*first), end: lines.start(last + 1) };
    let is_wanted = |&id: &FunctionId| Member::whole(corpus, id).matched_by(corpus) == matched_by;
    let places = corpus.ids_in(position).filter(is_wanted).filter_map(|id| Place::at(corpus, id, span));
    places.max_by_key(|place| place.words.len())
}

//! What `bench/features.rs` calls, to get the model's features of labelled pairs. None of it is a promise.

use std::path::Path;

use crate::detect::model::{Comparer, Features, Statistics};
use crate::detect::{Corpus, Detection, Judge, Place};
use crate::error::Error;
use crate::ir::Span;
use crate::project::{FileSet, Project};
use crate::settings::{Settings, Tests};

/// A path, a first line and a last line.
pub type Lines = (String, u32, u32);

/// The names of the features, in order.
pub fn feature_names() -> Vec<&'static str> {
    Features::names().collect()
}

/// The features of each pair in the project at `folder`, and in a project of just the pair's files. `None` for a
/// pair with a place that is frozen, or has no code that is compared.
pub fn features(folder: &Path, pairs: &[[Lines; 2]]) -> Result<Vec<Option<[Vec<f32>; 2]>>, Error> {
    let settings = Settings { no_cache: true, tests: Tests::Skip, ..Settings::new([folder]) };
    let detection = Detection::default();
    let (corpus, _) = Project::load(FileSet::open(&settings)?, detection, &|_, _| {})?.corpus();
    let judge = Judge::new(&corpus, detection, Statistics::new(&corpus), &[]);
    let of_pair = |pair: &[Lines; 2]| {
        let own = corpus.files.iter().filter(|file| pair.iter().any(|(path, ..)| *path == file.path));
        let alone = Corpus::new(own.cloned().collect(), |_| false);
        Some([of(&judge, pair)?, of(&Judge::new(&alone, detection, Statistics::new(&alone), &[]), pair)?])
    };
    Ok(pairs.iter().map(of_pair).collect())
}

fn of(judge: &Judge, [one, other]: &[Lines; 2]) -> Option<Vec<f32>> {
    let places = [&place(judge.corpus, one)?, &place(judge.corpus, other)?];
    Some(judge.features(places, &judge.compare(places, &mut Comparer::default())).values().collect())
}

/// The steps that start in some lines, in the function that has most words there.
fn place(corpus: &Corpus, (path, first, last): &Lines) -> Option<Place> {
    let position = corpus.find(path).filter(|&position| !corpus.frozen_files[position])?;
    let lines = corpus.files[position].lines();
    let span = Span { start: lines.start(*first), end: lines.start(last + 1) };
    corpus.ids_in(position).filter_map(|id| Place::at(corpus, id, span)).max_by_key(|place| place.words.len())
}

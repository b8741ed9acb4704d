//! `similar`: where the project already has a function, or some statements.

use std::ops::RangeInclusive;
use std::path::Path;

use super::baseline_file::optional_baseline;
use crate::baseline::Baseline;
use crate::detect::{Corpus, Detection, FunctionId, Member, Query, Scope};
use crate::error::{Error, ErrorKind, Warning};
use crate::fingerprint::{Sensitivity, StepReader, Summariser};
use crate::frontend::{Language, Parsed, Snippet};
use crate::ir::{Function, Span};
use crate::project::{FileSet, Progress, Project};
use crate::report::{Similar, SimilarCode};
use crate::settings::Settings;
use crate::source::decode_text;

/// A longer snippet is a file, and a scan serves better for that.
pub const MAX_SNIPPET_BYTES: usize = 100_000;
/// From this share of a function's words on, a match is given as the function.
const MOST_OF_FUNCTION: f64 = 0.8;

/// The code to look for.
pub struct Sought {
    parsed: Parsed,
    /// Each with its function's position, if it is a whole one.
    queries: Vec<(Query, Option<usize>)>,
    /// Where it stands, if it comes from a file.
    place: Option<Span>,
    warnings: Vec<Warning>,
}

fn query(parsed: &Parsed, function: &Function) -> Query {
    Query {
        steps: StepReader::new(&parsed.file).read(function.body, &[]),
        is_open: false,
        is_unfinished: false,
    }
}

impl Sought {
    pub fn snippet(text: &str, language: Language) -> Result<Self, Error> {
        let fail = |message: String| ErrorKind::Input.because(message);
        if text.len() > MAX_SNIPPET_BYTES {
            return Err(fail(format!(
                "the code is longer than {MAX_SNIPPET_BYTES} bytes; give one function at a time"
            )));
        }
        let text = decode_text(text).map_err(|reason| fail(format!("the code cannot be read: {reason}")))?;
        let queries = |Snippet { parsed, is_statements, is_unfinished, .. }: &Snippet| {
            let functions = parsed.file.functions.iter().enumerate();
            let outer = functions.filter(|(_, function)| !function.is_closure && !function.is_module());
            let queries = outer.map(|(position, function)| {
                let is_frame = *is_statements && position == 0;
                (
                    Query { is_open: is_frame, is_unfinished: *is_unfinished, ..query(parsed, function) },
                    (!is_frame).then_some(position),
                )
            });
            Vec::from_iter(queries.filter(|(query, _)| !query.steps.words.is_empty()))
        };
        // Functions with a few statements beside them are meant as functions.
        let worth = |snippet: &Snippet| {
            let words: usize = queries(snippet).iter().map(|(query, _)| query.steps.words.len()).sum();
            if snippet.is_statements { words } else { 2 * words }
        };
        let best = language.snippets(&text, |snippet| worth(snippet) > 0).into_iter().rev().max_by_key(worth);
        let snippet = best.ok_or_else(|| {
            fail(format!(
                "the code has no {} statement; give a function or a few statements, and check the language",
                language.name()
            ))
        })?;
        let dropped = (snippet.dropped > 0).then(|| {
            Warning::of_project(format!(
                "{} of the code's lines could not be read as {}, so the search goes without them",
                snippet.dropped,
                language.name()
            ))
        });
        Ok(Self {
            queries: queries(&snippet),
            parsed: snippet.parsed,
            place: None,
            warnings: Vec::from_iter(dropped),
        })
    }

    /// The function with this span.
    pub fn function(parsed: Parsed, span: Span) -> Self {
        let functions =
            parsed.file.functions.iter().enumerate().filter(|(_, function)| function.span == span);
        let queries =
            functions.take(1).map(|(position, function)| (query(&parsed, function), Some(position)));
        Self { queries: queries.collect(), parsed, place: Some(span), warnings: Vec::new() }
    }

    pub fn lines(parsed: &Parsed, lines: RangeInclusive<u32>) -> Result<Self, Error> {
        let Parsed { input, lines: starts, .. } = parsed;
        if lines.is_empty() || *lines.start() == 0 || *lines.start() > starts.count() {
            let message = format!(
                "{} has lines 1 to {}; give FILE:FIRST-LAST within those",
                input.path,
                starts.count()
            );
            return Err(ErrorKind::Input.because(message));
        }
        let span =
            Span { start: starts.start(*lines.start()), end: starts.start(lines.end().saturating_add(1)) };
        Ok(Self { place: Some(span), ..Self::snippet(span.of(&input.text), input.language)? })
    }

    pub fn language(&self) -> Language {
        self.parsed.input.language
    }

    /// `path` is that of its own file, if the project has that.
    pub(super) fn search(&self, corpus: &Corpus, detection: Detection, path: Option<&str>) -> Similar {
        let is_searched =
            |&id: &FunctionId| detection.cross_language || corpus.file(id).language == self.language();
        let is_itself = |member: &Member| {
            path == Some(&corpus.file(member.function).path)
                && self.place.is_some_and(|span| span.overlaps(member.span))
        };
        let Parsed { file, lines, .. } = &self.parsed;
        let mut all = Vec::new();
        for (query, position) in &self.queries {
            let function = position.map(|position| &file.functions[position]);
            let likenesses = query.lookup(corpus, corpus.ids().filter(is_searched).collect()).into_iter();
            let mut found = Vec::from_iter(likenesses.filter_map(|likeness| {
                let (owner, steps) = (likeness.place.function, likeness.place.steps);
                let all = &corpus.function(owner).steps;
                let member = Member::aligned(corpus, owner, all.span(steps.clone()))?;
                let whole = Member::whole(corpus, member.function);
                let is_whole = !corpus.function(member.function).is_module()
                    && all.word_range(steps).len() as f64
                        >= MOST_OF_FUNCTION * whole.words(corpus).len() as f64;
                let (scope, member) =
                    if is_whole { (Scope::Function, whole) } else { (Scope::Block, member) };
                Some((scope, Member { similarity: likeness.similarity, ..member }, likeness.same_words))
            }));
            // A copy with inverted branches, or with other fields throughout, has few words in their places.
            let measured =
                function.map(|function| Summariser::new(file, lines, detection.strictness).measure(function));
            if let Some((fingerprint, _)) = measured.filter(|&(_, size)| size >= detection.min_size) {
                let is_equal = |&id: &FunctionId| {
                    corpus.function(id).fingerprint == fingerprint && !corpus.function(id).is_module()
                };
                for id in corpus.ids().filter(is_equal).filter(is_searched) {
                    let same_words = found
                        .extract_if(.., |(_, member, _)| member.function == id)
                        .map(|(.., same)| same)
                        .max();
                    found.push((Scope::Function, Member::whole(corpus, id), same_words.unwrap_or(0)));
                }
            }
            let like = function.filter(|_| self.queries.len() > 1).map(|function| &function.name);
            all.extend(found.into_iter().filter(|(_, member, _)| !is_itself(member)).map(
                |(scope, member, same_words)| {
                    (SimilarCode::new(corpus, scope, &member, like.cloned()), same_words)
                },
            ));
        }
        all.sort_by(|(left, left_words), (right, right_words)| {
            let place = |code: &SimilarCode| (code.in_tests, code.path.clone(), code.start_line);
            right
                .similarity
                .total_cmp(&left.similarity)
                .then(right_words.cmp(left_words))
                .then_with(|| place(left).cmp(&place(right)))
        });
        Similar { matches: all.into_iter().map(|(code, _)| code).collect(), warnings: self.warnings.clone() }
    }
}

/// The sensitivity `low` keeps no words, and the others keep the same ones.
pub fn with_words(settings: Settings) -> Settings {
    Settings { sensitivity: Some(Sensitivity::Normal), ..settings }
}

/// `file` is where the sought code comes from, so that it is not found itself.
pub fn similar(
    settings: &Settings,
    sought: &Sought,
    file: Option<&Path>,
    progress: Progress,
) -> Result<Similar, Error> {
    let (settings, mut warnings) = (with_words(settings.clone()), Vec::new());
    let files = FileSet::open(&settings)?;
    let detection =
        settings.detection(optional_baseline(&files, &mut warnings).as_ref().map(Baseline::detection));
    let path = file.and_then(|file| files.root.locate(file));
    let others = Language::all().filter(|&other| other != sought.language() && !detection.cross_language);
    let (corpus, omitted) =
        Project::load(files.setting_aside(others.collect()), detection, progress)?.corpus();
    let mut similar = sought.search(&corpus, detection, path.as_deref());
    similar.warnings.extend(warnings.into_iter().chain(omitted.warnings));
    Ok(similar)
}

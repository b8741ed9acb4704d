//! `similar`: where the project already has a function, or some statements.

use std::cmp::Ordering;
use std::ops::RangeInclusive;
use std::path::Path;

use super::baseline_file::detection_in_force;
use crate::detect::{Corpus, Detection, FunctionId, Hit, Member, Query, Scope};
use crate::error::{Error, ErrorKind, Warning};
use crate::fingerprint::{Cover, MIN_WORDS, Sensitivity, StepReader, Summariser};
use crate::frontend::{Language, Parsed, Snippet, no_graph};
use crate::ir::{Function, Span};
use crate::project::{FileSet, Progress, Project};
use crate::report::{Similar, SimilarCode};
use crate::settings::Settings;
use crate::source::decode_text;

/// A longer snippet is a file, and a scan serves better for that.
pub const MAX_SNIPPET_BYTES: usize = 100_000;

/// A function is a helper for some code if that makes up this share of it. The rest may check or return a value.
const MOST_OF_HELPER: f64 = 0.75;
/// A helper has parameters where the inline uses have values, so it needs only this share of their similarity.
const NEARLY_AS_CLOSE: f64 = 0.8;

/// The code to look for, as one query for each function in it.
pub struct Search {
    parsed: Parsed,
    /// Each with its function's position, if it is a whole one.
    queries: Vec<(Query, Option<usize>)>,
    /// Where it stands, if it comes from a file.
    place: Option<Span>,
    /// How many of its lines could not be read.
    dropped: usize,
    /// The least similarity, if the user gave one.
    pub least: Option<f64>,
}

fn query(parsed: &Parsed, function: &Function) -> Query {
    let steps = StepReader::new(&parsed.file, &parsed.input.text).read(function, &Cover::default());
    Query { steps, is_statements: false, is_unfinished: false }
}

fn queries_of(Snippet { parsed, is_statements, is_unfinished, .. }: &Snippet) -> Vec<(Query, Option<usize>)> {
    let functions = parsed.file.functions.iter().enumerate();
    let outer = functions.filter(|(_, function)| !function.is_closure && !function.is_module());
    let queries = outer.map(|(position, function)| {
        let is_statements = *is_statements && position == 0;
        let query = Query { is_statements, is_unfinished: *is_unfinished, ..query(parsed, function) };
        (query, (!is_statements).then_some(position))
    });
    queries.filter(|(query, _)| !query.steps.words.is_empty()).collect()
}

fn closer_first(corpus: &Corpus, left: &Hit, right: &Hit) -> Ordering {
    let place = |Hit { member, .. }: &Hit| (corpus.in_tests(member.function), member.function, member.span);
    let closeness = right.member.similarity.total_cmp(&left.member.similarity);
    closeness.then(right.same_words.cmp(&left.same_words)).then_with(|| place(left).cmp(&place(right)))
}

/// The position of the function that could best be called in place of the code. The closest of the `hits` is the first.
fn helper_among(corpus: &Corpus, hits: &[Hit]) -> Option<usize> {
    let least = NEARLY_AS_CLOSE * hits.first()?.member.similarity;
    let is_helper = |hit: &Hit| hit.share >= MOST_OF_HELPER && hit.member.similarity >= least;
    // Production code cannot call a test's helper, so that goes first only where the closest place is a test too.
    let is_in_reach =
        |hit: &Hit| !corpus.in_tests(hit.member.function) || corpus.in_tests(hits[0].member.function);
    let fit = |position: usize| hits[position].share * hits[position].member.similarity;
    let helpers =
        (0..hits.len()).filter(|&position| is_helper(&hits[position]) && is_in_reach(&hits[position]));
    helpers.min_by(|&left, &right| fit(right).total_cmp(&fit(left)))
}

impl Search {
    pub fn snippet(text: &str, language: Language) -> Result<Self, Error> {
        let fail = |message: String| ErrorKind::Input.because(message);
        if language.is_format() {
            return Err(fail(no_graph([language.name()])));
        }
        if text.len() > MAX_SNIPPET_BYTES {
            return Err(fail(format!(
                "the code is longer than {MAX_SNIPPET_BYTES} bytes; give one function at a time"
            )));
        }
        let text = decode_text(text).map_err(|reason| fail(format!("the code cannot be read: {reason}")))?;
        // Functions with a few statements beside them are meant as functions.
        let worth = |snippet: &Snippet| {
            let words: usize = queries_of(snippet).iter().map(|(query, _)| query.steps.words.len()).sum();
            if snippet.is_statements { words } else { 2 * words }
        };
        let best = language.snippets(&text, |snippet| worth(snippet) > 0).into_iter().rev().max_by_key(worth);
        let snippet = best.ok_or_else(|| {
            fail(format!(
                "the code has no {} statement; give a function or a few statements, and check the language",
                language.name()
            ))
        })?;
        Ok(Self {
            queries: queries_of(&snippet),
            parsed: snippet.parsed,
            place: None,
            dropped: snippet.dropped,
            least: None,
        })
    }

    /// The function with this span.
    pub fn function(parsed: Parsed, span: Span) -> Self {
        let position = parsed.file.functions.iter().position(|function| function.span == span);
        let queries =
            position.map(|position| (query(&parsed, &parsed.file.functions[position]), Some(position)));
        Self { queries: Vec::from_iter(queries), parsed, place: Some(span), dropped: 0, least: None }
    }

    /// The statements that start on some lines.
    pub fn lines(parsed: Parsed, lines: RangeInclusive<u32>) -> Result<Self, Error> {
        let (first, last) = (*lines.start().min(lines.end()), *lines.start().max(lines.end()));
        let span = Span { start: parsed.lines.start(first), end: parsed.lines.start(last.saturating_add(1)) };
        let functions = parsed.file.functions.iter().enumerate();
        let touched = functions.filter(|(_, function)| !function.is_closure && function.span.overlaps(span));
        let queries = touched.map(|(position, function)| {
            let whole = query(&parsed, function);
            let is_whole = span.contains(function.body_span) && !function.is_module();
            let steps = whole.steps.part(whole.steps.within(span));
            (Query { steps, ..whole }, is_whole.then_some(position))
        });
        let queries = Vec::from_iter(queries.filter(|(query, _)| !query.steps.words.is_empty()));
        if queries.is_empty() {
            let (path, count) = (&parsed.input.path, parsed.lines.count());
            return Err(ErrorKind::Input.because(format!(
                "no statement starts on those lines of {path}; it has lines 1 to {count}"
            )));
        }
        Ok(Self { queries, parsed, place: Some(span), dropped: 0, least: None })
    }

    fn language(&self) -> Language {
        self.parsed.input.language
    }

    /// A copy with inverted branches, or with other fields throughout, has few words in their places.
    fn add_equal_functions(
        &self,
        function: &Function,
        corpus: &Corpus,
        detection: Detection,
        searched: &[FunctionId],
        hits: &mut Vec<Hit>,
    ) {
        let (fingerprint, size) =
            Summariser::new(&self.parsed.file, &self.parsed.lines, detection.strictness).measure(function);
        let is_equal = |id: FunctionId| {
            corpus.function(id).fingerprint == fingerprint && !corpus.function(id).is_module()
        };
        for &id in searched.iter().filter(|&&id| size >= detection.min_size && is_equal(id)) {
            let same_words =
                hits.extract_if(.., |hit| hit.member.function == id).map(|hit| hit.same_words).max();
            hits.push(Hit {
                scope: Scope::Function,
                member: Member::whole(corpus, id),
                same_words: same_words.unwrap_or(0),
                share: 1.0,
            });
        }
    }

    /// Whether the code has so few words that much else is like it.
    pub(super) fn is_short(&self) -> bool {
        self.queries.iter().all(|(query, _)| query.steps.words.len() < MIN_WORDS)
    }

    fn warnings(&self) -> Vec<Warning> {
        let (dropped, language) = (self.dropped, self.language().name());
        let messages = [
            (dropped > 0).then(|| format!("{dropped} of the code's lines could not be read as {language}, so the search goes without them")),
            self.is_short().then(|| "the code is very short, and a function as short is not searched; look for its names in the text too".to_owned()),
        ];
        messages.into_iter().flatten().map(Warning::of_project).collect()
    }

    /// `path` is that of its own file, if the project has that.
    pub(super) fn run(&self, corpus: &Corpus, detection: Detection, path: Option<&str>) -> Similar {
        let is_searched = |&id: &FunctionId| {
            corpus.function(id).passage.is_none()
                && (detection.cross_language || corpus.file(id).language == self.language())
        };
        let searched = Vec::from_iter(corpus.ids().filter(is_searched));
        let is_itself = |Hit { member, .. }: &Hit| {
            path == Some(&corpus.file(member.function).path)
                && self.place.is_some_and(|span| span.overlaps(member.span))
        };
        let mut helpers = Vec::new();
        let mut others = Vec::new();
        for (query, position) in &self.queries {
            let mut hits = query.lookup(corpus, &searched, self.least);
            let function = position.map(|position| &self.parsed.file.functions[position]);
            if let Some(function) = function {
                self.add_equal_functions(function, corpus, detection, &searched, &mut hits);
            }
            let like = function.filter(|_| self.queries.len() > 1).map(|function| &function.name);
            hits.retain(|hit| !is_itself(hit));
            hits.sort_by(|left, right| closer_first(corpus, left, right));
            helpers.extend(helper_among(corpus, &hits).map(|position| (hits.remove(position), like)));
            others.extend(hits.into_iter().map(|hit| (hit, like)));
        }
        for hits in [&mut helpers, &mut others] {
            hits.sort_by(|(left, _), (right, _)| closer_first(corpus, left, right));
        }
        let all = helpers.iter().chain(&others);
        Similar {
            matches: all.map(|(hit, like)| SimilarCode::new(corpus, hit, like.cloned())).collect(),
            warnings: self.warnings(),
        }
    }
}

/// The sensitivity `low` keeps no short functions, and the others keep the same ones.
pub fn with_words(settings: Settings) -> Settings {
    Settings { sensitivity: Some(Sensitivity::Normal), ..settings }
}

/// `file` is where the code comes from, so that it is not found itself.
pub fn similar(
    settings: &Settings,
    search: &Search,
    file: Option<&Path>,
    progress: Progress,
) -> Result<Similar, Error> {
    let (settings, mut warnings) = (with_words(settings.clone()), Vec::new());
    let files = FileSet::open(&settings)?;
    let detection = detection_in_force(&files, &mut warnings);
    let path = file.and_then(|file| files.root.locate(file));
    let others = Language::all_with_formats()
        .filter(|&other| other.is_format() || (other != search.language() && !detection.cross_language));
    let (corpus, omitted) =
        Project::load(files.setting_aside(others.collect()), detection, progress)?.corpus();
    let mut similar = search.run(&corpus, detection, path.as_deref());
    similar.warnings.extend(warnings.into_iter().chain(omitted.warnings));
    Ok(similar)
}

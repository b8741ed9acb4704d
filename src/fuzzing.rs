//! What the fuzz targets and the property tests call. None of it is a promise.
//!
//! It is part of the library, and not among its unit tests, so that `cargo test` compiles the pipeline only once.

use std::collections::BTreeSet;
use std::path::Path;
use std::{fs, io};

use std::sync::Arc;

use crate::analysis::Checked;
use crate::analysis::differences::{FreeNames, Side, compare};
use crate::analysis::names::Files;
use crate::analysis::reordering::{Labels, flow_fingerprint};
use crate::analysis::rules::missed_renames;
use crate::baseline::{Absence, Baseline, Comparison, Present};
use crate::cache::Cache;
use crate::detect::model::Statistics;
use crate::detect::{
    Corpus, Detection, FlowFingerprints, Group, Notes, Scope, Search, SourceFile, hashed_groups,
};
use crate::fingerprint::{Sensitivity, Strictness, Summariser};
use crate::frontend::{Input, Language, Parsed, Parts};
use crate::graph::Module;
use crate::inspect::{Drawing, GraphForm};
use crate::ir::Span;
use crate::project::{Change, FileSet, Project, Snapshot};
use crate::prove::{Catalog, Context, Facts, Wanted, analyse, suspects};
use crate::refactor::{Claims, Listed, Plan, Planner, Subject, Workspace, carry, refactoring};
use crate::settings::Settings;
use crate::source;

const SMALL: Detection = Detection {
    strictness: Strictness::Balanced,
    similarity: 0.6,
    min_size: 8,
    cross_language: false,
    sensitivity: Sensitivity::High,
};

/// The bytes, read as each of the languages.
fn parse_as(languages: impl Iterator<Item = Language>, bytes: &[u8]) -> impl Iterator<Item = Parsed> {
    languages.filter_map(move |language| {
        let text = language.decode("", bytes.to_vec()).unwrap_or_default();
        Input { path: format!("a.{language:?}"), language, text }.parse().ok()
    })
}

pub(crate) fn corpus(parsed: &Parsed) -> Corpus {
    let summariser = Summariser::new(&parsed.file, &parsed.lines, SMALL.strictness);
    let summary = summariser.file(&parsed.input.text, SMALL.min_size, SMALL.sensitivity);
    let file = SourceFile::new(parsed.input.clone(), (summary, Notes::default()), false);
    Corpus::new(vec![Arc::new(file)], |_| false)
}

fn groups(corpus: &Corpus, detection: &Detection) -> Vec<Group> {
    let cache = Cache::new(None);
    let search = Search { corpus, detection: *detection, min_confidence: None, cache: &cache, memory: None };
    search.groups(&hashed_groups(corpus, detection, &FlowFingerprints::default()), Statistics::new(corpus))
}

/// Takes source through every stage but the prover.
pub fn frontends(bytes: &[u8]) {
    frontends_of(Language::all(), bytes);
}

/// The same, in only some languages.
pub fn frontends_of(languages: impl Iterator<Item = Language>, bytes: &[u8]) {
    for parsed in parse_as(languages, bytes).map(Module) {
        for function in parsed.functions() {
            assert_eq!(function.validate(), Ok(()));
            Drawing::new(&function, Strictness::Strict, GraphForm::Full, function.flow().ok()).text();
            Drawing::new(&function, Strictness::Loose, GraphForm::Hashed, None).text();
        }
        let mut parsed = parsed.0;
        let (file, input) = (&parsed.file, &parsed.input);
        let side = |scope, span| Side::new(file, &input.text, input.language, scope, span);
        let groups = groups(&corpus(&parsed), &SMALL);
        let found = groups
            .iter()
            .map(|group| group.members.iter().filter_map(|member| side(group.scope, member.span)).collect());
        // Functions that are no copies at all reach the paths for the widest differences.
        let functions = file.functions.iter().take(3);
        let unlike = functions.filter_map(|function| side(Scope::Function, function.body_span)).collect();
        for sides in found.chain([unlike]).filter(|sides: &Vec<Side>| sides.len() > 1).take(4) {
            let names = FreeNames::of(&sides, &vec![input; sides.len()], &Files::new(|_| None));
            Plan::new(&sides, &compare(&sides, names.variations).variations, &names.of_object);
            rewrite(&parsed, &sides);
            missed_renames(&sides[0], &sides[1]);
        }
        if !parsed.file.functions.is_empty() {
            let labels = Labels::new(&parsed.file, SMALL.strictness);
            flow_fingerprint(&mut parsed.file, &parsed.lines, &labels, SMALL.strictness);
        }
    }
}

/// Reads the bytes as the format that the first of them chooses, as a page, and as each kind of component.
pub fn tokens(bytes: &[u8]) {
    let Some((&choice, rest)) = bytes.split_first() else { return };
    let text = source::decode(rest.to_vec()).unwrap_or_default();
    let formats = Vec::from_iter(Language::all_with_formats().filter(|language| language.is_format()));
    let chosen = (formats[choice as usize % formats.len()], String::new());
    let paths = Language::all().flat_map(Language::extensions).chain(["html"]).map(|it| format!("a.{it}"));
    let named = paths.filter_map(|path| Some((Language::or_format_by_name(path.as_ref())?, path)));
    for (language, path) in named.chain([chosen]) {
        let Some(parts) = Parts::of(language, &path, &text) else { continue };
        let mut spans = Vec::from_iter(parts.regions.iter().map(|region| region.span));
        assert_in_order(&text, &spans);
        spans.extend(&parts.scripts);
        spans.sort();
        assert_in_order(&text, &spans);
        for region in parts.regions.iter().filter(|region| region.language.is_format()) {
            assert_whole_tokens(region.language, region.span.of(&text));
        }
        let line_ends = |text: &str| Vec::from_iter(text.match_indices('\n').map(|(at, _)| at));
        assert_eq!(line_ends(&parts.scripts_in(&text)), line_ends(&text));
        if let Ok(parsed) = (Input { path, language, text: text.clone() }).parse() {
            assert!(!language.is_format() || parsed.file.problems.is_empty());
            groups(&corpus(&parsed), &SMALL);
        }
    }
}

/// No token is empty, and only blanks lie between them.
fn assert_whole_tokens(format: Language, text: &str) {
    let spans = Vec::from_iter(format.tokens(text).iter().map(|token| token.span));
    assert_in_order(text, &spans);
    assert!(spans.iter().all(|span| span.start < span.end), "an empty token in {format:?}");
    let visible = |text: &str| text.bytes().filter(|&byte| byte > b' ').count();
    assert_eq!(
        spans.iter().map(|span| visible(span.of(text))).sum::<usize>(),
        visible(text),
        "in {format:?}"
    );
}

fn assert_in_order(text: &str, spans: &[Span]) {
    assert!(spans.iter().all(|span| text.get(span.range()).is_some()), "a span is not in the text");
    assert!(spans.array_windows().all(|[one, next]| one.end <= next.start), "spans overlap");
}

/// Reads a baseline, and uses it in every way on a source file.
pub fn baseline(bytes: &[u8], path: &str, text: &str) {
    let Some(stored) = source::decode(bytes.to_vec()).ok().and_then(|text| Baseline::parse(&text).ok())
    else {
        return;
    };
    let language = Language::of_path(path.as_ref()).expect("a known extension");
    let corpus =
        corpus(&Input { path: path.into(), language, text: text.into() }.parse().expect("valid source"));
    let groups = groups(&corpus, &Detection::default());
    let present = Present { corpus: &corpus, groups: &groups, absence: &|_| Absence::Deleted };
    let (comparison, watched) = (Comparison::new(&stored, &present), corpus.ids().collect());
    comparison.pruned(&present, &watched);
    comparison.updated(&present, watched);
    _ = stored.migrated(&present);
}

/// Takes the chains of some source through the prover.
pub fn prover(bytes: &[u8]) {
    for parsed in parse_as(Language::all(), bytes) {
        let facts = Facts::of(&parsed.file);
        let catalog = Catalog::new(vec![(&parsed.input.path, &facts)]);
        suspects(&parsed.file);
        let context = Context { catalog: &catalog, position: 0, text: &parsed.input.text, owner: None };
        for chain in analyse(&parsed.file, &context, &[], None, Wanted::Verdicts) {
            assert!(chain.overlap.is_none_or(|witness| witness.arms.len() == 2), "an overlap needs two arms");
        }
    }
}

/// Makes each change to `folder`, and feeds it to one project. A file without a text is removed. After each change,
/// the project must be what a fresh scan gives. Returns how many different states there were.
pub fn edits<'a>(
    folder: &Path,
    changes: impl Iterator<Item = (&'a str, Option<&'a str>)>,
) -> io::Result<usize> {
    let load = || {
        let files = FileSet::open(&Settings { no_cache: true, ..Settings::new([folder]) });
        files
            .and_then(|files| Project::load(files, Detection::default(), &|_, _| {}))
            .map_err(io::Error::other)
    };
    let describe = |project: &Project| {
        let Snapshot { corpus, groups, violations, omitted, .. } = project.snapshot(Checked::All);
        let tests: Vec<bool> = corpus.ids().map(|id| corpus.in_tests(id)).collect();
        format!("{groups:?} {violations:?} {tests:?} {:?} {:?}", omitted.skipped, omitted.warnings)
    };
    let (mut project, mut seen) = (load()?, BTreeSet::new());
    for (step, (name, text)) in changes.enumerate() {
        let path = folder.join(name);
        let change = match text.zip(Language::of_path(&path)) {
            Some((text, language)) => {
                fs::write(&path, text)?;
                Change::Text(language, language.decode(name, text.into()))
            }
            None => {
                _ = fs::remove_file(&path);
                Change::Removed
            }
        };
        project.update([(name.to_owned(), change)]);
        assert_eq!(describe(&project), describe(&load()?), "step {step}");
        seen.insert(describe(&project));
    }
    Ok(seen.len())
}

/// Plans a merge of some copies, and carries the difference between two of them back to the first.
fn rewrite(parsed: &Parsed, sides: &[Side]) {
    let Input { path, language, text } = &parsed.input;
    let listed = Listed { language: *language, text: Some(text), may_hold_helper: true };
    let workspace = Workspace::new(Path::new("/"), [(path.clone(), listed)]);
    let Some(language) = refactoring(*language, &workspace).filter(|_| parsed.file.problems.is_empty())
    else {
        return;
    };
    let subject = |position: usize| Subject { position, parsed, span: sides[position].span };
    let subjects = Vec::from_iter((0..sides.len()).map(subject));
    let taken = &Claims::default();
    let planner = Planner {
        language: &*language,
        choices: &Default::default(),
        is_insistent: true,
        is_near: false,
        taken,
    };
    _ = planner.plan(&subjects);
    _ = carry([0, 1, 0].map(subject), Scope::Block, &*language);
}

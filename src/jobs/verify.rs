//! `verify`: checks the merges in a change.

use std::collections::BTreeMap;

use super::baseline_file::detection_in_force;
use super::similar::{Search, with_words};
use crate::detect::{Corpus, Detection};
use crate::error::{Error, ErrorKind, Warning};
use crate::frontend::{Input, Language, Parsed};
use crate::project::{FileSet, Progress, Project};
use crate::report::{CheckedCall, CheckedMerge, Site, Verification};
use crate::settings::Settings;
use crate::source::{self, MAX_FILE_BYTES};
use crate::verify::{Merge, Versions, merges};

/// How like the helper, or the code that it replaced, other code must be to count as a copy that was left.
const LEFT_SIMILARITY: f64 = 0.85;

/// Compares the work tree with where `HEAD` branched off from a revision.
pub fn verify(settings: &Settings, revision: &str, progress: Progress) -> Result<Verification, Error> {
    let named = FileSet::open(settings)?;
    // The helper of a call in the named paths may be anywhere.
    let mut whole = with_words(Settings { paths: vec![named.root.folder.clone()], ..settings.clone() });
    whole.compare_with(revision);
    let files = FileSet::open(&whole)?
        .setting_aside(Language::all_with_formats().filter(|it| it.is_format()).collect());
    let mut warnings = Vec::new();
    let detection = detection_in_force(&files, &mut warnings);
    let project = Project::load(files, detection, progress)?;
    let files = &project.files;
    let Some(checkout) = &files.checkout else {
        return Err(ErrorKind::Input
            .because("there is no earlier state to compare with; run `verify` in a git checkout"));
    };
    let bases = checkout.repository.bases(revision)?;
    let blobs = files.before_change(&checkout.repository, &bases)?;
    let base = bases.into_iter().next();

    let read = |path: &str| {
        let file = files.root.folder.join(path);
        let language = Language::or_format_on_disk(&file)?;
        let text = language.decode(path, source::read(&file, MAX_FILE_BYTES).ok()?).ok()?;
        Some(Input { path: path.to_owned(), language: language.by_contents(path, &text), text })
    };
    let (corpus, _) = project.corpus();
    let mut changed = BTreeMap::new();
    for (path, old) in project.texts_before(&checkout.repository, &blobs)? {
        let new = corpus.find(&path).and_then(|_| read(&path));
        let is_left_out = new.is_none() && !files.is_gone(&path);
        if !is_left_out && old.as_ref().map(|old| &old.text) != new.as_ref().map(|new| &new.text) {
            changed.insert(path, [parsed(old, &mut Vec::new()), parsed(new, &mut warnings)]);
        }
    }
    let changed_files = changed.len();
    let others = corpus.files.iter().map(|file| {
        let naming = &file.language.semantics().names;
        (
            file.path.clone(),
            file.summary
                .functions
                .iter()
                .map(|function| naming.last_part(&function.name).to_owned())
                .collect(),
        )
    });
    let is_named = named.root.scope();
    let merges = merges(&Versions::new(changed, others, &read), |merges| {
        let checked = |merge: &Merge| {
            let is_wanted = |path: &str| is_named(path) || is_named(merge.helper.path());
            let calls =
                Vec::from_iter(merge.calls.iter().filter(|call| is_wanted(call.path)).map(CheckedCall::new));
            let helper = Site::of(merge.helper, merge.helper.function.span);
            (!calls.is_empty()).then(|| CheckedMerge {
                copies_left: copies_left(&corpus, detection, merge, &helper),
                helper,
                calls,
            })
        };
        merges.iter().filter_map(checked).collect()
    });
    Ok(Verification { merges, against: base, changed_files, warnings })
}

/// Code that cannot be read is not checked, which a warning says.
fn parsed(input: Option<Input>, warnings: &mut Vec<Warning>) -> Option<Parsed> {
    let parsed = input?.parse();
    warnings.extend(parsed.as_ref().map_or_else(|refusal| vec![refusal.clone()], Parsed::warnings));
    parsed.ok()
}

/// The code that is like the helper, or like the first code that it replaced.
fn copies_left(corpus: &Corpus, detection: Detection, merge: &Merge, helper: &Site) -> Vec<Site> {
    let first = &merge.calls[0];
    let replaced = Site::of(first.old, first.replaced);
    let mut left = Vec::<Site>::new();
    for (routine, site) in [(first.old, &replaced), (merge.helper, helper)] {
        let parsed = routine.parsed.input.clone().parse().ok();
        let Some(mut search) =
            parsed.and_then(|parsed| Search::lines(parsed, site.start_line..=site.end_line).ok())
        else {
            continue;
        };
        search.least = Some(LEFT_SIMILARITY);
        let similar = search.run(corpus, detection, None);
        for found in similar.matches.into_iter().filter(|_| !search.is_short()) {
            let site = Site {
                path: found.path,
                start_line: found.start_line,
                end_line: found.end_line,
                name: found.name,
            };
            let holds_call = merge
                .calls
                .iter()
                .any(|call| call.path == site.path && (site.start_line..=site.end_line).contains(&call.line));
            if !holds_call && !left.iter().chain([helper]).any(|known| known.overlaps(&site)) {
                left.push(site);
            }
        }
    }
    left.sort();
    left
}

//! Whether a file's name and place make it test code. Examples and benchmarks count as that too.

use super::conventions::{CONVENTIONS, Ecosystem};
use super::layout::{Layout, Site};
use super::rule::ClassRule;
use crate::frontend::token::is_among;
use crate::source::{child_of, folder_of, folders_above, parts_of};

/// The first parts of the names of packages, in the ecosystems that have source sets.
const DOMAINS: &str = "com org net io";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Settled(ClassRule),
    /// It is a test if it uses a framework, and otherwise production code by this rule.
    TestIfItActsSo(ClassRule),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sign {
    Absent,
    Hint,
    Clear,
}

pub fn standing(layout: &Layout, ecosystem: &Ecosystem, path: &str) -> Standing {
    let has_source_sets = !ecosystem.source_sets.is_empty();
    let main = folders_above(path).filter(|folder| has_source_sets && is_main(folder)).last();
    let packages =
        folders_above(path).filter(|folder| has_source_sets && is_among(DOMAINS, parts_of(folder).1)).last();
    let of_folder = |folder: &str| {
        let lies_in = |outer: Option<&str>| outer.is_some_and(|outer| folder.len() > outer.len());
        match folder_sign(layout, ecosystem, folder) {
            _ if !lies_in(main) && is_test_set(layout, ecosystem, folder) => Sign::Clear,
            Sign::Absent => Sign::Absent,
            // Such a folder is a part of a package's name, so `com/example` holds no examples.
            _ if lies_in(main) || lies_in(packages) => Sign::Hint,
            sign => sign,
        }
    };
    let by_folder = folders_above(path).map(of_folder).max().unwrap_or(Sign::Absent);
    if by_folder == Sign::Clear {
        return Standing::Settled(ClassRule::TestFolder);
    }
    match (name_sign(layout, ecosystem, path).max(by_folder), main) {
        (Sign::Absent, _) => Standing::Settled(ClassRule::Source),
        (_, Some(_)) => Standing::TestIfItActsSo(ClassRule::MainSources),
        (Sign::Hint, None) => Standing::TestIfItActsSo(ClassRule::NoTestInside),
        (Sign::Clear, None) => Standing::Settled(ClassRule::TestName),
    }
}

/// The name of a source set, if the folder is one.
fn source_set(folder: &str) -> Option<&str> {
    let (parent, name) = parts_of(folder);
    (parts_of(parent).1 == "src").then_some(name)
}

/// The assets and scripts in a source set of tests count too, if the files around it show that it is one.
fn is_test_set(layout: &Layout, ecosystem: &Ecosystem, folder: &str) -> bool {
    let is_in_build = || {
        let sources = folder_of(folder);
        layout
            .tree
            .entries(folder_of(sources))
            .files
            .iter()
            .any(|name| CONVENTIONS.source_set_builds.has(name))
            && layout.tree.entries(sources).folders.iter().any(|name| is_main(&child_of(sources, name)))
    };
    source_set(folder).is_some_and(|name| {
        let mut stems = name.match_indices(char::is_uppercase).map(|(end, _)| &name[..end]);
        ecosystem.source_sets.has(name)
            || stems.any(|stem| ecosystem.flavoured_sets.has(stem))
            || (CONVENTIONS.has_source_set(name) && is_in_build())
    })
}

fn is_main(folder: &str) -> bool {
    source_set(folder).is_some_and(|name| name == "main" || name.ends_with("Main"))
}

fn folder_sign(layout: &Layout, ecosystem: &Ecosystem, folder: &str) -> Sign {
    let folders = &CONVENTIONS.folders;
    let name = parts_of(folder).1;
    if folders.always_tests.has(name) || ecosystem.always_tests.has(name) {
        return Sign::Clear;
    }
    let name = name.to_ascii_lowercase().replace(' ', "-");
    let is_plain = folders.tests.has(&name);
    let has_word = || name.split(['_', '-']).any(|word| folders.test_words.has(word));
    if !(is_plain || folders.outer_tests.has(&name) || ecosystem.test_folders.has(&name) || has_word()) {
        return Sign::Absent;
    }
    let may_be_a_subject = match layout.site(folder) {
        Site::Features => true,
        Site::Sources => !is_plain,
        Site::Top | Site::Assets | Site::Elsewhere => {
            !is_plain && layout.marks(folder).is_part_of_application
        }
    };
    if may_be_a_subject && !layout.holdings(folder).tests { Sign::Hint } else { Sign::Clear }
}

fn name_sign(layout: &Layout, ecosystem: &Ecosystem, path: &str) -> Sign {
    let (folder, name) = parts_of(path);
    let is_likely = ecosystem.likely_tests.has(name);
    // In the root no package gives the name another meaning.
    if ecosystem.tests.has(name) || (is_likely && (folder.is_empty() || has_subject(layout, path))) {
        return Sign::Clear;
    }
    let is_collected = layout.configurations(path).any(|(_, configuration)| {
        configuration.test_names.has(name)
            || folders_above(path).any(|folder| configuration.test_paths.has(folder))
    });
    if is_likely || is_collected || ecosystem.possible_tests.has(name) { Sign::Hint } else { Sign::Absent }
}

/// Whether the file that it would be a test of lies beside it, as `orders.py` does beside `test_orders.py`.
fn has_subject(layout: &Layout, path: &str) -> bool {
    let (folder, name) = parts_of(path);
    let Some((stem, extension)) = name.rsplit_once('.') else { return false };
    let prefixed = stem.split_once(['_', '-']);
    let suffixed = stem.rsplit_once(['_', '-']).map(|(subject, mark)| (mark, subject));
    let mut readings =
        prefixed.into_iter().chain(suffixed).filter(|(mark, _)| is_among("test tests tst unittest", mark));
    readings.any(|(_, subject)| layout.tree.has_file(&child_of(folder, &format!("{subject}.{extension}"))))
}

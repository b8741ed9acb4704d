//! Whether a file's name and place show that a program wrote it.

use super::conventions::{CONVENTIONS, Ecosystem};
use super::layout::Layout;
use super::rule::ClassRule;
use crate::frontend::token::is_among;
use crate::source::{child_of, folders_above, parts_of, seen_from};

/// Where compilers are commonly told to write, each with the folders beside it that they then read.
const OUTPUT_FOLDERS: [(&str, &str); 3] =
    [("lib build out es esm cjs", "src"), ("js", "ts src coffee"), ("css", "scss sass less styl")];

pub fn generated_by_path(layout: &Layout, ecosystem: &Ecosystem, path: &str) -> Option<ClassRule> {
    let name = parts_of(path).1;
    let is_for_generated = |folder: &str| {
        CONVENTIONS.folders.generated.has(parts_of(folder).1)
            || format!("/{folder}").ends_with("/build/generated")
    };
    if CONVENTIONS.generated_files.has(name)
        || ecosystem.generated.has(name)
        || folders_above(path).any(is_for_generated)
    {
        Some(ClassRule::GeneratedName)
    } else if ecosystem.for_browsers
        && folders_above(path).any(|folder| layout.marks(folder).is_generated_site)
    {
        Some(ClassRule::GeneratedSite)
    } else {
        has_source(layout, ecosystem, path).then_some(ClassRule::CompilerOutput)
    }
}

/// Whether the project has what the file is compiled from: beside it, or at the same place in a folder of sources.
fn has_source(layout: &Layout, ecosystem: &Ecosystem, path: &str) -> bool {
    let compiled = ecosystem.compiled_from.iter().find_map(|(extension, sources)| {
        Some((path.strip_suffix(extension.as_str()).filter(|stem| stem.ends_with('.'))?, extension, sources))
    });
    let Some((stem, extension, sources)) = compiled else { return false };
    let has_any = |stem: &str, extensions: &str| {
        extensions.split(' ').any(|extension| layout.tree.has_file(&format!("{stem}{extension}")))
    };
    let exists = |stem: &str| has_any(stem, sources);
    // A script that is being ported, or a paste, may have the stem of a source too.
    let is_built_in_place = || {
        ecosystem.compiled_with.get(extension).is_none_or(|companions| has_any(stem, companions))
            || layout.configurations(path).find_map(|(_, it)| it.builds_in_place) == Some(true)
    };
    let is_built = |output: &str, sources: &str| exists(&child_of(sources, seen_from(output, stem)));
    let is_built_by_custom = |output: &str| {
        let (parent, name) = parts_of(output);
        let customs = OUTPUT_FOLDERS.iter().filter(|(outputs, _)| is_among(outputs, name));
        customs
            .flat_map(|(_, sources)| sources.split(' '))
            .any(|sources| is_built(output, &child_of(parent, sources)))
    };
    (exists(stem) && is_built_in_place())
        || folders_above(path).any(is_built_by_custom)
        || layout.configurations(path).any(|(folder, configuration)| {
            let mut builds = configuration.builds.iter();
            builds.any(|build| {
                // Without `rootDir`, the compiler takes the folder that all its sources lie in.
                let entries = layout.tree.entries(folder);
                let guesses = entries.folders.iter().map(|name| child_of(folder, name));
                let mut sources = build.sources.iter().cloned().chain([folder.to_owned()]).chain(guesses);
                folders_above(path).any(|above| above == build.output)
                    && sources.any(|sources| is_built(&build.output, &sources))
            })
        })
}

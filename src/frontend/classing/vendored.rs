//! Whether a file lies among other people's code. A shop has vendors too, so a folder's name is seldom enough.

use super::conventions::{CONVENTIONS, Ecosystem};
use super::layout::{Layout, Site};
use super::rule::ClassRule;
use crate::source::{child_of, folder_of, folders_above, parts_of, seen_from};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Own,
    /// In spite of the name of its folder.
    OwnFolder,
    /// It is vendored if it opens with the banner of a released library.
    AmongAssets,
    /// It is vendored unless it imports from outside that folder, which lies so many folders above its own.
    InVendorFolder {
        depth: usize,
        needs_notice: bool,
    },
    Foreign(ClassRule),
}

impl Origin {
    fn weight(&self) -> u8 {
        match self {
            Self::Own => 0,
            Self::OwnFolder => 1,
            Self::AmongAssets => 2,
            Self::InVendorFolder { .. } => 3,
            Self::Foreign(_) => 4,
        }
    }
}

/// `is_named` says whether the user asked for a folder or a file, or for a part of it.
pub fn origin(layout: &Layout, ecosystem: &Ecosystem, path: &str, is_named: &dyn Fn(&str) -> bool) -> Origin {
    let attribute = |path: &str| layout.attribute(path, |configuration| &configuration.vendored);
    match attribute(path) {
        Some(true) => {
            let is_covered = |folder: &&str| attribute(&child_of(folder, "_")) == Some(true);
            let whole = folders_above(path).filter(is_covered).last().unwrap_or(path);
            return if is_named(whole) { Origin::Own } else { Origin::Foreign(ClassRule::LinguistVendored) };
        }
        Some(false) => return Origin::Own,
        None => {}
    }
    let mut origin = Origin::Own;
    for folder in folders_above(path) {
        let found = of_folder(layout, ecosystem, folder, path);
        if found.weight() > origin.weight() {
            // A library among the assets is vendored although the assets were asked for.
            if is_named(if found == Origin::AmongAssets { path } else { folder }) {
                break;
            }
            origin = found;
        }
    }
    origin
}

fn of_folder(layout: &Layout, ecosystem: &Ecosystem, folder: &str, path: &str) -> Origin {
    let folders = &CONVENTIONS.folders;
    let name = parts_of(folder).1.to_ascii_lowercase();
    if folders.always_vendored.has(&name) {
        Origin::Foreign(ClassRule::VendorFolder)
    } else if ecosystem.skipped_folders.has(&name) {
        Origin::Foreign(ClassRule::TestData)
    } else if folders.may_be_vendored.has(&name) {
        of_vendor_folder(layout, ecosystem, folder, path)
    } else if !ecosystem.for_browsers || folder.is_empty() {
        Origin::Own
    } else if name == "dist" {
        let is_source = matches!(layout.site(folder), Site::Sources | Site::Features);
        if is_source && !layout.holdings(folder).packages {
            Origin::OwnFolder
        } else {
            Origin::Foreign(ClassRule::BuildFolder)
        }
    } else if is_library(layout, folder) {
        Origin::Foreign(ClassRule::LibraryCopy)
    } else if folders.assets.has(&name) || folders.libraries.has(&name) {
        Origin::AmongAssets
    } else {
        Origin::Own
    }
}

fn of_vendor_folder(layout: &Layout, ecosystem: &Ecosystem, folder: &str, path: &str) -> Origin {
    let name = &parts_of(folder).1.to_ascii_lowercase();
    let site = layout.site(folder);
    let marks = layout.marks(folder);
    let is_vague = CONVENTIONS.folders.vague.has(name);
    // A package of a workspace, as `apps/vendor` is.
    if marks.is_part_of_application || (marks.is_package && is_vague && site != Site::Assets) {
        return Origin::OwnFolder;
    }
    let is_usual = ecosystem.vendor_folders.has(name);
    // Where the project's own code may lie beside the packages, only the part that has the file counts.
    let is_shared = site == Site::Features || (!is_usual && CONVENTIONS.folders.shared.has(name));
    let part = if is_shared {
        folders_above(path).take_while(|above| *above != folder).last()
    } else {
        Some(folder)
    };
    let holds_packages = |part: &str| {
        let holdings = layout.holdings(part);
        holdings.packages
            || (is_usual && (holdings.manifests || (is_shared && layout.marks(part).is_package)))
    };
    let is_in_package_name = !ecosystem.source_sets.is_empty() && folder.split('/').any(|part| part == "src");
    let is_feature = site == Site::Features || CONVENTIONS.folders.parts.has(parts_of(folder_of(folder)).1);
    let depth = seen_from(folder, path).matches('/').count();
    match site {
        _ if marks.has_licence || part.is_some_and(holds_packages) => {
            Origin::Foreign(ClassRule::VendorFolder)
        }
        _ if !is_usual => Origin::Own,
        Site::Top if depth == 0 => Origin::InVendorFolder { depth, needs_notice: false },
        Site::Top | Site::Assets => Origin::Foreign(ClassRule::VendorFolder),
        _ if is_feature || is_in_package_name => Origin::OwnFolder,
        _ => Origin::InVendorFolder { depth, needs_notice: is_vague },
    }
}

/// A folder among the assets that has its own licence, or a version in its name. One in `lib` that has a manifest is
/// more often a package of the project.
fn is_library(layout: &Layout, folder: &str) -> bool {
    let folders = &CONVENTIONS.folders;
    let (parent, name) = parts_of(folder);
    if folders.assets.has(name) {
        return false;
    }
    let marks = layout.marks(folder);
    let is_versioned = name.starts_with(char::is_alphabetic) && has_version(name);
    (marks.has_licence || is_versioned)
        && (layout.site(folder) == Site::Assets
            || (folders.libraries.has(parts_of(parent).1) && !marks.is_package))
}

/// As `3.7.1` is.
pub fn has_version(text: &str) -> bool {
    let mut numbers = text.split(|letter: char| !letter.is_ascii_digit() && letter != '.');
    numbers.any(|number| number.split('.').filter(|part| !part.is_empty()).count() == 3)
}

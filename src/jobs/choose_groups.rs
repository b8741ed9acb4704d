//! Finds the groups and the drifts that a user names by their ids.

use crate::baseline::{Acceptance, Baseline, Comparison, Drift, Present};
use crate::detect::Group;
use crate::error::{Error, ErrorKind};
use crate::gate::against;
use crate::project::{Project, Snapshot};
use crate::settings::Reference;
use crate::source::git::USUAL_BRANCHES;

/// Where a drift may have been seen from, if the user does not say.
fn usual_bases() -> impl Iterator<Item = &'static str> {
    ["HEAD", "origin/HEAD"].into_iter().chain(USUAL_BRANCHES).chain(["HEAD^"])
}

/// The one item whose id starts with what the user wrote. `None` if there is none.
pub fn by_id<'a, T>(items: &'a [(String, T)], written: &str) -> Result<Option<&'a (String, T)>, Error> {
    let wanted = written.trim_matches(['[', ']', '#']).to_ascii_lowercase();
    match Vec::from_iter(items.iter().filter(|(id, _)| id.starts_with(&wanted)))[..] {
        [] => Ok(None),
        [only] => Ok(Some(only)),
        ref many => {
            let ids = Vec::from_iter(many.iter().take(8).map(|(id, _)| id.as_str())).join(", ");
            let cause =
                format!("{} groups have an id that starts with `{wanted}`, such as {ids}", many.len());
            Err(ErrorKind::Settings.because(cause).with_cure("give more of it"))
        }
    }
}

/// Those of the `known` ids that the user named by their starts.
pub fn whole_ids<'a>(
    known: impl Iterator<Item = &'a String>,
    written: &[String],
    unknown: impl Fn(&str) -> Error,
) -> Result<Vec<String>, Error> {
    let known = Vec::from_iter(known.map(|id| (id.clone(), ())));
    written.iter().map(|id| Ok(by_id(&known, id)?.ok_or_else(|| unknown(id))?.0.clone())).collect()
}

pub fn unknown_id(written: &str) -> Error {
    let cure = "ids change with the code and the settings, so take one from `clonecfg scan` or `diff` with the same paths and flags";
    ErrorKind::Settings.because(format!("no group has an id that starts with `{written}`")).with_cure(cure)
}

pub fn choose(
    project: &Project,
    today: &Snapshot,
    stored: Option<&Baseline>,
    ids: &[String],
) -> Result<Vec<Acceptance>, Error> {
    let (files, absence) = (&project.files, project.files.absence());
    let mut known: Vec<(String, (Group, bool))> =
        today.groups.iter().map(|group| (group.id(&today.corpus), (group.clone(), false))).collect();
    let add = |known: &mut Vec<(String, (Group, bool))>, drift: Drift| {
        if known.iter().all(|(id, _)| *id != drift.id) {
            let group = Group::new(drift.scope, drift.copies().cloned().collect());
            known.push((drift.id, (group, true)));
        }
    };
    let present = Present { corpus: &today.corpus, groups: &today.groups, absence: &absence };
    for drift in stored.into_iter().flat_map(|stored| Comparison::new(stored, &present).drifted) {
        add(&mut known, drift);
    }
    if let Some(repository) = files.checkout.as_ref().map(|checkout| &checkout.repository) {
        let candidates = match &files.settings.reference {
            Reference::Revision(revision) => vec![repository.parting(revision)?.bases],
            _ => {
                usual_bases().filter_map(|revision| Some(repository.parting(revision).ok()?.bases)).collect()
            }
        };
        for (position, bases) in candidates.iter().enumerate() {
            if !candidates[..position].contains(bases)
                && ids.iter().any(|id| matches!(by_id(&known, id), Ok(None)))
            {
                for parted in against(project, today, repository, bases, None)?.drifted {
                    add(&mut known, parted.drift);
                }
            }
        }
    }
    let acceptance = |written: &String| {
        let (id, (group, is_drift)) = by_id(&known, written)?.ok_or_else(|| unknown_id(written))?;
        Ok(Acceptance { group: group.clone(), drift: is_drift.then(|| id.clone()), reason: None })
    };
    ids.iter().map(acceptance).collect()
}

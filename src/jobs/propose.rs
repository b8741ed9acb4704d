//! The one change that a server offers for a group or a drift.

use super::choose_groups::by_id;
use super::fix::{Fix, groups_to_fix};
use super::propagate::propagate;
use crate::error::Error;
use crate::refactor::Choices;
use crate::report::{Changes, Merging, Report};
use crate::settings::Settings;

/// For a drift the edit that its twins lack, and for any other group its merge, even if the code gets no better.
pub fn propose(
    report: &Report,
    merging: &Merging,
    settings: &Settings,
    id: &str,
    choices: &Choices,
) -> Result<Changes, Error> {
    let ids = [id.to_owned()];
    let drifts = Vec::from_iter(report.drifted.iter().map(|drift| (drift.id.clone(), ())));
    if by_id(&drifts, id)?.is_some() {
        return propagate(report, merging, settings, &ids);
    }
    Fix { merging, settings, choices, is_insistent: true, are_named: true }
        .changes(&groups_to_fix(report, settings, &ids)?)
}

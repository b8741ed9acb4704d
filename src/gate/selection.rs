//! A baseline that only `accept` wrote is a *selection*: it lacks the project's other old copies. For those, the commits
//! from before its file was added stand in.

use super::against::Base;
use super::history::History;
use super::rules::Facts;
use crate::baseline::{Present, Status};
use crate::error::Error;

/// Adds those commits to the earlier states, if the baseline may need them. Says whether it did. What history has
/// blamed stays blamed, so a copy that was removed since cannot come back as old.
pub fn add_older_code(history: &History, present: &Present, facts: &mut Facts) -> Result<bool, Error> {
    if !history.stored.may_be_selection() || !has_new_group(facts) {
        return Ok(false);
    }
    let horizon = history.horizon()?;
    if horizon.is_empty() {
        return Ok(false);
    }
    let states = Base::at_each(history.project, history.repository, &horizon)?;
    facts.earlier.extend(states.iter().map(|state| state.compared_with(present)));
    Ok(true)
}

/// Whether it passes or not. A group that has grown is no such one, since the baseline has its old copies.
pub fn has_new_group(facts: &Facts) -> bool {
    facts.rulings().iter().any(|ruling| ruling.status == Some(Status::New))
}

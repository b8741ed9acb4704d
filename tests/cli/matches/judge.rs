//! Holds the verdicts on contracts against what running the code shows.

use std::collections::BTreeSet;
use std::fmt::Debug;

use serde_json::Value;

use crate::project::{Project, list};

pub struct Judge<'a> {
    project: &'a Project,
    report: Value,
    proved: usize,
    refuted: usize,
}

/// The number after each `mark` in a witness. Where any value will do, it is zero.
pub fn numbers_after<'a>(mark: &'a str, witness: &'a str) -> impl Iterator<Item = i128> {
    witness.split(mark).skip(1).map(|rest| rest.split([',', ' ', ')']).next().unwrap().parse().unwrap_or(0))
}

impl<'a> Judge<'a> {
    pub fn new(project: &'a Project) -> Self {
        let report = project.json(&["match"]);
        let is_contradiction =
            |warning: &Value| warning["message"].as_str().unwrap().starts_with("no arguments meet");
        assert!(list(&report["warnings"]).iter().all(is_contradiction), "{}", report["warnings"]);
        Self { project, report, proved: 0, refuted: 0 }
    }

    /// Each place at which the function fails on some of the `inputs` has a check that is not proved, and each witness fails at its place.
    pub fn function<Input, Place: Ord + Debug>(
        &mut self,
        path: &str,
        name: &str,
        inputs: impl Iterator<Item = Input>,
        read_witness: impl Fn(&str) -> Input,
        failures: impl Fn(Input) -> BTreeSet<Place>,
        place_of: impl Fn(&Value) -> Place,
    ) {
        let source = || std::fs::read_to_string(self.project.root().join(path)).unwrap();
        let mut unreported = BTreeSet::from_iter(inputs.flat_map(&failures));
        let checks = list(&self.report["contracts"]).iter();
        for check in checks.filter(|check| check["path"] == path && check["function"] == name) {
            if check["verdict"] == "proved" && list(&check["assumes"]).is_empty() {
                self.proved += 1;
            } else {
                unreported.remove(&place_of(check));
            }
            if let Some(witness) = check["witness"].as_str() {
                assert!(failures(read_witness(witness)).contains(&place_of(check)), "{check}\n{}", source());
                self.refuted += 1;
            }
        }
        assert!(unreported.is_empty(), "{path} fails at {unreported:?}\n{}", source());
    }

    /// A prover that said `unknown` of everything would pass otherwise.
    pub fn expect_at_least(&self, count: usize) {
        assert!(self.proved.min(self.refuted) >= count, "{} proved, {} refuted", self.proved, self.refuted);
    }
}

//! The gate, for a server. It runs the job of `diff` itself, so that the two cannot disagree, and only saves it the parsing.

use std::sync::Arc;

use super::super::baseline_file::baseline_path;
use super::super::scan::scan_loading;
use super::Live;
use super::judge::STORED;
use crate::error::Error;
use crate::report::Report;
use crate::settings::{Reference, Settings};

/// What the gate says of the files on disk.
pub struct Check {
    pub report: Arc<Report>,
    pub passed: bool,
    /// What "new" is measured against.
    pub basis: String,
}

impl Live {
    /// With a revision in the settings, this is `diff --against` it. Otherwise it is the first to fail of `diff`, if the
    /// project has a baseline, and `diff --against HEAD`, if it has a commit. Where one cannot answer, neither can this.
    pub fn check(&mut self) -> Result<Check, Error> {
        let mut settings = Settings { only_gated: true, ..self.settings().clone() };
        if let Reference::Revision(_) = settings.reference {
            return self.diff(&settings, self.judge.basis());
        }
        let has_file = baseline_path(&self.current.files).symlink_metadata().is_ok();
        if settings.reference == Reference::Automatic && has_file {
            settings.reference = Reference::File(None);
        }
        if let Reference::File(_) = settings.reference {
            let check = self.diff(&settings, STORED.to_owned())?;
            if !check.passed || !self.judge.has_commit() {
                return Ok(check);
            }
        }
        if self.judge.has_commit() {
            settings.compare_with("HEAD");
            return self.diff(&settings, self.judge.basis());
        }
        let report = self.report()?;
        Ok(Check { passed: report.passes(&self.fail_on)?, report, basis: self.judge.basis() })
    }

    fn diff(&self, settings: &Settings, basis: String) -> Result<Check, Error> {
        let report =
            scan_loading(settings, |files, detection| self.disk.project.load_again(files, detection))?;
        Ok(Check { passed: report.passes(&self.fail_on)?, report: Arc::new(report), basis })
    }
}

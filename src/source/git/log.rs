//! Lists the commits of a branch.

use super::error::GitError;
use super::repository::Repository;

#[derive(Clone, serde::Serialize)]
pub struct Commit {
    #[serde(rename = "commit")]
    pub id: String,
    /// `None` for the first commit, or for the oldest that a shallow clone has.
    #[serde(skip)]
    pub first_parent: Option<String>,
    /// When it was committed, in seconds since 1970.
    #[serde(skip)]
    pub time: i64,
    /// The same in ISO 8601, with the committer's offset.
    pub date: String,
    pub subject: String,
}

impl Commit {
    fn parse(line: &str) -> Option<Self> {
        let [id, parents, time, date, subject] = Vec::from_iter(line.splitn(5, '\0')).try_into().ok()?;
        Some(Self {
            id: id.to_owned(),
            first_parent: parents.split_whitespace().next().map(str::to_owned),
            time: time.parse().unwrap_or(0),
            date: date.to_owned(),
            subject: subject.to_owned(),
        })
    }
}

impl Repository {
    /// The first-parent commits of a range, oldest first.
    pub fn main_line(&self, range: &str) -> Result<Vec<Commit>, GitError> {
        let arguments = [
            "rev-list",
            "--first-parent",
            "--reverse",
            "--encoding=UTF-8",
            "--format=%H%x00%P%x00%ct%x00%cI%x00%s",
            "--end-of-options",
            range,
            "--",
        ];
        // Both sides of `A...B` would not be one line of commits.
        let lines = (!range.contains("...")).then(|| self.lines(&arguments).ok()).flatten();
        let lines = lines.ok_or_else(|| GitError::UnknownRange(range.to_owned()))?;
        Ok(lines.iter().filter_map(|line| Commit::parse(line)).collect())
    }

    /// The time that `2025`, `2025-01`, `2025-01-31`, an ISO 8601 time or `6 months ago` stands for. Git reads more,
    /// and takes what is missing from today's date.
    pub fn time_of(&self, date: &str) -> Option<i64> {
        let (day, time) = date.split_once(['T', ' ']).unwrap_or((date, "00:00:00"));
        let numbers: Option<Vec<u16>> =
            day.split('-').map(|number| number.parse().ok()).chain([Some(1); 2]).collect();
        let complete = match numbers.as_deref() {
            _ if date.ends_with("ago") || date == "yesterday" => date.to_owned(),
            Some([year @ 1970..=2099, month @ 1..=12, day @ 1..=31, ..]) => {
                format!("{year}-{month:02}-{day:02}T{time}")
            }
            _ => return None,
        };
        let setting = format!("clonecfg.since={complete}");
        // Unlike `--since`, this refuses what is no date.
        let time = self.text(&["-c", &setting, "config", "--type=expiry-date", "clonecfg.since"]).ok()?;
        time.parse().ok()
    }
}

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

    /// The time that a date such as `2025-01-31` or `6 months ago` stands for. `None` if git cannot read it.
    pub fn time_of(&self, date: &str) -> Option<i64> {
        // Git gives a day without a time the time that it is now.
        let is_day = date.len() == 10 && date.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
        let is_within = |digits: std::ops::Range<usize>, most: u8| {
            date[digits].parse().is_ok_and(|number| (1..=most).contains(&number))
        };
        if is_day && date[4..].starts_with('-') && !(is_within(5..7, 12) && is_within(8..10, 31)) {
            return None;
        }
        let setting = format!("clonecfg.since={date}{}", if is_day { " 00:00:00" } else { "" });
        // Unlike `--since`, this refuses what is no date.
        let time = self.text(&["-c", &setting, "config", "--type=expiry-date", "clonecfg.since"]).ok()?;
        Some(time.parse().unwrap_or(i64::MAX))
    }
}

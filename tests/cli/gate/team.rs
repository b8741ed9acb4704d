//! What a team does with a project: runs the gate, reads the baseline, and commits.

use std::process::Command;

use serde_json::Value;

use crate::project::{Project, Run, list};

pub const BASELINE: &str = "clonecfg-baseline.json";

impl Project {
    #[track_caller]
    pub fn succeeds(&self, arguments: &[&str]) -> Run {
        let run = self.run(arguments);
        assert_eq!(run.code, 0, "{arguments:?}\n{}{}", run.stdout, run.stderr);
        run
    }

    /// Expects exit code 2, with each of `words` in the message.
    #[track_caller]
    pub fn refuses(&self, arguments: &[&str], words: &[&str]) -> Run {
        let run = self.run(arguments);
        assert_eq!(run.code, 2, "{arguments:?}: {run:?}");
        for word in words {
            assert!(run.stderr.contains(word), "{arguments:?} does not say `{word}`: {run:?}");
        }
        run
    }

    /// The exit code of `diff`, then the sorted statuses, as in `1: known new`, then any lists of
    /// drifted and resolved groups, as in `0: known, 1 resolved`.
    pub fn verdict(&self, arguments: &[&str]) -> String {
        self.run(&[&["diff", "--format", "json"], arguments].concat()).verdict()
    }

    pub fn baseline(&self) -> Value {
        serde_json::from_str(&self.read(BASELINE)).unwrap()
    }

    /// The names in each accepted group, sorted.
    pub fn accepted_names(&self) -> Vec<String> {
        let baseline = self.baseline();
        let groups = baseline["groups"].as_object().unwrap().values().flat_map(list);
        let names = |group: &Value| {
            let mut copies: Vec<String> = Vec::new();
            for row in list(&group[1]) {
                let words = match row.as_str() {
                    Some(brief) => Vec::from_iter(brief.split(' ')),
                    None => list(row).iter().map(|word| word.as_str().unwrap()).collect(),
                };
                let own = Vec::from_iter(words[1..].iter().map(|&name| name.to_owned()));
                copies.extend(if own.is_empty() { copies[copies.len() - 1..].to_vec() } else { own });
            }
            names(&Vec::from_iter(copies.iter().map(|name| serde_json::json!({"name": name}))))
        };
        let mut groups: Vec<String> = groups.map(names).collect();
        groups.sort();
        groups
    }

    /// Git without the user's settings, which may sign commits or convert line ends.
    pub fn git_command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new("git");
        command.args(["-c", "user.name=Tester", "-c", "user.email=tester@example.com"]).args(arguments);
        command.env("GIT_CONFIG_GLOBAL", self.path("absent")).env("GIT_CONFIG_NOSYSTEM", "1");
        // A git hook that runs the tests sets these to its own repository.
        command.env_remove("GIT_DIR").env_remove("GIT_INDEX_FILE").env_remove("GIT_WORK_TREE");
        command.current_dir(self.root());
        command
    }

    pub(super) fn try_git(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.git_command(arguments))
    }

    #[track_caller]
    pub fn git(&self, arguments: &[&str]) -> String {
        let run = self.try_git(arguments);
        assert_eq!(run.code, 0, "git {arguments:?}: {run:?}");
        run.stdout
    }

    /// A repository with one commit, which has these files.
    pub fn committed(files: &[(&str, &str)]) -> Self {
        let project = Self::new(files);
        project.commit();
        project
    }

    /// The names of the copies that `diff` marks as added.
    pub(super) fn added(&self, arguments: &[&str]) -> String {
        added(&self.json(&[&["diff"], arguments].concat()))
    }

    /// Commits everything, to a new repository with the branch `main` if there is none.
    pub fn commit(&self) {
        if !self.path(".git").exists() {
            self.git(&["init", "--initial-branch", "main"]);
        }
        self.git(&["add", "--all"]);
        self.git(&["commit", "--allow-empty", "--message", "Change"]);
    }
}

/// The sorted names of members, with spaces between.
pub fn names<'a>(members: impl IntoIterator<Item = &'a Value>) -> String {
    let mut names: Vec<&str> = members.into_iter().map(|member| member["name"].as_str().unwrap()).collect();
    names.sort_unstable();
    names.join(" ")
}

/// The names of the members that a report marks as new.
pub fn added(report: &Value) -> String {
    let members = list(&report["groups"]).iter().flat_map(|group| list(&group["members"]));
    names(members.filter(|member| member["new"] == true))
}

impl Run {
    /// See [`Project::verdict`].
    pub(super) fn verdict(&self) -> String {
        let report = self.json();
        let mut statuses: Vec<String> = list(&report["groups"])
            .iter()
            .map(|group| format!(" {}", group["status"].as_str().unwrap()))
            .collect();
        statuses.sort();
        let lists = ["drifted", "resolved"].map(|key| match list(&report[key]).len() {
            0 => String::new(),
            count => format!(", {count} {key}"),
        });
        format!("{}:{}{}", self.code, statuses.concat(), lists.concat())
    }
}

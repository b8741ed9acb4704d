//! Two copies written as one text, and the advice of `explain` applied to them.
//!
//! `«x¦y»` is `x` in the first copy and `y` in the second. A line `--` is a fence: a statement that
//! differs between the copies, so that a block clone ends there.

use serde_json::Value;

use super::number;
use crate::project::{Project, list};

/// Small exact copies, whatever they call.
pub const FLAGS: [&str; 6] = ["--strictness", "loose", "--similarity", "1", "--min-size", "10"];

pub fn copy(template: &str, side: usize) -> String {
    let mut pieces = template.split('«');
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let (choices, rest) = piece.split_once('»').unwrap();
        text += choices.split('¦').nth(side).unwrap();
        text += rest;
    }
    text
}

pub fn both(template: &str) -> String {
    format!("{}\n{}\n", copy(template, 0), copy(template, 1))
}

pub fn fenced(path: &str, template: &str) -> String {
    let fence =
        if path.ends_with(".py") { "«assert True¦import sys»" } else { "«while false {}¦drop(0);»" };
    template.replace("--\n", &format!("{fence}\n"))
}

pub fn unfenced(template: &str) -> String {
    template.lines().filter(|line| line.trim() != "--").flat_map(|line| [line, "\n"]).collect()
}

/// The explanation of the first group with that scope.
pub fn explained(path: &str, source: &str, scope: &str) -> Result<Value, String> {
    let project = Project::new(&[(path, source)]);
    let report = project.json(&[&["scan"], &FLAGS[..]].concat());
    let group = list(&report["groups"]).iter().find(|group| group["scope"] == scope);
    let id = group.ok_or_else(|| format!("no {scope} group in\n{source}"))?["id"].as_str().unwrap();
    Ok(project.json(&[&["explain", id], &FLAGS[..]].concat()))
}

/// The source with each copy replaced by its call, and the helper. Signatures must take one line.
pub fn merged(path: &str, source: &str, scope: &str) -> Result<(String, String), String> {
    let explanation = explained(path, source, scope)?;
    let extraction = &explanation["extraction"];
    if !list(&extraction["blockers"]).is_empty() {
        return Err(format!("{scope} blocked by {} in\n{source}", extraction["blockers"]));
    }
    let mut lines: Vec<String> = source.lines().map(str::to_owned).collect();
    for (member, call) in list(&explanation["members"]).iter().zip(list(&extraction["calls"])).rev() {
        let (mut start, mut end) = (number(&member["start_line"]) - 1, number(&member["end_line"]));
        if scope == "function" {
            start += 1;
            end -= usize::from(path.ends_with(".rs"));
        }
        let indent = " ".repeat(lines[start].len() - lines[start].trim_start().len());
        // A call is one statement, and the lines of a string in it must stay as they are.
        lines.splice(start..end, [format!("{indent}{}", call.as_str().unwrap())]);
    }
    Ok((lines.join("\n") + "\n", extraction["helper"].as_str().unwrap().to_owned()))
}

/// Each sample of a file as a block clone and as a function clone: its title, scope and source.
/// A sample starts with a line `=== title`. Without fences it is only a function clone, and
/// with a title that ends "in a block" only a block clone.
pub fn samples(path: &str, file: &str) -> Vec<(String, &'static str, String)> {
    let mut samples = Vec::new();
    for sample in file.split("=== ").skip(1) {
        let (title, template) = sample.split_once('\n').unwrap();
        if !title.ends_with("in a block") {
            samples.push((title.to_owned(), "function", both(&unfenced(template))));
        }
        if template.contains("--\n") {
            samples.push((title.to_owned(), "block", both(&fenced(path, template))));
        }
    }
    samples
}

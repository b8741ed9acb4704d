//! A plan for a merge by hand in words, as the terminal and the HTML report show it.

use super::escape::{brief, from_the_difference};
use crate::refactor::{Exit, Plan, Variable, Varying};

/// How many values are quoted for one piece of advice, how many copies of each, and in how many columns.
const VALUES: usize = 4;
const COPIES: usize = 3;
const COLUMNS: usize = 48;

/// The first few of some texts, each once.
fn few(texts: impl Iterator<Item = String>, most: usize, separator: &str) -> String {
    let mut shown: Vec<String> = Vec::new();
    for text in texts {
        shown.extend((!shown.contains(&text)).then_some(text));
    }
    if shown.len() > most {
        shown.splice(most.., ["…".to_owned()]);
    }
    shown.join(separator)
}

fn variable(Variable { names, declared, is_changed }: &Variable) -> String {
    let own = few(names.iter().filter(|name| !name.is_empty()).cloned(), COPIES, "/");
    let declared =
        declared.as_ref().map(|declared| format!(": {}", brief(declared, COLUMNS))).unwrap_or_default();
    let remarks = [(*is_changed, "may change"), (names.iter().any(String::is_empty), "in some copies")];
    let remarks = Vec::from_iter(remarks.into_iter().filter_map(|(holds, remark)| holds.then_some(remark)));
    if remarks.is_empty() {
        format!("{own}{declared}")
    } else {
        format!("{own}{declared} ({})", remarks.join(", "))
    }
}

fn exit(Exit { text, lines, advice, .. }: &Exit) -> String {
    let count = lines.iter().map(Vec::len).max().unwrap_or(0);
    let more = if count > 1 { format!(" and {} more", count - 1) } else { String::new() };
    format!("{advice}: `{}`{more}", brief(text, COLUMNS))
}

/// Of the things that vary and get the same advice.
fn varying(alike: &[Varying]) -> String {
    let values = |varying: &Varying| {
        let mut present = varying.values.clone();
        present.retain(|value| !value.is_empty());
        present.dedup();
        let shown = match &present[..] {
            [only] => vec![brief(only, COLUMNS)],
            several => from_the_difference(several, COLUMNS),
        };
        few(shown.iter().map(|value| format!("`{value}`")), COPIES, " or ")
    };
    format!("{}: {}", alike[0].advice, few(alike.iter().map(values), VALUES, "; "))
}

/// Each line with its label, which only the first of its part has.
pub fn plan_lines(plan: &Plan) -> Vec<(&'static str, String)> {
    let listed = |variables: &[Variable]| {
        Vec::from_iter((!variables.is_empty()).then(|| few(variables.iter().map(variable), usize::MAX, ", ")))
    };
    let parts = [
        ("inputs", listed(&plan.inputs)),
        ("outputs", listed(&plan.outputs)),
        ("exits", plan.exits.iter().map(exit).collect()),
        ("varies", plan.varies.chunk_by(|one, other| one.advice == other.advice).map(varying).collect()),
    ];
    let mut lines = Vec::new();
    for (label, texts) in parts {
        let mut texts = texts.into_iter();
        lines.push((label, texts.next().unwrap_or("none".to_owned())));
        lines.extend(texts.map(|text| ("", text)));
    }
    lines.extend(plan.notes.iter().map(|&note| ("note", note.to_owned())));
    lines
}

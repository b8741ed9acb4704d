//! The HTML report: one file that needs no network. The page's script builds everything from
//! JSON with `textContent`, so users' text is never parsed as markup.
//!
//! Each group's details are a block of their own, which is parsed only when the group is opened.

mod history;
mod listing;

use rayon::prelude::*;
use serde_json::{Value, json};

pub use self::history::history_page;
use self::listing::listing;
use crate::cfg::Canonical;
use crate::detect::{MatchedBy, Scope};
use crate::inspect::{DrawnBlock, drawn_blocks};
use crate::output::escape::clipped;
use crate::output::plan_lines::plan_lines;
use crate::output::view::View;
use crate::report::{Explanation, Group, Merging, Report};
use crate::{cfg, detect};

/// How many copies of a group have their source in the page, and blocks of a graph are drawn.
const MAX_COPIES: usize = 8;
const MAX_BLOCKS: usize = 80;

/// JSON that can stand inside a `script` element.
fn embedded(id: &str, value: &Value) -> String {
    let json = value.to_string().replace('<', "\\u003c");
    format!("<script type=\"application/json\" id=\"{id}\">{json}</script>\n")
}

fn details(merging: &Merging, group: &Group, found: &detect::Group) -> Option<Value> {
    let explanation =
        Explanation::new(merging, &group.id, found, &group.members[..group.members.len().min(MAX_COPIES)])?;
    let listings =
        (0..explanation.members.len()).map(|copy| listing(&merging.sources.corpus, &explanation, copy));
    let blocks = (group.matched_by == MatchedBy::Graph).then(|| blocks(merging, group, found)).flatten();
    Some(
        json!({"listings": listings.collect::<Vec<_>>(), "rows": explanation.rows, "variations": explanation.variations, "extraction": explanation.extraction, "obstacles": Vec::from_iter(explanation.obstacles()), "plan": explanation.plan.as_ref().map(plan_lines), "advice": explanation.advice, "blocks": blocks}),
    )
}

/// The graph of the first copy, if it can be drawn.
fn blocks(merging: &Merging, group: &Group, found: &detect::Group) -> Option<Vec<Value>> {
    let (parsed, side) = (merging.parsed(&found.members[0])?, merging.side(group.scope, &found.members[0])?);
    let graph = if group.scope == Scope::Function {
        cfg::build(side.file, side.function)
    } else {
        cfg::build_run(side.file, side.statements().1)
    };
    let form = Canonical::new(&graph);
    (side.is_whole_statements() && form.graph().block_count() <= MAX_BLOCKS).then(|| {
        let compact = |block: &DrawnBlock| {
            let edges: Vec<Value> = block.edges.iter().map(|edge| json!([edge.to, edge.caption()])).collect();
            json!({"kind": block.kind, "lines": block.lines().map(|line| clipped(&line.text, 120)).collect::<Vec<_>>(), "edges": edges})
        };
        drawn_blocks(parsed, form.graph(), None).iter().map(compact).collect::<Vec<_>>()
    })
}

pub fn render(report: &Report, view: &View) -> String {
    let workspace = report.sources.workspace();
    let merging = Merging::new(&report.sources, &workspace, &report.sources.groups);
    let groups: Vec<_> = report.groups_as_found().filter(|(group, _)| view.shows(group)).collect();
    let blocks = groups.par_iter().filter_map(|(group, found)| {
        Some(embedded(&format!("details-{}", group.id), &details(&merging, group, found)?))
    });
    let overview = json!({
        "project": report.sources.root.file_name().map(|name| name.to_string_lossy()),
        "tool": report.tool,
        "languages": report.languages,
        "settings": report.settings,
        "summary": report.summary,
        "skipped": report.summary.skipped.to_string(),
        "groups": groups.iter().map(|(group, _)| group).collect::<Vec<_>>(),
        "families": report.families,
        "drifted": report.drifted,
        "findings": report.findings,
        "new_suppressions": report.new_suppressions().collect::<Vec<_>>(),
        "folders": report.folders.iter().filter(|folder| folder.totals.groups > 0).collect::<Vec<_>>(),
        "files": report.files.iter().filter(|file| file.totals.groups > 0).collect::<Vec<_>>(),
        "warnings": report.warnings,
    });
    let script = concat!(
        include_str!("dom.js"),
        include_str!("graph.js"),
        include_str!("group.js"),
        include_str!("overview.js"),
        include_str!("app.js")
    );
    let page = include_str!("page.html")
        .replace("/* style */", concat!(include_str!("base.css"), include_str!("style.css")));
    let (before, after) = page.split_once("<!-- data and script -->").unwrap_or((&page, ""));
    format!(
        "{before}{}{}<script>\n\"use strict\";\n{script}</script>{after}",
        embedded("report", &overview),
        blocks.collect::<String>()
    )
}

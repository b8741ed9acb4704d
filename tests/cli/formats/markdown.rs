//! Markdown for a pull-request comment.

use super::{LOAD, changed, family, pairs, render};
use crate::project::Project;

/// What a CommonMark reader sees outside fenced blocks and code spans, where markup has effect.
pub fn prose(markdown: &str) -> String {
    let ticks = |text: &str| text.len() - text.trim_start_matches('`').len();
    let (mut prose, mut fence) = (String::new(), 0);
    for line in markdown.split(['\n', '\r']) {
        let bare = line.trim();
        if fence > 0 {
            if ticks(bare) >= fence && ticks(bare) == bare.len() {
                fence = 0;
            }
        } else if ticks(bare) >= 3 && !bare[ticks(bare)..].contains('`') {
            fence = ticks(bare);
        } else {
            let (mut rest, mut span) = (line, 0);
            while let Some(start) = rest.find('`') {
                let run = ticks(&rest[start..]);
                if span == 0 {
                    prose += &rest[..start];
                    span = run;
                } else if run == span {
                    span = 0;
                }
                rest = &rest[start + run..];
            }
            assert_eq!(span, 0, "a code span is left open: {line}");
            prose.extend([rest, "\n"]);
        }
    }
    assert_eq!(fence, 0, "a fence is left open: {markdown}");
    prose
}

#[test]
fn a_failed_gate_shows_what_changed_and_how_to_pass() {
    let comment = render(&changed(), &["diff"], "markdown");
    assert!(comment.starts_with("### clonecfg: failed\n"), "{comment}");
    for part in [
        "1 new, 1 grown. Besides: 1 drifted, 1 known, 1 resolved.",
        "- added `grown/c.py:1-8`",
        "- copy of `grown/a.py:1-8`",
        "- edited `drifted/b.py:1-14`",
        "+ audit(kept)",
        "clonecfg baseline accept",
    ] {
        assert!(comment.contains(part), "no {part} in {comment}");
    }
    assert!(!comment.contains("known/"));
}

#[test]
fn a_passed_gate_takes_two_lines() {
    let project = pairs();
    assert_eq!(project.run(&["baseline", "update"]).code, 0);
    let comment = render(&project, &["diff"], "markdown");
    assert!(comment.starts_with("### clonecfg: passed\n"));
    assert_eq!(comment.lines().filter(|line| !line.is_empty()).count(), 2, "{comment}");
}

#[test]
fn a_long_report_fits_in_a_comment_and_counts_the_rest() {
    let (project, folder) = (Project::new(&[]), "long".repeat(55));
    let source: String = (0..35).map(|number| family(&format!("job{number}"))).collect();
    for copy in 0..9 {
        project.write(&format!("{folder}/m{copy}.py"), &source);
    }
    let comment = render(&project, &["scan"], "markdown");
    assert!((40_000..65_536).contains(&comment.len()), "{}", comment.len());
    let shown = prose(&comment).matches("</details>").count();
    assert!(comment.contains(&format!("{} more are not shown", 35 - shown)), "{comment}");
}

#[test]
fn a_fence_in_the_source_does_not_end_its_block() {
    let source = LOAD.replace("    total = 0\n", "    total = '''\n```\n@someone\n````\n'''\n");
    let comment = render(&Project::new(&[("a.py", &source), ("b.py", &source)]), &["scan"], "markdown");
    assert!(comment.contains("@someone"));
    assert!(!prose(&comment).contains("@someone"), "{comment}");
}

//! What the commands and the reports make of them.

use super::samples::SAMPLES;
use crate::project::list;

#[test]
fn explain_shows_the_words_that_differ_and_fix_refuses() {
    for sample in SAMPLES {
        let project = sample.project(&["a"]);
        project.write(&sample.path("b"), sample.edited());
        let report = project.json(&["scan"]);
        let id = report["groups"][0]["id"].as_str().unwrap();
        let explanation = project.json(&["explain", id]);
        let [variation] = list(&explanation["variations"]) else { panic!("{explanation}") };
        assert_eq!(variation["values"], serde_json::json!(["berth", "mooring"]));
        let shown = project.succeeds(&["explain", id]).stdout;
        assert!(shown.matches('≠').count() == 1 && shown.contains("To merge them"), "{shown}");

        let refused = project.run(&["fix", "--group", id, "--write", "--allow-dirty"]);
        assert!(format!("{refused:?}").contains("does not edit code"), "{refused:?}");
        assert_eq!(project.read(&sample.path("a")), sample.text);
    }
}

#[test]
fn every_report_has_them() {
    for sample in [&SAMPLES[0], &SAMPLES[10]] {
        let project = sample.project(&["a", "b"]);
        for format in ["sarif", "markdown", "github", "gitlab", "sonar", "cpd", "html"] {
            let report = project.succeeds(&["scan", "--format", format]).stdout;
            assert!(report.contains(&sample.path("b")), "{format}: {report}");
            assert!(!["cpd", "html"].contains(&format) || report.contains("berth"), "{format}: {report}");
        }
    }
}

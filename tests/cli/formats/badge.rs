//! The badge.

use super::{LOAD, pairs, render};
use crate::project::Project;

const GREEN: &str = "#2e7d32";
const RED: &str = "#c62828";

#[test]
fn it_shows_the_share_of_production_code_in_the_colour_of_the_threshold() {
    let in_tests = Project::new(&[("a.py", LOAD), ("tests/a.py", LOAD)]);
    let cases = [
        (&in_tests, &["scan"][..], "0.0%", GREEN),
        (&pairs(), &["scan"], "100.0%", RED),
        (&pairs(), &["scan", "--threshold", "100"], "100.0%", GREEN),
        (&pairs(), &["scan", "--threshold", "99"], "100.0%", RED),
    ];
    for (project, arguments, share, colour) in cases {
        let svg = render(project, arguments, "badge");
        assert!(svg.starts_with("<svg xmlns=\"http://www.w3.org/2000/svg\""), "{svg}");
        assert!(svg.contains(&format!(">{share}</text>")) && svg.contains(colour), "{svg}");
    }
}

//! SonarQube's exclusions.

use super::{after_init, assert_says};

const SOURCES: [&str; 5] = ["a.py", "app/[id]/a.py", "app/a.py", "app/deep/a_pb.py", "app/i/a.py"];

#[test]
fn exclusions_are_read_from_each_build_tool() {
    let cases = [
        (
            "sonar-project.properties",
            "# sonar.exclusions=**\nsonar.exclusions = *.py, \\\n  app/[id]/**\nsonar.cpd.exclusions: app/**_pb.py\n",
        ),
        (
            "pyproject.toml",
            "[tool.sonar]\nexclusions = [\"*.py\", \"app/[id]/**\"]\ncpd.exclusions = \"**/*_pb.py\"\n",
        ),
        (
            "pom.xml",
            "<a><sonar.exclusions>\n*.py,\napp/[id]/*,**/*_pb.py\n</sonar.exclusions><!-- <sonar.exclusions>**</sonar.exclusions> --></a>",
        ),
        (
            "build.gradle.kts",
            "property(\"sonar.cpd.exclusions\", listOf(\n\"*.py\",\n\"app/[id]/**, **/*_pb.py\"))\nid(\"app/a.py\")\n",
        ),
        (".gitlab-ci.yml", "a:\n  script: sonar-scanner -Dsonar.exclusions=*.py,app/[id]/**,**/*_pb.py\n"),
    ];
    for settings in cases {
        assert_eq!(after_init(&[settings], &SOURCES).1, ["app/a.py", "app/i/a.py"], "{settings:?}");
    }
}

#[test]
fn what_is_lost_is_named_and_what_is_not_about_copies_is_not() {
    let properties = "sonar.projectKey=shop\nsonar.sources=app\nsonar.cpd.py.minimumTokens=80\nsonar.exclusions=${out}/**\n";
    let (said, scanned) = after_init(&[("sonar-project.properties", properties)], &SOURCES);
    assert_says(&said, &["sonar.sources", "sonar.cpd.py.minimumTokens", "`${out}/**`"]);
    assert!(!said.contains("projectKey"), "{said}");
    assert_eq!(scanned, SOURCES);
}

//! SonarQube's exclusions.

use super::{after_init, assert_says, project};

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
        let (_, mut scanned) = after_init(&[settings], &SOURCES);
        scanned.retain(|path| path != settings.0);
        assert_eq!(scanned, ["app/a.py", "app/i/a.py"], "{settings:?}");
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

#[test]
fn settings_that_cannot_be_read_are_named() {
    let cases = [
        (
            "pyproject.toml",
            "[tool.sonar]\nexclusions = [\"app/**\"\n",
            "the whole file: it is not valid TOML",
        ),
        (
            "Makefile",
            "a:\n\tscanner \"-Dsonar.exclusions=app/**,\n\t*.py\"\n",
            "app/**,`: it cannot be split",
        ),
        (
            "build.gradle",
            "property 'sonar.exclusions', skipped\n",
            "sonar.exclusions: its value is known only",
        ),
    ];
    for (file, text, why) in cases {
        let (said, mut scanned) = after_init(&[(file, text)], &SOURCES);
        scanned.retain(|path| path != file);
        assert_says(&said, &[&format!("Not carried over from {file}"), why]);
        assert_eq!(scanned, SOURCES);
    }
    for file in ["sonar-project.properties", "Makefile"] {
        let project = project(&[], &SOURCES);
        std::fs::write(project.path(file), b"# \xff\0\n-Dsonar.exclusions=app/**\n").unwrap();
        assert_says(&project.succeeds(&["init"]).stdout, &[file, "the whole file: it cannot be read"]);
    }
}

#[test]
fn what_is_broken_and_not_about_these_tools_is_not_named() {
    let settings = [("pyproject.toml", "[tool\n"), ("Makefile", "# No jscpd.\na:\n\techo it's\n")];
    assert_says(&after_init(&settings, &SOURCES).0, &["There are no settings"]);
}

#[test]
fn a_base_folder_that_is_not_known_is_named() {
    for (base, is_known) in [("app", true), ("${base}", false), ("/builds/shop", false)] {
        let properties = format!("sonar.projectBaseDir={base}\nsonar.exclusions=a.py\n");
        let (said, scanned) = after_init(&[("sonar-project.properties", &properties)], &["a.py", "app/a.py"]);
        assert_eq!(said.contains("sonar.projectBaseDir: "), !is_known, "{said}");
        assert_eq!(scanned, [if is_known { "a.py" } else { "app/a.py" }]);
    }
}

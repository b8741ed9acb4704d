//! Baselines of format 1: they gate as they did, and migrate whole.

use super::sample::copy;
use super::team::BASELINE;
use crate::project::Project;

fn format_1() -> Project {
    Project::new(&[
        (BASELINE, include_str!("../../../baselines/format-1/clonecfg-baseline.json")),
        ("orders.py", include_str!("../../../baselines/format-1/orders.py")),
        ("stock.rs", include_str!("../../../baselines/format-1/stock.rs")),
    ])
}

#[test]
fn migration_keeps_every_group_in_half_the_size() {
    let project = format_1();
    let read = || clonecfg::Baseline::read(&project.path(BASELINE)).unwrap();
    let (old, size) = (read(), project.read(BASELINE).len());
    assert!(project.succeeds(&["baseline", "prune"]).stdout.contains("up to date"));
    assert_eq!(project.baseline()["format_version"], 1);
    project.succeeds(&["baseline", "migrate"]);
    assert_eq!(project.baseline()["format_version"], 4);
    assert!(read().group_ids().eq(old.group_ids()) && read().detection() == old.detection());
    assert!(2 * project.read(BASELINE).len() <= size, "{} of {size}", project.read(BASELINE).len());
}

#[test]
fn code_that_only_a_newer_release_reads_is_never_blamed() {
    let project = format_1();
    project.write("bin/tool", format!("#!/usr/bin/env python3\n{}", copy("in_script", 1)));
    project.write("plain.py", copy("plain", 1));
    project.write(
        "typed.py",
        (copy("one", 2) + &copy("two", 2))
            .replace("sink0):\n    s", "sink0: f8[:]):\n    s")
            .replace("(source0, count0, sink0)", "(source0: f8[:], count0, sink0)"),
    );
    project.write("again.py", project.read("orders.py"));
    let blamed = project.added(&[]);
    assert!(
        blamed.contains("order_total")
            && !["script", "plain", "one", "two"].iter().any(|name| blamed.contains(name)),
        "{blamed}"
    );
    project.succeeds(&["baseline", "migrate"]);
    assert_eq!(project.added(&[]), blamed);
    project.write("again.py", copy("pasted", 1));
    assert_eq!(project.added(&[]), "pasted");
}

#[test]
fn the_frozen_file_of_todays_format_is_written_again_as_it_is() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("baselines/format-4");
    let project = Project::new(&[]);
    for name in [BASELINE, "orders.py", "stock.rs", "test_orders.py", "watched.py"] {
        project.write(name, std::fs::read(folder.join(name)).unwrap());
    }
    let baseline = project.baseline();
    assert!(["patterns", "tests", "suppressions"].iter().all(|key| baseline[key].is_object()));
    assert!(baseline["watched"].to_string().contains("watched.py"));
    assert!(
        project.succeeds(&["baseline", "update", "--language=python,rust"]).stdout.contains("up to date")
    );
}

#[test]
fn paths_in_nested_folders_come_back_as_they_were() {
    let paths = ["app/a/b/one.py", "app/a/b/two.py", "app/a/b/z/deep.py", "app/a/three.py", "app/ab/é.py"];
    let project = Project::new(&[]);
    paths.iter().for_each(|path| project.write(path, copy("job", 1)));
    project.succeeds(&["baseline", "update"]);
    assert_eq!(project.read(BASELINE).matches("app/").count(), 1);
    project.write("app/a/three.py", "");
    std::fs::remove_dir_all(project.path("app/a/b")).unwrap();
    assert_eq!(crate::project::column(&project.json(&["diff"])["resolved"][0]["members"], "path"), paths);
}

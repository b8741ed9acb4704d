//! The golden files of `grammars/`. Each source has its graphs beside it, and `UPDATE_GOLDEN=1 cargo test golden`
//! rewrites them. `src/baseline/golden.rs` checks the hashes.

use std::fs;
use std::path::{Path, PathBuf};

use crate::project::{Project, list};

fn languages() -> Vec<(PathBuf, toml::Table)> {
    let folders = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    folders
        .filter(|folder| folder.is_dir())
        .map(|folder| {
            (
                folder.join("golden"),
                fs::read_to_string(folder.join("manifest.toml")).unwrap().parse().unwrap(),
            )
        })
        .collect()
}

/// A project with a language's golden sources, and their names.
fn sources(golden: &Path, manifest: &toml::Table) -> (Project, Vec<String>) {
    let (project, extension) = (Project::new(&[]), manifest["extensions"][0].as_str().unwrap());
    let paths = fs::read_dir(golden).unwrap().map(|entry| entry.unwrap().path());
    let mut names: Vec<String> = paths
        .filter(|path| path.extension().unwrap() == extension)
        .map(|path| path.file_name().unwrap().to_str().unwrap().to_owned())
        .collect();
    names.sort();
    names.iter().for_each(|name| project.write(name, fs::read(golden.join(name)).unwrap()));
    (project, names)
}

pub fn expect_file(path: &Path, actual: &str) {
    if std::env::var_os("UPDATE_GOLDEN").is_some() {
        fs::write(path, actual).unwrap();
    }
    let expected = fs::read_to_string(path).unwrap_or_default();
    let difference = similar::TextDiff::from_lines(&expected, actual).unified_diff().to_string();
    assert!(
        expected == actual,
        "{} is out of date; if this change is meant, run the tests with UPDATE_GOLDEN=1:\n{difference}",
        path.display()
    );
}

#[test]
fn graphs_are_as_drawn() {
    for (golden, manifest) in languages() {
        let (project, names) = sources(&golden, &manifest);
        for name in names {
            let graphs = project.fingerprints(&[&name]).into_iter().flat_map(|row| {
                let function = format!("{name}:{}", row["start_line"]);
                [project.run(&["cfg", &function]), project.run(&["cfg", &function, "--canonical"])]
            });
            let graphs: Vec<String> =
                graphs.inspect(|run| assert_eq!(run.stderr, "")).map(|run| run.stdout).collect();
            expect_file(&golden.join(&name).with_extension("cfg"), &graphs.join("\n"));
        }
    }
}

#[test]
fn manifests_agree_with_the_build() {
    let cargo: toml::Table = include_str!("../../Cargo.toml").parse().unwrap();
    let listed = Project::new(&[]).json(&["languages"]);
    assert_eq!(list(&listed["languages"]).len(), languages().len());
    for (_, manifest) in languages() {
        let [name, grammar, version, tag] =
            ["name", "grammar", "version", "tag"].map(|key| manifest[key].as_str().unwrap());
        let dependency = &cargo["dependencies"][grammar];
        assert_eq!(dependency.get("version").unwrap_or(dependency).as_str().unwrap(), format!("={version}"));
        if dependency.get("optional").is_some() {
            let features = &cargo["features"];
            assert!(features[name].as_array().unwrap().contains(&format!("dep:{grammar}").into()), "{name}");
            assert!(features["default"].as_array().unwrap().contains(&name.into()), "{name}");
        }
        let revision = tag.strip_prefix(&format!("{name}-ts{}-cfg1.", version.rsplit_once('.').unwrap().0));
        assert!(revision.is_some_and(|revision| revision.parse::<u32>().is_ok()), "{tag}");
        assert!(list(&listed["languages"]).iter().any(|language| language["tag"] == tag));
    }
}

//! The golden files of `grammars/`. Each source has its graphs beside it, and `fingerprints.txt`
//! holds what a baseline would store for it, under the tag that it was made with.
//!
//! `UPDATE_GOLDEN=1 cargo test golden` rewrites them. It refuses to change a hash under the same tag,
//! and to change a digest under any tag.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::Value;

use crate::project::{Project, list};

fn languages() -> Vec<(PathBuf, toml::Table)> {
    let folders = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    folders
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

/// The hashes of every function, and of its statements as a block, at each level; and its digest.
fn hashes(project: &Project, names: &[String]) -> BTreeMap<String, String> {
    // With a second copy of everything, a baseline has an entry for each function.
    names.iter().for_each(|name| project.write(&format!("twin/{name}"), project.read(name)));
    let mut hashes = BTreeMap::new();
    for level in ["strict", "balanced", "loose"] {
        assert_eq!(
            project
                .run(&[
                    "baseline",
                    "update",
                    "--strictness",
                    level,
                    "--min-size",
                    "1",
                    "--similarity",
                    "1",
                    "--tests=gate"
                ])
                .code,
            0
        );
        let baseline: Value = serde_json::from_str(&project.read("clonecfg-baseline.json")).unwrap();
        let lists =
            |key: &str| baseline[key].as_object().unwrap().values().flat_map(list).collect::<Vec<_>>();
        let groups = lists("groups");
        let members = |scope: &'static str| {
            groups.iter().filter(move |group| group["scope"] == scope).map(|group| list(&group["members"]))
        };
        // Each row, the column with the hashes of a whole function, and the row that fills their gaps.
        let functions = members("function").flat_map(|rows| rows.iter().map(|row| (row, 2, &rows[0])));
        let holders = members("block").flatten().filter(|row| row.get(3).is_some()).map(|row| (row, 3, row));
        let whole = project.fingerprints(&["--strictness", level]);
        for (row, column, first) in
            functions.chain(holders).chain(lists("watched").into_iter().map(|row| (row, 2, row)))
        {
            let part = |index: usize| {
                let mut texts = [row, first]
                    .map(|row| row[column].as_str().unwrap().split('.').nth(index).unwrap())
                    .into_iter();
                let bytes = URL_SAFE_NO_PAD.decode(texts.find(|text| !text.is_empty()).unwrap()).unwrap();
                String::from_iter(bytes.iter().map(|byte| format!("{byte:02x}")))
            };
            let function = format!(
                "{} {}",
                row[0].as_str().unwrap().trim_start_matches("twin/"),
                row[1].as_str().unwrap()
            );
            // A watched function has only the start of its fingerprint.
            let fingerprint = whole
                .iter()
                .filter_map(|row| row["fingerprint"].as_str())
                .find(|known| known.starts_with(&part(1)));
            hashes.insert(
                format!("{function} {level}"),
                format!("{} {}", fingerprint.unwrap_or(&part(1)), part(2)),
            );
            let digest = hashes.entry(format!("{function} digest")).or_insert_with(|| part(0));
            assert_eq!(*digest, part(0), "the digest of {function} depends on its path or the level");
        }
    }
    hashes
}

#[test]
fn hashes_change_only_with_the_tag_and_digests_never() {
    for (golden, manifest) in languages() {
        let (project, names) = sources(&golden, &manifest);
        let (tag, path, hashes) =
            (manifest["tag"].as_str().unwrap(), golden.join("fingerprints.txt"), hashes(&project, &names));
        let stored = fs::read_to_string(&path).unwrap_or_default();
        let (digests, others): (Vec<_>, Vec<_>) = stored
            .lines()
            .filter_map(|line| line.split_once(" = "))
            .partition(|(key, _)| key.ends_with(" digest"));
        for (key, digest) in digests {
            assert_eq!(
                hashes.get(key).map(String::as_str),
                Some(digest),
                "{key} changed, and a new tag does not allow that: baselines store digests, and `baseline \
                 migrate` uses them to find the accepted copies under a new tag. Restore the old tokens and \
                 their hash. To cover more syntax, add a golden function and leave this one as it is"
            );
        }
        if stored.lines().next() == Some(tag) {
            for (key, hash) in others {
                assert_eq!(
                    hashes.get(key).map(String::as_str),
                    Some(hash),
                    "{key} changed: raise the revision in the tag {tag}"
                );
            }
        }
        expect_file(
            &path,
            &hashes.iter().fold(format!("{tag}\n"), |text, (key, hash)| format!("{text}{key} = {hash}\n")),
        );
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
            assert_eq!(features[name], vec![format!("dep:{grammar}")].into());
            assert!(features["default"].as_array().unwrap().contains(&name.into()), "{name}");
        }
        let revision = tag.strip_prefix(&format!("{name}-ts{}-cfg1.", version.rsplit_once('.').unwrap().0));
        assert!(revision.is_some_and(|revision| revision.parse::<u32>().is_ok()), "{tag}");
        assert!(list(&listed["languages"]).iter().any(|language| language["tag"] == tag));
    }
}

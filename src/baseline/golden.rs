//! Each `grammars/*/golden/fingerprints.txt` holds the hashes that baselines rely on, under the tag that they were
//! made with.
//!
//! `UPDATE_GOLDEN=1 cargo test golden` rewrites them. It refuses to change a hash under the same tag,
//! and to change a digest under any tag.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use super::model::Entry;
use crate::detect::{self, Corpus, Notes, SourceFile};
use crate::fingerprint::{Sensitivity, Strictness, Summariser, Unit};
use crate::frontend::{Input, Language};

/// All of a unit that any format stores.
fn stored_digits(unit: &Unit) -> String {
    format!("{:05x}{:02x}{:x}", unit.shape % (1 << 20), unit.wording % (1 << 8), detect::weight(unit))
}

/// The hashes of every function of a source, and of its statements, at each level; and its digest.
fn add_hashes(input: &Input, hashes: &mut BTreeMap<String, String>) {
    let parsed = input.clone().parse().ok().unwrap();
    for level in [Strictness::Strict, Strictness::Balanced, Strictness::Loose] {
        let summary =
            Summariser::new(&parsed.file, &parsed.lines, level).file(&input.text, 1, Sensitivity::Normal);
        let file = SourceFile::new(input.clone(), (summary, Notes::default()), false);
        let corpus = Corpus::new(vec![Arc::new(file)], |_| false);
        for id in corpus.ids().filter(|&id| corpus.function(id).passage.is_none()) {
            let Entry { path, name, digest, fingerprint, .. } = Entry::whole(&corpus, id);
            let statements = String::from_iter(corpus.function(id).units.iter().map(stored_digits));
            hashes.insert(format!("{path} {name} {}", level.name()), format!("{fingerprint} {statements}"));
            let known = hashes.entry(format!("{path} {name} digest")).or_insert_with(|| digest.clone());
            assert_eq!(*known, digest, "the digest of {path} {name} depends on the level");
        }
    }
}

#[test]
fn hashes_change_only_with_the_tag_and_digests_never() {
    for language in Language::all() {
        let golden =
            Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars").join(language.name()).join("golden");
        let mut hashes = BTreeMap::new();
        for source in fs::read_dir(&golden).unwrap().map(Result::unwrap) {
            if Language::of_path(&source.path()) == Some(language) {
                let path = source.file_name().into_string().unwrap();
                add_hashes(
                    &Input { path, language, text: fs::read_to_string(source.path()).unwrap() },
                    &mut hashes,
                );
            }
        }
        let tag = language.tag();
        let path = golden.join("fingerprints.txt");
        let stored = fs::read_to_string(&path).unwrap_or_default();
        for (key, hash) in stored.lines().filter_map(|line| line.split_once(" = ")) {
            let now = hashes.get(key).map(String::as_str);
            if key.ends_with(" digest") {
                assert_eq!(
                    now,
                    Some(hash),
                    "{key} changed, and a new tag does not allow that: baselines store digests, and `baseline \
                     migrate` uses them to find the accepted copies under a new tag. Restore the old tokens and \
                     their hash. To cover more syntax, add a golden function and leave this one as it is"
                );
            } else if stored.lines().next() == Some(tag) {
                assert_eq!(now, Some(hash), "{key} changed: raise the revision in the tag {tag}");
            }
        }
        let text =
            hashes.iter().fold(format!("{tag}\n"), |text, (key, hash)| format!("{text}{key} = {hash}\n"));
        if std::env::var_os("UPDATE_GOLDEN").is_some() {
            fs::write(&path, text).unwrap();
        } else {
            assert!(
                stored == text,
                "{} lacks a function or the tag; run the tests with UPDATE_GOLDEN=1",
                path.display()
            );
        }
    }
}

//! A unified diff of bytes, so that it applies whatever the encoding and the line ends.

use std::path::{Component, Path};

use similar::{Algorithm, DiffTag, capture_diff_slices, group_diff_ops};

use crate::source::{Rewrite, from_here};

const CONTEXT: usize = 3;

/// As git writes it: in quotes if it has an unusual character, and with a tab after it if it has a space.
fn header_name(name: &str) -> String {
    if name.contains(|letter: char| letter.is_control() || matches!(letter, '"' | '\\')) {
        let escaped = name.bytes().map(|byte| {
            if byte.is_ascii_graphic() && !b"\"\\".contains(&byte) {
                char::from(byte).to_string()
            } else {
                format!("\\{byte:03o}")
            }
        });
        return format!("\"{}\"", String::from_iter(escaped));
    }
    format!("{name}{}", if name.contains(' ') { "\t" } else { "" })
}

/// Whether the files lie below the current folder. If not, the patch names them from the project root.
pub fn applies_here(root: &Path, files: &[Rewrite]) -> bool {
    files.iter().all(|file| {
        from_here(&root.join(&file.path)).components().all(|part| matches!(part, Component::Normal(_)))
    })
}

pub fn patch(root: &Path, files: &[Rewrite]) -> Vec<u8> {
    if !applies_here(root, files) {
        return patch_from_root(files);
    }
    diff(files, |path| from_here(&root.join(path)).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"))
}

pub fn patch_from_root(files: &[Rewrite]) -> Vec<u8> {
    diff(files, str::to_owned)
}

fn diff(files: &[Rewrite], name_of: impl Fn(&str) -> String) -> Vec<u8> {
    let mut out = Vec::new();
    for file in files.iter().filter(|file| file.old != file.new) {
        let name = name_of(&file.path);
        let from =
            if file.old.is_some() { header_name(&format!("a/{name}")) } else { "/dev/null".to_owned() };
        let to = header_name(&format!("b/{name}"));
        out.extend(format!("--- {from}\n+++ {to}\n").bytes());
        let [old, new] = [&file.old, &file.new].map(|bytes| {
            Vec::from_iter(bytes.as_deref().unwrap_or_default().split_inclusive(|&byte| byte == b'\n'))
        });
        for hunk in group_diff_ops(capture_diff_slices(Algorithm::Patience, &old, &new), CONTEXT) {
            let [removed, added] = [similar::DiffOp::old_range, similar::DiffOp::new_range].map(|range| {
                let count: usize = hunk.iter().map(|operation| range(operation).len()).sum();
                format!("{},{count}", range(&hunk[0]).start + count.min(1))
            });
            out.extend(format!("@@ -{removed} +{added} @@\n").bytes());
            for (tag, old_range, new_range) in hunk.iter().map(similar::DiffOp::as_tag_tuple) {
                let sign = if tag == DiffTag::Equal { b' ' } else { b'-' };
                let added = new[new_range].iter().filter(|_| tag != DiffTag::Equal).map(|line| (b'+', line));
                for (sign, line) in old[old_range].iter().map(|line| (sign, line)).chain(added) {
                    out.push(sign);
                    out.extend(*line);
                    if !line.ends_with(b"\n") {
                        out.extend(b"\n\\ No newline at end of file\n");
                    }
                }
            }
        }
    }
    out
}

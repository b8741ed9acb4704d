//! Two copies written as one text.
//!
//! `«x¦y»` is `x` in the first copy and `y` in the second. A line `--` is a fence: a statement that
//! differs between the copies, so that a block clone ends there.

pub fn copy(template: &str, side: usize) -> String {
    let mut pieces = template.split('«');
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        let (choices, rest) = piece.split_once('»').unwrap();
        text += choices.split('¦').nth(side).unwrap();
        text += rest;
    }
    text
}

pub fn both(template: &str) -> String {
    format!("{}\n{}\n", copy(template, 0), copy(template, 1))
}

pub fn fenced(path: &str, template: &str) -> String {
    let fence =
        if path.ends_with(".py") { "«assert True¦import sys»" } else { "«while false {}¦drop(0);»" };
    template.replace("--\n", &format!("{fence}\n"))
}

pub fn unfenced(template: &str) -> String {
    template.lines().filter(|line| line.trim() != "--").flat_map(|line| [line, "\n"]).collect()
}

/// Each sample of a file as a block clone and as a function clone: its title, scope and source.
/// A sample starts with a line `=== title`. Without fences it is only a function clone, and
/// with a title that ends "in a block" only a block clone.
pub fn samples(path: &str, file: &str) -> Vec<(String, &'static str, String)> {
    let mut samples = Vec::new();
    for sample in file.split("=== ").skip(1) {
        let (title, template) = sample.split_once('\n').unwrap();
        if !title.ends_with("in a block") {
            samples.push((title.to_owned(), "function", both(&unfenced(template))));
        }
        if template.contains("--\n") {
            samples.push((title.to_owned(), "block", both(&fenced(path, template))));
        }
    }
    samples
}

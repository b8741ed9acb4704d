//! Functions far above the least size, which can be written in either language.

use crate::project::Project;

/// No two have one shape. `@` is the called name, and `=>` parts a condition from its branch.
const SHAPES: [&str; 17] = [
    "total = @(items, limit) + 1",
    "total > limit => store.@(total, items)",
    "limit = items.@(total * 2, store.size)",
    "store.@(items[total], \"label\")",
    "total = limit - @(store.first, store.last)",
    "@(items) == total => limit = limit / 2 + total",
    "items = @(items, store, total % limit)",
    "store.count = total.@(limit) * limit",
    "@(store.name, items[0], limit + total)",
    "limit < store.@() => items = items.rest(total)",
    "items[limit] = @(total) - store.base",
    "total = store.inner.@(items, 3, limit)",
    "limit = @(total & limit, items.head)",
    "store.@(limit) => total = total * total - 1",
    "store = store.@(items[limit - 1])",
    "total = @(limit, limit >> 2) | total",
    "items.@(store.key, total, \"done\", limit)",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Python,
    Rust,
}

pub const LANGUAGES: [Language; 2] = [Language::Python, Language::Rust];

/// Statements that have neither a call nor their order in common with those of another topic.
pub fn steps(topic: usize, count: usize) -> Vec<String> {
    let shape = |index: usize| SHAPES[(index * (topic % 16 + 1) + topic) % SHAPES.len()];
    (0..count).map(|index| shape(index).replace('@', &format!("step_{topic}_{index}"))).collect()
}

impl Language {
    pub fn file(self, stem: &str) -> String {
        format!("{stem}.{}", self.pick("py", "rs"))
    }

    pub fn pick<T>(self, python: T, rust: T) -> T {
        if self == Self::Python { python } else { rust }
    }

    pub fn comment(self, text: &str) -> String {
        format!("{} {text}\n", self.pick("#", "//"))
    }

    /// A function of these steps, among which may be comments.
    pub fn function(self, name: &str, steps: &[String]) -> String {
        let statement = |step: &String| match (self, step.split_once(" => ")) {
            _ if step.ends_with('\n') => step.clone(),
            (Self::Python, Some((test, branch))) => format!("if {test}:\n    {branch}\n"),
            (Self::Rust, Some((test, branch))) => format!("if {test} {{\n    {branch};\n}}\n"),
            (_, None) => format!("{step}{}\n", self.pick("", ";")),
        };
        let body = indented(&steps.iter().map(statement).collect::<String>());
        self.pick(
            format!("def {name}(items, limit, store, total):\n{body}    return total\n"),
            format!("fn {name}(mut items: I, mut limit: N, mut store: S, mut total: N) -> N {{\n{body}    total\n}}\n"),
        )
    }

    pub fn sample(self, name: &str, topic: usize) -> String {
        self.function(name, &steps(topic, 16))
    }

    /// A project with these texts in the files `a`, `b` and so on.
    pub fn project(self, texts: &[impl AsRef<[u8]>]) -> Project {
        let project = Project::new(&[]);
        texts.iter().zip('a'..).for_each(|(text, stem)| project.write(&self.file(&stem.to_string()), text));
        project
    }
}

pub fn indented(text: &str) -> String {
    text.lines().map(|line| format!("    {line}\n")).collect()
}

pub fn renamed(text: &str) -> String {
    text.replace("total", "sum").replace("items", "rows").replace("store", "cache")
}

/// A project with the same function, `work`, in each of these files.
pub fn copies(paths: &[&str]) -> Project {
    let project = Project::new(&[]);
    for path in paths {
        let language = if path.ends_with(".rs") { Language::Rust } else { Language::Python };
        project.write(path, language.sample("work", 0));
    }
    project
}

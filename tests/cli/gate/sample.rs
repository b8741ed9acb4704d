//! Source trees that tests change the way people do, written out in either language.

use std::collections::BTreeMap;
use std::fs;

use crate::project::Project;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    Python,
    Rust,
}

/// What the copies of a sample have in common.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Function,
    Near,
    Block,
}

pub const LANGUAGES: [Language; 2] = [Language::Python, Language::Rust];
pub const KINDS: [Kind; 3] = [Kind::Function, Kind::Near, Kind::Block];

pub fn variants() -> impl Iterator<Item = (Language, Kind)> {
    LANGUAGES.into_iter().flat_map(|language| KINDS.map(|kind| (language, kind)))
}

/// Statements in Python and in Rust. No two have one shape, since repeated shapes count once
/// toward a size. `$a` is a variable, `@` ends the name of something called, and `#` a number.
const SHAPES: [[&str; 2]; 14] = [
    ["$a = open@($a, $b + 1#)", "$a = open@($a, $b + 1#);"],
    ["if $a.ready@($c):\n    $b = $b * scale@($a)", "if $a.ready@($c) {\n    $b = $b * scale@($a);\n}"],
    [
        "for $i in items@($a, $b):\n    $c.push@($i, $b)",
        "for $i in items@($a, $b) {\n    $c.push@($i, $b);\n}",
    ],
    ["$c = merge@($c, $a[$b]) - 2#", "$c = merge@($c, $a[$b]) - 2#;"],
    ["$a.store@(\"key\", $c.total@(), $b)", "$a.store@(\"key\", $c.total@(), $b);"],
    ["$b = ($b % width@($c), $a)", "$b = ($b % width@($c), $a);"],
    ["while busy@($b) > 3#:\n    $b = $c.step@($b)", "while busy@($b) > 3# {\n    $b = $c.step@($b);\n}"],
    ["$a[$c] = $b.pack@().seal@($a)", "$a[$c] = $b.pack@().seal@($a);"],
    ["$c = [low@($a), high@($b), $c]", "$c = [low@($a), high@($b), $c];"],
    ["$b = -ratio@($c) / ($a + $b)", "$b = -ratio@($c) / ($a + $b);"],
    ["notify@(wrap@($a, True), $b < $c)", "notify@(wrap@($a, true), $b < $c);"],
    ["$a = $c.mask@($b & 255#) | $a", "$a = $c.mask@($b & 255#) | $a;"],
    ["$c.limit = bound@($a.limit, $b << 2#)", "$c.limit = bound@($a.limit, $b << 2#);"],
    ["$b.close@($a ^ $c, digest@($b))", "$b.close@($a ^ $c, digest@($b));"],
];

/// A statement. Those of different topics have different calls and numbers, so they are unrelated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    pub topic: usize,
    pub shape: usize,
}

pub fn steps(topic: usize) -> Vec<Step> {
    (0..SHAPES.len()).map(|shape| Step { topic, shape }).collect()
}

/// Steps that share neither their calls nor their order with those of another topic.
pub fn unrelated(topic: usize) -> Vec<Step> {
    let mut steps = steps(topic);
    fastrand::Rng::with_seed(topic as u64).shuffle(&mut steps);
    steps
}

/// A copy of `body` of this kind. What it adds is of the topics `own` and `own + 1`.
pub fn varied(kind: Kind, mut body: Vec<Step>, own: usize) -> Vec<Step> {
    match kind {
        Kind::Function => {}
        Kind::Near => body.insert(8, Step { topic: own, shape: 0 }),
        Kind::Block => body = [unrelated(own), body, unrelated(own + 1)].concat(),
    }
    body
}

#[derive(Clone, Debug)]
pub struct Function {
    /// Without the extension.
    pub file: String,
    pub name: String,
    pub steps: Vec<Step>,
    /// Chooses the names of the variables.
    pub naming: usize,
    /// Other indentation, blank lines, comments and wrapped arguments.
    pub is_reformatted: bool,
}

impl Function {
    pub fn new(file: &str, name: &str, steps: Vec<Step>) -> Self {
        Self { file: file.into(), name: name.into(), steps, naming: 0, is_reformatted: false }
    }

    /// Copy `number` of the clone `topic`, which is below 100: `job_1_0` in the file `part_1_0`.
    pub fn copy(kind: Kind, topic: usize, number: usize) -> Self {
        let body = varied(kind, steps(topic), topic * 1000 + number * 10);
        Self::new(&format!("part_{topic}_{number}"), &format!("job_{topic}_{number}"), body)
    }

    pub fn position(&self, topic: usize, shape: usize) -> usize {
        self.steps.iter().position(|&step| step == Step { topic, shape }).unwrap()
    }

    pub fn text(&self, language: Language) -> String {
        let (comment, head, end) = match language {
            Language::Python => ("#", format!("def {}($a, $b, $c):", self.name), ""),
            Language::Rust => ("//", format!("fn {}(mut $a: A, mut $b: B, mut $c: C) {{", self.name), "}"),
        };
        let mut lines = vec![head];
        for step in &self.steps {
            let statement = SHAPES[step.shape][language as usize]
                .replace('@', "_#")
                .replace('#', &step.topic.to_string());
            lines.extend(statement.lines().map(|line| format!("    {line}")));
            if self.is_reformatted {
                lines.push(format!("\n    {comment} On to the next step."));
            }
        }
        let mut text = format!("{}\n{end}\n\n", lines.join("\n"));
        for (variable, name) in [("$a", "source"), ("$b", "count"), ("$c", "sink"), ("$i", "item")] {
            text = text.replace(variable, &format!("{name}{}", self.naming));
        }
        if self.is_reformatted { text.replace(", ", ",\n            ").replace("    ", "\t") } else { text }
    }
}

/// The Python text of a function that is a copy of all others with the same topic.
pub fn copy(name: &str, topic: usize) -> String {
    Function::new(name, name, unrelated(topic)).text(Language::Python)
}

#[derive(Clone, Debug)]
pub struct Tree {
    pub language: Language,
    pub kind: Kind,
    pub functions: Vec<Function>,
}

impl Tree {
    /// `copies` copies of clone 1, and after them `lone`, which resembles nothing.
    pub fn new(language: Language, kind: Kind, copies: usize) -> Self {
        let mut tree = Self { language, kind, functions: Vec::new() };
        tree.add_copies(1, 0..copies);
        tree.functions.push(Function::new("lone", "lone", unrelated(99)));
        tree
    }

    pub fn add_copies(&mut self, topic: usize, numbers: std::ops::Range<usize>) {
        self.functions.extend(numbers.map(|number| Function::copy(self.kind, topic, number)));
    }

    pub fn get(&mut self, name: &str) -> &mut Function {
        self.functions.iter_mut().find(|function| function.name == name).unwrap()
    }

    pub fn remove(&mut self, name: &str) {
        self.functions.retain(|function| function.name != name);
    }

    pub fn path(&self, file: &str) -> String {
        format!("{file}.{}", ["py", "rs"][self.language as usize])
    }

    /// Makes this the project's only code in its language.
    pub fn write(&self, project: &Project) {
        let mut folders = vec![project.root().to_owned()];
        while let Some(folder) = folders.pop() {
            for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
                if path.is_dir() && !path.ends_with(".git") {
                    folders.push(path);
                } else if path.to_string_lossy().ends_with(&self.path("")) {
                    fs::remove_file(path).unwrap();
                }
            }
        }
        let mut files: BTreeMap<String, String> = BTreeMap::new();
        for function in &self.functions {
            files.entry(self.path(&function.file)).or_default().push_str(&function.text(self.language));
        }
        files.iter().for_each(|(path, text)| project.write(path, text));
    }

    /// A project with this code and no baseline. The empty configuration marks its root.
    pub fn project(&self) -> Project {
        let project = Project::new(&[("clonecfg.toml", "")]);
        self.write(&project);
        project
    }

    /// A project with this code and a baseline that accepts it.
    pub fn accepted(&self) -> Project {
        let project = self.project();
        project.succeeds(&["baseline", "update"]);
        project
    }
}

//! The same functions, written in each language.

use crate::project::Project;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    TypeScript,
    Go,
    Java,
    C,
    Kotlin,
    CSharp,
    Ruby,
    Php,
    Cpp,
}

pub const LANGUAGES: [Language; 9] = [
    Language::TypeScript,
    Language::Go,
    Language::Java,
    Language::C,
    Language::Kotlin,
    Language::CSharp,
    Language::Ruby,
    Language::Php,
    Language::Cpp,
];

/// Statements that all four languages read. No two have one shape, and `#` stands for the topic.
const SHAPES: [&str; 12] = [
    "source = open#(source, count + 1#);",
    "if (source.ready#(sink)) { count = count * scale#(source); }",
    "sink = merge#(sink, source[count]) - 2#;",
    "source.store#(\"key\", sink.total#(), count);",
    "source[sink] = count.pack#().seal#(source);",
    "count = -ratio#(sink) / (source + count);",
    "notify#(wrap#(source, true), count < sink);",
    "source = sink.mask#(count & 255) | source;",
    "sink.limit# = bound#(source.limit#, count << 2);",
    "count.close#(source ^ sink, digest#(count));",
    "if (busy#(count) > 3#) { count = sink.step#(count); } else { rest#(); }",
    "sink.used# += count % width#(sink);",
];

/// Lines of statements. Those of different topics share neither their calls nor their order.
pub fn steps(topic: usize) -> String {
    let mut shapes = SHAPES;
    fastrand::Rng::with_seed(topic as u64).shuffle(&mut shapes);
    shapes.map(|shape| format!("    {}\n", shape.replace('#', &topic.to_string()))).concat()
}

pub fn renamed(text: &str) -> String {
    text.replace("source", "origin").replace("count", "amount").replace("sink", "target")
}

/// With one more statement in the middle.
pub fn edited(text: &str) -> String {
    text.replacen("    notify", "    audit(sink);\n    notify", 1)
}

pub fn in_class(methods: &str) -> String {
    format!("class Store {{\n{}}}\n", String::from_iter(methods.lines().map(|line| format!("    {line}\n"))))
}

impl Language {
    pub fn name(self) -> &'static str {
        ["typescript", "go", "java", "c", "kotlin", "csharp", "ruby", "php", "cpp"][self as usize]
    }

    pub fn file(self, stem: &str) -> String {
        format!("{stem}.{}", ["ts", "go", "java", "c", "kt", "cs", "rb", "php", "cpp"][self as usize])
    }

    /// The name under which a function of [`Self::source`] is reported.
    pub fn qualified(self, name: &str) -> String {
        if matches!(self, Self::Java | Self::CSharp) { format!("Store.{name}") } else { name.to_owned() }
    }

    /// A group as `groups` describes it.
    pub fn group(self, kind: &str, names: &[&str]) -> String {
        format!("{kind}: {}", Vec::from_iter(names.iter().map(|name| self.qualified(name))).join(" "))
    }

    pub fn function(self, name: &str, body: &str) -> String {
        let head = match self {
            Self::TypeScript => format!("function {name}(source: A, count: B, sink: C)"),
            Self::Go => format!("func {name}(source A, count B, sink C)"),
            Self::Java | Self::CSharp | Self::C | Self::Cpp => {
                format!("void {name}(A source, B count, C sink)")
            }
            Self::Ruby => return format!("def {name}(source, count, sink)\n{}end\n", self.respelt(body)),
            Self::Kotlin => format!("fun {name}(source: A, count: B, sink: C)"),
            Self::Php => format!("function {name}(A $source, B $count, C $sink)"),
        };
        let body = self.respelt(body);
        format!("{head} {{\n{body}}}\n")
    }

    /// With the language's own operators and variables.
    pub fn respelt(self, body: &str) -> String {
        let operators: &[(&str, &str)] = match self {
            Self::Kotlin => &[(" & ", " and "), (" | ", " or "), (" ^ ", " xor "), (" << ", " shl ")],
            // Two lines in a row share a line break, so the last takes two rounds.
            Self::Ruby => &[
                ("} else if", "elsif"),
                ("} else {}", "end"),
                (" } else {", " else"),
                (") {", ") then"),
                ("; }", "; end"),
                ("\n}\n", "\nend\n"),
                ("\n}\n", "\nend\n"),
            ],
            Self::Php => &[(".", "->"), ("source", "$source"), ("count", "$count"), ("sink", "$sink")],
            _ => &[],
        };
        operators.iter().fold(body.to_owned(), |body, (common, own)| body.replace(common, own))
    }

    /// `text` has the comments of C.
    pub fn with_own_comments(self, text: &str) -> String {
        let marks: &[&str] = if self == Self::Ruby { &["//", "/*", " */", " * What"] } else { &[] };
        marks.iter().fold(text.to_owned(), |text, mark| text.replace(mark, "#"))
    }

    /// A whole file, with `functions` from its second line on.
    pub fn source(self, functions: &str) -> String {
        match self {
            Self::Ruby => format!("require \"store\"\n{}", self.with_own_comments(functions)),
            Self::TypeScript => format!("import \"./store\";\n{functions}"),
            Self::Go | Self::Kotlin => format!("package store\n{functions}"),
            Self::Php => format!("<?php\n{functions}"),
            Self::Java | Self::CSharp => in_class(functions),
            Self::C | Self::Cpp => format!("#include \"store.h\"\n{functions}"),
        }
    }

    /// A file with one function.
    pub fn sample(self, name: &str, topic: usize) -> String {
        self.source(&self.function(name, &steps(topic)))
    }

    /// A project with these files, named `a`, `b` and so on.
    pub fn project(self, texts: &[impl AsRef<str>]) -> Project {
        let project = Project::new(&[]);
        for (text, stem) in texts.iter().zip('a'..) {
            project.write(&self.file(&stem.to_string()), text.as_ref());
        }
        project
    }

    /// The function `one`, and its renamed copy `two`.
    pub fn twins(self) -> Project {
        self.project(&[self.sample("one", 1), renamed(&self.sample("two", 1))])
    }
}

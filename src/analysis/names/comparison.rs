//! Whether two names, most often one name in two files, stand for the same thing.
//!
//! ```text
//! eu.py:  BASE = 0.21    us.py:  BASE = 0.07
//!         RATE = BASE / 2        RATE = BASE / 2      `RATE` differs, since `BASE` is 0.21 and 0.07
//! ```

use std::collections::BTreeSet;

use super::meaning::{Found, Meaning, StandsFor, written};
use crate::frontend::definitions::{Defined, Definition, Imported, Sharing};
use crate::frontend::{Language, TokenKind};
use crate::ir::Span;
use crate::source::folder_of;

/// How many definitions deep the names in a definition are compared in turn.
const MAX_DEPTH: usize = 4;

/// In the order of how far the two are apart.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Comparison {
    /// One definition, or two plain constants of one value.
    Same,
    /// Two definitions that are written alike, but each of which makes a thing of its own: a function, a class, a variable,
    /// a list, or the result of a call. They differ only if code changes them or tells them apart.
    Alike,
    Unknown,
    Differs(Difference),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Difference {
    /// The name that differs: the one that was asked for, or one that its definition uses.
    pub name: String,
    pub sort: Sort,
    /// What each side has, on one line: a value such as `0.21`, what is imported, or where a function is defined.
    pub texts: [String; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    /// Two functions or types whose tokens differ, if only in the names of their variables.
    Code,
    Import,
    Value,
}

pub fn compare(first: &Meaning, second: &Meaning) -> Comparison {
    Comparer::default().meanings([first, second], 0)
}

#[derive(Default)]
struct Comparer {
    /// The pairs of definitions that have been looked into, by their places.
    seen: BTreeSet<[(String, Span); 2]>,
}

impl Comparer {
    fn meanings(&mut self, pair: [&Meaning; 2], depth: usize) -> Comparison {
        let [first, second] = pair;
        let language = first.user.input.language;
        let is_same = match (&first.stands_for, &second.stands_for) {
            (StandsFor::Definition(one), StandsFor::Definition(other)) => {
                return self.found(pair, [one, other], depth);
            }
            (StandsFor::Outside(one), StandsFor::Outside(other)) => {
                return imports(&first.name, [one, other], language);
            }
            (StandsFor::Module(one), StandsFor::Module(other)) if one != other => {
                return differs(&first.name, Sort::Import, [one.clone(), other.clone()]);
            }
            (StandsFor::Module(_), StandsFor::Module(_)) => true,
            (StandsFor::Nothing(one), StandsFor::Nothing(other)) => {
                let system = language.module_system();
                let start = language.semantics().names.first_part(&first.name);
                let sees_the_same = one == other && (system.sharing == Sharing::None || are_shared(pair));
                first.name == second.name
                    && (sees_the_same
                        || system.sharing == Sharing::Project
                        || system.built_in.split(' ').any(|known| known == start))
            }
            (StandsFor::Definition(found), StandsFor::Nothing(_))
            | (StandsFor::Nothing(_), StandsFor::Definition(found)) => {
                let definition = &found.definitions[0];
                // A value that one file of a whole project defines is most often its own.
                let is_offered = definition.defined == Defined::Code
                    || language.module_system().sharing == Sharing::Folder;
                first.name == second.name && are_shared(pair) && definition.owner.is_none() && is_offered
            }
            (StandsFor::Outside(import), StandsFor::Nothing(_)) => written(import, language) == second.name,
            (StandsFor::Nothing(_), StandsFor::Outside(import)) => written(import, language) == first.name,
            _ => false,
        };
        if is_same { Comparison::Same } else { Comparison::Unknown }
    }

    fn found(&mut self, pair: [&Meaning; 2], found: [&Found; 2], depth: usize) -> Comparison {
        let [one, other] = found;
        if one.rest != other.rest {
            return Comparison::Unknown;
        }
        let [first, second] = found.map(|found| &found.definitions[0]);
        let is_one_definition = one.module.input.path == other.module.input.path
            && (&first.name, &first.owner) == (&second.name, &second.owner)
            && (first.scope == second.scope || one.module.input.text != other.module.input.text);
        let are_single = one.definitions.len() == 1 && other.definitions.len() == 1;
        // Between two states of a project, one constant may have changed its value.
        let may_have_changed =
            are_single && first.defined != Defined::Code && !std::ptr::addr_eq(pair[0].files, pair[1].files);
        if is_one_definition && !may_have_changed {
            return Comparison::Same;
        }
        let separator = one.module.input.language.semantics().names.separator;
        let name = pair[0].name.rsplitn(one.rest.len() + 1, separator).last().unwrap_or_default();
        let words = found.map(Words::of);
        if words[0].spellings != words[1].spellings {
            return match (&first.defined, &second.defined) {
                _ if !are_single => Comparison::Unknown,
                (Defined::Value(a), Defined::Value(b)) if !a.text.is_empty() && !b.text.is_empty() => {
                    differs(name, Sort::Value, words.map(|words| words.shown))
                }
                (Defined::Code, Defined::Code) => differs(name, Sort::Code, found.map(Found::place)),
                _ => Comparison::Unknown,
            };
        }
        if let (Defined::Value(a), Defined::Value(b)) = (&first.defined, &second.defined) {
            let types = [a, b].map(|value| value.declared_type.split_whitespace().collect::<String>());
            if types[0] != types[1] && types.iter().all(|written| !written.is_empty()) {
                let texts =
                    [a, b].map(|value| format!("{} ({})", words[0].shown, value.declared_type.trim()));
                return differs(name, Sort::Value, texts);
            }
        }
        let is_same = is_one_definition || words.iter().all(|words| words.is_plain_constant);
        let own = if is_same { Comparison::Same } else { Comparison::Alike };
        own.max(self.names_inside(pair, found, &words[0].names, depth))
    }

    /// Compares the names that two definitions with the same tokens use.
    fn names_inside(
        &mut self,
        pair: [&Meaning; 2],
        found: [&Found; 2],
        names: &BTreeSet<String>,
        depth: usize,
    ) -> Comparison {
        if !self.seen.insert(found.map(|found| (found.module.input.path.clone(), found.definitions[0].span)))
        {
            return Comparison::Same;
        }
        let mut furthest = Comparison::Same;
        for name in names {
            let meanings = [0, 1].map(|side| {
                pair[side].files.meaning_in(&found[side].module, found[side].definitions[0].span.start, name)
            });
            // Parameters, fields and keywords are words too.
            if meanings.iter().all(|meaning| matches!(meaning.stands_for, StandsFor::Nothing(_))) {
                continue;
            }
            let inner = match depth < MAX_DEPTH {
                true => self.meanings([&meanings[0], &meanings[1]], depth + 1),
                false => Comparison::Unknown,
            };
            furthest = furthest.max(inner);
        }
        furthest
    }
}

fn differs(name: &str, sort: Sort, texts: [String; 2]) -> Comparison {
    Comparison::Differs(Difference { name: name.to_owned(), sort, texts })
}

/// Whether the two files see each other's definitions without an import.
fn are_shared([first, second]: [&Meaning; 2]) -> bool {
    match first.user.input.language.module_system().sharing {
        Sharing::None => false,
        Sharing::Folder => folder_of(&first.user.input.path) == folder_of(&second.user.input.path),
        Sharing::Project => true,
    }
}

fn imports(name: &str, imports: [&Imported; 2], language: Language) -> Comparison {
    let texts = imports.map(|import| written(import, language));
    if texts[0] == texts[1] {
        Comparison::Same
    } else if imports.iter().any(|import| import.is_in_project) {
        // One may pass on what the other defines.
        Comparison::Unknown
    } else {
        differs(name, Sort::Import, texts)
    }
}

/// The tokens of a value, or of all of a function or a type.
struct Words {
    /// Without what only layout decides.
    spellings: Vec<String>,
    /// On one line, without comments.
    shown: String,
    /// The names and paths among them.
    names: BTreeSet<String>,
    /// It is made of literals, names and operators, and is never assigned again.
    is_plain_constant: bool,
}

impl Words {
    fn of(found: &Found) -> Self {
        let input = &found.module.input;
        let source = |definition: &Definition| match &definition.defined {
            Defined::Value(value) => value.text.clone(),
            _ => definition.span.of(&input.text).to_owned(),
        };
        let text = found.definitions.iter().map(source).collect::<Vec<_>>().join("\n");
        let mut tokens = input.language.code_tokens(&text, Span::new(0, text.len()));
        tokens.retain(|token| token.kind != TokenKind::Newline);
        let mut words = Self {
            spellings: Vec::new(),
            shown: String::new(),
            names: input.language.paths_in(&text, &tokens).into_iter().map(|(_, path)| path).collect(),
            is_plain_constant: matches!(&found.definitions[..], [Definition { defined: Defined::Value(value), .. }] if !value.is_variable),
        };
        for (index, token) in tokens.iter().enumerate() {
            let spelling = token.span.of(&text);
            let previous = index.checked_sub(1).map(|previous| tokens[previous]);
            if previous.is_some_and(|previous| previous.span.end < token.span.start) {
                words.shown.push(' ');
            }
            words.shown.push_str(&spelling.replace('\n', " "));
            let only_groups =
                spelling == "(" && previous.is_none_or(|previous| previous.kind != TokenKind::Word);
            words.is_plain_constant &= token.kind != TokenKind::Open || only_groups;
            let ends_list =
                tokens.get(index + 1).is_some_and(|next| matches!(next.span.of(&text), "]" | "}"));
            if token.kind == TokenKind::Text && spelling.len() > "'c'".len() {
                words.spellings.push(with_double_quotes(spelling));
            } else if !(spelling == "," && ends_list) {
                words.spellings.push(spelling.to_owned());
            }
        }
        words
    }
}

/// A string in single quotes as it would be written in double ones. Anything else stays as it is.
pub fn with_double_quotes(literal: &str) -> String {
    let inside = literal.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    inside.map_or_else(|| literal.to_owned(), |inside| format!("\"{inside}\""))
}

#[cfg(test)]
mod tests {
    use super::super::meaning::Files;
    use super::*;
    use crate::frontend::Input;

    /// Compares a name where `HERE` stands, or else at the end, in the first two files.
    fn compared(name: &str, project: &[(&str, &str)]) -> String {
        let text_of = |path: &str| project.iter().find(|file| file.0 == path).map(|file| file.1.to_owned());
        let files = Files::new(text_of);
        let meanings = [project[0], project[1]].map(|(path, text)| {
            let language = Language::of_path(path.as_ref()).unwrap();
            let input = Input { path: path.to_owned(), language, text: text.to_owned() };
            files.meaning(&input, text.find("HERE").unwrap_or(text.len()) as u32, name)
        });
        match compare(&meanings[0], &meanings[1]) {
            Comparison::Differs(Difference { name, texts: [first, second], .. }) => {
                format!("{name}: {first} | {second}")
            }
            other => format!("{other:?}"),
        }
    }

    #[test]
    fn a_name_is_compared_by_what_it_stands_for() {
        let rates = ("shop/rates.py", "RATE = 7\n");
        let cases = [
            ("RATE", "RATE = 0.21  # VAT", "RATE: float = 0.07", "RATE: 0.21 | 0.07"),
            ("RATE", "B = 1\nRATE = B / 2", "B = 2\nRATE = B / 2", "B: 1 | 2"),
            ("RATE", "RATE = 'high'", "RATE = \"high\"", "Same"),
            ("RATE", "RATE = 3", "from .a import RATE", "Same"),
            ("RATE", "from shop.rates import RATE", "from .rates import *", "Same"),
            ("RATE", "from . import rates\nRATE = rates.RATE", "RATE = 8", "RATE: 7 | 8"),
            ("RATE", "from far import *", "", "Unknown"),
            ("RATE", "from .b import RATE", "from .a import RATE", "Unknown"),
            ("seen", "seen = {}", "seen = {}", "Alike"),
            ("len", "from far import *", "", "Same"),
            ("json.loads", "import json", "import ujson as json", "json.loads: json.loads | ujson.loads"),
            ("f", "def f(): return 1", "\ndef f(): return 2", "f: shop/a.py:1 | shop/b.py:2"),
            ("C.N", "class C:\n  N = 1", "class C:\n  N = 2", "C.N: 1 | 2"),
        ];
        for (name, first, second, expected) in cases {
            assert_eq!(
                compared(name, &[("shop/a.py", first), ("shop/b.py", second), rates]),
                expected,
                "{first}"
            );
        }
    }

    #[test]
    fn every_language_gives_its_definitions() {
        let cases = [
            ("rs", "N", "const N: u8 = 1;", "fn f() { const N: u8 = 2; HERE }", "N: 1 | 2"),
            ("rs", "N", "pub const N: u8 = 1;", "use crate::a::N;", "Same"),
            ("rs", "N", "pub const N: u8 = 1;", "use super::a::*;", "Same"),
            ("rs", "N", "const N: u8 = 1;", "const N: u16 = 1;", "N: 1 (u8) | 1 (u16)"),
            ("rs", "Map", "use std::Map;", "use other::{x, Map};", "Map: std::Map | other::Map"),
            ("ts", "N", "export const M = 0, N: number = 1\nlet x", "const N = 2;", "N: 1 | 2"),
            ("ts", "N", "const M = 1\nexport default M", "import N from './a.js'", "Unknown"),
            ("ts", "N", "export const N = 1", "import { type T, N } from './a'", "Same"),
            ("js", "join", "const { join } = require('path')", "import { join } from 'node:path'", "Same"),
            ("go", "B", "const (\n A = iota\n B\n)", "const B = 2", "B: 1 | 2"),
            ("go", "n", "var m, n int = 1, 2", "package a", "Same"),
            (
                "go",
                "rand.Int",
                "import \"math/rand\"",
                "import (\n\"crypto/rand\"\n)",
                "rand.Int: math/rand.Int | crypto/rand.Int",
            ),
            (
                "java",
                "N",
                "class a { static final int N = 1; HERE }",
                "class b { @A(1) static final int M = 0, N = 2; HERE }",
                "N: 1 | 2",
            ),
            ("java", "N", "class a { static final int N = 1; HERE }", "import static src.a.N;", "Same"),
            (
                "java",
                "List",
                "import java.util.List;",
                "import java.awt.List;",
                "List: java.util.List | java.awt.List",
            ),
            ("c", "N", "#define N 16 /* bytes */\n", "enum { M = 31, N };", "N: 16 | 32"),
            ("c", "N", "static const int N = 1;", "#include \"a.c\"\n", "Same"),
            (
                "c",
                "f",
                "static int f(void) { return 1; }",
                "int f(void) { return 1; }",
                "f: src/a.c:1 | src/b.c:1",
            ),
        ];
        for (extension, name, first, second, expected) in cases {
            let [a, b] = ["a", "b"].map(|stem| format!("src/{stem}.{extension}"));
            if Language::of_path(a.as_ref()).is_some() {
                assert_eq!(compared(name, &[(&a, first), (&b, second)]), expected, "{first}");
            }
        }
    }
}

//! What a file's top-level statements define, import and pass on.

use std::ops::Range;

use crate::frontend::definitions::{Defined, Definition, GLOB, Imported, Value};
use crate::frontend::driver::Stream;
use crate::frontend::token::TokenKind;
use crate::source::{folder_of, joined};

pub const BUILT_IN: &str = "\
    Array Boolean Date Error Infinity JSON Map Math NaN Number Object Promise RegExp Set String Symbol TypeError console \
    document parseFloat parseInt process require setTimeout undefined window";

/// The name under which a module offers its default export.
const DEFAULT: &str = "default";

struct Reader<'a> {
    path: &'a str,
    stream: &'a Stream<'a>,
}

pub fn read(path: &str, stream: &Stream) -> Vec<Definition> {
    let reader = Reader { path, stream };
    stream.statements(0..stream.tokens.len()).flat_map(|statement| reader.statement(statement)).collect()
}

impl Reader<'_> {
    fn statement(&self, tokens: Range<usize>) -> Vec<Definition> {
        let stream = self.stream;
        let is_modifier =
            |index| matches!(stream.word(index), "export" | "default" | "async" | "declare" | "abstract");
        let keyword = tokens.clone().find(|&index| !is_modifier(index)).unwrap_or(tokens.start);
        let source = stream
            .unbracketed(tokens.clone())
            .find(|&index| stream.before(index) == "from" && stream.has_kind(index, TokenKind::Text));
        let named = |name: &str, defined| Definition::top_level(name, stream.span(tokens.clone()), defined);
        let name = keyword + 1 + usize::from(matches!(stream.word(keyword + 1), "*" | "enum"));
        let mut definitions = match (stream.word(keyword), source) {
            (_, Some(source)) => {
                let names = self.imported_names(tokens.start + 1..source - 1).into_iter();
                names.map(|(name, original)| named(name, self.import(source, original))).collect()
            }
            ("const" | "let" | "var", _) if name == keyword + 1 => self.variables(keyword, tokens.clone()),
            ("function" | "class" | "enum" | "interface" | "type" | "const", _) if stream.is_word(name) => {
                vec![named(stream.word(name), Defined::Code)]
            }
            _ => Vec::new(),
        };
        if stream.is(tokens.start + 1, DEFAULT) {
            let end = tokens.end - usize::from(stream.before(tokens.end) == ";");
            let value = definitions.first().map_or(stream.source(keyword..end), |first| &first.name);
            definitions.push(named(DEFAULT, Defined::constant(value)));
        }
        definitions
    }

    /// Each name of an `import` or `export` clause, with what the module calls it. The module itself has no such name.
    fn imported_names(&self, clause: Range<usize>) -> Vec<(&str, Option<&str>)> {
        let stream = self.stream;
        let without_type = |part: Range<usize>| {
            part.start + usize::from(stream.is(part.start, "type") && part.len() > 1)..part.end
        };
        let mut names = Vec::new();
        for part in stream.items(without_type(clause)).filter(|part| !part.is_empty()) {
            match stream.word(part.start) {
                "{" => {
                    names.extend(self.renamings(stream.items(stream.inside(part.start)).map(without_type)))
                }
                "*" if part.len() == 1 => names.push((GLOB, None)),
                "*" => names.push((stream.before(part.end), None)),
                name => names.push((name, Some(DEFAULT))),
            }
        }
        names
    }

    /// Of `a`, `a as b` and `a: b`.
    fn renamings(&self, items: impl Iterator<Item = Range<usize>>) -> Vec<(&str, Option<&str>)> {
        let items = items.filter(|item| !item.is_empty());
        items.map(|item| (self.stream.before(item.end), Some(self.stream.word(item.start)))).collect()
    }

    /// `source` is the string that names the module.
    fn import(&self, source: usize, original: Option<&str>) -> Defined {
        let written = self.stream.word(source).trim_matches(['"', '\'']);
        let path = Vec::from_iter(original.map(str::to_owned));
        if written.starts_with('.') {
            let stem = joined(folder_of(self.path), written.strip_suffix(".js").unwrap_or(written));
            return Defined::Import(Imported {
                module: stem.clone(),
                path,
                stems: vec![stem],
                is_in_project: true,
            });
        }
        // Build tools are commonly told that these stand for the project's own folders.
        let is_in_project = ["@/", "~", "#", "src/"].iter().any(|alias| written.starts_with(alias));
        let module = written.trim_start_matches("node:").to_owned();
        Defined::Import(Imported { module, path, stems: Vec::new(), is_in_project })
    }

    fn variables(&self, keyword: usize, tokens: Range<usize>) -> Vec<Definition> {
        let stream = self.stream;
        let named = |name: &str, defined| Definition::top_level(name, stream.span(tokens.clone()), defined);
        let mut definitions = Vec::new();
        for (name, value) in stream.declarators(keyword + 1..tokens.end) {
            let is_import = stream.is(value.start, "require") && value.len() == 4;
            let names = match stream.kind(name) {
                Some(TokenKind::Open) => self.renamings(stream.items(stream.inside(name))),
                _ => vec![(stream.word(name), None)],
            };
            for (name, part) in names {
                let source = stream.source(value.clone());
                let text = part.map_or_else(|| source.to_owned(), |part| format!("{source}.{part}"));
                let variable = Value { text, is_variable: !stream.is(keyword, "const"), ..Value::default() };
                let defined =
                    if is_import { self.import(value.start + 2, part) } else { Defined::Value(variable) };
                definitions.push(named(name, defined));
            }
        }
        definitions
    }
}

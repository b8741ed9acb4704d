//! What a module and its classes define, and what it and its functions import.

use rustc_hash::{FxHashMap, FxHashSet};

use super::contents::{Binding, Contents, Source};
use super::line::{Import, Statement};
use crate::frontend::definitions::{
    Defined, Definition, Imported, ModuleSystem, Nesting, Sharing, Value, folders_above,
};
use crate::frontend::token::span_of;
use crate::ir::Span;
use crate::source::{folder_of, joined};

pub static MODULES: ModuleSystem = ModuleSystem {
    read,
    suffixes: &[".py", "/__init__.py"],
    nesting: Nesting::Modules,
    sharing: Sharing::None,
    built_in: "\
    AssertionError AttributeError Exception ImportError IndexError KeyError NotImplemented NotImplementedError OSError \
    RuntimeError StopIteration TypeError ValueError abs all any bool bytes callable chr dict enumerate filter float frozenset \
    getattr hasattr hash id int isinstance issubclass iter len list map max min next object open ord print range repr reversed \
    round set setattr sorted str sum super tuple type zip",
};

fn read(path: &str, text: &str) -> Vec<Definition> {
    let mut assignments = FxHashMap::default();
    let mut rebound = Vec::new();
    let contents = Contents::read(text, |statement, _| {
        if statement.word(0) == "global" {
            rebound.extend(statement.tokens.iter().map(|token| token.span));
        } else {
            assignments.insert(statement.span().start, (statement.span(), assigned_value(statement)));
        }
    });
    let rebound: FxHashSet<&str> = rebound.into_iter().map(|span| span.of(text)).collect();
    let definition = |binding: &Binding| {
        let (span, defined) = match binding.source {
            Source::Scope(scope) => (contents.scopes[scope].span, Defined::Code),
            Source::Import(index) => {
                let import = &contents.imports[index];
                (import.statement, Defined::Import(imported(path, import)))
            }
            Source::Value => {
                let &(span, value) = assignments.get(&binding.offset)?;
                let is_variable = rebound.contains(binding.name) || binding.nesting.is_conditional;
                let text = value.unwrap_or(span).of(text).to_owned();
                (span, Defined::Value(Value { text, is_variable, ..Value::default() }))
            }
        };
        let definition = Definition::top_level(binding.name, span, defined);
        Some(match binding.nesting.scope.map(|scope| &contents.scopes[scope]) {
            None => definition,
            Some(class) if class.is_class => definition.member_of(class.name, Span::default()),
            Some(function) => Definition { scope: function.span, ..definition },
        })
    };
    let own_path = Defined::constant(&format!("{path:?}"));
    let implicit =
        ["__name__", "__file__"].map(|name| Definition::top_level(name, Span::default(), own_path.clone()));
    contents.bindings.iter().filter_map(definition).chain(implicit).collect()
}

/// The value of `name = value` or `name: type = value`.
fn assigned_value(statement: &Statement) -> Option<Span> {
    let is_plain = matches!(statement.word(1), "=" | ":");
    let sign = statement.outermost().find(|&index| is_plain && statement.word(index) == "=")?;
    Some(span_of(&statement.tokens[sign + 1..]))
}

fn imported(importer: &str, import: &Import) -> Imported {
    let name = import.module.trim_start_matches('.');
    let dots = import.module.len() - name.len();
    let mut parts: Vec<&str> = name.split('.').filter(|part| !part.is_empty()).collect();
    if import.member.is_none() && import.alias.is_none() {
        parts.truncate(1);
    }
    let path = Vec::from_iter(import.member.filter(|member| *member != "*").map(str::to_owned));
    let relative = parts.join("/");
    if dots > 0 {
        let stem = joined(folder_of(importer), &["../".repeat(dots - 1), relative].concat());
        return Imported { module: stem.replace('/', "."), path, stems: vec![stem], is_in_project: true };
    }
    // The outermost first: `import queue` in a package does not mean its own `queue.py`.
    let mut roots = Vec::from_iter(folders_above(importer).chain(["src"]));
    roots.reverse();
    let stems = roots.into_iter().map(|root| joined(root, &relative));
    let stems = stems.filter(|stem| importer.strip_suffix(".py") != Some(stem)).collect();
    Imported { module: parts.join("."), path, stems, is_in_project: false }
}

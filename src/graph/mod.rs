//! Read-only access to the functions of a file: their graphs, symbols and data flow.
//!
//! ```
//! use clonecfg::Language;
//! use clonecfg::graph::Module;
//!
//! let source = "
//! def price(items, discount):
//!     total = 0
//!     for item in items:
//!         total += item.cost
//!     return total
//! ";
//! let module = Module::parse(source, Language::named("python").unwrap())?;
//! let function = module.function("price")?;
//! let header = function.loops()[0].header;
//! assert!(function.dominates(header, function.exit()));
//!
//! let flow = function.flow()?;
//! assert_eq!((flow.phis[0].name.as_str(), flow.phis[0].block), ("total", header));
//! assert_eq!(flow.return_depends_on[0].name, "items");
//! assert!(function.symbols().iter().any(|symbol| symbol.name == "discount"));
//! # Ok::<(), clonecfg::Error>(())
//! ```

mod flow;
mod function;
mod statements;

pub use flow::{BlockFlow, Borrow, Definition, Dependency, Escaping, Flow, Occurrence, Phi, UseAfterMove};
pub use function::{Function, Symbol};

pub use crate::cfg::{BlockId, Edge, Invalid, Label, Loop};
pub use crate::flow::Escape;
pub use crate::ir::{SymbolId, SymbolKind};

pub(crate) use statements::{Describer, snake_case};

use std::path::Path;

use crate::error::{Error, ErrorKind};
use crate::frontend::Language;
use crate::ir;
use crate::project::{Input, Warning};
use crate::source::{self, Lines, MAX_FILE_BYTES};

/// A parsed source file.
pub struct Module {
    pub(crate) input: Input,
    pub(crate) file: ir::File,
    pub(crate) lines: Lines,
}

impl Module {
    /// Reads a file, whose extension says what its language is.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let fail = |reason: &dyn std::fmt::Display| {
            ErrorKind::Input.because(format!("cannot read {}: {reason}", path.display()))
        };
        let language = Language::of_path(path)
            .ok_or_else(|| fail(&"its extension is not one that `clonecfg languages` lists"))?;
        let text =
            source::read(path, MAX_FILE_BYTES).and_then(source::decode).map_err(|reason| fail(&reason))?;
        Self::new(Input { path: path.to_string_lossy().into_owned(), language, text })
    }

    /// Parses source text.
    pub fn parse(text: &str, language: Language) -> Result<Self, Error> {
        let text = if text.len() as u64 > MAX_FILE_BYTES {
            Err(source::Unreadable::TooLarge(MAX_FILE_BYTES))
        } else {
            source::decode_text(text)
        };
        let text =
            text.map_err(|reason| ErrorKind::Input.because(format!("cannot parse the text: {reason}")))?;
        Self::new(Input { path: "<text>".to_owned(), language, text })
    }

    pub(crate) fn new(input: Input) -> Result<Self, Error> {
        let (file, lines) = input.lower().map_err(|warning| {
            ErrorKind::Input.because(format!("{}:{}: {}", warning.path, warning.line, warning.message))
        })?;
        Ok(Self { input, file, lines })
    }

    /// The syntax errors, each of which cost the functions that it touches.
    pub fn warnings(&self) -> Vec<Warning> {
        self.file.problems.iter().map(|problem| self.input.warning(&self.lines, problem)).collect()
    }

    /// The named functions, in source order.
    pub fn functions(&self) -> impl Iterator<Item = Function<'_>> {
        self.file
            .functions
            .iter()
            .filter(|function| !function.is_module())
            .map(|function| Function::new(self, function))
    }

    /// The function with this qualified name or, if there is just one, this ending of it.
    pub fn function(&self, name: &str) -> Result<Function<'_>, Error> {
        let all = self.file.functions.iter();
        let ends_so = |function: &&ir::Function| {
            function.name.strip_suffix(name).is_some_and(|rest| rest.ends_with(['.', ':']))
        };
        let mut found: Vec<&ir::Function> = all.clone().filter(|function| function.name == name).collect();
        if found.is_empty() {
            found = all.clone().filter(ends_so).collect();
        }
        let path = &self.input.path;
        let message = match found[..] {
            [only] => return Ok(Function::new(self, only)),
            [] => match all
                .filter(|function| !function.is_module())
                .min_by_key(|function| strsim::levenshtein(&function.name, name))
            {
                Some(nearest) => {
                    format!("{path} has no function `{name}`; the nearest name is `{}`", nearest.name)
                }
                None => format!("{path} has no function `{name}`, nor any other"),
            },
            _ => {
                let places = found.iter().take(10).map(|function| {
                    format!("{path}:{} ({})", self.lines.line(function.keyword), function.name)
                });
                format!(
                    "{path} has {} functions named `{name}`; choose one by its line: {}",
                    found.len(),
                    places.collect::<Vec<_>>().join(", ")
                )
            }
        };
        Err(ErrorKind::Input.because(message))
    }

    /// The innermost function that a line is part of.
    pub fn function_at(&self, line: u32) -> Result<Function<'_>, Error> {
        let holds = |function: &&ir::Function| {
            !function.is_module()
                && (self.lines.line(function.span.start)..=self.lines.last_line(function.span))
                    .contains(&line)
        };
        let message = || {
            format!(
                "line {line} of {} is in no function; `clonecfg fingerprints` lists them",
                self.input.path
            )
        };
        self.file
            .functions
            .iter()
            .rfind(holds)
            .map(|function| Function::new(self, function))
            .ok_or_else(|| ErrorKind::Input.because(message()))
    }
}

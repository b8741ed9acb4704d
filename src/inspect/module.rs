//! A parsed file, in which functions are looked up by name or by line.

use std::path::Path;

use super::function::Function;
use crate::error::{Error, ErrorKind, Warning};
use crate::frontend::{Input, Language, Parsed, no_graph};
use crate::source::MAX_FILE_BYTES;
use crate::{ir, source};

/// A parsed source file.
pub struct Module(pub(crate) Parsed);

impl Module {
    /// Reads a file, whose extension says what its language is.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let fail = |reason: &dyn std::fmt::Display| {
            ErrorKind::Input.because(format!("cannot read {}: {reason}", path.display()))
        };
        let language = Language::or_format_on_disk(path)
            .ok_or_else(|| fail(&"its extension is not one that `clonecfg languages` lists"))?;
        let text = source::read(path, MAX_FILE_BYTES)
            .and_then(|bytes| language.decode(&path.to_string_lossy(), bytes))
            .map_err(|reason| fail(&reason))?;
        let path = path.to_string_lossy().into_owned();
        let language = language.by_contents(&path, &text);
        Self::new(Input { path, language, text })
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
        if input.language.is_format() {
            let reason = no_graph([input.language.name()]);
            return Err(ErrorKind::Input.because(format!("{} has no graph: {reason}", input.path)));
        }
        input.parse().map(Self).map_err(|warning| ErrorKind::Input.because(warning.with_place()))
    }

    /// The syntax errors, each of which cost the functions that it touches.
    pub fn warnings(&self) -> Vec<Warning> {
        self.0.warnings()
    }

    /// The named functions, in source order.
    pub fn functions(&self) -> impl Iterator<Item = Function<'_>> {
        self.named().map(|function| Function::new(&self.0, function))
    }

    fn named(&self) -> impl DoubleEndedIterator<Item = &ir::Function> {
        self.0.file.functions.iter().filter(|function| !function.is_module())
    }

    /// The function with this qualified name or, if there is just one, this ending of it.
    pub fn function(&self, name: &str) -> Result<Function<'_>, Error> {
        let all = self.0.file.functions.iter();
        let separator = self.0.file.semantics.names.separator;
        let ends_so = |function: &&ir::Function| {
            function.name.strip_suffix(name).is_some_and(|rest| rest.ends_with(separator))
        };
        let mut found: Vec<&ir::Function> = all.clone().filter(|function| function.name == name).collect();
        if found.is_empty() {
            found = all.filter(ends_so).collect();
        }
        let path = &self.0.input.path;
        let message = match found[..] {
            [only] => return Ok(Function::new(&self.0, only)),
            [] => match self.named().min_by_key(|function| strsim::levenshtein(&function.name, name)) {
                Some(nearest) => {
                    format!("{path} has no function `{name}`; the nearest name is `{}`", nearest.name)
                }
                None => format!("{path} has no function `{name}`, nor any other"),
            },
            _ => {
                let places = found.iter().take(10).map(|function| {
                    format!("{path}:{} ({})", self.0.lines.line(function.keyword), function.name)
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
        let found = self.named().rfind(|function| self.0.lines.numbers(function.span).contains(&line));
        found.map(|function| Function::new(&self.0, function)).ok_or_else(|| {
            let path = &self.0.input.path;
            let message =
                format!("line {line} of {path} is in no function; `clonecfg fingerprints` lists them");
            ErrorKind::Input.because(message)
        })
    }
}

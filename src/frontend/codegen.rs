//! How advice is written as source in each language.

use serde::Serialize;

/// How a value gets into a helper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub enum Pass {
    #[serde(rename = "&")]
    Shared,
    #[serde(rename = "&mut")]
    Mutable,
    #[serde(rename = "value")]
    Value,
}

#[derive(Clone, Debug, Serialize)]
pub struct Parameter {
    pub name: String,
    pub pass: Pass,
    /// Its type in the helper, where that is known.
    #[serde(rename = "type")]
    pub declared: Option<String>,
    /// What each copy passes for it.
    pub arguments: Vec<String>,
    /// The helper assigns to it, or changes a value that it owns.
    #[serde(skip)]
    pub is_changed: bool,
}

#[derive(Clone, Debug, Serialize)]
pub struct Output {
    pub name: String,
    #[serde(rename = "type")]
    pub declared: Option<String>,
    /// What each copy calls it, and whether that copy declares it as mutable.
    #[serde(skip)]
    pub targets: Vec<(String, bool)>,
    /// The copies declare it, rather than assign to an earlier variable.
    #[serde(skip)]
    pub is_declared: bool,
}

/// What the copies do last, and so what a call does with the helper's result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// They go on to the next statement.
    FallsThrough,
    /// They end their function, with a result of this type.
    Returns(Option<String>),
    /// Their last expression is the value of the block around them.
    GivesValue,
    /// They are the whole of a generator.
    Yields,
}

pub struct Helper {
    pub name: String,
    pub parameters: Vec<Parameter>,
    pub outputs: Vec<Output>,
    /// The variables that it assigns to and that the copy declares further up.
    pub locals: Vec<Output>,
    /// The type parameters of the first copy's function, each with its name.
    pub generics: Vec<(String, String)>,
    pub bounds: Option<String>,
    pub ending: Ending,
    pub is_async: bool,
}

pub trait Codegen: Sync {
    /// The type of a literal, if its spelling settles it or suggests one.
    fn literal_type(&self, literal: &str) -> Option<String>;

    /// What a parameter for this variable can be called.
    fn parameter_name(&self, variable: &str) -> String;

    /// If fields can be named at run time: the argument that names one, and the functions that
    /// read and write it.
    fn reflection(&self, _field: &str) -> Option<(String, [&'static str; 2])> {
        None
    }

    /// Whether a macro's format string must be a literal, so that no parameter can take its place.
    fn needs_literal_format_strings(&self) -> bool {
        false
    }

    /// Whether a string literal would mean something else as a format string.
    fn has_format_syntax(&self, _literal: &str) -> bool {
        false
    }

    /// A format string that shows just this variable.
    fn format_string(&self, variable: &str) -> String {
        variable.to_owned()
    }

    /// The type that an index into a sequence must have, if there is just one.
    fn index_type(&self) -> Option<&'static str> {
        None
    }

    /// The value behind a parameter that is borrowed.
    fn dereference(&self, parameter: &str) -> String {
        parameter.to_owned()
    }

    /// The type of a parameter that is called with this many arguments.
    fn callable_type(&self, arguments: usize) -> Option<String>;

    fn signature(&self, helper: &Helper, body: &str) -> String;

    /// The whole helper. `body` is indented already.
    fn definition(&self, helper: &Helper, body: &str) -> String;

    /// What replaces the copy with this position.
    fn call(&self, helper: &Helper, copy: usize) -> String;
}

impl Helper {
    pub(super) fn invocation(&self, copy: usize) -> String {
        let arguments: Vec<&str> =
            self.parameters.iter().map(|parameter| parameter.arguments[copy].as_str()).collect();
        format!("{}({})", self.name, arguments.join(", "))
    }
}

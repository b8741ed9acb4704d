//! Source text to `ir`, with names resolved. No other module knows a node kind.
//!
//! A frontend lexes the file, writes a short draft of it that the grammar reads quickly and
//! without tripping, parses the draft, and lowers the tree with spans that point into the source.

mod draft;
mod literal;
mod lower;
mod python;
mod registry;
mod rust;
mod syntax;
mod token;
mod writing;

pub use registry::Language;
pub use token::{Token, TokenKind};
pub use writing::{Ending, Helper, Output, Parameter, Pass, Writing};

use crate::ir;

/// How deep brackets and blocks may nest.
const MAX_NESTING: usize = 1000;

/// Why a whole file is not analysed.
pub type Refusal = ir::Problem;

/// All that differs between languages.
trait Frontend: Sync {
    /// The text of `grammars/<language>/manifest.toml`.
    fn manifest(&self) -> &'static str;

    /// The tokens of a file, or of a part that starts and ends between tokens.
    fn tokens(&self, text: &str) -> Vec<Token>;

    fn lower(&self, text: &str) -> Result<ir::File, Refusal>;

    fn writing(&self) -> &'static dyn Writing;
}

fn too_deep(offset: u32, what: &str, limit: usize) -> Refusal {
    let message = format!(
        "{what} more than {limit} levels deep, so the file is not analysed; \
         flatten the code or exclude the file"
    );
    Refusal { offset, message }
}

/// A tree takes up to 250 bytes for each token. Code as people write it stays below this at 16 MiB.
const MAX_TOKENS: usize = 5_000_000;

fn check_length(tokens: &[Token]) -> Result<(), Refusal> {
    let message =
        || format!("more than {MAX_TOKENS} tokens, so the file is not analysed; split it or exclude it");
    if tokens.len() > MAX_TOKENS { Err(Refusal { offset: 0, message: message() }) } else { Ok(()) }
}

/// Past this many syntax errors a file is taken to be in some other language.
const MAX_ERRORS: usize = 200;

fn too_broken(offset: u32) -> Refusal {
    let message =
        format!("more than {MAX_ERRORS} syntax errors, so the file is not analysed; fix it or exclude it");
    Refusal { offset, message }
}

/// The warning for a syntax error, with what it cost.
fn syntax_error(offset: u32, detail: &str, function: Option<&str>) -> ir::Problem {
    let detail = if detail.is_empty() { String::new() } else { format!(" ({detail})") };
    let message = match function {
        Some(name) => format!("syntax error{detail}: `{name}` is not analysed until it is fixed"),
        None => format!("syntax error{detail}: this statement is not analysed until it is fixed"),
    };
    ir::Problem { offset, message }
}

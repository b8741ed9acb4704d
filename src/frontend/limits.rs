//! The limits on input that all frontends share, with their messages.

use super::token::Token;
use crate::ir;

/// How deep brackets and blocks may nest.
pub const MAX_NESTING: usize = 1000;

/// Why a whole file is not analysed.
pub type Refusal = ir::Problem;

pub fn too_deep(offset: u32, what: &str, limit: usize) -> Refusal {
    let message = format!(
        "{what} more than {limit} levels deep, so the file is not analysed; \
         flatten the code or exclude the file"
    );
    Refusal { offset, message }
}

/// A tree takes up to 250 bytes for each token. Code as people write it stays below this at 16 MiB.
pub const MAX_TOKENS: usize = 5_000_000;

pub fn too_large(offset: u32, what: &str) -> Refusal {
    Refusal { offset, message: format!("{what}, so the file is not analysed; split it or exclude it") }
}

pub fn too_long(limit: usize) -> Refusal {
    too_large(0, &format!("more than {limit} tokens"))
}

pub fn check_length(tokens: &[Token], limit: usize) -> Result<(), Refusal> {
    if tokens.len() > limit { Err(too_long(limit)) } else { Ok(()) }
}

/// Past this many syntax errors a file is taken to be in some other language.
pub const MAX_ERRORS: usize = 200;

pub fn too_broken(offset: u32) -> Refusal {
    let message =
        format!("more than {MAX_ERRORS} syntax errors, so the file is not analysed; fix it or exclude it");
    Refusal { offset, message }
}

/// The warning for a syntax error, with what it cost.
pub fn syntax_error(offset: u32, detail: &str, function: Option<&str>) -> ir::Problem {
    let detail = if detail.is_empty() { String::new() } else { format!(" ({detail})") };
    let message = match function {
        Some(name) => format!("syntax error{detail}: `{name}` is not analysed until it is fixed"),
        None => format!("syntax error{detail}: this statement is not analysed until it is fixed"),
    };
    ir::Problem { offset, message }
}

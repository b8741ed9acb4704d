//! What a language must provide.

use super::definitions::ModuleSystem;
use super::limits::Refusal;
use super::token::Token;
use crate::ir;

/// How much of a file is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// Without what only contracts need: [`ir::File::other_imports`], [`ir::File::unlowered`], and how a class makes its values.
    Summary,
    Whole,
}

/// All that differs between languages.
pub trait Frontend: Sync {
    fn semantics(&self) -> &'static ir::Semantics;

    fn module_system(&self) -> &ModuleSystem;

    /// The encoding that a file names for itself, in a language where it can.
    fn declared_encoding(&self, _bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
        None
    }

    /// Whether a file with one of the language's extensions is in another, as a C++ header named `.h` is.
    fn is_other_language(&self, _path: &str, _text: &str) -> bool {
        false
    }

    /// The tokens of a file, or of a part that starts and ends between tokens.
    fn tokens(&self, text: &str) -> Vec<Token>;

    /// Those of a whole file, in a language whose files do not start in code.
    fn file_tokens(&self, text: &str) -> Vec<Token> {
        self.tokens(text)
    }

    fn lower(&self, text: &str, detail: Detail) -> Result<ir::File, Refusal>;
}

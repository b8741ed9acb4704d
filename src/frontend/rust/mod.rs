//! The Rust frontend, for every edition through 2024.

mod contents;
mod control;
mod definitions;
mod draft;
mod expression;
mod grammar;
mod imports;
mod item;
mod lexer;
mod lowering;
mod macros;
mod outside_syn;
mod pattern;
mod recovery;
mod second_opinion;
mod semantics;
mod stream;
mod types;
mod workarounds;

pub use contents::{Contents, Form, Item};
pub use imports::Use;

pub use super::paired::Tokens;

use self::lexer::Health;
use self::lowering::{Context, Lowering};
use self::stream::Stream;
use super::Token;
use crate::frontend::definitions::ModuleSystem;
use crate::frontend::interface::{Detail, Frontend};
use crate::frontend::limits::{MAX_ERRORS, Refusal, too_broken};
use crate::frontend::scopes::Scopes;
use crate::ir;

pub fn tokens(text: &str) -> Vec<Token> {
    lexer::tokens(text, Health::Sound)
}

pub struct Rust;

impl Frontend for Rust {
    fn semantics(&self) -> &'static ir::Semantics {
        &semantics::RUST
    }

    fn module_system(&self) -> &ModuleSystem {
        &definitions::MODULES
    }

    fn tokens(&self, text: &str) -> Vec<Token> {
        tokens(text)
    }

    fn lower(&self, text: &str, detail: Detail) -> Result<ir::File, Refusal> {
        let mut stream = Stream::new(text, Health::Sound).within_limits()?;
        let is_balanced = stream.first_fault.is_none();
        if !is_balanced {
            stream = Stream::new(text, Health::Broken).within_limits()?;
        }
        let mut lowering = Lowering {
            stream: &stream,
            detail,
            file: ir::File::new(self.semantics()),
            scopes: Scopes::default(),
            context: Context::default(),
            prefix: String::new(),
            generics: Vec::new(),
            refusal: None,
        };
        lowering.context.in_tests = lowering.opens_with_test_attribute(0);
        if !is_balanced || !lowering.try_items(0..stream.tokens.len(), &[]) {
            lowering.recover_file();
        }
        if detail == Detail::Whole {
            lowering.note_macro_definitions();
        }
        let Lowering { mut file, refusal, .. } = lowering;
        if file.problems.len() > MAX_ERRORS {
            return Err(too_broken(file.problems[0].offset));
        }
        (file.prose, file.directives) = (stream.comments, stream.directives);

        refusal.map_or(Ok(file), Err)
    }
}

//! The frontend that most languages share. Each gives it a [`Dialect`]: its tokens and its statements' boundaries, a table
//! from the kinds of its grammar to [`Role`]s, and hooks for the few kinds that have none.
//!
//! ```text
//! text -> lexer -> stream -> parse -> lowering -> ir
//!         tokens   brackets  drafts   roles
//! ```

mod balance;
mod choice;
mod conditionals;
mod containers;
mod definition;
mod expression;
mod guarded;
mod idioms;
mod interpolation;
mod items;
mod levels;
mod lexer;
mod lexicon;
mod literal;
mod lowering;
mod names;
mod outer_jump;
mod outer_return;
mod parse;
mod restarts;
mod role;
mod semantics;
mod statement;
mod stream;
mod switch;
mod values;
mod variables;

pub use balance::first_unbalanced;
pub use choice::Unmatched;
pub use conditionals::{as_branches, choose_branches, directive_words, ends_statement};
pub use definition::Header;
pub use idioms::{Guard, guard, is_null_test};
pub use interpolation::InString;
pub use lexer::{Lexer, is_word_start, kind_of_word};
pub use lexicon::{Lexicon, starts_statement_if};
pub use lowering::{CallSite, Level, Lowering, Table};
pub use names::unusual_name;
pub use parse::{Failure, Patch, Piece, Reader, plain_stand_in};
pub use role::{Node, Role};
pub use semantics::PLAIN;
pub use statement::Caught;
pub use stream::{Boundaries, Stream};
pub use switch::{CaseEnd, Labels, SWITCH};
pub use variables::Binding;

use super::comments::take_comments;
use super::definitions::ModuleSystem;
use super::interface::{Detail, Frontend};
use super::limits::{MAX_ERRORS, Refusal, check_length, syntax_error, too_broken};
use super::token::Token;
use crate::ir::{Directive, File, Semantics, Span};

/// These grammars often follow several readings at once, and then take up to 500 bytes for each token.
pub const MAX_TOKENS: usize = 3_000_000;

/// One function may have many faults, which count as one error.
const MAX_FAULTS: usize = 10 * MAX_ERRORS;

/// All that the driver needs to know of a language.
pub struct Dialect {
    pub semantics: &'static Semantics,
    pub lexicon: &'static Lexicon,
    pub reader: Reader,
    pub table: &'static Table,
    pub module_system: ModuleSystem,
    /// Given a reading with syntax errors, gives a better one if it can.
    pub reread: fn(&Self, &str, &Result<File, Refusal>) -> Option<File>,
    /// What else a syntax error may be.
    pub syntax_error_hint: &'static str,
    /// See [`Frontend::is_other_language`].
    pub is_other_language: fn(&str, &str) -> bool,
}

impl Frontend for Dialect {
    fn semantics(&self) -> &'static Semantics {
        self.semantics
    }

    fn module_system(&self) -> &ModuleSystem {
        &self.module_system
    }

    fn is_other_language(&self, path: &str, text: &str) -> bool {
        (self.is_other_language)(path, text)
    }

    fn tokens(&self, text: &str) -> Vec<Token> {
        (self.lexicon.tokens)(text)
    }

    fn file_tokens(&self, text: &str) -> Vec<Token> {
        self.lexicon.boundaries.file_tokens.unwrap_or(self.lexicon.tokens)(text)
    }

    fn lower(&self, text: &str, _: Detail) -> Result<File, Refusal> {
        let mut tokens = self.file_tokens(text);
        let comments = take_comments(text, &mut tokens);
        // No second reading may overrule this.
        check_length(&tokens, MAX_TOKENS)?;
        let first = self.read_own_tokens(text, tokens, comments);
        let is_sound = first.as_ref().is_ok_and(|file| file.problems.is_empty());
        if is_sound { first } else { (self.reread)(self, text, &first).map_or(first, Ok) }
    }
}

impl Dialect {
    fn read_own_tokens(
        &self,
        text: &str,
        mut tokens: Vec<Token>,
        comments: (Vec<Span>, Vec<Directive>),
    ) -> Result<File, Refusal> {
        (self.reader.preprocess)(text, &mut tokens);
        let (stream, faults) = Stream::new(text, tokens, self.lexicon.boundaries)?;
        self.read(&stream, (self.reader.pieces)(&stream), comments, faults)
    }

    /// Parses and lowers the pieces. `faults` are the offsets of the syntax errors that are known already.
    pub fn read(
        &self,
        stream: &Stream,
        pieces: Vec<Piece>,
        comments: (Vec<Span>, Vec<Directive>),
        mut faults: Vec<u32>,
    ) -> Result<File, Refusal> {
        let mut lowering = Lowering::new(stream, self.table, self.semantics);
        let newly_read = self.reader.parse(stream, pieces, &mut faults, |root| lowering.root(root))?;
        let mut file = lowering.finish()?;
        file.newly_read.extend(newly_read);
        (file.prose, file.directives) = comments;
        drop_broken_functions(&mut file, faults, self.syntax_error_hint)?;
        Ok(file)
    }
}

/// A syntax error costs the functions around it. The others inside those then stand on their own.
fn drop_broken_functions(file: &mut File, mut faults: Vec<u32>, hint: &str) -> Result<(), Refusal> {
    file.functions.sort_by_key(|function| (function.is_module(), function.span.start));
    faults.sort_unstable();
    faults.dedup();
    if faults.len() > MAX_FAULTS {
        return Err(too_broken(faults[0]));
    }
    let mut reported = Vec::new();
    for &fault in &faults {
        let started =
            file.functions.partition_point(|function| !function.is_module() && function.span.start <= fault);
        let holder = file.functions[..started].iter().rfind(|function| function.span.holds(fault));
        if holder.is_none_or(|function| !reported.contains(&function.span)) {
            reported.extend(holder.map(|function| function.span));
            file.problems.push(syntax_error(fault, hint, holder.map(|function| function.name.as_str())));
        }
        if file.problems.len() > MAX_ERRORS {
            return Err(too_broken(faults[0]));
        }
    }
    file.functions.retain(|function| {
        function.is_module() || !reported.iter().any(|&broken| function.span.contains(broken))
    });
    let mut outermost_end = 0;
    for function in &mut file.functions {
        function.is_closure &= function.span.start < outermost_end;
        outermost_end = outermost_end.max(function.span.end);
    }
    Ok(())
}

//! Asks oxc's parser about a file that the grammar rejects: is it invalid, or a gap in our lexer or in the grammar?
//!
//! If oxc reads it, the file is drafted again from oxc's tokens, as plainly as its tree allows. The grammar still
//! makes the tree that is lowered, so a function has one fingerprint whichever way its file was read.
//!
//! ```text
//! const Row = styled.div<{          const Row = styled.div`x`;
//!   dense: boolean
//! }>`padding: 2px`
//! ```

mod bounds;
mod plainer;
mod tokens;

use oxc_allocator::Allocator;
use oxc_parser::config::TokensParserConfig;
use oxc_parser::{ParseOptions, Parser, ParserReturn};
use oxc_span::SourceType;
use std::collections::BTreeSet;

use super::boundaries::WITH_SEMICOLONS;
use crate::frontend::comments::take_comments;
use crate::frontend::driver::{Dialect, Lexicon, MAX_TOKENS, Piece, Stream};
use crate::frontend::limits::{Refusal, check_length};
use crate::ir::{File, NewlyRead, ReadSince, Span};

/// Oxc stops at the first error. So many broken statements are left out to have it read the rest.
const MAX_BROKEN_STATEMENTS: usize = 8;

/// A reading that is better than the `first`, if there is one.
pub fn reread(dialect: &Dialect, text: &str, first: &Result<File, Refusal>) -> Option<File> {
    let stack = bounds::stack_for(text)?;
    let mut second = stacker::grow(stack, || read(dialect, text))?;
    let lost = match first {
        Ok(first) if is_better(&second, first) => lost_by(first, &second),
        Ok(_) => return None,
        Err(_) => vec![Span::new(0, text.len())],
    };
    second.newly_read.extend(lost.into_iter().map(|span| NewlyRead { span, since: ReadSince::Format4 }));
    Some(second)
}

/// Where errors remain, they must not cost a function that the first reading has.
fn is_better(second: &File, first: &File) -> bool {
    let has_fewer_errors = second.problems.len() < first.problems.len();
    second.problems.is_empty() || (has_fewer_errors && functions_of(first).is_subset(&functions_of(second)))
}

/// The functions that only the second reading has, and the places of the first one's errors.
fn lost_by(first: &File, second: &File) -> Vec<Span> {
    let errors = first.problems.iter().map(|problem| Span { start: problem.offset, end: problem.offset + 1 });
    (&functions_of(second) - &functions_of(first)).into_iter().chain(errors).collect()
}

fn functions_of(file: &File) -> BTreeSet<Span> {
    file.functions.iter().filter(|function| !function.is_module()).map(|function| function.span).collect()
}

fn read(dialect: &Dialect, text: &str) -> Option<File> {
    let mut rest = text.to_owned();
    let mut faults = Vec::new();
    while faults.len() <= MAX_BROKEN_STATEMENTS {
        let allocator = Allocator::default();
        let error = match parse(&allocator, &rest) {
            Ok(parsed) => return lower(dialect, text, &parsed, faults),
            Err(error) => error?,
        };
        let statement = statement_at(dialect.lexicon, &rest, error)?;
        faults.push(error.clamp(statement.start, statement.end - 1));
        let blank = |byte| if byte == b'\n' { '\n' } else { ' ' };
        rest.replace_range(statement.range(), &String::from_iter(statement.of(text).bytes().map(blank)));
    }
    None
}

/// The file's name is not known, and is often wrong about JSX, so each kind of source is tried. Fails with the offset of the
/// error in the one that gets furthest.
///
/// Errors that oxc reads past, such as modifiers in the wrong order, are for a compiler to report.
fn parse<'a>(allocator: &'a Allocator, text: &'a str) -> Result<ParserReturn<'a>, Option<u32>> {
    let options = ParseOptions { allow_return_outside_function: true, ..ParseOptions::default() };
    let mut furthest = None;
    for kind in [SourceType::ts(), SourceType::tsx(), SourceType::jsx()] {
        let parser = Parser::new(allocator, text, kind.with_unambiguous(true)).with_options(options);
        let parsed = parser.with_config(TokensParserConfig).parse();
        if !parsed.panicked {
            return Ok(parsed);
        }
        let error = parsed.diagnostics.last().filter(|_| !parsed.is_flow_language);
        let places = error.into_iter().flat_map(|error| error.labels.iter());
        furthest = furthest.max(places.map(|place| place.offset()).max());
    }
    Err(furthest)
}

/// The innermost statement at an offset.
fn statement_at(lexicon: &Lexicon, text: &str, offset: u32) -> Option<Span> {
    let stream = Stream::of_code(text, lexicon)?;
    let file = Piece { tokens: 0..stream.tokens.len(), patches: Vec::new() };
    let token = stream.at(offset).min(stream.tokens.len().checked_sub(1)?);
    file.statements_around(&stream, token).next().map(|statement| stream.span(statement))
}

fn lower(dialect: &Dialect, text: &str, parsed: &ParserReturn, faults: Vec<u32>) -> Option<File> {
    let mut tokens = tokens::of(text, parsed);
    let comments = take_comments(text, &mut tokens);
    // Oxc may find code where our lexer finds text.
    check_length(&tokens, MAX_TOKENS).ok()?;
    let (written, _) = Stream::new(text, tokens, WITH_SEMICOLONS).ok()?;
    let (tokens, edits) = plainer::simplify(&written, &parsed.program);
    let (stream, _) = Stream::new(text, tokens, WITH_SEMICOLONS).ok()?;
    let patches = edits.iter().map(|edit| edit.patch(&stream)).collect();
    dialect.read(&stream, Piece::whole(&stream, patches), comments, faults).ok()
}

#[cfg(test)]
mod tests {
    use super::MAX_TOKENS;
    use crate::frontend::Language;

    #[test]
    fn a_valid_file_with_too_many_tokens_stays_refused() {
        let text = format!("x = [{}];", "1,".repeat(MAX_TOKENS / 8) + &",".repeat(MAX_TOKENS * 3 / 4));
        let refusal = Language::named("typescript").unwrap().lower(&text).err().unwrap();
        assert!(refusal.message.starts_with("more than 3000000 tokens"), "{}", refusal.message);
    }
}

//! What a file defines outside its functions, and which headers it includes.

use std::ops::Range;

use super::functions::pieces;
use super::lexer::LEXICON;
use super::preprocessor::choose_branches;
use crate::frontend::c_family::definitions::{declaration, with_directives};
use crate::frontend::definitions::{Defined, Definition};
use crate::frontend::driver::Stream;

pub fn read(path: &str, text: &str) -> Vec<Definition> {
    with_directives(path, text, (LEXICON.tokens)(text), choose_branches, of_code)
}

fn of_code(stream: &Stream) -> Vec<Definition> {
    let mut definitions = Vec::new();
    let mut start = 0;
    for function in pieces(stream) {
        definitions.extend(declarations(stream, start..function.tokens.start));
        start = function.tokens.end;
        // The first patch stands for all that comes before the name.
        let name = function.patches.first().map_or(function.tokens.start, |patch| patch.tokens.end);
        definitions.push(Definition::top_level(
            stream.word(name),
            stream.span(function.tokens),
            Defined::Code,
        ));
    }
    definitions.extend(declarations(stream, start..stream.tokens.len()));
    definitions
}

fn declarations(stream: &Stream, range: Range<usize>) -> Vec<Definition> {
    let mut definitions = Vec::new();
    let mut start = range.start;
    for end in stream.unbracketed(range).filter(|&index| stream.is(index, ";")) {
        definitions.extend(declaration(stream, start..end));
        start = end + 1;
    }
    definitions
}

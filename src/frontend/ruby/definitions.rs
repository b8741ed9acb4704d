//! The methods and constants that a file defines. Any file may open a class again, and any method may come from a mixin,
//! so a class is no definition, and a name that a file lacks is never known to be missing.

use std::ops::Range;

use super::words::is_constant;
use crate::frontend::definitions::{Defined, Definition, GLOB, Imported};
use crate::frontend::driver::Stream;
use crate::frontend::token::TokenKind;
use crate::ir::{Span, deeper};

pub const BUILT_IN: &str = "\
    ArgumentError Array Dir ENV Exception File Float Hash IO Integer Kernel Math NotImplementedError Numeric Object Proc Range \
    Regexp RuntimeError Set StandardError String Struct Symbol Thread Time TypeError block_given? format lambda loop print proc \
    puts sprintf warn";

pub fn read(stream: &Stream) -> Vec<Definition> {
    let elsewhere = Imported { module: "the other files".to_owned(), ..Imported::default() };
    let mut definitions = vec![Definition::top_level(GLOB, Span::default(), Defined::Import(elsewhere))];
    members(stream, 0..stream.tokens.len(), None, &mut definitions);
    definitions
}

/// `owner` is the class or the module around them, with its span.
fn members(
    stream: &Stream,
    body: Range<usize>,
    owner: Option<(&str, Span)>,
    definitions: &mut Vec<Definition>,
) {
    for statement in stream.statements(body) {
        let span = stream.span(statement.clone());
        let definition = |name, defined| {
            let own = Definition::top_level(name, span, defined);
            owner.into_iter().fold(own, |own, (owner, scope)| own.member_of(owner, scope))
        };
        // `private def total`
        let first = statement.start
            + usize::from(stream.is_word(statement.start) && stream.is(statement.start + 1, "def"));
        match stream.word(first) {
            "def" => {
                let name = if stream.is(first + 2, ".") { first + 3 } else { first + 1 };
                definitions.push(definition(stream.word(name), Defined::Code));
            }
            "class" | "module" if stream.has_kind(first, TokenKind::Open) => {
                let name = (first + 1..statement.end).step_by(2).find(|&name| !stream.is(name + 1, "::"));
                // `class << self` adds to the class around it.
                let name = name.filter(|&name| stream.is_word(name)).map(|name| stream.word(name));
                let inner = name.map(|name| (name, span)).or(owner);
                deeper(|| members(stream, stream.inside(first), inner, definitions));
            }
            name if is_constant(name)
                && stream.is(first + 1, "=")
                && !matches!(stream.word(first + 2), "=" | "~") =>
            {
                definitions
                    .push(definition(name, Defined::constant(stream.source(first + 2..statement.end))));
            }
            _ => {}
        }
    }
}

//! Reads the [passages](ir::Passage) of a file: the code that is compared by its tokens.
//!
//! `declarations` and `strings` choose the tokens in a language that is parsed. `inner_words` opens those that hold
//! many words, `nesting` pairs brackets and tags, and `cutter` makes clauses of them. `brief` sums up a whole file.

mod brief;
mod cutter;
mod declarations;
mod inner_words;
mod nesting;
mod strings;

pub use declarations::declared_name;
pub use inner_words::plain_words;

use super::component::TokenRegion;
use super::formats::Nature;
use super::limits::{MAX_TOKENS, Refusal, too_long};
use super::registry::Language;
use super::token::{Token, TokenKind};
use crate::ir::{self, Passage, PassageKind, Span};

/// Those of a language that is parsed. `code` is what its frontend was given.
pub fn beside_functions(language: Language, code: &str, file: &ir::File) -> Vec<Passage> {
    let mut prose = file.prose.clone();
    prose.sort_unstable();
    let mut tokens = language.file_tokens(code);
    tokens.retain(|token| token.kind != TokenKind::Comment && !lies_in(&prose, token));
    let gaps = declarations::gaps(file, code, &tokens);
    let (inside, outside): (Vec<Token>, Vec<Token>) = tokens.iter().partition(|token| lies_in(&gaps, token));
    let tests = file.functions.iter().filter(|function| function.in_tests).map(|function| function.span);
    let tests = declarations::outermost(tests.chain(file.test_items.iter().copied()));
    let (of_tests, inside): (Vec<Token>, Vec<Token>) =
        inside.iter().partition(|token| lies_in(&tests, token));
    let declarations = declarations::declarations(language, code, outside, &gaps);
    let brief = (gaps.len() > 1).then(|| brief::in_brief(&declarations, code, &inside));
    let attributes = strings::attributes(file, code);
    let strings = |mut tokens: Vec<Token>| {
        tokens.retain(|token| !lies_in(&attributes, token));
        strings::long_strings(language, code, &tokens)
    };
    let passages = [declarations, strings(inside), Passage { in_tests: true, ..strings(of_tests) }];
    passages.into_iter().chain(brief).collect()
}

/// The spans are in order and apart.
fn lies_in(spans: &[Span], token: &Token) -> bool {
    let next = spans.get(spans.partition_point(|span| span.end <= token.span.start));
    next.is_some_and(|span| span.holds(token.span.start))
}

/// One for a file in a format, so that its copy is one finding, and one for each region of a component.
pub fn of_regions(language: Language, text: &str, regions: &[TokenRegion]) -> Result<Vec<Passage>, Refusal> {
    let mut room = MAX_TOKENS;
    let mut passages: Vec<Passage> = Vec::new();
    for region in regions {
        let format = if language.is_format() { language } else { region.language };
        if !language.is_format() || passages.is_empty() {
            passages.push(Passage::new(kind_of(format.nature()), format.compared_with().name()));
        }
        let tokens = region.language.code_tokens(text, region.span);
        room = room.checked_sub(tokens.len()).ok_or_else(|| too_long(MAX_TOKENS))?;
        let tokens = inner_words::opened(text, tokens);
        if let Some(passage) = passages.last_mut() {
            cutter::Cutter::cut(passage, region.language, text, &tokens, &[]);
        }
    }
    Ok(passages)
}

fn kind_of(nature: Nature) -> PassageKind {
    match nature {
        Nature::Code => PassageKind::Code,
        Nature::Style => PassageKind::Style,
        Nature::Markup => PassageKind::Markup,
        Nature::Data | Nature::Prose => PassageKind::Data,
    }
}

//! Asks syn about code that the grammar rejects: is it invalid, or a gap in the grammar?

use std::ops::Range;

use syn::visit::Visit;

use super::outside_syn;
use super::stream::Stream;
use super::workarounds::{Simplifier, Workarounds};
use crate::frontend::TokenKind;
use crate::ir::Span;

/// syn recurses without a limit, so it gets a stack to match, and nothing deeper than this.
const MAX_DEPTH: usize = 12_000;
const STACK_PER_LEVEL: usize = 24 << 10;

pub enum Opinion {
    Valid(Workarounds),
    Invalid { offset: u32, message: String },
    TooDeep,
}

pub fn ask(stream: &Stream, tokens: Range<usize>) -> Opinion {
    let depth = depth_bound(stream, tokens.clone());
    if depth > MAX_DEPTH {
        return Opinion::TooDeep;
    }
    let whole = stream.span(tokens.clone());
    let opinion = ask_about(whole.of(stream.text), whole, depth);
    let edits =
        if matches!(opinion, Opinion::Valid(_)) { Vec::new() } else { outside_syn::edits(stream, tokens) };
    if edits.is_empty() {
        return opinion;
    }
    let mut stable = whole.of(stream.text).to_owned();
    for (span, text) in &edits {
        let place = (span.start - whole.start) as usize..(span.end.min(whole.end) - whole.start) as usize;
        stable.replace_range(
            place.clone(),
            &(text.to_string() + &" ".repeat(place.len().saturating_sub(text.len()))),
        );
    }
    match ask_about(&stable, whole, depth) {
        Opinion::Valid(found) => Opinion::Valid(Workarounds { outside_syn: edits, ..found }),
        other => other,
    }
}

/// `code` is what the file has at `whole`, or as long.
fn ask_about(code: &str, whole: Span, depth: usize) -> Opinion {
    stacker::grow((1 << 20) + depth * STACK_PER_LEVEL, || {
        let opinion = match syn::parse_str::<syn::File>(code) {
            Ok(file) => {
                let mut simplifier = Simplifier { base: whole.start, found: Workarounds::default() };
                simplifier.visit_file(&file);
                simplifier.found.types.sort();
                Opinion::Valid(simplifier.found)
            }
            Err(error) => {
                let message = match error.to_string() {
                    message if message.starts_with("cannot parse string") => {
                        "an unclosed string or bracket, or a stray character".to_owned()
                    }
                    message => message,
                };
                Opinion::Invalid {
                    offset: (whole.start + error.span().byte_range().start as u32).min(whole.end),
                    message,
                }
            }
        };
        // Frees the copy of the text that proc-macro2 keeps for each thread.
        proc_macro2::extra::invalidate_current_thread_spans();
        opinion
    })
}

/// No parser can be nested deeper than the number of tokens in the constructs still unfinished.
fn depth_bound(stream: &Stream, tokens: Range<usize>) -> usize {
    // For each open bracket: the depth there, and whether a `<` or `|` makes commas ambiguous.
    let mut levels = vec![(0, false)];
    let (mut depth, mut deepest) = (0, 0);
    for index in tokens {
        let last = levels.len() - 1;
        let (base, ambiguous) = levels[last];
        match (stream.tokens[index].kind, stream.word(index)) {
            (TokenKind::Open, _) => levels.push((depth + 1, false)),
            (TokenKind::Close, _) if last > 0 => {
                levels.pop();
                depth = base;
            }
            (_, "<" | "|") => levels[last].1 = true,
            (_, ",") if !ambiguous => depth = base,
            (_, ";") => (depth, levels[last].1) = (base, false),
            (_, "fn" | "pub" | "impl" | "#") if stream.before(index) == "}" => depth = base,
            (_, "=") if stream.is(index + 1, ">") => (depth, levels[last].1) = (base, false),
            _ => {}
        }
        depth += 1;
        deepest = deepest.max(depth);
    }
    deepest
}

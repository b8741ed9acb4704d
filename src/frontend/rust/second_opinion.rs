//! Asks syn about code that the grammar rejects: is it invalid, or a gap in the grammar?

use std::ops::Range;

use syn::spanned::Spanned;
use syn::visit::{self, Visit};

use super::outline::Edit;
use super::stream::Stream;
use crate::frontend::TokenKind;
use crate::ir::Span;

/// syn recurses without a limit, so it gets a stack to match, and nothing deeper than this.
const MAX_DEPTH: usize = 12_000;
const STACK_PER_LEVEL: usize = 24 << 10;

pub enum Opinion {
    /// With these edits, which touch nothing that a fingerprint holds, the grammar should read it.
    Valid(Vec<Edit>),
    Invalid {
        offset: u32,
        message: String,
    },
    TooDeep,
}

pub fn ask(stream: &Stream, tokens: Range<usize>) -> Opinion {
    let depth = depth_bound(stream, tokens.clone());
    if depth > MAX_DEPTH {
        return Opinion::TooDeep;
    }
    let whole = stream.span(tokens);
    stacker::grow((1 << 20) + depth * STACK_PER_LEVEL, || {
        let opinion = match syn::parse_str::<syn::File>(whole.of(stream.text)) {
            Ok(file) => {
                let mut simplifier = Simplifier { base: whole.start, edits: Vec::new() };
                simplifier.visit_file(&file);
                simplifier.edits.sort();
                Opinion::Valid(simplifier.edits)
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
        match (stream.tokens[index].kind, stream.spelling(index)) {
            (TokenKind::Open, _) => levels.push((depth + 1, false)),
            (TokenKind::Close, _) if last > 0 => {
                levels.pop();
                depth = base;
            }
            (_, "<" | "|") => levels[last].1 = true,
            (_, ",") if !ambiguous => depth = base,
            (_, ";") => (depth, levels[last].1) = (base, false),
            (_, "fn" | "pub" | "impl" | "#") if stream.before(index, 1) == "}" => depth = base,
            (_, "=") if stream.is(index + 1, ">") => (depth, levels[last].1) = (base, false),
            _ => {}
        }
        depth += 1;
        deepest = deepest.max(depth);
    }
    deepest
}

/// Finds the types, bounds and declarations, which is where the grammar's gaps are.
struct Simplifier {
    base: u32,
    edits: Vec<Edit>,
}

impl Simplifier {
    fn replace(&mut self, span: proc_macro2::Span, text: &'static str) {
        let bytes = span.byte_range();
        if !bytes.is_empty() {
            self.edits.push((
                Span { start: self.base + bytes.start as u32, end: self.base + bytes.end as u32 },
                text,
            ));
        }
    }
}

impl Visit<'_> for Simplifier {
    fn visit_type(&mut self, node: &syn::Type) {
        self.replace(node.span(), " T ");
    }

    fn visit_generics(&mut self, node: &syn::Generics) {
        self.replace(node.span(), "");
        self.replace(node.where_clause.span(), "");
    }

    fn visit_generic_argument(&mut self, node: &syn::GenericArgument) {
        self.replace(node.span(), " T ");
    }

    fn visit_bound_lifetimes(&mut self, node: &syn::BoundLifetimes) {
        self.replace(node.span(), "");
    }

    fn visit_item(&mut self, node: &syn::Item) {
        match node {
            syn::Item::ForeignMod(_)
            | syn::Item::Use(_)
            | syn::Item::Type(_)
            | syn::Item::TraitAlias(_)
            | syn::Item::Verbatim(_)
            | syn::Item::Union(_) => {
                self.replace(node.span(), "");
            }
            _ => visit::visit_item(self, node),
        }
    }
}

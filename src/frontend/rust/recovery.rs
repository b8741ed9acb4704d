//! Finds functions among tokens that do not parse as a whole, and parses each on its own: in a
//! file with a syntax error or a gap of the grammar, and in a macro with a syntax of its own.

use std::cmp::Reverse;
use std::ops::Range;

use super::draft::Edit;
use super::grammar::GRAMMAR;
use super::lowering::Lowering;
use super::second_opinion::{Opinion, ask};
use super::workarounds::Workarounds;
use crate::frontend::TokenKind;
use crate::frontend::limits::{MAX_ERRORS, syntax_error};
use crate::ir::{NewlyRead, Problem, ReadSince, deeper};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Enclosure {
    File,
    /// What does not parse here is the macro's own language, and no error.
    Macro,
}

impl Lowering<'_> {
    pub(super) fn recover_file(&mut self) {
        let all = 0..self.stream.tokens.len();
        self.recover(all.clone(), Enclosure::File);
        if self.file.problems.is_empty()
            && let Opinion::Invalid { offset, message } = ask(self.stream, all)
        {
            self.file.problems.push(syntax_error(self.stream.first_fault.unwrap_or(offset), &message, None));
        }
    }

    pub(super) fn recover(&mut self, tokens: Range<usize>, place: Enclosure) {
        let stream = self.stream;
        let mut resume = 0;
        for index in stream.unbracketed(tokens.clone()) {
            if index < resume || self.file.problems.len() > MAX_ERRORS {
                continue;
            }
            let keyword = stream.word(index);
            let is_named = stream.is_word(index + 1);
            if stream.has_kind(index, TokenKind::Open) {
                if stream.word(index.wrapping_sub(3)) != "macro_rules" {
                    let place = if stream.before(index) == "!" { Enclosure::Macro } else { place };
                    deeper(|| self.recover(stream.inside(index), place));
                }
            } else if keyword == "impl"
                || (is_named && matches!(keyword, "fn" | "mod" | "trait" | "enum" | "struct"))
            {
                let end = self.header_end(index, tokens.end);
                resume = end;
                if end < tokens.end && stream.is(end, "{") {
                    resume = end + 1;
                    deeper(|| self.recover_item(index, end, place));
                } else if keyword == "fn" && place == Enclosure::File {
                    self.recover_function(
                        index..end + usize::from(end < tokens.end && stream.is(end, ";")),
                        place,
                    );
                }
            }
        }
    }

    /// The `{` or `;` after an item's keyword or, if it has lost them, the start of the next item.
    fn header_end(&self, keyword: usize, limit: usize) -> usize {
        let stream = self.stream;
        let ends = |&index: &usize| match stream.word(index) {
            "{" => {
                !matches!(stream.before(index), "<" | "=")
                    && !matches!(stream.word(stream.partner(index) + 1), ">")
            }
            "fn" => stream.is_word(index + 1),
            other => other == ";",
        };
        stream.unbracketed(keyword + 1..limit).find(ends).unwrap_or(limit)
    }

    fn recover_item(&mut self, keyword: usize, body: usize, place: Enclosure) {
        let stream = self.stream;
        let whole = keyword..stream.partner(body) + 1;
        match stream.word(keyword) {
            "enum" | "struct" => _ = self.try_items(whole, &[]),
            "fn" if self.recover_function(whole, place) => {}
            _ => self.in_container(keyword, body, |this| this.recover(stream.inside(body), place)),
        }
    }

    fn recover_function(&mut self, tokens: Range<usize>, place: Enclosure) -> bool {
        let stream = self.stream;
        if self.try_items(tokens.clone(), &[]) {
            return true;
        }
        let name = format!("{}{}", self.prefix, stream.word(tokens.start + 1));
        let offset = stream.tokens[tokens.start].span.start;
        let problem = match ask(stream, tokens.clone()) {
            Opinion::Valid(workarounds) if self.work_around(tokens.clone(), &workarounds) => return true,
            Opinion::Valid(_) => {
                let message = format!(
                    "`{name}` is valid Rust that the grammar cannot read, so it is not analysed; \
                     this is a gap in clonecfg"
                );
                Problem { offset, message }
            }
            _ if place == Enclosure::Macro => {
                // Property-test macros put a syntax of their own into the parameter list.
                let parameters = tokens.clone().find(|&index| stream.is(index, "("));
                let emptied = parameters.map(|open| (stream.span(open..stream.partner(open) + 1), "()"));
                return self.try_items(tokens, emptied.as_slice());
            }
            Opinion::Invalid { offset, message } => syntax_error(offset, &message, Some(&name)),
            Opinion::TooDeep => syntax_error(offset, "", Some(&name)),
        };
        self.file.problems.push(problem);
        false
    }

    /// Lowers a valid function with as few changes to its draft as the grammar needs. In the end, a statement that it
    /// still cannot read stands for unknown code, so that the rest is analysed.
    fn work_around(
        &mut self,
        tokens: Range<usize>,
        Workarounds { types, forms, rare_forms, outside_syn, statements }: &Workarounds,
    ) -> bool {
        if outside_syn.is_empty() && self.try_items(tokens.clone(), types) {
            return true;
        }
        let stream = self.stream;
        let span = stream.span(tokens.clone());
        let mut edits = [&types[..], outside_syn].concat();
        let of_forms = if outside_syn.is_empty() { ReadSince::Format2 } else { ReadSince::Format4 };
        for (more, since) in [(forms, of_forms), (rare_forms, ReadSince::Format4)] {
            // Without these edits the last attempt would be made again.
            if since > of_forms && more.is_empty() {
                break;
            }
            self.file.newly_read.push(NewlyRead { span, since });
            edits.extend(more);
            edits.sort_by_key(|&(span, _)| (span.start, Reverse(span.end)));
            if self.try_items(tokens.clone(), &edits) {
                return true;
            }
        }
        // A statement is parsed again with each one around it. The budget bounds that on deep nests.
        let mut budget = 24 * tokens.len();
        for &statement in statements {
            let own = stream.within(statement);
            let Some(left) = budget.checked_sub(own.len()) else { break };
            budget = left;
            let first = edits.partition_point(|(span, _)| span.start < statement.start);
            if GRAMMAR.try_parse(&stream.draft("fn f() {", own, "}", &edits[first..]).text).is_err() {
                edits.insert(first, (statement, " v; "));
                let message = "this statement is valid Rust that the grammar cannot read, so only the code around it is compared; this is a gap in clonecfg";
                self.file.problems.push(Problem { offset: statement.start, message: message.to_owned() });
            }
        }
        self.try_items(tokens, &edits)
    }

    /// Lowers `tokens` as items, if they parse as such.
    pub(super) fn try_items(&mut self, tokens: Range<usize>, edits: &[Edit]) -> bool {
        let Some(syntax) = self.parse(&self.stream.draft("", tokens, "", edits)) else { return false };
        self.items(syntax.root());
        true
    }
}

//! Finds the smallest statements that the grammar rejects, and blanks them in the draft, so that
//! a syntax error costs only the functions it touches.

use std::ops::Range;

use super::draft::{Drafted, Line};
use super::grammar::GRAMMAR;
use super::line::starts_later_clause;
use crate::frontend::Token;
use crate::frontend::draft::Draft;
use crate::frontend::limits::{MAX_ERRORS, Refusal, too_broken};

pub struct Fault {
    pub offset: u32,
    pub detail: &'static str,
    /// The function that was blanked whole, because its own header is at fault.
    pub function: Option<String>,
}

pub fn blank_errors(text: &str, tokens: &[Token], drafted: &mut Drafted) -> Result<Vec<Fault>, Refusal> {
    let Drafted { draft, lines } = drafted;
    // A statement is parsed again for each block around it; the budget bounds that on deep nests.
    let budget = 24 * draft.text.len() + (1 << 20);
    let mut recovery = Recovery { text, tokens, draft, lines, faults: Vec::new(), budget };
    recovery.block(0..recovery.lines.len())?;
    Ok(recovery.faults)
}

struct Recovery<'a> {
    text: &'a str,
    tokens: &'a [Token],
    draft: &'a mut Draft,
    lines: &'a mut [Line],
    faults: Vec<Fault>,
    budget: usize,
}

impl Recovery<'_> {
    fn word(&self, line: usize, index: usize) -> &str {
        self.tokens[self.lines[line].tokens.clone()].get(index).map_or("", |token| token.span.of(self.text))
    }

    fn offset(&self, line: usize) -> u32 {
        self.tokens[self.lines[line].tokens.start].span.start
    }

    fn block(&mut self, lines: Range<usize>) -> Result<(), Refusal> {
        let mut start = lines.start;
        while start < lines.end {
            let level = self.lines[start].level;
            let continues = |&line: &usize| {
                self.lines[line].level > level
                    || starts_later_clause(self.word(line, 0))
                    || (self.lines[line - 1].level == level && self.word(line - 1, 0) == "@")
            };
            let end = (start + 1..lines.end).find(|line| !continues(line)).unwrap_or(lines.end);
            self.statement(start..end)?;
            start = end;
        }
        Ok(())
    }

    fn statement(&mut self, lines: Range<usize>) -> Result<(), Refusal> {
        if self.check(&lines)?.is_none() {
            return Ok(());
        }
        let level = self.lines[lines.start].level;
        // The clauses of a `match` do not parse alone, but their bodies do.
        let has_cases = self.word(lines.start, 0) == "match"
            && lines.len() > 1
            && self.word(lines.start + 1, 0) == "case";
        let header_level = level + usize::from(has_cases);
        let mut at = lines.start;
        while at < lines.end {
            let end =
                (at..lines.end).find(|&line| self.lines[line].level <= header_level).unwrap_or(lines.end);
            self.block(at..end)?;
            at = end + 1;
        }
        let Some((line, detail)) = self.check(&lines)? else { return Ok(()) };
        let header = lines.clone().find(|&line| self.word(line, 0) != "@").unwrap_or(lines.start);
        let keyword = usize::from(self.word(header, 0) == "async");
        let name = self.word(header, keyword + 1).to_owned();
        let function = (self.word(header, keyword) == "def").then(|| name.clone());
        self.faults.push(Fault { offset: self.offset(line), detail, function: function.clone() });
        if self.faults.len() > MAX_ERRORS {
            return Err(too_broken(self.faults[0].offset));
        }
        if function.is_some() || !self.keep_body(&lines, header)? {
            self.blank(lines);
        }
        Ok(())
    }

    /// Puts a header that parses in the place of each broken one, to save the functions below.
    fn keep_body(&mut self, lines: &Range<usize>, header: usize) -> Result<bool, Refusal> {
        let level = self.lines[header].level;
        let class = format!("class {}:", self.word(header, 1));
        let stand_in = if self.word(header, 0) == "class" { class.as_str() } else { "if 1:" };
        for line in lines.clone() {
            if self.lines[line].level == level {
                self.blank(line..line + 1);
                let bytes = self.lines[line].draft.clone();
                let room = &mut self.draft.text[bytes.start + level..bytes.end - 1];
                if let Some(room) = room.get_mut(..stand_in.len()).filter(|_| line == header) {
                    room.copy_from_slice(stand_in.as_bytes());
                }
            }
        }
        Ok(self.check(lines)?.is_none())
    }

    /// The line at fault and the reason, unless the statement is sound.
    fn check(&mut self, lines: &Range<usize>) -> Result<Option<(usize, &'static str)>, Refusal> {
        if let Some(found) = lines.clone().find_map(|line| Some((line, self.lines[line].fault?))) {
            return Ok(Some(found));
        }
        let bytes = self.lines[lines.start].draft.start..self.lines[lines.end - 1].draft.end;
        self.budget =
            self.budget.checked_sub(bytes.len()).ok_or_else(|| too_broken(self.offset(lines.start)))?;
        let Err(at) = GRAMMAR.try_parse(&self.draft.text[bytes.clone()]) else { return Ok(None) };
        // The blocks below have been checked by now, so the fault is in one of the headers.
        let level = self.lines[lines.start].level;
        let is_header = |&line: &usize| self.lines[line].level <= level || self.word(line, 0) == "case";
        let reaches = |&line: &usize| self.lines[line].draft.end > bytes.start + at as usize;
        Ok(Some((lines.clone().filter(is_header).find(reaches).unwrap_or(lines.start), "")))
    }

    fn blank(&mut self, lines: Range<usize>) {
        for line in &mut self.lines[lines] {
            line.fault = None;
            self.draft.text[line.draft.start..line.draft.end - 1].fill(b' ');
        }
    }
}

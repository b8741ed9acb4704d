//! The comments that Django and Liquid write with tags: `{% comment %}` up to `{% endcomment %}`, and `{% # remark %}`.
//! Delimiters in a row cannot describe them, as a tag may have any blanks, dashes and a note in it.

use std::ops::Range;

use super::lexer::{Lexer, Search};

const OPEN: &str = "{%";
const CLOSE: &str = "%}";
const END: &str = "endcomment";

fn is_padding(letter: char) -> bool {
    letter == '-' || letter.is_whitespace()
}

/// What a tag holds between its delimiters.
fn body(tag: &str) -> Option<&str> {
    Some(tag.strip_prefix(OPEN)?.strip_suffix(CLOSE)?.trim_matches(is_padding))
}

/// Where in such a comment its text is, without the tags.
pub fn remark(comment: &str) -> Option<Range<usize>> {
    if body(comment)?.starts_with('#') {
        return Some(comment.find('#')? + 1..comment.strip_suffix(CLOSE)?.trim_end_matches(is_padding).len());
    }
    let start = comment.find(CLOSE)? + CLOSE.len();
    Some(start..start + comment[start..].rfind(OPEN)?)
}

impl Lexer<'_> {
    /// The end of the comment that a piece of embedded code is or opens.
    pub fn comment_tag_end(&mut self, tag: Range<usize>) -> Option<usize> {
        let text = self.text;
        let body = body(&text[tag.clone()])?;
        if body.starts_with('#') {
            return Some(tag.end);
        }
        body.split_whitespace().next().filter(|name| *name == "comment")?;
        let rest = &text[tag.end..];
        let closes = |(at, _): (usize, &str)| {
            let after = rest[at + END.len()..].trim_start_matches(is_padding).strip_prefix(CLOSE)?;
            rest[..at].trim_end_matches(is_padding).ends_with(OPEN).then_some(text.len() - after.len())
        };
        self.search(Search::EndOfComment, tag.start, |_| {
            rest.match_indices(END).find_map(closes).ok_or(text.len())
        })
    }
}

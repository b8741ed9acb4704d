//! What a format's row says of its tokens.

use serde::Deserialize;

/// What opens a comment, a string or a piece of code, and what closes it. A row writes them with a space between.
#[derive(Clone, Deserialize)]
#[serde(from = "String")]
pub struct Delimiters {
    pub open: String,
    /// Empty if the row gives none: then a comment ends with its line, and a string as it began.
    pub close: String,
    /// The row has `^` before it: only blanks may stand before it on its line.
    pub starts_line: bool,
}

impl From<String> for Delimiters {
    fn from(both: String) -> Self {
        let (open, close) = both.split_once(' ').unwrap_or((&both, ""));
        let anchored = open.strip_prefix('^');
        Self { open: anchored.unwrap_or(open).into(), close: close.into(), starts_line: anchored.is_some() }
    }
}

/// A rule that only some formats have. `grammars/formats.toml` describes each.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Quirk {
    IgnoresCase,
    NestedComments,
    SpacedComments,
    Characters,
    Regexes,
    Urls,
    NamedRawStrings,
    Tags,
    TagsInCode,
    Blocks,
    FrontMatter,
}

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct Lexis {
    pub comments: Vec<Delimiters>,
    /// Those that end with their line at the latest.
    pub strings: Vec<Delimiters>,
    pub long_strings: Vec<Delimiters>,
    /// The openers of the strings in which a backslash is like any other character.
    pub raw: Vec<String>,
    /// What a string goes on after, beside a backslash and its character.
    pub escapes: Vec<String>,
    /// What starts as a comment does, and is none.
    pub not_openers: Vec<String>,
    /// Around code in a string, which may have strings of its own.
    pub interpolation: Vec<Delimiters>,
    /// What stands before the name of a here-document.
    pub heredocs: Vec<String>,
    /// Around code in markup.
    pub code: Vec<Delimiters>,
    /// The punctuation that may go on with a word.
    pub word_marks: String,
    pub quirks: Vec<Quirk>,
}

impl Lexis {
    pub fn has(&self, quirk: Quirk) -> bool {
        self.quirks.contains(&quirk)
    }

    pub fn add(&mut self, other: Self) {
        self.comments.extend(other.comments);
        self.strings.extend(other.strings);
        self.long_strings.extend(other.long_strings);
        self.raw.extend(other.raw);
        self.escapes.extend(other.escapes);
        self.not_openers.extend(other.not_openers);
        self.interpolation.extend(other.interpolation);
        self.heredocs.extend(other.heredocs);
        self.code.extend(other.code);
        self.word_marks += &other.word_marks;
        self.quirks.extend(other.quirks);
    }

    /// Everything that a delimiter opens, with the longest opener first.
    pub fn enclosures(&self) -> Vec<Enclosure> {
        let lists = [
            (&self.comments, Content::Comment),
            (&self.strings, Content::LineString),
            (&self.long_strings, Content::LongString),
            (&self.code, Content::Code),
        ];
        let mut all = Vec::new();
        for (list, content) in lists {
            for mut delimiters in list.iter().cloned() {
                if content.is_string() && delimiters.close.is_empty() {
                    delimiters.close.clone_from(&delimiters.open);
                }
                let has_escapes = content.is_string() && !self.raw.contains(&delimiters.open);
                let nests = match content {
                    Content::Comment => self.has(Quirk::NestedComments),
                    _ => closing_bracket(&delimiters.open) == Some(&delimiters.close),
                };
                all.push(Enclosure { delimiters, content, has_escapes, nests });
            }
        }
        all.sort_by_key(|enclosure| std::cmp::Reverse(enclosure.delimiters.open.len()));
        all
    }
}

/// The bracket that matches the one with which `open` ends.
fn closing_bracket(open: &str) -> Option<&'static str> {
    [('(', ")"), ('[', "]"), ('{', "}")]
        .into_iter()
        .find_map(|(left, right)| open.ends_with(left).then_some(right))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Comment,
    LineString,
    LongString,
    Code,
}

impl Content {
    pub fn is_string(self) -> bool {
        matches!(self, Self::LineString | Self::LongString)
    }
}

/// A kind of comment, string or embedded code.
pub struct Enclosure {
    pub delimiters: Delimiters,
    pub content: Content,
    pub has_escapes: bool,
    pub nests: bool,
}

/// A lexis, made ready for the lexer.
pub struct Rules {
    pub lexis: Lexis,
    pub enclosures: Vec<Enclosure>,
    /// For each byte, whether an enclosure may start with it.
    pub may_open: [bool; 256],
    /// The words such as `#include`, which start with punctuation.
    pub marked_words: Vec<String>,
}

impl Rules {
    pub fn new(lexis: Lexis, import_words: &[String]) -> Self {
        let enclosures = lexis.enclosures();
        let mut may_open = [false; 256];
        for first in enclosures.iter().filter_map(|enclosure| enclosure.delimiters.open.bytes().next()) {
            may_open[first.to_ascii_lowercase() as usize] = true;
            may_open[first.to_ascii_uppercase() as usize] = true;
        }
        let is_marked = |word: &&String| word.starts_with(|first: char| first.is_ascii_punctuation());
        let marked_words = import_words.iter().filter(is_marked).cloned().collect();
        Self { lexis, enclosures, may_open, marked_words }
    }
}

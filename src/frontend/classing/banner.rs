//! Tells generated files by their banner: the comments and the docstring that open them.

use super::vendored::has_version;
use crate::frontend::registry::Language;
use crate::frontend::token::{TokenKind, is_among};

/// A banner may follow a licence, which is seldom longer than this.
pub const MOST_BYTES: usize = 8000;

/// A generator may put its banner below so many lines, such as a package's name or some `#line`s.
const FEW_LINES: usize = 4;

/// Lines that must come first in their file, and so are not the end of its header.
const PROLOGUES: [&str; 5] = ["<?", "<!DOCTYPE", "<!doctype", "@charset", "@echo off"];

/// What may stand before `generated` in a sentence about the file itself.
const LEAD: &str = "this the file code module source crate content contents of following below all is was has have been are \
    an a auto automatically machine programmatically warning note notice attention caution important";

/// What generators call their output.
const PRODUCTS: &str = "file code module source class header parser lexer scanner lexical ansi c python rust bindings binding \
    client api sdk stub stubs types definitions interface wrapper table tables schema entity enum model constants protocol script stylesheet makefile in";

/// What may follow `generated`, besides a product. `Generated columns` and `auto-generated names` are about other things.
const SEQUEL: &str =
    "by from with using via on at through during automatically do don please any edit changes";

/// These show that a sentence goes on about what was generated.
const VERBS: &str = "is are goes lives must should can may needs gets";

const GENERATORS: &str = "bison byacc yacc flex gperf re2c ragel lemon swig cython antlr javacc jflex jison peggy protoc thrift \
    autoconf automake libtool cmake doxygen javadoc rustdoc pg_dump mysqldump";

/// People and their assistants. What they write is edited by hand from then on.
const AUTHORS: &str = "hand me ai llm copilot chatgpt gpt claude gemini bard grok cursor codex codeium windsurf deepseek tabnine \
    codewhisperer devin aider lovable v0";

const HAND_WORK: [&str; 12] = [
    "edited by",
    "modified by",
    "maintained by hand",
    "hand-edited",
    "hand edited",
    "manually edited",
    "feel free",
    "safe to edit",
    "you can edit",
    "originally generated",
    "initially generated",
    "edit as needed",
];

const WARNINGS: [&str; 6] =
    ["do not edit", "do not modify", "don't edit", "don't modify", "do not change", "not be edited"];

/// What may follow a warning that is about the whole file.
const WARNED: &str =
    "this it its file these by manually directly here or and unless anything below as because since";

/// A line of a comment outside brackets, or of a docstring that opens the file.
pub struct Line {
    /// In small letters.
    pub text: String,
    is_comment: bool,
    /// Its position in its comment or docstring.
    row: usize,
    /// How many lines of code come before it.
    code_lines: usize,
}

impl Line {
    fn has(&self, phrases: &[&str]) -> bool {
        phrases.iter().any(|phrase| self.text.contains(phrase))
    }

    pub fn is_in_header(&self) -> bool {
        self.code_lines == 0
    }

    pub fn names_the_file(&self) -> bool {
        self.has(&["this file", "this module"])
    }

    fn warns(&self) -> bool {
        let is_about_the_file = |rest: &str| {
            !rest.trim_start().starts_with(char::is_alphabetic)
                || match words(rest)[..] {
                    ["the", next, ..] => is_among(PRODUCTS, next) || next.starts_with("content"),
                    [next, ..] => is_among(WARNED, next),
                    [] => true,
                }
        };
        WARNINGS
            .iter()
            .any(|warning| self.text.split_once(warning).is_some_and(|(_, rest)| is_about_the_file(rest)))
            || (self.is_comment
                && self.has(&["will be overwritten", "will be lost", "will get overwritten"])
                && self.has(&["change", "edit", "modif", "this file"]))
    }

    fn announces(&self) -> bool {
        let before_words = self.text.split(char::is_alphanumeric).next().unwrap_or_default();
        if self.is_comment && before_words.contains(['"', '`']) {
            // It quotes a banner.
            return false;
        }
        let text = WARNINGS.iter().fold(self.text.clone(), |text, warning| text.replace(warning, ""));
        text.split(". ").enumerate().any(|(position, sentence)| {
            // Below some code, or further down a docstring, a line may start with any word by chance.
            let opens = self.is_in_header() && (self.is_comment || self.row == 0);
            let is_near_top = self.is_comment && self.code_lines <= FEW_LINES;
            match claim(sentence, self.is_comment) {
                Claim::None => false,
                Claim::Plain => {
                    (opens && position == 0) || self.names_the_file() || (is_near_top && self.warns())
                }
                Claim::Signed => {
                    opens || is_near_top || self.names_the_file() || self.has(&["scanner generated"])
                }
            }
        })
    }
}

fn words(line: &str) -> Vec<&str> {
    line.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
        .filter(|word| !word.is_empty())
        .collect()
}

/// Whether a sentence says that its file is generated.
enum Claim {
    None,
    Plain,
    /// It names a known generator, or a program with its version.
    Signed,
}

/// In a docstring, which mostly describes what the code does, a sentence must say so more plainly than in a comment.
fn claim(sentence: &str, is_comment: bool) -> Claim {
    let words = words(sentence);
    let is_product = |word: &&str| is_among(PRODUCTS, word);
    let Some(at) = words
        .iter()
        .position(|word| !is_among(LEAD, word) && !is_product(word) && !is_among(GENERATORS, word))
    else {
        return Claim::None;
    };
    let (before, rest) = words.split_at(at);
    let (verb, after) = (rest[0], &rest[1..]);
    let is_automatic = verb == "autogenerated" || before.last().is_some_and(|word| word.starts_with("auto"));
    let is_generated = match verb {
        "generated" | "autogenerated" => true,
        "produced" => is_automatic || before.iter().any(is_product),
        "created" | "written" | "made" => is_automatic,
        _ => return Claim::None,
    };
    // `The code generated by the user is checked` is about other code.
    let is_subject = before.first().is_some_and(|word| is_among("the a an all", word))
        && !before.iter().any(|word| is_among("is was are been", word))
        && after.iter().any(|word| is_among(VERBS, word));
    if is_subject || credits_author(&words) {
        return Claim::None;
    }
    let has_release = has_version(sentence) || after.contains(&"version");
    if makers(after).iter().any(|word| is_among(GENERATORS, word))
        || (is_generated && !makers(after).is_empty() && has_release)
    {
        return Claim::Signed;
    }
    let ends_there = sentence
        .split_once(verb)
        .is_some_and(|(_, rest)| !rest.trim_start().starts_with(char::is_alphabetic));
    let fits = after
        .iter()
        .find(|word| !is_product(word))
        .is_none_or(|word| is_among(SEQUEL, word) || (*word == "for" && after[0] != "for"))
        || (is_automatic && is_comment && (ends_there || after.iter().take(3).any(is_product)));
    // `The table is generated by` may describe the code, and `This class is generated by` does not.
    let is_about_the_file =
        before.contains(&"this") || before.iter().all(|word| is_among(LEAD, word)) || is_automatic;
    if is_generated && fits && is_about_the_file { Claim::Plain } else { Claim::None }
}

/// Among the words after a verb, those that may name its maker.
fn makers<'a>(after: &'a [&'a str]) -> &'a [&'a str] {
    match after {
        ["by" | "with" | "using", makers @ ..] => &makers[..makers.len().min(5)],
        _ => &[],
    }
}

fn credits_author(words: &[&str]) -> bool {
    let verb = words.iter().position(|word| word.ends_with("generated"));
    verb.is_some_and(|verb| {
        makers(&words[verb + 1..])
            .iter()
            .take_while(|word| **word != "for")
            .any(|word| is_among(AUTHORS, word))
    })
}

/// Those of the start of a file. It has none, and is spared the lexing, unless it mentions one of the `stems`.
pub fn opening_lines(language: Language, path: &str, text: &str, stems: &[&str]) -> Vec<Line> {
    let text = &text[..text.floor_char_boundary(MOST_BYTES)];
    let lower = text.to_ascii_lowercase();
    if !stems.iter().any(|stem| memchr::memmem::find(lower.as_bytes(), stem.as_bytes()).is_some()) {
        return Vec::new();
    }
    let Some(markup) = language.template_of(path) else { return lines_in(language, text) };
    // A component may have its banner in its markup or in its script.
    let script =
        text.split_once("<script").and_then(|(_, rest)| rest.split_once('>')).map_or("", |(_, code)| code);
    let mut lines = lines_in(markup, text);
    lines.extend(lines_in(language, script));
    lines
}

fn lines_in(language: Language, text: &str) -> Vec<Line> {
    let mut lines = Vec::new();
    let mut depth = 0_usize;
    let mut code_lines = 0;
    let is_prologue = PROLOGUES.iter().any(|start| text.starts_with(start));
    let line_end = |at: usize| text[at..].find('\n').map_or(text.len(), |length| at + length);
    // Where the last line of code ends.
    let mut counted = if is_prologue { line_end(0) } else { 0 };
    for token in language.tokens(text) {
        let source = token.span.of(text);
        let is_comment = token.kind == TokenKind::Comment;
        match token.kind {
            TokenKind::Comment if language.describes_item(source) => {}
            TokenKind::Comment | TokenKind::Text if depth == 0 && (code_lines == 0 || is_comment) => {
                let rows = source.trim_start_matches(char::is_alphabetic).lines();
                let rows =
                    rows.filter(|row| row.len() < 500 && !words(row).is_empty()).map(str::to_lowercase);
                lines.extend(rows.enumerate().map(|(row, text)| Line { text, is_comment, row, code_lines }));
            }
            // What follows a string that the cut left open is no code.
            TokenKind::Invalid if source.starts_with(['`', '"']) => break,
            // Attributes may stand before a banner, or around it.
            TokenKind::Open => depth += 1,
            TokenKind::Close => depth = depth.saturating_sub(1),
            TokenKind::Newline | TokenKind::Punctuation => {}
            _ if (depth == 0 || code_lines > 0) && token.span.start as usize >= counted => {
                code_lines += 1;
                counted = line_end(token.span.start as usize);
            }
            _ => {}
        }
    }
    lines
}

pub fn has_banner(language: Language, path: &str, text: &str) -> bool {
    let lines = opening_lines(
        language,
        path,
        text,
        &["generated", "automatically", "made by", "produced by", "created by"],
    );
    let header = || lines.iter().filter(|line| line.is_in_header());
    let is_tagged = |line: &Line| {
        line.text
            .split_once("@generated")
            .is_some_and(|(before, _)| words(before).iter().all(|word| is_among(LEAD, word)))
    };
    let mentions = |line: &Line| {
        let names_program = line.has(&["created by", "produced by"]) && line.has(&["compiler", "generator"]);
        names_program || (line.has(&["generated"]) && !credits_author(&words(&line.text)))
    };
    let warns = header().any(Line::warns);
    let is_kept_by_hand =
        !warns && header().any(|line| line.has(&HAND_WORK) && !line.has(&["not ", "never "]));
    header().any(is_tagged)
        || (warns && header().any(mentions))
        || (lines.iter().any(Line::announces) && !is_kept_by_hand)
}

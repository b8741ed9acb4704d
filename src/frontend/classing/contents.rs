//! What the text of a file shows, apart from a generator's banner.

use memchr::memmem;

use super::banner::MOST_BYTES;
use super::conventions::{CONVENTIONS, Ecosystem};
use super::vendored::has_version;
use crate::frontend::registry::Language;
use crate::frontend::token::{Token, TokenKind};

/// A notice opens a file, and names its owner or its licence within this many bytes.
const NOTICE_BYTES: usize = 1500;

/// A shorter text may lack white space by chance.
const WRAPPED_BYTES: usize = 4096;

pub fn uses_test_framework(ecosystem: &Ecosystem, text: &str) -> bool {
    let is_comment = |line: &&str| ["//", "/*", "*", "# "].iter().any(|start| line.starts_with(start));
    text.lines().map(str::trim).filter(|line| !is_comment(line)).any(|line| {
        ecosystem.frameworks.iter().any(|start| line.starts_with(start) || line == start.trim_end())
            || ecosystem.assertions.iter().any(|part| line.contains(part))
    })
}

fn starts_a_line(text: &str, start: &str) -> bool {
    memmem::find_iter(text.as_bytes(), start).any(|at| {
        let goes_on = text[at + start.len()..].starts_with(char::is_alphanumeric);
        (at == 0 || text[..at].ends_with('\n')) && !(goes_on && start.ends_with(char::is_alphanumeric))
    })
}

/// Such as a generator's annotation on a top-level type.
pub fn has_generated_line(ecosystem: &Ecosystem, text: &str) -> bool {
    // People put Lombok's annotation of that name on their own code, to keep it out of a count of coverage.
    ecosystem.generated_lines.iter().any(|start| starts_a_line(text, start))
        && !text.contains("import lombok.Generated")
}

/// Such as a compiler's helper.
pub fn has_compiled_line(ecosystem: &Ecosystem, text: &str) -> bool {
    ecosystem.compiled_lines.iter().any(|start| starts_a_line(text, start))
}

pub fn has_generated_mark(ecosystem: &Ecosystem, text: &str) -> bool {
    let start = &text[..text.floor_char_boundary(MOST_BYTES)];
    ecosystem.generated_marks.iter().any(|mark| start.contains(mark))
}

/// Whether it is nothing but a table of strings, in a folder of translations.
pub fn is_translation(ecosystem: &Ecosystem, language: Language, path: &str, text: &str) -> bool {
    let is_for_translations =
        |folder: &str| CONVENTIONS.folders.translations.has(&folder.to_ascii_lowercase());
    if ecosystem.table_words.is_empty() || !path.rsplit('/').skip(1).any(is_for_translations) {
        return false;
    }
    let is_code = |token: &Token| {
        matches!(token.kind, TokenKind::Word | TokenKind::Keyword)
            && !ecosystem.table_words.has(token.span.of(text))
    };
    let tokens = language.file_tokens(text);
    tokens.iter().any(|token| token.kind == TokenKind::Open) && !tokens.iter().any(is_code)
}

pub fn points_to_source_map(text: &str) -> bool {
    let last = text.trim_end().rsplit('\n').next().unwrap_or_default();
    ["//# sourceMappingURL=", "/*# sourceMappingURL="].iter().any(|start| last.starts_with(start))
}

/// Whether most of it is in very long lines of code.
pub fn is_minified(text: &str) -> bool {
    let is_packed = |line: &&str| {
        line.len() > 1000
            && line.bytes().filter(|byte| matches!(byte, b'(' | b'{')).count() > line.len() / 100
    };
    2 * text.lines().filter(is_packed).map(str::len).sum::<usize>() > text.len()
}

/// Whether it is a minified script whose lines were wrapped: it is dense with calls and assignments, and has next to no
/// white space. Compact style sheets, markup and data lack the one or the other.
pub fn is_minified_and_wrapped(text: &str) -> bool {
    let percent = |is_counted: fn(&u8) -> bool| 100 * text.bytes().filter(is_counted).count() / text.len();
    text.len() >= WRAPPED_BYTES
        && percent(u8::is_ascii_whitespace) < 5
        && percent(|byte| *byte == b'(') >= 1
        && percent(|byte| *byte == b'=') >= 1
}

/// The comments that open a file, in small letters, if they name an owner or a licence.
pub fn notice(text: &str) -> Option<String> {
    let start = text[..text.floor_char_boundary(NOTICE_BYTES)].trim_start();
    let start =
        start.strip_prefix("@charset").and_then(|rest| rest.split_once(';')).map_or(start, |parts| parts.1);
    let comments = match start.trim_start().strip_prefix("/*") {
        Some(rest) => rest.split("*/").next().unwrap_or_default().to_lowercase(),
        None => {
            String::from_iter(start.lines().take_while(|line| line.starts_with(['/', '#']))).to_lowercase()
        }
    };
    let words = ["copyright", "(c)", "©", "licen", "public domain"];
    words.iter().any(|word| comments.contains(word)).then_some(comments)
}

/// As in `jQuery v3.7.1 | (c) OpenJS Foundation`.
pub fn is_released_library(text: &str) -> bool {
    notice(text).is_some_and(|notice| has_version(&notice))
}

/// Whether it imports by an alias of the project's, or from further up than `depth` folders.
pub fn imports_from_above(text: &str, depth: usize) -> bool {
    let starts = ["../".repeat(depth + 1), "@/".to_owned(), "~/".to_owned()];
    let imports = ["from ", "require(", "import "].iter().flat_map(|word| text.split(word).skip(1));
    let mut paths = imports.filter_map(|rest| rest.strip_prefix(['"', '\'']));
    paths.any(|path| starts.iter().any(|start| path.starts_with(start)))
}

/// Git LFS leaves this in the place of a file that it has not fetched.
pub fn is_pointer(text: &str) -> bool {
    text.starts_with("version https://git-lfs.github.com/spec/")
}

//! Files in Shift-JIS, GBK or Big5 that do not say so.
//!
//! The second byte of a character there may be that of `\`, `[` or another mark, and would end a string or split a name.
//! Where it does, a stand-in takes its place. All other bytes are read as in any file that is not UTF-8, so equal
//! code has equal text in every file.

use encoding_rs::{BIG5, Encoding, GBK, SHIFT_JIS};
use rustc_hash::FxHashSet;

use super::interface::Frontend;
use super::token::TokenKind;
use crate::source::{Lines, Unreadable, decode};

const MARKS: &[u8] = b"@[\\]^`{|}~";

/// One for each mark. Unicode keeps these for a program's own use, so no text has them.
const STAND_INS: std::ops::Range<char> = '\u{fdd0}'..'\u{fdda}';

pub fn has_stand_ins(text: &str) -> bool {
    memchr::memmem::find_iter(text.as_bytes(), b"\xef\xb7")
        .any(|at| text[at..].starts_with(|letter| STAND_INS.contains(&letter)))
}

/// The text of a file that is not UTF-8 and names no encoding.
pub fn text_of(bytes: &[u8], frontend: &dyn Frontend) -> Result<String, Unreadable> {
    let mut best = decode(bytes.to_vec())?;
    let faults = Faults::of(&best, frontend);
    let mut fewest = faults.count;
    let fits = |encoding: &&'static Encoding| {
        faults.count > 0 && encoding.decode_without_bom_handling_and_without_replacement(bytes).is_some()
    };
    for encoding in [SHIFT_JIS, GBK, BIG5].into_iter().filter(fits) {
        // A string of several lines shows its fault on another line than its cause.
        for lines in [Some(&faults.lines), None] {
            let text = decode(with_stand_ins(bytes, encoding, lines))?;
            let count = Faults::of(&text, frontend).count;
            if count < fewest {
                fewest = count;
                best = text;
            }
        }
    }
    Ok(best)
}

/// The signs that a text was cut into characters wrongly.
struct Faults {
    count: usize,
    lines: FxHashSet<u32>,
}

impl Faults {
    fn of(text: &str, frontend: &dyn Frontend) -> Self {
        let tokens = frontend.tokens(text);
        let is_second_byte = |at: usize| {
            MARKS.contains(&text.as_bytes()[at]) && text[..at].ends_with(|letter: char| !letter.is_ascii())
        };
        let odd = tokens.iter().filter(|token| {
            token.kind == TokenKind::Invalid
                || (token.span.start < token.span.end && is_second_byte(token.span.start as usize))
        });
        let count = |kind| tokens.iter().filter(|token| token.kind == kind).count();
        let lines = Lines::new(text);
        Self {
            count: odd.clone().count() + count(TokenKind::Open).abs_diff(count(TokenKind::Close)),
            lines: odd.map(|token| lines.line(token.span.start)).collect(),
        }
    }
}

/// Changes only the given `lines`, if there are any.
fn with_stand_ins(bytes: &[u8], encoding: &'static Encoding, lines: Option<&FxHashSet<u32>>) -> Vec<u8> {
    let mut changed = Vec::with_capacity(bytes.len());
    let mut line = 1;
    let mut is_second = false;
    for &byte in bytes {
        let is_wanted = is_second && lines.is_none_or(|lines| lines.contains(&line));
        let mark = MARKS.iter().position(|&mark| is_wanted && mark == byte);
        match mark.and_then(|mark| STAND_INS.clone().nth(mark)) {
            Some(stand_in) => changed.extend(stand_in.encode_utf8(&mut [0; 3]).bytes()),
            None => changed.push(byte),
        }
        let is_half_width_kana = encoding == SHIFT_JIS && (0xa1..=0xdf).contains(&byte);
        is_second = !is_second && byte > 0x80 && !is_half_width_kana;
        line += u32::from(byte == b'\n');
    }
    changed
}

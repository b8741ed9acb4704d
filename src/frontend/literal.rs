//! The values of literals, so that no spelling of a number or a string changes a fingerprint.

use crate::ir::{Kind, Names};

/// A number without its type suffix, in any base and with any underscores.
pub fn number(text: &str, is_float: bool, names: &mut Names) -> Kind {
    if !is_float
        && text.bytes().all(|byte| byte.is_ascii_digit())
        && (text.len() == 1 || !text.starts_with('0'))
    {
        return Kind::Integer(names.intern(text));
    }
    let digits = text.replace('_', "").to_ascii_lowercase();
    if is_float || digits.ends_with('j') {
        let real = digits.trim_end_matches('j');
        let value = real.parse::<f64>().map(|value| format!("{value:?}{}", &digits[real.len()..]));
        return Kind::Float(names.intern(&value.unwrap_or(digits)));
    }
    let (radix, rest) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0o", rest)) => (8, rest),
        Some(("0b", rest)) => (2, rest),
        _ => (10, digits.as_str()),
    };
    let value = match u128::from_str_radix(rest, radix) {
        Ok(value) => value.to_string(),
        Err(_) => long_decimal(rest, radix).unwrap_or(digits),
    };
    Kind::Integer(names.intern(&value))
}

/// Converts a number that is too long for a machine word, unless that would take long.
fn long_decimal(digits: &str, radix: u32) -> Option<String> {
    const LIMB: u64 = 1_000_000_000;
    if radix == 10 || digits.len() > 4096 {
        return None;
    }
    let mut limbs = vec![0];
    for digit in digits.chars() {
        let mut carry = u64::from(digit.to_digit(radix)?);
        for limb in &mut limbs {
            let product = *limb * u64::from(radix) + carry;
            (*limb, carry) = (product % LIMB, product / LIMB);
        }
        limbs.extend((carry > 0).then_some(carry));
    }
    let padded: String = limbs.iter().rev().map(|limb| format!("{limb:09}")).collect();
    Some(padded.trim_start_matches('0').to_owned())
}

/// Where the languages' escapes differ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Escapes {
    Python,
    PythonBytes,
    Rust,
    /// Those of C and of the languages that took them over.
    C,
    /// Those between double quotes in PHP.
    Php,
}

/// Appends the value of the text between a string's quotes.
pub fn unescape(mut text: &str, escapes: Escapes, out: &mut String) {
    while let Some((plain, rest)) = text.split_once('\\') {
        out.push_str(plain);
        text = match escape(rest, escapes) {
            Some((value, length)) => {
                out.extend(value);
                &rest[length..]
            }
            None => {
                out.push('\\');
                rest
            }
        };
    }
    out.push_str(text);
}

/// The character that the text after a backslash stands for, and how long that text is.
fn escape(text: &str, escapes: Escapes) -> Option<(Option<char>, usize)> {
    let code = |digits: Option<&str>, radix, length| {
        let value = u32::from_str_radix(&digits?.replace('_', ""), radix).ok()?;
        Some((Some(char::from_u32(value).unwrap_or(char::REPLACEMENT_CHARACTER)), length))
    };
    let simple = |value| Some((Some(value), 1));
    match (text.bytes().next()?, escapes) {
        (b'$', Escapes::Php) => simple('$'),
        (b'e', Escapes::Php) => simple('\x1b'),
        (b'\n' | b'\'' | b'a' | b'b', Escapes::Php) => None,
        (b'u', Escapes::Php) if !text.starts_with("u{") => None,
        (b'\n', Escapes::Rust) => Some((None, text.len() - text.trim_start().len())),
        (b'\n', _) => Some((None, 1)),
        (quote @ (b'\\' | b'\'' | b'"'), _) => simple(quote as char),
        (b'n', _) => simple('\n'),
        (b'r', _) => simple('\r'),
        (b't', _) => simple('\t'),
        (b'a', _) => simple('\x07'),
        (b'b', _) => simple('\x08'),
        (b'f', _) => simple('\x0c'),
        (b'v', _) => simple('\x0b'),
        (b'x', _) => code(text.get(1..3), 16, 3),
        (b'0', Escapes::Rust) => simple('\0'),
        (b'0'..=b'7', _) => {
            let length = text.bytes().take(3).take_while(|byte| matches!(byte, b'0'..=b'7')).count();
            code(text.get(..length), 8, length)
        }
        (b'u', Escapes::C) if !text.starts_with("u{") => code(text.get(1..5), 16, 5),
        (b'u', Escapes::Rust | Escapes::C | Escapes::Php) => {
            let close = text.bytes().take(16).position(|byte| byte == b'}')?;
            code(text.get(2..close), 16, close + 1)
        }
        (b'u', Escapes::Python) => code(text.get(1..5), 16, 5),
        (b'U', Escapes::Python | Escapes::C) => code(text.get(1..9), 16, 9),
        (b'N', Escapes::Python) => {
            let close = text.bytes().take(100).position(|byte| byte == b'}')?;
            Some((Some(unicode_names2::character(text.get(2..close)?)?), close + 1))
        }
        _ => None,
    }
}

/// Appends the value of a string or a character as the languages with braces write it, with or without a prefix.
pub fn push_plain_text(source: &str, value: &mut String) {
    let quoted = source.trim_start_matches(char::is_alphanumeric);
    let width = if quoted.len() >= 6 && quoted.starts_with("\"\"\"") { 3 } else { 1 };
    let content = quoted.get(width..quoted.len().saturating_sub(width)).unwrap_or_default();
    match quoted.bytes().next() {
        Some(b'`') => value.push_str(content),
        // The indentation of a block of text is layout.
        Some(b'"') if width == 3 => {
            unescape(&Vec::from_iter(content.lines().map(str::trim)).join("\n"), Escapes::C, value)
        }
        Some(b'"' | b'\'') => unescape(content, Escapes::C, value),
        // Formatters sort the flags of a regular expression.
        Some(b'/') if let Some((pattern, flags)) = source.rsplit_once('/') => {
            value.extend([pattern, "/"]);
            value.extend(flags.chars().collect::<std::collections::BTreeSet<_>>());
        }
        _ => value.push_str(source),
    }
}

/// The indentation of the lines in a string is layout.
pub fn unindented(text: &str) -> String {
    let mut lines = text.split('\n');
    let first = lines.next().into_iter();
    Vec::from_iter(first.chain(lines.map(str::trim_start))).join("\n")
}

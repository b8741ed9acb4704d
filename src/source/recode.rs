//! Edited text back to bytes. A line that did not change keeps its bytes, and a new one gets the file's encoding and line end.

use encoding_rs::{Encoding, UTF_8};
use similar::{Algorithm, DiffOp, capture_diff_slices};

/// The lines as `decode` cuts them, each with its line end.
fn lines(mut bytes: &[u8]) -> Vec<(&[u8], &[u8])> {
    let mut lines = Vec::new();
    while !bytes.is_empty() {
        let (line, rest) = bytes.split_at(memchr::memchr2(b'\r', b'\n', bytes).unwrap_or(bytes.len()));
        let long_end = [&b"\r\r\n"[..], b"\r\n"].into_iter().find(|end| rest.starts_with(end));
        let length = long_end.map_or(rest.len().min(1), <[u8]>::len);
        lines.push((line, &rest[..length]));
        bytes = &rest[length..];
    }
    lines
}

/// `bytes` decode to `old`. `None` if their encoding cannot hold `new`, or is one that no compiler reads.
pub fn recoded(bytes: &[u8], old: &str, new: &str, declared: Option<&'static Encoding>) -> Option<Vec<u8>> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((declared.unwrap_or(UTF_8), 0));
    let is_guessed = encoding == UTF_8 && str::from_utf8(bytes).is_err();
    let raw = Some(lines(&bytes[mark..])).filter(|_| encoding.is_ascii_compatible())?;
    let [old, new] = [old, new].map(|text| Vec::from_iter(text.split_inclusive('\n')));
    let (mut out, mut next) = (bytes[..mark].to_vec(), 0);
    for operation in capture_diff_slices(Algorithm::Myers, &old, &new) {
        let is_kept = matches!(operation, DiffOp::Equal { .. });
        for (step, line) in new[operation.new_range()].iter().enumerate() {
            let (text, position) = (line.trim_end_matches('\n'), next + step);
            let nearest_first = raw[..raw.len().min(position + 1)].iter().rev().chain(&raw);
            let near = nearest_first.map(|(_, end)| *end).find(|end| !end.is_empty());
            match (is_kept, encoding.encode(text)) {
                (true, _) => out.extend(raw.get(position)?.0),
                (_, (encoded, _, false)) if !is_guessed || text.is_ascii() => out.extend(&*encoded),
                // Bytes of no known encoding can be moved, but not made.
                _ if is_guessed && !text.is_ascii() => {
                    let same = old.iter().position(|other| other.trim() == text.trim())?;
                    out.extend(text.bytes().take_while(u8::is_ascii_whitespace));
                    out.extend(raw.get(same)?.0.trim_ascii_start());
                }
                _ => return None,
            }
            out.extend(if line.ends_with('\n') { near.unwrap_or(b"\n") } else { b"" });
        }
        next += operation.old_range().len();
    }
    Some(out)
}

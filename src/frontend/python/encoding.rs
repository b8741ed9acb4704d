//! The comment in which a file names its encoding.

use encoding_rs::Encoding;

/// The encoding, other than UTF-8, that a `# coding: name` comment in the first two lines gives. Code on the first line ends the search.
pub fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(512)]).replace("\r\n", "\n");
    let comments = head
        .split(['\n', '\r'])
        .take(2)
        .map(str::trim_start)
        .take_while(|line| line.is_empty() || line.starts_with('#'));
    let rest = comments
        .flat_map(|line| line.split("coding").skip(1))
        .find_map(|rest| rest.strip_prefix([':', '=']))?;
    let name = rest
        .trim_start()
        .split(|letter: char| !letter.is_ascii_alphanumeric() && !"-_.".contains(letter))
        .next()?;
    let name = name.to_ascii_lowercase().replace('_', "-");
    let label = match name.as_str() {
        "cp932" => "shift_jis".to_owned(),
        "cp936" => "gbk".to_owned(),
        "cp949" => "euc-kr".to_owned(),
        "cp950" => "big5".to_owned(),
        "mac-roman" => "macintosh".to_owned(),
        other => other.replace("latin-", "latin"),
    };
    // A file in which the comment can be read as ASCII is not UTF-16, whatever it says.
    Encoding::for_label(label.as_bytes())
        .filter(|encoding| encoding.is_ascii_compatible() && *encoding != encoding_rs::UTF_8)
}

//! Words in a text.

/// Whether a text has a name as a whole word, be it in a string or a comment.
pub fn mentions(text: &str, name: &str) -> bool {
    let is_part = |letter: char| letter.is_alphanumeric() || letter == '_';
    memchr::memmem::find_iter(text.as_bytes(), name)
        .any(|at| !text[..at].ends_with(is_part) && !text[at + name.len()..].starts_with(is_part))
}

/// As much of some source as a message quotes, on one line.
pub fn excerpt(source: &str) -> String {
    const LETTERS: usize = 40;
    let line = source.split_whitespace().collect::<Vec<_>>().join(" ");
    if line.chars().count() > LETTERS { line.chars().take(LETTERS).chain(['…']).collect() } else { line }
}

//! How paths and shell words are written on Unix and on Windows. The rules work on text, so that any system can test both.

use std::borrow::Cow;
use std::io;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Platform {
    Unix,
    Windows,
}

impl Platform {
    pub const THIS: Self = if cfg!(windows) { Self::Windows } else { Self::Unix };

    /// A path with `/` between its folders. On Unix, a backslash is no separator.
    pub fn with_slashes(self, path: &str) -> Cow<'_, str> {
        match self {
            Self::Unix => path.into(),
            Self::Windows => without_verbatim_prefix(path).replace('\\', "/").into(),
        }
    }

    /// A pattern with `/` between its folders. No name starts with a closing bracket, so a backslash before one shows that
    /// the pattern uses backslashes as escapes, as it would on Unix.
    pub fn pattern(self, written: &str) -> Cow<'_, str> {
        if written.contains(r"\]") || written.contains(r"\}") {
            written.into()
        } else {
            self.with_slashes(written)
        }
    }

    /// The machine and the share of a network path, or the like of a device, in lower case.
    pub fn share(self, path: &str) -> Option<String> {
        let path = self.with_slashes(path).to_lowercase();
        let rest = path.strip_prefix("//").or(path.strip_prefix("/??/")).filter(|_| self == Self::Windows)?;
        Some(Vec::from_iter(rest.split('/').take(2)).join("/"))
    }

    /// What follows a folder at the start of a path or a pattern. Both have `/`.
    pub fn below<'a>(self, folder: &str, path: &'a str) -> Option<&'a str> {
        let folder = folder.trim_end_matches('/');
        let (start, rest) = path.split_at_checked(folder.len())?;
        let is_same = match self {
            Self::Unix => start == folder,
            Self::Windows => start.to_lowercase() == folder.to_lowercase(),
        };
        rest.strip_prefix('/').filter(|_| is_same)
    }

    /// On Windows, double quotes are the only ones that `cmd`, PowerShell and Git's bash all know.
    fn quoted(self, word: &str) -> String {
        // To PowerShell, a comma makes a list and `@` starts one.
        let harmless = if self == Self::Windows { "-_./=:+" } else { "-_./=:+,@" };
        if !word.is_empty()
            && word.chars().all(|letter| letter.is_alphanumeric() || harmless.contains(letter))
        {
            return word.to_owned();
        }
        match self {
            Self::Unix => format!("'{}'", word.replace('\'', r"'\''")),
            Self::Windows => {
                // A program takes backslashes for escapes only where a quote follows them.
                let before_quote =
                    |part: &str| format!("{part}{}", &part[part.trim_end_matches('\\').len()..]);
                format!("\"{}\"", Vec::from_iter(word.split('"').map(before_quote)).join("\"\""))
            }
        }
    }
}

/// A word as it can be pasted into a shell.
pub fn quoted(word: &str) -> String {
    Platform::THIS.quoted(word)
}

/// `\\?\C:\a` as `C:\a`, and `\\?\UNC\host\share` as `\\host\share`. Any other path has no second form.
fn without_verbatim_prefix(path: &str) -> Cow<'_, str> {
    match (path.strip_prefix(r"\\?\UNC\"), path.strip_prefix(r"\\?\")) {
        (Some(share), _) => format!(r"\\{share}").into(),
        (None, Some(local)) if local.get(1..2) == Some(":") => local.into(),
        _ => path.into(),
    }
}

/// A path without links, as people and other programs write it. Use it in place of `canonicalize`, whose `\\?\` on
/// Windows equals no path that they give. The standard library puts that back where a long path needs it.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    let real = path.canonicalize()?;
    Ok(real.to_str().map(|text| without_verbatim_prefix(text).into_owned().into()).unwrap_or(real))
}

#[cfg(test)]
mod tests {
    use super::Platform::{Unix, Windows};

    #[test]
    fn a_path_of_windows_loses_its_prefix_and_its_backslashes() {
        assert_eq!(Windows.with_slashes(r"\\?\C:\shop\a.py"), "C:/shop/a.py");
        assert_eq!(Windows.with_slashes(r"\\?\UNC\files\team\a.py"), "//files/team/a.py");
        assert_eq!(Windows.with_slashes(r"\\?\Volume{1}\a.py"), "//?/Volume{1}/a.py");
        assert_eq!(Unix.with_slashes(r"a\[1].py"), r"a\[1].py");
    }

    #[test]
    fn a_pattern_with_escapes_means_the_same_everywhere() {
        assert_eq!(Windows.pattern(r"src\*\[ab].py"), "src/*/[ab].py");
        assert_eq!(Windows.pattern(r"app/\[id\].ts"), r"app/\[id\].ts");
    }

    #[test]
    fn a_share_is_told_however_it_is_spelled() {
        for path in [r"\\Files\Team\a.py", "//files/team", r"\\?\UNC\files\team\b", r"/\files\team"] {
            assert_eq!(Windows.share(path).as_deref(), Some("files/team"), "{path}");
        }
        assert!(
            Windows.share(r"\\.\UNC\files\team").is_some() && Windows.share(r"\??\UNC\files\team").is_some()
        );
        assert_eq!(
            [Windows.share(r"\\?\C:\a"), Windows.share(r"\a"), Unix.share("//a/b")],
            [None, None, None]
        );
    }

    #[test]
    fn only_windows_ignores_the_case_of_a_folder() {
        assert_eq!(Windows.below("C:/Shop", "c:/shop/Gen/*.py"), Some("Gen/*.py"));
        assert_eq!(Windows.below("C:/", "c:/gen"), Some("gen"));
        assert_eq!(Windows.below("C:/Shop", "c:/shops/gen"), None);
        assert_eq!([Unix.below("/shop", "/shop/gen"), Unix.below("/shop", "/Shop/gen")], [Some("gen"), None]);
    }

    #[test]
    fn a_word_is_quoted_as_its_shell_reads_it() {
        for (word, unix, windows) in [
            ("--min-size=9", "--min-size=9", "--min-size=9"),
            ("", "''", r#""""#),
            ("it's here", r"'it'\''s here'", r#""it's here""#),
            ("--exclude=*.{a,b}", "'--exclude=*.{a,b}'", r#""--exclude=*.{a,b}""#),
            ("a,b", "a,b", r#""a,b""#),
            (r"my code\", r"'my code\'", r#""my code\\""#),
            (r#"a"&b"#, r#"'a"&b'"#, r#""a""&b""#),
        ] {
            assert_eq!([Unix.quoted(word), Windows.quoted(word)], [unix, windows]);
        }
    }
}

//! Paths to `file:` URIs and back, as RFC 8089 has them.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use crate::output::percent_encoded;
use crate::source::Platform;

const SCHEME: &str = "file:";

/// `None` for a buffer that is no file, and for a file that this system cannot reach.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    path_on(Platform::THIS, uri).map(Into::into)
}

pub fn of_path(path: &Path) -> String {
    uri_on(Platform::THIS, &path.to_string_lossy())
}

pub fn is_file(uri: &str) -> bool {
    uri.get(..SCHEME.len()).is_some_and(|scheme| scheme.eq_ignore_ascii_case(SCHEME))
}

fn starts_with_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':'] | [letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic())
}

fn path_on(platform: Platform, uri: &str) -> Option<String> {
    let rest = is_file(uri).then(|| percent_decode_str(&uri[SCHEME.len()..]))?.decode_utf8().ok()?;
    let (host, path) = match rest.strip_prefix("//") {
        Some(both) => both.split_at(both.find('/').unwrap_or(both.len())),
        None => ("", &*rest),
    };
    let is_here = host.is_empty() || host.eq_ignore_ascii_case("localhost");
    if platform == Platform::Unix {
        return (is_here && path.starts_with('/')).then(|| path.to_owned());
    }
    let bare = path.trim_start_matches('/');
    let path = match host {
        _ if is_here && starts_with_drive(bare) => format!("{}{}", bare[..1].to_uppercase(), &bare[1..]),
        _ if starts_with_drive(host) => format!("{}{path}", host.to_uppercase()),
        // Some clients put all of a network path after an empty host.
        "" => path.starts_with("//").then(|| format!("//{bare}"))?,
        _ => format!("//{host}{path}"),
    };
    Some(path.replace('/', "\\"))
}

fn uri_on(platform: Platform, path: &str) -> String {
    let path = platform.with_slashes(path);
    match platform {
        // Not every client takes a drive whose colon is escaped.
        Platform::Windows if starts_with_drive(&path) => {
            format!("{SCHEME}///{}{}", &path[..2], percent_encoded(&path[2..]))
        }
        Platform::Windows => format!("{SCHEME}{}", percent_encoded(&path)),
        Platform::Unix => format!("{SCHEME}//{}", percent_encoded(&path)),
    }
}

#[cfg(test)]
mod tests {
    use super::{path_on, uri_on};
    use crate::source::Platform::{Unix, Windows};

    #[test]
    fn a_path_and_its_uri_lead_to_each_other() {
        for (platform, path, uri) in [
            (Unix, r"/my shop/$id\é.py", "file:///my%20shop/%24id%5C%C3%A9.py"),
            (Windows, r"C:\my shop\#a.py", "file:///C:/my%20shop/%23a.py"),
            (Windows, r"\\files\team\a.py", "file://files/team/a.py"),
            (Windows, r"\\wsl.localhost\Debian\home\a.py", "file://wsl.localhost/Debian/home/a.py"),
            (Windows, r"\\wsl$\Debian\a.py", "file://wsl%24/Debian/a.py"),
            (Windows, r"\\localhost\c$\a.py", "file://localhost/c%24/a.py"),
        ] {
            assert_eq!(uri_on(platform, path), uri);
            assert_eq!(path_on(platform, uri).as_deref(), Some(path));
        }
        assert_eq!(uri_on(Windows, r"\\?\UNC\files\team\a.py"), "file://files/team/a.py");
    }

    #[test]
    fn every_spelling_of_a_uri_gives_one_path() {
        for uri in ["file:/a/b", "FILE:///a/%62", "file://LocalHost/a/b"] {
            assert_eq!(path_on(Unix, uri).as_deref(), Some("/a/b"), "{uri}");
        }
        for uri in ["file:///c%3A/a", "file:/C:/a", "file:c:/a", "file://c:/a", "file://localhost/C:/a"] {
            assert_eq!(path_on(Windows, uri).as_deref(), Some(r"C:\a"), "{uri}");
        }
        for uri in ["file:////files/team", "file://///files/team"] {
            assert_eq!(path_on(Windows, uri).as_deref(), Some(r"\\files\team"), "{uri}");
        }
    }

    #[test]
    fn what_is_no_file_of_this_system_has_no_path() {
        for uri in
            ["untitled:a", "fil", "file:a", "file://files/a", "file://localhost.files/a", "file:///%FF"]
        {
            assert_eq!(path_on(Unix, uri), None, "{uri}");
        }
        assert_eq!(path_on(Windows, "file:///home/a"), None);
    }
}

//! Colours, and how a place and a warning are written.

use std::path::Path;

use anstyle::{AnsiColor, Style};

use crate::error::Warning;
use crate::output::escape::{printable, shown_path};

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const PATH: Style = AnsiColor::Cyan.on_default();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const NOTE: Style = AnsiColor::Yellow.on_default().bold();
pub const GOOD: Style = AnsiColor::Green.on_default().bold();

/// `path:line`, which an editor or a terminal can open.
pub fn located(root: &Path, path: &str, line: u32) -> String {
    format!("{PATH}{}:{line}{PATH:#}", shown_path(root, path))
}

pub fn warning_line(root: &Path, warning: &Warning) -> String {
    let place = if warning.path == "." {
        String::new()
    } else {
        format!("{}:{}: ", shown_path(root, &warning.path), warning.line)
    };
    format!("{NOTE}warning{NOTE:#}: {place}{}", printable(&warning.message))
}

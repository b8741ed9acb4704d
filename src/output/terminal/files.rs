//! `files` for a terminal.

use std::path::Path;

use unicode_width::UnicodeWidthStr;

use super::style::{BOLD, DIM, PATH};
use crate::frontend::classing::Class;
use crate::output::escape::shown_path;
use crate::output::phrases::number;
use crate::report::{FileList, ListedFile};

/// Longer paths push their own reason to the right, and not those of all others.
const WIDEST_PATH: usize = 60;

const CLASSES: [(Class, &str); 3] =
    [(Class::Production, "production"), (Class::Test, "test"), (Class::Skipped, "skipped")];

pub fn files_text(FileList { files, .. }: &FileList, root: &Path) -> String {
    let shown =
        |file: &ListedFile| shown_path(root, &file.path) + if file.path.ends_with('/') { "/" } else { "" };
    let paths = Vec::from_iter(files.iter().map(shown));
    let widest = paths.iter().map(|path| path.width()).max().unwrap_or(0).min(WIDEST_PATH);
    let languages = files.iter().filter_map(|file| file.language).map(str::len).max().unwrap_or(1);
    let row = |(file, path): (&ListedFile, &String)| {
        let class = CLASSES.iter().find(|(class, _)| *class == file.class).map_or("", |(_, name)| name);
        let gap = " ".repeat(widest.saturating_sub(path.width()));
        let language = file.language.unwrap_or("-");
        format!(
            "{PATH}{path}{PATH:#}{gap}  {language:<languages$}  {class:<10}  {DIM}{}{DIM:#}\n",
            file.reason
        )
    };
    let totals = CLASSES.map(|(class, name)| {
        format!("{} {name}", number(files.iter().filter(|file| file.class == class).count()))
    });
    format!("{}{BOLD}{}{BOLD:#}\n", String::from_iter(files.iter().zip(&paths).map(row)), totals.join(" · "))
}

//! The code of a Jupyter notebook, as one source file.
//!
//! Jupyter writes each line of a cell on a line of the file. Blank lines keep the code on those same lines,
//! so that a place opens in an editor and fits an annotation. A comment above each cell gives its number.
//! Other programs write a cell, or the whole notebook, on one line. A last comment then says where the code came from.

mod format;
mod magics;
mod note;

pub use note::Note;

use super::interface::Frontend;
use crate::source::{Moved, Unreadable};

const CELL: &str = "# In cell ";

/// Empty if the notebook's kernel has another language.
pub fn code_of(json: &str, language: &str, frontend: &dyn Frontend) -> Result<String, Unreadable> {
    let notebook = format::read(json, language)?;
    let mut is_newly_read = notebook.is_newly_read;
    let mut code = String::new();
    let mut written = 0;
    let mut moved = Vec::new();
    for cell in &notebook.cells {
        let plain = magics::without_magics(&cell.source, frontend);
        is_newly_read |= plain.is_newly_read;
        let padding = cell.lines.start().saturating_sub(written + 2);
        let first = written + padding + 2;
        written = first - 1 + plain.code.lines().count() as u32;
        if first > *cell.lines.start() || written > *cell.lines.end() {
            moved.push(Moved { lines: first..=written, from: cell.lines.clone() });
        }
        code.push_str(&format!("{}{CELL}{}\n{}", "\n".repeat(padding as usize), cell.number, plain.code));
    }
    if !code.is_empty() {
        Note { is_newly_read, moved }.append_to(&mut code);
    }
    Ok(code)
}

/// The number of the cell that holds an offset of a notebook's code, counting all its cells from 1.
pub fn cell_at(code: &str, offset: u32) -> Option<u32> {
    code.get(..offset as usize)?.rsplit('\n').find_map(|line| line.strip_prefix(CELL)?.parse().ok())
}

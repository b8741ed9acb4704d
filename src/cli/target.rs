//! A place in a file, as it is written on the command line.

use std::ops::RangeInclusive;
use std::path::Path;

use crate::error::{Error, ErrorKind};
use crate::graph::{Function, Module};

/// `FILE::NAME`, `FILE:LINE` or `FILE:FIRST-LAST`.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub path: &'a str,
    wanted: &'a str,
}

impl<'a> Target<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Error> {
        // A file's name may hold colons too, so the split that names a file wins.
        let by_name =
            text.match_indices("::").map(|(at, _)| Self { path: &text[..at], wanted: &text[at + 2..] });
        // Compilers and grep add a column, or just a colon.
        let plain = text.trim_end_matches(':');
        let with_column = plain.rsplit_once(':').filter(|(_, column)| column.parse::<u32>().is_ok());
        let ends = [plain].into_iter().chain(with_column.map(|(rest, _)| rest));
        let by_line =
            ends.filter_map(|text| text.rsplit_once(':')).map(|(path, wanted)| Self { path, wanted });
        let by_line = by_line.filter(|split| split.wanted.parse::<u32>().is_ok() || split.lines().is_some());
        let splits = Vec::from_iter(by_name.chain(by_line));
        let split = splits.iter().find(|split| Path::new(split.path).is_file()).or(splits.first());
        split.copied().ok_or_else(|| {
            ErrorKind::Settings.because(format!("`{text}` names no function; write FILE::NAME or FILE:LINE"))
        })
    }

    pub fn lines(&self) -> Option<RangeInclusive<u32>> {
        let (first, last) = self.wanted.split_once('-')?;
        Some(first.parse().ok()?..=last.parse().ok()?)
    }

    pub fn function<'m>(&self, module: &'m Module) -> Result<Function<'m>, Error> {
        match self.wanted.parse().ok().or(self.lines().map(|lines| *lines.start())) {
            Some(line) => module.function_at(line),
            None => module.function(self.wanted),
        }
    }
}

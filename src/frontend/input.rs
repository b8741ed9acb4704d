//! A source file, before and after it is parsed.

use std::borrow::Cow;
use std::sync::{Condvar, Mutex};

use super::component::{Parts, scripts_of};
use super::interface::Detail;
use super::passages;
use super::registry::Language;
use crate::error::Warning;
use crate::ir;
use crate::source::{Lines, MAX_FILE_BYTES};

/// A decoded source file.
#[derive(Clone)]
pub struct Input {
    pub path: String,
    pub language: Language,
    pub text: String,
}

/// An input with its tree.
pub struct Parsed {
    pub input: Input,
    pub file: ir::File,
    pub lines: Lines,
}

impl Input {
    /// Fails, with the reason, if the whole file is refused.
    pub fn parse(self) -> Result<Parsed, Warning> {
        let (file, lines) = self.lower(Detail::Whole)?;
        Ok(Parsed { input: self, file, lines })
    }

    pub fn lower(&self, detail: Detail) -> Result<(ir::File, Lines), Warning> {
        let _turn = Turn::wait_for(self.text.len());
        let lines = self.language.lines_of(&self.path, &self.text);
        let parts = self.parts();
        let mut file = ir::File::new(self.language.semantics());
        if !self.language.is_format() {
            let code =
                parts.as_ref().map_or(Cow::from(&self.text), |parts| parts.scripts_in(&self.text).into());
            file = self.language.lower_in(detail, &code).map_err(|refusal| self.warning(&lines, &refusal))?;
            if self.language.is_newly_decoded(&self.path, &code) {
                file.newly_read
                    .push(ir::NewlyRead { span: ir::Span::WHOLE_FILE, since: ir::ReadSince::Format4 });
            }
            file.passages = passages::beside_functions(self.language, &code, &file);
        }
        if let Some(parts) = parts {
            file.newly_read.extend(parts.newly_read(&self.path, &self.text));
            parts.add_comments(&self.text, &mut file);
            let passages = passages::of_regions(self.language, &self.text, &parts.regions);
            file.passages.extend(passages.map_err(|refusal| self.warning(&lines, &refusal))?);
        }
        Ok((file, lines))
    }

    fn parts(&self) -> Option<Parts> {
        Parts::of(self.language, &self.path, &self.text)
    }

    /// What its language reads: the text or, of a component, the scripts at their offsets with all else blanked.
    pub fn code(&self) -> Cow<'_, str> {
        scripts_of(self.language, &self.path, &self.text).map_or(Cow::Borrowed(&self.text), Cow::Owned)
    }

    /// Tells apart the ways in which one text may be read.
    pub fn reading(&self) -> &'static str {
        if self.language.is_notebook(&self.path) {
            return "notebook";
        }
        self.language.template_of(&self.path).unwrap_or(self.language).name()
    }

    fn warning(&self, lines: &Lines, problem: &ir::Problem) -> Warning {
        Warning {
            path: self.path.clone(),
            line: lines.in_file(lines.line(problem.offset)),
            message: problem.message.clone(),
        }
    }
}

impl Parsed {
    /// The syntax errors, each of which cost the functions that it touches.
    pub fn warnings(&self) -> Vec<Warning> {
        self.file.problems.iter().map(|problem| self.input.warning(&self.lines, problem)).collect()
    }
}

/// The bytes of large files that are being parsed. A tree is far larger than its text, so this is kept to
/// the size of one largest file, and memory does not grow with the number of threads.
static BEING_PARSED: (Mutex<usize>, Condvar) = (Mutex::new(0), Condvar::new());

struct Turn(usize);

impl Turn {
    fn wait_for(bytes: usize) -> Option<Self> {
        let (all, freed) = (bytes > 1 << 20).then_some(&BEING_PARSED)?;
        *freed
            .wait_while(all.lock().ok()?, |all| *all > 0 && (*all + bytes) as u64 > MAX_FILE_BYTES)
            .ok()? += bytes;
        Some(Self(bytes))
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        if let Ok(mut all) = BEING_PARSED.0.lock() {
            *all -= self.0;
        }
        BEING_PARSED.1.notify_all();
    }
}

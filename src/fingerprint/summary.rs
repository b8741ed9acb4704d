//! All that detection needs of a file. Trees and graphs are dropped as soon as it exists.

use serde::{Deserialize, Serialize};

use super::suppress::Suppressions;
use super::{Atoms, Fingerprint, Runs, Strictness, Unit, Writer, runs, size_of, units};
use crate::cfg::{self, Canonical, Cfg};
use crate::ir::{File, Function, MODULE, Span};
use crate::source::Lines;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct FunctionSummary {
    pub name: String,
    pub span: Span,
    pub body: Span,
    pub start_line: u32,
    pub end_line: u32,
    /// Its lines, less its docstring and the functions nested in it.
    pub own_lines: u32,
    pub in_tests: bool,
    pub fingerprint: Fingerprint,
    pub size: u32,
    /// In source order.
    pub units: Vec<Unit>,
    pub runs: Runs,
}

impl FunctionSummary {
    pub fn is_module(&self) -> bool {
        self.name == MODULE
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileSummary {
    pub lines: u32,
    /// All named functions, whatever their size.
    pub function_count: u32,
    /// How many comments suppress code.
    pub suppressed: u32,
    /// Those large enough to matter, and not suppressed.
    pub functions: Vec<FunctionSummary>,
    /// Each with its line.
    pub warnings: Vec<(u32, String)>,
    /// Some of its code could not be analysed.
    pub is_incomplete: bool,
}

/// Summarises the functions of one file, reusing its buffers.
pub struct Summariser<'a> {
    file: &'a File,
    lines: &'a Lines,
    atoms: Atoms<'a>,
    writer: Writer<'a>,
}

impl<'a> Summariser<'a> {
    pub fn new(file: &'a File, lines: &'a Lines, strictness: Strictness) -> Self {
        Self { file, lines, atoms: Atoms::new(file), writer: Writer::new(file, strictness) }
    }

    /// The fingerprint and the size of a function, whatever its size.
    pub fn measure(&mut self, graph: &Cfg) -> (Fingerprint, u32) {
        let form = Canonical::new(graph);
        let units = units::units(self.file, &form, &mut self.atoms, &mut self.writer);
        (self.writer.fingerprint(&form, &mut self.atoms), size_of(&units))
    }

    /// Keeps what has at least `min_size`.
    pub fn file(mut self, min_size: u32) -> FileSummary {
        let (file, lines) = (self.file, self.lines);
        let suppressions = Suppressions::new(file, lines);
        let wanted =
            file.functions.iter().enumerate().filter(|(_, function)| !suppressions.covers(function.span));
        let functions =
            wanted.filter_map(|(index, _)| self.function(index, &suppressions, min_size)).collect();
        let problems = file.problems.iter().chain(&suppressions.problems);
        let mut warnings: Vec<(u32, String)> =
            problems.map(|problem| (lines.line(problem.offset), problem.message.clone())).collect();
        warnings.sort();
        FileSummary {
            lines: lines.count(),
            function_count: file.functions.iter().filter(|function| !function.is_module()).count() as u32,
            suppressed: suppressions.spans.len() as u32,
            functions,
            warnings,
            is_incomplete: !file.problems.is_empty(),
        }
    }

    fn function(
        &mut self,
        index: usize,
        suppressions: &Suppressions,
        min_size: u32,
    ) -> Option<FunctionSummary> {
        let (file, lines) = (self.file, self.lines);
        let function = &file.functions[index];
        let graph = cfg::build(file, function);
        debug_assert_eq!(graph.validate(), Ok(()), "in {}", function.name);
        let form = Canonical::new(&graph);
        let mut units = units::units(file, &form, &mut self.atoms, &mut self.writer);
        units.retain(|unit| !suppressions.covers(unit.span));
        let size = size_of(&units);
        if size < min_size.max(1) {
            return None;
        }
        let input = runs::Input {
            file,
            body: function.body,
            units: &units,
            suppressed: &suppressions.spans,
            min_size,
        };
        let runs = Runs::new(&input, &mut self.atoms, &mut self.writer);
        let (start_line, end_line) = (lines.line(function.keyword), lines.last_line(function.span));
        Some(FunctionSummary {
            name: function.name.clone(),
            span: function.span,
            body: function.body_span,
            start_line,
            end_line,
            own_lines: (end_line + 1 - start_line)
                .saturating_sub(self.borrowed_lines(function, &file.functions[index + 1..]))
                .max(1),
            in_tests: function.in_tests,
            fingerprint: self.writer.fingerprint(&form, &mut self.atoms),
            size,
            units,
            runs,
        })
    }

    /// The lines of its docstring, and of those of the `later` functions that are nested in it.
    fn borrowed_lines(&self, function: &Function, later: &[Function]) -> u32 {
        let mut reached = 0;
        let nested = later
            .iter()
            .map(|inner| inner.span)
            .take_while(|&inner| function.span.contains(inner) && inner != function.span);
        let outermost = nested.filter(|inner| {
            let is_next = inner.start >= reached;
            reached = reached.max(inner.end);
            is_next
        });
        let spans = outermost.chain(Some(function.documentation).filter(|span| span.start < span.end));
        spans.map(|span| self.lines.last_line(span) + 1 - self.lines.line(span.start)).sum()
    }
}

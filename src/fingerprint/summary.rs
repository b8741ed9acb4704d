//! All that detection needs of a file. Trees and graphs are dropped as soon as it exists.

use serde::{Deserialize, Serialize};

use super::code_lines::CodeLines;
use super::ignore_comment::IgnoreComment;
use super::ignored_spans::IgnoredSpans;
use super::passage::{self, PassageTraits};
use super::step_reader::StepReader;
use super::steps::Steps;
use super::{
    Atoms, Cover, Fingerprint, Runs, Sensitivity, Strictness, Unit, Writer, fingerprint_of_units, runs,
    size_of, units,
};
use crate::cfg::{self, Canonical};
use crate::ir::{File, Function, MODULE, Passage, ReadSince, Span, deeper};
use crate::source::Lines;

/// Of a function, of top-level code, or of a passage.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct FunctionSummary {
    pub name: String,
    pub span: Span,
    pub body: Span,
    pub start_line: u32,
    pub end_line: u32,
    /// Its lines, less its docstring.
    pub own_lines: u32,
    pub in_tests: bool,
    pub is_method: bool,
    pub read_since: ReadSince,
    pub fingerprint: Fingerprint,
    pub size: u32,
    /// In source order, with those of the functions nested in it.
    pub units: Vec<Unit>,
    /// The position of the outermost function whose units include its own, and where they start
    /// among that one's. Most functions are their own outermost.
    pub outermost: (u32, u32),
    pub runs: Runs,
    /// With those of the closures in it, which have none of their own.
    pub steps: Steps,
    /// The position of the function that has its steps.
    pub owner: u32,
    /// Present if it is compared by its tokens. Then it has no size, so the search by hashes passes it by.
    pub passage: Option<PassageTraits>,
}

impl FunctionSummary {
    pub fn is_module(&self) -> bool {
        self.name == MODULE
    }

    /// It is neither top-level code nor a passage.
    pub fn is_function(&self) -> bool {
        !self.is_module() && self.passage.is_none()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileSummary {
    pub lines: u32,
    pub code_lines: CodeLines,
    /// How many of those are test code, wherever the file lies.
    pub test_lines: u32,
    /// All named functions, whatever their size.
    pub function_count: u32,
    /// The comments that suppress code.
    pub suppressed: Vec<IgnoreComment>,
    /// The functions with code under a comment for another tool. A release that did not obey those may have put that
    /// code into a baseline, so its absence is no change.
    pub marked_functions: Vec<String>,
    /// Those large enough to matter, and not suppressed. Top-level code follows the functions, and passages come last.
    pub functions: Vec<FunctionSummary>,
    /// Each with its line.
    pub warnings: Vec<(u32, String)>,
    /// The modules in other files that it declares to be test code, as paths without an extension.
    pub test_modules: Vec<String>,
    /// Some of its code could not be analysed.
    pub is_incomplete: bool,
    /// The first release that read all of it as this one does.
    pub read_since: ReadSince,
}

/// With fewer words than this, a function holds no aligned copy.
pub const MIN_WORDS: usize = 8;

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
    pub fn measure(&mut self, function: &Function) -> (Fingerprint, u32) {
        let (form, units) = self.analyse(function);
        (self.writer.fingerprint(&form, &mut self.atoms), size_of(&units))
    }

    /// A nested function has a graph of its own, yet a copy of the function around it copies it too.
    /// So its fingerprint and its units go into that one's.
    fn analyse(&mut self, function: &Function) -> (Canonical, Vec<Unit>) {
        let file = self.file;
        let graph = cfg::build(file, function);
        debug_assert_eq!(graph.validate(), Ok(()), "in {}", function.name);
        let mut inner_units = Vec::new();
        for inner in file.closures(function) {
            let (form, units) = deeper(|| self.analyse(inner));
            let fingerprint = self.writer.fingerprint(&form, &mut self.atoms);
            self.writer.nested.insert(inner.span.start, fingerprint);
            inner_units.push(units);
        }
        let form = Canonical::new(&graph);
        let mut units = units::units(file, &form, &mut self.atoms, &mut self.writer);
        for inner in inner_units {
            let first = units.len() as u32;
            units.extend(inner.into_iter().map(|unit| Unit { rank: first + unit.rank, ..unit }));
        }
        units.sort_by_key(|unit| (unit.span.start, unit.rank));
        (form, units)
    }

    /// Keeps the functions that have at least `min_size`, or enough words to hold an aligned copy.
    pub fn file(mut self, text: &str, min_size: u32, sensitivity: Sensitivity) -> FileSummary {
        let (file, lines) = (self.file, self.lines);
        let ignored = IgnoredSpans::new(file, lines, text);
        let mut reader = StepReader::new(file, text);
        let mut functions: Vec<FunctionSummary> = Vec::new();
        for function in file.functions.iter().filter(|function| !ignored.covers(function.span)) {
            let Some(mut summary) = self.function(function, &ignored, min_size, sensitivity, &mut reader)
            else {
                continue;
            };
            let outermost = functions.last().map(|last| last.outermost.0);
            summary.outermost = match outermost.map(|index| (index, &functions[index as usize])) {
                Some((index, outer)) if function.is_closure && outer.span.contains(function.span) => (
                    index,
                    outer.units.partition_point(|unit| unit.span.start < summary.units[0].span.start) as u32,
                ),
                _ => (functions.len() as u32, 0),
            };
            let is_owner =
                |outer: &FunctionSummary| !outer.steps.list.is_empty() && outer.span.contains(function.span);
            let outer = &functions[summary.outermost.0 as usize..];
            summary.owner =
                match reader.has_read(function).then(|| outer.iter().rposition(is_owner)).flatten() {
                    Some(position) => summary.outermost.0 + position as u32,
                    None => functions.len() as u32,
                };
            functions.push(summary);
        }
        for passage in file.passages.iter().filter(|_| sensitivity > Sensitivity::Low) {
            functions.extend(self.passage(passage, &ignored, functions.len() as u32));
        }
        let problems = file.problems.iter().chain(&ignored.problems);
        let mut warnings: Vec<(u32, String)> = problems
            .map(|problem| (lines.in_file(lines.line(problem.offset)), problem.message.clone()))
            .collect();
        warnings.sort();
        let code_lines = CodeLines::new(file, text, lines);
        let tests = file.functions.iter().filter(|function| function.in_tests).map(|function| function.span);
        let tests = tests.chain(file.test_items.iter().copied());
        FileSummary {
            lines: lines.count(),
            test_lines: code_lines
                .count_once(tests.map(|span| (lines.line(span.start), lines.last_line(span)))),
            code_lines,
            function_count: file.functions.iter().filter(|function| !function.is_module()).count() as u32,
            suppressed: ignored.list(file, lines, text),
            marked_functions: ignored.marked_functions(file),
            functions,
            warnings,
            test_modules: file.test_modules.clone(),
            is_incomplete: !file.problems.is_empty(),
            read_since: file.read_since(Span::WHOLE_FILE),
        }
    }

    /// `position` is the one that it will have among the file's functions.
    fn passage(&self, passage: &Passage, ignored: &IgnoredSpans, position: u32) -> Option<FunctionSummary> {
        let steps = passage::steps(passage, &ignored.cover);
        let end = steps.list.iter().map(|step| step.span.end).max()?;
        let span = Span { end, ..steps.list[0].span };
        let units = passage::units(&steps);
        Some(FunctionSummary {
            name: passage.kind.name().to_owned(),
            span,
            body: span,
            start_line: self.lines.line(span.start),
            end_line: self.lines.last_line(span),
            in_tests: passage.in_tests,
            fingerprint: fingerprint_of_units(&units),
            units,
            outermost: (position, 0),
            steps,
            owner: position,
            passage: Some(PassageTraits::of(passage)),
            ..FunctionSummary::default()
        })
    }

    fn function(
        &mut self,
        function: &Function,
        ignored: &IgnoredSpans,
        min_size: u32,
        sensitivity: Sensitivity,
        reader: &mut StepReader,
    ) -> Option<FunctionSummary> {
        let (file, lines) = (self.file, self.lines);
        let is_aligned = sensitivity > Sensitivity::Low;
        let guards = file.import_guards.iter().filter(|guard| is_aligned && function.span.contains(**guard));
        let left_out = Cover::from_iter(ignored.cover.around(function.span).chain(guards.copied()));
        let (form, mut units) = self.analyse(function);
        units.retain(|unit| !left_out.contains(unit.span));
        let steps =
            if reader.has_read(function) { Steps::default() } else { reader.read(function, &left_out) };
        let size = size_of(&units);
        if size == 0 || (size < min_size && !(is_aligned && steps.words.len() >= MIN_WORDS)) {
            return None;
        }
        units.shrink_to_fit();
        let input =
            runs::RunSource { file, body: function.body, units: &units, suppressed: &left_out, min_size };
        let runs = Runs::new(&input, &mut self.atoms, &mut self.writer);
        let (start_line, end_line) = (lines.line(function.keyword), lines.last_line(function.span));
        let documentation =
            function.documentation.map_or(0, |span| lines.last_line(span) + 1 - lines.line(span.start));
        Some(FunctionSummary {
            name: function.name.clone(),
            span: function.span,
            body: function.body_span,
            start_line,
            end_line,
            own_lines: (end_line + 1 - start_line).saturating_sub(documentation).max(1),
            in_tests: function.in_tests,
            is_method: function.owner.is_some(),
            read_since: file.read_since(function.span),
            fingerprint: self.writer.fingerprint(&form, &mut self.atoms),
            size,
            units,
            outermost: (0, 0),
            runs,
            steps,
            owner: 0,
            passage: None,
        })
    }
}

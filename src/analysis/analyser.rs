//! Gives the analyses of a scan the trees of single functions, and remembers their results.
//!
//! A scan keeps no trees, so the few functions that need a closer look are lowered again. That is
//! cheapest from the function's own text. Where that text is no whole function on its own, as a
//! method is not in some languages, the function is read within its file instead.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::sync::{Arc, Mutex, OnceLock};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::cache::Cache;
use crate::detect::{Corpus, Detection, FunctionId};
use crate::error::Warning;
use crate::ir::{File, Span};

/// The code in which the rules look for bugs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Checked {
    Nothing,
    Production,
    All,
}

/// How much text is lowered to get at a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reading {
    Alone,
    InFile,
}

pub const READINGS: [Reading; 2] = [Reading::Alone, Reading::InFile];

/// One function, lowered.
pub struct Excerpt<'a> {
    /// It has only this function, which comes first, and those inside it.
    pub file: File,
    /// What the file's spans point into.
    pub text: &'a str,
    /// Where the function starts in `text`.
    pub start: u32,
}

type Kept<'a> = Arc<OnceLock<Option<Arc<Excerpt<'a>>>>>;

pub struct Analyser<'a> {
    pub corpus: &'a Corpus,
    pub detection: Detection,
    cache: &'a Cache,
    checked: Checked,
    kept: Mutex<BTreeMap<(FunctionId, Reading), Kept<'a>>>,
    unreadable: Mutex<BTreeSet<FunctionId>>,
}

impl<'a> Analyser<'a> {
    pub fn new(corpus: &'a Corpus, detection: Detection, cache: &'a Cache, checked: Checked) -> Self {
        Self { corpus, detection, cache, checked, kept: Mutex::default(), unreadable: Mutex::default() }
    }

    pub fn checks(&self, function: FunctionId) -> bool {
        self.checked == Checked::All
            || (self.checked == Checked::Production && !self.corpus.in_tests(function))
    }

    pub fn source(&self, id: FunctionId) -> &'a str {
        self.corpus.function(id).span.of(self.corpus.file(id).code())
    }

    /// The text that is lowered, and where the function starts in it.
    fn text(&self, id: FunctionId, reading: Reading) -> (&'a str, u32) {
        match reading {
            Reading::Alone => (self.source(id), 0),
            Reading::InFile => (self.corpus.file(id).code(), self.corpus.function(id).span.start),
        }
    }

    /// `None` if the function cannot be read in this way.
    pub fn lower(&self, id: FunctionId, reading: Reading) -> Option<Excerpt<'a>> {
        let ((text, start), function) = (self.text(id, reading), self.corpus.function(id));
        let span = Span { start, end: start + function.span.end - function.span.start };
        let mut file = self.corpus.file(id).language.lower(text).ok()?;
        if reading == Reading::InFile {
            file.functions
                .retain(|inner| span.contains(inner.span) && (function.is_module() || !inner.is_module()));
        } else if !file.problems.is_empty() {
            return None;
        }
        let is_whole = function.is_module()
            || file.functions.first().is_some_and(|first| first.span == span && !first.is_module());
        is_whole.then_some(Excerpt { file, text, start })
    }

    /// Like `lower`, but remembers long functions, which are asked for once for each of their blocks.
    pub fn lower_once(&self, id: FunctionId, reading: Reading) -> Option<Arc<Excerpt<'a>>> {
        const MIN_BYTES_KEPT: usize = 4096;
        let lower = || self.lower(id, reading).map(Arc::new);
        if self.source(id).len() < MIN_BYTES_KEPT {
            return lower();
        }
        let slot = Arc::clone(self.kept.lock().ok()?.entry((id, reading)).or_default());
        slot.get_or_init(lower).clone()
    }

    /// What `analyse` gives in the first reading of the functions that works. It may depend only on
    /// their text and on `key`, since it is cached, and its offsets count from their starts.
    pub fn run<T: Serialize + DeserializeOwned>(
        &self,
        key: &str,
        ids: &[FunctionId],
        analyse: impl Fn(Reading) -> Option<T>,
    ) -> Option<T> {
        let result = READINGS.into_iter().find_map(|reading| {
            let (texts, starts): (Vec<&str>, Vec<u32>) = ids.iter().map(|&id| self.text(id, reading)).unzip();
            let tag = self.corpus.file(ids[0]).language.tag();
            let key = format!("{key} {:?} {tag} {reading:?} {starts:?}", self.detection.strictness);
            let parts: Vec<&[u8]> = [key.as_str()].into_iter().chain(texts).map(str::as_bytes).collect();
            let Ok(result) = self.cache.remember(&parts, || Ok::<_, Infallible>(analyse(reading)));
            result
        });
        if let (None, Ok(mut unreadable)) = (&result, self.unreadable.lock()) {
            unreadable.extend(ids);
        }
        result
    }

    /// `path:line`
    pub fn place(&self, id: FunctionId, offset: u32) -> String {
        let file = self.corpus.file(id);
        format!("{}:{}", file.path, file.lines().line(offset))
    }

    /// One for each function that no reading worked for.
    pub fn warnings(&self) -> Vec<Warning> {
        let warning = |id: FunctionId| {
            let function = self.corpus.function(id);
            let message = format!(
                "`{}` was compared for copies, but could not be checked for reordering or for bugs; this is a fault of clonecfg, so please report it",
                function.name
            );
            Warning { path: self.corpus.file(id).path.clone(), line: function.start_line, message }
        };
        self.unreadable.lock().map(|ids| ids.iter().copied().map(warning).collect()).unwrap_or_default()
    }
}

#[test]
fn a_function_that_is_not_whole_on_its_own_is_read_in_its_file() {
    let (path, text) = ("a.py".to_owned(), include_str!("../../baselines/format-1/orders.py").to_owned());
    let language = crate::Language::of_path(path.as_ref()).unwrap();
    let parsed = crate::frontend::Input { path, language, text }.parse().unwrap();
    let (corpus, detection) = (crate::fuzzing::corpus(&parsed), Detection::default());
    let cache = Cache::new(None);
    let analyser = Analyser::new(&corpus, detection, &cache, Checked::All);
    let [_, second, third, ..] = corpus.ids().collect::<Vec<_>>()[..] else { panic!("too few functions") };

    let read = analyser.run("name", &[second], |reading| {
        let excerpt = analyser.lower(second, reading).filter(|_| reading != Reading::Alone)?;
        let [only] = &excerpt.file.functions[..] else { return None };
        Some((only.name.clone(), only.span.start - excerpt.start))
    });
    assert_eq!(read, Some((corpus.function(second).name.clone(), 0)));

    assert_eq!(analyser.run("nothing", &[third], |_| None::<()>), None);
    let lines: Vec<u32> = analyser.warnings().iter().map(|warning| warning.line).collect();
    assert_eq!(lines, [corpus.function(third).start_line]);
}

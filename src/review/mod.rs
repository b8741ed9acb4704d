//! The analyses that `scan` runs on candidate groups only: `reordered` groups, and the findings.
//! Each function is lowered again on its own, which costs little beside its whole file.

mod arms;
mod renames;
mod shuffles;

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::sync::{Arc, Mutex, OnceLock};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::detect::{Corpus, Detection, FunctionId, Group};
use crate::fingerprint::Fingerprint;
use crate::ir::File;
use crate::patterns::{self, Catalog, Chain, Context, Facts};
use crate::project::Cache;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    InconsistentRename,
    ArmOrder,
    UnreachableArm,
}

impl Rule {
    pub const ALL: [Self; 3] = [Self::InconsistentRename, Self::ArmOrder, Self::UnreachableArm];

    pub fn name(self) -> &'static str {
        match self {
            Self::InconsistentRename => "inconsistent-rename",
            Self::ArmOrder => "arm-order",
            Self::UnreachableArm => "unreachable-arm",
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::InconsistentRename => "A copy renamed a variable everywhere but in one place",
            Self::ArmOrder => "Two copies have the same overlapping arms in another order",
            Self::UnreachableArm => "An arm, elif or handler in a copy can never run",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Finding {
    pub function: FunctionId,
    pub offset: u32,
    pub rule: Rule,
    pub message: String,
}

/// Each file's facts about types, decoded when first needed.
#[derive(Default)]
pub struct DecodedFacts(OnceLock<Vec<Facts>>);

type Lowered = OnceLock<Option<Arc<File>>>;

pub struct Reviewer<'a> {
    corpus: &'a Corpus,
    detection: Detection,
    cache: &'a Cache,
    /// Whether test code gets findings too.
    with_tests: bool,
    facts: &'a DecodedFacts,
    catalog: OnceLock<Catalog<'a>>,
    /// Changes with any declaration, and so with anything that a verdict rests on.
    facts_hash: OnceLock<Fingerprint>,
    lowered: Mutex<BTreeMap<FunctionId, Arc<Lowered>>>,
}

impl<'a> Reviewer<'a> {
    pub fn new(
        corpus: &'a Corpus,
        detection: Detection,
        cache: &'a Cache,
        with_tests: bool,
        facts: &'a DecodedFacts,
    ) -> Self {
        Self {
            corpus,
            detection,
            cache,
            with_tests,
            facts,
            catalog: OnceLock::new(),
            facts_hash: OnceLock::new(),
            lowered: Mutex::default(),
        }
    }

    /// The findings in the members of groups.
    pub fn findings(&self, groups: &[Group]) -> Vec<Finding> {
        let (mut findings, dead) = rayon::join(|| self.missed_renames(groups), || self.dead_arms(groups));
        findings.extend(dead);
        findings
    }

    fn wants(&self, function: FunctionId) -> bool {
        self.with_tests || !self.corpus.in_tests(function)
    }

    fn source(&self, id: FunctionId) -> &'a str {
        self.corpus.function(id).span.of(&self.corpus.file(id).text)
    }

    /// The function alone. It is the first of the file's, and offsets count from its start.
    fn lower(&self, id: FunctionId) -> Option<File> {
        self.corpus
            .file(id)
            .language
            .lower(self.source(id))
            .ok()
            .filter(|file| file.problems.is_empty() && !file.functions.is_empty())
    }

    /// The same, kept if it is long: such a function may hold hundreds of blocks.
    fn lower_once(&self, id: FunctionId) -> Option<Arc<File>> {
        const MIN_BYTES_KEPT: usize = 4096;
        let lower = || self.lower(id).map(Arc::new);
        if self.source(id).len() < MIN_BYTES_KEPT {
            return lower();
        }
        let slot = Arc::clone(self.lowered.lock().ok()?.entry(id).or_default());
        slot.get_or_init(lower).clone()
    }

    fn place(&self, id: FunctionId, offset: u32) -> String {
        let file = self.corpus.file(id);
        format!("{}:{}", file.path, file.lines().line(offset))
    }

    fn chains(&self, id: FunctionId, file: &File, pairs: patterns::Pairs) -> Vec<Chain> {
        if !(0..file.expr_count()).any(|node| patterns::is_chain(file, crate::ir::ExprId::new(node))) {
            return Vec::new();
        }
        let catalog = self.catalog.get_or_init(|| {
            let files = &self.corpus.files;
            let facts = self.facts.0.get_or_init(|| {
                files.iter().map(|file| postcard::from_bytes(&file.notes.facts).unwrap_or_default()).collect()
            });
            Catalog::new(files.iter().map(|file| file.path.as_str()).zip(facts).collect())
        });
        let owner = self.corpus.function(id).name.rsplit(file.semantics.separator).nth(1);
        patterns::analyse(
            file,
            &Context { catalog, position: id.file as usize, text: self.source(id), owner },
            None,
            pairs,
        )
        .chains
    }

    /// The result of `make`, which may depend on the function and on the project's declarations.
    fn remember<T: Serialize + DeserializeOwned>(
        &self,
        what: &str,
        id: FunctionId,
        make: impl FnOnce() -> T,
    ) -> T {
        let facts = self.facts_hash.get_or_init(|| {
            let mut hasher = blake3::Hasher::new();
            for file in &self.corpus.files {
                hasher.update(file.path.as_bytes()).update(&file.notes.facts);
            }
            Fingerprint::of(hasher.finalize().as_bytes())
        });
        let parts = [what, &self.corpus.file(id).path, &self.corpus.function(id).name, self.source(id)]
            .map(str::as_bytes);
        let Ok(result) =
            self.cache.remember(&[&parts[..], &[&facts.0[..]]].concat(), || Ok::<T, Infallible>(make()));
        result
    }
}

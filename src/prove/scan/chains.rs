//! Decides the chains of single functions, with the types of the whole project.

use std::sync::OnceLock;

use crate::analysis::reordering::{ArmJudge, JudgedChain};
use crate::analysis::{Analyser, Excerpt};
use crate::detect::FunctionId;
use crate::fingerprint::Fingerprint;
use crate::ir::ExprId;
use crate::prove::catalog::{Catalog, Facts};
use crate::prove::chains::{Context, Pairs, Wanted, analyse};
use crate::prove::prefilter::is_chain;
use crate::prove::verdicts::{Chain, Verdict};

/// Each file's facts about types, decoded when first needed.
#[derive(Default)]
pub struct DecodedFacts(OnceLock<Vec<Facts>>);

pub struct ChainJudge<'a> {
    pub(super) analyser: &'a Analyser<'a>,
    facts: &'a DecodedFacts,
    catalog: OnceLock<Catalog<'a>>,
    /// Changes with any declaration, and so with anything that a verdict rests on.
    facts_hash: OnceLock<Fingerprint>,
}

impl<'a> ChainJudge<'a> {
    pub fn new(analyser: &'a Analyser<'a>, facts: &'a DecodedFacts) -> Self {
        Self { analyser, facts, catalog: OnceLock::new(), facts_hash: OnceLock::new() }
    }

    /// What bears on the order of the arms of a function's matches, if chains and handlers.
    pub(super) fn chains(&self, id: FunctionId, excerpt: &Excerpt, pairs: Pairs) -> Vec<Chain> {
        let Excerpt { file, text, .. } = excerpt;
        if !(0..file.expr_count()).any(|node| is_chain(file, ExprId::new(node))) {
            return Vec::new();
        }
        let catalog = self.catalog.get_or_init(|| {
            let files = &self.analyser.corpus.files;
            let facts = self.facts.0.get_or_init(|| {
                files.iter().map(|file| postcard::from_bytes(&file.notes.facts).unwrap_or_default()).collect()
            });
            Catalog::new(files.iter().map(|file| file.path.as_str()).zip(facts).collect())
        });
        let owner = file.semantics.names.qualifier(&self.analyser.corpus.function(id).name);
        let context = Context { catalog, position: id.file as usize, text, owner };
        analyse(file, &context, &[], None, Wanted::Order(pairs))
    }
}

impl ArmJudge for ChainJudge<'_> {
    fn cache_key(&self, what: &str, id: FunctionId) -> String {
        let facts = self.facts_hash.get_or_init(|| {
            let mut hasher = blake3::Hasher::new();
            for file in &self.analyser.corpus.files {
                hasher.update(file.path.as_bytes()).update(&file.notes.facts);
            }
            Fingerprint::of(hasher.finalize().as_bytes())
        });
        format!(
            "{what} {:?} {:?} {facts}",
            self.analyser.corpus.file(id).path,
            self.analyser.corpus.function(id).name
        )
    }

    fn judge(&self, id: FunctionId, excerpt: &Excerpt) -> Vec<JudgedChain> {
        let judged = |chain: Chain| JudgedChain {
            expr: chain.expr,
            has_free_order: chain.disjoint == Verdict::Proved && chain.is_pure,
        };
        self.chains(id, excerpt, &|_| Vec::new()).into_iter().map(judged).collect()
    }
}

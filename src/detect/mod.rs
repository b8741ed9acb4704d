//! Summaries to groups: buckets of equal fingerprints, near misses, and blocks.

mod blocks;
mod corpus;
mod functions;
mod idioms;
mod index;
mod selection;
mod similarity;

pub use blocks::run_at;
pub use corpus::{Corpus, FunctionId, Notes, SourceFile};
pub use functions::shuffled;
pub use similarity::{align, weight};

use std::collections::BTreeSet;
use std::ops::Range;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::fingerprint::{Fingerprint, Strictness, Unit};
use crate::frontend::Language;
use crate::ir::Span;

/// What counts as a clone.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Detection {
    /// How much of a function's wording its fingerprint keeps.
    pub strictness: Strictness,
    /// The least similarity of a near miss, above 0 and up to 1.
    pub similarity: f64,
    /// The least size of a copy, in canonical nodes with repeated shapes counted once.
    pub min_size: u32,
    /// Whether a group may mix languages.
    pub cross_language: bool,
}

impl Default for Detection {
    fn default() -> Self {
        Self { strictness: Strictness::Balanced, similarity: 0.8, min_size: 32, cross_language: false }
    }
}

impl Detection {
    pub(crate) fn check(&self) -> Result<(), String> {
        if !(self.similarity > 0.0 && self.similarity <= 1.0) {
            return Err(format!(
                "the similarity is {}; give a ratio above 0 and up to 1, such as 0.8",
                self.similarity
            ));
        }
        Ok(())
    }

    /// The settings that also find what one small edit would turn into a clone.
    pub(crate) fn relaxed(self) -> Self {
        Self {
            similarity: self.similarity * 0.75,
            min_size: (self.min_size.saturating_mul(3) / 5).max(1),
            ..self
        }
    }

    /// Only code of one family is compared.
    fn family(&self, language: Language) -> Option<Language> {
        (!self.cross_language).then_some(language)
    }
}

/// What the members of a group are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Scope {
    /// Whole functions.
    Function,
    /// Runs of sibling statements.
    Block,
}

/// How alike the members of a group are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum GroupKind {
    /// The same tokens.
    Identical,
    /// The same fingerprint.
    Structural,
    /// Equal after moving independent statements or provably disjoint arms.
    Reordered,
    /// Statements were added, removed or changed.
    Near,
}

impl Scope {
    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Function => "function",
            Self::Block => "block",
        }
    }
}

impl GroupKind {
    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Identical => "identical",
            Self::Structural => "structural",
            Self::Reordered => "reordered",
            Self::Near => "near",
        }
    }
}

/// A function, or a run of statements in one.
#[derive(Clone, Debug)]
pub struct Member {
    pub function: FunctionId,
    /// The function's body, or the run.
    pub span: Span,
    /// Its part of the function's units.
    pub units: Range<usize>,
    pub fingerprint: Fingerprint,
    /// To the group's first member.
    pub similarity: f64,
    /// A larger group already shows most of it.
    pub is_shown: bool,
}

#[derive(Clone, Debug)]
pub struct Group {
    pub scope: Scope,
    pub kind: GroupKind,
    pub members: Vec<Member>,
}

impl Member {
    pub fn whole(corpus: &Corpus, id: FunctionId) -> Self {
        let function = corpus.function(id);
        Self {
            function: id,
            span: function.body,
            units: 0..function.units.len(),
            fingerprint: function.fingerprint,
            similarity: 1.0,
            is_shown: false,
        }
    }

    pub fn units<'a>(&self, corpus: &'a Corpus) -> &'a [Unit] {
        &corpus.function(self.function).units[self.units.clone()]
    }

    /// A hash of its text without layout and comments, which no change to the lowering affects.
    pub fn digest(&self, corpus: &Corpus) -> Fingerprint {
        let file = corpus.file(self.function);
        let text = self.span.of(&file.text);
        let mut bytes = Vec::with_capacity(text.len());
        for token in file
            .language
            .tokens(text)
            .iter()
            .filter(|token| token.kind != crate::frontend::TokenKind::Comment)
        {
            bytes.extend_from_slice(token.span.of(text).as_bytes());
            bytes.push(0);
        }
        Fingerprint::of(&bytes)
    }
}

/// A group's id depends on what the copies do, and not on where they are or how many.
pub fn group_id<'a>(scope: Scope, members: impl Iterator<Item = (&'a str, String)>) -> String {
    let distinct: BTreeSet<_> = members.collect();
    let parts: Vec<&str> =
        distinct.iter().flat_map(|(language, fingerprint)| [*language, fingerprint]).collect();
    Fingerprint::of(format!("{} {}", scope.name(), parts.join(" ")).as_bytes()).short()
}

impl Group {
    /// Its kind is settled last, once its members are.
    pub fn new(scope: Scope, members: Vec<Member>) -> Self {
        Self { scope, kind: GroupKind::Near, members }
    }

    pub fn id(&self, corpus: &Corpus) -> String {
        let members = self.members.iter();
        group_id(
            self.scope,
            members
                .map(|member| (corpus.file(member.function).language.name(), member.fingerprint.to_string())),
        )
    }

    fn classify(&self, corpus: &Corpus) -> GroupKind {
        if self.members.iter().any(|member| member.fingerprint != self.members[0].fingerprint) {
            if self.members.iter().all(|member| member.similarity == 1.0) {
                GroupKind::Reordered
            } else {
                GroupKind::Near
            }
        } else if self.has_same_tokens(corpus) {
            GroupKind::Identical
        } else {
            GroupKind::Structural
        }
    }

    fn has_same_tokens(&self, corpus: &Corpus) -> bool {
        let wording = |member: &Member| member.units(corpus).iter().map(|unit| unit.wording);
        let (first, rest) = (&self.members[0], &self.members[1..]);
        rest.iter().all(|member| wording(member).eq(wording(first))) && {
            let digest = first.digest(corpus);
            rest.iter().all(|member| member.digest(corpus) == digest)
        }
    }
}

/// The data-flow fingerprints of the functions that may be reordered copies.
pub type Sorted = rustc_hash::FxHashMap<FunctionId, Fingerprint>;

pub fn detect(corpus: &Corpus, detection: &Detection, sorted: &Sorted) -> Vec<Group> {
    use rayon::prelude::*;
    let (groups, repeats) =
        rayon::join(|| functions::groups(corpus, detection, sorted), || blocks::repeats(corpus, detection));
    let mut groups = selection::select(corpus, groups, repeats, detection);
    groups.par_iter_mut().for_each(|group| group.kind = group.classify(corpus));
    groups
}

/// Every function that has a partner, or holds a run that is repeated.
pub fn involved(corpus: &Corpus, detection: &Detection) -> BTreeSet<FunctionId> {
    let (groups, repeats) = rayon::join(
        || functions::groups(corpus, detection, &Sorted::default()),
        || blocks::repeats(corpus, detection),
    );
    let whole = groups.iter().flat_map(|group| &group.members).map(|member| member.function);
    whole
        .chain(shuffled(corpus, detection).into_iter().flatten())
        .chain(repeats.iter().flat_map(|repeat| &repeat.starts).map(|start| start.function))
        .collect()
}

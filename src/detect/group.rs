//! A group of copies, and its members.

use std::collections::BTreeSet;
use std::ops::Range;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::corpus::{Corpus, FunctionId};
use crate::fingerprint::{Fingerprint, Unit, Word, fingerprint_of_units};
use crate::frontend::TokenKind;
use crate::ir::Span;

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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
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

/// What showed that the members of a group are copies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum MatchedBy {
    /// The control-flow graphs of their functions.
    Graph,
    /// Their words. They lie outside functions, in a long string, or in a format that has no grammar.
    Tokens,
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
    /// In a group that hashes found, to its first member. In any other, that of the whole group.
    pub similarity: f64,
    /// A larger group already shows most of it.
    pub is_shown: bool,
    /// It starts or ends inside an expression, so its units have more than it has.
    pub is_partial: bool,
    /// It is unlikely to be worth merging, even with the copy that it is most like.
    pub is_marginal: bool,
}

#[derive(Clone, Debug)]
pub struct Group {
    pub scope: Scope,
    pub kind: GroupKind,
    /// The greatest `min_size` at which two of its copies are still found.
    pub size: u32,
    /// How likely two of its copies are the same logic.
    pub confidence: f64,
    /// How likely they are worth acting on.
    pub worth: f64,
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
            is_partial: false,
            is_marginal: false,
        }
    }

    /// Some steps of their `owner`, in the innermost function that holds them. `None` if they have no unit.
    pub fn aligned(corpus: &Corpus, owner: FunctionId, steps: Range<usize>) -> Option<Self> {
        let stretch = corpus.function(owner).steps.stretch(steps.clone());
        let span = corpus.function(owner).steps.span(steps);
        let function = corpus.innermost(owner, span);
        let all = &corpus.function(function).units;
        let [start, end] =
            [span.start, span.end].map(|offset| all.partition_point(|unit| unit.span.start < offset));
        // Code inside a macro call or an expression is a part of that one's unit.
        let units = if start < end {
            start..end
        } else {
            let around = all[..start].iter().rposition(|unit| unit.span.overlaps(span))?;
            around..around + 1
        };
        let is_partial = stretch.is_partial();
        let fingerprint = if is_partial {
            fingerprint_of_words(stretch.words())
        } else {
            fingerprint_of_units(&all[units.clone()])
        };
        Some(Self { span, fingerprint, units, is_partial, ..Self::whole(corpus, function) })
    }

    pub fn matched_by(&self, corpus: &Corpus) -> MatchedBy {
        corpus.function(self.function).passage.map_or(MatchedBy::Graph, |_| MatchedBy::Tokens)
    }

    pub fn units<'a>(&self, corpus: &'a Corpus) -> &'a [Unit] {
        &corpus.function(self.function).units[self.units.clone()]
    }

    /// A hash of its text without layout and comments, which no change to the lowering affects.
    pub fn digest(&self, corpus: &Corpus) -> Fingerprint {
        if self.matched_by(corpus) == MatchedBy::Tokens {
            let steps = &corpus.function(self.function).steps;
            return fingerprint_of_words(steps.stretch(steps.within(self.span)).words());
        }
        let file = corpus.file(self.function);
        let text = self.span.of(file.code());
        let mut bytes = Vec::with_capacity(text.len());
        for token in file.language.tokens(text).iter().filter(|token| token.kind != TokenKind::Comment) {
            bytes.extend_from_slice(token.span.of(text).as_bytes());
            bytes.push(0);
        }
        Fingerprint::of(&bytes)
    }
}

/// The fingerprint of a copy that is a part of an expression.
fn fingerprint_of_words(words: &[Word]) -> Fingerprint {
    Fingerprint::of(&Vec::from_iter(words.iter().flat_map(|word| word.token().to_le_bytes())))
}

/// A group's id depends on what the copies do, and not on where they are or how many.
pub fn group_id<'a>(scope: Scope, members: impl Iterator<Item = (&'a str, String)>) -> String {
    let distinct: BTreeSet<_> = members.collect();
    let parts: Vec<&str> =
        distinct.iter().flat_map(|(language, fingerprint)| [*language, fingerprint]).collect();
    Fingerprint::of(format!("{} {}", scope.name(), parts.join(" ")).as_bytes()).short()
}

impl Group {
    /// Its kind, its size and its scores are settled last, once its members are.
    pub fn new(scope: Scope, members: Vec<Member>) -> Self {
        Self { scope, kind: GroupKind::Near, size: 0, confidence: 0.0, worth: 0.0, members }
    }

    pub fn id(&self, corpus: &Corpus) -> String {
        let key =
            |member: &Member| (corpus.file(member.function).language.name(), member.fingerprint.to_string());
        group_id(self.scope, self.members.iter().map(key))
    }

    pub fn matched_by(&self, corpus: &Corpus) -> MatchedBy {
        self.members[0].matched_by(corpus)
    }

    pub fn is_frozen(&self, corpus: &Corpus) -> bool {
        self.members.iter().any(|member| corpus.is_frozen(member.function))
    }

    pub(super) fn classify(&self, corpus: &Corpus) -> GroupKind {
        if self.matched_by(corpus) == MatchedBy::Tokens {
            let is_same = self.members.iter().all(|member| member.similarity == 1.0);
            return if is_same { GroupKind::Identical } else { GroupKind::Near };
        }
        if self.members.iter().any(|member| member.fingerprint != self.members[0].fingerprint) {
            if self.members.iter().all(|member| member.similarity == 1.0) {
                GroupKind::Reordered
            } else {
                GroupKind::Near
            }
        } else if self.members.iter().any(|member| member.similarity < 1.0) {
            GroupKind::Near
        } else if self.has_same_tokens(corpus) {
            GroupKind::Identical
        } else {
            GroupKind::Structural
        }
    }

    fn has_same_tokens(&self, corpus: &Corpus) -> bool {
        let wording = |member: &Member| member.units(corpus).iter().map(|unit| unit.wording);
        let (first, rest) = (&self.members[0], &self.members[1..]);
        rest.iter().all(|member| member.is_partial || wording(member).eq(wording(first))) && {
            let digest = first.digest(corpus);
            rest.iter().all(|member| member.digest(corpus) == digest)
        }
    }
}

//! Partitions: a comment says that exactly one of some predicates holds for any value.
//!
//! ```text
//! # clonecfg: partition is_leaf, is_branch
//! ```
//!
//! The claim is checked against the predicates' bodies as if they were the arms of a match. Unless
//! that refutes it, every chain of the file may rely on it.

use serde::Serialize;

use super::translate::Translator;
use super::verifier::{Verifier, Wanted};
use super::walk::{Alternative, Question};
use crate::ir::{Directive, File, Span};
use crate::prove::solver::External;
use crate::prove::types::Type;
use crate::prove::verdicts::{Construct, Verdict, Witness};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    Proved,
    /// It is not used.
    Refuted,
    /// The predicates' bodies are not at hand, or do not settle it.
    Assumed,
}

#[derive(Clone, Debug)]
pub struct Partition {
    pub span: Span,
    pub predicates: Vec<String>,
    pub standing: Standing,
    pub witness: Option<Witness>,
}

/// The partitions that a file's comments declare, not yet checked.
pub fn declared_partitions(file: &File) -> Vec<Partition> {
    let unqualified = |path: &str| {
        let mut parts = path.rsplit(|letter: char| !letter.is_alphanumeric() && letter != '_');
        parts.next().unwrap_or(path).to_owned()
    };
    let partition = |directive: &Directive| {
        let paths = directive.text.strip_prefix("partition")?.split([',', ' ']);
        let predicates = paths.filter(|path| !path.is_empty()).map(unqualified).collect();
        Some(Partition { span: directive.span, predicates, standing: Standing::Assumed, witness: None })
    };
    file.directives.iter().filter_map(partition).collect()
}

pub fn check_partition(
    partition: &mut Partition,
    translator: &mut Translator,
    external: Option<&External>,
) -> Option<()> {
    let pure_functions: Vec<_> =
        partition.predicates.iter().map(|name| translator.pure_functions.get(name)).collect::<Option<_>>()?;
    let types: Vec<Type> =
        pure_functions.iter().map(|function| translator.parameter_type(function)).collect::<Option<_>>()?;
    let value = translator.world.fresh("value".to_owned(), types.first()?.clone(), true);
    let arms = pure_functions.iter().map(|function| Alternative {
        span: partition.span,
        holds: translator.open(function, &[value], Translator::condition),
        is_catch_all: false,
    });
    let question = Question {
        construct: Construct::Match,
        expr: pure_functions[0].value,
        subject: Some(value),
        arms: arms.collect(),
        path: Vec::new(),
    };
    let chain =
        Verifier::new(&mut translator.world, translator.file, &question, external, Wanted::Verdicts).chain();
    // Of a parameter without a type, "any other value" may be one that is never passed.
    partition.witness = chain.overlap.or(chain.missed.filter(|_| types[0] != Type::Unknown));
    partition.standing = match (chain.exhaustive, chain.disjoint) {
        _ if partition.witness.is_some() => Standing::Refuted,
        (Verdict::Proved, Verdict::Proved) => Standing::Proved,
        _ => Standing::Assumed,
    };
    Some(())
}

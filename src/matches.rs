//! The job of `clonecfg match`: the verdicts on every chain of a project.

use rayon::prelude::*;
use serde::Serialize;

use crate::error::{Error, ErrorKind};
use crate::graph::Module;
use crate::ir::{ExprId, Span};
use crate::patterns::{
    self, Catalog, Chain, Construct, Context, External, Facts, Standing, Verdict, Witness,
};
use crate::project::{Project, Warning};
use crate::settings::Tests;

#[derive(Serialize)]
pub struct Matches {
    pub schema_version: u32,
    pub summary: Summary,
    pub matches: Vec<Match>,
    pub partitions: Vec<Partition>,
    pub warnings: Vec<Warning>,
}

#[derive(Serialize)]
pub struct Summary {
    pub files: usize,
    pub matches: usize,
    pub exhaustive: Counts,
    pub disjoint: Counts,
    /// Of the arms.
    pub reachable: Counts,
}

#[derive(Default, Serialize)]
pub struct Counts {
    pub proved: usize,
    pub refuted: usize,
    pub unknown: usize,
}

#[derive(Serialize)]
pub struct Match {
    pub path: String,
    pub line: u32,
    pub language: &'static str,
    pub function: String,
    pub construct: Construct,
    pub exhaustive: Verdict,
    pub disjoint: Verdict,
    /// The text of the first of the next two that there is.
    pub witness: Option<String>,
    pub exhaustive_witness: Option<Witness>,
    pub disjoint_witness: Option<Witness>,
    /// It misses a case of a type whose cases are all known.
    pub misses_case: bool,
    pub arms: Vec<Arm>,
}

#[derive(Serialize)]
pub struct Arm {
    pub line: u32,
    /// The first line of its test.
    pub text: String,
    pub reachable: Verdict,
    /// It is unreachable, and neither a last resort nor switched off on purpose.
    pub dead: bool,
    /// The line of an earlier arm that alone takes all its values.
    pub covered_by: Option<u32>,
}

#[derive(Serialize)]
pub struct Partition {
    pub path: String,
    pub line: u32,
    pub predicates: Vec<String>,
    pub status: Standing,
    pub witness: Option<Witness>,
}

impl Counts {
    fn of(verdicts: impl Iterator<Item = Verdict>) -> Self {
        let mut counts = Self::default();
        for verdict in verdicts {
            *match verdict {
                Verdict::Proved => &mut counts.proved,
                Verdict::Refuted => &mut counts.refuted,
                Verdict::Unknown => &mut counts.unknown,
            } += 1;
        }
        counts
    }
}

pub fn check_matches(project: &Project, external: Option<&External>) -> Result<Matches, Error> {
    let pass = project.each(|input| {
        let (file, lines) = input.lower()?;
        let warnings: Vec<Warning> =
            file.problems.iter().map(|problem| input.warning(&lines, problem)).collect();
        // Every file's declarations are needed first, so the files with chains have to wait.
        let has_work = !file.directives.is_empty()
            || (0..file.expr_count()).any(|node| patterns::is_chain(&file, ExprId::new(node)));
        Ok((
            input.path.clone(),
            Facts::of(&file),
            warnings,
            has_work.then_some(Module { input, file, lines }),
        ))
    })?;
    let files = &pass.results;
    let catalog = Catalog::new(files.iter().map(|(path, facts, ..)| (path.as_str(), facts)).collect());
    let found = files.par_iter().enumerate().filter_map(|(position, (.., module))| {
        let module = module.as_ref()?;
        let analysis = patterns::analyse(
            &module.file,
            &Context { catalog: &catalog, position, text: &module.input.text, owner: None },
            external,
            &|_| Vec::new(),
        );
        let is_wanted = |chain: &Chain| {
            project.settings.tests != Tests::Skip || !module.file.functions[chain.function].in_tests
        };
        let matches: Vec<Match> =
            analysis.chains.into_iter().filter(is_wanted).map(|chain| describe(module, chain)).collect();
        let partitions = analysis.partitions.into_iter().map(|partition| Partition {
            path: module.input.path.clone(),
            line: module.lines.line(partition.span.start),
            predicates: partition.predicates,
            status: partition.standing,
            witness: partition.witness,
        });
        Some((matches, partitions.collect::<Vec<_>>()))
    });
    let (matches, partitions): (Vec<_>, Vec<_>) = found.unzip();
    if let Some(failure) = external.and_then(External::failure) {
        return Err(ErrorKind::Program.because(failure));
    }
    let matches: Vec<Match> = matches.into_iter().flatten().collect();
    let summary = Summary {
        files: files.len(),
        matches: matches.len(),
        exhaustive: Counts::of(matches.iter().map(|found| found.exhaustive)),
        disjoint: Counts::of(matches.iter().map(|found| found.disjoint)),
        reachable: Counts::of(matches.iter().flat_map(|found| &found.arms).map(|arm| arm.reachable)),
    };
    let warnings = pass
        .omitted
        .warnings
        .iter()
        .chain(files.iter().flat_map(|(_, _, warnings, _)| warnings))
        .cloned()
        .collect();
    Ok(Matches {
        schema_version: 1,
        summary,
        matches,
        partitions: partitions.into_iter().flatten().collect(),
        warnings,
    })
}

fn describe(module: &Module, chain: Chain) -> Match {
    let line = |span: Span| module.lines.line(span.start);
    let arms = chain.arms.iter().map(|arm| Arm {
        line: line(arm.span),
        text: module.lines.text(line(arm.span), &module.input.text).trim_start().chars().take(200).collect(),
        reachable: arm.reachable,
        dead: arm.is_dead,
        covered_by: arm.covered_by.map(|earlier| line(chain.arms[earlier].span)),
    });
    Match {
        path: module.input.path.clone(),
        line: line(module.file.span(chain.expr)),
        language: module.input.language.name(),
        function: module.file.functions[chain.function].name.clone(),
        construct: chain.construct,
        exhaustive: chain.exhaustive,
        disjoint: chain.disjoint,
        witness: chain.missed.as_ref().or(chain.overlap.as_ref()).map(|witness| witness.text.clone()),
        misses_case: chain.construct == Construct::Match
            && chain.exhaustive == Verdict::Refuted
            && chain.is_closed,
        arms: arms.collect(),
        exhaustive_witness: chain.missed,
        disjoint_witness: chain.overlap,
    }
}

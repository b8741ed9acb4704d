//! `match`: the verdicts on every chain of a project.

use rayon::prelude::*;

use crate::analysis::matches::{
    Catalog, Chain, Construct, Context, External, Facts, Verdict, analyse, is_chain,
};
use crate::error::{Error, ErrorKind, Warning};
use crate::frontend::{Language, Parsed};
use crate::ir::{ExprId, Span};
use crate::project::{FileSet, Progress};
use crate::report::{Counts, Match, MatchArm, MatchPartition, MatchSummary, Matches};
use crate::settings::{Settings, Tests};

pub fn check_matches(
    settings: &Settings,
    external: Option<&External>,
    progress: Progress,
) -> Result<Matches, Error> {
    let files = FileSet::open(settings)?;
    let (covered, others): (Vec<_>, Vec<_>) =
        Language::all().partition(|language| language.semantics().has_match_analysis);
    let (files, mut omitted) = files.setting_aside(others).each(progress, |parsed| {
        let file = &parsed.file;
        // Every file's declarations are needed first, so the files with chains have to wait.
        let has_work = !file.directives.is_empty()
            || (0..file.expr_count()).any(|node| is_chain(file, ExprId::new(node)));
        (parsed.input.path.clone(), Facts::of(file), has_work.then_some(parsed))
    })?;
    if !omitted.set_aside.is_empty() {
        let names = |languages: &mut dyn Iterator<Item = &Language>| {
            Vec::from_iter(languages.map(|language| language.name())).join(", ")
        };
        let message = format!(
            "match analysis does not cover {}; it covers {}",
            names(&mut omitted.set_aside.iter()),
            names(&mut covered.iter())
        );
        if files.is_empty() {
            return Err(ErrorKind::Input.because(format!("no file was analysed: {message}")));
        }
        omitted.warnings.push(Warning::of_project(message));
    }
    let catalog = Catalog::new(files.iter().map(|(path, facts, ..)| (path.as_str(), facts)).collect());
    let found = files.par_iter().enumerate().filter_map(|(position, (.., parsed))| {
        let parsed = parsed.as_ref()?;
        let verdicts = analyse(
            &parsed.file,
            &Context { catalog: &catalog, position, text: &parsed.input.text, owner: None },
            external,
            &|_| Vec::new(),
        );
        let is_wanted =
            |chain: &Chain| settings.tests != Tests::Skip || !parsed.file.functions[chain.function].in_tests;
        let matches: Vec<Match> =
            verdicts.chains.into_iter().filter(is_wanted).map(|chain| describe(parsed, chain)).collect();
        let partitions = verdicts.partitions.into_iter().map(|partition| MatchPartition {
            path: parsed.input.path.clone(),
            line: parsed.lines.line(partition.span.start),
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
    let summary = MatchSummary {
        files: files.len(),
        matches: matches.len(),
        exhaustive: Counts::of(matches.iter().map(|found| found.exhaustive)),
        disjoint: Counts::of(matches.iter().map(|found| found.disjoint)),
        reachable: Counts::of(matches.iter().flat_map(|found| &found.arms).map(|arm| arm.reachable)),
    };

    Ok(Matches {
        schema_version: 1,
        summary,
        matches,
        partitions: partitions.into_iter().flatten().collect(),
        warnings: omitted.warnings,
    })
}

fn describe(parsed: &Parsed, chain: Chain) -> Match {
    let line = |span: Span| parsed.lines.line(span.start);
    let arms = chain.arms.iter().map(|arm| MatchArm {
        line: line(arm.span),
        text: parsed.lines.text(line(arm.span), &parsed.input.text).trim_start().chars().take(200).collect(),
        reachable: arm.reachable,
        dead: arm.is_dead,
        covered_by: arm.covered_by.map(|earlier| line(chain.arms[earlier].span)),
    });
    Match {
        path: parsed.input.path.clone(),
        line: line(parsed.file.span(chain.expr)),
        language: parsed.input.language.name(),
        function: parsed.file.functions[chain.function].name.clone(),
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

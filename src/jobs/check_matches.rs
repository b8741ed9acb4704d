//! `match`: the verdicts on every chain and contract of a project.

use std::collections::BTreeSet;

use rayon::prelude::*;

use crate::error::{Error, ErrorKind, Warning};
use crate::fingerprint::IgnoredSpans;
use crate::frontend::{Language, Parsed};
use crate::ir::Function;
use crate::project::{FileSet, Progress};
use crate::prove::{
    Catalog, Check, Checked, Context, Contracts, External, Facts, Partition, Program, Standing, Wanted,
    analyse, globals, partitions,
};
use crate::report::{
    Counts, Match, MatchPartition, MatchSummary, Matches, describe_chain, describe_check, locate,
};
use crate::settings::{Settings, Tests};

const IMPURE: &str = "this `refinement` has no effect, because the function has a loop, a mutation or an unknown call; write it with recursion alone";

const CONTRADICTORY: &str =
    "no arguments meet what this function requires, so anything is proved of it; correct the condition";

pub fn check_matches(
    settings: &Settings,
    external: Option<&External>,
    progress: Progress,
) -> Result<Matches, Error> {
    let (covered, others): (Vec<_>, Vec<_>) =
        Language::all().partition(|language| language.semantics().has_match_analysis);
    let file_set = FileSet::open(settings)?.setting_aside(others);
    let read = |parsed: Parsed, _| (Facts::of(&parsed.file), globals(&parsed), parsed);
    let (mut files, mut omitted) = file_set.each(progress, read)?;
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
    // A verdict depends on the types, callers and assignments of the whole project. It is given for the named files, which come first.
    let (named, languages) =
        (files.len(), BTreeSet::from_iter(files.iter().map(|(.., parsed)| parsed.input.language)));
    files.extend(file_set.each_other(&languages, progress, read));
    let types =
        Catalog::new(files.iter().map(|(facts, _, parsed)| (parsed.input.path.as_str(), facts)).collect());
    let program = Program::new(files.iter().map(|(_, globals, parsed)| (parsed, &globals[..])), &types);
    let contracts = Contracts::new(&program);
    let is_wanted = |function: &Function| settings.tests != Tests::Skip || !function.in_tests;
    let checked = Checked::new(&contracts, external, &is_wanted);
    let context = |position: usize| Context {
        catalog: &types,
        position,
        text: &program.files[position].input.text,
        owner: None,
    };
    let mut declared = Vec::new();
    for home in 0..files.len() {
        let own = partitions(program.file(home), &context(home), external);
        declared.extend(own.into_iter().map(|partition| (home, partition)));
    }

    let chains_of = |position: usize| {
        let usable = declared.iter().filter(|(home, partition)| {
            partition.standing != Standing::Refuted
                && (*home == position || program.sees_partition(position, *home, &partition.predicates))
        });
        let usable = Vec::from_iter(usable.map(|(_, partition)| partition.predicates.clone()));
        let mut chains =
            analyse(program.file(position), &context(position), &usable, external, Wanted::Verdicts);
        chains.retain(|chain| is_wanted(program.function((position, chain.function))));
        checked.decide(position, &mut chains);
        Vec::from_iter(chains.into_iter().map(|chain| describe_chain(&contracts, position, chain)))
    };
    let matches: Vec<Match> = (0..named).into_par_iter().flat_map_iter(chains_of).collect();
    omitted.warnings.extend(contract_warnings(&program, &checked, named));
    if let Some(failure) = external.and_then(External::failure) {
        return Err(ErrorKind::Program.because(failure));
    }
    let is_named = |check: &&Check| check.place.0 < named || contracts.all[check.contract].place.0 < named;
    let checks =
        Vec::from_iter(checked.checks.iter().filter(is_named).map(|check| describe_check(&contracts, check)));
    let summary = MatchSummary {
        files: named,
        matches: matches.len(),
        exhaustive: Counts::of(matches.iter().map(|found| found.exhaustive)),
        disjoint: Counts::of(matches.iter().map(|found| found.disjoint)),
        reachable: Counts::of(matches.iter().flat_map(|found| &found.arms).map(|arm| arm.reachable)),
        contracts: Counts::of(checks.iter().map(|check| check.verdict)),
    };
    let partitions = declared.into_iter().filter(|&(home, _)| home < named).map(|(home, partition)| {
        let Partition { span, predicates, standing, witness, .. } = partition;
        let (path, line) = locate(&program, (home, span.start));
        MatchPartition { path, line, predicates, status: standing, witness }
    });

    Ok(Matches {
        schema_version: 1,
        summary,
        matches,
        partitions: partitions.collect(),
        contracts: checks,
        warnings: omitted.warnings,
    })
}

/// Those of the first `named` files.
fn contract_warnings(program: &Program, checked: &Checked, named: usize) -> Vec<Warning> {
    let impure = checked.impure_refinements().into_iter().map(|place| (place, IMPURE.to_owned()));
    let contradictory = checked.contradictions().into_iter().map(|place| (place, CONTRADICTORY.to_owned()));
    // A misspelt word would make a contract vanish.
    let misspelt = program.files.iter().enumerate().flat_map(|(position, parsed)| {
        let problems = IgnoredSpans::new(&parsed.file, &parsed.lines, &parsed.input.text).problems;
        problems.into_iter().map(move |problem| ((position, problem.offset), problem.message))
    });
    let warning = |(place, message)| {
        let (path, line) = locate(program, place);
        Warning { path, line, message }
    };
    let all = checked.contracts.faults.iter().cloned().chain(impure).chain(contradictory).chain(misspelt);
    all.filter(|&((position, _), _)| position < named).map(warning).collect()
}

//! `match`: the verdicts on every chain and contract of a project.

use rayon::prelude::*;

use crate::analysis::matches::{
    Catalog, Chain, Check, Checked, Construct, Context, Contract, Contracts, External, Facts, Outcome,
    Partition, Program, Reason, Standing, Verdict, analyse, globals, partitions,
};
use crate::error::{Error, ErrorKind, Warning};
use crate::fingerprint::Suppressions;
use crate::frontend::Language;
use crate::ir::{Function, Span};
use crate::project::{FileSet, Progress};
use crate::report::{
    Counts, Match, MatchArm, MatchCheck, MatchContract, MatchPartition, MatchSummary, Matches,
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
    let files = FileSet::open(settings)?;
    let (covered, others): (Vec<_>, Vec<_>) =
        Language::all().partition(|language| language.semantics().has_match_analysis);
    let (files, mut omitted) = files
        .setting_aside(others)
        .each(progress, |parsed| (Facts::of(&parsed.file), globals(&parsed), parsed))?;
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
    let types =
        Catalog::new(files.iter().map(|(facts, _, parsed)| (parsed.input.path.as_str(), facts)).collect());
    let globals =
        Catalog::new(files.iter().map(|(_, facts, parsed)| (parsed.input.path.as_str(), facts)).collect());
    let program = Program::new(files.iter().map(|(.., parsed)| parsed).collect(), &types, &globals);
    let contracts = Contracts::new(&program);
    let is_wanted = |function: &Function| settings.tests != Tests::Skip || !function.in_tests;
    let checked = Checked::new(&contracts, external, &is_wanted);
    let context = |position: usize| Context {
        catalog: &types,
        position,
        text: &program.files[position].input.text,
        owner: None,
    };
    let declared = (0..files.len()).flat_map(|home| {
        partitions(program.file(home), &context(home), external)
            .into_iter()
            .map(move |partition| (home, partition))
    });
    let declared: Vec<(usize, Partition)> = declared.collect();

    let chains_of = |position: usize| {
        let usable = declared.iter().filter(|(home, partition)| {
            partition.standing != Standing::Refuted
                && (*home == position || program.sees_partition(position, *home, &partition.predicates))
        });
        let usable = Vec::from_iter(usable.map(|(_, partition)| partition.predicates.clone()));
        let mut chains =
            analyse(program.file(position), &context(position), &usable, external, &|_| Vec::new());
        chains.retain(|chain| is_wanted(program.function((position, chain.function))));
        checked.decide(position, &mut chains);
        Vec::from_iter(chains.into_iter().map(|chain| describe(&program, &contracts, position, chain)))
    };
    let matches: Vec<Match> = (0..files.len()).into_par_iter().flat_map_iter(chains_of).collect();
    omitted.warnings.extend(contract_warnings(&program, &checked));
    if let Some(failure) = external.and_then(External::failure) {
        return Err(ErrorKind::Program.because(failure));
    }
    let summary = MatchSummary {
        files: files.len(),
        matches: matches.len(),
        exhaustive: Counts::of(matches.iter().map(|found| found.exhaustive)),
        disjoint: Counts::of(matches.iter().map(|found| found.disjoint)),
        reachable: Counts::of(matches.iter().flat_map(|found| &found.arms).map(|arm| arm.reachable)),
    };
    let partitions = declared.into_iter().map(|(home, partition)| {
        let (path, line) = locate(&program, (home, partition.span.start));
        MatchPartition {
            path,
            line,
            predicates: partition.predicates,
            status: partition.standing,
            witness: partition.witness,
        }
    });

    Ok(Matches {
        schema_version: 1,
        summary,
        matches,
        partitions: partitions.collect(),
        contracts: checked.checks.iter().map(|check| describe_check(&program, &contracts, check)).collect(),
        warnings: omitted.warnings,
    })
}

fn contract_warnings(program: &Program, checked: &Checked) -> Vec<Warning> {
    let impure = checked.impure_refinements().into_iter().map(|place| (place, IMPURE.to_owned()));
    let contradictory = checked.contradictions().into_iter().map(|place| (place, CONTRADICTORY.to_owned()));
    // A misspelt word would make a contract vanish.
    let misspelt = program.files.iter().enumerate().flat_map(|(position, parsed)| {
        let problems = Suppressions::new(&parsed.file, &parsed.lines).problems;
        problems.into_iter().map(move |problem| ((position, problem.offset), problem.message))
    });
    let warning = |(place, message)| {
        let (path, line) = locate(program, place);
        Warning { path, line, message }
    };
    checked
        .contracts
        .faults
        .iter()
        .cloned()
        .chain(impure)
        .chain(contradictory)
        .chain(misspelt)
        .map(warning)
        .collect()
}

/// The path and the line of an offset in a file.
fn locate(program: &Program, (position, offset): (usize, u32)) -> (String, u32) {
    let parsed = program.files[position];
    (parsed.input.path.clone(), parsed.lines.line(offset))
}

fn describe_contract(program: &Program, contract: &Contract) -> MatchContract {
    let (path, line) = locate(program, contract.place);
    MatchContract {
        kind: contract.kind,
        path,
        line,
        text: contract.text.clone(),
        implicit: contract.is_implicit(),
    }
}

fn explain(contracts: &Contracts, check: &Check, reason: Reason) -> String {
    let parsed = contracts.program.files[check.place.0];
    let text = match reason {
        Reason::Code(span) => {
            let first = span.of(&parsed.input.text).lines().next().unwrap_or_default();
            let code = String::from_iter(first.trim_end_matches([':', '{', ';', ' ']).chars().take(60));
            return format!(
                "it depends on `{code}` at line {}, of which too little is known",
                parsed.lines.line(span.start)
            );
        }
        Reason::Withheld(other) => {
            return format!(
                "it may need `{}`, which is refuted or cannot be used",
                contracts.all[other].text
            );
        }
        Reason::Contract => {
            "a call, an operator or a name in the contract is not understood for these values"
        }
        Reason::Untyped => {
            "it depends on an argument that has no declared type, or one such as a float that is not analysed"
        }
        Reason::Undecided => "no proof was found, and no input that is sure to get here and fail",
        Reason::FalseIfReached => "it fails whenever this line is reached, but no input is known to reach it",
        Reason::TooLarge => "the function is too large",
        Reason::Changed => {
            "a field that it names may change here, and an invariant on such a field is not used"
        }
        Reason::Hidden => {
            "this use cannot be checked: it passes the name as a value, makes a changed copy, or is in a macro, a constant or a decorator"
        }
        Reason::Generated => {
            "a derive, a decorator or a base makes values of this type, and those cannot be checked"
        }
        Reason::CalledBack => {
            "an operator, a decorator or a library may call it without naming it, and such calls cannot be checked"
        }
        Reason::Namesake => "a call by this name may be one of it, and is not proved to meet the contract",
    };
    text.to_owned()
}

fn describe_check(program: &Program, contracts: &Contracts, check: &Check) -> MatchCheck {
    let (path, line) = locate(program, check.place);
    let (mut assumes, mut witness, mut reason) = Default::default();
    match &check.outcome {
        Outcome::Proved(all) => {
            assumes = all.iter().map(|&id| describe_contract(program, &contracts.all[id])).collect()
        }
        Outcome::Refuted(found) => witness = Some(found.text.clone()),
        &Outcome::Unknown(cause) => reason = Some(explain(contracts, check, cause)),
    }
    MatchCheck {
        kind: contracts.all[check.contract].kind,
        path,
        line,
        function: check.function.map(|id| program.function(id).name.clone()),
        verdict: check.verdict(),
        at_end: check.is_at_end,
        witness,
        reason,
        contract: describe_contract(program, &contracts.all[check.contract]),
        assumes,
    }
}

fn describe(program: &Program, contracts: &Contracts, position: usize, chain: Chain) -> Match {
    let parsed = program.files[position];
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
        assumes: chain.assumes.iter().map(|&id| describe_contract(program, &contracts.all[id])).collect(),
        exhaustive_witness: chain.missed,
        disjoint_witness: chain.overlap,
    }
}

//! Turns what match analysis found into the entries of its report.

use std::collections::BTreeSet;

use super::{Match, MatchArm, MatchCheck, MatchContract};
use crate::ir::Span;
use crate::prove::{Chain, Check, Contracts, Outcome, Program, Reason};

/// How many characters of some code a reason quotes.
const MAX_QUOTED: usize = 60;

/// The path and the line of an offset in a file.
pub fn locate(program: &Program, (position, offset): (usize, u32)) -> (String, u32) {
    let parsed = program.files[position];
    (parsed.input.path.clone(), parsed.lines.line(offset))
}

fn describe_contract(contracts: &Contracts, id: usize) -> MatchContract {
    let contract = &contracts.all[id];
    let (path, line) = locate(contracts.program, contract.place);
    let text = contract.text.clone();
    MatchContract { kind: contract.kind, path, line, text, implicit: contract.is_implicit() }
}

fn describe_contracts(contracts: &Contracts, ids: &BTreeSet<usize>) -> Vec<MatchContract> {
    ids.iter().map(|&id| describe_contract(contracts, id)).collect()
}

/// The start of some code.
fn excerpt(code: &str) -> String {
    let first = code.lines().next().unwrap_or_default().trim_end_matches([':', '{', ';', ' ']);
    let cut = first.char_indices().nth(MAX_QUOTED);
    cut.map_or_else(|| first.to_owned(), |(end, _)| format!("{}…", &first[..end]))
}

fn explain(contracts: &Contracts, check: &Check, reason: Reason) -> String {
    let parsed = contracts.program.files[check.place.0];
    let text = match reason {
        Reason::Code(span) => {
            let code = excerpt(span.of(&parsed.input.text));
            let line = parsed.lines.line(span.start);
            return format!("it depends on `{code}` at line {line}, of which too little is known");
        }
        Reason::Withheld(other) => {
            let needed = &contracts.all[other].text;
            return format!("it may need `{needed}`, which is refuted or cannot be used");
        }
        Reason::Contract(id, Some(part)) if let Some(code) = contracts.all[id].text_of(part) => {
            return format!("too little is known of `{}` in the contract, for these values", excerpt(code));
        }
        Reason::Contract(..) => "nothing that is understood shows that the argument has this type",
        Reason::Mutable => "it names a parameter that is mutable, and changes to one are not followed",
        Reason::MayEnd => {
            "it is not proved that every path comes to a `return`, and the others give no value"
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
        Reason::Namesake => {
            "the callee is not known but has the same name, and the call is not proved to meet the contract"
        }
    };
    text.to_owned()
}

pub fn describe_check(contracts: &Contracts, check: &Check) -> MatchCheck {
    let program = contracts.program;
    let (path, line) = locate(program, check.place);
    let (mut assumes, mut witness, mut reason) = Default::default();
    match &check.outcome {
        Outcome::Proved(all) => assumes = describe_contracts(contracts, all),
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
        contract: describe_contract(contracts, check.contract),
        assumes,
    }
}

pub fn describe_chain(contracts: &Contracts, position: usize, chain: Chain) -> Match {
    let parsed = contracts.program.files[position];
    let line = |span: Span| parsed.lines.line(span.start);
    let arms = chain.arms.iter().map(|arm| MatchArm {
        line: line(arm.span),
        text: parsed.lines.text(line(arm.span), &parsed.input.text).trim_start().chars().take(200).collect(),
        reachable: arm.reachable,
        dead: arm.is_dead,
        covered_by: arm.covered_by.map(|earlier| line(chain.arms[earlier].span)),
        ruled_out_by: describe_contracts(contracts, &arm.ruled_out_by),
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
        misses_case: chain.misses_case(),
        arms: arms.collect(),
        assumes: describe_contracts(contracts, &chain.assumes),
        exhaustive_witness: chain.missed,
        disjoint_witness: chain.overlap,
    }
}

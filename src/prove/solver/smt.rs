//! Sends formulas, as SMT-LIB 2, to a solver that runs as a process.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::io::{Read, Write};
use std::process::{Command, Stdio};
use std::sync::{OnceLock, mpsc};
use std::time::Duration;

use super::formula::{Answer, Formula, Formulas, Model, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Solver {
    Z3,
    Cvc5,
}

pub struct External {
    program: &'static str,
    arguments: &'static [&'static str],
    limit: Duration,
    /// The first thing that it said which was no answer.
    failure: OnceLock<String>,
}

impl External {
    /// Fails unless the solver is installed and answers a trivial question.
    pub fn find(solver: Solver, limit: Duration) -> Result<Self, String> {
        let (program, arguments): (_, &[_]) = match solver {
            Solver::Z3 => ("z3", &["-smt2", "-in"]),
            Solver::Cvc5 => ("cvc5", &["--lang=smt2"]),
        };
        let this = Self { program, arguments, limit, failure: OnceLock::new() };
        let cure = format!(
            "install it, as with `apt-get install {program}`, or leave out --solver to use the built-in prover"
        );
        match this.run("(set-logic QF_LIA)\n(check-sat)\n".to_owned(), limit.max(Duration::from_secs(5))) {
            Ok(Some(output)) if output.trim() == "sat" => Ok(this),
            Ok(_) => Err(format!("the solver `{program}` does not answer in SMT-LIB 2; {cure}")),
            Err(error) => Err(format!("the solver `{program}` cannot be run ({error}); {cure}")),
        }
    }

    pub fn failure(&self) -> Option<String> {
        self.failure.get().map(|said| {
            format!("the solver `{}` failed ({said}); mend it, or leave out --solver", self.program)
        })
    }

    /// `None` if the time ran out.
    fn run(&self, script: String, limit: Duration) -> std::io::Result<Option<String>> {
        let mut child = Command::new(self.program)
            .args(self.arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()?;
        let (pipes, (sender, receiver)) = (child.stdin.take().zip(child.stdout.take()), mpsc::channel());
        std::thread::Builder::new().spawn(move || {
            let (mut input, mut output) = pipes?;
            let mut text = String::new();
            // A solver that quits early closes the pipe; what it said until then tells why.
            _ = input.write_all(script.as_bytes());
            drop(input);
            _ = output.read_to_string(&mut text);
            sender.send(text).ok()
        })?;
        let output = receiver.recv_timeout(limit).ok();
        _ = child.kill();
        child.wait()?;
        Ok(output)
    }

    pub(super) fn check(&self, formulas: &Formulas, assumed: &[Formula]) -> Answer {
        let output = match self.run(script(formulas, assumed), self.limit) {
            Ok(None) => return Answer::Unknown,
            Ok(Some(output)) => output,
            Err(error) => error.to_string(),
        };
        match output.split_whitespace().next() {
            Some("unsat") => Answer::Unsatisfiable,
            // No witness is shown on a solver's word alone.
            Some("sat") => Some(model(&output))
                .filter(|model| !formulas.evaluate(assumed, model).contains(&false))
                .map_or(Answer::Unknown, Answer::Satisfiable),
            Some("unknown" | "timeout") => Answer::Unknown,
            _ => {
                self.failure.get_or_init(|| output.lines().next().unwrap_or("it said nothing").to_owned());
                Answer::Unknown
            }
        }
    }
}

fn script(formulas: &Formulas, assumed: &[Formula]) -> String {
    let number =
        |value: i128| if value < 0 { format!("(- {})", value.unsigned_abs()) } else { value.to_string() };
    let (mut variables, mut definitions) = (BTreeSet::new(), String::new());
    for formula in formulas.under(assumed.iter().copied()) {
        let body = match formulas.node(formula) {
            Node::Atom(atom) => {
                variables.insert((format!("b{atom}"), "Bool"));
                format!("b{atom}")
            }
            Node::AtMostZero(sum) => {
                variables.extend(sum.weights.keys().map(|variable| (format!("i{variable}"), "Int")));
                let products: String = sum
                    .weights
                    .iter()
                    .map(|(variable, &weight)| format!(" (* {} i{variable})", number(weight)))
                    .collect();
                format!("(<= (+ {}{products}) 0)", number(sum.constant))
            }
            Node::Not(inner) => format!("(not f{})", inner.index()),
            Node::All(parts) if parts.is_empty() => "true".to_owned(),
            Node::All(parts) => {
                format!("(and{})", parts.iter().map(|part| format!(" f{}", part.index())).collect::<String>())
            }
        };
        _ = writeln!(definitions, "(define-fun f{} () Bool {body})", formula.index());
    }
    let declarations: String =
        variables.iter().map(|(name, sort)| format!("(declare-const {name} {sort})\n")).collect();
    let assertions: String =
        assumed.iter().map(|formula| format!("(assert f{})\n", formula.index())).collect();
    let names: Vec<&str> = variables.iter().map(|(name, _)| name.as_str()).collect();
    let values =
        if names.is_empty() { String::new() } else { format!("(get-value ({}))\n", names.join(" ")) };
    format!(
        "(set-option :produce-models true)\n(set-logic QF_LIA)\n{declarations}{definitions}{assertions}(check-sat)\n{values}"
    )
}

/// Reads `((b0 true) (i1 (- 3)))`.
fn model(output: &str) -> Model {
    let mut words = output
        .split(|letter: char| letter.is_whitespace() || "()".contains(letter))
        .filter(|word| !word.is_empty());
    let mut model = Model::default();
    while let Some(word) = words.next() {
        let Some((sort, Ok(variable))) =
            word.split_at_checked(1).map(|(sort, digits)| (sort, digits.parse::<u32>()))
        else {
            continue;
        };
        match (sort, words.next()) {
            ("b", Some("true")) => _ = model.atoms.insert(variable),
            ("i", Some("-")) => model.integers.extend(
                words.next().and_then(|digits| digits.parse::<i128>().ok()).map(|value| (variable, -value)),
            ),
            ("i", Some(digits)) => model.integers.extend(digits.parse().ok().map(|value| (variable, value))),
            _ => {}
        }
    }
    model
}

//! The verdicts on random functions with random contracts, against running each on every small input.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::Value;

use super::judge::{Judge, numbers_after};
use crate::project::Project;

const PROGRAMS: u64 = 120;
/// Two parameters, a local variable, and what an `ensures` calls the value.
const NAMES: [&str; 4] = ["a", "b", "x", "result"];
type Variables = [i128; 4];

/// `variable + weight * other + constant`
#[derive(Clone, Copy)]
struct Sum(usize, i128, usize, i128);

/// `sum OP 0`
#[derive(Clone, Copy)]
struct Test(Sum, &'static str);

enum Step {
    Set(Sum),
    /// It sets the local variable to a third of the sum, or to the remainder.
    Divide(Sum, bool),
    /// It sets the local variable.
    Call(usize, Sum, Sum),
    If(Test, Vec<Statement>),
    Twice(Vec<Statement>),
    Return(Sum),
}

/// With its line.
type Statement = (usize, Step);

struct Function {
    is_rust: bool,
    requires: Test,
    ensures: Test,
    body: Vec<Statement>,
}

impl Sum {
    fn value(self, variables: &Variables) -> i128 {
        variables[self.0] + self.1 * variables[self.2] + self.3
    }

    fn text(self) -> String {
        format!("{} + {} * {} + {}", NAMES[self.0], self.1, NAMES[self.2], self.3)
    }
}

impl Test {
    fn holds(self, variables: &Variables) -> bool {
        let value = self.0.value(variables);
        [("<", value < 0), (">=", value >= 0), ("!=", value != 0)].contains(&(self.1, true))
    }

    fn text(self) -> String {
        format!("{} {} 0", self.0.text(), self.1)
    }
}

/// Makes functions, and writes their source as it goes.
struct Writer {
    random: Rng,
    is_rust: bool,
    lines: Vec<String>,
}

impl Writer {
    /// Of the first `count` variables.
    fn sum(&mut self, count: usize) -> Sum {
        let weight = [0, 0, 0, 1, -1][self.random.usize(..5)];
        Sum(self.random.usize(..count), weight, self.random.usize(..count), self.random.i128(-2..=2))
    }

    fn test(&mut self, count: usize) -> Test {
        Test(self.sum(count), ["<", ">=", ">=", "!="][self.random.usize(..4)])
    }

    fn line(&mut self, depth: usize, python: &str, rust: &str) -> usize {
        self.lines.push("    ".repeat(depth) + if self.is_rust { rust } else { python });
        self.lines.len()
    }

    fn simple(&mut self, depth: usize, step: Step) -> Statement {
        let text = match &step {
            Step::Set(sum) => format!("x = {}", sum.text()),
            Step::Divide(sum, true) => format!("x = ({}) % 3", sum.text()),
            Step::Divide(sum, false) => {
                format!("x = ({}) {} 3", sum.text(), if self.is_rust { "/" } else { "//" })
            }
            Step::Call(callee, one, other) => format!("x = f{callee}({}, {})", one.text(), other.text()),
            Step::Return(sum) => format!("return {}", sum.text()),
            _ => unreachable!(),
        };
        (self.line(depth, &text, &format!("{text};")), step)
    }

    fn branch(
        &mut self,
        depth: usize,
        test: Test,
        body: impl FnOnce(&mut Self) -> Vec<Statement>,
    ) -> Statement {
        self.line(depth, &format!("if {}:", test.text()), &format!("if {} {{", test.text()));
        let body = body(self);
        (self.line(depth, "", "}"), Step::If(test, body))
    }

    fn block(&mut self, own: usize, depth: usize, must_return: bool) -> Vec<Statement> {
        let mut block = Vec::from_iter((0..self.random.usize(1..3)).map(|_| self.statement(own, depth)));
        if must_return || self.random.bool() {
            let value = self.sum(3);
            block.push(self.simple(depth, Step::Return(value)));
        }
        block
    }

    fn statement(&mut self, own: usize, depth: usize) -> Statement {
        let (one, other, test) = (self.sum(3), self.sum(3), self.test(3));
        match self.random.u8(..10) {
            0..4 if depth < 3 => self.branch(depth, test, |this| this.block(own, depth + 1, false)),
            4 if depth < 2 => {
                self.line(depth, "for _ in range(2):", "for _ in 0..2 {");
                let body = self.block(own, depth + 1, false);
                (self.line(depth, "", "}"), Step::Twice(body))
            }
            // The function calls itself with `a - 1`, while `a` is from 1 to 3.
            5 if depth < 2 => self.branch(depth, Test(Sum(0, 0, 0, -1), ">="), |this| {
                let call = Step::Call(own, Sum(0, 0, 0, -1), other);
                vec![this.branch(depth + 1, Test(Sum(0, 0, 0, -4), "<"), |this| {
                    vec![this.simple(depth + 2, call)]
                })]
            }),
            6..9 if own > 0 => self.simple(depth, Step::Call(own - 1, one, other)),
            9 => self.simple(depth, Step::Divide(one, test.1 == "<")),
            _ => self.simple(depth, Step::Set(one)),
        }
    }

    fn function(&mut self, own: usize) -> Function {
        let (requires, mut ensures) = (self.test(2), self.test(2));
        ensures.0.0 = 3;
        for (word, test) in [("requires", requires), ("ensures", ensures)] {
            let comment = format!("clonecfg: {word} {}", test.text());
            self.line(0, &format!("# {comment}"), &format!("// {comment}"));
        }
        self.line(
            0,
            &format!("def f{own}(a: int, b: int) -> int:"),
            &format!("fn f{own}(a: i64, b: i64) -> i64 {{"),
        );
        self.line(1, "x = 0", "let mut x: i64 = 0;");
        let body = self.block(own, 1, true);
        self.line(0, "", "}");
        Function { is_rust: self.is_rust, requires, ensures, body }
    }
}

/// Gives the value that the block returns, if it does. Adds the lines of its own at which a contract fails.
fn run(
    all: &[Function],
    own: usize,
    block: &[Statement],
    variables: &mut Variables,
    failed: &mut BTreeSet<usize>,
) -> Option<i128> {
    block.iter().find_map(|(line, step)| match step {
        Step::Set(sum) => {
            variables[2] = sum.value(variables);
            None
        }
        &Step::Divide(sum, is_remainder) => {
            let whole = sum.value(variables);
            let third = if all[own].is_rust { whole / 3 } else { whole.div_euclid(3) };
            variables[2] = if is_remainder { whole - 3 * third } else { third };
            None
        }
        &Step::Call(callee, one, other) => {
            let mut inner = [one.value(variables), other.value(variables), 0, 0];
            failed.extend((!all[callee].requires.holds(&inner)).then_some(line));
            variables[2] = run(all, callee, &all[callee].body, &mut inner, &mut BTreeSet::new()).unwrap();
            None
        }
        Step::If(test, body) => test.holds(variables).then(|| run(all, own, body, variables, failed))?,
        Step::Twice(body) => (0..2).find_map(|_| run(all, own, body, variables, failed)),
        Step::Return(sum) => {
            variables[3] = sum.value(variables);
            failed.extend((!all[own].ensures.holds(variables)).then_some(line));
            Some(variables[3])
        }
    })
}

/// The lines of a function at which a contract fails for an input, if that meets what the function requires.
fn failures(all: &[Function], own: usize, [a, b]: [i128; 2]) -> BTreeSet<usize> {
    let (mut variables, mut failed) = ([a, b, 0, 0], BTreeSet::new());
    if all[own].requires.holds(&variables) {
        run(all, own, &all[own].body, &mut variables, &mut failed);
    }
    failed
}

#[test]
fn on_integers_no_proof_and_no_witness_is_false() {
    let project = Project::new(&[]);
    let programs = Vec::from_iter((0..PROGRAMS).map(|seed| {
        let mut writer = Writer { random: Rng::with_seed(seed), is_rust: seed % 2 == 0, lines: Vec::new() };
        let functions = Vec::from_iter((0..3).map(|own| writer.function(own)));
        let path = format!("p{seed}.{}", if writer.is_rust { "rs" } else { "py" });
        project.write(&path, writer.lines.join("\n"));
        (path, functions)
    }));
    let mut judge = Judge::new(&project);
    for (path, all) in &programs {
        for own in 0..all.len() {
            let inputs = (-5..=5).flat_map(|a| (-5..=5).map(move |b| [a, b]));
            let input =
                |witness: &str| ["a = ", "b = "].map(|name| numbers_after(name, witness).next().unwrap_or(0));
            let line = |check: &Value| check["line"].as_u64().unwrap() as usize;
            judge.function(path, &format!("f{own}"), inputs, input, |input| failures(all, own, input), line);
        }
    }
    judge.expect_at_least(100);
}

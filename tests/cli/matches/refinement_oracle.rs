//! The verdicts on random functions over lists, with a random invariant and refinement, against running each on every small list.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::Value;

use super::judge::{Judge, numbers_after};
use crate::project::Project;

const PROGRAMS: u64 = 80;

/// `k + constant` or, with `true`, `head + constant`.
#[derive(Clone, Copy)]
struct Number(bool, i128);

enum List {
    Nil,
    Items,
    Tail,
    Cons(Number, Box<List>),
    Call(usize, Box<List>, Number),
}

/// `ok(list, number)`, or its negation.
#[derive(Clone, Copy)]
struct Claim(bool, Number);

struct Function {
    requires: Option<Claim>,
    ensures: Claim,
    /// The second arm is for `head < split`.
    split: Number,
    /// With their lines: for the empty list, and two for the others.
    arms: Vec<(usize, List)>,
}

struct Program {
    /// The invariant: no head is below this.
    least: i128,
    /// The refinement: each head is at least the bound, and this is the bound for the tail.
    next_bound: Number,
    functions: Vec<Function>,
}

/// The kind of contract, and the line.
type Failures = BTreeSet<(String, usize)>;

impl Number {
    fn value(self, items: &[i128], k: i128) -> i128 {
        self.1 + if self.0 { items[0] } else { k }
    }
}

struct Writer {
    random: Rng,
    is_rust: bool,
    text: String,
}

impl Writer {
    fn number(&mut self, has_head: bool) -> Number {
        Number(has_head && self.random.bool(), [0, 0, 1, -1][self.random.usize(..4)])
    }

    fn list(&mut self, own: usize, has_head: bool, depth: usize) -> List {
        match self.random.u8(..8) {
            0..3 if depth < 2 => {
                List::Cons(self.number(has_head), Box::new(self.list(own, has_head, depth + 1)))
            }
            3 | 4 if has_head => List::Call(own, Box::new(List::Tail), self.number(true)),
            5 if own > 0 && depth < 2 => {
                List::Call(own - 1, Box::new(self.list(own, has_head, depth + 1)), self.number(has_head))
            }
            6 if has_head => List::Tail,
            7 => List::Items,
            _ => List::Nil,
        }
    }

    fn pick<'a>(&self, python: &'a str, rust: &'a str) -> &'a str {
        if self.is_rust { rust } else { python }
    }

    fn spell_number(&self, Number(is_head, constant): Number) -> String {
        format!("{} + {constant}", if is_head { self.pick("head", "cell.head") } else { "k" })
    }

    fn spell(&self, list: &List) -> String {
        match list {
            List::Nil => self.pick("Nil()", "None").to_owned(),
            List::Items => "items".to_owned(),
            List::Tail => self.pick("tail", "cell.tail").to_owned(),
            List::Cons(head, tail) if self.is_rust => {
                format!(
                    "Some(Box::new(Cons {{ head: {}, tail: {} }}))",
                    self.spell_number(*head),
                    self.spell(tail)
                )
            }
            List::Cons(head, tail) => format!("Cons({}, {})", self.spell_number(*head), self.spell(tail)),
            List::Call(callee, list, k) => {
                format!("f{callee}({}, {})", self.spell(list), self.spell_number(*k))
            }
        }
    }

    /// Gives the number of the line.
    fn line(&mut self, python: &str, rust: &str) -> usize {
        self.text += &format!("{}\n", self.pick(python, rust));
        self.text.lines().count()
    }

    fn contract(&mut self, text: &str) {
        self.line(&format!("# clonecfg: {text}"), &format!("// clonecfg: {text}"));
    }

    fn claim(&mut self, word: &str, list: &str) -> Claim {
        let claim = Claim(self.random.u8(..6) > 0, self.number(false));
        let sign = if claim.0 { "" } else { self.pick("not ", "!") };
        self.contract(&format!("{word} {sign}ok({list}, {})", self.spell_number(claim.1)));
        claim
    }

    fn open(&mut self, name: &str, results: [&str; 2]) {
        self.line(
            &format!("def {name}(items: Nil | Cons, k: int) -> {}:\n  match items:", results[0]),
            &format!("fn {name}(items: Option<Box<Cons>>, k: i64) -> {} {{ match items {{", results[1]),
        );
    }

    fn arm(&mut self, has_head: bool, guard: &str, value: &str) -> usize {
        let [python, rust] = if has_head { ["Cons(head, tail)", "Some(cell)"] } else { ["Nil()", "None"] };
        self.line(
            &format!("    case {python}{guard}: return {value}"),
            &format!("    {rust}{guard} => {value},"),
        )
    }

    fn function(&mut self, own: usize) -> Function {
        let requires = (self.random.u8(..4) > 0).then(|| self.claim("requires", "items"));
        let (ensures, split) = (self.claim("ensures", "result"), self.number(false));
        self.open(&format!("f{own}"), ["Nil | Cons", "Option<Box<Cons>>"]);
        let guard = format!(" if {} < {}", self.spell_number(Number(true, 0)), self.spell_number(split));
        let arms = [(false, ""), (true, &guard), (true, "")].map(|(has_head, guard)| {
            let list = self.list(own, has_head, 0);
            (self.arm(has_head, guard, &self.spell(&list)), list)
        });
        self.line("", "} }");
        Function { requires, ensures, split, arms: arms.into() }
    }

    fn program(&mut self) -> Program {
        let (least, next_bound) = (self.random.i128(-2..=0), self.number(true));
        self.line("@final\n@dataclass(frozen=True)\nclass Nil: pass", "");
        self.contract(&format!("invariant self.head >= {least}"));
        self.line(
            "@final\n@dataclass(frozen=True)\nclass Cons:\n  head: int\n  tail: 'Nil | Cons'",
            "struct Cons { head: i64, tail: Option<Box<Cons>> }",
        );
        self.contract("refinement");
        self.open("ok", ["bool", "bool"]);
        self.arm(false, "", self.pick("True", "true"));
        let (head, tail) = (self.spell_number(Number(true, 0)), self.spell(&List::Tail));
        self.arm(
            true,
            "",
            &format!("{head} >= k {} ok({tail}, {})", self.pick("and", "&&"), self.spell_number(next_bound)),
        );
        self.line("", "} }");
        Program { least, next_bound, functions: (0..2).map(|own| self.function(own)).collect() }
    }
}

impl Program {
    fn is_ok(&self, items: &[i128], k: i128) -> bool {
        items.is_empty() || (items[0] >= k && self.is_ok(&items[1..], self.next_bound.value(items, k)))
    }

    fn holds(&self, claim: Option<Claim>, items: &[i128], k: i128) -> bool {
        claim.is_none_or(|Claim(is_true, bound)| self.is_ok(items, bound.value(&[], k)) == is_true)
    }

    fn value(&self, list: &List, items: &[i128], k: i128, failed: &mut Vec<&str>) -> Vec<i128> {
        match list {
            List::Nil => Vec::new(),
            List::Items => items.to_vec(),
            List::Tail => items[1..].to_vec(),
            List::Cons(head, tail) => {
                failed.extend((head.value(items, k) < self.least).then_some("invariant"));
                [vec![head.value(items, k)], self.value(tail, items, k, failed)].concat()
            }
            List::Call(callee, list, bound) => {
                let (list, bound) = (self.value(list, items, k, failed), bound.value(items, k));
                failed.extend(
                    (!self.holds(self.functions[*callee].requires, &list, bound)).then_some("requires"),
                );
                self.run(*callee, &list, bound).0
            }
        }
    }

    fn run(&self, own: usize, items: &[i128], k: i128) -> (Vec<i128>, Failures) {
        let (function, mut failed) = (&self.functions[own], Vec::new());
        let (line, list) = &function.arms
            [items.first().map_or(0, |&head| if head < function.split.value(items, k) { 1 } else { 2 })];
        let result = self.value(list, items, k, &mut failed);
        failed.extend((!self.holds(Some(function.ensures), &result, k)).then_some("ensures"));
        (result, failed.into_iter().map(|kind| (kind.to_owned(), *line)).collect())
    }

    fn failures(&self, own: usize, (items, k): (Vec<i128>, i128)) -> Failures {
        let is_allowed = items.iter().all(|&head| head >= self.least)
            && self.holds(self.functions[own].requires, &items, k);
        if is_allowed { self.run(own, &items, k).1 } else { Failures::new() }
    }
}

#[test]
fn on_lists_no_proof_and_no_witness_is_false() {
    let project = Project::new(&[]);
    let programs = Vec::from_iter((0..PROGRAMS).map(|seed| {
        let mut writer = Writer { random: Rng::with_seed(seed), is_rust: seed % 2 == 0, text: String::new() };
        let (program, path) = (writer.program(), format!("p{seed}/list.{}", writer.pick("py", "rs")));
        project.write(&path, &writer.text);
        (path, program)
    }));
    let lists = (0..=3).flat_map(|length| {
        (0..5_i128.pow(length))
            .map(move |code| Vec::from_iter((0..length).map(|place| code / 5_i128.pow(place) % 5 - 2)))
    });
    let inputs = Vec::from_iter(lists.flat_map(|items| (-3..=3).map(move |k| (items.clone(), k))));
    let input = |witness: &str| {
        let witness = witness.replace("head: ", "head=");
        (numbers_after("head=", &witness).collect(), numbers_after("k = ", &witness).next().unwrap_or(0))
    };
    let place = |check: &Value| {
        (check["kind"].as_str().unwrap().to_owned(), check["line"].as_u64().unwrap() as usize)
    };
    let mut judge = Judge::new(&project);
    for (path, program) in &programs {
        for own in 0..program.functions.len() {
            judge.function(
                path,
                &format!("f{own}"),
                inputs.iter().cloned(),
                input,
                |input| program.failures(own, input),
                place,
            );
        }
    }
    judge.expect_at_least(100);
}

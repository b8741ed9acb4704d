//! Liveness, reaching definitions and phis against an enumeration of paths, on generated programs.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::Value;

use super::{analysed, number};
use crate::project::list;

const VARIABLES: [&str; 4] = ["a", "b", "c", "d"];

struct Generator {
    random: Rng,
    is_python: bool,
    text: String,
}

impl Generator {
    fn program(seed: u64, is_python: bool) -> String {
        let signature = if is_python {
            "def f(a, b, c, d):\n"
        } else {
            "fn f(mut a: u8, mut b: u8, mut c: u8, mut d: u8) -> u8 {\n"
        };
        let mut this = Self { random: Rng::with_seed(seed), is_python, text: signature.to_owned() };
        this.statements(1, false);
        this.statements(1, false);
        this.simple(1, "return a");
        this.text + if is_python { "" } else { "}\n" }
    }

    fn simple(&mut self, depth: usize, text: &str) {
        self.text += &format!("{}{text}{}\n", "    ".repeat(depth), if self.is_python { "" } else { ";" });
    }

    fn compound(&mut self, depth: usize, head: &str, in_loop: bool) {
        let indent = "    ".repeat(depth);
        self.text += &format!("{indent}{head}{}\n", if self.is_python { ":" } else { " {" });
        self.statements(depth + 1, in_loop);
        if self.random.u8(..4) == 0 {
            let jump = ["return b", "break", "continue"][self.random.usize(..if in_loop { 3 } else { 1 })];
            self.simple(depth + 1, jump);
        }
        if !self.is_python {
            self.text += &format!("{indent}}}\n");
        }
    }

    fn statements(&mut self, depth: usize, in_loop: bool) {
        for _ in 0..self.random.usize(1..3) {
            let [x, y, z] = [(); 3].map(|()| VARIABLES[self.random.usize(..VARIABLES.len())]);
            match self.random.u8(if depth == 1 { 3 } else { 0 }..if depth < 3 { 10 } else { 5 }) {
                0 | 1 => self.simple(depth, &format!("{x} = 1")),
                2 => self.simple(depth, &format!("{x} += {y}")),
                3 => self.simple(depth, &format!("{x} = mix({y}, {z})")),
                4 => self.simple(depth, &format!("show({x})")),
                5 => self.compound(depth, &format!("if {x} < {y}"), in_loop),
                6 => self.compound(depth, &format!("while {x} < {y}"), true),
                7 if self.is_python => self.compound(depth, &format!("for {x} in {y}"), true),
                8 if self.is_python => {
                    self.compound(depth, "try", in_loop);
                    self.compound(depth, "except Error", in_loop);
                }
                _ => {
                    self.compound(depth, &format!("if {x} < 1"), in_loop);
                    self.compound(depth, "else", in_loop);
                }
            }
        }
    }
}

enum Event {
    Use,
    /// A definition, by its line.
    Define(usize),
}

/// One variable's events in each block, and the edges.
struct Paths {
    events: Vec<Vec<Event>>,
    successors: Vec<Vec<usize>>,
}

impl Paths {
    fn new(graph: &Value, variable: &str) -> Self {
        let mentions = |text: &str| text.split(|c: char| !c.is_alphabetic()).any(|word| word == variable);
        let (mut events, mut successors) = (Vec::new(), Vec::new());
        for block in list(&graph["blocks"]) {
            let mut own = Vec::new();
            if block["id"] == graph["entry"] {
                own.push(Event::Define(1));
            }
            for statement in list(&block["statements"]).iter().chain([&block["terminator"]]) {
                let text = statement["text"].as_str().unwrap();
                let (written, read) = match (text.split_once(" += "), text.split_once(" = ")) {
                    (Some((target, _)), _) => (target, text),
                    (_, Some(sides)) => sides,
                    _ if text.starts_with("bind ") => (text, ""),
                    _ if text.starts_with("next ") => ("", ""),
                    _ => ("", text),
                };
                own.extend(mentions(read).then_some(Event::Use));
                own.extend(mentions(written).then(|| Event::Define(number(&statement["line"]))));
            }
            events.push(own);
            successors.push(list(&block["edges"]).iter().map(|edge| number(&edge["to"])).collect());
        }
        let mut this = Self { events, successors };
        this.delay_stores(graph);
        this
    }

    /// A call that raises stores nothing, so its store belongs to the block on its normal edge.
    fn delay_stores(&mut self, graph: &Value) {
        for block in list(&graph["blocks"]) {
            let edge = |label: &str| list(&block["edges"]).iter().find(|edge| edge["label"] == label);
            let last = list(&block["statements"]).last().map(|statement| number(&statement["line"]));
            if let (Some(_), Some(normal)) = (edge("exception"), edge("next")) {
                let is_last = |event: &mut Event| matches!(event, Event::Define(line) if Some(*line) == last);
                if let Some(store) = self.events[number(&block["id"])].pop_if(is_last) {
                    self.events[number(&normal["to"])].insert(0, store);
                }
            }
        }
    }

    fn last_definition(&self, block: usize) -> Option<usize> {
        self.events[block].iter().rev().find_map(|event| match event {
            Event::Define(line) => Some(*line),
            Event::Use => None,
        })
    }

    /// Every path that leaves `start`, enters no block twice and passes through no definition.
    /// The start itself is left out, unless the path comes back to it.
    fn clear_paths(&self, start: usize) -> Vec<Vec<usize>> {
        let mut paths: Vec<Vec<usize>> = self.successors[start].iter().map(|&next| vec![next]).collect();
        let mut done = 0;
        while let Some(path) = paths.get(done).cloned() {
            let last = path[path.len() - 1];
            if self.last_definition(last).is_none() {
                let onward = self.successors[last].iter().filter(|next| !path.contains(next));
                paths.extend(onward.map(|&next| [&path[..], &[next]].concat()));
            }
            done += 1;
        }
        paths
    }

    fn reads_first(&self, block: usize) -> bool {
        matches!(self.events[block].first(), Some(Event::Use))
    }

    fn is_live_out(&self, block: usize) -> bool {
        self.clear_paths(block).iter().any(|path| self.reads_first(path[path.len() - 1]))
    }

    fn is_live_in(&self, block: usize) -> bool {
        self.reads_first(block) || (self.events[block].is_empty() && self.is_live_out(block))
    }
}

/// Whether paths from two definitions first meet at their common end, which is what calls for a phi.
fn converge(arrivals: &[(usize, Vec<usize>)]) -> bool {
    arrivals.iter().enumerate().any(|(index, (one, left))| {
        arrivals[..index].iter().any(|(other, right)| {
            one != other && !left[..left.len() - 1].iter().any(|block| right.contains(block))
        })
    })
}

/// Compares one variable's facts, and returns how many phis it has.
fn compare(graph: &Value, variable: &str, source: &str) -> usize {
    let (flow, paths) = (&graph["flow"], Paths::new(graph, variable));
    let symbol = &list(&graph["symbols"]).iter().find(|symbol| symbol["name"] == variable).unwrap()["id"];
    let reachable = list(&graph["blocks"]).iter().filter(|block| block["reachable"] == true);
    let mut arrivals = vec![Vec::new(); paths.events.len()];
    for start in reachable.map(|block| number(&block["id"])) {
        if let Some(line) = paths.last_definition(start) {
            for path in paths.clear_paths(start) {
                arrivals[path[path.len() - 1]].push((line, path));
            }
        }
    }
    let mut phis = BTreeSet::new();
    for facts in list(&flow["blocks"]).iter().filter(|facts| facts["id"] != graph["entry"]) {
        let block = number(&facts["id"]);
        let place = format!("`{variable}` in block {block} of\n{source}");
        assert_eq!(list(&facts["live_in"]).contains(symbol), paths.is_live_in(block), "live in: {place}");
        assert_eq!(list(&facts["live_out"]).contains(symbol), paths.is_live_out(block), "live out: {place}");
        let definitions = list(&facts["reaching"]).iter().map(|index| &flow["definitions"][number(index)]);
        let reaching: BTreeSet<_> = definitions
            .filter(|found| found["symbol"] == *symbol)
            .map(|found| number(&found["line"]))
            .collect();
        assert_eq!(reaching, arrivals[block].iter().map(|(line, _)| *line).collect(), "reaching: {place}");
        if paths.is_live_in(block) && converge(&arrivals[block]) {
            phis.insert(block);
        }
    }
    let own = list(&flow["phis"]).iter().filter(|phi| phi["symbol"] == *symbol);
    assert_eq!(
        BTreeSet::from_iter(own.map(|phi| number(&phi["block"]))),
        phis,
        "phis of `{variable}` in\n{source}"
    );
    phis.len()
}

fn check(path: &str) {
    let mut phis = 0;
    for seed in 0..60 {
        let source = Generator::program(seed, path.ends_with(".py"));
        let graph = analysed(path, &source);
        phis += VARIABLES.iter().map(|variable| compare(&graph, variable, &source)).sum::<usize>();
    }
    assert!(phis > 60, "the programs have only {phis} phis");
}

#[test]
fn python_flow_agrees_with_its_paths() {
    check("a.py");
}

#[test]
fn rust_flow_agrees_with_its_paths() {
    check("a.rs");
}

//! The built-in prover: the SAT solver batsat, with difference constraints checked against each of
//! its models. Its budget counts steps and not time, so it answers the same on every machine.

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

use super::difference::{self, Constraint};
use super::elimination::{self, Outcome};
use super::formula::{Answer, Formula, Formulas, Model, Node, Sum};
use super::smt::External;
use crate::ir::deeper;

/// What one chain may cost. A step is about as much work as propagating one variable.
pub const STEPS: u64 = 20_000_000;
const LEAST_STEPS_OF_CONFLICT: u64 = 500;

/// Values that fit the solver's model, and whether they were made to fit all of it; or the
/// literals of the model that contradict each other.
type Integers = Result<(std::collections::BTreeMap<u32, i128>, bool), Vec<Lit>>;

struct Budget {
    used: u64,
    limit: u64,
    /// The number of variables, which is what a conflict costs, since it may undo them all.
    variables: u64,
}

impl Callbacks for Budget {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.used +=
            if matches!(kind, ClauseKind::Learnt) { self.variables.max(LEAST_STEPS_OF_CONFLICT) } else { 1 };
    }

    fn stop(&self) -> bool {
        self.used > self.limit
    }
}

/// Answers any number of questions about one set of formulas.
pub struct Prover<'a> {
    solver: batsat::Solver<Budget>,
    literals: FxHashMap<Formula, Lit>,
    atoms: Vec<(u32, Lit)>,
    /// For each weighted sum, the constants with which it occurs, in order.
    bounds: Vec<(Sum, Vec<(i128, Lit)>)>,
    eliminates: bool,
    external: Option<&'a External>,
}

impl<'a> Prover<'a> {
    pub fn new(limit: u64) -> Self {
        Self {
            solver: batsat::Solver::new(SolverOpts::default(), Budget { used: 0, limit, variables: 0 }),
            literals: FxHashMap::default(),
            atoms: Vec::new(),
            bounds: Vec::new(),
            eliminates: false,
            external: None,
        }
    }

    /// Also decides linear constraints that are no differences, which costs more.
    pub fn with_elimination(self) -> Self {
        Self { eliminates: true, ..self }
    }

    /// Passes the questions that it cannot decide on to another solver.
    pub fn with_external(self, external: Option<&'a External>) -> Self {
        Self { external, ..self }
    }

    fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.solver.add_clause_reuse(&mut literals.into_iter().collect());
    }

    /// Tseitin's encoding.
    fn literal(&mut self, formulas: &Formulas, formula: Formula) -> Lit {
        if let Some(&known) = self.literals.get(&formula) {
            return known;
        }
        let fresh = |this: &mut Self| Lit::new(this.solver.new_var_default(), true);
        let literal = deeper(|| match formulas.node(formula) {
            Node::Not(inner) => !self.literal(formulas, *inner),
            Node::Atom(atom) => {
                let literal = fresh(self);
                self.atoms.push((*atom, literal));
                literal
            }
            Node::AtMostZero(sum) => {
                let literal = fresh(self);
                self.add_bound(sum, literal);
                literal
            }
            Node::All(parts) => {
                let parts: Vec<Lit> = parts.iter().map(|&part| self.literal(formulas, part)).collect();
                let whole = fresh(self);
                parts.iter().for_each(|&part| self.clause([!whole, part]));
                self.clause(parts.iter().map(|&part| !part).chain([whole]));
                whole
            }
        });
        self.literals.insert(formula, literal);
        literal
    }

    /// A tighter bound implies a looser one. Saying so at once spares the solver most conflicts.
    fn add_bound(&mut self, sum: &Sum, literal: Lit) {
        let position =
            self.bounds.iter().position(|(known, _)| known.weights == sum.weights).unwrap_or_else(|| {
                self.bounds.push((sum.clone(), Vec::new()));
                self.bounds.len() - 1
            });
        let ladder = &mut self.bounds[position].1;
        let rung = ladder.partition_point(|&(constant, _)| constant < sum.constant);
        ladder.insert(rung, (sum.constant, literal));
        let (looser, tighter) =
            (rung.checked_sub(1).map(|below| ladder[below].1), ladder.get(rung + 1).map(|above| above.1));
        looser.into_iter().for_each(|looser| self.clause([!literal, looser]));
        tighter.into_iter().for_each(|tighter| self.clause([!tighter, literal]));
    }

    /// Whether all of `assumed` can hold together.
    pub fn check(&mut self, formulas: &Formulas, assumed: &[Formula]) -> Answer {
        match self.check_alone(formulas, assumed) {
            Answer::Unknown if let Some(external) = self.external => external.check(formulas, assumed),
            answer => answer,
        }
    }

    pub fn check_alone(&mut self, formulas: &Formulas, assumed: &[Formula]) -> Answer {
        if self.solver.cb().stop() {
            return Answer::Unknown;
        }
        let assumptions: Vec<Lit> = assumed.iter().map(|&formula| self.literal(formulas, formula)).collect();
        while !self.solver.cb().stop() {
            let (variables, budget) = (self.solver.num_vars().into(), self.solver.cb_mut());
            (budget.used, budget.variables) = (budget.used + variables, variables);
            match self.solver.solve_limited(&assumptions) {
                verdict if verdict == lbool::FALSE => return Answer::Unsatisfiable,
                verdict if verdict != lbool::TRUE => break,
                _ => {}
            }
            let integers = match self.integers() {
                Ok(partial @ (_, false)) if self.eliminates => self.eliminate().unwrap_or(Ok(partial)),
                settled => settled,
            };
            match integers {
                Err(conflict) => self.clause(conflict.into_iter().map(|literal| !literal)),
                Ok((integers, is_complete)) => {
                    let atoms = self.atoms.iter().filter(|&&(_, literal)| self.is_true(literal));
                    let model = Model { atoms: atoms.map(|&(atom, _)| atom).collect(), integers };
                    // Constraints that are no differences were taken on trust, and may not hold.
                    let holds = is_complete || !formulas.evaluate(assumed, &model).contains(&false);
                    return if holds { Answer::Satisfiable(model) } else { Answer::Unknown };
                }
            }
        }
        Answer::Unknown
    }

    fn is_true(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }

    /// Of the bounds on one sum, the tightest that holds and the loosest that fails imply the rest.
    fn decisive(&self, ladder: &[(i128, Lit)]) -> [Option<(i128, Lit)>; 2] {
        let turn = ladder.partition_point(|&(_, literal)| self.is_true(literal));
        [ladder[..turn].last().copied(), ladder.get(turn).copied()]
    }

    /// From all the constraints. `None` if that settles nothing.
    fn eliminate(&mut self) -> Option<Integers> {
        let mut bounds = Vec::new();
        for (sum, ladder) in &self.bounds {
            let [holding, failing] = self.decisive(ladder);
            bounds.extend(holding.map(|(constant, literal)| (Sum { constant, ..sum.clone() }, literal)));
            if let Some((constant, literal)) = failing {
                bounds.push((Sum::constant(1)?.plus(-1, &Sum { constant, ..sum.clone() })?, !literal));
            }
        }
        let (sums, literals): (_, Vec<Lit>) = bounds.into_iter().unzip();
        match elimination::solve(sums, &mut self.solver.cb_mut().used) {
            Outcome::Values(values) => Some(Ok((values, true))),
            Outcome::Conflict(positions) => {
                Some(Err(positions.into_iter().map(|position| literals[position]).collect()))
            }
            Outcome::Unknown => None,
        }
    }

    /// From the constraints that are differences.
    fn integers(&mut self) -> Integers {
        let (mut variables, mut constraints, mut literals, mut is_complete) =
            (Vec::new(), Vec::new(), Vec::new(), true);
        for (sum, ladder) in &self.bounds {
            let mut node = |variable: u32| {
                1 + variables.iter().position(|&known| known == variable).unwrap_or_else(|| {
                    variables.push(variable);
                    variables.len() - 1
                })
            };
            let (plus, minus) = match Vec::from_iter(&sum.weights)[..] {
                [(&only, 1)] => (node(only), 0),
                [(&plus, 1), (&minus, -1)] => (node(plus), node(minus)),
                _ => {
                    is_complete = false;
                    continue;
                }
            };
            let [holding, failing] = self.decisive(ladder);
            if let Some((constant, literal)) = holding {
                constraints.push(Constraint { from: minus, to: plus, bound: -constant });
                literals.push(literal);
            }
            if let Some((constant, literal)) = failing {
                constraints.push(Constraint { from: plus, to: minus, bound: constant - 1 });
                literals.push(!literal);
            }
        }
        match difference::solve(variables.len() + 1, &constraints, &mut self.solver.cb_mut().used) {
            Ok(values) => Ok((variables.into_iter().zip(values.into_iter().skip(1)).collect(), is_complete)),
            Err(cycle) => Err(cycle.into_iter().map(|position| literals[position]).collect()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prove::solver::smt::Solver;

    /// Over three atoms and three integers. Each integer is kept within -3..=3.
    fn random_question(
        random: &mut fastrand::Rng,
        formulas: &mut Formulas,
        only_differences: bool,
    ) -> Vec<Formula> {
        let mut pool: Vec<Formula> = (0..3).map(|atom| formulas.atom(atom)).collect();
        for _ in 0..8 {
            let weight = if only_differences { -random.i128(0..=1) } else { random.i128(-2..=2) };
            let sum = Sum::variable(random.u32(..3)).plus(weight, &Sum::variable(random.u32(..3))).unwrap();
            pool.push(formulas.at_most_zero(Sum { constant: random.i128(-3..=3), ..sum }));
        }
        for _ in 0..12 {
            let [one, other] = [(); 2].map(|()| pool[random.usize(..pool.len())]);
            pool.push(if random.bool() {
                formulas.without(one, other)
            } else {
                formulas.implies(one, other)
            });
        }
        let ranges = (0..3)
            .map(|variable| formulas.between(Some(-3), &Sum::variable(variable), Some(3)))
            .collect::<Vec<_>>();
        [&pool[pool.len() - 4..], &ranges].concat()
    }

    fn is_satisfiable(formulas: &Formulas, question: &[Formula]) -> bool {
        (0..8 * 7 * 7 * 7).any(|code: i128| {
            let atoms = (0..3).filter(|atom| code >> atom & 1 == 1).collect();
            let integers =
                (0..3).map(|variable| (variable, code / 8 / 7i128.pow(variable) % 7 - 3)).collect();
            !formulas.evaluate(question, &Model { atoms, integers }).contains(&false)
        })
    }

    #[test]
    fn answers_agree_with_brute_force_and_differences_are_always_decided() {
        check_against_brute_force(|| Prover::new(STEPS));
        check_against_brute_force(|| Prover::new(STEPS).with_elimination());
    }

    fn check_against_brute_force(prover: fn() -> Prover<'static>) {
        let mut counts = [0; 2];
        for seed in 0..60 {
            let (mut formulas, only_differences) = (Formulas::default(), seed % 2 == 0);
            let question =
                random_question(&mut fastrand::Rng::with_seed(seed), &mut formulas, only_differences);
            match prover().check(&formulas, &question) {
                Answer::Satisfiable(model) => {
                    assert!(!formulas.evaluate(&question, &model).contains(&false), "seed {seed}");
                    counts[0] += 1;
                }
                Answer::Unsatisfiable => {
                    assert!(!is_satisfiable(&formulas, &question), "seed {seed}");
                    counts[1] += 1;
                }
                Answer::Unknown => assert!(!only_differences, "seed {seed}"),
            }
        }
        assert!(counts.iter().all(|&count| count > 5), "{counts:?}");
    }

    #[test]
    #[ignore = "needs z3"]
    fn no_answer_contradicts_z3() {
        let z3 = External::find(Solver::Z3, std::time::Duration::from_secs(30)).unwrap();
        for seed in 0..200 {
            let mut formulas = Formulas::default();
            let question = random_question(&mut fastrand::Rng::with_seed(seed), &mut formulas, seed % 2 == 0);
            // Without the ranges, so that the integers are unbounded.
            let question = &question[..4];
            match (Prover::new(STEPS).check(&formulas, question), z3.check(&formulas, question)) {
                (Answer::Satisfiable(_) | Answer::Unknown, Answer::Satisfiable(model)) => {
                    assert!(!formulas.evaluate(question, &model).contains(&false))
                }
                (Answer::Unsatisfiable | Answer::Unknown, Answer::Unsatisfiable) => {}
                answers => panic!("seed {seed}: {answers:?}"),
            }
        }
    }

    #[test]
    fn past_the_budget_the_answer_is_unknown() {
        let mut formulas = Formulas::default();
        let (pigeons, holes) = (0..8, 0..7);
        let mut rules = Vec::new();
        for pigeon in pigeons.clone() {
            let places: Vec<Formula> = holes.clone().map(|hole| formulas.atom(pigeon * 10 + hole)).collect();
            rules.push(formulas.any(places));
        }
        for hole in holes {
            let guests: Vec<Formula> =
                pigeons.clone().map(|pigeon| formulas.atom(pigeon * 10 + hole)).collect();
            let crowded = formulas.at_least_two(&guests);
            rules.push(formulas.not(crowded));
        }
        assert!(matches!(Prover::new(10_000).check(&formulas, &rules), Answer::Unknown));
        assert!(matches!(Prover::new(STEPS).check(&formulas, &rules), Answer::Unsatisfiable));
    }
}

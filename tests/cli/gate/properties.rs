//! Random changes to random projects. Each seed is fixed, and a failure names it.

use fastrand::Rng;

use super::sample::{Function, KINDS, Kind, LANGUAGES, Step, Tree, steps, unrelated};
use crate::project::Project;

const SEEDS: u64 = 12;
const FAMILIES: usize = 4;

/// Families of one to four copies. Some copies are edited, so that groups lie near the threshold,
/// and a deletion can change which of the rest belong together.
fn random_tree(random: &mut Rng) -> Tree {
    let mut functions = Vec::new();
    for topic in 1..=FAMILIES {
        for number in 0..random.usize(1..=4) {
            let mut copy = Function::copy(random.choice(KINDS).unwrap(), topic, number);
            for _ in 0..random.usize(0..4) {
                let at = random.usize(..copy.steps.len());
                match random.u8(..3) {
                    0 => _ = copy.steps.remove(at),
                    1 => copy.steps[at].topic = topic + 10,
                    _ => copy.steps.insert(at, Step { topic: topic + 20, shape: random.usize(..14) }),
                }
            }
            functions.push(Function { file: random_file(random), ..copy });
        }
    }
    functions.push(Function::new("lone", "lone", unrelated(99)));
    Tree { language: random.choice(LANGUAGES).unwrap(), kind: Kind::Function, functions }
}

fn random_file(random: &mut Rng) -> String {
    format!("folder_{}/file_{}", random.u8(..2), random.u8(..3))
}

/// One change that adds no code. Only functions for which `may_delete` holds are deleted.
fn rearrange(tree: &mut Tree, random: &mut Rng, may_delete: impl Fn(&Function) -> bool) {
    let functions = &mut tree.functions;
    let (one, other) = (random.usize(..functions.len()), random.usize(..functions.len()));
    match random.u8(..9) {
        0 => functions[one].file = random_file(random),
        1 => functions[one].name = format!("renamed_{}", random.u32(..)),
        2 => functions[one].naming += 1,
        3 => functions[one].is_reformatted ^= true,
        4 => random.shuffle(functions),
        5 => {
            let name = functions[one].name.clone();
            functions[one].name = std::mem::replace(&mut functions[other].name, name);
        }
        6 => {
            let (old, new) = (functions[one].file.clone(), format!("moved/file_{}", random.u32(..)));
            functions.iter_mut().filter(|it| it.file == old).for_each(|it| it.file = new.clone());
        }
        _ if functions.len() > 1 && may_delete(&functions[one]) => _ = functions.remove(one),
        _ => {}
    }
}

fn rearranging_passes(prepare: fn(&Tree) -> Project, diff: &[&str]) {
    for seed in 0..SEEDS {
        let mut random = Rng::with_seed(seed);
        let mut tree = random_tree(&mut random);
        let project = prepare(&tree);
        for round in 0..4 {
            (0..5).for_each(|_| rearrange(&mut tree, &mut random, |_| true));
            tree.write(&project);
            let run = project.run(&[diff, &["--fail-on", "new,grown,drifted"]].concat());
            assert_eq!(run.code, 0, "seed {seed}, round {round}:\n{}{}", run.stdout, run.stderr);
        }
    }
}

fn pasting_fails(prepare: fn(&Tree) -> Project, diff: &[&str]) {
    for seed in 0..SEEDS {
        let mut random = Rng::with_seed(seed);
        let before = random_tree(&mut random);
        let project = prepare(&before);
        for round in 0..4 {
            let mut tree = before.clone();
            let original = random.choice(&before.functions).unwrap();
            // To delete one copy and paste its twin is to move it, so the family keeps its members.
            let is_unrelated =
                |function: &Function| !function.steps.iter().any(|it| original.steps.contains(it));
            (0..8).for_each(|_| rearrange(&mut tree, &mut random, is_unrelated));
            let mut body = original.steps.clone();
            if random.bool() {
                body = [steps(80), body, steps(81)].concat();
            }
            let paste = Function::new(&random_file(&mut random), "pasted", body);
            tree.functions.push(Function { naming: random.usize(..2), ..paste });
            tree.write(&project);
            let run = project.run(diff);
            assert_eq!(run.code, 1, "seed {seed}, round {round}:\n{}{}", run.stdout, run.stderr);
        }
    }
}

fn committed(tree: &Tree) -> Project {
    let project = tree.project();
    project.commit();
    project
}

#[test]
fn no_moves_renames_reformatting_or_deletions_fail_the_gate() {
    rearranging_passes(Tree::accepted, &["diff"]);
}

#[test]
fn no_moves_renames_reformatting_or_deletions_fail_against_a_revision() {
    rearranging_passes(committed, &["diff", "--against", "main"]);
}

#[test]
fn a_paste_always_fails_the_gate() {
    pasting_fails(Tree::accepted, &["diff"]);
}

#[test]
fn a_paste_always_fails_against_a_revision() {
    pasting_fails(committed, &["diff", "--against", "main"]);
}

#[test]
fn pruning_between_rearrangements_never_makes_the_gate_fail() {
    for seed in 0..SEEDS {
        let mut random = Rng::with_seed(seed);
        let mut tree = random_tree(&mut random);
        let project = tree.accepted();
        for round in 0..4 {
            project.succeeds(&["baseline", "prune"]);
            (0..5).for_each(|_| rearrange(&mut tree, &mut random, |_| true));
            tree.write(&project);
            let run = project.run(&["diff"]);
            assert_eq!(run.code, 0, "seed {seed}, round {round}:\n{}{}", run.stdout, run.stderr);
        }
    }
}

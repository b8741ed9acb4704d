//! Names a helper for the functions that it replaces, or else for what its statements do.
//!
//! ```text
//! all of cash_total and card_total    ->  total
//! # Strip the leading sign.           ->  strip_leading_sign
//! if size < 0: raise Error()          ->  check_size
//! a block that fills `rows`           ->  collect_rows
//! ```

use super::words::{common, is_telling, is_weak, noun, words};
use crate::frontend::{Design, Ending, Fragment, Row};
use crate::ir::{ExprId, Kind, Op};

type Words = Vec<String>;

/// A comment that starts with one of these says what the code below it does.
const VERBS: &str = "add adjust apply build calculate check clean clear collect combine compute convert copy count create determine \
    draw ensure expand extract fill filter find generate handle initialize insert load merge normalize parse process read remove \
    replace reset resolve restore save set skip sort split store strip update validate verify write";

fn phrase(verb: &str, object: Words) -> Option<Words> {
    is_telling(&object).then(|| [words(verb), object].concat())
}

/// The first words of the comment above the copies, if that is about all of a copy.
fn from_comment(design: &Design) -> Option<Words> {
    design
        .copies
        .iter()
        .filter(|copy| copy.comments().is_empty() && !copy.span.of(copy.text).contains("\n\n"))
        .find_map(|copy| {
            let clause = copy.heading().of(copy.text).split(['.', ',', ':', ';', '(', '\n']).next()?;
            let mut name = words(clause);
            name.retain(|word| {
                !matches!(word.as_str(), "a" | "an" | "the" | "all" | "any" | "that" | "we" | "now")
            });
            (VERBS.split(' ').any(|verb| Some(verb) == name.first().map(String::as_str))
                && (2..=4).contains(&name.len()))
            .then_some(name)
        })
}

struct Reader<'a> {
    design: &'a Design<'a>,
    copy: &'a Fragment<'a>,
}

impl Reader<'_> {
    fn has(&self, wanted: fn(Kind) -> bool) -> bool {
        self.copy.nodes.iter().any(|&node| wanted(self.copy.file.kind(node)))
    }

    /// The words that a variable's name has in all copies.
    fn variable(&self, row: &Row) -> Words {
        common(&Vec::from_iter(self.design.copies.iter().zip(row).map(|(copy, &symbol)| copy.name(symbol))))
    }

    /// The words of an expression's last name, if all copies have them.
    fn noun(&self, node: ExprId) -> Option<Words> {
        let name = noun(self.copy, node).filter(|_| !self.design.is_in_hole(0, self.copy.file.span(node)))?;
        let row = self.design.variables.iter().find(|row| self.copy.name(row[0]) == name);
        Some(row.map_or_else(|| words(name), |row| self.variable(row)))
    }

    /// What is computed: the outputs, or the variable that is returned.
    fn product(&self) -> Option<Words> {
        let (design, file) = (self.design, self.copy.file);
        let last = self
            .copy
            .statements
            .last()
            .map(|&last| if let (Kind::Return, &[value]) = file.view(last) { value } else { last });
        let returned =
            last.and_then(|value| design.variables.iter().find(|row| file.kind(value) == Kind::Var(row[0])));
        let rows = Vec::from_iter(
            design.outputs.iter().chain(returned).filter(|row| is_telling(&self.variable(row))),
        );
        let names = Vec::from_iter(rows.iter().map(|row| self.variable(row)));
        let shared = common(&Vec::from_iter(rows.iter().map(|row| self.copy.name(row[0]))));
        let object = match &names[..] {
            [_, _, ..] if is_telling(&shared) => shared,
            [one, other] if one.len() + other.len() <= 3 => [&one[..], &words("and"), other].concat(),
            _ => names.last()?.clone(),
        };
        let is_filled = self.has(|kind| matches!(kind, Kind::For { .. } | Kind::While { .. }))
            && self.has(|kind| matches!(kind, Kind::Collect(_)));
        let verb = match () {
            () if rows.iter().all(|row| design.inputs.contains(row)) => {
                if self.has(|kind| matches!(kind, Kind::Update(_))) { "update" } else { "normalize" }
            }
            () if self.has(|kind| {
                matches!(kind, Kind::Binary(Op::Multiply | Op::Divide | Op::FloorDivide | Op::Power))
            }) =>
            {
                "compute"
            }
            () if is_filled && object.last().is_some_and(|last| last.ends_with('s')) => "collect",
            () if is_filled || self.has(|kind| matches!(kind, Kind::Update(_) | Kind::Construct(_))) => {
                "build"
            }
            () => "get",
        };
        phrase(verb, object)
    }

    /// For code that is there to raise or to leave: what it tests.
    fn check(&self) -> Option<Words> {
        let (design, file) = (self.design, self.copy.file);
        let raises = self.has(|kind| matches!(kind, Kind::Raise | Kind::Assert));
        let stores = |&node: &ExprId| matches!(file.view(node), (Kind::Assign | Kind::Update(_), [target, _]) if matches!(file.kind(*target), Kind::Field(_) | Kind::Index));
        if !design.outputs.is_empty()
            || !(raises || design.ending == Ending::Jumps)
            || self.copy.nodes.iter().any(stores)
        {
            return None;
        } else if let (Kind::Raise, [error, ..]) = file.view(*self.copy.statements.last()?) {
            return phrase("raise", self.noun(*error)?).filter(|_| design.exits[0].is_empty());
        }
        let tests = self
            .copy
            .nodes
            .iter()
            .filter(|&&node| matches!(file.kind(node), Kind::If | Kind::Assert))
            .map(|&node| file.children(node)[0]);
        let tested = tests.flat_map(|test| file.descendants(test)).filter(|&node| match file.kind(node) {
            Kind::Var(symbol) => file.symbol(symbol).is_variable(),
            kind => matches!(kind, Kind::Field(_)),
        });
        let mut subjects: Vec<Words> =
            tested.filter_map(|node| self.noun(node)).filter(|subject| is_telling(subject)).collect();
        subjects.dedup();
        subjects.truncate(if subjects.iter().take(2).map(Vec::len).sum::<usize>() <= 2 { 2 } else { 1 });
        phrase("check", subjects.join(&"and".to_owned())).filter(|_| design.ending != Ending::Returns)
    }

    /// What each statement with an effect does, from the last.
    fn effects(&self) -> Vec<Words> {
        let (copy, file) = (self.copy, self.copy.file);
        let effect = |&node: &ExprId| match file.view(node) {
            (Kind::Assign | Kind::Update(_), &[target, _])
                if matches!(file.kind(target), Kind::Field(_) | Kind::Index) =>
            {
                phrase("update", self.noun(target)?)
            }
            _ if !copy.parent(node).is_some_and(|parent| {
                matches!(file.kind(parent), Kind::Block { .. } | Kind::Propagate | Kind::Await)
            }) =>
            {
                None
            }
            (Kind::Method(method), &[receiver, ..]) => {
                match (words(file.names.text(method)), self.noun(receiver)) {
                    (verb, _) if verb.len() > 1 => Some(verb),
                    (_, object)
                        if file
                            .semantics
                            .library
                            .everyday_names
                            .split(' ')
                            .any(|name| name == file.names.text(method)) =>
                    {
                        phrase("add_to", object?)
                    }
                    (verb, object) => phrase(verb.first()?, object?),
                }
            }
            (Kind::Construct(name), _) => {
                phrase("build", words(file.semantics.names.last_part(file.names.text(name))))
            }
            _ => None,
        };
        copy.nodes.iter().rev().filter_map(effect).take(2).collect()
    }
}

/// The best first.
pub fn candidates(design: &Design) -> Vec<String> {
    let mut functions: Vec<&str> = design.copies.iter().map(Fragment::function_name).collect();
    functions.sort_unstable();
    functions.dedup();
    let mut shared = common(&functions);
    while functions.len() > 1
        && is_telling(&shared)
        && shared.last().is_some_and(|last| is_weak(last) && last.len() < 5)
    {
        shared.pop();
    }
    let either = || {
        let [one, other] = functions[..] else { return None };
        let (one, other) = (words(one), words(other));
        let same = one.iter().zip(&other).take_while(|(one, other)| one == other).count();
        let end = one[same..]
            .iter()
            .rev()
            .zip(other[same..].iter().rev())
            .take_while(|(one, other)| one == other)
            .count();
        let name = [&one[..one.len() - end], &words("or"), &other[same..]].concat();
        (name.len() <= 6 && same + end < one.len().min(other.len())).then_some(name)
    };
    let subject = Some(shared.clone())
        .filter(|shared| is_telling(shared) || (functions.len() == 1 && !shared.is_empty()));
    let suffixed = |suffix: &str| Some([subject.clone()?, words(suffix)].concat());
    let reader = Reader { design, copy: &design.copies[0] };
    let actions = Vec::from_iter(
        [from_comment(design), reader.check(), reader.product()]
            .into_iter()
            .flatten()
            .chain(reader.effects()),
    );

    let is_most =
        |copy: &Fragment| 2 * copy.span.range().len() >= copy.function.body_span.of(copy.text).trim().len();
    let mut names = Vec::new();
    if design
        .copies
        .iter()
        .all(|copy| copy.is_whole_function() || (design.ending == Ending::Returns && is_most(copy)))
    {
        // One word of longer names, such as `print`, says less than both names do.
        let is_vague = shared.len() == 1
            && functions.iter().all(|name| words(name).len() > 1 && words(name)[0] == shared[0]);
        names.extend(
            [either().filter(|_| is_vague), subject.clone(), either(), suffixed("impl")]
                .into_iter()
                .flatten(),
        );
    }
    names.extend(actions.iter().cloned());
    let context = subject.clone().or_else(either).unwrap_or_else(|| words(functions[0]));
    let stage = match () {
        () if design.ending == Ending::Returns => "finish",
        () if design
            .copies
            .iter()
            .all(|copy| copy.file.children(copy.function.body).first() == copy.statements.first()) =>
        {
            "prepare"
        }
        () => "",
    };
    names.extend((!stage.is_empty()).then(|| [words(stage), context.clone()].concat()));
    names.extend(actions.iter().take(2).map(|action| [&action[..], &words("for"), &context].concat()));
    names.extend(["step", "helper"].map(|suffix| [context.clone(), words(suffix)].concat()));
    let compound = design.copies[0].file.semantics.names.compound;
    names.iter().map(|name| compound(&Vec::from_iter(name.iter().map(String::as_str)))).collect()
}

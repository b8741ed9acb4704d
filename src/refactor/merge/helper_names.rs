//! Names a helper for the functions that it replaces, or else for what its statements do.
//!
//! ```text
//! all of cash_total and card_total    ->  total
//! # Strip the leading sign.           ->  strip_leading_sign
//! if size < 0: raise Error()          ->  check_size
//! a block that fills `rows`           ->  collect_rows
//! ```

use std::iter::repeat;

use super::words::{Words, common, compound, is_telling, is_weak, noun, words};
use crate::ir::{ExprId, Kind, Op};
use crate::refactor::interface::{Design, Drawback, Ending, Fragment, Row, is_among, is_loop};

/// A comment that starts with one of these says what the code below it does.
const VERBS: &str = "add adjust apply build calculate check clean clear collect combine compute convert copy count create determine \
    draw ensure expand extract fill filter find generate handle initialize insert load merge normalize parse process read remove \
    replace reset resolve restore save set skip sort split store strip update validate verify write";

fn is_verb(word: &str) -> bool {
    is_among(VERBS, word)
}

fn phrase(verb: &str, object: Words) -> Option<Words> {
    is_telling(&object).then(|| [words(verb), object].concat())
}

/// The first words of the comment above the copies, if that is about all of a copy.
fn from_comment(design: &Design) -> Option<Words> {
    let is_one_step = |copy: &&Fragment| copy.comments().is_empty() && !copy.code().contains("\n\n");
    design.copies.iter().filter(is_one_step).find_map(|copy| {
        let clause = copy.heading().of(copy.text).split(['.', ',', ':', ';', '(', '\n']).next()?;
        let mut name = words(clause);
        name.retain(|word| {
            !matches!(word.as_str(), "a" | "an" | "the" | "all" | "any" | "that" | "we" | "now")
        });
        ((2..=4).contains(&name.len()) && is_verb(&name[0])).then_some(name)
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
        common(&self.design.names_of(row))
    }

    /// The words of an expression's last name, if all copies have them.
    fn noun(&self, node: ExprId) -> Option<Words> {
        let name = noun(self.copy, node).filter(|_| !self.design.is_in_hole(0, self.copy.file.span(node)))?;
        let row = self.design.variables.iter().find(|row| self.copy.name(row[0]) == name);
        Some(row.map_or_else(|| words(name), |row| self.variable(row)))
    }

    /// The verb that starts the names of the copies' functions and of what they call, as `parse` does in a parser.
    fn shared_verb(&self) -> Option<String> {
        let file = self.copy.file;
        let verb = words(self.copy.function_name()).into_iter().next()?;
        let starts = |name: &str| matches!(&words(name)[..], [first, _, ..] if *first == verb);
        let is_called = self.copy.nodes.iter().any(|&node| match file.kind(node) {
            Kind::Method(name) | Kind::Own(name) => starts(file.names.text(name)),
            _ => false,
        });
        (is_called && is_verb(&verb) && self.design.copies.iter().all(|copy| starts(copy.function_name())))
            .then_some(verb)
    }

    /// Whether the copy is one choice between a value and none.
    fn is_optional(&self) -> bool {
        let (file, last) = (self.copy.file, |node: ExprId| self.copy.file.children(node).last().copied());
        let mut tail = std::iter::successors(self.copy.statements.last().copied(), |&node| {
            last(node).filter(|_| matches!(file.kind(node), Kind::Assign | Kind::If | Kind::Block { .. }))
        });
        self.copy.statements.len() == 1 && tail.any(|node| file.kind(node) == Kind::None)
    }

    fn is_statement(&self, node: ExprId) -> bool {
        let file = self.copy.file;
        self.copy.parent(node).is_some_and(|parent| match file.view(parent) {
            (Kind::Block { tail }, all) => !tail || all.last() != Some(&node),
            _ => false,
        })
    }

    /// Whether it stores into anything that it did not make, or calls a method of that for its effect.
    fn changes_others(&self) -> bool {
        let file = self.copy.file;
        let is_foreign = |target: ExprId| {
            let root = self.copy.variables_in(file.span(target)).next();
            root.is_none_or(|root| !self.copy.assigns(root))
        };
        self.copy.nodes.iter().any(|&node| match file.view(node) {
            (Kind::Assign | Kind::Update(_), &[target, _]) => {
                matches!(file.kind(target), Kind::Field(_) | Kind::Index) && is_foreign(target)
            }
            (Kind::Method(_), &[receiver, ..]) => self.is_statement(node) && is_foreign(receiver),
            _ => false,
        })
    }

    /// For a single output that a call gives, the callee's longer name for it: `state = instance_state(row)`.
    fn source_of_product(&self) -> Option<Words> {
        let ([output], file) = (&self.design.outputs[..], self.copy.file) else { return None };
        let mut stores = self.copy.nodes.iter().filter(|&&node| file.kind(node) == Kind::Bind(output[0]));
        let store = stores.next().filter(|_| stores.next().is_none() && !self.changes_others())?;
        let (Kind::Assign, &[_, value]) = file.view(self.copy.parent(*store)?) else { return None };
        let mut callee = words(match file.view(value) {
            (Kind::Method(name), _) => file.names.text(name),
            (Kind::Call, &[callee, ..]) => noun(self.copy, callee)?,
            _ => return None,
        });
        callee.retain(|word| !is_verb(word) && word != "get");
        phrase("get", callee).filter(|name| name.len() > 2 && name.ends_with(&self.variable(output)))
    }

    /// For a whole function that ends by storing the field that it is named for.
    fn setter(&self) -> Option<Words> {
        let (Kind::Assign, &[target, _]) = self.copy.file.view(self.copy.last_statement()) else {
            return None;
        };
        let field = self.noun(target).filter(|field| *field == words(self.copy.function_name()))?;
        phrase("set", field).filter(|_| self.copy.is_whole_function())
    }

    /// What is computed: the outputs, or the variable that is returned. Also whether that is all that the copy does.
    fn product(&self) -> Option<(Words, bool)> {
        let design = self.design;
        let file = self.copy.file;
        let last = self.copy.last_statement();
        let value = if let (Kind::Return, &[value]) = file.view(last) { value } else { last };
        let returned = design.variables.iter().find(|row| file.kind(value) == Kind::Var(row[0]));
        let rows = design.outputs.iter().chain(returned);
        let rows = Vec::from_iter(rows.filter(|row| is_telling(&self.variable(row))));
        let names = Vec::from_iter(rows.iter().map(|row| self.variable(row)));
        let shared = common(&Vec::from_iter(rows.iter().map(|row| self.copy.name(row[0]))));
        let (object, covered) = match &names[..] {
            [_, _, ..] if is_telling(&shared) => (shared, names.len()),
            [one, other] if one.len() + other.len() <= 4 => ([&one[..], &words("and"), other].concat(), 2),
            _ => (names.last()?.clone(), 1),
        };
        let is_all = covered >= design.outputs.len() && !self.changes_others();
        if let Some(verb) = self.shared_verb() {
            let verb = if self.is_optional() { format!("{verb}_optional") } else { verb };
            return Some((phrase(&verb, object)?, is_all));
        }
        let is_filled = self.has(is_loop) && self.has(|kind| matches!(kind, Kind::Collect(_)));
        let is_reworked = rows.iter().all(|row| design.inputs.contains(row));
        let updates = self.has(|kind| matches!(kind, Kind::Update(_)));
        let calculates = self.has(|kind| {
            matches!(kind, Kind::Binary(Op::Multiply | Op::Divide | Op::FloorDivide | Op::Power))
        });
        let verb = match () {
            () if is_reworked && updates => "update",
            () if is_reworked => "normalize",
            () if calculates => "compute",
            () if is_filled && object.last().is_some_and(|last| last.ends_with('s')) => "collect",
            () if is_filled || updates || self.has(|kind| matches!(kind, Kind::Construct(_))) => "build",
            () => "get",
        };
        // Of a longer block, these verbs say too little.
        let is_clear = match verb {
            "update" => false,
            "normalize" => self.copy.statements.len() == 1,
            "get" => object.len() > 1 || self.copy.statements.len() == 1,
            _ => true,
        };
        Some((phrase(verb, object)?, is_all && is_clear))
    }

    /// For code that is there to raise or to leave: what it tests.
    fn check(&self) -> Option<Words> {
        let design = self.design;
        let file = self.copy.file;
        let raises = self.has(|kind| matches!(kind, Kind::Raise | Kind::Assert));
        let acts = |&node: &ExprId| {
            raises && self.is_statement(node) && matches!(file.kind(node), Kind::Call | Kind::Method(_))
        };
        if !design.outputs.is_empty()
            || !(raises || design.ending == Ending::Jumps)
            || self.changes_others()
            || self.copy.nodes.iter().any(acts)
        {
            return None;
        } else if let (Kind::Raise, [error, ..]) = file.view(self.copy.last_statement()) {
            return phrase("raise", self.noun(*error)?).filter(|_| design.exits[0].is_empty());
        }
        let tests =
            self.copy.nodes.iter().filter(|&&node| matches!(file.kind(node), Kind::If | Kind::Assert));
        let tests = tests.map(|&node| file.children(node)[0]);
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
        let copy = self.copy;
        let file = copy.file;
        let stands_alone =
            |node| matches!(copy.parent_kind(node), Some(Kind::Block { .. } | Kind::Propagate | Kind::Await));
        let effect = |&node: &ExprId| match file.view(node) {
            (Kind::Assign | Kind::Update(_), &[target, _])
                if matches!(file.kind(target), Kind::Field(_) | Kind::Index) =>
            {
                phrase("update", self.noun(target)?)
            }
            _ if !stands_alone(node) => None,
            (Kind::Method(method), &[receiver, ..]) => {
                match (words(file.names.text(method)), self.noun(receiver)) {
                    (verb, _) if verb.len() > 1 => Some(verb),
                    (_, object) if copy.is_everyday(file.names.text(method)) => {
                        phrase("add_to", object?).filter(|_| self.design.exits[0].is_empty())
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

/// `read_or_write_rows` for just the two functions `read_rows` and `write_rows`.
fn either(functions: &[&str]) -> Option<Words> {
    let &[one, other] = functions else { return None };
    let [one, other] = [one, other].map(words);
    let is_same = |(one, other): &(&String, &String)| one == other;
    let start = one.iter().zip(&other).take_while(is_same).count();
    let end = one[start..].iter().rev().zip(other[start..].iter().rev()).take_while(is_same).count();
    let name = [&one[..one.len() - end], &words("or"), &other[start..]].concat();
    let are_telling = [&one, &other].iter().all(|name| is_telling(&name[start..name.len() - end]));
    (name.len() <= 5 && are_telling).then_some(name)
}

/// Whether a copy is at least half of its function's body.
fn is_most_of_function(copy: &Fragment) -> bool {
    copy.code().len() >= copy.function.body_span.of(copy.text).trim().len().div_ceil(2)
}

/// The best first.
pub fn candidates(design: &Design) -> Vec<(String, Option<Drawback>)> {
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
    let subject = Some(shared.clone())
        .filter(|shared| is_telling(shared) || (functions.len() == 1 && !shared.is_empty()));
    let suffixed = |suffix: &str| Some([subject.clone()?, words(suffix)].concat());
    let reader = Reader { design, copy: &design.copies[0] };
    let (product, is_whole_product) = reader.product().unzip();
    let whole_product = product.clone().filter(|_| is_whole_product == Some(true));
    let actions =
        [from_comment(design), reader.setter(), reader.check(), whole_product, reader.source_of_product()];

    let stands_for_function = |copy: &Fragment| {
        copy.is_whole_function() || (design.ending == Ending::Returns && is_most_of_function(copy))
    };
    let mut apt = Vec::new();
    let mut partial = Vec::new();
    let mut vague = Vec::new();
    if design.copies.iter().all(stands_for_function) {
        // One word of longer names, such as `print`, says less than both names do. So does an operator's name.
        let starts_with_it = |name: &str| matches!(&words(name)[..], [first, _, ..] if *first == shared[0]);
        let is_vague =
            shared.len() == 1 && functions.iter().all(|name| name.ends_with('_') || starts_with_it(name));
        apt.extend([subject.clone().filter(|_| !is_vague), either(&functions)].into_iter().flatten());
        if is_vague { &mut vague } else { &mut partial }
            .extend([subject.clone(), suffixed("impl")].into_iter().flatten());
    }
    apt.extend(actions.into_iter().flatten());
    partial.extend(product.into_iter().chain(reader.effects()));
    let context = subject.clone().or_else(|| either(&functions)).unwrap_or_else(|| words(functions[0]));
    let comes_first =
        |copy: &Fragment| copy.file.children(copy.function.body).first() == copy.statements.first();
    if design.ending == Ending::Returns {
        vague.push([words("finish"), context.clone()].concat());
    } else if design.copies.iter().all(comes_first) {
        vague.push([words("prepare"), context.clone()].concat());
    }
    vague.extend(["step", "helper"].map(|suffix| [context.clone(), words(suffix)].concat()));
    let grades = [(apt, None), (partial, Some(Drawback::PartialName)), (vague, Some(Drawback::VagueName))];
    let graded = grades.into_iter().flat_map(|(names, drawback)| names.into_iter().zip(repeat(drawback)));
    graded.map(|(name, drawback)| (compound(&design.copies[0], &name), drawback)).collect()
}

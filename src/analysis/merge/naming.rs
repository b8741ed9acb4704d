//! Names for a helper and its new parameters, taken from the code.
//!
//! ```text
//! cash_total and card_total           ->  total
//! a block that sets `rows`            ->  compute_rows
//! fetch(timeout=5), fetch(timeout=9)  ->  timeout
//! ```

use crate::frontend::{Blocker, BlockerKind, Design, Ending, Fragment, Hole, HoleForm, Refactoring, Role};
use crate::ir::{ExprId, Kind, Op};

/// Words that say too little to be a name by themselves, or to end one.
const WEAK: &str = "a add all and as at by do eval for from get has in into is make new of on or parse set the to top try with";

fn is_weak(word: &str) -> bool {
    word.len() < 3 || WEAK.split(' ').any(|weak| weak == word)
}

/// The lower-case words of a name, whatever its style.
fn words(name: &str) -> Vec<String> {
    let (mut words, letters) = (vec![String::new()], Vec::from_iter(name.chars()));
    for (at, &letter) in letters.iter().enumerate() {
        let follows_lower = at > 0 && letters[at - 1].is_lowercase();
        let starts_word = letter.is_uppercase()
            && (follows_lower || letters.get(at + 1).is_some_and(|next| next.is_lowercase()));
        if starts_word || !letter.is_alphanumeric() {
            words.push(String::new());
        }
        words
            .last_mut()
            .into_iter()
            .filter(|_| letter.is_alphanumeric())
            .for_each(|word| word.extend(letter.to_lowercase()));
    }
    words.retain(|word| word.starts_with(char::is_alphabetic));
    words
}

/// The words that all names have. `ndarray` counts as having `array`.
fn common(names: &[&str]) -> Vec<String> {
    let all: Vec<Vec<String>> = names.iter().map(|name| words(name)).collect();
    let has = |own: &Vec<String>, word: &String| {
        own.iter().any(|own| own == word || (word.len() > 3 && own.ends_with(word)))
    };
    let shared = all.iter().map(|own| {
        Vec::from_iter(own.iter().filter(|word| all.iter().all(|other| has(other, word))).cloned())
    });
    shared.min_by_key(|shared| std::cmp::Reverse(shared.len())).unwrap_or_default()
}

/// The last name in an expression, such as `rows` in `self.rows[0]`.
fn noun<'a>(copy: &Fragment<'a>, node: ExprId) -> Option<&'a str> {
    let file = copy.file;
    file.descendants(node).find_map(|node| match file.kind(node) {
        Kind::Var(symbol) | Kind::Bind(symbol) => {
            Some(file.symbol_name(symbol)).filter(|name| *name != file.semantics.names.receiver)
        }
        Kind::Field(name) | Kind::Path(name) | Kind::Constant(name) | Kind::Own(name) => {
            Some(file.semantics.names.last_part(file.names.text(name)))
        }
        _ => None,
    })
}

/// What a block does, as far as its statements show.
fn actions(design: &Design) -> Vec<Vec<String>> {
    let (copy, file) = (&design.copies[0], design.copies[0].file);
    let name_of = |row: &Vec<_>| {
        let shared =
            common(&Vec::from_iter(design.copies.iter().zip(row).map(|(copy, &symbol)| copy.name(symbol))));
        if shared.is_empty() { words(copy.name(row[0])) } else { shared }
    };
    let phrase = |verb: &str, object: Vec<String>| {
        (!object.iter().all(|word| is_weak(word))).then(|| [words(verb), object].concat())
    };
    let is_common = |node: &ExprId| !design.is_in_hole(0, file.span(*node));
    let has = |wanted: fn(Kind) -> bool| copy.nodes.iter().any(|&node| wanted(file.kind(node)));
    let mut actions = Vec::new();

    let mut outputs: Vec<Vec<String>> =
        design.outputs.iter().map(name_of).filter(|name| !name.iter().all(|word| is_weak(word))).collect();
    outputs.drain(..outputs.len().saturating_sub(2));
    let is_converted = design.outputs.iter().all(|output| design.inputs.contains(output));
    let verb = if is_converted {
        "prepare"
    } else if has(|kind| matches!(kind, Kind::Binary(Op::Multiply | Op::Divide | Op::Subtract))) {
        "compute"
    } else {
        "get"
    };
    actions.extend(phrase(verb, outputs.join(&"and".to_owned())));

    let effects =
        copy.nodes.iter().rev().copied().filter(is_common).filter_map(|node| match file.view(node) {
            (Kind::Return, &[value]) if matches!(file.kind(value), Kind::Var(_)) => {
                phrase("compute", words(noun(copy, value)?))
            }
            (Kind::Assign | Kind::Update(_), &[target, _])
                if matches!(file.kind(target), Kind::Field(_) | Kind::Index) =>
            {
                phrase("update", words(noun(copy, target)?))
            }
            _ if !copy.parent(node).is_some_and(|parent| {
                matches!(file.kind(parent), Kind::Block { .. } | Kind::Return | Kind::Propagate | Kind::Await)
            }) =>
            {
                None
            }
            (Kind::Method(method), &[receiver, ref arguments @ ..]) => {
                let (verb, object) = (
                    words(file.names.text(method)),
                    noun(copy, receiver)
                        .or_else(|| noun(copy, *arguments.first().filter(|&node| is_common(node))?)),
                );
                if verb.len() > 1 { Some(verb) } else { phrase(verb.first()?, words(object?)) }
            }
            (Kind::Call, &[callee, ..]) if is_common(&callee) => noun(copy, callee)
                .filter(|name| !file.semantics.library.everyday_names.contains(name))
                .map(words),
            (Kind::Construct(name), _) => {
                phrase("build", words(file.semantics.names.last_part(file.names.text(name))))
            }
            _ => None,
        });
    let subjects =
        || design.inputs.iter().filter(|row| copy.name(row[0]) != file.semantics.names.receiver).map(name_of);
    let tested = copy
        .nodes
        .iter()
        .filter(|&&node| file.kind(node) == Kind::If)
        .filter_map(|&node| noun(copy, file.children(node)[0]).map(words));
    let checks = subjects().chain(tested).filter_map(|subject| phrase("check", subject));
    let is_check = design.outputs.is_empty()
        && design.ending != Ending::Returns
        && (design.ending == Ending::Jumps || has(|kind| matches!(kind, Kind::Raise | Kind::Assert)));
    actions.extend(checks.filter(|_| is_check).take(2));
    actions.extend(effects.take(3));
    actions.extend(subjects().filter_map(|subject| phrase("process", subject)));
    actions
}

/// Names for the helper, the best first.
pub fn helper(design: &Design) -> Vec<String> {
    let mut functions: Vec<&str> = design.copies.iter().map(Fragment::function_name).collect();
    functions.dedup();
    let mut shared = common(&functions);
    while functions.len() > 1
        && shared.last().is_some_and(|last| is_weak(last))
        && !shared.iter().all(|word| is_weak(word))
    {
        shared.pop();
    }
    let is_telling = (functions.len() == 1 || !shared.iter().all(|word| is_weak(word))) && !shared.is_empty();
    let either = || {
        let [one, other] =
            [functions.first()?, functions.get(1).filter(|_| functions.len() == 2)?].map(|name| words(name));
        let same = one.iter().zip(&other).take_while(|(one, other)| one == other).count();
        Some([&one[..], &["or".to_owned()], &other[same..]].concat())
            .filter(|name| name.len() <= 6 && same < other.len().min(one.len()))
    };
    let (actions, mut names) = (actions(design), Vec::new());
    let with = |word: &str| is_telling.then(|| [&shared[..], &[word.to_owned()]].concat());
    let is_most = |copy: &Fragment| {
        4 * copy.span.range().len() >= 3 * copy.function.body_span.of(copy.text).trim().len()
    };
    if design
        .copies
        .iter()
        .all(|copy| copy.is_whole_function() || (design.ending == Ending::Returns && is_most(copy)))
    {
        names.extend(is_telling.then(|| shared.clone()));
        names.extend(design.holes.first().and_then(|hole| Some([with("with")?, words(&hole.name)].concat())));
        names.extend(either());
        names.extend(with("impl"));
    }
    names.extend(actions.iter().cloned());
    let context = if is_telling { shared.clone() } else { words(functions[0]) };
    names.extend(actions.iter().take(2).map(|action| [&action[..], &["for".to_owned()], &context].concat()));
    names.push([&["finish".to_owned()], &context[..]].concat());
    let compound = design.copies[0].file.semantics.names.compound;
    names.iter().map(|name| compound(&Vec::from_iter(name.iter().map(String::as_str)))).collect()
}

/// What the code around a hole says of it, and then what its values do.
fn candidates(copies: &[Fragment], hole: &Hole) -> Vec<Vec<String>> {
    let (copy, file) = (&copies[0], copies[0].file);
    let node = hole.places[0][0].0;
    let suffixed = |node: ExprId, suffix: &str| {
        noun(copy, node).filter(|name| name.len() > 2).map(|name| [words(name), words(suffix)].concat())
    };
    if hole.form == HoleForm::Words {
        return ["label", "subject", "detail"].map(words).into();
    }
    let nouns: Option<Vec<&str>> =
        copies.iter().zip(&hole.places[0]).map(|(copy, &(node, _))| noun(copy, node)).collect();
    let is_type = nouns.as_ref().is_some_and(|nouns| {
        nouns.iter().all(|name| name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase))
    });
    let mut names: Vec<Vec<String>> = Vec::new();
    let mut from_values =
        nouns.as_ref().map(|nouns| common(nouns)).filter(|shared| !shared.iter().all(|word| is_weak(word)));
    from_values
        .iter_mut()
        .filter(|_| is_type && file.semantics.has_classes())
        .for_each(|name| name.push("class".to_owned()));
    names.extend(from_values);
    let mut weaker = Vec::new();
    for place in &hole.places {
        let (node, Some(parent)) = (place[0].0, copy.parent(place[0].0)) else { continue };
        let other = file.children(parent).iter().copied().find(|&other| other != node);
        let is_first = file.children(parent)[0] == node;
        let is_raised =
            copy.ancestors(node).any(|(around, _)| matches!(file.kind(around), Kind::Raise | Kind::Assert));
        let (strong, weak) = match file.kind(parent) {
            Kind::Keyword(name) | Kind::Member(name) => (Some(words(file.names.text(name))), ""),
            Kind::Assign if !is_first => (other.and_then(|target| suffixed(target, "")), "initial"),
            Kind::Binary(Op::Less | Op::LessOrEqual | Op::Greater | Op::GreaterOrEqual) => {
                (other.and_then(|other| suffixed(other, "limit")), "limit")
            }
            Kind::Binary(Op::Equal | Op::Is) => {
                (other.and_then(|other| Some([words("expected"), suffixed(other, "")?].concat())), "expected")
            }
            Kind::Binary(Op::In) => (None, if is_first { "key" } else { "allowed" }),
            Kind::Binary(Op::Multiply) | Kind::Update(Op::Multiply) => (None, "factor"),
            Kind::Binary(Op::Divide | Op::FloorDivide) if !is_first => (None, "divisor"),
            Kind::Binary(Op::Power) if !is_first => (None, "exponent"),
            Kind::Binary(Op::ShiftLeft | Op::ShiftRight) if !is_first => (None, "shift"),
            Kind::Binary(Op::BitAnd) => (None, "mask"),
            Kind::Binary(Op::Remainder) if is_first && matches!(file.kind(node), Kind::Text(_)) => {
                (None, if is_raised { "message" } else { "template" })
            }
            Kind::Binary(Op::Add | Op::Subtract) | Kind::Update(_)
                if matches!(file.kind(node), Kind::Integer(_)) =>
            {
                (None, "offset")
            }
            Kind::Index if !is_first => {
                (None, if matches!(file.kind(node), Kind::Text(_)) { "key" } else { "index" })
            }
            Kind::Pair if !is_first => (
                other
                    .filter(|&key| matches!(file.kind(key), Kind::Text(_)))
                    .map(|key| words(copy.source(key))),
                "",
            ),
            Kind::Each { .. } => (None, "items"),
            Kind::Return => (None, "result"),
            Kind::Call if is_first && !is_type => (None, "func"),
            Kind::Method(_) if is_first && matches!(file.kind(node), Kind::Text(_)) => (None, "template"),
            _ if is_raised && matches!(file.kind(node), Kind::Text(_)) => (None, "message"),
            _ => (None, ""),
        };
        names.extend(strong);
        weaker.push(words(weak));
    }
    names.extend(weaker);
    let own_type = file.free_name(node).and_then(|path| path.rsplit(file.semantics.names.separator).nth(1));
    names.extend(own_type.map(words));
    let generic: &[&str] = match file.kind(node) {
        Kind::Text(text) if file.names.text(text).trim().contains(' ') => &["message", "text", "description"],
        Kind::Text(_) | Kind::Character(_) => &["name", "label", "symbol"],
        Kind::Bool(_) => &["flag", "enabled"],
        Kind::Integer(_) | Kind::Float(_) => &["number", "amount", "constant"],
        _ if is_type => &["kind", "factory", "other_kind"],
        _ => &["value", "source", "target"],
    };
    names.extend(generic.iter().map(|name| words(name)));
    names
}

/// Gives each hole a name that no copy uses.
pub fn parameters(design: &mut Design, language: &dyn Refactoring) -> Result<(), Blocker> {
    let copies = design.copies;
    for position in 0..design.holes.len() {
        let hole = &design.holes[position];
        let is_used = |name: &String| {
            let in_copy = |(position, copy): (usize, &Fragment)| {
                let is_name =
                    |lexeme: &&crate::frontend::Lexeme| lexeme.role != Role::Plain && lexeme.text == *name;
                copy.lexemes
                    .iter()
                    .filter(is_name)
                    .any(|lexeme| !hole.places.iter().any(|place| place[position].1.contains(lexeme.span)))
                    || copy.span.of(copy.text).contains(&format!("{{{name}}}"))
            };
            copies.iter().enumerate().any(in_copy) || design.holes.iter().any(|other| other.name == *name)
        };
        let compound = copies[0].file.semantics.names.compound;
        let names = candidates(copies, hole)
            .into_iter()
            .filter(|name| !name.is_empty() && name.len() <= 4)
            .map(|mut name| {
                name.splice(..0, matches!(hole.form, HoleForm::Function(_)).then(|| "get".to_owned()));
                compound(&Vec::from_iter(name.iter().map(String::as_str)))
            });
        let name = names.into_iter().find(|name| language.is_plain_name(name) && !is_used(name));
        let refusal = || {
            copies[0].blocker(
                BlockerKind::Difference,
                hole.places[0][0].1,
                "the copies differ in too many values of one kind to name; put them in a table",
            )
        };
        design.holes[position].name = name.ok_or_else(refusal)?;
    }
    Ok(())
}

//! Names a parameter for what the code does with it: `fetch(timeout=5)` and `fetch(timeout=9)` give `timeout`.

use super::words::{Words, common, compound, is_telling, noun, words};
use crate::ir::{ExprId, Kind, Op};
use crate::refactor::interface::{
    Blocker, BlockerKind, CanMerge, Design, Drawback, Fragment, Hole, HoleForm, Lexeme, Role,
};

const MAX_WORDS: usize = 4;

/// What the code around a hole says of it, and then the words that only say what kind of value it is.
fn candidates(copies: &[Fragment], hole: &Hole, language: &dyn CanMerge) -> [Vec<Words>; 2] {
    if hole.form == HoleForm::Words {
        return [vec![words("label")], ["subject", "detail"].map(words).into()];
    }
    let copy = &copies[0];
    let semantics = copy.file.semantics;
    let nodes = Vec::from_iter(hole.places.iter().map(|place| place[0].node));
    let nouns: Option<Vec<&str>> = hole.nodes(copies).map(|(copy, node)| noun(copy, node)).collect();
    let is_capitalised =
        |name: &&str| name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase);
    let is_type = nouns.as_ref().is_some_and(|nouns| nouns.iter().all(is_capitalised));
    let is_function = |(copy, node): (&Fragment, ExprId)| {
        copy.file.builtin_name(node).is_some_and(|name| semantics.is_pure_function(name))
    };
    let suffix = match is_type {
        true if semantics.has_classes() => "class",
        false if copy.led_by(nodes[0]) == Some(Kind::Call) => "func",
        _ => "",
    };
    let shared = nouns.map(|nouns| common(&nouns)).filter(|shared| is_telling(shared));
    let by_code = |&node: &ExprId| {
        by_neighbour(copy, node).or_else(|| Some(words(&language.parameter_for(copy, node)?)))
    };
    let roles = Vec::from_iter(nodes.iter().filter_map(|&node| role(copy, node, is_type)).map(words));
    let own_type = copy.file.free_name(nodes[0]).and_then(|path| semantics.names.qualifier(path));
    let kinds = by_kind(copy, nodes[0], is_type);

    let mut apt = Vec::from_iter(hole.nodes(copies).all(is_function).then(|| words("func")));
    apt.extend(shared.map(|shared| [shared, words(suffix)].concat()));
    apt.extend(nodes.iter().filter_map(by_code));
    apt.extend(roles.iter().cloned());
    apt.extend(own_type.map(words));
    // Any text with blanks in it is a template, and any sentence a message.
    apt.extend(matches!(kinds[0], "template" | "message" | "symbol").then(|| words(kinds[0])));
    let others = roles.into_iter().map(|role| [words("other"), role].concat());
    [apt, others.chain(kinds.iter().map(|kind| words(kind))).collect()]
}

/// A name from the code beside an expression: its keyword, its target, or what it is compared with.
fn by_neighbour(copy: &Fragment, node: ExprId) -> Option<Words> {
    let file = copy.file;
    let (parent, position) = copy.position_in_parent(node)?;
    let other = file.children(parent).iter().copied().find(|&other| other != node);
    let of_other = || noun(copy, other?).filter(|name| name.len() > 2).map(words);
    match file.kind(parent) {
        Kind::Keyword(name) | Kind::Member(name) => Some(words(file.names.text(name))),
        Kind::Assign if position > 0 => of_other(),
        Kind::Binary(Op::Less | Op::LessOrEqual | Op::Greater | Op::GreaterOrEqual) => {
            Some([of_other()?, words("limit")].concat())
        }
        Kind::Binary(Op::Equal | Op::Is) => Some([words("expected"), of_other()?].concat()),
        Kind::Pair if position > 0 && matches!(file.kind(other?), Kind::Text(_)) => {
            Some(words(copy.source(other?)))
        }
        _ => None,
    }
}

/// A name for the part that an expression plays in the one around it.
fn role(copy: &Fragment, node: ExprId, is_type: bool) -> Option<&'static str> {
    use Kind::{
        Assert, Assign, Binary, Call, Each, Handler, Index, Integer, Keyword, Member, Method, Pair, Raise,
        Return, Text, Update,
    };
    let file = copy.file;
    let (parent, position) = copy.position_in_parent(node)?;
    let is_first = position == 0;
    let is_text = matches!(file.kind(node), Text(_));
    let is_raised = copy.kinds_around(node).any(|kind| matches!(kind, Raise | Assert));
    let callee = file.builtin_name(file.children(parent)[0]);
    Some(match file.kind(parent) {
        Keyword(_) | Member(_) => return None,
        Pair if !is_first => return None,
        Assign if !is_first => "initial",
        Binary(Op::Less | Op::LessOrEqual | Op::Greater | Op::GreaterOrEqual) => "limit",
        Binary(Op::Equal | Op::Is) => "expected",
        Binary(Op::In) if is_first => "key",
        Binary(Op::In) => "allowed",
        Binary(Op::Multiply) | Update(Op::Multiply) => "factor",
        Binary(Op::Divide | Op::FloorDivide) if !is_first => "divisor",
        Binary(Op::Remainder) if !is_first && matches!(file.kind(node), Integer(_)) => "divisor",
        Binary(Op::Power) if !is_first => "exponent",
        Binary(Op::ShiftLeft | Op::ShiftRight) if !is_first => "shift",
        Binary(Op::BitAnd) => "mask",
        Binary(Op::Remainder) if is_first && is_text && !is_raised => "template",
        Binary(Op::Add | Op::Subtract) | Update(_) if matches!(file.kind(node), Integer(_)) => "offset",
        Index if !is_first && is_text => "key",
        Index if !is_first => "index",
        Kind::Slice => ["start", "stop", "step"][position.min(2)],
        Call if !is_first && callee.is_some_and(|name| file.semantics.is_instance_test(name)) => {
            "expected_type"
        }
        Handler { .. } => "error_type",
        Call if is_first && is_raised => "error_class",
        Call if is_first && is_type => "result_class",
        Call if is_first => "func",
        Each { .. } => "items",
        Return => "result",
        Method(_) if is_first && is_text && copy.source(node).contains('{') => "template",
        Method(_) if is_first && is_text => "separator",
        _ if is_raised && is_text => "message",
        _ => return None,
    })
}

/// Names that only say what kind of value an expression is.
fn by_kind(copy: &Fragment, node: ExprId, is_type: bool) -> &'static [&'static str] {
    let file = copy.file;
    match file.kind(node) {
        Kind::Text(text) if file.names.text(text).contains(['%', '{']) => &["template", "other_template"],
        Kind::Text(text) if file.names.text(text).trim().contains(' ') => &["message", "text", "description"],
        Kind::Text(_) | Kind::Character(_) if !copy.source(node).contains(char::is_alphabetic) => {
            &["symbol", "mark"]
        }
        Kind::Text(_) | Kind::Character(_) => &["name", "label", "symbol"],
        Kind::Bool(_) => &["flag", "enabled"],
        Kind::Integer(_) | Kind::Float(_) => &["number", "amount", "constant"],
        _ if is_type => &["kind", "factory", "other_kind"],
        _ => &["value", "source", "target"],
    }
}

/// `left_node` in one copy and `right_node` in another are `node` in the helper.
fn rename_inputs(design: &mut Design, language: &dyn CanMerge) {
    let copies = design.copies;
    for row in design.inputs.iter().filter(|row| !design.outputs.contains(row)) {
        let names = design.names_of(row);
        let shared = common(&names);
        if names.iter().all(|name| *name == names[0]) || names.iter().any(|name| words(name) == shared) {
            continue;
        }
        let name = compound(&copies[0], &shared);
        let is_free = |(copy, &symbol): (&Fragment, &_)| {
            let mut uses =
                (0..copy.lexemes.len()).filter(|&index| copy.lexemes[index].variable() == Some(symbol));
            !copy.mentions(&name) && !uses.any(|index| language.shows_name(copy, index))
        };
        let is_taken = design.renamed.iter().any(|(_, other)| *other == name)
            || design.holes.iter().any(|hole| hole.name == name);
        if is_telling(&shared)
            && language.is_plain_name(&name)
            && !is_taken
            && copies.iter().zip(row).all(is_free)
        {
            design.renamed.push((row.clone(), name));
        } else if copies.iter().all(|copy| std::ptr::eq(copy.function, copies[0].function)) {
            // Two names in one function stand for different things, so each misleads about the other.
            design.drawbacks.push(Drawback::VagueParameter);
        }
    }
}

/// Gives each hole a name that no copy uses, and each input one that suits all copies.
pub fn choose(design: &mut Design, language: &dyn CanMerge) -> Result<(), Blocker> {
    let copies = design.copies;
    for position in 0..design.holes.len() {
        let hole = &design.holes[position];
        let is_used = |name: &String| {
            let in_copy = |(position, copy): (usize, &Fragment)| {
                let is_name = |lexeme: &&Lexeme| lexeme.role != Role::Plain && lexeme.text == *name;
                let is_filled = |lexeme: &Lexeme| {
                    hole.places.iter().any(|place| place[position].span.contains(lexeme.span))
                };
                !copy.lexemes.iter().filter(is_name).all(is_filled)
                    || copy.code().contains(&format!("{{{name}}}"))
            };
            copies.iter().enumerate().any(in_copy) || design.holes.iter().any(|other| other.name == *name)
        };
        let first_free = |names: Vec<Words>| {
            let prefix = words(if matches!(hole.form, HoleForm::Function(_)) { "get" } else { "" });
            let names = names.into_iter().filter(|name| (1..=MAX_WORDS).contains(&name.len()));
            names
                .map(|name| compound(&copies[0], &[&prefix[..], &name].concat()))
                .find(|name| language.is_plain_name(name) && !is_used(name))
        };
        let [apt, vague] = candidates(copies, hole, language).map(first_free);
        let message = "the copies differ in too many values of one kind to name; put them in a table";
        let refusal = || copies[0].blocker_at(BlockerKind::Difference, hole.places[0][0].span, message);
        design.drawbacks.extend(apt.is_none().then_some(Drawback::VagueParameter));
        design.holes[position].name = apt.or(vague).ok_or_else(refusal)?;
    }
    // A function that may be called as it is keeps its names.
    if !design.holes.is_empty() || !copies.iter().any(Fragment::is_whole_function) {
        rename_inputs(design, language);
    }
    Ok(())
}

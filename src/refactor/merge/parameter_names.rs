//! Names a parameter for what the code does with it: `fetch(timeout=5)` and `fetch(timeout=9)` give `timeout`.

use super::words::{common, compound, is_telling, is_weak, noun, words};
use crate::frontend::TokenKind;
use crate::ir::{ExprId, Kind, Op};
use crate::refactor::interface::{
    Blocker, BlockerKind, Design, Drawback, Fragment, Hole, HoleForm, Lexeme, Refactoring, Role, mentions,
};

/// What the code around a hole says of it, and then the words that only say what kind of value it is.
fn candidates(copies: &[Fragment], hole: &Hole, language: &dyn Refactoring) -> [Vec<Vec<String>>; 2] {
    let (copy, file) = (&copies[0], copies[0].file);
    let node = hole.places[0][0].0;
    let suffixed = |node: ExprId, suffix: &str| {
        noun(copy, node).filter(|name| name.len() > 2).map(|name| [words(name), words(suffix)].concat())
    };
    if hole.form == HoleForm::Words {
        return [vec![words("label")], ["subject", "detail"].map(words).into()];
    }
    let nouns: Option<Vec<&str>> =
        copies.iter().zip(&hole.places[0]).map(|(copy, &(node, _))| noun(copy, node)).collect();
    let is_type = nouns.as_ref().is_some_and(|nouns| {
        nouns.iter().all(|name| name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase))
    });
    let mut names: Vec<Vec<String>> = Vec::new();
    let mut from_values =
        nouns.as_ref().map(|nouns| common(nouns)).filter(|shared| !shared.iter().all(|word| is_weak(word)));
    let is_callee = copy
        .parent(node)
        .is_some_and(|call| matches!(file.view(call), (Kind::Call, [callee, ..]) if *callee == node));
    let is_function = |(copy, &(node, _)): (&Fragment, &(ExprId, _))| {
        copy.file.builtin_name(node).is_some_and(|name| file.semantics.is_pure_function(name))
    };
    let suffix = if is_type && file.semantics.has_classes() {
        "class"
    } else if is_callee && !is_type {
        "func"
    } else {
        ""
    };
    from_values.iter_mut().for_each(|name| name.extend(words(suffix)));
    names.extend(copies.iter().zip(&hole.places[0]).all(is_function).then(|| words("func")));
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
            Kind::Call
                if !is_first
                    && file
                        .builtin_name(file.children(parent)[0])
                        .is_some_and(|name| file.semantics.is_instance_test(name)) =>
            {
                (None, "expected_type")
            }
            Kind::Handler { .. } => (None, "error_type"),
            Kind::Call if is_first && is_raised => (None, "error_class"),
            Kind::Call if is_first && is_type => (None, "result_class"),
            Kind::Each { .. } => (None, "items"),
            Kind::Return => (None, "result"),
            Kind::Call if is_first && !is_type => (None, "func"),
            Kind::Method(_) if is_first && matches!(file.kind(node), Kind::Text(_)) => {
                (None, if copy.source(node).contains('{') { "template" } else { "separator" })
            }
            _ if is_raised && matches!(file.kind(node), Kind::Text(_)) => (None, "message"),
            _ => (None, ""),
        };
        names.extend(strong.or_else(|| language.parameter_for(copy, node).map(|name| words(&name))));
        weaker.extend((!weak.is_empty()).then(|| words(weak)));
    }
    names.extend(weaker.iter().cloned());
    let own_type = file.free_name(node).and_then(|path| path.rsplit(file.semantics.names.separator).nth(1));
    names.extend(own_type.map(words));
    let generic: &[&str] = match file.kind(node) {
        Kind::Text(text)
            if file.names.text(text).trim().contains(' ') && !file.names.text(text).contains(['%', '{']) =>
        {
            &["message", "text", "description"]
        }
        Kind::Text(text) if file.names.text(text).contains(['%', '{']) => &["template", "other_template"],
        Kind::Text(_) | Kind::Character(_) if !copy.source(node).contains(char::is_alphabetic) => {
            &["symbol", "mark"]
        }
        Kind::Text(_) | Kind::Character(_) => &["name", "label", "symbol"],
        Kind::Bool(_) => &["flag", "enabled"],
        Kind::Integer(_) | Kind::Float(_) => &["number", "amount", "constant"],
        _ if is_type => &["kind", "factory", "other_kind"],
        _ => &["value", "source", "target"],
    };
    // Any text with blanks in it is a template, and any sentence a message.
    names.extend(
        generic
            .first()
            .filter(|&&name| matches!(name, "template" | "message" | "symbol"))
            .map(|name| words(name)),
    );
    let others = weaker.into_iter().map(|name| [words("other"), name].concat());
    [names, others.chain(generic.iter().map(|name| words(name))).collect()]
}

/// `left_node` in one copy and `right_node` in another are `node` in the helper.
fn rename_inputs(design: &mut Design, language: &dyn Refactoring) {
    let copies = design.copies;
    for row in design.inputs.iter().filter(|row| !design.outputs.contains(row)) {
        let names = Vec::from_iter(copies.iter().zip(row).map(|(copy, &symbol)| copy.name(symbol)));
        let shared = common(&names);
        if names.iter().all(|name| *name == names[0]) || names.iter().any(|name| words(name) == shared) {
            continue;
        }
        let name = compound(&copies[0], &shared);
        // A variable's name may also be a field's, a keyword's or part of a string.
        let is_free = |(copy, &symbol): (&Fragment, &_)| {
            let mut uses = copy.lexemes.windows(3).filter(|three| three[1].variable() == Some(symbol));
            !mentions(copy.span.of(copy.text), &name)
                && !uses.any(|three| {
                    three[0].span.range().is_empty() && three[0].text == ":"
                        || three[2].text.contains('=') && three[2].kind == TokenKind::FieldOptions
                })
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
pub fn choose(design: &mut Design, language: &dyn Refactoring) -> Result<(), Blocker> {
    let copies = design.copies;
    for position in 0..design.holes.len() {
        let hole = &design.holes[position];
        let is_used = |name: &String| {
            let in_copy =
                |(position, copy): (usize, &Fragment)| {
                    let is_name = |lexeme: &&Lexeme| lexeme.role != Role::Plain && lexeme.text == *name;
                    copy.lexemes.iter().filter(is_name).any(|lexeme| {
                        !hole.places.iter().any(|place| place[position].1.contains(lexeme.span))
                    }) || copy.span.of(copy.text).contains(&format!("{{{name}}}"))
                };
            copies.iter().enumerate().any(in_copy) || design.holes.iter().any(|other| other.name == *name)
        };
        let first_free = |names: Vec<Vec<String>>| {
            let prefix = words(if matches!(hole.form, HoleForm::Function(_)) { "get" } else { "" });
            let names = names.into_iter().filter(|name| (1..=4).contains(&name.len()));
            names
                .map(|name| compound(&copies[0], &[&prefix[..], &name].concat()))
                .find(|name| language.is_plain_name(name) && !is_used(name))
        };
        let [apt, vague] = candidates(copies, hole, language).map(first_free);
        let refusal = || {
            copies[0].blocker(
                BlockerKind::Difference,
                hole.places[0][0].1,
                "the copies differ in too many values of one kind to name; put them in a table",
            )
        };
        design.drawbacks.extend(apt.is_none().then_some(Drawback::VagueParameter));
        design.holes[position].name = apt.or(vague).ok_or_else(refusal)?;
    }
    // A function that may be called as it is keeps its names.
    if !design.holes.is_empty() || !copies.iter().any(Fragment::is_whole_function) {
        rename_inputs(design, language);
    }
    Ok(())
}

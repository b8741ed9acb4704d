//! Names a parameter for what the code does with it: `fetch(timeout=5)` and `fetch(timeout=9)` give `timeout`.

use super::words::{common, is_weak, noun, words};
use crate::frontend::{Blocker, BlockerKind, Design, Fragment, Hole, HoleForm, Lexeme, Refactoring, Role};
use crate::ir::{ExprId, Kind, Op};

/// What the code around a hole says of it, and then what its values do.
fn candidates(copies: &[Fragment], hole: &Hole, language: &dyn Refactoring) -> Vec<Vec<String>> {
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
            Kind::Method(_) if is_first && matches!(file.kind(node), Kind::Text(_)) => (None, "template"),
            _ if is_raised && matches!(file.kind(node), Kind::Text(_)) => (None, "message"),
            _ => (None, ""),
        };
        names.extend(strong.or_else(|| language.parameter_for(copy, node).map(|name| words(&name))));
        weaker
            .extend([words(weak), words(&format!("other_{weak}"))].into_iter().filter(|_| !weak.is_empty()));
    }
    names.extend(weaker);
    let own_type = file.free_name(node).and_then(|path| path.rsplit(file.semantics.names.separator).nth(1));
    names.extend(own_type.map(words));
    let generic: &[&str] = match file.kind(node) {
        Kind::Text(text)
            if file.names.text(text).trim().contains(' ') && !file.names.text(text).contains(['%', '{']) =>
        {
            &["message", "text", "description"]
        }
        Kind::Text(text) if file.names.text(text).contains(['%', '{']) => &["template", "other_template"],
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
        let compound = copies[0].file.semantics.names.compound;
        let names = candidates(copies, hole, language)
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

//! Gives a helper's parameters the names that the user has chosen.

use crate::refactor::interface::{
    Blocker, BlockerKind, CanMerge, Design, Fragment, Lexeme, Role, Row, Written, mentions,
};

/// `written` is the helper with the planner's own names.
pub fn apply(
    design: &mut Design,
    written: &Written,
    names: &[String],
    language: &dyn CanMerge,
) -> Result<(), Blocker> {
    let copy = &design.copies[written.model];
    let refusal = |message: String| Err(copy.blocker(BlockerKind::Variable, message));
    let is_receiver = |name: &str| is_receiver_name(copy, name) && mentions(&written.signature, name);
    let inputs = Vec::from_iter(
        design.inputs.iter().filter(|row| !is_receiver(design.name(row, written.model))).cloned(),
    );
    let names = match names {
        [first, rest @ ..] if is_receiver(first) => rest,
        _ => names,
    };
    let count = inputs.len() + design.holes.len();
    if names.len() != count {
        let signature = written.signature.split_whitespace().collect::<Vec<_>>().join(" ");
        let given = names.len();
        return refusal(format!(
            "the helper is `{signature}`, so --parameters needs {count} names and has {given}; give one for each, in that order"
        ));
    }
    for (position, name) in names.iter().enumerate() {
        let is_kept = inputs.get(position).is_some_and(|row| copy.name(row[written.model]) == name);
        let is_other_name = |lexeme: &Lexeme| {
            lexeme.text == *name
                && lexeme.role != Role::Plain
                && inputs.iter().all(|row| lexeme.variable() != Some(row[written.model]))
        };
        let fault = if names[..position].contains(name) {
            "is given twice"
        } else if is_kept {
            continue;
        } else if !language.is_plain_name(name) || is_receiver_name(copy, name) {
            "is a keyword, a built-in name or no name at all"
        } else if design.kept_lexemes(written.model).any(is_other_name) {
            "already means something else in the helper"
        } else {
            if let Some(row) = inputs.get(position) {
                check_renaming(copy, row, written.model, language)?;
            }
            continue;
        };
        return refusal(format!("`{name}` {fault}; give that parameter another name"));
    }
    let (of_inputs, of_holes) = names.split_at(inputs.len());
    design.renamed = inputs.into_iter().zip(of_inputs.iter().cloned()).collect();
    design.renamed.retain(|(row, name)| copy.name(row[written.model]) != name);
    design.holes.iter_mut().zip(of_holes).for_each(|(hole, name)| hole.name.clone_from(name));
    design.are_parameters_given = true;
    Ok(())
}

fn is_receiver_name(copy: &Fragment, name: &str) -> bool {
    let semantics = copy.file.semantics;
    name == semantics.names.receiver
        || semantics.classes.as_ref().is_some_and(|classes| classes.own_class == name)
}

/// Fails if the code shows a variable's name, unless it only implies a field by it, which can be spelt out.
fn check_renaming(copy: &Fragment, row: &Row, model: usize, language: &dyn CanMerge) -> Result<(), Blocker> {
    let shows_name = |&index: &usize| {
        let lexeme = &copy.lexemes[index];
        lexeme.variable() == Some(row[model])
            && language.shows_name(copy, index)
            && copy.implied_field(lexeme).is_none()
    };
    let Some(index) = (0..copy.lexemes.len()).find(shows_name) else { return Ok(()) };
    let message =
        format!("the code prints the name of `{}`; keep that name for its parameter", copy.word(index));
    Err(copy.blocker_at(BlockerKind::Variable, copy.lexemes[index].span, message))
}

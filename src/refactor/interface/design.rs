//! A helper in terms of no language: what goes in, what comes out, and how it ends.

use super::drawback::Drawback;
use super::edit::{Edit, apply};
use super::fragment::Fragment;
use crate::ir::{ExprId, Span, SymbolId};

/// One variable, as each copy has it.
pub type Row = Vec<SymbolId>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum HoleForm {
    /// An expression, which the call evaluates.
    Value,
    /// Some words in a format string.
    Words,
    /// An expression that must be evaluated in its place. The call passes a function of these variables.
    Function(Vec<Row>),
}

/// Something in which the copies differ, and which becomes a parameter.
#[derive(Clone, Debug)]
pub struct Hole {
    pub name: String,
    pub form: HoleForm,
    /// For each place that it fills, the node and the source in each copy. For words, the node is their string.
    pub places: Vec<Vec<(ExprId, Span)>>,
}

/// A statement or an operator that leaves a copy.
#[derive(Clone, Copy, Debug)]
pub struct Exit {
    pub node: ExprId,
    /// It gives up with an error, which a helper can hand on.
    pub is_failure: bool,
}

/// What a call does with the helper's result. Failures are handed on besides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// It takes the outputs, and goes on.
    Next,
    /// It returns the result.
    Returns,
    /// The result is the value of the block around it.
    Value,
    /// All exits are the same statement. The result says whether to run that, or holds the outputs.
    Jumps,
    /// The result says whether to return, and what.
    MayReturn,
}

pub struct Design<'a> {
    pub copies: &'a [Fragment<'a>],
    pub inputs: Vec<Row>,
    pub outputs: Vec<Row>,
    /// Every variable of the copies, the inputs and outputs included.
    pub variables: Vec<Row>,
    pub holes: Vec<Hole>,
    /// For each copy.
    pub exits: Vec<Vec<Exit>>,
    pub ending: Ending,
    pub awaits: bool,
    pub yields: bool,
    /// What to call the helper, the best first.
    pub names: Vec<(String, Option<Drawback>)>,
    /// The inputs that the copies call by different names, each with one that suits all.
    pub renamed: Vec<(Row, String)>,
    pub drawbacks: Vec<Drawback>,
    /// The user chose the name, so it is to be taken as it is.
    pub is_name_given: bool,
}

impl Design<'_> {
    pub fn fails(&self) -> bool {
        self.ending != Ending::Returns && self.exits[0].iter().any(|exit| exit.is_failure)
    }

    /// The exits of a copy that the helper must tell its caller of.
    pub fn jumps(&self, copy: usize) -> impl Iterator<Item = ExprId> {
        self.exits[copy]
            .iter()
            .filter(|exit| !exit.is_failure && self.ending != Ending::Returns)
            .map(|exit| exit.node)
    }

    /// What the helper calls a variable.
    pub fn name(&self, row: &Row, model: usize) -> &str {
        self.renamed
            .iter()
            .find(|(own, _)| own == row)
            .map_or(self.copies[model].name(row[model]), |(_, name)| name)
    }

    pub fn is_in_hole(&self, copy: usize, span: Span) -> bool {
        self.holes.iter().flat_map(|hole| &hole.places).any(|place| place[copy].1.contains(span))
    }

    /// The [models](Self::models) that may be the helper as they stand: whole functions that need no other parameter or result.
    pub fn whole_models(&self) -> impl Iterator<Item = usize> {
        let can_be_whole = self.holes.is_empty()
            && self.outputs.is_empty()
            && !self.is_name_given
            && matches!(self.ending, Ending::Returns | Ending::Next);
        self.models().into_iter().filter(move |&model| can_be_whole && self.copies[model].is_whole_function())
    }

    /// The copies in the order in which they suit as the helper's text: the best commented first.
    pub fn models(&self) -> Vec<usize> {
        let mut models: Vec<usize> = (0..self.copies.len()).collect();
        models.sort_by_cached_key(|&copy| std::cmp::Reverse(self.copies[copy].comments().len()));
        models
    }

    /// The text of one copy with a parameter in each hole, and with further changes, which win over those.
    pub fn body(&self, model: usize, indent: &str, mut changes: Vec<(Span, String)>) -> String {
        let copy = &self.copies[model];
        for hole in &self.holes {
            let filling = match &hole.form {
                HoleForm::Value => hole.name.clone(),
                HoleForm::Words => format!("{{{}}}", hole.name),
                HoleForm::Function(rows) => {
                    format!(
                        "{}({})",
                        hole.name,
                        Vec::from_iter(rows.iter().map(|row| self.name(row, model))).join(", ")
                    )
                }
            };
            changes.extend(hole.places.iter().map(|place| (place[model].1, filling.clone())));
        }
        for (row, name) in &self.renamed {
            let uses = copy.lexemes.iter().filter(|lexeme| lexeme.variable() == Some(row[model]));
            changes.extend(uses.map(|lexeme| (lexeme.span, name.clone())));
        }
        changes.extend(copy.reindented(indent));
        let heading = Span { end: copy.span.start, ..self.extent(model) }.of(copy.text).trim_end();
        let heading: String =
            heading.lines().map(|line| format!("{indent}{}\n", line.trim_start())).collect();
        format!("{heading}{indent}{}", apply(copy.text, copy.extent(), changes))
    }

    /// What a call replaces. The comments above a copy go with it if all copies have the same.
    fn extent(&self, copy: usize) -> Span {
        let words = |copy: &Fragment<'_>| copy.heading().of(copy.text).split_whitespace().collect::<String>();
        let is_shared = self.copies.iter().all(|other| words(other) == words(&self.copies[0]));
        if is_shared {
            self.copies[copy].heading().to(self.copies[copy].extent())
        } else {
            self.copies[copy].extent()
        }
    }

    pub fn edit(&self, copy: usize, call: &str) -> Edit {
        Edit { path: self.copies[copy].path().to_owned(), span: self.extent(copy), text: call.to_owned() }
    }

    /// Those of a copy's comments that the helper lacks.
    pub fn stray_comments(&self, model: usize, copy: usize) -> impl Iterator<Item = &str> {
        let kept = self.copies[model].comments();
        self.copies[copy].comments().into_iter().filter(move |comment| !kept.contains(comment))
    }

    /// What replaces a copy: its stray comments, and then these lines.
    pub fn replacement(&self, model: usize, copy: usize, lines: &[String]) -> String {
        let lines: Vec<&str> =
            self.stray_comments(model, copy).chain(lines.iter().map(String::as_str)).collect();
        lines.join(&format!("\n{}", self.copies[copy].indent()))
    }
}

//! A helper in terms of no language: what goes in, what comes out, and how it ends.

use super::blocker::{Blocker, BlockerKind};
use super::drawback::Drawback;
use super::edit::{Edit, Replacement, apply};
use super::fragment::Fragment;
use super::lexeme::Lexeme;
use super::written::Parameter;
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

/// What one copy has where the copies differ.
#[derive(Clone, Copy, Debug)]
pub struct Filler {
    /// For words, their string.
    pub node: ExprId,
    pub span: Span,
}

/// Something in which the copies differ, and which becomes a parameter.
#[derive(Clone, Debug)]
pub struct Hole {
    pub name: String,
    pub form: HoleForm,
    /// For each place where it stands, what each copy has there.
    pub places: Vec<Vec<Filler>>,
}

impl Hole {
    /// Each copy with the node that it has in the first place.
    pub fn nodes<'a>(&self, copies: &'a [Fragment<'a>]) -> impl Iterator<Item = (&'a Fragment<'a>, ExprId)> {
        copies.iter().zip(self.places[0].iter().map(|filler| filler.node))
    }

    /// What each copy has in it, as an expression.
    pub fn sources(&self, copies: &[Fragment]) -> Vec<String> {
        let sources = copies.iter().zip(&self.places[0]).map(|(copy, filler)| filler.span.of(copy.text));
        let quote = if self.form == HoleForm::Words { "\"" } else { "" };
        sources.map(|source| format!("{quote}{source}{quote}")).collect()
    }
}

/// A statement or an operator that leaves a copy.
#[derive(Clone, Copy, Debug)]
pub struct Exit {
    pub node: ExprId,
    /// It gives up with an error, which a helper can hand on.
    pub is_failure: bool,
}

/// What a call does with the helper's result. Failures are handed on besides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ending {
    /// It takes the outputs, and goes on.
    #[default]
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

#[derive(Default)]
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
    /// The same, of the parameters.
    pub are_parameters_given: bool,
    /// The file that the user chose for the helper.
    pub into: Option<&'a str>,
}

impl Design<'_> {
    pub fn fails(&self) -> bool {
        self.ending != Ending::Returns && self.exits[0].iter().any(|exit| exit.is_failure)
    }

    /// The exits of a copy that the helper must tell its caller of.
    pub fn jumps(&self, copy: usize) -> impl Iterator<Item = ExprId> {
        let exits = self.exits[copy].iter().filter(|exit| !exit.is_failure && self.ending != Ending::Returns);
        exits.map(|exit| exit.node)
    }

    /// What the helper calls a variable.
    pub fn name(&self, row: &Row, model: usize) -> &str {
        let renamed = self.renamed.iter().find(|(own, _)| own == row);
        renamed.map_or(self.copies[model].name(row[model]), |(_, name)| name)
    }

    /// Where a copy has a hole.
    pub fn hole_spans(&self, copy: usize) -> impl Iterator<Item = Span> {
        self.holes.iter().flat_map(|hole| &hole.places).map(move |place| place[copy].span)
    }

    pub fn is_in_hole(&self, copy: usize, span: Span) -> bool {
        self.hole_spans(copy).any(|hole| hole.contains(span))
    }

    /// What each copy calls a variable.
    pub fn names_of(&self, row: &Row) -> Vec<&str> {
        self.copies.iter().zip(row).map(|(copy, &symbol)| copy.name(symbol)).collect()
    }

    pub fn output_names(&self, copy: usize) -> Vec<&str> {
        self.outputs.iter().map(|row| self.copies[copy].name(row[copy])).collect()
    }

    /// What the helper calls the outputs.
    pub fn returned_names(&self, model: usize) -> Vec<&str> {
        self.outputs.iter().map(|row| self.name(row, model)).collect()
    }

    /// A parameter for each input, without a type.
    pub fn input_parameters(&self, model: usize) -> impl Iterator<Item = Parameter> {
        self.inputs.iter().map(move |row| {
            let arguments = self.names_of(row).into_iter().map(str::to_owned).collect();
            Parameter::by_value(self.name(row, model), arguments)
        })
    }

    /// The lexemes that a helper with this model keeps: those in no hole.
    pub fn kept_lexemes(&self, model: usize) -> impl Iterator<Item = &Lexeme> {
        self.copies[model].lexemes.iter().filter(move |lexeme| !self.is_in_hole(model, lexeme.span))
    }

    /// What gives a variable another name in the helper.
    pub fn renaming(&self, row: &Row, model: usize, name: &str) -> Vec<Replacement> {
        let uses = self.kept_lexemes(model).filter(|lexeme| lexeme.variable() == Some(row[model]));
        let spelt = |lexeme| match self.copies[model].implied_field(lexeme) {
            Some(field) => format!("{field}: {name}"),
            None => name.to_owned(),
        };
        uses.map(|lexeme| (lexeme.span, spelt(lexeme))).collect()
    }

    /// The best of `names` that a language takes. It may spell that in its own way.
    pub fn choose_name(
        &self,
        model: usize,
        taken_as: impl Fn(&str) -> Option<String>,
    ) -> Result<String, Blocker> {
        self.names.iter().find_map(|(name, _)| taken_as(name)).ok_or_else(|| {
            let message =
                format!("the name `{}` is a keyword, no name at all, or taken where the helper or a call would be; give another with --name", self.names[0].0);
            self.copies[model].blocker(BlockerKind::Place, message)
        })
    }

    /// The copies in the order in which they suit as the helper's text: the best commented first.
    pub fn models(&self) -> Vec<usize> {
        let mut models: Vec<usize> = (0..self.copies.len()).collect();
        models.sort_by_cached_key(|&copy| std::cmp::Reverse(self.copies[copy].comments().len()));
        models
    }

    /// The text of one copy with a parameter in each hole, and with further changes, which win over those.
    pub fn body(&self, model: usize, indent: &str, mut changes: Vec<Replacement>) -> String {
        let copy = &self.copies[model];
        for hole in &self.holes {
            let filling = match &hole.form {
                HoleForm::Value => hole.name.clone(),
                HoleForm::Words => format!("{{{}}}", hole.name),
                HoleForm::Function(rows) => {
                    let names = Vec::from_iter(rows.iter().map(|row| self.name(row, model)));
                    format!("{}({})", hole.name, names.join(", "))
                }
            };
            changes.extend(hole.places.iter().map(|place| (place[model].span, filling.clone())));
        }
        changes.extend(self.renamed.iter().flat_map(|(row, name)| self.renaming(row, model, name)));
        changes.extend(copy.reindented(indent));
        let heading = Span { end: copy.span.start, ..self.extent(model) }.of(copy.text).trim_end();
        let heading: String =
            heading.lines().map(|line| format!("{indent}{}\n", line.trim_start())).collect();
        format!("{heading}{indent}{}", apply(copy.text, copy.extent(), changes))
    }

    /// Whether the copies are whole functions that do not differ, so that each would only pass its arguments on.
    pub fn only_forwards(&self) -> bool {
        self.holes.is_empty() && self.copies.iter().all(Fragment::is_whole_function)
    }

    /// What a call replaces. The comments above a copy go with it if all copies have the same, and they head nothing more.
    fn extent(&self, copy: usize) -> Span {
        let words = |copy: &Fragment<'_>| copy.heading().of(copy.text).split_whitespace().collect::<String>();
        let is_shared = self
            .copies
            .iter()
            .all(|other| words(other) == words(&self.copies[0]) && other.ends_its_paragraph());
        let copy = &self.copies[copy];
        if is_shared { copy.heading().to(copy.extent()) } else { copy.extent() }
    }

    pub fn edit(&self, copy: usize, call: &str) -> Edit {
        self.copies[copy].edit(self.extent(copy), call)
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

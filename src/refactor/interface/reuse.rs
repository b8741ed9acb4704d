//! A copy that may be the helper already: a whole function, which takes just what the others would pass.

use super::design::{Design, Ending, Row};
use super::edit::Edit;
use super::fragment::Fragment;
use super::written::Written;
use crate::ir::Kind;

pub struct Reusable<'a> {
    pub design: &'a Design<'a>,
    pub model: usize,
    pub original: &'a Fragment<'a>,
    /// The inputs, in the order of its parameters.
    pub inputs: Vec<&'a Row>,
}

impl<'a> Reusable<'a> {
    /// In the order of [`Design::models`].
    pub fn all(design: &'a Design<'a>) -> impl Iterator<Item = Self> {
        let needs_nothing_more = design.holes.is_empty()
            && design.outputs.is_empty()
            && !design.are_parameters_given
            && matches!(design.ending, Ending::Returns | Ending::Next);
        let is_as_chosen = |copy: &Fragment| {
            design.into.is_none_or(|path| path == copy.path())
                && (!design.is_name_given || design.names[0].0 == copy.function_name())
        };
        let is_whole = move |&model: &usize| {
            needs_nothing_more
                && design.copies[model].is_whole_function()
                && is_as_chosen(&design.copies[model])
        };
        design.models().into_iter().filter(is_whole).filter_map(move |model| {
            let original = &design.copies[model];
            let input = |&pattern| {
                design.inputs.iter().find(|row| original.file.kind(pattern) == Kind::Bind(row[model]))
            };
            let inputs = original.function.parameters.iter().map(input).collect::<Option<_>>()?;
            Some(Self { design, model, original, inputs })
        })
    }

    /// What another copy passes to it.
    pub fn arguments(&self, copy: usize) -> Vec<String> {
        self.inputs.iter().map(|row| self.design.copies[copy].name(row[copy]).to_owned()).collect()
    }

    /// `replace` gives what stands for another copy and the edits that put it there, or `None` if that cannot call it.
    pub fn write(
        &self,
        signature: &str,
        mut replace: impl FnMut(usize) -> Option<(String, Vec<Edit>)>,
    ) -> Option<Written> {
        let replaced = (0..self.design.copies.len())
            .map(|copy| if copy == self.model { Some(Default::default()) } else { replace(copy) });
        let (calls, edits): (Vec<String>, Vec<Vec<Edit>>) = replaced.collect::<Option<_>>()?;
        Some(Written {
            name: self.original.function_name().to_owned(),
            signature: signature.to_owned(),
            helper: self.original.function_text(),
            model: self.model,
            is_reuse: true,
            parameters: self.design.input_parameters(self.model).collect(),
            calls,
            edits: edits.concat(),
            ..Written::default()
        })
    }
}

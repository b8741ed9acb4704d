//! Runs the steps of a merge, and tries less where all cannot be had: fewer statements, and then fewer copies.
//! Last, it tries the whole statements around copies that begin or end inside one.

use super::assignment::Marked;
use super::extent::Cut;
use super::{
    arguments, boundary, chosen_parameters, exits, extent, helper_names, parameter_names, proof, template,
    worth,
};
use crate::ir::{Span, deeper};
use crate::refactor::interface::{
    Blocker, BlockerKind, CanMerge, Choices, Claims, Design, Fragment, Subject, Written,
};

/// Of a larger group that cannot be merged whole, only so many copies are tried as the first of a part.
const MAX_SEEDS: usize = 4;
/// And only so many are tried beside each of those.
const MAX_TRIED: usize = 30;

pub struct Merge {
    /// The positions in their group of the copies that it replaces. The lists of `written` are in this order.
    pub copies: Vec<usize>,
    /// What it replaces of each.
    pub spans: Vec<Span>,
    pub written: Written,
    pub lines_saved: isize,
    /// Why it leaves some copies or statements out, if it does.
    pub left_out: Option<Blocker>,
    /// Why the code would be no better for it. Only an insistent planner gives such a merge.
    pub objection: Option<Blocker>,
    /// Why it cannot have the name, the place or the parameters that the user chose. That is no reason to look for a smaller merge.
    unmet_choice: Option<Blocker>,
}

#[derive(Clone, Copy)]
pub struct Planner<'a> {
    pub language: &'a dyn CanMerge,
    pub choices: &'a Choices,
    /// Merge whatever is safe, even if the code is no better for it.
    pub is_insistent: bool,
    /// The copies are only alike, so they may well be meant to differ.
    pub is_near: bool,
    pub taken: &'a Claims,
}

fn overlaps(others: &[Fragment], copy: &Fragment) -> bool {
    others.iter().any(|other| other.path() == copy.path() && other.span.overlaps(copy.span))
}

impl Planner<'_> {
    /// `subjects` are copies in one language.
    pub fn plan(&self, subjects: &[Subject]) -> Result<Merge, Blocker> {
        // A merge that is worth it comes first, so that insisting does not change one that is offered anyway.
        let mut merge = match (Self { is_insistent: false, ..*self }).within_or_around(subjects) {
            Err(_) if self.is_insistent => self.within_or_around(subjects)?,
            done => done?,
        };
        merge.unmet_choice.take().map_or(Ok(merge), Err)
    }

    fn within_or_around(&self, subjects: &[Subject]) -> Result<Merge, Blocker> {
        self.within(subjects).or_else(|blocker| self.around(subjects).ok_or(blocker))
    }

    fn around(&self, subjects: &[Subject]) -> Option<Merge> {
        let widened = |&subject| extent::statements(subject, Cut::Outwards, self.language.lexer()).ok();
        let copies: Vec<Fragment> = subjects.iter().map(widened).collect::<Option<_>>()?;
        let is_apart = (1..copies.len()).all(|last| !overlaps(&copies[..last], &copies[last]));
        let is_wider = copies.iter().zip(subjects).any(|(copy, subject)| !subject.span.contains(copy.span));
        if is_wider && is_apart { self.exactly(&copies).ok() } else { None }
    }

    fn within(&self, subjects: &[Subject]) -> Result<Merge, Blocker> {
        let mut copies = Vec::<Fragment>::new();
        let mut first_fault = None;
        for &subject in subjects {
            match extent::statements(subject, Cut::Inwards, self.language.lexer()) {
                Ok(copy) if overlaps(&copies, &copy) => {
                    let message = "this copy overlaps another; make a loop of them";
                    first_fault.get_or_insert(copy.blocker(BlockerKind::Context, message));
                }
                Ok(copy) => copies.push(copy),
                Err(blocker) => _ = first_fault.get_or_insert(blocker),
            }
        }
        let blocker = match (first_fault, &copies[..]) {
            (Some(blocker), [] | [_]) => return Err(blocker),
            (first_fault, _) => match self.most_statements(&copies) {
                Ok(merge) => return Ok(Merge { left_out: first_fault.or(merge.left_out), ..merge }),
                // To merge only some would leave like code beside the helper.
                Err(blocker) if blocker.kind == BlockerKind::Worth => return Err(blocker),
                Err(blocker) => blocker,
            },
        };
        let parts = (0..copies.len().min(MAX_SEEDS))
            .filter(|_| copies.len() > 2)
            .filter_map(|seed| self.most_copies(&copies[seed..]));
        match parts.min_by_key(|merge| std::cmp::Reverse(merge.lines_saved)) {
            Some(merge) => Ok(Merge { left_out: Some(blocker), ..merge }),
            None => Err(blocker),
        }
    }

    /// The first copy with all that can be merged with it.
    fn most_copies(&self, copies: &[Fragment]) -> Option<Merge> {
        let (mut chosen, mut best) = (vec![copies[0].clone()], None);
        for copy in copies[1..].iter().take(MAX_TRIED) {
            chosen.push(copy.clone());
            match self.exactly(&chosen) {
                Ok(merge) => best = Some(merge),
                // It may pay once there are more copies.
                Err(blocker) if blocker.kind == BlockerKind::Worth && best.is_none() && chosen.len() == 2 => {
                }
                Err(_) => _ = chosen.pop(),
            }
        }
        best
    }

    fn most_statements(&self, copies: &[Fragment]) -> Result<Merge, Blocker> {
        let blocker = match self.exactly(copies) {
            // Fewer statements make no better a helper, and have no more places to go.
            Err(blocker) if !matches!(blocker.kind, BlockerKind::Worth | BlockerKind::Place) => blocker,
            done => return done,
        };
        // Copies that differ in a statement may do so deep inside.
        let inside = || {
            let blocks: Option<Vec<_>> = copies.iter().map(extent::main_block).collect();
            deeper(|| self.most_statements(&blocks.filter(|_| blocker.kind == BlockerKind::Difference)?).ok())
        };
        match self.part_of_run(copies).or_else(inside) {
            Some(merge) => Ok(Merge { left_out: Some(blocker), ..merge }),
            None => Err(blocker),
        }
    }

    /// The like statements that all copies have, or those without the first or the last.
    fn part_of_run(&self, copies: &[Fragment]) -> Option<Merge> {
        let run = extent::common_run(copies)?;
        let count = run[0].statements.len();
        let is_untried =
            |part: &Vec<Fragment>| part.iter().zip(copies).any(|(part, whole)| part.span != whole.span);
        let parts = [0..count, 0..count - 1, 1..count]
            .into_iter()
            .filter(|range| !range.is_empty())
            .map(|range| Vec::from_iter(run.iter().map(|copy| copy.part(range.clone()))));
        let mut parts = parts.filter(|part| is_untried(part) && extent::is_most_of(&part[0], &copies[0]));
        parts.find_map(|part| self.exactly(&part).ok())
    }

    fn exactly(&self, copies: &[Fragment]) -> Result<Merge, Blocker> {
        let trimmed = if self.is_insistent { None } else { extent::without_bystanders(copies) };
        let copies = trimmed.as_deref().unwrap_or(copies);
        let language = self.language;
        let template = template::unify(copies, language)?;
        copies.iter().try_for_each(|copy| language.check_context(copy))?;
        let unbound: Vec<Marked> = copies.iter().map(boundary::unbound_before).collect();
        let holes = arguments::holes(copies, &template, &unbound, language)?;
        let name = self.choices.name.as_deref();
        let into = self.choices.into.as_deref();
        let mut design = Design {
            copies,
            variables: template.variables,
            holes,
            is_name_given: name.is_some(),
            into,
            ..Design::default()
        };
        exits::find(&mut design, language)?;
        boundary::find(&mut design, &unbound, language)?;
        parameter_names::choose(&mut design, language)?;
        design.names =
            name.map_or_else(|| helper_names::candidates(&design), |name| vec![(name.to_owned(), None)]);
        let mut unmet_choice = None;
        let mut written = language.write(&design, self.taken).or_else(|blocker| {
            if into.is_none() && name.is_none() {
                return Err(blocker);
            }
            // If the planner's own place and name work, it is the user's that stand in the way.
            design.into = None;
            design.names.extend(helper_names::candidates(&design).into_iter().map(|(name, _)| (name, None)));
            language
                .write(&design, self.taken)
                .map_err(|_| blocker.clone())
                .inspect(|_| unmet_choice = Some(blocker))
        })?;
        let objection = worth::check(&design, &written, self.is_near).err();
        if let Some(objection) = objection.clone().filter(|_| !self.is_insistent) {
            return Err(objection);
        }
        proof::check(&design, &written, language)?;
        let unmet_choice = unmet_choice.or_else(|| self.rename_parameters(&mut design, &mut written).err());
        let lines_saved = worth::lines_saved(&design, &written);
        Ok(Merge {
            copies: copies.iter().map(|copy| copy.position).collect(),
            spans: copies.iter().map(|copy| copy.span).collect(),
            written,
            lines_saved,
            left_out: None,
            objection,
            unmet_choice,
        })
    }

    /// Writes and proves the helper again, with the names that the user chose.
    fn rename_parameters(&self, design: &mut Design, written: &mut Written) -> Result<(), Blocker> {
        let Some(names) = &self.choices.parameters else { return Ok(()) };
        chosen_parameters::apply(design, written, names, self.language)?;
        *written = self.language.write(design, self.taken)?;
        proof::check(design, written, self.language)
    }
}

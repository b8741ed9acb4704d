//! Compares one function with what it was, and gives each call in it a verdict.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::certainty::Assessor;
use super::dropped::dropped;
use super::inventory::Inventory;
use super::likeness::Traits;
use super::names::other_meanings;
use super::remarks::Remarker;
use super::resolve::Change;
use super::routine::{NamedCall, Passage, Routine, Window};
use super::run::{Finding, Goal, Machine, Values, walk};
use super::signature::parameter_name;
use super::translate::{Inlined, Request, translate};
use super::unread::unread;
use super::verdict::{Blamed, Certainty, Remark, Verdict};
use super::vocabulary::{Side, Vocabulary};
use super::waiting::not_run;
use crate::frontend::Parsed;
use crate::ir::{ExprId, Kind, Span, SymbolKind};

/// How much more a doubt counts against a window than a difference does, when the clearest one is chosen.
const DOUBT_WEIGHT: usize = 2;

/// See [`Checker::holding_most_of`].
const TELLING_SHARE: f64 = 0.7;

/// With more remarks than this, only those count as differences that are sure.
const MAX_LIKELY: usize = 3;

/// In how many extents differences are sought.
const MAX_LISTED: usize = 5;

/// The statements of both sides, or else both functions.
type Extent = Option<[Window; 2]>;

/// A call, by its side, its file's path and its node.
type CallSite<'a> = (Side, &'a str, ExprId);

/// How the code in an extent compares.
struct Attempt<'a> {
    remarks: Vec<Blamed<'a>>,
    /// Every path was followed in step, so that a call without a remark is the same.
    is_in_step: bool,
    is_complete: bool,
    inlined: [Vec<Inlined<'a>>; 2],
    passages: [Passage<'a>; 2],
}

pub struct Checked<'a> {
    pub verdict: Verdict<'a>,
    pub replaced: Span,
    /// The functions that the replaced code called, and that are gone.
    pub gone: Vec<Routine<'a>>,
}

pub struct Checker<'a, 'b> {
    change: &'b Change<'a>,
    routines: [Routine<'a>; 2],
    /// Each with the name by which it is called.
    helpers: &'b [(&'a str, Routine<'a>)],
    /// The names of all the functions that may be inlined.
    inlinable: BTreeSet<&'a str>,

    callees: RefCell<FxHashMap<CallSite<'a>, Option<Routine<'a>>>>,
    /// `None` where the code is too long.
    compared: FxHashMap<(Extent, Goal), Option<Rc<Attempt<'a>>>>,
}

/// The names of the fields and the free names that a file assigns, other than where it makes an object.
fn assigned_names(parsed: &Parsed) -> Vec<&str> {
    let file = &parsed.file;
    let initialiser = file.semantics.classes.as_ref().map(|classes| classes.initialiser);
    let is_initialiser = |routine: &Routine| {
        let name = Some(routine.short_name());
        routine.function.is_module()
            || name == initialiser
            || name == routine.function.owner.map(|owner| file.names.text(owner))
    };
    let nodes = Routine::all_in(parsed)
        .filter(|routine| !is_initialiser(routine))
        .flat_map(|routine| file.descendants(routine.function.body));
    let targets = nodes
        .filter(|&node| matches!(file.kind(node), Kind::Assign | Kind::Update(_)))
        .map(|node| file.children(node)[0]);
    let name = |target| match file.kind(target) {
        Kind::Field(name) => Some(file.names.text(name)),
        Kind::Var(symbol) | Kind::Bind(symbol)
            if !matches!(file.symbol(symbol).kind, SymbolKind::Local | SymbolKind::Parameter) =>
        {
            Some(file.symbol_name(symbol))
        }
        _ => None,
    };
    targets.filter_map(name).collect()
}

impl<'a> Attempt<'a> {
    /// The calls that it has, in the order of the source.
    fn calls(&self) -> Vec<Span> {
        BTreeSet::from_iter(self.inlined[Side::New].iter().map(|inlined| inlined.call)).into_iter().collect()
    }

    /// A side's function, and then its helpers, once for each call.
    fn routines(&self, side: Side) -> Vec<Routine<'a>> {
        [self.passages[side].routine]
            .into_iter()
            .chain(self.inlined[side].iter().map(|inlined| inlined.helper))
            .collect()
    }

    /// Those about one call. `None` stands for a whole function.
    fn remarks_on(&self, call: Option<Span>) -> Vec<Remark<'a>> {
        let is_alone = call.is_none() || self.calls().len() == 1;
        let own = self.remarks.iter().filter(|(blamed, _)| is_alone || blamed.is_none() || *blamed == call);
        let mut remarks = Vec::from_iter(own.map(|(_, remark)| remark.clone()));
        // Where much has changed, the two may have been lined up wrongly.
        if !self.is_in_step && (remarks.len() > MAX_LIKELY || remarks.iter().any(Remark::is_doubt)) {
            let likely = remarks.iter_mut().filter(|remark| remark.certainty == Certainty::Likely);
            likely.for_each(|remark| remark.certainty = Certainty::Possible);
        }
        if remarks.is_empty() && !self.is_in_step {
            remarks
                .push(Remark::doubt("it cannot be told apart from the other changes beside it".to_owned()));
        }
        remarks
    }
}

impl<'a, 'b> Checker<'a, 'b> {
    pub fn new(
        change: &'b Change<'a>,
        routines: [Routine<'a>; 2],
        helpers: &'b [(&'a str, Routine<'a>)],
    ) -> Self {
        let unpaired = change.functions.unpaired.iter().flatten().map(|routine| routine.short_name());
        let inlinable = unpaired.chain(helpers.iter().map(|(name, _)| *name));
        Self {
            change,
            routines,
            helpers,
            inlinable: inlinable.collect(),

            callees: RefCell::default(),
            compared: FxHashMap::default(),
        }
    }

    /// A helper is inlined on both sides, and so is any function that only one side has.
    fn callee(&self, side: Side, parsed: &'a Parsed, call: NamedCall<'a>) -> Option<Routine<'a>> {
        if !self.inlinable.contains(parsed.file.semantics.names.last_part(call.name)) {
            return None;
        }
        let is_inlined = |callee: &Routine<'a>| {
            let is_helper = |(_, helper): &(&str, Routine)| {
                helper.path() == callee.path() && helper.function.name == callee.function.name
            };
            self.change.functions.is_unpaired(side, *callee) || self.helpers.iter().any(is_helper)
        };
        let resolve = || self.change.resolve(side, parsed, call).filter(is_inlined);
        *self.callees.borrow_mut().entry((side, &parsed.input.path, call.node)).or_insert_with(resolve)
    }

    /// The new side's parameters that the old side calls something else.
    fn renamed(&self) -> Vec<(&'a str, &'a str)> {
        let [old, new] = self.routines.map(|routine| {
            Vec::from_iter(
                routine
                    .function
                    .parameters
                    .iter()
                    .map(|&parameter| parameter_name(routine.file(), parameter)),
            )
        });
        let is_twin = self.helpers.is_empty();
        let pairs = new
            .iter()
            .zip(&old)
            .filter(|(now, before)| is_twin || (!old.contains(now) && !new.contains(before)));
        pairs.filter_map(|(now, before)| now.zip(*before)).collect()
    }

    fn attempt(&mut self, extent: Extent, goal: Goal) -> Option<Rc<Attempt<'a>>> {
        if !self.compared.contains_key(&(extent, goal)) {
            self.compared.insert((extent, goal), self.compare(extent, goal).map(Rc::new));
        }
        self.compared[&(extent, goal)].clone()
    }

    fn compare(&self, extent: Extent, goal: Goal) -> Option<Attempt<'a>> {
        let mut vocabulary = Vocabulary::new(self.routines[Side::New].file().semantics);
        let renamed = [Vec::new(), self.renamed()];
        let [old, new] = Side::BOTH.map(|side| {
            let callees = |parsed, call| self.callee(side, parsed, call);
            let window = extent.map(|windows| windows[side]);
            let given = self.helpers.is_empty().then_some(self.routines[Side::Old].function.parameters.len());
            translate(
                &Request {
                    routine: self.routines[side],
                    window,
                    callees: &callees,
                    renamed: &renamed[side],
                    given,
                },
                &mut vocabulary,
            )
        });
        let translations = [old?, new?];
        let inlined = translations.each_ref().map(|translation| translation.inlined.clone());
        let passages = Side::BOTH.map(|side| Passage {
            routine: self.routines[side],
            window: extent.map(|windows| windows[side]),
        });
        let files = inlined.iter().flatten().map(|inlined| inlined.helper).chain(self.routines);
        let files =
            FxHashMap::from_iter(files.map(|routine| (std::ptr::from_ref(routine.parsed), routine.parsed)));
        let assigned =
            files.into_values().flat_map(assigned_names).map(|name| vocabulary.name(name)).collect();

        let mut machine = Machine::new(
            Values::new(vocabulary),
            translations.each_ref().map(|translation| &translation.code),
            assigned,
        );
        let walked = walk(&mut machine, goal);
        let keeps_step = |finding: &Finding| {
            matches!(
                finding,
                Finding::Values { .. }
                    | Finding::Assigned { .. }
                    | Finding::Member { .. }
                    | Finding::Spelling { .. }
            )
        };
        let mut attempt = Attempt {
            remarks: Vec::new(),
            is_complete: walked.is_complete,
            is_in_step: walked.is_complete && walked.findings.iter().all(keeps_step),
            inlined,
            passages,
        };
        let doubts = translations.iter().flat_map(|translation| translation.doubts.clone());
        attempt.remarks.extend(doubts.map(|(call, reason)| (call, Remark::doubt(reason))));
        if (attempt.is_in_step && walked.findings.is_empty()) || (goal == Goal::Prove && !attempt.is_in_step)
        {
            return Some(attempt);
        }
        let inventory = Inventory::new(self.change, Side::BOTH.map(|side| attempt.routines(side)));
        let lone = Side::BOTH.map(|side| walked.lone_stops(side));
        let assessor = Assessor { machine: &machine, inventory: &inventory, passages, lone };
        let remarker = Remarker { change: self.change, assessor, calls: attempt.calls() };
        attempt.remarks.extend(remarker.remarks(&walked));
        Some(attempt)
    }

    /// The remarks on a call in the extent that gives the clearest answer. A proof is the clearest. Differences are
    /// sought only in the `telling` extents.
    fn clearest(
        &mut self,
        extents: &[Extent],
        telling: &[Extent],
        call: Option<Span>,
    ) -> Option<(Rc<Attempt<'a>>, Vec<Remark<'a>>)> {
        let mut best: Option<(usize, Rc<Attempt>, Vec<Remark>)> = None;
        for (goal, extents) in [(Goal::Prove, extents), (Goal::List, telling)] {
            for &extent in extents {
                let Some(attempt) = self.attempt(extent, goal) else { continue };
                let has_call =
                    call.is_none_or(|call| attempt.calls().iter().any(|outer| outer.contains(call)));
                if !has_call || (goal == Goal::Prove && !attempt.is_in_step) {
                    continue;
                }
                let outermost =
                    attempt.calls().into_iter().find(|outer| call.is_some_and(|call| outer.contains(call)));
                let remarks = attempt.remarks_on(outermost);
                let weight = |remark: &Remark| if remark.is_doubt() { DOUBT_WEIGHT } else { 1 };
                let cost = if attempt.is_complete { remarks.iter().map(weight).sum() } else { usize::MAX };
                if cost == 0 {
                    return Some((attempt, remarks));
                }
                if best.as_ref().is_none_or(|(least, ..)| cost < *least) {
                    best = Some((cost, attempt, remarks));
                }
            }
        }
        best.map(|(_, attempt, remarks)| (attempt, remarks))
    }

    /// The verdict from the remarks on the instructions, and from what those leave out.
    fn verdict(
        &self,
        attempt: &Attempt<'a>,
        call: Option<Span>,
        mut remarks: Vec<Remark<'a>>,
    ) -> Verdict<'a> {
        let mut passages = attempt.passages.map(|passage| vec![passage]);
        for side in Side::BOTH {
            let is_reached =
                |inlined: &&Inlined| side == Side::Old || call.is_none_or(|call| inlined.call.contains(call));
            for inlined in attempt.inlined[side].iter().filter(is_reached) {
                if !passages[side].iter().any(|passage| passage.routine == inlined.helper) {
                    passages[side].push(Passage { routine: inlined.helper, window: None });
                }
            }
        }
        let is_twin = call.is_none();
        remarks.extend(other_meanings(self.change, &passages));
        remarks.extend(unread(&passages, is_twin));
        if remarks.is_empty() {
            let all = Side::BOTH.map(|side| {
                let helpers =
                    attempt.inlined[side].iter().map(|it| Passage { routine: it.helper, window: None });
                Vec::from_iter([attempt.passages[side]].into_iter().chain(helpers))
            });
            remarks.extend(dropped(&all, &attempt.calls()));
        }
        Verdict::of(remarks)
    }

    /// The extents whose old code has most of what the old function shares with the helper. Any other misses a part of the copy.
    fn holding_most_of(&self, helper: Routine<'a>, extents: &[Extent]) -> Vec<Extent> {
        let traits = Traits::of([helper]);
        let old = self.routines[Side::Old];
        let removed = Traits::of([old]).less(&Traits::of([self.routines[Side::New]]));
        let common = |extent: &Extent| {
            traits
                .common(&Traits::within(Passage { routine: old, window: extent.map(|pair| pair[Side::Old]) }))
        };
        extents
            .iter()
            .copied()
            .filter(|extent| {
                extent.is_none() || common(extent) as f64 >= TELLING_SHARE * traits.common(&removed) as f64
            })
            .take(MAX_LISTED)
            .collect()
    }

    pub fn call(&mut self, helper: Routine<'a>, call: Span, windows: &[[Window; 2]]) -> Checked<'a> {
        let extents = Vec::from_iter(windows.iter().copied().map(Some).chain([None]));
        let Some((attempt, remarks)) =
            self.clearest(&extents, &self.holding_most_of(helper, &extents), Some(call))
        else {
            let replaced = Passage {
                routine: self.routines[Side::Old],
                window: windows.first().map(|pair| pair[Side::Old]),
            };
            let remark = match self.attempt(None, Goal::Prove) {
                Some(_) => not_run(self.routines[Side::New], call, helper, replaced),
                None => Remark::doubt("the function is too long to compare".to_owned()),
            };
            return Checked {
                verdict: Verdict::of(vec![remark]),
                replaced: replaced.span(),
                gone: Vec::new(),
            };
        };
        let gone = attempt.inlined[Side::Old].iter().map(|inlined| inlined.helper);
        Checked {
            verdict: self.verdict(&attempt, Some(call), remarks),
            replaced: attempt.passages[Side::Old].span(),
            gone: gone.filter(|gone| self.change.functions.is_unpaired(Side::Old, *gone)).collect(),
        }
    }

    /// Compares a function with the one that its callers now reach.
    pub fn whole(&mut self) -> Verdict<'a> {
        match self.clearest(&[None], &[None], None) {
            Some((attempt, remarks)) => self.verdict(&attempt, None, remarks),
            None => Verdict::of(vec![Remark::doubt("the function is too long to compare".to_owned())]),
        }
    }
}

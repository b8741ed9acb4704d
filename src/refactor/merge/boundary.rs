//! What flows into the copies and out of them.
//!
//! ```text
//! rate = 2
//! net = price * rate     # the copy: `price` and `rate` are inputs,
//! tax = net / 5          # `tax` is an output because it is read below, and `net` is neither
//! return tax
//! ```

use super::assignment::{Call, Marked, Walk};
use crate::analysis::dataflow::may_run_later;
use crate::ir::{ExprId, Kind, Span, SymbolId, SymbolKind};
use crate::refactor::interface::{Blocker, BlockerKind, CanMerge, Design, Ending, Fragment, HoleForm, Row};

/// The variables of a copy that may have no value where it starts.
pub fn unbound_before(copy: &Fragment) -> Marked {
    let variables = copy.lexemes.iter().filter_map(|lexeme| lexeme.variable());
    let is_local = |&symbol: &SymbolId| {
        let symbol = copy.file.symbol(symbol);
        symbol.kind == SymbolKind::Local && copy.function.span.contains(symbol.declaration)
    };
    let mut walk = Walk::new(copy);
    walk.run(&[copy.function.body], variables.filter(is_local).collect());
    walk.at_copy
}

fn blocker(copy: &Fragment, symbol: SymbolId, what: &str) -> Blocker {
    let first = copy.lexemes.iter().find(|lexeme| lexeme.variable() == Some(symbol));
    let at = first.map_or(copy.span, |lexeme| lexeme.span);
    copy.blocker_at(BlockerKind::Variable, at, format!("`{}` {what}", copy.name(symbol)))
}

/// Fills in a design's inputs and outputs. `unbound` is for each copy.
pub fn find(design: &mut Design, unbound: &[Marked], language: &dyn CanMerge) -> Result<(), Blocker> {
    if design.copies[0].file.semantics.variables_are_block_scoped {
        by_declaration(design, unbound, language)?;
    } else {
        by_flow(design, unbound, language)?;
    }
    let first = &design.copies[0];
    design.inputs.sort_by_key(|row| first.file.symbol(row[0]).declaration);
    Ok(())
}

/// Where each variable is declared, those from before the copy go in, and its own come out.
fn by_declaration(design: &mut Design, unbound: &[Marked], language: &dyn CanMerge) -> Result<(), Blocker> {
    for row in &design.variables {
        let copies = || design.copies.iter().zip(row.iter().copied());
        let is_released_early = |&(copy, symbol): &(&Fragment, SymbolId)| {
            copy.file.symbol(symbol).scope.end > copy.span.end
                && !copy.ends_its_block()
                && language.has_visible_lifetime(copy, symbol)
        };
        if design.copies[0].is_outer(row[0]) {
            if let Some(position) = first_unbound(row, unbound) {
                let what = "is declared before the copy and gets its value in it; declare it where it is set";
                return Err(blocker(&design.copies[position], row[position], what));
            }
            design.inputs.push(row.clone());
        } else if copies().any(|(copy, symbol)| copy.uses_outside(symbol).next().is_some()) {
            design.outputs.push(row.clone());
        } else if let Some((copy, symbol)) = copies().find(is_released_early) {
            let what = "would be dropped when the helper returns, and may be a guard; end its scope with the copy if that is safe";
            return Err(blocker(copy, symbol, what));
        }
    }
    Ok(())
}

/// The first copy at whose start a variable may have no value.
fn first_unbound(row: &Row, unbound: &[Marked]) -> Option<usize> {
    row.iter().zip(unbound).position(|(symbol, unbound)| unbound.contains(symbol))
}

/// Where a variable belongs to its whole function, what is read before it is set goes in, and what is read later comes out.
fn by_flow(design: &mut Design, unbound: &[Marked], language: &dyn CanMerge) -> Result<(), Blocker> {
    let flow = Flow::new(design);
    let wanted = (0..design.copies.len()).map(|position| flow.wanted_after(position, language));
    let wanted: Vec<Marked> = wanted.collect::<Result<_, _>>()?;
    for row in &flow.rows {
        let is_output = row.iter().zip(&wanted).any(|(symbol, wanted)| wanted.contains(symbol));
        if flow.is_input(row, is_output, unbound)? {
            design.inputs.push(row.clone());
        }
        let mut copies = design.copies.iter().zip(row);
        if is_output {
            design.outputs.push(row.clone());
        } else if let Some((copy, &symbol)) = copies.find(|&(copy, &symbol)| is_stranded(copy, symbol)) {
            return Err(blocker(copy, symbol, "is read where it has no value; give it one before the copy"));
        }
    }
    Ok(())
}

fn sets_local(copy: &Fragment, symbol: SymbolId) -> bool {
    copy.file.symbol(symbol).kind == SymbolKind::Local && copy.assigns(symbol)
}

/// Whether a merge would take all assignments of a variable and leave a use, which would then mean a global of that name.
fn is_stranded(copy: &Fragment, symbol: SymbolId) -> bool {
    let outside = Vec::from_iter(copy.uses_outside(symbol).map(|used| copy.file.kind(used)));
    sets_local(copy, symbol) && !outside.is_empty() && outside.iter().all(|&kind| kind == Kind::Var(symbol))
}

/// What the copies do with the values that their variables had before. The sets have the first copy's variables.
struct Flow<'a> {
    copies: &'a [Fragment<'a>],
    ending: Ending,
    /// The variables that exist around the copies too.
    rows: Vec<Row>,
    /// The value from before may be read.
    read: Marked,
    /// It may still be there afterwards, if any context manager may swallow an exception.
    kept: Marked,
    /// The same, if only those do that are known to.
    surely_kept: Marked,
}

impl<'a> Flow<'a> {
    fn new(design: &Design<'a>) -> Self {
        let first = &design.copies[0];
        let rows = Vec::from_iter(design.variables.iter().filter(|row| first.is_outer(row[0])).cloned());
        let passed = design.holes.iter().filter(|hole| !matches!(hole.form, HoleForm::Function(_)));
        let skipped: Vec<Span> = passed.flat_map(|hole| &hole.places).map(|place| place[0].span).collect();
        let [(mut read, kept), (_, surely_kept)] = [true, false].map(|distrusts_managers| {
            let mut walk = Walk::new(first);
            walk.skipped = &skipped;
            walk.distrusts_managers = distrusts_managers;
            let kept = walk.run(first.statements, rows.iter().map(|row| row[0]).collect());
            (walk.read, kept.unwrap_or_default())
        });
        // What the copy never sets is needed even where the tree does not show it, as in an annotation.
        read.extend(rows.iter().map(|row| row[0]).filter(|&symbol| !first.assigns(symbol)));
        Self { copies: design.copies, ending: design.ending, rows, read, kept, surely_kept }
    }

    /// One copy's variables for those of the first that pass a test.
    fn variables(&self, position: usize, test: impl Fn(SymbolId) -> bool) -> Marked {
        self.rows.iter().filter(|row| test(row[0])).map(|row| row[position]).collect()
    }

    /// Those of the variables that a call marks which the rest of the copy's function may read.
    fn read_after(&self, position: usize, call: Call) -> Marked {
        let mut walk = Walk::new(&self.copies[position]);
        walk.call =
            Some(Call { reads: self.variables(position, |symbol| self.read.contains(&symbol)), ..call });
        walk.distrusts_managers = true;
        walk.run(&[self.copies[position].function.body], Marked::new());
        walk.read
    }

    /// The variables that a copy sets and that its function needs afterwards.
    fn wanted_after(&self, position: usize, language: &dyn CanMerge) -> Result<Marked, Blocker> {
        let copy = &self.copies[position];
        let is_set = |symbol| self.copies[0].assigns(symbol);
        let set = self.variables(position, is_set);
        let mut wanted = check_closures(copy, &self.variables(position, |_| true))?;
        if self.ending != Ending::Returns {
            wanted.extend(self.read_after(position, Call { marks: set.clone(), ..Call::default() }));
            if !copy.ends_its_function() {
                wanted.extend(set.iter().filter(|&&symbol| language.has_visible_lifetime(copy, symbol)));
            }
        } else if let Some(&symbol) = wanted.first() {
            let what = "is set by the copy and read by a closure outside it; pass it to the closure";
            return Err(blocker(copy, symbol, what));
        }
        let clears = self.variables(position, |symbol| is_set(symbol) && !self.kept.contains(&symbol));
        let leaving = Call { marks_on_leaving: set, clears, ..Call::default() };
        if let Some(&symbol) = self.read_after(position, leaving).first() {
            let what = "may be read after the copy raises or jumps, and a helper would not have set it then; set it outside the copy";
            return Err(blocker(copy, symbol, what));
        }
        Ok(wanted)
    }

    fn is_input(&self, row: &Row, is_output: bool, unbound: &[Marked]) -> Result<bool, Blocker> {
        let is_read = self.read.contains(&row[0]);
        let is_surely_kept = self.surely_kept.contains(&row[0]);
        let is_needed = is_read || (is_output && self.kept.contains(&row[0]));
        let Some(position) = first_unbound(row, unbound).filter(|_| is_needed) else { return Ok(is_needed) };
        // With no value from before, a read fails in the helper just as it did in the copy.
        let is_fresh = |(copy, &symbol): (&Fragment, &SymbolId)| {
            let is_earlier = |&used: &ExprId| {
                copy.file.kind(used) == Kind::Bind(symbol) && copy.file.span(used).start < copy.span.start
            };
            let is_looped = copy.enclosing_loop().is_some() && is_read && is_surely_kept;
            sets_local(copy, symbol) && !copy.uses(symbol).iter().any(is_earlier) && !is_looped
        };
        if !self.copies.iter().zip(row).all(is_fresh) || (is_output && is_surely_kept) {
            let what = "is not set on every path; give it a value before the copy";
            return Err(blocker(&self.copies[position], row[position], what));
        }
        Ok(false)
    }
}

/// The closures of a function that may run after they are made, each with the names of the variables that it has.
fn late_closures<'a>(copy: &Fragment<'a>) -> Vec<(Span, Vec<&'a str>)> {
    let file = copy.file;
    let runs_at_once = |node: ExprId| {
        let mut around = copy.ancestors(node).map(|(parent, _)| parent);
        let call = around.find(|&parent| !matches!(file.kind(parent), Kind::Keyword(_)));
        let callee = call.and_then(|call| file.called_name(call));
        callee.is_some_and(|callee| file.semantics.library.eager_callers.contains(&callee))
    };
    let closures = file.descendants(copy.function.body).filter_map(|node| {
        let span = file.span(node);
        let symbols: Vec<&str> = match file.kind(node) {
            Kind::Function => {
                let own = file.symbols.iter().filter(|symbol| span.contains(symbol.scope));
                let captured = own.filter(|symbol| symbol.kind == SymbolKind::Captured);
                captured.map(|symbol| file.names.text(symbol.name)).collect()
            }
            kind if may_run_later(kind) && !runs_at_once(node) => {
                let read = |inner| if let Kind::Var(symbol) = file.kind(inner) { Some(symbol) } else { None };
                let variables = file.descendants(node).filter_map(read);
                let outer = variables.filter(|&symbol| !span.contains(file.symbol(symbol).scope));
                outer.map(|symbol| file.symbol_name(symbol)).collect()
            }
            _ => return None,
        };
        Some((span, symbols))
    });
    closures.collect()
}

/// A closure sees a variable, and not its value, and the helper would have variables of its own. Gives those that a later closure reads.
fn check_closures(copy: &Fragment, variables: &Marked) -> Result<Marked, Blocker> {
    let file = copy.file;
    let is_repeated = |span: Span| copy.enclosing_loop().is_some_and(|around| around.contains(span));
    let may_be_set_later = |symbol: SymbolId| {
        let stores =
            file.descendants(copy.function.body).filter(|&node| copy.assigned_by(node) == Some(symbol));
        let is_later = |store: Span| store.start >= copy.span.end || is_repeated(store);
        !copy.function.span.contains(file.symbol(symbol).declaration)
            || file.symbol(symbol).kind == SymbolKind::Captured
            || stores.map(|store| file.span(store)).any(is_later)
    };
    let mut wanted = Marked::new();
    for (closure, names) in late_closures(copy) {
        let is_inside = copy.span.contains(closure);
        for &symbol in variables.iter().filter(|&&symbol| names.contains(&copy.name(symbol))) {
            if is_inside && may_be_set_later(symbol) {
                let what = "may be set again after a closure in the copy has captured it; bind its value in the closure";
                return Err(blocker(copy, symbol, what));
            } else if is_inside || !copy.assigns(symbol) {
                continue;
            } else if closure.start < copy.span.start || is_repeated(closure) {
                let what = "is set by the copy after a closure has captured it; pass it to the closure";
                return Err(blocker(copy, symbol, what));
            }
            wanted.insert(symbol);
        }
    }
    Ok(wanted)
}

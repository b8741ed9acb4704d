//! What flows into the copies and out of them.
//!
//! ```text
//! rate = 2
//! net = price * rate     # the copy: `price` and `rate` are inputs,
//! tax = net / 5          # `tax` is an output because it is read below, and `net` is neither
//! return tax
//! ```

use super::assignment::{Call, Marked, Walk};
use crate::ir::{ExprId, Kind, Span, SymbolId, SymbolKind};
use crate::refactor::interface::{
    Blocker, BlockerKind, Design, Ending, Fragment, HoleForm, Refactoring, Row,
};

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
    copy.blocker(
        BlockerKind::Variable,
        first.map_or(copy.span, |lexeme| lexeme.span),
        format!("`{}` {what}", copy.name(symbol)),
    )
}

/// Fills in a design's inputs and outputs. `unbound` is for each copy.
pub fn find(design: &mut Design, unbound: &[Marked], language: &dyn Refactoring) -> Result<(), Blocker> {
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
fn by_declaration(
    design: &mut Design,
    unbound: &[Marked],
    language: &dyn Refactoring,
) -> Result<(), Blocker> {
    for row in &design.variables {
        let mut copies = design.copies.iter().zip(row).enumerate();
        if design.copies[0].is_outer(row[0]) {
            if let Some((_, (copy, &symbol))) =
                copies.find(|(position, (_, symbol))| unbound[*position].contains(symbol))
            {
                return Err(blocker(
                    copy,
                    symbol,
                    "is declared before the copy and gets its value in it; declare it where it is set",
                ));
            }
            design.inputs.push(row.clone());
            continue;
        }
        let is_read_after = |copy: &Fragment, symbol| {
            copy.uses(symbol).iter().any(|&used| !copy.span.contains(copy.file.span(used)))
        };
        if copies.clone().any(|(_, (copy, &symbol))| is_read_after(copy, symbol)) {
            design.outputs.push(row.clone());
        } else if let Some((_, (copy, &symbol))) = copies.find(|&(_, (copy, &symbol))| {
            let is_released_early =
                copy.file.symbol(symbol).scope.end > copy.span.end && !copy.ends_its_block();
            is_released_early && language.has_visible_lifetime(copy, symbol)
        }) {
            return Err(blocker(
                copy,
                symbol,
                "would be dropped when the helper returns, and may be a guard; end its scope with the copy if that is safe",
            ));
        }
    }
    Ok(())
}

fn by_flow(design: &mut Design, unbound: &[Marked], language: &dyn Refactoring) -> Result<(), Blocker> {
    let (copies, first) = (design.copies, &design.copies[0]);
    let rows: Vec<&Row> = design.variables.iter().filter(|row| first.is_outer(row[0])).collect();
    let of_copy = |position: usize, keep: &dyn Fn(&Row) -> bool| {
        Marked::from_iter(rows.iter().filter(|row| keep(row)).map(|row| row[position]))
    };
    let passed = design.holes.iter().filter(|hole| !matches!(hole.form, HoleForm::Function(_)));
    let skipped: Vec<Span> = passed.flat_map(|hole| &hole.places).map(|place| place[0].1).collect();
    let [(mut read, kept), (_, surely_kept)] = [true, false].map(|distrusts_managers| {
        let mut walk = Walk::new(first);
        (walk.skipped, walk.distrusts_managers) = (&skipped, distrusts_managers);
        let kept = walk.run(first.statements, of_copy(0, &|_| true)).unwrap_or_default();
        (walk.read, kept)
    });
    // What the copy never sets is needed even where the tree does not show it, as in an annotation.
    read.extend(of_copy(0, &|row| !first.assigns(row[0])));
    let is_set = |row: &Row| first.assigns(row[0]);
    let read_after = |position: usize, call: Call| {
        let mut walk = Walk::new(&copies[position]);
        (walk.call, walk.distrusts_managers) =
            (Some(Call { reads: of_copy(position, &|row| read.contains(&row[0])), ..call }), true);
        walk.run(&[copies[position].function.body], Marked::new());
        walk.read
    };

    let mut outputs = Marked::new();
    for (position, copy) in copies.iter().enumerate() {
        let set = of_copy(position, &is_set);
        let mut wanted = check_closures(copy, &of_copy(position, &|_| true))?;
        if design.ending != Ending::Returns {
            wanted.extend(read_after(position, Call { marks: set.clone(), ..Call::default() }));
        } else if let Some(&symbol) = wanted.first() {
            return Err(blocker(
                copy,
                symbol,
                "is set by the copy and read by a closure outside it; pass it to the closure",
            ));
        }
        if !copy.ends_its_function() && design.ending != Ending::Returns {
            wanted.extend(set.iter().filter(|&&symbol| language.has_visible_lifetime(copy, symbol)));
        }
        outputs.extend(rows.iter().filter(|row| wanted.contains(&row[position])).map(|row| row[0]));
        let leaving = Call {
            marks_on_leaving: set,
            clears: of_copy(position, &|row| is_set(row) && !kept.contains(&row[0])),
            ..Call::default()
        };
        if let Some(&symbol) = read_after(position, leaving).first() {
            return Err(blocker(
                copy,
                symbol,
                "may be read after the copy raises or jumps, and a helper would not have set it then; set it outside the copy",
            ));
        }
    }

    for &row in &rows {
        let is_output = outputs.contains(&row[0]);
        let may_be_unbound = (0..copies.len()).find(|&position| unbound[position].contains(&row[position]));
        let is_needed = read.contains(&row[0]) || (is_output && kept.contains(&row[0]));
        // With no value from before, a read fails in the helper just as it did in the copy.
        let is_fresh = |(copy, &symbol): (&Fragment, &SymbolId)| {
            let is_earlier = |&used: &ExprId| {
                copy.file.kind(used) == Kind::Bind(symbol) && copy.file.span(used).start < copy.span.start
            };
            let is_looped =
                copy.enclosing_loop().is_some() && read.contains(&row[0]) && surely_kept.contains(&row[0]);
            copy.file.symbol(symbol).kind == SymbolKind::Local
                && copy.assigns(symbol)
                && !copy.uses(symbol).iter().any(is_earlier)
                && !is_looped
        };
        match may_be_unbound {
            None if is_needed => design.inputs.push(row.clone()),
            Some(position)
                if is_needed
                    && (!copies.iter().zip(row).all(is_fresh)
                        || (is_output && surely_kept.contains(&row[0]))) =>
            {
                return Err(blocker(
                    &copies[position],
                    row[position],
                    "is not set on every path; give it a value before the copy",
                ));
            }
            _ => {}
        }
        // With no assignment left, a use of the variable would mean a global of that name.
        let is_stranded = |&(copy, &symbol): &(&Fragment, &SymbolId)| {
            let outside = Vec::from_iter(
                copy.uses(symbol).into_iter().filter(|&used| !copy.span.contains(copy.file.span(used))),
            );
            copy.file.symbol(symbol).kind == SymbolKind::Local
                && copy.assigns(symbol)
                && !outside.is_empty()
                && outside.iter().all(|&used| copy.file.kind(used) == Kind::Var(symbol))
        };
        if let Some((copy, &symbol)) = copies.iter().zip(row).find(is_stranded).filter(|_| !is_output) {
            return Err(blocker(copy, symbol, "is read where it has no value; give it one before the copy"));
        }
        design.outputs.extend(is_output.then(|| row.clone()));
    }
    Ok(())
}

/// The closures of a function that may run after they are made, each with the names of the variables that it has.
fn late_closures<'a>(copy: &Fragment<'a>) -> Vec<(Span, Vec<&'a str>)> {
    let file = copy.file;
    let runs_at_once = |node: ExprId| {
        let mut around = copy
            .ancestors(node)
            .map(|(parent, _)| parent)
            .filter(|&parent| !matches!(file.kind(parent), Kind::Keyword(_)));
        let callee = around.next().and_then(|call| match file.view(call) {
            (Kind::Method(name), _) => Some(file.names.text(name)),
            (Kind::Call, [callee, ..]) => file.free_name(*callee),
            _ => None,
        });
        callee.is_some_and(|callee| file.semantics.library.eager_callers.contains(&callee))
    };
    let closures = file.descendants(copy.function.body).filter_map(|node| {
        let span = file.span(node);
        let symbols: Vec<&str> = match file.kind(node) {
            Kind::Function => {
                let captured = file
                    .symbols
                    .iter()
                    .filter(|symbol| symbol.kind == SymbolKind::Captured && span.contains(symbol.scope));
                captured.map(|symbol| file.names.text(symbol.name)).collect()
            }
            Kind::Lambda { .. }
            | Kind::Region { .. }
            | Kind::Comprehension(crate::ir::Collection::Generator)
                if !runs_at_once(node) =>
            {
                let read = |inner| if let Kind::Var(symbol) = file.kind(inner) { Some(symbol) } else { None };
                let outer = file
                    .descendants(node)
                    .filter_map(read)
                    .filter(|&symbol| !span.contains(file.symbol(symbol).scope));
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
    let (mut wanted, around) = (Marked::new(), copy.enclosing_loop());
    for (span, names) in late_closures(copy) {
        for &symbol in variables.iter().filter(|&&symbol| names.contains(&copy.name(symbol))) {
            let is_repeated = |span: Span| around.is_some_and(|around| around.contains(span));
            if copy.span.contains(span) {
                let mut stores = copy
                    .file
                    .descendants(copy.function.body)
                    .filter(|&node| copy.assigned_by(node) == Some(symbol));
                if !copy.function.span.contains(copy.file.symbol(symbol).declaration)
                    || copy.file.symbol(symbol).kind == SymbolKind::Captured
                    || stores.any(|store| {
                        copy.file.span(store).start >= copy.span.end || is_repeated(copy.file.span(store))
                    })
                {
                    return Err(blocker(
                        copy,
                        symbol,
                        "may be set again after a closure in the copy has captured it; bind its value in the closure",
                    ));
                }
            } else if copy.assigns(symbol) && (span.start < copy.span.start || is_repeated(span)) {
                return Err(blocker(
                    copy,
                    symbol,
                    "is set by the copy after a closure has captured it; pass it to the closure",
                ));
            } else if copy.assigns(symbol) {
                wanted.insert(symbol);
            }
        }
    }
    Ok(wanted)
}

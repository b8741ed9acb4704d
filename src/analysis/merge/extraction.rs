//! Puts the helper together: its inputs and outputs, its body, a call for each copy, and what is in the way.

use std::collections::BTreeSet;

use serde::Serialize;

use super::blockers::{Blocker, BlockerKind, Exits};
use super::boundary;
use super::boundary::{Needs, Results};
use super::rewrite::Rewriter;
use crate::analysis::dataflow::{Copying, Effect, Types, Usage};
use crate::analysis::differences::{Correspondence, Differences, Side, Variation, VariationKind};
use crate::detect::Scope;
use crate::fingerprint::Detail;
use crate::frontend::{Ending, Helper, Output, Parameter, Pass};
use crate::ir::{Kind, Span, SymbolId, SymbolKind};

#[derive(Clone, Debug, Default, Serialize)]
pub struct Extraction {
    /// The variables that the copies read, and then one for each thing that varies.
    pub inputs: Vec<Parameter>,
    /// The variables that they define and that are read after them.
    pub outputs: Vec<Output>,
    /// Empty if the helper can be used as it stands.
    pub blockers: Vec<Blocker>,
    pub signature: String,
    /// The whole helper, made from the first copy.
    pub helper: String,
    /// For each copy, what replaces its statements.
    pub calls: Vec<String>,
}

struct Proposal<'a> {
    sides: &'a [Side<'a>],
    correspondences: &'a [Correspondence],
    types: &'a Types<'a>,
    rewriter: Rewriter<'a>,
    blockers: Vec<Blocker>,
}

pub fn propose(sides: &[Side], differences: &Differences) -> Extraction {
    let Differences { correspondences, variations, .. } = differences;
    if let Some(copy) = sides.iter().position(|side| !side.is_whole_statements()) {
        let message = "the copy starts or ends inside a statement; make a helper of the statements or the expression that all copies have whole";
        return Extraction {
            blockers: vec![Blocker::new(sides, copy, BlockerKind::Context, sides[copy].span, message)],
            ..Extraction::default()
        };
    }
    let types = Types::new(sides[0].file, sides[0].function.body);
    let proposal = Proposal {
        sides,
        correspondences,
        types: &types,
        rewriter: Rewriter::new(sides, &types),
        blockers: Vec::new(),
    };
    proposal.finish(variations).unwrap_or_else(|| {
        let blocker = Blocker::new(
            sides,
            0,
            BlockerKind::Context,
            sides[0].span,
            "the function is too large for data flow; split it first",
        );
        Extraction { blockers: vec![blocker], ..Extraction::default() }
    })
}

impl Proposal<'_> {
    fn finish(mut self, variations: &[Variation]) -> Option<Extraction> {
        let (sides, first) = (self.sides, &self.sides[0]);
        let exits = Exits::of(first);
        let ending = exits.ending(sides);
        self.blockers = exits.blockers(sides, &ending);
        let results: Vec<Results> = sides.iter().map(boundary::results).collect::<Option<_>>()?;
        let outputs =
            if matches!(ending, Ending::Returns(_)) { BTreeSet::new() } else { self.outputs(&results) };
        let mut needs = boundary::needs(first, &outputs, self.types)?;
        needs.inputs.retain(|input| !results[0].born.contains(input));
        // The graph joins all ways into a `finally`, which makes paths that cannot be taken. Along one, a
        // variable may look like an input although the copy is the first to set it.
        let is_set = |symbol: &SymbolId| {
            first.file.symbol(*symbol).kind != SymbolKind::Local || results[0].defined_before.contains(symbol)
        };
        needs.inputs.retain(|input| {
            is_set(input)
                || outputs.contains(input)
                || first.file.symbol(*input).declaration.start < first.span.start
                || first.file.symbol(*input).declaration.start > first.span.end
        });
        if ending == Ending::GivesValue && !outputs.is_empty() {
            self.block(
                0,
                BlockerKind::Variable,
                first.span,
                "the block has a value, and sets variables that are read afterwards; return both".to_owned(),
            );
        }
        self.check_variables(&needs, &results[0], &outputs);

        self.check_counterparts(needs.inputs.iter().chain(&outputs).copied(), variations);

        let varying = self.varying_parameters(variations);
        let mut parameters: Vec<Parameter> = needs
            .inputs
            .iter()
            .filter_map(|&input| self.input(input, &needs, outputs.contains(&input)))
            .collect();
        parameters.extend(varying);
        let mut outputs: Vec<SymbolId> = outputs.into_iter().collect();
        outputs.sort_by_key(|&output| first.file.symbol(output).declaration);
        let outputs = outputs.into_iter().map(|output| self.output(output)).collect();
        let is_undeclared = |&(&symbol, usages): &(&SymbolId, &Vec<(_, Effect)>)| {
            !needs.inputs.contains(&symbol)
                && !first.span.contains(first.file.symbol(symbol).declaration)
                && usages.iter().any(|(_, effect)| effect.defines())
        };
        let locals: BTreeSet<SymbolId> =
            needs.usages.iter().filter(is_undeclared).map(|(symbol, _)| *symbol).collect();
        let locals = locals.into_iter().map(|local| self.output(local)).collect();
        let (declared, bounds) = &first.function.generics;
        let generics = declared
            .iter()
            .map(|&(name, span)| (first.file.names.text(name).to_owned(), first.source(span)))
            .collect();
        let helper = Helper {
            locals,
            generics,
            bounds: bounds.map(|bounds| first.source(bounds)),
            name: self.rewriter.fresh_name(&helper_name(sides)),
            parameters,
            outputs,
            ending,
            is_async: exits.awaits,
        };

        let (codegen, body) = (first.language.codegen(), self.rewriter.body());
        Some(Extraction {
            signature: codegen.signature(&helper, &body),
            helper: codegen.definition(&helper, &body),
            calls: (0..sides.len()).map(|copy| codegen.call(&helper, copy)).collect(),
            inputs: helper.parameters,
            outputs: helper.outputs,
            blockers: self.blockers,
        })
    }

    fn block(&mut self, copy: usize, kind: BlockerKind, at: Span, message: String) {
        self.blockers.push(Blocker::new(self.sides, copy, kind, at, message));
    }

    /// What any copy needs afterwards, as variables of the first.
    fn outputs(&mut self, results: &[Results]) -> BTreeSet<SymbolId> {
        let mut outputs = results[0].outputs.clone();
        for (copy, results) in results.iter().enumerate().skip(1) {
            for &output in &results.outputs {
                let known = self.correspondences[copy]
                    .variables
                    .iter()
                    .filter(|&(_, &detail)| detail == Detail::Variable(output));
                match known.map(|(&symbol, _)| symbol).min() {
                    Some(symbol) => _ = outputs.insert(symbol),
                    None => {
                        let (file, name) = (self.sides[copy].file, self.sides[copy].file.symbol_name(output));
                        self.block(
                            copy,
                            BlockerKind::Variable,
                            file.symbol(output).declaration,
                            format!("`{name}` is needed afterwards, and the first copy has nothing like it"),
                        );
                    }
                }
            }
        }
        outputs
    }

    /// Where a statement is not in every copy, a variable that only it uses may be unknown in the others.
    fn check_counterparts(&mut self, symbols: impl Iterator<Item = SymbolId>, variations: &[Variation]) {
        let is_uneven = variations.iter().any(|variation| variation.kind == VariationKind::Statement);
        for symbol in
            symbols.filter(|_| is_uneven && self.sides[0].scope == Scope::Block).collect::<BTreeSet<_>>()
        {
            if let Some(copy) =
                self.correspondences.iter().skip(1).position(|other| !other.variables.contains_key(&symbol))
            {
                let message = format!(
                    "nothing in this copy stands for `{}`; choose what its call passes or assigns",
                    self.sides[0].file.symbol_name(symbol)
                );
                self.block(copy + 1, BlockerKind::Variable, self.sides[copy + 1].span, message);
            }
        }
    }

    fn check_variables(&mut self, needs: &Needs, results: &Results, outputs: &BTreeSet<SymbolId>) {
        let (first, file) = (&self.sides[0], self.sides[0].file);
        let at = |symbol: SymbolId| {
            needs
                .usages
                .get(&symbol)
                .and_then(|usages| usages.first())
                .map_or(first.span, |&(expr, _)| file.span(expr))
        };
        let is_set = |&symbol: &SymbolId| {
            results.defined_before.contains(&symbol)
                || file.symbol(symbol).kind != SymbolKind::Local
                || file.symbol(symbol).shared
        };
        let unset = needs.inputs.iter().filter(|input| outputs.contains(input) && !is_set(input));
        let moved = needs.moved_on_some_paths.iter().filter(|_| first.scope == Scope::Block);
        let globals: BTreeSet<SymbolId> = needs
            .usages
            .iter()
            .filter(|(symbol, usages)| {
                first.scope == Scope::Block
                    && !file.symbol(**symbol).is_variable()
                    && usages.iter().any(|(_, effect)| effect.defines())
            })
            .map(|(symbol, _)| *symbol)
            .collect();
        let problems = (unset.map(|symbol| {
            (
                symbol,
                BlockerKind::Variable,
                "is assigned on only some paths and read afterwards; give it a value before the block",
            )
        }))
        .chain(results.read_by_handlers.iter().map(|symbol| {
            (
                symbol,
                BlockerKind::Variable,
                "is read by a handler, which would miss it if the helper raised; extract the whole `try`",
            )
        }))
        .chain(globals.iter().map(|symbol| {
            (symbol, BlockerKind::Variable, "is a global that the block assigns; declare it so in the helper")
        }))
        .chain(moved.map(|symbol| {
            (
                symbol,
                BlockerKind::PartialMove,
                "is moved on only some paths; have the helper give it back on the others",
            )
        }));
        for (&symbol, kind, problem) in problems {
            self.block(0, kind, at(symbol), format!("`{}` {problem}", file.symbol_name(symbol)));
        }
        let library = &file.semantics.library;
        if let Some((node, name)) = first.nodes().find_map(|node| {
            Some((
                node,
                file.free_name(node).filter(|name| {
                    [library.reading_locals, library.caller_dependent]
                        .iter()
                        .any(|names| names.contains(name))
                })?,
            ))
        }) {
            self.block(0, BlockerKind::Context, file.span(node), format!("`{name}` depends on the function that calls it; make the helper a method, or pass in what it gives"));
        }
        let is_in_one_function = first.scope == Scope::Block
            && self.sides.iter().all(|side| std::ptr::eq(side.function, first.function));
        let is_recursive = |node: &_| !is_in_one_function && matches!(file.kind(*node), Kind::Own(_));
        if let Some(call) = first.nodes().find(is_recursive) {
            self.block(
                0,
                BlockerKind::Context,
                file.span(call),
                "each copy calls itself; have the helper call itself, and pass on what varies".to_owned(),
            );
        }
        let is_outer = |node: &_| matches!(file.kind(*node), Kind::Bind(symbol) if file.symbol(symbol).kind == SymbolKind::Captured);
        if let Some(store) = first.nodes().find(is_outer).filter(|_| first.scope == Scope::Function) {
            self.block(
                0,
                BlockerKind::Context,
                file.span(store),
                "it assigns to a variable of the function around it; return the value instead".to_owned(),
            );
        }
        if let Some(copy) = self.sides.iter().position(|side| side.language != first.language) {
            self.block(
                copy,
                BlockerKind::Context,
                self.sides[copy].span,
                "the copies are in different languages; keep one, and call it from the other".to_owned(),
            );
        }
    }

    fn varying_parameters(&mut self, variations: &[Variation]) -> Vec<Parameter> {
        let mut parameters = Vec::new();
        let (mut unshared, mut awkward) = (Vec::new(), Vec::new());
        for variation in variations.iter().filter(|variation| variation.kind != VariationKind::Variable) {
            match self.rewriter.parameter(variation) {
                Some(parameter) => parameters.push(parameter),
                None if variation.kind == VariationKind::Statement => unshared.push(variation),
                None => awkward.push(variation),
            }
        }
        for (variations, one, many) in [
            (
                unshared,
                "a statement is not in every copy; add it to all, or put it behind a flag",
                "statements are not in every copy; add them to all, or put them behind a flag or a callback",
            ),
            (
                awkward,
                "a difference cannot be passed as a plain value; pass a function for it",
                "differences cannot be passed as plain values; pass a function for each",
            ),
        ] {
            if let Some((copy, spans)) = variations
                .first()
                .and_then(|first| first.spans.iter().enumerate().find(|(_, spans)| !spans.is_empty()))
            {
                self.block(
                    copy,
                    BlockerKind::Difference,
                    spans[0],
                    if variations.len() == 1 {
                        one.to_owned()
                    } else {
                        format!("{} {many}", variations.len())
                    },
                );
            }
        }
        parameters
    }

    /// What each copy calls a variable of the first.
    fn counterparts(&self, symbol: SymbolId) -> impl Iterator<Item = (String, bool)> {
        self.sides.iter().zip(self.correspondences).map(move |(side, correspondence)| {
            match correspondence.variables.get(&symbol) {
                Some(&Detail::Variable(other)) => {
                    (side.file.symbol_name(other).to_owned(), side.file.symbol(other).mutable)
                }
                Some(&Detail::Free(name)) => (side.file.names.text(name).to_owned(), false),
                _ => (
                    self.sides[0].file.symbol_name(symbol).to_owned(),
                    self.sides[0].file.symbol(symbol).mutable,
                ),
            }
        })
    }

    fn spell(&self, symbol: SymbolId) -> Option<String> {
        let first = &self.sides[0];
        self.types.spell_symbol(symbol, first.text, |literal| first.language.codegen().literal_type(literal))
    }

    /// `None` if parameters for its fields have taken the variable's place.
    fn input(&mut self, symbol: SymbolId, needs: &Needs, is_output: bool) -> Option<Parameter> {
        let (first, file) = (&self.sides[0], self.sides[0].file);
        let all = needs.usages.get(&symbol).map_or(&[][..], Vec::as_slice);
        let usages: Vec<_> =
            all.iter().copied().filter(|&(expr, _)| !self.rewriter.replaces(file.span(expr))).collect();
        if usages.is_empty() && !all.is_empty() && !is_output {
            return None;
        }
        let name = first.language.codegen().parameter_name(file.symbol_name(symbol));
        let arguments = self.counterparts(symbol).map(|(name, _)| name).collect();
        let mut parameter =
            Parameter { name, pass: Pass::Value, declared: self.spell(symbol), arguments, is_changed: false };
        if !file.semantics.values_move {
            return Some(parameter);
        }

        let any = |wanted: fn(Effect) -> bool| usages.iter().any(|&(_, effect)| wanted(effect));
        let is_assigned = any(Effect::defines);
        let may_change = file.symbol(symbol).mutable
            && any(|effect| {
                matches!(
                    effect,
                    Effect::Use(Usage::Mutated | Usage::Receiver | Usage::Borrowed { mutable: true })
                )
            });
        let is_consumed = any(|effect| matches!(effect, Effect::Use(Usage::Value(_)) | Effect::Take));
        let copying = self.types.copying(symbol);
        let mut is_reference = false;
        match file.symbol(symbol).declared_type.map(|declared| file.kind(declared)) {
            Some(Kind::Borrow { mutable }) if !is_assigned => {
                parameter.pass = if mutable { Pass::Mutable } else { Pass::Shared }
            }
            _ if is_assigned || is_consumed || first.scope == Scope::Function => {
                parameter.is_changed = is_assigned || may_change
            }
            _ if copying == Copying::Copied
                && !any(|effect| effect == Effect::Use(Usage::Borrowed { mutable: true })) => {}
            _ => {
                let prefix = file.semantics.notation.borrows[usize::from(may_change)];
                parameter.pass = if may_change { Pass::Mutable } else { Pass::Shared };
                parameter.declared = parameter.declared.map(|declared| format!("{prefix}{declared}"));
                parameter.arguments.iter_mut().for_each(|argument| argument.insert_str(0, prefix));
                is_reference = true;
            }
        }
        if is_reference || parameter.name != file.symbol_name(symbol) {
            let nodes: BTreeSet<_> = usages.iter().map(|&(expr, _)| expr).collect();
            nodes.into_iter().for_each(|node| self.rewriter.use_through(node, &parameter.name, is_reference));
        }
        Some(parameter)
    }

    fn output(&self, symbol: SymbolId) -> Output {
        let (first, file) = (&self.sides[0], self.sides[0].file);
        let is_declared = first.span.contains(file.symbol(symbol).declaration);
        Output {
            name: file.symbol_name(symbol).to_owned(),
            declared: self.spell(symbol),
            targets: self.counterparts(symbol).collect(),
            is_declared,
        }
    }
}

/// `shared`, and the words that the names of the copies' functions have in common.
fn helper_name(sides: &[Side]) -> String {
    let words: Vec<Vec<&str>> = sides
        .iter()
        .map(|side| {
            let names = &side.file.semantics.names;
            (names.words)(names.last_part(&side.function.name))
        })
        .collect();
    let is_common =
        |word: &&str| word.starts_with(char::is_alphabetic) && words.iter().all(|other| other.contains(word));
    let common: Vec<&str> =
        ["shared"].into_iter().chain(words[0].iter().copied().filter(is_common)).collect();
    (sides[0].file.semantics.names.compound)(&common)
}

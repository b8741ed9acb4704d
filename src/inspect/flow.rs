//! Runs data flow on one function, and puts its results in terms of names and lines.

use rustc_hash::FxHashMap;

use super::Function;
use super::flow_facts::{
    BlockFlow, Borrow, Definition, Dependency, Escaping, Flow, Occurrence, Phi, UseAfterMove,
};
use crate::analysis::dataflow;
use crate::analysis::dataflow::{Body, Effect, Liveness, Ownership, Reaching, Ssa, Types, Usage};
use crate::cfg::BlockId;
use crate::error::{Error, ErrorKind};
use crate::ir::{ExprId, Kind, SymbolId};

impl Function<'_> {
    /// Runs the data-flow analyses. Fails only on a function too large for its sets to fit in memory.
    pub fn flow(&self) -> Result<Flow, Error> {
        let file = &self.parsed.file;
        let too_large = || {
            let name = self.name();
            ErrorKind::Input
                .because(format!("`{name}` has too many blocks and variables for data flow; split it"))
        };
        let body = Body::new(file, &self.cfg, &self.function.parameters, &[self.function.body])
            .ok_or_else(too_large)?;
        let liveness = Liveness::new(&body, []);
        let reaching = Reaching::new(&body);
        let ownership = Ownership::new(&body, &Types::new(file, self.function.body));
        let view =
            FlowView { function: self, body: &body, ssa: Ssa::new(&body, self.dominators(), &liveness) };

        let (definitions, positions) = view.definitions(&reaching);
        let block = |id: BlockId| {
            let moved = |surely: bool| {
                let found = ownership.moved_at(id).filter(|&(_, certain)| certain == surely);
                view.symbols(found.map(|(variable, _)| variable))
            };
            BlockFlow {
                id,
                live_in: view.symbols(liveness.live_in(id).ones()),
                live_out: view.symbols(liveness.live_out(id).ones()),
                reaching: reaching.at_start(id).filter_map(|site| positions[site]).collect(),
                moved: moved(true),
                maybe_moved: moved(false),
            }
        };
        let after_move = |(access, certain)| Some(UseAfterMove { at: view.occurrence(access)?, certain });
        let borrows = view.with_effect(|effect| matches!(effect, Effect::Use(Usage::Borrowed { .. })));
        let escaping = |(symbol, how)| Escaping { name: view.name(symbol), symbol, how };
        let dependency = |(symbol, mutated)| Dependency { name: view.name(symbol), symbol, mutated };
        Ok(Flow {
            blocks: self.cfg.reverse_post_order().into_iter().map(block).collect(),
            definitions,
            uses: view.occurrences(view.with_effect(|effect| matches!(effect, Effect::Use(_)))),
            phis: view.phis(),
            deletions: view.occurrences(view.with_effect(|effect| effect == Effect::Unbind)),
            dead_stores: view.occurrences(liveness.dead_stores()),
            maybe_unbound: view.occurrences(dataflow::maybe_unbound(&body, &reaching)),
            use_after_move: ownership.uses_after_move().into_iter().filter_map(after_move).collect(),
            borrows: borrows.into_iter().filter_map(|access| view.borrow(access)).collect(),
            escapes: dataflow::escapes(&body, &reaching).into_iter().map(escaping).collect(),
            return_depends_on: dataflow::return_depends_on(&body, &reaching)
                .into_iter()
                .map(dependency)
                .collect(),
        })
    }

    /// For each binding that takes a part of a value, the way to that part.
    fn access_paths(&self) -> FxHashMap<ExprId, String> {
        let file = &self.parsed.file;
        let mut paths = FxHashMap::default();
        let mut stack = vec![(self.function.body, String::new())];
        while let Some((node, path)) = stack.pop() {
            let (kind, children) = file.view(node);
            let rest = children.iter().position(|&child| {
                file.descendants(child)
                    .take(3)
                    .any(|part| matches!(file.kind(part), Kind::Rest | Kind::Splat))
            });
            for (index, &child) in children.iter().enumerate() {
                let position = match rest {
                    Some(rest) if index > rest => format!("-{}", children.len() - index),
                    Some(rest) if index == rest => format!("{index}.."),
                    _ => index.to_string(),
                };
                let longer = |step: String| if path.is_empty() { step } else { format!("{path}.{step}") };
                let inner = match (kind, file.kind(child)) {
                    (Kind::Construct(name), Kind::Member(field)) => {
                        longer(format!("{}.{}", file.names.text(name), file.names.text(field)))
                    }
                    (Kind::Construct(name), _) => longer(format!("{}.{position}", file.names.text(name))),
                    (Kind::Tuple | Kind::Collect(_), Kind::Pair) => longer(format!(
                        "[{}]",
                        file.span(file.children(child)[0]).of(&self.parsed.input.text)
                    )),
                    (Kind::Tuple | Kind::Collect(_), _) => longer(position),
                    (
                        Kind::Member(_)
                        | Kind::Pair
                        | Kind::Either
                        | Kind::Both
                        | Kind::Splat
                        | Kind::Borrow { .. },
                        _,
                    ) => path.clone(),
                    _ => String::new(),
                };
                stack.push((child, inner));
            }
            if matches!(kind, Kind::Bind(_)) && !path.is_empty() {
                paths.insert(node, path);
            }
        }
        paths
    }
}

/// The accesses of a function to its variables. The analyses know each by its position.
struct FlowView<'a> {
    function: &'a Function<'a>,
    body: &'a Body<'a>,
    ssa: Ssa,
}

impl FlowView<'_> {
    fn symbols(&self, variables: impl Iterator<Item = usize>) -> Vec<SymbolId> {
        variables.filter_map(|variable| self.body.own_symbol(variable)).collect()
    }

    fn name(&self, symbol: SymbolId) -> String {
        self.body.file.symbol_name(symbol).to_owned()
    }

    fn line(&self, access: usize) -> u32 {
        self.function.parsed.lines.line(self.body.file.span(self.body.accesses.all[access].expr).start)
    }

    fn in_source_order(&self, accesses: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut accesses = Vec::from_iter(accesses);
        accesses.sort_by_key(|&access| self.body.file.span(self.body.accesses.all[access].expr));
        accesses
    }

    /// Those in reachable blocks, in source order.
    fn with_effect(&self, is_wanted: fn(Effect) -> bool) -> Vec<usize> {
        let all = &self.body.accesses.all;
        let reachable = self.function.cfg.reachable();
        self.in_source_order(
            (0..all.len()).filter(|&it| is_wanted(all[it].effect) && reachable[all[it].block.index()]),
        )
    }

    fn occurrence(&self, access: usize) -> Option<Occurrence> {
        let found = &self.body.accesses.all[access];
        let symbol = self.body.own_symbol(found.variable)?;
        let version = self.ssa.versions[access];
        Some(Occurrence {
            name: self.name(symbol),
            symbol,
            line: self.line(access),
            block: found.block,
            version,
        })
    }

    fn occurrences(&self, accesses: impl IntoIterator<Item = usize>) -> Vec<Occurrence> {
        self.in_source_order(accesses).into_iter().filter_map(|access| self.occurrence(access)).collect()
    }

    /// The stores, and for each access that is one, its position among them.
    fn definitions(&self, reaching: &Reaching) -> (Vec<Definition>, Vec<Option<u32>>) {
        let all = &self.body.accesses.all;
        let paths = self.function.access_paths();
        let mut definitions = Vec::new();
        let mut positions = vec![None; all.len()];
        for access in self.with_effect(|effect| effect == Effect::Define) {
            let Some(at) = self.occurrence(access) else { continue };
            positions[access] = Some(definitions.len() as u32);
            let access_path = paths.get(&all[access].expr).cloned();
            definitions.push(Definition { at, access_path, used_at: Vec::new() });
        }
        reaching.chains(|used, sources| {
            let line = self.line(used);
            for position in sources.filter_map(|source| positions[source]) {
                definitions[position as usize].used_at.push(line);
            }
        });
        for definition in &mut definitions {
            definition.used_at.sort_unstable();
            definition.used_at.dedup();
        }
        (definitions, positions)
    }

    /// It lasts as long as the variable that its statement defines, or else as that statement.
    fn borrow(&self, access: usize) -> Option<Borrow> {
        let later = &self.body.accesses.all[access..];
        let mut same_statement = later.iter().take_while(|other| other.statement == later[0].statement);
        let holder = same_statement.find(|other| other.effect == Effect::Define);
        let until = match holder.and_then(|holder| self.body.own_symbol(holder.variable)) {
            Some(holder) => self.function.parsed.lines.last_line(self.body.file.symbol(holder).scope),
            None => self.line(access),
        };
        let mutable = later[0].effect == Effect::Use(Usage::Borrowed { mutable: true });
        Some(Borrow { at: self.occurrence(access)?, mutable, until })
    }

    fn phis(&self) -> Vec<Phi> {
        let phis = self.ssa.phis.iter().filter_map(|phi| {
            let symbol = self.body.own_symbol(phi.variable)?;
            let sources = phi.sources.clone();
            Some(Phi { name: self.name(symbol), symbol, block: phi.block, version: phi.version, sources })
        });
        phis.collect()
    }
}

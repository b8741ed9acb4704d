//! The results of data flow for one function, as plain values.

use serde::Serialize;

use super::Function;
use crate::analysis::dataflow;
use crate::analysis::dataflow::{Body, Effect, Escape, Liveness, Ownership, Reaching, Ssa, Types, Usage};
use crate::cfg::BlockId;
use crate::error::{Error, ErrorKind};
use crate::ir::{ExprId, Kind, SymbolId};

/// Data flow in one function. A store by a statement that may raise takes effect at the start of
/// the block after it, so that a handler sees the earlier value.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Flow {
    /// The sets at the edges of each reachable block, in reverse post-order.
    pub blocks: Vec<BlockFlow>,
    /// Every store to a variable, with the uses that may read it.
    pub definitions: Vec<Definition>,
    /// Every use of a variable.
    pub uses: Vec<Occurrence>,
    /// The joins at which versions of a live variable meet.
    pub phis: Vec<Phi>,
    /// Stores to locals that no path reads.
    pub dead_stores: Vec<Occurrence>,
    /// Uses that some path reaches with the name unbound.
    pub maybe_unbound: Vec<Occurrence>,
    /// Uses of a value that is known not to be `Copy`, after a move.
    pub use_after_move: Vec<UseAfterMove>,
    /// Where variables are borrowed.
    pub borrows: Vec<Borrow>,
    /// The variables whose values leave the function.
    pub escapes: Vec<Escaping>,
    /// The parameters, and the values changed in place, that the result is computed from.
    pub return_depends_on: Vec<Dependency>,
    /// Where a variable is deleted, which also gives it a new version.
    #[serde(skip)]
    deletions: Vec<Occurrence>,
}

/// The sets at the edges of one block.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BlockFlow {
    /// The block.
    pub id: BlockId,
    /// The variables that may be read from its start on, before they are written.
    pub live_in: Vec<SymbolId>,
    /// The same from its end on.
    pub live_out: Vec<SymbolId>,
    /// The positions in [`Flow::definitions`] of those that may be in force at its start.
    pub reaching: Vec<u32>,
    /// The variables that every path to it has moved.
    pub moved: Vec<SymbolId>,
    /// The variables that only some paths to it have moved.
    pub maybe_moved: Vec<SymbolId>,
}

/// A place where a variable is used or defined.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Occurrence {
    /// The variable's name.
    pub name: String,
    /// The variable.
    pub symbol: SymbolId,
    /// The line.
    pub line: u32,
    /// The block in which it takes effect.
    pub block: BlockId,
    /// The SSA version that is defined or used. 0 is the value before any definition.
    pub version: u32,
}

/// A store to a variable.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Definition {
    /// Where it is.
    #[serde(flatten)]
    pub at: Occurrence,
    /// For a binding in a pattern, the way from the matched value to its part, such as `Some.0`.
    pub access_path: Option<String>,
    /// The lines of the uses that may read it.
    pub used_at: Vec<u32>,
}

/// A new version that stands for whichever came in.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Phi {
    /// The variable's name.
    pub name: String,
    /// The variable.
    pub symbol: SymbolId,
    /// The join.
    pub block: BlockId,
    /// The version that it defines.
    pub version: u32,
    /// Each predecessor, with the version that comes from it.
    pub sources: Vec<(BlockId, u32)>,
}

/// A use of a value that may have been moved.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct UseAfterMove {
    /// Where it is.
    #[serde(flatten)]
    pub at: Occurrence,
    /// Whether every path to it has moved the value.
    pub certain: bool,
}

/// A borrow of a variable.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Borrow {
    /// Where it is.
    #[serde(flatten)]
    pub at: Occurrence,
    /// Whether it is `&mut`.
    pub mutable: bool,
    /// The line with which it ends at the latest: that of its statement, or of its holder's scope.
    pub until: u32,
}

/// A variable whose value leaves the function.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Escaping {
    /// The variable's name.
    pub name: String,
    /// The variable.
    pub symbol: SymbolId,
    /// How it leaves.
    pub how: Escape,
}

/// A variable that the result is computed from.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Dependency {
    /// The variable's name.
    pub name: String,
    /// The variable.
    pub symbol: SymbolId,
    /// Whether the function changes it in place.
    pub mutated: bool,
}

impl Function<'_> {
    /// Runs the data-flow analyses. Fails only on a function too large for its sets to fit in memory.
    pub fn flow(&self) -> Result<Flow, Error> {
        let (file, lines) = (&self.parsed.file, &self.parsed.lines);
        let too_large = || {
            ErrorKind::Input.because(format!(
                "`{}` has too many blocks and variables for data flow; split it",
                self.name()
            ))
        };
        let body = Body::new(file, &self.cfg, &self.function.parameters, &[self.function.body])
            .ok_or_else(too_large)?;
        let accesses = &body.accesses;
        let (liveness, reaching) = (Liveness::new(&body, []), Reaching::new(&body));
        let (ssa, ownership) = (
            Ssa::new(&body, self.dominators(), &liveness),
            Ownership::new(&body, &Types::new(file, self.function.body)),
        );

        let symbols: Vec<_> = (0..accesses.variables.len())
            .map(|variable| accesses.symbol(variable).filter(|&symbol| file.symbol(symbol).is_variable()))
            .collect();
        let name = |symbol: SymbolId| file.symbol_name(symbol).to_owned();
        let line = |index: usize| lines.line(file.span(accesses.all[index].expr).start);
        let occurrence = |index: usize| {
            let symbol = symbols[accesses.all[index].variable]?;
            Some(Occurrence {
                name: name(symbol),
                symbol,
                line: line(index),
                block: accesses.all[index].block,
                version: ssa.versions[index],
            })
        };
        let in_source_order = |mut indices: Vec<usize>| {
            indices.sort_by_key(|&index| file.span(accesses.all[index].expr));
            indices
        };
        let occurrences =
            |indices: Vec<usize>| in_source_order(indices).into_iter().filter_map(occurrence).collect();
        let reachable = self.cfg.reachable();
        let with_effect = |wanted: fn(Effect) -> bool| {
            let found = accesses
                .all
                .iter()
                .enumerate()
                .filter(|(_, access)| wanted(access.effect) && reachable[access.block.index()]);
            in_source_order(found.map(|(index, _)| index).collect())
        };

        let (mut definitions, mut position) = (Vec::new(), vec![None; accesses.all.len()]);
        let paths = self.access_paths();
        for index in with_effect(|effect| effect == Effect::Define) {
            if let Some(at) = occurrence(index) {
                position[index] = Some(definitions.len() as u32);
                definitions.push(Definition {
                    at,
                    access_path: paths.get(&accesses.all[index].expr).cloned(),
                    used_at: Vec::new(),
                });
            }
        }
        reaching.chains(|used, sources| {
            let line = line(used);
            sources
                .filter_map(|source| position[source])
                .for_each(|at| definitions[at as usize].used_at.push(line));
        });
        for definition in &mut definitions {
            definition.used_at.sort_unstable();
            definition.used_at.dedup();
        }

        let block = |id: BlockId| {
            let moved = |surely: bool| {
                ownership
                    .moved_at(id)
                    .filter(|&(_, certain)| certain == surely)
                    .filter_map(|(variable, _)| symbols[variable])
                    .collect()
            };
            BlockFlow {
                id,
                live_in: liveness.live_in(id).ones().filter_map(|variable| symbols[variable]).collect(),
                live_out: liveness.live_out(id).ones().filter_map(|variable| symbols[variable]).collect(),
                reaching: reaching.at_start(id).filter_map(|site| position[site]).collect(),
                moved: moved(true),
                maybe_moved: moved(false),
            }
        };
        let borrow = |index: usize| {
            let access = &accesses.all[index];
            let mut same_statement =
                accesses.all[index..].iter().take_while(|other| other.statement == access.statement);
            let holder = same_statement
                .find(|other| other.effect == Effect::Define)
                .and_then(|other| symbols[other.variable]);
            let until = holder.map_or(line(index), |holder| lines.last_line(file.symbol(holder).scope));
            Some(Borrow {
                at: occurrence(index)?,
                mutable: access.effect == Effect::Use(Usage::Borrowed { mutable: true }),
                until,
            })
        };
        let phis = ssa.phis.iter().filter_map(|phi| {
            let symbol = symbols[phi.variable]?;
            Some(Phi {
                name: name(symbol),
                symbol,
                block: phi.block,
                version: phi.version,
                sources: phi.sources.clone(),
            })
        });
        let after_move = ownership.uses_after_move().into_iter();
        Ok(Flow {
            blocks: self.cfg.reverse_post_order().into_iter().map(block).collect(),
            definitions,
            uses: occurrences(with_effect(|effect| matches!(effect, Effect::Use(_)))),
            phis: phis.collect(),
            deletions: occurrences(with_effect(|effect| effect == Effect::Unbind)),
            dead_stores: occurrences(liveness.dead_stores()),
            maybe_unbound: occurrences(Vec::from_iter(dataflow::maybe_unbound(&body, &reaching))),
            use_after_move: after_move
                .filter_map(|(index, certain)| Some(UseAfterMove { at: occurrence(index)?, certain }))
                .collect(),
            borrows: with_effect(|effect| matches!(effect, Effect::Use(Usage::Borrowed { .. })))
                .into_iter()
                .filter_map(borrow)
                .collect(),
            escapes: dataflow::escapes(&body, &reaching)
                .into_iter()
                .map(|(symbol, how)| Escaping { name: name(symbol), symbol, how })
                .collect(),
            return_depends_on: dataflow::return_depends_on(&body, &reaching)
                .into_iter()
                .map(|(symbol, mutated)| Dependency { name: name(symbol), symbol, mutated })
                .collect(),
        })
    }

    /// For each binding that takes a part of a value, the way to that part.
    fn access_paths(&self) -> rustc_hash::FxHashMap<ExprId, String> {
        let file = &self.parsed.file;
        let mut paths = rustc_hash::FxHashMap::default();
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
                let step = match (kind, file.kind(child)) {
                    (Kind::Construct(name), Kind::Member(field)) => {
                        format!("{}.{}", file.names.text(name), file.names.text(field))
                    }
                    (Kind::Construct(name), _) => format!("{}.{position}", file.names.text(name)),
                    (Kind::Tuple | Kind::Collect(_), Kind::Pair) => {
                        format!("[{}]", file.span(file.children(child)[0]).of(&self.parsed.input.text))
                    }
                    (Kind::Tuple | Kind::Collect(_), _) => position,
                    (
                        Kind::Member(_)
                        | Kind::Pair
                        | Kind::Either
                        | Kind::Both
                        | Kind::Splat
                        | Kind::Borrow { .. },
                        _,
                    ) => {
                        stack.push((child, path.clone()));
                        continue;
                    }
                    _ => {
                        stack.push((child, String::new()));
                        continue;
                    }
                };
                stack.push((child, if path.is_empty() { step } else { format!("{path}.{step}") }));
            }
            if matches!(kind, Kind::Bind(_)) && !path.is_empty() {
                paths.insert(node, path);
            }
        }
        paths
    }
}

impl Flow {
    /// The SSA version of a variable at the start of a block, after its phis.
    pub fn version_at(&self, function: &Function, block: BlockId, symbol: SymbolId) -> u32 {
        let phi = |block: BlockId| {
            self.phis.iter().find(|phi| phi.block == block && phi.symbol == symbol).map(|phi| phi.version)
        };
        let stored = |block: BlockId| {
            self.definitions
                .iter()
                .map(|definition| &definition.at)
                .chain(&self.deletions)
                .filter(|at| at.block == block && at.symbol == symbol)
                .map(|at| at.version)
                .max()
        };
        let mut above = std::iter::successors(function.immediate_dominator(block), |&block| {
            function.immediate_dominator(block)
        });
        phi(block).or_else(|| above.find_map(|block| stored(block).or_else(|| phi(block)))).unwrap_or(0)
    }
}

//! A graph under construction: its blocks and edges, and where `break`, `continue`, `return` and an
//! exception lead from the current point. It knows no construct; `build` has those.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Block, Edge, Storage};
use super::{BlockId, BlockKind, Cfg, Label, Statement, Terminator};
use crate::ir::{ExprId, File, Kind, Name};

/// A way in which control leaves the code under a cleanup, with the block that it reaches first.
#[derive(Clone, Copy)]
pub(super) struct WayOut {
    pub way: Label,
    pub label: Option<Name>,
    pub block: BlockId,
}

/// What a `break` can leave.
#[derive(Clone, Copy)]
pub(super) enum Construct {
    /// With the block that `continue` leads to.
    Loop(BlockId),
    Switch,
    /// Only a `break` with its label leaves it.
    Block,
}

/// What encloses the code being built.
pub(super) enum Frame {
    /// The function or a closure.
    Body { end: BlockId, result: Destination },
    /// A loop, a switch or a labelled block.
    Breakable { label: Option<Name>, construct: Construct, after: BlockId, destination: Destination },
    /// Exceptions go to `first`.
    Catch { first: BlockId, used: bool },
    /// A `finally` or a `with`, with the ways out that are taken.
    Cleanup(Vec<WayOut>),
}

impl Frame {
    pub fn is_target(&self, way: Label, wanted: Option<Name>) -> bool {
        match *self {
            Self::Body { .. } => true,
            Self::Breakable { label, construct, .. } => {
                let fits = match construct {
                    _ if wanted.is_some() => wanted == label,
                    Construct::Loop(_) => true,
                    Construct::Switch => way == Label::Break,
                    Construct::Block => false,
                };
                fits && matches!(way, Label::Break | Label::Continue)
            }
            Self::Catch { .. } => way == Label::Raise,
            Self::Cleanup(_) => false,
        }
    }
}

/// What becomes of the value of an expression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Destination {
    Discard,
    Store(Storage),
    Return,
}

/// The code under a [`Frame::Cleanup`].
struct Guarded {
    code: Vec<ExprId>,
    /// The labels in it, once a `goto` has asked.
    labels: Option<FxHashSet<Name>>,
}

pub(super) struct Builder<'a> {
    pub file: &'a File,
    cfg: Cfg,
    /// The block being filled. There is none after a jump, until the next one starts.
    current: Option<BlockId>,
    pub frames: Vec<Frame>,
    guarded: Vec<Guarded>,
    /// The block of each label of a `goto`, and whether the label has been reached.
    labels: FxHashMap<Name, (BlockId, bool)>,
}

impl<'a> Builder<'a> {
    /// Starts at the entry of a body whose value goes to `result`.
    pub fn new(file: &'a File, result: Destination) -> Self {
        let mut builder = Self {
            file,
            cfg: Cfg::default(),
            current: None,
            frames: Vec::new(),
            guarded: Vec::new(),
            labels: FxHashMap::default(),
        };
        let entry = builder.block(BlockKind::Entry);
        let exit = builder.block(BlockKind::Exit);
        builder.cfg.blocks[exit.index()].terminator = Terminator::Exit;
        builder.frames.push(Frame::Body { end: exit, result });
        builder.start(entry);
        builder
    }

    pub fn finish(mut self) -> Cfg {
        self.jump(Cfg::EXIT, Label::Return);
        // A label may lie outside a run of statements, or in a macro.
        let mut missing =
            Vec::from_iter(self.labels.values().filter(|(_, is_placed)| !is_placed).map(|&(block, _)| block));
        missing.sort_unstable();
        for block in missing {
            self.start(block);
            self.jump(Cfg::EXIT, Label::Goto);
        }
        self.cfg
    }

    /// The block that a `goto` leads to.
    pub fn labelled(&mut self, label: Name) -> BlockId {
        if let Some(&(block, _)) = self.labels.get(&label) {
            return block;
        }
        let block = self.block(BlockKind::Join);
        self.labels.insert(label, (block, false));
        block
    }

    /// Two branches of conditional compilation may each have the label. The second then gets a block of its own.
    pub fn place_label(&mut self, label: Name) {
        let block = match self.labels.get(&label) {
            Some(&(block, false)) => block,
            _ => self.block(BlockKind::Join),
        };
        self.labels.insert(label, (block, true));
        self.start(block);
    }

    pub fn block(&mut self, kind: BlockKind) -> BlockId {
        self.cfg.blocks.push(Block {
            kind,
            terminator: Terminator::Unreachable,
            statements: (0, 0),
            edges: (0, 0),
        });
        BlockId::new(self.cfg.blocks.len() - 1)
    }

    /// Falls through into `block`, which is filled next. Blocks are filled one at a time, so the
    /// statements of each lie together.
    pub fn start(&mut self, block: BlockId) {
        self.jump(block, Label::Next);
        let first = self.cfg.statements.len() as u32;
        self.cfg.blocks[block.index()].statements = (first, first);
        self.current = Some(block);
    }

    pub fn start_new(&mut self, kind: BlockKind) {
        let block = self.block(kind);
        self.start(block);
    }

    /// The block being filled. Code after a jump gets one that nothing leads to.
    pub fn open(&mut self) -> &mut Block {
        if self.current.is_none() {
            self.start_new(BlockKind::Plain);
        }
        &mut self.cfg.blocks[self.current.unwrap_or(Cfg::ENTRY).index()]
    }

    pub fn push(&mut self, statement: Statement) {
        self.open().statements.1 += 1;
        self.cfg.statements.push(statement);
    }

    pub fn terminate(&mut self, terminator: Terminator, edges: impl IntoIterator<Item = (BlockId, Label)>) {
        let first = self.cfg.edges.len() as u32;
        self.cfg.edges.extend(edges.into_iter().map(|(to, label)| Edge { to, label }));
        let edges = (first, self.cfg.edges.len() as u32);
        let block = self.open();
        (block.terminator, block.edges) = (terminator, edges);
        self.current = None;
    }

    pub fn is_open(&self) -> bool {
        self.current.is_some()
    }

    pub fn jump(&mut self, to: BlockId, label: Label) {
        if self.is_open() {
            self.terminate(Terminator::Jump, [(to, label)]);
        }
    }

    /// The exception edge of what comes next, which then gets a block to itself.
    fn exception_edge(&mut self, may_raise: bool) -> Option<(BlockId, Label)> {
        let handler = may_raise.then(|| self.handler()).flatten()?;
        let (first, end) = self.open().statements;
        if first != end {
            self.start_new(BlockKind::Plain);
        }
        Some((handler, Label::Exception))
    }

    pub fn emit(&mut self, statement: Statement, may_raise: bool) {
        let exception = self.exception_edge(may_raise);
        self.push(statement);
        if let Some(exception) = exception {
            let next = self.block(BlockKind::Plain);
            self.terminate(Terminator::Jump, [(next, Label::Next), exception]);
            self.start(next);
        }
    }

    pub fn branch(&mut self, terminator: Terminator, edges: [(BlockId, Label); 2], may_raise: bool) {
        let exception = self.exception_edge(may_raise);
        self.terminate(terminator, edges.into_iter().chain(exception));
    }

    /// Whether a `goto` from here leaves the code under the innermost cleanup.
    fn leaves_cleanup(&mut self, label: Name) -> bool {
        let file = self.file;
        let Some(Guarded { code, labels }) =
            self.guarded.last_mut().filter(|_| file.semantics.goto_runs_cleanups)
        else {
            return false;
        };
        let labels = labels.get_or_insert_with(|| {
            let nodes = code.iter().flat_map(|&root| file.descendants(root));
            nodes
                .filter_map(|node| if let Kind::Label(name) = file.kind(node) { Some(name) } else { None })
                .collect()
        });
        !labels.contains(&label)
    }

    /// The block that this way out reaches first.
    pub fn way_out(&mut self, way: Label, label: Option<Name>) -> BlockId {
        if let (Label::Goto, Some(label)) = (way, label)
            && !self.leaves_cleanup(label)
        {
            return self.labelled(label);
        }
        let stops = |frame: &Frame| matches!(frame, Frame::Cleanup(_)) || frame.is_target(way, label);
        let Some(index) = self.frames.iter().rposition(stops) else { return Cfg::EXIT };
        match self.frames[index] {
            Frame::Body { end, .. } => end,
            Frame::Breakable { construct: Construct::Loop(next), .. } if way == Label::Continue => next,
            Frame::Breakable { after, .. } => after,
            Frame::Catch { first, .. } => {
                self.frames[index] = Frame::Catch { first, used: true };
                first
            }
            Frame::Cleanup(ref ways)
                if let Some(known) = ways.iter().find(|known| (known.way, known.label) == (way, label)) =>
            {
                known.block
            }
            Frame::Cleanup(_) => {
                let block = self.block(BlockKind::Leave);
                if let Frame::Cleanup(ways) = &mut self.frames[index] {
                    ways.push(WayOut { way, label, block });
                }
                block
            }
        }
    }

    /// Where an exception raised here is dealt with, if anywhere in this body.
    pub fn handler(&mut self) -> Option<BlockId> {
        let innermost = self.frames.iter().rfind(|frame| !matches!(frame, Frame::Breakable { .. }))?;
        (!matches!(innermost, Frame::Body { .. })).then(|| self.way_out(Label::Raise, None))
    }

    pub fn leave(&mut self, way: Label, label: Option<Name>) {
        if self.is_open() {
            let to = self.way_out(way, label);
            self.jump(to, way);
        }
    }

    /// Lets `inside` build some `code` under a cleanup, and gives the ways out that it took.
    pub fn guarded(&mut self, code: &[ExprId], inside: impl FnOnce(&mut Self)) -> Vec<WayOut> {
        self.frames.push(Frame::Cleanup(Vec::new()));
        self.guarded.push(Guarded { code: code.to_vec(), labels: None });
        inside(self);
        self.guarded.pop();
        let Some(Frame::Cleanup(mut ways)) = self.frames.pop() else { return Vec::new() };
        ways.sort_by_key(|out| out.way as u8);
        ways
    }

    /// Sends the exception outward, or goes on at `after`.
    pub fn reraise_or(&mut self, statement: ExprId, after: BlockId, label: Label) {
        let outward = self.block(BlockKind::Leave);
        self.terminate(Terminator::Fork, [(outward, Label::Raise), (after, label)]);
        self.start(outward);
        self.push(Statement::Reraise(statement));
        self.leave(Label::Raise, None);
    }
}

//! A graph under construction: its blocks and edges, and where `break`, `continue`, `return` and an
//! exception lead from the current point. It knows no construct; `build` has those.

use super::graph::{Block, Edge, Place};
use super::{BlockId, BlockKind, Cfg, Label, Statement, Terminator};
use crate::ir::{ExprId, File, Name};

const WAYS_OUT: [Label; 4] = [Label::Break, Label::Continue, Label::Return, Label::Raise];

/// What encloses the code being built.
pub(super) enum Frame {
    /// The function or a closure.
    Body { end: BlockId, result: Destination },
    /// A loop, or a labelled block, which has no header.
    Breakable { label: Option<Name>, header: Option<BlockId>, after: BlockId, destination: Destination },
    /// Exceptions go to `first`.
    Catch { first: BlockId, used: bool },
    /// A `finally` or a `with`, with a block for each of [`WAYS_OUT`] that is taken.
    Cleanup([Option<BlockId>; 4]),
}

impl Frame {
    pub fn is_target(&self, way: Label, wanted: Option<Name>) -> bool {
        match *self {
            Self::Body { .. } => true,
            Self::Breakable { label, header, .. } => {
                let fits = if wanted.is_some() { wanted == label } else { header.is_some() };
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
    Place(Place),
    Return,
}

pub(super) struct Builder<'a> {
    pub file: &'a File,
    cfg: Cfg,
    /// The block being filled. There is none after a jump, until the next one starts.
    current: Option<BlockId>,
    pub frames: Vec<Frame>,
}

impl<'a> Builder<'a> {
    /// Starts at the entry of a body whose value goes to `result`.
    pub fn new(file: &'a File, result: Destination) -> Self {
        let mut builder = Self { file, cfg: Cfg::default(), current: None, frames: Vec::new() };
        let entry = builder.block(BlockKind::Entry);
        let exit = builder.block(BlockKind::Exit);
        builder.cfg.blocks[exit.index()].terminator = Terminator::Exit;
        builder.frames.push(Frame::Body { end: exit, result });
        builder.start(entry);
        builder
    }

    pub fn finish(mut self) -> Cfg {
        self.jump(Cfg::EXIT, Label::Return);
        self.cfg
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

    /// The block that this way out reaches first.
    pub fn way_out(&mut self, way: Label, label: Option<Name>) -> BlockId {
        let stops = |frame: &Frame| matches!(frame, Frame::Cleanup(_)) || frame.is_target(way, label);
        let Some(index) = self.frames.iter().rposition(stops) else { return Cfg::EXIT };
        match self.frames[index] {
            Frame::Body { end, .. } => end,
            Frame::Breakable { header, after, .. } => {
                header.filter(|_| way == Label::Continue).unwrap_or(after)
            }
            Frame::Catch { first, .. } => {
                self.frames[index] = Frame::Catch { first, used: true };
                first
            }
            Frame::Cleanup(mut blocks) => {
                let slot = WAYS_OUT.iter().position(|&known| known == way).unwrap_or(0);
                let block = *blocks[slot].get_or_insert_with(|| self.block(BlockKind::Leave));
                self.frames[index] = Frame::Cleanup(blocks);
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

    /// Builds `inside` under a cleanup, and gives the ways out that it took, each with its block.
    pub fn guarded(&mut self, inside: impl FnOnce(&mut Self)) -> Vec<(Label, BlockId)> {
        self.frames.push(Frame::Cleanup([None; 4]));
        inside(self);
        let Some(Frame::Cleanup(blocks)) = self.frames.pop() else { return Vec::new() };
        WAYS_OUT.into_iter().zip(blocks).filter_map(|(way, block)| Some((way, block?))).collect()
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

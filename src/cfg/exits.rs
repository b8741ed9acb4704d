//! The ways out of a construct (`break`, `continue`, `return`, an exception), and the constructs
//! that stand in their way: `try` and `with`.
//!
//! A `finally` body is built once, whatever leads into it, so a nest of them grows linearly.

use super::build::{Builder, Destination};
use super::{BlockId, BlockKind, Cfg, Label, Statement, Terminator};
use crate::ir::{ExprId, Kind, Name};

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
    fn is_target(&self, way: Label, wanted: Option<Name>) -> bool {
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

impl Builder<'_> {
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

    pub fn exit_with(&mut self, value: Option<ExprId>, way: Label, label: Option<Name>) {
        let destination = match self.frames.iter().rfind(|frame| frame.is_target(way, label)) {
            Some(&(Frame::Body { result: destination, .. } | Frame::Breakable { destination, .. })) => {
                destination
            }
            _ => Destination::Discard,
        };
        if let Some(value) = value {
            self.value(value, destination);
        }
        self.leave(way, label);
    }

    /// Builds `inside` under a cleanup, and gives the ways out that it took, each with its block.
    fn guarded(&mut self, inside: impl FnOnce(&mut Self)) -> Vec<(Label, BlockId)> {
        self.frames.push(Frame::Cleanup([None; 4]));
        inside(self);
        let Some(Frame::Cleanup(blocks)) = self.frames.pop() else { return Vec::new() };
        WAYS_OUT.into_iter().zip(blocks).filter_map(|(way, block)| Some((way, block?))).collect()
    }

    pub fn with(&mut self, with: ExprId, manager: ExprId, target: ExprId, body: ExprId) {
        self.prepare(manager);
        self.prepare(target);
        self.emit(Statement::Enter(with), true);
        let ways = self.guarded(|this| this.run(body));
        let after = self.block(BlockKind::Join);
        if self.is_open() {
            self.start_new(BlockKind::Leave);
            self.emit(Statement::Leave(with), true);
            self.jump(after, Label::Next);
        }
        for (way, block) in ways {
            self.start(block);
            self.emit(Statement::Leave(with), way != Label::Raise);
            if way == Label::Raise {
                self.reraise_or(with, after, Label::Suppressed);
            }
            self.leave(way, None);
        }
        self.start(after);
    }

    /// Sends the exception outward, or goes on at `after`.
    fn reraise_or(&mut self, statement: ExprId, after: BlockId, label: Label) {
        let outward = self.block(BlockKind::Leave);
        self.terminate(Terminator::Fork, [(outward, Label::Raise), (after, label)]);
        self.start(outward);
        self.push(Statement::Reraise(statement));
        self.leave(Label::Raise, None);
    }

    pub fn try_statement(
        &mut self,
        statement: ExprId,
        [body, otherwise, finally]: [ExprId; 3],
        handlers: &[ExprId],
    ) {
        let Some(finally) = self.file.present(finally) else {
            return self.handled(statement, body, otherwise, handlers);
        };
        let ways = self.guarded(|this| this.handled(statement, body, otherwise, handlers));
        let (cleanup, after) = (self.block(BlockKind::Finally), self.block(BlockKind::Join));
        let mut edges: Vec<(BlockId, Label)> =
            self.is_open().then_some((after, Label::Next)).into_iter().collect();
        self.jump(cleanup, Label::Next);
        for &(way, block) in &ways {
            self.start(block);
            self.push(Statement::Pending(way, statement));
            self.jump(cleanup, Label::Next);
        }
        self.start(cleanup);
        self.run(finally);
        if self.is_open() {
            let completes = edges.len();
            edges.extend(ways.iter().map(|&(way, _)| (self.block(BlockKind::Leave), way)));
            self.terminate(
                if edges.len() == 1 { Terminator::Jump } else { Terminator::Fork },
                edges.iter().copied(),
            );
            for &(block, way) in &edges[completes..] {
                self.start(block);
                if way == Label::Raise {
                    self.push(Statement::Reraise(statement));
                }
                self.leave(way, None);
            }
        }
        self.start(after);
    }

    fn handled(&mut self, statement: ExprId, body: ExprId, otherwise: ExprId, handlers: &[ExprId]) {
        if handlers.is_empty() {
            self.run(body);
            return self.run(otherwise);
        }
        let [entry, inside, mut test, join] =
            [BlockKind::Plain, BlockKind::Plain, BlockKind::HandlerTest, BlockKind::Join]
                .map(|kind| self.block(kind));
        self.jump(entry, Label::Next);
        self.start(inside);
        self.frames.push(Frame::Catch { first: test, used: false });
        self.run(body);
        let used = matches!(self.frames.pop(), Some(Frame::Catch { used: true, .. }));
        self.run(otherwise);
        self.jump(join, Label::Next);
        // `try: x = a / b` has no exception edge, yet its handlers are part of what it does.
        self.start(entry);
        if used {
            self.jump(inside, Label::Next)
        } else {
            self.terminate(Terminator::Fork, [(inside, Label::Next), (test, Label::Unseen)])
        }

        let mut grouped = false;
        for (index, &handler) in handlers.iter().enumerate() {
            let (Kind::Handler { group }, &[caught, target, body]) = self.file.view(handler) else {
                continue;
            };
            let next_kind =
                if index + 1 < handlers.len() { BlockKind::HandlerTest } else { BlockKind::Leave };
            let (matched, next) = (self.block(BlockKind::Handler), self.block(next_kind));
            self.start(test);
            if self.file.present(caught).is_some() {
                self.prepare(caught);
                let terminator = Terminator::Handler { handler, index: index as u32 };
                self.terminate(terminator, [(matched, Label::Match), (next, Label::NoMatch)]);
            }
            self.start(matched);
            self.bind(target, None);
            // Every matching `except*` runs, whatever the one before it did.
            self.frames.extend(group.then_some(Frame::Catch { first: next, used: true }));
            self.run(body);
            self.frames.truncate(self.frames.len() - usize::from(group));
            self.jump(if group { next } else { join }, Label::Next);
            (test, grouped) = (next, group);
        }
        self.start(test);
        if grouped {
            self.reraise_or(statement, join, Label::Next);
        } else {
            self.push(Statement::Reraise(statement));
            self.leave(Label::Raise, None);
        }
        self.start(join);
    }
}

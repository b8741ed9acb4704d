//! Turns each construct of the `ir` into blocks and edges.
//!
//! Control flow that is used as a value is built into the place that takes the value, so these two
//! have one graph:
//!
//! ```text
//! x = a if c else b        if c: x = a        b0: test c -> true b3, false b4
//!                          else: x = b        b3: x = a     b4: x = b
//! ```
//!
//! A `finally` body is built once, whatever leads into it, so a nest of them grows linearly.

use super::builder::{Builder, Construct, Destination, Frame, WayOut};
use super::{BlockId, BlockKind, Cfg, Label, Statement, Storage, Terminator};
use crate::ir::{ExprId, File, Function, Kind, Name, deeper};

pub fn build(file: &File, function: &Function) -> Cfg {
    let result = if function.returns_value { Destination::Return } else { Destination::Discard };
    build_body(file, result, |builder| builder.value(function.body, result))
}

/// The graph of some statements on their own. Whatever leaves them goes to the exit, and only
/// normal completion does so along a `next` edge.
pub fn build_run(file: &File, statements: &[ExprId]) -> Cfg {
    build_body(file, Destination::Return, |builder| {
        builder.statements(statements, Destination::Discard);
        builder.jump(Cfg::EXIT, Label::Next);
    })
}

fn build_body(file: &File, result: Destination, body: impl FnOnce(&mut Builder)) -> Cfg {
    let mut builder = Builder::new(file, result);
    body(&mut builder);
    builder.finish()
}

/// Unlike a variable that is given a closure, such a function has its name inside it.
fn declares_function(file: &File, statement: ExprId) -> bool {
    let (Kind::Assign, &[name, value]) = file.view(statement) else { return false };
    file.kind(value) == Kind::Function && file.span(value).contains(file.span(name))
}

impl Builder<'_> {
    /// Computes the control constructs inside `expr` into their temporaries. Says whether the
    /// rest may raise.
    fn prepare(&mut self, expr: ExprId) -> bool {
        let node = self.file.expr(expr);
        if node.hoisted {
            self.value(expr, Destination::Store(Storage::Temporary(expr)));
        } else if node.has_control {
            for &child in self.file.children(expr) {
                deeper(|| self.prepare(child));
            }
        }
        node.may_raise
    }

    /// Hands the value of `expr`, which is prepared, to its destination.
    fn deliver(&mut self, expr: ExprId, destination: Destination) {
        let node = self.file.expr(expr);
        let is_nothing = matches!(self.file.view(expr), (Kind::None | Kind::Tuple, []));
        match destination {
            Destination::Store(Storage::Temporary(own)) if own == expr => {}
            Destination::Store(place) => {
                let target_raises =
                    matches!(place, Storage::Target(target) if self.file.expr(target).may_raise);
                self.emit(Statement::Assign(place, expr), node.may_raise || target_raises);
            }
            _ if is_nothing => {}
            Destination::Return => self.emit(Statement::Return(expr), node.may_raise),
            Destination::Discard if node.hoisted => {}
            Destination::Discard => self.emit(Statement::Evaluate(expr), node.may_raise),
        }
    }

    fn value(&mut self, expr: ExprId, destination: Destination) {
        deeper(|| self.lower(expr, destination));
    }

    fn run(&mut self, expr: ExprId) {
        self.value(expr, Destination::Discard);
    }

    /// The value of the last goes to `destination`.
    fn statements(&mut self, statements: &[ExprId], destination: Destination) {
        let file = self.file;
        let is_hoisted =
            |&statement: &ExprId| file.semantics.hoists_functions && declares_function(file, statement);
        statements.iter().copied().filter(is_hoisted).for_each(|function| self.run(function));
        for (index, &statement) in statements.iter().enumerate().filter(|(_, own)| !is_hoisted(own)) {
            self.value(
                statement,
                if index + 1 == statements.len() { destination } else { Destination::Discard },
            );
        }
    }

    fn lower(&mut self, expr: ExprId, destination: Destination) {
        let file = self.file;
        match file.view(expr) {
            (Kind::Absent | Kind::FallThrough, _) => {}
            (Kind::Block { tail }, statements) => {
                self.statements(statements, if tail { destination } else { Destination::Discard })
            }
            (Kind::Assign, &[target, value])
                if destination == Destination::Discard || !file.semantics.assignment_has_value =>
            {
                self.prepare(target);
                self.value(value, Destination::Store(Storage::Target(target)));
            }
            (Kind::Update(_), _)
                if destination != Destination::Discard && !file.semantics.assignment_has_value =>
            {
                self.run(expr)
            }
            (Kind::Assert, _) if destination != Destination::Discard => self.run(expr),
            (Kind::Sequence, parts) => self.statements(parts, destination),
            (Kind::If, parts) => self.if_chain(parts, destination),
            (Kind::LetElse, &[pattern, value, otherwise]) => self.let_else(expr, pattern, value, otherwise),
            (Kind::Match { total }, [subject, arms @ ..]) => {
                self.arms(expr, *subject, arms, total, destination)
            }
            (Kind::While { label } | Kind::For { label }, &[header, body, otherwise]) => {
                self.repetition(label, header, body, otherwise, destination);
            }
            (Kind::Switch { label, total }, [subject, arms @ ..]) => {
                self.breakable(label, Construct::Switch, destination, |this, after| {
                    this.switch(expr, *subject, arms, total, after, destination)
                });
            }
            (Kind::Counting { label }, &[start, condition, step, body]) => {
                self.counting(label, [start, condition, step, body], destination)
            }
            (Kind::DoWhile { label }, &[body, condition]) => {
                self.do_while(label, body, condition, destination)
            }
            (Kind::Goto(label), _) => {
                let target = self.way_out(Label::Goto, Some(label));
                self.jump(target, Label::Goto);
            }
            (Kind::Label(label), _) => self.place_label(label),
            (Kind::Labelled(label), &[body]) => {
                self.breakable(Some(label), Construct::Block, destination, |this, _| {
                    this.value(body, destination)
                });
            }
            (Kind::Break { label }, value) => self.exit_with(value.first().copied(), Label::Break, label),
            (Kind::Continue { label }, _) => self.exit_with(None, Label::Continue, label),
            (Kind::Return, value) => self.exit_with(value.first().copied(), Label::Return, None),
            (Kind::Raise, parts) => {
                parts.iter().for_each(|&part| _ = self.prepare(part));
                self.push(Statement::Raise(expr));
                self.leave(Label::Raise, None);
            }
            (Kind::Propagate, &[operand]) => {
                self.prepare(operand);
                let next = self.block(BlockKind::Plain);
                let end = self.way_out(Label::Return, None);
                self.terminate(Terminator::Propagate(expr), [(next, Label::Ok), (end, Label::Error)]);
                self.start(next);
                self.deliver(expr, destination);
            }
            (Kind::MayReturn, &[call, jump]) => {
                self.value(call, destination);
                let [next, aside] = [BlockKind::Plain, BlockKind::Leave].map(|kind| self.block(kind));
                let way = match file.kind(jump) {
                    Kind::Break { .. } => Label::Break,
                    Kind::Continue { .. } => Label::Continue,
                    _ => Label::Return,
                };
                self.terminate(Terminator::Fork, [(next, Label::Next), (aside, way)]);
                self.start(aside);
                self.run(jump);
                self.start(next);
            }
            (Kind::MayReturn, &[call]) => {
                self.value(call, destination);
                let next = self.block(BlockKind::Plain);
                let end = self.way_out(Label::Return, None);
                self.terminate(Terminator::Fork, [(next, Label::Next), (end, Label::Return)]);
                self.start(next);
            }
            (Kind::Region { .. }, &[parameters, body]) => self.region(expr, parameters, body, destination),
            (Kind::Try, [body, otherwise, finally, handlers @ ..]) => {
                self.try_statement(expr, [*body, *otherwise, *finally], handlers, destination)
            }
            (Kind::With { .. }, &[manager, target, body]) => {
                self.with(expr, [manager, target, body], destination)
            }
            (kind @ (Kind::And | Kind::Or | Kind::Coalesce), &[left, right]) if file.expr(expr).hoisted => {
                self.short_circuit(expr, kind, [left, right], destination)
            }
            _ => {
                self.prepare(expr);
                self.deliver(expr, destination);
            }
        }
    }

    /// Builds what a `break` can leave. `inside` is given the block after it.
    fn breakable(
        &mut self,
        label: Option<Name>,
        construct: Construct,
        destination: Destination,
        inside: impl FnOnce(&mut Self, BlockId),
    ) {
        let after = self.block(BlockKind::Join);
        self.frames.push(Frame::Breakable { label, construct, after, destination });
        inside(self, after);
        self.frames.pop();
        self.start(after);
    }

    fn let_else(&mut self, expr: ExprId, pattern: ExprId, value: ExprId, otherwise: ExprId) {
        let matched = self.block(BlockKind::Arm);
        let failed = self.block(BlockKind::Branch);
        self.subject(expr, value);
        self.case(expr, pattern, 0, matched, failed);
        self.start(failed);
        self.run(otherwise);
        // The compiler has checked that it diverges, perhaps through a call or a macro.
        self.leave(Label::Return, None);
        self.start(matched);
    }

    fn counting(&mut self, label: Option<Name>, parts: [ExprId; 4], destination: Destination) {
        let [start, condition, step, body] = parts;
        let [header, inside, next, after] =
            [BlockKind::LoopHeader, BlockKind::LoopBody, BlockKind::Plain, BlockKind::LoopAfter]
                .map(|kind| self.block(kind));
        self.run(start);
        self.start(header);
        self.condition(condition, inside, after);
        self.start(inside);
        self.loop_body(label, body, next, after, destination);
        self.start(next);
        self.run(step);
        self.jump(header, Label::Next);
        self.start(after);
    }

    fn do_while(&mut self, label: Option<Name>, body: ExprId, condition: ExprId, destination: Destination) {
        let [inside, test, after] =
            [BlockKind::LoopBody, BlockKind::Test, BlockKind::LoopAfter].map(|kind| self.block(kind));
        self.start(inside);
        self.loop_body(label, body, test, after, destination);
        self.start(test);
        self.condition(condition, inside, after);
        self.start(after);
    }

    fn region(&mut self, expr: ExprId, parameters: ExprId, body: ExprId, destination: Destination) {
        let inside = self.block(BlockKind::Closure);
        let after = self.block(BlockKind::Join);
        self.terminate(Terminator::Region(expr), [(inside, Label::Body), (after, Label::Next)]);
        self.start(inside);
        self.bind(parameters, None);
        self.frames.push(Frame::Body { end: after, result: Destination::Return });
        self.value(body, Destination::Return);
        self.frames.pop();
        self.jump(after, Label::Return);
        self.start(after);
        self.deliver(expr, destination);
    }

    /// An `and` or an `or` whose value is needed.
    fn short_circuit(
        &mut self,
        expr: ExprId,
        kind: Kind,
        [left, right]: [ExprId; 2],
        destination: Destination,
    ) {
        let result = Destination::Store(Storage::Temporary(expr));
        let second = self.block(BlockKind::Branch);
        let join = self.block(BlockKind::Join);
        self.value(left, result);
        let (yes, no) = if kind == Kind::And { (second, join) } else { (join, second) };
        self.terminate(Terminator::Test(expr), [(yes, Label::True), (no, Label::False)]);
        self.start(second);
        self.value(right, result);
        self.start(join);
        self.deliver(expr, destination);
    }

    /// Ends the current block with the tests that take `expr` to `yes` or to `no`.
    fn condition(&mut self, expr: ExprId, yes: BlockId, no: BlockId) {
        deeper(|| match self.file.view(expr) {
            (Kind::Not, &[operand]) => self.condition(operand, no, yes),
            (kind @ (Kind::And | Kind::Or), &[left, right]) => {
                let second = self.block(BlockKind::Test);
                if kind == Kind::And {
                    self.condition(left, second, no)
                } else {
                    self.condition(left, yes, second)
                }
                self.start(second);
                self.condition(right, yes, no);
            }
            (Kind::Bool(holds), _) => {
                self.terminate(Terminator::Jump, [(if holds { yes } else { no }, Label::Next)])
            }
            (Kind::Matches, &[value, pattern]) => {
                self.subject(expr, value);
                self.case(expr, pattern, 0, yes, no);
            }
            _ => {
                let may_raise = self.prepare(expr);
                self.branch(Terminator::Test(expr), [(yes, Label::True), (no, Label::False)], may_raise);
            }
        });
    }

    fn if_chain(&mut self, parts: &[ExprId], destination: Destination) {
        // Without an `else` there is no value, unless the lack of one is null.
        let has_value = !parts.len().is_multiple_of(2) || self.file.semantics.nothing_is_null;
        let destination = if has_value { destination } else { Destination::Discard };
        let join = self.block(BlockKind::Join);
        for link in parts.chunks(2) {
            if let [condition, branch] = *link {
                let (yes, no) = (self.block(BlockKind::Branch), self.block(BlockKind::Branch));
                self.condition(condition, yes, no);
                self.start(yes);
                self.value(branch, destination);
                self.jump(join, Label::Next);
                self.start(no);
            } else {
                self.value(link[0], destination);
            }
        }
        self.start(join);
    }

    fn subject(&mut self, of: ExprId, value: ExprId) {
        let may_raise = self.prepare(value);
        self.emit(Statement::Subject { of, value }, may_raise);
    }

    fn bind(&mut self, pattern: ExprId, from: Option<ExprId>) {
        if self.binds(pattern) {
            self.push(Statement::Bind { pattern, from });
        }
    }

    fn binds(&self, pattern: ExprId) -> bool {
        self.file
            .descendants(pattern)
            .any(|part| matches!(self.file.kind(part), Kind::Bind(_) | Kind::Var(_)))
    }

    fn cannot_fail(&self, pattern: ExprId) -> bool {
        self.file.descendants(pattern).all(|part| {
            matches!(
                self.file.kind(part),
                Kind::Wildcard | Kind::Bind(_) | Kind::Rest | Kind::Tuple | Kind::Both | Kind::Borrow { .. }
            )
        })
    }

    /// Ends the current block with the test of one pattern.
    fn case(&mut self, subject: ExprId, pattern: ExprId, index: u32, yes: BlockId, no: BlockId) {
        let binds = self.binds(pattern);
        if self.cannot_fail(pattern) {
            if binds {
                self.push(Statement::Take { pattern, from: subject });
            }
            return self.terminate(Terminator::Jump, [(yes, Label::Next)]);
        }
        if self.open().kind != BlockKind::CaseTest {
            self.start_new(BlockKind::CaseTest);
        }
        let matched = if binds { self.block(BlockKind::Arm) } else { yes };
        let is_label = matches!(self.file.kind(subject), Kind::Switch { .. } | Kind::Match { .. });
        let may_raise =
            is_label && self.file.semantics.patterns_are_expressions && self.file.expr(pattern).may_raise;
        let terminator = Terminator::Case { subject, pattern, index };
        self.branch(terminator, [(matched, Label::Match), (no, Label::NoMatch)], may_raise);
        if binds {
            self.start(matched);
            self.push(Statement::Bind { pattern, from: Some(subject) });
            self.jump(yes, Label::Next);
        }
    }

    fn arms(
        &mut self,
        expr: ExprId,
        subject: ExprId,
        arms: &[ExprId],
        total: bool,
        destination: Destination,
    ) {
        let join = self.block(BlockKind::Join);
        self.subject(expr, subject);
        for (index, &arm) in arms.iter().enumerate() {
            let &[pattern, guard, body] = self.file.children(arm) else { continue };
            let is_tested = |next: &ExprId| {
                self.file.children(*next).first().is_some_and(|&pattern| !self.cannot_fail(pattern))
            };
            let next_kind = if arms.get(index + 1).is_some_and(is_tested) {
                BlockKind::CaseTest
            } else {
                BlockKind::Branch
            };
            let (mut matched, next) = (self.block(BlockKind::Arm), self.block(next_kind));
            if self.file.semantics.patterns_are_expressions {
                self.prepare(pattern);
            }
            self.case(expr, pattern, index as u32, matched, next);
            if let Some(guard) = self.file.present(guard) {
                self.start(matched);
                matched = self.block(BlockKind::Arm);
                self.condition(guard, matched, next);
            }
            self.start(matched);
            self.value(body, destination);
            self.jump(join, Label::Next);
            self.start(next);
        }
        if total {
            self.terminate(Terminator::Unreachable, []);
        }
        self.start(join);
    }

    /// All the tests come first, and then the bodies, since one body may lead into the next.
    fn switch(
        &mut self,
        expr: ExprId,
        subject: ExprId,
        arms: &[ExprId],
        total: bool,
        after: BlockId,
        destination: Destination,
    ) {
        let file = self.file;
        let arms: Vec<[ExprId; 3]> =
            arms.iter().filter_map(|&arm| file.children(arm).try_into().ok()).collect();
        let bodies: Vec<BlockId> = arms.iter().map(|_| self.block(BlockKind::Arm)).collect();
        if file.present(subject).is_some() {
            self.subject(expr, subject);
        }
        let default = arms
            .iter()
            .position(|&[pattern, guard, _]| self.cannot_fail(pattern) && file.present(guard).is_none());
        for index in (0..arms.len()).filter(|&index| Some(index) != default).chain(default) {
            let [pattern, guard, _] = arms[index];
            let (next, guard) = (self.block(BlockKind::CaseTest), file.present(guard));
            let matched = if guard.is_some() { self.block(BlockKind::Test) } else { bodies[index] };
            self.prepare(pattern);
            self.case(expr, pattern, index as u32, matched, next);
            if let Some(guard) = guard {
                self.start(matched);
                self.condition(guard, bodies[index], next);
            }
            self.start(next);
        }
        if total {
            self.terminate(Terminator::Unreachable, []);
        }
        self.jump(after, Label::Next);
        for (index, &[.., body]) in arms.iter().enumerate() {
            self.start(bodies[index]);
            self.value(body, destination);
            let falls_through =
                file.children(body).last().is_some_and(|&last| file.kind(last) == Kind::FallThrough);
            self.jump(bodies.get(index + 1).copied().filter(|_| falls_through).unwrap_or(after), Label::Next);
        }
    }

    fn repetition(
        &mut self,
        label: Option<Name>,
        head: ExprId,
        body: ExprId,
        otherwise: ExprId,
        destination: Destination,
    ) {
        let header = self.block(BlockKind::LoopHeader);
        let inside = self.block(BlockKind::LoopBody);
        let otherwise =
            self.file.present(otherwise).map(|otherwise| (self.block(BlockKind::LoopElse), otherwise));
        let after = self.block(BlockKind::LoopAfter);
        let done = otherwise.map_or(after, |(block, _)| block);
        match self.file.view(head) {
            (Kind::Each { .. }, &[_, target]) => {
                let may_raise = self.prepare(head);
                self.emit(Statement::Iterate(head), may_raise);
                self.start(header);
                self.terminate(Terminator::Next(head), [(inside, Label::Item), (done, Label::Done)]);
                self.start(inside);
                self.bind(target, Some(head));
            }
            (Kind::Integer(value), _) if self.file.names.text(value) != "0" => {
                self.start(header);
                self.start(inside);
            }
            _ => {
                self.start(header);
                self.condition(head, inside, done);
                self.start(inside);
            }
        }
        self.loop_body(label, body, header, after, destination);
        if let Some((block, otherwise)) = otherwise {
            self.start(block);
            self.run(otherwise);
        }
        self.start(after);
    }

    /// `next` is where the end of the body and `continue` lead.
    fn loop_body(
        &mut self,
        label: Option<Name>,
        body: ExprId,
        next: BlockId,
        after: BlockId,
        destination: Destination,
    ) {
        self.frames.push(Frame::Breakable { label, construct: Construct::Loop(next), after, destination });
        self.run(body);
        self.frames.pop();
        self.jump(next, Label::Next);
    }

    fn exit_with(&mut self, value: Option<ExprId>, way: Label, label: Option<Name>) {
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

    fn with(&mut self, with: ExprId, [manager, target, body]: [ExprId; 3], destination: Destination) {
        self.prepare(manager);
        self.prepare(target);
        self.emit(Statement::Enter(with), true);
        let ways = self.guarded(&[body], |this| this.value(body, destination));
        let after = self.block(BlockKind::Join);
        if self.is_open() {
            self.start_new(BlockKind::Leave);
            self.emit(Statement::Leave(with), true);
            self.jump(after, Label::Next);
        }
        for WayOut { way, label, block } in ways {
            self.start(block);
            self.emit(Statement::Leave(with), way != Label::Raise);
            if way == Label::Raise && self.file.semantics.contexts_may_suppress {
                self.reraise_or(with, after, Label::Suppressed);
            }
            self.leave(way, label);
        }
        self.start(after);
    }

    fn try_statement(
        &mut self,
        statement: ExprId,
        [body, otherwise, finally]: [ExprId; 3],
        handlers: &[ExprId],
        destination: Destination,
    ) {
        let Some(finally) = self.file.present(finally) else {
            return self.handled(statement, [body, otherwise], handlers, destination);
        };
        let code = [&[body, otherwise], handlers].concat();
        let ways =
            self.guarded(&code, |this| this.handled(statement, [body, otherwise], handlers, destination));
        let (cleanup, after) = (self.block(BlockKind::Finally), self.block(BlockKind::Join));
        let mut edges: Vec<(BlockId, Label)> =
            self.is_open().then_some((after, Label::Next)).into_iter().collect();
        self.jump(cleanup, Label::Next);
        for &WayOut { way, block, .. } in &ways {
            self.start(block);
            self.push(Statement::Pending(way, statement));
            self.jump(cleanup, Label::Next);
        }
        self.start(cleanup);
        self.run(finally);
        if self.is_open() {
            let completes = edges.len();
            edges.extend(ways.iter().map(|out| (self.block(BlockKind::Leave), out.way)));
            let terminator = if edges.len() == 1 { Terminator::Jump } else { Terminator::Fork };
            self.terminate(terminator, edges.iter().copied());
            for (&(block, way), out) in edges[completes..].iter().zip(&ways) {
                self.start(block);
                if way == Label::Raise {
                    self.push(Statement::Reraise(statement));
                }
                self.leave(way, out.label);
            }
        }
        self.start(after);
    }

    /// Only a block with a tail gives `destination` a value.
    fn handled(
        &mut self,
        statement: ExprId,
        [body, otherwise]: [ExprId; 2],
        handlers: &[ExprId],
        destination: Destination,
    ) {
        if handlers.is_empty() {
            self.value(body, destination);
            return self.value(otherwise, destination);
        }
        let [entry, inside, mut test, join] =
            [BlockKind::Plain, BlockKind::Plain, BlockKind::HandlerTest, BlockKind::Join]
                .map(|kind| self.block(kind));
        self.jump(entry, Label::Next);
        self.start(inside);
        self.frames.push(Frame::Catch { first: test, used: false });
        self.value(body, destination);
        let used = matches!(self.frames.pop(), Some(Frame::Catch { used: true, .. }));
        self.value(otherwise, destination);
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
            let (Kind::Handler { group }, &[caught, target, ref filter @ .., body]) = self.file.view(handler)
            else {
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
            for &filter in filter {
                let accepted = self.block(BlockKind::Handler);
                self.condition(filter, accepted, next);
                self.start(accepted);
            }
            // Every matching `except*` runs, whatever the one before it did.
            self.frames.extend(group.then_some(Frame::Catch { first: next, used: true }));
            self.value(body, destination);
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

//! Lists what each statement of a graph does to variables, in the order of evaluation. `a.b = f(c)` passes
//! `c` to a callee, and then changes `a` in place.

use super::access::{Access, Accesses, Effect, Sink, Usage, Variable};
use crate::cfg::{BlockId, Cfg, Label, Statement, Storage, Terminator};
use crate::ir::{Collection, ExprId, File, Kind, Op, Span, deeper};

/// How far back in a chain a `?.` is looked for, which keeps the work on a long chain linear.
const MAX_LINKS: usize = 32;

/// Whether a node is a closure, or a generator, whose code need not run where it stands.
pub fn may_run_later(kind: Kind) -> bool {
    matches!(kind, Kind::Region { .. } | Kind::Lambda { .. } | Kind::Comprehension(Collection::Generator))
}

impl Accesses {
    pub fn new(file: &File, cfg: &Cfg, parameters: &[ExprId], code: &[ExprId]) -> Self {
        let nodes = code.iter().flat_map(|&root| file.descendants(root));
        let closures = nodes.filter(|&id| may_run_later(file.kind(id)));
        let mut closures = Vec::from_iter(closures.map(|id| (file.span(id), id)));
        closures.sort_by_key(|(span, _)| (span.start, std::cmp::Reverse(span.end)));
        let own = file.functions.iter().filter(|function| function.diverges);
        let own = own.map(|function| file.semantics.names.last_part(&function.name));
        let mut reader = Reader {
            diverging: own.chain(file.semantics.library.diverging.iter().copied()).collect(),
            file,
            accesses: Self::default(),
            closures,
            block: Cfg::ENTRY,
            statement: 0,
            optional: false,
            quoted: false,
            stores_in: None,
        };
        parameters.iter().for_each(|&parameter| reader.define(parameter));
        // A block's stores may be listed in its successor, ahead of that one's own. So blocks are read in order.
        let reachable = cfg.reachable();
        let order =
            cfg.reverse_post_order().into_iter().chain(cfg.ids().filter(|block| !reachable[block.index()]));
        order.for_each(|block| reader.read_block(cfg, block));

        let mut this = reader.accesses;
        this.all.sort_by_key(|access| access.block);
        let start = |block: usize| this.all.partition_point(|access| access.block.index() < block);
        this.ranges = (0..cfg.block_count()).map(|block| start(block)..start(block + 1)).collect();
        this
    }
}

struct Reader<'a> {
    file: &'a File,
    accesses: Accesses,
    /// Sorted, outer before inner.
    closures: Vec<(Span, ExprId)>,
    /// The names of the functions that never return.
    diverging: Vec<&'a str>,
    block: BlockId,
    statement: u32,
    optional: bool,
    quoted: bool,
    /// In a block that may raise, the block in which its stores take effect.
    stores_in: Option<BlockId>,
}

impl Reader<'_> {
    fn push(&mut self, variable: Variable, effect: Effect, expr: ExprId) {
        let accesses = &mut self.accesses;
        let index = *accesses.indices.entry(variable).or_insert(accesses.variables.len());
        if index == accesses.variables.len() {
            accesses.variables.push(variable);
        }
        let is_outer = |symbol| {
            let declaration = self.file.symbol(symbol).declaration;
            self.closure_around(expr).is_some_and(|(closure, _)| !closure.contains(declaration))
        };
        let is_captured = matches!(variable, Variable::Symbol(symbol) if is_outer(symbol));
        self.accesses.all.push(Access {
            variable: index,
            effect,
            expr,
            block: self.block,
            statement: self.statement,
            is_optional: self.optional,
            is_captured,
            is_quoted: self.quoted,
        });
    }

    /// The innermost.
    fn closure_around(&self, expr: ExprId) -> Option<(Span, ExprId)> {
        let span = self.file.span(expr);
        let earlier =
            &self.closures[..self.closures.partition_point(|(closure, _)| closure.start <= span.start)];
        earlier.iter().rfind(|&&(closure, id)| closure.contains(span) && id != expr).copied()
    }

    fn read_block(&mut self, cfg: &Cfg, block: BlockId) {
        let file = self.file;
        self.block = block;
        self.stores_in = match cfg.edges(block) {
            [next, exception] if exception.label == Label::Exception => Some(next.to),
            _ => None,
        };
        for &statement in cfg.statements(block) {
            self.statement += 1;
            self.read_statement(statement);
        }
        self.statement += 1;
        match cfg.block(block).terminator {
            Terminator::Test(test) => self.evaluate(test, Usage::Read),
            Terminator::Case { subject, .. } => {
                self.push(Variable::Subject(subject), Effect::Use(Usage::Read), subject)
            }
            Terminator::Handler { handler, .. } => self.evaluate(file.children(handler)[0], Usage::Read),
            Terminator::Propagate(expr) => {
                self.evaluate(file.children(expr)[0], Usage::Value(Sink::Local));
                self.push(Variable::Temporary(expr), Effect::Define, expr);
            }
            Terminator::Region(region) => {
                self.push(Variable::Temporary(region), Effect::Define, region);
                self.block = cfg.edges(block)[1].to;
                self.take_captures(region);
            }
            Terminator::Jump
            | Terminator::Next(_)
            | Terminator::Fork
            | Terminator::Unreachable
            | Terminator::Exit => {}
        }
    }

    fn read_statement(&mut self, statement: Statement) {
        let file = self.file;
        let local = Usage::Value(Sink::Local);
        match statement {
            Statement::Evaluate(expr) => match file.view(expr) {
                (Kind::Method(name), [receiver, arguments @ ..])
                    if !file.semantics.library.consuming_methods.contains(&file.names.text(name)) =>
                {
                    self.evaluate(*receiver, Usage::Mutated);
                    self.in_chain(*receiver, arguments, Usage::Value(Sink::Passed));
                }
                _ => self.evaluate(expr, Usage::Value(Sink::Consumed)),
            },
            // `let _ = place` does not even look at the place.
            Statement::Assign(Storage::Target(target), value)
                if file.kind(target) == Kind::Wildcard && matches!(file.kind(value), Kind::Var(_)) => {}
            Statement::Assign(Storage::Target(target), value) => {
                self.evaluate(value, self.usage_for(target));
                self.store(|this| this.define(target));
            }
            Statement::Assign(Storage::Temporary(of), value) => {
                self.evaluate(value, local);
                self.store(|this| this.push(Variable::Temporary(of), Effect::Define, value));
            }
            Statement::Subject { of, value } => {
                self.evaluate(value, Usage::Read);
                self.store(|this| this.push(Variable::Subject(of), Effect::Define, value));
            }
            Statement::Bind { pattern, from: None } => self.define(pattern),
            Statement::Bind { pattern, from: Some(from) } | Statement::Take { pattern, from } => {
                self.push(Variable::Subject(from), Effect::Use(local), pattern);
                self.define(pattern);
            }
            Statement::Iterate(each) => {
                self.evaluate(file.children(each)[0], Usage::Value(Sink::Consumed));
                self.store(|this| this.push(Variable::Subject(each), Effect::Define, each));
            }
            Statement::Return(value) => match self.closure_around(value) {
                Some((_, region)) if matches!(file.kind(region), Kind::Region { .. }) => {
                    self.evaluate(value, local);
                    self.push(Variable::Temporary(region), Effect::Define, value);
                }
                _ => self.result(&[value]),
            },
            Statement::Raise(raise) => self.each(file.children(raise), Usage::Value(Sink::Passed)),
            Statement::Enter(with) => {
                self.evaluate(file.children(with)[0], Usage::Receiver);
                self.store(|this| this.define(file.children(with)[1]));
            }
            Statement::Pending(_, origin) => self.push(Variable::Temporary(origin), Effect::Pending, origin),
            Statement::Reraise(_) | Statement::Leave(_) => {}
        }
    }

    fn result(&mut self, values: &[ExprId]) {
        self.accesses.results.insert(self.statement);
        self.each(values, Usage::Value(Sink::Returned));
    }

    /// How the value that is assigned to `target` is used.
    fn usage_for(&self, target: ExprId) -> Usage {
        match self.file.kind(target) {
            Kind::Bind(symbol) if self.file.symbol(symbol).by_reference => Usage::Borrowed { mutable: false },
            Kind::Bind(symbol) if self.file.symbol(symbol).is_variable() => Usage::Value(Sink::Local),
            Kind::Bind(_) | Kind::Path(_) | Kind::Field(_) | Kind::Index | Kind::Deref => {
                Usage::Value(Sink::Stored)
            }
            // A pattern takes only the parts that it binds.
            _ if self.file.semantics.values_move => Usage::Projected,
            _ => Usage::Value(Sink::Local),
        }
    }

    fn store(&mut self, store: impl FnOnce(&mut Self)) {
        let (block, first) = (self.block, self.accesses.all.len());
        store(self);
        let stores = self.accesses.all[first..].iter_mut().filter(|access| access.effect.defines());
        stores.for_each(|access| access.block = self.stores_in.unwrap_or(block));
    }

    fn define(&mut self, target: ExprId) {
        deeper(|| match self.file.view(target) {
            (Kind::Bind(symbol), _) => self.push(Variable::Symbol(symbol), Effect::Define, target),
            (Kind::Field(_) | Kind::Index | Kind::Deref, _) => self.evaluate(target, Usage::Mutated),
            (Kind::Var(_) | Kind::Call | Kind::Method(_) | Kind::Macro(_) | Kind::Operator(_), _) => {
                self.evaluate(target, Usage::Read)
            }
            (_, parts) => parts.iter().for_each(|&part| self.define(part)),
        });
    }

    /// Runs `read` as code that may be skipped.
    fn perhaps(&mut self, read: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.optional, true);
        read(self);
        self.optional = outer;
    }

    fn quoting(&mut self, read: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.quoted, true);
        self.perhaps(read);
        self.quoted = outer;
    }

    fn each(&mut self, exprs: &[ExprId], usage: Usage) {
        exprs.iter().for_each(|&expr| self.evaluate(expr, usage));
    }

    /// Evaluates what follows `object` in a chain of accesses and calls, which a `?.` in the last links may skip.
    fn in_chain(&mut self, object: ExprId, exprs: &[ExprId], usage: Usage) {
        let file = self.file;
        let links = std::iter::successors(Some(object), |&link| match file.view(link) {
            (Kind::Field(_) | Kind::Index | Kind::Call | Kind::Method(_), &[inner, ..]) => Some(inner),
            _ => None,
        });
        if links.take(MAX_LINKS).any(|link| file.kind(link) == Kind::Optional) {
            self.perhaps(|this| this.each(exprs, usage))
        } else {
            self.each(exprs, usage)
        }
    }

    fn evaluate(&mut self, expr: ExprId, usage: Usage) {
        if self.file.expr(expr).hoisted {
            return self.push(Variable::Temporary(expr), Effect::Use(usage), expr);
        }
        deeper(|| self.evaluate_parts(expr, usage));
    }

    fn evaluate_parts(&mut self, expr: ExprId, usage: Usage) {
        let file = self.file;
        let passed = Usage::Value(Sink::Passed);
        let consumed = Usage::Value(Sink::Consumed);
        // What is put into a new container goes where the container goes.
        let contained = if matches!(usage, Usage::Value(_)) { usage } else { consumed };
        match file.view(expr) {
            (Kind::Var(symbol), _) => self.push(Variable::Symbol(symbol), Effect::Use(usage), expr),
            (Kind::Field(_) | Kind::Index | Kind::Deref, [object, index @ ..]) => {
                let is_changed =
                    matches!(usage, Usage::Mutated | Usage::Receiver | Usage::Borrowed { mutable: true });
                let whole = if usage == Usage::Receiver { usage } else { Usage::Mutated };
                self.evaluate(*object, if is_changed { whole } else { Usage::Projected });
                self.in_chain(*object, index, Usage::Read);
            }
            (Kind::Borrow { .. }, &[target]) if matches!(file.kind(target), Kind::Bind(_)) => {
                self.define_in_expression(target)
            }
            (Kind::Borrow { mutable }, &[place]) => self.evaluate(place, Usage::Borrowed { mutable }),
            (Kind::Call, [callee, arguments @ ..]) => {
                self.evaluate(*callee, Usage::Receiver);
                self.in_chain(*callee, arguments, passed);
                self.note_divergence(expr);
            }
            (Kind::Method(name), [receiver, arguments @ ..]) => {
                let consumes = file.semantics.library.consuming_methods.contains(&file.names.text(name));
                self.evaluate(*receiver, if consumes { consumed } else { Usage::Receiver });
                self.in_chain(*receiver, arguments, passed);
                self.note_divergence(expr);
            }
            (Kind::Macro(name), arguments) => {
                self.macro_call(expr, file.names.text(name), arguments, contained)
            }
            (Kind::Assert, [condition, message @ ..]) => {
                self.evaluate(*condition, Usage::Read);
                self.quoting(|this| this.each(message, Usage::Read));
            }
            (Kind::Assign, &[target, value]) => self.assignment(target, value),
            (Kind::Update(_), &[target, value]) => self.update(target, value),
            (Kind::Delete, targets) => self.delete(targets),
            (Kind::And | Kind::Or | Kind::Coalesce | Kind::Select | Kind::Chain, [first, rest @ ..]) => {
                let is_only_tested = matches!(file.kind(expr), Kind::Select | Kind::Chain);
                self.evaluate(*first, if is_only_tested { Usage::Read } else { usage });
                self.perhaps(|this| this.each(rest, usage));
            }
            (Kind::Matches, &[value, pattern]) => {
                self.evaluate(value, Usage::Read);
                self.define_inner(pattern);
            }
            (Kind::Each { .. }, &[iterable, target]) => {
                self.evaluate(iterable, Usage::Read);
                self.define_inner(target);
            }
            (Kind::Comprehension(_), [first, clauses @ .., element]) => {
                self.evaluate(*first, Usage::Read);
                self.perhaps(|this| {
                    this.each(clauses, Usage::Read);
                    this.evaluate(*element, contained);
                });
            }
            (Kind::Lambda { .. }, &[parameters, body]) => {
                self.define_inner(parameters);
                self.perhaps(|this| this.evaluate(body, Usage::Value(Sink::Consumed)));
                self.take_captures(expr);
            }
            (Kind::Yield | Kind::YieldFrom, values) => self.result(values),
            (Kind::Binary(op), operands) if op.is_comparison() || op == Op::In => {
                self.each(operands, Usage::Read)
            }
            (Kind::Text(_) | Kind::Operator(_) | Kind::Slice | Kind::Function | Kind::Class, operands) => {
                self.each(operands, Usage::Read)
            }
            (Kind::Binary(_) | Kind::Unary(_) | Kind::Not | Kind::Range { .. }, operands)
            | (Kind::Cast(_) | Kind::Await, operands) => self.each(operands, consumed),
            (Kind::Effect(_), operands) => self.each(operands, passed),
            (Kind::Own(_), receiver) => self.each(receiver, Usage::Receiver),
            (Kind::Member(_) | Kind::Keyword(_) | Kind::Optional | Kind::Tokens, parts) => {
                self.each(parts, usage)
            }
            // `..base` takes only some fields.
            (Kind::Splat, parts) if file.semantics.values_move => self.each(parts, Usage::Projected),
            (_, parts) => self.each(parts, contained),
        }
    }

    /// `contained` is what happens to an argument that the macro takes by value.
    fn macro_call(&mut self, expr: ExprId, name: &str, arguments: &[ExprId], contained: Usage) {
        let file = self.file;
        let known = file.semantics.library.plain_macros.iter().find(|(known, ..)| *known == name);
        let Some(&(_, always, by_value)) = known else {
            self.quoting(|this| this.each(arguments, Usage::Receiver));
            return self.push(Variable::Subject(expr), Effect::Opaque, expr);
        };
        let (evaluated, rest) = arguments.split_at(always.min(arguments.len()));
        // A macro that does not start with its format string starts with where it writes.
        let writes =
            !by_value && always > 2 && evaluated.first().is_some_and(|&first| !file.kind(first).is_literal());
        let (written, read) = evaluated.split_at(writes.into());
        self.each(written, Usage::Mutated);
        self.each(read, if by_value { contained } else { Usage::Read });
        self.quoting(|this| this.each(rest, Usage::Read));
    }

    fn assignment(&mut self, target: ExprId, value: ExprId) {
        self.evaluate(value, self.usage_for(target));
        self.define_in_expression(target);
    }

    /// `f(x := 1)` has stored by the time that `f` raises, and `(x := f())` has not.
    fn define_in_expression(&mut self, target: ExprId) {
        if self.stores_in.is_some() { self.perhaps(|this| this.define(target)) } else { self.define(target) }
    }

    fn update(&mut self, target: ExprId, value: ExprId) {
        self.evaluate(target, Usage::Mutated);
        self.evaluate(value, Usage::Value(Sink::Consumed));
        if let Kind::Var(symbol) = self.file.kind(target) {
            self.store(|this| this.push(Variable::Symbol(symbol), Effect::Define, target));
        }
    }

    fn delete(&mut self, targets: &[ExprId]) {
        for &target in targets {
            let Kind::Bind(symbol) = self.file.kind(target) else {
                self.define(target);
                continue;
            };
            self.push(Variable::Symbol(symbol), Effect::Use(Usage::Read), target);
            self.push(Variable::Symbol(symbol), Effect::Unbind, target);
        }
    }

    /// Defines variables that live only inside an expression. Wherever they are used, they are set.
    fn define_inner(&mut self, pattern: ExprId) {
        let outer = std::mem::replace(&mut self.optional, false);
        self.define(pattern);
        self.optional = outer;
    }

    fn note_divergence(&mut self, call: ExprId) {
        let Some(path) = self.file.called_name(call) else { return };
        if self.diverging.contains(&self.file.semantics.names.last_part(path)) {
            self.push(Variable::Subject(call), Effect::Opaque, call);
        }
    }

    /// A `move` closure takes each outer variable that it uses whole.
    fn take_captures(&mut self, closure: ExprId) {
        let file = self.file;
        if !matches!(file.kind(closure), Kind::Lambda { moves: true } | Kind::Region { moves: true, .. }) {
            return;
        }
        let parents = file
            .descendants(closure)
            .filter(|&parent| !matches!(file.kind(parent), Kind::Field(_) | Kind::Tokens | Kind::Assign));
        for &child in parents.flat_map(|parent| file.children(parent)) {
            if let Kind::Var(symbol) = file.kind(child)
                && !file.span(closure).contains(file.symbol(symbol).declaration)
            {
                self.push(Variable::Symbol(symbol), Effect::Take, child);
            }
        }
    }
}

//! Statements. Each is pushed onto the block that is open, since one node may give none or several.

use super::expression::POSTFIX;
use super::idioms::is_plain_counting;
use super::lowering::Lowering;
use super::role::{Node, Role};
use super::variables::Binding;
use crate::frontend::limits::{MAX_NESTING, too_deep};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind, Name, Span, deeper};

/// At most this many imports are recorded, since every statement is compared with each.
const MAX_IMPORTS: usize = 500;

/// The initializer of a statement, after the node that has it: the statement, or the parentheses of its condition.
fn initializer_of(statement: Node) -> Option<(Node, Node)> {
    let mut holders = [statement].into_iter().chain(statement.field(Field::Condition));
    holders.find_map(|holder| Some((holder, holder.field(Field::Initializer)?)))
}

/// What stands before the body of a handler.
pub struct Caught {
    pub types: ExprId,
    pub target: ExprId,
    pub filter: Option<ExprId>,
}

impl Lowering<'_> {
    /// Always a [`Kind::Block`], whether or not the statement is written in braces.
    pub fn block(&mut self, node: Node) -> ExprId {
        let mark = self.file.open();
        self.ending_guards(|this| this.statement(node));
        self.file.close(mark, Kind::Block { tail: false }, node.span())
    }

    /// The block in a field of `node`.
    pub fn block_in(&mut self, node: Node, field: Field) -> ExprId {
        self.optional(node, node.field(field), Self::block)
    }

    pub fn statement(&mut self, node: Node) {
        if self.nesting > MAX_NESTING {
            self.refusal
                .get_or_insert_with(|| too_deep(node.span().start, "statements are nested", MAX_NESTING));
            return;
        }
        let (mark, functions) = (self.file.open(), self.file.functions.len());
        let is_list = matches!(node.kind(), Role::Block | Role::Statements);
        self.nesting += usize::from(!is_list);
        if self.item.is_none_or(|outer| outer.end != node.span().end) {
            self.item = Some(node.span());
        }
        self.innermost_statement = node.span();
        let last = deeper(|| self.push_statements(node));
        self.nesting -= usize::from(!is_list);
        self.item = None;
        if let Some(last) = self.file.present(last) {
            self.file.push(last);
        }
        if self.context.depth == 0 && self.file.functions.len() > functions && !is_list {
            // No run of top-level code reaches across a function.
            self.file.take(mark);
            let barrier = self.file.leaf(Kind::Function, node.span());
            return self.file.push(barrier);
        }
        let pushed = self.file.pushed(&mark);
        if let (Some(&first), Some(&last)) = (pushed.first(), pushed.last())
            && !is_list
        {
            self.widen(first, Span { start: node.span().start, ..self.file.span(first) });
            self.widen(last, Span { end: node.span().end, ..self.file.span(last) });
            let idiom = (self.table.idiom)(&self.file, last).map(|idiom| self.file.span(idiom));
            self.file.idioms.extend(idiom);
            if self.file.import_guards.len() < MAX_IMPORTS && (self.table.is_import)(&self.file, last) {
                self.file.import_guards.push(node.span());
            }
        }
    }

    /// Whether a construct that may have a value stands as a statement.
    pub fn is_statement(&self, node: Node) -> bool {
        self.innermost_statement == node.span()
    }

    /// A function keeps its span, since it is looked up by its start.
    fn widen(&mut self, statement: ExprId, span: Span) {
        if self.file.kind(statement) != Kind::Function {
            self.file.respan(statement, span);
        }
    }

    /// Pushes all but the last, which it gives. That may be absent.
    fn push_statements(&mut self, node: Node) -> ExprId {
        let span = node.span();

        match node.kind() {
            // The branches of a preprocessor are blocks only in the draft, and hide no declaration.
            Role::Block if self.source(node).starts_with('{') => {
                self.scoped(node, |this| this.statements_of(node))
            }
            Role::Block | Role::Statements => self.statements_of(node),
            Role::Declaration | Role::FunctionWideDeclaration => {
                let declares = node.kind() == Role::Declaration || self.context.depth == 0;
                let binding = if declares { Binding::Declare } else { Binding::Assign };
                let declarators = node.children().filter(|child| child.kind() == Role::Declarator);
                declarators.for_each(|declarator| self.declarator(declarator, binding));
            }
            Role::FunctionDeclaration | Role::Class => return self.definition(node),
            Role::Labelled => return self.labelled(node),
            Role::Evaluation => return self.optional(node, node.first(), Self::discarded),
            Role::If => return self.if_chain(node),
            Role::While => return self.while_loop(node),
            Role::DoWhile => return self.do_while(node),
            Role::With => {
                let manager = self.optional(node, node.first(), Self::condition);
                let parts = [manager, self.absent(node), self.block_in(node, Field::Body)];
                return self.file.add(Kind::With { is_async: false }, span, &parts);
            }
            Role::Counting => return self.counting(node, node),
            Role::Break | Role::Continue => {
                let label = self.label(node);
                let kind =
                    if node.kind() == Role::Break { Kind::Break { label } } else { Kind::Continue { label } };
                return self.file.leaf(kind, span);
            }
            Role::Goto if let Some(label) = self.label(node) => {
                return self.file.leaf(Kind::Goto(label), span);
            }
            Role::Return => return self.return_statement(node),
            Role::Throw => return self.list(Kind::Raise, span, node.first(), Self::expression),
            _ => return self.discarded(node),
        }
        self.absent(node)
    }

    /// The label that a jump means.
    fn label(&mut self, jump: Node) -> Option<Name> {
        let written = self.name(jump.first()?);
        let follow = |label, &(alias, meant): &(Name, Name)| if alias == label { meant } else { label };
        Some(self.label_aliases.iter().fold(written, follow))
    }

    pub fn statements_of(&mut self, node: Node) {
        self.hoist_in_block(node);
        let lower = |this: &mut Self| node.children().for_each(|child| this.statement(child));
        if node.kind() == Role::Block {
            self.item = None;
            self.ending_guards(lower);
        } else {
            lower(self);
        }
    }

    /// An expression whose value is not used, so that `i++` is `++i`.
    pub fn discarded(&mut self, node: Node) -> ExprId {
        match node.kind() {
            Role::Increment => self.increment(node),
            Role::Parenthesised => deeper(|| self.parenthesised(node, Self::discarded)),
            Role::Sequence => {
                deeper(|| self.list(Kind::Sequence, node.span(), node.children(), Self::discarded))
            }
            Role::Hook(_) => {
                let value = self.expression(node);
                match self.file.view(value) {
                    (Kind::Operator(name), &[update]) if self.file.names.text(name) == POSTFIX => update,
                    _ => value,
                }
            }
            _ => self.expression(node),
        }
    }

    /// Without the parentheses that its statement requires.
    pub fn condition(&mut self, node: Node) -> ExprId {
        self.expression(node.first().filter(|_| node.kind() == Role::Parenthesised).unwrap_or(node))
    }

    /// No condition is `true`, and so is `1`.
    pub fn loop_condition(&mut self, parent: Node, condition: Option<Node>) -> ExprId {
        let condition = self.optional(parent, condition, Self::condition);
        let holds = match self.file.kind(condition) {
            Kind::Absent => true,
            Kind::Integer(value) => self.file.names.text(value) != "0",
            _ => return condition,
        };
        self.file.leaf(Kind::Bool(holds), self.file.span(condition))
    }

    fn declarator(&mut self, node: Node, binding: Binding) {
        let Some(name) = node.field(Field::Name) else { return };
        let value = node.field(Field::Value).map(|value| self.bound_to(name, value));
        let target = self.pattern(name, binding);
        if let Some(value) = value {
            let assignment = self.file.add(Kind::Assign, node.span(), &[target, value]);
            self.file.push(assignment);
        }
    }

    fn return_statement(&mut self, node: Node) -> ExprId {
        let span = node.span();
        let value = if let Some(value) = node.first() {
            self.expression(value)
        } else if self.context.results.is_empty() {
            return self.file.leaf(Kind::Return, span);
        } else {
            let results = self.context.results.iter().map(|&result| self.file.leaf(Kind::Var(result), span));
            let results = Vec::from_iter(results);
            self.file.add_unless_single(Kind::Tuple, span, &results)
        };
        self.file.add(Kind::Return, span, &[value])
    }

    /// Lowers the statement that some languages allow before a condition. Gives the span of the rest of `node`.
    pub fn initializer(&mut self, node: Node) -> Span {
        let Some((holder, initializer)) = initializer_of(node) else { return node.span() };
        self.statement(initializer);
        let next =
            holder.parts().find(|part| part.span().start >= initializer.span().end && part.spelling() != ";");
        next.unwrap_or(node).span().to(node.span())
    }

    /// Lowers a statement in the scope of its initializer. `lower` is given the span of what follows that.
    pub fn after_initializer(&mut self, node: Node, lower: impl FnOnce(&mut Self, Span) -> ExprId) -> ExprId {
        let mark = self.file.open();
        self.scoped(node, |this| {
            this.ending_guards(|this| {
                let span = this.initializer(node);
                let statement = lower(this, span);
                this.file.push(statement);
            })
        });
        let mut statements = self.file.take(mark);
        let last = statements.pop().unwrap_or_else(|| self.absent(node));
        statements.into_iter().for_each(|statement| self.file.push(statement));
        last
    }

    fn if_chain(&mut self, node: Node) -> ExprId {
        if initializer_of(node).is_some() {
            self.after_initializer(node, |this, span| {
                let chain = this.if_branches(node, span);
                // The condition may be the variable that the initializer declares.
                let condition =
                    this.file.children(chain).first().map_or(span, |&first| this.file.span(first));
                this.file.respan(chain, Span { start: span.start.min(condition.start), ..span });
                chain
            })
        } else {
            // No scope, since a variable that a pattern binds in the condition may be used after the statement.
            self.if_branches(node, node.span())
        }
    }

    fn if_branches(&mut self, node: Node, span: Span) -> ExprId {
        let (mark, mut link) = (self.file.open(), node);
        loop {
            let condition = link.field(Field::Condition);
            // Which branch is compiled is no logic of the function's.
            let directive = condition
                .and_then(Node::first)
                .filter(|&test| self.source(test).starts_with('#') && test.span().start == link.span().start);
            self.file.idioms.extend(directive.map(Node::span));
            self.push_all(condition, Self::condition);
            self.push_all(link.field(Field::Consequence), Self::block);
            let unwrapped =
                |clause| if Node::kind(clause) == Role::Else { clause.first() } else { Some(clause) };
            match link.field(Field::Alternative).and_then(unwrapped) {
                Some(next) if next.kind() == Role::If && initializer_of(next).is_none() => link = next,
                last => break self.push_all(last, Self::block),
            }
        }
        self.file.close(mark, Kind::If, span)
    }

    pub fn while_loop(&mut self, node: Node) -> ExprId {
        let condition = self.loop_condition(node, node.field(Field::Condition));
        self.repetition(Kind::While { label: None }, node, condition)
    }

    pub fn do_while(&mut self, node: Node) -> ExprId {
        let body = self.block_in(node, Field::Body);
        let condition = self.loop_condition(node, node.field(Field::Condition));
        self.file.add(Kind::DoWhile { label: None }, node.span(), &[body, condition])
    }

    /// A [`Kind::While`] or a [`Kind::For`], with the `body` of `node`.
    pub fn repetition(&mut self, kind: Kind, node: Node, header: ExprId) -> ExprId {
        let parts = [header, self.block_in(node, Field::Body), self.absent(node)];
        self.file.add(kind, node.span(), &parts)
    }

    /// A loop over the items of `iterable`.
    pub fn each(&mut self, node: Node, iterable: ExprId, target: Option<Node>, binding: Binding) -> ExprId {
        self.each_by(node, iterable, |this| match target {
            Some(target) => this.pattern(target, binding),
            None => this.file.leaf(Kind::Wildcard, node.span().beginning()),
        })
    }

    /// The same with a target of any shape, which is lowered in the scope of the loop.
    pub fn each_by(
        &mut self,
        node: Node,
        iterable: ExprId,
        target: impl FnOnce(&mut Self) -> ExprId,
    ) -> ExprId {
        self.scoped(node, |this| {
            let target = target(this);
            let span = node.span().to(this.file.span(iterable));
            let each = this.file.add(Kind::Each { is_async: node.has("await") }, span, &[iterable, target]);
            this.repetition(Kind::For { label: None }, node, each)
        })
    }

    /// `header` has the fields of a [`Role::Counting`], but for the body.
    pub fn counting(&mut self, node: Node, header: Node) -> ExprId {
        self.scoped(node, |this| {
            let start = this.loop_part(header, &[Field::Initializer, Field::Init, Field::Initialize]);
            let condition = this.loop_condition(header, header.field(Field::Condition));
            let step = this.loop_part(header, &[Field::Increment, Field::Update]);
            if this.file.present(start).or(this.file.present(step)).is_none() {
                return this.repetition(Kind::While { label: None }, node, condition);
            }
            let body = this.block_in(node, Field::Body);
            this.file.add(Kind::Counting { label: None }, node.span(), &[start, condition, step, body])
        })
    }

    fn loop_part(&mut self, header: Node, fields: &[Field]) -> ExprId {
        let mark = self.file.open();
        for node in header.children().filter(|child| fields.contains(&child.field_name())) {
            let last = self.push_statements(node);
            self.file.present(last).into_iter().for_each(|last| self.file.push(last));
        }
        let parts = self.file.take(mark);
        let (Some(&first), Some(&last)) = (parts.first(), parts.last()) else { return self.absent(header) };
        let part = self.file.add(Kind::Sequence, self.file.span(first).to(self.file.span(last)), &parts);
        if is_plain_counting(&self.file, part) {
            self.file.idioms.push(self.file.span(part));
        }
        part
    }

    fn labelled(&mut self, node: Node) -> ExprId {
        let written = node.first().unwrap_or(node);
        let name = self.name(written);
        if self.table.has_goto {
            let label = self.file.leaf(Kind::Label(name), written.span());
            self.file.push(label);
        }
        let mark = self.file.open();
        let inner = node.last().filter(|inner| inner.kind() == Role::Labelled && !self.table.has_goto);
        let alias = inner.and_then(Node::first).map(|inner| (name, self.name(inner)));
        let aliases = self.label_aliases.len();
        self.label_aliases.extend(alias);
        node.children().skip(1).for_each(|statement| self.statement(statement));
        self.label_aliases.truncate(aliases);
        let mut statements = self.file.take(mark);
        let is_block = node.last().is_some_and(|last| last.kind() == Role::Block);
        let Some(last) = statements.pop() else { return self.absent(node) };
        let kind = match self.file.kind(last) {
            kind if !is_block && let Some(labelled) = kind.with_label(name) => labelled,
            kind if self.table.has_goto || alias.is_some() => kind,
            _ => {
                statements.push(last);
                let block = self.file.add(Kind::Block { tail: false }, node.span(), &statements);
                return self.file.add(Kind::Labelled(name), node.span(), &[block]);
            }
        };
        statements.into_iter().for_each(|statement| self.file.push(statement));
        let children = self.file.children(last).to_vec();
        self.file.add(kind, self.file.span(last), &children)
    }

    /// A [`Kind::Try`] with the clauses of `node`. [`Self::with_value`] makes an expression of it.
    pub fn try_statement(
        &mut self,
        node: Node,
        body: ExprId,
        caught: fn(&mut Self, Node) -> Caught,
    ) -> ExprId {
        let mut parts = vec![body, self.absent(node), self.absent(node)];
        for clause in node.children() {
            if clause.kind() == Role::Catch {
                parts.push(self.scoped(clause, |this| {
                    let Caught { types, target, filter } = caught(this, clause);
                    let mut handler = vec![types, target];
                    handler.extend(filter);
                    handler.push(this.block_in(clause, Field::Body));
                    this.file.add(Kind::Handler { group: false }, clause.span(), &handler)
                }));
            } else if clause.kind() == Role::Finally {
                parts[2] = self.optional(clause, clause.last(), Self::block);
            }
        }
        self.file.add(Kind::Try, node.span(), &parts)
    }
}

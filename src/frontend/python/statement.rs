//! Python statements.

use super::grammar::{K, Node, unparenthesised};
use super::line::{Import, Statement};
use super::lowering::Lowering;
use crate::frontend::interface::Detail;
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::frontend::token::token_at;
use crate::ir::{self, ExprId, Kind, Span, deeper};

/// Whether it is a docstring, a lone `...` or another constant that does nothing.
pub fn is_inert(statement: Node) -> bool {
    let is_constant = |node: Node| match node.kind() {
        K::String => node.child(K::Interpolation).is_none(),
        K::ConcatenatedString => node.children().all(|part| part.child(K::Interpolation).is_none()),
        kind => kind == K::Ellipsis,
    };
    statement.kind() == K::ExpressionStatement
        && statement.parts().count() == 1
        && statement.first().map(unparenthesised).is_some_and(is_constant)
}

/// Whether it is an `if` or a `try` that imports something, and otherwise only sets defaults or gives up.
fn is_import_guard(statement: Node) -> bool {
    fn is_clause(kind: K) -> bool {
        matches!(kind, K::ElifClause | K::ElseClause | K::ExceptClause | K::FinallyClause)
    }
    /// `None` if the code does more than that, and else whether it imports.
    fn imports(node: Node) -> Option<bool> {
        match node.kind() {
            K::ImportStatement | K::ImportFromStatement => Some(true),
            K::PassStatement
            | K::RaiseStatement
            | K::FunctionDefinition
            | K::ClassDefinition
            | K::DecoratedDefinition => Some(false),
            K::ExpressionStatement => {
                let assignment = node.first().filter(|first| first.kind() == K::Assignment)?;
                (assignment.field(Field::Right)?.kind() != K::Call).then_some(false)
            }
            K::Block => {
                node.children().try_fold(false, |found, child| Some(found | deeper(|| imports(child))?))
            }
            kind if matches!(kind, K::IfStatement | K::TryStatement) || is_clause(kind) => {
                let mut branches =
                    node.children().filter(|child| child.kind() == K::Block || is_clause(child.kind()));
                branches.try_fold(false, |found, branch| Some(found | imports(branch)?))
            }
            _ => None,
        }
    }
    matches!(statement.kind(), K::IfStatement | K::TryStatement) && imports(statement) == Some(true)
}

impl Lowering<'_> {
    pub(super) fn block(&mut self, block: Node) -> ExprId {
        let mark = self.file.open();
        for node in block.children() {
            if let Some(statement) = deeper(|| self.statement(node)) {
                self.file.respan(statement, node.span());
                if is_import_guard(node) {
                    self.file.import_guards.push(node.span());
                }
                self.file.push(statement);
            }
        }
        self.file.close(mark, Kind::Block { tail: false }, block.span())
    }

    fn suite(&mut self, clause: Node) -> ExprId {
        self.optional(clause, clause.child(K::Block), Self::block)
    }

    /// `None` for a statement that leaves no trace.
    fn statement(&mut self, node: Node) -> Option<ExprId> {
        let span = node.span();
        Some(match node.kind() {
            K::ExpressionStatement if is_inert(node) => {
                self.file.prose.extend(node.child(K::Ellipsis).is_none().then_some(span));
                return None;
            }
            K::ExpressionStatement => match node.first()? {
                assignment if assignment.kind() == K::Assignment => self.assignment(assignment)?,
                _ => self.bare_tuple(node, node.children()),
            },
            K::ReturnStatement => self.list(Kind::Return, span, node.children(), Self::element),
            K::RaiseStatement => self.list(Kind::Raise, span, node.children(), Self::raised),
            K::AssertStatement => self.list(Kind::Assert, span, node.children(), Self::expression),
            K::DeleteStatement => self.delete(node),
            K::BreakStatement => self.file.leaf(Kind::Break { label: None }, span),
            K::ContinueStatement => self.file.leaf(Kind::Continue { label: None }, span),
            K::IfStatement => self.if_chain(node),
            K::WhileStatement => {
                let condition = self.optional(node, node.first(), Self::expression);
                self.repetition(Kind::While { label: None }, node, condition)
            }
            K::ForStatement => {
                let iterable = self.optional(node, node.field(Field::Right), Self::element);
                let each = self.each(node, iterable);
                self.repetition(Kind::For { label: None }, node, each)
            }
            K::TryStatement => self.try_statement(node),
            K::WithStatement => self.with(node),
            K::MatchStatement => self.match_statement(node),
            K::FunctionDefinition | K::ClassDefinition => self.definition(node, node)?,
            K::DecoratedDefinition => self.definition(node.field(Field::Definition)?, node)?,
            K::PrintStatement | K::ExecStatement => {
                let name = self.file.names.intern(node.operator());
                let mark = self.file.open();
                let callee = self.file.leaf(Kind::Path(name), span);
                self.file.push(callee);
                self.push_all(node.children(), Self::expression);
                self.file.close(mark, Kind::Call, span)
            }
            K::ImportStatement | K::ImportFromStatement => {
                self.import(span);
                return None;
            }
            K::GlobalStatement | K::NonlocalStatement => {
                self.declare_outer_names(node);
                return None;
            }
            K::TypeAliasStatement => {
                self.type_alias(node.first()?.first()?, node.last()?);
                return None;
            }
            K::PassStatement | K::FutureImportStatement => return None,
            _ => self.expression(node),
        })
    }

    fn declare_outer_names(&mut self, statement: Node) {
        for identifier in statement.children() {
            let name = self.name(identifier);
            if statement.kind() == K::NonlocalStatement {
                self.scopes.declare_nonlocal(&mut self.file, name, identifier.span());
            } else {
                self.scopes.declare_global(&mut self.file, name, identifier.span());
            }
        }
    }

    fn import(&mut self, statement: Span) {
        let tokens =
            &self.tokens[token_at(self.tokens, statement.start)..token_at(self.tokens, statement.end)];
        for import in Statement::new(tokens, self.text).imports() {
            if !import.module.contains('.')
                && self.file.top_level_modules.last().is_none_or(|last| last != import.module)
            {
                self.file.top_level_modules.push(import.module.to_owned());
            }
            if import.bound != "*" {
                let first_word = Span { end: import.item.start + import.bound.len() as u32, ..import.item };
                let name = self.normalised(import.bound);
                let symbol =
                    self.scopes.declare_global(&mut self.file, name, import.alias.unwrap_or(first_word));
                self.file.symbol_mut(symbol).imported = true;
                self.note_import(&import);
            }
        }
    }

    fn note_import(&mut self, &Import { module, member, alias, bound, .. }: &Import) {
        let source = module.rsplit('.').next().unwrap_or_default().trim();
        let may_be_type = bound.trim_start_matches('_').starts_with(char::is_uppercase)
            || self.file.semantics.library.builtins.iter().any(|(builtin, _)| *builtin == bound);
        match member {
            Some(member) if may_be_type => self.file.imports.push(ir::Import::new(bound, member, source)),
            _ if self.detail == Detail::Summary => {}
            Some(member) => {
                self.imports_other_dataclass |=
                    matches!(bound, "dataclass" | "dataclasses") && module != "dataclasses";
                self.file.other_imports.push(ir::Import::new(bound, member, source));
            }
            None => self.file.other_imports.extend(alias.map(|_| ir::Import::new(bound, module, ""))),
        }
    }

    /// `None` for an annotation without a value.
    pub(super) fn assignment(&mut self, node: Node) -> Option<ExprId> {
        let (mut targets, mut right) = (Vec::new(), Some(node));
        while let Some(link) = right.filter(|link| link.kind() == K::Assignment) {
            targets.extend(link.field(Field::Left));
            right = link.field(Field::Right);
        }
        let value = right.map(|right| self.element(right));
        let chain = (targets.len() > 1).then_some(Kind::Both);
        let target = self.bare_list(node, chain, targets.iter().copied(), Self::target);
        if let (Kind::Bind(symbol), Some(annotation)) = (self.file.kind(target), node.field(Field::Type)) {
            let declared = self.annotation(annotation);
            self.file.symbol_mut(symbol).declared_type.get_or_insert(declared);
        }
        if self.scopes.at_top_level() && self.context.class.is_none() {
            self.implicit_alias(node);
        }
        Some(self.file.add(Kind::Assign, node.span(), &[target, value?]))
    }

    pub(super) fn update(&mut self, node: Node) -> ExprId {
        let left = node.field(Field::Left).map(|left| self.target(left));
        let target = match left.map(|left| (self.file.kind(left), left)) {
            Some((Kind::Bind(symbol), left)) => self.file.leaf(Kind::Var(symbol), self.file.span(left)),
            Some((_, left)) => left,
            None => self.absent(node),
        };
        let value = self.optional(node, node.field(Field::Right), Self::element);
        let kind = self.operator(node.operator().trim_end_matches('='), node.span(), Kind::Update);
        self.file.add(kind, node.span(), &[target, value])
    }

    fn delete(&mut self, node: Node) -> ExprId {
        match node.first().map(unparenthesised) {
            Some(list) if matches!(list.kind(), K::ExpressionList | K::Tuple | K::List) => {
                self.list(Kind::Delete, node.span(), list.children(), Self::target)
            }
            only => self.list(Kind::Delete, node.span(), only, Self::target),
        }
    }

    fn if_chain(&mut self, node: Node) -> ExprId {
        let mark = self.file.open();
        let later = node.fields(Field::Alternative);
        for clause in std::iter::once(node).chain(later) {
            self.push_all(clause.field(Field::Condition), Self::expression);
            self.push_all([clause], Self::suite);
        }
        self.file.close(mark, Kind::If, node.span())
    }

    /// The `target in iterable` of a loop or a comprehension.
    pub(super) fn each(&mut self, node: Node, iterable: ExprId) -> ExprId {
        let target = self.optional(node, node.field(Field::Left), Self::target);
        let span = node.span().to(self.file.span(iterable));
        self.file.add(Kind::Each { is_async: node.has("async") }, span, &[iterable, target])
    }

    fn repetition(&mut self, kind: Kind, node: Node, header: ExprId) -> ExprId {
        let body = self.suite(node);
        let otherwise = self.optional(node, node.child(K::ElseClause), Self::suite);
        self.file.add(kind, node.span(), &[header, body, otherwise])
    }

    fn try_statement(&mut self, node: Node) -> ExprId {
        let body = self.suite(node);
        let clauses = node.children().filter(|child| child.kind() == K::ExceptClause);
        let handlers: Vec<ExprId> = clauses.map(|clause| self.handler(clause)).collect();
        let otherwise = self.optional(node, node.child(K::ElseClause), Self::suite);
        let finally = self.optional(node, node.child(K::FinallyClause), Self::suite);
        self.file.add(Kind::Try, node.span(), &[&[body, otherwise, finally], &handlers[..]].concat())
    }

    fn handler(&mut self, clause: Node) -> ExprId {
        let types = clause.fields(Field::Value);
        let tuple = (types.clone().count() > 1).then_some(Kind::Tuple);
        let caught = self.bare_list(clause, tuple, types, Self::exception_type);
        let target = match self.alias.take() {
            Some(target) => target,
            None => self.optional(clause, clause.field(Field::Alias), Self::target),
        };
        let body = self.suite(clause);
        self.file.add(Kind::Handler { group: clause.has("*") }, clause.span(), &[caught, target, body])
    }

    fn exception_type(&mut self, node: Node) -> ExprId {
        let node = unparenthesised(node);
        match node.kind() {
            K::Tuple => deeper(|| self.list(Kind::Tuple, node.span(), node.children(), Self::exception_type)),
            K::AsPattern => {
                self.alias = node.field(Field::Alias).map(|alias| self.target(alias));
                self.optional(node, node.first(), Self::exception_type)
            }
            _ => self.raised(node),
        }
    }

    /// A free name here is an exception type, which counts as a callee does.
    fn raised(&mut self, node: Node) -> ExprId {
        let node = unparenthesised(node);
        let Some(path) = self.dotted(node) else { return self.element(node) };
        let root = self.file.names.intern(path.split('.').next().unwrap_or_default());
        let is_class = path.rsplit('.').next().is_some_and(|last| last.starts_with(char::is_uppercase));
        if self.scopes.is_variable(root) || (!is_class && path.len() == self.file.names.text(root).len()) {
            return self.element(node);
        }
        let name = self.file.names.intern(&path);
        self.file.leaf(Kind::Constant(name), node.span())
    }

    fn with(&mut self, node: Node) -> ExprId {
        let mut values: Vec<Node> =
            node.first().into_iter().flat_map(Node::children).filter_map(Node::first).collect();
        // The grammar may read the parentheses around the items as a tuple.
        if let [only] = values[..]
            && only.kind() == K::Tuple
        {
            values = only.children().collect();
        }
        let mut items = Vec::new();
        for value in values {
            let manager = self.expression(value);
            items.push((manager, self.alias.take().unwrap_or_else(|| self.absent(value))));
        }
        let kind = Kind::With { is_async: node.has("async") };
        let body = self.suite(node);
        items
            .into_iter()
            .rfold(body, |body, (manager, target)| self.file.add(kind, node.span(), &[manager, target, body]))
    }

    fn match_statement(&mut self, node: Node) -> ExprId {
        let mark = self.file.open();
        let subject = self.bare_tuple(node, node.fields(Field::Subject));
        self.file.push(subject);
        for case in node.child(K::Block).into_iter().flat_map(Node::children) {
            let pattern = self.case_patterns(case);
            let guard = self.optional(case, case.field(Field::Guard).and_then(Node::first), Self::expression);
            let body = self.suite(case);
            let arm = self.file.add(Kind::Arm, case.span(), &[pattern, guard, body]);
            self.file.push(arm);
        }
        self.file.close(mark, Kind::Match { total: false }, node.span())
    }
}

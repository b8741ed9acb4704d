//! Statements as sequences of atoms: one for each canonical node, parents first. This is the one
//! place that says which spellings are the same thing.

use super::Code;
use crate::cfg::{Statement, Storage, Terminator};
use crate::ir::{ExprId, File, Kind, Name, Region, SymbolId, deeper};

/// What tells an atom from others with its code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Detail {
    None,
    /// An operator or the like, which always counts.
    Fixed(u8),
    /// Punctuation in a macro, or the name of an operator, which always counts.
    Token(Name),
    Variable(SymbolId),
    /// The value of a hoisted expression.
    Temporary(ExprId),
    /// What a match or a loop has evaluated once.
    Subject(ExprId),
    Field(Name),
    Free(Name),
    Callee(Name),
    Literal(Name),
    Label(Name),
    /// The nested function that starts at this offset.
    Nested(u32),
}

#[derive(Clone, Copy, Debug)]
pub struct Atom {
    pub code: Code,
    /// How many subtrees follow.
    pub arity: u32,
    pub detail: Detail,
    pub expr: ExprId,
}

pub struct Atoms<'a> {
    file: &'a File,
    pub list: Vec<Atom>,
    /// Set while control flow is written as a tree, rather than left to the graph.
    nested: bool,
    /// Set while the target of an update is written, which happens twice.
    in_update: bool,
    /// In a tree, each block, with the position at which each of its statements starts and, last,
    /// the position of its end.
    pub blocks: Vec<(ExprId, Vec<u32>)>,
}

impl<'a> Atoms<'a> {
    pub fn new(file: &'a File) -> Self {
        Self { file, list: Vec::new(), nested: false, in_update: false, blocks: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.list.clear();
        self.blocks.clear();
    }

    fn atom(&mut self, code: Code, arity: usize, detail: Detail, expr: ExprId) {
        self.list.push(Atom { code, arity: arity as u32, detail, expr });
    }

    fn over(&mut self, code: Code, detail: Detail, expr: ExprId, children: &[ExprId]) {
        self.atom(code, children.len(), detail, expr);
        children.iter().for_each(|&child| self.expr(child));
    }

    pub fn statement(&mut self, statement: Statement) {
        let file = self.file;
        match statement {
            Statement::Evaluate(expr) => self.expr(expr),
            Statement::Assign(Storage::Target(target), value) => {
                self.over(Code::Assign, Detail::None, value, &[target, value])
            }
            Statement::Assign(Storage::Temporary(of), value) => {
                self.define(Code::Assign, Detail::Temporary(of), value, &[value])
            }
            Statement::Subject { of, value } => {
                self.define(Code::Assign, Detail::Subject(of), value, &[value])
            }
            Statement::Bind { .. } => {}
            Statement::Take { pattern, from } => {
                self.atom(Code::Assign, 2, Detail::None, pattern);
                self.expr(pattern);
                self.atom(Code::Variable, 0, Detail::Subject(from), from);
            }
            Statement::Iterate(each) | Statement::Enter(each) => {
                let (code, detail) = self.head(each);
                self.over(code, detail, each, &file.children(each)[..2]);
            }
            Statement::Return(value) => self.over(Code::Return, Detail::None, value, &[value]),
            Statement::Raise(raise) => self.over(Code::Raise, Detail::None, raise, file.children(raise)),
            Statement::Reraise(origin) => self.atom(Code::Reraise, 0, Detail::None, origin),
            Statement::Leave(with) => self.atom(Code::Leave, 0, Detail::None, with),
            Statement::Pending(way, origin) => self.atom(Code::Pending, 0, Detail::Fixed(way as u8), origin),
        }
    }

    /// An atom whose first subtree is a temporary.
    fn define(&mut self, code: Code, temporary: Detail, expr: ExprId, rest: &[ExprId]) {
        self.atom(code, 1 + rest.len(), Detail::None, expr);
        self.atom(Code::Variable, 0, temporary, expr);
        rest.iter().for_each(|&child| self.expr(child));
    }

    /// Jumps and forks have no atoms: their edges say it all.
    pub fn terminator(&mut self, terminator: Terminator) {
        let file = self.file;
        match terminator {
            Terminator::Test(condition) => self.over(Code::Test, Detail::None, condition, &[condition]),
            Terminator::Case { subject, pattern, .. } => {
                self.define(Code::Case, Detail::Subject(subject), pattern, &[pattern])
            }
            Terminator::Next(each) => self.atom(Code::Next, 0, Detail::None, each),
            Terminator::Handler { handler, .. } => {
                let (code, detail) = self.head(handler);
                self.over(code, detail, handler, &file.children(handler)[..2]);
            }
            Terminator::Propagate(expr) => {
                self.define(Code::Unwrap, Detail::Temporary(expr), expr, file.children(expr))
            }
            Terminator::Region(expr) => {
                self.define(Code::Closure, Detail::Temporary(expr), expr, &file.children(expr)[..1])
            }
            Terminator::Jump | Terminator::Fork | Terminator::Unreachable | Terminator::Exit => {}
        }
    }

    /// Writes code with its control flow as a tree, for the search of blocks and for `explain`.
    pub fn tree(&mut self, root: ExprId) {
        self.nested = true;
        self.expr(root);
        self.nested = false;
    }

    pub fn expr(&mut self, id: ExprId) {
        let (kind, children) = self.file.view(id);
        if self.file.expr(id).hoisted && !self.nested {
            return self.atom(Code::Variable, 0, Detail::Temporary(id), id);
        }
        let (code, detail) = self.head(id);
        if children.is_empty() {
            return self.atom(code, 0, detail, id);
        }
        deeper(|| match (kind, children) {
            (Kind::Update(op), &[target, value]) => {
                self.atom(Code::Assign, 2, Detail::None, id);
                // The target may hold further updates, and must not double each time.
                let in_update = self.in_update;
                if in_update || (self.nested && self.file.expr(target).has_control) {
                    self.atom(Code::Absent, 0, Detail::None, id)
                } else {
                    self.in_update = true;
                    self.expr(target)
                }
                self.atom(Code::Binary, 2, Detail::Fixed(op as u8), id);
                self.expr(target);
                self.in_update = in_update;
                self.expr(value);
            }
            (Kind::Call, [callee, arguments @ ..]) if let Some(name) = self.free(*callee) => {
                self.over(Code::Call, Detail::Callee(self.file.names.usual(name)), id, arguments);
            }
            // A block keeps calling the same function wherever it is pasted.
            (Kind::Call, [callee, arguments @ ..])
                if self.nested
                    && let (Kind::Own(name), &[receiver]) = self.file.view(*callee) =>
            {
                self.over(Code::Method, Detail::Callee(name), id, &[&[receiver], arguments].concat());
            }
            (Kind::If | Kind::Select, &[mut condition, mut then, mut otherwise]) => {
                while let (Kind::Not, &[operand]) = self.file.view(condition) {
                    (condition, then, otherwise) = (operand, otherwise, then);
                }
                self.over(code, detail, id, &[condition, then, otherwise]);
            }
            // The members of a class are declarations, and no run of statements.
            (Kind::Region { region: Region::ClassBody, .. }, _) => {
                self.over(code, detail, id, children);
                self.blocks.pop_if(|(block, _)| children.contains(block));
            }
            (Kind::Function, _) => self.atom(code, 0, detail, id),
            (Kind::Block { .. }, statements) => {
                self.atom(code, statements.len(), detail, id);
                let mut starts = Vec::with_capacity(statements.len() + 1);
                for &statement in statements {
                    starts.push(self.list.len() as u32);
                    self.expr(statement);
                }
                starts.push(self.list.len() as u32);
                self.blocks.push((id, starts));
            }
            _ => self.over(code, detail, id, children),
        });
    }

    fn free(&self, id: ExprId) -> Option<Name> {
        match self.head(id) {
            (_, Detail::Free(name)) if self.file.children(id).is_empty() => Some(name),
            _ => None,
        }
    }

    fn head(&self, id: ExprId) -> (Code, Detail) {
        let plain = |code| (code, Detail::None);
        let fixed = |code, value: u8| (code, Detail::Fixed(value));
        let labelled = |code, label: Option<Name>| (code, label.map_or(Detail::None, Detail::Label));
        match self.file.kind(id) {
            Kind::Absent => plain(Code::Absent),
            Kind::Var(symbol) | Kind::Bind(symbol) => match self.file.symbol(symbol) {
                found if found.is_variable() => (Code::Variable, Detail::Variable(symbol)),
                found => (Code::Free, Detail::Free(found.name)),
            },
            Kind::Path(name) => (Code::Free, Detail::Free(name)),
            Kind::Own(name) if self.nested => (Code::Free, Detail::Free(name)),
            Kind::Own(_) => plain(Code::Own),
            Kind::Integer(value) | Kind::Float(value) => (Code::Number, Detail::Literal(value)),
            Kind::Text(value) | Kind::Character(value) => (Code::Text, Detail::Literal(value)),
            Kind::Bool(value) => fixed(Code::Bool, value.into()),
            Kind::None => plain(Code::None),
            Kind::Rest => plain(Code::Rest),
            Kind::Field(name) => (Code::Field, Detail::Field(name)),
            Kind::Index => plain(Code::Index),
            Kind::Slice => plain(Code::Slice),
            Kind::Range { inclusive } => fixed(Code::Range, inclusive.into()),
            Kind::Call => plain(Code::Call),
            Kind::Method(name) => (Code::Method, Detail::Callee(name)),
            Kind::Macro(name) => (Code::Macro, Detail::Callee(name)),
            Kind::Tokens => plain(Code::Tokens),
            Kind::Token(text) => (Code::Token, Detail::Token(text)),
            Kind::Keyword(name) => (Code::Keyword, Detail::Callee(name)),
            Kind::Construct(name) => (Code::Construct, Detail::Callee(name)),
            Kind::Member(name) => (Code::Member, Detail::Field(name)),
            Kind::Constant(name) => (Code::Constant, Detail::Callee(name)),
            Kind::Unary(op) => fixed(Code::Unary, op as u8),
            Kind::Binary(op) => fixed(Code::Binary, op as u8),
            Kind::Chain => plain(Code::Chain),
            Kind::Not => plain(Code::Not),
            Kind::And => plain(Code::And),
            Kind::Or => plain(Code::Or),
            Kind::Coalesce => plain(Code::Coalesce),
            Kind::Operator(name) => (Code::Operator, Detail::Token(name)),
            Kind::Effect(name) => (Code::Effect, Detail::Token(name)),
            Kind::Optional => plain(Code::Optional),
            Kind::Sequence => plain(Code::Sequence),
            Kind::Matches => plain(Code::Matches),
            Kind::Borrow { .. } => plain(Code::Borrow),
            Kind::Deref => plain(Code::Deref),
            Kind::Cast(name) => (Code::Cast, Detail::Free(name)),
            Kind::Await => plain(Code::Await),
            Kind::Yield => plain(Code::Yield),
            Kind::YieldFrom => plain(Code::YieldFrom),
            Kind::Tuple => plain(Code::Tuple),
            Kind::Collect(collection) => fixed(Code::Collect, collection as u8),
            Kind::Repeat => plain(Code::Repeat),
            Kind::Pair => plain(Code::Pair),
            Kind::Splat => plain(Code::Splat),
            Kind::SplatMap => plain(Code::SplatMap),
            Kind::Comprehension(collection) => fixed(Code::Comprehension, collection as u8),
            Kind::Each { is_async } => fixed(Code::Each, is_async.into()),
            Kind::Lambda { .. } => plain(Code::Lambda),
            Kind::Function => (Code::Function, Detail::Nested(self.file.span(id).start)),
            Kind::Class => plain(Code::Class),
            Kind::Type(name) => (Code::Type, Detail::Free(name)),
            Kind::Wildcard => plain(Code::Wildcard),
            Kind::Either => plain(Code::Either),
            Kind::Both => plain(Code::Both),
            Kind::Assign | Kind::Update(_) => plain(Code::Assign),
            Kind::Assert => plain(Code::Assert),
            Kind::Delete => plain(Code::Delete),
            Kind::Block { .. } => plain(Code::Block),
            Kind::If | Kind::Select => plain(Code::If),
            Kind::LetElse => plain(Code::LetElse),
            Kind::Match { .. } => plain(Code::Match),
            Kind::Switch { label, .. } => labelled(Code::Switch, label),
            Kind::FallThrough => plain(Code::FallThrough),
            Kind::Counting { label } => labelled(Code::Counting, label),
            Kind::DoWhile { label } => labelled(Code::DoWhile, label),
            Kind::Goto(label) => labelled(Code::Goto, Some(label)),
            Kind::Label(label) => labelled(Code::Label, Some(label)),
            Kind::Arm => plain(Code::Arm),
            Kind::While { label } => labelled(Code::While, label),
            Kind::For { label } => labelled(Code::For, label),
            Kind::Labelled(label) => labelled(Code::Labelled, Some(label)),
            Kind::Break { label } => labelled(Code::Break, label),
            Kind::Continue { label } => labelled(Code::Continue, label),
            Kind::Propagate | Kind::MayReturn => plain(Code::Propagate),
            Kind::Try => plain(Code::Try),
            Kind::Handler { group } => fixed(Code::Handler, group.into()),
            Kind::With { is_async } => fixed(Code::With, is_async.into()),
            Kind::Region { region, .. } => fixed(Code::Region, region as u8),
            Kind::Return => plain(Code::Return),
            Kind::Raise => plain(Code::Raise),
        }
    }
}

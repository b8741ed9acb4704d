//! One lowered file: its arena of nodes, its symbols and its functions.

use super::declaration::{Declaration, Import};
use super::expr::{Expr, Kind};
use super::index::{ExprId, SymbolId};
use super::marker::Marker;
use super::names::{Name, Names};
use super::passage::Passage;
use super::read_since::{NewlyRead, ReadSince};
use super::semantics::Semantics;
use super::span::Span;
use super::symbol::Symbol;

/// The name under which top-level code is searched for block clones.
pub const MODULE: &str = "<module>";

/// Starts the value of a [`Kind::Text`] that is bytes or a template, and so equal to no string.
pub const NOT_A_STRING: char = '\u{f8ff}';

#[derive(Clone, Debug)]
pub struct Function {
    /// Qualified within the file.
    pub name: String,
    pub span: Span,
    /// The offset of `def` or `fn` or, where there is no such word, of the name.
    pub keyword: u32,
    /// One pattern for each parameter.
    pub parameters: Vec<ExprId>,
    pub body: ExprId,
    /// The body's text, without a docstring.
    pub body_span: Span,
    /// A docstring inside the function.
    pub documentation: Option<Span>,
    /// It is a value in the body of another function, and can capture that one's variables.
    pub is_closure: bool,
    /// False where the signature says that the body's value is not used.
    pub returns_value: bool,
    /// The declared type of its result.
    pub result: Option<Span>,
    /// The same as a tree, in a language with match analysis.
    pub result_type: Option<ExprId>,
    /// Its signature says that no call to it returns.
    pub diverges: bool,
    /// The class or type that it is a method of.
    pub owner: Option<Name>,
    /// Whether a decorator or attribute may have changed what a call to it does.
    pub wrapped: bool,
    pub is_async: bool,
    /// A decorator runs in its place, and may do anything.
    pub has_decorator: bool,
    /// Each parameter that a call may leave out, with its value then, unless its pattern holds that.
    pub defaults: Vec<(ExprId, ExprId)>,
    /// What its first parameter is given by a call of it as a method.
    pub receiver: Receiver,
    /// The trait whose method it is or implements.
    pub interface: Option<Name>,
    /// An operator or a decorator may call it, where no code names it.
    pub is_called_implicitly: bool,
    pub in_tests: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Receiver {
    None,
    Value,
    Class,
}

impl Function {
    /// A plain function without parameters, at the top level.
    pub fn new(name: String, span: Span, body: ExprId, body_span: Span) -> Self {
        Self {
            name,
            span,
            keyword: span.start,
            parameters: Vec::new(),
            body,
            body_span,
            documentation: None,
            is_closure: false,
            returns_value: true,
            result: None,
            result_type: None,
            diverges: false,
            owner: None,
            wrapped: false,
            is_async: false,
            has_decorator: false,
            defaults: Vec::new(),
            receiver: Receiver::None,
            interface: None,
            is_called_implicitly: false,
            in_tests: false,
        }
    }

    /// The top-level code of a file.
    pub fn module(span: Span, body: ExprId) -> Self {
        Self { returns_value: false, ..Self::new(MODULE.to_owned(), span, body, span) }
    }

    /// Its body does nothing, so it likely stands in for code that is elsewhere.
    pub fn has_empty_body(&self) -> bool {
        self.body_span.start >= self.body_span.end
    }

    pub fn is_module(&self) -> bool {
        self.name == MODULE
    }
}

/// A function, class, `impl` or module: something that a comment can suppress.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    /// From the first decorator or attribute to the token that opens the body.
    pub header: Span,
    pub end: u32,
}

impl Item {
    /// From the start of its header to its end.
    pub fn span(&self) -> Span {
        Span { end: self.end, ..self.header }
    }
}

/// A comment of the form `clonecfg: ...`, or one for another tool that clonecfg obeys too.
#[derive(Clone, Debug)]
pub struct Directive {
    pub span: Span,
    /// What follows `clonecfg:`.
    pub text: String,
    /// The offset of the next token that is not a comment.
    pub next_code: u32,
    /// What it asks, if it is for another tool. Then `text` is empty.
    pub marker: Option<Marker>,
}

/// Code that has no tree, since no scan compares it. Match analysis reads its text.
#[derive(Clone, Copy, Debug)]
pub struct Unlowered {
    pub span: Span,
    /// The type among whose methods it stands.
    pub owner: Option<Name>,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The value of this constant.
    Constant(Name),
    /// The default of this parameter.
    Default(SymbolId),
    /// The definition of this macro.
    MacroDefinition(Name),
    /// A call of a macro.
    MacroCall,
    /// A decorator, or the first value of a global variable.
    Other,
}

/// Something in a file that could not be read.
#[derive(Clone, Debug)]
pub struct Problem {
    pub offset: u32,
    pub message: String,
}

#[derive(Debug)]
pub struct File {
    exprs: Vec<Expr>,
    children: Vec<ExprId>,
    /// Children of the nodes that are still being built.
    pending: Vec<ExprId>,
    pub names: Names,
    pub symbols: Vec<Symbol>,
    /// In source order, with top-level code last.
    pub functions: Vec<Function>,
    pub passages: Vec<Passage>,
    pub items: Vec<Item>,
    pub declarations: Vec<Declaration>,
    /// The traits that it declares.
    pub interfaces: Vec<Name>,
    pub unlowered: Vec<Unlowered>,
    /// The names of the values that its items are generic over.
    pub generic_constants: Vec<Name>,
    /// The imported names that may be types.
    pub imports: Vec<Import>,
    /// The rest, such as functions, and other names for types.
    pub other_imports: Vec<Import>,
    /// The modules that it imports by a name alone, which no module inside a package answers to.
    pub top_level_modules: Vec<String>,
    /// The names that top-level code binds, and that therefore mean nothing built in.
    pub top_level_names: rustc_hash::FxHashSet<Name>,
    /// It imports all the variants of some enum, which may hide structs of the same names.
    pub has_glob_of_variants: bool,
    /// The modules in other files that it declares to be test code.
    pub test_modules: Vec<String>,
    /// Statements, arms and fields that conditional compilation may leave out.
    pub conditional: Vec<Span>,
    /// The statements that only import, or choose what to import, such as a `try` around an import.
    pub import_guards: Vec<Span>,
    /// Code that the language makes everyone write alike, such as passing on an error. Sorted, and none holds another.
    pub idioms: Vec<Span>,
    /// Comments and docstrings, in no order.
    pub prose: Vec<Span>,
    pub directives: Vec<Directive>,
    /// The items that are test code as a whole, and not only in their functions.
    pub test_items: Vec<Span>,
    pub problems: Vec<Problem>,
    /// Valid code that an earlier release took for a syntax error.
    pub newly_read: Vec<NewlyRead>,
    pub semantics: &'static Semantics,
}

/// Where the children of an open node begin.
pub struct OpenNode(usize);

impl File {
    pub fn new(semantics: &'static Semantics) -> Self {
        Self {
            exprs: Vec::new(),
            children: Vec::new(),
            pending: Vec::new(),
            names: Names::default(),
            symbols: Vec::new(),
            functions: Vec::new(),
            passages: Vec::new(),
            items: Vec::new(),
            declarations: Vec::new(),
            interfaces: Vec::new(),
            unlowered: Vec::new(),
            generic_constants: Vec::new(),
            imports: Vec::new(),
            other_imports: Vec::new(),
            top_level_modules: Vec::new(),
            top_level_names: Default::default(),
            has_glob_of_variants: false,
            test_modules: Vec::new(),
            conditional: Vec::new(),
            import_guards: Vec::new(),
            idioms: Vec::new(),
            prose: Vec::new(),
            directives: Vec::new(),
            test_items: Vec::new(),
            problems: Vec::new(),
            newly_read: Vec::new(),
            semantics,
        }
    }

    /// The first release that read all of some code.
    pub fn read_since(&self, code: Span) -> ReadSince {
        let parts = self.newly_read.iter().filter(|part| part.span.overlaps(code));
        parts.map(|part| part.since).max().unwrap_or_default()
    }

    pub fn expr(&self, id: ExprId) -> &Expr {
        &self.exprs[id.index()]
    }

    pub fn expr_count(&self) -> usize {
        self.exprs.len()
    }

    pub fn kind(&self, id: ExprId) -> Kind {
        self.expr(id).kind
    }

    pub fn span(&self, id: ExprId) -> Span {
        self.expr(id).span
    }

    pub fn children(&self, id: ExprId) -> &[ExprId] {
        let expr = self.expr(id);
        &self.children[expr.first as usize..][..expr.count as usize]
    }

    /// The kind and the children, to match on together.
    pub fn view(&self, id: ExprId) -> (Kind, &[ExprId]) {
        (self.kind(id), self.children(id))
    }

    /// A node that reaches from its first child to its last. It needs at least one.
    pub(crate) fn add_spanning(&mut self, kind: Kind, children: &[ExprId]) -> ExprId {
        let span = self.span(children[0]).to(self.span(children[children.len() - 1]));
        self.add(kind, span, children)
    }

    /// A node of `kind` over the `parts`, unless there is just one, which stands for itself.
    pub(crate) fn add_unless_single(&mut self, kind: Kind, span: Span, parts: &[ExprId]) -> ExprId {
        if let [only] = *parts { only } else { self.add(kind, span, parts) }
    }

    /// `None` for the placeholder of an omitted part.
    pub fn present(&self, id: ExprId) -> Option<ExprId> {
        (self.kind(id) != Kind::Absent).then_some(id)
    }

    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.index()]
    }

    pub fn symbol_mut(&mut self, id: SymbolId) -> &mut Symbol {
        &mut self.symbols[id.index()]
    }

    pub fn symbol_name(&self, id: SymbolId) -> &str {
        self.names.text(self.symbol(id).name)
    }

    /// The spelling of a name or path that is no variable.
    pub fn free_name(&self, id: ExprId) -> Option<&str> {
        match self.kind(id) {
            Kind::Var(symbol) if !self.symbol(symbol).is_variable() => Some(self.symbol_name(symbol)),
            Kind::Path(name) | Kind::Constant(name) => Some(self.names.text(name)),
            _ => None,
        }
    }

    /// The name of the method, or of the function that is no variable, that a node calls.
    pub fn called_name(&self, id: ExprId) -> Option<&str> {
        match self.view(id) {
            (Kind::Call, &[callee, ..]) => self.free_name(callee),
            (Kind::Method(name), _) => Some(self.names.text(name)),
            _ => None,
        }
    }

    /// `a.b.c` or `a::b::c`, if it starts with a name that is no variable.
    pub fn free_path(&self, mut id: ExprId) -> Option<String> {
        let mut fields = Vec::new();
        while let (Kind::Field(name), &[object]) = self.view(id)
            && self.semantics.names.paths_are_fields
        {
            fields.push(self.names.text(name));
            id = object;
        }
        fields.push(self.free_name(id)?);
        fields.reverse();
        Some(fields.join(self.semantics.names.separator))
    }

    /// The name of a built-in function, unless the file gives that name another meaning.
    pub fn builtin_name(&self, id: ExprId) -> Option<&str> {
        let Kind::Var(symbol) = self.kind(id) else { return None };
        self.free_name(id).filter(|_| {
            !self.symbol(symbol).imported && !self.top_level_names.contains(&self.symbol(symbol).name)
        })
    }

    pub fn all_imports(&self) -> impl Iterator<Item = &Import> {
        self.imports.iter().chain(&self.other_imports)
    }

    /// The innermost function whose body holds a span. That may be top-level code.
    pub fn function_around(&self, span: Span) -> Option<&Function> {
        let holders = self.functions.iter().filter(|function| function.body_span.contains(span));
        holders.min_by_key(|function| (function.is_module(), function.body_span.range().len()))
    }

    /// The functions that are values in this one's own body.
    pub fn closures<'a>(&'a self, outer: &'a Function) -> impl Iterator<Item = &'a Function> {
        let later = self
            .functions
            .partition_point(|other| !other.is_module() && other.span.start <= outer.span.start);
        let inside = self.functions[later..]
            .iter()
            .take_while(|inner| inner.is_closure && !outer.is_module() && outer.span.contains(inner.span));
        let mut reached = 0;
        inside.filter(move |inner| {
            let is_next = inner.span.start >= reached;
            reached = reached.max(inner.span.end);
            is_next
        })
    }

    /// Whether conditional compilation may leave out a part, and keep the whole.
    pub fn may_lack(&self, whole: ExprId, part: ExprId) -> bool {
        self.conditional.iter().any(|span| span.contains(self.span(part)) && !span.contains(self.span(whole)))
    }

    pub fn is_conditional(&self, span: Span) -> bool {
        self.conditional.iter().any(|conditional| conditional.contains(span))
    }

    pub fn is_in_idiom(&self, offset: u32) -> bool {
        self.idioms
            .get(self.idioms.partition_point(|idiom| idiom.end <= offset))
            .is_some_and(|idiom| idiom.holds(offset))
    }

    /// `root` and all below it, parents first and siblings in order.
    pub fn descendants(&self, root: ExprId) -> impl Iterator<Item = ExprId> + '_ {
        let mut stack = vec![root];
        std::iter::from_fn(move || {
            let id = stack.pop()?;
            stack.extend(self.children(id).iter().rev());
            Some(id)
        })
    }

    pub fn declare(&mut self, symbol: Symbol) -> SymbolId {
        self.symbols.push(symbol);
        SymbolId::new(self.symbols.len() - 1)
    }

    pub fn leaf(&mut self, kind: Kind, span: Span) -> ExprId {
        self.add(kind, span, &[])
    }

    pub fn add(&mut self, kind: Kind, span: Span, children: &[ExprId]) -> ExprId {
        let first = self.children.len();
        self.children.extend_from_slice(children);
        self.finish(kind, span, first)
    }

    /// Starts a node whose children come one by one, through [`Self::push`].
    pub fn open(&self) -> OpenNode {
        OpenNode(self.pending.len())
    }

    pub fn push(&mut self, child: ExprId) {
        self.pending.push(child);
    }

    /// The children that an open node has so far.
    pub fn pushed(&self, mark: &OpenNode) -> &[ExprId] {
        &self.pending[mark.0..]
    }

    /// Gives up an open node, for its children.
    pub fn take(&mut self, mark: OpenNode) -> Vec<ExprId> {
        self.pending.split_off(mark.0)
    }

    pub fn close(&mut self, mark: OpenNode, kind: Kind, span: Span) -> ExprId {
        let first = self.children.len();
        self.children.extend(self.pending.drain(mark.0..));
        self.finish(kind, span, first)
    }

    /// Widens a node's span, to take in its parentheses or its semicolon.
    pub fn respan(&mut self, id: ExprId, span: Span) {
        self.exprs[id.index()].span = span;
    }

    /// Puts a node's children in another order.
    pub fn rearrange(&mut self, id: ExprId, children: &[ExprId]) {
        let first = self.expr(id).first as usize;
        self.children[first..first + children.len()].copy_from_slice(children);
    }

    fn finish(&mut self, kind: Kind, span: Span, first: usize) -> ExprId {
        let children = self.children[first..].iter().map(|id| &self.exprs[id.index()]);
        let expr = Expr::new(kind, span, (self.semantics.may_raise)(kind), first, children);
        self.exprs.push(expr);
        ExprId::new(self.exprs.len() - 1)
    }
}

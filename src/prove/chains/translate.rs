//! Turns expressions into terms, so that two expressions get one term only if they have one value.
//!
//! In `if p.x > 0: .. elif p.x < 0: ..` both tests speak of the term `p.x`. After `p = q`, or after a call
//! that may change `p`, the same text is a new term. Versions count the first kind of change, and epochs the second.

use rustc_hash::FxHashMap;

use super::pure_functions::PureFunctions;
use super::terms::{Epoch, Step, Term, TermId, TermInfo, World};
use crate::ir::{Builtin, ExprId, File, Form, Kind, Query, SymbolId, SymbolKind, deeper};
use crate::prove::catalog::{Catalog, Literal, Written, lends_mutably};
use crate::prove::globals::assigned_variable;
use crate::prove::solver::Sum;
use crate::prove::translation::is_spread;
use crate::prove::types::{Resolver, Type};
use crate::prove::verdicts::witness;

/// Where a file stands among the others.
pub struct Context<'a> {
    pub catalog: &'a Catalog<'a>,
    /// Its position in the catalog.
    pub position: usize,
    pub text: &'a str,
    /// For a method that was lowered on its own, its type.
    pub owner: Option<&'a str>,
}

/// What is known of a variable at some point.
#[derive(Clone, Copy)]
pub enum Binding {
    /// It was assigned, for the nth time in the function, a value that has its declared type or not.
    Version(u32, bool),
    /// A pattern or a call bound it to a term, at this epoch.
    Alias(TermId, Epoch),
}

pub struct Translator<'a> {
    pub file: &'a File,
    pub context: &'a Context<'a>,
    pub pure_functions: &'a PureFunctions<'a>,
    pub world: World<'a>,
    pub bindings: FxHashMap<SymbolId, Binding>,
    pub epoch: Epoch,
    /// The last epoch or version that was given out.
    pub clock: u32,
    /// The type of the enclosing `impl`.
    pub owner: Option<&'a str>,
    /// How many pure functions have been opened for the current test.
    pub opened: usize,
}

fn is_immutable(declared: &Type) -> bool {
    use Builtin::*;
    declared.is_literal_or(|builtin| matches!(builtin, Boolean | Integer(..) | Float | Text))
}

impl<'a> Translator<'a> {
    pub fn new(file: &'a File, context: &'a Context<'a>, pure_functions: &'a PureFunctions<'a>) -> Self {
        let world = World::new(Resolver { catalog: context.catalog, semantics: file.semantics });
        Self {
            file,
            context,
            pure_functions,
            world,
            bindings: FxHashMap::default(),
            epoch: 0,
            clock: 0,
            owner: None,
            opened: 0,
        }
    }

    pub fn tick(&mut self) -> u32 {
        self.clock += 1;
        self.clock
    }

    /// Unknown code has run.
    pub fn pass_time(&mut self) {
        self.epoch = self.tick();
    }

    fn source(&self, expr: ExprId) -> String {
        let words = self.file.span(expr).of(self.context.text).split_whitespace();
        words.take(24).collect::<Vec<_>>().join(" ")
    }

    pub fn type_named(&self, path: &str) -> Type {
        self.world.resolver.named(self.context.position, path)
    }

    pub fn declared_type(&self, symbol: SymbolId) -> Type {
        let written = self.file.symbol(symbol).declared_type.map(|declared| Written::of(self.file, declared));
        match (written, self.owner) {
            (None | Some(Written::Unknown), Some(owner))
                if self.file.symbol_name(symbol) == self.file.semantics.names.receiver =>
            {
                self.type_named(owner)
            }
            (written, _) => self.world.resolver.resolve(self.context.position, &written.unwrap_or_default()),
        }
    }

    /// The epoch at which a term's contents are seen.
    pub fn epoch_of(&self, term: TermId) -> Epoch {
        if self.world.info(term).is_frozen { 0 } else { self.epoch }
    }

    fn variable(&mut self, id: SymbolId) -> TermId {
        let (symbol, label) = (self.file.symbol(id), self.file.symbol_name(id).to_owned());
        if symbol.imported && symbol.is_variable() {
            // The import leaves no statement, so there is no telling when it changed.
            return self.world.fresh(label, Type::Unknown, false);
        }
        let is_exclusive = self.file.semantics.mutation_is_exclusive;
        let is_local = matches!(symbol.kind, SymbolKind::Local | SymbolKind::Parameter) && !symbol.shared;
        let stays = |term| is_local && !symbol.mutable && (!is_exclusive || self.world.info(term).is_frozen);
        let (version, mut declared) = match self.bindings.get(&id).copied() {
            Some(Binding::Alias(term, epoch)) if epoch == self.epoch || stays(term) => return term,
            Some(Binding::Alias(term, epoch)) if self.file.semantics.types_are_enforced => {
                (epoch, self.world.info(term).declared.clone())
            }
            Some(Binding::Alias(_, epoch)) => (epoch, Type::Unknown),
            Some(Binding::Version(version, false)) => (version, Type::Unknown),
            Some(Binding::Version(version, true)) => (version, self.declared_type(id)),
            None => (0, self.declared_type(id)),
        };
        if symbol.kind == SymbolKind::Global {
            declared = Type::Unknown;
        }
        // Where mutation is exclusive, only a mutable variable or a mutable borrow can change.
        let written = symbol.declared_type.map(|declared| self.file.kind(declared));
        let is_shared_or_owned = written.is_some() && !lends_mutably(self.file, symbol.declared_type);
        let is_shared = written == Some(Kind::Borrow { mutable: false });
        let is_scalar =
            is_immutable(&declared) && !matches!(self.bindings.get(&id), Some(Binding::Alias(..)));
        let is_frozen = if is_exclusive {
            !symbol.mutable
                && is_shared_or_owned
                && (is_scalar || is_shared || matches!(declared, Type::Builtin(..)))
        } else {
            is_local && is_scalar
        };
        let is_steady = if is_exclusive { is_frozen } else { is_local };
        let term = Term::Variable(id, version, if is_steady { 0 } else { self.epoch });
        self.world.intern(TermInfo { term, declared, label, is_free: symbol.is_variable(), is_frozen })
    }

    pub fn part(&mut self, whole: TermId, step: Step, declared: Type) -> TermId {
        let (info, semantics) = (self.world.info(whole), self.file.semantics);
        if let (Term::Tuple(parts), Step::Front(position)) = (&info.term, &step)
            && let Some(&part) = parts.get(*position as usize)
        {
            return part;
        }
        let label = match &step {
            _ if info.label.len() > 200 => info.label.clone(),
            Step::Field(name) | Step::Payload(_, name) => format!("{}.{name}", info.label),
            Step::Front(position)
                if semantics.notation.tuple_parts_are_fields && !matches!(info.declared, Type::Slice(_)) =>
            {
                format!("{}.{position}", info.label)
            }
            Step::Front(position) => format!("{}[{position}]", info.label),
            Step::Back(position) => format!("{}[-{position}]", info.label),
            Step::Key(key) => format!("{}[{}]", info.label, witness::literal(semantics, key)),
            Step::Length => match semantics.library.length {
                Some(Query::Method(name)) => format!("{}.{name}()", info.label),
                Some(Query::Function(name)) => format!("{name}({})", info.label),
                None => format!("the length of {}", info.label),
            },
        };
        // An attribute that no class declares may be a property, and depend on any other.
        let is_free = info.is_free
            && (!semantics.has_properties || !matches!(step, Step::Field(_)) || declared != Type::Unknown);
        let is_frozen =
            if semantics.mutation_is_exclusive { info.is_frozen } else { is_immutable(&declared) };
        let term = Term::Part(whole, step, self.epoch_of(whole));
        self.world.intern(TermInfo { term, declared, label, is_free, is_frozen })
    }

    /// A term as a sum, if it is an integer. With `is_integer`, its use has shown that it must be one.
    pub fn integer(&mut self, term: TermId, is_integer: bool) -> Option<Sum> {
        let info = self.world.info(term);
        if let Term::Literal(Literal::Integer(value)) = info.term {
            return Sum::constant(value);
        }
        if info.declared == Type::Unknown && is_integer && self.file.semantics.types_are_enforced {
            self.world.declare(term, Type::SomeInteger);
        }
        self.world.info(term).declared.is_integer().then(|| Sum::variable(term))
    }

    pub fn length(&mut self, term: TermId) -> Sum {
        Sum::variable(self.part(term, Step::Length, Type::SomeInteger))
    }

    /// A field of a struct or class, which has the type that `owner` declares for it.
    pub fn field(&mut self, whole: TermId, owner: &Type, name: &str) -> TermId {
        if let (Ok(position), Type::Tuple(_) | Type::Unknown) = (name.parse::<u32>(), owner) {
            return self.part(whole, Step::Front(position), owner.argument(position as usize));
        }
        let mut declared = Type::Unknown;
        if let Type::Declared(id) = *owner.unless_none()
            && let declaration = self.world.resolver.catalog.declared(id)
            && declaration.form != Form::Enum
            && let Some((_, written)) = declaration.fields().find(|(field, _)| field == name)
        {
            declared = self.world.resolver.resolve(id.0, written);
        }
        self.part(whole, Step::Field(name.to_owned()), declared)
    }

    pub fn term(&mut self, expr: ExprId) -> TermId {
        let file = self.file;
        if let Some(literal) = Literal::of(file, expr) {
            let label = witness::literal(file.semantics, &literal);
            let info = TermInfo::opaque(Term::Literal(literal.clone()), Type::Literal(literal), label);
            return self.world.intern(TermInfo { is_frozen: true, ..info });
        }
        deeper(|| match file.view(expr) {
            (Kind::Var(symbol), _) => self.variable(symbol),
            (Kind::Path(name) | Kind::Constant(name), _) => {
                let label = file.names.text(name).to_owned();
                let term = Term::Global(label.clone(), self.epoch);
                self.world.intern(TermInfo::opaque(term, Type::Unknown, label))
            }
            (Kind::Deref | Kind::Borrow { mutable: false }, &[inner]) => self.term(inner),
            (Kind::Field(name), &[object]) if !self.pure_functions.is_volatile(file.names.text(name)) => {
                let whole = self.term(object);
                self.field(whole, &self.world.info(whole).declared.clone(), file.names.text(name))
            }
            (Kind::Index, &[object, index]) if let Some(key) = Literal::of(file, index) => {
                let whole = self.term(object);
                match key {
                    Literal::Integer(position @ 0..1000) => self.element(whole, position as usize),
                    key => self.part(whole, Step::Key(key), Type::Unknown),
                }
            }
            (Kind::Tuple, parts) if !is_spread(file, parts) => {
                let parts: Vec<TermId> = parts.iter().map(|&part| self.term(part)).collect();
                self.tuple(expr, parts)
            }
            (Kind::Call | Kind::Method(_), _) if let Some(term) = self.apply(expr) => term,
            _ => {
                self.evaluate_for_effect(expr);
                self.world.fresh(self.source(expr), Type::Unknown, false)
            }
        })
    }

    pub fn element(&mut self, whole: TermId, position: usize) -> TermId {
        self.part(whole, Step::Front(position as u32), self.element_type(whole, position))
    }

    pub fn element_type(&self, whole: TermId, position: usize) -> Type {
        let declared = self.world.info(whole).declared.unless_none();
        match declared.builtin() {
            Some(Builtin::Sequence) => declared.argument(0),
            _ if matches!(declared, Type::Tuple(_)) => declared.argument(position),
            _ => Type::Unknown,
        }
    }

    fn tuple(&mut self, expr: ExprId, parts: Vec<TermId>) -> TermId {
        let declared = Type::Tuple(parts.iter().map(|_| Type::Unknown).collect());
        let label = self.source(expr);
        let term = Term::Tuple(parts);
        self.world.intern(TermInfo { term, declared, label, is_free: true, is_frozen: true })
    }

    /// Forgets what the names in a pattern stand for.
    pub fn unbind(&mut self, pattern: ExprId) {
        for node in self.file.descendants(pattern) {
            if let Kind::Bind(symbol) = self.file.kind(node) {
                let version = self.tick();
                // A name that is out of scope need not be remembered.
                if self.file.semantics.variables_are_block_scoped {
                    self.bindings.remove(&symbol)
                } else {
                    self.bindings.insert(symbol, Binding::Version(version, false))
                };
            }
        }
    }

    /// Forgets what running `expr` may change.
    pub fn evaluate_for_effect(&mut self, expr: ExprId) {
        let (file, mut has_effects) = (self.file, false);
        for node in file.descendants(expr) {
            if let Some(symbol) = assigned_variable(file, node) {
                let version = self.tick();
                self.bindings.insert(symbol, Binding::Version(version, file.semantics.types_are_enforced));
            }
            has_effects |= match file.view(node) {
                (Kind::Assign, &[target, _]) => file
                    .descendants(target)
                    .any(|part| !matches!(file.kind(part), Kind::Bind(_) | Kind::Tuple | Kind::Wildcard)),
                (Kind::Field(name), _) => self.pure_functions.is_volatile(file.names.text(name)),
                (Kind::Call, &[callee, ..]) => {
                    !file.builtin_name(callee).is_some_and(|name| file.semantics.is_pure_function(name))
                }
                (kind, _) => matches!(
                    kind,
                    Kind::Method(_)
                        | Kind::Macro(_)
                        | Kind::Await
                        | Kind::Yield
                        | Kind::YieldFrom
                        | Kind::With { .. }
                        | Kind::Each { .. }
                        | Kind::Update(_)
                        | Kind::Delete
                        | Kind::Borrow { mutable: true }
                        | Kind::Splat
                ),
            };
        }
        if has_effects {
            self.pass_time();
        }
    }

    /// The value that a match looks at. Whatever computes it, it can be anything of its type.
    pub fn subject(&mut self, expr: ExprId) -> TermId {
        let is_computed = matches!(self.file.kind(expr), Kind::Binary(_) | Kind::Cast(_) | Kind::Index);
        match self.file.view(expr) {
            (Kind::Tuple, parts) if !self.is_pure(expr) && !is_spread(self.file, parts) => {
                let parts: Vec<TermId> = parts.iter().map(|&part| deeper(|| self.subject(part))).collect();
                self.tuple(expr, parts)
            }
            _ if self.is_pure(expr) && !is_computed => self.term(expr),
            _ => {
                self.evaluate_for_effect(expr);
                self.world.fresh(self.source(expr), Type::Unknown, true)
            }
        }
    }
}

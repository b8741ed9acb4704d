//! Expressions to terms and formulas.

use rustc_hash::FxHashMap;

use super::catalog::{Literal, Written};
use super::chains::Context;
use super::contracts::Contracts;
use super::formula::{FALSE, Formula, Sum, TRUE};
use super::terms::{Case, Epoch, Relation, Step, Term, TermId, TermInfo, World};
use super::types::{Class, Type};
use crate::ir::{Builtin, Collection, ExprId, File, Form, Kind, Op, SymbolId, SymbolKind, deeper};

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
    pub contracts: &'a Contracts<'a>,
    pub world: World<'a>,
    pub bindings: FxHashMap<SymbolId, Binding>,
    pub epoch: Epoch,
    /// The last epoch or version that was given out.
    pub clock: u32,
    /// The type of the enclosing `impl`.
    pub owner: Option<&'a str>,
    /// How many contracts have been opened for the current test.
    pub opened: usize,
}

impl<'a> Translator<'a> {
    pub fn has_ownership(&self) -> bool {
        self.file.semantics.ownership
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

    pub fn declared_type(&self, symbol: SymbolId) -> Type {
        let written = self.file.symbol(symbol).declared_type.map(|declared| Written::of(self.file, declared));
        match (written, self.owner) {
            (None | Some(Written::Unknown), Some(owner)) if self.file.symbol_name(symbol) == "self" => {
                self.world.resolver.named(self.context.position, owner)
            }
            (written, _) => self.world.resolver.resolve(self.context.position, &written.unwrap_or_default()),
        }
    }

    /// The epoch at which a term's contents are seen.
    pub fn epoch_of(&self, term: TermId) -> Epoch {
        if self.world.info(term).is_frozen { 0 } else { self.epoch }
    }

    fn is_immutable(&self, declared: &Type) -> bool {
        declared.alternatives().iter().all(|part| match part {
            Type::Literal(_) | Type::Builtin(_, Builtin::Boolean | Builtin::Integer(..) | Builtin::Float | Builtin::Text, _) => true,
            _ => false,
        })
    }

    fn variable(&mut self, id: SymbolId) -> TermId {
        let (symbol, label) = (self.file.symbol(id), self.file.symbol_name(id).to_owned());
        let is_local = matches!(symbol.kind, SymbolKind::Local | SymbolKind::Parameter) && !symbol.shared;
        let (version, mut declared) = match self.bindings.get(&id).copied() {
            Some(Binding::Alias(term, epoch))
                if epoch == self.epoch
                    || (is_local
                        && !symbol.mutable
                        && (!self.has_ownership() || self.world.info(term).is_frozen)) =>
            {
                return term;
            }
            Some(Binding::Alias(term, epoch)) => (
                epoch,
                if self.has_ownership() { self.world.info(term).declared.clone() } else { Type::Unknown },
            ),
            Some(Binding::Version(version, false)) => (version, Type::Unknown),
            Some(Binding::Version(version, true)) => (version, self.declared_type(id)),
            None => (0, self.declared_type(id)),
        };
        if symbol.kind == SymbolKind::Global {
            declared = Type::Unknown;
        }
        // With ownership, what is neither `mut` nor perhaps a `&mut` cannot change.
        let is_shared_or_owned = symbol.declared_type.is_some_and(|declared| {
            !self
                .file
                .descendants(declared)
                .any(|part| self.file.kind(part) == Kind::Borrow { mutable: true })
        });
        let is_scalar = self.is_immutable(&declared)
            && !self.bindings.get(&id).is_some_and(|binding| matches!(binding, Binding::Alias(..)));
        let is_frozen = if self.has_ownership() {
            !symbol.mutable
                && is_shared_or_owned
                && (is_scalar || self.is_shared_borrow(id) || matches!(declared, Type::Builtin(..)))
        } else {
            is_local && is_scalar
        };
        let is_steady = if self.has_ownership() { is_frozen } else { is_local };
        self.world.intern(TermInfo {
            term: Term::Variable(id, version, if is_steady { 0 } else { self.epoch }),
            declared,
            label,
            is_free: symbol.is_variable(),
            is_frozen,
        })
    }

    fn is_shared_borrow(&self, symbol: SymbolId) -> bool {
        self.file
            .symbol(symbol)
            .declared_type
            .is_some_and(|declared| self.file.kind(declared) == Kind::Borrow { mutable: false })
    }

    pub fn part(&mut self, whole: TermId, step: Step, declared: Type) -> TermId {
        let info = self.world.info(whole);
        if let (Term::Tuple(parts), Step::Front(position)) = (&info.term, &step)
            && let Some(&part) = parts.get(*position as usize)
        {
            return part;
        }
        let label = match &step {
            _ if info.label.len() > 200 => info.label.clone(),
            Step::Field(name) | Step::Payload(_, name) => format!("{}.{name}", info.label),
            Step::Front(position) if self.has_ownership() && !matches!(info.declared, Type::Slice(_)) => {
                format!("{}.{position}", info.label)
            }
            Step::Front(position) => format!("{}[{position}]", info.label),
            Step::Back(position) => format!("{}[-{position}]", info.label),
            Step::Key(key) => format!("{}[{}]", info.label, self.world.spell(key)),
            Step::Length if self.has_ownership() => format!("{}.len()", info.label),
            Step::Length => format!("len({})", info.label),
        };
        // An attribute that no class declares may be a property, and depend on any other.
        let is_free = info.is_free
            && (self.has_ownership() || !matches!(step, Step::Field(_)) || declared != Type::Unknown);
        let is_frozen = if self.has_ownership() { info.is_frozen } else { self.is_immutable(&declared) };
        self.world.intern(TermInfo {
            term: Term::Part(whole, step, self.epoch_of(whole)),
            declared,
            label,
            is_free,
            is_frozen,
        })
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
            && let Some((_, written)) = declaration
                .variants
                .iter()
                .filter(|_| declaration.form != Form::Enum)
                .flat_map(|variant| &variant.fields)
                .find(|(field, _)| field == name)
        {
            declared = self.world.resolver.resolve(id.0, written);
        }
        self.part(whole, Step::Field(name.to_owned()), declared)
    }

    /// `a.b.c` or `a::b::c`, if it starts with a name that is no variable.
    pub fn path(&self, expr: ExprId) -> Option<String> {
        let (mut node, mut fields) = (expr, Vec::new());
        while let (Kind::Field(name), &[object], false) =
            (self.file.kind(node), self.file.children(node), self.has_ownership())
        {
            fields.push(self.file.names.text(name));
            node = object;
        }
        fields.push(self.file.free_name(node)?);
        fields.reverse();
        Some(fields.join("."))
    }

    pub fn term(&mut self, expr: ExprId) -> TermId {
        let file = self.file;
        if let Some(literal) = Literal::of(file, expr) {
            let (label, declared) = (self.world.spell(&literal), Type::Literal(literal.clone()));
            return self.world.intern(TermInfo {
                term: Term::Literal(literal),
                declared,
                label,
                is_free: false,
                is_frozen: true,
            });
        }
        deeper(|| match file.view(expr) {
            (Kind::Var(symbol), _) => self.variable(symbol),
            (Kind::Path(name) | Kind::Constant(name), _) => {
                let label = file.names.text(name).to_owned();
                self.world.intern(TermInfo {
                    term: Term::Global(label.clone(), self.epoch),
                    declared: Type::Unknown,
                    label,
                    is_free: false,
                    is_frozen: false,
                })
            }
            (Kind::Deref | Kind::Borrow { mutable: false }, &[inner]) => self.term(inner),
            (Kind::Field(name), &[object]) => {
                let whole = self.term(object);
                self.field(whole, &self.world.info(whole).declared.clone(), file.names.text(name))
            }
            (Kind::Index, &[object, index]) if let Some(key) = Literal::of(file, index) => {
                let whole = self.term(object);
                match key {
                    Literal::Integer(position @ 0..1000) => self.part(
                        whole,
                        Step::Front(position as u32),
                        self.element_type(whole, position as usize),
                    ),
                    key => self.part(whole, Step::Key(key), Type::Unknown),
                }
            }
            (Kind::Tuple, parts) if parts.iter().all(|&part| file.kind(part) != Kind::Splat) => {
                let parts: Vec<TermId> = parts.iter().map(|&part| self.term(part)).collect();
                let declared = Type::Tuple(parts.iter().map(|_| Type::Unknown).collect());
                self.world.intern(TermInfo {
                    term: Term::Tuple(parts),
                    declared,
                    label: self.source(expr),
                    is_free: true,
                    is_frozen: true,
                })
            }
            (Kind::Call | Kind::Method(_), _) if let Some(term) = self.apply(expr) => term,
            _ => {
                self.evaluate_for_effect(expr);
                self.world.fresh(self.source(expr), Type::Unknown, false)
            }
        })
    }

    pub fn element_type(&self, whole: TermId, position: usize) -> Type {
        let declared = &self.world.info(whole).declared;
        match declared.builtin() {
            Some(Builtin::Sequence) => declared.argument(0),
            _ if matches!(declared, Type::Tuple(_)) => declared.argument(position),
            _ => Type::Unknown,
        }
    }

    /// Forgets what running `expr` may change.
    pub fn evaluate_for_effect(&mut self, expr: ExprId) {
        let (file, mut has_effects) = (self.file, false);
        for node in file.descendants(expr) {
            let assigned = match file.view(node) {
                (Kind::Bind(symbol), _) => Some(symbol),
                (Kind::Update(_), &[target, _]) if let Kind::Var(symbol) = file.kind(target) => Some(symbol),
                _ => None,
            };
            if let Some(symbol) = assigned {
                let version = self.tick();
                self.bindings.insert(symbol, Binding::Version(version, self.has_ownership()));
            }
            has_effects |= match file.view(node) {
                (Kind::Assign, &[target, _]) => file
                    .descendants(target)
                    .any(|part| !matches!(file.kind(part), Kind::Bind(_) | Kind::Tuple | Kind::Wildcard)),
                (Kind::Call, &[callee, ..]) => !matches!(file.free_name(callee), Some("isinstance" | "len")),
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

    /// The value as a sum of integers, and the condition under which it is an integer at all.
    /// With `is_integer`, the other side of a comparison has shown that it must be one.
    fn sum(&mut self, expr: ExprId, is_integer: bool, present: &mut Vec<Formula>) -> Option<Sum> {
        let file = self.file;
        deeper(|| match (Literal::of(file, expr), file.view(expr)) {
            (Some(Literal::Integer(value)), _) => Sum::constant(value),
            (Some(Literal::Character(letter)), _) => Sum::constant(letter as i128),
            (Some(_), _) => None,
            (_, (Kind::Unary(Op::Subtract), &[operand])) => {
                Sum::default().plus(-1, &self.sum(operand, is_integer, present)?)
            }
            // Only where a term is known to be an integer is `+` known to be addition.
            (_, (Kind::Binary(op @ (Op::Add | Op::Subtract | Op::Multiply)), &[left, right])) => {
                let (left, right) = (self.sum(left, false, present)?, self.sum(right, false, present)?);
                match op {
                    Op::Multiply if left.weights.is_empty() => Sum::default().plus(left.constant, &right),
                    Op::Multiply => {
                        Sum::default().plus(right.constant, &left).filter(|_| right.weights.is_empty())
                    }
                    _ => left.plus(if op == Op::Add { 1 } else { -1 }, &right),
                }
            }
            (_, (Kind::Call | Kind::Method(_), _)) if let Some(sized) = self.sized(expr, "len") => {
                Some(self.length(sized))
            }
            _ if self.is_pure(expr) => {
                let term = self.term(expr);
                present.push(self.world.is_present(term));
                self.integer(term, is_integer)
            }
            _ => None,
        })
    }

    pub fn integer(&mut self, term: TermId, is_integer: bool) -> Option<Sum> {
        let info = self.world.info(term);
        if let Term::Literal(Literal::Integer(value)) = info.term {
            return Sum::constant(value);
        }
        if info.declared == Type::Unknown && is_integer && self.has_ownership() {
            self.world.declare(term, Type::SomeInteger);
        }
        self.world.info(term).declared.is_integer().then(|| Sum::variable(term))
    }

    /// The collection in `len(x)` or, if its type is known to keep its size, in `x.name()`.
    fn sized(&mut self, call: ExprId, name: &str) -> Option<TermId> {
        match self.file.view(call) {
            (Kind::Call, &[callee, sized])
                if self.file.free_name(callee) == Some(name)
                    && !self.has_ownership()
                    && self.is_pure(sized) =>
            {
                Some(self.term(sized))
            }
            (Kind::Method(method), &[sized])
                if self.file.names.text(method) == name && self.has_ownership() && self.is_pure(sized) =>
            {
                Some(self.term(sized))
                    .filter(|&term| self.world.info(term).declared.builtin() == Some(Builtin::Sequence))
            }
            _ => None,
        }
    }

    pub fn truth(&mut self, term: TermId) -> Formula {
        let declared = self.world.info(term).declared.clone();
        let size = match declared.builtin() {
            _ if self.has_ownership() => return self.equals(term, &Literal::Bool(true)),
            Some(Builtin::Integer(..)) => Sum::variable(term),
            Some(Builtin::Sequence | Builtin::Tuple | Builtin::Mapping) => self.length(term),
            _ => return self.world.ask(term, Case::Truthy(self.epoch_of(term))),
        };
        let (present, is_zero) =
            (self.world.is_present(term), self.world.formulas.between(Some(0), &size, Some(0)));
        self.world.formulas.without(present, is_zero)
    }

    /// When `expr` is true, in the order in which it is evaluated.
    pub fn condition(&mut self, expr: ExprId) -> Formula {
        let file = self.file;
        deeper(|| match file.view(expr) {
            (Kind::Absent, _) => TRUE,
            (Kind::Bool(value), _) => {
                if value {
                    TRUE
                } else {
                    FALSE
                }
            }
            (Kind::Not, &[operand]) => {
                let holds = self.condition(operand);
                self.world.formulas.not(holds)
            }
            (kind @ (Kind::And | Kind::Or), &[left, right]) => {
                let parts = [self.condition(left), self.condition(right)];
                if kind == Kind::And {
                    self.world.formulas.all(parts)
                } else {
                    self.world.formulas.any(parts)
                }
            }
            (Kind::Matches, &[value, pattern]) => {
                let subject = self.subject(value);
                self.pattern(subject, pattern)
            }
            (Kind::Binary(op), &[left, right]) if let Some(holds) = self.compare(op, left, right) => holds,
            (Kind::Chain, [first, links @ ..]) if self.is_pure(expr) => {
                let mut left = *first;
                let holds = links.iter().map(|&link| {
                    let (is_negated, link) = if let (Kind::Not, &[inner]) = file.view(link) {
                        (true, inner)
                    } else {
                        (false, link)
                    };
                    let (Kind::Unary(op), &[right]) = file.view(link) else { return self.world.unknown() };
                    let holds = self
                        .compare(op, std::mem::replace(&mut left, right), right)
                        .unwrap_or_else(|| self.world.unknown());
                    if is_negated { self.world.formulas.not(holds) } else { holds }
                });
                let holds: Vec<Formula> = holds.collect();
                self.world.formulas.all(holds)
            }
            (Kind::Call, &[callee, value, class]) if file.free_name(callee) == Some("isinstance") => {
                let term = self.term(value);
                self.instance_of(term, class)
            }
            (Kind::Method(_), _) if let Some(sized) = self.sized(expr, "is_empty") => {
                let length = self.length(sized);
                self.world.formulas.between(None, &length, Some(0))
            }
            (Kind::Method(name), &[receiver])
                if let Some(&(_, variant, holds)) =
                    file.semantics.variant_tests.iter().find(|(test, ..)| *test == file.names.text(name)) =>
            {
                let term = self.term(receiver);
                let is_variant =
                    self.variant(term, variant).map_or_else(|| self.world.unknown(), |(formula, _)| formula);
                if holds { is_variant } else { self.world.formulas.not(is_variant) }
            }
            (Kind::Call | Kind::Method(_), _) if let Some(holds) = self.predicate(expr) => holds,
            (Kind::If | Kind::Select | Kind::Match { .. } | Kind::Block { tail: true }, _)
                if self.is_pure(expr) =>
            {
                self.branching_condition(expr)
            }
            _ => {
                let term = self.term(expr);
                self.truth(term)
            }
        })
    }

    /// The value that a match looks at. Whatever computes it, it can be anything of its type.
    pub fn subject(&mut self, expr: ExprId) -> TermId {
        match self.file.view(expr) {
            (Kind::Tuple, parts)
                if !self.is_pure(expr) && parts.iter().all(|&part| self.file.kind(part) != Kind::Splat) =>
            {
                let parts: Vec<TermId> = parts.iter().map(|&part| deeper(|| self.subject(part))).collect();
                let declared = Type::Tuple(parts.iter().map(|_| Type::Unknown).collect());
                self.world.intern(TermInfo {
                    term: Term::Tuple(parts),
                    declared,
                    label: self.source(expr),
                    is_free: true,
                    is_frozen: true,
                })
            }
            _ if self.is_pure(expr)
                && !matches!(self.file.kind(expr), Kind::Binary(_) | Kind::Cast(_) | Kind::Index) =>
            {
                self.term(expr)
            }
            _ => {
                self.evaluate_for_effect(expr);
                self.world.fresh(self.source(expr), Type::Unknown, true)
            }
        }
    }

    fn branching_condition(&mut self, expr: ExprId) -> Formula {
        let file = self.file;
        let mut branches: Vec<(Formula, Formula)> = Vec::new();
        match file.view(expr) {
            (Kind::Match { .. }, [subject, arms @ ..]) => {
                let subject = self.term(*subject);
                for &[pattern, guard, body] in arms.iter().filter_map(|&arm| file.children(arm).as_array()) {
                    let tests = [self.pattern(subject, pattern), self.condition(guard)];
                    branches.push((self.world.formulas.all(tests), self.condition(body)));
                }
            }
            (Kind::Block { .. }, parts) => return parts.last().map_or(FALSE, |&only| self.condition(only)),
            (_, parts) => {
                for link in parts.chunks(2) {
                    branches.push((
                        if link.len() == 2 { self.condition(link[0]) } else { TRUE },
                        self.condition(link[link.len() - 1]),
                    ));
                }
            }
        }
        branches.into_iter().rfold(FALSE, |otherwise, (test, value)| {
            let outcomes =
                [self.world.formulas.all([test, value]), self.world.formulas.without(otherwise, test)];
            self.world.formulas.any(outcomes)
        })
    }

    /// `class` is a class, or a tuple or union of classes.
    pub fn instance_of(&mut self, term: TermId, class: ExprId) -> Formula {
        match (self.file.view(class), self.path(class)) {
            ((Kind::Tuple | Kind::Binary(Op::BitOr), classes), _) => {
                let each: Vec<Formula> =
                    classes.iter().map(|&class| deeper(|| self.instance_of(term, class))).collect();
                self.world.formulas.any(each)
            }
            (_, Some(path)) => match self.world.resolver.class(self.context.position, &path) {
                Class::Builtin("object") => TRUE,
                class => self.world.ask(term, Case::Instance(class)),
            },
            _ => {
                self.evaluate_for_effect(class);
                self.world.unknown()
            }
        }
    }

    fn compare(&mut self, op: Op, left: ExprId, right: ExprId) -> Option<Formula> {
        let file = self.file;
        let relation = match op {
            Op::Less => Relation::Less,
            Op::LessOrEqual => Relation::LessOrEqual,
            Op::Equal => Relation::Equal,
            Op::GreaterOrEqual => Relation::GreaterOrEqual,
            Op::Greater => Relation::Greater,
            Op::Is => Relation::Identical,
            Op::In => Relation::In,
            _ => return None,
        };
        if !self.is_pure(left) || !self.is_pure(right) {
            return None;
        }
        if let (Relation::In, (Kind::Tuple | Kind::Collect(Collection::List | Collection::Set), members)) =
            (relation, file.view(right))
        {
            let each: Option<Vec<Formula>> =
                members.iter().map(|&member| self.compare(Op::Equal, left, member)).collect();
            return Some(self.world.formulas.any(each?));
        }
        if !matches!(relation, Relation::Identical | Relation::In)
            && let Some(holds) = self.compare_integers(relation, left, right)
        {
            return Some(holds);
        }
        let is_constant = |expr: ExprId| {
            Literal::of(file, expr).is_some()
                || (self.path(expr).is_some() && !matches!(file.kind(expr), Kind::Var(_)))
        };
        let (left, relation, right) = match relation {
            Relation::In => (left, relation, right),
            _ if is_constant(left) && !is_constant(right) => (right, relation.reversed(), left),
            _ => (left, relation, right),
        };
        let term = self.term(left);
        match (relation, Literal::of(file, right)) {
            (Relation::Identical, Some(literal @ (Literal::None | Literal::Bool(_)))) => {
                return Some(self.equals(term, &literal));
            }
            (Relation::Equal, Some(Literal::Bool(value))) if !self.has_ownership() => {
                return Some(self.equals(term, &Literal::Integer(value.into())));
            }
            (Relation::Equal, Some(literal)) => return Some(self.equals(term, &literal)),
            (Relation::Equal | Relation::Identical, None)
                if let Some((holds, _)) = self.path(right).and_then(|path| self.variant(term, &path)) =>
            {
                return Some(holds);
            }
            (Relation::Less | Relation::LessOrEqual, Some(Literal::Integer(bound))) => {
                return Some(
                    self.world.ask(
                        term,
                        Case::Within { low: None, high: Some((bound, relation != Relation::Less)) },
                    ),
                );
            }
            (Relation::Greater | Relation::GreaterOrEqual, Some(Literal::Integer(bound))) => {
                return Some(self.world.ask(
                    term,
                    Case::Within { low: Some((bound, relation != Relation::Greater)), high: None },
                ));
            }
            _ => {}
        }
        let other = self.term(right);
        let epoch =
            if relation == Relation::Identical { 0 } else { self.epoch_of(term).max(self.epoch_of(other)) };
        Some(match relation {
            Relation::In => self.world.ask(term, Case::Related(relation, other, epoch)),
            _ if other < term => self.world.ask(other, Case::Related(relation.reversed(), term, epoch)),
            _ => self.world.ask(term, Case::Related(relation, other, epoch)),
        })
    }

    fn compare_integers(&mut self, relation: Relation, left: ExprId, right: ExprId) -> Option<Formula> {
        let mut present = Vec::new();
        let first = self.sum(left, false, &mut present);
        let right = self.sum(right, first.is_some(), &mut present)?;
        let difference = first.or_else(|| self.sum(left, true, &mut present))?.plus(-1, &right)?;
        let (low, high) = match relation {
            Relation::Less => (None, Some(-1)),
            Relation::LessOrEqual => (None, Some(0)),
            Relation::Greater => (Some(1), None),
            Relation::GreaterOrEqual => (Some(0), None),
            _ => (Some(0), Some(0)),
        };
        // Ordering `None` raises, but comparing it for equality does not: two of them are equal.
        present.retain(|&is_present| relation == Relation::Equal && is_present != TRUE);
        let absent: Vec<Formula> =
            present.iter().map(|&is_present| self.world.formulas.not(is_present)).collect();
        let both_absent = if absent.len() == 2 { self.world.formulas.all(absent) } else { FALSE };
        present.push(self.world.formulas.between(low, &difference, high));
        let holds = self.world.formulas.all(present);
        Some(self.world.formulas.any([holds, both_absent]))
    }
}

impl Relation {
    fn reversed(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Greater => Self::Less,
            symmetric => symmetric,
        }
    }
}

impl World<'_> {
    /// That a term is not `None`, in a language where any value may be.
    pub fn is_present(&mut self, term: TermId) -> Formula {
        if self.resolver.semantics.ownership || matches!(self.info(term).term, Term::Literal(_)) {
            return TRUE;
        }
        let is_none = self.ask(term, Case::Literal(Literal::None));
        self.formulas.not(is_none)
    }
}

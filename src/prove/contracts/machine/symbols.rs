//! Makes values, and takes a symbol apart into its cases when code looks at it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::frame::State;
use super::objects::{LENGTH, LENGTH_TYPE};
use super::values::{
    Asked, BOOLEAN, Bounds, Cases, Cause, Object, Question, Shape, Symbol, Tag, Value, numbered,
};
use super::{Machine, Mode};
use crate::ir::{Builtin, Form, NOT_A_STRING, Null, deeper};
use crate::prove::catalog::{DeclaredId, Literal};
use crate::prove::solver::{Formula, Sum, TRUE};
use crate::prove::translation::Engine;
use crate::prove::types::{Fields, Type};

/// One way that a value of a type may be.
enum Way<'a> {
    Scalar(Type),
    Object(Tag<'a>, Fields),
}

impl Way<'_> {
    fn fields(&self) -> &[(String, Type)] {
        if let Self::Object(_, fields) = self { fields } else { &[] }
    }
}

impl<'a> Machine<'a> {
    pub fn atom(&mut self) -> Formula {
        self.formulas.atom(self.values.next())
    }

    /// When `holds` is true, and so is something of which nothing is known.
    pub fn and_unknown(&mut self, holds: Formula) -> Formula {
        let unknown = self.atom();
        self.formulas.all([holds, unknown])
    }

    pub fn boolean(&mut self, holds: Formula) -> Value {
        self.values.add(Shape::Boolean(holds))
    }

    pub fn integer(&mut self, value: i128) -> Value {
        self.values.add(Shape::Integer(Sum { constant: value, ..Sum::default() }, (None, None)))
    }

    pub fn object(&mut self, tag: Tag<'a>, fields: Vec<(String, Value)>) -> Value {
        self.values.add(Shape::Object(Object { tag, fields, epoch: self.state.epoch, may_be_derived: false }))
    }

    /// What a function gives that returns nothing.
    pub fn nothing(&mut self) -> Value {
        if matches!(self.semantics.null, Null::Value(_)) {
            self.values.add(Shape::Null)
        } else {
            self.object(Tag::Tuple, Vec::new())
        }
    }

    pub fn literal(&mut self, literal: &Literal) -> Value {
        match (literal, self.semantics.null) {
            (&Literal::Integer(value), _) => self.integer(value),
            (&Literal::Character(letter), _) => self.integer(letter as i128),
            (&Literal::Bool(value), _) => self.boolean(value.into()),
            (Literal::None, Null::Variant(name)) => self.object(Tag::Standard(name), Vec::new()),
            (Literal::None, Null::Value(_)) => self.values.add(Shape::Null),
            (Literal::Text(text), _) if text.starts_with(NOT_A_STRING) => self.values.unknown(),
            (Literal::Text(text), _) => self.values.text(text),
        }
    }

    /// Any value of a type.
    pub fn symbol(&mut self, declared: Type) -> Value {
        self.symbol_in(None, self.values.cause, declared)
    }

    /// The same, as a part of a `whole`.
    fn symbol_in(&mut self, whole: Option<Value>, cause: Option<Cause>, declared: Type) -> Value {
        let State { guard: exists, epoch, .. } = self.state;
        self.values.add_symbol(Symbol { cause, declared, exists, epoch, depth: 0, whole })
    }

    /// The answer to a question whose result is not understood. It is the same for the same values, until unknown code
    /// runs. It is asked where `when` holds.
    pub fn ask(&mut self, when: Formula, question: Question<'a>, about: &[Value], declared: Type) -> Value {
        self.exclude_from_witness(when);
        self.behaviour.reads_what_can_change = true;
        self.remembered((question, about.to_vec(), self.state.epoch), declared)
    }

    pub fn ask_whether(&mut self, when: Formula, question: Question<'a>, about: &[Value]) -> Formula {
        let answer = self.ask(when, question, about, BOOLEAN);
        self.truth(answer)
    }

    pub fn remembered(&mut self, asked: Asked<'a>, declared: Type) -> Value {
        if let Some(&known) = self.values.answers.get(&asked) {
            return known;
        }
        let (_, about, _) = &asked;
        let inherited = about.iter().find_map(|&value| match *self.values.shape(value) {
            Shape::Unknown(number) => self.values.cause_of(number),
            _ => None,
        });
        let cause = inherited.or(self.values.cause);
        let answer = self.symbol_in(about.first().copied(), cause, declared);
        self.values.answers.insert(asked, answer);
        answer
    }

    pub fn cases(&mut self, value: Value) -> Cases {
        if let Some(known) = self.values.cases(value) {
            return Rc::clone(known);
        }
        let cases: Cases = deeper(|| match self.values.shape(value).clone() {
            _ if let Some(symbol) = self.values.symbol(value).cloned() => {
                self.because_of(symbol.cause, |this| this.expand(value, &symbol))
            }
            Shape::Choice(..) if self.budget.is_spent() => [(TRUE, self.values.unknown())].into(),
            Shape::Choice(test, one, other) => {
                let (mut all, mut positions) = (Vec::<(Formula, Value)>::new(), FxHashMap::default());
                for (test, value) in [(test, one), (self.formulas.not(test), other)] {
                    for &(holds, case) in self.cases(value).iter() {
                        let holds = self.formulas.all([test, holds]);
                        let position = *positions.entry(case).or_insert(all.len());
                        match all.get_mut(position) {
                            Some((earlier, _)) => *earlier = self.formulas.any([*earlier, holds]),
                            None => all.push((holds, case)),
                        }
                    }
                }
                all.into()
            }
            _ => [(TRUE, value)].into(),
        });
        self.budget.spend(cases.len());
        self.values.note_cases(value, &cases);
        cases
    }

    /// When `holds` is true of the value. It is told when the value is that case.
    pub fn when(
        &mut self,
        value: Value,
        mut holds: impl FnMut(&mut Self, Formula, Value) -> Formula,
    ) -> Formula {
        let cases = self.cases(value);
        self.any_of(cases.iter(), |this, &(is_case, case)| {
            let parts = [is_case, holds(this, is_case, case)];
            this.formulas.all(parts)
        })
    }

    /// The value that `make` gives for whichever case `value` is. It is told when the value is that case.
    pub fn map_cases(
        &mut self,
        value: Value,
        mut make: impl FnMut(&mut Self, Formula, Value) -> Value,
    ) -> Value {
        let cases = self.cases(value);
        let each = Vec::from_iter(cases.iter().map(|&(is_case, case)| (is_case, make(self, is_case, case))));
        self.values.one_of(&each)
    }

    /// Whether something is true of the shape of each of a value's cases.
    pub fn all_cases(&mut self, value: Value, holds: impl Fn(&Shape) -> bool) -> bool {
        self.cases(value).iter().all(|&(_, case)| holds(self.values.shape(case)))
    }

    /// What a value of one type that is no union may be, without looking into any.
    fn ways(&self, declared: &Type) -> Vec<Way<'a>> {
        let program = self.program;
        match *declared {
            Type::Never => Vec::new(),
            Type::Declared(id) if program.is_structural(id) => vec![Way::Scalar(Type::Unknown)],
            Type::Declared(id)
                if program.declaration(id).form != Form::Enum || program.declaration(id).closed =>
            {
                // A witness has just one class. For a proof, "may be derived" covers the subclasses.
                let derived = program.subclasses(id).iter().filter(|_| self.mode.is_refuting());
                let is_possible = |class: &&DeclaredId| !self.mode.is_refuting() || self.can_occur(**class);
                let classes = [&id].into_iter().chain(derived).filter(is_possible);
                let way = |class, variant| {
                    let fields = program.fields(class, variant).iter();
                    let fields = fields.map(|(name, held)| ((*name).to_owned(), held.clone()));
                    Way::Object(Tag::Declared(class, variant), fields.collect())
                };
                let ways = |&class| {
                    (0..program.declaration(class).variants.len()).map(move |variant| way(class, variant))
                };
                classes.flat_map(ways).collect()
            }
            Type::Builtin(_, Builtin::Enum(_), _) => {
                let variants = program.resolver(self.frame.scope.position).variants(declared, |_| true);
                variants.into_iter().map(|(name, fields)| Way::Object(Tag::Standard(name), fields)).collect()
            }
            Type::Tuple(ref parts) => vec![Way::Object(Tag::Tuple, numbered(parts.clone()))],
            Type::Builtin(_, Builtin::Sequence, _) | Type::Slice(_) => {
                vec![Way::Object(Tag::Sequence, vec![(LENGTH.to_owned(), LENGTH_TYPE)])]
            }
            _ => vec![Way::Scalar(declared.clone())],
        }
    }

    /// Whether a value of just this type is known to be possible, with any fields that its invariants allow.
    fn can_occur(&self, id: DeclaredId) -> bool {
        let program = self.program;
        program.declaration(id).form != Form::Class
            || (!program.may_be_abstract(id)
                && (program.is_made_from_fields(id)
                    || program.fields(id, 0).is_empty()
                    || !self.shared.contracts.invariants(id).is_empty()))
    }

    fn expand(&mut self, value: Value, symbol: &Symbol) -> Cases {
        let mut ways = Vec::from_iter(symbol.declared.alternatives().iter().flat_map(|part| self.ways(part)));
        ways.retain(|way| way.fields().iter().all(|(_, declared)| *declared != Type::Never));
        self.budget.spend(ways.iter().map(|way| 1 + way.fields().len()).sum());
        let count = ways.len();
        let depth = symbol.depth + usize::from(count > 1);
        if count > 1 && matches!(self.mode, Mode::Refute { depth: limit } if depth > limit) {
            ways.retain(|way| way.fields().iter().all(|(_, declared)| self.is_flat(declared)));
        }
        if ways.len() < count {
            self.budget.cut();
        }
        if ways.is_empty() {
            self.keep_out_of_witness(symbol);
            return [(TRUE, self.values.unknown())].into();
        }
        let mut none_yet = TRUE;
        let case = |(index, way): (usize, &Way<'a>)| {
            let chosen = if index + 1 < ways.len() { self.atom() } else { TRUE };
            let holds = self.formulas.all([none_yet, chosen]);
            none_yet = self.formulas.without(none_yet, chosen);
            let exists = self.formulas.all([symbol.exists, holds]);
            let part = Symbol { exists, depth, whole: Some(value), ..symbol.clone() };
            match way {
                Way::Object(tag, fields) => (holds, self.any_object(*tag, fields, &part)),
                Way::Scalar(declared) => (holds, self.any_scalar(declared)),
            }
        };
        ways.iter().enumerate().map(case).collect()
    }

    /// No value of the symbol is known to occur.
    pub fn keep_out_of_witness(&mut self, symbol: &Symbol) {
        if self.mode.is_refuting() {
            self.premises.add(self.formulas.not(symbol.exists));
        }
    }

    /// Whether its values hold no declared type that has fields, and so cannot be deep.
    fn is_flat(&self, declared: &Type) -> bool {
        match declared {
            &Type::Declared(id) => [&id]
                .into_iter()
                .chain(self.program.subclasses(id))
                .all(|&class| !self.program.has_own_fields(class)),
            Type::Builtin(_, Builtin::Enum(_), parts) | Type::Tuple(parts) | Type::Union(parts) => {
                parts.iter().all(|part| self.is_flat(part))
            }
            _ => true,
        }
    }

    /// When an integer is within the bounds of its type. For a witness, a width that is not known is that of most machines.
    pub fn fits(&mut self, sum: &Sum, (low, high): Bounds) -> Formula {
        let has_width = self.mode.is_refuting() && self.semantics.integers_are_bounded;
        let [least, most] = [i64::MIN, i64::MAX].map(|end| has_width.then_some(end.into()));
        self.formulas.between(low.or(least), sum, high.or(most))
    }

    /// An integer that comes from a literal takes the bounds of the type that it is declared with. Beyond them, it has overflowed.
    pub fn with_bounds_of(&mut self, declared: &Type, value: Value) -> Value {
        let &Type::Builtin(_, Builtin::Integer(low, high), _) = declared else { return value };
        let has_them = self.values.symbol(value).is_some_and(|symbol| symbol.declared == *declared);
        if has_them || !self.is_integer(value) {
            return value;
        }
        self.map_cases(value, |this, is_case, case| match this.values.shape(case).clone() {
            Shape::Integer(sum, _) => {
                if this.mode.is_refuting() && this.semantics.integers_are_bounded {
                    let fits = this.fits(&sum, (low, high));
                    let overflows = this.formulas.without(is_case, fits);
                    this.exclude_from_witness(overflows);
                }
                this.values.add(Shape::Integer(sum, (low, high)))
            }
            _ => case,
        })
    }

    fn any_scalar(&mut self, declared: &Type) -> Value {
        let variable = Sum::variable(self.values.next());
        let bounds = match declared {
            Type::Literal(literal) => return self.literal(literal),
            Type::Builtin(_, Builtin::Boolean, _) => {
                let atom = self.atom();
                return self.boolean(atom);
            }
            Type::Builtin(_, Builtin::Text, _) => return self.values.add(Shape::Text(variable)),
            &Type::Builtin(_, Builtin::Integer(low, high), _) => (low, high),
            Type::Builtin(_, Builtin::Character, _) if self.mode.is_refuting() => (Some(0), Some(0xd7ff)),
            Type::Builtin(_, Builtin::Character, _) | Type::SomeInteger => (None, None),
            _ => {
                return self
                    .because_of(self.values.cause.or(Some(Cause::Untyped)), |this| this.values.unknown());
            }
        };
        let fits = self.fits(&variable, bounds);
        self.premises.add(fits);
        self.values.add(Shape::Integer(variable, bounds))
    }
}

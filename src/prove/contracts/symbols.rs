//! Makes values, and takes a symbol apart into its cases when code looks at it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::machine::{Machine, Mode};
use super::objects::{LENGTH, LENGTH_TYPE};
use super::values::{Bounds, Cases, Cause, Object, Shape, Symbol, Tag, Value, Values};
use crate::ir::{Builtin, Form, Null, deeper};
use crate::prove::catalog::{DeclaredId, Literal};
use crate::prove::formula::{FALSE, Formula, Sum, TRUE};
use crate::prove::types::Type;

/// An object's tag, and the types of its fields.
type Parts<'a> = (Tag<'a>, Vec<(String, Type)>);

impl<'a> Machine<'a> {
    pub fn atom(&mut self) -> Formula {
        self.formulas.atom(self.values.next())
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
            (&Literal::Bool(value), _) => self.boolean(if value { TRUE } else { FALSE }),
            (Literal::None, Null::Variant(name)) => self.object(Tag::Standard(name), Vec::new()),
            (Literal::None, Null::Value(_)) => self.values.add(Shape::Null),
            (Literal::Text(text), _) if text.starts_with(crate::ir::NOT_A_STRING) => self.values.unknown(),
            (Literal::Text(text), _) => {
                let texts = &mut self.values.texts;
                let position = texts.iter().position(|known| known == text).unwrap_or(texts.len());
                texts.extend((position == texts.len()).then(|| text.clone()));
                self.values.add(Shape::Text(Sum { constant: position as i128 + 1, ..Sum::default() }))
            }
        }
    }

    /// Any value of a type.
    pub fn symbol(&mut self, declared: Type, whole: Option<Value>) -> Value {
        self.values.add_symbol(Symbol {
            cause: self.values.cause,
            declared,
            exists: self.state.guard,
            epoch: self.state.epoch,
            depth: 0,
            whole,
            cases: None,
        })
    }

    pub fn cases(&mut self, value: Value) -> Cases {
        if let Some(known) = self.flattened.get(&value) {
            return Rc::clone(known);
        }
        let cases: Cases = deeper(|| match self.values.shape(value).clone() {
            Shape::Symbol(position) => {
                self.because_of(self.values.symbols[position].cause, |this| this.expand(value, position))
            }
            Shape::Choice(..) if self.has_given_up() => [(TRUE, self.values.unknown())].into(),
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
        self.steps += cases.len();
        self.flattened.insert(value, Rc::clone(&cases));
        cases
    }

    /// When `holds` is true of the value. It is told when the value is that case.
    pub fn when(
        &mut self,
        value: Value,
        mut holds: impl FnMut(&mut Self, Formula, Value) -> Formula,
    ) -> Formula {
        let cases = self.cases(value);
        let each = cases.iter().map(|&(is_case, case)| {
            let parts = [is_case, holds(self, is_case, case)];
            self.formulas.all(parts)
        });
        let each = Vec::from_iter(each);
        self.formulas.any(each)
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

    /// What a value of a type may be, without looking into any: each is a type, and a tag with its fields if it has any.
    fn forms(&self, declared: &Type) -> Vec<(Type, Option<Parts<'a>>)> {
        let program = self.program;
        let mut forms = Vec::new();
        for alternative in declared.alternatives() {
            let mut add = |tag, fields| forms.push((alternative.clone(), Some((tag, fields))));
            match alternative {
                Type::Never => {}
                &Type::Declared(id) if program.is_structural(id) => forms.push((Type::Unknown, None)),
                &Type::Declared(id)
                    if program.declaration(id).form != Form::Enum || program.declaration(id).closed =>
                {
                    // A witness has just one class. For a proof, "may be derived" covers the subclasses.
                    let derived = program.subclasses(id).iter().filter(|_| self.mode.is_refuting());
                    for &class in [&id]
                        .into_iter()
                        .chain(derived)
                        .filter(|&&class| !self.mode.is_refuting() || self.can_occur(class))
                    {
                        for variant in 0..program.declaration(class).variants.len() {
                            add(
                                Tag::Declared(class, variant),
                                program
                                    .fields(class, variant)
                                    .iter()
                                    .map(|(name, declared)| ((*name).to_owned(), declared.clone()))
                                    .collect(),
                            );
                        }
                    }
                }
                Type::Builtin(_, Builtin::Enum(variants), _) => {
                    for (name, held) in *variants {
                        add(
                            Tag::Standard(name),
                            held.iter()
                                .map(|&argument| ("0".to_owned(), alternative.argument(argument)))
                                .collect(),
                        );
                    }
                }
                Type::Tuple(parts) => add(
                    Tag::Tuple,
                    parts
                        .iter()
                        .enumerate()
                        .map(|(position, part)| (position.to_string(), part.clone()))
                        .collect(),
                ),
                Type::Builtin(_, Builtin::Sequence, _) | Type::Slice(_) => {
                    add(Tag::Sequence, vec![(LENGTH.to_owned(), LENGTH_TYPE)])
                }
                _ => forms.push((alternative.clone(), None)),
            }
        }
        let has_values = |(_, fields): &Parts| fields.iter().all(|(_, declared)| *declared != Type::Never);
        forms.retain(|(_, parts)| parts.as_ref().is_none_or(has_values));
        forms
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

    fn expand(&mut self, value: Value, position: usize) -> Cases {
        let symbol = self.values.symbols[position].clone();
        let mut forms = self.forms(&symbol.declared);
        self.steps += forms
            .iter()
            .map(|(_, parts)| parts.as_ref().map_or(1, |(_, fields)| 1 + fields.len()))
            .sum::<usize>();
        let depth = symbol.depth + usize::from(forms.len() > 1);
        if let Mode::Refute { depth: limit } = self.mode
            && depth > limit
            && forms.len() > 1
        {
            let count = forms.len();
            forms.retain(|(_, parts)| {
                parts.iter().flat_map(|(_, fields)| fields).all(|(_, declared)| self.is_flat(declared))
            });
            self.was_cut |= forms.len() < count;
        }
        let (mut cases, mut none_yet) = (Vec::new(), TRUE);
        for (index, (declared, parts)) in forms.iter().enumerate() {
            let chosen = if index + 1 < forms.len() { self.atom() } else { TRUE };
            let holds = self.formulas.all([none_yet, chosen]);
            none_yet = self.formulas.without(none_yet, chosen);
            let part = Symbol {
                exists: self.formulas.all([symbol.exists, holds]),
                depth,
                whole: Some(value),
                ..symbol.clone()
            };
            cases.push((
                holds,
                match parts {
                    Some((tag, fields)) => self.any_object(*tag, fields, &part),
                    None => self.any_scalar(declared),
                },
            ));
        }
        // An object without fields is the same in all symbols.
        let has_fields = |values: &Values, case| matches!(values.shape(case), Shape::Object(object) if !object.fields.is_empty());
        let owned = Vec::from_iter(
            cases.iter().filter(|&&(_, case)| has_fields(&self.values, case)).map(|&(_, case)| (case, value)),
        );
        self.values.owners.extend(owned);
        if cases.is_empty() {
            self.facts.extend(self.mode.is_refuting().then(|| self.formulas.not(symbol.exists)));
            cases.push((TRUE, self.values.unknown()));
        }
        self.values.symbols[position].cases.insert(cases.into()).clone()
    }

    /// Whether its values hold no declared type that has fields, and so cannot be deep.
    fn is_flat(&self, declared: &Type) -> bool {
        match declared {
            &Type::Declared(id) => {
                let has_fields = |class: &DeclaredId| {
                    self.program.declaration(*class).variants.iter().any(|variant| !variant.fields.is_empty())
                };
                !has_fields(&id) && !self.program.subclasses(id).iter().any(has_fields)
            }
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
        if self.values.symbol(value).is_some_and(|symbol| symbol.declared == *declared)
            || !self.is_integer(value)
        {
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
        self.facts.push(fits);
        self.values.add(Shape::Integer(variable, bounds))
    }
}

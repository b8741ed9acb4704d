//! Symbolic values. One that comes from outside starts as a symbol, and is taken apart only when code looks at it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::ir::{Builtin, ExprId, Op, index_type};
use crate::prove::catalog::DeclaredId;
use crate::prove::contracts::program::{ConstantId, ContractId, Subject};
use crate::prove::solver::{FALSE, Formula, Sum, TRUE};
use crate::prove::types::{Class, Type};

index_type! {
    /// Equal ids are the same value. Other ids may be too.
    Value
}

pub const BOOLEAN: Type = Type::Builtin("", Builtin::Boolean, Vec::new());

/// Counts the points at which unknown code may have changed what can change.
pub type Epoch = u32;
/// The least and the greatest value of an integer's type.
pub type Bounds = (Option<i128>, Option<i128>);
/// The ways that a value may be, each with when it is so. They exclude each other, and none is a choice or a symbol.
pub type Cases = Rc<[(Formula, Value)]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Tag<'a> {
    /// With the position of its variant, which is 0 for a struct or a class.
    Declared(DeclaredId, usize),
    /// A variant of a standard enum.
    Standard(&'a str),
    Tuple,
    /// All that is known of it is its length.
    Sequence,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Object<'a> {
    pub tag: Tag<'a>,
    pub fields: Vec<(String, Value)>,
    /// When the fields had these values.
    pub epoch: Epoch,
    /// It may belong to a class that derives from its own.
    pub may_be_derived: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape<'a> {
    Integer(Sum, Bounds),
    Boolean(Formula),
    /// Texts are numbered, since all that is asked of them is whether they are equal.
    Text(Sum),
    Null,
    Object(Object<'a>),
    /// The first if the formula holds, and else the second.
    Choice(Formula, Value, Value),
    /// Its position among the symbols.
    Symbol(usize),
    /// Nothing is known of it but that it is itself.
    Unknown(u32),
}

/// An operation whose result is not understood.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Question<'a> {
    Field(String),
    /// A field of a value that is known to have this tag.
    FieldOf(Tag<'a>, String),
    Length,
    Element,
    Truth,
    /// The integer that a value is.
    Number,
    Operator(Op),
    /// It is rounded towards zero if it `truncates`, and else down.
    Quotient {
        divisor: i128,
        truncates: bool,
    },
    Inverse,
    Cast(String),
    HasTag(Tag<'a>),
    /// With the position of the file that names the class, if it is known by its name alone.
    Instance(Class, usize),
    /// Whether the first value is an instance of the second.
    InstanceOfValue,
    /// A name from outside, as a function or its contracts see it.
    Global(Subject, String),
    Constant(ConstantId),
    /// A formatted text, by the address of its tree and its node there.
    Text(usize, ExprId),
}

/// What was asked, of which values and when.
pub type Asked<'a> = (Question<'a>, Vec<Value>, Epoch);

/// Why little is known of a value.
#[derive(Clone, Copy)]
pub enum Cause {
    /// It comes from this node of the function under test.
    Code(ExprId),
    /// It comes from the contract that is checked, and from this node of it if that is an expression.
    Contract(ContractId, Option<ExprId>),
    /// It is a parameter that the function may have changed.
    Mutable,
    /// It is a part of an argument, and has no type that is understood.
    Untyped,
}

#[derive(Clone)]
pub struct Symbol {
    /// `None` for an argument and its parts.
    pub cause: Option<Cause>,
    pub declared: Type,
    /// When there is such a value at all. Its type's invariants say nothing otherwise.
    pub exists: Formula,
    pub epoch: Epoch,
    /// How many choices lie between it and the value that it is a part of.
    pub depth: usize,
    pub whole: Option<Value>,
}

#[derive(Default)]
pub struct Values<'a> {
    shapes: Vec<Shape<'a>>,
    ids: FxHashMap<Shape<'a>, Value>,
    symbols: Vec<Symbol>,
    texts: Vec<String>,
    cases: FxHashMap<Value, Cases>,
    pub answers: FxHashMap<Asked<'a>, Value>,
    /// For a value whose class is not settled, the classes that it was tested for.
    tested_classes: FxHashMap<Value, Vec<(Class, Formula)>>,
    /// For an object that is one case of a symbol, that symbol.
    pub owners: FxHashMap<Value, Value>,
    /// That of the values that are made now.
    pub cause: Option<Cause>,
    /// One for each number that was given to an atom, an integer variable, an unknown value or an epoch, from 1.
    causes: Vec<Option<Cause>>,
}

impl<'a> Values<'a> {
    pub fn shape(&self, value: Value) -> &Shape<'a> {
        &self.shapes[value.index()]
    }

    pub fn tag(&self, case: Value) -> Option<Tag<'a>> {
        if let Shape::Object(object) = self.shape(case) { Some(object.tag) } else { None }
    }

    pub fn add(&mut self, shape: Shape<'a>) -> Value {
        *self.ids.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push(shape.clone());
            Value::new(self.shapes.len() - 1)
        })
    }

    pub fn next(&mut self) -> u32 {
        self.causes.push(self.cause);
        self.causes.len() as u32
    }

    pub fn cause_of(&self, number: u32) -> Option<Cause> {
        *self.causes.get((number as usize).checked_sub(1)?)?
    }

    pub fn unknown(&mut self) -> Value {
        let number = self.next();
        self.add(Shape::Unknown(number))
    }

    pub fn add_symbol(&mut self, symbol: Symbol) -> Value {
        self.symbols.push(symbol);
        self.add(Shape::Symbol(self.symbols.len() - 1))
    }

    pub fn symbol(&self, value: Value) -> Option<&Symbol> {
        if let &Shape::Symbol(position) = self.shape(value) { self.symbols.get(position) } else { None }
    }

    pub fn text(&mut self, text: &str) -> Value {
        let position = self.texts.iter().position(|known| known == text).unwrap_or(self.texts.len());
        self.texts.extend((position == self.texts.len()).then(|| text.to_owned()));
        self.add(Shape::Text(Sum { constant: position as i128 + 1, ..Sum::default() }))
    }

    /// `None` if the code names no text with this number.
    pub fn text_of(&self, number: i128) -> Option<&String> {
        self.texts.get(usize::try_from(number - 1).ok()?)
    }

    /// `None` if no code has looked at the value.
    pub fn cases(&self, value: Value) -> Option<&Cases> {
        self.cases.get(&value)
    }

    pub fn note_cases(&mut self, value: Value, cases: &Cases) {
        if self.symbol(value).is_some() {
            // An object without fields is the same in all symbols.
            let has_fields = |case: &Value| matches!(&self.shapes[case.index()], Shape::Object(object) if !object.fields.is_empty());
            self.owners
                .extend(cases.iter().map(|&(_, case)| case).filter(has_fields).map(|case| (case, value)));
        }
        self.cases.insert(value, Rc::clone(cases));
    }

    pub fn tested_classes(&self, case: Value) -> &[(Class, Formula)] {
        self.tested_classes.get(&case).map_or(&[], Vec::as_slice)
    }

    pub fn note_tested_class(&mut self, case: Value, class: Class, is_instance: Formula) {
        self.tested_classes.entry(case).or_default().push((class, is_instance));
    }

    pub fn choice(&mut self, test: Formula, one: Value, other: Value) -> Value {
        match test {
            _ if one == other || test == TRUE => one,
            FALSE => other,
            _ => self.add(Shape::Choice(test, one, other)),
        }
    }

    /// One of the `options` must hold.
    pub fn one_of(&mut self, options: &[(Formula, Value)]) -> Value {
        let Some((&(_, last), earlier)) = options.split_last() else { return self.unknown() };
        earlier.iter().rfold(last, |otherwise, &(test, value)| self.choice(test, value, otherwise))
    }
}

/// The parts of a tuple, as fields.
pub fn numbered<T>(parts: Vec<T>) -> Vec<(String, T)> {
    parts.into_iter().enumerate().map(|(position, part)| (position.to_string(), part)).collect()
}

//! Symbolic values. Each remembers where it comes from, and equal ones have one class.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Name, Semantics, deeper, index_type};
use crate::verify::head::Head;
use crate::verify::vocabulary::{OriginId, Vocabulary};

index_type! {
    /// A value of [`Values`].
    ValueId
}

/// What equal values have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Class(usize);

struct Node {
    head: Head,
    parts: Vec<ValueId>,
    class: Class,
    /// `None` for what a variable holds at the start, until it is read.
    origin: Option<OriginId>,
}

pub struct Values<'a> {
    pub vocabulary: Vocabulary<'a>,
    nodes: Vec<Node>,
    classes: FxHashMap<(Head, Vec<Class>), Class>,
    serial: u32,
    /// The value of what has none.
    pub(super) nothing: ValueId,
}

impl<'a> Values<'a> {
    pub fn new(vocabulary: Vocabulary<'a>) -> Self {
        let mut values = Self {
            vocabulary,
            nodes: Vec::new(),
            classes: FxHashMap::default(),
            serial: 0,
            nothing: ValueId::new(0),
        };
        values.nothing = values.add(Head::Tuple, Vec::new(), None);
        values
    }

    pub fn semantics(&self) -> &'static Semantics {
        self.vocabulary.semantics
    }

    pub fn text(&self, name: Name) -> &str {
        self.vocabulary.text(name)
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// A number that nothing has had before.
    pub fn serial(&mut self) -> u32 {
        self.serial += 1;
        self.serial
    }

    /// A value just as it is given. [`Self::make`] simplifies it.
    pub fn add(&mut self, head: Head, parts: Vec<ValueId>, origin: Option<OriginId>) -> ValueId {
        let next = Class(self.classes.len());
        let key = (head, Vec::from_iter(parts.iter().map(|&part| self.class(part))));
        let class = *self.classes.entry(key).or_insert(next);
        self.nodes.push(Node { head, parts, class, origin });
        ValueId::new(self.nodes.len() - 1)
    }

    pub fn head(&self, value: ValueId) -> Head {
        self.nodes[value.index()].head
    }

    pub fn parts(&self, value: ValueId) -> &[ValueId] {
        &self.nodes[value.index()].parts
    }

    pub fn view(&self, value: ValueId) -> (Head, &[ValueId]) {
        (self.head(value), self.parts(value))
    }

    pub fn class(&self, value: ValueId) -> Class {
        self.nodes[value.index()].class
    }

    pub fn origin(&self, value: ValueId) -> Option<OriginId> {
        self.nodes[value.index()].origin
    }

    pub fn are_equal(&self, one: ValueId, other: ValueId) -> bool {
        self.class(one) == self.class(other)
    }

    pub fn with_origin(&mut self, value: ValueId, origin: Option<OriginId>) -> ValueId {
        self.add(self.head(value), self.parts(value).to_vec(), origin)
    }

    /// The values that it is made of. Those with which paths came to a join are only its history.
    pub fn operands(&self, value: ValueId) -> &[ValueId] {
        if matches!(self.head(value), Head::Either(_)) { &[] } else { self.parts(value) }
    }

    /// Visits each class among some values and their operands once, parents first. `visit` says whether to go on to the operands.
    pub fn visit(&self, roots: impl IntoIterator<Item = ValueId>, mut visit: impl FnMut(ValueId) -> bool) {
        let mut seen = FxHashSet::default();
        let mut waiting = Vec::from_iter(roots);
        waiting.reverse();
        while let Some(value) = waiting.pop() {
            if seen.insert(self.class(value)) && visit(value) {
                waiting.extend(self.operands(value).iter().rev());
            }
        }
    }

    /// Makes a value again, with `wrap` choosing a head to put around each of its operands, and around itself.
    pub fn wrapping(
        &mut self,
        value: ValueId,
        wrap: &impl Fn(&Self, ValueId) -> Option<Head>,
        done: &mut FxHashMap<ValueId, ValueId>,
    ) -> ValueId {
        if let Some(&result) = done.get(&value) {
            return result;
        }
        let before = self.operands(value).to_vec();
        let after = Vec::from_iter(before.iter().map(|&part| deeper(|| self.wrapping(part, wrap, done))));
        let origin = self.origin(value);
        let inner = if after == before { value } else { self.add(self.head(value), after, origin) };
        let result = wrap(self, value).map_or(inner, |head| self.add(head, vec![inner], origin));
        done.insert(value, result);
        result
    }

    /// Without the marks of what may have changed it.
    pub fn ageless(&self, mut value: ValueId) -> ValueId {
        while let (Head::Earlier(_), &[inner]) = self.view(value) {
            value = inner;
        }
        value
    }
}

//! What an effect may have changed. A value that was read before it is marked as [`Head::Earlier`], and so no longer equals the
//! same expression read after it. That is how an argument shows up that is now worked out too soon.
//!
//! An assignment changes its place. A call may change what it is given: the contents of a collection, and any field that some
//! code at hand assigns. It may also change any free name that such code assigns.

use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::{Machine, State};
use super::values::{Class, ValueId, Values};
use crate::ir::Op;
use crate::verify::head::{Cause, Destination, Head};

/// The values that an effect can reach.
fn given(values: &Values, effect: ValueId) -> FxHashSet<Class> {
    let roots = match values.view(effect) {
        (Head::Call, &[callee, ref arguments @ ..]) if matches!(values.head(callee), Head::Field(_)) => {
            [values.parts(callee), arguments].concat()
        }
        // The step of a loop only changes its iterator.
        (Head::Next, parts) => return parts.iter().map(|&part| values.class(part)).collect(),
        (Head::Index | Head::Binary(_) | Head::Store(Destination::Shared), _) => Vec::new(),
        (_, parts) => parts.to_vec(),
    };
    let mut all = FxHashSet::default();
    values.visit(roots, |value| {
        let head = values.head(value);
        if !head.is_literal() && !is_module(values, value) {
            all.insert(values.class(value));
        }
        let wraps = matches!(
            head,
            Head::Object(_) | Head::Tuple | Head::Collect(_) | Head::Record(_) | Head::Variant(_)
        );
        wraps || matches!(head, Head::Member(_) | Head::Address | Head::Success | Head::Other(_))
    });
    all
}

/// Whether a value is a free name with a field, such as `os.path`, which more likely holds functions than state.
fn is_module(values: &Values, value: ValueId) -> bool {
    let is_outside = |root| matches!(values.head(root), Head::Free(name) if values.text(name) != values.semantics().names.receiver);
    !values.semantics().inlining.members_are_in_scope
        && matches!(values.view(value), (Head::Field(_), &[root]) if is_outside(root))
}

/// Whether a value is one of the `given`, or a field or an element of one.
fn is_reached(values: &Values, given: &FxHashSet<Class>, mut value: ValueId) -> bool {
    loop {
        match values.view(value) {
            _ if given.contains(&values.class(value)) => return true,
            (Head::Field(_) | Head::Index | Head::Target, parts) => value = parts[0],
            _ => return false,
        }
    }
}

impl Machine<'_, '_> {
    /// Why an effect may have changed what a value would be if it were worked out again.
    fn cause(&self, effect: ValueId, given: &FxHashSet<Class>, value: ValueId) -> Option<Cause> {
        let values = &self.values;
        let (head, parts) = values.view(value);
        let is_given = |part: &ValueId| given.contains(&values.class(*part));
        let stored = match values.view(effect) {
            (Head::Store(place), [needs @ .., _]) => Some((place, needs)),
            _ => None,
        };
        let is_same_place =
            |needs: &[ValueId]| needs.iter().zip(parts).all(|(&one, &other)| values.are_equal(one, other));
        let may_change = match (head, stored) {
            (Head::Field(name), Some((Destination::Field(stored), needs)))
            | (Head::Free(name), Some((Destination::Free(stored), needs)))
                if name == stored =>
            {
                return Some(if is_same_place(needs) { Cause::Store } else { Cause::Effect });
            }
            (Head::Index, Some((Destination::Index, needs)))
            | (Head::Target, Some((Destination::Target, needs)))
                if is_same_place(needs) =>
            {
                return Some(Cause::Store);
            }
            (Head::Object(_), _) => is_given(&value),
            (Head::Field(_) | Head::Free(_), Some(_)) => false,
            (Head::Field(name), _) => self.assigned.contains(&name) && is_reached(values, given, parts[0]),
            (Head::Free(name), _) => {
                (self.assigned.contains(&name)
                    || values.semantics().inlining.volatile_names.has(values.text(name)))
                    && values.head(effect) == Head::Call
            }
            (Head::Call, _) => values.parts(parts[0]).iter().chain(&parts[1..]).any(is_given),
            (Head::Index | Head::Target | Head::Splat | Head::SplatMap, _) => is_given(&parts[0]),
            (Head::Binary(Op::In), _) => is_given(&parts[1]),
            _ => false,
        };
        may_change.then_some(Cause::Effect)
    }

    /// Marks on both sides all that an effect may change.
    pub fn age(&mut self, state: &mut State, effect: ValueId) {
        let given = given(&self.values, effect);
        // A collection that was empty may no longer be.
        if self.values.semantics().inlining.empty_is_false {
            state.facts.retain(|fact| !given.contains(&self.values.class(fact.value)));
        }
        let registers = state.threads.iter_mut().flat_map(|thread| thread.registers.values_mut());
        let held = Vec::from_iter(registers.chain(state.facts.iter_mut().map(|fact| &mut fact.value)));
        let mut causes = FxHashMap::default();
        self.values.visit(held.iter().map(|value| **value), |value| {
            causes.extend(self.cause(effect, &given, value).map(|cause| (self.values.class(value), cause)));
            true
        });
        if causes.is_empty() {
            return;
        }
        let wrap =
            |values: &Values, value| causes.get(&values.class(value)).map(|&cause| Head::Earlier(cause));
        let mut done = FxHashMap::default();
        for value in held {
            *value = self.values.wrapping(*value, &wrap, &mut done);
        }
    }
}

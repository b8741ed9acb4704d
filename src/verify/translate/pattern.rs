//! Patterns, and the targets of assignments.

use super::frame::Alias;
use super::translator::Translator;
use crate::ir::{Collection, ExprId, Kind, Op};
use crate::verify::code::{Label, Register, Step};
use crate::verify::head::{Destination, Head};
use crate::verify::likeness::description;

impl Translator<'_, '_> {
    /// Assigns a value to a target, or to a pattern that cannot fail.
    pub fn bind(&mut self, target: ExprId, value: Register) {
        self.take_apart(target, value, None);
    }

    /// Goes on if a value matches a pattern.
    pub fn test(&mut self, pattern: ExprId, value: Register, otherwise: Label) {
        self.at(pattern, |this| this.take_apart(pattern, value, Some(otherwise)));
    }

    fn take_apart(&mut self, pattern: ExprId, value: Register, otherwise: Option<Label>) {
        let file = self.file();
        let is_plain = |part: &ExprId| !matches!(file.kind(*part), Kind::Rest | Kind::Splat | Kind::SplatMap);
        crate::ir::deeper(|| match (file.view(pattern), otherwise) {
            ((Kind::Absent | Kind::Wildcard | Kind::Rest, _), _) => {}
            ((Kind::Bind(symbol), _), _) | ((Kind::Var(symbol), _), None) => self.assign(symbol, value),
            ((Kind::Both | Kind::Borrow { .. }, parts), _) => {
                parts.iter().for_each(|&part| self.take_apart(part, value, otherwise));
            }
            ((Kind::Either, alternatives), Some(otherwise)) => {
                let matched = self.label();
                for &alternative in alternatives {
                    let next = self.label();
                    self.test(alternative, value, next);
                    self.jump(matched);
                    self.place(next);
                }
                self.jump(otherwise);
                self.place(matched);
            }
            ((Kind::Tuple, parts), _) | ((Kind::Collect(Collection::List), parts), None)
                if parts.iter().all(is_plain) =>
            {
                self.members(parts, value, otherwise, None);
            }
            ((Kind::Collect(Collection::Map), parts), None) if parts.iter().all(is_plain) => {
                self.members(parts, value, None, None);
            }
            ((Kind::Construct(name), parts), _) => {
                self.variant_pattern(file.names.text(name), parts, value, otherwise)
            }
            ((Kind::Constant(name), _), Some(_)) if self.is_variant(file.names.text(name)) => {
                self.variant_pattern(file.names.text(name), &[], value, otherwise);
            }
            ((Kind::Pair, &[default, inner]), None) if matches!(file.kind(default), Kind::Operator(_)) => {
                self.bind_or_default(inner, value, default);
            }
            ((Kind::Field(_) | Kind::Index | Kind::Deref, _), None) => self.store_at(pattern, |_, _| value),
            (_, Some(otherwise)) if !self.binds_or_spans(pattern) => {
                let wanted = self.value(pattern);
                let is_equal = self.make(Head::Binary(Op::Equal), &[value, wanted]);
                self.require(is_equal, otherwise);
            }
            _ => self.opaque_pattern(pattern, value, otherwise),
        });
    }

    fn bind_or_default(&mut self, pattern: ExprId, value: Register, default: ExprId) {
        let default = self.value(self.file().children(default).first().copied().unwrap_or(default));
        let value = self.make(Head::OrDefault, &[value, default]);
        self.bind(pattern, value);
    }

    /// Whether a pattern is more than a value to compare with.
    fn binds_or_spans(&self, pattern: ExprId) -> bool {
        let file = self.file();
        file.descendants(pattern).any(|part| {
            matches!(file.kind(part), Kind::Bind(_) | Kind::Wildcard | Kind::Range { .. } | Kind::Rest)
        })
    }

    /// The tree has no node for a hole, as in `[, second]`, so this counts the commas.
    fn position_of(&self, parts: &[ExprId], index: usize) -> usize {
        if !self.semantics().inlining.objects_are_maps {
            return index;
        }
        let text = &self.routine().parsed.input.text;
        let commas_before = |&part: &ExprId| {
            let before = text[..self.file().span(part).start as usize].chars().rev();
            before
                .take_while(|letter| letter.is_whitespace() || *letter == ',')
                .filter(|letter| *letter == ',')
                .count()
        };
        parts[..=index].iter().map(commas_before).sum::<usize>().max(index)
    }

    /// `only` takes the one part of a success or a failure.
    fn members(&mut self, parts: &[ExprId], value: Register, otherwise: Option<Label>, only: Option<Head>) {
        for (position, &part) in
            (0..parts.len()).map(|index| self.position_of(parts, index)).zip(parts).collect::<Vec<_>>()
        {
            let (head, pattern) = match self.file().view(part) {
                // `{ size = 1 }` has its default around the member.
                (Kind::Pair, &[default, inner])
                    if let (Kind::Member(name), &[inner]) = self.file().view(inner) =>
                {
                    let name = self.name(name);
                    let member = self.at(part, |this| this.make(Head::Field(name), &[value]));
                    self.bind_or_default(inner, member, default);
                    continue;
                }
                (Kind::Member(name) | Kind::Keyword(name), &[inner]) => (Head::Field(self.name(name)), inner),
                _ => (only.unwrap_or(Head::Part(position as u32)), part),
            };
            let member = self.at(part, |this| this.make(head, &[value]));
            self.take_apart(pattern, member, otherwise);
        }
    }

    fn variant_pattern(&mut self, path: &str, parts: &[ExprId], value: Register, otherwise: Option<Label>) {
        let (test, only) = match self.variant(path) {
            Head::Success => (self.make(Head::IsSuccess, &[value]), Some(Head::Unwrapped)),
            Head::Failure => {
                let is_success = self.make(Head::IsSuccess, &[value]);
                (self.make(Head::Not, &[is_success]), Some(Head::Reason))
            }
            _ => {
                let name = self.vocabulary.name(self.semantics().names.last_part(path));
                (self.make(Head::IsVariant(name), &[value]), None)
            }
        };
        otherwise.into_iter().for_each(|otherwise| self.require(test, otherwise));
        self.members(parts, value, otherwise, only);
    }

    /// A pattern that is compared by its shape. Its variables are numbered parts of the match.
    fn opaque_pattern(&mut self, pattern: ExprId, value: Register, otherwise: Option<Label>) {
        let file = self.file();
        let shape = file
            .descendants(pattern)
            .map(|part| format!("{}/{}", description(file, part), file.children(part).len()));
        let matched = self.other(&Vec::from_iter(shape).join(" "), &[value]);
        otherwise.into_iter().for_each(|otherwise| self.require(matched, otherwise));
        for (position, part) in file.descendants(pattern).enumerate() {
            match file.kind(part) {
                Kind::Bind(symbol) => {
                    let part = self.make(Head::Part(position as u32), &[matched]);
                    self.assign(symbol, part);
                }
                Kind::Var(_) => {
                    let read = self.value(part);
                    let what = self.other("in a pattern", &[matched, read]);
                    self.act(what);
                }
                _ => {}
            }
        }
    }

    /// The place in a caller that a parameter points to.
    pub fn borrowed_place(&self, pointer: ExprId) -> Option<Alias> {
        self.place_behind(self.alias(pointer)?)
    }

    /// The place that an argument borrows, if it is a borrow.
    pub fn place_behind(&self, alias: Alias) -> Option<Alias> {
        match self.frames[alias.frame].routine.file().view(alias.node) {
            (Kind::Borrow { .. }, &[node]) => Some(Alias { node, ..alias }),
            _ => None,
        }
    }

    /// Gives a place the value that `change` makes, which may read the register with its present one.
    fn store_at(&mut self, target: ExprId, change: impl FnOnce(&mut Self, Register) -> Register) {
        let (place, read, parts) = match self.file().view(target) {
            (Kind::Deref, &[pointer]) if let Some(place) = self.borrowed_place(pointer) => {
                let present = self.in_frame(place.frame, |this| this.value(place.node));
                let value = change(self, present);
                return self
                    .in_frame(place.frame, |this| this.at(place.node, |this| this.bind(place.node, value)));
            }
            (Kind::Deref, &[pointer]) => (Destination::Target, Head::Target, vec![self.value(pointer)]),
            (Kind::Field(name), &[object]) => {
                let name = self.member(name);
                (Destination::Field(name), Head::Field(name), vec![self.object_of(object)])
            }
            (Kind::Index, &[object, index]) => {
                (Destination::Index, Head::Index, vec![self.object_of(object), self.value(index)])
            }
            _ => (Destination::Target, Head::Target, vec![self.value(target)]),
        };
        let is_own_pointee = place == Destination::Target && self.semantics().mutation_is_exclusive;
        let present = if is_own_pointee { parts[0] } else { self.at(target, |this| this.make(read, &parts)) };
        let value = change(self, present);
        self.store(place, &[parts, vec![value]].concat());
        if is_own_pointee && let &[pointer] = self.file().children(target) {
            self.lend(pointer);
        }
    }

    /// `target op= operand`
    pub fn update(&mut self, op: Op, target: ExprId, operand: ExprId) -> Register {
        let result = self.register();
        let Kind::Var(symbol) = self.file().kind(target) else {
            self.store_at(target, |this, present| {
                let with = this.value(operand);
                this.emit(Step::Make { to: result, head: Head::Binary(op), parts: vec![present, with] });
                result
            });
            return if self.semantics().assignment_has_value { result } else { self.nothing() };
        };
        let present = self.value(target);
        let with = self.value(operand);
        if self.semantics().inlining.updates_in_place {
            self.copy(result, present);
            self.emit(Step::Update { to: result, op, with });
        } else {
            self.emit(Step::Make { to: result, head: Head::Binary(op), parts: vec![present, with] });
        }
        self.assign(symbol, result);
        if self.semantics().assignment_has_value { result } else { self.nothing() }
    }
}

//! What a name means in each function that is being translated.

use super::frame::Alias;
use super::translator::Translator;
use crate::ir::{ExprId, Kind, Name, SymbolId, SymbolKind};
use crate::verify::code::{Register, Variable};
use crate::verify::head::{Destination, Head};
use crate::verify::signature::{default_of, without_default};

impl<'a> Translator<'a, '_> {
    /// The frame and the symbol that declare a variable. `None` for one that lives outside them all, as does a variable of
    /// top-level code that functions use.
    fn declaration(&self, symbol: SymbolId) -> Option<(usize, SymbolId)> {
        let file = self.file();
        let used = file.symbol(symbol);
        match used.kind {
            SymbolKind::Global => None,
            SymbolKind::Captured => {
                let place = self.routine().function.span;
                let declared = file.symbols.iter().enumerate().filter(|(_, other)| {
                    other.name == used.name
                        && matches!(other.kind, SymbolKind::Local | SymbolKind::Parameter)
                        && other.scope.overlaps(place)
                        && !place.contains(other.declaration)
                });
                let (index, outer) = declared.min_by_key(|(_, other)| other.scope.range().len())?;
                let owner =
                    file.functions.iter().filter(|function| function.span.contains(outer.declaration));
                let owner =
                    owner.min_by_key(|function| (function.is_module(), function.span.range().len()))?;
                let frames = &self.frames[..self.frame];
                let frame = frames.iter().rposition(|frame| std::ptr::eq(frame.routine.function, owner))?;
                Some((frame, SymbolId::new(index)))
            }
            _ if self.routine().function.is_module()
                && file.symbols.iter().any(|other| other.name == used.name && !other.is_variable()) =>
            {
                None
            }
            _ => Some((self.frame, symbol)),
        }
    }

    pub fn alias(&self, node: ExprId) -> Option<Alias> {
        let Kind::Var(symbol) = self.file().kind(node) else { return None };
        let (frame, symbol) = self.declaration(symbol)?;
        self.frames[frame].aliases.get(&symbol).copied()
    }

    /// The place in a caller for which a parameter is another name.
    pub fn lent_place(&self, symbol: SymbolId) -> Option<Alias> {
        let (frame, symbol) = self.declaration(symbol).filter(|_| self.file().symbol(symbol).is_alias)?;
        let alias = *self.frames[frame].aliases.get(&symbol)?;
        self.place_behind(alias).or(Some(alias))
    }

    /// The register of a variable, and whether a closure around the code shares it with the code outside.
    pub fn variable(&mut self, symbol: SymbolId) -> Option<(Register, bool)> {
        let key @ (frame, symbol) = self.declaration(symbol)?;
        let declared = self.file().symbol(symbol);
        let register = self.registers.get(&key).copied().unwrap_or_else(|| self.register());
        if self.registers.insert(key, register).is_none() && frame == 0 {
            let written = self.file().symbol_name(symbol);
            let renamed = self.request.renamed.iter().find(|(own, _)| *own == written);
            let is_parameter = declared.kind == SymbolKind::Parameter;
            let name = renamed.filter(|_| is_parameter).map_or(written, |(_, other)| other);
            let variable = Variable {
                name: self.vocabulary.name(name),
                is_parameter,
                is_always_live: declared.is_alias,
            };
            self.output.code.variables.insert(register, variable);
        }
        let is_outside = self.closures.last().is_some_and(|&(closure, span)| {
            frame < closure || (frame == closure && !span.contains(declared.declaration))
        });
        if is_outside {
            self.shared.insert(register);
        }
        Some((register, is_outside))
    }

    pub fn read(&mut self, node: ExprId, symbol: SymbolId) -> Register {
        if let Some(alias) = self.lent_place(symbol).or(self.alias(node)) {
            return self.in_frame(alias.frame, |this| this.value(alias.node));
        }
        let Some((from, _)) = self.variable(symbol) else {
            return self.free(self.file().symbol_name(symbol));
        };
        let to = self.register();
        self.copy(to, from);
        to
    }

    /// The object of which a bare name is a member, in a helper that was called on another object.
    fn implied_object(&self, name: &str) -> Option<Register> {
        let semantics = self.semantics();
        let is_member = semantics.inlining.members_are_in_scope && !(semantics.names.is_like_constant)(name);
        self.frames[self.frame].receiver.filter(|_| is_member)
    }

    pub fn free(&mut self, written: &str) -> Register {
        let naming = &self.semantics().names;
        if let Some(receiver) = self.frames[self.frame].receiver.filter(|_| written == naming.receiver) {
            return receiver;
        }
        if self.semantics().inlining.nothing.has(written) {
            return self.nothing();
        }
        let name = self.path(written);
        match self.implied_object(written) {
            Some(object) => self.make(Head::Field(name), &[object]),
            None => self.make(Head::Free(name), &[]),
        }
    }

    /// The name of a field or a method. A private one is another in each class.
    pub fn member(&mut self, name: Name) -> Name {
        let written = self.file().names.text(name);
        let is_private =
            self.semantics().classes.as_ref().is_some_and(|classes| (classes.is_private)(written));
        match self.routine().function.owner.filter(|_| is_private) {
            Some(owner) => self.vocabulary.name(&[self.file().names.text(owner), written].concat()),
            None => self.name(name),
        }
    }

    /// Whether a node is a parameter that was given a closure, and so is true and not null.
    pub fn is_closure_argument(&self, node: ExprId) -> bool {
        self.alias(node).is_some() && self.borrowed_place(node).is_none()
    }

    /// A path, with the name of the method's type where it speaks of its own.
    pub fn path(&mut self, written: &str) -> Name {
        let naming = &self.semantics().names;
        match self.routine().function.owner {
            Some(owner) if !naming.paths_are_fields && naming.first_part(written) == naming.own_type => {
                let path = [self.file().names.text(owner), &written[naming.own_type.len()..]].concat();
                self.vocabulary.name(&path)
            }
            _ => self.vocabulary.name(written),
        }
    }

    pub fn assign(&mut self, symbol: SymbolId, value: Register) {
        if let Some(place) = self.lent_place(symbol) {
            return self
                .in_frame(place.frame, |this| this.at(place.node, |this| this.bind(place.node, value)));
        }
        let Some((register, is_outside)) = self.variable(symbol) else {
            let written = self.file().symbol_name(symbol);
            let name = self.vocabulary.name(written);
            return match self.implied_object(written) {
                Some(object) => self.store(Destination::Field(name), &[object, value]),
                None => self.store(Destination::Free(name), &[value]),
            };
        };
        // Where a closure's borrows are checked, it cannot see what is assigned after it was made.
        let is_seen_by_closure = self.shared.contains(&register) && !self.semantics().mutation_is_exclusive;
        if is_outside || is_seen_by_closure {
            self.store(Destination::Shared, &[register, value]);
        }
        self.copy(register, value);
    }

    pub fn store(&mut self, place: Destination, parts: &[Register]) {
        let what = self.make(Head::Store(place), parts);
        self.act(what);
    }

    /// Notes that a variable may be changed through a pointer to it.
    pub fn lend(&mut self, place: ExprId) {
        if let Kind::Var(symbol) | Kind::Bind(symbol) = self.file().kind(place)
            && self.alias(place).is_none()
            && let Some((register, _)) = self.variable(symbol)
        {
            let lent = self.make(Head::Lent, &[register]);
            let object = self.object(lent);
            self.copy(register, object);
        }
    }

    /// Takes apart those parameters of the compared function that are patterns, and gives the defaults to those that are left out.
    pub fn own_parameters(&mut self) {
        for (position, &pattern) in self.routine().function.parameters.iter().enumerate() {
            let file = self.file();
            let is_left_out = self.request.given.is_some_and(|given| position >= given);
            if let Some(default) = default_of(self.routine(), pattern).filter(|_| is_left_out) {
                let value = self.default(default);
                self.bind(without_default(file, pattern).0, value);
                continue;
            }
            let is_plain = |node| matches!(file.kind(node), Kind::Bind(_));
            if !is_plain(pattern) && !matches!(file.kind(pattern), Kind::Splat | Kind::SplatMap) {
                let value = self.other(&format!("parameter {position}"), &[]);
                self.bind(pattern, value);
            }
        }
    }
}

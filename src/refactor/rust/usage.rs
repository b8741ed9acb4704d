//! What code does with a variable or a field: reads it, changes it or moves it.

use super::lexemes::format_position;
use super::site::Site;
use super::ty::{Head, Ty};
use crate::ir::{ExprId, Kind, Op, Span, SymbolId};
use crate::refactor::interface::{Pass, is_among, is_closure, is_loop};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Usage {
    Read,
    /// A method of which nothing is known, or a macro.
    MayChange,
    Change,
    /// Its value is taken, and its type may be `Copy`.
    MayMove,
    Move,
}

/// Whether a macro only looks at its arguments, apart from the writer of `write!`.
pub fn only_reads(name: &str) -> bool {
    format_position(name).is_some()
        || name.starts_with("assert")
        || name.starts_with("debug_assert")
        || is_logging(name)
}

pub fn is_logging(name: &str) -> bool {
    matches!(name, "trace" | "debug" | "info" | "warn" | "error")
}

/// Methods of standard types that `library.txt` has no signature for, by how they take their receiver.
const READING: &str = "as_bytes as_deref as_ptr as_ref as_slice as_str back binary_search capacity cmp concat ends_with \
    first front get iter join keys last partial_cmp starts_with to_owned values";
const CHANGING: &str = "append clear dedup drain entry extend fill get_or_insert get_or_insert_with insert insert_str \
    pop pop_back pop_front push push_back push_front remove replace reserve resize retain rotate_left rotate_right \
    sort_by sort_by_key sort_unstable sort_unstable_by sort_unstable_by_key split_off swap swap_remove truncate";

/// The variable of which an expression is a field, or which it is.
pub fn root(site: &Site, mut node: ExprId) -> Option<SymbolId> {
    let file = site.copy.file;
    while let (Kind::Field(_), &[object]) = file.view(node) {
        node = object;
    }
    if let Kind::Var(symbol) = file.kind(node) { Some(symbol) } else { None }
}

impl Site<'_> {
    /// The field or the element that a use is the start of, or else the use.
    pub fn place(&self, node: ExprId) -> ExprId {
        let file = self.copy.file;
        let is_part = |&(parent, child): &(ExprId, ExprId)| {
            matches!(file.kind(parent), Kind::Field(_) | Kind::Index | Kind::Deref)
                && file.children(parent)[0] == child
        };
        self.copy.ancestors(node).take_while(is_part).last().map_or(node, |(parent, _)| parent)
    }

    /// Whether a value, or a part of it, has `&` or `&mut` before it.
    pub fn is_borrowed(&self, node: ExprId) -> bool {
        matches!(self.copy.parent_kind(self.place(node)), Some(Kind::Borrow { .. }))
    }

    pub fn is_in_macro(&self, node: ExprId) -> bool {
        matches!(self.copy.parent_kind(self.place(node)), Some(Kind::Tokens | Kind::Macro(_)))
    }

    /// Whether a place is the target of an assignment, or one of several.
    fn is_target(&self, place: ExprId) -> bool {
        let file = self.copy.file;
        let is_list =
            |kind| matches!(kind, Kind::Tuple | Kind::Collect(_) | Kind::Construct(_) | Kind::Member(_));
        let whole = self.copy.ancestors(place).find(|&(parent, _)| !is_list(file.kind(parent)));
        whole
            .is_some_and(|(_, child)| matches!(self.copy.led_by(child), Some(Kind::Assign | Kind::Update(_))))
    }

    /// How a method takes its receiver, if that is known.
    fn receiver(&self, ty: &Ty, name: &str) -> Option<Pass> {
        if let Some(signature) = self.crates.method(ty, name, &[]) {
            return signature.receiver;
        }
        let inner = self.crates.derefs(ty).pop().filter(Ty::is_standard)?;
        match name {
            _ if is_among(CHANGING, name) || name.ends_with("_mut") => Some(Pass::Mutable),
            _ if is_among(READING, name) => Some(Pass::Shared),
            _ => matches!(inner.foreign(), Some("Option" | "Result")).then_some(Pass::Value),
        }
    }

    /// Whether a use may give a reference another value. Reading from a slice as from a file does: it shortens the slice.
    pub fn may_set(&self, used: ExprId) -> bool {
        let file = self.copy.file;
        let is_mutable = matches!(file.kind(used), Kind::Var(symbol) if file.symbol(symbol).mutable);
        match self.copy.led_by(used) {
            Some(Kind::Borrow { mutable: true }) => true,
            Some(Kind::Method(name)) if is_mutable => {
                let ty = self.value(used);
                ty.without_references().head == Head::Slice
                    && self.receiver(&ty, file.names.text(name)).is_none()
            }
            Some(Kind::Macro(name)) => {
                is_mutable
                    && file.names.text(name).starts_with("write")
                    && self.value(used).without_references().head == Head::Slice
            }
            _ => self.is_target(used),
        }
    }

    /// Whether a use may move a value or a part of it, for all that its type and its later uses show.
    pub fn may_move(&self, used: ExprId) -> bool {
        let place = self.place(used);
        let is_unknown_call = || {
            matches!(self.copy.led_by(place), Some(Kind::Method(_) | Kind::Call))
                && !self.value(place).is_reference()
                && !self.crates.is_copied(&self.value(place))
        };
        let is_behind_reference = root(self, used).is_some_and(|symbol| self.variable(symbol).is_reference());
        match self.usage(used) {
            _ if is_behind_reference => false,
            Usage::MayMove => !self.is_used_again(used),
            Usage::MayChange => is_unknown_call() && !self.is_used_again(used),
            Usage::Read | Usage::Change | Usage::Move => false,
        }
    }

    /// Whether code that can run after a use needs the same place, so that the compiler would not allow a move.
    fn is_used_again(&self, used: ExprId) -> bool {
        let copy = self.copy;
        let file = copy.file;
        let Some(symbol) = root(self, used) else { return false };
        let own = copy.source(self.place(used));
        let needs_it = |&other: &ExprId| {
            let place = self.place(other);
            !self.is_target(place)
                && (place == other || own == copy.name(symbol) || own == copy.source(place))
        };
        let again =
            Vec::from_iter(copy.uses(symbol).into_iter().filter(needs_it).map(|other| file.span(other)));
        let leaves = |node: ExprId| file.kind(node).is_jump();
        for (around, child) in copy.ancestors(used) {
            let later = Span { start: file.span(child).end, ..file.span(around) };
            match file.view(around) {
                (Kind::Block { .. }, _) if again.iter().any(|&other| later.contains(other)) => return true,
                (Kind::Block { .. }, [.., last]) if leaves(*last) => return false,
                (kind, parts) if is_loop(kind) && parts[0] != child => {
                    let declaration = file.symbol(symbol).declaration;
                    let is_set = file.descendants(around).any(|node| file.kind(node) == Kind::Bind(symbol));
                    if !file.span(around).contains(declaration) && !is_set {
                        return true;
                    }
                }
                _ if leaves(around) => return false,
                _ => {}
            }
        }
        false
    }

    pub fn usage(&self, node: ExprId) -> Usage {
        let copy = self.copy;
        let file = copy.file;
        let crates = self.crates;
        let place = self.place(node);
        let Some(parent) = copy.parent(place) else { return Usage::Read };
        let is_first = file.children(parent)[0] == place;
        let ty = self.value(place);
        let taken = || match (crates.is_copied_if_known(&ty), ty.reference()) {
            (Some(true), _) => Usage::Read,
            (_, Some(_)) => Usage::Change,
            _ if place != node && self.value(node).is_reference() => Usage::MayChange,
            (Some(false), _) => Usage::Move,
            (None, _) => Usage::MayMove,
        };
        let method = |name: &str| match (self.receiver(&ty, name), name) {
            (Some(Pass::Shared), _) => Usage::Read,
            (Some(Pass::Mutable), _) => Usage::Change,
            (Some(Pass::Value), _) => taken(),
            (None, name) if name.starts_with("into") => taken(),
            _ if ty.reference() == Some(false) || ty.is_number() => Usage::Read,
            _ if ty.is_mutable_reference() && place != node => Usage::Change,
            _ => Usage::MayChange,
        };
        let binds_mutably = |assignment: ExprId| {
            let is_mutable = |symbol| file.symbol(symbol).by_reference && file.symbol(symbol).mutable;
            let mut pattern = file.descendants(file.children(assignment)[0]);
            pattern.any(|part| matches!(file.kind(part), Kind::Bind(symbol) if is_mutable(symbol)))
        };
        match file.kind(parent) {
            _ if self.is_target(place) => Usage::Change,
            Kind::Assign if binds_mutably(parent) => Usage::Change,
            Kind::Borrow { mutable: true } => Usage::Change,
            Kind::Borrow { mutable: false } => Usage::Read,
            Kind::Method(name) | Kind::Own(name) if is_first => method(file.names.text(name)),
            Kind::Call if is_first => Usage::MayChange,
            Kind::Binary(Op::Equal | Op::Less | Op::LessOrEqual | Op::Greater | Op::GreaterOrEqual)
            | Kind::Assert => Usage::Read,
            Kind::Macro(name) if is_first && file.names.text(name).starts_with("write") => Usage::Change,
            Kind::Macro(name) if only_reads(file.names.text(name)) => Usage::Read,
            Kind::Macro(name) if file.names.text(name) != "vec" => {
                Usage::MayChange.max(taken().min(Usage::MayMove))
            }
            Kind::Tokens => Usage::MayMove,
            Kind::Match { .. } | Kind::Matches | Kind::LetElse => {
                let bound = file.descendants(parent).filter_map(|inner| {
                    if let Kind::Bind(symbol) = file.kind(inner) { Some(file.symbol(symbol)) } else { None }
                });
                let usages = bound.map(|symbol| match (symbol.by_reference, symbol.mutable) {
                    (true, true) => Usage::Change,
                    (true, false) => Usage::Read,
                    _ => taken().min(Usage::MayMove),
                });
                usages.max().filter(|&usage| usage != Usage::MayChange).unwrap_or(Usage::Read)
            }
            _ => taken(),
        }
    }

    /// Whether a variable may be needed once the copy has run.
    pub fn is_used_after(&self, symbol: SymbolId) -> bool {
        let copy = self.copy;
        let declaration = copy.file.symbol(symbol).declaration;
        let closures = copy.surroundings().filter(|&(around, _)| is_closure(copy.file.kind(around)));
        let mut repeated = copy.enclosing_loops().chain(closures.map(|(around, _)| copy.file.span(around)));
        repeated.any(|around| !around.contains(declaration))
            || copy.uses(symbol).iter().any(|&used| copy.file.span(used).start >= copy.span.end)
    }
}

//! Units: the statements and tests of a canonical graph, each hashed on its own so that inserting
//! one renumbers no other. Size, which decides what is worth reporting, is counted on them.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Atom, Atoms, Code, Detail, Writer};
use crate::cfg::{Canonical, Statement, Storage, Terminator};
use crate::ir::{File, Kind, Span};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unit {
    /// Equal for units that are the same at the chosen strictness.
    #[serde(with = "postcard::fixint::le")]
    pub shape: u32,
    /// Equal for units that repeat one pattern: the same outermost callee, and the same tree once
    /// all leaves are alike and repeated siblings are dropped.
    #[serde(with = "postcard::fixint::le")]
    pub outline: u32,
    /// A hash of the literals, fields and constants, or 0 if it has none.
    #[serde(with = "postcard::fixint::le")]
    pub wording: u32,
    /// The nodes of the outline.
    pub weight: u8,
    /// The `statement_worth` of its language.
    pub base: u8,
    pub span: Span,
    /// Its position in canonical order.
    pub rank: u32,
}

/// The size of some code, added up unit by unit. An outline counts in full once, by half a second
/// time, and then no more. So tables, lookups, constructors that only store, and runs of
/// assertions or registrations are small however long they are.
#[derive(Default)]
pub struct Size {
    pub total: u32,
    seen: FxHashMap<u32, u32>,
}

impl Size {
    pub fn add(&mut self, unit: &Unit) {
        let earlier = self.seen.entry(unit.outline).or_default();
        self.total += unit.size_after(*earlier as usize);
        *earlier += 1;
    }

    pub fn clear(&mut self) {
        self.total = 0;
        self.seen.clear();
    }
}

/// What [`Size`] gives for all of `units`.
pub fn size_of<'a>(units: impl IntoIterator<Item = &'a Unit>) -> u32 {
    let mut units: Vec<&Unit> = units.into_iter().collect();
    units.sort_unstable_by_key(|unit| unit.outline);
    let repeats = units.chunk_by(|left, right| left.outline == right.outline);
    repeats.flat_map(|same| same.iter().enumerate().map(|(earlier, unit)| unit.size_after(earlier))).sum()
}

impl Unit {
    /// One or two for being a statement, one for each of its first six nodes, and a quarter for each of
    /// the next sixteen: several steps are worth a report, and one long expression is not.
    pub fn size(&self) -> u32 {
        let nodes = u32::from(self.weight);
        u32::from(self.base) + nodes.min(6) + (nodes.saturating_sub(6) / 4).min(4)
    }

    fn size_after(&self, earlier: usize) -> u32 {
        match earlier {
            0 => self.size(),
            1 => self.size() / 2,
            _ => 0,
        }
    }
}

/// Combines two hashes. It is quick, and the same on every machine.
pub fn mix(hash: u64, value: u64) -> u64 {
    (hash.rotate_left(23) ^ value).wrapping_add(0x2545_f491_4f6c_dd1d).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

fn fold(hash: u64) -> u32 {
    (hash >> 32) as u32 ^ hash as u32
}

/// Shows `visit` the atoms and the span of each unit, in canonical order.
pub fn each_unit(file: &File, form: &Canonical, atoms: &mut Atoms, mut visit: impl FnMut(&[Atom], Span)) {
    let graph = form.graph();
    for block in graph.ids() {
        for &statement in graph.statements(block).iter().filter(|&&statement| is_written(file, statement)) {
            atoms.clear();
            atoms.statement(statement);
            visit(&atoms.list, statement.span(file));
        }
        let terminator = graph.block(block).terminator;
        if let Some(span) = terminator.span(file).filter(|_| !matches!(terminator, Terminator::Next(_))) {
            atoms.clear();
            atoms.terminator(terminator);
            visit(&atoms.list, span);
        }
    }
}

/// All the units of idioms have one outline and the least weight, so together they add next to nothing to a size.
const IDIOM: (u32, u8) = (1, 1);

/// The units of a function, in canonical order.
pub fn units(file: &File, form: &Canonical, atoms: &mut Atoms, writer: &mut Writer) -> Vec<Unit> {
    let (mut units, mut stack) = (Vec::new(), Vec::new());
    each_unit(file, form, atoms, |atoms, span| {
        let (outline, weight) =
            if file.is_in_idiom(span.start) { IDIOM } else { outline(file, atoms, &mut stack) };
        let (shape, wording) = (fold(writer.shape(atoms)), wording(file, atoms));
        let base = file.semantics.library.statement_worth;
        units.push(Unit { shape, outline, wording, weight, base, span, rank: units.len() as u32 });
    });
    units
}

/// False for what only the lowering adds, such as the second half of `let x = f()?`.
fn is_written(file: &File, statement: Statement) -> bool {
    match statement {
        Statement::Assign(_, value) if matches!(file.kind(value), Kind::Function | Kind::Class) => false,
        Statement::Assign(Storage::Target(target), value) => {
            !(file.expr(value).hoisted && matches!(file.kind(target), Kind::Bind(_)))
        }
        Statement::Assign(_, value) | Statement::Return(value) | Statement::Subject { value, .. } => {
            !file.expr(value).hoisted
        }
        Statement::Bind { .. } | Statement::Reraise(_) | Statement::Leave(_) | Statement::Pending(..) => {
            false
        }
        Statement::Evaluate(_)
        | Statement::Take { .. }
        | Statement::Iterate(_)
        | Statement::Raise(_)
        | Statement::Enter(_) => true,
    }
}

fn wording(file: &File, atoms: &[Atom]) -> u32 {
    // A name spelt like a variable may be global in one copy and local in another.
    let is_like_variable = |name| (file.semantics.names.is_like_variable)(file.names.text(name));
    fold(atoms.iter().fold(0, |hash, atom| match atom.detail {
        Detail::Free(name) if atom.code == Code::Free && is_like_variable(name) => hash,
        Detail::Literal(name) | Detail::Field(name) | Detail::Free(name) => mix(hash, file.names.hash(name)),
        _ => hash,
    }))
}

/// The outline's hash and its number of nodes.
fn outline(file: &File, atoms: &[Atom], stack: &mut Vec<(u64, u32)>) -> (u32, u8) {
    /// How far back a sibling is looked for. Rows of a table repeat sooner than that.
    const WINDOW: usize = 16;
    const LEAF: (u64, u32) = (0, 1);
    // `self.a = b`, `c = d.e` and `f = []` all just store something.
    let stores =
        |atom: &Atom| atom.arity == 0 || matches!(atom.code, Code::Field | Code::Deref | Code::Borrow);
    if let [Atom { code: Code::Assign, .. }, rest @ ..] = atoms
        && rest.iter().all(|atom| stores(atom) && !matches!(atom.code, Code::Call | Code::Macro))
    {
        return (0, 4);
    }
    stack.clear();
    for atom in atoms.iter().rev() {
        let first = stack.len() - atom.arity as usize;
        let children = &stack[first..];
        let is_call = matches!(atom.code, Code::Call | Code::Method | Code::Macro);
        let is_collection = || {
            matches!(file.kind(atom.expr), Kind::Collect(_) | Kind::Tuple | Kind::Construct(_) | Kind::Either)
        };
        let is_list =
            (atom.arity > 2 || is_call || is_collection()) && !matches!(atom.code, Code::Assign | Code::Case);
        let operator = if let Detail::Fixed(value) = atom.detail { value } else { 0 };
        // A call has its callee for a node too.
        let mut node = (mix(atom.code as u64, operator.into()), 1 + u32::from(is_call));
        for (index, child) in children.iter().enumerate() {
            if !is_list || !children[index.saturating_sub(WINDOW)..index].contains(child) {
                node = (mix(node.0, child.0), node.1 + child.1);
            }
        }
        stack.truncate(first);
        stack.push(if atom.arity == 0 && !is_call { LEAF } else { node });
    }
    let (hash, weight) = stack.pop().unwrap_or(LEAF);
    let outermost =
        atoms.iter().find(|atom| matches!(atom.code, Code::Call | Code::Method | Code::Macro | Code::Assert));
    let callee = match outermost.map(|atom| atom.detail) {
        Some(Detail::Callee(name)) => file.names.hash(name),
        _ => 0,
    };
    (fold(mix(hash, callee)), weight.min(255) as u8)
}

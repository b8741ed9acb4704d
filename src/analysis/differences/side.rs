//! One side of a comparison: a copy, lowered and cut into its units.

use crate::cfg::{self, Canonical};
use crate::detect::Scope;
use crate::fingerprint::{Atom, Atoms, Code, Detail, Strictness, Writer, each_unit};
use crate::frontend::Language;
use crate::ir::{ExprId, File, Function, Kind, Span};

/// A unit with its atoms.
pub struct Piece {
    pub atoms: Vec<Atom>,
    pub span: Span,
    pub shape: u64,
    /// The names that its shape numbers, in order.
    pub keys: Vec<u32>,
}

pub struct Side<'a> {
    pub file: &'a File,
    pub function: &'a Function,
    pub text: &'a str,
    pub language: Language,
    pub scope: Scope,
    /// The function's body, or the run.
    pub span: Span,
    /// In canonical order.
    pub pieces: Vec<Piece>,
}

pub fn pieces(file: &File, function: &Function, strictness: Strictness) -> Vec<Piece> {
    let (mut atoms, mut writer) = (Atoms::new(file), Writer::new(file, strictness));
    let (mut pieces, mut waiting) = (Vec::new(), vec![function]);
    while let Some(function) = waiting.pop() {
        each_unit(file, &Canonical::new(&cfg::build(file, function)), &mut atoms, |atoms, span| {
            pieces.push(Piece::new(atoms, span, &mut writer));
        });
        waiting.extend(file.closures(function).collect::<Vec<_>>().into_iter().rev());
    }
    pieces
}

/// The position after the subtree that starts at `start`. Each atom comes before its children.
pub fn subtree_end(atoms: &[Atom], start: usize) -> usize {
    let mut open = 1;
    let is_last = |atom: &Atom| {
        open = open + atom.arity - 1;
        open == 0
    };
    atoms[start..].iter().position(is_last).map_or(atoms.len(), |last| start + last + 1)
}

impl Piece {
    fn new(atoms: &[Atom], span: Span, writer: &mut Writer) -> Self {
        let shape = writer.shape(atoms);
        Self { atoms: atoms.to_vec(), span, shape, keys: writer.keys.clone() }
    }

    /// The largest expressions of a unit that lie in `span`, each as a piece of its own.
    fn parts_in(&self, file: &File, span: Span, writer: &mut Writer) -> Vec<Self> {
        let mut parts = Vec::new();
        let mut rest = &self.atoms[..];
        while let Some(first) = rest.first() {
            let own = file.span(first.expr);
            if !span.contains(own) {
                rest = &rest[1..];
                continue;
            }
            let atoms;
            (atoms, rest) = rest.split_at(subtree_end(rest, 0));
            parts.push(Self::new(atoms, own, writer));
        }
        parts
    }
}

impl<'a> Side<'a> {
    /// The copy at `span`, in the innermost function that holds it.
    pub fn new(file: &'a File, text: &'a str, language: Language, scope: Scope, span: Span) -> Option<Self> {
        let function = file.function_around(span)?;
        let mut writer = Writer::new(file, Strictness::Balanced);
        let own = |piece: Piece| {
            let is_cut = scope == Scope::Block && piece.span.overlaps(span) && !span.contains(piece.span);
            match is_cut.then(|| piece.parts_in(file, span, &mut writer)) {
                Some(parts) if !parts.is_empty() => parts,
                _ => Vec::from_iter(span.holds(piece.span.start).then_some(piece)),
            }
        };
        let pieces = pieces(file, function, Strictness::Balanced).into_iter().flat_map(own).collect();
        Some(Self { file, function, text, language, scope, span, pieces })
    }

    /// An aligned copy may be a condition, some arms or a part of a macro call instead.
    pub fn is_whole_statements(&self) -> bool {
        self.scope == Scope::Function || self.run().is_some()
    }

    /// The block that holds the copy, and the copy's statements.
    pub fn statements(&self) -> (ExprId, &'a [ExprId]) {
        self.run().unwrap_or((self.function.body, self.file.children(self.function.body)))
    }

    fn run(&self) -> Option<(ExprId, &'a [ExprId])> {
        let (file, body) = (self.file, self.function.body);
        let run_in = |block: ExprId| {
            let statements = file.children(block);
            let first =
                statements.iter().position(|&statement| file.span(statement).start == self.span.start)?;
            let last = statements.iter().position(|&statement| file.span(statement).end == self.span.end)?;
            Some((block, statements.get(first..=last)?))
        };
        let mut blocks = file
            .descendants(body)
            .filter(|&node| self.scope == Scope::Block && matches!(file.kind(node), Kind::Block { .. }));
        blocks.find_map(run_in)
    }

    /// A hash of what an atom names or spells, or 0.
    pub fn wording(&self, atom: &Atom) -> u64 {
        match atom.detail {
            Detail::Variable(symbol) => self.file.names.hash(self.file.symbol(symbol).name),
            Detail::Literal(name)
            | Detail::Field(name)
            | Detail::Free(name)
            | Detail::Callee(name)
            | Detail::Token(name) => self.file.names.hash(name),
            _ => 0,
        }
    }

    /// Where the name that an atom keeps is written, or else the atom's whole expression.
    pub fn name_span(&self, atom: &Atom) -> Span {
        let (file, whole) = (self.file, self.file.span(atom.expr));
        let (Detail::Field(name) | Detail::Free(name) | Detail::Callee(name)) = atom.detail else {
            return whole;
        };
        let from = match (atom.code, file.children(atom.expr)) {
            (Code::Call, &[callee, ..]) => return file.span(callee),
            (Code::Field | Code::Method | Code::Cast, &[object, ..]) => file.span(object).end,
            (_, []) => return whole,
            _ => whole.start,
        };
        let name = file.names.text(name);
        let start = Span { start: from, ..whole }.of(self.text).find(name).map(|at| from as usize + at);
        start.map_or(whole, |start| Span::new(start, start + name.len()))
    }

    /// Source on one line.
    pub fn source(&self, span: Span) -> String {
        span.of(self.text).split('\n').map(str::trim).collect::<Vec<_>>().join(" ")
    }
}

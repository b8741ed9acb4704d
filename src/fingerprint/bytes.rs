//! The byte encoding that is hashed. An atom is its code, its arity and its detail; numbers are
//! LEB128 and text has its length before it, so no two sequences of atoms share an encoding.

use rustc_hash::FxHashMap;

use super::{Atom, Atoms, Code, Detail, Fingerprint, Strictness};
use crate::cfg::{Canonical, Terminator};
use crate::ir::{File, Name};

/// Each is numbered apart from the others, by first appearance.
#[derive(Clone, Copy)]
enum Namespace {
    Variable,
    Field,
    Free,
    Callee,
    Label,
}

/// How much of a function is being encoded.
#[derive(Clone, Copy)]
enum Extent {
    Whole,
    /// Seen from a statement, a variable and a global are alike: both come from outside it.
    Part,
}

const NAMESPACES: usize = 5;

pub struct Writer<'a> {
    file: &'a File,
    strictness: Strictness,
    bytes: Vec<u8>,
    /// By key: the round in which the key was last numbered, and its number.
    numbers: Vec<(u32, u32)>,
    round: u32,
    counts: [u32; NAMESPACES],
    /// The keys numbered in this round, in order. A key stands for one name of this file.
    pub keys: Vec<u32>,
    /// The fingerprints of nested functions, by the offset at which they start.
    pub nested: FxHashMap<u32, Fingerprint>,
}

impl<'a> Writer<'a> {
    pub fn new(file: &'a File, strictness: Strictness) -> Self {
        let keys = file.symbols.len() + 2 * file.expr_count() + (NAMESPACES - 1) * file.names.count();
        Self {
            file,
            strictness,
            bytes: Vec::new(),
            numbers: vec![(0, 0); keys],
            round: 1,
            counts: [0; NAMESPACES],
            keys: Vec::new(),
            nested: FxHashMap::default(),
        }
    }

    /// Forgets the bytes and the numbers given so far.
    fn restart(&mut self) {
        self.bytes.clear();
        self.keys.clear();
        self.round += 1;
        self.counts = [0; NAMESPACES];
    }

    fn number(&mut self, mut value: u32) {
        while value >= 0x80 {
            self.bytes.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.bytes.push(value as u8);
    }

    fn text(&mut self, name: Name) {
        let text = self.file.names.text(name);
        self.bytes.push(2);
        self.number(text.len() as u32);
        self.bytes.extend_from_slice(text.as_bytes());
    }

    fn numbered(&mut self, namespace: Namespace, key: usize) {
        let entry = &mut self.numbers[key];
        if entry.0 != self.round {
            *entry = (self.round, self.counts[namespace as usize]);
            self.counts[namespace as usize] += 1;
            self.keys.push(key as u32);
        }
        let number = entry.1;
        self.bytes.push(3);
        self.number(number);
    }

    fn name(&mut self, namespace: Namespace, name: Name, is_kept: bool) {
        if is_kept { self.text(name) } else { self.numbered(namespace, self.key(namespace, name)) }
    }

    fn key(&self, namespace: Namespace, name: Name) -> usize {
        let variables = self.file.symbols.len() + 2 * self.file.expr_count();
        variables + (namespace as usize - 1) * self.file.names.count() + name.index()
    }

    fn atoms(&mut self, atoms: &[Atom], extent: Extent) {
        let (is_strict, symbols) = (self.strictness == Strictness::Strict, self.file.symbols.len());
        for atom in atoms {
            if let (Code::Free, Detail::Free(name), Extent::Part, false) =
                (atom.code, atom.detail, extent, is_strict)
            {
                self.bytes.extend([Code::Variable as u8, 0]);
                self.numbered(Namespace::Variable, self.key(Namespace::Free, name));
                continue;
            }
            self.bytes.push(atom.code as u8);
            self.number(atom.arity);
            match atom.detail {
                Detail::Literal(value) if is_strict => self.text(value),
                Detail::None | Detail::Literal(_) => self.bytes.push(0),
                Detail::Fixed(value) => self.bytes.extend([1, value]),
                Detail::Token(text) => self.text(text),
                Detail::Nested(start) => {
                    self.bytes.push(4);
                    self.bytes.extend(self.nested.get(&start).copied().unwrap_or_default().0);
                }
                Detail::Variable(symbol) => self.numbered(Namespace::Variable, symbol.index()),
                Detail::Temporary(of) => self.numbered(Namespace::Variable, symbols + 2 * of.index()),
                Detail::Subject(of) => self.numbered(Namespace::Variable, symbols + 2 * of.index() + 1),
                Detail::Field(name) => self.name(Namespace::Field, name, is_strict),
                Detail::Free(name) => self.name(Namespace::Free, name, is_strict),
                Detail::Callee(name) => {
                    self.name(Namespace::Callee, name, self.strictness != Strictness::Loose)
                }
                Detail::Label(name) => self.name(Namespace::Label, name, false),
            }
        }
    }

    /// A hash of `atoms` alone, with names numbered within them.
    pub fn shape(&mut self, atoms: &[Atom]) -> u64 {
        self.restart();
        self.atoms(atoms, Extent::Part);
        xxhash_rust::xxh3::xxh3_64(&self.bytes)
    }

    /// Each block is its statements, its terminator and its edges, each with a count or a kind first.
    pub fn fingerprint(&mut self, form: &Canonical, atoms: &mut Atoms) -> Fingerprint {
        let graph = form.graph();
        self.restart();
        for block in graph.ids() {
            let (statements, terminator) = (graph.statements(block), graph.block(block).terminator);
            self.number(statements.len() as u32);
            self.bytes.push(match terminator {
                Terminator::Jump => 0,
                Terminator::Fork => 1,
                Terminator::Unreachable => 2,
                Terminator::Exit => 3,
                _ => 4,
            });
            atoms.clear();
            statements.iter().for_each(|&statement| atoms.statement(statement));
            atoms.terminator(terminator);
            self.atoms(&atoms.list, Extent::Whole);
            self.number(graph.edges(block).len() as u32);
            for edge in graph.edges(block) {
                self.bytes.push(edge.label as u8);
                self.number(edge.to.index() as u32);
            }
        }
        Fingerprint::of(&self.bytes)
    }
}

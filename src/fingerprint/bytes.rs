//! The byte encoding that is hashed. An atom is its code, its arity and its detail; numbers are
//! LEB128 and text has its length before it, so no two sequences of atoms share an encoding.

use super::{Atom, Atoms, Detail, Fingerprint, Strictness};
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

const NAMESPACES: usize = 5;

pub struct Writer<'a> {
    file: &'a File,
    strictness: Strictness,
    pub bytes: Vec<u8>,
    /// By key: the round in which the key was last numbered, and its number.
    numbers: Vec<(u32, u32)>,
    round: u32,
    counts: [u32; NAMESPACES],
    /// The keys numbered in this round, in order. A key stands for one name of this file.
    pub keys: Vec<u32>,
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
        }
    }

    /// Forgets the bytes and the numbers given so far.
    pub fn restart(&mut self) {
        self.bytes.clear();
        self.keys.clear();
        self.round += 1;
        self.counts = [0; NAMESPACES];
    }

    pub fn number(&mut self, mut value: u32) {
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
        if is_kept {
            return self.text(name);
        }
        let variables = self.file.symbols.len() + 2 * self.file.expr_count();
        self.numbered(
            namespace,
            variables + (namespace as usize - 1) * self.file.names.count() + name.index(),
        );
    }

    pub fn atoms(&mut self, atoms: &[Atom]) {
        let (is_strict, symbols) = (self.strictness == Strictness::Strict, self.file.symbols.len());
        for atom in atoms {
            self.bytes.push(atom.code as u8);
            self.number(atom.arity);
            match atom.detail {
                Detail::Literal(value) if is_strict => self.text(value),
                Detail::None | Detail::Literal(_) => self.bytes.push(0),
                Detail::Fixed(value) => self.bytes.extend([1, value]),
                Detail::Token(text) => self.text(text),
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
        self.atoms(atoms);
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
            self.atoms(&atoms.list);
            self.number(graph.edges(block).len() as u32);
            for edge in graph.edges(block) {
                self.bytes.push(edge.label as u8);
                self.number(edge.to.index() as u32);
            }
        }
        Fingerprint::of(&self.bytes)
    }
}

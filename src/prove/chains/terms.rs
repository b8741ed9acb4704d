//! What formulas speak of: values, the parts of values, and the questions asked about them.

use rustc_hash::FxHashMap;

use crate::ir::{Builtin, Null, Op, SymbolId};
use crate::prove::catalog::{DeclaredId, Literal};
use crate::prove::solver::{Formula, Formulas, TRUE};
use crate::prove::types::{Class, Resolver, Type};

/// A position among the terms. An integer's variable in a formula is its term's number.
pub type TermId = u32;

/// Counts the points at which unknown code may have changed what is not held in a local variable.
pub type Epoch = u32;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Field(String),
    /// A field of a variant.
    Payload(String, String),
    Front(u32),
    /// Counted from 1, from the end.
    Back(u32),
    Key(Literal),
    Length,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    /// A variable between two assignments to it.
    Variable(SymbolId, u32, Epoch),
    /// A name that is no variable.
    Global(String, Epoch),
    /// A value that nothing else is known to equal.
    Fresh(u32),
    Literal(Literal),
    Part(TermId, Step, Epoch),
    Tuple(Vec<TermId>),
    /// The result of a pure function.
    Apply(String, Vec<TermId>, Epoch),
}

pub struct TermInfo {
    pub term: Term,
    pub declared: Type,
    /// How a witness refers to it.
    pub label: String,
    /// A caller can choose its value, whatever the other terms are. That holds of a parameter, and not of a call's result.
    pub is_free: bool,
    /// No call can change it, or anything that it holds.
    pub is_frozen: bool,
}

impl TermInfo {
    /// A term whose value no caller can choose, and any call may change.
    pub fn opaque(term: Term, declared: Type, label: String) -> Self {
        Self { term, declared, label, is_free: false, is_frozen: false }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Case {
    /// Equal to it or, for `None` and booleans, identical.
    Literal(Literal),
    /// The enum, where that is known, and the variant.
    Variant(Option<String>, String),
    /// It is a member of an enum itself, and not just a value that equals one.
    Member,
    Instance(Class),
    Truthy(Epoch),
    HasKey(Literal, Epoch),
    /// A predicate of a declared partition holds.
    Predicate {
        partition: usize,
        name: String,
        epoch: Epoch,
    },
    /// Compared with a number, in an order that may not be total: the interval that it lies in.
    Within {
        low: Option<(i128, bool)>,
        high: Option<(i128, bool)>,
    },
    /// In some relation to another term, of which little is known.
    Related(Op, TermId, Epoch),
    /// A question of which only this is known: asked again, it has the same answer.
    Opaque(String),
}

/// The terms and formulas of one function.
pub struct World<'a> {
    pub resolver: Resolver<'a>,
    pub formulas: Formulas,
    terms: Vec<TermInfo>,
    term_ids: FxHashMap<Term, TermId>,
    /// By atom.
    pub questions: Vec<(TermId, Case)>,
    atoms: FxHashMap<(TermId, Case), u32>,
    /// For each search of what may be an iterator, when the latest one found its value.
    searches: FxHashMap<Formula, Formula>,
    /// For a term of an enum that is not known, what its variants are qualified with.
    pub qualifiers: FxHashMap<TermId, String>,
    /// The enums whose members have been asked for, by name.
    pub enums: FxHashMap<String, DeclaredId>,
    /// The predicates of each declared partition.
    pub partitions: Vec<Vec<String>>,
    /// A value that is annotated as an integer is taken for a float, and so may lie between 0 and 1, or in no order.
    pub doubts_integers: bool,
}

impl<'a> World<'a> {
    pub fn new(resolver: Resolver<'a>) -> Self {
        Self {
            resolver,
            formulas: Formulas::default(),
            terms: Vec::new(),
            term_ids: FxHashMap::default(),
            questions: Vec::new(),
            atoms: FxHashMap::default(),
            searches: FxHashMap::default(),
            qualifiers: FxHashMap::default(),
            enums: FxHashMap::default(),
            partitions: Vec::new(),
            doubts_integers: false,
        }
    }

    /// Whether an enum may go by its name here. Where enums are classes, a second one of that name may not,
    /// since its members would be taken for those of the first.
    pub fn name_enum(&mut self, name: &str, id: DeclaredId) -> bool {
        *self.enums.entry(name.to_owned()).or_insert(id) == id || !self.resolver.semantics.enums_are_classes
    }

    pub fn info(&self, term: TermId) -> &TermInfo {
        &self.terms[term as usize]
    }

    pub fn declare(&mut self, term: TermId, declared: Type) {
        self.terms[term as usize].declared = declared;
    }

    pub fn find(&self, term: &Term) -> Option<TermId> {
        self.term_ids.get(term).copied()
    }

    pub fn intern(&mut self, mut info: TermInfo) -> TermId {
        if self.doubts_integers && matches!(info.declared.builtin(), Some(Builtin::Integer(..))) {
            let name = self.resolver.semantics.library.name_of(Builtin::Float);
            info.declared =
                name.map_or(Type::Unknown, |name| Type::Builtin(name, Builtin::Float, Vec::new()));
        }
        *self.term_ids.entry(info.term.clone()).or_insert_with(|| {
            self.terms.push(info);
            self.terms.len() as TermId - 1
        })
    }

    pub fn fresh(&mut self, label: String, declared: Type, is_free: bool) -> TermId {
        let term = Term::Fresh(self.terms.len() as u32);
        let is_frozen = self.resolver.semantics.mutation_is_exclusive;
        self.intern(TermInfo { term, declared, label, is_free, is_frozen })
    }

    pub fn ask(&mut self, term: TermId, case: Case) -> Formula {
        let atom = *self.atoms.entry((term, case)).or_insert_with_key(|question| {
            self.questions.push(question.clone());
            self.questions.len() as u32 - 1
        });
        self.formulas.atom(atom)
    }

    /// That a term is not null, in a language where any value may be.
    pub fn is_present(&mut self, term: TermId) -> Formula {
        if matches!(self.resolver.semantics.null, Null::Variant(_))
            || matches!(self.info(term).term, Term::Literal(_))
        {
            return TRUE;
        }
        let is_none = self.ask(term, Case::Literal(Literal::None));
        self.formulas.not(is_none)
    }

    pub fn is_instance(&mut self, term: TermId, class: Class) -> Formula {
        if self.resolver.is_root(&class) { TRUE } else { self.ask(term, Case::Instance(class)) }
    }

    /// A question that may come out either way each time it is asked.
    pub fn unknown(&mut self) -> Formula {
        let term = self.fresh(String::new(), Type::Unknown, false);
        self.ask(term, Case::Opaque(String::new()))
    }

    /// When a search of what may be an iterator finds its value, which the atom `first` says of the first such search.
    /// Each uses up elements, so a later one can succeed only if the earlier did, and need not.
    pub fn search(&mut self, first: Formula) -> Formula {
        let finds = match self.searches.get(&first) {
            Some(&earlier) => {
                let is_left = self.unknown();
                self.formulas.all([earlier, is_left])
            }
            None => first,
        };
        self.searches.insert(first, finds);
        finds
    }

    /// The whole values that a term is a part or a function of.
    pub fn roots(&self, term: TermId) -> Vec<TermId> {
        let (mut roots, mut waiting) = (Vec::new(), vec![term]);
        while let Some(term) = waiting.pop().filter(|_| roots.len() < 64) {
            match &self.info(term).term {
                Term::Part(whole, ..) => waiting.push(*whole),
                Term::Tuple(parts) | Term::Apply(_, parts, _) => waiting.extend(parts),
                Term::Literal(_) => {}
                _ => roots.push(term),
            }
        }
        roots
    }
}

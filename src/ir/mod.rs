//! One small structured tree for all languages. Statements, expressions, patterns and declared
//! types share one arena; names are interned and variables are resolved to their bindings.

mod declaration;
mod expr;
mod file;
mod index;
mod inlining;
mod library;
mod marker;
mod names;
mod outward;
mod passage;
mod read_since;
mod recursion;
mod semantics;
mod span;
mod symbol;

pub use declaration::{Construction, Declaration, Form, Import, Variant};
pub use expr::{Collection, Kind, Op, Region};
pub use file::{
    Directive, File, Function, Item, MODULE, NOT_A_STRING, Problem, Purpose, Receiver, Unlowered,
};
pub(crate) use index::index_type;
pub use index::{ExprId, SymbolId};
pub use inlining::{Inlining, NameList};
pub use library::{Arithmetic, Builtin, Library, Query};
pub use marker::{Mark, Marker, RegionOwner};
pub use names::{Name, Names};
pub use outward::Outward;
pub use passage::{Clause, MAX_TERMS, Passage, PassageKind, Term, TermKind};
pub use read_since::{NewlyRead, ReadSince};
pub use recursion::deeper;
pub use semantics::{Classes, Naming, Notation, Null, Semantics};
pub use span::Span;
pub use symbol::{Symbol, SymbolKind};

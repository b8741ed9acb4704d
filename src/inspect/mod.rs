//! A read-only view of single functions, for `clonecfg cfg` and for the library, which exports it as
//! `clonecfg::graph`. It presents what `cfg` and `analysis::dataflow` compute, and computes nothing new.

mod drawing;
mod flow;
mod flow_facts;
mod function;
mod module;
mod statements;

pub use drawing::{Drawing, DrawnBlock, GraphForm, drawn_blocks};
pub use flow_facts::{
    BlockFlow, Borrow, Definition, Dependency, Escaping, Flow, Occurrence, Phi, UseAfterMove,
};
pub use function::{Function, Symbol};
pub use module::Module;
pub use statements::snake_case;

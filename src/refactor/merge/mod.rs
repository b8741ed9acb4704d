//! Plans the helper that replaces the copies of a group, and proves that it does what they did.
//!
//! ```text
//! net = price * 5; log(net)         def compute_net(price, factor):
//! use(net)                              net = price * factor; log(net)
//!                                       return net
//! net = cost * 7; log(net)
//! use(net)                          net = compute_net(price, 5)   and   net = compute_net(cost, 7)
//! ```
//!
//! `extent` cuts each copy to whole statements, and `template` finds where their tokens differ, which `constructs` words. `arguments`
//! decides how each difference can be passed, `exits` how the helper ends, and `boundary` which variables
//! go in and out. The language then writes the helper. `proof` reads its body back and compares it with
//! each copy, and `worth` asks whether the code is better for it. `plan` runs them in turn.

mod arguments;
mod assignment;
mod boundary;
mod chosen_parameters;
mod constructs;
mod exits;
mod extent;
mod helper_names;
mod parameter_names;
mod plan;
mod proof;
mod template;
mod words;
mod worth;

pub use plan::{Merge, Planner};

//! Turns a function into [`Code`], and puts the body of each helper in the place of its call.
//!
//! | File | Job |
//! |---|---|
//! | `translator` | Registers, labels, and the ways out of a scope. |
//! | `frame`, `variables` | What a name means in each function that is being translated. |
//! | `control` | Blocks, branches, loops and handlers. |
//! | `expression` | Values, and the effects of working them out. |
//! | `call` | The calls that stay calls. |
//! | `pattern` | Patterns, and the targets of assignments. |
//! | `closure` | Closures, whose bodies are compared where they are made. |
//! | `inline` | The calls of helpers, and how their arguments become parameters. |

mod call;
mod closure;
mod control;
mod expression;
mod frame;
mod inline;
mod pattern;
mod translator;
mod variables;

pub use translator::{Inlined, Request, translate};

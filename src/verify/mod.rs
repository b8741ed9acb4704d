//! Checks the merges in a change, whoever wrote them.
//!
//! ```text
//! net = cost * 7; log(net)          def compute_net(price, factor):
//! use(net)                              net = price * factor; log(net)
//!                                       return net
//!                                   use(compute_net(cost, 5))              differs: `7` became `5`
//! ```
//!
//! | File | Job |
//! |---|---|
//! | `versions` | The files before and after the change, and which function became which. |
//! | `resolve`, `signature` | Which function a call means, and which argument each parameter takes. |
//! | `likeness`, `merges` | Find the calls that took the place of code, and the functions that gave way to a twin. |
//! | `window` | The statements around such a call that are compared, from the fewest to the whole function. |
//! | `translate`, `code`, `head`, `vocabulary` | Turn both versions into instructions, with each helper in the place of its call. |
//! | `run` | Runs the two side by side, and finds where they part. |
//! | `remarks`, `certainty`, `inventory`, `verdict` | Put that into words, and say how surely it is a difference. |
//! | `names`, `unread`, `dropped`, `waiting` | Check what the instructions leave out. |
//! | `check` | Runs those in turn for one function, and gives each call its verdict. |

mod certainty;
mod check;
mod code;
mod dropped;
mod head;
mod inventory;
mod likeness;
mod merges;
mod names;
mod remarks;
mod resolve;
mod routine;
mod run;
mod signature;
mod translate;
mod unread;
mod verdict;
mod versions;
mod vocabulary;
mod waiting;
mod window;

pub use merges::{Call, CallKind, Merge, merges};
pub use routine::Routine;
pub use verdict::{Remark, Verdict, Words};
pub use versions::Versions;

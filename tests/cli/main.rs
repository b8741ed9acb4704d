//! Tests through the binary, as users run it.

mod cases;
mod gate;
mod project;
mod scan;

//! Tests through the binary, as users run it.

mod cases;
mod project;
mod scan;

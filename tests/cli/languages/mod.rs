//! The languages of the driver, through each command.

mod commands;
mod conventions;
mod cpp;
mod csharp;
mod formats;
mod gate;
mod kotlin;
mod limits;
mod names;
mod opt_in;
mod php;
mod ruby;
pub mod samples;
mod second_opinion;
mod suppression;
mod syntax_errors;
mod valid_syntax;

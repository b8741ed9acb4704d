//! Copies that tokens match: declarations, long strings, markup, and formats without a grammar.

mod finding;
mod gate;
mod samples;
mod views;

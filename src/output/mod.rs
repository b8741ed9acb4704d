//! Turns reports into text: `terminal` for people, and `formats` for other programs.

mod escape;
pub mod formats;
mod phrases;
mod plan_lines;
mod render;
pub mod terminal;
mod view;

pub use escape::{clipped, percent_encoded, printable, shown_path};
pub use phrases::{at_most, counted};
pub use render::Format;
pub use view::View;

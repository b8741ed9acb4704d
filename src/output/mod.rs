//! Turns reports into text: `terminal` for people, and `formats` for other programs.

mod escape;
pub mod formats;
mod phrases;
mod render;
pub mod terminal;
mod view;

pub use escape::{clipped, printable, shown_path};
pub use phrases::counted;
pub use render::Format;
pub use view::View;

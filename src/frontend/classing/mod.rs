//! Says whether a file is production code, test code or neither, and by which [`ClassRule`].
//!
//! The first step goes by the path, the files around it and the project's configuration, and gives a [`Placement`].
//! That spares most vendored files the reading. The second step looks at the text.
//!
//! | File | Its job |
//! | --- | --- |
//! | `conventions.rs` | The names that `grammars/conventions.toml` lists. |
//! | `layout.rs`, `configuration.rs` | The folders around a file, and what the settings of git and other tools say. |
//! | `test_code.rs`, `vendored.rs`, `output.rs` | The first step, for each class. |
//! | `contents.rs`, `banner.rs` | What a text shows. |
//! | `placement.rs` | Both steps, with the order of the rules. |
//! | `released.rs` | What earlier releases made of a file. |

mod banner;
mod configuration;
mod contents;
mod conventions;
mod layout;
mod output;
mod placement;
mod released;
mod rule;
mod test_code;
mod vendored;

pub use configuration::is_configuration;
pub use conventions::unread_extension;
pub use layout::Layout;
pub use placement::{Placement, Wishes};
pub use released::released_class;
pub use rule::{Category, Class, ClassRule};

//! Tests through the binary, as users run it.

mod architecture;
mod cases;
mod ci;
mod docs;
mod fix;
mod flow;
mod formats;
mod fuzzing;
mod gate;
mod golden;
mod history;
mod languages;
mod matches;
mod passages;
mod project;
mod released;
mod scan;
#[cfg(feature = "servers")]
mod servers;
mod similar;
mod switching;
mod twins;
mod verify;

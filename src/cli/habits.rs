//! What to tell someone who gives us the options of another tool.

use clap::error::{ContextKind, ErrorKind};

/// For a flag or a key that sets the least length of a copy in jscpd or PMD, however it is spelt.
pub fn advice_on(name: &str) -> Option<&'static str> {
    let plain = name.replace(['-', '_'], "").to_lowercase();
    matches!(plain.as_str(), "minlines" | "mintokens" | "minimumtokens").then_some(
        "clonecfg sizes a copy by its logic, not by lines or tokens; set the least size with `--min-size`, or the key `min-size`",
    )
}

/// Clap suggests the flag that is spelt most alike, which for these is not the one that means the same.
pub fn with_advice(error: clap::Error) -> clap::Error {
    let unknown = error.get(ContextKind::InvalidArg).filter(|_| error.kind() == ErrorKind::UnknownArgument);
    let message = unknown.map(ToString::to_string).and_then(|flag| {
        let advice = advice_on(&flag)?;
        Some(format!("there is no `{flag}`: {advice}\n"))
    });
    message.map_or(error, |message| clap::Error::raw(ErrorKind::UnknownArgument, message))
}

//! The settings that decide what counts as a clone.

use super::group::{Group, GroupKind};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::fingerprint::{Sensitivity, Strictness};
use crate::frontend::Language;

/// What counts as a clone.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Detection {
    /// How much of a function's wording its fingerprint keeps.
    pub strictness: Strictness,
    /// The least similarity of a near miss, above 0 and up to 1.
    pub similarity: f64,
    /// The least size of a copy, in canonical nodes with repeated shapes counted once.
    pub min_size: u32,
    /// Whether a group may mix languages.
    pub cross_language: bool,
    /// How short, and how edited, a copy may be. A baseline without it means `low`.
    #[serde(default = "low")]
    pub sensitivity: Sensitivity,
}

fn low() -> Sensitivity {
    Sensitivity::Low
}

impl Default for Detection {
    fn default() -> Self {
        Self {
            strictness: Strictness::Balanced,
            similarity: 0.8,
            min_size: 32,
            cross_language: false,
            sensitivity: Sensitivity::Normal,
        }
    }
}

impl Detection {
    pub(crate) fn check(&self) -> Result<(), String> {
        if !(self.similarity > 0.0 && self.similarity <= 1.0) {
            return Err(format!(
                "the similarity is {}; give a ratio above 0 and up to 1, such as 0.8",
                self.similarity
            ));
        }
        Ok(())
    }

    /// Groups below this size are only just large enough. Most false groups are, so reports list them later.
    pub(crate) fn clear_size(&self) -> u32 {
        if self.sensitivity == Sensitivity::Low { 0 } else { self.min_size.saturating_add(self.min_size / 2) }
    }

    /// Whether a group is of edited copies that are only just large enough. On real histories, two in three of the
    /// commits that added one were not worth stopping, so the default sensitivity does not.
    pub(crate) fn is_marginal(&self, group: &Group) -> bool {
        self.sensitivity == Sensitivity::Normal
            && group.kind == GroupKind::Near
            && group.size < self.clear_size()
    }

    /// The settings that also find what one small edit would turn into a clone.
    pub(crate) fn relaxed(self) -> Self {
        Self {
            similarity: self.similarity * 0.75,
            min_size: (self.min_size.saturating_mul(3) / 5).max(1),
            ..self
        }
    }

    /// The settings one step back towards the default, if these are looser than that.
    pub(crate) fn stricter(self) -> Option<Self> {
        match (self.sensitivity, self.strictness) {
            (Sensitivity::High, _) => Some(Self { sensitivity: Sensitivity::Normal, ..self }),
            (Sensitivity::Normal, Strictness::Loose) => {
                Some(Self { strictness: Strictness::Balanced, ..self })
            }
            _ => None,
        }
    }

    /// The settings one step on towards the default, if these are stricter than that.
    pub(crate) fn looser(self) -> Option<Self> {
        (self.strictness == Strictness::Strict && self.sensitivity != Sensitivity::Low)
            .then_some(Self { strictness: Strictness::Balanced, ..self })
    }

    /// Two functions are compared only if this is the same for both.
    pub(crate) fn compared_language(&self, language: Language) -> Option<Language> {
        (!self.cross_language).then_some(language)
    }
}

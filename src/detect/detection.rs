//! The settings that decide what counts as a clone.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::fingerprint::{Sensitivity, Strictness};
use crate::frontend::Language;

/// The least confidence of a group at two sensitivities, and the least worth of a copy that fails the gate.
/// docs/internals/detection.md says how they were chosen.
const NORMAL_CONFIDENCE: f64 = 0.8;
const HIGH_CONFIDENCE: f64 = 0.02;
const GATED_WORTH: f64 = 0.3;
/// Equal code of so many times `min_size` fails whatever its worth. Real projects have too few pastes with all their
/// variables renamed for the model to learn those.
const SURE_SIZES: u32 = 4;

/// The defaults of the sensitivity `high`.
const HIGH_SIMILARITY: f64 = 0.65;
const HIGH_MIN_SIZE: u32 = 20;

/// The shares of `similarity` and of `min_size` that a clone may still have had before one small edit.
const RELAXED_SIMILARITY: f64 = 0.75;
const RELAXED_SIZE_IN_FIFTHS: u32 = 3;

/// What counts as a clone.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Detection {
    /// How much of a function's wording its fingerprint keeps.
    pub strictness: Strictness,
    /// The least similarity of a near miss, above 0 and up to 1.
    pub similarity: f64,
    /// The least size of a copy, in which repetition counts for little.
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
    /// The defaults of a sensitivity.
    pub(crate) fn at(sensitivity: Sensitivity) -> Self {
        let usual = Self { sensitivity, ..Self::default() };
        if sensitivity == Sensitivity::High {
            Self { similarity: HIGH_SIMILARITY, min_size: HIGH_MIN_SIZE, ..usual }
        } else {
            usual
        }
    }

    /// The same at another sensitivity. What had its default takes the default there.
    pub(crate) fn moved_to(self, sensitivity: Sensitivity) -> Self {
        let [old, new] = [self.sensitivity, sensitivity].map(Self::at);
        Self {
            similarity: if self.similarity == old.similarity { new.similarity } else { self.similarity },
            min_size: if self.min_size == old.min_size { new.min_size } else { self.min_size },
            sensitivity,
            ..self
        }
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        if !(self.similarity > 0.0 && self.similarity <= 1.0) {
            return Err(format!(
                "the similarity is {}; give a ratio above 0 and up to 1, such as 0.8",
                self.similarity
            ));
        }
        Ok(())
    }

    /// Whether hashes alone decide.
    pub(crate) fn is_low(&self) -> bool {
        self.sensitivity == Sensitivity::Low
    }

    /// The least confidence of a group, unless the user asks for another.
    pub(crate) fn usual_confidence(&self) -> f64 {
        match self.sensitivity {
            Sensitivity::Low => 0.0,
            Sensitivity::Normal => self.for_size(NORMAL_CONFIDENCE),
            Sensitivity::High => self.for_size(HIGH_CONFIDENCE),
        }
    }

    /// The confidence that `normal` would ask for.
    pub(crate) fn likely_confidence(&self) -> f64 {
        self.for_size(NORMAL_CONFIDENCE)
    }

    /// Whether two copies are so unlikely to be worth acting on that they do not fail the gate. The other
    /// sensitivities gate all that they report.
    pub(crate) fn is_marginal(&self, worth: f64) -> bool {
        self.sensitivity == Sensitivity::Normal && worth < self.for_size(GATED_WORTH)
    }

    /// Whether equal copies of this size fail the gate whatever their worth.
    pub(crate) fn is_large(&self, size: u32) -> bool {
        size >= self.min_size.saturating_mul(SURE_SIZES)
    }

    /// Lowers a bar where `min_size` asks for smaller copies than usual, since the model is never sure of those.
    fn for_size(&self, bar: f64) -> f64 {
        let share = (f64::from(self.min_size) / f64::from(Self::at(self.sensitivity).min_size)).min(1.0);
        (1000.0 * bar * share * share * share).round() / 1000.0
    }

    /// The settings that also find what one small edit would turn into a clone.
    pub(crate) fn relaxed(self) -> Self {
        Self {
            similarity: self.similarity * RELAXED_SIMILARITY,
            min_size: (self.min_size.saturating_mul(RELAXED_SIZE_IN_FIFTHS) / 5).max(1),
            ..self
        }
    }

    /// Two functions are compared only if this is the same for both.
    pub(crate) fn compared_language(&self, language: Language) -> Option<Language> {
        (!self.cross_language).then_some(language)
    }
}

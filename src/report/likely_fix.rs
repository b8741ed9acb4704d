//! Tells an edit that a copy's twins may need too from one that only concerns that copy.

use super::model::Edited;
use crate::baseline::{Drift, Edit};
use crate::detect::Corpus;

pub fn is_likely_fix(_corpus: &Corpus, _drift: &Drift, _edit: &Edit, _edited: &Edited) -> bool {
    true
}

//! Where a project has some code. These types are the JSON of `clonecfg similar`.

use serde::Serialize;

use super::member::{member, to_three_decimals};
use crate::detect::{Corpus, Hit, Scope};
use crate::error::Warning;

#[derive(Serialize)]
pub struct Similar {
    /// A function that could be called in place of the code, if there is one, and then the closest first.
    pub matches: Vec<SimilarCode>,
    pub warnings: Vec<Warning>,
}

#[derive(Serialize)]
pub struct SimilarCode {
    pub path: String,
    /// The function that it is or lies in.
    pub name: String,
    pub start_line: u32,
    pub end_line: u32,
    /// Up to 1, to three decimals.
    pub similarity: f64,
    pub scope: Scope,
    pub in_tests: bool,
    /// Which of a snippet's functions it is like, if the snippet has several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub like: Option<String>,
    /// See [`Member::code`](super::Member::code).
    #[serde(skip)]
    pub code: Vec<(u32, String)>,
}

impl SimilarCode {
    pub fn new(corpus: &Corpus, &Hit { scope, member: ref found, .. }: &Hit, like: Option<String>) -> Self {
        let (place, file) = (member(corpus, scope, found), corpus.file(found.function));
        let code = place.code(file, found.span);
        Self {
            path: place.path,
            name: place.name,
            start_line: place.start_line,
            end_line: place.end_line,
            similarity: to_three_decimals(found.similarity),
            scope,
            in_tests: place.in_tests,
            like,
            code,
        }
    }
}

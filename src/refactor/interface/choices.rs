//! What the user has chosen of a helper. The planner chooses the rest.

#[derive(Clone, Debug, Default)]
pub struct Choices {
    pub name: Option<String>,
    /// The file that gets it, from the project root. The workspace has it, even if it is new.
    pub into: Option<String>,
    /// In the order of its signature, without a receiver.
    pub parameters: Option<Vec<String>>,
}

//! How far a run may go, and whether it was stopped short.

/// How many nodes a run may evaluate where someone wrote a contract.
pub const FULL_BUDGET: usize = 200_000;
/// The same for all other code, of which there is much more.
pub const SMALL_BUDGET: usize = 2_000;

#[derive(Clone, Copy)]
pub struct Budget {
    limit: usize,
    spent: usize,
    was_cut: bool,
}

impl Budget {
    pub fn new(limit: usize) -> Self {
        Self { limit, spent: 0, was_cut: false }
    }

    pub fn spend(&mut self, steps: usize) {
        self.spent += steps;
    }

    /// The run has given up, and has cut its paths short.
    pub fn is_spent(&self) -> bool {
        self.spent > self.limit
    }

    /// Notes that a value or a call was too deep for this run.
    pub fn cut(&mut self) {
        self.was_cut = true;
    }

    /// Whether a run on deeper values would get further.
    pub fn allows_deeper_run(&self) -> bool {
        self.was_cut && !self.is_spent()
    }
}

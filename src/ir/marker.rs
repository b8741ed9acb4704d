//! What a comment for another tool asks of that tool.

#[derive(Clone, Debug)]
pub struct Marker {
    pub mark: Mark,
    /// What the comment says besides. It may be empty.
    pub reason: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// Pass over the lines from here to the tool's next [`Mark::End`].
    Start(RegionOwner),
    End(RegionOwner),
    /// Pass over the rest of the construct that the comment lies in.
    Disable,
    /// Undo that, for the rest of the construct that this comment lies in.
    Enable,
    NextLine,
    /// Pass over the function or the statement that the comment is on or right above.
    Statement,
    /// The same for a function only. A comment for all linters on one statement is not about a copy.
    Function,
    File,
}

/// The tool whose comments open and close a region.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegionOwner {
    Jscpd,
    Pmd,
}

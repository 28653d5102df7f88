//! The language as a whole, which is asked where a reader cannot tell.

/// What is known of the gaps between some pieces.
pub(crate) enum Ruling {
    /// A text for each gap, with which the whole is valid.
    Fits(Vec<String>),
    /// It is proved that none fits.
    Dead,
    Unknown,
}

/// Each question takes time in proportion to the text, or more.
pub(crate) trait Referee: Send + Sync {
    fn name(&self) -> &str;

    fn accepts(&self, text: &str) -> bool;

    /// There is a gap between each two of `pieces`.
    fn fill(&self, pieces: &[&str]) -> Ruling;
}

//! Ranking: the trait that users implement, and the learned model that the built-in languages use.

mod ranker;

pub use ranker::Ranker;

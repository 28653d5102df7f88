//! What a machine keeps from question to question.

use super::automaton::Automaton;
use super::shortest::Cheapest;
use crate::syntax::lex::Nests;

/// What a machine has learned about its language. It changes speed, never answers.
pub(crate) struct MachineCache {
    pub(super) automaton: Automaton,
    pub(super) nests: Nests,
    pub(super) cheapest: Option<Cheapest>,
}

//! The tokens that can follow a prefix, each with the states of the lattice that it leads to.

use crate::exact::lattice::{Ball, FAR, Fits};
use crate::grammar::Terminal;
use std::ops::Range;

/// Reading `token` can lead to `state` with `spent` edits in all, and `left` more to come.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::exact::chart) struct TokenMove {
    pub token: Terminal,
    pub state: u32,
    pub spent: u32,
    pub left: u32,
}

/// One token that can follow a frame's prefix.
#[derive(Clone)]
pub(in crate::exact::chart) struct Branch {
    pub token: Terminal,
    spent: u32,
    pub moves: Range<usize>,
}

/// Adds the moves that read one of `tokens` from `row` into `end`, and leave room for `left` more edits.
#[inline(always)]
pub(super) fn add_moves(
    moves: &mut Vec<TokenMove>,
    ball: &Ball,
    row: &[(usize, u32)],
    tokens: &[Terminal],
    (end, left): (usize, u32),
    radius: u32,
) {
    let (mut matched, mut edited) = (FAR, FAR);
    for &(state, spent) in row {
        if state == end {
            edited = spent + 1;
        } else if state < end {
            matched = matched.min(spent + ball.deletion(state, end - 1));
        }
    }
    let slot = end.checked_sub(1).map(|slot| &ball.slots[slot]);
    if slot.is_some_and(|slot| slot.is_replaceable()) {
        edited = edited.min(matched + 1);
    }
    let step = |spent: u32| move |&token: &Terminal| TokenMove { token, state: end as u32, spent, left };
    if edited + left <= radius {
        moves.extend(tokens.iter().take_while(|&&token| ball.offers(token)).map(step(edited)));
    }
    match slot.filter(|_| matched + left <= radius).map(|slot| &slot.fits) {
        Some(Fits::Token(token)) => moves.extend(tokens.binary_search(token).ok().map(|_| step(matched)(token))),
        Some(_) => moves.extend(tokens.iter().filter(|&&token| ball.fits(end - 1, token)).map(step(matched))),
        None => {}
    }
}

/// Merges the moves from `first` on into one for each token and state, and groups them by token.
pub(super) fn add_branches(branches: &mut Vec<Branch>, moves: &mut Vec<TokenMove>, first: usize) {
    moves[first..].sort_unstable();
    let (first_branch, mut kept) = (branches.len(), first);
    for at in first..moves.len() {
        let step = moves[at];
        match branches[first_branch..].last_mut().filter(|branch| branch.token == step.token) {
            Some(_) if moves[kept - 1].state == step.state => {
                moves[kept - 1].left = moves[kept - 1].left.min(step.left);
                continue;
            }
            Some(branch) => (branch.spent, branch.moves.end) = (branch.spent.min(step.spent), kept + 1),
            None => branches.push(Branch { token: step.token, spent: step.spent, moves: kept..kept + 1 }),
        }
        moves[kept] = step;
        kept += 1;
    }
    moves.truncate(kept);
    branches[first_branch..].sort_unstable_by_key(|branch| (branch.spent, branch.token));
}

//! Alignments of the slots of an input with a list of tokens: Levenshtein's table, in a band around its diagonal.

use crate::grammar::Terminal;

/// One step of an alignment. Each but `Insert` passes one slot of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AlignStep {
    /// A given token stays.
    Keep,
    /// A hole takes a token.
    Fill(Terminal),
    Replace(Terminal),
    Insert(Terminal),
    /// A token or hole goes; an optional hole for free.
    Delete,
}

/// The cost of a cell outside the band. The cost of any one edit can be added to it.
const UNREACHED: u32 = u32::MAX / 2;

/// What each edit costs, by the indices of its slot and its token.
pub(crate) trait EditCosts {
    fn reading(&self, slot: usize, token: usize) -> u32;

    fn deletion(&self, _slot: usize) -> u32 {
        1
    }

    fn insertion(&self, _token: usize) -> u32 {
        1
    }
}

/// How many slots and tokens match at the start, and how many of the others at the end.
pub(crate) fn common_ends(slots: usize, tokens: usize, matches: impl Fn(usize, usize) -> bool) -> (usize, usize) {
    let shorter = slots.min(tokens);
    let head = (0..shorter).take_while(|&at| matches(at, at)).count();
    let tail = (1..=shorter - head).take_while(|&back| matches(slots - back, tokens - back)).count();
    (head, tail)
}

/// The least cost of turning each number of slots into each number of tokens.
pub(crate) struct EditTable<C> {
    costs: C,
    slots: usize,
    tokens: usize,
    /// How far the tokens may run ahead of the slots, and the slots ahead of the tokens.
    below: usize,
    above: usize,
    width: usize,
    /// A row of `width` cells for each number of tokens.
    cells: Vec<u32>,
}

impl<C: EditCosts> EditTable<C> {
    /// None if the distance is past `radius`. No insertion is free, and at most `free_deletions` deletions are.
    pub fn new(costs: C, slots: usize, tokens: usize, radius: u32, free_deletions: usize) -> Option<Self> {
        let below = radius as usize;
        let above = below + free_deletions;
        if slots + below < tokens || slots > tokens + above {
            return None;
        }
        let width = (below + above).min(slots) + 1;
        let cells = Vec::with_capacity((tokens + 1) * width);
        let mut table = Self { costs, slots, tokens, below, above, width, cells };
        for token in 0..=tokens {
            table.cells.resize((token + 1) * width, UNREACHED);
            let first = token.saturating_sub(below);
            let mut least = UNREACHED;
            for slot in first..(slots + 1).min(token + above + 1) {
                let cost = match (slot, token) {
                    (0, 0) => 0,
                    _ => table.arrivals(slot, token).into_iter().fold(UNREACHED, u32::min),
                };
                table.cells[token * width + slot - first] = cost;
                least = least.min(cost);
            }
            if least > radius {
                return None;
            }
        }
        (table.distance() <= radius).then_some(table)
    }

    pub fn distance(&self) -> u32 {
        self.cell(self.slots, self.tokens)
    }

    #[inline(always)]
    fn cell(&self, slot: usize, token: usize) -> u32 {
        let first = token.saturating_sub(self.below);
        if slot < first || slot > token + self.above {
            return UNREACHED;
        }
        self.cells[token * self.width + slot - first]
    }

    /// The cost of reaching a cell by a deletion, by a reading and by an insertion.
    #[inline(always)]
    fn arrivals(&self, slot: usize, token: usize) -> [u32; 3] {
        let mut costs = [UNREACHED; 3];
        if slot > 0 {
            costs[0] = self.cell(slot - 1, token) + self.costs.deletion(slot - 1);
        }
        if slot > 0 && token > 0 {
            costs[1] = self.cell(slot - 1, token - 1) + self.costs.reading(slot - 1, token - 1);
        }
        if token > 0 {
            costs[2] = self.cell(slot, token - 1) + self.costs.insertion(token - 1);
        }
        costs
    }

    /// Visits the steps of a cheapest alignment, last first, each as the slot that it passes and the token that it
    /// reads. Among equals a deletion comes as late, and an insertion as early, as it can.
    pub fn trace_back(&self, mut visit: impl FnMut(Option<usize>, Option<usize>)) {
        let (mut slot, mut token) = (self.slots, self.tokens);
        while slot + token > 0 {
            let [deleting, reading, _] = self.arrivals(slot, token);
            let cost = self.cell(slot, token);
            let passes_slot = cost == deleting || cost == reading;
            let reads_token = cost != deleting;
            slot -= usize::from(passes_slot);
            token -= usize::from(reads_token);
            visit(passes_slot.then_some(slot), reads_token.then_some(token));
        }
    }
}

/// Two words, between which each edit costs 1.
struct PlainEdits<'a>(&'a [Terminal], &'a [Terminal]);

impl EditCosts for PlainEdits<'_> {
    fn reading(&self, slot: usize, token: usize) -> u32 {
        u32::from(self.0[slot] != self.1[token])
    }
}

/// Whether two words are within `radius` edits of each other.
pub(crate) fn levenshtein(a: &[Terminal], b: &[Terminal], radius: u32) -> bool {
    if a.len().abs_diff(b.len()) > radius as usize {
        return false;
    }
    let (head, tail) = common_ends(a.len(), b.len(), |slot, token| a[slot] == b[token]);
    let (a, b) = (&a[head..a.len() - tail], &b[head..b.len() - tail]);
    if a.len().max(b.len()) <= radius as usize {
        return true;
    }
    // What is left differs at both ends, so one edit mends it only if it is one token.
    radius > 1 && EditTable::new(PlainEdits(a, b), a.len(), b.len(), radius, 0).is_some()
}

//! The edits that mend one breach, and sets of them that go together.

use crate::Edit;
use std::collections::BTreeMap;
use std::ops::Range;

#[derive(Clone)]
pub(super) struct Remedy {
    pub cost: u32,
    /// Sorted and disjoint.
    pub edits: Vec<Edit>,
}

/// A remedy of this cost is as likely to be meant as not, where it has no rival.
const EVEN_COST: f32 = 60.0;
/// A rival that costs this much more has 1/e of the weight.
const RIVAL_COST: f32 = 5.0;

/// The chance that `chosen`, which is one of the remedies `all` of a breach, is what the author meant.
pub(super) fn chance_among(chosen: &Remedy, all: &[Remedy]) -> f32 {
    let weight = |rival: &Remedy| ((chosen.cost as f32 - rival.cost as f32) / RIVAL_COST).exp();
    let cost = if chosen.edits.iter().all(|edit| edit.from_schema) { EVEN_COST / 2.0 } else { chosen.cost as f32 };
    1.0 / (1.0 + (cost / EVEN_COST).powi(2)) / all.iter().map(weight).sum::<f32>().max(1.0)
}

impl Remedy {
    pub fn replacing(cost: u32, range: Range<usize>, text: impl Into<String>) -> Self {
        Self { cost, edits: vec![Edit::new(range, text)] }
    }

    pub fn inventing(cost: u32, range: Range<usize>, text: String) -> Self {
        Self { cost, edits: vec![Edit { placeholder: true, ..Edit::new(range, text) }] }
    }

    /// Marks what it makes up as the schema's own, if that `is_given`.
    pub fn given(mut self, is_given: bool) -> Self {
        self.edits.iter_mut().for_each(|edit| edit.from_schema = is_given);
        self
    }

    pub fn invents(&self) -> bool {
        self.edits.iter().any(|edit| edit.placeholder)
    }
}

/// Edits that can all be made at once.
#[derive(Default)]
pub(super) struct EditSet {
    /// By range. Members that are added at one place stay in their order.
    edits: BTreeMap<(usize, usize), Vec<Edit>>,
    pub cost: u32,
}

impl EditSet {
    fn clashes(&self, edit: &Edit) -> bool {
        if let Some(others) = self.edits.get(&(edit.start, edit.end)) {
            let adds_member = |edit: &Edit| edit.start == edit.end && edit.text.starts_with(',');
            return !(adds_member(edit) && adds_member(&others[0])) || others.contains(edit);
        }
        self.edits.range(..(edit.end, 0)).next_back().is_some_and(|(&(_, end), _)| end > edit.start)
    }

    /// Takes `remedy` unless it clashes with one that was taken, as it does with itself.
    pub fn add(&mut self, remedy: &Remedy) {
        if !remedy.edits.iter().any(|edit| self.clashes(edit)) {
            self.cost += remedy.cost;
            for edit in &remedy.edits {
                self.edits.entry((edit.start, edit.end)).or_default().push(edit.clone());
            }
        }
    }

    pub fn into_remedy(self) -> Remedy {
        Remedy { cost: self.cost, edits: self.edits.into_values().flatten().collect() }
    }

    /// As many of `remedies` as go together. Nothing is made up while another edit may yet supply it.
    pub fn of<'r>(remedies: impl IntoIterator<Item = &'r Remedy>) -> Self {
        let mut remedies: Vec<_> = remedies.into_iter().collect();
        remedies.sort_by_key(|remedy| (remedy.invents(), remedy.cost));
        let invents = remedies.first().is_some_and(|first| first.invents());
        let mut set = Self::default();
        remedies.iter().filter(|remedy| remedy.invents() == invents).for_each(|remedy| set.add(remedy));
        set
    }
}

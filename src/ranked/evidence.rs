//! What the text around a window says of itself: which tokens it puts together, and how it uses each name.
//!
//! This is evidence and not law. It changes the order of repairs, and never makes a text invalid.

use super::declarations::{Declaration, Declarations};
use super::model::feature;
use super::scorer::Scorer;
use super::search::Window;
use super::spelling::{Spelling, spelling};
use super::tuning::TUNING;
use crate::syntax::lex::{END, Kind, Token, is_break};
use crate::syntax::names::Names;
use crate::syntax::recognise::Machine;
use rustc_hash::FxHashMap;

/// How one name is used. A member of something else, as in `a.b`, counts only under `members`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Uses {
    pub bindings: u32,
    pub reads: u32,
    pub members: u32,
    pub calls: u32,
}

impl Uses {
    pub fn total(self) -> u32 {
        self.bindings + self.reads + self.members
    }
}

/// An open bracket.
struct Call {
    callee: Spelling,
    separators: u32,
    is_empty: bool,
}

#[derive(Default)]
pub(crate) struct Evidence {
    /// How often each run of two and of three tokens or terminals occurs, and each name with each number of arguments.
    counts: FxHashMap<u32, u32>,
    uses: FxHashMap<Spelling, Uses>,
    /// How many tokens were read.
    pub tokens: usize,
    /// The names that are no members, in order.
    names: Vec<Token>,
    pub declarations: Declarations,
}

/// Follows the lists of names that a binder starts, as in `def f(a, b=c)` and `int a = b, c`.
#[derive(Default)]
struct Binding {
    binder: Option<Token>,
    /// The depth of brackets at which a value began, while it lasts.
    value_depth: Option<usize>,
}

fn run_key<const N: usize>(run: [Spelling; N]) -> u32 {
    feature(N as u32, run)
}

fn shape_key<const N: usize>(kinds: [Kind; N]) -> u32 {
    feature(N as u32 + 8, kinds.map(u32::from))
}

fn arity_key(callee: Spelling, arguments: u32) -> u32 {
    feature(0, [callee, arguments])
}

/// Stands for any number of arguments.
const ANY_ARITY: u32 = u32::MAX;

impl Evidence {
    pub fn new(machine: &mut Machine<'_>, scorer: &Scorer, text: &str, window: &Window) -> Self {
        let syntax = machine.syntax;
        let mut ahead = 0;
        let is_near = |token: &Token| {
            ahead += usize::from(token.start > window.error.start);
            token.kind != END && ahead <= TUNING.evidence_tokens
        };
        let (at, state) = window.surroundings;
        let tokens: Vec<Token> = machine.lex(text, at, state).take_while(is_near).collect();
        let spelt = |token: &Token| if syntax.is_layout(token.kind) { 0 } else { spelling(token.text(text)) };
        let spellings: Vec<Spelling> = tokens.iter().map(spelt).collect();

        let mut this = Self { tokens: tokens.len(), ..Self::default() };
        this.counts.reserve(3 * tokens.len());
        let mut open: Vec<Call> = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            let back = |steps: usize| index.checked_sub(steps).map_or(0, |index| spellings[index]);
            this.add(run_key([back(1), back(0)]));
            this.add(run_key([back(2), back(1), back(0)]));
            let kind = |steps: usize| index.checked_sub(steps).map_or(END, |index| tokens[index].kind);
            this.add(shape_key([kind(1), kind(0)]));
            this.add(shape_key([kind(2), kind(1), kind(0)]));
            if syntax.closes(token.kind) {
                if let Some(Call { callee, separators, is_empty }) = open.pop() {
                    this.add(arity_key(callee, separators + u32::from(!is_empty)));
                    this.add(arity_key(callee, ANY_ARITY));
                }
                continue;
            }
            if let Some(call) = open.last_mut() {
                call.is_empty = false;
                call.separators += u32::from(syntax.terminal(token.kind).is_some_and(|terminal| terminal.is_separator));
            }
            if syntax.opens(token.kind) {
                open.push(Call { callee: run_key([back(1), back(0)]), separators: 0, is_empty: true });
            }
        }
        // A model that goes by roles is for grammars that say nothing of their names.
        if let Some(names) = syntax.names.as_ref().filter(|_| scorer.stance.knows_contexts) {
            let declared = this.add_names(machine, names, text, &tokens, &spellings);
            this.declarations = this.declarations(scorer, text, declared);
        }
        this
    }

    fn add(&mut self, key: u32) {
        *self.counts.entry(key).or_default() += 1;
    }

    /// `declared` are the names that follow a binder.
    fn declarations(&self, scorer: &Scorer, text: &str, mut declared: Vec<Declaration>) -> Declarations {
        let uses = |name: &Token| self.uses(spelling(name.text(text)));
        let is_variable = |uses: &&Uses| uses.calls == 0 && uses.bindings + uses.reads > 0;
        let variables = self.uses.values().filter(is_variable).count();
        let mut counts: FxHashMap<Spelling, u32> = FxHashMap::default();
        declared.iter().for_each(|one| *counts.entry(spelling(one.name.text(text))).or_default() += 1);
        let bound = counts.keys().filter(|&&name| is_variable(&&self.uses(name))).count();
        declared.retain(|one| uses(&one.name).total() > 1 && counts[&spelling(one.name.text(text))] == 1);
        // A constant or a well-known name is likely to come from a library.
        let is_stranger = |name: &&Token| {
            let is_common = scorer.parts().common_words.binary_search(&spelling(name.text(text))).is_ok();
            let is_lone = matches!(uses(name), Uses { bindings: 0, reads: 1, members: 0, calls: 0 });
            is_lone && name.text(text).starts_with(char::is_lowercase) && !(is_common && name.end - name.start > 1)
        };
        Declarations {
            are_usual: bound >= TUNING.declared_names && bound as f32 >= TUNING.declared_share * variables as f32,
            needed: declared,
            strangers: self.names.iter().filter(is_stranger).map(|name| name.start).collect(),
        }
    }

    /// Counts the uses of each name. Returns the names that follow a binder.
    fn add_names(
        &mut self,
        machine: &Machine<'_>,
        names: &Names,
        text: &str,
        tokens: &[Token],
        spellings: &[Spelling],
    ) -> Vec<Declaration> {
        let mut declared = Vec::new();
        let syntax = machine.syntax;
        let mut binding = Binding::default();
        let mut depth = 0usize;
        for (index, token) in tokens.iter().enumerate() {
            let previous = index.checked_sub(1).map(|index| tokens[index]);
            let next = tokens.get(index + 1).map_or(END, |next| next.kind);
            let starts_line = previous.is_some_and(|previous| text[previous.start..token.start].contains(is_break));
            if starts_line || syntax.is_keyword(token.kind) {
                binding =
                    Binding { binder: names.bound_after.contains(&token.kind).then_some(*token), value_depth: None };
            }
            depth = (depth + usize::from(syntax.opens(token.kind))).saturating_sub(syntax.closes(token.kind).into());
            if names.bound_before.contains(&token.kind) {
                binding.value_depth.get_or_insert(depth);
            } else if syntax.terminal(token.kind).is_some_and(|terminal| terminal.is_separator) {
                binding.value_depth.take_if(|began| depth <= *began);
            }
            if !syntax.is_name(token.kind) {
                continue;
            }
            let uses = self.uses.entry(spellings[index]).or_default();
            uses.calls += u32::from(syntax.opens(next));
            if previous.is_some_and(|previous| names.members.contains(&previous.kind)) {
                uses.members += 1;
                continue;
            }
            let binder = binding.binder.filter(|_| binding.value_depth.is_none());
            declared.extend(binder.map(|binder| Declaration { binder, name: *token }));
            let is_bound = binder.is_some() || (binding.value_depth.is_none() && names.bound_before.contains(&next));
            *if is_bound { &mut uses.bindings } else { &mut uses.reads } += 1;
            self.names.push(*token);
        }
        declared
    }

    /// How often these tokens stand in a row. A line end and the edge of the text are 0.
    pub fn run<const N: usize>(&self, run: [Spelling; N]) -> u32 {
        self.counts.get(&run_key(run)).copied().unwrap_or(0)
    }

    /// How often these terminals stand in a row, whatever their texts.
    pub fn shape<const N: usize>(&self, kinds: [Kind; N]) -> u32 {
        self.counts.get(&shape_key(kinds)).copied().unwrap_or(0)
    }

    /// How often `callee` and `bracket` have this many arguments, and how often any number.
    pub fn arity(&self, callee: Spelling, bracket: Spelling, arguments: u32) -> [u32; 2] {
        let callee = run_key([callee, bracket]);
        [arguments, ANY_ARITY].map(|count| self.counts.get(&arity_key(callee, count)).copied().unwrap_or(0))
    }

    pub fn uses(&self, name: Spelling) -> Uses {
        self.uses.get(&name).copied().unwrap_or_default()
    }

    /// The name that is likeliest to be missing at `at`. Where one is bound, that is a name near by which nothing
    /// binds. Elsewhere it is one that is bound, and best one that nothing reads.
    pub fn filler<'t>(&self, text: &'t str, at: usize, is_bound_here: bool) -> Option<&'t str> {
        let middle = self.names.partition_point(|name| name.start < at);
        let near = middle.saturating_sub(TUNING.filler_names)..self.names.len().min(middle + TUNING.filler_names);
        let cost = |index: usize| {
            let uses = self.uses(spelling(self.names[index].text(text)));
            let distance = if index < middle { middle - index } else { index - middle + 1 };
            let fits = if is_bound_here { uses.bindings == 0 } else { uses.bindings > 0 };
            let is_idle = is_bound_here || uses.reads == 0;
            // A neighbour is seldom wanted twice in a row.
            let touches = text[at.min(self.names[index].end)..at.max(self.names[index].start)].trim().is_empty();
            (fits && uses.calls == 0 && !touches)
                .then_some((distance + if is_idle { 0 } else { TUNING.busy_names }, index))
        };
        near.filter_map(cost).min().map(|(_, index)| self.names[index].text(text))
    }
}

//! Random fills, as test data. A gap starts with random derivations of what is open at it, and the solver adds what the
//! rest of the text then needs.

use super::facts::LanguageFacts;
use super::plan::GapPlan;
use super::question::{PorousQuestion, QUICK, Wanted};
use super::sketch::{FillSketch, SketchToken};
use super::solve::{FillSearch, GapProblem};
use super::workshop::GapTables;
use crate::base::budget::Stop;
use crate::base::porous::{Fill, Fillings, GapMark, PorousText};
use crate::grammar::lexis::LexNetwork;
use crate::syntax::Syntax;
use crate::syntax::lex::{Holes, IGNORED, Kind, LexState, is_break};
use crate::syntax::recognise::{Automaton, EarleySet};
use crate::{Result, limits};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use rustc_hash::FxHashSet;

/// A fill is drawn with a length in mind, in tokens, of up to this unless the caller sets one.
const USUAL_LENGTH: u32 = 40;
/// Drawing ends once so many draws in a row bring nothing new.
const FRUITLESS_DRAWS: usize = 200;
/// A derivation takes its shortest rules once it has made this many choices for each token in mind.
const CHOICES_PER_TOKEN: u32 = 60;
/// How often a rule is taken, against any other, that is a step in a chain of precedence, or a keyword as a name.
const UNIT_RULE_WEIGHT: f32 = 4.0;
const SOFT_KEYWORD_WEIGHT: f32 = 0.01;
/// Of so many derivations, that one is taken whose length is nearest to the one in mind.
const DERIVATIONS: usize = 6;
/// The chance that a text which may end does so after each character, and that a token repeats an earlier text.
const END_CHANCE: f64 = 0.3;
const REPEAT_CHANCE: f64 = 0.25;
/// The chance that a character is one of these, rather than a visible one of ASCII.
const ODD_CHARACTERS: &str = "\téßΩж中😀";
const ODD_CHARACTER_CHANCE: f64 = 0.02;
const LONGEST_TEXT: usize = 200;
const TEXT_ATTEMPTS: usize = 8;

struct Generator<'a> {
    syntax: &'a Syntax,
    facts: &'a LanguageFacts,
    random: &'a mut Pcg64,
}

impl Generator<'_> {
    /// A random string of `stack`, whose last symbol comes first, with at most `spare` tokens more than the shortest.
    fn derive(&mut self, mut stack: Vec<u32>, mut spare: u32) -> Vec<Kind> {
        let (items, facts, mut kinds) = (&*self.syntax.items, self.facts, Vec::new());
        let mut choices = (spare + 1) * CHOICES_PER_TOKEN;
        while let Some(symbol) = stack.pop() {
            if symbol as usize <= self.syntax.terminals.len() || choices == 0 {
                kinds.extend(facts.cheapest.spell(items, vec![symbol]));
                continue;
            }
            choices -= 1;
            let excess = |dot: u32| facts.rest_length(items, dot).saturating_sub(facts.length(symbol));
            let fitting: Vec<u32> =
                items.rules_of(symbol).iter().copied().filter(|&dot| excess(dot) <= spare).collect();
            let weight = |&dot: &u32| match items.rest(dot).collect::<Vec<_>>()[..] {
                [only] if only as usize > self.syntax.terminals.len() && fitting.len() == 2 => UNIT_RULE_WEIGHT,
                [only] if facts.soft_keywords.get(only as usize).is_some_and(Option::is_some) => SOFT_KEYWORD_WEIGHT,
                _ => 1.0,
            };
            let Some(dot) = choose(&fitting, weight, self.random) else { continue };
            spare -= excess(dot);
            let first = stack.len();
            stack.extend(items.rest(dot));
            stack[first..].reverse();
        }
        kinds
    }

    /// Terminals that can follow `set`: random ends for some of the rules that are open, of about `length` in all.
    fn follow(&mut self, automaton: &mut Automaton, mut set: EarleySet, length: u32) -> Vec<Kind> {
        let (items, mut kinds) = (&*self.syntax.items, Vec::new());
        for _ in 0..=length {
            let left = length.saturating_sub(kinds.len() as u32);
            let mut dots: Vec<u32> = automaton
                .dots(set)
                .map(|(dot, _)| dot)
                .filter(|&dot| self.facts.rest_length(items, dot) <= left)
                .collect();
            dots.sort_unstable();
            let Some(&dot) = dots.choose(self.random).filter(|_| left > 0) else { break };
            let (first, mut stack) = (kinds.len(), items.rest(dot).collect::<Vec<_>>());
            stack.reverse();
            kinds.extend(self.derive(stack, left - self.facts.rest_length(items, dot)));
            set = kinds[first..].iter().fold(set, |set, &kind| automaton.step(set, kind.into()));
        }
        kinds
    }

    /// A random text of the terminal `kind`, if one is found that is read as it.
    fn text_of(&mut self, kind: Kind) -> Option<String> {
        let scanner = &self.syntax.lexer.scanner;
        let entries: Vec<u32> = scanner.sources(kind).map(|source| source.entry).collect();
        let entry = *entries.choose(self.random)?;
        let mut draw = || {
            scanner.with_table(|table| {
                let (mut state, mut text) = (table.start_rules(&[entry], LexState::BLANK), String::new());
                while text.len() < LONGEST_TEXT {
                    let may_end = !text.is_empty() && (state.accepts() || table.finish(state).accepts());
                    let sets = table.taken_sets(state);
                    if may_end && (sets.is_empty() || self.random.random_bool(END_CHANCE)) {
                        return Some(text);
                    }
                    let c = character(&scanner.network, &sets, self.random)?;
                    state = table.run(state, c.encode_utf8(&mut [0; 4]).as_bytes());
                    text.push(c);
                }
                None
            })
        };
        (0..TEXT_ATTEMPTS).find_map(|_| draw().filter(|text| self.syntax.is_text_of(kind, text)))
    }

    /// Gives each whole token in a gap of `sketch` a random text of its own.
    fn spell(&mut self, sketch: &mut FillSketch, problem: &GapProblem<'_>) {
        let mut earlier: Vec<(Kind, String)> = Vec::new();
        for token in sketch.tokens.iter_mut().filter(|token| token.is_written(problem.porous)) {
            let (kind, plan) = (token.kind, &problem.plans[token.first_gap]);
            if !self.syntax.terminal(kind).is_some_and(|terminal| terminal.placeholder || self.syntax.is_name(kind)) {
                continue;
            }
            let of_kind = |texts: &[(Kind, String)]| {
                texts.iter().filter(|own| own.0 == kind).map(|own| own.1.clone()).collect::<Vec<_>>()
            };
            let called =
                |name: &&String| self.syntax.lexer.calls.as_ref().is_some_and(|calls| calls.kind(name) == Some(kind));
            let mut listed = of_kind(&plan.texts);
            if listed.is_empty() {
                listed.extend(self.syntax.functions.iter().filter(called).cloned());
                listed.extend(
                    problem
                        .symbols
                        .iter()
                        .flat_map(|words| words.symbols)
                        .filter(|name| self.syntax.is_text_of(kind, name))
                        .cloned(),
                );
            }
            if listed.is_empty() && self.syntax.is_word_kind(kind) && self.random.random_bool(REPEAT_CHANCE) {
                listed = of_kind(&earlier);
            }
            let text = listed.choose(self.random).cloned().or_else(|| self.text_of(kind));
            if let Some(text) = text.filter(|text| !plan.forbidden.contains(text)) {
                token.parts = vec![text.as_str().into()];
                earlier.push((kind, text));
            }
        }
    }
}

fn choose<T: Copy>(items: &[T], weight: impl Fn(&T) -> f32, random: &mut Pcg64) -> Option<T> {
    let mut left = items.iter().map(&weight).sum::<f32>() * random.random::<f32>();
    let is_chosen = |item: &&T| {
        left -= weight(item);
        left < 0.0
    };
    items.iter().find(is_chosen).or(items.last()).copied()
}

/// A character of one of `sets`. A large set is chosen more often than a single sign, but not by its size.
fn character(network: &LexNetwork, sets: &[u32], random: &mut Pcg64) -> Option<char> {
    let visible = |set: u32| (' '..='~').filter(move |&c| network.holds(set, c));
    let set = choose(sets, |&set| (visible(set).count() as f32).sqrt().max(1.0), random)?;
    let mut plain: Vec<char> = visible(set).collect();
    // Words read better than noise.
    plain.extend(visible(set).filter(char::is_ascii_lowercase).flat_map(|c| [c; 4]));
    let odd: Vec<char> = ODD_CHARACTERS.chars().filter(|&c| network.holds(set, c)).collect();
    if !odd.is_empty() && (plain.is_empty() || random.random_bool(ODD_CHARACTER_CHANCE)) {
        plain = odd;
    }
    if plain.is_empty() {
        let range = network.sets[set as usize].ranges().choose(random)?;
        return Some(random.random_range(range.start()..=range.end()));
    }
    plain.choose(random).copied()
}

/// Any reading under `plans`.
fn any_sketch(problem: GapProblem<'_>, plans: &[GapPlan], tables: &mut GapTables) -> Result<Option<FillSketch>, Stop> {
    let mut search = FillSearch::new(GapProblem { plans, ..problem }, tables)?;
    let (sketches, is_complete) = search.sketches(QUICK, None)?;
    match sketches.into_iter().find(|sketch| !sketch.swallows) {
        None if !is_complete => search.cheapest_sketch(),
        found => Ok(found),
    }
}

/// The recogniser's state at the start of `gap` under the reading `tokens`, which lead on from `set`. `None` if a token
/// goes on across the gap.
fn set_at(
    automaton: &mut Automaton,
    set: EarleySet,
    tokens: &[SketchToken],
    porous: &PorousText<'_>,
    gap: usize,
) -> Option<EarleySet> {
    let mark = &porous.gaps[gap].range;
    let is_seen = |token: &SketchToken| !token.span.is_empty() || !token.parts.is_empty();
    let before =
        tokens.iter().rposition(|token| is_seen(token) && token.span.start < mark.start).map_or(0, |last| last + 1);
    let typed_end = before.checked_sub(1).map_or(0, |last| tokens[last].span.end);
    // The end of the line before the gap is typed. Whether blocks then open or close is left to chance.
    let is_broken = porous.text.get(typed_end..mark.start).is_some_and(|between| between.contains(is_break));
    let line_end = tokens.get(before).is_some_and(|next| is_broken && before > 0 && !is_seen(next));
    let kinds = tokens[..before + usize::from(line_end)].iter().filter(|token| token.kind != IGNORED);
    (typed_end <= mark.end).then(|| kinds.fold(set, |set, token| automaton.step(set, token.kind.into())))
}

impl Generator<'_> {
    fn nearest(&mut self, length: u32, mut derive: impl FnMut(&mut Self) -> Vec<Kind>) -> Vec<Kind> {
        let drawn = (0..DERIVATIONS).map(|_| derive(self));
        drawn.min_by_key(|kinds| kinds.len().abs_diff(length as usize)).unwrap_or_default()
    }

    /// Random terminals for a gap with this plan to start with, where the recogniser is in `set`.
    fn start_of(&mut self, plan: &GapPlan, automaton: &mut Automaton, set: EarleySet) -> Option<Vec<Kind>> {
        let longest = plan.most.unwrap_or(USUAL_LENGTH).min(limits::INPUT_TOKENS as u32);
        let length = self.random.random_range(0..=longest).max(plan.least);
        let is_allowed = |kind: &Kind| plan.kinds.as_ref().is_none_or(|kinds| kinds.contains(kind));
        let mut kinds = Vec::new();
        if let Some(rule) = plan.rule {
            kinds =
                self.nearest(length, |this| this.derive(vec![rule], length.saturating_sub(this.facts.length(rule))));
        } else if length == 1 {
            let expected = automaton.expected(set).iter().filter(|kind| self.syntax.terminal(**kind).is_some());
            kinds.extend(expected.copied().filter(is_allowed).collect::<Vec<_>>().choose(self.random));
        } else {
            kinds = self.nearest(length, |this| this.follow(automaton, set, length));
        }
        (kinds.iter().all(is_allowed) && plan.most.is_none_or(|most| kinds.len() <= most as usize)).then_some(kinds)
    }
}

/// One random way to fill the gaps, if this draw leads to one. `plainest` is some reading of the text.
fn draw(
    problem: GapProblem<'_>,
    tables: &mut GapTables,
    plainest: &FillSketch,
    random: &mut Pcg64,
) -> Result<Option<Vec<Fill>>, Stop> {
    let GapProblem { syntax, facts, porous, .. } = problem;
    let mut generator = Generator { syntax, facts, random };
    let (mut plans, mut sketch) = (problem.plans.to_vec(), plainest.clone());
    let start = FillSearch::new(problem, tables)?.start;
    for gap in 0..plans.len() {
        let automaton = tables.machine.machine(syntax, Holes(None)).automaton;
        let Some(set) = set_at(automaton, start.settled.state.set, &sketch.tokens[start.before.len()..], porous, gap)
        else {
            continue;
        };
        let Some(forced) = generator.start_of(&plans[gap], automaton, set) else { return Ok(None) };
        let most = plans[gap].most.or(plans[gap].rule.map(|_| 0));
        plans[gap] = GapPlan { forced, most, ..plans[gap].clone() };
        let Some(found) = any_sketch(problem, &plans, tables)?.filter(|found| found.swallows <= plainest.swallows)
        else {
            return Ok(None);
        };
        sketch = found;
    }
    generator.spell(&mut sketch, &problem);
    let mut search = FillSearch::new(GapProblem { symbols: None, ..problem }, tables)?;
    search.assemble(&[sketch], 1)?;
    Ok(search.found.results.into_iter().next().map(|(_, fills)| fills))
}

impl PorousQuestion<'_> {
    /// Up to `count` distinct random ways to fill `porous`.
    pub fn sample(&self, porous: &PorousText<'_>, count: usize) -> Result<(Vec<GapMark>, Fillings)> {
        self.with_any_holes(porous, |porous| {
            let first = self.fill(porous, Wanted::Likeliest(1))?;
            let Fillings::Found(likeliest) = first else { return Ok(first) };
            let (mut ways, mut seen) = (Vec::new(), FxHashSet::default());
            let mut random = Pcg64::seed_from_u64(self.options.seed);
            // A deadline ends the drawing, and the caller sees that for itself.
            let _ = self.with_problem(porous, &self.conditions(porous)?, |problem, tables| -> Result<(), Stop> {
                let Some(plainest) = any_sketch(problem, problem.plans, tables)? else { return Ok(()) };
                let mut fruitless = 0;
                while ways.len() < count && fruitless < FRUITLESS_DRAWS {
                    tables.renew(problem.syntax);
                    let drawn = draw(problem, tables, &plainest, &mut random)?
                        .filter(|fills| seen.insert(porous.filled(fills)));
                    fruitless = if drawn.is_some() { 0 } else { fruitless + 1 };
                    let invented = |fill: Fill| Fill { is_invented: fill.text.contains(char::is_alphanumeric), ..fill };
                    ways.extend(drawn.map(|fills| fills.into_iter().map(invented).collect()));
                }
                Ok(())
            })?;
            Ok(Fillings::Found(if ways.is_empty() { likeliest } else { ways }))
        })
    }
}

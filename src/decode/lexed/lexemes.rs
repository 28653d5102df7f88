//! The lexer's side of the reader: an automaton over bytes whose states are tokens in the making.

use super::guards::{GuardedTable, MatchGuard};
use super::kinds::{KindSet, KindSets};
use super::profile::LexProfile;
use crate::decode::tables::{Interned, table_bytes};
use crate::syntax::lex::{Kind, LexState, is_word};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::sync::Arc;

/// How many empty matches in a row may change the mode.
const MOST_EMPTY_MATCHES: u8 = 32;
const ROW: usize = 256;
/// What a step holds before it is taken, and where the token cannot go on.
const UNTAKEN: u32 = u32::MAX;
const OVER: u32 = u32::MAX - 1;

/// The lexeme before any text, and the one that takes any text.
pub(super) const AT_START: u32 = 0;
pub(super) const WILD: u32 = 1;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum LexemeStage {
    AtStart,
    Wild,
    /// It has no byte yet, and follows so many tokens that had none.
    Fresh(u8),
    /// With whether its last byte is part of a word, if that matters.
    Begun(bool),
}

/// The known functions whose names start with the first `read` bytes of a token, by their places in the list of all.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct FunctionNames {
    pub from: usize,
    pub to: usize,
    pub read: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct OpenLexeme {
    pub lex: LexState,
    /// The number of the guards of earlier tokens.
    guards: u32,
    /// The highest priority of its matches so far, below which none can win.
    floor: i32,
    pub names: FunctionNames,
    stage: LexemeStage,
}

/// How a token ends. With no outcome it is the start of the text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct LexemeEnd {
    pub outcome: Option<u32>,
    /// The terminal that it is if it is called.
    pub call: Option<Kind>,
}

/// A way in which a token may end where it stands.
#[derive(Clone, Copy)]
pub(super) struct PossibleEnd {
    pub end: LexemeEnd,
    /// Its guard in general, and where it would split a word.
    guards: Option<[MatchGuard; 2]>,
}

/// What the next token starts with: the last one's history, the guards after the first byte, and that byte.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Seam {
    history: LexState,
    guards: u32,
    byte: u8,
    empties: u8,
}

/// The lexer's rules that apply in a place, and the first bytes of those that are outside its automaton.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct RuleChoice {
    pub entries: Arc<[u32]>,
    pub wild_bytes: Arc<[u8]>,
}

/// What a byte does to a lexeme.
#[derive(Clone, Copy)]
pub(super) struct LexemeStep {
    stay: u32,
    /// The number of a list of ends before the byte, each with a seam. List 0 is empty.
    pub exits: u32,
}

impl LexemeStep {
    const NOWHERE: Self = Self { stay: OVER, exits: 0 };

    /// The lexeme if the token goes on.
    #[inline]
    pub fn stay(self) -> Option<u32> {
        (self.stay != OVER).then_some(self.stay)
    }
}

pub(super) struct Lexemes {
    pub profile: Arc<LexProfile>,
    pub guarded: GuardedTable,
    pub sets: KindSets,
    pub rules: Interned<RuleChoice>,
    pub exits: Interned<Arc<[(LexemeEnd, u32)]>>,
    pub lexemes: Interned<OpenLexeme>,
    /// For each lexeme: what it can become, how it can end, and a row of steps.
    kinds: Vec<KindSet>,
    ends: Vec<Arc<[PossibleEnd]>>,
    steps: Vec<LexemeStep>,
    guards: Interned<Arc<[MatchGuard]>>,
    seams: Interned<Seam>,
    fresh: FxHashMap<(u32, LexState, u8), u32>,
    beginnings: FxHashMap<(u32, u32), LexemeStep>,
}

impl Lexemes {
    pub fn new(profile: Arc<LexProfile>) -> Self {
        let (rules, exits, lexemes, kinds, ends, steps, guards, seams, fresh, beginnings) = Default::default();
        let (guarded, sets) =
            (GuardedTable::new(&profile.syntax.lexer.scanner.network), KindSets::new(profile.kinds()));
        let mut this = Self {
            profile,
            guarded,
            sets,
            rules,
            exits,
            lexemes,
            kinds,
            ends,
            steps,
            guards,
            seams,
            fresh,
            beginnings,
        };
        this.exits.number_of(&[]);
        this.guards.number_of(&[]);
        for stage in [LexemeStage::AtStart, LexemeStage::Wild] {
            this.number(OpenLexeme {
                lex: LexState::BLANK,
                guards: 0,
                floor: i32::MIN,
                names: Default::default(),
                stage,
            });
        }
        this
    }

    pub fn bytes(&self) -> usize {
        let lists = self.exits.bytes() + self.guards.bytes() + self.seams.bytes() + table_bytes(&self.beginnings);
        self.guarded.table.bytes() + self.sets.bytes() + self.lexemes.bytes() + size_of_val(&self.steps[..]) + lists
    }

    #[inline]
    pub fn kinds(&self, lexeme: u32) -> KindSet {
        self.kinds[lexeme as usize]
    }

    pub fn ends(&self, lexeme: u32) -> Arc<[PossibleEnd]> {
        Arc::clone(&self.ends[lexeme as usize])
    }

    /// Whether `lexeme` cannot go on, and nothing of it or of earlier tokens bears on the next.
    pub fn is_over(&self, lexeme: u32) -> bool {
        let OpenLexeme { lex, guards, .. } = self.lexemes[lexeme];
        !lex.is_alive() && guards == 0 && self.guarded.table.history(lex) == LexState::BLANK
    }

    /// Whether a token that ends so can be of this kind.
    pub fn may_yield(&self, end: LexemeEnd, kind: Kind) -> bool {
        end.call == Some(kind)
            || end.outcome.is_some_and(|outcome| self.profile.yields[outcome as usize].contains(&kind))
    }

    fn number(&mut self, lexeme: OpenLexeme) -> u32 {
        let number = self.lexemes.number(lexeme);
        if number as usize == self.kinds.len() {
            let ends = self.possible_ends(lexeme);
            let kinds = self.possible_kinds(lexeme, &ends);
            self.kinds.push(self.sets.of(kinds));
            self.ends.push(ends.into());
            self.steps.extend([LexemeStep { stay: UNTAKEN, exits: 0 }; ROW]);
        }
        number
    }

    /// The lexeme that has no byte yet, under the choice of `rules`.
    pub fn fresh(&mut self, rules: u32, history: LexState, empties: u8) -> u32 {
        if let Some(&known) = self.fresh.get(&(rules, history, empties)) {
            return known;
        }
        let lex = self.guarded.table.start_rules(&self.rules[rules].entries, history);
        let names = FunctionNames { from: 0, to: self.profile.functions.len(), read: 0 };
        let fresh =
            self.number(OpenLexeme { lex, guards: 0, floor: i32::MIN, names, stage: LexemeStage::Fresh(empties) });
        self.fresh.insert((rules, history, empties), fresh);
        fresh
    }

    /// The outcomes that may win at the last byte of `lexeme`, each with whether it is certain to match.
    fn winners(&self, lexeme: OpenLexeme) -> Vec<(u32, bool)> {
        let (profile, table) = (&*self.profile, &self.guarded.table);
        let (syntax, network) = (&*profile.syntax, profile.network());
        let certain = table.accepted(lexeme.lex).iter().map(|&accept| (accept, true));
        let all = certain.chain(table.undecided(lexeme.lex).map(|accept| (accept, false)));
        let mut winners: Vec<_> =
            all.filter(|(accept, _)| accept.delay == 0).map(|(accept, is)| (accept.outcome, is)).collect();
        winners.retain(|&(outcome, _)| network.outcome(outcome).priority >= lexeme.floor);
        winners
            .sort_by_key(|&(outcome, is_certain)| (Reverse(network.outcome(outcome).priority), outcome, !is_certain));
        winners.dedup_by_key(|winner| winner.0);
        let Some(best) = winners.iter().position(|winner| winner.1) else { return winners };
        let rivals = winners.split_off(best + 1);
        let terminal = |outcome| syntax.terminal(syntax.lexer.scanner.kind(outcome));
        if syntax.looks_ahead && !profile.is_blank_outcome(winners[best].0) {
            let is_keyword = terminal(winners[best].0).is_some_and(|terminal| {
                terminal.is_literal && terminal.spelling.len() > 1 && terminal.spelling.ends_with(is_word)
            });
            let may_stand_in = |&(outcome, _): &(u32, bool)| {
                !profile.is_blank_outcome(outcome)
                    && terminal(outcome).is_some_and(|rival| rival.is_literal || !is_keyword)
            };
            winners.extend(rivals.into_iter().filter(may_stand_in));
        }
        winners
    }

    fn possible_ends(&mut self, lexeme: OpenLexeme) -> Vec<PossibleEnd> {
        let profile = Arc::clone(&self.profile);
        let (syntax, network) = (&*profile.syntax, profile.network());
        let mut winners = match lexeme.stage {
            LexemeStage::AtStart => {
                return vec![PossibleEnd { end: LexemeEnd { outcome: None, call: None }, guards: None }];
            }
            LexemeStage::Fresh(empties) if !syntax.lexer.has_mode_stack() || empties >= MOST_EMPTY_MATCHES => {
                Vec::new()
            }
            _ if lexeme.lex.is_inside_character() => Vec::new(),
            _ => self.winners(lexeme),
        };
        if matches!(lexeme.stage, LexemeStage::Fresh(_)) {
            winners.retain(|&(outcome, _)| !network.outcome(outcome).commands.is_empty());
        }
        let FunctionNames { from, to, read } = lexeme.names;
        let function = profile.functions[from..to].first().filter(|(name, _)| name.len() == read);
        let end_of = |(outcome, is_certain): (u32, bool)| {
            let is_name = syntax
                .lexer
                .calls
                .as_ref()
                .is_some_and(|calls| calls.names.contains(&syntax.lexer.scanner.kind(outcome)));
            // Where the text after a token decides, a longer match of another terminal does not rule it out.
            let is_rival = |rule| {
                rule == network.outcome(outcome).rule
                    || profile.outcomes_of(rule).iter().all(|&own| profile.is_blank_outcome(own))
            };
            let is_lenient = syntax.looks_ahead && !profile.is_blank_outcome(outcome);
            let lenient = if is_lenient { self.guarded.table.only(lexeme.lex, is_rival) } else { lexeme.lex };
            PossibleEnd {
                end: LexemeEnd {
                    outcome: Some(outcome),
                    call: function.filter(|_| is_name).map(|function| function.1),
                },
                guards: Some([lenient, lexeme.lex].map(|lex| self.guarded.guard(lex, outcome, is_certain))),
            }
        };
        winners.into_iter().map(end_of).collect()
    }

    fn possible_kinds(&mut self, lexeme: OpenLexeme, ends: &[PossibleEnd]) -> Vec<Kind> {
        let profile = Arc::clone(&self.profile);
        if matches!(lexeme.stage, LexemeStage::AtStart | LexemeStage::Wild) {
            return vec![profile.wild];
        }
        let mut outcomes: Vec<u32> = ends.iter().filter_map(|possible| possible.end.outcome).collect();
        let mut states = vec![lexeme.lex];
        // Half a character may leave only such characters as would make an earlier token longer.
        if lexeme.lex.is_inside_character() && lexeme.guards != 0 {
            let guards = self.guards[lexeme.guards].to_vec();
            states.clear();
            for rest in self.character_rests(lexeme) {
                if rest.iter().try_fold(guards.clone(), |guards, &byte| self.guarded.watch_all(&guards, byte)).is_some()
                {
                    let state = self.guarded.table.run(lexeme.lex, &rest);
                    outcomes.extend(self.guarded.table.accepted(state).iter().map(|accept| accept.outcome));
                    states.push(state);
                }
            }
        }
        let rules = states.into_iter().flat_map(|state| self.guarded.table.open_rules(state));
        outcomes.extend(rules.flat_map(|rule| profile.outcomes_of(rule)));
        outcomes.retain(|&outcome| profile.network().outcome(outcome).priority >= lexeme.floor);
        let mut kinds: Vec<Kind> =
            outcomes.into_iter().flat_map(|outcome| &profile.yields[outcome as usize]).copied().collect();
        if profile.syntax.lexer.calls.as_ref().is_some_and(|calls| calls.names.iter().any(|name| kinds.contains(name)))
        {
            kinds.extend(profile.functions[lexeme.names.from..lexeme.names.to].iter().map(|function| function.1));
        }
        kinds
    }

    /// Each way to finish the character that `lexeme` is in which it or a guard can tell from the others.
    pub fn character_rests(&self, lexeme: OpenLexeme) -> Vec<Vec<u8>> {
        let guards = self.guards[lexeme.guards].iter().map(|guard| guard.lex);
        self.guarded.table.character_rests(&guards.chain([lexeme.lex]).collect::<Vec<_>>())
    }

    #[inline]
    pub fn step(&mut self, lexeme: u32, byte: u8) -> LexemeStep {
        let step = self.steps[lexeme as usize * ROW + usize::from(byte)];
        if step.stay == UNTAKEN { self.first_step(lexeme, byte) } else { step }
    }

    #[cold]
    fn first_step(&mut self, lexeme: u32, byte: u8) -> LexemeStep {
        let guards = self.guarded.watch_all(&self.guards[self.lexemes[lexeme].guards], byte);
        let step = guards.map_or(LexemeStep::NOWHERE, |guards| self.step_under(lexeme, guards, byte));
        self.steps[lexeme as usize * ROW + usize::from(byte)] = step;
        step
    }

    /// The first step of a token after `seam`, under the choice of `rules`.
    pub fn begin(&mut self, seam: u32, rules: u32) -> LexemeStep {
        if let Some(&known) = self.beginnings.get(&(seam, rules)) {
            return known;
        }
        let Seam { history, guards, byte, empties } = self.seams[seam];
        let fresh =
            if self.rules[rules].wild_bytes.contains(&byte) { WILD } else { self.fresh(rules, history, empties) };
        let step = self.step_under(fresh, self.guards[guards].to_vec(), byte);
        self.beginnings.insert((seam, rules), step);
        step
    }

    fn number_guards(&mut self, mut guards: Vec<MatchGuard>) -> u32 {
        guards.sort_unstable();
        guards.dedup();
        self.guards.number_of(&guards)
    }

    /// The step from `number` over `byte`, which `guards` have seen already.
    fn step_under(&mut self, number: u32, guards: Vec<MatchGuard>, byte: u8) -> LexemeStep {
        if number == WILD {
            return LexemeStep { stay: WILD, exits: 0 };
        }
        let (lexeme, looks_ahead) = (self.lexemes[number], self.profile.syntax.looks_ahead);
        let is_in_word = looks_ahead && byte.is_ascii() && is_word(byte.into());
        let splits_word = is_in_word && lexeme.stage == LexemeStage::Begun(true);
        let empties = if let LexemeStage::Fresh(empties) = lexeme.stage { empties + 1 } else { 0 };
        let mut exits = Vec::new();
        for PossibleEnd { end, guards: own } in self.ends(number).iter().copied() {
            let mut all = guards.clone();
            if own.is_none_or(|own| self.guarded.watch(own[usize::from(splits_word)], byte, &mut all).is_some()) {
                let (history, guards) = (self.guarded.table.history(lexeme.lex), self.number_guards(all));
                exits.push((end, self.seams.number(Seam { history, guards, byte, empties })));
            }
        }
        let exits = if exits.is_empty() { 0 } else { self.exits.number_of(&exits) };
        let lex = self.guarded.table.advance(lexeme.lex, byte);
        if !lex.is_alive() && !lex.accepts() {
            return LexemeStep { stay: OVER, exits };
        }
        let accepts = self.guarded.table.accepted(lex).iter().filter(|_| !looks_ahead);
        let floor =
            accepts.map(|accept| self.profile.network().outcome(accept.outcome).priority).fold(lexeme.floor, i32::max);
        let (guards, names) = (self.number_guards(guards), self.names_after(lexeme.names, byte));
        let stay = self.number(OpenLexeme { lex, guards, floor, names, stage: LexemeStage::Begun(is_in_word) });
        LexemeStep { stay: if self.kinds(stay) == KindSet::EMPTY { OVER } else { stay }, exits }
    }

    fn names_after(&self, FunctionNames { from, to, read }: FunctionNames, byte: u8) -> FunctionNames {
        let any_case = self.profile.syntax.lexer.calls.as_ref().is_some_and(|calls| calls.any_case);
        let (names, byte) =
            (&self.profile.functions[from..to], if any_case { byte.to_ascii_uppercase() } else { byte });
        let first = names.partition_point(|(name, _)| name.get(read) < Some(&byte));
        let last = names.partition_point(|(name, _)| name.get(read) <= Some(&byte));
        if first == last {
            FunctionNames::default()
        } else {
            FunctionNames { from: from + first, to: from + last, read: read + 1 }
        }
    }

    /// The ways in which `lexeme` ends if the text does.
    pub fn last_ends(&mut self, lexeme: u32) -> Vec<LexemeEnd> {
        let earlier = Arc::clone(&self.guards[self.lexemes[lexeme].guards]);
        let ends = self.ends(lexeme);
        let stands = |possible: &&PossibleEnd| {
            earlier.iter().copied().chain(possible.guards.map(|own| own[0])).all(|guard| self.guarded.lets_end(guard))
        };
        ends.iter().filter(stands).map(|possible| possible.end).collect()
    }
}

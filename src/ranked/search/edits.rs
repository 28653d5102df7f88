//! The edits that the hypotheses at one place try. Insertions and substitutions are many, so they are costed roughly
//! first, and only the cheapest reach the parser.

use super::beam::{Contender, Search, Writable};
use super::foresight::NextToken;
use super::graph::{Costs, Hypothesis, Move, Position, habit};
use super::readings::{Place, SlipKind};
use crate::patch::Step;
use crate::ranked::model::Code;
use crate::ranked::scorer::Site;
use crate::ranked::tuning::TUNING;
use crate::syntax::Gap;
use crate::syntax::lex::{BEGIN, END, Kind, OPTIONAL_HOLE, Token, is_word};
use std::ops::Range;

/// A long ending looks at the budget once in this many tokens.
const POLLED_INSERTIONS: usize = 1024;

/// `cost`, or less if `step` undoes the slip that `author` made last. `typed` is the code of the next token.
fn with_habit(author: &Hypothesis, step: Step, typed: Code, cost: f32) -> f32 {
    if author.habit == habit(step, typed) { cost.min(TUNING.habit_cost) } else { cost }
}

/// A token to put before the next one, or in its place.
struct Try<'c> {
    guess: f32,
    editor: &'c Contender,
    kind: Kind,
    replaces: bool,
}

impl Search<'_, '_> {
    /// Lets the hypotheses that need an edit make one, where its outlook stays within `limit`.
    pub(super) fn edit(&mut self, contenders: &[Contender], limit: f32) {
        let Position { at, round, .. } = contenders[0].position();
        let may_edit = |one: &&Contender| one.fate.is_doomed() && one.hypothesis.edits < self.terms.max_edits;
        let mut editors: Vec<&Contender> = contenders.iter().filter(may_edit).take(self.breadth.editors).collect();
        let Some(&leader) = editors.first() else { return };
        let Some(&allowed_tries) = TUNING.tries.get(round as usize) else { return };
        // What the fix of an earlier window wrote is not edited again.
        let settled = self.terms.settled;
        let next_settled = settled.get(settled.partition_point(|range| range.end <= at));
        if next_settled.is_some_and(|range| range.start < at) {
            return;
        }
        let is_settled = next_settled.is_some_and(|range| range.start < leader.next.token.end);
        let trust = self.trust(leader);
        let place_cost = self.place_cost(leader, trust);
        if !is_settled {
            self.act(leader, contenders, place_cost);
        }
        if trust > self.breadth.most_trust && !self.is_at_line_edge(leader) && !self.has_rewrite(leader) {
            editors.retain(|editor| self.is_near_failure(editor) || self.has_opened(editor));
            if !is_settled && editors.first().is_none_or(|first| first.id != leader.id) {
                self.balance(leader, place_cost, limit);
            }
        }
        let mut tries = Vec::new();
        for (rank, &editor) in editors.iter().enumerate() {
            let token = editor.next.token;
            let is_line_end = self.machine.syntax.is_layout(token.kind);
            if is_line_end {
                self.reindent(editor, place_cost);
                // The line end before the first line is not typed, so nothing else can be done with it.
                if editor.position().state.last == BEGIN {
                    continue;
                }
            }
            let is_locked = self.terms.locks.covers(self.machine.syntax, self.text, token);
            let may_change = !is_settled && !is_locked && token.kind != END && !token.is_hole();
            self.guess(editor, may_change && !is_line_end, limit - place_cost, &mut tries);
            if may_change {
                // The leader always gets past a token that stops it, so that the search cannot die out.
                let limit = if rank == 0 && editor.is_stuck() { f32::INFINITY } else { limit };
                self.delete(editor, place_cost, limit);
            }
            if rank < self.breadth.readers && !is_settled && at >= self.window.near {
                self.read(editor, place_cost);
                self.break_line(editor, place_cost);
            }
            if token.kind == END && rank < TUNING.finishers && round == 0 {
                self.insert_ending(editor);
            }
        }
        let allowed_tries = (allowed_tries as f32 * self.breadth.tries).ceil() as usize;
        if tries.len() > allowed_tries {
            tries.select_nth_unstable_by(allowed_tries, |a, b| a.guess.total_cmp(&b.guess));
            tries.truncate(allowed_tries);
        }
        tries.sort_by(|a, b| a.guess.total_cmp(&b.guess));
        for Try { editor, kind, replaces, .. } in tries {
            if replaces {
                self.substitute(editor, kind, place_cost);
            } else {
                self.insert(editor.id, kind, place_cost);
            }
        }
    }

    /// The token after the next one.
    fn following(&mut self, editor: &Contender) -> NextToken {
        let state = self.machine.skim(editor.position().state, editor.next.token.kind);
        self.foresight.see(self.machine, editor.next.token.end, state)
    }

    /// The cost of an edit at `token`, or in the gap from `at` to it, for its distance from the caller's caret.
    pub fn caret_cost(&self, at: usize, token: Token) -> f32 {
        let Some(caret) = self.terms.caret else { return 0.0 };
        let distance = at.abs_diff(caret).min(token.start.abs_diff(caret));
        TUNING.caret_weight * (1.0 + distance as f32).ln().min(TUNING.caret_cap)
    }

    /// Makes only the edits that would even out the brackets. Those can mend a failure from any distance.
    fn balance(&mut self, editor: &Contender, place_cost: f32, limit: f32) {
        let syntax = self.machine.syntax;
        let excess = self.foresight.ledger.excess;
        let is_spare = |kind| (excess.openers && syntax.opens(kind)) || (excess.closers && syntax.closes(kind));
        let is_lacking = |kind| (excess.openers && syntax.closes(kind)) || (excess.closers && syntax.opens(kind));
        let NextToken { token, code: typed, .. } = editor.next;
        if is_spare(token.kind) && !self.terms.locks.covers(syntax, self.text, token) {
            self.delete(editor, place_cost, limit);
        }
        if !excess.openers && !excess.closers {
            return;
        }
        let from = editor.position();
        let model = self.scorer.parts();
        for kind in self.machine.expected(from.state).flatten().filter(|&kind| is_lacking(kind)) {
            let Some(Writable { code, surcharge }) = self.writable[usize::from(kind)] else { continue };
            let cost = model.tokens.step(from.context, code).0 + model.slips.omission(code, typed) + surcharge;
            let before_next = self.scorer.pair(code, typed).min(TUNING.next_token_cap_after_edit);
            if editor.hypothesis.cost + cost + before_next + place_cost <= limit {
                self.insert(editor.id, kind, place_cost);
            }
        }
    }

    /// Whether a line starts or ends here, in a language in which lines count.
    fn is_at_line_edge(&self, editor: &Contender) -> bool {
        let syntax = self.machine.syntax;
        let is_edge = syntax.is_layout(editor.next.token.kind) || syntax.is_layout(editor.position().state.last);
        is_edge || (syntax.layout.is_some() && editor.next.gap.is_break())
    }

    /// Whether the language file knows a slip that starts at the next token, not far before the failure.
    fn has_rewrite(&self, editor: &Contender) -> bool {
        let start = editor.next.token.start;
        editor.fate.failure.saturating_sub(start) <= TUNING.narrow_rewrite_bytes
            && self.machine.syntax.rewrites.iter().any(|rewrite| rewrite.pattern.end(self.text, start).is_some())
    }

    /// Whether the editor's last edit wrote an opening bracket, which it may have to close anywhere.
    fn has_opened(&self, editor: &Contender) -> bool {
        editor.hypothesis.last_step.spelt().is_some_and(|kind| self.machine.syntax.opens(kind))
    }

    /// Whether the parser refuses one of the editor's next few tokens.
    fn is_near_failure(&mut self, editor: &Contender) -> bool {
        let mut state = editor.position().state;
        let mut token = editor.next.token;
        for _ in 1..self.breadth.near_tokens {
            if token.kind == END || token.end > editor.fate.failure {
                break;
            }
            state = self.machine.skim(state, token.kind);
            token = self.foresight.see(self.machine, token.end, state).token;
        }
        token.start >= editor.fate.failure
    }

    /// The localiser's cost of an edit here.
    fn trust(&mut self, leader: &Contender) -> f32 {
        let next = leader.next;
        let following = self.following(leader);
        self.scorer
            .trust(Site { codes: [leader.position().code, next.code, following.code], gaps: [next.gap, following.gap] })
    }

    /// What the localiser and the caret add to any edit here.
    fn place_cost(&self, leader: &Contender, trust: f32) -> f32 {
        let from = leader.position();
        let next = leader.next;
        let trust = trust.clamp(-TUNING.localiser_cap, TUNING.localiser_cap);
        let bytes_to_failure = leader.fate.failure.saturating_sub(from.at).min(TUNING.tie_break_bytes);
        let tie_break = TUNING.tie_break_per_byte * bytes_to_failure as f32;
        TUNING.localiser_weight * trust + self.caret_cost(from.at, next.token) + tie_break
    }

    fn insertion_surcharge(&self, kind: Kind) -> f32 {
        self.terms.surcharges[usize::from(kind)].insert + self.scorer.choice(kind)
    }

    fn deletion_surcharge(&self, token: Token) -> f32 {
        if let Some(surcharge) = self.terms.surcharges.get(usize::from(token.kind)) {
            return surcharge.delete + self.scorer.stance.deletion_cost;
        }
        // A stray sign is noise, but a stray word is as reliable as any other.
        let syntax = self.machine.syntax;
        let is_wordy = token.text(self.text).starts_with(is_word);
        let edits = if is_wordy { syntax.reliable } else { syntax.delete_cost(token.kind) };
        TUNING.surcharge * (edits - 1.0)
    }

    /// The model's cost of `next` being typed for `kind`. One that cannot tell keywords apart has seen few such slips.
    fn typed_for(&self, next: NextToken, kind: Kind) -> f32 {
        let cost = self.scorer.parts().slips.mistake(next.code, self.plain_code(kind));
        let is_unknown = !self.scorer.stance.knows_keywords && self.machine.syntax.is_keyword(kind);
        if is_unknown { cost.min(TUNING.role_mistake_cap) } else { cost }
    }

    /// The cost of the author typing the next token for `kind`.
    fn mistake(&self, editor: &Contender, kind: Kind) -> f32 {
        let next = editor.next;
        let surcharge = self.insertion_surcharge(kind).max(self.deletion_surcharge(next.token));
        let cost = self.typed_for(next, kind);
        let mut as_habit = with_habit(&editor.hypothesis, Step::Substitute(kind), next.code, cost);
        // A habit must not make it cheaper to replace a token than to keep it, or a long list would lose every comma.
        if as_habit < cost && !editor.is_stuck() {
            as_habit += self.scorer.parts().tokens.step(editor.position().context, next.code).0;
        }
        cost.min(as_habit) + surcharge
    }

    /// Costs the insertion and the substitution of each terminal that the parser expects, without running the parser.
    fn guess<'c>(&mut self, editor: &'c Contender, may_replace: bool, limit: f32, tries: &mut Vec<Try<'c>>) {
        let from = editor.position();
        let next = editor.next;
        let following = self.following(editor);
        let scorer = self.scorer;
        let syntax = self.machine.syntax;
        scorer.parts().tokens.fill_costs(from.context, &mut self.token_costs);
        let pair_cost = |left, right| scorer.pair(left, right).min(TUNING.next_token_cap_after_edit);
        // An edit that cannot mend the failure alone leaves its hypothesis as far behind as it was.
        let so_far = editor.hypothesis.cost;
        let base = so_far + TUNING.outlook_share * (editor.outlook - so_far);
        let room = limit - so_far;
        let mut offer = |kind, replaces, cost: f32| {
            if cost <= room {
                tries.push(Try { guess: base + cost, editor, kind, replaces });
            }
        };
        let is_line_break = syntax.lexer.newline.is_some() && next.gap.is_break();
        // Where a name may stand, the keywords that can be names would use up the tries.
        let takes_name = scorer.name.is_some_and(|name| self.machine.accepts(from.state, name));
        for kind in self.machine.expected(from.state).flatten().filter(|&kind| !(takes_name && scorer.is_soft(kind))) {
            let Some(Writable { code, surcharge }) = self.writable[usize::from(kind)] else { continue };
            let cost = scorer.tempered(self.token_costs[usize::from(code)]);
            let inserted = cost + scorer.tempered(scorer.parts().slips.omission(code, next.code)) + surcharge;
            if inserted <= room {
                // A closing bracket can turn the line break after it into a line end, which the next token says nothing of.
                let may_end_line = is_line_break && syntax.closes(kind);
                offer(kind, false, inserted + if may_end_line { 0.0 } else { pair_cost(code, next.code) });
            }
            let least_mistake = self.typed_for(next, kind);
            let least_mistake =
                if editor.hypothesis.habit == 0 { least_mistake } else { least_mistake.min(TUNING.habit_cost) };
            if may_replace
                && kind != next.token.kind
                && cost + least_mistake + surcharge - TUNING.substitution_head_start <= room
            {
                let replaced = cost + self.mistake(editor, kind) + pair_cost(code, following.code);
                offer(kind, true, replaced - TUNING.substitution_head_start);
            }
        }
    }

    /// Whether `step`, as the last edit of a text, mends what cutting a text off leaves behind.
    pub fn may_cut_off(&self, step: Step) -> bool {
        match step {
            Step::Read(index) => self.readings[index as usize].slip == SlipKind::Close,
            Step::Substitute(kind) => self.machine.syntax.closes(kind),
            Step::Insert(_) | Step::Delete => true,
            _ => false,
        }
    }

    /// Inserts `kind` after hypothesis `id`. Returns the hypothesis that this leads to.
    fn insert(&mut self, id: u32, kind: Kind, place_cost: f32) -> Option<u32> {
        let author = self.graph.get(id);
        let from = author.position;
        let syntax = self.machine.syntax;
        let state = self.machine.write(from.state, kind, syntax.spelling(kind))?;
        let code = self.plain_code(kind);
        let next = self.foresight.see(self.machine, from.at, state);
        let omission = self.scorer.tempered(self.scorer.parts().slips.omission(code, next.code));
        let omission = with_habit(&author, Step::Insert(kind), next.code, omission);
        let (token_cost, to) = self.advance(from, [code], from.at, state);
        let token_cost = self.scorer.tempered(token_cost);
        // A text that is cut off has lost all of its ending in one slip, and the grammar leaves that little choice.
        let is_forced = !syntax.opens(kind) && !syntax.terminals[usize::from(kind)].placeholder;
        let goes_on_ending =
            next.token.kind == END && author.last_edit == from.at && self.may_cut_off(author.last_step);
        let mut costs = if is_forced && goes_on_ending {
            let filler = if syntax.closes(kind) { 0.0 } else { TUNING.cut_off_filler_cost };
            let slip = omission.min(TUNING.cut_off_cost) + filler;
            Costs { tokens: token_cost.min(TUNING.cut_off_cost), slip, place: 0.0 }
        } else {
            Costs { tokens: token_cost, slip: omission + self.spacing_of_insertion(from, to, next), place: place_cost }
        };
        costs.slip += self.insertion_surcharge(kind);
        if costs.slip.is_infinite() {
            return None;
        }
        let step = Step::Insert(kind);
        let taken = Move { step, at: from.at, token: next.token, code: next.code, state: from.state, costs };
        Some(self.graph.link(id, taken, to))
    }

    /// What the typed gap before `next` says for or against an insertion there, which leads from `from` to `to`. In
    /// `f(a b)` the space speaks for a lost comma and against a lost dot.
    fn spacing_of_insertion(&mut self, from: Position, to: Position, next: NextToken) -> f32 {
        let scorer = self.scorer;
        let syntax = self.machine.syntax;
        let usual =
            |left, right| scorer.typed_gap(left, right, Gap::None).min(scorer.typed_gap(left, right, Gap::Space));
        if syntax.is_layout(next.token.kind) || !self.machine.accepts(to.state, next.token.kind) {
            // The typed gap will not follow this token, so any usual gap may stand before it.
            let inline = usual(from.code, to.code);
            let is_line_break = self.foresight.see(self.machine, from.at, from.state).gap.is_break();
            let on_own_line = scorer.typed_gap(from.code, to.code, Gap::Shallower);
            return if is_line_break { inline.min(on_own_line) } else { inline };
        }
        // The move that keeps the next token pays for its gap, so that much is taken off here.
        let paid_later = self.gap_cost(to.state, to.code, next);
        if syntax.is_layout(from.state.last) {
            usual(to.code, next.code) - paid_later
        } else {
            scorer.split_gap([from.code, to.code, next.code], next.gap) - paid_later
        }
    }

    /// Finishes a text that is cut off, however many tokens that takes.
    fn insert_ending(&mut self, editor: &Contender) {
        let syntax = self.machine.syntax;
        let mut ending = self.machine.ending(editor.position().state).unwrap_or_default();
        // The end of the text ends its last line and its blocks without help.
        while ending.pop_if(|kind| syntax.is_layout(*kind)).is_some() {}
        if ending.len() < TUNING.shortest_ending || ending.len() as u32 > self.terms.max_edits {
            return;
        }
        let mut id = editor.id;
        for (count, kind) in (1usize..).zip(ending) {
            if count.is_multiple_of(POLLED_INSERTIONS) && self.terms.budget.is_spent() {
                return;
            }
            match self.insert(id, kind, 0.0) {
                Some(inserted) if !syntax.is_layout(kind) => id = inserted,
                _ => return,
            }
        }
        self.end_text(id);
    }

    /// The cost of the typed gap before the next token, if that token had `code`.
    fn changed_gap_cost(&self, editor: &Contender, code: Code) -> f32 {
        let from = editor.position();
        self.gap_cost(from.state, from.code, NextToken { code, ..editor.next }).min(TUNING.changed_gap_cap)
    }

    fn substitute(&mut self, editor: &Contender, kind: Kind, place_cost: f32) {
        let from = editor.position();
        let Some(state) = self.machine.write(from.state, kind, self.machine.syntax.spelling(kind)) else { return };
        let code = self.plain_code(kind);
        let (tokens, to) = self.advance(from, [code], editor.next.token.end, state);
        let slip = self.mistake(editor, kind) + self.changed_gap_cost(editor, code);
        self.graph.link(
            editor.id,
            editor.taking(Step::Substitute(kind), Costs { tokens, slip, place: place_cost }),
            to,
        );
    }

    fn delete(&mut self, editor: &Contender, place_cost: f32, limit: f32) {
        let from = editor.position();
        let NextToken { token, code, gap, .. } = editor.next;
        let is_line_end = self.machine.syntax.is_layout(token.kind);
        // Joining two lines must not pull the second into a comment.
        if is_line_end && !self.text[from.at..token.end].trim().is_empty() {
            return;
        }
        let following = self.following(editor);
        let surcharge = if is_line_end { TUNING.surcharge } else { self.deletion_surcharge(token) };
        // The gaps on both sides become one, and either may be the one that was meant. The move that keeps the token
        // after pays for the second gap, so the difference is given back if the first is likelier.
        let after = self.foresight.see(self.machine, token.end, from.state);
        let is_kept = self.machine.accepts(from.state, after.token.kind);
        let paid_later = if is_kept { self.gap_cost(from.state, from.code, after) } else { 0.0 };
        let spacing = paid_later.min(self.gap_cost(from.state, from.code, NextToken { gap, ..after })) - paid_later;
        // A habit must not make it cheaper to delete a token than to keep it.
        let addition = self.scorer.parts().slips.addition(code, following.code);
        let (cost_of_keeping, _) = self.scorer.parts().tokens.step(from.context, code);
        let addition = addition.min(with_habit(&editor.hypothesis, Step::Delete, code, addition) + cost_of_keeping);
        let slip = addition + surcharge + spacing + TUNING.deletion_bias;
        if slip.is_finite() && editor.hypothesis.cost + slip + place_cost <= limit {
            let to = Position { at: token.end, state: self.machine.pass_over(from.state), ..from };
            self.graph.link(editor.id, editor.taking(Step::Delete, Costs { tokens: 0.0, slip, place: place_cost }), to);
        }
    }

    /// The indices of the readings at the editor's place. They are the same for all hypotheses in one mode.
    fn readings_at(&mut self, editor: &Contender) -> Range<usize> {
        let from = editor.position();
        let mode = self.machine.nests.mode(from.state.nest);
        if let Some(known) = self.readings_here.get(&mode) {
            return known.clone();
        }
        let place = Place {
            syntax: self.machine.syntax,
            ledger: &self.foresight.ledger,
            text: self.text,
            at: from.at,
            token: editor.next.token,
            error: self.window.error,
            mode,
            locks: self.terms.locks,
            symbols: self.terms.symbols,
            stance: &self.scorer.stance,
            name: self.scorer.name,
            is_guided: self.machine.is_guided(),
            is_rewritten: editor.next.token.start < self.rewritten_until,
        };
        let first = self.readings.len();
        self.readings.extend(place.readings());
        let rewritten = self.readings[first..].iter().filter(|reading| reading.new.rewrite.is_some());
        self.rewritten_until = rewritten.map(|reading| reading.new.end).fold(self.rewritten_until, usize::max);
        self.readings_here.insert(mode, first..self.readings.len());
        first..self.readings.len()
    }

    /// A keyword that was a name last time is one again.
    fn reading_cost(&self, editor: &Contender, index: usize) -> f32 {
        let reading = &self.readings[index];
        let Step::Read(last) = editor.hypothesis.last_step else { return reading.cost };
        let is_repeated = reading.slip == SlipKind::Rename && self.readings[last as usize].new.text == reading.new.text;
        if is_repeated { TUNING.known_name_cost } else { reading.cost }
    }

    /// Takes each reading that the parser can.
    fn read(&mut self, editor: &Contender, place_cost: f32) {
        let from = editor.position();
        for index in self.readings_at(editor) {
            // A keyword that would only be a name again is no better than the word that is typed.
            let first = self.readings[index].new.tokens.first().map(|(token, _)| token.kind);
            if self.readings[index].slip == SlipKind::Spelling
                && first.is_some_and(|kind| self.name_for(from.state, kind).is_some())
            {
                continue;
            }
            let reading = &self.readings[index];
            let new = &reading.new;
            // Quotes around one token that may stand here would change its value, and mend nothing.
            if reading.slip == SlipKind::Quote && new.end == editor.next.token.end && !editor.is_stuck() {
                continue;
            }
            let mut tokens = new.tokens.iter().map(|(token, _)| token);
            let written = tokens
                .try_fold(from.state, |state, token| self.machine.write(state, token.kind, token.text(&new.text)));
            let Some(state) = written else { continue };
            let codes = || new.tokens.iter().map(|&(_, category)| self.scorer.code(category));
            let (cost, to) = self.advance(from, codes(), new.end, state);
            // The author all but typed these tokens, so their being rare says little against them.
            let tokens = cost.min(TUNING.next_token_cap.min(self.scorer.typed_cap()) * new.tokens.len() as f32);
            let spacing = codes().next().map_or(0.0, |code| self.changed_gap_cost(editor, code));
            let costs = Costs { tokens, slip: self.reading_cost(editor, index) + spacing, place: place_cost };
            self.graph.link(editor.id, editor.taking(Step::Read(index as u32), costs), to);
        }
    }

    /// Puts each terminal that fits in the hole that comes next.
    pub(super) fn fill(&mut self, contender: &Contender) {
        let from = contender.position();
        let hole = contender.next.token;
        let syntax = self.machine.syntax;
        let choice = self.terms.hole_choices.iter().find(|choice| choice.start == hole.start);
        let is_allowed = |kind| choice.is_none_or(|choice| choice.kinds.contains(&kind));
        self.fill_as_proposed(contender, is_allowed);
        for kind in self.machine.expected(from.state).flatten() {
            if !is_allowed(kind) || syntax.is_layout(kind) || syntax.spelling(kind).is_empty() {
                continue;
            }
            if let Some(state) = self.machine.write(from.state, kind, syntax.spelling(kind)) {
                let (cost, to) = self.advance(from, [self.plain_code(kind)], hole.end, state);
                self.graph.link(contender.id, contender.taking(Step::Fill(Some(kind)), Costs::of_tokens(cost)), to);
            }
        }
        if hole.kind == OPTIONAL_HOLE {
            let to = Position { at: hole.end, state: self.machine.pass_over(from.state), ..from };
            self.graph.link(contender.id, contender.taking(Step::Fill(None), Costs::FREE), to);
        }
    }
}

//! From what the search found to an answer.

use crate::base::confidence::Confidence;
use crate::ranked::Findings;
use crate::{Answer, Status, Task};

/// The most confidence of a result that was ranked only against others of one edit.
const THRIFTY_CHANCE: f32 = 0.8;

impl Findings {
    /// The findings of a search within `one_edit`, with these results after its best, if that loses nothing.
    pub fn or_thriftier(self, mut one_edit: Self, top: usize) -> Self {
        let Some(best) = one_edit.results.first().filter(|best| !best.is_lossy() && best.distance <= 1) else {
            return self;
        };
        let most = best.confidence.min(Some(Confidence::new(THRIFTY_CHANCE)));
        let others = self.results.into_iter().filter(|other| one_edit.results.iter().all(|own| own.text != other.text));
        let others: Vec<_> = others.collect();
        one_edit.results.splice(1..1, others.iter().take(1).cloned());
        one_edit.results.extend(others.into_iter().skip(1));
        one_edit.results.truncate(top);
        one_edit.results.iter_mut().for_each(|result| result.confidence = result.confidence.min(most));
        let fixes = one_edit.errors.iter_mut().flat_map(|error| &mut error.fixes);
        fixes.for_each(|fix| fix.confidence = fix.confidence.min(most));
        one_edit
    }

    /// The answer before it is [`settled`].
    pub fn into_answer(self) -> Answer {
        let Self { is_valid, results, errors, notes, gave_up, foreign } = self;
        if is_valid {
            return Answer { results, notes, ..Answer::new(Status::Valid, true) };
        }
        let stopped = gave_up && foreign.is_none();
        Answer { results, errors, notes, stopped, foreign, ..Answer::new(Status::None, false) }
    }
}

/// `answer` without the results and fixes whose confidence is below `least`, and with the status of what is left.
pub(crate) fn settled(mut answer: Answer, task: Task, least: f64) -> Answer {
    let is_sure_enough = |confidence: Option<f64>| confidence.unwrap_or(0.0) >= least;
    let best = answer.results.first().map(|best| best.confidence().unwrap_or(0.0));
    let found = answer.results.len();
    answer.results.retain(|result| is_sure_enough(result.confidence()));
    if answer.status == Status::Valid {
        return answer;
    }
    answer.errors.iter_mut().for_each(|error| error.fixes.retain(|fix| is_sure_enough(fix.confidence())));
    answer.exhaustive &= answer.results.len() == found;
    if !answer.results.is_empty() {
        answer.status = Status::Found;
        if task == Task::Complete {
            answer.errors.clear();
        }
    } else if let Some(best) = best {
        answer.notes.insert(0, format!("the best result has a confidence of {best}, which is below {least}"));
    }
    answer
}

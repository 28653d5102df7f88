//! The calls that ask about a text.

use crate::offsets::Offsets;
use crate::pieces::{MarkedText, Piece};
use crate::settings::Settings;
use crate::{Call, Object, Reply, reply, usage};
use serde::Deserialize;
use serde_json::{Value, json};
use spackle::{Count, Document, Language, Parse, Result, Results, Task, Tree};
use std::sync::Mutex;

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
enum TaskName {
    #[default]
    Complete,
    Repair,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Question {
    text: String,
    /// In place of `text`.
    pieces: Option<Vec<Piece>>,
    options: Settings,
    task: TaskName,
    /// The caret of `next`, or the range that an edit replaces with `text`.
    start: usize,
    end: usize,
}

/// None once they are finished.
type Pending<'a> = Option<Results<'a>>;

self_cell::self_cell!(
    struct OwnedResults {
        owner: Language,
        #[not_covariant]
        dependent: Pending,
    }
);

pub struct LazyResults {
    results: OwnedResults,
    offsets: Offsets,
}

impl LazyResults {
    pub fn answer(&mut self, method: &str) -> Result<Reply> {
        let value = self.results.with_dependent_mut(|_, pending| match method {
            "next" => Ok(json!(pending.as_mut().and_then(Iterator::next))),
            _ => pending.take().map(|results| json!(results.finish())).ok_or_else(|| usage("the results are finished")),
        })?;
        reply(self.offsets.converted(value))
    }
}

/// The nodes of `trees`, each after its parent and with that one's index. A tree may be too deep to nest.
fn flattened(trees: &[Tree]) -> Vec<Value> {
    let mut nodes = Vec::new();
    let mut stack: Vec<(&Tree, Option<usize>)> = trees.iter().rev().map(|root| (root, None)).collect();
    while let Some((Tree { label, start, end, children, is_token, .. }, parent)) = stack.pop() {
        stack.extend(children.iter().rev().map(|child| (child, Some(nodes.len()))));
        nodes.push(json!({ "label": label, "start": start, "end": end, "is_token": is_token, "parent": parent }));
    }
    nodes
}

fn structure(mut parse: Parse) -> Value {
    let trees = flattened(&std::mem::take(&mut parse.trees));
    let fragments = flattened(&std::mem::take(&mut parse.fragments));
    let mut value = json!(parse);
    value["trees"] = trees.into();
    value["fragments"] = fragments.into();
    value
}

impl Call<'_> {
    pub(crate) fn ask(&self, language: &Language) -> Result<Reply> {
        let Question { text, pieces, options, task, start, .. } = self.parsed()?;
        let marked = pieces.map_or(Ok(MarkedText::plain(text)), |pieces| MarkedText::joined(&pieces))?;
        if marked.mark.is_some() && matches!(task, TaskName::Repair) {
            return Err(usage("a repair takes a text, since it has no gaps"));
        }
        let (options, offsets) = (options.options(&marked, self.host)?, marked.offsets(self.host.unit));
        let caret = marked.byte(self.host.unit, start)?;
        let text = marked.text;
        let task = match task {
            TaskName::Complete => Task::Complete,
            TaskName::Repair => Task::Repair,
        };
        let value = match self.method {
            "is_valid" => json!(language.is_valid(&text)),
            "check" => json!(language.check(&text, &options)?),
            "complete" => json!(language.complete(&text, &options)?),
            "viable" => json!(language.viable(&text, &options)?),
            "repair" => json!(language.repair(&text, &options)?),
            "sample" => json!(language.sample(&text, task, &options)?),
            "next" => json!(language.next(&text, caret, &options)?),
            "parse" => structure(language.parse(&text, &options)?),
            "count" => match language.count(&text, task, &options)? {
                Count::Exact(count) => json!({ "hex": count.to_str_radix(16), "exact": true }),
                Count::AtMost(count) => json!({ "hex": count.to_str_radix(16), "exact": false }),
                Count::Sequences(count) => json!({ "hex": count.to_str_radix(16), "exact": false, "sequences": true }),
                _ => return Err(usage("the results could not be counted")),
            },
            // The cells count tokens, and are not converted.
            "passes" => return reply(language.encode(&text, task, &options)?.passes()),
            "dimacs" => return reply(language.encode(&text, task, &options)?.dimacs()),
            "document" => {
                return Ok(Reply::Object(Object::Document(Box::new(language.document(&text, &options)?.into()))));
            }
            "results" => {
                let results = OwnedResults::try_new(language.clone(), |language| match task {
                    Task::Complete => language.completions(&text, &options).map(Some),
                    _ => language.repairs(&text, &options).map(Some),
                })?;
                return Ok(Reply::Object(Object::Results(Box::new(Mutex::new(LazyResults { results, offsets })))));
            }
            _ => return Err(self.unknown()),
        };
        reply(offsets.converted(value))
    }

    pub(crate) fn ask_document(&self, document: &mut Document) -> Result<Reply> {
        let Question { text, options, start, end, .. } = self.parsed()?;
        let unit = self.host.unit;
        match self.method {
            "text" => return reply(document.text()),
            "edit" => {
                let range = unit.byte(document.text(), start)?..unit.byte(document.text(), end)?;
                return document.edit(range, &text).and_then(reply);
            }
            _ => document.set_options(&options.options(&MarkedText::plain(document.text().into()), self.host)?)?,
        }
        let value = match self.method {
            "status" => json!(document.status()?),
            "check" => json!(document.check()?),
            "complete" => json!(document.complete()?),
            "viable" => json!(document.viable()?),
            "next" => json!(document.next(unit.byte(document.text(), start)?)?),
            "repair" => json!(document.repair()?),
            _ => return Err(self.unknown()),
        };
        reply(unit.of(document.text()).converted(value))
    }
}

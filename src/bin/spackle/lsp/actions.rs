//! Code actions: the fixes of each finding, and all the sure ones at once.

use super::findings::Finding;
use super::positions;
use super::snapshot::Snapshot;
use crate::lines::LineIndex;
use crate::report::confidence::is_sure;
use crate::report::{counted, describe};
use serde_json::{Value, json};
use spackle::Edit;

const QUICK_FIX: &str = "quickfix";
const FIX_ALL: &str = "source.fixAll.spackle";
pub const KINDS: [&str; 2] = [QUICK_FIX, FIX_ALL];

/// The actions for `range`, of the kinds in `only` if the editor names any.
pub fn offered(snapshot: &Snapshot, lines: &LineIndex, range: lsp_types::Range, only: Option<&[String]>) -> Vec<Value> {
    // A kind stands for all those under it, and the empty kind is above every other.
    let is_named = |kind: &str| {
        let is_above = |named: &String| named.is_empty() || format!("{kind}.").starts_with(&format!("{named}."));
        only.is_some_and(|only| only.iter().any(is_above))
    };
    let mut actions = Vec::new();
    if only.is_none() || is_named(QUICK_FIX) {
        actions = quick_fixes(snapshot, lines, range);
        let sure = sure_findings(snapshot.findings());
        if !actions.is_empty() && sure.len() > 1 {
            actions.push(fix_all(snapshot, lines, &sure, QUICK_FIX));
        }
    }
    if is_named(FIX_ALL) {
        let sure = sure_findings(snapshot.findings());
        actions.extend((!sure.is_empty()).then(|| fix_all(snapshot, lines, &sure, FIX_ALL)));
    }
    actions
}

/// The fixes, best first, of each finding that stands or would edit on the lines of `range`.
fn quick_fixes(snapshot: &Snapshot, lines: &LineIndex, range: lsp_types::Range) -> Vec<Value> {
    let mut actions: Vec<Value> = Vec::new();
    for finding in snapshot.findings() {
        let line = |offset| lines.line_of(finding.base + offset) as u32;
        let near = |start, end| line(start) <= range.end.line && range.start.line <= line(end);
        let offered = near(finding.span.start, finding.span.end)
            || finding.fixes.iter().take(1).flatten().any(|edit| near(edit.start, edit.end));
        for (rank, edits) in finding.fixes.iter().enumerate().filter(|_| offered) {
            let changes: Vec<_> = edits.iter().map(|edit| positions::text_edit(lines, finding.base, edit)).collect();
            let edit = json!({ "changes": { &snapshot.uri: changes } });
            if actions.iter().all(|action| action["edit"] != edit) {
                actions.push(json!({
                    "title": title(lines, finding.base, edits),
                    "kind": QUICK_FIX,
                    "diagnostics": [finding.diagnostic(&snapshot.uri, lines)],
                    "isPreferred": rank == 0 && is_safe(edits) && finding.confidence.is_none_or(is_sure),
                    "edit": edit,
                }));
            }
        }
    }
    actions
}

fn is_safe(edits: &[Edit]) -> bool {
    edits.iter().all(|edit| !edit.placeholder && !edit.lossy && edit.conversion.is_none())
}

/// The findings whose best fix is sure and safe, and touches no edit of an earlier one.
fn sure_findings(findings: &[Finding]) -> Vec<&Finding> {
    let mut sure: Vec<&Finding> = Vec::new();
    let mut taken: Vec<(usize, usize)> = Vec::new();
    for finding in findings.iter().filter(|finding| finding.confidence.is_some_and(is_sure)) {
        let Some(best) = finding.fixes.first().filter(|best| is_safe(best)) else { continue };
        let spans: Vec<_> = best.iter().map(|edit| (finding.base + edit.start, finding.base + edit.end)).collect();
        if spans.iter().all(|new| taken.iter().all(|old| new.1 < old.0 || old.1 < new.0)) {
            taken.extend(spans);
            sure.push(finding);
        }
    }
    sure
}

fn fix_all(snapshot: &Snapshot, lines: &LineIndex, sure: &[&Finding], kind: &str) -> Value {
    let mut changes = Vec::new();
    for finding in sure {
        changes.extend(finding.fixes[0].iter().map(|edit| positions::text_edit(lines, finding.base, edit)));
    }
    changes.sort_by_key(|change| change.range.start);
    json!({
        "title": format!("fix all that are sure ({})", counted(sure.len(), "error")),
        "kind": kind,
        "diagnostics": sure.iter().map(|finding| finding.diagnostic(&snapshot.uri, lines)).collect::<Vec<_>>(),
        "edit": { "changes": { &snapshot.uri: changes } },
    })
}

/// Several fixes often insert the same token, so a title names the place too.
fn title(lines: &LineIndex, base: usize, edits: &[Edit]) -> String {
    let (line, column) = lines.place(base + edits.first().map_or(0, |edit| edit.start));
    format!("{} at {}:{}", describe(&lines.text[base..], edits), line + 1, column + 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use spackle::{Language, Options};

    #[test]
    fn only_sure_and_safe_fixes_are_made_at_once() {
        let json = Language::builtin("json").unwrap();
        let finding = |base: usize, text: &str, confidence: Option<f64>| {
            let fixes = vec![json.repair(text, &Options::new()).unwrap().results.remove(0).edits];
            Finding { base, fixes, confidence, ..Finding::warning(0..0, "") }
        };
        let findings = [
            finding(0, "[1 2]", Some(0.95)),
            finding(0, "[1 2]", Some(0.99)),
            finding(10, "[1 2]", Some(0.6)),
            finding(20, "[1 2]", None),
            finding(30, "[NaN]", Some(0.99)),
            finding(40, "[1 2]", Some(0.9)),
        ];
        assert_eq!(sure_findings(&findings).iter().map(|finding| finding.base).collect::<Vec<_>>(), [0, 40]);
    }
}

//! Parse trees as an outline and in DOT. Neither recurses, since a tree is as deep as its input.

use super::excerpt::head;
use crate::terminal::{FAINT, LABEL, UserTerminal, visible};
use spackle::Tree;

/// Below this depth an outline numbers its levels, so that its size stays linear in the tree's.
const DEEPEST: usize = 100;

pub fn outline(root: &Tree, text: &str, terminal: UserTerminal) -> String {
    let mut outline = String::new();
    // For each level down to the present node, whether it is its parent's last child.
    let mut lasts: Vec<bool> = Vec::new();
    let mut stack = vec![(root, 0, true)];
    while let Some((node, depth, last)) = stack.pop() {
        lasts.truncate(depth);
        let mut branch: String =
            lasts.iter().take(DEEPEST).skip(1).map(|&last| if last { "   " } else { "│  " }).collect();
        if depth > DEEPEST {
            branch += &format!("({depth}) ");
        }
        branch += if depth == 0 {
            ""
        } else if last {
            "└─ "
        } else {
            "├─ "
        };
        outline += &terminal.paint(FAINT, &branch);
        outline += &if node.is_token { visible(&token(node, text)).into() } else { terminal.paint(LABEL, &node.label) };
        outline += if node.is_token || !node.children.is_empty() { "\n" } else { " ε\n" };
        lasts.push(last);
        stack.extend(node.children.iter().rev().enumerate().map(|(index, child)| (child, depth + 1, index == 0)));
    }
    outline
}

pub fn dot(roots: &[Tree], text: &str) -> String {
    let mut graph = String::from("digraph {\n  ordering=out\n  node [shape=plain]\n");
    let mut stack: Vec<_> = roots.iter().rev().map(|root| (root, None)).collect();
    let mut id = 0;
    while let Some((node, parent)) = stack.pop() {
        let (label, shape) =
            if node.is_token { (token(node, text), " shape=box") } else { (node.label.to_string(), "") };
        let label =
            visible(&label).replace('\t', "\\t").replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        graph += &format!("  {id} [label=\"{label}\"{shape}]\n");
        if let Some(parent) = parent {
            graph += &format!("  {parent} -> {id}\n");
        }
        stack.extend(node.children.iter().rev().map(|child| (child, Some(id))));
        id += 1;
    }
    graph + "}\n"
}

/// A token's text, after its kind where the two differ.
fn token(node: &Tree, text: &str) -> String {
    match text.get(node.start..node.end).map(str::trim) {
        Some(own) if !own.is_empty() && *own != *node.label => format!("{} {}", node.label, head(own)),
        _ => node.label.to_string(),
    }
}

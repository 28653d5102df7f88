//! Tokens by their bytes, as a tree whose nodes lie in the order in which a walk meets them.

use std::ops::Range;

#[derive(Clone, Copy)]
struct TrieNode {
    /// The first node that is not below this one.
    end: u32,
    /// Where its own tokens start in the list of all.
    first_token: u32,
    /// The number of bytes before its own.
    depth: u16,
    byte: u8,
}

pub(super) struct TokenTrie {
    /// The root has no node. The last one only marks the end of the tokens.
    nodes: Vec<TrieNode>,
    tokens: Vec<u32>,
}

impl TokenTrie {
    /// `sorted` has tokens with their bytes, of which they have some, in the order of those.
    pub fn new<'a>(sorted: impl Iterator<Item = (u32, &'a [u8])>) -> Self {
        let (mut nodes, mut tokens) = (Vec::<TrieNode>::new(), Vec::new());
        let (mut open, mut last): (Vec<usize>, &[u8]) = (Vec::new(), &[]);
        for (token, bytes) in sorted {
            let shared = bytes.iter().zip(last).take_while(|(new, old)| new == old).count();
            let end = nodes.len() as u32;
            open.drain(shared..).for_each(|node| nodes[node].end = end);
            for (depth, &byte) in bytes.iter().enumerate().skip(shared) {
                open.push(nodes.len());
                nodes.push(TrieNode { end: 0, first_token: tokens.len() as u32, depth: depth as u16, byte });
            }
            tokens.push(token);
            last = bytes;
        }
        let end = nodes.len() as u32;
        open.into_iter().for_each(|node| nodes[node].end = end);
        nodes.push(TrieNode { end, first_token: tokens.len() as u32, depth: 0, byte: 0 });
        Self { nodes, tokens }
    }

    pub fn all(&self) -> Range<u32> {
        0..self.nodes.len() as u32 - 1
    }

    pub fn below(&self, node: u32) -> Range<u32> {
        node + 1..self.nodes[node as usize].end
    }

    pub fn byte(&self, node: u32) -> u8 {
        self.nodes[node as usize].byte
    }

    pub fn depth(&self, node: u32) -> usize {
        self.nodes[node as usize].depth.into()
    }

    /// The tokens that end at `node`.
    #[inline]
    pub fn tokens_at(&self, node: u32) -> &[u32] {
        let [from, to] = [node, node + 1].map(|node| self.nodes[node as usize].first_token as usize);
        &self.tokens[from..to]
    }

    /// A token that ends at `node` or below it.
    pub fn token_through(&self, node: u32) -> u32 {
        self.tokens[self.nodes[node as usize].first_token as usize]
    }

    /// The topmost node of `nodes` that has `byte`.
    pub fn find(&self, mut nodes: Range<u32>, byte: u8) -> Option<u32> {
        while !nodes.is_empty() && self.byte(nodes.start) < byte {
            nodes.start = self.nodes[nodes.start as usize].end;
        }
        (!nodes.is_empty() && self.byte(nodes.start) == byte).then_some(nodes.start)
    }

    /// Follows an automaton through `nodes`, which are all that are below something, from the state `from` there. `step`
    /// gets a state, a byte and the node of that byte. What it refuses is skipped. `stack` is only room to work in.
    #[inline]
    pub fn walk(
        &self,
        nodes: Range<u32>,
        from: u32,
        stack: &mut Vec<u32>,
        mut step: impl FnMut(u32, u8, u32) -> Option<u32>,
    ) {
        if nodes.is_empty() {
            return;
        }
        let mut at = nodes.start;
        stack.resize(stack.len().max(self.depth(at) + 1), 0);
        stack[self.depth(at)] = from;
        while at < nodes.end {
            let TrieNode { end, depth, byte, .. } = self.nodes[at as usize];
            let Some(next) = step(stack[usize::from(depth)], byte, at) else {
                at = end;
                continue;
            };
            match stack.get_mut(usize::from(depth) + 1) {
                Some(slot) => *slot = next,
                None => stack.push(next),
            }
            at += 1;
        }
    }

    /// Shows `reach` each token that `advance` takes from the state `from`, with the state after it.
    #[inline]
    pub fn follow(&self, from: u32, mut advance: impl FnMut(u32, u8) -> Option<u32>, mut reach: impl FnMut(u32, u32)) {
        self.walk(self.all(), from, &mut Vec::new(), |state, byte, node| {
            let next = advance(state, byte)?;
            self.tokens_at(node).iter().for_each(|&token| reach(token, next));
            Some(next)
        });
    }
}

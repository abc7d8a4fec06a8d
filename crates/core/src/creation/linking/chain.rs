//! Which receivers no chain of traces and calls from ray generation fits.
//!
//! The graph's nodes are distinct types. An edge leads from the type that a shader receives to
//! each type that it sends.

use raylint_spirv::{Channel, Data, DataType, ExecutionModel, Fingerprint, Shader};
use rustc_hash::FxHashMap;

use super::members::{Role, Summary};

/// What a shader takes from whoever starts it, if it touches that and we know the type.
pub fn received(shader: &Shader) -> Option<(Channel, &DataType)> {
    let of = shader
        .rays
        .incoming
        .as_ref()?
        .of
        .as_deref()
        .filter(|of| of.scalars() > 0)?;
    match shader.entry_point.model {
        ExecutionModel::RAY_GENERATION | ExecutionModel::INTERSECTION => None,
        ExecutionModel::CALLABLE => Some((Channel::Callable, of)),
        _ => Some((Channel::Payload, of)),
    }
}

/// A trace that specialization switches off still counts: its miss shader is no mistake.
pub fn sent(shader: &Shader) -> impl Iterator<Item = (Channel, &Data, &DataType)> {
    let payloads = shader
        .rays
        .traces
        .iter()
        .map(|trace| (Channel::Payload, &trace.payload));
    let calls = shader
        .rays
        .calls
        .iter()
        .map(|call| (Channel::Callable, &call.data));
    payloads
        .chain(calls)
        .filter_map(|(channel, data)| Some((channel, data, data.of.as_deref()?)))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Misfit {
    /// It is the start of a type that is sent.
    Prefix,
    Mismatch,
}

struct Node<'a> {
    channel: Channel,
    of: &'a DataType,
    next: Vec<usize>,
    previous: Vec<usize>,
}

/// Stands for the application, which starts every shader that receives nothing.
const START: usize = usize::MAX;

#[derive(Default)]
struct Graph<'a> {
    nodes: Vec<Node<'a>>,
    indices: FxHashMap<(Channel, Fingerprint), usize>,
}

impl<'a> Graph<'a> {
    fn node(&mut self, channel: Channel, of: &'a DataType) -> usize {
        *self
            .indices
            .entry((channel, of.fingerprint()))
            .or_insert_with(|| {
                self.nodes.push(Node {
                    channel,
                    of,
                    next: Vec::new(),
                    previous: Vec::new(),
                });
                self.nodes.len() - 1
            })
    }

    /// Marks what the edges lead to from these nodes, and returns what was not marked before.
    fn flood(
        &self,
        mut from: Vec<usize>,
        marks: &mut [bool],
        edges: impl for<'n> Fn(&'n Node) -> &'n [usize],
    ) -> Vec<usize> {
        let mut marked = Vec::new();
        while let Some(index) = from.pop() {
            if !std::mem::replace(&mut marks[index], true) {
                marked.push(index);
                from.extend(edges(&self.nodes[index]));
            }
        }
        marked
    }

    /// Among the nodes not reached, each single node or cycle that no other leads to.
    fn origins(&self, is_reached: &[bool]) -> Vec<Vec<usize>> {
        let mut marks = is_reached.to_vec();
        let starts_flood = |index: &usize, marks: &mut [bool]| {
            !self
                .flood(vec![*index], marks, |node| &node.next)
                .is_empty()
        };
        let mut starts: Vec<_> = (0..self.nodes.len())
            .filter(|index| starts_flood(index, &mut marks))
            .collect();
        // A start can only be reached from a later one, so backwards the true origins are left.
        marks.copy_from_slice(is_reached);
        starts.reverse();
        starts.retain(|index| starts_flood(index, &mut marks));
        marks.copy_from_slice(is_reached);
        starts
            .into_iter()
            .map(|start| self.flood(vec![start], &mut marks, |node| &node.previous))
            .collect()
    }
}

/// The roles to report. What only they would have reached is left out.
pub fn misfits(summary: &Summary) -> FxHashMap<Role, Misfit> {
    let shaders = || summary.roles.iter().map(|(_, shader)| &**shader);
    // Receivers are judged only if a chain can start, and nothing unknown could be sent.
    let is_judged = |channel, can_start: fn(ExecutionModel) -> bool| {
        let mut starters = shaders().filter(|shader| can_start(shader.entry_point.model));
        !summary.blind.to(channel)
            && starters.any(|shader| sent(shader).any(|(each, ..)| each == channel))
    };
    let judges_payloads = is_judged(Channel::Payload, |model| {
        model == ExecutionModel::RAY_GENERATION
    });
    let judges_callables = is_judged(Channel::Callable, |model| model != ExecutionModel::CALLABLE);

    let (mut graph, mut first, mut receivers) = (Graph::default(), Vec::new(), Vec::new());
    for (role, shader) in &summary.roles {
        let from = match received(shader) {
            Some((channel @ Channel::Payload, of)) if judges_payloads => graph.node(channel, of),
            Some((channel @ Channel::Callable, of)) if judges_callables => graph.node(channel, of),
            _ => START,
        };
        let sends: Vec<_> = sent(shader)
            .map(|(channel, _, of)| graph.node(channel, of))
            .collect();
        if from == START {
            first.extend(sends);
            continue;
        }
        for &to in &sends {
            graph.nodes[from].next.push(to);
            graph.nodes[to].previous.push(from);
        }
        receivers.push((*role, from, sends));
    }
    let mut is_reached = vec![false; graph.nodes.len()];
    if graph.flood(first, &mut is_reached, |node| &node.next).len() == graph.nodes.len() {
        return FxHashMap::default();
    }

    let origins = graph.origins(&is_reached);
    let mut origin_of = vec![None; graph.nodes.len()];
    for (origin, nodes) in origins.iter().enumerate() {
        nodes
            .iter()
            .for_each(|&node| origin_of[node] = Some(origin));
    }
    let mut elsewhere: Vec<_> = (graph.nodes.iter().zip(&origin_of))
        .filter(|(node, origin)| origin.is_none() || !node.previous.is_empty())
        .collect();
    elsewhere.sort_by(|(one, _), (other, _)| one.of.order(other.of));
    let is_prefix = |index: usize| {
        let node = &graph.nodes[index];
        let after = elsewhere.partition_point(|(other, _)| other.of.order(node.of).is_le());
        elsewhere[after..]
            .iter()
            .take_while(|(other, _)| node.of.is_shorter_prefix_of(other.of))
            .any(|(other, origin)| other.channel == node.channel && **origin != origin_of[index])
    };
    let mut verdicts = vec![None; graph.nodes.len()];
    for nodes in &origins {
        // A shader that takes a prefix does run, and then so does the rest of its cycle.
        let prefixes: Vec<_> = nodes
            .iter()
            .copied()
            .filter(|&node| is_prefix(node))
            .collect();
        match prefixes.is_empty() {
            true => nodes
                .iter()
                .for_each(|&node| verdicts[node] = Some(Misfit::Mismatch)),
            false => prefixes
                .iter()
                .for_each(|&node| verdicts[node] = Some(Misfit::Prefix)),
        }
    }
    let blamed = receivers.into_iter().filter_map(|(role, from, sends)| {
        let is_cycle = !graph.nodes[from].previous.is_empty();
        let feeds_cycle = sends.iter().any(|&to| origin_of[to] == origin_of[from]);
        Some((role, verdicts[from].filter(|_| !is_cycle || feeds_cycle)?))
    });
    blamed.collect()
}

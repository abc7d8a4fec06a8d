//! From a load to its address, and to the stores whose values can still be there.

use spirv::{Op, StorageClass};

use super::Stepper;
use super::origins::{self, Found};
use crate::ExecutionModel;
use crate::instruction::Instruction;
use crate::read::non_uniform::control::{Edge, parameters};
use crate::read::non_uniform::pointers::{Path, Place, overlap, storage_class};
use crate::read::non_uniform::selections::is_decorated;
use crate::read::non_uniform::shape::between;
use crate::read::non_uniform::trail::{Frame, Subject, Via};

/// What a write does to the part that is read.
enum Effect {
    /// What was there before may still be.
    Leaves,
    Replaces,
    Varies(Found),
}

impl Stepper<'_, '_> {
    pub(super) fn load(
        &mut self,
        pointer: u32,
        path: &[u32],
        at: u32,
        frame: Frame,
    ) -> Option<Found> {
        self.load_via(pointer, path, at, frame, Via::Position(at))
    }

    fn load_via(
        &mut self,
        pointer: u32,
        path: &[u32],
        at: u32,
        frame: Frame,
        via: Via,
    ) -> Option<Found> {
        use StorageClass::*;
        let (scan, ids) = (self.shape.scan, &self.shape.scan.ids);
        let place = Place::of(ids, pointer)?;
        let (root, class) = (place.id(), storage_class(ids, pointer)?);
        let is_parameter = place.root.op() == Op::FunctionParameter;
        let is_own = matches!(class, Function | Private);
        if is_own && frame.heeds_decoration && is_decorated(ids, root) {
            return None;
        }
        for &index in place
            .indices
            .iter()
            .filter(|&&it| ids.literal(it).is_none())
        {
            self.value(index, &[], frame.unheeding(), via);
        }
        match class {
            // A launch has one ray generation record.
            ShaderRecordBufferKHR if self.model == ExecutionModel::RAY_GENERATION => {}
            Input if !is_parameter => return origins::of_memory(scan, root, at),
            ShaderRecordBufferKHR | HitObjectAttributeNV | HitObjectAttributeEXT => {
                return origins::of_memory(scan, root, at);
            }
            Function
            | Private
            | Input
            | RayPayloadKHR
            | IncomingRayPayloadKHR
            | CallableDataKHR
            | IncomingCallableDataKHR
            | HitAttributeKHR => {
                let mut whole = place.path(ids);
                whole.extend_from_slice(path);
                self.queue(Subject::Memory { root, before: at }, &whole, frame, via);
            }
            _ => self.value(root, &[], frame.unheeding(), via),
        }
        None
    }

    pub(super) fn expand_memory(
        &mut self,
        root: Instruction,
        path: &[u32],
        before: u32,
        frame: Frame,
    ) -> Option<Found> {
        let (shape, scan) = (self.shape, self.shape.scan);
        let function = scan.function_around(before)?;
        let block = scan.block_around(before)?;
        let (start, next) = (
            scan.functions[function].start.at,
            scan.functions.get(function + 1),
        );
        let all = shape.writes(root);
        let writes = between(&all, start, next.map_or(u32::MAX, |next| next.start.at));

        // Most variables are set once, and then the way to the store does not matter.
        let is_set_once = writes.len() == 1 && root.op() == Op::Variable && !shape.is_global(root);
        let nearest = match is_set_once {
            true => writes,
            false => between(writes, scan.blocks[block].at, before),
        };
        for &at in nearest.iter().rev().take_while(|_| shape.spend(1)) {
            match self.write(scan.instruction(at), root, path, frame)? {
                Effect::Leaves if !is_set_once => {}
                Effect::Leaves | Effect::Replaces => return None,
                Effect::Varies(found) => return Some(found),
            }
        }
        if writes.is_empty() || block == scan.functions[function].blocks.start {
            return self.on_entry(root, path, function, frame);
        }
        // Which way control takes through a construct that leaves the memory alone is no matter.
        let header = shape
            .control
            .block(block)
            .header
            .filter(|&header| header < block);
        if let Some(before) = header.map(|header| scan.blocks[header].branch)
            && between(writes, before, scan.blocks[block].at).is_empty()
        {
            let root = root.word(2);
            self.queue(
                Subject::Memory { root, before },
                path,
                frame,
                Via::Position(before),
            );
            return None;
        }
        for &from in shape
            .control
            .block(block)
            .ways_in
            .iter()
            .take_while(|_| shape.spend(1))
        {
            let (root, before) = (root.word(2), scan.blocks[from].branch);
            let via = Via::Branch(Edge { from, to: block });
            self.queue(Subject::Memory { root, before }, path, frame, via);
        }
        self.choice_of_stores(writes, path, block, frame);
        None
    }

    /// `None` if the write cannot be followed.
    fn write(
        &mut self,
        write: Instruction,
        root: Instruction,
        path: &[u32],
        frame: Frame,
    ) -> Option<Effect> {
        let (scan, ids) = (self.shape.scan, &self.shape.scan.ids);
        if write.op() == Op::FunctionCall {
            return self.written_by_call(write, root, path, frame);
        }
        if !matches!(write.op(), Op::Store | Op::CopyMemory) {
            return origins::of_memory(scan, root.word(2), write.at).map(Effect::Varies);
        }
        let Some(overlap) = overlap(&Place::of(ids, write.word(1))?.path(ids), path) else {
            return Some(Effect::Leaves);
        };
        if write.op() == Op::Store {
            self.value(write.word(2), overlap.rest, frame, Via::Position(write.at));
        } else if let Some(found) = self.load(write.word(2), overlap.rest, write.at, frame) {
            return Some(Effect::Varies(found));
        }
        Some(if overlap.covers {
            Effect::Replaces
        } else {
            Effect::Leaves
        })
    }

    /// What the callee leaves alone is found again at its start.
    fn written_by_call(
        &mut self,
        call: Instruction,
        root: Instruction,
        path: &[u32],
        frame: Frame,
    ) -> Option<Effect> {
        let (shape, scan, ids) = (self.shape, self.shape.scan, &self.shape.scan.ids);
        let callee = scan.function(call.word(3))?;
        let inner = self.frontier.enter(call.at, frame);
        let mut at_exits = |root: u32, path: &[u32]| {
            for &before in shape
                .control
                .exits(callee)
                .iter()
                .take_while(|_| shape.spend(1))
            {
                self.queue(
                    Subject::Memory { root, before },
                    path,
                    inner,
                    Via::Position(before),
                );
            }
        };
        let mut effect = None;
        let arguments = call.tail(4).iter().take_while(|_| shape.spend(1));
        for (&argument, parameter) in arguments.zip(parameters(scan, callee)) {
            let Some(place) = Place::of(ids, argument).filter(|it| it.root.at == root.at) else {
                continue;
            };
            effect.get_or_insert(Effect::Leaves);
            if let Some(overlap) = overlap(&place.path(ids), path) {
                at_exits(parameter, overlap.rest);
                if overlap.covers {
                    effect = Some(Effect::Replaces);
                }
            }
        }
        effect.or_else(|| {
            at_exits(root.word(2), path);
            Some(Effect::Replaces)
        })
    }

    /// What the memory holds when its function starts.
    fn on_entry(
        &mut self,
        root: Instruction,
        path: &[u32],
        function: usize,
        frame: Frame,
    ) -> Option<Found> {
        use StorageClass::{HitAttributeKHR, IncomingCallableDataKHR, IncomingRayPayloadKHR};
        let (scan, ids) = (self.shape.scan, &self.shape.scan.ids);
        let id = root.word(2);
        if root.op() == Op::FunctionParameter {
            for (call, frame) in self.callers(function, frame) {
                let argument = self.shape.argument(call, root)?;
                let found = self.load_via(argument, path, call, frame, Via::Call(call));
                if found.is_some() {
                    return found;
                }
            }
        } else if !self.shape.is_global(root) {
            return None;
        } else if self.first_calls.get(&function) == Some(&None) {
            let class = storage_class(ids, id)?;
            if matches!(
                class,
                IncomingRayPayloadKHR | IncomingCallableDataKHR | HitAttributeKHR
            ) {
                return origins::of_memory(scan, id, self.last_load()?);
            }
        } else {
            let path = Path::from_slice(path);
            for (before, frame) in self.callers(function, frame) {
                self.queue(
                    Subject::Memory { root: id, before },
                    &path,
                    frame,
                    Via::Call(before),
                );
            }
        }
        None
    }

    /// The position of the read that led to the memory at hand.
    fn last_load(&self) -> Option<u32> {
        let steps = &self.frontier.steps;
        let mut step = &steps[self.frontier.current];
        while steps[step.from].state.memory().is_some() {
            step = &steps[step.from];
        }
        match step.state.subject {
            Subject::Memory { before, .. } => Some(before),
            Subject::Value(_) => None,
        }
    }
}

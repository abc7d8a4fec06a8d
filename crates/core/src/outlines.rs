//! What is kept of a complete pipeline: what a trace needs, and once for pipelines that are alike.

use std::hash::BuildHasher;
use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::model::{CompiledStage, Pipeline, PipelineFlags, PipelineKind};

const SLOTS: usize = 32;

/// Beyond this, keeping an outline for the next pipeline would hold too much memory.
const MOST_PARTS: usize = 64;

/// Pipelines that differ in their layouts or modules alone share one outline.
#[derive(Default)]
pub struct Outlines {
    recent: [Mutex<Option<Arc<Pipeline>>>; SLOTS],
    others: Mutex<FxHashMap<(PipelineKind, PipelineFlags), Arc<Pipeline>>>,
}

impl Outlines {
    /// One model serves all of a game's many thousand pipelines of a kind with the same flags.
    pub fn of_other(&self, kind: PipelineKind, flags: PipelineFlags) -> Arc<Pipeline> {
        let new = || {
            Arc::new(Pipeline {
                kind,
                flags,
                ..Pipeline::default()
            })
        };
        Arc::clone(self.others.lock().entry((kind, flags)).or_insert_with(new))
    }

    #[inline]
    pub fn keep(&self, mut pipeline: Pipeline) -> Arc<Pipeline> {
        if pipeline.flags.has(PipelineFlags::LIBRARY) {
            return Arc::new(pipeline);
        }
        pipeline.layout = None;

        let contents = &pipeline.contents;
        let is_plain = contents.is_whole()
            && contents.libraries().is_empty()
            && contents.record_mappings.is_empty()
            && pipeline.embedded_samplers.is_empty();
        if !is_plain || contents.own_groups.len().max(contents.own_stages.len()) > MOST_PARTS {
            return Arc::new(pipeline);
        }
        let shaders = (contents.own_stages.iter()).fold(0, |sum, stage| identity(stage).1 ^ sum);
        let key = (pipeline.flags, contents.own_groups.len(), shaders);
        let mut slot = self.recent[FxBuildHasher.hash_one(key) as usize % SLOTS].lock();
        match &*slot {
            Some(known) if is_alike(known, &pipeline) => Arc::clone(known),
            _ => Arc::clone(slot.insert(Arc::new(pipeline))),
        }
    }
}

#[inline]
fn identity(stage: &CompiledStage) -> (u32, u64) {
    let shader = stage.shader.as_ref();
    (stage.stage, shader.map_or(u64::MAX, |shader| shader.id()))
}

#[inline]
fn is_alike(one: &Pipeline, other: &Pipeline) -> bool {
    let (ours, theirs) = (&one.contents, &other.contents);
    one.flags == other.flags
        && one.max_recursion_depth == other.max_recursion_depth
        && one.has_dynamic_stack_size == other.has_dynamic_stack_size
        && ours.own_groups == theirs.own_groups
        && (ours.own_stages.iter().map(identity)).eq(theirs.own_stages.iter().map(identity))
}

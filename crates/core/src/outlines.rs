//! What is kept of a complete pipeline. Only a library's stages are ever asked for again.

use std::hash::BuildHasher;
use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::FxBuildHasher;

use crate::model::{Pipeline, PipelineFlags};

const SLOTS: usize = 32;

/// Beyond this, keeping an outline for the next pipeline would hold too much memory.
const MOST_GROUPS: usize = 64;

/// An application's pipelines mostly differ in their shaders alone, so one outline serves many.
#[derive(Default)]
pub struct Outlines([Mutex<Option<Arc<Pipeline>>>; SLOTS]);

impl Outlines {
    #[inline]
    pub fn keep(&self, mut pipeline: Pipeline) -> Arc<Pipeline> {
        if pipeline.flags.has(PipelineFlags::LIBRARY) {
            return Arc::new(pipeline);
        }
        pipeline.layout = None;
        pipeline.contents.forget_stages();

        let (flags, contents) = (pipeline.flags, &pipeline.contents);
        let groups = &contents.own_groups;
        let is_plain = contents.is_whole()
            && contents.libraries().is_empty()
            && pipeline.embedded_samplers.is_empty();
        if !is_plain || groups.len() > MOST_GROUPS {
            return Arc::new(pipeline);
        }
        let mut slot =
            self.0[FxBuildHasher.hash_one((flags, groups.len())) as usize % SLOTS].lock();
        match &*slot {
            Some(known) if known.flags == flags && known.contents.own_groups == *groups => {
                Arc::clone(known)
            }
            _ => Arc::clone(slot.insert(Arc::new(pipeline))),
        }
    }
}

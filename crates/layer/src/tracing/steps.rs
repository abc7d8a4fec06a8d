//! What matters of a command buffer, to be played at each submit.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use raylint_core::tracing::{Arguments, Geometries};
use raylint_report::{Finding, ObjectKind};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::bytes::{Buffer, Content, Span};
use super::pipelines::BoundPipeline;
use super::structures::Structure;
use super::unknown::Unknown;

/// Kinds of work that write memory without naming it, as bits.
pub mod work {
    pub const DISPATCH: u8 = 1;
    pub const DRAW: u8 = 2;
    pub const TRACE: u8 = 4;
    /// It may write any buffer that has an address.
    pub const ADDRESSES: u8 = 8;
    pub const ANYTHING: u8 = 16;
}

#[derive(Clone)]
pub enum Step {
    Work(u8),
    Write(Span, Content),
    Copy(Arc<Transfer>),
    Build(Arc<Structure>, Build),
    /// With the innermost debug label around it.
    Trace(Arc<Trace>, Option<Arc<str>>),
    /// A label that a later command buffer ends.
    BeginLabel(Arc<str>),
    /// The end of a label of an earlier command buffer.
    EndLabel,
}

pub struct Transfer {
    pub source: Option<Arc<Buffer>>,
    pub destination: Arc<Buffer>,
    /// The offset in the source, and the range in the destination.
    pub regions: SmallVec<[(u64, Range<u64>); 1]>,
}

#[derive(Clone)]
pub enum Build {
    Bottom(Option<Arc<Geometries>>),
    /// `None` for a scene without instances.
    Top(Option<Instances>),
    CopyOf(Arc<Structure>),
    Unknown(Unknown),
}

#[derive(Clone)]
pub struct Instances {
    pub span: Span,
    /// The span holds the address of each instance.
    pub are_pointers: bool,
}

#[derive(Clone)]
pub struct Trace {
    pub command_buffer: u64,
    pub arguments: Arguments,
    /// Where each region's bytes are.
    pub regions: [Option<Span>; 4],
    pub indirect: Option<Span>,
    pub pipeline: Option<Arc<BoundPipeline>>,
    pub stack_size: Option<u32>,
    /// See [`Self::key`].
    pub key: u64,
}

impl Trace {
    /// A launch's size matters to its table only where it is 0, and may differ in every frame.
    pub fn key(arguments: &Arguments, stack_size: Option<u32>) -> u64 {
        let is_empty = arguments.extent.map(|extent| extent.contains(&0));
        FxBuildHasher.hash_one((arguments.command, arguments.regions, is_empty, stack_size))
    }

    pub fn add_objects(&self, finding: &mut Finding) {
        let pipeline = self.pipeline.as_ref().map_or(0, |it| it.handle);
        finding
            .object(ObjectKind::Pipeline, pipeline)
            .object(ObjectKind::CommandBuffer, self.command_buffer);
    }
}

#[derive(Default)]
pub struct Recording {
    pub steps: Vec<Step>,
    /// The events that it waits for and that the host may set.
    pub host_events: Vec<u64>,
}

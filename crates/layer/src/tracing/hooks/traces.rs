//! The four trace commands, and the state that they use.

use std::sync::Arc;

use ash::vk::{self, BufferUsageFlags as Usage};
use raylint_core::Findings;
use raylint_core::tracing::{
    self as rules, Arguments, Backing, Region, RegionArgument, TraceCommand, fault_of,
};

use super::{note, recorded};
use crate::tracing::Tracing;
use crate::tracing::bytes::Span;
use crate::tracing::recorder::Recorder;
use crate::tracing::steps::{Step, Trace, work};
use crate::{dispatch, raw};

type RegionPointer = *const vk::StridedDeviceAddressRegionKHR;

/// A region's argument, and where its bytes are.
type Found = (RegionArgument, Option<Span>);

recorded! {
    bind_pipeline(point: vk::PipelineBindPoint, pipeline: u64) => |recorder| match point {
        vk::PipelineBindPoint::COMPUTE => {
            let writers = &recorder.device.tracing.address_writers;
            recorder.bind_compute(writers.compute_pipelines.contains(pipeline));
        }
        vk::PipelineBindPoint::RAY_TRACING_KHR => bind_for_tracing(recorder, pipeline),
        _ => {}
    };
    set_stack_size(size: u32) => |recorder| recorder.draft().stack_size.replace(size);
}

#[inline(never)]
fn bind_for_tracing(recorder: &Recorder, handle: u64) {
    let device = &recorder.device;
    let pipeline =
        (device.tracing.pipelines).bind(handle, device.objects.pipelines.get(handle).object);
    let mut draft = recorder.draft();
    if pipeline
        .as_ref()
        .is_some_and(|it| !it.model.has_dynamic_stack_size)
    {
        draft.stack_size = None;
    }
    draft.pipeline = pipeline;
}

/// A trace's hook. A trace that is refused is left out of the command buffer.
macro_rules! trace {
    ($($hook:ident($($parameter:ident: $type:ty),* $(,)?) => |$tracing:ident| $call:expr;)*) => {$(
        pub unsafe extern "system" fn $hook(command_buffer: vk::CommandBuffer, $($parameter: $type),*) {
            let mut must_fail = false;
            // SAFETY: the arguments are the application's.
            unsafe {
                let next = note(command_buffer, |next| next.$hook, |recorder| {
                    let $tracing = &recorder.device.tracing;
                    must_fail = $call.record(recorder);
                });
                if let Some(next) = next.filter(|_| !must_fail) {
                    next(command_buffer, $($parameter),*);
                }
            }
        }
    )*};
}

trace! {
    trace(
        generation: RegionPointer, miss: RegionPointer, hit: RegionPointer, callable: RegionPointer,
        width: u32, height: u32, depth: u32,
    ) => |tracing| Call {
        command: TraceCommand::Direct,
        regions: [generation, miss, hit, callable].map(|it| region(tracing, raw::reference(it))),
        size: Size::Given([width, height, depth]),
    };
    trace_indirect(
        generation: RegionPointer, miss: RegionPointer, hit: RegionPointer, callable: RegionPointer,
        address: u64,
    ) => |tracing| Call {
        command: TraceCommand::Indirect,
        regions: [generation, miss, hit, callable].map(|it| region(tracing, raw::reference(it))),
        size: Size::At(address),
    };
    trace_indirect2(address: u64) => |_tracing| Call {
        command: TraceCommand::Indirect2,
        regions: Default::default(),
        size: Size::At(address),
    };
    trace_nv(
        generation: u64, generation_offset: u64,
        miss: u64, miss_offset: u64, miss_stride: u64,
        hit: u64, hit_offset: u64, hit_stride: u64,
        callable: u64, callable_offset: u64, callable_stride: u64,
        width: u32, height: u32, depth: u32,
    ) => |tracing| Call {
        command: TraceCommand::Nv,
        regions: [
            region_nv(tracing, generation, generation_offset, 0),
            region_nv(tracing, miss, miss_offset, miss_stride),
            region_nv(tracing, hit, hit_offset, hit_stride),
            region_nv(tracing, callable, callable_offset, callable_stride),
        ],
        size: Size::Given([width, height, depth]),
    };
}

fn region(tracing: &Tracing, given: Option<&vk::StridedDeviceAddressRegionKHR>) -> Found {
    let Some(given) = given else {
        return (RegionArgument::NullPointer, None);
    };
    let (backing, span) = tracing.find(
        given.device_address,
        given.size,
        Usage::SHADER_BINDING_TABLE_KHR,
    );
    let region = Region {
        address: given.device_address,
        stride: given.stride,
        size: given.size,
        backing,
    };
    (RegionArgument::Given(region), span)
}

fn region_nv(tracing: &Tracing, handle: u64, offset: u64, stride: u64) -> Found {
    let buffer = tracing.buffers.get(handle).object;
    let is_elsewhere = || {
        dispatch::all_devices()
            .iter()
            .any(|it| it.tracing.buffers.contains(handle))
    };
    let backing = match &buffer {
        Some(buffer) => Backing::Buffer(rules::Buffer {
            address: 0,
            ..buffer.model()
        }),
        None if handle == 0 => Backing::Null,
        None if tracing.buffers.contains(handle) => Backing::Unknown,
        None if is_elsewhere() => Backing::OfAnotherDevice,
        None => Backing::Missing,
    };
    let span = buffer.map(|buffer| Span::new(buffer, offset, vk::WHOLE_SIZE));
    (
        RegionArgument::Given(Region::nv(backing, offset, stride)),
        span,
    )
}

enum Size {
    Given([u32; 3]),
    At(u64),
}

struct Call {
    command: TraceCommand,
    regions: [Found; 4],
    size: Size,
}

impl Call {
    /// Returns whether the trace is refused.
    fn record(self, recorder: &Recorder) -> bool {
        let (trace, label) = (self.lower(recorder), recorder.draft().labels.innermost());
        let (device, command) = (&*recorder.device, trace.arguments.command);
        let mut findings = Findings::new(command.name(), command.dialect());
        let pipeline = trace.pipeline.as_deref();
        let has_stack_size = trace.stack_size.is_some() || device.tracing.inherits_state;
        let model = pipeline.map(|it| &*it.model);
        rules::check_recording(
            &device.checker.device,
            &trace.arguments,
            model,
            has_stack_size,
            &mut findings,
        );
        let findings = findings.finish().into_iter().map(|mut finding| {
            let fault = fault_of(&finding);
            trace.add_objects(&mut finding);
            if let Some(label) = &label {
                finding.note("label", format_args!("\"{label}\""));
            }
            (fault, finding)
        });
        let must_fail = device
            .tracing
            .faults_of(pipeline)
            .tell(device, findings.collect());
        if !must_fail {
            recorder.add(Step::Trace(Arc::new(trace), label));
            recorder.add_work(work::TRACE);
        }
        must_fail
    }

    fn lower(self, recorder: &Recorder) -> Trace {
        let mut arguments = Arguments {
            command: self.command,
            regions: self.regions.each_ref().map(|(argument, _)| *argument),
            extent: None,
            indirect: None,
        };
        let mut indirect = None;
        match self.size {
            Size::Given(extent) => arguments.extent = Some(extent),
            Size::At(address) => {
                let size = self.command.indirect_size() as u64;
                let (backing, span) =
                    recorder
                        .device
                        .tracing
                        .find(address, size, Usage::INDIRECT_BUFFER);
                (arguments.indirect, indirect) =
                    (Some((address, backing)), span.map(Span::holding_table));
            }
        }
        let draft = recorder.draft();
        Trace {
            command_buffer: recorder.handle,
            key: Trace::key(&arguments, draft.stack_size),
            arguments,
            regions: self.regions.map(|(_, span)| span.map(Span::holding_table)),
            indirect,
            pipeline: draft.pipeline.clone(),
            stack_size: draft.stack_size,
        }
    }
}

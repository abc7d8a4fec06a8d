//! A pipeline and a scene that make a picture, and the two faults that these tests plant.

use raylint_harness::tracing::sources::{LIT, SKY};
use raylint_harness::tracing::*;
use raylint_harness::*;
pub use vk::BufferUsageFlags as Usage;

/// What swapped miss records raise.
pub const PAYLOAD: &str = "VUID-RuntimeSpirv-OpTraceRayKHR-11855";
/// What an instance past the hit records raises.
pub const OUT_OF_RANGE: &str = "RAYLINT-record-out-of-range";
pub const NOT_CHECKED: &str = "RAYLINT-trace-not-checked";

pub const REFUSED: vk::Result = vk::Result::ERROR_VALIDATION_FAILED_EXT;
pub const SUCCESS: vk::Result = vk::Result::SUCCESS;
pub const TABLE: Usage =
    Usage::from_raw(Usage::SHADER_BINDING_TABLE_KHR.as_raw() | Usage::TRANSFER_DST.as_raw());

pub struct World {
    pub gpu: Gpu,
    pub pipeline: vk::Pipeline,
    pub bottom: Structure,
    /// The only top-level structure, of two instances.
    pub top: Structure,
    pub canvas: Canvas,
    pub table: Table,
}

impl World {
    pub fn new(t: &Test) -> Self {
        Self::with(t, |setup| setup)
    }

    /// Errors are refused, since the driver would run them.
    pub fn on_lavapipe(t: &Test) -> Self {
        t.findings.stop_errors();
        Self::with(t, |setup| setup.on(Driver::Lavapipe))
    }

    pub fn with(t: &Test, change: impl FnOnce(Setup) -> Setup) -> Self {
        Self::on(t.gpu_with(|setup| change(setup.tracing())))
    }

    pub fn on(gpu: Gpu) -> Self {
        let pipeline = gpu.create(&gpu.picture_pipeline());
        let bottom = gpu.bottom(&[Geometry::TRIANGLE]);
        let top = gpu.top(&[bottom.instance(0); 2]);
        Self {
            canvas: gpu.canvas(&top),
            table: Table::stock(&gpu.handles(pipeline, 4)),
            gpu,
            pipeline,
            bottom,
            top,
        }
    }

    pub fn table_bytes(&self, wrong: bool) -> Vec<u8> {
        let mut table = self.table.clone();
        table.records[MISS].swap(0, wrong.into());
        table.bytes()
    }

    /// An NV region has no end but its buffer's, so hit record 1 is the table's padding.
    pub fn instance_bytes(&self, wrong: bool) -> Vec<u8> {
        instance_bytes(&[0, if wrong { 2 } else { 0 }].map(|offset| self.bottom.instance(offset)))
    }

    /// In host memory, and not mapped.
    pub fn table_buffer(&self, wrong: bool, more: Usage) -> Buffer {
        self.gpu.buffer_of(&self.table_bytes(wrong), TABLE | more)
    }

    pub fn staging(&self, bytes: &[u8]) -> Buffer {
        self.gpu.buffer_of(bytes, Usage::TRANSFER_SRC)
    }

    pub fn record_trace<'a, 'b>(
        &self,
        commands: &'a Commands<'b>,
        trace: &Trace,
    ) -> &'a Commands<'b> {
        commands.bind(self.pipeline, &self.canvas).trace(trace)
    }

    /// With the table at the start of the buffer.
    pub fn trace<'a, 'b>(&self, commands: &'a Commands<'b>, buffer: &Buffer) -> &'a Commands<'b> {
        self.record_trace(commands, &self.gpu.trace_at(&self.table, buffer, 0))
    }

    /// With a right table.
    pub fn trace_scene(&self, commands: &Commands) -> vk::Result {
        self.trace(commands, &self.table_buffer(false, TABLE)).run()
    }

    /// An ended command buffer that traces.
    pub fn recording(&self, buffer: &Buffer) -> Commands<'_> {
        let commands = self.gpu.commands();
        self.trace(&commands, buffer).end();
        commands
    }

    /// Also wipes it.
    #[track_caller]
    pub fn assert_picture(&self) {
        let picture = self.gpu.pixels(&self.canvas);
        assert_eq!(picture, [LIT, LIT, SKY, SKY, SKY, SKY, SKY, SKY]);
        self.gpu.write(&self.canvas.picture, 0, &[0; 32]);
    }

    /// All that came is one note of something skipped, which mentions these.
    #[track_caller]
    pub fn expect_skipped(&self, parts: &[&str]) {
        let mut findings = self.gpu.findings().all();
        findings.retain(|it| it.id == NOT_CHECKED);
        assert_eq!(findings.len(), 1, "{findings:#?}");
        findings[0].assert_mentions(parts);
        self.gpu.findings().expect(&[]);
    }

    #[track_caller]
    pub fn assert_nothing_skipped(&self) {
        let findings = self.gpu.findings().all();
        assert!(
            findings.iter().all(|it| it.id != NOT_CHECKED),
            "{findings:#?}"
        );
    }

    /// Runs a compute pipeline of one invocation that needs no descriptor.
    pub fn dispatch<'a, 'b>(
        &self,
        commands: &'a Commands<'b>,
        pipeline: vk::Pipeline,
    ) -> &'a Commands<'b> {
        let device = &self.gpu.device;
        // SAFETY: the command buffer has begun.
        unsafe {
            device.cmd_bind_pipeline(commands.handle, vk::PipelineBindPoint::COMPUTE, pipeline);
            device.cmd_dispatch(commands.handle, 1, 1, 1);
        }
        commands.barrier()
    }

    pub fn timeline(&self) -> vk::Semaphore {
        let mut kind =
            vk::SemaphoreTypeCreateInfo::default().semaphore_type(vk::SemaphoreType::TIMELINE);
        let info = vk::SemaphoreCreateInfo::default().push_next(&mut kind);
        // SAFETY: the info points at live data.
        unsafe { self.gpu.device.create_semaphore(&info, None) }.unwrap()
    }

    pub fn signal(&self, semaphore: vk::Semaphore, value: u64) {
        let info = vk::SemaphoreSignalInfo::default()
            .semaphore(semaphore)
            .value(value);
        // SAFETY: it is a timeline below this value.
        unsafe { self.gpu.device.signal_semaphore(&info) }.unwrap();
    }

    /// `vkQueueSubmit2` on the first queue, or on the test driver's second. It does not wait.
    pub fn send2(
        &self,
        queue: u32,
        waits: &[Point],
        commands: &Commands,
        signals: &[Point],
    ) -> vk::Result {
        let point = |&(semaphore, value): &Point| {
            let info = vk::SemaphoreSubmitInfo::default()
                .semaphore(semaphore)
                .value(value);
            info.stage_mask(vk::PipelineStageFlags2::ALL_COMMANDS)
        };
        let [waits, signals]: [Vec<_>; 2] =
            [waits, signals].map(|all| all.iter().map(point).collect());
        let buffers = [vk::CommandBufferSubmitInfo::default().command_buffer(commands.handle)];
        let info = vk::SubmitInfo2::default()
            .wait_semaphore_infos(&waits)
            .command_buffer_infos(&buffers)
            .signal_semaphore_infos(&signals);
        let device = &self.gpu.device;
        // SAFETY: the command buffer has ended, and no other thread uses the queue.
        let sent = unsafe {
            device.queue_submit2(
                device.get_device_queue(0, queue),
                &[info],
                vk::Fence::null(),
            )
        };
        sent.err().unwrap_or(SUCCESS)
    }
}

/// A semaphore and a value.
pub type Point = (vk::Semaphore, u64);

//! A command buffer in a pool of its own. Each step that writes ends with a full barrier.

use super::{Buffer, Canvas, Trace, TraceCommand};
use crate::Gpu;
use ash::khr::ray_tracing_maintenance1;
use ash::vk::{self, PipelineBindPoint, PipelineStageFlags as Stage};

pub struct Commands<'a> {
    pub gpu: &'a Gpu,
    pub pool: vk::CommandPool,
    pub handle: vk::CommandBuffer,
}

impl Gpu {
    pub fn queue(&self) -> vk::Queue {
        // SAFETY: every device has this queue.
        unsafe { self.device.get_device_queue(0, 0) }
    }

    /// A primary command buffer that has begun.
    pub fn commands(&self) -> Commands<'_> {
        self.commands_at(vk::CommandBufferLevel::PRIMARY)
    }

    pub fn commands_at(&self, level: vk::CommandBufferLevel) -> Commands<'_> {
        let flags = vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER;
        let info = vk::CommandPoolCreateInfo::default().flags(flags);
        // SAFETY: the infos have no pointer.
        let (pool, handles) = unsafe {
            let pool = self
                .device
                .create_command_pool(&info, None)
                .expect("a pool");
            let info = vk::CommandBufferAllocateInfo::default().command_pool(pool);
            let info = info.level(level).command_buffer_count(1);
            (pool, self.device.allocate_command_buffers(&info))
        };
        let commands = Commands {
            gpu: self,
            pool,
            handle: handles.expect("a command buffer")[0],
        };
        commands.begin();
        commands
    }

    pub fn wait_idle(&self) {
        // SAFETY: no other thread uses the queue.
        unsafe { self.device.queue_wait_idle(self.queue()) }.expect("vkQueueWaitIdle");
    }
}

impl Commands<'_> {
    /// Anew.
    pub fn begin(&self) -> &Self {
        let inherited = Default::default();
        let info = vk::CommandBufferBeginInfo::default().inheritance_info(&inherited);
        // SAFETY: the command buffer is not pending.
        unsafe { self.gpu.device.begin_command_buffer(self.handle, &info) }.expect("a start");
        self
    }

    pub fn end(&self) -> &Self {
        // SAFETY: the command buffer has begun.
        unsafe { self.gpu.device.end_command_buffer(self.handle) }.expect("an end");
        self
    }

    pub fn barrier(&self) -> &Self {
        let access = vk::AccessFlags::MEMORY_READ | vk::AccessFlags::MEMORY_WRITE;
        let barriers = [vk::MemoryBarrier::default()
            .src_access_mask(access)
            .dst_access_mask(access)];
        let (from, to) = (Stage::ALL_COMMANDS, Stage::ALL_COMMANDS | Stage::HOST);
        let (device, flags) = (&self.gpu.device, Default::default());
        // SAFETY: the command buffer has begun.
        unsafe { device.cmd_pipeline_barrier(self.handle, from, to, flags, &barriers, &[], &[]) };
        self
    }

    pub fn update(&self, buffer: &Buffer, offset: u64, bytes: &[u8]) -> &Self {
        // SAFETY: the test names a range of the buffer.
        unsafe { (self.gpu.device).cmd_update_buffer(self.handle, buffer.handle, offset, bytes) };
        self.barrier()
    }

    /// All of `from`, to this offset in `to`.
    pub fn copy(&self, from: &Buffer, to: &Buffer, offset: u64) -> &Self {
        let ranges = [vk::BufferCopy::default().dst_offset(offset).size(from.size)];
        // SAFETY: the test leaves room in `to`.
        unsafe { (self.gpu.device).cmd_copy_buffer(self.handle, from.handle, to.handle, &ranges) };
        self.barrier()
    }

    pub fn execute(&self, secondary: &Commands) -> &Self {
        // SAFETY: the secondary command buffer has ended.
        unsafe { (self.gpu.device).cmd_execute_commands(self.handle, &[secondary.handle]) };
        self
    }

    pub fn bind(&self, pipeline: vk::Pipeline, canvas: &Canvas) -> &Self {
        let (device, point) = (&self.gpu.device, PipelineBindPoint::RAY_TRACING_KHR);
        let (layout, sets) = (canvas.layout, [canvas.set]);
        // SAFETY: the objects are alive.
        unsafe {
            device.cmd_bind_pipeline(self.handle, point, pipeline);
            device.cmd_bind_descriptor_sets(self.handle, point, layout, 0, &sets, &[]);
        }
        self
    }

    pub fn stack_size(&self, size: u32) -> &Self {
        // SAFETY: the command buffer has begun.
        unsafe { (self.gpu.khr).cmd_set_ray_tracing_pipeline_stack_size(self.handle, size) };
        self
    }

    pub fn trace(&self, trace: &Trace) -> &Self {
        let (gpu, commands) = (self.gpu, self.handle);
        let ([first, miss, hit, callable], [width, height, depth]) = (&trace.regions, trace.extent);
        let usage = vk::BufferUsageFlags::INDIRECT_BUFFER;
        let new = || gpu.buffer_of(&trace.indirect_bytes(), usage).address;
        let indirect = || trace.indirect.unwrap_or_else(new);
        // SAFETY: the test driver takes any arguments; other drivers get valid ones.
        unsafe {
            match trace.command {
                TraceCommand::Direct => (gpu.khr)
                    .cmd_trace_rays(commands, first, miss, hit, callable, width, height, depth),
                TraceCommand::Indirect => {
                    let record = gpu.khr.fp().cmd_trace_rays_indirect_khr;
                    record(commands, first, miss, hit, callable, indirect())
                }
                TraceCommand::Indirect2 => {
                    ray_tracing_maintenance1::Device::new(&gpu.instance.raw, &gpu.device)
                        .cmd_trace_rays_indirect2(commands, indirect())
                }
                TraceCommand::Nv => {
                    let [first, miss, hit, callable] = std::array::from_fn(|index| {
                        let (region, buffer) = (trace.regions[index], trace.buffers[index]);
                        let offset = region.device_address - buffer.address;
                        (buffer.handle, offset, region.stride)
                    });
                    gpu.nv.cmd_trace_rays(
                        commands, first.0, first.1, miss.0, miss.1, miss.2, hit.0, hit.1, hit.2,
                        callable.0, callable.1, callable.2, width, height, depth,
                    )
                }
            }
        }
        self.barrier()
    }

    /// Submits the ended command buffer, and does not wait.
    pub fn send(&self) -> vk::Result {
        let (gpu, handles) = (self.gpu, [self.handle]);
        let infos = [vk::SubmitInfo::default().command_buffers(&handles)];
        // SAFETY: the command buffer has ended, and no other thread uses the queue.
        let sent = unsafe { (gpu.device).queue_submit(gpu.queue(), &infos, vk::Fence::null()) };
        sent.err().unwrap_or(vk::Result::SUCCESS)
    }

    /// The same, and waits.
    pub fn submit(&self) -> vk::Result {
        let result = self.send();
        self.gpu.wait_idle();
        result
    }

    /// Ends, submits and waits.
    pub fn run(&self) -> vk::Result {
        self.end().submit()
    }
}

impl Drop for Commands<'_> {
    fn drop(&mut self) {
        // SAFETY: the test has waited for its work. A pool that it has destroyed is null.
        unsafe { self.gpu.device.destroy_command_pool(self.pool, None) }
    }
}

//! A real driver that has no ray tracing.

use raylint_harness::*;

const COUNT: usize = 64;
const SQUARES: &str = "layout(binding = 0) buffer Numbers { uint numbers[]; };
    void main() { numbers[gl_WorkGroupID.x] = gl_WorkGroupID.x * gl_WorkGroupID.x; }";

/// Runs `SQUARES`. Its objects go with the process.
fn compute(gpu: &Gpu) -> ash::prelude::VkResult<Vec<u32>> {
    let (device, kind) = (&gpu.device, vk::DescriptorType::STORAGE_BUFFER);
    let set_layouts =
        [gpu.set_layout(&[binding(0, kind).stage_flags(vk::ShaderStageFlags::COMPUTE)])];
    let layout = gpu.layout(&set_layouts, &[]);
    let pipeline = gpu.compute_pipeline_of(SQUARES, layout, Default::default());
    // SAFETY: the infos are valid, and SwiftShader's one memory type is mappable and coherent.
    unsafe {
        let info = vk::BufferCreateInfo::default().size(4 * COUNT as u64);
        let buffer =
            device.create_buffer(&info.usage(vk::BufferUsageFlags::STORAGE_BUFFER), None)?;
        let size = device.get_buffer_memory_requirements(buffer).size;
        let memory = device.allocate_memory(
            &vk::MemoryAllocateInfo::default().allocation_size(size),
            None,
        )?;
        device.bind_buffer_memory(buffer, memory, 0)?;

        let sizes = [vk::DescriptorPoolSize::default()
            .ty(kind)
            .descriptor_count(1)];
        let pool = device.create_descriptor_pool(
            &vk::DescriptorPoolCreateInfo::default()
                .max_sets(1)
                .pool_sizes(&sizes),
            None,
        )?;
        let info = vk::DescriptorSetAllocateInfo::default()
            .descriptor_pool(pool)
            .set_layouts(&set_layouts);
        let sets = device.allocate_descriptor_sets(&info)?;
        let whole = [vk::DescriptorBufferInfo::default()
            .buffer(buffer)
            .range(vk::WHOLE_SIZE)];
        let write = vk::WriteDescriptorSet::default()
            .dst_set(sets[0])
            .descriptor_type(kind);
        device.update_descriptor_sets(&[write.buffer_info(&whole)], &[]);

        let pool = device.create_command_pool(&Default::default(), None)?;
        let info = vk::CommandBufferAllocateInfo::default()
            .command_pool(pool)
            .command_buffer_count(1);
        let commands = device.allocate_command_buffers(&info)?;
        let point = vk::PipelineBindPoint::COMPUTE;
        device.begin_command_buffer(commands[0], &Default::default())?;
        device.cmd_bind_pipeline(commands[0], point, pipeline);
        device.cmd_bind_descriptor_sets(commands[0], point, layout, 0, &sets, &[]);
        device.cmd_dispatch(commands[0], COUNT as u32, 1, 1);
        device.end_command_buffer(commands[0])?;
        let submits = [vk::SubmitInfo::default().command_buffers(&commands)];
        device.queue_submit(device.get_device_queue(0, 0), &submits, vk::Fence::null())?;
        device.device_wait_idle()?;

        let numbers = device.map_memory(memory, 0, vk::WHOLE_SIZE, Default::default())?;
        Ok(std::slice::from_raw_parts(numbers.cast(), COUNT).to_vec())
    }
}

pub fn cases() -> Vec<Case> {
    vec![scenario(
        "a compute application runs unchanged on SwiftShader",
        |t| {
            let gpu = t.gpu_with(|_| Setup::without_ray_tracing().on(Driver::SwiftShader));
            let squares: Vec<_> = (0..COUNT as u32).map(|number| number * number).collect();
            assert_eq!(compute(&gpu), Ok(squares));
            assert!(t.findings.all().is_empty());
        },
    )]
}

//! The shader binding table, the descriptors, and the trace itself.

use super::Result;
use super::gpu::{Buffer, Gpu};
use super::pipeline::Pipeline;
use super::scene::Scene;
use ash::vk::{self, BufferUsageFlags as Usage, DescriptorType};

type Region = vk::StridedDeviceAddressRegionKHR;

/// The pipeline's group in each record of the table.
pub type Records = [usize; Pipeline::GROUPS as usize];

pub const RIGHT_RECORDS: Records = [0, 1, 2, 3];
pub const SWAPPED_MISS_RECORDS: Records = [0, 2, 1, 3];

/// The table, and its ray generation, miss and hit regions.
fn binding_table<'a>(
    gpu: &'a Gpu,
    pipeline: &Pipeline,
    records: Records,
) -> Result<(Buffer<'a>, [Region; 3])> {
    let (size, count) = (
        gpu.limits.shader_group_handle_size as usize,
        Pipeline::GROUPS,
    );
    let stride = (size as u64).next_multiple_of(gpu.limits.shader_group_base_alignment.into());
    // SAFETY: the pipeline has that many groups.
    let handles = unsafe {
        gpu.pipelines.get_ray_tracing_shader_group_handles(
            pipeline.handle,
            0,
            count,
            size * count as usize,
        )?
    };

    // The spare record leaves room to align the first.
    let mut table = Buffer::zeroed(
        gpu,
        Usage::SHADER_BINDING_TABLE_KHR,
        stride * u64::from(count + 1),
    )?;
    let start = table.address.next_multiple_of(stride);
    let skipped = (start - table.address) as usize;
    let places = table.bytes()[skipped..].chunks_mut(stride as usize);
    for (record, group) in places.zip(records) {
        record[..size].copy_from_slice(&handles[group * size..][..size]);
    }
    let region = |first: u64, count: u64| Region {
        device_address: start + first * stride,
        stride,
        size: count * stride,
    };
    Ok((table, [region(0, 1), region(1, 2), region(3, 1)]))
}

/// The picture as RGBA bytes.
pub fn trace(
    gpu: &Gpu,
    pipeline: &Pipeline,
    records: Records,
    scene: &Scene,
    width: u32,
    height: u32,
) -> Result<Vec<u8>> {
    let device = &gpu.device;
    let (_table, [ray_gen, miss, hit]) = binding_table(gpu, pipeline, records)?;
    let mut picture = Buffer::zeroed(gpu, Usage::STORAGE_BUFFER, u64::from(4 * width * height))?;
    let sizes = [
        (DescriptorType::ACCELERATION_STRUCTURE_KHR, 1),
        (DescriptorType::STORAGE_BUFFER, 2),
    ];
    let sizes = sizes.map(|(ty, descriptor_count)| vk::DescriptorPoolSize {
        ty,
        descriptor_count,
    });
    // SAFETY: the descriptors follow the pipeline's layout, and their objects outlive the trace.
    unsafe {
        let info = vk::DescriptorPoolCreateInfo::default()
            .max_sets(1)
            .pool_sizes(&sizes);
        let pool = device.create_descriptor_pool(&info, None)?;
        let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool);
        let sets = device.allocate_descriptor_sets(&info.set_layouts(&[pipeline.set_layout]))?;

        let structures = [scene.top.handle];
        let mut top = vk::WriteDescriptorSetAccelerationStructureKHR::default()
            .acceleration_structures(&structures);
        let [pixels, vertices] = [&picture, &scene.vertices].map(|buffer| {
            [vk::DescriptorBufferInfo::default()
                .buffer(buffer.handle)
                .range(vk::WHOLE_SIZE)]
        });
        let write = vk::WriteDescriptorSet::default()
            .dst_set(sets[0])
            .descriptor_count(1);
        let storage = write.descriptor_type(DescriptorType::STORAGE_BUFFER);
        let writes = [
            write
                .descriptor_type(DescriptorType::ACCELERATION_STRUCTURE_KHR)
                .push_next(&mut top),
            storage.dst_binding(1).buffer_info(&pixels),
            storage.dst_binding(2).buffer_info(&vertices),
        ];
        device.update_descriptor_sets(&writes, &[]);

        let traced = gpu.submit(|commands| {
            let point = vk::PipelineBindPoint::RAY_TRACING_KHR;
            device.cmd_bind_pipeline(commands, point, pipeline.handle);
            device.cmd_bind_descriptor_sets(commands, point, pipeline.layout, 0, &sets, &[]);
            gpu.pipelines.cmd_trace_rays(
                commands,
                &ray_gen,
                &miss,
                &hit,
                &Region::default(),
                width,
                height,
                1,
            );
        });
        device.destroy_descriptor_pool(pool, None);
        traced?;
    }
    Ok(picture.bytes().to_vec())
}

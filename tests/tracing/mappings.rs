//! Descriptor heap mappings that read the shader record.

use crate::support::*;
use raylint_core::model::MappingSource;
use raylint_core::registry::values::resource_type;
use raylint_core::registry::vk_ext::{
    DescriptorSetAndBindingMappingEXT as Mapping, ShaderDescriptorSetAndBindingMappingInfoEXT,
};
use raylint_harness::tracing::*;
use raylint_harness::*;

/// The test driver runs nothing, so the pipeline needs no heap.
fn open(t: &Test) -> Gpu {
    let setup = Setup::default().tracing().feature("descriptorHeap");
    let setup = setup.extension("VK_NV_ray_tracing");
    Instance::new(&setup, t.findings.clone()).device(&setup)
}

/// Ray generation finds its buffer at an address 8 bytes into the record's data.
fn mapped(gpu: &Gpu, address: u64) -> Rig<'_> {
    let mut mapping = Mapping {
        binding_count: 1,
        resource_mask: resource_type::ALL,
        source: MappingSource::RecordAddress as i32,
        ..Default::default()
    };
    mapping.source_data.shader_record_address_offset = 8;
    let body = "layout(binding = 0) buffer Counter { uint count; }; void main() { count++; }";
    let stage = (gpu.glsl(Kind::RayGen, body)).with(ShaderDescriptorSetAndBindingMappingInfoEXT {
        mapping_count: 1,
        p_mappings: keep_one(mapping),
        ..Default::default()
    });
    let mut rig = Rig::new(
        gpu,
        &gpu.pipeline_of([stage]).on_heap(),
        [&[0], &[], &[], &[]],
    );
    let data = [0, address].into_iter().flat_map(u64::to_ne_bytes);
    rig.table.records[RAY_GENERATION][0].extend(data);
    rig.table.stride = 48;
    rig
}

fn storage(gpu: &Gpu) -> Buffer {
    gpu.buffer(4, vk::BufferUsageFlags::STORAGE_BUFFER, Place::Device)
}

pub fn cases() -> Vec<Case> {
    let mut cases = each_command("11319", |t, command| {
        let gpu = open(t);
        let buffer = storage(&gpu);
        if t.wrong {
            gpu.free(&buffer);
        }
        mapped(&gpu, buffer.address).run_by(command);
    });
    cases = mentioning(cases, &["at byte 8 of its data"]);
    cases.push(
        rule("RAYLINT-record-data-size", |t| {
            let gpu = open(t);
            let rig = mapped(&gpu, storage(&gpu).address);
            let mut trace = rig.trace();
            let region = &mut trace.regions[RAY_GENERATION];
            (region.size, region.stride) = t.pick((40, 40), (48, 48));
            rig.run_with(&trace);
        })
        .named("a descriptor mapping"),
    );
    cases
}

//! The device's limits, and the property structs that carry them.

mod shading;

use ash::vk;
use shading::ShadingLimits;
use std::ptr;

/// `VkPhysicalDeviceDescriptorHeapPropertiesEXT` without its header.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct HeapLimits {
    pub sampler_heap_alignment: u64,
    pub resource_heap_alignment: u64,
    pub max_sampler_heap_size: u64,
    pub max_resource_heap_size: u64,
    pub min_sampler_heap_reserved_range: u64,
    pub min_sampler_heap_reserved_range_with_embedded: u64,
    pub min_resource_heap_reserved_range: u64,
    pub sampler_descriptor_size: u64,
    pub image_descriptor_size: u64,
    pub buffer_descriptor_size: u64,
    pub sampler_descriptor_alignment: u64,
    pub image_descriptor_alignment: u64,
    pub buffer_descriptor_alignment: u64,
    pub max_push_data_size: u64,
    pub image_capture_replay_opaque_data_size: usize,
    pub max_descriptor_heap_embedded_samplers: u32,
    pub sampler_ycbcr_conversion_count: u32,
    pub sparse_descriptor_heaps: vk::Bool32,
    pub protected_descriptor_heaps: vk::Bool32,
}

/// Each value is also reported in the `VkPhysicalDeviceVulkan1xProperties` that it was promoted to.
#[derive(Clone, Copy)]
pub struct Limits {
    pub core: vk::PhysicalDeviceLimits,
    pub ray_tracing: vk::PhysicalDeviceRayTracingPipelinePropertiesKHR<'static>,
    pub ray_tracing_nv: vk::PhysicalDeviceRayTracingPropertiesNV<'static>,
    pub subgroup: vk::PhysicalDeviceSubgroupProperties<'static>,
    pub subgroup_size: vk::PhysicalDeviceSubgroupSizeControlProperties<'static>,
    pub descriptor_indexing: vk::PhysicalDeviceDescriptorIndexingProperties<'static>,
    pub float_controls: vk::PhysicalDeviceFloatControlsProperties<'static>,
    pub heap: HeapLimits,
    pub tensor_descriptor_alignment: u64,
    /// Stands for all four limits of `VkPhysicalDevicePushConstantBankPropertiesNV`.
    pub push_constant_banks: u32,
    pub shading: ShadingLimits,
}

const PLENTY: u32 = 1 << 20;

/// Gives the listed fields of a struct one value.
macro_rules! set {
    ($target:expr, $value:expr, $($field:ident)+) => { $($target.$field = $value;)+ };
}

/// Copies the fields of the same name from one struct to another.
macro_rules! copy {
    ($target:expr, $source:expr, $($field:ident)+) => { $($target.$field = $source.$field;)+ };
}

/// Appends the field names that descriptor indexing shares with Vulkan 1.2 to a macro call.
macro_rules! with_descriptor_counts {
    ($action:ident!($($argument:tt)*)) => {
        $action!($($argument)*,
            max_update_after_bind_descriptors_in_all_pools max_per_stage_update_after_bind_resources
            max_per_stage_descriptor_update_after_bind_samplers
            max_per_stage_descriptor_update_after_bind_uniform_buffers
            max_per_stage_descriptor_update_after_bind_storage_buffers
            max_per_stage_descriptor_update_after_bind_sampled_images
            max_per_stage_descriptor_update_after_bind_storage_images
            max_descriptor_set_update_after_bind_samplers
            max_descriptor_set_update_after_bind_uniform_buffers
            max_descriptor_set_update_after_bind_uniform_buffers_dynamic
            max_descriptor_set_update_after_bind_storage_buffers
            max_descriptor_set_update_after_bind_storage_buffers_dynamic
            max_descriptor_set_update_after_bind_sampled_images
            max_descriptor_set_update_after_bind_storage_images)
    };
}

/// The same for the float controls.
macro_rules! with_float_controls {
    ($action:ident!($($argument:tt)*)) => {
        $action!($($argument)*,
            shader_signed_zero_inf_nan_preserve_float16 shader_signed_zero_inf_nan_preserve_float32
            shader_signed_zero_inf_nan_preserve_float64 shader_denorm_preserve_float16
            shader_denorm_preserve_float32 shader_denorm_preserve_float64
            shader_denorm_flush_to_zero_float16 shader_denorm_flush_to_zero_float32
            shader_denorm_flush_to_zero_float64 shader_rounding_mode_rte_float16
            shader_rounding_mode_rte_float32 shader_rounding_mode_rte_float64
            shader_rounding_mode_rtz_float16 shader_rounding_mode_rtz_float32
            shader_rounding_mode_rtz_float64)
    };
}

/// The same for inline uniform blocks and Vulkan 1.3.
macro_rules! with_inline_blocks {
    ($action:ident!($($argument:tt)*)) => {
        $action!($($argument)*, max_inline_uniform_block_size
            max_per_stage_descriptor_inline_uniform_blocks
            max_per_stage_descriptor_update_after_bind_inline_uniform_blocks
            max_descriptor_set_inline_uniform_blocks
            max_descriptor_set_update_after_bind_inline_uniform_blocks)
    };
}

fn core_limits() -> vk::PhysicalDeviceLimits {
    let mut core = vk::PhysicalDeviceLimits {
        max_push_constants_size: 256,
        max_bound_descriptor_sets: 32,
        max_sampler_allocation_count: 4000,
        max_compute_work_group_count: [65535; 3],
        max_compute_work_group_size: [1024; 3],
        max_compute_work_group_invocations: 1024,
        min_texel_offset: -8,
        max_texel_offset: 7,
        min_texel_gather_offset: -32,
        max_texel_gather_offset: 31,
        ..Default::default()
    };
    set!(core, 16, min_uniform_buffer_offset_alignment min_storage_buffer_offset_alignment
        min_texel_buffer_offset_alignment non_coherent_atom_size buffer_image_granularity);
    set!(core, 128, max_vertex_input_attributes max_vertex_output_components
        max_fragment_input_components max_fragment_output_attachments max_sample_mask_words);
    set!(core, PLENTY, max_uniform_buffer_range max_storage_buffer_range max_per_stage_resources
        max_memory_allocation_count max_compute_shared_memory_size
        max_per_stage_descriptor_samplers max_per_stage_descriptor_uniform_buffers
        max_per_stage_descriptor_storage_buffers max_per_stage_descriptor_sampled_images
        max_per_stage_descriptor_storage_images max_per_stage_descriptor_input_attachments
        max_descriptor_set_samplers max_descriptor_set_uniform_buffers
        max_descriptor_set_uniform_buffers_dynamic max_descriptor_set_storage_buffers
        max_descriptor_set_storage_buffers_dynamic max_descriptor_set_sampled_images
        max_descriptor_set_storage_images max_descriptor_set_input_attachments);
    core
}

impl Default for Limits {
    fn default() -> Self {
        let mut descriptor_indexing = vk::PhysicalDeviceDescriptorIndexingProperties::default()
            .robust_buffer_access_update_after_bind(true);
        with_descriptor_counts!(set!(descriptor_indexing, PLENTY));
        let mut float_controls = vk::PhysicalDeviceFloatControlsProperties::default();
        set!(float_controls, vk::ShaderFloatControlsIndependence::ALL,
            denorm_behavior_independence rounding_mode_independence);
        with_float_controls!(set!(float_controls, vk::TRUE));
        let mut heap = HeapLimits {
            min_sampler_heap_reserved_range_with_embedded: 2032 * 32,
            max_descriptor_heap_embedded_samplers: 2032,
            max_push_data_size: 256,
            sampler_ycbcr_conversion_count: 1,
            ..Default::default()
        };
        set!(heap, PLENTY.into(), max_sampler_heap_size max_resource_heap_size);
        set!(heap, 32, sampler_heap_alignment resource_heap_alignment sampler_descriptor_size
            image_descriptor_size buffer_descriptor_size sampler_descriptor_alignment
            image_descriptor_alignment buffer_descriptor_alignment);
        Self {
            core: core_limits(),
            ray_tracing: vk::PhysicalDeviceRayTracingPipelinePropertiesKHR::default()
                .shader_group_handle_size(32)
                .shader_group_handle_alignment(32)
                .shader_group_handle_capture_replay_size(64)
                .shader_group_base_alignment(64)
                .max_shader_group_stride(4096)
                .max_ray_recursion_depth(31)
                .max_ray_dispatch_invocation_count(1 << 30)
                .max_ray_hit_attribute_size(32),
            ray_tracing_nv: vk::PhysicalDeviceRayTracingPropertiesNV::default()
                .shader_group_handle_size(32)
                .shader_group_base_alignment(64)
                .max_shader_group_stride(4096)
                .max_recursion_depth(31)
                .max_geometry_count(1 << 24)
                .max_instance_count(1 << 24)
                .max_triangle_count(1 << 24)
                .max_descriptor_set_acceleration_structures(PLENTY),
            subgroup: vk::PhysicalDeviceSubgroupProperties::default()
                .subgroup_size(32)
                .supported_stages(vk::ShaderStageFlags::ALL)
                .supported_operations(vk::SubgroupFeatureFlags::from_raw(0x7ff))
                .quad_operations_in_all_stages(true),
            subgroup_size: vk::PhysicalDeviceSubgroupSizeControlProperties::default()
                .min_subgroup_size(8)
                .max_subgroup_size(64)
                .max_compute_workgroup_subgroups(128)
                .required_subgroup_size_stages(vk::ShaderStageFlags::ALL),
            descriptor_indexing,
            float_controls,
            heap,
            tensor_descriptor_alignment: 32,
            push_constant_banks: 4,
            shading: ShadingLimits::default(),
        }
    }
}

const HEAP_PROPERTIES: vk::StructureType = vk::StructureType::from_raw(1_000_135_008);
const HEAP_TENSOR_PROPERTIES: vk::StructureType = vk::StructureType::from_raw(1_000_135_014);
const BANK_PROPERTIES: vk::StructureType = vk::StructureType::from_raw(1_000_580_002);

impl Limits {
    /// Fills one struct of a `VkPhysicalDeviceProperties2` chain. Others stay as they are.
    pub(crate) unsafe fn report(&self, out: *mut vk::BaseOutStructure) {
        use vk::StructureType as Type;
        // SAFETY: the struct is writable, and its `sType` tells which one it is.
        unsafe {
            let (next, body) = ((*out).p_next, out.add(1));
            match (*out).s_type {
                Type::PHYSICAL_DEVICE_RAY_TRACING_PIPELINE_PROPERTIES_KHR => {
                    ptr::write(out.cast(), self.ray_tracing)
                }
                Type::PHYSICAL_DEVICE_RAY_TRACING_PROPERTIES_NV => {
                    ptr::write(out.cast(), self.ray_tracing_nv)
                }
                Type::PHYSICAL_DEVICE_SUBGROUP_PROPERTIES => ptr::write(out.cast(), self.subgroup),
                Type::PHYSICAL_DEVICE_SUBGROUP_SIZE_CONTROL_PROPERTIES => {
                    ptr::write(out.cast(), self.subgroup_size)
                }
                Type::PHYSICAL_DEVICE_DESCRIPTOR_INDEXING_PROPERTIES => {
                    ptr::write(out.cast(), self.descriptor_indexing)
                }
                Type::PHYSICAL_DEVICE_FLOAT_CONTROLS_PROPERTIES => {
                    ptr::write(out.cast(), self.float_controls)
                }
                Type::PHYSICAL_DEVICE_VULKAN_1_1_PROPERTIES => {
                    ptr::write(out.cast(), self.vulkan_1_1())
                }
                Type::PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES => {
                    ptr::write(out.cast(), self.vulkan_1_2())
                }
                Type::PHYSICAL_DEVICE_VULKAN_1_3_PROPERTIES => {
                    ptr::write(out.cast(), self.vulkan_1_3())
                }
                Type::PHYSICAL_DEVICE_INLINE_UNIFORM_BLOCK_PROPERTIES => {
                    let out = &mut *out.cast::<vk::PhysicalDeviceInlineUniformBlockProperties>();
                    with_inline_blocks!(set!(out, PLENTY));
                }
                Type::PHYSICAL_DEVICE_ACCELERATION_STRUCTURE_PROPERTIES_KHR => {
                    let out: &mut vk::PhysicalDeviceAccelerationStructurePropertiesKHR =
                        &mut *out.cast();
                    set!(out, PLENTY, max_per_stage_descriptor_acceleration_structures
                        max_per_stage_descriptor_update_after_bind_acceleration_structures
                        max_descriptor_set_acceleration_structures
                        max_descriptor_set_update_after_bind_acceleration_structures);
                    set!(out, 1 << 24, max_geometry_count max_instance_count max_primitive_count);
                    out.min_acceleration_structure_scratch_offset_alignment = 128;
                }
                HEAP_PROPERTIES => ptr::write(body.cast(), self.heap),
                HEAP_TENSOR_PROPERTIES => {
                    ptr::write(body.cast(), [self.tensor_descriptor_alignment; 2])
                }
                BANK_PROPERTIES => ptr::write(body.cast(), [self.push_constant_banks; 4]),
                other => {
                    let words = self.shading.words(other);
                    ptr::copy_nonoverlapping(words.as_ptr(), body.cast(), words.len());
                }
            }
            (*out).p_next = next;
        }
    }

    fn vulkan_1_1(&self) -> vk::PhysicalDeviceVulkan11Properties<'static> {
        vk::PhysicalDeviceVulkan11Properties::default()
            .subgroup_size(self.subgroup.subgroup_size)
            .subgroup_supported_stages(self.subgroup.supported_stages)
            .subgroup_supported_operations(self.subgroup.supported_operations)
            .subgroup_quad_operations_in_all_stages(
                self.subgroup.quad_operations_in_all_stages != 0,
            )
            .max_memory_allocation_size(1 << 32)
            .max_per_set_descriptors(PLENTY)
    }

    fn vulkan_1_2(&self) -> vk::PhysicalDeviceVulkan12Properties<'static> {
        let mut out = vk::PhysicalDeviceVulkan12Properties::default();
        copy!(
            out,
            self.descriptor_indexing,
            robust_buffer_access_update_after_bind
        );
        with_descriptor_counts!(copy!(out, self.descriptor_indexing));
        with_float_controls!(copy!(out, self.float_controls));
        copy!(out, self.float_controls, denorm_behavior_independence rounding_mode_independence);
        out.max_timeline_semaphore_value_difference(u64::MAX)
    }

    fn vulkan_1_3(&self) -> vk::PhysicalDeviceVulkan13Properties<'static> {
        let mut out = vk::PhysicalDeviceVulkan13Properties::default();
        copy!(out, self.subgroup_size, min_subgroup_size max_subgroup_size
            max_compute_workgroup_subgroups required_subgroup_size_stages);
        with_inline_blocks!(set!(out, PLENTY));
        out.max_inline_uniform_total_size(PLENTY)
            .max_buffer_size(1 << 32)
    }
}

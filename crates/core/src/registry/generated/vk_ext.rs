// Written by `cargo xtask generate` from Vulkan 1.4.363. Do not edit.

use std::ffi::{c_char, c_void};

#[repr(C)]
#[derive(Clone, Copy)]
pub struct CooperativeVectorPropertiesNV {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub input_type: i32,
    pub input_interpretation: i32,
    pub matrix_interpretation: i32,
    pub bias_interpretation: i32,
    pub result_type: i32,
    pub transpose: u32,
}
impl CooperativeVectorPropertiesNV { pub const TYPE: i32 = 1000491002; }
impl Default for CooperativeVectorPropertiesNV { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), input_type: Default::default(), input_interpretation: Default::default(), matrix_interpretation: Default::default(), bias_interpretation: Default::default(), result_type: Default::default(), transpose: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct DebugUtilsObjectNameInfoEXT {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub object_type: i32,
    pub object_handle: u64,
    pub p_object_name: *const c_char,
}
impl DebugUtilsObjectNameInfoEXT { pub const TYPE: i32 = 1000128000; }
impl Default for DebugUtilsObjectNameInfoEXT { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), object_type: Default::default(), object_handle: Default::default(), p_object_name: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct DescriptorMappingSourceConstantOffsetEXT {
    pub heap_offset: u32,
    pub heap_array_stride: u32,
    pub p_embedded_sampler: *const c_void,
    pub sampler_heap_offset: u32,
    pub sampler_heap_array_stride: u32,
}
impl Default for DescriptorMappingSourceConstantOffsetEXT { fn default() -> Self { Self { heap_offset: Default::default(), heap_array_stride: Default::default(), p_embedded_sampler: Default::default(), sampler_heap_offset: Default::default(), sampler_heap_array_stride: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub union DescriptorMappingSourceDataEXT {
    pub constant_offset: DescriptorMappingSourceConstantOffsetEXT,
    pub push_index: DescriptorMappingSourcePushIndexEXT,
    pub indirect_index: DescriptorMappingSourceIndirectIndexEXT,
    pub indirect_index_array: DescriptorMappingSourceIndirectIndexArrayEXT,
    pub heap_data: DescriptorMappingSourceHeapDataEXT,
    pub push_data_offset: u32,
    pub push_address_offset: u32,
    pub indirect_address: DescriptorMappingSourceIndirectAddressEXT,
    pub shader_record_index: DescriptorMappingSourceShaderRecordIndexEXT,
    pub shader_record_data_offset: u32,
    pub shader_record_address_offset: u32,
}
impl Default for DescriptorMappingSourceDataEXT { fn default() -> Self { Self { constant_offset: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct DescriptorMappingSourceHeapDataEXT {
    pub heap_offset: u32,
    pub push_offset: u32,
}
impl Default for DescriptorMappingSourceHeapDataEXT { fn default() -> Self { Self { heap_offset: Default::default(), push_offset: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct DescriptorMappingSourceIndirectAddressEXT {
    pub push_offset: u32,
    pub address_offset: u32,
}
impl Default for DescriptorMappingSourceIndirectAddressEXT { fn default() -> Self { Self { push_offset: Default::default(), address_offset: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct DescriptorMappingSourceIndirectIndexArrayEXT {
    pub heap_offset: u32,
    pub push_offset: u32,
    pub address_offset: u32,
    pub heap_index_stride: u32,
    pub p_embedded_sampler: *const c_void,
    pub use_combined_image_sampler_index: u32,
    pub sampler_heap_offset: u32,
    pub sampler_push_offset: u32,
    pub sampler_address_offset: u32,
    pub sampler_heap_index_stride: u32,
}
impl Default for DescriptorMappingSourceIndirectIndexArrayEXT { fn default() -> Self { Self { heap_offset: Default::default(), push_offset: Default::default(), address_offset: Default::default(), heap_index_stride: Default::default(), p_embedded_sampler: Default::default(), use_combined_image_sampler_index: Default::default(), sampler_heap_offset: Default::default(), sampler_push_offset: Default::default(), sampler_address_offset: Default::default(), sampler_heap_index_stride: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct DescriptorMappingSourceIndirectIndexEXT {
    pub heap_offset: u32,
    pub push_offset: u32,
    pub address_offset: u32,
    pub heap_index_stride: u32,
    pub heap_array_stride: u32,
    pub p_embedded_sampler: *const c_void,
    pub use_combined_image_sampler_index: u32,
    pub sampler_heap_offset: u32,
    pub sampler_push_offset: u32,
    pub sampler_address_offset: u32,
    pub sampler_heap_index_stride: u32,
    pub sampler_heap_array_stride: u32,
}
impl Default for DescriptorMappingSourceIndirectIndexEXT { fn default() -> Self { Self { heap_offset: Default::default(), push_offset: Default::default(), address_offset: Default::default(), heap_index_stride: Default::default(), heap_array_stride: Default::default(), p_embedded_sampler: Default::default(), use_combined_image_sampler_index: Default::default(), sampler_heap_offset: Default::default(), sampler_push_offset: Default::default(), sampler_address_offset: Default::default(), sampler_heap_index_stride: Default::default(), sampler_heap_array_stride: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct DescriptorMappingSourcePushIndexEXT {
    pub heap_offset: u32,
    pub push_offset: u32,
    pub heap_index_stride: u32,
    pub heap_array_stride: u32,
    pub p_embedded_sampler: *const c_void,
    pub use_combined_image_sampler_index: u32,
    pub sampler_heap_offset: u32,
    pub sampler_push_offset: u32,
    pub sampler_heap_index_stride: u32,
    pub sampler_heap_array_stride: u32,
}
impl Default for DescriptorMappingSourcePushIndexEXT { fn default() -> Self { Self { heap_offset: Default::default(), push_offset: Default::default(), heap_index_stride: Default::default(), heap_array_stride: Default::default(), p_embedded_sampler: Default::default(), use_combined_image_sampler_index: Default::default(), sampler_heap_offset: Default::default(), sampler_push_offset: Default::default(), sampler_heap_index_stride: Default::default(), sampler_heap_array_stride: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct DescriptorMappingSourceShaderRecordIndexEXT {
    pub heap_offset: u32,
    pub shader_record_offset: u32,
    pub heap_index_stride: u32,
    pub heap_array_stride: u32,
    pub p_embedded_sampler: *const c_void,
    pub use_combined_image_sampler_index: u32,
    pub sampler_heap_offset: u32,
    pub sampler_shader_record_offset: u32,
    pub sampler_heap_index_stride: u32,
    pub sampler_heap_array_stride: u32,
}
impl Default for DescriptorMappingSourceShaderRecordIndexEXT { fn default() -> Self { Self { heap_offset: Default::default(), shader_record_offset: Default::default(), heap_index_stride: Default::default(), heap_array_stride: Default::default(), p_embedded_sampler: Default::default(), use_combined_image_sampler_index: Default::default(), sampler_heap_offset: Default::default(), sampler_shader_record_offset: Default::default(), sampler_heap_index_stride: Default::default(), sampler_heap_array_stride: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct DescriptorSetAndBindingMappingEXT {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub descriptor_set: u32,
    pub first_binding: u32,
    pub binding_count: u32,
    pub resource_mask: u32,
    pub source: i32,
    pub source_data: DescriptorMappingSourceDataEXT,
}
impl DescriptorSetAndBindingMappingEXT { pub const TYPE: i32 = 1000135005; }
impl Default for DescriptorSetAndBindingMappingEXT { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), descriptor_set: Default::default(), first_binding: Default::default(), binding_count: Default::default(), resource_mask: Default::default(), source: Default::default(), source_data: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Extent2D {
    pub width: u32,
    pub height: u32,
}
impl Default for Extent2D { fn default() -> Self { Self { width: Default::default(), height: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PhysicalDeviceCooperativeMatrix2PropertiesNV {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub cooperative_matrix_workgroup_scope_max_workgroup_size: u32,
    pub cooperative_matrix_flexible_dimensions_max_dimension: u32,
    pub cooperative_matrix_workgroup_scope_reserved_shared_memory: u32,
}
impl PhysicalDeviceCooperativeMatrix2PropertiesNV { pub const TYPE: i32 = 1000593002; }
impl Default for PhysicalDeviceCooperativeMatrix2PropertiesNV { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), cooperative_matrix_workgroup_scope_max_workgroup_size: Default::default(), cooperative_matrix_flexible_dimensions_max_dimension: Default::default(), cooperative_matrix_workgroup_scope_reserved_shared_memory: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PhysicalDeviceCooperativeMatrixPropertiesKHR {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub cooperative_matrix_supported_stages: u32,
}
impl PhysicalDeviceCooperativeMatrixPropertiesKHR { pub const TYPE: i32 = 1000506002; }
impl Default for PhysicalDeviceCooperativeMatrixPropertiesKHR { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), cooperative_matrix_supported_stages: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PhysicalDeviceCooperativeMatrixPropertiesNV {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub cooperative_matrix_supported_stages: u32,
}
impl PhysicalDeviceCooperativeMatrixPropertiesNV { pub const TYPE: i32 = 1000249002; }
impl Default for PhysicalDeviceCooperativeMatrixPropertiesNV { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), cooperative_matrix_supported_stages: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PhysicalDeviceCooperativeVectorPropertiesNV {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub cooperative_vector_supported_stages: u32,
    pub cooperative_vector_training_float16_accumulation: u32,
    pub cooperative_vector_training_float32_accumulation: u32,
    pub max_cooperative_vector_components: u32,
}
impl PhysicalDeviceCooperativeVectorPropertiesNV { pub const TYPE: i32 = 1000491001; }
impl Default for PhysicalDeviceCooperativeVectorPropertiesNV { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), cooperative_vector_supported_stages: Default::default(), cooperative_vector_training_float16_accumulation: Default::default(), cooperative_vector_training_float32_accumulation: Default::default(), max_cooperative_vector_components: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PhysicalDeviceDescriptorBufferPropertiesEXT {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub combined_image_sampler_descriptor_single_array: u32,
    pub bufferless_push_descriptors: u32,
    pub allow_sampler_image_view_post_submit_creation: u32,
    pub descriptor_buffer_offset_alignment: u64,
    pub max_descriptor_buffer_bindings: u32,
    pub max_resource_descriptor_buffer_bindings: u32,
    pub max_sampler_descriptor_buffer_bindings: u32,
    pub max_embedded_immutable_sampler_bindings: u32,
    pub max_embedded_immutable_samplers: u32,
    pub buffer_capture_replay_descriptor_data_size: usize,
    pub image_capture_replay_descriptor_data_size: usize,
    pub image_view_capture_replay_descriptor_data_size: usize,
    pub sampler_capture_replay_descriptor_data_size: usize,
    pub acceleration_structure_capture_replay_descriptor_data_size: usize,
    pub sampler_descriptor_size: usize,
    pub combined_image_sampler_descriptor_size: usize,
    pub sampled_image_descriptor_size: usize,
    pub storage_image_descriptor_size: usize,
    pub uniform_texel_buffer_descriptor_size: usize,
    pub robust_uniform_texel_buffer_descriptor_size: usize,
    pub storage_texel_buffer_descriptor_size: usize,
    pub robust_storage_texel_buffer_descriptor_size: usize,
    pub uniform_buffer_descriptor_size: usize,
    pub robust_uniform_buffer_descriptor_size: usize,
    pub storage_buffer_descriptor_size: usize,
    pub robust_storage_buffer_descriptor_size: usize,
    pub input_attachment_descriptor_size: usize,
    pub acceleration_structure_descriptor_size: usize,
    pub max_sampler_descriptor_buffer_range: u64,
    pub max_resource_descriptor_buffer_range: u64,
    pub sampler_descriptor_buffer_address_space_size: u64,
    pub resource_descriptor_buffer_address_space_size: u64,
    pub descriptor_buffer_address_space_size: u64,
}
impl PhysicalDeviceDescriptorBufferPropertiesEXT { pub const TYPE: i32 = 1000316000; }
impl Default for PhysicalDeviceDescriptorBufferPropertiesEXT { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), combined_image_sampler_descriptor_single_array: Default::default(), bufferless_push_descriptors: Default::default(), allow_sampler_image_view_post_submit_creation: Default::default(), descriptor_buffer_offset_alignment: Default::default(), max_descriptor_buffer_bindings: Default::default(), max_resource_descriptor_buffer_bindings: Default::default(), max_sampler_descriptor_buffer_bindings: Default::default(), max_embedded_immutable_sampler_bindings: Default::default(), max_embedded_immutable_samplers: Default::default(), buffer_capture_replay_descriptor_data_size: Default::default(), image_capture_replay_descriptor_data_size: Default::default(), image_view_capture_replay_descriptor_data_size: Default::default(), sampler_capture_replay_descriptor_data_size: Default::default(), acceleration_structure_capture_replay_descriptor_data_size: Default::default(), sampler_descriptor_size: Default::default(), combined_image_sampler_descriptor_size: Default::default(), sampled_image_descriptor_size: Default::default(), storage_image_descriptor_size: Default::default(), uniform_texel_buffer_descriptor_size: Default::default(), robust_uniform_texel_buffer_descriptor_size: Default::default(), storage_texel_buffer_descriptor_size: Default::default(), robust_storage_texel_buffer_descriptor_size: Default::default(), uniform_buffer_descriptor_size: Default::default(), robust_uniform_buffer_descriptor_size: Default::default(), storage_buffer_descriptor_size: Default::default(), robust_storage_buffer_descriptor_size: Default::default(), input_attachment_descriptor_size: Default::default(), acceleration_structure_descriptor_size: Default::default(), max_sampler_descriptor_buffer_range: Default::default(), max_resource_descriptor_buffer_range: Default::default(), sampler_descriptor_buffer_address_space_size: Default::default(), resource_descriptor_buffer_address_space_size: Default::default(), descriptor_buffer_address_space_size: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PhysicalDeviceDescriptorHeapPropertiesEXT {
    pub s_type: i32,
    pub p_next: *mut c_void,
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
    pub sparse_descriptor_heaps: u32,
    pub protected_descriptor_heaps: u32,
}
impl PhysicalDeviceDescriptorHeapPropertiesEXT { pub const TYPE: i32 = 1000135008; }
impl Default for PhysicalDeviceDescriptorHeapPropertiesEXT { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), sampler_heap_alignment: Default::default(), resource_heap_alignment: Default::default(), max_sampler_heap_size: Default::default(), max_resource_heap_size: Default::default(), min_sampler_heap_reserved_range: Default::default(), min_sampler_heap_reserved_range_with_embedded: Default::default(), min_resource_heap_reserved_range: Default::default(), sampler_descriptor_size: Default::default(), image_descriptor_size: Default::default(), buffer_descriptor_size: Default::default(), sampler_descriptor_alignment: Default::default(), image_descriptor_alignment: Default::default(), buffer_descriptor_alignment: Default::default(), max_push_data_size: Default::default(), image_capture_replay_opaque_data_size: Default::default(), max_descriptor_heap_embedded_samplers: Default::default(), sampler_ycbcr_conversion_count: Default::default(), sparse_descriptor_heaps: Default::default(), protected_descriptor_heaps: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PhysicalDeviceDescriptorHeapTensorPropertiesARM {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub tensor_descriptor_size: u64,
    pub tensor_descriptor_alignment: u64,
    pub tensor_capture_replay_opaque_data_size: usize,
}
impl PhysicalDeviceDescriptorHeapTensorPropertiesARM { pub const TYPE: i32 = 1000135014; }
impl Default for PhysicalDeviceDescriptorHeapTensorPropertiesARM { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), tensor_descriptor_size: Default::default(), tensor_descriptor_alignment: Default::default(), tensor_capture_replay_opaque_data_size: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PhysicalDeviceDescriptorIndexingProperties {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub max_update_after_bind_descriptors_in_all_pools: u32,
    pub shader_uniform_buffer_array_non_uniform_indexing_native: u32,
    pub shader_sampled_image_array_non_uniform_indexing_native: u32,
    pub shader_storage_buffer_array_non_uniform_indexing_native: u32,
    pub shader_storage_image_array_non_uniform_indexing_native: u32,
    pub shader_input_attachment_array_non_uniform_indexing_native: u32,
    pub robust_buffer_access_update_after_bind: u32,
    pub quad_divergent_implicit_lod: u32,
    pub max_per_stage_descriptor_update_after_bind_samplers: u32,
    pub max_per_stage_descriptor_update_after_bind_uniform_buffers: u32,
    pub max_per_stage_descriptor_update_after_bind_storage_buffers: u32,
    pub max_per_stage_descriptor_update_after_bind_sampled_images: u32,
    pub max_per_stage_descriptor_update_after_bind_storage_images: u32,
    pub max_per_stage_descriptor_update_after_bind_input_attachments: u32,
    pub max_per_stage_update_after_bind_resources: u32,
    pub max_descriptor_set_update_after_bind_samplers: u32,
    pub max_descriptor_set_update_after_bind_uniform_buffers: u32,
    pub max_descriptor_set_update_after_bind_uniform_buffers_dynamic: u32,
    pub max_descriptor_set_update_after_bind_storage_buffers: u32,
    pub max_descriptor_set_update_after_bind_storage_buffers_dynamic: u32,
    pub max_descriptor_set_update_after_bind_sampled_images: u32,
    pub max_descriptor_set_update_after_bind_storage_images: u32,
    pub max_descriptor_set_update_after_bind_input_attachments: u32,
}
impl PhysicalDeviceDescriptorIndexingProperties { pub const TYPE: i32 = 1000161002; }
impl Default for PhysicalDeviceDescriptorIndexingProperties { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), max_update_after_bind_descriptors_in_all_pools: Default::default(), shader_uniform_buffer_array_non_uniform_indexing_native: Default::default(), shader_sampled_image_array_non_uniform_indexing_native: Default::default(), shader_storage_buffer_array_non_uniform_indexing_native: Default::default(), shader_storage_image_array_non_uniform_indexing_native: Default::default(), shader_input_attachment_array_non_uniform_indexing_native: Default::default(), robust_buffer_access_update_after_bind: Default::default(), quad_divergent_implicit_lod: Default::default(), max_per_stage_descriptor_update_after_bind_samplers: Default::default(), max_per_stage_descriptor_update_after_bind_uniform_buffers: Default::default(), max_per_stage_descriptor_update_after_bind_storage_buffers: Default::default(), max_per_stage_descriptor_update_after_bind_sampled_images: Default::default(), max_per_stage_descriptor_update_after_bind_storage_images: Default::default(), max_per_stage_descriptor_update_after_bind_input_attachments: Default::default(), max_per_stage_update_after_bind_resources: Default::default(), max_descriptor_set_update_after_bind_samplers: Default::default(), max_descriptor_set_update_after_bind_uniform_buffers: Default::default(), max_descriptor_set_update_after_bind_uniform_buffers_dynamic: Default::default(), max_descriptor_set_update_after_bind_storage_buffers: Default::default(), max_descriptor_set_update_after_bind_storage_buffers_dynamic: Default::default(), max_descriptor_set_update_after_bind_sampled_images: Default::default(), max_descriptor_set_update_after_bind_storage_images: Default::default(), max_descriptor_set_update_after_bind_input_attachments: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PhysicalDeviceFloatControlsProperties {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub denorm_behavior_independence: i32,
    pub rounding_mode_independence: i32,
    pub shader_signed_zero_inf_nan_preserve_float16: u32,
    pub shader_signed_zero_inf_nan_preserve_float32: u32,
    pub shader_signed_zero_inf_nan_preserve_float64: u32,
    pub shader_denorm_preserve_float16: u32,
    pub shader_denorm_preserve_float32: u32,
    pub shader_denorm_preserve_float64: u32,
    pub shader_denorm_flush_to_zero_float16: u32,
    pub shader_denorm_flush_to_zero_float32: u32,
    pub shader_denorm_flush_to_zero_float64: u32,
    pub shader_rounding_mode_rte_float16: u32,
    pub shader_rounding_mode_rte_float32: u32,
    pub shader_rounding_mode_rte_float64: u32,
    pub shader_rounding_mode_rtz_float16: u32,
    pub shader_rounding_mode_rtz_float32: u32,
    pub shader_rounding_mode_rtz_float64: u32,
}
impl PhysicalDeviceFloatControlsProperties { pub const TYPE: i32 = 1000197000; }
impl Default for PhysicalDeviceFloatControlsProperties { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), denorm_behavior_independence: Default::default(), rounding_mode_independence: Default::default(), shader_signed_zero_inf_nan_preserve_float16: Default::default(), shader_signed_zero_inf_nan_preserve_float32: Default::default(), shader_signed_zero_inf_nan_preserve_float64: Default::default(), shader_denorm_preserve_float16: Default::default(), shader_denorm_preserve_float32: Default::default(), shader_denorm_preserve_float64: Default::default(), shader_denorm_flush_to_zero_float16: Default::default(), shader_denorm_flush_to_zero_float32: Default::default(), shader_denorm_flush_to_zero_float64: Default::default(), shader_rounding_mode_rte_float16: Default::default(), shader_rounding_mode_rte_float32: Default::default(), shader_rounding_mode_rte_float64: Default::default(), shader_rounding_mode_rtz_float16: Default::default(), shader_rounding_mode_rtz_float32: Default::default(), shader_rounding_mode_rtz_float64: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PhysicalDeviceImageProcessingPropertiesQCOM {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub max_weight_filter_phases: u32,
    pub max_weight_filter_dimension: Extent2D,
    pub max_block_match_region: Extent2D,
    pub max_box_filter_block_size: Extent2D,
}
impl PhysicalDeviceImageProcessingPropertiesQCOM { pub const TYPE: i32 = 1000440001; }
impl Default for PhysicalDeviceImageProcessingPropertiesQCOM { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), max_weight_filter_phases: Default::default(), max_weight_filter_dimension: Default::default(), max_block_match_region: Default::default(), max_box_filter_block_size: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PhysicalDeviceRayTracingInvocationReorderPropertiesEXT {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub ray_tracing_invocation_reorder_reordering_hint: i32,
    pub max_shader_binding_table_record_index: u32,
}
impl PhysicalDeviceRayTracingInvocationReorderPropertiesEXT { pub const TYPE: i32 = 1000581001; }
impl Default for PhysicalDeviceRayTracingInvocationReorderPropertiesEXT { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), ray_tracing_invocation_reorder_reordering_hint: Default::default(), max_shader_binding_table_record_index: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PhysicalDeviceRayTracingPipelinePropertiesKHR {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub shader_group_handle_size: u32,
    pub max_ray_recursion_depth: u32,
    pub max_shader_group_stride: u32,
    pub shader_group_base_alignment: u32,
    pub shader_group_handle_capture_replay_size: u32,
    pub max_ray_dispatch_invocation_count: u32,
    pub shader_group_handle_alignment: u32,
    pub max_ray_hit_attribute_size: u32,
}
impl PhysicalDeviceRayTracingPipelinePropertiesKHR { pub const TYPE: i32 = 1000347001; }
impl Default for PhysicalDeviceRayTracingPipelinePropertiesKHR { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), shader_group_handle_size: Default::default(), max_ray_recursion_depth: Default::default(), max_shader_group_stride: Default::default(), shader_group_base_alignment: Default::default(), shader_group_handle_capture_replay_size: Default::default(), max_ray_dispatch_invocation_count: Default::default(), shader_group_handle_alignment: Default::default(), max_ray_hit_attribute_size: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PhysicalDeviceRayTracingPropertiesNV {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub shader_group_handle_size: u32,
    pub max_recursion_depth: u32,
    pub max_shader_group_stride: u32,
    pub shader_group_base_alignment: u32,
    pub max_geometry_count: u64,
    pub max_instance_count: u64,
    pub max_triangle_count: u64,
    pub max_descriptor_set_acceleration_structures: u32,
}
impl PhysicalDeviceRayTracingPropertiesNV { pub const TYPE: i32 = 1000165009; }
impl Default for PhysicalDeviceRayTracingPropertiesNV { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), shader_group_handle_size: Default::default(), max_recursion_depth: Default::default(), max_shader_group_stride: Default::default(), shader_group_base_alignment: Default::default(), max_geometry_count: Default::default(), max_instance_count: Default::default(), max_triangle_count: Default::default(), max_descriptor_set_acceleration_structures: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PhysicalDeviceShaderLongVectorPropertiesEXT {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub max_vector_components: u32,
}
impl PhysicalDeviceShaderLongVectorPropertiesEXT { pub const TYPE: i32 = 1000635001; }
impl Default for PhysicalDeviceShaderLongVectorPropertiesEXT { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), max_vector_components: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PhysicalDeviceShaderMultipleWaitQueuesPropertiesQCOM {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub max_shader_wait_queues: u32,
}
impl PhysicalDeviceShaderMultipleWaitQueuesPropertiesQCOM { pub const TYPE: i32 = 1000304001; }
impl Default for PhysicalDeviceShaderMultipleWaitQueuesPropertiesQCOM { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), max_shader_wait_queues: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PhysicalDeviceSubgroupProperties {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub subgroup_size: u32,
    pub supported_stages: u32,
    pub supported_operations: u32,
    pub quad_operations_in_all_stages: u32,
}
impl PhysicalDeviceSubgroupProperties { pub const TYPE: i32 = 1000094000; }
impl Default for PhysicalDeviceSubgroupProperties { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), subgroup_size: Default::default(), supported_stages: Default::default(), supported_operations: Default::default(), quad_operations_in_all_stages: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PhysicalDeviceSubgroupSizeControlProperties {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub min_subgroup_size: u32,
    pub max_subgroup_size: u32,
    pub max_compute_workgroup_subgroups: u32,
    pub required_subgroup_size_stages: u32,
}
impl PhysicalDeviceSubgroupSizeControlProperties { pub const TYPE: i32 = 1000225000; }
impl Default for PhysicalDeviceSubgroupSizeControlProperties { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), min_subgroup_size: Default::default(), max_subgroup_size: Default::default(), max_compute_workgroup_subgroups: Default::default(), required_subgroup_size_stages: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PhysicalDeviceTensorPropertiesARM {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub max_tensor_dimension_count: u32,
    pub max_tensor_elements: u64,
    pub max_per_dimension_tensor_elements: u64,
    pub max_tensor_stride: i64,
    pub max_tensor_size: u64,
    pub max_tensor_shader_access_array_length: u32,
    pub max_tensor_shader_access_size: u32,
    pub max_descriptor_set_storage_tensors: u32,
    pub max_per_stage_descriptor_set_storage_tensors: u32,
    pub max_descriptor_set_update_after_bind_storage_tensors: u32,
    pub max_per_stage_descriptor_update_after_bind_storage_tensors: u32,
    pub shader_storage_tensor_array_non_uniform_indexing_native: u32,
    pub shader_tensor_supported_stages: u32,
}
impl PhysicalDeviceTensorPropertiesARM { pub const TYPE: i32 = 1000460004; }
impl Default for PhysicalDeviceTensorPropertiesARM { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), max_tensor_dimension_count: Default::default(), max_tensor_elements: Default::default(), max_per_dimension_tensor_elements: Default::default(), max_tensor_stride: Default::default(), max_tensor_size: Default::default(), max_tensor_shader_access_array_length: Default::default(), max_tensor_shader_access_size: Default::default(), max_descriptor_set_storage_tensors: Default::default(), max_per_stage_descriptor_set_storage_tensors: Default::default(), max_descriptor_set_update_after_bind_storage_tensors: Default::default(), max_per_stage_descriptor_update_after_bind_storage_tensors: Default::default(), shader_storage_tensor_array_non_uniform_indexing_native: Default::default(), shader_tensor_supported_stages: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PipelineBinaryCreateInfoKHR {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub p_keys_and_data_info: *const c_void,
    pub pipeline: u64,
    pub p_pipeline_create_info: *const c_void,
}
impl PipelineBinaryCreateInfoKHR { pub const TYPE: i32 = 1000483001; }
impl Default for PipelineBinaryCreateInfoKHR { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), p_keys_and_data_info: Default::default(), pipeline: Default::default(), p_pipeline_create_info: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PipelineBinaryHandlesInfoKHR {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub pipeline_binary_count: u32,
    pub p_pipeline_binaries: *mut u64,
}
impl PipelineBinaryHandlesInfoKHR { pub const TYPE: i32 = 1000483009; }
impl Default for PipelineBinaryHandlesInfoKHR { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), pipeline_binary_count: Default::default(), p_pipeline_binaries: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PipelineBinaryInfoKHR {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub binary_count: u32,
    pub p_pipeline_binaries: *const u64,
}
impl PipelineBinaryInfoKHR { pub const TYPE: i32 = 1000483002; }
impl Default for PipelineBinaryInfoKHR { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), binary_count: Default::default(), p_pipeline_binaries: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PipelineCreateFlags2CreateInfo {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub flags: u64,
}
impl PipelineCreateFlags2CreateInfo { pub const TYPE: i32 = 1000470005; }
impl Default for PipelineCreateFlags2CreateInfo { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), flags: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PipelineCreationFeedback {
    pub flags: u32,
    pub duration: u64,
}
impl Default for PipelineCreationFeedback { fn default() -> Self { Self { flags: Default::default(), duration: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PipelineCreationFeedbackCreateInfo {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub p_pipeline_creation_feedback: *mut PipelineCreationFeedback,
    pub pipeline_stage_creation_feedback_count: u32,
    pub p_pipeline_stage_creation_feedbacks: *mut PipelineCreationFeedback,
}
impl PipelineCreationFeedbackCreateInfo { pub const TYPE: i32 = 1000192000; }
impl Default for PipelineCreationFeedbackCreateInfo { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), p_pipeline_creation_feedback: Default::default(), pipeline_stage_creation_feedback_count: Default::default(), p_pipeline_stage_creation_feedbacks: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PipelineDynamicStateCreateInfo {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub flags: u32,
    pub dynamic_state_count: u32,
    pub p_dynamic_states: *const i32,
}
impl PipelineDynamicStateCreateInfo { pub const TYPE: i32 = 27; }
impl Default for PipelineDynamicStateCreateInfo { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), flags: Default::default(), dynamic_state_count: Default::default(), p_dynamic_states: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PipelineLibraryCreateInfoKHR {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub library_count: u32,
    pub p_libraries: *const u64,
}
impl PipelineLibraryCreateInfoKHR { pub const TYPE: i32 = 1000290000; }
impl Default for PipelineLibraryCreateInfoKHR { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), library_count: Default::default(), p_libraries: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PipelineRobustnessCreateInfo {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub storage_buffers: i32,
    pub uniform_buffers: i32,
    pub vertex_inputs: i32,
    pub images: i32,
}
impl PipelineRobustnessCreateInfo { pub const TYPE: i32 = 1000068000; }
impl Default for PipelineRobustnessCreateInfo { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), storage_buffers: Default::default(), uniform_buffers: Default::default(), vertex_inputs: Default::default(), images: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PipelineShaderStageCreateInfo {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub flags: u32,
    pub stage: i32,
    pub module: u64,
    pub p_name: *const c_char,
    pub p_specialization_info: *const SpecializationInfo,
}
impl PipelineShaderStageCreateInfo { pub const TYPE: i32 = 18; }
impl Default for PipelineShaderStageCreateInfo { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), flags: Default::default(), stage: Default::default(), module: Default::default(), p_name: Default::default(), p_specialization_info: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PipelineShaderStageModuleIdentifierCreateInfoEXT {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub identifier_size: u32,
    pub p_identifier: *const u8,
}
impl PipelineShaderStageModuleIdentifierCreateInfoEXT { pub const TYPE: i32 = 1000462002; }
impl Default for PipelineShaderStageModuleIdentifierCreateInfoEXT { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), identifier_size: Default::default(), p_identifier: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PipelineShaderStageNodeCreateInfoAMDX {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub p_name: *const c_char,
    pub index: u32,
}
impl PipelineShaderStageNodeCreateInfoAMDX { pub const TYPE: i32 = 1000134004; }
impl Default for PipelineShaderStageNodeCreateInfoAMDX { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), p_name: Default::default(), index: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PipelineShaderStageRequiredSubgroupSizeCreateInfo {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub required_subgroup_size: u32,
}
impl PipelineShaderStageRequiredSubgroupSizeCreateInfo { pub const TYPE: i32 = 1000225001; }
impl Default for PipelineShaderStageRequiredSubgroupSizeCreateInfo { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), required_subgroup_size: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct PushConstantBankInfoNV {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub bank: u32,
}
impl PushConstantBankInfoNV { pub const TYPE: i32 = 1000580000; }
impl Default for PushConstantBankInfoNV { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), bank: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct RayTracingPipelineClusterAccelerationStructureCreateInfoNV {
    pub s_type: i32,
    pub p_next: *mut c_void,
    pub allow_cluster_acceleration_structure: u32,
}
impl RayTracingPipelineClusterAccelerationStructureCreateInfoNV { pub const TYPE: i32 = 1000569007; }
impl Default for RayTracingPipelineClusterAccelerationStructureCreateInfoNV { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), allow_cluster_acceleration_structure: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct RayTracingPipelineCreateInfoKHR {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub flags: u32,
    pub stage_count: u32,
    pub p_stages: *const PipelineShaderStageCreateInfo,
    pub group_count: u32,
    pub p_groups: *const RayTracingShaderGroupCreateInfoKHR,
    pub max_pipeline_ray_recursion_depth: u32,
    pub p_library_info: *const PipelineLibraryCreateInfoKHR,
    pub p_library_interface: *const RayTracingPipelineInterfaceCreateInfoKHR,
    pub p_dynamic_state: *const PipelineDynamicStateCreateInfo,
    pub layout: u64,
    pub base_pipeline_handle: u64,
    pub base_pipeline_index: i32,
}
impl RayTracingPipelineCreateInfoKHR { pub const TYPE: i32 = 1000150015; }
impl Default for RayTracingPipelineCreateInfoKHR { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), flags: Default::default(), stage_count: Default::default(), p_stages: Default::default(), group_count: Default::default(), p_groups: Default::default(), max_pipeline_ray_recursion_depth: Default::default(), p_library_info: Default::default(), p_library_interface: Default::default(), p_dynamic_state: Default::default(), layout: Default::default(), base_pipeline_handle: Default::default(), base_pipeline_index: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct RayTracingPipelineCreateInfoNV {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub flags: u32,
    pub stage_count: u32,
    pub p_stages: *const PipelineShaderStageCreateInfo,
    pub group_count: u32,
    pub p_groups: *const RayTracingShaderGroupCreateInfoNV,
    pub max_recursion_depth: u32,
    pub layout: u64,
    pub base_pipeline_handle: u64,
    pub base_pipeline_index: i32,
}
impl RayTracingPipelineCreateInfoNV { pub const TYPE: i32 = 1000165000; }
impl Default for RayTracingPipelineCreateInfoNV { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), flags: Default::default(), stage_count: Default::default(), p_stages: Default::default(), group_count: Default::default(), p_groups: Default::default(), max_recursion_depth: Default::default(), layout: Default::default(), base_pipeline_handle: Default::default(), base_pipeline_index: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct RayTracingPipelineInterfaceCreateInfoKHR {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub max_pipeline_ray_payload_size: u32,
    pub max_pipeline_ray_hit_attribute_size: u32,
}
impl RayTracingPipelineInterfaceCreateInfoKHR { pub const TYPE: i32 = 1000150018; }
impl Default for RayTracingPipelineInterfaceCreateInfoKHR { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), max_pipeline_ray_payload_size: Default::default(), max_pipeline_ray_hit_attribute_size: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct RayTracingShaderGroupCreateInfoKHR {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub ty: i32,
    pub general_shader: u32,
    pub closest_hit_shader: u32,
    pub any_hit_shader: u32,
    pub intersection_shader: u32,
    pub p_shader_group_capture_replay_handle: *const c_void,
}
impl RayTracingShaderGroupCreateInfoKHR { pub const TYPE: i32 = 1000150016; }
impl Default for RayTracingShaderGroupCreateInfoKHR { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), ty: Default::default(), general_shader: Default::default(), closest_hit_shader: Default::default(), any_hit_shader: Default::default(), intersection_shader: Default::default(), p_shader_group_capture_replay_handle: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct RayTracingShaderGroupCreateInfoNV {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub ty: i32,
    pub general_shader: u32,
    pub closest_hit_shader: u32,
    pub any_hit_shader: u32,
    pub intersection_shader: u32,
}
impl RayTracingShaderGroupCreateInfoNV { pub const TYPE: i32 = 1000165011; }
impl Default for RayTracingShaderGroupCreateInfoNV { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), ty: Default::default(), general_shader: Default::default(), closest_hit_shader: Default::default(), any_hit_shader: Default::default(), intersection_shader: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct ShaderDescriptorSetAndBindingMappingInfoEXT {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub mapping_count: u32,
    pub p_mappings: *const DescriptorSetAndBindingMappingEXT,
}
impl ShaderDescriptorSetAndBindingMappingInfoEXT { pub const TYPE: i32 = 1000135006; }
impl Default for ShaderDescriptorSetAndBindingMappingInfoEXT { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), mapping_count: Default::default(), p_mappings: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct ShaderModuleCreateInfo {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub flags: u32,
    pub code_size: usize,
    pub p_code: *const u32,
}
impl ShaderModuleCreateInfo { pub const TYPE: i32 = 16; }
impl Default for ShaderModuleCreateInfo { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), flags: Default::default(), code_size: Default::default(), p_code: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct ShaderModuleValidationCacheCreateInfoEXT {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub validation_cache: u64,
}
impl ShaderModuleValidationCacheCreateInfoEXT { pub const TYPE: i32 = 1000160001; }
impl Default for ShaderModuleValidationCacheCreateInfoEXT { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), validation_cache: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct SpecializationInfo {
    pub map_entry_count: u32,
    pub p_map_entries: *const SpecializationMapEntry,
    pub data_size: usize,
    pub p_data: *const c_void,
}
impl Default for SpecializationInfo { fn default() -> Self { Self { map_entry_count: Default::default(), p_map_entries: Default::default(), data_size: Default::default(), p_data: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct SpecializationMapEntry {
    pub constant_id: u32,
    pub offset: u32,
    pub size: usize,
}
impl Default for SpecializationMapEntry { fn default() -> Self { Self { constant_id: Default::default(), offset: Default::default(), size: Default::default() } } }

#[repr(C)]
#[derive(Clone, Copy)]
pub struct ValidationFeaturesEXT {
    pub s_type: i32,
    pub p_next: *const c_void,
    pub enabled_validation_feature_count: u32,
    pub p_enabled_validation_features: *const i32,
    pub disabled_validation_feature_count: u32,
    pub p_disabled_validation_features: *const i32,
}
impl ValidationFeaturesEXT { pub const TYPE: i32 = 1000247000; }
impl Default for ValidationFeaturesEXT { fn default() -> Self { Self { s_type: Self::TYPE, p_next: Default::default(), enabled_validation_feature_count: Default::default(), p_enabled_validation_features: Default::default(), disabled_validation_feature_count: Default::default(), p_disabled_validation_features: Default::default() } } }

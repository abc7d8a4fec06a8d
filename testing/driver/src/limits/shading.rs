//! The properties of the extensions to shaders.

use ash::vk;

/// Values of `VkComponentTypeKHR`.
const FLOAT16: u32 = 0;
const FLOAT32: u32 = 1;
const SINT8: u32 = 3;
const SINT32: u32 = 5;
const FLOAT8: u32 = 1_000_491_002;

#[derive(Clone, Copy)]
pub struct ShadingLimits {
    pub matrix_stages: vk::ShaderStageFlags,
    pub matrix_stages_nv: vk::ShaderStageFlags,
    pub max_matrix_dimension: u32,
    pub vector_stages: vk::ShaderStageFlags,
    /// The members of each `VkCooperativeVectorPropertiesNV`.
    pub vector_types: &'static [[u32; 6]],
    pub accumulates_float16: bool,
    pub accumulates_float32: bool,
    /// Of cooperative and of long vectors.
    pub max_vector_components: u32,
    pub tensor_stages: vk::ShaderStageFlags,
    pub max_tensor_array_length: u32,
    pub max_tensor_access_size: u32,
    pub max_record_index: u32,
    pub max_wait_queues: u32,
    /// Each side of a block that is matched or filtered.
    pub max_block_side: u32,
}

impl Default for ShadingLimits {
    fn default() -> Self {
        let all = vk::ShaderStageFlags::ALL;
        Self {
            matrix_stages: all,
            matrix_stages_nv: all,
            max_matrix_dimension: 256,
            vector_stages: all,
            vector_types: &[
                [FLOAT16, FLOAT16, FLOAT16, FLOAT16, FLOAT16, vk::TRUE],
                [FLOAT16, FLOAT8, FLOAT8, FLOAT16, FLOAT16, vk::FALSE],
                [FLOAT32, SINT8, SINT8, SINT32, SINT32, vk::FALSE],
            ],
            accumulates_float16: true,
            accumulates_float32: true,
            max_vector_components: 1024,
            tensor_stages: all,
            max_tensor_array_length: 64,
            max_tensor_access_size: 64,
            max_record_index: (1 << 28) - 1,
            max_wait_queues: 2,
            max_block_side: 64,
        }
    }
}

impl ShadingLimits {
    /// The members of a property struct as 32-bit words; none if it is not one of these.
    pub(super) fn words(&self, s_type: vk::StructureType) -> Vec<u32> {
        match s_type.as_raw() {
            MATRIX_PROPERTIES => vec![self.matrix_stages.as_raw()],
            MATRIX_PROPERTIES_NV => vec![self.matrix_stages_nv.as_raw()],
            MATRIX_2_PROPERTIES => vec![256, self.max_matrix_dimension, 0],
            VECTOR_PROPERTIES => vec![
                self.vector_stages.as_raw(),
                self.accumulates_float16.into(),
                self.accumulates_float32.into(),
                self.max_vector_components,
            ],
            LONG_VECTOR_PROPERTIES => vec![self.max_vector_components],
            TENSOR_PROPERTIES => {
                let access = [self.max_tensor_array_length, self.max_tensor_access_size];
                let end = [vk::TRUE, self.tensor_stages.as_raw()];
                [&[64; 10][..], &access, &[64; 4], &end].concat()
            }
            REORDER_PROPERTIES => vec![0, self.max_record_index],
            WAIT_QUEUE_PROPERTIES => vec![self.max_wait_queues],
            IMAGE_PROCESSING_PROPERTIES => vec![self.max_block_side; 7],
            _ => Vec::new(),
        }
    }
}

const MATRIX_PROPERTIES: i32 = 1_000_506_002;
const MATRIX_PROPERTIES_NV: i32 = 1_000_249_002;
const MATRIX_2_PROPERTIES: i32 = 1_000_593_002;
const VECTOR_PROPERTIES: i32 = 1_000_491_001;
const LONG_VECTOR_PROPERTIES: i32 = 1_000_635_001;
const TENSOR_PROPERTIES: i32 = 1_000_460_004;
const REORDER_PROPERTIES: i32 = 1_000_581_001;
const WAIT_QUEUE_PROPERTIES: i32 = 1_000_304_001;
const IMAGE_PROCESSING_PROPERTIES: i32 = 1_000_440_001;

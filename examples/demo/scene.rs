//! The acceleration structures.

use super::gpu::{Buffer, Gpu};
use super::{Result, mesh};
use ash::vk::{self, AccelerationStructureTypeKHR as Level, BufferUsageFlags as Usage};

/// The most that a device may ask of scratch memory.
const SCRATCH_ALIGNMENT: u64 = 256;

pub struct Scene<'a> {
    pub vertices: Buffer<'a>,
    pub top: Structure<'a>,
    _bottom: Structure<'a>,
}

pub struct Structure<'a> {
    pub handle: vk::AccelerationStructureKHR,
    address: vk::DeviceAddress,
    _storage: Buffer<'a>,
    gpu: &'a Gpu,
}

impl<'a> Scene<'a> {
    pub fn new(gpu: &'a Gpu) -> Result<Self> {
        let input = Usage::ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_KHR;
        let address = |buffer: &Buffer| vk::DeviceOrHostAddressConstKHR {
            device_address: buffer.address,
        };
        let opaque =
            vk::AccelerationStructureGeometryKHR::default().flags(vk::GeometryFlagsKHR::OPAQUE);

        let mesh = mesh::vertices();
        let vertices = Buffer::new(gpu, input | Usage::STORAGE_BUFFER, &mesh)?;
        let triangles = vk::AccelerationStructureGeometryTrianglesDataKHR::default()
            .vertex_format(vk::Format::R32G32B32_SFLOAT)
            .vertex_data(address(&vertices))
            .vertex_stride(size_of::<mesh::Vertex>() as u64)
            .max_vertex(mesh.len() as u32 - 1)
            .index_type(vk::IndexType::NONE_KHR);
        let geometry = opaque.geometry(vk::AccelerationStructureGeometryDataKHR { triangles });
        let bottom = Structure::build(gpu, Level::BOTTOM_LEVEL, geometry, mesh.len() as u32 / 3)?;

        let instance = vk::AccelerationStructureInstanceKHR {
            transform: vk::TransformMatrixKHR {
                matrix: std::array::from_fn(|index| f32::from(index % 5 == 0)),
            },
            instance_custom_index_and_mask: vk::Packed24_8::new(0, 0xff),
            instance_shader_binding_table_record_offset_and_flags: vk::Packed24_8::new(0, 0),
            acceleration_structure_reference: vk::AccelerationStructureReferenceKHR {
                device_handle: bottom.address,
            },
        };
        let list = Buffer::new(gpu, input, &[instance])?;
        let instances =
            vk::AccelerationStructureGeometryInstancesDataKHR::default().data(address(&list));
        let geometry = opaque
            .geometry_type(vk::GeometryTypeKHR::INSTANCES)
            .geometry(vk::AccelerationStructureGeometryDataKHR { instances });
        let top = Structure::build(gpu, Level::TOP_LEVEL, geometry, 1)?;
        Ok(Self {
            vertices,
            top,
            _bottom: bottom,
        })
    }
}

impl<'a> Structure<'a> {
    fn build(
        gpu: &'a Gpu,
        level: Level,
        geometry: vk::AccelerationStructureGeometryKHR,
        count: u32,
    ) -> Result<Self> {
        let (commands, geometries) = (&gpu.structures, [geometry]);
        let build = vk::AccelerationStructureBuildGeometryInfoKHR::default()
            .ty(level)
            .geometries(&geometries);
        let mut sizes = Default::default();
        // SAFETY: the buffers have the sizes that the driver asks for, and outlive the build.
        unsafe {
            let on_device = vk::AccelerationStructureBuildTypeKHR::DEVICE;
            commands.get_acceleration_structure_build_sizes(
                on_device,
                &build,
                &[count],
                &mut sizes,
            );
            let size = sizes.acceleration_structure_size;
            let storage = Buffer::zeroed(gpu, Usage::ACCELERATION_STRUCTURE_STORAGE_KHR, size)?;
            let scratch = Buffer::zeroed(
                gpu,
                Usage::STORAGE_BUFFER,
                sizes.build_scratch_size + SCRATCH_ALIGNMENT,
            )?;
            let info = vk::AccelerationStructureCreateInfoKHR::default()
                .ty(level)
                .buffer(storage.handle)
                .size(size);
            let handle = commands.create_acceleration_structure(&info, None)?;

            let device_address = scratch.address.next_multiple_of(SCRATCH_ALIGNMENT);
            let build = build
                .dst_acceleration_structure(handle)
                .scratch_data(vk::DeviceOrHostAddressKHR { device_address });
            let range =
                vk::AccelerationStructureBuildRangeInfoKHR::default().primitive_count(count);
            gpu.submit(|buffer| {
                commands.cmd_build_acceleration_structures(buffer, &[build], &[&[range]])
            })?;

            let info = vk::AccelerationStructureDeviceAddressInfoKHR::default()
                .acceleration_structure(handle);
            let address = commands.get_acceleration_structure_device_address(&info);
            Ok(Self {
                handle,
                address,
                _storage: storage,
                gpu,
            })
        }
    }
}

impl Drop for Structure<'_> {
    fn drop(&mut self) {
        // SAFETY: the device is idle outside `submit`.
        unsafe {
            self.gpu
                .structures
                .destroy_acceleration_structure(self.handle, None)
        }
    }
}

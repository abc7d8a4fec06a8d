//! Acceleration structures: geometry y of instance x lies at (x, y, 1).

use super::{Buffer, Commands, Place};
use crate::{Dialect, Gpu};
use ash::khr::acceleration_structure;
use ash::vk::{self, AccelerationStructureTypeKHR as Level, BufferUsageFlags as Usage, Handle};
use vk::{BuildAccelerationStructureFlagsKHR as BuildFlags, GeometryTypeKHR as GeometryType};

/// The most that a device may ask of scratch memory.
const SCRATCH_ALIGNMENT: u64 = 256;
/// The floats of a triangle's three corners, one to align the rest, and a box's two corners.
const SHAPE_SIZE: u64 = 64;
const BOX_OFFSET: u64 = 40;

#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    pub kind: GeometryType,
    pub flags: vk::GeometryFlagsKHR,
    /// Of a triangle or a box, 0 or 1.
    pub primitives: u32,
    pub has_micromap: bool,
}

impl Geometry {
    pub const TRIANGLE: Self = Self {
        kind: GeometryType::TRIANGLES,
        flags: vk::GeometryFlagsKHR::OPAQUE,
        primitives: 1,
        has_micromap: false,
    };
    pub const BOX: Self = Self {
        kind: GeometryType::AABBS,
        ..Self::TRIANGLE
    };

    pub fn not_opaque(self) -> Self {
        let flags = vk::GeometryFlagsKHR::empty();
        Self { flags, ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct SceneInstance {
    /// 0 makes it inactive.
    pub reference: u64,
    pub offset: u32,
    pub mask: u8,
    pub flags: vk::GeometryInstanceFlagsKHR,
}

/// As a build reads them.
pub fn instance_bytes(instances: &[SceneInstance]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(64 * instances.len());
    for (x, instance) in instances.iter().enumerate() {
        let mut transform: [f32; 12] = std::array::from_fn(|index| f32::from(index % 5 == 0));
        transform[3] = x as f32;
        bytes.extend(transform.into_iter().flat_map(f32::to_ne_bytes));
        bytes.extend((u32::from(instance.mask) << 24).to_ne_bytes());
        bytes.extend((instance.flags.as_raw() << 24 | instance.offset).to_ne_bytes());
        bytes.extend(instance.reference.to_ne_bytes());
    }
    bytes
}

#[derive(Clone)]
pub struct Structure {
    /// A KHR or an NV handle.
    pub handle: u64,
    /// What an instance names it by.
    pub reference: u64,
    pub level: Level,
    /// A top-level structure has one, whose primitives are the instances.
    pub geometries: Vec<Geometry>,
    /// The shapes or the instances, which start at `input_offset`.
    pub input: Buffer,
    pub input_offset: u64,
    scratch: Buffer,
}

impl Structure {
    /// With this record offset, and every bit of the mask.
    pub fn instance(&self, offset: u32) -> SceneInstance {
        SceneInstance {
            reference: self.reference,
            offset,
            mask: 0xff,
            flags: Default::default(),
        }
    }

    const FLAGS: BuildFlags = BuildFlags::from_raw(
        BuildFlags::ALLOW_UPDATE.as_raw() | BuildFlags::ALLOW_COMPACTION.as_raw(),
    );

    fn geometries_khr(&self) -> Vec<vk::AccelerationStructureGeometryKHR<'static>> {
        let at = |offset| vk::DeviceOrHostAddressConstKHR {
            device_address: self.input.address + self.input_offset + offset,
        };
        let describe = |(y, geometry): (u64, &Geometry)| {
            let mut data = vk::AccelerationStructureGeometryDataKHR::default();
            match geometry.kind {
                GeometryType::TRIANGLES => {
                    let mut triangles =
                        vk::AccelerationStructureGeometryTrianglesDataKHR::default()
                            .vertex_format(vk::Format::R32G32B32_SFLOAT)
                            .vertex_data(at(y * SHAPE_SIZE))
                            .vertex_stride(12)
                            .max_vertex(2)
                            .index_type(vk::IndexType::NONE_KHR);
                    if geometry.has_micromap {
                        let micromap =
                            vk::AccelerationStructureTrianglesOpacityMicromapEXT::default();
                        triangles.p_next = crate::keep(vec![micromap]).as_ptr().cast();
                    }
                    data.triangles = triangles;
                }
                GeometryType::AABBS => {
                    data.aabbs = vk::AccelerationStructureGeometryAabbsDataKHR::default()
                        .data(at(y * SHAPE_SIZE + BOX_OFFSET))
                        .stride(24)
                }
                _ => {
                    data.instances =
                        vk::AccelerationStructureGeometryInstancesDataKHR::default().data(at(0))
                }
            }
            vk::AccelerationStructureGeometryKHR::default()
                .geometry_type(geometry.kind)
                .geometry(data)
                .flags(geometry.flags)
        };
        (0..).zip(&self.geometries).map(describe).collect()
    }

    fn geometries_nv(&self) -> Vec<vk::GeometryNV<'static>> {
        let describe = |(y, geometry): (u64, &Geometry)| {
            let triangles = vk::GeometryTrianglesNV::default()
                .vertex_data(self.input.handle)
                .vertex_offset(y * SHAPE_SIZE)
                .vertex_count(3 * geometry.primitives)
                .vertex_stride(12)
                .vertex_format(vk::Format::R32G32B32_SFLOAT)
                .index_type(vk::IndexType::NONE_KHR);
            let aabbs = vk::GeometryAABBNV::default()
                .aabb_data(self.input.handle)
                .offset(y * SHAPE_SIZE + BOX_OFFSET)
                .num_aab_bs(geometry.primitives)
                .stride(24);
            vk::GeometryNV::default()
                .geometry_type(geometry.kind)
                .geometry(
                    vk::GeometryDataNV::default()
                        .triangles(triangles)
                        .aabbs(aabbs),
                )
                .flags(geometry.flags)
        };
        let shapes = (self.geometries.iter()).filter(|_| self.level == Level::BOTTOM_LEVEL);
        (0..).zip(shapes).map(describe).collect()
    }

    fn info_khr<'a>(
        &self,
        geometries: &'a [vk::AccelerationStructureGeometryKHR],
    ) -> vk::AccelerationStructureBuildGeometryInfoKHR<'a> {
        let info = vk::AccelerationStructureBuildGeometryInfoKHR::default();
        info.ty(self.level)
            .flags(Self::FLAGS)
            .geometries(geometries)
    }

    fn info_nv<'a>(&self, geometries: &'a [vk::GeometryNV]) -> vk::AccelerationStructureInfoNV<'a> {
        let info = vk::AccelerationStructureInfoNV::default();
        let info = info
            .ty(self.level)
            .flags(Self::FLAGS)
            .geometries(geometries);
        match self.level {
            Level::TOP_LEVEL => info.instance_count(self.geometries[0].primitives),
            _ => info,
        }
    }
}

impl Gpu {
    pub fn structures(&self) -> acceleration_structure::Device {
        acceleration_structure::Device::new(&self.instance.raw, &self.device)
    }

    /// The usage of a buffer that holds instances.
    pub fn build_input(&self) -> Usage {
        match self.dialect {
            Dialect::Khr => Usage::ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_KHR,
            Dialect::Nv => Usage::RAY_TRACING_NV,
        }
    }

    /// A built bottom-level structure.
    pub fn bottom(&self, geometries: &[Geometry]) -> Structure {
        let shape = |y: usize| {
            let (low, high) = (y as f32 - 0.4, y as f32 + 0.4);
            let triangle = [-0.4, low, 1.0, 0.4, low, 1.0, 0.0, high, 1.0, 0.0];
            triangle.into_iter().chain([-0.4, low, 0.9, 0.4, high, 1.1])
        };
        let floats = (0..geometries.len()).flat_map(shape);
        let bytes: Vec<_> = floats.flat_map(f32::to_ne_bytes).collect();
        let input = self.buffer_of(&bytes, self.build_input());
        let bottom = self.structure(Level::BOTTOM_LEVEL, geometries, &input);
        self.commands().build(&bottom).run().result().unwrap();
        bottom
    }

    /// A built top-level structure.
    pub fn top(&self, instances: &[SceneInstance]) -> Structure {
        let input = self.buffer_of(&instance_bytes(instances), self.build_input());
        let top = self.unbuilt_top(&input, instances.len() as u32);
        self.commands().build(&top).run().result().unwrap();
        top
    }

    pub fn unbuilt_top(&self, input: &Buffer, instances: u32) -> Structure {
        let geometry = Geometry {
            kind: GeometryType::INSTANCES,
            primitives: instances,
            ..Geometry::TRIANGLE
        };
        self.structure(Level::TOP_LEVEL, &[geometry], input)
    }

    /// Not built. One that is like another can take a copy of it.
    pub fn structure(&self, level: Level, geometries: &[Geometry], input: &Buffer) -> Structure {
        let mut made = Structure {
            handle: 0,
            reference: 0,
            level,
            geometries: geometries.to_vec(),
            input: *input,
            input_offset: 0,
            scratch: Buffer::default(),
        };
        match self.dialect {
            Dialect::Khr => self.create_khr(&mut made),
            Dialect::Nv => self.create_nv(&mut made),
        }
        made
    }

    fn create_khr(&self, made: &mut Structure) {
        let (structures, geometries) = (self.structures(), made.geometries_khr());
        let counts: Vec<_> = made.geometries.iter().map(|it| it.primitives).collect();
        let (info, mut sizes) = (made.info_khr(&geometries), Default::default());
        let on_device = vk::AccelerationStructureBuildTypeKHR::DEVICE;
        // SAFETY: the infos point at live data, and the storage has the size that is asked for.
        unsafe {
            structures
                .get_acceleration_structure_build_sizes(on_device, &info, &counts, &mut sizes);
            let size = sizes.acceleration_structure_size;
            let storage = self.buffer(
                size,
                Usage::ACCELERATION_STRUCTURE_STORAGE_KHR,
                Place::Device,
            );
            let info = vk::AccelerationStructureCreateInfoKHR::default();
            let info = info.ty(made.level).buffer(storage.handle).size(size);
            let handle = structures
                .create_acceleration_structure(&info, None)
                .unwrap();
            let info = vk::AccelerationStructureDeviceAddressInfoKHR::default();
            let info = info.acceleration_structure(handle);
            made.reference = structures.get_acceleration_structure_device_address(&info);
            made.handle = handle.as_raw();
        }
        let size = sizes.build_scratch_size.max(sizes.update_scratch_size) + SCRATCH_ALIGNMENT;
        made.scratch = self.buffer(size, Usage::STORAGE_BUFFER, Place::Device);
    }

    /// Only the test driver has NV, and it needs little memory.
    fn create_nv(&self, made: &mut Structure) {
        let geometries = made.geometries_nv();
        let info = vk::AccelerationStructureCreateInfoNV::default().info(made.info_nv(&geometries));
        // SAFETY: the infos point at live data.
        unsafe {
            let handle = self.nv.create_acceleration_structure(&info, None).unwrap();
            let binding = vk::BindAccelerationStructureMemoryInfoNV::default()
                .acceleration_structure(handle)
                .memory(self.memory(4096, Place::Device).handle);
            self.nv
                .bind_acceleration_structure_memory(&[binding])
                .unwrap();
            made.reference = self.nv.get_acceleration_structure_handle(handle).unwrap();
            made.handle = handle.as_raw();
        }
        made.scratch = self.buffer(4096, Usage::RAY_TRACING_NV, Place::Device);
    }

    pub fn destroy_structure(&self, structure: &Structure) {
        let handle = structure.handle;
        // SAFETY: the test is done with it.
        unsafe {
            match self.dialect {
                Dialect::Khr => (self.structures())
                    .destroy_acceleration_structure(Handle::from_raw(handle), None),
                Dialect::Nv => {
                    (self.nv).destroy_acceleration_structure(Handle::from_raw(handle), None)
                }
            }
        }
    }
}

impl Commands<'_> {
    pub fn build(&self, structure: &Structure) -> &Self {
        self.build_from(structure, 0)
    }

    /// An update of `from` into `structure`, which may be the same.
    pub fn refit(&self, structure: &Structure, from: &Structure) -> &Self {
        self.build_from(structure, from.handle)
    }

    fn build_from(&self, structure: &Structure, from: u64) -> &Self {
        let (gpu, scratch) = (self.gpu, &structure.scratch);
        if gpu.dialect == Dialect::Nv {
            let geometries = structure.geometries_nv();
            let instances = (structure.level == Level::TOP_LEVEL).then_some(structure.input.handle);
            // SAFETY: the info points at live data.
            unsafe {
                gpu.nv.cmd_build_acceleration_structure(
                    self.handle,
                    &structure.info_nv(&geometries),
                    instances.unwrap_or_default(),
                    structure.input_offset,
                    from != 0,
                    Handle::from_raw(structure.handle),
                    Handle::from_raw(from),
                    scratch.handle,
                    0,
                )
            };
            return self.barrier();
        }
        let geometries = structure.geometries_khr();
        let device_address = scratch.address.next_multiple_of(SCRATCH_ALIGNMENT);
        let info = (structure.info_khr(&geometries))
            .mode(match from {
                0 => vk::BuildAccelerationStructureModeKHR::BUILD,
                _ => vk::BuildAccelerationStructureModeKHR::UPDATE,
            })
            .src_acceleration_structure(Handle::from_raw(from))
            .dst_acceleration_structure(Handle::from_raw(structure.handle))
            .scratch_data(vk::DeviceOrHostAddressKHR { device_address });
        let range = vk::AccelerationStructureBuildRangeInfoKHR::default();
        let ranges = (structure.geometries.iter()).map(|it| range.primitive_count(it.primitives));
        let ranges: Vec<_> = ranges.collect();
        // SAFETY: the infos point at live data, and the buffers have the sizes that were asked for.
        unsafe {
            (gpu.structures()).cmd_build_acceleration_structures(self.handle, &[info], &[&ranges])
        };
        self.barrier()
    }

    pub fn copy_structure(
        &self,
        from: &Structure,
        to: &Structure,
        mode: vk::CopyAccelerationStructureModeKHR,
    ) -> &Self {
        let (gpu, from, to) = (self.gpu, from.handle, to.handle);
        // SAFETY: `from` is built, and `to` is as large.
        unsafe {
            if gpu.dialect == Dialect::Nv {
                let (from, to) = (Handle::from_raw(from), Handle::from_raw(to));
                (gpu.nv).cmd_copy_acceleration_structure(self.handle, to, from, mode);
            } else {
                let info = vk::CopyAccelerationStructureInfoKHR::default().mode(mode);
                let info = info.src(Handle::from_raw(from)).dst(Handle::from_raw(to));
                (gpu.structures()).cmd_copy_acceleration_structure(self.handle, &info);
            }
        }
        self.barrier()
    }
}

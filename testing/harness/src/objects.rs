//! The objects that a pipeline is made from, and ready-made valid pipelines.

use crate::{Dialect, Gpu, Group, Kind, Pipeline, Stage, UNUSED, shaders};
use ash::vk::{self, Handle};
use std::ffi::CString;

pub const RAY_STAGES: vk::ShaderStageFlags = vk::ShaderStageFlags::from_raw(0x3f00);

/// One descriptor that every ray tracing stage sees.
pub fn binding(number: u32, kind: vk::DescriptorType) -> vk::DescriptorSetLayoutBinding<'static> {
    vk::DescriptorSetLayoutBinding::default()
        .binding(number)
        .descriptor_type(kind)
        .descriptor_count(1)
        .stage_flags(RAY_STAGES)
}

impl Gpu {
    pub fn module(&self, code: &[u32]) -> vk::ShaderModule {
        let info = vk::ShaderModuleCreateInfo::default().code(code);
        // SAFETY: the info points at its code.
        unsafe { self.device.create_shader_module(&info, None) }.expect("vkCreateShaderModule")
    }

    pub fn stage(&self, kind: Kind, code: &[u32]) -> Stage {
        Stage::new(kind.stage(), self.module(code))
    }

    /// A stage compiled by `shaders::ray_glsl` for this device's dialect.
    pub fn glsl(&self, kind: Kind, body: &str) -> Stage {
        self.stage(kind, &shaders::ray_glsl(self.dialect, kind, body))
    }

    pub fn stock(&self, kind: Kind) -> Stage {
        self.glsl(kind, kind.stock_source())
    }

    pub fn set_layout(
        &self,
        bindings: &[vk::DescriptorSetLayoutBinding],
    ) -> vk::DescriptorSetLayout {
        self.set_layout_from(&vk::DescriptorSetLayoutCreateInfo::default().bindings(bindings))
    }

    pub fn set_layout_from(
        &self,
        info: &vk::DescriptorSetLayoutCreateInfo,
    ) -> vk::DescriptorSetLayout {
        // SAFETY: the info's lifetime covers what it points at.
        unsafe { self.device.create_descriptor_set_layout(info, None) }.expect("a set layout")
    }

    pub fn layout(
        &self,
        sets: &[vk::DescriptorSetLayout],
        push_constants: &[vk::PushConstantRange],
    ) -> vk::PipelineLayout {
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(sets);
        self.layout_from(&info.push_constant_ranges(push_constants))
    }

    pub fn layout_from(&self, info: &vk::PipelineLayoutCreateInfo) -> vk::PipelineLayout {
        // SAFETY: the info's lifetime covers what it points at.
        unsafe { self.device.create_pipeline_layout(info, None) }.expect("a pipeline layout")
    }

    /// Binding 0, where the stock ray generation shader has its acceleration structure.
    pub fn scene_binding(&self) -> vk::DescriptorSetLayoutBinding<'static> {
        match self.dialect {
            Dialect::Khr => binding(0, vk::DescriptorType::ACCELERATION_STRUCTURE_KHR),
            Dialect::Nv => binding(0, vk::DescriptorType::ACCELERATION_STRUCTURE_NV),
        }
    }

    /// One set, with the scene binding and these.
    pub fn layout_with(&self, more: &[vk::DescriptorSetLayoutBinding]) -> vk::PipelineLayout {
        let set = self.set_layout(&[&[self.scene_binding()], more].concat());
        self.layout(&[set], &[])
    }

    /// Stages and groups 0, 1 and 2 are the stock ray generation, miss and closest hit shaders.
    pub fn pipeline(&self) -> Pipeline {
        self.pipeline_of([Kind::RayGen, Kind::Miss, Kind::ClosestHit].map(|kind| self.stock(kind)))
    }

    /// A single ray generation shader that uses no resource.
    pub fn bare_pipeline(&self) -> Pipeline {
        self.pipeline_of([self.glsl(Kind::RayGen, "void main() {}")])
    }

    /// These stages, each in a group of its own, with the scene binding and a depth of 1.
    pub fn pipeline_of(&self, stages: impl IntoIterator<Item = Stage>) -> Pipeline {
        let stages: Vec<_> = stages.into_iter().collect();
        let groups = stages
            .iter()
            .zip(0..)
            .map(|(stage, index)| match stage.stage {
                vk::ShaderStageFlags::CLOSEST_HIT_KHR => Group::triangles(index, UNUSED),
                vk::ShaderStageFlags::ANY_HIT_KHR => Group::triangles(UNUSED, index),
                vk::ShaderStageFlags::INTERSECTION_KHR => Group::procedural(index, UNUSED, UNUSED),
                _ => Group::general(index),
            });
        Pipeline {
            groups: groups.collect(),
            stages,
            ..Pipeline::empty(self.layout_with(&[]))
        }
    }

    /// A library of these stock stages.
    pub fn library_of(&self, kinds: &[Kind]) -> Pipeline {
        self.pipeline_of(kinds.iter().map(|kind| self.stock(*kind)))
            .library()
    }

    pub fn compute_pipeline(&self, flags: vk::PipelineCreateFlags) -> vk::Pipeline {
        self.compute_pipeline_of(Kind::Compute.stock_source(), self.layout(&[], &[]), flags)
    }

    pub fn compute_pipeline_of(
        &self,
        body: &str,
        layout: vk::PipelineLayout,
        flags: vk::PipelineCreateFlags,
    ) -> vk::Pipeline {
        let stage = vk::PipelineShaderStageCreateInfo::default()
            .stage(vk::ShaderStageFlags::COMPUTE)
            .module(self.glsl(Kind::Compute, body).module)
            .name(c"main");
        let info = vk::ComputePipelineCreateInfo::default()
            .flags(flags)
            .stage(stage);
        let infos = [info.layout(layout)];
        // SAFETY: the info's lifetime covers what it points at.
        let created = unsafe {
            self.device
                .create_compute_pipelines(Default::default(), &infos, None)
        };
        created.expect("a compute pipeline")[0]
    }

    pub fn sampler(&self, info: &vk::SamplerCreateInfo) -> vk::Sampler {
        // SAFETY: the info's lifetime covers what it points at.
        unsafe { self.device.create_sampler(info, None) }.expect("a sampler")
    }

    /// Asks for the handles of these groups, with room for exactly them.
    pub fn group_handles(&self, pipeline: vk::Pipeline, first: u32, count: u32) -> vk::Result {
        let mut data = vec![0u8; 32 * count as usize];
        let query = match self.dialect {
            Dialect::Khr => self.khr.fp().get_ray_tracing_shader_group_handles_khr,
            Dialect::Nv => self.nv.fp().get_ray_tracing_shader_group_handles_nv,
        };
        // SAFETY: the buffer is as large as it is said to be.
        unsafe {
            query(
                self.handle(),
                pipeline,
                first,
                count,
                data.len(),
                data.as_mut_ptr().cast(),
            )
        }
    }

    pub fn cache(&self, flags: vk::PipelineCacheCreateFlags) -> vk::PipelineCache {
        let info = vk::PipelineCacheCreateInfo::default().flags(flags);
        // SAFETY: the info has no pointer.
        unsafe { self.device.create_pipeline_cache(&info, None) }.expect("a pipeline cache")
    }

    pub fn operation(&self) -> vk::DeferredOperationKHR {
        // SAFETY: the device has the extension, or ash panics.
        unsafe { self.deferred.create_deferred_operation(None) }.expect("a deferred operation")
    }

    pub fn join(&self, operation: vk::DeferredOperationKHR) -> vk::Result {
        // SAFETY: the test driver takes any handle; other drivers get live ones.
        unsafe { (self.deferred.fp().deferred_operation_join_khr)(self.handle(), operation) }
    }

    pub fn result_of(&self, operation: vk::DeferredOperationKHR) -> vk::Result {
        // SAFETY: as in `join`.
        unsafe { (self.deferred.fp().get_deferred_operation_result_khr)(self.handle(), operation) }
    }

    /// Gives an object its debug name, and returns the object.
    pub fn name<T: Handle + Copy>(&self, object: T, name: impl Into<Vec<u8>>) -> T {
        let name = CString::new(name).unwrap();
        let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(object);
        let utils = ash::ext::debug_utils::Device::new(&self.instance.raw, &self.device);
        // SAFETY: the name outlives the call.
        unsafe { utils.set_debug_utils_object_name(&info.object_name(&name)) }.unwrap();
        object
    }

    /// Destroys an object, and returns its dead handle.
    pub fn destroy<T: Handle + Copy>(&self, object: T) -> T {
        use vk::ObjectType as Type;
        let (device, raw) = (&self.device, object.as_raw());
        fn typed<T: Handle>(raw: u64) -> T {
            T::from_raw(raw)
        }
        // SAFETY: as in `join`.
        unsafe {
            match T::TYPE {
                Type::SHADER_MODULE => device.destroy_shader_module(typed(raw), None),
                Type::SAMPLER => device.destroy_sampler(typed(raw), None),
                Type::DESCRIPTOR_SET_LAYOUT => {
                    device.destroy_descriptor_set_layout(typed(raw), None)
                }
                Type::PIPELINE_LAYOUT => device.destroy_pipeline_layout(typed(raw), None),
                Type::PIPELINE_CACHE => device.destroy_pipeline_cache(typed(raw), None),
                Type::PIPELINE => device.destroy_pipeline(typed(raw), None),
                Type::DEFERRED_OPERATION_KHR => {
                    self.deferred.destroy_deferred_operation(typed(raw), None)
                }
                Type::VALIDATION_CACHE_EXT => {
                    let commands =
                        ash::ext::validation_cache::Device::new(&self.instance.raw, device);
                    (commands.fp().destroy_validation_cache_ext)(
                        self.handle(),
                        typed(raw),
                        std::ptr::null(),
                    )
                }
                other => panic!("the harness cannot destroy a {other:?}"),
            }
        }
        object
    }
}

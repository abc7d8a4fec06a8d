//! Plain data to Vulkan structs.

use crate::{Group, Pipeline};
use ash::vk::{self, StructureType};
use std::ptr;

/// The structs of one pipeline, wired together. An NV call is made from them after the pokes, and
/// keeps what those broke: a wrong `sType`, a null array, a count.
pub struct Raw {
    pub info: vk::RayTracingPipelineCreateInfoKHR<'static>,
    pub stages: Vec<vk::PipelineShaderStageCreateInfo<'static>>,
    /// One for each stage, whether or not the stage points at it.
    pub specializations: Vec<vk::SpecializationInfo<'static>>,
    pub groups: Vec<vk::RayTracingShaderGroupCreateInfoKHR<'static>>,
    pub library_info: vk::PipelineLibraryCreateInfoKHR<'static>,
    pub interface: vk::RayTracingPipelineInterfaceCreateInfoKHR<'static>,
    pub dynamic_state: vk::PipelineDynamicStateCreateInfo<'static>,
    pub flags2: vk::PipelineCreateFlags2CreateInfoKHR<'static>,
    nv_groups: Vec<vk::RayTracingShaderGroupCreateInfoNV<'static>>,
    /// Owns the names, chains and arrays.
    source: Pipeline,
}

/// An empty array is null, as C programs have it.
fn array<T>(items: &[T]) -> (u32, *const T) {
    let start = if items.is_empty() {
        ptr::null()
    } else {
        items.as_ptr()
    };
    (items.len() as u32, start)
}

fn lower_group(group: &Group) -> vk::RayTracingShaderGroupCreateInfoKHR<'static> {
    static HANDLE: [u8; 64] = [1; 64];
    let handle = if group.replayed {
        HANDLE.as_ptr()
    } else {
        ptr::null()
    };
    vk::RayTracingShaderGroupCreateInfoKHR::default()
        .ty(group.kind)
        .general_shader(group.general)
        .closest_hit_shader(group.closest_hit)
        .any_hit_shader(group.any_hit)
        .intersection_shader(group.intersection)
        .shader_group_capture_replay_handle(handle.cast())
}

fn nv_type(khr: StructureType) -> StructureType {
    match khr {
        StructureType::RAY_TRACING_PIPELINE_CREATE_INFO_KHR => {
            StructureType::RAY_TRACING_PIPELINE_CREATE_INFO_NV
        }
        StructureType::RAY_TRACING_SHADER_GROUP_CREATE_INFO_KHR => {
            StructureType::RAY_TRACING_SHADER_GROUP_CREATE_INFO_NV
        }
        poked => poked,
    }
}

impl Raw {
    /// Boxed, because the structs point at each other.
    pub(crate) fn new(pipeline: &Pipeline) -> Box<Self> {
        let mut raw = Box::new(Self {
            info: Default::default(),
            stages: vec![Default::default(); pipeline.stages.len()],
            specializations: vec![Default::default(); pipeline.stages.len()],
            groups: pipeline.groups.iter().map(lower_group).collect(),
            library_info: Default::default(),
            interface: Default::default(),
            dynamic_state: Default::default(),
            flags2: Default::default(),
            nv_groups: Vec::new(),
            source: pipeline.clone(),
        });
        raw.wire_stages();
        raw.wire_info();
        pipeline.pokes.iter().for_each(|poke| poke(&mut raw));
        raw
    }

    fn wire_stages(&mut self) {
        let targets = self.stages.iter_mut().zip(&mut self.specializations);
        for (stage, (out, constants)) in self.source.stages.iter_mut().zip(targets) {
            *out = out
                .flags(stage.flags)
                .stage(stage.stage)
                .module(stage.module);
            out.p_next = stage.chain.link();
            out.p_name = stage.name.as_ptr();
            if let Some(specialization) = &stage.specialization {
                (constants.map_entry_count, constants.p_map_entries) =
                    array(&specialization.entries);
                constants.data_size = specialization.data.len();
                constants.p_data = array(&specialization.data).1.cast();
                out.p_specialization_info = constants;
            }
        }
    }

    fn wire_info(&mut self) {
        let Self { info, source, .. } = self;
        *info = info
            .flags(source.flags)
            .max_pipeline_ray_recursion_depth(source.depth)
            .layout(source.layout)
            .base_pipeline_handle(source.base)
            .base_pipeline_index(source.base_index);
        (info.stage_count, info.p_stages) = array(&self.stages);
        (info.group_count, info.p_groups) = array(&self.groups);
        info.p_next = source.chain.link();
        if let Some(flags) = source.flags2 {
            self.flags2.flags = vk::PipelineCreateFlags2KHR::from_raw(flags);
            self.flags2.p_next = info.p_next;
            info.p_next = (&raw const self.flags2).cast();
        }
        if let Some(libraries) = &source.libraries {
            let out = &mut self.library_info;
            (out.library_count, out.p_libraries) = array(libraries);
            info.p_library_info = out;
        }
        if let Some((payload, attribute)) = source.interface {
            self.interface.max_pipeline_ray_payload_size = payload;
            self.interface.max_pipeline_ray_hit_attribute_size = attribute;
            info.p_library_interface = &self.interface;
        }
        if let Some(states) = &source.dynamic_states {
            let out = &mut self.dynamic_state;
            (out.dynamic_state_count, out.p_dynamic_states) = array(states);
            info.p_dynamic_state = out;
        }
    }

    pub(crate) fn nv_info(&mut self) -> vk::RayTracingPipelineCreateInfoNV<'static> {
        let groups = self
            .groups
            .iter()
            .map(|group| vk::RayTracingShaderGroupCreateInfoNV {
                s_type: nv_type(group.s_type),
                p_next: group.p_next,
                ty: group.ty,
                general_shader: group.general_shader,
                closest_hit_shader: group.closest_hit_shader,
                any_hit_shader: group.any_hit_shader,
                intersection_shader: group.intersection_shader,
                ..Default::default()
            });
        self.nv_groups = groups.collect();
        let info = &self.info;
        vk::RayTracingPipelineCreateInfoNV {
            s_type: nv_type(info.s_type),
            p_next: info.p_next,
            flags: info.flags,
            stage_count: info.stage_count,
            p_stages: info.p_stages,
            group_count: info.group_count,
            p_groups: if info.p_groups.is_null() {
                ptr::null()
            } else {
                self.nv_groups.as_ptr()
            },
            max_recursion_depth: info.max_pipeline_ray_recursion_depth,
            layout: info.layout,
            base_pipeline_handle: info.base_pipeline_handle,
            base_pipeline_index: info.base_pipeline_index,
            ..Default::default()
        }
    }
}

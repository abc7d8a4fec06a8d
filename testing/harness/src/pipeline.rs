//! A ray tracing pipeline as plain data, the same for both dialects.

use crate::{Chain, Raw, keep};
use ash::vk;
use std::ffi::CString;
use std::sync::Arc;
use vk::RayTracingShaderGroupTypeKHR as GroupType;

pub const UNUSED: u32 = vk::SHADER_UNUSED_KHR;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    Khr,
    Nv,
}

#[derive(Clone, Default)]
pub struct Specialization {
    pub entries: Vec<vk::SpecializationMapEntry>,
    pub data: Vec<u8>,
}

#[derive(Clone)]
pub struct Stage {
    pub stage: vk::ShaderStageFlags,
    pub module: vk::ShaderModule,
    pub name: CString,
    pub flags: vk::PipelineShaderStageCreateFlags,
    pub specialization: Option<Specialization>,
    pub chain: Chain,
}

impl Stage {
    pub fn new(stage: vk::ShaderStageFlags, module: vk::ShaderModule) -> Self {
        Self {
            stage,
            module,
            name: c"main".into(),
            flags: Default::default(),
            specialization: None,
            chain: Chain::default(),
        }
    }

    /// No module: the code is chained to the stage.
    pub fn inline(stage: vk::ShaderStageFlags, code: &[u32]) -> Self {
        let info = vk::ShaderModuleCreateInfo::default().code(keep(code.to_vec()));
        Self::new(stage, vk::ShaderModule::null()).with(info)
    }

    /// No code: an identifier of this size stands for it.
    pub fn identified(stage: vk::ShaderStageFlags, size: usize) -> Self {
        let info = vk::PipelineShaderStageModuleIdentifierCreateInfoEXT::default();
        Self::new(stage, vk::ShaderModule::null()).with(info.identifier(keep(vec![0x1d; size])))
    }

    pub fn entry(mut self, name: &str) -> Self {
        self.name = CString::new(name).unwrap();
        self
    }

    /// Adds one specialization constant, as in `.constant(0, 4u32.to_ne_bytes())`.
    pub fn constant(mut self, id: u32, bytes: impl AsRef<[u8]>) -> Self {
        let Specialization { entries, data } = self.specialization.get_or_insert_default();
        entries.push(vk::SpecializationMapEntry {
            constant_id: id,
            offset: data.len() as u32,
            size: bytes.as_ref().len(),
        });
        data.extend(bytes.as_ref());
        self
    }

    /// Appends a struct to the chain.
    pub fn with(mut self, link: impl Copy + 'static) -> Self {
        self.chain.push(link);
        self
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Group {
    pub kind: GroupType,
    pub general: u32,
    pub closest_hit: u32,
    pub any_hit: u32,
    pub intersection: u32,
    /// Whether `pShaderGroupCaptureReplayHandle` is given.
    pub replayed: bool,
}

impl Group {
    pub fn general(general: u32) -> Self {
        Self {
            kind: GroupType::GENERAL,
            general,
            ..Self::triangles(UNUSED, UNUSED)
        }
    }

    pub fn triangles(closest_hit: u32, any_hit: u32) -> Self {
        Self {
            kind: GroupType::TRIANGLES_HIT_GROUP,
            general: UNUSED,
            closest_hit,
            any_hit,
            intersection: UNUSED,
            replayed: false,
        }
    }

    pub fn procedural(intersection: u32, closest_hit: u32, any_hit: u32) -> Self {
        let kind = GroupType::PROCEDURAL_HIT_GROUP;
        Self {
            kind,
            intersection,
            ..Self::triangles(closest_hit, any_hit)
        }
    }
}

type Poke = Arc<dyn Fn(&mut Raw) + Send + Sync>;

#[derive(Clone)]
pub struct Pipeline {
    pub flags: vk::PipelineCreateFlags,
    /// Chains a `VkPipelineCreateFlags2CreateInfo`.
    pub flags2: Option<u64>,
    pub stages: Vec<Stage>,
    pub groups: Vec<Group>,
    pub depth: u32,
    pub libraries: Option<Vec<vk::Pipeline>>,
    /// The greatest payload and hit attribute sizes.
    pub interface: Option<(u32, u32)>,
    pub dynamic_states: Option<Vec<vk::DynamicState>>,
    pub layout: vk::PipelineLayout,
    pub base: vk::Pipeline,
    pub base_index: i32,
    pub chain: Chain,
    pub pokes: Vec<Poke>,
}

impl Pipeline {
    const ROOMY_INTERFACE: (u32, u32) = (256, 32);

    /// No stage, no group.
    pub fn empty(layout: vk::PipelineLayout) -> Self {
        Self {
            flags: Default::default(),
            flags2: None,
            stages: Vec::new(),
            groups: Vec::new(),
            depth: 1,
            libraries: None,
            interface: None,
            dynamic_states: None,
            layout,
            base: vk::Pipeline::null(),
            base_index: -1,
            chain: Chain::default(),
            pokes: Vec::new(),
        }
    }

    /// Adds flags, to flags2 if the pipeline has that.
    pub fn flag(mut self, flags: vk::PipelineCreateFlags) -> Self {
        match &mut self.flags2 {
            Some(flags2) => *flags2 |= u64::from(flags.as_raw()),
            None => self.flags |= flags,
        }
        self
    }

    /// Moves the flags to flags2, and adds these.
    pub fn flag2(mut self, flags: u64) -> Self {
        let moved = std::mem::take(&mut self.flags).as_raw();
        self.flags2 = Some(self.flags2.unwrap_or(moved.into()) | flags);
        self
    }

    /// Adds bits from [`crate::flags`], in flags2 only if they or the pipeline need that.
    pub fn bits(self, bits: u64) -> Self {
        match i32::try_from(bits) {
            Ok(low) => self.flag(vk::PipelineCreateFlags::from_raw(low as u32)),
            Err(_) => self.flag2(bits),
        }
    }

    pub fn group(mut self, group: Group) -> Self {
        self.groups.push(group);
        self
    }

    /// Appends a stage that no group names yet.
    pub fn stage(mut self, stage: Stage) -> Self {
        self.stages.push(stage);
        self
    }

    pub fn depth(self, depth: u32) -> Self {
        Self { depth, ..self }
    }

    pub fn layout(self, layout: vk::PipelineLayout) -> Self {
        Self { layout, ..self }
    }

    /// The descriptor heap flag, which rules a layout out.
    pub fn on_heap(self) -> Self {
        self.layout(vk::PipelineLayout::null())
            .bits(crate::flags::DESCRIPTOR_HEAP)
    }

    /// The derivative flag, and both ways to name a base.
    pub fn derived(self, base: vk::Pipeline, base_index: i32) -> Self {
        Self {
            base,
            base_index,
            ..self
        }
        .bits(crate::flags::DERIVATIVE)
    }

    /// The library flag, and an interface unless there is one.
    pub fn library(mut self) -> Self {
        self.interface.get_or_insert(Self::ROOMY_INTERFACE);
        self.flag(vk::PipelineCreateFlags::LIBRARY_KHR)
    }

    /// These libraries, and an interface unless there is one.
    pub fn link(mut self, libraries: &[vk::Pipeline]) -> Self {
        self.interface.get_or_insert(Self::ROOMY_INTERFACE);
        self.libraries.get_or_insert_default().extend(libraries);
        self
    }

    /// Appends a struct to the chain.
    pub fn with(mut self, link: impl Copy + 'static) -> Self {
        self.chain.push(link);
        self
    }

    /// Changes plain fields in the middle of an expression.
    pub fn change(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    /// Changes the raw structs just before the call.
    pub fn poke(mut self, poke: impl Fn(&mut Raw) + Send + Sync + 'static) -> Self {
        self.pokes.push(Arc::new(poke));
        self
    }
}

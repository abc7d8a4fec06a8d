//! The ray tracing pipeline, right or with one mistake.

use super::Result;
use super::gpu::Gpu;
use ash::vk::{self, DescriptorType, ShaderStageFlags as Stage};
use std::fs::{self, File};
use std::process::Command;

#[derive(Clone, Copy, PartialEq)]
pub enum Mistake {
    StalePayload,
    ShallowRecursion,
    HiddenBinding,
    WrongIndex,
}

impl Mistake {
    pub const ALL: [(Self, &str); 4] = [
        (
            Self::StalePayload,
            "A miss shader has an old copy of the payload",
        ),
        (
            Self::ShallowRecursion,
            "Shadow rays were added, but the recursion depth stayed 1",
        ),
        (
            Self::HiddenBinding,
            "Shadow rays were added, but only ray generation sees the scene",
        ),
        (
            Self::WrongIndex,
            "A second miss shader was inserted, and the hit group was not renumbered",
        ),
    ];
}

/// Its groups are ray generation, the two miss shaders, and the hit group.
pub struct Pipeline<'a> {
    pub handle: vk::Pipeline,
    pub layout: vk::PipelineLayout,
    pub set_layout: vk::DescriptorSetLayout,
    modules: Vec<vk::ShaderModule>,
    gpu: &'a Gpu,
}

/// `-g` keeps names and lines, which make the findings easier to read.
fn compile(file: &str) -> Result<Vec<u32>> {
    let output =
        std::env::current_exe()?.with_file_name(format!("demo-{}.spv", std::process::id()));
    let status = Command::new("glslangValidator")
        .current_dir(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/examples/demo/shaders"
        ))
        .args(["--quiet", "-g", "--target-env", "vulkan1.2", file, "-o"])
        .arg(&output)
        .status()
        .map_err(|error| format!("cannot run glslangValidator: {error}"))?;
    if !status.success() {
        return Err(format!("{file} does not compile").into());
    }
    let code = ash::util::read_spv(&mut File::open(&output)?)?;
    fs::remove_file(output)?;
    Ok(code)
}

fn group(
    kind: vk::RayTracingShaderGroupTypeKHR,
) -> vk::RayTracingShaderGroupCreateInfoKHR<'static> {
    vk::RayTracingShaderGroupCreateInfoKHR::default()
        .ty(kind)
        .general_shader(vk::SHADER_UNUSED_KHR)
        .closest_hit_shader(vk::SHADER_UNUSED_KHR)
        .any_hit_shader(vk::SHADER_UNUSED_KHR)
        .intersection_shader(vk::SHADER_UNUSED_KHR)
}

impl<'a> Pipeline<'a> {
    pub const GROUPS: u32 = 4;

    pub fn new(gpu: &'a Gpu, mistake: Option<Mistake>) -> Result<Self> {
        let (mut sky, mut depth, mut closest_hit) = ("sky.rmiss", 2, 3);
        let mut tracers = Stage::RAYGEN_KHR | Stage::CLOSEST_HIT_KHR;
        match mistake {
            Some(Mistake::StalePayload) => sky = "old_sky.rmiss",
            Some(Mistake::ShallowRecursion) => depth = 1,
            Some(Mistake::HiddenBinding) => tracers = Stage::RAYGEN_KHR,
            Some(Mistake::WrongIndex) => closest_hit = 2,
            None => {}
        }

        let shaders = [
            (Stage::RAYGEN_KHR, "camera.rgen"),
            (Stage::MISS_KHR, sky),
            (Stage::MISS_KHR, "shadow.rmiss"),
            (Stage::CLOSEST_HIT_KHR, "surface.rchit"),
        ];
        let general = group(vk::RayTracingShaderGroupTypeKHR::GENERAL);
        let groups = [
            general.general_shader(0),
            general.general_shader(1),
            general.general_shader(2),
            group(vk::RayTracingShaderGroupTypeKHR::TRIANGLES_HIT_GROUP)
                .closest_hit_shader(closest_hit),
        ];
        let bindings = [
            (0, DescriptorType::ACCELERATION_STRUCTURE_KHR, tracers),
            (1, DescriptorType::STORAGE_BUFFER, Stage::RAYGEN_KHR),
            (2, DescriptorType::STORAGE_BUFFER, Stage::CLOSEST_HIT_KHR),
        ];
        let bindings = bindings.map(|(number, kind, stages)| {
            let binding = vk::DescriptorSetLayoutBinding::default().binding(number);
            binding
                .descriptor_type(kind)
                .descriptor_count(1)
                .stage_flags(stages)
        });

        let mut made = Self {
            handle: Default::default(),
            layout: Default::default(),
            set_layout: Default::default(),
            modules: Vec::new(),
            gpu,
        };
        // SAFETY: the infos point at live data. With a mistake, a layer has to stop the last call.
        unsafe {
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            made.set_layout = gpu.device.create_descriptor_set_layout(&info, None)?;
            let info = vk::PipelineLayoutCreateInfo::default()
                .set_layouts(std::slice::from_ref(&made.set_layout));
            made.layout = gpu.device.create_pipeline_layout(&info, None)?;

            let mut stages = Vec::new();
            for (stage, file) in shaders {
                let code = compile(file)?;
                let module = gpu.device.create_shader_module(
                    &vk::ShaderModuleCreateInfo::default().code(&code),
                    None,
                )?;
                made.modules.push(module);
                stages.push(
                    vk::PipelineShaderStageCreateInfo::default()
                        .stage(stage)
                        .module(module)
                        .name(c"main"),
                );
            }
            let info = vk::RayTracingPipelineCreateInfoKHR::default()
                .stages(&stages)
                .groups(&groups)
                .max_pipeline_ray_recursion_depth(depth)
                .layout(made.layout);
            let created = gpu.pipelines.create_ray_tracing_pipelines(
                Default::default(),
                Default::default(),
                &[info],
                None,
            );
            made.handle = created
                .map_err(|(_, error)| format!("vkCreateRayTracingPipelinesKHR: {error:?}"))?[0];
        }
        Ok(made)
    }
}

impl Drop for Pipeline<'_> {
    fn drop(&mut self) {
        let device = &self.gpu.device;
        // SAFETY: each handle is null or ours, and the device is idle outside `submit`.
        unsafe {
            device.destroy_pipeline(self.handle, None);
            device.destroy_pipeline_layout(self.layout, None);
            device.destroy_descriptor_set_layout(self.set_layout, None);
            for module in &self.modules {
                device.destroy_shader_module(*module, None);
            }
        }
    }
}

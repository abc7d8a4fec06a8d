//! Short ways to write the cases that have a regular shape.

use raylint_harness::*;
use std::ffi::c_void;

pub const REPLAY: &str = "rayTracingPipelineShaderGroupHandleCaptureReplay";
pub const MICROMAP_KHR: &str = "VkPhysicalDeviceOpacityMicromapFeaturesKHR::micromap";
pub const MICROMAP_EXT: &str = "VkPhysicalDeviceOpacityMicromapFeaturesEXT::micromap";
/// No enumeration has this value, and no structure has it as its type.
pub const UNKNOWN: i32 = 1_999_999_000;

/// The id of a rule of the create info, in both dialects.
pub fn info(name: &str) -> String {
    format!("VkRayTracingPipelineCreateInfo*-{name}")
}

pub fn khr(name: &str) -> String {
    info(name).replace('*', "KHR")
}

pub fn nv(name: &str) -> String {
    info(name).replace('*', "NV")
}

pub fn command(name: &str) -> String {
    format!("vkCreateRayTracingPipelines*-{name}")
}

pub fn stage(name: &str) -> String {
    format!("VkPipelineShaderStageCreateInfo-{name}")
}

/// Everything that any create flag needs, so that only the rule under test can object.
pub fn everything(setup: Setup) -> Setup {
    let features = [
        "rayTracingPipeline",
        "accelerationStructure",
        "rayTraversalPrimitiveCulling",
        "rayTracingMotionBlur",
        "pipelineCreationCacheControl",
        "pipelineProtectedAccess",
        "pipelineBinaries",
        "pipelineOpacityMicromap",
        "pipelineRobustness",
        "displacementMicromap",
        "descriptorBuffer",
        "descriptorHeap",
        "shader64BitIndexing",
        "shaderModuleIdentifier",
        "subgroupSizeControl",
        "computeFullSubgroups",
        "VkPhysicalDeviceDeviceGeneratedCommandsFeaturesNV::deviceGeneratedCommands",
        "VkPhysicalDeviceDeviceGeneratedCommandsFeaturesEXT::deviceGeneratedCommands",
        REPLAY,
        MICROMAP_KHR,
        MICROMAP_EXT,
    ];
    let mut setup = features.into_iter().fold(setup, Setup::feature);
    setup.instance_extensions.push("VK_EXT_validation_features");
    setup.extension("VK_KHR_deferred_host_operations")
}

/// Creates the pipeline that `make` describes, on a device that has `everything`.
pub fn creating(id: &str, make: impl Fn(&Test, &Gpu) -> Pipeline + Send + Sync + 'static) -> Case {
    rule(id, move |t| {
        let gpu = t.gpu_with(everything);
        gpu.create(&make(t, &gpu));
    })
}

/// The same pipeline twice: the mistake is that the feature is off. Its extension stays on.
pub fn needing(
    id: &str,
    feature: &'static str,
    make: impl Fn(&Gpu) -> Pipeline + Send + Sync + 'static,
) -> Case {
    rule(id, move |t| {
        let gpu = t.gpu_with(|setup| {
            let setup = everything(setup).feature(feature);
            t.pick(setup.clone().feature_off(feature), setup)
        });
        gpu.create(&make(&gpu));
    })
}

/// A valid pipeline that has every optional part; the mistake is `poke`.
pub fn poking(id: &str, poke: impl Fn(&mut Raw) + Copy + Send + Sync + 'static) -> Case {
    creating(id, move |t, gpu| {
        let mut pipeline = gpu.pipeline();
        pipeline.stages[1] = pipeline.stages[1].clone().constant(7, [0; 4]);
        if t.dialect == Dialect::Khr {
            pipeline = pipeline.link(&[gpu.create(&gpu.library_of(&[Kind::Miss]))]);
            let stack_size = vk::DynamicState::RAY_TRACING_PIPELINE_STACK_SIZE_KHR;
            pipeline.dynamic_states = Some(vec![stack_size]);
        }
        t.pick(pipeline.clone().poke(poke), pipeline)
    })
}

/// The stock pipeline with a change to its second stage, the miss shader.
pub fn with_miss(gpu: &Gpu, change: impl FnOnce(Stage) -> Stage) -> Pipeline {
    gpu.pipeline()
        .change(|p| p.stages[1] = change(p.stages[1].clone()))
}

pub fn stock_code(gpu: &Gpu, kind: Kind) -> Vec<u32> {
    shaders::ray_glsl(gpu.dialect, kind, kind.stock_source())
}

/// An address in the first page, which no process maps.
pub fn tiny<T>() -> *const T {
    std::ptr::without_provenance(16)
}

/// An address that looks real and belongs to no process, so that reading it crashes.
pub fn unreadable<T>() -> *const T {
    std::ptr::without_provenance(usize::MAX << 28)
}

/// A structure of this type whose members are all zero.
pub fn zeroed(s_type: i32) -> *const c_void {
    keep_one(Chain::default())
        .push_words(vk::StructureType::from_raw(s_type), &[])
        .link()
}

pub fn feedback(stages: usize) -> vk::PipelineCreationFeedbackCreateInfo<'static> {
    vk::PipelineCreationFeedbackCreateInfo::default()
        .pipeline_creation_feedback(keep_one(Default::default()))
        .pipeline_stage_creation_feedbacks(keep(vec![Default::default(); stages]))
}

/// Callbacks that are complete. The test driver never calls them.
pub fn allocator() -> &'static mut vk::AllocationCallbacks<'static> {
    type Memory = *mut c_void;
    type Scope = vk::SystemAllocationScope;
    extern "system" fn allocate(_: Memory, _: usize, _: usize, _: Scope) -> Memory {
        std::ptr::null_mut()
    }
    extern "system" fn reallocate(_: Memory, _: Memory, _: usize, _: usize, _: Scope) -> Memory {
        std::ptr::null_mut()
    }
    extern "system" fn free(_: Memory, _: Memory) {}
    let callbacks = vk::AllocationCallbacks::default().pfn_allocation(Some(allocate));
    keep_one(
        callbacks
            .pfn_reallocation(Some(reallocate))
            .pfn_free(Some(free)),
    )
}

/// Runs `meanwhile` while another thread's creation of `pipeline` is inside the driver.
pub fn during_creation(
    gpu: &Gpu,
    pipeline: &Pipeline,
    cache: vk::PipelineCache,
    meanwhile: impl FnOnce(),
) {
    let hold = gpu.driver().hold(match gpu.dialect {
        Dialect::Khr => "vkCreateRayTracingPipelinesKHR",
        Dialect::Nv => "vkCreateRayTracingPipelinesNV",
    });
    std::thread::scope(|scope| {
        scope.spawn(|| gpu.call(std::slice::from_ref(pipeline)).cache(cache).send());
        hold.wait_until_reached();
        meanwhile();
        drop(hold);
    });
}

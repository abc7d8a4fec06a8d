//! Pipeline layouts, and when a library's layout is compatible with the pipeline's.

use crate::support::*;
use raylint_harness::*;
use vk::DescriptorType as Type;

/// The arguments that a layout is made from. Each use makes new objects from them.
#[derive(Clone)]
struct Recipe {
    bindings: Vec<vk::DescriptorSetLayoutBinding<'static>>,
    binding_flags: Option<Vec<vk::DescriptorBindingFlags>>,
    set_flags: vk::DescriptorSetLayoutCreateFlags,
    mutable_types: Vec<Type>,
    sets: usize,
    push_constants: Vec<vk::PushConstantRange>,
}

impl Recipe {
    fn new() -> Self {
        let range = vk::PushConstantRange::default()
            .stage_flags(RAY_STAGES)
            .size(16);
        let kinds = [Type::MUTABLE_EXT, Type::STORAGE_BUFFER, Type::SAMPLER];
        Self {
            bindings: (0..)
                .zip(kinds)
                .map(|(number, kind)| binding(number, kind))
                .collect(),
            binding_flags: None,
            set_flags: Default::default(),
            mutable_types: vec![Type::STORAGE_BUFFER, Type::STORAGE_IMAGE],
            sets: 2,
            push_constants: vec![range],
        }
    }

    /// The last set is the one that varies.
    fn make(&self, gpu: &Gpu) -> vk::PipelineLayout {
        let lists =
            [vk::MutableDescriptorTypeListEXT::default().descriptor_types(&self.mutable_types)];
        let mut mutable =
            vk::MutableDescriptorTypeCreateInfoEXT::default().mutable_descriptor_type_lists(&lists);
        let mut flags = vk::DescriptorSetLayoutBindingFlagsCreateInfo::default();
        let mut info = vk::DescriptorSetLayoutCreateInfo::default()
            .flags(self.set_flags)
            .bindings(&self.bindings)
            .push_next(&mut mutable);
        if let Some(given) = &self.binding_flags {
            flags = flags.binding_flags(given);
            info = info.push_next(&mut flags);
        }
        let mut sets = vec![gpu.set_layout(&[]); self.sets - 1];
        sets.push(gpu.set_layout_from(&info));
        gpu.layout(&sets, &self.push_constants)
    }
}

fn open(t: &Test) -> Gpu {
    let features = [
        "mutableDescriptorType",
        "descriptorBindingPartiallyBound",
        "graphicsPipelineLibrary",
    ];
    t.gpu_with(|setup| features.into_iter().fold(setup, Setup::feature))
}

fn link(gpu: &Gpu, own: vk::PipelineLayout, theirs: vk::PipelineLayout) {
    let library = gpu.create(&gpu.library_of(&[Kind::Callable]).layout(theirs));
    gpu.destroy(theirs);
    gpu.create(&gpu.bare_pipeline().layout(own).link(&[library]));
}

fn with_sampler(gpu: &Gpu, sampler: vk::Sampler) -> vk::PipelineLayout {
    let samplers = [sampler];
    let immutable = binding(0, Type::SAMPLER).immutable_samplers(&samplers);
    gpu.layout(&[gpu.set_layout(&[immutable])], &[])
}

pub fn cases() -> Vec<Case> {
    let incompatible = khr("pLibraryInfo-03592");
    let mut cases = vec![
        rule(&incompatible, |t| {
            let gpu = open(t);
            let sampler = gpu.sampler(&Default::default());
            let other =
                gpu.sampler(&vk::SamplerCreateInfo::default().mag_filter(vk::Filter::LINEAR));
            link(
                &gpu,
                with_sampler(&gpu, sampler),
                with_sampler(&gpu, t.pick(other, sampler)),
            );
        })
        .named("immutable samplers"),
        scenario(
            "layouts are compatible whatever an ignored sampler pointer holds",
            |t| {
                let gpu = open(t);
                let mut theirs = Recipe::new();
                theirs.bindings[1].p_immutable_samplers = tiny();
                link(&gpu, Recipe::new().make(&gpu), theirs.make(&gpu));
            },
        ),
        scenario(
            "layouts are compatible whatever the order of their bindings",
            |t| {
                let gpu = open(t);
                let mut theirs = Recipe::new();
                theirs.bindings.swap(1, 2);
                link(&gpu, Recipe::new().make(&gpu), theirs.make(&gpu));
            },
        ),
        scenario(
            "a pipeline's layout may have more sets than its library's",
            |t| {
                let gpu = open(t);
                let sets = [(); 2].map(|()| gpu.set_layout(&[gpu.scene_binding()]));
                link(&gpu, gpu.layout(&sets, &[]), gpu.layout(&sets[..1], &[]));
            },
        ),
        scenario("a layout may hold a null set layout", |t| {
            let gpu = open(t);
            let sets = [
                gpu.set_layout(&[gpu.scene_binding()]),
                vk::DescriptorSetLayout::null(),
            ];
            gpu.create(&gpu.pipeline().layout(gpu.layout(&sets, &[])));
            if t.dialect == Dialect::Khr {
                link(&gpu, gpu.layout(&sets, &[]), gpu.layout(&sets, &[]));
            }
        })
        .both(),
        rule(&info("layout-12402"), |t| {
            let gpu = open(t);
            let flags = t.pick(
                vk::PipelineLayoutCreateFlags::INDEPENDENT_SETS_EXT,
                Default::default(),
            );
            let layout = gpu.layout_from(&vk::PipelineLayoutCreateInfo::default().flags(flags));
            gpu.create(&gpu.bare_pipeline().layout(layout));
        }),
        creating(&khr("None-11369"), |t, gpu| {
            t.pick(gpu.pipeline().layout(Default::default()), gpu.pipeline())
        })
        .nv(&nv("None-11368"))
        .mentions(&["pCreateInfos[0].layout"]),
        creating(&info("flags-11311"), |t, gpu| {
            gpu.bare_pipeline()
                .on_heap()
                .layout(t.pick(gpu.layout(&[], &[]), Default::default()))
        }),
    ];
    let differences: [(_, fn(&mut Recipe)); 12] = [
        ("descriptor type", |r| {
            r.bindings[1].descriptor_type = Type::UNIFORM_BUFFER
        }),
        ("descriptor count", |r| r.bindings[1].descriptor_count = 2),
        ("binding stages", |r| {
            r.bindings[1].stage_flags = vk::ShaderStageFlags::MISS_KHR
        }),
        ("binding number", |r| r.bindings[2].binding = 7),
        ("a binding less", |r| r.bindings.truncate(2)),
        ("binding flags", |r| {
            r.binding_flags = Some(vec![vk::DescriptorBindingFlags::PARTIALLY_BOUND; 3])
        }),
        ("set flags", |r| {
            r.set_flags = vk::DescriptorSetLayoutCreateFlags::UPDATE_AFTER_BIND_POOL
        }),
        ("mutable types", |r| r.mutable_types.truncate(1)),
        ("set number", |r| r.sets = 3),
        ("push constant size", |r| r.push_constants[0].size = 32),
        ("push constant stages", |r| {
            r.push_constants[0].stage_flags = vk::ShaderStageFlags::MISS_KHR
        }),
        ("no push constants", |r| r.push_constants.clear()),
    ];
    for (label, change) in differences {
        let case = rule(&incompatible, move |t| {
            let gpu = open(t);
            let mut changed = Recipe::new();
            change(&mut changed);
            link(
                &gpu,
                t.pick(Recipe::new(), changed.clone()).make(&gpu),
                changed.make(&gpu),
            );
        });
        cases.push(case.named(label).mentions(&["pLibraries[0]"]));
    }
    cases
}

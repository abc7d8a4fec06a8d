//! The arguments of each trace command.

use crate::support::*;
use raylint_harness::tracing::*;
use raylint_harness::*;
use vk::BufferUsageFlags as Usage;

/// Far enough apart for a case to move a region or widen its stride.
const SLOT: u64 = 8192;

/// A valid trace that reads no record but the first, with each region in a buffer of its own.
struct Roomy<'a> {
    rig: Rig<'a>,
    trace: Trace,
}

impl<'a> Roomy<'a> {
    fn new(gpu: &'a Gpu, command: TraceCommand) -> Self {
        Self::of(gpu, command, |pipeline| pipeline)
    }

    fn of(gpu: &'a Gpu, command: TraceCommand, change: impl FnOnce(Pipeline) -> Pipeline) -> Self {
        let pipeline = gpu.picture_pipeline_of([gpu.glsl(Kind::RayGen, "void main() {}")]);
        let rig = Rig::new(gpu, &change(pipeline), [&[0], &[], &[], &[]]);
        let trace = rig.trace().by(command);
        let mut roomy = Self { rig, trace };
        (0..4).for_each(|region| roomy.place(region, SLOT, Usage::SHADER_BINDING_TABLE_KHR));
        roomy
    }

    /// In a new buffer that is full of ray generation handles.
    fn place(&mut self, region: usize, size: u64, usage: Usage) {
        let bytes = self.rig.handles[0].repeat(size as usize / 32);
        let buffer = self.rig.gpu.buffer_of(&bytes, usage);
        self.trace.buffers[region] = buffer;
        self.trace.regions[region] = vk::StridedDeviceAddressRegionKHR {
            device_address: buffer.address,
            stride: 32,
            size: 32,
        };
    }

    /// The indirect arguments at an offset in a buffer that ends `cut` bytes early.
    fn indirect(&mut self, offset: usize, cut: usize, usage: Usage) -> Buffer {
        let bytes = [vec![0; offset], self.trace.indirect_bytes()].concat();
        let buffer = self.rig.gpu.buffer_of(&bytes[..bytes.len() - cut], usage);
        self.trace.indirect = Some(buffer.address + offset as u64);
        buffer
    }

    fn run(&self) {
        self.rig.run_with(&self.trace);
    }
}

fn changing(
    ending: &str,
    change: impl Fn(&Test, &mut Roomy) + Clone + Send + Sync + 'static,
) -> Vec<Case> {
    each_command(ending, move |t, command| {
        let gpu = open(t);
        let mut roomy = Roomy::new(&gpu, command);
        change(t, &mut roomy);
        roomy.run();
    })
}

fn null_pointer(region: usize) -> impl Fn(&Test, TraceCommand) + Clone {
    move |t, command| {
        let gpu = open(t);
        let mut roomy = Roomy::new(&gpu, command);
        let address = roomy.indirect(0, 0, Usage::INDIRECT_BUFFER).address;
        let mut pointers = roomy.trace.regions.each_ref().map(std::ptr::from_ref);
        pointers[region] = t.pick(std::ptr::null(), pointers[region]);
        let [first, miss, hit, callable] = pointers;
        let (commands, khr) = (gpu.commands(), gpu.khr.fp());
        let handle = commands
            .bind(roomy.rig.pipeline, &gpu.canvas(&gpu.top(&[])))
            .handle;
        // SAFETY: the test driver reads no argument.
        unsafe {
            match command {
                TraceCommand::Direct => {
                    (khr.cmd_trace_rays_khr)(handle, first, miss, hit, callable, 1, 1, 1)
                }
                _ => (khr.cmd_trace_rays_indirect_khr)(handle, first, miss, hit, callable, address),
            }
        }
        assert_eq!(commands.run(), vk::Result::SUCCESS);
    }
}

fn regions() -> Vec<Vec<Case>> {
    let names = ["raygen", "miss", "hit", "callable"];
    let pointers = ["pRaygen", "pMiss", "pHit", "pCallable"];
    let usage = ["03681", "03684", "03688", "03692"];
    let aligned = [
        ["03682", "02456"],
        ["03685", "02458"],
        ["03689", "02460"],
        ["03693", "02462"],
    ];
    let inside = ["02455", "02457", "02459", "02461"];
    let bound = ["04042", "04043", "04044", "04045"];
    let mut cases = Vec::new();
    for region in 0..4 {
        let (name, pointer) = (names[region], pointers[region]);
        let pointer = format!("{pointer}ShaderBindingTable-parameter");
        cases.push(each_command(&pointer, null_pointer(region)));
        let address = match region {
            RAY_GENERATION => "raygenShaderRecordAddress-parameter".to_owned(),
            _ => format!("{name}ShaderBindingTableAddress-parameter"),
        };
        for ending in [address, format!("{name}ShaderBindingTableBuffer-parameter")] {
            cases.push(changing(&ending, move |t, it| destroy_if(t, it, region)));
        }
        cases.push(changing(usage[region], move |t, it| {
            let usage = t.pick(Usage::STORAGE_BUFFER, Usage::SHADER_BINDING_TABLE_KHR);
            it.place(region, SLOT, usage);
        }));
        for ending in aligned[region] {
            let cases_of = changing(ending, move |t, it| {
                it.trace.regions[region].device_address += t.pick(32, 64)
            });
            cases.push(mentioning(cases_of, &["a multiple of 64"]));
        }
        cases.push(changing(inside[region], move |t, it| {
            it.trace.regions[region].device_address += t.pick(SLOT, SLOT - 64)
        }));
        cases.push(changing(bound[region], move |t, it| {
            if t.wrong {
                let handle = it.rig.gpu.unbound_buffer(SLOT, Usage::RAY_TRACING_NV);
                it.trace.buffers[region].handle = handle;
            }
        }));
    }
    cases
}

fn destroy_if(t: &Test, roomy: &Roomy, region: usize) {
    if t.wrong {
        roomy.rig.gpu.free(&roomy.trace.buffers[region]);
    }
}

fn strides() -> Vec<Vec<Case>> {
    let rules = [
        (MISS, ["03686", "02463"], ["04029", "02466"]),
        (HIT, ["03690", "02464"], ["04035", "02467"]),
        (CALLABLE, ["03694", "02465"], ["04041", "02468"]),
    ];
    let mut cases = Vec::new();
    for (region, multiples, limits) in rules {
        cases.extend(multiples.map(|ending| {
            changing(ending, move |t, it| {
                it.trace.regions[region].stride = t.pick(48, 0)
            })
        }));
        cases.extend(limits.map(|ending| {
            changing(ending, move |t, it| {
                it.trace.regions[region].stride = t.pick(4128, 4096)
            })
        }));
    }
    cases
}

fn extents() -> Vec<Vec<Case>> {
    let khr = (0..)
        .zip(["03638", "03639", "03640"])
        .map(|it| (it, 65535 * 1024));
    let nv = (0..).zip(["02469", "02470", "02471"]).map(|it| (it, 65535));
    let axis = |((axis, ending), most): ((usize, &str), u32)| {
        changing(ending, move |t, it| {
            it.trace.extent[axis] = most + t.pick(1, 0)
        })
    };
    let mut cases: Vec<_> = khr.chain(nv).map(axis).collect();
    cases.push(changing("03641", |t, it| {
        it.trace.extent = [1 << 15, 1 << 14, t.pick(3, 2)]
    }));
    cases
}

fn indirect() -> Vec<Vec<Case>> {
    const INDIRECT: Usage = Usage::INDIRECT_BUFFER;
    vec![
        changing("indirectDeviceAddress-parameter", |t, it| {
            let buffer = it.indirect(0, 0, INDIRECT);
            if t.wrong {
                it.rig.gpu.free(&buffer);
            }
        }),
        changing("03633", |t, it| {
            _ = it.indirect(0, 0, t.pick(Usage::STORAGE_BUFFER, INDIRECT))
        }),
        changing("03634", |t, it| _ = it.indirect(t.pick(2, 4), 0, INDIRECT)),
        changing("03636", |t, it| _ = it.indirect(8, t.pick(4, 0), INDIRECT)),
        each_command("03637", |t, command| {
            let feature = match command {
                TraceCommand::Indirect => "rayTracingPipelineTraceRaysIndirect",
                _ => "rayTracingPipelineTraceRaysIndirect2",
            };
            let gpu = t.gpu_with(|s| t.pick(s.clone().tracing().feature_off(feature), s.tracing()));
            Roomy::new(&gpu, command).run();
        }),
        each_command("04951", |t, command| {
            let gpu = t.gpu_with(|s| {
                (s.tracing().feature("rayTracingMotionBlur"))
                    .feature_if(!t.wrong, "rayTracingMotionBlurPipelineTraceRaysIndirect")
            });
            let motion = vk::PipelineCreateFlags::RAY_TRACING_ALLOW_MOTION_NV;
            Roomy::of(&gpu, command, |it| it.flag(motion)).run();
        }),
    ]
}

fn others() -> Vec<Vec<Case>> {
    vec![
        changing("04023", |t, it| {
            it.trace.regions[RAY_GENERATION].size = t.pick(64, 32)
        }),
        changing("deviceAddress-parameter", |t, it| destroy_if(t, it, HIT)),
        changing("04631", |t, it| {
            it.trace.regions[HIT].size = SLOT + t.pick(1, 0)
        }),
        changing("04632", |t, it| {
            it.place(MISS, 64, Usage::SHADER_BINDING_TABLE_KHR);
            it.trace.regions[MISS].stride = t.pick(96, 64);
        }),
        each_command("commonparent", |t, command| {
            let gpu = open(t);
            let other = gpu.instance.device(&Setup::new(t.dialect).tracing());
            let mut roomy = Roomy::new(&gpu, command);
            let buffer = t
                .pick(&other, &gpu)
                .buffer(SLOT, Usage::RAY_TRACING_NV, Place::Host);
            roomy.trace.buffers[MISS].handle = buffer.handle;
            roomy.run();
        }),
        each_command("09458", |t, command| {
            // The command that sets the size, and such a pipeline, are KHR's.
            let gpu = Instance::new(&both_dialects(), t.findings.clone()).device(&both_dialects());
            let mut roomy = Roomy::of(&gpu, command, with_dynamic_stack);
            roomy.rig.stack_size = t.pick(None, Some(64));
            roomy.run();
        }),
    ]
}

fn both_dialects() -> Setup {
    Setup::default().tracing().extension("VK_NV_ray_tracing")
}

pub fn with_dynamic_stack(pipeline: Pipeline) -> Pipeline {
    let states = vec![vk::DynamicState::RAY_TRACING_PIPELINE_STACK_SIZE_KHR];
    pipeline.change(|it| it.dynamic_states = Some(states))
}

fn null_addresses() -> Vec<Case> {
    let first = changing("03681", |t, it| {
        if t.wrong {
            it.trace.regions[RAY_GENERATION] = Default::default();
        }
    });
    let other = changing("04631", |t, it| {
        it.trace.regions[CALLABLE].device_address = 0;
        it.trace.regions[CALLABLE].size = t.pick(32, 0);
    });
    let cases = first.into_iter().chain(other);
    cases.map(|case| case.named("a null address")).collect()
}

pub fn cases() -> Vec<Case> {
    let single = vec![
        scenario("an empty region may start where its buffer ends", |t| {
            let gpu = open(t);
            for command in [TraceCommand::Direct, TraceCommand::Indirect2] {
                let mut roomy = Roomy::new(&gpu, command);
                roomy.trace.regions[CALLABLE].device_address += SLOT;
                roomy.trace.regions[CALLABLE].size = 0;
                roomy.run();
            }
        }),
        rule(
            "VkStridedDeviceAddressRegionKHR-deviceAddress-parameter",
            |t| {
                let gpu = open(t);
                let rig = Rig::stock(&gpu);
                let trace = rig.trace();
                if t.wrong {
                    gpu.free(&trace.buffers[0]);
                }
                rig.run_with(&trace);
            },
        )
        .named("one buffer for all regions is one finding"),
        rule("vkCmdTraceRaysKHR-stride-03686", |t| {
            let gpu = open(t);
            let rig = Rig::stock(&gpu);
            let mut trace = rig.trace();
            trace.regions[MISS].stride = t.pick(16, 32);
            rig.run_with(&trace);
        })
        .named("the records at a faulty stride are not judged")
        .mentions(&["pMissShaderBindingTable->stride"]),
    ];
    let groups = [regions(), strides(), extents(), indirect(), others()];
    let cases = groups.into_iter().flatten().flatten();
    cases.chain(null_addresses()).chain(single).collect()
}

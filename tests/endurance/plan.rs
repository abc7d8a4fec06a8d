//! Random valid pipelines and graphs of libraries, with a plain model of what they flatten to.

use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};
use raylint_harness::flags::*;
use raylint_harness::*;

/// Flags that the whole graph has if the root has them.
const SHARED_FLAGS: [u64; 4] = [
    SKIP_AABBS,
    NO_NULL_MISS,
    NO_NULL_INTERSECTION,
    CAPTURE_REPLAY,
];
pub const FEATURES: [&str; 4] = [
    "rayTraversalPrimitiveCulling",
    "rayTracingPipelineShaderGroupHandleCaptureReplay",
    "pipelineLibraryGroupHandles",
    "pipelineCreationCacheControl",
];

/// Choices are indices into whatever is there to choose from, so any plan is valid.
#[derive(Clone, Debug)]
struct Node {
    /// Each stage's kind, and whether its code is chained.
    stages: Vec<(Kind, bool)>,
    libraries: Vec<Index>,
    /// The shader that decides the group's type, and the hit shaders that may go with it.
    groups: Vec<(Index, Option<Index>, Option<Index>)>,
    own_flags: Vec<u64>,
    /// What `flags` holds when flags2 replaces it.
    ignored_flags: Option<u32>,
    deferral: Option<Deferral>,
    destroys_its_parts: bool,
}

#[derive(Clone, Debug)]
pub struct Plan {
    libraries: Vec<Node>,
    root: Node,
    shared_flags: Vec<u64>,
    depth: u32,
    interface: (u32, u32),
    /// For a mistake to choose its place.
    pub place: Index,
}

fn node() -> impl Strategy<Value = Node> {
    use proptest::collection::vec;
    let deferrals = vec![
        Deferral::Joins(1),
        Deferral::Joins(3),
        Deferral::NotDeferred,
        Deferral::PlainSuccess,
    ];
    let parts = (
        vec(
            (select(&Kind::RAY_TRACING[..]), prop::bool::weighted(0.2)),
            0..5,
        ),
        vec(any::<Index>(), 0..4),
        vec(any::<(Index, Option<Index>, Option<Index>)>(), 0..5),
        subsequence(
            vec![DISABLE_OPTIMIZATION, ALLOW_DERIVATIVES, FAIL_ON_COMPILE],
            0..=3,
        ),
        any::<Option<u32>>(),
        prop::option::weighted(0.3, select(deferrals)),
        any::<bool>(),
    );
    parts.prop_map(
        |(stages, libraries, groups, own_flags, ignored_flags, deferral, destroys_its_parts)| {
            Node {
                stages,
                libraries,
                groups,
                own_flags,
                ignored_flags,
                deferral,
                destroys_its_parts,
            }
        },
    )
}

pub fn plans() -> impl Strategy<Value = Plan> {
    let shared_flags = subsequence(&SHARED_FLAGS[..], 0..=SHARED_FLAGS.len());
    let parts = (
        prop::collection::vec(node(), 0..6),
        node(),
        shared_flags,
        1..=31u32,
        (12..200u32, 8..=32u32),
        any::<Index>(),
    );
    parts.prop_map(
        |(libraries, root, shared_flags, depth, interface, place)| Plan {
            libraries,
            root,
            shared_flags,
            depth,
            interface,
            place,
        },
    )
}

/// A pipeline that is ready to be created, and what it comes to with its libraries.
#[derive(Clone)]
pub struct Draft {
    pub pipeline: Pipeline,
    pub shaders: Vec<Kind>,
    pub groups: u32,
    deferral: Option<Deferral>,
}

impl Draft {
    /// The indices of the shaders that are of one of these kinds, or of none of them.
    pub fn indices(&self, kinds: &[Kind], wanted: bool) -> Vec<u32> {
        let numbered = (0..).zip(&self.shaders);
        numbered
            .filter(|(_, kind)| kinds.contains(kind) == wanted)
            .map(|(index, _)| index)
            .collect()
    }

    fn add_group(&mut self, (first, closest_hit, any_hit): (Index, Option<Index>, Option<Index>)) {
        let choose = |kind, choice: Option<Index>| {
            let found = self.indices(&[kind], true);
            choice
                .filter(|_| !found.is_empty())
                .map_or(UNUSED, |choice| *choice.get(&found))
        };
        let (closest_hit, any_hit) = (
            choose(Kind::ClosestHit, closest_hit),
            choose(Kind::AnyHit, any_hit),
        );
        let first = first.index(self.shaders.len());
        self.pipeline.groups.push(match self.shaders[first] {
            Kind::Intersection => Group::procedural(first as u32, closest_hit, any_hit),
            Kind::ClosestHit | Kind::AnyHit => Group::triangles(closest_hit, any_hit),
            _ => Group::general(first as u32),
        });
        self.groups += 1;
    }

    pub fn create(&self, gpu: &Gpu) -> vk::Pipeline {
        let Some(deferral) = self.deferral else {
            return gpu.create(&self.pipeline);
        };
        gpu.driver().defer(deferral);
        let operation = gpu.operation();
        let call = gpu
            .call(std::slice::from_ref(&self.pipeline))
            .deferred(operation);
        if call.send() == vk::Result::OPERATION_DEFERRED_KHR {
            while gpu.join(operation) != vk::Result::SUCCESS {}
            assert_eq!(gpu.result_of(operation), vk::Result::SUCCESS);
        }
        gpu.destroy(operation);
        call.pipeline(0)
    }
}

impl Plan {
    /// Creates the libraries, and returns the root. NV has no libraries, and few flags.
    pub fn build(&self, gpu: &Gpu) -> Draft {
        let mut made = Vec::new();
        for node in self
            .libraries
            .iter()
            .filter(|_| gpu.dialect == Dialect::Khr)
        {
            let draft = self.draft(gpu, node, &made, true);
            let handle = draft.create(gpu);
            if node.destroys_its_parts {
                draft
                    .pipeline
                    .stages
                    .iter()
                    .for_each(|stage| _ = gpu.destroy(stage.module));
                gpu.destroy(draft.pipeline.layout);
            }
            made.push((handle, draft));
        }
        self.draft(gpu, &self.root, &made, false)
    }

    /// A valid pipeline of this graph that has nothing but one miss shader.
    pub fn spare(&self, gpu: &Gpu) -> Pipeline {
        let pipeline = gpu
            .library_of(&[Kind::Miss])
            .depth(self.depth)
            .bits(self.shared_flags.iter().sum());
        pipeline.change(|p| p.interface = Some(self.interface))
    }

    fn draft(
        &self,
        gpu: &Gpu,
        node: &Node,
        made: &[(vk::Pipeline, Draft)],
        is_library: bool,
    ) -> Draft {
        let is_khr = gpu.dialect == Dialect::Khr;
        let linked: Vec<_> = node
            .libraries
            .iter()
            .filter(|_| !made.is_empty())
            .map(|choice| choice.get(made))
            .collect();
        let imported: Vec<_> = linked
            .iter()
            .flat_map(|(_, draft)| draft.shaders.clone())
            .collect();
        let mut own = node.stages.clone();
        let mut kinds = own.iter().map(|(kind, _)| kind).chain(&imported);
        if !kinds.any(|kind| is_library || *kind == Kind::RayGen) {
            own.push((Kind::RayGen, false));
        }

        // Every node has a layout of its own, made from the same arguments.
        let mut pipeline = Pipeline::empty(gpu.layout_with(&[])).depth(self.depth);
        pipeline
            .stages
            .extend(own.iter().map(|(kind, chained)| match chained {
                true => Stage::inline(
                    kind.stage(),
                    &shaders::ray_glsl(gpu.dialect, *kind, kind.stock_source()),
                ),
                false => gpu.stock(*kind),
            }));
        if let Some(ignored) = node.ignored_flags {
            (pipeline.flags, pipeline.flags2) =
                (vk::PipelineCreateFlags::from_raw(ignored), Some(0));
        }
        pipeline = pipeline.bits(node.own_flags.iter().sum());
        if is_khr {
            pipeline.interface = Some(self.interface);
            pipeline.libraries = (!node.libraries.is_empty())
                .then(|| linked.iter().map(|(handle, _)| *handle).collect());
            pipeline = pipeline
                .bits(self.shared_flags.iter().sum())
                .bits(if is_library { LIBRARY } else { 0 });
        }

        let mut draft = Draft {
            pipeline,
            shaders: own.iter().map(|(kind, _)| *kind).chain(imported).collect(),
            groups: linked.iter().map(|(_, draft)| draft.groups).sum(),
            deferral: node.deferral.filter(|_| is_khr),
        };
        node.groups
            .iter()
            .for_each(|choices| draft.add_group(*choices));
        if !is_library && draft.groups == 0 {
            draft.add_group((self.place, None, None));
        }
        draft
    }
}

//! Execution modes, and what a module declares for all of its entry points.

use spirv::{Capability, ExecutionMode as Mode, Op};

use super::floats::Controls;
use super::gatherer::Gatherer;
use crate::read::scan::{Place, Scan};
use crate::{ExecutionModel, UsageKind as Kind};

/// `OpacityMicromapIdKHR`, which is newer than the grammar.
const MICROMAP_MODE: u32 = 6031;

pub struct Modes {
    /// The function of each, and its position. Sorted.
    all: Vec<(usize, u32)>,
    pub has_uniform_control_flow: bool,
}

impl Modes {
    pub fn of(scan: &Scan) -> Self {
        let modes = scan.modes.iter().map(|&at| scan.instruction(at));
        let located = modes
            .clone()
            .filter_map(|mode| Some((scan.function(mode.word(1))?, mode.at)));
        let mut all: Vec<_> = located.collect();
        all.sort_unstable();
        let mut numbers = modes.map(|mode| mode.word(2));
        Self {
            all,
            has_uniform_control_flow: numbers
                .any(|mode| mode == Mode::SubgroupUniformControlFlowKHR as u32),
        }
    }

    /// They count as uses of the entry point's function.
    pub fn gather(&self, gatherer: &mut Gatherer, function: usize) {
        let first = self.all.partition_point(|mode| mode.0 < function);
        let mut controls = Controls::default();
        for &(_, at) in self.all[first..]
            .iter()
            .take_while(|mode| mode.0 == function)
        {
            gatherer.place = Place { at, line: 0 };
            let declaration = gatherer.scan.instruction(at);
            let (note, name) = match Mode::from_u32(declaration.word(2)) {
                Some(Mode::SubgroupUniformControlFlowKHR) => (
                    Kind::UniformControlFlowMode.note(),
                    "SubgroupUniformControlFlowKHR",
                ),
                Some(Mode::Shader64BitIndexingEXT) => {
                    (Kind::Indexing64Mode.note(), "Shader64BitIndexingEXT")
                }
                _ if declaration.word(2) == MICROMAP_MODE => {
                    let is_on = gatherer.term(declaration.word(3));
                    (
                        Kind::MicromapMode.note().when(is_on),
                        "OpacityMicromapIdKHR",
                    )
                }
                mode => {
                    mode.and_then(|mode| controls.gather(gatherer, declaration, mode));
                    continue;
                }
            };
            gatherer.add_as(note, || format!("the execution mode {name}"));
        }
    }
}

pub fn gather_module(gatherer: &mut Gatherer) {
    let scan = gatherer.scan;
    for &at in &scan.oddities {
        gatherer.place = Place { at, line: 0 };
        let instruction = scan.instruction(at);
        let scalar = gatherer.scalar_of(instruction.word(2));
        if instruction.op() == Op::ExtInstWithForwardRefsKHR {
            gatherer.add(Kind::ForwardReferences.note());
        } else if scalar.is_some_and(|scalar| scalar.bytes == 8) {
            gatherer.add(Kind::WideSizeOf.note().of(scalar));
        }
    }

    gatherer.place = Place { at: 0, line: 0 };
    let traces = |&at: &u32| ExecutionModel(scan.instruction(at).word(1)).is_ray_tracing();
    for (capability, kind) in [
        (Capability::GraphARM, Kind::GraphCapability),
        (Capability::ShaderEnqueueAMDX, Kind::EnqueueCapability),
    ] {
        if gatherer.declares(capability as u32)
            && (kind == Kind::GraphCapability || scan.entry_points.iter().all(traces))
        {
            gatherer.add_as(kind.note(), || format!("OpCapability {capability:?}"));
        }
    }
}

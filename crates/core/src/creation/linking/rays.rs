//! What a shader sends and takes, and which kinds of shader each ray or call can run.

use raylint_spirv::{Channel, Data, DataType, ExecutionModel, Likeness, Ray, Shader, Trace};

/// A kind of shader that is handed a payload or callable data.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Miss,
    ClosestHit,
    AnyHit,
    Callable,
}

impl Kind {
    pub const ALL: [Self; 4] = [Self::Miss, Self::ClosestHit, Self::AnyHit, Self::Callable];

    pub fn of(shader: &Shader) -> Option<Self> {
        match shader.entry_point.model {
            ExecutionModel::MISS => Some(Self::Miss),
            ExecutionModel::CLOSEST_HIT => Some(Self::ClosestHit),
            ExecutionModel::ANY_HIT => Some(Self::AnyHit),
            ExecutionModel::CALLABLE => Some(Self::Callable),
            _ => None,
        }
    }

    pub fn channel(self) -> Channel {
        match self {
            Self::Callable => Channel::Callable,
            _ => Channel::Payload,
        }
    }

    /// The sender picks its record by one index, and cannot do without it.
    pub fn is_indexed(self) -> bool {
        matches!(self, Self::Miss | Self::Callable)
    }
}

/// A variable whose type is known.
#[derive(Clone, Copy)]
pub struct Typed<'a> {
    pub data: &'a Data,
    pub of: &'a DataType,
}

impl<'a> Typed<'a> {
    fn new(data: &'a Data) -> Option<Self> {
        let of = data.of.as_deref()?;
        Some(Self { data, of })
    }

    pub fn incoming(shader: &'a Shader) -> Option<Self> {
        Self::new(shader.rays.incoming.as_ref()?).filter(|it| it.of.scalars() > 0)
    }

    /// Equal for two that are as like any third.
    pub fn spelling(self) -> (u64, &'a str) {
        (self.of.spelling(), self.member_name())
    }

    /// A variable that is no structure is its own only member. A lone scalar says too little.
    fn member_name(self) -> &'a str {
        match self.of.is_struct() || self.of.scalars() < 2 {
            true => "",
            false => &self.data.name,
        }
    }

    pub fn likeness(self, other: Self) -> Likeness {
        let mut likeness = self.of.likeness(other.of);
        let name = self.member_name();
        likeness.by_name |= !name.is_empty() && name == other.member_name();
        likeness
    }
}

/// A trace or a call.
#[derive(Clone, Copy)]
pub struct Sent<'a> {
    pub what: Typed<'a>,
    pub channel: Channel,
    /// The miss index, or the index of the callable record.
    pub index: Option<u32>,
    pub is_live: bool,
    /// It executes a hit object, which the shader may have seen to be a hit.
    pub is_hit_object: bool,
    /// One bit for each [`Kind`].
    pub runs: u8,
}

impl Sent<'_> {
    pub fn can_run(&self, kind: Kind) -> bool {
        self.runs & 1 << kind as u8 != 0
    }

    pub fn kinds(self) -> impl Iterator<Item = Kind> {
        (Kind::ALL.into_iter()).filter(move |&kind| self.can_run(kind))
    }

    /// Whether the pipeline would be expected to hold a shader of this kind for it.
    pub fn needs(&self, kind: Kind) -> bool {
        self.is_live && self.can_run(kind)
    }
}

fn kinds_run(trace: &Trace) -> u8 {
    let (ray, instruction) = (&trace.ray, trace.instruction);
    let lacks = |flags: u32| ray.flags_set & flags == 0;
    let hits = ray.cull_mask != Some(0);
    let bit = |kind: Kind, runs: bool| u8::from(runs) << kind as u8;
    let shades = instruction.executes() && lacks(Ray::SKIP_CLOSEST_HIT);
    let filters = instruction.traverses() && lacks(Ray::OPAQUE | Ray::CULL_NO_OPAQUE);
    bit(Kind::Miss, instruction.executes())
        | bit(Kind::ClosestHit, hits && shades)
        | bit(Kind::AnyHit, hits && filters)
}

/// A trace that specialization switches off is listed too: its miss shader is no mistake.
pub fn sends(shader: &Shader) -> impl Iterator<Item = Sent<'_>> {
    let traces = shader.rays.traces.iter().filter_map(|trace| {
        Some(Sent {
            what: Typed::new(&trace.payload)?,
            channel: Channel::Payload,
            index: trace.ray.miss_index,
            is_live: trace.is_live,
            is_hit_object: !trace.instruction.traverses(),
            runs: kinds_run(trace),
        })
    });
    let calls = shader.rays.calls.iter().filter_map(|call| {
        Some(Sent {
            what: Typed::new(&call.data)?,
            channel: Channel::Callable,
            index: call.record,
            is_live: call.is_live,
            is_hit_object: false,
            runs: 1 << Kind::Callable as u8,
        })
    });
    traces.chain(calls)
}

pub fn sent(shader: &Shader) -> impl Iterator<Item = (Channel, &Data, &DataType)> {
    sends(shader).map(|sent| (sent.channel, sent.what.data, sent.what.of))
}

/// What a shader takes from whoever starts it, if it touches that and we know the type.
pub fn received(shader: &Shader) -> Option<(Channel, &DataType)> {
    Some((Kind::of(shader)?.channel(), Typed::incoming(shader)?.of))
}

/// Whether the ray's constant operands let it run a shader of this kind. Payloads don't count.
pub fn can_run(trace: &Trace, shader: &Shader) -> bool {
    Kind::of(shader).is_some_and(|kind| kinds_run(trace) & 1 << kind as u8 != 0)
}

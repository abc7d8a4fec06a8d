//! Descriptor arrays that are indexed by a value which differs between rays, without `NonUniform`.

use std::sync::Arc;

use spirv::BuiltIn;

use crate::SourceLine;
use crate::term::{Term, Values};

/// The first such access to one array.
#[derive(Clone, Debug)]
pub struct NonUniformIndex {
    /// The array's variable; empty if it has no name.
    pub name: Arc<str>,
    pub set: u32,
    pub binding: u32,
    pub line: Option<SourceLine>,
    pub origin: Varying,
    /// Where the origin is read, or the ray traced that fills it.
    pub origin_line: Option<SourceLine>,
    /// The last few named variables on the way from the origin to the index.
    pub through: Vec<Arc<str>>,
    /// The origin decides which of several values the index is.
    pub is_chosen: bool,
}

/// Something that differs between rays. A variable comes with its name, which may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Varying {
    BuiltIn(BuiltIn),
    Payload(Arc<str>),
    CallableData(Arc<str>),
    HitAttribute(Arc<str>),
    ShaderRecord(Arc<str>),
    RayQuery,
    HitObject,
}

/// An access that is at fault unless specialization switches it off.
#[derive(Debug)]
pub(crate) struct Suspect {
    pub entry_point: usize,
    /// The id of the array's variable.
    pub array: u32,
    pub reached: Term,
    pub index: NonUniformIndex,
}

/// Sorted by entry point and array.
#[derive(Debug, Default)]
pub(crate) struct Suspects(pub Vec<Suspect>);

impl Suspects {
    pub fn of(&self, entry_point: usize, values: &Values) -> Vec<NonUniformIndex> {
        let first = self
            .0
            .partition_point(|each| each.entry_point < entry_point);
        let mut live: Vec<_> = (self.0[first..].iter())
            .take_while(|each| each.entry_point == entry_point)
            .filter(|each| values.of(each.reached).truth() != Some(false))
            .collect();
        live.dedup_by_key(|each| each.array);
        live.iter().map(|each| each.index.clone()).collect()
    }

    /// About how many bytes this keeps allocated.
    pub fn weight(&self) -> usize {
        let names = self.0.iter().map(|each| {
            let through = each.index.through.iter().map(|name| name.len());
            each.index.name.len() + through.sum::<usize>()
        });
        2 * size_of_val(&self.0[..]) + names.sum::<usize>()
    }
}

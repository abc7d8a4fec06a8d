//! Whether two types look like two copies of one definition.
//!
//! Names only ever add to a likeness, so stripping them never makes one.

use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{DataType, Form, Tree};

/// Members past this many are not compared. Shared structures can stand for billions.
const MOST_MEMBERS: usize = 256;

/// The greater, the more alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Likeness {
    /// The same structure name, or mostly the same member names.
    pub by_name: bool,
    /// One member added, dropped, changed or moved, and enough left to tell.
    pub by_shape: bool,
    /// How much of the longer type the two start with, in 256ths.
    common_start: u64,
    /// Less by each byte that their sizes differ.
    same_size: u64,
}

impl Likeness {
    pub fn resembles(self) -> bool {
        self.by_name || self.by_shape
    }
}

/// How the members that two types have by name are arranged.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MemberOrder {
    Same,
    /// One side has no names to go by.
    Unknown,
    /// They have few names in common.
    Renamed,
    /// The first scalar of the first member that stands elsewhere in the other type.
    Changed {
        scalar: u64,
    },
}

/// A member, with those of nested structures in its place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    /// A hash of the names that lead to it; `None` if it has none.
    path: Option<u64>,
    shape: u64,
    first_scalar: u64,
    scalars: u64,
}

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

impl Form {
    /// Hashes of the declaration without its names and with them.
    pub(super) fn hashes(&self) -> (u64, u64) {
        let plain = |value| (hash(value), hash(value));
        match *self {
            Self::Scalar(scalar) => plain((scalar, 1, 1)),
            Self::Vector(scalar, count) => plain((scalar, count, 1)),
            Self::Matrix(scalar, columns, rows) => plain((scalar, rows.into(), columns)),
            Self::Array(ref element, length) => (
                hash((element.shape, length)),
                hash((element.spelling, length)),
            ),
            Self::Struct(ref name, ref members) => {
                (members.iter()).fold((1, hash(name)), |(shape, spelling), (name, member)| {
                    (
                        hash((shape, member.shape)),
                        hash((spelling, name, member.spelling)),
                    )
                })
            }
        }
    }
}

impl Tree {
    fn part(&self, path: Option<u64>, first_scalar: u64) -> Part {
        Part {
            path,
            shape: self.shape,
            first_scalar,
            scalars: self.scalars,
        }
    }

    fn members(&self) -> Option<&[(Arc<str>, Arc<Tree>)]> {
        match &self.form {
            Form::Struct(_, members) => Some(members),
            _ => None,
        }
    }

    /// Without the structures that hold nothing but one other.
    fn unwrapped(&self) -> &Self {
        let mut tree = self;
        while let Some([(_, only)]) = tree.members()
            && only.members().is_some()
        {
            tree = only;
        }
        tree
    }

    fn name(&self) -> Option<&str> {
        match &self.form {
            Form::Struct(name, _) if !name.is_empty() => Some(name),
            _ => None,
        }
    }

    fn direct_parts(&self) -> Vec<Part> {
        let members = self.unwrapped().members().unwrap_or_default().iter();
        let parts = members.map(|(_, member)| member.part(None, 0));
        parts.take(MOST_MEMBERS).collect()
    }

    /// An array of structures stands for its first element, with the array's length in each shape.
    fn nested_parts(&self) -> Vec<Part> {
        let (mut parts, mut pending) = (Vec::new(), vec![(self.unwrapped(), None, 0u64, 1u64)]);
        while let Some((tree, path, first, copies)) = pending.pop()
            && parts.len() < MOST_MEMBERS
        {
            match &tree.form {
                Form::Array(element, length) if element.members().is_some() => {
                    pending.push((element, path, first, copies.saturating_mul(*length)));
                }
                Form::Struct(_, members) if tree.scalars > 0 => {
                    let (start, mut first) = (pending.len(), first);
                    for (name, member) in members.iter().take(MOST_MEMBERS) {
                        let path = (!name.is_empty()).then(|| hash((path, name)));
                        pending.push((member, path, first, copies));
                        first = first.saturating_add(member.scalars);
                    }
                    pending[start..].reverse();
                }
                _ => parts.push(Part {
                    shape: hash((tree.shape, copies)),
                    scalars: tree.scalars.saturating_mul(copies),
                    ..tree.part(path, first)
                }),
            }
        }
        parts
    }
}

fn scalars(parts: &[Part]) -> u64 {
    let counts = parts.iter().map(|part| part.scalars);
    counts.fold(0, u64::saturating_add)
}

/// Any two types of one member are one edit apart, so what stays must be two members or most of
/// the data.
fn is_one_edit_apart(ours: &[Part], theirs: &[Part]) -> bool {
    let is_same = |(one, other): &(&Part, &Part)| one.shape == other.shape;
    let start = ours.iter().zip(theirs).take_while(is_same).count();
    let (our_rest, their_rest) = (&ours[start..], &theirs[start..]);
    let ends = our_rest.iter().rev().zip(their_rest.iter().rev());
    let end = ends.take_while(is_same).count();
    let our_rest = &our_rest[..our_rest.len() - end];
    let their_rest = &their_rest[..their_rest.len() - end];

    let is_moved = |from: &[Part], to: &[Part]| {
        let rotated = from.iter().skip(1).chain(from.first());
        from.len() > 1 && from.len() == to.len() && rotated.zip(to).all(|pair| is_same(&pair))
    };
    let kept = scalars(ours) - scalars(our_rest);
    let is_enough = start + end >= 2 || kept > scalars(ours).max(scalars(theirs)) / 2;
    is_moved(our_rest, their_rest)
        || is_moved(their_rest, our_rest)
        || our_rest.len() <= 1 && their_rest.len() <= 1 && is_enough
}

/// Our parts whose names the other side has too, each with its place there, if they are most.
fn shared<'a>(ours: &'a [Part], theirs: &[Part]) -> Option<Vec<(&'a Part, usize)>> {
    let places = theirs.iter().enumerate();
    let places: FxHashMap<_, _> = places
        .filter_map(|(place, part)| Some((part.path?, place)))
        .collect();
    let shared: Vec<_> = (ours.iter())
        .filter_map(|part| Some((part, *places.get(&part.path?)?)))
        .collect();
    (shared.len() * 2 > ours.len().max(theirs.len())).then_some(shared)
}

impl DataType {
    fn parts(&self) -> &[Part] {
        self.parts.get_or_init(|| self.tree.nested_parts().into())
    }

    /// Equal for two types that are declared alike, names included.
    pub fn spelling(&self) -> u64 {
        self.tree.spelling
    }

    pub fn is_struct(&self) -> bool {
        self.tree.members().is_some()
    }

    pub fn resembles(&self, other: &Self) -> bool {
        self.likeness(other).resembles()
    }

    pub fn likeness(&self, other: &Self) -> Likeness {
        let (ours, theirs) = (self.parts(), other.parts());
        let name = self.tree.unwrapped().name();
        let longer = self.scalars().max(other.scalars()).max(1);
        let common = self.common_scalars(other);
        let is_most_of_it = common == self.scalars().min(other.scalars()) && common > longer / 2;
        Likeness {
            by_name: name.is_some() && name == other.tree.unwrapped().name()
                || shared(ours, theirs).is_some(),
            by_shape: is_one_edit_apart(ours, theirs)
                || is_one_edit_apart(&self.tree.direct_parts(), &other.tree.direct_parts())
                // A vector or an array that grew.
                || is_most_of_it && ours.len() == 1 && theirs.len() == 1,
            common_start: (u128::from(common) * 256 / u128::from(longer)) as u64,
            same_size: u64::MAX - self.size().abs_diff(other.size()),
        }
    }

    pub fn member_order(&self, other: &Self) -> MemberOrder {
        if self.spelling() == other.spelling() {
            return MemberOrder::Same;
        }
        let (ours, theirs) = (self.parts(), other.parts());
        let is_stripped =
            |of: &Self| of.is_struct() && of.parts().iter().all(|it| it.path.is_none());
        if is_stripped(self) || is_stripped(other) {
            return MemberOrder::Unknown;
        }
        let Some(shared) = shared(ours, theirs) else {
            return MemberOrder::Renamed;
        };
        let mut in_order: Vec<_> = shared.iter().map(|&(_, place)| place).collect();
        in_order.sort_unstable();
        let mut pairs = shared.iter().zip(in_order);
        match pairs.find(|((_, place), expected)| place != expected) {
            None => MemberOrder::Same,
            Some(((part, _), _)) => MemberOrder::Changed {
                scalar: part.first_scalar,
            },
        }
    }
}

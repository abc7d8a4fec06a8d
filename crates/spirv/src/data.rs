//! The type of a payload, a hit attribute or callable data, compared as a flat list of scalars.

mod likeness;

use std::cmp::Ordering;
use std::fmt::{self, Write};
use std::sync::{Arc, OnceLock};

use xxhash_rust::xxh3::xxh3_128;

pub use likeness::{Likeness, MemberOrder};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scalar {
    pub kind: ScalarKind,
    pub bytes: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ScalarKind {
    Bool,
    Signed,
    Unsigned,
    Float,
    /// A float with an `FPEncoding` operand.
    EncodedFloat(u32),
    /// A pointer into `PhysicalStorageBuffer`, whatever it points at.
    Address,
}

impl Scalar {
    pub const FLOAT: Self = Self::new(ScalarKind::Float, 4);
    pub const BOOL: Self = Self::new(ScalarKind::Bool, 4);
    pub const ADDRESS: Self = Self::new(ScalarKind::Address, 8);

    pub const fn new(kind: ScalarKind, bytes: u8) -> Self {
        Self { kind, bytes }
    }

    /// What GLSL puts before `vec` and `mat`.
    fn prefix(self) -> String {
        let (letter, bits) = (self.to_string().remove(0), u32::from(self.bytes) * 8);
        match (self.kind, bits) {
            (ScalarKind::Float, 32) => String::new(),
            (ScalarKind::Float, 64) | (_, 32) => letter.into(),
            _ => format!("{letter}{bits}"),
        }
    }

    fn code(self) -> u64 {
        let kind = match self.kind {
            ScalarKind::Bool => 0,
            ScalarKind::Signed => 1,
            ScalarKind::Unsigned => 2,
            ScalarKind::Float => 3,
            ScalarKind::Address => 4,
            ScalarKind::EncodedFloat(encoding) => 5 + u64::from(encoding),
        };
        kind << 8 | u64::from(self.bytes)
    }
}

/// As GLSL spells it.
impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let stem = match self.kind {
            ScalarKind::Bool => "bool",
            ScalarKind::Signed => "int",
            ScalarKind::Unsigned => "uint",
            ScalarKind::Float if self.bytes == 8 => return f.write_str("double"),
            ScalarKind::Float => "float",
            ScalarKind::EncodedFloat(0) => "bfloat",
            ScalarKind::EncodedFloat(_) => "encoded_float",
            ScalarKind::Address => return f.write_str("pointer"),
        };
        match u32::from(self.bytes) * 8 {
            32 => f.write_str(stem),
            bits => write!(f, "{stem}{bits}_t"),
        }
    }
}

/// A type as it was declared, laid out by the rules of scalar layout.
#[derive(Debug)]
pub(crate) struct Tree {
    form: Form,
    size: u64,
    alignment: u8,
    scalars: u64,
    /// Set if all its scalars are of this one type.
    uniform: Option<Scalar>,
    /// Hashes of its declaration, without the names and with them.
    shape: u64,
    spelling: u64,
}

#[derive(Debug)]
pub(crate) enum Form {
    Scalar(Scalar),
    Vector(Scalar, u64),
    Matrix(Scalar, u32, u32),
    Array(Arc<Tree>, u64),
    Struct(Arc<str>, Vec<(Arc<str>, Arc<Tree>)>),
}

impl Tree {
    /// Sizes saturate: a type of that size is too large for any pipeline anyway.
    pub fn new(form: Form) -> Self {
        let plain = |scalar: Scalar, count: u64| {
            let size = count.saturating_mul(scalar.bytes.into());
            (size, scalar.bytes, count, Some(scalar))
        };
        let (size, alignment, scalars, uniform) = match form {
            Form::Scalar(scalar) => plain(scalar, 1),
            Form::Vector(scalar, count) => plain(scalar, count),
            Form::Matrix(scalar, columns, rows) => {
                plain(scalar, u64::from(columns) * u64::from(rows))
            }
            Form::Array(ref element, length) => (
                element.size.saturating_mul(length),
                element.alignment,
                element.scalars.saturating_mul(length),
                element.uniform,
            ),
            Form::Struct(_, ref members) => {
                let first = members.first().and_then(|(_, member)| member.uniform);
                let (mut size, mut alignment, mut scalars, mut uniform) = (0, 1, 0u64, first);
                for (_, member) in members {
                    size = aligned(size, member.alignment).saturating_add(member.size);
                    alignment = member.alignment.max(alignment);
                    scalars = scalars.saturating_add(member.scalars);
                    uniform = uniform.filter(|&scalar| member.uniform == Some(scalar));
                }
                (aligned(size, alignment), alignment, scalars, uniform)
            }
        };
        let (shape, spelling) = form.hashes();
        Self {
            shape,
            spelling,
            form,
            size,
            alignment,
            scalars,
            uniform,
        }
    }

    /// `None` when `fuel`, one unit for each part, runs out.
    fn flatten(&self, runs: &mut Vec<(Scalar, u64)>, fuel: &mut usize) -> Option<()> {
        *fuel = fuel.checked_sub(1)?;
        match (&self.form, self.uniform, runs.last_mut()) {
            _ if self.scalars == 0 => {}
            (_, Some(scalar), Some((last, count))) if *last == scalar => {
                *count = count.saturating_add(self.scalars);
            }
            (_, Some(scalar), _) => runs.push((scalar, self.scalars)),
            (Form::Array(element, length), ..) => {
                (0..*length).try_for_each(|_| element.flatten(runs, fuel))?;
            }
            (Form::Struct(_, members), ..) => {
                for (_, member) in members {
                    member.flatten(runs, fuel)?;
                }
            }
            _ => {}
        }
        Some(())
    }

    /// Writes `name`'s declaration, with members until the text has grown to `room`.
    fn declare(&self, name: &str, text: &mut String, room: usize) -> fmt::Result {
        let (mut base, mut lengths) = (self, String::new());
        while let Form::Array(element, length) = &base.form {
            write!(lengths, "[{length}]")?;
            base = element;
        }
        match &base.form {
            Form::Scalar(scalar) => write!(text, "{scalar}")?,
            Form::Vector(scalar, count) => write!(text, "{}vec{count}", scalar.prefix())?,
            Form::Matrix(scalar, columns, rows) => {
                write!(text, "{}mat{columns}x{rows}", scalar.prefix())?;
            }
            Form::Struct(name, members) => {
                let name = if name.is_empty() { "struct" } else { name };
                write!(text, "{name:.100} {{")?;
                for (name, member) in members {
                    if text.len() >= room {
                        text.push_str(" ...");
                        break;
                    }
                    text.push(' ');
                    member.declare(name, text, room)?;
                    text.push(';');
                }
                text.push_str(" }");
            }
            Form::Array(..) => {}
        }
        let space = if name.is_empty() { "" } else { " " };
        write!(text, "{space}{name:.100}{lengths}")
    }
}

fn aligned(offset: u64, alignment: u8) -> u64 {
    let aligned = offset.checked_next_multiple_of(alignment.into());
    aligned.unwrap_or(u64::MAX)
}

/// Equal for two types exactly when their flat lists of scalars are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Fingerprint([u64; 2]);

#[derive(Debug)]
pub struct DataType {
    tree: Arc<Tree>,
    /// Neighbours differ in their scalar.
    runs: Vec<(Scalar, u64)>,
    fingerprint: Fingerprint,
    parts: OnceLock<Box<[likeness::Part]>>,
}

/// One scalar of a [`DataType`].
#[derive(Debug, PartialEq, Eq)]
pub struct ScalarPlace {
    pub scalar: Scalar,
    /// What follows the variable's name to select it, such as `.hits[2].normal.y`.
    pub path: String,
    pub offset: u64,
}

impl DataType {
    pub(crate) fn new(tree: Arc<Tree>, fuel: &mut usize) -> Option<Self> {
        let mut runs = Vec::new();
        tree.flatten(&mut runs, fuel)?;
        let numbers = runs.iter().flat_map(|run| [run.0.code(), run.1]);
        let hash = xxh3_128(&numbers.flat_map(u64::to_le_bytes).collect::<Vec<_>>());
        Some(Self {
            tree,
            runs,
            parts: OnceLock::new(),
            fingerprint: Fingerprint([hash as u64, (hash >> 64) as u64]),
        })
    }

    pub fn fingerprint(&self) -> Fingerprint {
        self.fingerprint
    }

    /// In bytes, in scalar layout, rounded up to the alignment of its largest scalar.
    pub fn size(&self) -> u64 {
        self.tree.size
    }

    pub fn scalars(&self) -> u64 {
        self.tree.scalars
    }

    /// How many scalars of this type it starts with.
    pub fn leading(&self, scalar: Scalar) -> u64 {
        let first = self.runs.first().filter(|run| run.0 == scalar);
        first.map_or(0, |run| run.1)
    }

    /// How many scalars the two have in common before they differ or one ends.
    pub fn common_scalars(&self, other: &Self) -> u64 {
        let mut common = 0u64;
        for (ours, theirs) in self.runs.iter().zip(&other.runs) {
            if ours.0 == theirs.0 {
                common = common.saturating_add(ours.1.min(theirs.1));
            }
            if ours != theirs {
                break;
            }
        }
        common
    }

    /// Like words in a dictionary: types that start alike are neighbours, the shorter one first.
    pub fn order(&self, other: &Self) -> Ordering {
        let common = self.common_scalars(other);
        let next = |of: &Self| {
            let mut end = 0u64;
            let run = of.runs.iter().find(|run| {
                end = end.saturating_add(run.1);
                end > common
            });
            run.map(|run| run.0.code())
        };
        next(self).cmp(&next(other))
    }

    /// Whether `other` starts with all of this type and goes on.
    pub fn is_shorter_prefix_of(&self, other: &Self) -> bool {
        self.scalars() < other.scalars() && self.common_scalars(other) == self.scalars()
    }

    /// The scalar with this index in the flat list.
    pub fn scalar_at(&self, mut index: u64) -> Option<ScalarPlace> {
        let (mut tree, mut path, mut offset) = (&*self.tree, String::new(), 0u64);
        let scalar = loop {
            if index >= tree.scalars {
                return None;
            }
            match &tree.form {
                Form::Scalar(scalar) => break *scalar,
                Form::Vector(scalar, count) => {
                    path += &match count {
                        ..=4 => format!(".{}", ['x', 'y', 'z', 'w'][index as usize]),
                        _ => format!("[{index}]"),
                    };
                    break *scalar;
                }
                Form::Matrix(scalar, _, rows) => {
                    let rows = u64::from(*rows);
                    path += &format!("[{}][{}]", index / rows, index % rows);
                    break *scalar;
                }
                Form::Array(element, _) => {
                    let skipped = index / element.scalars;
                    path += &format!("[{skipped}]");
                    offset = offset.saturating_add(skipped.saturating_mul(element.size));
                    index %= element.scalars;
                    tree = element;
                }
                Form::Struct(_, members) => {
                    for (position, (name, member)) in members.iter().enumerate() {
                        offset = aligned(offset, member.alignment);
                        if index < member.scalars {
                            path += &match name.is_empty() {
                                true => format!(".member{position}"),
                                false => format!(".{name:.100}"),
                            };
                            tree = member;
                            break;
                        }
                        index -= member.scalars;
                        offset = offset.saturating_add(member.size);
                    }
                }
            }
        };
        Some(ScalarPlace {
            scalar,
            path,
            offset: offset.saturating_add(index.saturating_mul(scalar.bytes.into())),
        })
    }
}

/// Like GLSL, on one line: `Payload { vec3 colour; float t; }`. A very long type is cut short.
impl fmt::Display for DataType {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut text = String::new();
        self.tree.declare("", &mut text, 400)?;
        f.pad(&text)
    }
}

//! What older releases of SPIRV-Tools reject and today's accept. Debug information is not here,
//! since no validator sees any.
//!
//! A validator stops at its first complaint. So wherever it can be done, the valid code is put
//! into a form that the older release takes, and the rest of the module is still validated.

use spirv::{Capability, Decoration, MemorySemantics, Op, StorageClass};

use super::answer::Release;
use super::draft::Draft;
use crate::instruction::Instruction;
use crate::read::Scan;
use crate::{Declarations, Target};

pub struct Relaxation {
    /// The first release that accepts it.
    pub since: Release,
    /// An older release's complaint holds one of these.
    pub complaints: &'static [&'static str],
    pub remedy: fn(&Case) -> Remedy,
}

/// A complaint that may be out of date.
pub struct Case<'a> {
    pub draft: &'a Draft,
    /// Of the module itself, whose ids the draft shares.
    pub scan: &'a Scan<'a>,
    pub declared: &'a Declarations,
    pub target: &'a Target,
    pub culprit: Instruction<'a>,
}

pub enum Remedy {
    /// The complaint is right after all.
    None,
    /// Validate this in its place.
    Rewritten(Draft),
    /// The validator cannot get past this, which completes "it has".
    Unjudged(&'static str),
    /// A later release has this other complaint, about the instruction at this position.
    Replaced(&'static str, u32),
}

/// Up to SPIRV-Tools 2026.3, with the numbers of the pull requests there.
pub const RELAXATIONS: &[Relaxation] = &[
    // #6096
    Relaxation {
        since: Release(2025, 4),
        complaints: &["OpControlBarrier-10609"],
        remedy: barrier_without_vulkan_memory,
    },
    // #6184
    Relaxation {
        since: Release(2025, 4),
        complaints: &["Target of NonWritable decoration is invalid"],
        remedy: read_only_tensor,
    },
    // #6206
    Relaxation {
        since: Release(2025, 4),
        complaints: &["Length is equal to the Rank of Tensor"],
        remedy: tensor_of_specialized_rank,
    },
    // #6226
    Relaxation {
        since: Release(2025, 4),
        complaints: &[
            "OpPtrAccessChain must have a Base",
            "OpPtrAccessChain Base operand",
        ],
        remedy: untyped_pointer_arithmetic,
    },
    // #6376
    Relaxation {
        since: Release(2025, 5),
        complaints: &["must be OpTypeInt with width 32 and signedness 0"],
        remedy: array_length_of_64_bits,
    },
    // #6376
    Relaxation {
        since: Release(2025, 5),
        complaints: &["NV Offset type <id>"],
        remedy: cooperative_offset_of_64_bits,
    },
    // #6386
    Relaxation {
        since: Release(2025, 5),
        complaints: &["must be decorated with BufferBlock if it has storage class Uniform"],
        remedy: unsized_uniform_array,
    },
    // #6401
    Relaxation {
        since: Release(2025, 5),
        complaints: &["Hit Object must be a memory object declaration"],
        remedy: hit_object_behind_any_pointer,
    },
    // #6209, #6228, #6313, #6457
    Relaxation {
        since: Release(2026, 1),
        complaints: &["BuiltIn PrimitiveId", "any meshEXT entry", "IndicesEXT"],
        remedy: mesh_shader_beside_other_stages,
    },
    // #6494
    Relaxation {
        since: Release(2026, 1),
        complaints: &["Expected Coordinate to be int scalar or vector"],
        remedy: storage_image_at_float_coordinates,
    },
    // #6589
    Relaxation {
        since: Release(2026, 2),
        complaints: &[
            "Capability ShaderNonUniform is not allowed",
            "Capability InputAttachmentArrayDynamicIndexing is not allowed",
        ],
        remedy: descriptor_indexing_in_core,
    },
    // #6652, #6653
    Relaxation {
        since: Release(2026, 3),
        complaints: &[
            "component width must be 32 bits",
            "expected Result Type to be a 32-bit float scalar or vector type",
            "expected Offset to be a vector of 2 32-bit floats",
        ],
        remedy: half_floats_in_a_fragment_shader,
    },
    // #6710
    Relaxation {
        since: Release(2026, 3),
        complaints: &["Ray Query must be a memory object declaration"],
        remedy: plain_access_chains,
    },
    // #6735
    Relaxation {
        since: Release(2026, 3),
        complaints: &["Int64ImageEXT is required when using Sampled Type"],
        remedy: image_of_64_bit_integers,
    },
];

impl Case<'_> {
    /// `edit` returns whether it has dealt with the instruction; if not, that is kept.
    fn rewrite(&self, mut edit: impl FnMut(Instruction, &mut Draft) -> bool) -> Remedy {
        let rewritten = self.draft.edited(|each, copy| {
            if !edit(each, copy) {
                copy.keep(each);
            }
        });
        match rewritten == *self.draft {
            true => Remedy::None,
            false => Remedy::Rewritten(rewritten),
        }
    }

    fn declaring(&self, capability: Option<Capability>, extension: &str) -> Remedy {
        let mut name = vec![0; extension.len() / 4 + 1];
        for (index, byte) in extension.bytes().enumerate() {
            name[index / 4] |= u32::from(byte) << (index % 4 * 8);
        }
        let mut is_done = false;
        self.rewrite(|each, copy| {
            if each.op() != Op::Capability && !std::mem::replace(&mut is_done, true) {
                if let Some(capability) = capability {
                    copy.add(each, Op::Capability, &[capability as u32]);
                }
                copy.add(each, Op::Extension, &name);
            }
            false
        })
    }

    /// The type that a pointer leads to, past any arrays.
    fn element_behind(&self, pointer: u32) -> Option<Instruction<'_>> {
        super::place::element_behind(self.scan, pointer)
    }

    fn is_buffer_block(&self, structure: Instruction) -> bool {
        self.draft.instructions().any(|each| {
            each.op() == Op::Decorate
                && each.tail(1) == [structure.word(1), Decoration::BufferBlock as u32]
        })
    }
}

fn unjudged_if(condition: bool, what: &'static str) -> Remedy {
    match condition {
        true => Remedy::Unjudged(what),
        false => Remedy::None,
    }
}

fn is_integer_of_64_bits(of: Option<Instruction>) -> bool {
    of.is_some_and(|of| of.op() == Op::TypeInt && of.word(2) == 64)
}

/// Semantics with no memory order, and only such storage classes as Vulkan ignores.
fn barrier_without_vulkan_memory(case: &Case) -> Remedy {
    let ignored = MemorySemantics::SUBGROUP_MEMORY
        | MemorySemantics::CROSS_WORKGROUP_MEMORY
        | MemorySemantics::ATOMIC_COUNTER_MEMORY;
    let is_ignored = |semantics: u32| semantics != 0 && semantics & !ignored.bits() == 0;
    case.rewrite(|each, _| {
        each.op() == Op::ControlBarrier
            && case.scan.ids.literal(each.word(3)).is_some_and(is_ignored)
    })
}

fn read_only_tensor(case: &Case) -> Remedy {
    let is_tensor = |id| case.element_behind(id).map(Instruction::op) == Some(Op::TypeTensorARM);
    case.rewrite(|each, _| {
        each.op() == Op::Decorate
            && each.word(2) == Decoration::NonWritable as u32
            && is_tensor(each.word(1))
    })
}

fn tensor_of_specialized_rank(case: &Case) -> Remedy {
    let ids = &case.scan.ids;
    let position = if case.culprit.op() == Op::TensorReadARM {
        3
    } else {
        1
    };
    let rank = ids
        .type_of(case.culprit.word(position))
        .map(|of| of.word(3));
    let is_specialized = rank.is_some_and(|rank| rank != 0 && ids.literal(rank).is_none());
    unjudged_if(
        is_specialized,
        "a tensor whose rank is a specialization constant",
    )
}

fn array_length_of_64_bits(case: &Case) -> Remedy {
    case.rewrite(|each, copy| {
        let is_wide = matches!(each.op(), Op::ArrayLength | Op::UntypedArrayLengthKHR) && {
            let result = case.scan.ids.definition(each.word(1));
            is_integer_of_64_bits(result.filter(|result| result.word(3) == 0))
        };
        if is_wide {
            copy.add(each, Op::Undef, &each.words[1..3]);
        }
        is_wide
    })
}

fn cooperative_offset_of_64_bits(case: &Case) -> Remedy {
    let is_wide = is_integer_of_64_bits(case.scan.ids.type_of(case.culprit.word(2)));
    unjudged_if(is_wide, "a cooperative vector at a 64-bit offset")
}

/// The arrays get a length of 1. Whether the device allows them is not the validator's to say.
fn unsized_uniform_array(case: &Case) -> Remedy {
    let ids = &case.scan.ids;
    let array_behind = |pointer: u32| {
        let structure = case.element_behind(pointer)?;
        let array = ids.defined_by(*structure.words.last()?, Op::TypeRuntimeArray)?;
        (structure.op() == Op::TypeStruct).then_some((structure, array.word(1)))
    };
    let uniform_array_behind = |pointer: u32| {
        let is_uniform = ids.type_of(pointer)?.word(2) == StorageClass::Uniform as u32;
        let (structure, array) = array_behind(pointer).filter(|_| is_uniform)?;
        (!case.is_buffer_block(structure)).then_some(array)
    };
    let all = |op: Op| {
        case.draft
            .instructions()
            .filter(move |each| each.op() == op)
    };
    if let Some(length) = all(Op::ArrayLength).find(|it| uniform_array_behind(it.word(3)).is_some())
    {
        let complaint = "[VUID-StandaloneSpirv-OpArrayLength-11805] \
            OpArrayLength is applied to the unsized array of a uniform block.";
        return Remedy::Replaced(complaint, length.at);
    }
    let arrays = all(Op::Variable).filter_map(|variable| uniform_array_behind(variable.word(2)));
    let arrays: Vec<_> = arrays.collect();

    // A type may be declared only once, so the module's own integer type moves up if it is late.
    let integer = all(Op::TypeInt).find(|each| each.word(2) == 32);
    let (mut integer_id, mut one) = (None, None);
    case.rewrite(|each, copy| match each.op() {
        Op::TypeInt if integer.is_some_and(|it| it.at == each.at) => {
            integer_id.replace(each.word(1)).is_some()
        }
        Op::TypeRuntimeArray if arrays.contains(&each.word(1)) => {
            let integer_id = *integer_id.get_or_insert_with(|| {
                let id = integer.map_or_else(|| copy.fresh_id(), |it| it.word(1));
                copy.add(
                    each,
                    Op::TypeInt,
                    &[id, 32, integer.map_or(0, |it| it.word(3))],
                );
                id
            });
            let one = *one.get_or_insert_with(|| {
                let id = copy.fresh_id();
                copy.add(each, Op::Constant, &[integer_id, id, 1]);
                id
            });
            copy.add(each, Op::TypeArray, &[each.word(1), each.word(2), one]);
            true
        }
        // A storage buffer may share the array's type.
        Op::ArrayLength if array_behind(each.word(3)).is_some_and(|it| arrays.contains(&it.1)) => {
            copy.add(each, Op::Undef, &each.words[1..3]);
            true
        }
        _ => false,
    })
}

fn plain_access_chains(case: &Case) -> Remedy {
    case.rewrite(|each, copy| {
        let is_in_bounds = each.op() == Op::InBoundsAccessChain;
        if is_in_bounds {
            copy.add(each, Op::AccessChain, each.tail(1));
        }
        is_in_bounds
    })
}

/// A copy of a pointer becomes an access chain without indices.
fn hit_object_behind_any_pointer(case: &Case) -> Remedy {
    let is_hit_object = |id| {
        let element = case.element_behind(id);
        element.is_some_and(|element| element.op() == Op::TypeHitObjectNV)
    };
    let remedy = case.rewrite(|each, copy| {
        let is_other = matches!(each.op(), Op::InBoundsAccessChain | Op::CopyObject)
            && is_hit_object(each.word(2));
        if is_other {
            copy.add(each, Op::AccessChain, each.tail(1));
        }
        is_other
    });
    match remedy {
        Remedy::None => unjudged_if(
            case.culprit.tail(1).iter().copied().any(is_hit_object),
            "a hit object behind a computed pointer",
        ),
        rewritten => rewritten,
    }
}

/// The rules of mesh shaders were held against every entry point of the module.
fn mesh_shader_beside_other_stages(case: &Case) -> Remedy {
    let mesh = Capability::MeshShadingEXT as u32;
    unjudged_if(
        case.declared.capabilities.contains(&mesh),
        "built-ins of mesh shading beside other stages",
    )
}

fn storage_image_at_float_coordinates(case: &Case) -> Remedy {
    let ids = &case.scan.ids;
    let position = match case.culprit.op() {
        Op::ImageRead | Op::ImageSparseRead => 4,
        Op::ImageWrite => 2,
        _ => return Remedy::None,
    };
    let scalar = ids
        .type_of(case.culprit.word(position))
        .and_then(|of| match of.op() {
            Op::TypeVector => ids.definition(of.word(2)),
            _ => Some(of),
        });
    unjudged_if(
        scalar.is_some_and(|of| of.op() == Op::TypeFloat && of.word(2) == 32),
        "a storage image at floating-point coordinates",
    )
}

/// The storage class was read from the wrong operand. Without its element it is a plain chain.
fn untyped_pointer_arithmetic(case: &Case) -> Remedy {
    const ELEMENT: usize = 5;
    case.rewrite(|each, copy| {
        let is_arithmetic = matches!(
            each.op(),
            Op::UntypedPtrAccessChainKHR | Op::UntypedInBoundsPtrAccessChainKHR
        );
        if is_arithmetic {
            let operands = [&each.words[1..ELEMENT], each.tail(ELEMENT + 1)].concat();
            copy.add(each, Op::UntypedAccessChainKHR, &operands);
        }
        is_arithmetic
    })
}

fn descriptor_indexing_in_core(case: &Case) -> Remedy {
    match case.target.vulkan_minor {
        0 | 1 => Remedy::None,
        _ => case.declaring(None, "SPV_EXT_descriptor_indexing"),
    }
}

fn half_floats_in_a_fragment_shader(case: &Case) -> Remedy {
    let mut extensions = case.declared.extensions.iter();
    unjudged_if(
        extensions.any(|name| &**name == "SPV_AMD_gpu_shader_half_float"),
        "16-bit floats in a derivative or an interpolation",
    )
}

/// Only the 64-bit formats need the capability, and those are checked earlier.
fn image_of_64_bit_integers(case: &Case) -> Remedy {
    case.declaring(
        Some(Capability::Int64ImageEXT),
        "SPV_EXT_shader_image_int64",
    )
}

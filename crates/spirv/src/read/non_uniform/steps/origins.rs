//! What differs between rays in the first place.

use spirv::{BuiltIn, Decoration, Op, StorageClass};

use crate::instruction::Instruction;
use crate::non_uniform::Varying;
use crate::read::ids::ITSELF;
use crate::read::non_uniform::likeness::name;
use crate::read::non_uniform::pointers::storage_class;
use crate::read::scan::Scan;

pub struct Found {
    pub origin: Varying,
    pub at: u32,
    /// 0 if the origin is no variable.
    pub variable: u32,
}

/// A variable or parameter whose content comes from outside the shader, read at this position.
pub fn of_memory(scan: &Scan, variable: u32, at: u32) -> Option<Found> {
    use StorageClass::*;
    let name = || name(scan, variable);
    let origin = match storage_class(&scan.ids, variable)? {
        Input => {
            let built_in = scan.ids.decoration(variable, ITSELF, Decoration::BuiltIn)?;
            Varying::BuiltIn(BuiltIn::from_u32(built_in).filter(|&it| varies(it))?)
        }
        RayPayloadKHR | IncomingRayPayloadKHR => Varying::Payload(name()),
        CallableDataKHR | IncomingCallableDataKHR => Varying::CallableData(name()),
        HitAttributeKHR => Varying::HitAttribute(name()),
        HitObjectAttributeNV | HitObjectAttributeEXT => Varying::HitObject,
        ShaderRecordBufferKHR => Varying::ShaderRecord(name()),
        _ => return None,
    };
    Some(Found {
        origin,
        at,
        variable,
    })
}

/// An instruction that asks a ray query or a hit object about its hit.
pub fn of_instruction(scan: &Scan, instruction: Instruction) -> Option<Found> {
    let pointer = scan.ids.type_of(instruction.word(3))?;
    let pointee = (pointer.op() == Op::TypePointer).then(|| pointer.word(3))?;
    let origin = match (scan.ids.definition(pointee)?.op(), instruction.op()) {
        // These give back what the query was started with.
        (_, Op::RayQueryGetRayTMinKHR | Op::RayQueryGetRayFlagsKHR) => return None,
        (Op::TypeRayQueryKHR, _) => Varying::RayQuery,
        (Op::TypeHitObjectNV | Op::TypeHitObjectEXT, _) => Varying::HitObject,
        _ => return None,
    };
    Some(Found {
        origin,
        at: instruction.at,
        variable: 0,
    })
}

fn varies(built_in: BuiltIn) -> bool {
    use BuiltIn::*;
    matches!(
        built_in,
        LaunchIdKHR
            | InstanceId
            | InstanceCustomIndexKHR
            | PrimitiveId
            | RayGeometryIndexKHR
            | ClusterIDNV
            | HitKindKHR
            | HitTNV
            | ObjectToWorldKHR
            | WorldToObjectKHR
            | WorldRayOriginKHR
            | WorldRayDirectionKHR
            | ObjectRayOriginKHR
            | ObjectRayDirectionKHR
            | RayTminKHR
            | RayTmaxKHR
            | IncomingRayFlagsKHR
            | CullMaskKHR
            | CurrentRayTimeNV
            | HitTriangleVertexPositionsKHR
            | HitMicroTriangleVertexPositionsNV
            | HitMicroTriangleVertexBarycentricsNV
            | HitIsSphereNV
            | HitIsLSSNV
            | HitSpherePositionNV
            | HitSphereRadiusNV
            | HitLSSPositionsNV
            | HitLSSRadiiNV
            | SubgroupLocalInvocationId
    )
}

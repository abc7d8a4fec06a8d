//! The calls into SPIRV-Tools. The `spirv-tools` crate builds it, but its Rust interface lacks
//! several options and cannot survive an assertion, so validation goes through `guard.cpp`.

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr;

use spirv_tools::TargetEnv;

use super::answer::{Complaint, Failure, Release};
use crate::{Target, limits};

/// The release in the `spirv-tools` crate.
pub const RELEASE: Release = Release(2025, 3);

const GAVE_UP: c_int = -1000;
const OVER_BUDGET: c_int = -1001;

/// `spv_const_binary_t`
#[repr(C)]
struct Binary {
    code: *const u32,
    words: usize,
}

/// The start of `spv_diagnostic_t`.
#[repr(C)]
struct Diagnostic {
    line_and_column: [usize; 2],
    instruction: usize,
    error: *const c_char,
}

unsafe extern "C" {
    fn spvContextCreate(environment: TargetEnv) -> *mut c_void;
    fn spvContextDestroy(context: *mut c_void);
    fn spvDiagnosticDestroy(diagnostic: *mut Diagnostic);
    fn spvValidatorOptionsCreate() -> *mut c_void;
    fn spvValidatorOptionsDestroy(options: *mut c_void);
    fn spvValidatorOptionsSetRelaxBlockLayout(options: *mut c_void, on: bool);
    fn spvValidatorOptionsSetUniformBufferStandardLayout(options: *mut c_void, on: bool);
    fn spvValidatorOptionsSetScalarBlockLayout(options: *mut c_void, on: bool);
    fn spvValidatorOptionsSetWorkgroupScalarBlockLayout(options: *mut c_void, on: bool);
    fn spvValidatorOptionsSetAllowLocalSizeId(options: *mut c_void, on: bool);
    fn spvValidatorOptionsSetAllowOffsetTextureOperand(options: *mut c_void, on: bool);
    fn spvValidatorOptionsSetAllowVulkan32BitBitwise(options: *mut c_void, on: bool);
    fn spvValidatorOptionsSetFriendlyNames(options: *mut c_void, on: bool);
    fn raylint_validate(
        context: *const c_void,
        options: *const c_void,
        binary: *const Binary,
        diagnostic: *mut *mut Diagnostic,
        bytes: u64,
        seconds: f64,
    ) -> c_int;
    safe fn raylint_release_memory();
    fn raylint_knows_extension(name: *const c_char) -> bool;
}

/// With `names`, a message calls ids by their names; that takes a pass of its own.
pub fn validate(code: &[u32], target: &Target, names: bool) -> Result<(), Failure> {
    let environment = match target.vulkan_minor {
        0 => TargetEnv::Vulkan_1_0,
        1 if target.spirv_1_4 => TargetEnv::Vulkan_1_1_Spirv_1_4,
        1 => TargetEnv::Vulkan_1_1,
        2 => TargetEnv::Vulkan_1_2,
        3 => TargetEnv::Vulkan_1_3,
        _ => TargetEnv::Vulkan_1_4,
    };
    let binary = Binary {
        code: code.as_ptr(),
        words: code.len(),
    };
    let mut diagnostic = ptr::null_mut();
    // SAFETY: the context, the options and the diagnostic are created, used and destroyed here,
    // on this thread. `binary` describes `code`. The guard lets no exception out.
    let (result, complaint) = unsafe {
        let (context, options) = (spvContextCreate(environment), spvValidatorOptionsCreate());
        let standard_layout = target.uniform_buffer_standard_layout;
        let workgroup_layout = target.workgroup_scalar_block_layout;
        spvValidatorOptionsSetRelaxBlockLayout(options, target.relaxed_block_layout);
        spvValidatorOptionsSetUniformBufferStandardLayout(options, standard_layout);
        spvValidatorOptionsSetScalarBlockLayout(options, target.scalar_block_layout);
        spvValidatorOptionsSetWorkgroupScalarBlockLayout(options, workgroup_layout);
        spvValidatorOptionsSetAllowLocalSizeId(options, target.maintenance4);
        // Rules of our own judge what maintenance8 and maintenance9 allow.
        spvValidatorOptionsSetAllowOffsetTextureOperand(options, true);
        spvValidatorOptionsSetAllowVulkan32BitBitwise(options, true);
        spvValidatorOptionsSetFriendlyNames(options, names);
        let bytes = limits::validator_bytes(size_of_val(code));
        let seconds = limits::validator_seconds(size_of_val(code));
        let result = raylint_validate(context, options, &binary, &mut diagnostic, bytes, seconds);
        // An abandoned run may have freed the diagnostic already.
        let mut complaint = Complaint::default();
        if !diagnostic.is_null() && !matches!(result, GAVE_UP | OVER_BUDGET) {
            complaint.message = CStr::from_ptr((*diagnostic).error).to_string_lossy().into();
            complaint.instruction = (*diagnostic).instruction;
            spvDiagnosticDestroy(diagnostic);
        }
        spvValidatorOptionsDestroy(options);
        spvContextDestroy(context);
        (result, complaint)
    };
    match result {
        0 => Ok(()),
        OVER_BUDGET => Err(Failure::OverBudget),
        _ if complaint.message.is_empty() => Err(Failure::GaveUp),
        _ => Err(Failure::Rejected(complaint)),
    }
}

/// Frees what this thread has kept for its next validation.
pub fn release_memory() {
    raylint_release_memory();
}

pub fn knows_extension(name: &str) -> bool {
    // SAFETY: the name is a terminated string that outlives the call.
    CString::new(name).is_ok_and(|name| unsafe { raylint_knows_extension(name.as_ptr()) })
}

#[cfg(test)]
mod tests {
    use super::*;

    unsafe extern "C" {
        safe fn spvSoftwareVersionString() -> *const c_char;
    }

    /// The store's keys and the choice of relaxations depend on it.
    #[test]
    fn the_release_is_that_of_the_library() {
        // SAFETY: the library returns a constant, terminated string.
        let version = unsafe { CStr::from_ptr(spvSoftwareVersionString()) };
        assert_eq!(version.to_string_lossy(), format!("v{RELEASE}"));
    }
}

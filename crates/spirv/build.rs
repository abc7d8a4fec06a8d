//! Packs the SPIR-V grammar into a table indexed by opcode, and compiles the validator's guard.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use rspirv::dr::Operand;
use rspirv::grammar::{INSTRUCTION_TABLE, Instruction, OperandKind, OperandQuantifier};
use rspirv::spirv::Capability;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let out = env::var_os("OUT_DIR").unwrap();
    fs::write(Path::new(&out).join("grammar.rs"), grammar()).unwrap();

    #[cfg(feature = "spirv-val")]
    guard(Path::new(&out));
}

#[cfg(feature = "spirv-val")]
fn guard(out: &Path) {
    const GUARD: &str = "src/validate/guard.cpp";
    println!("cargo::rerun-if-changed={GUARD}");
    let mut build = cc::Build::new();
    build.cpp(true).std("c++17").file(GUARD);
    let compiler = build.get_compiler();
    if compiler.is_like_msvc() {
        // Unlike /EHsc, this lets a C function throw, as the validator does when it is stopped.
        build.flag("/EHs");
    } else if env::var_os("CARGO_CFG_WINDOWS").is_some() && compiler.is_like_gnu() {
        // Windows has no libstdc++-6.dll. SPIRV-Tools asks for plain -lstdc++, so the linker has
        // to come upon the static library first.
        const LIBRARY: &str = "libstdc++.a";
        let mut ask = compiler.to_command();
        let answer = ask.arg(format!("-print-file-name={LIBRARY}")).output();
        let file = String::from_utf8(answer.unwrap().stdout).unwrap();
        fs::copy(file.trim(), out.join(LIBRARY)).expect("MinGW has a static C++ library");
    }
    build.compile("guard");
}

fn grammar() -> String {
    let mut signatures = Vec::new();
    let mut extensions = BTreeSet::new();
    for instruction in INSTRUCTION_TABLE.iter() {
        let opcode = instruction.opcode as usize;
        if signatures.len() <= opcode {
            signatures.resize(opcode + 1, "UNKNOWN".to_owned());
        }
        signatures[opcode] = signature(instruction);
        extensions.extend(instruction.extensions);
    }
    for capability in (0..=0xffff).filter_map(Capability::from_u32) {
        extensions.extend(Operand::Capability(capability).required_extensions());
    }

    let mut code = String::new();
    let (count, rows) = (signatures.len(), signatures.join(",\n"));
    writeln!(code, "static SIGNATURES: [Signature; {count}] = [{rows}];").unwrap();
    // These add neither an instruction nor a capability.
    extensions.extend([
        "SPV_KHR_non_semantic_info",
        "SPV_KHR_storage_buffer_storage_class",
        "SPV_GOOGLE_user_type",
    ]);
    let extensions = Vec::from_iter(extensions);
    writeln!(code, "static EXTENSIONS: &[&str] = &{extensions:?};").unwrap();
    code
}

fn signature(instruction: &Instruction) -> String {
    use OperandKind::*;
    let operands = instruction.operands;
    let required = operands
        .iter()
        .filter(|operand| operand.quantifier == OperandQuantifier::One);
    let least_words = 1 + required.count();
    let (mut result, mut ids) = (0, 0u32);
    for (position, operand) in (1..).zip(operands) {
        match operand.kind {
            IdResult => result = position,
            IdResultType | IdRef | IdScope | IdMemorySemantics | PairIdRefIdRef => {
                let repeats = operand.quantifier == OperandQuantifier::ZeroOrMore;
                ids |= if repeats { u32::MAX } else { 1 } << position;
            }
            LiteralInteger | StorageClass | FunctionControl | ExecutionModel | GroupOperation => {}
            // What follows has no fixed place, or is not always an id.
            _ => break,
        }
    }
    format!("Signature {{ least_words: {least_words}, result: {result}, ids: {ids:#x} }}")
}

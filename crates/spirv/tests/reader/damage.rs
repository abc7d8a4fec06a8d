//! Damaged code gets one problem that names its word.

use raylint_harness::shaders;
use raylint_spirv::{Module, Problem};
use spirv::Op;

use crate::exercise::exercise;
use crate::{assembled, busy, find, load};

#[track_caller]
fn assert_damaged(code: &[u32], at: usize, words: &str) {
    match load(code).problem() {
        Some(Problem::Damaged { word, what }) if *word == at && what.contains(words) => {}
        other => panic!("not {words:?} at word {at}: {other:?}"),
    }
}

#[test]
fn what_is_not_spirv_is_told_apart() {
    let whole = shaders::bytes(&busy(&[]));
    let swapped: Vec<_> = busy(&[])
        .into_iter()
        .flat_map(|word| word.swap_bytes().to_ne_bytes())
        .collect();
    let cases: [(&[u8], Problem); 6] = [
        (b"", Problem::Empty),
        (b"#version 460\nvoid main() {}", Problem::Text),
        (b"\xff\xfe#\0v\0", Problem::Text),
        (&[0; 32], Problem::NotSpirv { first_word: 0 }),
        (&swapped, Problem::ByteSwapped),
        (&whole[..103], Problem::PartialWord { bytes: 103 }),
    ];
    for (bytes, problem) in cases {
        assert_eq!(Module::load(bytes).problem(), Some(&problem));
    }
}

#[test]
fn unaligned_bytes_are_read() {
    let shifted = [vec![0], shaders::bytes(&busy(&[]))].concat();
    assert!(Module::load(&shifted[1..]).shader(0, []).is_some());
}

#[test]
fn every_truncation_is_noticed() {
    for options in [&[][..], &["-g0"]] {
        let bytes = shaders::bytes(&busy(options));
        for length in (0..bytes.len()).step_by(2) {
            assert!(
                exercise(&bytes[..length]).problem().is_some(),
                "{length} bytes"
            );
        }
    }
}

#[test]
fn one_wrong_word_is_named() {
    let code = busy(&[]);
    let [load, name, call, entry] =
        [Op::Load, Op::Name, Op::FunctionCall, Op::EntryPoint].map(|op| find(&code, op));
    let void = code[find(&code, Op::TypeVoid) + 1];
    let cases = [
        (1, 0x0002_0000, 1, "not a SPIR-V version"),
        (3, u32::MAX, 3, "the id bound is 4294967295"),
        (5, Op::Capability as u32, 5, "a word count of 0"),
        (load, Op::Load as u32, load, "a word count of 0"),
        (
            load,
            0xffff_0000 | Op::Load as u32,
            load,
            "OpLoad takes 65535 words",
        ),
        (
            load,
            0x0002_0000 | Op::Load as u32,
            load,
            "needs at least 4",
        ),
        (
            load,
            0x0004_7fff,
            load,
            "opcode 32767 is not part of SPIR-V",
        ),
        (load + 3, code[3], load, "the header allows"),
        (load + 2, void, load, "already defined"),
        (name + 3, 0x4141_4141, name, "a string with no end"),
        (call + 3, void, call, "not a function"),
        (entry + 2, void, entry, "not a function"),
        (call + 3, code[entry + 2], call, "recursive"),
    ];
    for (position, word, at, words) in cases {
        let mut code = code.clone();
        code[position] = word;
        assert_damaged(&code, at, words);
    }
}

#[test]
fn a_type_cannot_hold_itself() {
    let code = assembled("", "%loop = OpTypeStruct %float %loop", "", "");
    assert_damaged(
        &code,
        find(&code, Op::TypeStruct),
        "not a type declared before it",
    );
}

#[test]
fn an_unknown_instruction_is_fine_beside_an_unknown_capability() {
    let mut code = busy(&[]);
    let trace = find(&code, Op::TraceRayKHR);
    code[trace] = code[trace] & 0xffff_0000 | 0x7fff;
    code.splice(5..5, [0x0002_0000 | Op::Capability as u32, 0x7fff]);
    let shader = load(&code).shader(0, []).unwrap();
    assert!(shader.rays.traces.is_empty() && shader.rays.is_incomplete);
}

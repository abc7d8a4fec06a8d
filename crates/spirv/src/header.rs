//! The start of a module, up to its entry points. Most modules are read no further.

use smallvec::SmallVec;
use spirv::{MAGIC_NUMBER, Op};

use crate::instruction::{HEADER_WORDS, Instruction};
use crate::{EntryPoint, ExecutionModel, Problem, limits};

/// The specification's universal limit on the id bound.
const MOST_IDS: u32 = 4_194_303;

const PREAMBLE: [Op; 6] = [
    Op::Capability,
    Op::Extension,
    Op::ExtInstImport,
    Op::MemoryModel,
    Op::SamplerImageAddressingModeNV,
    Op::EntryPoint,
];

pub fn words(bytes: &[u8]) -> impl Iterator<Item = u32> {
    let (words, _) = bytes.as_chunks();
    words.iter().map(|word| u32::from_ne_bytes(*word))
}

pub fn entry_points(bytes: &[u8]) -> Result<Vec<EntryPoint>, Problem> {
    check_framing(bytes)?;
    let code = preamble(bytes);
    check_header(&code)?;

    let mut entry_points = Vec::new();
    let mut at = HEADER_WORDS;
    while at < code.len() {
        let instruction = Instruction::decode(&code, at)?;
        if instruction.op() == Op::EntryPoint {
            instruction.string_words(3)?;
            entry_points.push(EntryPoint {
                name: instruction.string(3).into(),
                model: ExecutionModel(instruction.word(1)),
            });
        }
        at += instruction.words.len();
    }
    if entry_points.is_empty() {
        let what = match at * 4 == bytes.len() {
            true => "the code is cut short before its first OpEntryPoint",
            false => "an OpEntryPoint is due, but the module has none here",
        };
        return Err(Problem::damaged(at, what));
    }
    entry_points.shrink_to_fit();
    Ok(entry_points)
}

fn check_framing(bytes: &[u8]) -> Result<(), Problem> {
    match words(bytes).next() {
        _ if bytes.is_empty() => Err(Problem::Empty),
        Some(MAGIC_NUMBER) if bytes.len() > limits::MODULE_BYTES => Err(Problem::OverLimit {
            what: "bytes",
            limit: limits::MODULE_BYTES,
        }),
        Some(MAGIC_NUMBER) if bytes.len().is_multiple_of(4) => Ok(()),
        Some(word) if word == MAGIC_NUMBER.swap_bytes() => Err(Problem::ByteSwapped),
        _ if is_text(bytes) => Err(Problem::Text),
        Some(MAGIC_NUMBER) | None => Err(Problem::PartialWord { bytes: bytes.len() }),
        Some(first_word) => Err(Problem::NotSpirv { first_word }),
    }
}

fn is_text(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(256)];
    let is_utf16 = matches!(start, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    let is_binary = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    is_utf16 || (start.iter().any(u8::is_ascii_alphabetic) && !start.iter().any(is_binary))
}

/// The header and the instructions that may precede or be an `OpEntryPoint`, aligned. It ends
/// with the first whose length is wrong, if there is one.
fn preamble(bytes: &[u8]) -> SmallVec<[u32; 128]> {
    let mut rest = words(bytes);
    let mut code: SmallVec<_> = rest.by_ref().take(HEADER_WORDS).collect();
    while let Some(first) = rest.next() {
        let count = (first >> 16) as usize;
        if count > 0 && !PREAMBLE.iter().any(|&op| op as u32 == first & 0xffff) {
            break;
        }
        code.push(first);
        if count == 0 {
            break;
        }
        code.extend(rest.by_ref().take(count - 1));
    }
    code
}

fn check_header(code: &[u32]) -> Result<(), Problem> {
    let &[_, version, _, bound, _, ..] = code else {
        let what = "the code is cut short inside its header of 5 words";
        return Err(Problem::damaged(code.len(), what));
    };
    if version & 0xffff_00ff != 0x0001_0000 {
        let what = format!("{version:#010x} is not a SPIR-V version");
        return Err(Problem::damaged(1, what));
    }
    if !(1..=MOST_IDS).contains(&bound) {
        let what = format!("the id bound is {bound}, outside SPIR-V's range of 1 to {MOST_IDS}");
        return Err(Problem::damaged(3, what));
    }
    Ok(())
}

//! One instruction, in place among a module's words.

use spirv::Op;

use crate::{Problem, grammar};

pub const HEADER_WORDS: usize = 5;

#[derive(Clone, Copy)]
pub struct Instruction<'a> {
    /// The index of its first word in the module.
    pub at: u32,
    pub words: &'a [u32],
}

impl<'a> Instruction<'a> {
    /// The instruction that starts at this word, which must exist.
    #[inline]
    pub fn decode(code: &'a [u32], at: usize) -> Result<Self, Problem> {
        let count = (code[at] >> 16) as usize;
        match code.get(at..at + count) {
            Some(words) if count > 0 => Ok(Self {
                at: at as u32,
                words,
            }),
            _ => Err(bad_length(code[at], at, code.len())),
        }
    }

    /// An instruction that was decoded before.
    #[inline]
    pub fn at(code: &'a [u32], at: u32) -> Self {
        let rest = &code[at as usize..];
        let words = &rest[..(rest[0] >> 16) as usize];
        Self { at, words }
    }

    #[inline]
    pub fn opcode(self) -> u32 {
        self.words[0] & 0xffff
    }

    /// `OpNop` for an unknown opcode.
    #[inline]
    pub fn op(self) -> Op {
        Op::from_u32(self.opcode()).unwrap_or(Op::Nop)
    }

    /// 0, which is no id, past the end.
    #[inline]
    pub fn word(self, position: usize) -> u32 {
        self.words.get(position).copied().unwrap_or(0)
    }

    pub fn tail(self, position: usize) -> &'a [u32] {
        self.words.get(position..).unwrap_or_default()
    }

    /// How many words the string at this position takes.
    pub fn string_words(self, position: usize) -> Result<usize, Problem> {
        let mut words = self.tail(position).iter();
        match words.position(|word| word.to_le_bytes().contains(&0)) {
            Some(last) => Ok(last + 1),
            None => Err(self.damaged(format_args!("has a string with no end"))),
        }
    }

    pub fn string(self, position: usize) -> String {
        let bytes = self.tail(position).iter().flat_map(|w| w.to_le_bytes());
        String::from_utf8(bytes.take_while(|&byte| byte != 0).collect())
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
    }

    /// `what` continues a clause that starts with the instruction's name.
    #[cold]
    pub fn damaged(self, what: std::fmt::Arguments) -> Problem {
        let name = grammar::name(self.opcode());
        Problem::damaged(self.at as usize, format!("{name} {what}"))
    }
}

#[cold]
fn bad_length(first_word: u32, at: usize, end: usize) -> Problem {
    let what = match first_word >> 16 {
        0 => "an instruction has a word count of 0".to_owned(),
        count => format!(
            "{} takes {count} words, but the code is cut short after {} of them",
            grammar::name(first_word & 0xffff),
            end - at
        ),
    };
    Problem::damaged(at, what)
}

//! Source lines, from `OpLine` and from `DebugLine`.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use spirv::Op;

use super::scan::Scan;
use crate::SourceLine;

/// Longer than any path. What is longer is cut, so that it cannot swell what is remembered.
const FILE_NAME_CHARACTERS: usize = 1024;

pub struct Lines<'a> {
    scan: &'a Scan<'a>,
    files: FxHashMap<u32, Arc<str>>,
}

impl<'a> Lines<'a> {
    pub fn new(scan: &'a Scan<'a>) -> Self {
        let files = FxHashMap::default();
        Self { scan, files }
    }

    /// The line that the instruction at this position sets; position 0 sets none.
    pub fn at(&mut self, position: u32) -> Option<SourceLine> {
        let ids = &self.scan.ids;
        let instruction = (position != 0).then(|| self.scan.instruction(position))?;
        let (file, line) = match instruction.op() {
            Op::Line => (instruction.word(1), instruction.word(2)),
            _ => {
                let source = ids.defined_by(instruction.word(5), Op::ExtInst)?;
                (source.word(5), ids.literal(instruction.word(6))?)
            }
        };
        let string = ids.defined_by(file, Op::String)?;
        let file = self
            .files
            .entry(file)
            .or_insert_with(|| format!("{:.FILE_NAME_CHARACTERS$}", string.string(2)).into());
        (line != 0 && !file.is_empty()).then(|| SourceLine {
            file: file.clone(),
            line,
        })
    }
}

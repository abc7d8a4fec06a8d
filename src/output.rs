//! Printing. Whoever closes a pipe wants no more, and the exit status stays what it would be.

use std::collections::HashSet;
use std::fmt;
use std::io::{self, ErrorKind};
use std::sync::OnceLock;

use anyhow::{Result, bail};
use raylint_platform::Stream;
use raylint_report::Plain;

macro_rules! out {
    ($($format:tt)*) => {
        $crate::output::print(raylint_platform::Stream::Stdout, format_args!($($format)*))
    };
}

macro_rules! outln {
    () => { out!("\n") };
    ($($format:tt)*) => { out!("{}\n", format_args!($($format)*)) };
}

macro_rules! errln {
    ($($format:tt)*) => {
        $crate::output::print(
            raylint_platform::Stream::Stderr,
            format_args!("{}\n", format_args!($($format)*)),
        )
    };
}

static LOSS: OnceLock<io::Error> = OnceLock::new();

pub fn print(stream: Stream, text: fmt::Arguments) {
    if let Err(error) = stream.write(text.to_string().as_bytes())
        && error.kind() != ErrorKind::BrokenPipe
        && stream == Stream::Stdout
    {
        LOSS.get_or_init(|| error);
    }
}

pub fn error(error: &anyhow::Error) {
    errln!("error: {}", Plain(&format!("{error:#}")));
}

/// Prints all but the last, and fails with that. Pipelines may share a mistake, which is named once.
pub fn fail_with_all(mut errors: Vec<anyhow::Error>) -> Result<()> {
    let mut seen = HashSet::new();
    errors.retain(|error| seen.insert(format!("{error:#}")));
    let last = errors.pop();
    errors.iter().for_each(error);
    last.map_or(Ok(()), Err)
}

/// Fails if the standard output was cut short, by a full disk for one.
pub fn all_written() -> Result<()> {
    match LOSS.get() {
        Some(error) => bail!("cannot write to the standard output: {error}"),
        None => Ok(()),
    }
}

/// Indented lines with aligned columns.
pub fn table(rows: &[Vec<String>]) -> String {
    let plain = |row: &Vec<String>| row.iter().map(|cell| Plain(cell).to_string()).collect();
    let rows: Vec<Vec<String>> = rows.iter().map(plain).collect();
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in &rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().clamp(*width, MAX_PADDING);
        }
    }
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths);
        let line: String = cells
            .map(|(cell, width)| format!("  {cell:width$}"))
            .collect();
        format!("{}\n", line.trim_end())
    };
    rows.iter().map(line).collect()
}

/// One very long cell should not push all other rows off the screen.
const MAX_PADDING: usize = 100;

/// Such as "1 file" or "2 files".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

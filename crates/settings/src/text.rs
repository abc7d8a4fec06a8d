//! Reads text files as people save them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Far above any real settings file or profile; it keeps a wrong path from filling the memory.
const MAX_BYTES: u64 = 64 << 20;

/// Reads a file and [`decode`]s it.
pub fn read(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?
        .take(MAX_BYTES + 1)
        .read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(io::Error::other(format!(
            "it is larger than {} MiB",
            MAX_BYTES >> 20
        )));
    }
    Ok(decode(&bytes))
}

/// Decodes UTF-8 or UTF-16, with or without a byte order mark, and ends every line with `\n`.
///
/// Bytes that are not UTF-8 are taken as Latin-1 one by one, so an old comment does not spoil a
/// path on the next line.
pub fn decode(bytes: &[u8]) -> String {
    let text = match utf16_kind(bytes) {
        Some(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
        None => bytes.utf8_chunks().fold(String::new(), |text, chunk| {
            text + chunk.valid() + &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
        }),
    };
    // Joined files have marks in the middle, and DOS tools end a file with Ctrl-Z.
    text.replace(['\u{feff}', '\u{1a}', '\0'], "")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}

fn utf16_kind(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The candidate that `word` most resembles, whatever the letter case.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(200).collect();
    let likeness = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        // An abbreviation is many edits away, and still what was meant.
        let part = candidate.contains(&word) || word.contains(&candidate);
        strsim::normalized_damerau_levenshtein(&word, &candidate) + if part { 0.3 } else { 0.0 }
    };
    let scored = candidates
        .into_iter()
        .map(|candidate| (likeness(candidate), candidate));
    scored
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map(|best| best.1)
}

/// Whether two words differ by no more than a slip of the fingers.
pub fn is_typo_of(word: &str, other: &str) -> bool {
    word.len().abs_diff(other.len()) <= 2
        && strsim::damerau_levenshtein(&word.to_lowercase(), &other.to_lowercase()) <= 2
}

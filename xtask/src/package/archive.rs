//! Writes a zip file, with no tool that one of the systems lacks. The same files give the same bytes.

use std::io::Write;

use anyhow::Result;
use flate2::write::DeflateEncoder;
use flate2::{Compression, Crc};

const VERSION: u16 = 20;
const UTF8_NAMES: u16 = 1 << 11;
const DEFLATE: u16 = 8;
/// The time and the date of 1 January 1980.
const MODIFIED: [u16; 2] = [0, 0x21];

pub fn zip(files: &[(String, Vec<u8>)]) -> Result<Vec<u8>> {
    let (mut zip, mut directory) = (Vec::new(), Vec::new());
    for (name, content) in files {
        let (mut packer, mut crc) = (
            DeflateEncoder::new(Vec::new(), Compression::default()),
            Crc::new(),
        );
        packer.write_all(content)?;
        crc.update(content);
        let packed = packer.finish()?;
        let header = [
            halves(&[VERSION, UTF8_NAMES, DEFLATE]),
            halves(&MODIFIED),
            words(&[
                crc.sum(),
                packed.len().try_into()?,
                content.len().try_into()?,
            ]),
            halves(&[name.len().try_into()?, 0]),
        ]
        .concat();
        // No comment, the first disk, no attributes.
        let place = [halves(&[0, 0, 0]), words(&[0, zip.len().try_into()?])].concat();
        let name = name.as_bytes();
        directory.extend(
            [
                b"PK\x01\x02",
                &halves(&[VERSION])[..],
                &header,
                &place,
                name,
            ]
            .concat(),
        );
        zip.extend([b"PK\x03\x04", &header[..], name, &packed].concat());
    }
    let count = files.len().try_into()?;
    let extent = words(&[directory.len().try_into()?, zip.len().try_into()?]);
    let end = [
        b"PK\x05\x06".to_vec(),
        halves(&[0, 0, count, count]),
        extent,
        halves(&[0]),
    ];
    Ok([zip, directory, end.concat()].concat())
}

fn halves(numbers: &[u16]) -> Vec<u8> {
    numbers.iter().flat_map(|it| it.to_le_bytes()).collect()
}

fn words(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|it| it.to_le_bytes()).collect()
}

//! What a shader does, against the device's features and properties.

mod assembly;
mod atomics;
mod cooperative;
mod floats;
mod heaps;
mod images;
mod rays;
mod reach;
mod row;
mod storage;
mod subgroups;

use std::process::ExitCode;

fn main() -> ExitCode {
    let tables = [
        atomics::rows,
        cooperative::rows,
        floats::rows,
        heaps::rows,
        images::rows,
        rays::rows,
        storage::rows,
        subgroups::rows,
    ];
    let cases = tables.iter().flat_map(|rows| rows()).map(row::Row::case);
    raylint_harness::run("runtime", cases.chain(reach::cases()).collect())
}

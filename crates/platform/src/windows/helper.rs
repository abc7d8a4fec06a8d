//! Running another program from inside someone else's process.

use std::io::{self, Read, Write};
use std::os::windows::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use windows_sys::Win32::System::Threading::CREATE_NO_WINDOW;

use super::process::{Job, ends_within};

const MOST_OUTPUT: u64 = 1 << 20;

/// Runs a program on `input`, and gives its exit status and what it printed on both outputs.
/// It shares no standard stream with this process. If it takes longer than `patience` or prints
/// without end, it is killed with all that it started, and that is an error.
pub fn run_helper(
    program: &Path,
    arguments: &[&str],
    input: &[u8],
    patience: Duration,
) -> io::Result<(u32, Vec<u8>)> {
    let ((their_input, to_child), (from_child, their_output)) = (io::pipe()?, io::pipe()?);
    let mut child = Command::new(program)
        .args(arguments)
        .stdin(their_input)
        .stdout(their_output.try_clone()?)
        .stderr(their_output)
        .creation_flags(CREATE_NO_WINDOW)
        .spawn()?;
    // It also ends the program if the application goes first.
    let _job = Job::that_ends_with_its_handle().inspect(|job| drop(job.add(&child)));
    let result = exchange(&mut child, to_child, from_child, input, patience);
    if result.is_err() {
        let _ = child.kill();
    }
    result
}

fn exchange(
    child: &mut Child,
    mut to_child: io::PipeWriter,
    from_child: io::PipeReader,
    input: &[u8],
    patience: Duration,
) -> io::Result<(u32, Vec<u8>)> {
    let (start, input) = (Instant::now(), input.to_vec());
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || to_child.write_all(&input))?;
    thread::Builder::new().spawn(move || {
        let mut output = Vec::new();
        let read = from_child.take(MOST_OUTPUT + 1).read_to_end(&mut output);
        sender.send(read.map(|_| output))
    })?;
    let output = receiver.recv_timeout(patience);
    let output = output.map_err(|_| io::ErrorKind::TimedOut)??;
    if output.len() as u64 > MOST_OUTPUT {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    if !ends_within(child, patience.saturating_sub(start.elapsed())) {
        return Err(io::ErrorKind::TimedOut.into());
    }
    Ok((crate::Ending::from(child.wait()?).status, output))
}

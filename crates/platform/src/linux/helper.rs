//! Running another program from inside someone else's process.

use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use super::{checked, without_write_signals};

/// The application may ignore SIGCHLD or reap every child, and the exit status would be lost. So a
/// shell prints it. The limits end a program that loops after the application has gone.
const SCRIPT: &str = r#"ulimit -c 0; ulimit -t 120; "$0" "$@"; printf '\n%d\n' $?"#;
const MOST_OUTPUT: usize = 1 << 20;

/// Runs a program on `input`, and gives its exit status and what it printed on both outputs.
/// It shares no standard stream with this process. If it takes longer than `patience` or prints
/// without end, it is killed with all that it started, and that is an error.
pub fn run_helper(
    program: &Path,
    arguments: &[&str],
    input: &[u8],
    patience: Duration,
) -> io::Result<(u32, Vec<u8>)> {
    // SAFETY: getauxval has no preconditions.
    if unsafe { libc::getauxval(libc::AT_SECURE) } != 0 {
        return Err(io::Error::other("a privileged process starts no program"));
    }
    let ((their_input, to_child), (from_child, their_output)) = (io::pipe()?, io::pipe()?);
    // With these options the standard library uses posix_spawn, which runs no fork handlers.
    let mut child = Command::new("/bin/sh")
        .args(["-c", SCRIPT])
        .arg(program)
        .args(arguments)
        .env_remove("LD_PRELOAD")
        .env_remove("LD_AUDIT")
        .stdin(their_input)
        .stdout(their_output.try_clone()?)
        .stderr(their_output)
        .process_group(0)
        .spawn()?;
    let exchanged = without_write_signals(|| exchange(to_child, from_child, input, patience));
    if exchanged.is_err() {
        kill_group(&child);
    }
    let _ = child.wait();
    split_status(exchanged?).ok_or_else(|| io::Error::other("it ended without a status"))
}

fn exchange(
    to_child: io::PipeWriter,
    mut from_child: io::PipeReader,
    mut input: &[u8],
    patience: Duration,
) -> io::Result<Vec<u8>> {
    let deadline = Instant::now() + patience;
    // SAFETY: the descriptor is open and ours alone.
    checked(unsafe { libc::fcntl(to_child.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) })?;
    let (mut to_child, mut output) = (Some(to_child), Vec::new());
    loop {
        to_child.take_if(|_| input.is_empty());
        let writable = to_child.as_ref().map_or(-1, AsRawFd::as_raw_fd);
        let mut waits = [
            (from_child.as_raw_fd(), libc::POLLIN),
            (writable, libc::POLLOUT),
        ]
        .map(|(fd, events)| libc::pollfd {
            fd,
            events,
            revents: 0,
        });
        let left = deadline.saturating_duration_since(Instant::now());
        if left.is_zero() {
            return Err(io::ErrorKind::TimedOut.into());
        }
        // SAFETY: `waits` holds two pollfds. If a signal interrupts the call, neither is ready.
        unsafe { libc::poll(waits.as_mut_ptr(), 2, left.as_millis().min(1000) as i32 + 1) };
        if let Some(pipe) = to_child.as_mut().filter(|_| waits[1].revents != 0) {
            match pipe.write(input) {
                Ok(count) => input = &input[count..],
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
                Err(_) => input = &[],
            }
        }
        if waits[0].revents != 0 {
            let mut buffer = [0; 4096];
            match from_child.read(&mut buffer)? {
                0 => return Ok(output),
                _ if output.len() > MOST_OUTPUT => return Err(io::ErrorKind::FileTooLarge.into()),
                count => output.extend_from_slice(&buffer[..count]),
            }
        }
    }
}

fn kill_group(child: &Child) {
    // SAFETY: the group is the child's own, and keeps its id while a member holds our pipe.
    unsafe { libc::kill(-child.id().cast_signed(), libc::SIGKILL) };
}

fn split_status(mut output: Vec<u8>) -> Option<(u32, Vec<u8>)> {
    let lines = output.strip_suffix(b"\n")?;
    let end = lines.iter().rposition(|&byte| byte == b'\n')?;
    let status = std::str::from_utf8(&lines[end + 1..]).ok()?.parse().ok()?;
    output.truncate(end);
    Some((status, output))
}

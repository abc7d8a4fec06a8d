//! The standard outputs, also from inside someone else's process.

use std::io::{self, IsTerminal};
use std::path::Path;

use crate::system::output;
use crate::variable;

/// One of the two standard outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Stdout,
    Stderr,
}

impl Stream {
    /// The stream that a file name stands for.
    pub fn named(name: &Path) -> Option<Self> {
        match name.to_str()?.to_ascii_lowercase().as_str() {
            "stdout" | "/dev/stdout" | "-" => Some(Self::Stdout),
            "stderr" | "/dev/stderr" => Some(Self::Stderr),
            _ => None,
        }
    }

    /// Whether to write colour: on a terminal, or as `NO_COLOR` and `CLICOLOR_FORCE` say.
    pub fn wants_colour(self) -> bool {
        let terminal = || match self {
            Self::Stdout => io::stdout().is_terminal(),
            Self::Stderr => io::stderr().is_terminal(),
        };
        let forced = variable("CLICOLOR_FORCE").is_some_and(|value| value != "0");
        let dumb = variable("TERM").is_some_and(|value| value == "dumb");
        variable("NO_COLOR").is_none()
            && (!dumb && terminal() && output::allow_colour(self) || forced)
    }

    /// Writes unbuffered. A closed pipe is an error here, never a signal.
    pub fn write(self, bytes: &[u8]) -> io::Result<()> {
        output::write(self, bytes)
    }

    /// Names the terminal, pipe or file behind it, alike in every process that writes there.
    pub fn destination(self) -> Option<String> {
        output::destination(self)
    }

    pub fn is_pipe(self) -> bool {
        output::is_pipe(self)
    }
}

//! File names as text. A shader may have been compiled on another system, so both kinds are read
//! on both.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

const ESCAPED_IN_URIS: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Root {
    Relative,
    Slash,
    /// The first part is a drive, such as `C:`.
    Drive,
    /// The first part is a server.
    Share,
}

/// Without `.` and with `..` resolved, as far as the text allows.
#[derive(Clone, Debug)]
pub(crate) struct FileName {
    root: Root,
    parts: Vec<String>,
}

impl FileName {
    pub fn new(text: &str) -> Self {
        let is_share = text.starts_with(r"\\");
        let text = text.replace('\\', "/");
        let verbatim = text.strip_prefix("//?/");
        let share = verbatim.and_then(|rest| rest.strip_prefix("UNC/"));
        let text = share.or(verbatim).unwrap_or(&text);
        let root = match text.as_bytes() {
            [drive, b':', b'/', ..] if drive.is_ascii_alphabetic() => Root::Drive,
            _ if is_share || share.is_some() => Root::Share,
            [b'/', ..] => Root::Slash,
            _ => Root::Relative,
        };
        let fixed = usize::from(matches!(root, Root::Drive | Root::Share));
        let mut parts: Vec<String> = Vec::new();
        for part in text.split('/').filter(|part| !["", "."].contains(part)) {
            let can_go_up = parts.len() > fixed && parts.last().is_some_and(|last| last != "..");
            match part {
                ".." if can_go_up => _ = parts.pop(),
                ".." if root != Root::Relative => {}
                _ => parts.push(part.to_owned()),
            }
        }
        Self { root, parts }
    }

    pub fn working_directory() -> Option<Self> {
        Some(Self::new(std::env::current_dir().ok()?.to_str()?))
    }

    /// A relative name starts at `folder`.
    pub fn starting_at(&self, folder: &Self) -> Self {
        let mut whole = folder.clone();
        for part in &self.parts {
            match part.as_str() {
                ".." => _ = whole.parts.pop(),
                _ => whole.parts.push(part.clone()),
            }
        }
        match self.root {
            Root::Relative => whole,
            _ => self.clone(),
        }
    }

    /// Relative to `folder` if it lies below it, and that is not the root.
    pub fn within(mut self, folder: &Self) -> Self {
        let depth = folder.parts.len();
        let is_same = |(one, other): (&String, &String)| match self.root {
            Root::Drive | Root::Share => one.to_lowercase() == other.to_lowercase(),
            _ => one == other,
        };
        if self.root == folder.root
            && (1..self.parts.len()).contains(&depth)
            && self.parts.iter().zip(&folder.parts).all(is_same)
        {
            self.parts.drain(..depth);
            self.root = Root::Relative;
        }
        self
    }

    /// By whole parts, in any letter case, and with or without `.spv`.
    pub fn ends_with(&self, ending: &Self) -> bool {
        let folded = |name: &Self| {
            let parts = name.parts.iter().skip_while(|part| *part == "..");
            let text: String = parts.flat_map(|part| ["/", part]).collect();
            text.to_lowercase()
        };
        let (name, ending) = (folded(self), folded(ending));
        let bare = name.strip_suffix(".spv").unwrap_or(&name);
        !ending.is_empty() && (name.ends_with(&ending) || bare.ends_with(&ending))
    }

    pub fn uri(&self) -> String {
        let part = |(index, part): (usize, &String)| match (index, self.root) {
            (0, Root::Drive) => part.clone(),
            _ => utf8_percent_encode(part, ESCAPED_IN_URIS).to_string(),
        };
        let parts: Vec<_> = self.parts.iter().enumerate().map(part).collect();
        let start = match self.root {
            Root::Relative if parts.is_empty() => ".",
            Root::Relative => "",
            Root::Slash | Root::Drive => "file:///",
            Root::Share => "file://",
        };
        format!("{start}{}", parts.join("/"))
    }
}

#[cfg(test)]
mod tests {
    use super::FileName;

    #[test]
    fn names_of_both_systems_become_uris() {
        for (here, file, uri) in [
            ("/game", "/game/build/../sky.rmiss", "sky.rmiss"),
            (
                "/game",
                "./my shaders/é#1.rgen",
                "my%20shaders/%C3%A9%231.rgen",
            ),
            ("/game", "/games/sky.rmiss", "file:///games/sky.rmiss"),
            ("/game", "/Game/sky.rmiss", "file:///Game/sky.rmiss"),
            ("/", "/game/sky.rmiss", "file:///game/sky.rmiss"),
            ("/game", "../a:b.rgen", "../a%3Ab.rgen"),
            ("/game", r"C:\a b\sky.hlsl", "file:///C:/a%20b/sky.hlsl"),
            (r"C:\Game", r"c:/game\fx\sky.hlsl", "fx/sky.hlsl"),
            (r"C:\Game", r"\\?\C:\Game\sky.hlsl", "sky.hlsl"),
            (r"C:\Game", r"D:\Game\..\..\sky.hlsl", "file:///D:/sky.hlsl"),
            (r"C:\Game", r"\\nas\fx\sky.hlsl", "file://nas/fx/sky.hlsl"),
            (
                r"C:\Game",
                r"\\?\UNC\nas\fx\sky.hlsl",
                "file://nas/fx/sky.hlsl",
            ),
        ] {
            assert_eq!(FileName::new(file).within(&FileName::new(here)).uri(), uri);
        }
    }

    #[test]
    fn an_ending_counts_by_whole_parts() {
        let file = FileName::new(r"C:\Spiel\Grün\sky.rmiss.spv");
        for ending in ["sky.rmiss", "GRÜN/sky.rmiss.spv", "c:/spiel/grün/sky.rmiss"] {
            assert!(file.ends_with(&FileName::new(ending)), "{ending}");
        }
        for ending in ["ky.rmiss", "sky", "rot/sky.rmiss", "", "."] {
            assert!(!file.ends_with(&FileName::new(ending)), "{ending}");
        }
    }
}

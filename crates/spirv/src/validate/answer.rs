//! What a validator answers, whether bundled or installed.

use std::fmt;

/// The bundled validator still names these. The specification has since renumbered and split them.
const RETIRED: [&str; 7] = [
    "04650", "04730", "04731", "04732", "04733", "06426", "10609",
];

/// A release of SPIRV-Tools, as its year and number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Release(pub u32, pub u32);

impl fmt::Display for Release {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.0, self.1)
    }
}

#[derive(Debug, PartialEq)]
pub enum Failure {
    Rejected(Complaint),
    /// It failed an assertion, threw, died or made no sense.
    GaveUp,
    OverBudget,
}

#[derive(Debug, Default, PartialEq)]
pub struct Complaint {
    pub message: String,
    /// The number of the instruction at fault, from 1; 0 if the module as a whole is.
    pub instruction: usize,
}

/// The rule that a message names, and the message without it.
pub fn split_vuid(message: &str) -> (Option<String>, String) {
    let is_part = |character: char| character.is_ascii_alphanumeric() || "-_".contains(character);
    // An indented line is the instruction at fault, and may hold any text of the user's.
    let words = message.split("\n  ").next().unwrap_or(message);
    let named = words
        .find("[VUID-")
        .and_then(|start| words[start + 1..].split_once(']'))
        .map(|(id, _)| id)
        .filter(|id| id.len() < 200 && id.chars().all(is_part));
    let Some(id) = named else {
        return (None, message.to_owned());
    };
    let is_current = !RETIRED.iter().any(|digits| id.ends_with(digits));
    let rest = message.replacen(&format!("[{id}] "), "", 1);
    (is_current.then(|| id.to_owned()), rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_validator_names_a_rule() {
        let id = "VUID-StandaloneSpirv-RayPayloadKHR-04698";
        let (named, rest) = split_vuid(&format!("in this model:\n[{id}] limited\n  OpFunction"));
        assert_eq!(named.as_deref(), Some(id));
        assert_eq!(rest, "in this model:\nlimited\n  OpFunction");
        for unnamed in [
            format!("twice\n  OpEntryPoint MissKHR %1 \"[{id}] \""),
            "[VUID-\u{1b}[2J] text".to_owned(),
            "[VUID-StandaloneSpirv-OpMemoryBarrier-04732] retired".to_owned(),
        ] {
            assert_eq!(split_vuid(&unnamed).0, None, "{unnamed}");
        }
    }
}

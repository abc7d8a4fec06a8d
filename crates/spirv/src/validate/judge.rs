//! Decides which validator can judge a module, and what its answer means.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::sync::Arc;

use spirv::Capability;

use super::answer::{Complaint, Failure, split_vuid};
use super::draft::Draft;
use super::installed::{self, Installed};
use super::relaxations::{Case, RELAXATIONS, Remedy};
use super::{Store, debug_info, place, tools};
use crate::cache::Key;
use crate::program::Program;
use crate::read::Scan;
use crate::{Declarations, Rejection, Target, Verdict, limits};

const MESSAGE_CHARACTERS: usize = 2000;

pub fn passed_before(content: Key, store: &Store) -> bool {
    store.has(content, ())
}

/// `code` was read without a problem.
pub fn verdict(code: &[u32], content: Key, program: &Program, store: &Store) -> Verdict {
    if let Some(reason) = too_costly(code, program) {
        return Verdict::Skipped(reason.into());
    }
    log::debug!("validating a module of {} bytes", size_of_val(code));
    let trial = Trial {
        code,
        draft: debug_info::without(code),
        scan: OnceCell::new(),
        declared: &program.declarations,
        target: &store.target,
    };
    let first = match trial.before(None) {
        Outcome::Valid => {
            store.add(content, ());
            return Verdict::Valid;
        }
        // Another validator would take as long.
        Outcome::OverBudget => return Outcome::OverBudget.verdict(code),
        other => other,
    };
    let Some(installed) = installed::newer() else {
        return first.verdict(code);
    };
    let validator = (&installed.path, installed.release, installed.build);
    if store.has(content, validator) {
        return Verdict::Valid;
    }
    match trial.before(Some(installed)) {
        Outcome::Valid => {
            store.add(content, validator);
            Verdict::Valid
        }
        Outcome::GaveUp | Outcome::OverBudget => first.verdict(code),
        last => last.verdict(code),
    }
}

enum Outcome {
    Valid,
    Invalid(Rejection),
    /// The module may be valid, but the validator is too old to tell, for this reason.
    TooOld(String),
    GaveUp,
    OverBudget,
}

impl Outcome {
    fn verdict(self, code: &[u32]) -> Verdict {
        Verdict::Skipped(Arc::from(match self {
            Self::Valid => return Verdict::Valid,
            Self::Invalid(rejection) => return Verdict::Invalid(Arc::new(rejection)),
            Self::TooOld(reason) => reason,
            Self::GaveUp => {
                "SPIRV-Tools failed on it without a verdict, which seldom happens to a valid module"
                    .to_owned()
            }
            Self::OverBudget => format!(
                "SPIRV-Tools was stopped at raylint's limit of {:.1} s and {} MB for its size",
                limits::validator_seconds(size_of_val(code)),
                limits::validator_bytes(size_of_val(code)) >> 20
            ),
        }))
    }
}

/// One module on its way through the validators.
struct Trial<'a> {
    code: &'a [u32],
    draft: Draft,
    /// Needed only once a validator has complained.
    scan: OnceCell<Option<Scan<'a>>>,
    declared: &'a Declarations,
    target: &'a Target,
}

impl Trial<'_> {
    /// Puts the module before an installed validator, or else the bundled one, until it has no
    /// complaint left that a later release would drop.
    fn before(&self, installed: Option<&Installed>) -> Outcome {
        let release = installed.map_or(tools::RELEASE, |it| it.release);
        let validator = || match installed {
            Some(_) => format!("the installed SPIRV-Tools {release}"),
            None => "the bundled SPIRV-Tools".to_owned(),
        };
        let mut untried: Vec<_> = RELAXATIONS.iter().filter(|it| it.since > release).collect();
        let mut draft = Cow::Borrowed(&self.draft);
        loop {
            let answer = match installed {
                Some(installed) => installed.validate(&draft.words, self.target),
                None => tools::validate(&draft.words, self.target, false),
            };
            let Complaint {
                mut message,
                instruction,
            } = match answer {
                Ok(()) => return Outcome::Valid,
                Err(Failure::GaveUp) => return Outcome::GaveUp,
                Err(Failure::OverBudget) => return Outcome::OverBudget,
                Err(Failure::Rejected(complaint)) => complaint,
            };
            let unknown = installed
                .is_none()
                .then(|| self.unknown_extension())
                .flatten();
            if let Some(novelty) = unknown.or_else(|| novelty(self.declared, &message)) {
                let validator = validator();
                return Outcome::TooOld(format!(
                    "it uses {novelty}, which is newer than {validator}"
                ));
            }

            let at = draft.origin(instruction);
            let is_quoted = |words: &&str| message.contains(words);
            let known = untried
                .iter()
                .position(|it| it.complaints.iter().any(is_quoted));
            if let (Some(known), Some(at), Some(scan)) = (known, at, self.scan()) {
                let relaxation = untried.swap_remove(known);
                let case = Case {
                    draft: &draft,
                    scan,
                    declared: self.declared,
                    target: self.target,
                    culprit: scan.instruction(at),
                };
                match (relaxation.remedy)(&case) {
                    Remedy::None => {}
                    Remedy::Rewritten(rewritten) => {
                        draft = Cow::Owned(rewritten);
                        continue;
                    }
                    Remedy::Unjudged(what) => {
                        let (validator, since) = (validator(), relaxation.since);
                        return Outcome::TooOld(format!(
                            "it has {what}, at which {validator} stops; {since} and later go on"
                        ));
                    }
                    Remedy::Replaced(message, at) => {
                        return Outcome::Invalid(self.rejection(message, Some(at), installed));
                    }
                }
            }
            if installed.is_none()
                && let Err(Failure::Rejected(named)) =
                    tools::validate(&draft.words, self.target, true)
            {
                message = named.message;
            }
            return Outcome::Invalid(self.rejection(&message, at, installed));
        }
    }

    fn scan(&self) -> Option<&Scan<'_>> {
        self.scan.get_or_init(|| Scan::of(self.code).ok()).as_ref()
    }

    fn unknown_extension(&self) -> Option<String> {
        let mut extensions = self.declared.extensions.iter();
        let name = extensions.find(|name| !tools::knows_extension(name))?;
        Some(format!("{name:.100}"))
    }

    fn rejection(&self, message: &str, at: Option<u32>, by: Option<&Installed>) -> Rejection {
        let (vuid, message) = split_vuid(&format!("{:.MESSAGE_CHARACTERS$}", message.trim_end()));
        let mut rejection = Rejection {
            vuid,
            message,
            installed: by.map(|it| format!("{} ({})", it.release, it.path.display())),
            ..Rejection::default()
        };
        if let (Some(scan), Some(at)) = (self.scan(), at) {
            place::locate(&mut rejection, scan, at);
        }
        rejection
    }
}

/// SPIRV-Tools walks a type part by part wherever it is used, and cannot be stopped meanwhile.
fn too_costly(code: &[u32], program: &Program) -> Option<String> {
    if size_of_val(code) > limits::VALIDATED_BYTES {
        let limit = limits::VALIDATED_BYTES >> 20;
        return Some(format!(
            "it is past raylint's limit of {limit} MB for full validation"
        ));
    }
    let parts = program.largest_type;
    let is_too_costly = parts > limits::FLAT_PARTS as u64
        || parts * code.len() as u64 > limits::VALIDATED_TYPE_WORK;
    is_too_costly.then(|| format!("a type of {parts} parts would take SPIRV-Tools too long"))
}

/// What a rejected module uses that the validator does not know, as far as its message shows.
fn novelty(declared: &Declarations, message: &str) -> Option<String> {
    if declared.version > (1, 6) {
        return Some(format!("SPIR-V 1.{}", declared.version.1));
    }
    let unknown = |kind: &str| {
        let number = message.strip_prefix(&format!("Invalid {kind} operand: "))?;
        number.split([',', ' ', '\n']).next()?.parse::<u32>().ok()
    };
    if let Some(number) = unknown("capability") {
        return Some(match Capability::from_u32(number) {
            Some(capability) => format!("the capability {capability:?}"),
            None => format!("capability {number}"),
        });
    }
    // These come with no capability or extension to announce them.
    if let Some(name) = message.strip_prefix("Invalid extended instruction import ") {
        return Some(format!("the instruction set {:.100}", name.trim_end()));
    }
    unknown("loop control").map(|number| format!("loop control {number}"))
}

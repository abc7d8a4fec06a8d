//! The rows of `vuid-tables/`.

use std::cmp::Ordering;
use std::sync::{Mutex, PoisonError};

include!(concat!(env!("OUT_DIR"), "/table.rs"));

/// The table of the rules that spirv-val checks and names.
const VALIDATOR: &str = "validator";
const INVALID_SPIRV: &Rule = Rule::checked("VUID-VkShaderModuleCreateInfo-pCode-08737");

/// The checked row with this id. A mistyped id fails the build.
#[macro_export]
macro_rules! rule {
    ($id:literal) => {
        const { $crate::Rule::checked($id) }
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Says what was skipped.
    Info,
    /// Very likely a bug.
    Warning,
    /// The call breaks the specification, or any use of the named shader group would.
    Error,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Info => "info",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Checked,
    /// Cannot arise in a ray tracing pipeline.
    NotApplicable,
    /// No layer could know at that time.
    Uncheckable,
    Retired,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Checked => "checked",
            Self::NotApplicable => "not-applicable",
            Self::Uncheckable => "uncheckable",
            Self::Retired => "retired",
        }
    }
}

#[derive(Debug)]
pub struct Example {
    pub wrong: &'static str,
    pub right: &'static str,
}

#[derive(Debug)]
pub struct Rule {
    pub id: &'static str,
    /// The table's file name, without `.json`.
    pub subject: &'static str,
    pub status: Status,
    /// The usual level; a finding may lower it.
    pub severity: Severity,
    pub summary: &'static str,
    /// Empty unless the row is checked.
    pub fix: &'static str,
    /// Why the row is not checked, or where a check stops.
    pub reason: &'static str,
    pub example: Option<Example>,
    link: Option<&'static str>,
    nv: Option<usize>,
    also: &'static [usize],
    successor: Option<usize>,
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for Rule {}

impl Rule {
    /// Every row, sorted by id.
    pub fn all() -> &'static [Rule] {
        &TABLE
    }

    pub const fn find(id: &str) -> Option<&'static Rule> {
        let (mut low, mut high) = (0, TABLE.len());
        while low < high {
            let middle = (low + high) / 2;
            match compare(TABLE[middle].id.as_bytes(), id.as_bytes()) {
                Ordering::Less => low = middle + 1,
                Ordering::Greater => high = middle,
                Ordering::Equal => return Some(&TABLE[middle]),
            }
        }
        None
    }

    #[doc(hidden)]
    pub const fn checked(id: &str) -> &'static Rule {
        match Self::find(id) {
            Some(rule) if matches!(rule.status, Status::Checked) => rule,
            _ => panic!("no checked row in vuid-tables has this id"),
        }
    }

    /// The rule for an id that spirv-val names. One that has no row is made once and kept.
    pub fn of_validator(id: &str) -> &'static Rule {
        static MADE: Mutex<Vec<&Rule>> = Mutex::new(Vec::new());
        match Self::find(id) {
            Some(row) if row.status == Status::Checked => return row,
            Some(_) => return INVALID_SPIRV,
            None => {}
        }
        let mut made = MADE.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = made.iter().find(|rule| rule.id == id) {
            return known;
        }
        let rule = Box::leak(Box::new(Rule {
            id: String::from(id).leak(),
            subject: VALIDATOR,
            example: None,
            ..*INVALID_SPIRV
        }));
        made.push(rule);
        rule
    }

    /// The general rule that this one is a case of. Muting that mutes this.
    pub fn general(&self) -> Option<&'static Rule> {
        // These were once left to spirv-val.
        let was_general = matches!(self.digits(), Some("10213" | "10824" | "11806"));
        (self.subject == VALIDATOR || was_general).then_some(INVALID_SPIRV)
    }

    /// The row that `vkCreateRayTracingPipelinesNV` reports this rule under.
    pub fn nv(&'static self) -> &'static Rule {
        self.nv.map_or(self, |index| &TABLE[index])
    }

    /// The rows under which other commands report this rule.
    pub fn twins(&self) -> impl Iterator<Item = &'static Rule> {
        self.also.iter().map(|&index| &TABLE[index])
    }

    /// What replaced a retired row.
    pub fn successor(&self) -> Option<&'static Rule> {
        self.successor.map(|index| &TABLE[index])
    }

    /// The five digits that end the id of an explicit rule.
    pub fn digits(&self) -> Option<&'static str> {
        let (_, last) = self.id.rsplit_once('-')?;
        (last.len() == 5 && last.bytes().all(|byte| byte.is_ascii_digit())).then_some(last)
    }

    /// `messageIdNumber`, the same as the Khronos layer's.
    pub fn number(&self) -> i32 {
        xxhash_rust::xxh32::xxh32(self.id.as_bytes(), 8).cast_signed()
    }

    /// Where the specification speaks of this rule.
    pub fn link(&self) -> Option<String> {
        if let Some(link) = self.link {
            return Some(link.to_owned());
        }
        let (page, _) = self.id.strip_prefix("VUID-")?.split_once('-')?;
        let pages = "https://docs.vulkan.org/refpages/latest/refpages/source";
        Some(format!("{pages}/{page}.html#{}", self.id))
    }
}

const fn compare(left: &[u8], right: &[u8]) -> Ordering {
    let mut at = 0;
    while at < left.len() && at < right.len() && left[at] == right[at] {
        at += 1;
    }
    match (at < left.len(), at < right.len()) {
        (false, false) => Ordering::Equal,
        (false, true) => Ordering::Less,
        (true, true) if left[at] < right[at] => Ordering::Less,
        (true, _) => Ordering::Greater,
    }
}

//! The setting `message_id_filter`.

use raylint_settings::text::{is_typo_of, nearest};
use raylint_settings::{Entry, Problem};

use crate::{Finding, Rule, place};

/// How the ids of the Khronos layer start. Users give both layers the same list.
const KHRONOS_PREFIXES: [&str; 8] = [
    "vuid-",
    "unassigned-",
    "warning-",
    "info-",
    "bestpractices-",
    "sync-",
    "undefined-",
    "vvl-",
];

/// The rules that the user has muted, and the findings that they have accepted.
#[derive(Debug, Default)]
pub struct Filter(Vec<Item>);

#[derive(Debug)]
struct Item {
    /// Kept as text too, since a rule that only spirv-val knows has no row.
    id: String,
    rows: Vec<&'static Rule>,
    /// `None` stands for everywhere.
    place: Option<String>,
}

impl Item {
    fn names(&self, rule: &Rule) -> bool {
        self.rows.contains(&rule) || is_named(rule, &self.id, number(&self.id))
    }

    fn covers(&self, rule: &Rule) -> bool {
        self.names(rule) || rule.general().is_some_and(|general| self.names(general))
    }
}

impl Filter {
    /// An entry that can be no layer's id adds a problem.
    pub fn new(entries: &[Entry], problems: &mut Vec<Problem>) -> Self {
        Self::of_key("message_id_filter", entries, problems)
    }

    /// The same for a list that the user knows by another name.
    pub fn of_key(key: &str, entries: &[Entry], problems: &mut Vec<Problem>) -> Self {
        let mut items = Vec::new();
        for entry in entries {
            let (id, place) = match entry.text.split_once('@') {
                Some((id, place)) => (id.trim(), Some(place.trim())),
                None => (&*entry.text, None),
            };
            let rows = named_rows(id);
            let (message, fix) = if place.is_some_and(|place| id.is_empty() || place.is_empty()) {
                (
                    format!("\"{}\" in {key} lacks one side of its @", entry.text),
                    "write ID@WHERE, with a shader file, an entry point or an object's name".into(),
                )
            } else if rows.is_empty() && !entry.origin.is_shared() && !may_be_of_khronos(id) {
                let meant = nearest(id, Rule::all().iter().map(|rule| rule.id));
                (
                    format!("\"{id}\" in {key} is not the id of a rule"),
                    format!("did you mean {}?", meant.unwrap_or_default()),
                )
            } else {
                let (id, place) = (id.to_owned(), place.map(String::from));
                items.push(Item { id, rows, place });
                continue;
            };
            problems.push(Problem::bad_value(&entry.origin, message, fix));
        }
        Self(items)
    }

    /// Whether an entry names this very rule, or a retired one that it replaced.
    pub fn names(&self, rule: &Rule) -> bool {
        self.0.iter().any(|item| item.names(rule))
    }

    /// Everywhere.
    pub fn mutes(&self, rule: &Rule) -> bool {
        (self.0.iter()).any(|item| item.place.is_none() && item.covers(rule))
    }

    /// Its rule is muted, or it is accepted where it is.
    pub fn drops(&self, finding: &Finding) -> bool {
        self.0.iter().any(|item| {
            (item.covers(finding.rule) || finding.stands_for.iter().any(|rule| item.names(rule)))
                && (item.place.as_ref()).is_none_or(|at| place::holds(at, finding))
        })
    }
}

/// A retired id stands for its successors too.
fn named_rows(id: &str) -> Vec<&'static Rule> {
    let number = number(id);
    let named = Rule::all().iter().filter(|rule| is_named(rule, id, number));
    let lineage = |rule| {
        std::iter::successors(Some(rule), |rule: &&Rule| rule.successor()).take(Rule::all().len())
    };
    named.flat_map(lineage).collect()
}

fn is_named(rule: &Rule, id: &str, number: Option<u32>) -> bool {
    rule.id.eq_ignore_ascii_case(id) || number.is_some_and(|number| has_number(rule, number))
}

/// Five digits, with or without their leading zeros, or a hash.
fn number(text: &str) -> Option<u32> {
    let text = text.to_ascii_lowercase();
    if let Some(hex) = text.strip_prefix("0x") {
        return u32::from_str_radix(hex, 16).ok();
    }
    let signed = || text.parse().ok().map(i32::cast_unsigned);
    let bare_hex = || {
        u32::from_str_radix(&text, 16)
            .ok()
            .filter(|_| text.len() == 8)
    };
    text.parse().ok().or_else(signed).or_else(bare_hex)
}

fn has_number(rule: &Rule, number: u32) -> bool {
    rule.number().cast_unsigned() == number
        || rule
            .digits()
            .is_some_and(|digits| digits.parse() == Ok(number))
}

fn may_be_of_khronos(id: &str) -> bool {
    let id = id.to_lowercase();
    let is_slip = |meant: &Rule| {
        meant.digits().is_some_and(|digits| id.ends_with(digits)) && is_typo_of(&id, meant.id)
    };
    number(&id).is_some()
        || KHRONOS_PREFIXES.iter().any(|prefix| id.starts_with(prefix))
            && !Rule::all().iter().any(is_slip)
}

#[cfg(test)]
mod tests {
    use raylint_settings::Origin;

    use super::*;

    const SUCCESSOR: &str =
        "VUID-VkRayTracingPipelineCreateInfoKHR-pipelineCreationCacheControl-02878";
    const RETIRED: &str =
        "VUID-VkRayTracingPipelineCreateInfoKHR-pipelineCreationCacheControl-02905";

    fn filter(text: &str) -> (Filter, Vec<Problem>) {
        let entry = Entry {
            text: text.into(),
            origin: Origin::Application,
        };
        let mut problems = Vec::new();
        (Filter::new(&[entry], &mut problems), problems)
    }

    #[test]
    fn every_form_of_an_id_or_its_retired_forerunner_mutes_it() {
        for id in [SUCCESSOR, RETIRED] {
            let rule = Rule::find(id).unwrap();
            let (hash, digits) = (rule.number(), rule.digits().unwrap());
            for form in [
                id.into(),
                id.to_lowercase(),
                digits.into(),
                digits[1..].into(),
                format!("{hash:#x}"),
                format!("0X{hash:X}"),
                hash.to_string(),
                hash.cast_unsigned().to_string(),
            ] {
                let (filter, problems) = filter(&form);
                assert!(filter.mutes(Rule::checked(SUCCESSOR)), "{form}");
                assert!(
                    !filter.mutes(Rule::checked("RAYLINT-portability")),
                    "{form}"
                );
                assert_eq!(problems, []);
            }
        }
    }

    #[test]
    fn a_misspelt_id_is_offered_the_right_one() {
        let slip = SUCCESSOR.replace("Cache", "Cahce");
        for (wrong, right) in [
            ("RAYLINT-portabilty", "RAYLINT-portability"),
            (&slip, SUCCESSOR),
        ] {
            assert_eq!(filter(wrong).1[0].fix, format!("did you mean {right}?"));
        }
    }

    #[test]
    fn ids_of_the_khronos_layer_pass_quietly() {
        for id in [
            "VUID-VkBufferCreateInfo-size-00912",
            "0x7c54445e",
            "SYNC-HAZARD-WRITE-AFTER-READ",
        ] {
            let (filter, problems) = filter(id);
            assert!(!Rule::all().iter().any(|rule| filter.mutes(rule)), "{id}");
            assert_eq!(problems, []);
        }
    }
}

//! The setting `message_id_filter`.

use raylint_settings::text::{is_typo_of, nearest};
use raylint_settings::{Entry, Problem};

use crate::Rule;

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

/// The rules that the user has muted.
#[derive(Debug, Default)]
pub struct Filter {
    muted: Vec<&'static Rule>,
}

impl Filter {
    /// An entry that can be no layer's id adds a problem.
    pub fn new(entries: &[Entry], problems: &mut Vec<Problem>) -> Self {
        let mut muted = Vec::new();
        for entry in entries {
            let (before, number) = (muted.len(), number(&entry.text));
            for rule in Rule::all() {
                if rule.id.eq_ignore_ascii_case(&entry.text)
                    || number.is_some_and(|number| has_number(rule, number))
                {
                    let lineage = std::iter::successors(Some(rule), |rule| rule.successor());
                    muted.extend(lineage.take(Rule::all().len()));
                }
            }
            if muted.len() == before && number.is_none() && !entry.origin.is_shared() {
                problems.extend(misspelt(entry));
            }
        }
        Self { muted }
    }

    pub fn mutes(&self, rule: &Rule) -> bool {
        self.muted.contains(&rule)
    }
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

fn misspelt(entry: &Entry) -> Option<Problem> {
    let text = entry.text.to_lowercase();
    let meant = Rule::find(nearest(&text, Rule::all().iter().map(|rule| rule.id))?)?;
    let slipped =
        is_typo_of(&text, meant.id) && meant.digits().is_some_and(|digits| text.ends_with(digits));
    if !slipped
        && KHRONOS_PREFIXES
            .iter()
            .any(|prefix| text.starts_with(prefix))
    {
        return None;
    }
    let message = format!(
        "\"{}\" in message_id_filter is not the id of a rule",
        entry.text
    );
    Some(Problem::bad_value(
        &entry.origin,
        message,
        format!("did you mean {}?", meant.id),
    ))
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
            assert!(filter.muted.is_empty() && problems.is_empty(), "{id}");
        }
    }
}

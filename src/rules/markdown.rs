//! The rule tables as the page `docs/rules.md`.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use raylint_report::{Rule, Severity, Status};

use super::{FORMAT_VERSION, STATUSES, count_of};

pub struct Page;

impl Display for Page {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (vulkan, own): (Vec<_>, Vec<_>) = Rule::all()
            .iter()
            .partition(|rule| rule.id.starts_with("VUID-"));
        introduction(f)?;
        writeln!(f, "\n## raylint's own rules")?;
        own.into_iter().try_for_each(|rule| own_rule(f, rule))?;

        let mut by_owner: BTreeMap<&str, Vec<&Rule>> = BTreeMap::new();
        for rule in vulkan {
            by_owner.entry(split_id(rule).0).or_default().push(rule);
        }
        writeln!(f, "\n## Rules of the specification\n")?;
        writeln!(
            f,
            "An id is `VUID-`, the heading, a hyphen and the first column. A checked rule raises an error unless its row says otherwise."
        )?;
        for (owner, rules) in by_owner {
            writeln!(
                f,
                "\n### {owner}\n\n| Rule | Status | Meaning | Fix, or why it is not checked |\n| --- | --- | --- | --- |"
            )?;
            rules
                .into_iter()
                .try_for_each(|rule| vulkan_rule(f, rule))?;
        }
        Ok(())
    }
}

fn introduction(f: &mut Formatter) -> fmt::Result {
    write!(
        f,
        "\
# Rules

<!-- Made from vuid-tables/ by `raylint rules --markdown`. Do not edit. -->

Every finding has one of the ids on this page.

| Command | Prints |
| --- | --- |
| `raylint explain ID` | One rule, given by its full id, its five digits or its `messageIdNumber`. It quotes the specification if `vulkan/registry/validusage.json` is in `$VULKAN_SDK/share` or in a data folder such as `/usr/share`. An unknown id exits with 2. |
| `raylint rules` | A line for each rule. |
| `raylint rules --json` | An array of objects with `version` ({FORMAT_VERSION}), `id`, `number`, `subject`, `status`, `severity`, `summary`, `fix`, `reason`, `successor`, `example` and `link`. What a rule does not have is `null`. |

| Status | Rules | Meaning |
| --- | --- | --- |
"
    )?;
    for status in STATUSES {
        let meaning = match status {
            Status::Checked => "raylint reports it.",
            Status::NotApplicable => "It cannot arise in a ray tracing pipeline.",
            Status::Uncheckable => "No layer could know at that time.",
            Status::Retired => "Another id has replaced it. It still works in `message_id_filter`.",
        };
        writeln!(
            f,
            "| {} | {} | {meaning} |",
            status.name(),
            count_of(status)
        )?;
    }
    Ok(())
}

fn own_rule(f: &mut Formatter, rule: &Rule) -> fmt::Result {
    writeln!(
        f,
        "\n### {}\n\nLevel: {}. {}",
        rule.id,
        rule.severity.name(),
        sentences(&[rule.summary, rule.reason])
    )?;
    writeln!(f, "\nFix: {}", sentences(&[rule.fix]))?;
    let examples = rule
        .example
        .iter()
        .flat_map(|example| [("Wrong", example.wrong), ("Right", example.right)]);
    for (label, code) in examples {
        writeln!(f, "\n{label}:\n\n```text\n{code}\n```")?;
    }
    Ok(())
}

fn vulkan_rule(f: &mut Formatter, rule: &Rule) -> fmt::Result {
    let status = match (rule.status, rule.severity) {
        (Status::Checked, Severity::Warning | Severity::Info) => {
            format!("checked ({})", rule.severity.name())
        }
        _ => rule.status.name().to_owned(),
    };
    let successor = rule
        .successor()
        .map(|successor| format!("Now {}.", successor.id))
        .unwrap_or_default();
    let (name, link) = (split_id(rule).1, rule.link().unwrap_or_default());
    writeln!(
        f,
        "| [{name}]({link}) | {status} | {} | {} |",
        sentences(&[rule.summary]),
        sentences(&[rule.fix, rule.reason, &successor])
    )
}

/// The command or structure, and the rest.
fn split_id(rule: &Rule) -> (&'static str, &'static str) {
    let id = rule.id.trim_start_matches("VUID-");
    id.split_once('-').unwrap_or((id, id))
}

/// Joined, and safe in a table's cell.
fn sentences(texts: &[&str]) -> String {
    let joined = texts
        .iter()
        .flat_map(|text| text.split_whitespace())
        .collect::<Vec<_>>()
        .join(" ");
    ['|', '<', '*'].into_iter().fold(joined, |text, special| {
        text.replace(special, &format!("\\{special}"))
    })
}

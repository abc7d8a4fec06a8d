//! `raylint rules`: every row of the rule tables.

mod markdown;

use anyhow::Result;
use raylint_report::{Rule, Status as RuleStatus};
use serde_json::{Value, json};

use crate::Status;
use crate::output::table;

const EXAMPLES: &str = "\
Examples:
  raylint rules | grep -i payload
  raylint rules --json | jq -r '.[] | select(.status != \"checked\") | .id'";

/// Of the objects that `--json` prints. Keys may be added without a new version.
const FORMAT_VERSION: u32 = 1;

const STATUSES: [RuleStatus; 4] = [
    RuleStatus::Checked,
    RuleStatus::NotApplicable,
    RuleStatus::Uncheckable,
    RuleStatus::Retired,
];

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print an array with an object for each rule
    #[arg(long)]
    json: bool,
    /// Print the reference page, docs/rules.md
    #[arg(long, conflicts_with = "json")]
    markdown: bool,
}

pub fn main(args: Args) -> Result<Status> {
    if args.json {
        let rules: Value = Rule::all().iter().map(as_json).collect();
        outln!("{rules:#}");
    } else if args.markdown {
        out!("{}", markdown::Page);
    } else {
        let row = |rule: &Rule| {
            [rule.status.name(), rule.id, rule.summary]
                .map(str::to_owned)
                .to_vec()
        };
        out!(
            "{}",
            table(&Rule::all().iter().map(row).collect::<Vec<_>>())
        );
        let counts = STATUSES.map(|status| format!("{} {}", count_of(status), status.name()));
        errln!("{} rules: {}", Rule::all().len(), counts.join(", "));
    }
    Ok(Status::Clean)
}

fn count_of(status: RuleStatus) -> usize {
    Rule::all()
        .iter()
        .filter(|rule| rule.status == status)
        .count()
}

fn as_json(rule: &Rule) -> Value {
    let unless_empty = |text: &'static str| (!text.is_empty()).then_some(text);
    json!({
        "version": FORMAT_VERSION,
        "id": rule.id,
        "number": rule.number(),
        "subject": rule.subject,
        "status": rule.status.name(),
        "severity": (rule.status == RuleStatus::Checked).then(|| rule.severity.name()),
        "summary": rule.summary,
        "fix": unless_empty(rule.fix),
        "reason": unless_empty(rule.reason),
        "successor": rule.successor().map(|successor| successor.id),
        "example": rule.example.as_ref().map(|example| json!({ "wrong": example.wrong, "right": example.right })),
        "link": rule.link(),
    })
}

//! A finding as text for people.

use std::fmt::{self, Display, Write};

use crate::{Finding, Object, Severity};

/// Text that may come from a user, with control characters spelled out so that it can neither
/// forge a line nor drive a terminal.
pub struct Plain<'a>(pub &'a str);

impl Display for Plain<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.chars().try_for_each(|character| {
            let breaks_or_reorders =
                matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if character.is_control() || breaks_or_reorders {
                write!(f, "{}", character.escape_default())
            } else {
                f.write_char(character)
            }
        })
    }
}

impl Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {:#x}", self.kind.type_name(), self.handle)?;
        self.name
            .as_ref()
            .map_or(Ok(()), |name| write!(f, " \"{}\"", Plain(name)))
    }
}

/// The lines of a finding, without a final line break.
pub struct Rendered<'a> {
    finding: &'a Finding,
    colour: bool,
}

impl Finding {
    pub fn render(&self, colour: bool) -> Rendered<'_> {
        Rendered {
            finding: self,
            colour,
        }
    }
}

impl Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.render(false).fmt(f)
    }
}

impl Display for Rendered<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let finding = self.finding;
        let level = match finding.severity {
            Severity::Error => "\x1b[1;31m",
            Severity::Warning => "\x1b[1;33m",
            Severity::Info => "\x1b[1;36m",
        };
        let [level, bold, margin, off] = if self.colour {
            [level, "\x1b[1m", "\x1b[1;34m", "\x1b[0m"]
        } else {
            [""; 4]
        };

        let (severity, id) = (finding.severity.name(), finding.rule.id);
        write!(
            f,
            "{level}{severity}[{id}]{off}: {bold}{}{off}",
            Plain(&finding.message)
        )?;
        let place = place(finding);
        if !place.is_empty() {
            write!(f, "\n  {margin}-->{off} {}", Plain(&place))?;
        }
        let width = finding
            .notes
            .iter()
            .map(|note| note.label.chars().count())
            .max();
        for note in &finding.notes {
            let (label, width) = (Plain(&note.label).to_string(), width.unwrap_or_default());
            write!(f, "\n   {margin}{label:width$}{off}  {}", Plain(&note.text))?;
        }
        let mut line =
            |label: &str, text: &dyn Display| write!(f, "\n   {margin}= {label}:{off} {text}");
        if !finding.objects.is_empty() {
            let objects: Vec<_> = finding.objects.iter().map(Object::to_string).collect();
            line("objects", &objects.join(", "))?;
        }
        line("fix", &Plain(&finding.fix))?;
        match finding.rule.link() {
            Some(link) => line("spec", &link),
            None => line("more", &format_args!("raylint explain {id}")),
        }
    }
}

fn place(finding: &Finding) -> String {
    let parts = [finding.path.as_str(), finding.subject.as_str()];
    let inside = parts
        .into_iter()
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join(", ");
    match (finding.command, inside.is_empty()) {
        ("", _) => inside,
        (command, true) => format!("{command}()"),
        (command, false) => format!("{command}(): {inside}"),
    }
}

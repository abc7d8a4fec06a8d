//! The specification's own sentences, from an installed `validusage.json`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use raylint_report::Plain;
use serde::Deserialize;

#[derive(Deserialize)]
pub struct ValidUsage {
    #[serde(rename = "version info")]
    version_info: VersionInfo,
    /// By command or structure, then by the extensions that the statements need.
    validation: BTreeMap<String, BTreeMap<String, Vec<Statement>>>,
}

#[derive(Deserialize)]
struct VersionInfo {
    #[serde(rename = "api version")]
    api_version: String,
}

#[derive(Deserialize)]
struct Statement {
    vuid: String,
    /// HTML.
    text: String,
}

impl ValidUsage {
    /// The first one that can be read, the SDK's before the system's.
    pub fn installed() -> Option<Self> {
        let sdk =
            raylint_platform::variable("VULKAN_SDK").map(|root| PathBuf::from(root).join("share"));
        let folders = sdk
            .into_iter()
            .chain(raylint_platform::searched_data_folders());
        let files = folders.map(|folder| folder.join("vulkan/registry/validusage.json"));
        files.filter(|file| file.is_file()).find_map(|file| {
            let warn = |error: &anyhow::Error| {
                errln!(
                    "warning: {}",
                    Plain(&format!("cannot quote {}: {error}", file.display()))
                )
            };
            Self::read(&file).inspect_err(warn).ok()
        })
    }

    fn read(file: &Path) -> Result<Self> {
        Ok(serde_json::from_str(&raylint_settings::text::decode(
            &fs::read(file)?,
        ))?)
    }

    pub fn version(&self) -> &str {
        &self.version_info.api_version
    }

    fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.validation
            .values()
            .flat_map(BTreeMap::values)
            .flatten()
    }

    pub fn text_of(&self, id: &str) -> Option<String> {
        self.statements()
            .find(|statement| statement.vuid == id)
            .map(|statement| without_markup(&statement.text))
    }

    /// The id that is this text, or ends in these five digits.
    pub fn full_id(&self, text: &str) -> Option<String> {
        let are_digits = text.len() == 5 && text.bytes().all(|byte| byte.is_ascii_digit());
        let mut ids = self.statements().map(|statement| &statement.vuid);
        ids.find(|id| id.eq_ignore_ascii_case(text) || are_digits && id.ends_with(text))
            .cloned()
    }
}

fn without_markup(html: &str) -> String {
    let mut pieces = html.split('<');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (tag, after) = piece.split_once('>').unwrap_or(("", piece));
        let mark = match tag {
            "li" => " - ",
            "sup" => "^",
            _ => "",
        };
        text.extend([mark, after]);
    }
    let mut pieces = text.split('&');
    let mut decoded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let entity = piece
            .split_once(';')
            .and_then(|(name, after)| Some((character_named(name)?, after)));
        let (character, after) = entity.unwrap_or(('&', piece));
        decoded.push(character);
        decoded.push_str(after);
    }
    decoded.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn character_named(entity: &str) -> Option<char> {
    match entity {
        "amp" => Some('&'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        "quot" => Some('"'),
        "nbsp" => Some(' '),
        _ => char::from_u32(match entity.strip_prefix("#x") {
            Some(hex) => u32::from_str_radix(hex, 16).ok()?,
            None => entity.strip_prefix('#')?.parse().ok()?,
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::without_markup;

    #[test]
    fn markup_becomes_plain_text() {
        let html = "<code>a</code> &lt; 2<sup>8</sup> &amp;&#8217;&#x41; & b:<ul>\n<li>\n<p>one</p></li></ul>";
        assert_eq!(without_markup(html), "a < 2^8 &\u{2019}A & b: - one");
    }
}

//! The entries of `message_id_filter`: an id, or `ID@WHERE`.

use crate::value::{unquote, words};

/// An id holds no separator. What follows an `@` may, so it ends at a comma or a semicolon, unless
/// it stands in double quotes.
pub fn split(mut text: &str) -> Vec<String> {
    let mut entries = Vec::new();
    while let Some((before, after)) = text.split_once('@') {
        let mut ids: Vec<_> = words(before).map(String::from).collect();
        let (place, rest) = place(after.trim_start());
        let id = ids.pop().unwrap_or_default();
        entries.extend(ids);
        entries.push(format!("{id}@{place}"));
        text = rest;
    }
    entries.extend(words(text).map(String::from));
    entries
}

/// The place that `text` starts with, and what follows it.
fn place(text: &str) -> (&str, &str) {
    if let Some(quoted) = text.strip_prefix('"').and_then(|rest| rest.split_once('"')) {
        return quoted;
    }
    let item = &text[..text.find([',', ';']).unwrap_or(text.len())];
    let (place, rest) = text.split_at(next_entry(item).unwrap_or(item.len()));
    let place = unquote(place).trim_end_matches([':', ' ']);
    // The entry or the list as a whole may stand in quotes or brackets.
    let place = match place.contains('[') {
        true => place,
        false => place.trim_end_matches(']'),
    };
    (place.trim_end_matches(['"', '\'']), rest)
}

/// Where another `ID@` starts, in a list that spaces or colons separate.
fn next_entry(item: &str) -> Option<usize> {
    item.match_indices('@').find_map(|(at, _)| {
        let start = item[..at].rfind([' ', '\t', ':'])? + 1;
        let word = item[start..at].to_ascii_uppercase();
        let is_id = ["VUID-", "RAYLINT-", "0X"]
            .iter()
            .any(|prefix| word.starts_with(prefix))
            || word.parse::<i64>().is_ok();
        is_id.then_some(start)
    })
}

#[cfg(test)]
mod tests {
    use super::split;

    #[test]
    fn a_place_keeps_its_spaces_colons_and_backslashes() {
        for (text, entries) in [
            ("1 2:3;4", &["1", "2", "3", "4"][..]),
            (
                r"1, 2@C:\a b\x.hlsl:hit, 3",
                &["1", r"2@C:\a b\x.hlsl:hit", "3"],
            ),
            (r#"1 @ "a, b";2@lights[3]"#, &["1@a, b", "2@lights[3]"]),
            (r#"["1@a", "2@b"]"#, &["1@a", "2@b"]),
            (
                "1@a.rgen 2@b:RAYLINT-x@c",
                &["1@a.rgen", "2@b", "RAYLINT-x@c"],
            ),
            ("1@sky icon@2x", &["1@sky icon@2x"]),
            ("1@,@a", &["1@", "@a"]),
        ] {
            assert_eq!(split(text), entries, "{text}");
        }
    }
}

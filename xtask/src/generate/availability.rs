//! The registry's `depends` expressions, as a choice of alternatives.

use std::collections::BTreeSet;

/// Any one of the sets of versions and extensions will do. The default is "never".
#[derive(Clone, Default)]
pub struct Availability<'a>(Vec<BTreeSet<&'a str>>);

impl<'a> Availability<'a> {
    pub fn always() -> Self {
        Self(vec![BTreeSet::new()])
    }

    /// `+` is "and" and `,` is "or". They rank alike and bind from left to right.
    pub fn parse(expression: &'a str) -> Self {
        let mut depth = 0;
        let last_operator = expression.char_indices().rev().find(|(_, character)| {
            depth += i32::from(*character == ')') - i32::from(*character == '(');
            depth == 0 && "+,".contains(*character)
        });
        if let Some((at, operator)) = last_operator {
            let (mut left, right) = (
                Self::parse(&expression[..at]),
                Self::parse(&expression[at + 1..]),
            );
            if operator == '+' {
                return left.and(&right);
            }
            left.or(right);
            return left;
        }
        if let Some(inner) = expression
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'))
        {
            return Self::parse(inner);
        }
        match expression.split_once("_VERSION_") {
            Some((_, "1_0")) => Self::always(),
            Some((_, number)) => Self(vec![BTreeSet::from([number])]),
            None => Self(vec![BTreeSet::from([expression])]),
        }
    }

    pub fn and(&self, other: &Self) -> Self {
        let mut both = Self::default();
        for left in &self.0 {
            both.or(Self(other.0.iter().map(|right| left | right).collect()));
        }
        both
    }

    pub fn or(&mut self, other: Self) {
        for alternative in other.0 {
            if !self.0.iter().any(|easier| easier.is_subset(&alternative)) {
                self.0.retain(|harder| !alternative.is_subset(harder));
                self.0.push(alternative);
            }
        }
    }

    /// A `Requirement`.
    pub fn code(&self) -> String {
        let alternative = |needs: &BTreeSet<&str>| {
            let needs: Vec<_> = needs.iter().copied().map(need).collect();
            format!("&[{}]", needs.join(", "))
        };
        let alternatives: Vec<_> = self.0.iter().map(alternative).collect();
        format!("Requirement(&[{}])", alternatives.join(", "))
    }
}

/// The `Need` for an extension, or for a version written as `VK_VERSION_1_2` or `1_2`.
pub fn need(name: &str) -> String {
    let name = name.trim_start_matches("VK_VERSION_");
    match name.strip_prefix("VK_") {
        Some(extension) => format!("Need::Extension(Extension::{extension})"),
        None => format!("Need::Version(Version({}))", name.replace('_', ", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::Availability;

    #[test]
    fn brackets_are_multiplied_out() {
        let code = Availability::parse("(VK_A,VK_VERSION_1_1)+VK_B").code();
        let expected = "Requirement(&[&[Need::Extension(Extension::A), Need::Extension(Extension::B)], \
                        &[Need::Version(Version(1, 1)), Need::Extension(Extension::B)]])";
        assert_eq!(code, expected);
    }

    #[test]
    fn an_alternative_that_asks_for_more_is_dropped() {
        assert_eq!(
            Availability::parse("VK_A+VK_B,VK_VERSION_1_0").code(),
            "Requirement(&[&[]])"
        );
    }
}

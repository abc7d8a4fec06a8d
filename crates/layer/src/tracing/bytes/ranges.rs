//! Values for ranges that do not overlap.

use std::collections::BTreeMap;
use std::ops::Range;

/// By start, the end and the value.
pub struct RangeMap<Value>(BTreeMap<u64, (u64, Value)>);

impl<Value> Default for RangeMap<Value> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<Value: Clone> RangeMap<Value> {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The range in order and without holes, cut wherever the value changes.
    pub fn parts(&self, range: Range<u64>) -> impl Iterator<Item = (Range<u64>, Option<&Value>)> {
        let mut at = range.start;
        std::iter::from_fn(move || {
            if at >= range.end {
                return None;
            }
            let (end, value) = match self.0.range(..=at).next_back() {
                Some((_, (end, value))) if *end > at => (*end, Some(value)),
                _ => (self.0.range(at..).next().map_or(u64::MAX, |it| *it.0), None),
            };
            let part = at..end.min(range.end);
            at = part.end;
            Some((part, value))
        })
    }

    pub fn set(&mut self, range: Range<u64>, value: Option<Value>) {
        if range.is_empty() {
            return;
        }
        while let Some((&start, (end, old))) = self.0.range_mut(..range.end).next_back()
            && *end > range.start
        {
            let tail = (*end > range.end).then(|| (*end, old.clone()));
            if start < range.start {
                *end = range.start;
            } else {
                self.0.remove(&start);
            }
            if let Some(tail) = tail {
                self.0.insert(range.end, tail);
            }
        }
        if let Some(value) = value {
            self.0.insert(range.start, (range.end, value));
        }
    }

    pub fn change(&mut self, range: Range<u64>, change: impl Fn(Option<&Value>) -> Option<Value>) {
        let changed = self.parts(range).map(|(part, old)| (part, change(old)));
        for (part, value) in changed.collect::<Vec<_>>() {
            self.set(part, value);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_an_array() {
        let (mut map, mut array, mut seed) = (RangeMap::default(), [None; 24], 1_u64);
        let mut range = || {
            let [a, b] = [(); 2].map(|()| {
                seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                (seed >> 33) % 25
            });
            a.min(b)..a.max(b)
        };
        for number in 0..2000 {
            let (written, read) = (range(), range());
            let value = (number % 3 > 0).then_some(number);
            array[written.start as usize..written.end as usize].fill(value);
            map.set(written, value);
            let found = (map.parts(read.clone()))
                .flat_map(|(part, value)| part.map(move |_| value.copied()));
            assert!(found.eq(read.map(|at| array[at as usize])));
        }
    }
}

//! Where in a call's parameters a check is. It lives on the stack and becomes text only on failure.

use std::fmt;

#[derive(Clone, Copy, Debug)]
pub struct Path<'a> {
    parent: Option<&'a Path<'a>>,
    name: &'static str,
    step: Step,
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Field,
    Element(usize),
    Chained,
}

impl Path<'_> {
    /// The command itself, whose parameters are its fields.
    pub const ROOT: Path<'static> = Path {
        parent: None,
        name: "",
        step: Step::Field,
    };

    /// `.name`
    #[inline]
    pub fn field(&self, name: &'static str) -> Path<'_> {
        self.then(name, Step::Field)
    }

    /// `.name[index]`
    #[inline]
    pub fn element(&self, name: &'static str, index: usize) -> Path<'_> {
        self.then(name, Step::Element(index))
    }

    /// `.pNext<structure>`
    #[inline]
    pub fn chained(&self, structure: &'static str) -> Path<'_> {
        self.then(structure, Step::Chained)
    }

    #[inline]
    fn then(&self, name: &'static str, step: Step) -> Path<'_> {
        Path {
            parent: Some(self),
            name,
            step,
        }
    }
}

impl fmt::Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(parent) = self.parent.filter(|parent| parent.parent.is_some()) {
            write!(f, "{parent}.")?;
        }
        match self.step {
            Step::Field => f.write_str(self.name),
            Step::Element(index) => write!(f, "{}[{index}]", self.name),
            Step::Chained => write!(f, "pNext<{}>", self.name),
        }
    }
}

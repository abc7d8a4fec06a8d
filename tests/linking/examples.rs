//! One small pipeline with a mistake and without it: in the layer and in `raylint check`, as
//! compiled, stripped and optimised.

use std::sync::Arc;

use raylint_harness::*;

use crate::sources::*;

type Sources = Arc<dyn Fn(bool) -> Vec<Source> + Send + Sync>;

pub struct Example {
    name: &'static str,
    sources: Sources,
    /// The id and the level of the one finding, and the index of the shader that it blames.
    finding: Option<(&'static str, Level, usize)>,
    mentions: &'static [&'static str],
}

/// `sources` is told whether to make the mistake.
pub fn mistake(
    name: &'static str,
    finding: (&'static str, Level, usize),
    sources: impl Fn(bool) -> Vec<Source> + Send + Sync + 'static,
) -> Example {
    Example {
        name,
        sources: Arc::new(sources),
        finding: Some(finding),
        mentions: &[],
    }
}

pub fn right(name: &'static str, sources: Vec<Source>) -> Example {
    Example {
        name,
        sources: Arc::new(move |_| sources.clone()),
        finding: None,
        mentions: &[],
    }
}

const BUILDS: [&[&str]; 3] = [&["--strip-debug"], &["-O"], &["-O", "--strip-debug"]];

/// The files are `0.spv`, `1.spv` and so on, after `spirv-opt` with these options.
fn check(sources: &[Source], options: &[&str]) -> Ran {
    let folder = Sandbox::new();
    for (index, source) in sources.iter().enumerate() {
        let name = format!("s/{index}.spv");
        folder.write(&name, shaders::bytes(&source.optimised(options)));
    }
    Ran::of(&mut folder.command(env!("CARGO_BIN_EXE_raylint"), &["check", "s"]))
}

fn counts(ran: &Ran) -> (usize, usize) {
    (ran.count("error["), ran.count("warning["))
}

/// An intersection shader is in one group with the shader that follows it.
fn create_with_groups(t: &Test, sources: &[Source]) {
    let gpu = t.gpu();
    let mut pipeline = pipeline(&gpu, sources);
    if let Some(index) = sources.iter().position(|it| it.kind == Kind::Intersection)
        && index + 1 < sources.len()
    {
        pipeline.groups[index] = Group::procedural(index as u32, index as u32 + 1, UNUSED);
        pipeline.groups.remove(index + 1);
    }
    gpu.create(&pipeline);
}

impl Example {
    pub fn mentions(self, mentions: &'static [&'static str]) -> Self {
        Self { mentions, ..self }
    }

    pub fn cases(self) -> [Case; 2] {
        let sources = self.sources.clone();
        let body = move |t: &Test| create_with_groups(t, &sources(t.wrong));
        let in_layer = match self.finding {
            None => scenario(self.name, body),
            Some((id, level, blamed)) => {
                let case = rule(id, body).named(self.name).mentions(self.mentions);
                let case = case.mentions(&[&format!("pCreateInfos[0].pStages[{blamed}],")]);
                if level == Level::Error {
                    case
                } else {
                    case.warning()
                }
            }
        };
        let name = format!("check: {}", self.name);
        [in_layer, scenario(&name, move |_| self.check_every_build())]
    }

    fn check_every_build(&self) {
        for options in [&[][..]].into_iter().chain(BUILDS) {
            let ran = check(&(self.sources)(false), options);
            assert_eq!(counts(ran.exits(0)), (0, 0), "{options:?}: {ran}");
        }
        let Some((id, level, blamed)) = self.finding else {
            return;
        };
        let (wrong, errors) = ((self.sources)(true), usize::from(level == Level::Error));
        let ran = check(&wrong, &[]);
        ran.says(&[id, &format!("{blamed}.spv,")])
            .says(self.mentions);
        let place = ran
            .stdout
            .lines()
            .chain(ran.stderr.lines())
            .find(|it| it.contains("-->"));
        assert!(place.unwrap().contains(&format!("{blamed}.spv,")), "{ran}");
        assert_eq!(
            counts(ran.exits(errors as i32)),
            (errors, 1 - errors),
            "{ran}"
        );
        for options in BUILDS {
            let ran = check(&wrong, options);
            let found = counts(&ran);
            assert!(
                found.0 <= errors && found.0 + found.1 <= 1,
                "{options:?}: {ran}"
            );
        }
    }
}

//! Seeded random inputs.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};
use raylint_harness::{Kind, shaders};
use raylint_spirv::Count;

use crate::exercise::exercise;
use crate::{busy, glsl, specialized, starts};

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0x7261_796c),
        failure_persistence: None,
        ..Config::default()
    }
}

#[derive(Clone, Debug)]
pub enum Mutation {
    Word(Index, u32),
    /// Mostly puts one id in the place of another.
    CopyWord(Index, Index),
    Opcode(Index, Index),
    Remove(Index),
    Move(Index, Index),
}

pub fn mutations() -> impl Strategy<Value = Vec<Mutation>> {
    let word = prop_oneof![0..200u32, any::<u32>(), Just(u32::MAX)];
    let (one, two) = (any::<Index>, any::<(Index, Index)>);
    let mutation = prop_oneof![
        2 => (one(), word).prop_map(|(at, word)| Mutation::Word(at, word)),
        3 => two().prop_map(|(to, from)| Mutation::CopyWord(to, from)),
        1 => two().prop_map(|(to, from)| Mutation::Opcode(to, from)),
        1 => one().prop_map(Mutation::Remove),
        1 => two().prop_map(|(from, to)| Mutation::Move(from, to)),
    ];
    prop::collection::vec(mutation, 1..4)
}

pub fn mutated(code: &[u32], mutations: &[Mutation]) -> Vec<u8> {
    let instruction = |at: usize| code[at..][..(code[at] >> 16) as usize].to_vec();
    let mut parts: Vec<_> = [code[..5].to_vec()]
        .into_iter()
        .chain(starts(code).map(instruction))
        .collect();
    for mutation in mutations {
        let (count, words) = (parts.len(), parts.concat());
        let mut set = |at: &Index, word| {
            *parts
                .iter_mut()
                .flatten()
                .nth(at.index(words.len()))
                .unwrap() = word
        };
        match mutation {
            Mutation::Word(at, word) => set(at, *word),
            Mutation::CopyWord(to, from) => set(to, *from.get(&words)),
            Mutation::Opcode(to, from) => {
                let opcode = from.get(&parts)[0] & 0xffff;
                let first = &mut to.get_mut(&mut parts)[0];
                *first = *first & 0xffff_0000 | opcode;
            }
            Mutation::Remove(at) => _ = parts.remove(at.index(count)),
            Mutation::Move(from, to) => {
                let moved = parts.remove(from.index(count));
                parts.insert(to.index(count), moved);
            }
        }
    }
    shaders::bytes(&parts.concat())
}

/// A GLSL type. A vector of one component is a scalar.
#[derive(Clone, Debug)]
enum Type {
    Vector(&'static str, usize),
    Array(Box<Type>, usize),
    Struct(Vec<Type>),
}

impl Type {
    fn any() -> impl Strategy<Value = Self> {
        let scalar = prop::sample::select(&["float", "float", "uint", "int", "bool", "double"][..]);
        let leaf = (scalar, 1..=4usize).prop_map(|(scalar, count)| Self::Vector(scalar, count));
        leaf.prop_recursive(3, 10, 3, |inner| {
            prop_oneof![
                (inner.clone(), 1..=3usize)
                    .prop_map(|(of, length)| Self::Array(Box::new(of), length)),
                prop::collection::vec(inner, 1..=3).prop_map(Self::Struct),
            ]
        })
    }

    fn scalars(&self) -> Vec<&'static str> {
        match self {
            Self::Vector(scalar, count) => vec![scalar; *count],
            Self::Array(of, length) => of.scalars().repeat(*length),
            Self::Struct(members) => members.iter().flat_map(Self::scalars).collect(),
        }
    }

    fn spell(&self, declarations: &mut String) -> String {
        match self {
            Self::Vector(scalar, 1) => scalar.to_string(),
            Self::Vector("float", count) => format!("vec{count}"),
            Self::Vector(scalar, count) => format!("{}vec{count}", &scalar[..1]),
            Self::Array(of, length) => format!("{}[{length}]", of.spell(declarations)),
            Self::Struct(members) => {
                let members = members.iter().enumerate();
                let members: Vec<_> = members
                    .map(|(index, of)| format!("{} m{index};", of.spell(declarations)))
                    .collect();
                let name = format!("S{}", declarations.len());
                *declarations += &format!("struct {name} {{ {} }};\n", members.concat());
                name
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_mutated_module_is_read_or_refused(debug in 0..3usize, mutations in mutations()) {
        let options: [&[&str]; 3] = [&[], &["-g"], &["-gVS"]];
        exercise(&mutated(&busy(options[debug]), &mutations));
    }

    #[test]
    fn noise_after_a_true_start_is_refused(kept in any::<Index>(), noise in prop::collection::vec(any::<u8>(), 1..200)) {
        let bytes = shaders::bytes(&busy(&[]));
        let bytes = [&bytes[..kept.index(bytes.len() - 200)], &noise].concat();
        prop_assert!(exercise(&bytes).declarations().is_none());
    }

    #[test]
    fn expressions_are_evaluated_as_rust_does(a in -40..40i32, b in 1..9i32) {
        let code = glsl(Kind::Miss, "
            layout(constant_id = 0) const int A = 1;
            layout(constant_id = 1) const int B = 1;
            const ivec2 PAIR = ivec2(A, B).yx;
            const int N = (A > B || A < -9 ? A / B + 50 : (A >> 1 ^ ~B) * -PAIR.x) + A % B + int(uint(A) >> 29u);
            layout(binding = 0) uniform sampler2D maps[N];
            void main() { textureLod(maps[0], vec2(0), 0); }");
        let chosen = if a > b || a < -9 { a / b + 50 } else { (a >> 1 ^ !b) * -b };
        let length = chosen + a.rem_euclid(b) + (a.cast_unsigned() >> 29).cast_signed();
        let shader = specialized(&code, &[(0, a), (1, b)]);
        let expected = if length > 0 { Count::Array(length as u64) } else { Count::Unknown };
        prop_assert_eq!(shader.resources[0].count, expected);
        prop_assert_eq!(shader.specialization_faults.is_empty(), length > 0);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn types_compare_as_their_lists_of_scalars(one in Type::any(), other in Type::any()) {
        let flat = Type::Struct(one.scalars().into_iter().map(|scalar| Type::Vector(scalar, 1)).collect());
        let longer = Type::Struct(vec![one.clone(), other.clone()]);
        let types = [one, other, flat, longer];
        let (mut source, mut calls) = (String::new(), String::new());
        for (location, of) in types.iter().enumerate() {
            let name = of.spell(&mut source);
            source += &format!("layout(location = {}) callableDataEXT {name} v{location};\n", location * 1000);
            calls += &format!("executeCallableEXT(0, {});", location * 1000);
        }
        let shader = specialized(&glsl(Kind::RayGen, &format!("{source} void main() {{ {calls} }}")), &[]);
        let read: Vec<_> = shader.rays.calls.iter().map(|call| call.data.of.clone().unwrap()).collect();
        prop_assert_eq!(read.len(), types.len());
        for (ours, our_list) in read.iter().zip(types.iter().map(Type::scalars)) {
            for (theirs, their_list) in read.iter().zip(types.iter().map(Type::scalars)) {
                let common = our_list.iter().zip(&their_list).take_while(|(a, b)| a == b).count();
                prop_assert_eq!(ours.common_scalars(theirs), common as u64);
                prop_assert_eq!(ours.fingerprint() == theirs.fingerprint(), our_list == their_list);
            }
        }
    }
}

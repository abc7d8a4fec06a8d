//! The types that a device multiplies in cooperative vectors.

use raylint_spirv::{Scalar, ScalarKind, VectorProduct};

use crate::registry::vk_ext::CooperativeVectorPropertiesNV as Entry;

/// Never empty.
#[derive(Clone, Debug)]
pub struct VectorTypes(Vec<Combination>);

/// Values of `VkComponentTypeKHR`.
#[derive(Clone, Copy, Debug)]
struct Combination {
    input: u32,
    input_interpretation: u32,
    matrix: u32,
    bias: u32,
    result: u32,
    transposes: bool,
}

impl VectorTypes {
    /// `None` for an empty list, which says nothing.
    pub fn new(entries: &[Entry]) -> Option<Self> {
        let combination = |entry: &Entry| Combination {
            input: entry.input_type.cast_unsigned(),
            input_interpretation: entry.input_interpretation.cast_unsigned(),
            matrix: entry.matrix_interpretation.cast_unsigned(),
            bias: entry.bias_interpretation.cast_unsigned(),
            result: entry.result_type.cast_unsigned(),
            transposes: entry.transpose != 0,
        };
        (!entries.is_empty()).then(|| Self(entries.iter().map(combination).collect()))
    }

    /// `None` for a type that Vulkan's first list of component types lacks.
    pub fn has_component(&self, scalar: Scalar) -> Option<bool> {
        let numbers = numbers(scalar)?;
        let mut all = self.0.iter().flat_map(|it| {
            [
                it.input,
                it.input_interpretation,
                it.matrix,
                it.bias,
                it.result,
            ]
        });
        Some(all.any(|number| numbers.contains(&number)))
    }

    /// `None` unless both of its vectors have a listed type.
    pub fn has_product(&self, product: VectorProduct) -> Option<bool> {
        let listed = |scalar| numbers(scalar).filter(|_| self.has_component(scalar) == Some(true));
        let (inputs, results) = (listed(product.input)?, listed(product.result)?);
        Some(self.0.iter().any(|it| {
            inputs.contains(&it.input)
                && it.input_interpretation == product.input_interpretation
                && it.matrix == product.matrix_interpretation
                && product
                    .bias_interpretation
                    .is_none_or(|bias| bias == it.bias)
                && results.contains(&it.result)
                && (it.transposes || !product.is_transposed)
        }))
    }
}

/// An integer type of SPIR-V stands for the signed and the unsigned component type.
fn numbers(scalar: Scalar) -> Option<[u32; 2]> {
    let size = scalar.bytes.ilog2();
    match scalar.kind {
        ScalarKind::Float => Some([size.checked_sub(1)?; 2]),
        ScalarKind::Signed | ScalarKind::Unsigned => Some([3 + size, 7 + size]),
        _ => None,
    }
}

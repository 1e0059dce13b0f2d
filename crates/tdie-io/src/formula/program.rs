//! A parsed formula, and its evaluation with or without derivatives.

use super::functions::{Binary, Unary};

/// The values that evaluation can hold without allocating. A free choice: formulas are evaluated
/// millions of times and few are deeper, while a larger stack takes longer to clear.
const SHALLOW: usize = 8;

/// One step of evaluating a formula on a stack of values.
#[derive(Debug, Clone, Copy)]
pub(super) enum Operation {
    /// Pushes a number.
    Constant(f64),
    /// Pushes the variable with this index.
    Variable(usize),
    /// Replaces the top value by a function of it.
    Unary(&'static Unary),
    /// Replaces the top two values by a function of them.
    Binary(&'static Binary),
}

/// A formula, as operations in postfix order.
#[derive(Debug, Clone)]
pub struct Formula {
    operations: Vec<Operation>,
    /// The greatest height of the stack of values.
    depth: usize,
}

impl Formula {
    /// The formula of `operations`, which must leave just one value on the stack.
    pub(super) fn new(operations: Vec<Operation>) -> Self {
        let mut height = 0;
        let mut depth = 0;
        for operation in &operations {
            match operation {
                Operation::Constant(_) | Operation::Variable(_) => height += 1,
                Operation::Unary(_) => {}
                Operation::Binary(_) => height -= 1,
            }
            depth = depth.max(height);
        }
        Self { operations, depth }
    }

    /// The value where the variables are `at`.
    pub fn value<const N: usize>(&self, at: [f64; N]) -> f64 {
        self.evaluate(at)
    }

    /// The value and its exact derivatives, by carrying both through each operation.
    pub fn with_gradient(&self, at: [f64; 2]) -> WithGradient {
        self.evaluate([
            WithGradient { value: at[0], gradient: [1.0, 0.0] },
            WithGradient { value: at[1], gradient: [0.0, 1.0] },
        ])
    }

    fn evaluate<T: Operand, const N: usize>(&self, variables: [T; N]) -> T {
        let zero = T::constant(0.0);
        let stack: &mut [T] =
            if self.depth <= SHALLOW { &mut [zero; SHALLOW] } else { &mut vec![zero; self.depth] };

        let mut height = 0;
        for operation in &self.operations {
            let (operands, result) = match *operation {
                Operation::Constant(value) => (0, T::constant(value)),
                Operation::Variable(index) => (0, variables[index]),
                Operation::Unary(function) => (1, T::unary(function, stack[height - 1])),
                Operation::Binary(function) => {
                    (2, T::binary(function, stack[height - 2], stack[height - 1]))
                }
            };
            height = height - operands + 1;
            stack[height - 1] = result;
        }
        stack[0]
    }
}

/// What a formula can be evaluated on: plain numbers, or numbers with their derivatives.
trait Operand: Copy {
    fn constant(value: f64) -> Self;
    fn unary(function: &Unary, x: Self) -> Self;
    fn binary(function: &Binary, a: Self, b: Self) -> Self;
}

impl Operand for f64 {
    fn constant(value: f64) -> Self {
        value
    }

    fn unary(function: &Unary, x: Self) -> Self {
        (function.value)(x)
    }

    fn binary(function: &Binary, a: Self, b: Self) -> Self {
        (function.value)(a, b)
    }
}

/// A value, and its derivatives along the two variables.
#[derive(Debug, Clone, Copy)]
pub struct WithGradient {
    pub value: f64,
    pub gradient: [f64; 2],
}

impl Operand for WithGradient {
    fn constant(value: f64) -> Self {
        Self { value, gradient: [0.0; 2] }
    }

    fn unary(function: &Unary, x: Self) -> Self {
        let value = (function.value)(x.value);
        let slope = (function.slope)(x.value, value);
        Self { value, gradient: x.gradient.map(|inner| chain(slope, inner)) }
    }

    fn binary(function: &Binary, a: Self, b: Self) -> Self {
        let [along_a, along_b] = (function.gradient)(a.value, b.value);
        let gradient = [0, 1].map(|variable| {
            chain(along_a, a.gradient[variable]) + chain(along_b, b.gradient[variable])
        });
        Self { value: (function.value)(a.value, b.value), gradient }
    }
}

/// The chain rule. A constant argument adds nothing, even where the `outer` slope along it is
/// undefined, as that along the exponent is in (−2)^2.
fn chain(outer: f64, inner: f64) -> f64 {
    if inner == 0.0 { 0.0 } else { outer * inner }
}

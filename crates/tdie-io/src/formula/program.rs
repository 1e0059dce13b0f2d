//! A parsed formula, and its evaluation with or without derivatives.

use super::functions::{Binary, Unary};

#[derive(Debug, Clone, Copy)]
pub(super) enum Operation {
    Constant(f64),
    Variable(usize),
    Unary(&'static Unary),
    Binary(&'static Binary),
}

/// Operations in postfix order.
#[derive(Debug, Clone)]
pub struct Formula {
    pub(super) operations: Vec<Operation>,
    /// The greatest height of the stack of values.
    pub(super) depth: usize,
}

/// A value, and its derivatives along the two variables.
#[derive(Debug, Clone, Copy, Default)]
pub struct WithGradient {
    pub value: f64,
    pub gradient: [f64; 2],
}

impl Formula {
    pub fn value(&self, at: [f64; 2]) -> f64 {
        self.evaluate(
            |value, _| value,
            at,
            |function, x| (function.value)(x),
            |function, a, b| (function.value)(a, b),
        )
    }

    pub fn with_gradient(&self, at: [f64; 2]) -> WithGradient {
        // A constant stays one even where the function's own slope is undefined, as in (−2)^2.
        let chain = |outer: f64, inner: f64| if inner == 0.0 { 0.0 } else { outer * inner };
        self.evaluate(
            |value, variable| WithGradient {
                value,
                gradient: [0, 1].map(|k| f64::from(variable == Some(k))),
            },
            at,
            |function, x| {
                let value = (function.value)(x.value);
                let slope = (function.slope)(x.value, value);
                WithGradient { value, gradient: x.gradient.map(|inner| chain(slope, inner)) }
            },
            |function, a, b| {
                let [along_a, along_b] = (function.gradient)(a.value, b.value);
                let gradient =
                    [0, 1].map(|k| chain(along_a, a.gradient[k]) + chain(along_b, b.gradient[k]));
                WithGradient { value: (function.value)(a.value, b.value), gradient }
            },
        )
    }

    fn evaluate<T: Copy + Default>(
        &self,
        leaf: impl Fn(f64, Option<usize>) -> T,
        at: [f64; 2],
        unary: impl Fn(&Unary, T) -> T,
        binary: impl Fn(&Binary, T, T) -> T,
    ) -> T {
        // Most formulas are shallow, and evaluated millions of times.
        let (mut shallow, mut deep) = ([T::default(); 8], Vec::new());
        let stack = if self.depth <= shallow.len() {
            &mut shallow[..]
        } else {
            deep.resize(self.depth, T::default());
            &mut deep[..]
        };
        let mut height = 0;
        for operation in &self.operations {
            let (taken, result) = match *operation {
                Operation::Constant(value) => (0, leaf(value, None)),
                Operation::Variable(index) => (0, leaf(at[index], Some(index))),
                Operation::Unary(function) => (1, unary(function, stack[height - 1])),
                Operation::Binary(function) => {
                    (2, binary(function, stack[height - 2], stack[height - 1]))
                }
            };
            height = height + 1 - taken;
            stack[height - 1] = result;
        }
        stack[0]
    }
}

//! Formulas in one or two variables, with the precedence taught at school.

mod functions;
mod parser;

use tdie::Point;
use tdie::surface::{Frame, Parameter, Surface};

use functions::{Binary, Unary};
pub use parser::Slip;

/// The deepest nesting of a formula.
const MAX_DEPTH: usize = 64;

#[derive(Debug, Clone, Copy)]
enum Operation {
    Constant(f64),
    Variable(usize),
    Unary(&'static Unary),
    Binary(&'static Binary),
}

/// Operations in postfix order.
#[derive(Debug, Clone)]
pub struct Formula {
    operations: Vec<Operation>,
    /// The most values that wait at once.
    depth: usize,
}

/// A value, and its derivatives along the two variables.
#[derive(Debug, Clone, Copy, Default)]
pub struct Sloped {
    pub value: f64,
    pub slopes: [f64; 2],
}

impl Formula {
    pub fn parse(text: &str, variables: &[&str]) -> Result<Self, Slip> {
        parser::parse(text, variables)
    }

    pub fn value(&self, at: [f64; 2]) -> f64 {
        self.evaluate(
            |value, _| value,
            at,
            |function, x| (function.value)(x),
            |function, a, b| (function.value)(a, b),
        )
    }

    pub fn sloped(&self, at: [f64; 2]) -> Sloped {
        // A constant stays one even where the function's own slope is undefined, as in (−2)^2.
        let chain = |outer: f64, inner: f64| if inner == 0.0 { 0.0 } else { outer * inner };
        self.evaluate(
            |value, variable| Sloped {
                value,
                slopes: [0, 1].map(|k| f64::from(variable == Some(k))),
            },
            at,
            |function, x| {
                let value = (function.value)(x.value);
                let slope = (function.slope)(x.value, value);
                Sloped { value, slopes: x.slopes.map(|inner| chain(slope, inner)) }
            },
            |function, a, b| {
                let [along_a, along_b] = (function.slopes)(a.value, b.value);
                let slopes =
                    [0, 1].map(|k| chain(along_a, a.slopes[k]) + chain(along_b, b.slopes[k]));
                Sloped { value: (function.value)(a.value, b.value), slopes }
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

/// A doubly periodic surface, from formulas for x, y and z in u and v.
pub struct Parametric(pub [Formula; 3]);

impl Surface for Parametric {
    fn point(&self, at: Parameter) -> Point {
        self.0.each_ref().map(|formula| formula.value([at.u, at.v]))
    }

    fn frame(&self, at: Parameter) -> Frame {
        let sloped = self.0.each_ref().map(|formula| formula.sloped([at.u, at.v]));
        let [along_u, along_v] = [0, 1].map(|k| sloped.map(|coordinate| coordinate.slopes[k]));
        Frame { position: sloped.map(|coordinate| coordinate.value), along_u, along_v }
    }
}

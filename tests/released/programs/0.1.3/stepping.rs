//! `marching`: μᵏ − μᵏ⁻¹/2 = 1, whose solution is 2 − 2⁻ᵏ.

use std::ops::ControlFlow;

use dspline::Degree;
use marching::{
    DiagonalSystem, Entry, Error, Growth, GrowthWatch, History, March, Method, Solver, System,
};

use super::assert_close;

/// With only the required methods.
struct Halving;

impl System for Halving {
    fn size(&self) -> usize {
        1
    }

    fn depth(&self) -> usize {
        1
    }

    fn past(&mut self, history: &History, sum: &mut [f64]) {
        sum[0] = history.back(1).map_or(0.0, |state| -0.5 * state[0]);
    }

    fn present(&self, state: &[f64], product: &mut [f64]) {
        product[0] = state[0];
    }

    fn present_entries(&self, visit: &mut dyn FnMut(Entry)) {
        visit(Entry { row: 0, column: 0, value: 1.0 });
    }
}

/// With every method.
struct Boxed(Box<dyn System>);

impl System for Boxed {
    fn size(&self) -> usize {
        self.0.size()
    }

    fn depth(&self) -> usize {
        self.0.depth()
    }

    fn past(&mut self, history: &History, sum: &mut [f64]) {
        self.0.past(history, sum)
    }

    fn present(&self, state: &[f64], product: &mut [f64]) {
        self.0.present(state, product)
    }

    fn present_entries(&self, visit: &mut dyn FnMut(Entry)) {
        self.0.present_entries(visit)
    }

    fn present_diagonal(&self) -> Vec<f64> {
        self.0.present_diagonal()
    }
}

#[test]
fn every_method_steps_every_system() -> Result<(), Error> {
    let predictor = Degree::new(2).unwrap();
    let published = Method::published(predictor);
    assert_eq!(published, Method::Corrector { predictor, sweeps: 8, shift: 0.25 });
    let iterated =
        [published, Method::converging(&Halving, predictor), Method::Krylov { predictor }];
    for method in iterated.into_iter().chain([Method::Implicit]) {
        let diagonal = DiagonalSystem::new(&[vec![1.0, -0.5]]);
        for system in [Boxed(Box::new(Halving)), Boxed(Box::new(diagonal))] {
            let solver = Solver::new(&system, method)?;
            let mut march: March<'_, Boxed> = March::new(system, &solver);
            assert_eq!((solver.method(), march.system().present_diagonal()), (method, vec![1.0]));
            let flow = march.run(
                10,
                |_step, data| data.fill(1.0),
                |step, state| {
                    assert_close(state[0], 2.0 - 0.5_f64.powi(step as i32), 1e-3);
                    if step == 5 { ControlFlow::Break("enough") } else { ControlFlow::Continue(()) }
                },
            );
            assert_eq!((flow, march.history().steps()), (ControlFlow::Break("enough"), 6));
            let mut resumed = March::from_history(Halving, &solver, march.into_history());
            assert_close(resumed.step(&[1.0])[0], 2.0 - 1.0 / 64.0, 1e-3);
        }
    }
    Ok(())
}

#[test]
fn histories() {
    assert_eq!(History::new(2, 1), History::after_silence(2, 1, 0));
    let mut history = History::after_silence(2, 1, 3);
    history.deepen(2);
    history.push(&[1.0, 2.0]);
    history.push(&[3.0, 4.0]);
    assert_eq!((history.size(), history.steps(), history.held()), (2, 5, 3..5));
    assert_eq!((history.get(3), history.get(-1)), (Some(&[1.0, 2.0][..]), None));
    assert_eq!(history.back(1), Some(&[3.0, 4.0][..]));
}

#[test]
fn growth() {
    let verdict = |state: fn(f64) -> f64| {
        let mut watch = GrowthWatch::new(10);
        (0..400).map(|k| watch.observe(f64::from(k == 0), state(f64::from(k)))).last().unwrap()
    };
    assert_eq!(verdict(|k| 0.9_f64.powf(k)), Growth::None);
    assert_eq!(verdict(|k| 1.1_f64.powf(k)), Growth::Fatal);
    let hidden = verdict(|k| f64::from(k == 0.0) + 1e-25 * 1.1_f64.powf(k));
    assert!(matches!(hidden, Growth::Latent { share } if share < 1e-3));
    assert_ne!(hidden, Growth::Latent { share: 1.0 });
    assert_eq!(marching::largest(&[1.0, -3.0]), 3.0);
}

#[test]
fn errors() {
    let predictor = Degree::new(2).unwrap();
    let refusal = |method| Solver::new(&DiagonalSystem::new(&[vec![0.0]]), method).unwrap_err();
    assert_eq!(refusal(Method::Corrector { predictor, sweeps: 1, shift: 0.0 }), Error::Diagonal(0));
    assert_eq!(refusal(Method::Krylov { predictor }), Error::NoConvergence);
    assert_eq!(refusal(Method::Implicit), Error::Factorisation);
}

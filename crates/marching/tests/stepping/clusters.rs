//! Rows of the first kind, which are balanced cluster by cluster.

use marching::{Entry, History, March, Method, Solver, System};

use crate::dense::Dense;

/// A system whose rows form clusters of two.
struct Paired(Dense);

impl System for Paired {
    fn size(&self) -> usize {
        self.0.size()
    }

    fn depth(&self) -> usize {
        self.0.depth()
    }

    fn past(&mut self, history: &History, sum: &mut [f64]) {
        self.0.past(history, sum);
    }

    fn present(&self, state: &[f64], product: &mut [f64]) {
        self.0.present(state, product);
    }

    fn present_entries(&self, visit: &mut dyn FnMut(Entry)) {
        self.0.present_entries(visit);
    }

    fn clusters(&self) -> Vec<Vec<usize>> {
        (0..self.size()).step_by(2).map(|first| vec![first, first + 1]).collect()
    }
}

#[test]
fn sweeps_solve_rows_of_any_size_whose_neighbours_outweigh_the_diagonal() {
    let present = vec![
        vec![1e-3, 3e-3, 1e-5, 0.0],
        vec![-2e-3, 1e-3, 0.0, 2e-5],
        vec![0.5, 0.0, 100.0, -400.0],
        vec![0.0, -1.0, 200.0, 100.0],
    ];
    let past = present.iter().map(|row| row.iter().map(|entry| 0.3 * entry).collect()).collect();
    let dense = Dense(vec![present, past]);
    let data: Vec<_> = (1..6).map(|k| vec![1e-3, -1e-3 * f64::from(k), 100.0, 50.0]).collect();

    let system = Paired(dense.clone());
    let solver = Solver::new(&system, Method::published(dspline::Degree::new(2).unwrap())).unwrap();
    let mut march = March::new(system, &solver);

    // Each of the eight sweeps leaves about a third of the error.
    for (right_hand_side, exact) in data.iter().zip(dense.solution(&data)) {
        for (found, exact) in march.step(right_hand_side).iter().zip(exact) {
            assert!((found - exact).abs() < 1e-2, "{found}, not {exact}");
        }
    }
}

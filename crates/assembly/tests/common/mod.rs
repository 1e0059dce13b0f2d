//! What the tests of operators share: a team of threads, noise, and a norm.

use std::sync::{Arc, Barrier, Mutex};

use assembly::Team;
use marching::largest;

/// A thread in a team of threads.
#[derive(Debug)]
struct Member {
    index: usize,
    offers: Arc<Mutex<Vec<Vec<f64>>>>,
    barrier: Arc<Barrier>,
}

impl Team for Member {
    fn members(&self) -> usize {
        self.offers.lock().unwrap().len()
    }

    fn member(&self) -> usize {
        self.index
    }

    fn add_up(&self, values: &mut [f64]) {
        self.offers.lock().unwrap()[self.index] = values.to_vec();
        self.barrier.wait();
        let offers = self.offers.lock().unwrap().clone();
        for (k, value) in values.iter_mut().enumerate() {
            *value = offers.iter().map(|offer| offer[k]).sum();
        }
        self.barrier.wait();
    }
}

/// What each member of a team makes of `work`.
pub fn in_team<T: Send>(members: usize, work: impl Fn(Arc<dyn Team>) -> T + Sync) -> Vec<T> {
    let offers = Arc::new(Mutex::new(vec![Vec::new(); members]));
    let barrier = Arc::new(Barrier::new(members));
    std::thread::scope(|scope| {
        let start = |index| {
            let member = Member { index, offers: offers.clone(), barrier: barrier.clone() };
            scope.spawn(|| work(Arc::new(member)))
        };
        let threads: Vec<_> = (0..members).map(start).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

/// The largest difference over the largest true value.
pub fn difference(ours: &[f64], truth: &[f64]) -> f64 {
    let errors: Vec<f64> = ours.iter().zip(truth).map(|(a, b)| a - b).collect();
    largest(&errors) / largest(truth)
}

/// A density that has nothing in common with that of any other `step`.
#[allow(dead_code, reason = "the fast sum is tested on smooth densities")]
pub fn noise(size: usize, step: usize) -> Vec<f64> {
    (0..size).map(|node| (((node + 1) * (step + 7)) as f64).powf(1.5).sin()).collect()
}

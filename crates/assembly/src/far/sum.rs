use fearless_simd::Simd;
use marching::History;

use super::cluster::Clusters;
use super::filter::filter_kernel;
use super::schedule::{Jobs, Visit};
use super::taps::{Filters, TapPolynomials, tap_kernel};
use super::window::{Phased, Reach, Window};
use crate::target::Aim;

/// One level's jobs for one chunk of targets.
pub(crate) struct FarSum<'a> {
    pub clusters: &'a Clusters,
    pub polynomials: &'a TapPolynomials,
    pub aims: &'a [Aim],
    pub jobs: &'a Jobs,
    pub reach: Reach,
    /// The history of each cluster, filled for this block.
    pub phased: &'a [Phased],
}

impl FarSum<'_> {
    /// Writes each target's sums for the block of steps that starts at `step`.
    #[inline(always)]
    pub fn block<S: Simd>(&self, simd: S, history: &History, step: usize, sums: &mut [f64]) {
        let reach = self.reach;
        let (compute_taps, apply) =
            (tap_kernel::<S>(reach.half_width, self.aims[0].kind), filter_kernel::<S>(reach));
        let (mut window, mut filters) = (Window::new(), Filters::default());
        let width = reach.level.width();
        sums.fill(0.0);
        for job in self.jobs.list.iter().filter(|job| !reach.is_silent(job, history, step)) {
            let cluster = &self.clusters.list[job.cluster as usize];
            window.fill(simd, &self.phased[job.cluster as usize], step, job, reach);
            let mut visit = |Visit { target, sources }| {
                let target = target as usize;
                compute_taps(simd, self.polynomials, cluster, &self.aims[target], &mut filters);
                apply(simd, &window, &filters, sources, &mut sums[target * width..][..width]);
            };
            match &job.visits {
                Some(range) => {
                    let visits = &self.jobs.visits[range.start as usize..range.end as usize];
                    visits.iter().copied().for_each(visit);
                }
                None => (0..self.aims.len() as u32)
                    .for_each(|target| visit(Visit { target, sources: cluster.all })),
            }
        }
    }
}

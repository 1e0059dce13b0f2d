use fearless_simd::Simd;
use marching::History;

use super::cluster::Clusters;
use super::filter::{Reach, Window, filter_kernel};
use super::schedule::{FarLevel, Jobs, Visit};
use super::taps::{Filters, TapPolynomials, tap_kernel};
use crate::target::Aim;

/// One level's jobs for one chunk of targets.
pub(crate) struct FarSum<'a> {
    pub clusters: &'a Clusters,
    pub polynomials: &'a TapPolynomials,
    pub aims: &'a [Aim],
    pub jobs: &'a Jobs,
    pub level: FarLevel,
}

impl FarSum<'_> {
    /// Writes each target's sums for the block of steps that starts at `step`.
    #[inline(always)]
    pub fn block<S: Simd>(&self, simd: S, history: &History, step: usize, sums: &mut [f64]) {
        let half_width = self.polynomials.half_width;
        let reach = Reach { phases: self.level.phases, taps: 2 * half_width + 2, half_width };
        let (compute_taps, apply) = (tap_kernel::<S>(half_width), filter_kernel::<S>(reach));
        let (mut window, mut filters) = (Window::new(), Filters::default());
        let width = self.level.width();
        sums.fill(0.0);
        for job in &self.jobs.list {
            let wave_has_arrived =
                step + self.level.block + half_width > history.held().start + job.least;
            if !wave_has_arrived {
                continue;
            }
            let cluster = &self.clusters.list[job.cluster as usize];
            window.fill(simd, history, step, cluster, job, reach);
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

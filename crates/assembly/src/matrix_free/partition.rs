//! Dividing the targets into chunks, and the chunks among the processes of a team.

use surface::vector::distance;

use crate::Team;
use crate::far::MAX_GROUP;
use crate::groups::{bisected, compact_groups, in_nested_order};
use crate::potential::{Causality, CheckedTarget, TargetKind};

/// Targets of a region at which its work is sampled.
const SAMPLE: usize = 127;
/// About how far the direct part of a fast sum reaches, in steps.
const DIRECT_RANGE: f64 = 48.0;
/// The rest of a target's work, in pairs of that part. `cargo xtask bench ranks` times the balance that results.
const OTHER_WORK: f64 = 5000.0;

/// Targets in each of some equal chunks: enough chunks to balance the threads, each large enough to
/// amortise copying the history. `cargo xtask bench threads parts` times the effect of the bounds.
pub(crate) fn chunk_size(targets: usize) -> usize {
    let most = (targets / 16).clamp(192, 640);
    targets.div_ceil(targets.div_ceil(most).next_power_of_two()).max(1).next_multiple_of(MAX_GROUP)
}

/// Whether the members of a direct sum divide its `clusters` of sources in place of its `targets`. Each then holds the
/// history of its own sources alone.
pub(crate) fn divides_sources(causality: Causality, targets: usize, clusters: usize) -> bool {
    causality == Causality::Known && targets <= clusters
}

/// The targets of each of this member's chunks.
pub(crate) fn chunks(targets: &[CheckedTarget], team: &dyn Team) -> Vec<Vec<usize>> {
    let position = |&k: &usize| targets[k].position;
    let group = |alike: &mut [usize], share| compact_groups(alike, chunk_size(share), &position);
    let chunks = divide(targets, team, group, |chunk| chunk.len() as f64);
    chunks.into_iter().map(|chunk| in_nested_order(chunk, MAX_GROUP, &position)).collect()
}

/// The targets of each region that this member's fast sum has a tree over. A member has several, to even out the work.
pub(crate) fn regions(targets: &[CheckedTarget], team: &dyn Team) -> Vec<Vec<usize>> {
    let count = if team.members() > 1 { 4 } else { 1 };
    let group = |alike: &mut [usize], share: usize| {
        bisected(alike, share.div_ceil(count).max(1), f64::INFINITY, &|&k| targets[k].position)
    };
    let regions = divide(targets, team, group, |region| region_work(targets, region));
    // A skeleton holds no delays, so its targets must be equally early.
    let by_advance = |mut region: Vec<usize>| {
        region.sort_by(|&a, &b| targets[a].advance.total_cmp(&targets[b].advance));
        let alike = region.chunk_by(|&a, &b| targets[a].advance == targets[b].advance);
        alike.map(<[usize]>::to_vec).collect::<Vec<_>>()
    };
    regions.into_iter().flat_map(by_advance).collect()
}

/// The work of a region of a fast sum, from a sample of its targets. Most goes with the neighbours that are summed
/// directly, and those crowd where the targets do.
fn region_work(targets: &[CheckedTarget], region: &[usize]) -> f64 {
    let (stride, all) = (region.len().div_ceil(SAMPLE), targets.len().div_ceil(32 * SAMPLE));
    let neighbours = |&k: &usize| {
        let is_close =
            |other: &&CheckedTarget| distance(other.position, targets[k].position) < DIRECT_RANGE;
        OTHER_WORK + (all * targets.iter().step_by(all).filter(is_close).count()) as f64
    };
    region.iter().step_by(stride).map(neighbours).sum::<f64>() * region.len() as f64
        / region.len().div_ceil(stride) as f64
}

/// This member's groups of targets. `group` makes them from those of one kind, and a member's share of their number.
fn divide(
    targets: &[CheckedTarget],
    team: &dyn Team,
    group: impl Fn(&mut [usize], usize) -> Vec<Vec<usize>>,
    work: impl Fn(&[usize]) -> f64,
) -> Vec<Vec<usize>> {
    // The delays of one kind of target vary alike, and its sums cost alike.
    let kind = |k: usize| match targets[k].kind {
        TargetKind::Point => 0,
        TargetKind::Dual(_) => 1,
        TargetKind::Direction { .. } => 2,
    };
    let kinds: [Vec<usize>; 3] =
        [0, 1, 2].map(|wanted| (0..targets.len()).filter(|&k| kind(k) == wanted).collect());
    // One member decides, since machines that round differently might not agree.
    let (mut labels, members) = (vec![0.0; targets.len()], team.members());
    if team.member() == 0 {
        for mut of_one_kind in kinds.clone() {
            let share = of_one_kind.len().div_ceil(members);
            let groups = group(&mut of_one_kind, share);
            let works: Vec<f64> =
                groups.iter().map(|group| if members > 1 { work(group) } else { 0.0 }).collect();
            for (index, (group, owner)) in groups.iter().zip(owners(&works, members)).enumerate() {
                group.iter().for_each(|&k| labels[k] = (index * members + owner) as f64);
            }
        }
    }
    team.add_up(&mut labels);
    let own = |mut of_one_kind: Vec<usize>| {
        of_one_kind.retain(|&k| labels[k] as usize % members == team.member());
        of_one_kind.sort_by_key(|&k| labels[k] as usize);
        of_one_kind
            .chunk_by(|&a, &b| labels[a] == labels[b])
            .map(<[usize]>::to_vec)
            .collect::<Vec<_>>()
    };
    kinds.into_iter().flat_map(own).collect()
}

/// The member of each group, when each in turn from the largest goes to the member with the least work.
///
/// Equal groups keep their order. Neighbours are reached by the wave together, so giving them to different members
/// evens out the work of every step.
fn owners(works: &[f64], members: usize) -> Vec<usize> {
    let (mut order, mut loads, mut owners) =
        ((0..works.len()).collect::<Vec<_>>(), vec![0.0_f64; members], vec![0; works.len()]);
    order.sort_by(|&a, &b| works[b].total_cmp(&works[a]));
    for group in order {
        owners[group] = (0..members).min_by(|&a, &b| loads[a].total_cmp(&loads[b])).unwrap_or(0);
        loads[owners[group]] += works[group];
    }
    owners
}

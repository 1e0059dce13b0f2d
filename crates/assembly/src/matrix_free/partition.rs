//! Dividing the targets into chunks, and the chunks among the processes of a team.

use surface::vector::distance;

use crate::Team;
use crate::far::MAX_GROUP;
use crate::groups::{bisected, compact_groups, in_nested_order};
use crate::potential::{Causality, CheckedTarget, TargetKind};

/// The number of chunks that is aimed for. A free choice: more chunks balance the threads better,
/// and larger ones share each copy of the history among more targets.
/// `cargo xtask bench threads parts` times the effect of this and of the two bounds below.
const AIMED_CHUNKS: usize = 16;

/// Chunks are not made smaller than about this to reach [`AIMED_CHUNKS`]. A free choice.
const SMALL_CHUNK: usize = 192;

/// The most targets in a chunk. A free choice: its sums and its arrivals should stay in the cache.
const LARGEST_CHUNK: usize = 640;

/// The regions of a fast sum for each member of a team. A free choice: more of them even out the
/// work, but each adds sources about its rim whose history the member must hold.
const REGIONS_PER_MEMBER: usize = 4;

/// The targets of a region at which its work is sampled. A free choice, between the time of the
/// estimate and its scatter.
const SAMPLED_TARGETS: usize = 127;

/// The targets among which the neighbours of each of those are counted. A free choice as well.
const SAMPLED_NEIGHBOURS: usize = 32 * SAMPLED_TARGETS;

/// About how far the direct part of a fast sum reaches, in steps. Derived roughly: the least gap
/// between boxes of the lowest level, about 30, plus their mean width, about 17.
const DIRECT_RANGE: f64 = 48.0;

/// The work of a target beside its direct part, counted in pairs of that part. A free choice:
/// `cargo xtask bench ranks` times the balance that results.
const OTHER_WORK: f64 = 5000.0;

/// The targets in each chunk, when so many `targets` are divided evenly into a power of two of
/// chunks. It is a whole number of groups.
pub(crate) fn chunk_size(targets: usize) -> usize {
    let most = (targets / AIMED_CHUNKS).clamp(SMALL_CHUNK, LARGEST_CHUNK);
    let chunks = targets.div_ceil(most).next_power_of_two();
    targets.div_ceil(chunks).max(1).next_multiple_of(MAX_GROUP)
}

/// Whether the members of a direct sum divide its `clusters` of sources in place of its `targets`.
/// That suits a few probes, since each member then holds the history of its own sources alone.
pub(crate) fn divides_sources(causality: Causality, targets: usize, clusters: usize) -> bool {
    causality == Causality::Known && targets <= clusters
}

/// The indices of the targets in each of this member's chunks of a direct sum.
pub(super) fn chunks(targets: &[CheckedTarget], team: &dyn Team) -> Vec<Vec<usize>> {
    let position = |index: usize| targets[index].position;
    let split =
        |indices: &mut [usize], share| compact_groups(indices, chunk_size(share), &position);

    let chunks = own_sets(targets, team, &split, &|chunk| chunk.len() as f64);
    chunks.into_iter().map(|chunk| in_nested_order(chunk, MAX_GROUP, &position)).collect()
}

/// The indices of the targets in each region that this member's fast sum builds boxes over.
pub(super) fn regions(targets: &[CheckedTarget], team: &dyn Team) -> Vec<Vec<usize>> {
    let position = |index: usize| targets[index].position;
    let count = if team.members() > 1 { REGIONS_PER_MEMBER } else { 1 };
    let split = |indices: &mut [usize], share: usize| {
        bisected(indices, share.div_ceil(count).max(1), f64::INFINITY, &position)
    };

    // A skeleton holds no delays, so its targets must be equally early.
    let mut regions = Vec::new();
    for mut region in own_sets(targets, team, &split, &|region| region_work(targets, region)) {
        region.sort_by(|&a, &b| targets[a].advance.total_cmp(&targets[b].advance));
        let equally_early = region.chunk_by(|&a, &b| targets[a].advance == targets[b].advance);
        regions.extend(equally_early.map(<[usize]>::to_vec));
    }
    regions
}

/// The work of a `region` of a fast sum, from a sample of its targets. Most of it goes with the
/// sources that are summed directly, and those crowd where the targets do.
fn region_work(targets: &[CheckedTarget], region: &[usize]) -> f64 {
    let neighbour_stride = targets.len().div_ceil(SAMPLED_NEIGHBOURS);
    let work_of = |&index: &usize| {
        let others = targets.iter().step_by(neighbour_stride);
        let distances = others.map(|other| distance(other.position, targets[index].position));
        let neighbours = distances.filter(|&apart| apart < DIRECT_RANGE).count();
        OTHER_WORK + (neighbour_stride * neighbours) as f64
    };

    let sample = region.iter().step_by(region.len().div_ceil(SAMPLED_TARGETS));
    let sample_len = sample.len();
    sample.map(work_of).sum::<f64>() * region.len() as f64 / sample_len as f64
}

/// Splits the indices of targets of one kind into sets, given one member's share of their number.
type Split<'a> = dyn Fn(&mut [usize], usize) -> Vec<Vec<usize>> + 'a;

/// Splits the targets of each kind into sets, deals those out by their `work`, and returns the sets
/// of this member.
fn own_sets(
    targets: &[CheckedTarget],
    team: &dyn Team,
    split: &Split,
    work: &dyn Fn(&[usize]) -> f64,
) -> Vec<Vec<usize>> {
    let members = team.members();
    let kinds = indices_by_kind(targets);

    // One member decides, since machines that round differently might not agree. It tells the
    // others by a label for each target: the index of its set times the members, plus its owner.
    let mut labels = vec![0.0; targets.len()];
    if team.member() == 0 {
        for mut indices in kinds.clone() {
            let share = indices.len().div_ceil(members);
            let sets = split(&mut indices, share);
            for (index, (set, owner)) in sets.iter().zip(owners(&sets, members, work)).enumerate() {
                for &target in set {
                    labels[target] = (index * members + owner) as f64;
                }
            }
        }
    }
    team.add_up(&mut labels);

    let label = |target: usize| labels[target] as usize;
    let mut sets = Vec::new();
    for mut indices in kinds {
        indices.retain(|&target| label(target) % members == team.member());
        indices.sort_by_key(|&target| label(target));
        sets.extend(indices.chunk_by(|&a, &b| label(a) == label(b)).map(<[usize]>::to_vec));
    }
    sets
}

/// The indices of the targets of each kind, since a kernel serves only one.
fn indices_by_kind(targets: &[CheckedTarget]) -> [Vec<usize>; 4] {
    let mut points = Vec::new();
    let mut duals = Vec::new();
    let mut slopes = Vec::new();
    let mut directions = Vec::new();
    for (index, target) in targets.iter().enumerate() {
        match target.kind {
            TargetKind::Point => points.push(index),
            TargetKind::Dual(_) => duals.push(index),
            TargetKind::Slope(_) => slopes.push(index),
            TargetKind::Direction { .. } => directions.push(index),
        }
    }
    [points, duals, slopes, directions]
}

/// The member that gets each of the `sets`. From the largest down, each set goes to the member that
/// has the least work so far.
///
/// Equal sets keep their order, so neighbours go to different members. A wave reaches neighbours
/// together, so that evens out the work of every step.
fn owners(sets: &[Vec<usize>], members: usize, work: &dyn Fn(&[usize]) -> f64) -> Vec<usize> {
    let mut owners = vec![0; sets.len()];
    if members == 1 {
        return owners;
    }

    let works: Vec<f64> = sets.iter().map(|set| work(set)).collect();
    let mut from_largest: Vec<usize> = (0..sets.len()).collect();
    from_largest.sort_by(|&a, &b| works[b].total_cmp(&works[a]));

    let mut loads = vec![0.0_f64; members];
    for set in from_largest {
        let idlest = (0..members).min_by(|&a, &b| loads[a].total_cmp(&loads[b])).unwrap_or(0);
        owners[set] = idlest;
        loads[idlest] += works[set];
    }
    owners
}

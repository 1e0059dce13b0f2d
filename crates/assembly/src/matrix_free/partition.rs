//! Dividing the targets into chunks, and the chunks among the processes of a team.

use crate::Team;
use crate::far::MAX_GROUP;
use crate::groups::{bisected, compact_groups, in_nested_order};
use crate::potential::{CheckedTarget, TargetKind};

/// Targets in each of some equal chunks: enough chunks to balance the threads, each large enough to
/// amortise copying the history. `cargo xtask bench threads parts` times the effect of the bounds.
pub(crate) fn chunk_size(targets: usize) -> usize {
    let most = (targets / 16).clamp(192, 640);
    targets.div_ceil(targets.div_ceil(most).next_power_of_two()).max(1).next_multiple_of(MAX_GROUP)
}

/// The targets of each of this member's chunks.
pub(crate) fn chunks(targets: &[CheckedTarget], team: &dyn Team) -> Vec<Vec<usize>> {
    let position = |&k: &usize| targets[k].position;
    let chunks =
        divide(targets, team, |alike, share| compact_groups(alike, chunk_size(share), &position));
    chunks.into_iter().map(|chunk| in_nested_order(chunk, MAX_GROUP, &position)).collect()
}

/// The targets of each region that this member's fast sum has a tree over. A member has several, to even out the work.
pub(crate) fn regions(targets: &[CheckedTarget], team: &dyn Team) -> Vec<Vec<usize>> {
    let count = if team.members() > 1 { 4 } else { 1 };
    let regions = divide(targets, team, |alike, share| {
        bisected(alike, share.div_ceil(count).max(1), f64::INFINITY, &|&k| targets[k].position)
    });
    // A skeleton holds no delays, so its targets must be equally early.
    let by_advance = |mut region: Vec<usize>| {
        region.sort_by(|&a, &b| targets[a].advance.total_cmp(&targets[b].advance));
        let alike = region.chunk_by(|&a, &b| targets[a].advance == targets[b].advance);
        alike.map(<[usize]>::to_vec).collect::<Vec<_>>()
    };
    regions.into_iter().flat_map(by_advance).collect()
}

/// This member's groups of targets. `group` makes them from those of one kind, and a member's share of their number.
fn divide(
    targets: &[CheckedTarget],
    team: &dyn Team,
    group: impl Fn(&mut [usize], usize) -> Vec<Vec<usize>>,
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
    let mut labels = vec![0.0; targets.len()];
    if team.member() == 0 {
        for mut of_one_kind in kinds.clone() {
            let share = of_one_kind.len().div_ceil(team.members());
            let groups = group(&mut of_one_kind, share);
            for (label, group) in groups.iter().enumerate() {
                group.iter().for_each(|&k| labels[k] = label as f64);
            }
        }
    }
    team.add_up(&mut labels);
    let own = |mut of_one_kind: Vec<usize>| {
        of_one_kind.sort_by_key(|&k| labels[k] as usize);
        own_groups(of_one_kind.chunk_by(|&a, &b| labels[a] == labels[b]), team)
    };
    kinds.into_iter().flat_map(own).collect()
}

/// This member's `groups`, when each in turn goes to the member with the fewest targets.
///
/// Neighbouring groups cost alike and are reached by the wave together, so giving them to different
/// members evens out the work of every step.
fn own_groups<'a>(groups: impl Iterator<Item = &'a [usize]>, team: &dyn Team) -> Vec<Vec<usize>> {
    let mut loads = vec![0; team.members()];
    let is_own = |group: &&[usize]| {
        let member = (0..loads.len()).min_by_key(|&member| loads[member]).unwrap_or(0);
        loads[member] += group.len();
        member == team.member()
    };
    groups.filter(is_own).map(<[usize]>::to_vec).collect()
}

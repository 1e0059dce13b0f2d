//! Dividing the targets into chunks, and the chunks among the processes of a team.

use crate::Team;
use crate::groups::compact_groups;
use crate::potential::{CheckedTarget, TargetKind};

/// Targets in each of some equal chunks: enough chunks to balance the threads, each large enough to
/// amortise copying the history. `cargo xtask bench threads parts` times the effect of the bounds.
pub(crate) fn chunk_size(targets: usize) -> usize {
    let most = (targets / 16).clamp(192, 640);
    targets.div_ceil(targets.div_ceil(most).next_power_of_two()).max(1)
}

/// The targets of each of this member's chunks.
pub(crate) fn divide(targets: &[CheckedTarget], team: &dyn Team) -> Vec<Vec<usize>> {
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
            let size = chunk_size(of_one_kind.len().div_ceil(team.members()));
            let groups = compact_groups(&mut of_one_kind, size, &|&k| targets[k].position);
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

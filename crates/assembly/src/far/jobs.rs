//! The lists of pairs that the far kernels work through.

use std::ops::{Range, RangeInclusive};

use super::cluster::{CLUSTER, Mask, OCTET};
use super::target_groups::GroupMask;

/// One cluster's work for one chunk of targets, at one level.
#[derive(Debug)]
pub(crate) struct Job {
    pub cluster: u32,
    /// Bounds on the whole part of every delay.
    pub least: usize,
    pub most: usize,
    /// A part of [`Jobs::interactions`].
    interactions: Range<u32>,
}

/// Some sources of one cluster acting on consecutive rows. A row is a target, or a group of them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Interaction {
    pub sources: Mask,
    /// Which targets of each group.
    pub targets: GroupMask,
    /// The first row's index in its chunk, and their number.
    row: u16,
    rows: u8,
    /// For the direct kernel: the whole delays of each octet start at `least`, and number at most
    /// `span`. They are small, since the cluster is close and its radius is bounded.
    pub least: [u8; CLUSTER / OCTET],
    pub span: u8,
}

impl Interaction {
    pub fn new(row: usize, sources: Mask, targets: GroupMask) -> Self {
        Self { sources, targets, row: row as u16, rows: 1, least: Default::default(), span: 0 }
    }

    #[inline(always)]
    pub fn rows(&self) -> Range<usize> {
        usize::from(self.row)..usize::from(self.row) + usize::from(self.rows)
    }

    /// Whether `next` is the same for the row that follows.
    fn continues_in(&self, next: &Self) -> bool {
        (self.sources, self.targets, self.least, self.span)
            == (next.sources, next.targets, next.least, next.span)
            && self.rows().end == next.rows().start
            && self.rows < u8::MAX
    }

    /// All the sources of a cluster acting on so many rows.
    fn all(rows: usize) -> Vec<Self> {
        let most = usize::from(u8::MAX);
        let from = |row| Self {
            rows: most.min(rows - row) as u8,
            ..Self::new(row, Mask::MAX, GroupMask::MAX)
        };
        (0..rows).step_by(most).map(from).collect()
    }
}

/// The work of one chunk of targets at one level.
#[derive(Debug)]
pub(crate) struct Jobs {
    pub list: Vec<Job>,
    interactions: Vec<Interaction>,
    /// How many of them come first, and are shared by the jobs of whole clusters on all rows. So memory does not grow as N².
    shared: u32,
}

impl Jobs {
    pub fn new(rows: usize) -> Self {
        let interactions = Interaction::all(rows);
        Self { list: Vec::new(), shared: interactions.len() as u32, interactions }
    }

    /// Adds all the sources of a cluster, acting on all rows.
    pub fn add_whole(&mut self, cluster: u32, wholes: RangeInclusive<usize>) {
        let (least, most) = wholes.into_inner();
        self.list.push(Job { cluster, least, most, interactions: 0..self.shared });
    }

    #[inline(always)]
    pub fn interactions_of(&self, job: &Job) -> &[Interaction] {
        &self.interactions[job.interactions.start as usize..job.interactions.end as usize]
    }

    pub fn add_interaction(
        &mut self,
        cluster: u32,
        interaction: Interaction,
        wholes: RangeInclusive<usize>,
    ) {
        let (next, (least, most)) = (self.interactions.len() as u32, wholes.into_inner());
        let Some(job) = self.list.last_mut().filter(|job| job.cluster == cluster) else {
            self.interactions.push(interaction);
            return self.list.push(Job { cluster, least, most, interactions: next..next + 1 });
        };
        (job.least, job.most) = (least.min(job.least), most.max(job.most));
        match self.interactions.last_mut().filter(|last| last.continues_in(&interaction)) {
            Some(last) => last.rows += 1,
            None => {
                self.interactions.push(interaction);
                job.interactions.end = next + 1;
            }
        }
    }

    pub fn finish(&mut self) {
        // Interactions of one span follow each other, so that the direct kernel's loops are
        // predicted.
        for job in &self.list {
            let interactions = &mut self.interactions
                [job.interactions.start as usize..job.interactions.end as usize];
            if interactions[0].span > 0 {
                interactions.sort_by_key(|interaction| interaction.span);
            }
        }
        self.list.shrink_to_fit();
        self.interactions.shrink_to_fit();
    }
}

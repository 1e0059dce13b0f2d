//! Which obstacles each body is made of.
//!
//! The user counts obstacles, and the solver counts bodies. They are the same unless obstacles
//! meet.

use surface::Body;
use wetting::{Making, Member};

use crate::faults::Subject;

/// All of a body, or one part of it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct WallRegion {
    pub body: usize,
    pub part: Option<usize>,
}

#[derive(Debug)]
pub(crate) struct Members {
    makings: Vec<Making>,
    /// For each obstacle, the index of its body, and its own among that body's members.
    homes: Vec<[usize; 2]>,
}

impl Members {
    pub fn new(makings: Vec<Making>) -> Self {
        let mut homes = vec![[0; 2]; makings.iter().map(|making| making.members.len()).sum()];
        for (body, making) in makings.iter().enumerate() {
            for (place, member) in making.members.iter().enumerate() {
                homes[member.shape] = [body, place];
            }
        }
        Self { makings, homes }
    }

    pub fn making(&self, body: usize) -> &Making {
        &self.makings[body]
    }

    /// The obstacles of a body.
    pub fn of(&self, body: usize) -> &[Member] {
        &self.makings[body].members
    }

    pub fn is_any_assembled(&self) -> bool {
        self.makings.iter().any(Making::is_assembled)
    }

    pub fn body_of(&self, obstacle: usize) -> usize {
        self.homes[obstacle][0]
    }

    pub fn member(&self, obstacle: usize) -> &Member {
        let [body, place] = self.homes[obstacle];
        &self.of(body)[place]
    }

    /// Where one of an obstacle's own parts has gone, or else all of the obstacle.
    pub fn region(&self, obstacle: usize, part: Option<usize>) -> WallRegion {
        let member = self.member(obstacle);
        let part = part.map(|own| member.parts.start + own).or(member.whole);

        WallRegion { body: self.body_of(obstacle), part }
    }

    /// The obstacle that a `chart` belongs to, on the `body` with this `index`.
    pub fn obstacle_of(&self, index: usize, body: &Body, chart: usize) -> usize {
        let members = self.of(index);
        let holds = |member: &&Member| {
            member.whole.is_some_and(|own| body.surface().is_in_part(chart, own))
        };

        members.iter().find(holds).unwrap_or(&members[0]).shape
    }

    /// What a refusal of a body names: its first obstacle.
    pub fn subject(&self, body: usize) -> Subject {
        Subject::Obstacle(self.of(body)[0].shape)
    }
}

//! What lies on the two sides of a chart.

/// What a chart of a body separates. Its normal points out of its front, and a number is the index
/// of a plane.
///
/// ```text
///        Wall                   fluid
///       ╭────╮    Flush           Lid
///   ────╯    ╰─━━━━━━━━━━┓╌╌╌╌╌╌╌╌╌╌╌╌╌╌┏──── plane
///                        ┃    fluid     ┃
///        solid           ┗━━━━━━━━━━━━━━┛ Recess
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Role {
    /// It has fluid in front, and a solid behind.
    #[default]
    Wall,
    /// It has the same fluid on both sides.
    Sheet,
    /// It has fluid in front, and another fluid behind.
    Envelope,
    /// It lies in the plane, and faces the fluid.
    Flush(u8),
    /// It lies behind the plane, and faces the fluid of a recess.
    Recess(u8),
    /// It is the opening of a recess in the plane, and faces into that recess.
    Lid(u8),
}

impl Role {
    /// The role that stands for all charts which make one surface with those of this role.
    pub fn of_shell(self) -> Self {
        if let Self::Lid(plane) = self { Self::Recess(plane) } else { self }
    }

    /// The index of the plane that such a chart lies in or behind.
    pub fn plane(self) -> Option<usize> {
        match self {
            Self::Flush(plane) | Self::Recess(plane) | Self::Lid(plane) => Some(plane.into()),
            Self::Wall | Self::Sheet | Self::Envelope => None,
        }
    }

    /// Whether such charts bound a volume with their backs, but where planes close it.
    pub fn has_inside(self) -> bool {
        matches!(self, Self::Wall | Self::Envelope)
    }
}

//! What cannot be combined in one problem, each with its cure.

/// Two things that the solver has, but not together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Combination {
    /// A body of another fluid is a sheet, or has parts with walls.
    #[error(
        "a body of another fluid is closed and has no wall, so it can be no sheet and have no parts: \
         leave out the fluid, or those"
    )]
    FluidWithWalls,
    /// An enclosure holds another fluid.
    #[error("an enclosure holds the problem's own fluid: give that as the medium")]
    FluidEnclosure,
    /// An enclosure is a sheet.
    #[error(
        "an enclosure has no fluid outside it, so it is no sheet. The single faces in its mesh are \
         sheets anyway: leave out `sheet`"
    )]
    SheetEnclosure,
    /// A sheet has its holes filled.
    #[error("`fill_holes` makes a solid of an open mesh, and `sheet` keeps it open: choose one")]
    FilledSheet,
    /// A wall in another fluid depends on the frequency.
    #[error(
        "a material serves only in the problem's own fluid: give this wall a constant admittance"
    )]
    MaterialInFluid,
    /// The shells of one mesh lie in different fluids.
    #[error(
        "its shells lie in different fluids: give those in each fluid as an obstacle of their own"
    )]
    ShellsInSeveralFluids,
    /// A source moves the envelope of another fluid.
    #[error("a body of another fluid has no wall that could move: use a point source inside it")]
    MovingFluid,
    /// An interior source is used where its field is not the answer.
    #[error(
        "an interior source tests solids, and sheets that are hard or soft, but not other fluids, \
         recesses or sheets that absorb: use a point source"
    )]
    InteriorSource,
    /// The published scheme is used for more than solids.
    #[error("the published scheme solves no sheets: use the automatic one")]
    PublishedSheet,
    /// A probe lies at a point source that is in another fluid or in a recess.
    #[error("probe {0} lies at this source, where the field is infinite: move it")]
    ProbeAtInnerSource(usize),
    /// The power is asked of the source with this index, which has none.
    #[error(
        "source {0} is neither a wall that moves nor a point source, so it has no power: leave \
         out that source, or the radiation"
    )]
    Powerless(usize),
    /// Polars or the power are asked of a run that marches its signal.
    #[error(
        "this comes from the response to a pulse: take the automatic scheme, and let it convolve"
    )]
    NotConvolved,
    /// A stored run sent one pulse from all sources, and their signals now differ.
    #[error(
        "the stored run drove all sources together, so they must still share one signal: give \
         them the same, or solve for each by itself"
    )]
    UnsharedSignal,
}

//! Keeping a curved body that touches others only at points or along lines.
//!
//! Joining it would leave a cusp between rough triangles, where its own surface is exact. A contact
//! of no area passes as much sound as a hairline gap does. So the body is shrunk until it is clear.

use surface::mesh::{Flaw, Mend};
use surface::vector::scale;
use surface::{Body, Error, Point, Side, Solids};

use super::draft::{Draft, State};
use crate::fineness::ROUNDING;
use crate::mending::Surroundings;

/// The first shrinking that is tried, over the body's radius.
///
/// Derived: a body is a few radii across, and so rounding may have moved it by a few times
/// [`ROUNDING`].
const LEAST_SHRINKING: f64 = 4.0 * ROUNDING;

/// The factor from one shrinking that is tried to the next. A free choice between time and error.
const SHRINKING_STEP: f64 = 4.0;

/// The `draft`, set apart from all others, if it is curved and only grazes them. It is the `body`
/// with this index among the `solids`, and touches another `near` this point.
pub fn eased<'a>(
    draft: &Draft<'a>,
    body: usize,
    near: Point,
    solids: &Solids,
    surroundings: Surroundings,
) -> Option<Draft<'a>> {
    let own = draft.body.as_ref()?;
    let is_solid =
        draft.shape.mending.fluid == Side::Outward && solids.shell_areas(body).count() == 1;
    if !matches!(draft.state, State::AsGiven) || !is_solid || !own.is_curved() {
        return None;
    }

    // A body with edges may touch along a line, where even a narrow gap would let sound through.
    let radius = solids.radius(body);
    let gap = surroundings.fineness.gap(radius);
    let least = LEAST_SHRINKING * radius;
    let most = if own.has_edges() { least } else { gap.max(least) };

    let steps = std::iter::successors(Some(least), |&depth| {
        (depth < most).then(|| most.min(SHRINKING_STEP * depth))
    });
    let clear = |depth: f64| {
        let candidate =
            shrunk(draft, solids.centre(body), 1.0 - depth / radius, surroundings).ok()?;
        solids.would_be_apart(body, &candidate, gap + 4.0 * most).then_some(candidate)
    };

    // Most bodies overlap for good, which the largest shrinking shows at once.
    clear(most)?;
    let (depth, candidate) =
        [0.0].into_iter().chain(steps).find_map(|own| Some((own, clear(own)?)))?;
    let mend = (depth > 0.0).then(|| Mend::new(Flaw::Graze, near, depth, depth, solids.area(body)));
    Some(Draft { body: Some(candidate), state: State::Apart(mend), ..*draft })
}

/// The body of a `draft`, with all lengths from a `centre` multiplied by this `factor`.
fn shrunk(
    draft: &Draft,
    centre: Point,
    factor: f64,
    surroundings: Surroundings,
) -> Result<Body, Error> {
    let placement = draft.shape.placement.scaled(factor)?.moved(scale(centre, 1.0 - factor))?;
    draft.shape.body(placement, surroundings.planes)
}

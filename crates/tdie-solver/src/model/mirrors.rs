//! Sources among planes of symmetry. One that is its own image must count only once.

use surface::vector::{dot, unit};

use crate::faults::Warning;
use crate::problem::{Definition, Geometry, Source, SourceKind};

/// A plane wave runs along a mirror if the sine between them is below this.
///
/// Free choice: it admits directions that are rounded to six digits.
const ALONG: f64 = 1e-5;

/// The `source` with the share of its field that each of its images has.
pub(super) fn with_share(source: &Source, geometry: &Geometry) -> Source {
    let own_images =
        mirrors(geometry).filter(|&plane| is_own_image(source, plane, geometry) == Some(true));
    Source { share: 0.5_f64.powi(own_images.count() as i32), ..source.clone() }
}

/// A warning for each of the `sources` that has a twin behind a mirror.
pub(super) fn mirrored_sources(geometry: &Geometry, sources: &[Source]) -> Vec<Warning> {
    let warning = |(source, own): (usize, &Source)| {
        let plane =
            mirrors(geometry).find(|&plane| is_own_image(own, plane, geometry) == Some(false))?;
        Some(Warning::MirroredSource { source, plane })
    };
    sources.iter().enumerate().filter_map(warning).collect()
}

fn mirrors(geometry: &Geometry) -> impl Iterator<Item = usize> {
    (0..geometry.planes.len()).filter(|&plane| geometry.is_mirror[plane])
}

/// Whether a `source` is its own image in a plane. A closure is neither, nor is a wall's motion
/// unless its direction is not that of its image.
fn is_own_image(source: &Source, plane: usize, geometry: &Geometry) -> Option<bool> {
    let (plane, reflection) = &geometry.planes[plane];

    if let Some(direction) = source.motion.direction {
        let across = dot(direction, plane.normal()).abs();
        let unlike =
            if *reflection > 0.0 { across } else { (1.0 - across * across).max(0.0).sqrt() };
        return (unlike > ALONG).then_some(false);
    }

    match source.definition {
        Definition::Signal(SourceKind::Plane { direction, .. }, _) => {
            Some(dot(unit(direction)?, plane.normal()).abs() <= ALONG)
        }
        _ => Some(geometry.lies_in(plane, source.monopole()?)),
    }
}

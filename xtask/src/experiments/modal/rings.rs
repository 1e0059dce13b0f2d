//! A plane or a sphere as one point sees it: rings of equal distance, over which modes average.

use tdie_tests::sphere::legendre;

/// The distance, in steps, at which a plane is cut off. Derived: the least growth that is tested
/// weighs that delay by exp(−0.008 · 750) = 0.2%.
pub const PLANE_RANGE: usize = 750;

/// The wavenumbers on a plane, in radians a step, are so many multiples of [`WAVENUMBER_STEP`].
/// Derived: they then just pass π, the Nyquist wavenumber of nodes a step apart.
const WAVENUMBER_STEPS: u32 = 32;

/// The interval between those wavenumbers. A free choice: a wider one could miss a band of growth.
const WAVENUMBER_STEP: f64 = 0.1;

/// Some higher wavenumbers, which only a graded mesh carries. They are a free choice.
const GRADED_WAVENUMBERS: [f64; 3] = [4.0, 6.0, 10.0];

/// The highest wavenumber on a sphere, which is a harmonic's degree over the radius. A free choice,
/// a little past π.
const SPHERE_WAVENUMBER: f64 = 3.6;

/// Even the smallest sphere has the harmonics up to this degree. A free choice: its six patches
/// carry such modes however long the step is.
const LEAST_DEGREE: usize = 8;

/// The wall whose potential is taken, as one point sees it.
#[derive(Clone, Copy)]
pub enum View {
    /// A plane, with the point at this `height` in front of it.
    Plane { height: f64 },
    /// A sphere with the point at `range` from its centre. Its normal is `outward` times the
    /// radial direction.
    Sphere { radius: f64, range: f64, outward: f64 },
}

/// The part of a wall at one distance r from the point x.
pub struct Ring {
    /// n·(x − y), which is the same for every y on the ring.
    pub height: f64,
    /// For each mode, its mean over the ring, times the ring's area over 4πr dr.
    pub modes: Vec<f64>,
}

impl View {
    /// The distances of the nearest ring and of the farthest.
    pub fn distances(self) -> [f64; 2] {
        match self {
            Self::Plane { height } => [height.abs(), PLANE_RANGE as f64],
            Self::Sphere { radius, range, .. } => [(radius - range).abs(), radius + range],
        }
    }

    /// The ring at the distance `r`.
    pub fn ring(self, r: f64) -> Ring {
        match self {
            Self::Plane { height } => {
                // A plane wave averages to J₀ over a circle.
                let across = (r * r - height * height).max(0.0).sqrt();
                let modes = plane_wavenumbers().map(|k| 0.5 * libm::j0(k * across));
                Ring { height, modes: modes.collect() }
            }
            Self::Sphere { radius, range, outward } => {
                // A spherical harmonic averages to Pₙ over a circle.
                let cosine = (radius * radius + range * range - r * r) / (2.0 * radius * range);
                let highest = LEAST_DEGREE.max((SPHERE_WAVENUMBER * radius) as usize);
                let means = legendre(cosine, highest).into_iter();
                let modes = means.map(|mean| 0.5 * radius / range * mean);
                Ring { height: outward * (range * cosine - radius), modes: modes.collect() }
            }
        }
    }
}

fn plane_wavenumbers() -> impl Iterator<Item = f64> {
    (0..=WAVENUMBER_STEPS).map(|k| WAVENUMBER_STEP * f64::from(k)).chain(GRADED_WAVENUMBERS)
}

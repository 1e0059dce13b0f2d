//! `dspline`: a spline of degree 2q reproduces polynomials of that degree.

use std::ops::Range;

use dspline::{Degree, Error, Piece, Spline, UniformSpline, Weights};

use super::assert_close;

const NODES: [f64; 8] = [0.0, 0.3, 1.0, 1.2, 2.0, 2.5, 2.7, 3.5];
const QUARTIC: Degree = match Degree::new(4) {
    Ok(degree) => degree,
    Err(_) => panic!(),
};

#[test]
fn degrees() {
    const SIZES: [usize; 3] = [QUARTIC.get(), QUARTIC.half_width(), QUARTIC.taps()];
    assert_eq!(SIZES, [4, 2, 6]);
    assert!(Degree::MAX >= 12 && Degree::new(Degree::MAX).unwrap() > QUARTIC);
}

#[test]
fn uneven_nodes() -> Result<(), Error> {
    let samples = NODES.map(|x| x.powi(4));
    let values: Vec<f64> = dspline::interpolate(&NODES, &samples, QUARTIC, &[1.5])?;
    assert_close(values[0], 1.5_f64.powi(4), 1e-11);

    let spline = Spline::new(&NODES, QUARTIC)?;
    assert_eq!((spline.degree(), spline.nodes()), (QUARTIC, &NODES[..]));
    let weights: Weights = spline.weights(1.5)?;
    assert_close(weights.value(|k| samples[k]), 1.5_f64.powi(4), 1e-11);
    assert_close(weights.slope(|k| samples[k]), 13.5, 1e-10);
    assert_close(weights.values().iter().sum(), 1.0, 1e-12);
    assert_close(weights.slopes().iter().sum(), 0.0, 1e-11);

    let piece: Piece = spline.piece(3).unwrap();
    let nodes: Range<usize> = piece.nodes();
    assert_eq!((nodes, piece.coefficients().len()), (weights.nodes(), 6));
    assert_close(piece.centre(), 1.6, 1e-14);
    assert_close(piece.width(), 0.8, 1e-14);
    let at_centre = piece.nodes().zip(piece.coefficients()).map(|(k, terms)| samples[k] * terms[0]);
    assert_close(at_centre.sum(), 1.6_f64.powi(4), 1e-11);
    assert_close(piece.nodes().map(|k| samples[k] * piece.derivative(k, 2, 1.5)).sum(), 27.0, 1e-9);
    assert!(spline.piece(7).is_none());
    Ok(())
}

#[test]
fn even_nodes() -> Result<(), Error> {
    for spline in [UniformSpline::new(QUARTIC), UniformSpline::with_wide_start(QUARTIC, 1)?] {
        for x in [0.4, 7.3] {
            assert_close(spline.weights(x)?.value(|k| (k as f64).powi(4)), x.powi(4), 1e-9);
        }
        let boundary: &[Piece] = spline.boundary_pieces();
        assert_eq!((spline.degree(), boundary.len()), (QUARTIC, 2));
        assert_eq!(spline.interior_piece().nodes(), 0..6);
    }
    assert_eq!(dspline::extrapolation_weights(3), vec![3.0, -3.0, 1.0]);
    Ok(())
}

#[test]
fn errors() {
    let new = |nodes: &[f64]| Spline::new(nodes, QUARTIC);
    assert_eq!(Degree::new(3), Err(Error::Degree(3)));
    assert_eq!(UniformSpline::with_wide_start(QUARTIC, 995), Err(Error::Width(1000)));
    assert_eq!(new(&NODES[..2]), Err(Error::TooFewNodes { found: 2, needed: 5 }));
    assert_eq!(new(&[0.0, 1.0, 1.0, 2.0, 3.0]), Err(Error::NodeOrder(2)));
    assert_eq!(new(&NODES).unwrap().weights(-1.0), Err(Error::OutOfRange(-1.0)));
    let short = dspline::interpolate(&NODES, &[1.0], QUARTIC, &[]);
    assert_eq!(short, Err(Error::SampleCount { samples: 1, nodes: 8 }));
}

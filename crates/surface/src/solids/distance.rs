//! Distances from a point to the walls, by splitting the pieces that could still be nearer.

use std::cell::Cell;

use super::location::Solids;
use super::shell::{FACET_BULGE, Facet, ON_WALL};
use crate::vector::distance;
use crate::{Ball, Piece, Point};

/// For a rough distance, a piece is split only if it could come within this fraction of the best.
///
/// A free choice, which trades time for a distance that is up to a third too large. It is not
/// round, so that no symmetric shape sits exactly on it.
const ROUGH_GAIN: f64 = 0.7503;

/// The relative accuracy of the distance to a nearest point.
///
/// A free choice: the number of pieces that are split grows as its inverse.
const FINE_ACCURACY: f64 = 0.01;

/// The radius of the smallest piece in the search for a nearest point, over that of its facet.
///
/// A free choice, far below the distance at which a point lies on the wall. It ends the search for
/// a point that lies there.
const SMALLEST_PIECE: f64 = 1e-3 * ON_WALL;

impl Solids {
    /// The distance from `point` to the wall of a body. It may be up to a third too large.
    pub fn distance(&self, point: Point, body: usize) -> f64 {
        let to_centres = self.facets_of(body).map(|facet| distance(facet.ball.centre, point));
        let mut least = to_centres.fold(f64::INFINITY, f64::min);

        for facet in self.facets_of(body) {
            let could_improve = |ball: Ball, least: f64| {
                ball.gap(point) < ROUGH_GAIN * least && ball.radius > ON_WALL * facet.ball.radius
            };
            if !could_improve(facet.ball, least) {
                continue;
            }

            let mut pieces = vec![Piece::whole(&facet.patch)];
            while let Some(piece) = pieces.pop() {
                least = least.min(distance(piece.ball().centre, point));
                if could_improve(piece.ball(), least) {
                    pieces.extend(piece.split(&facet.patch));
                }
            }
        }
        least
    }

    /// The body whose wall is nearest to `point`, other than `except`, and its
    /// [distance](Solids::distance).
    pub fn nearest_body(&self, point: Point, except: Option<usize>) -> Option<(usize, f64)> {
        let mut nearest: Option<(usize, f64)> = None;
        for (body, gap) in self.candidates_for_nearest(point, except) {
            if nearest.is_some_and(|(best, least)| best == body || gap >= least) {
                continue;
            }
            let found = self.distance(point, body);
            if nearest.is_none_or(|(_, least)| found < least) {
                nearest = Some((body, found));
            }
        }
        nearest
    }

    /// For each shell that could be the nearest to `point`, its body and the gap to its ball. The
    /// least gap comes first.
    fn candidates_for_nearest(&self, point: Point, except: Option<usize>) -> Vec<(usize, f64)> {
        // The far side of any shell's ball bounds the distance, and costs next to nothing.
        let bound = Cell::new(f64::INFINITY);
        let mut candidates = Vec::new();

        let is_within_bound = |ball: &Ball| ball.gap(point) <= bound.get();
        self.tree.search(is_within_bound, |index| {
            let shell = &self.shells[index];
            if Some(shell.body) != except {
                let ball = shell.ball();
                let gap = ball.gap(point);
                bound.set(bound.get().min(gap + 2.0 * ball.radius));
                candidates.push((shell.body, gap));
            }
        });

        candidates.sort_by(|(_, a), (_, b)| a.total_cmp(b));
        candidates
    }

    /// A point of a body's wall that is `within` this distance of `point`, and at most a hundredth
    /// farther from it than the nearest.
    pub fn nearest_point(&self, point: Point, body: usize, within: f64) -> Option<Point> {
        self.nearest(point, body, within).map(|(foot, _)| foot)
    }

    /// The chart of a body that is nearest to `point`, or at most a hundredth farther.
    pub fn nearest_chart(&self, point: Point, body: usize) -> usize {
        let within = self.distance(point, body).max(f64::MIN_POSITIVE);
        self.nearest(point, body, within).map_or(0, |(_, chart)| chart)
    }

    /// The [nearest point](Solids::nearest_point), and its chart.
    fn nearest(&self, point: Point, body: usize, within: f64) -> Option<(Point, usize)> {
        let mut least = (1.0 + FINE_ACCURACY) * within;
        let mut nearest = None;
        let mut pieces: Vec<(&Facet, Piece)> = self
            .facets_of(body)
            .filter(|facet| facet.ball.gap(point) < least + FACET_BULGE * facet.ball.radius)
            .map(|facet| (facet, Piece::whole(&facet.patch)))
            .collect();

        // All pieces of one size are measured before any is split, so a good bound prunes them.
        while !pieces.is_empty() {
            for (facet, piece) in &pieces {
                let centre = piece.ball().centre;
                let range = distance(centre, point);
                if range < least {
                    least = range;
                    nearest = Some((centre, facet.patch.chart()));
                }
            }

            let mut parts = Vec::new();
            for (facet, piece) in pieces {
                let ball = piece.ball();
                let could_improve = ball.gap(point) < (1.0 - FINE_ACCURACY) * least;
                if could_improve && ball.radius > SMALLEST_PIECE * facet.ball.radius {
                    parts.extend(piece.split(&facet.patch).map(|part| (facet, part)));
                }
            }
            pieces = parts;
        }
        nearest
    }

    fn facets_of(&self, body: usize) -> impl Iterator<Item = &Facet> {
        self.shells_of(body).iter().flat_map(|shell| &shell.facets)
    }
}

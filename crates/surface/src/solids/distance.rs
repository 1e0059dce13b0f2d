//! Distances from a point to the walls.

use std::cell::Cell;

use super::location::{ON_WALL, Solids};
use crate::vector::distance;
use crate::{Ball, Piece, Point};

impl Solids {
    /// The distance from `point` to the wall of a body. It may be up to a third too large.
    pub fn distance(&self, point: Point, body: usize) -> f64 {
        let facets = self.shells_of(body).iter().flat_map(|shell| &shell.facets);
        let mut least = facets
            .clone()
            .map(|facet| distance(facet.ball.centre, point))
            .fold(f64::INFINITY, f64::min);
        for facet in facets {
            let could_improve = |ball: Ball, least: f64| {
                ball.gap(point) < 0.7503 * least && ball.radius > ON_WALL * facet.ball.radius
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

    /// The body whose wall is nearest to `point`, other than `except`, and its [distance](Solids::distance).
    pub fn nearest_body(&self, point: Point, except: Option<usize>) -> Option<(usize, f64)> {
        // The far side of any shell's ball bounds the distance, and costs next to nothing.
        let (bound, mut candidates) = (Cell::new(f64::INFINITY), Vec::new());
        self.tree.search(
            |ball| ball.gap(point) <= bound.get(),
            |index| {
                let (shell, ball) = (&self.shells[index], self.shells[index].ball());
                if Some(shell.body) != except {
                    bound.set(bound.get().min(ball.gap(point) + 2.0 * ball.radius));
                    candidates.push((shell.body, ball.gap(point)));
                }
            },
        );
        candidates.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut nearest: Option<(usize, f64)> = None;
        for (body, gap) in candidates {
            if nearest.is_none_or(|(known, least)| known != body && gap < least) {
                let found = (body, self.distance(point, body));
                nearest = nearest.filter(|&(_, least)| least <= found.1).or(Some(found));
            }
        }
        nearest
    }

    /// A point of a body's wall that is `within` this distance of `point`, and at most a hundredth
    /// farther from it than the nearest.
    pub fn nearest_point(&self, point: Point, body: usize, within: f64) -> Option<Point> {
        let facets = self.shells_of(body).iter().flat_map(|shell| &shell.facets);
        let near =
            facets.filter(|facet| facet.ball.gap(point) < 1.01 * within + 0.1 * facet.ball.radius);
        let mut pieces: Vec<_> = near.map(|facet| (facet, Piece::whole(&facet.patch))).collect();
        let (mut least, mut nearest) = (1.01 * within, None);
        // Level by level, so that all pieces are pruned by a good bound.
        while !pieces.is_empty() {
            for centre in pieces.iter().map(|(_, piece)| piece.ball().centre) {
                if distance(centre, point) < least {
                    (least, nearest) = (distance(centre, point), Some(centre));
                }
            }
            pieces.retain(|(facet, piece)| {
                piece.ball().gap(point) < 0.99 * least
                    && piece.ball().radius > 1e-3 * ON_WALL * facet.ball.radius
            });
            pieces = pieces
                .iter()
                .flat_map(|&(facet, piece)| {
                    piece.split(&facet.patch).map(move |part| (facet, part))
                })
                .collect();
        }
        nearest
    }
}

//! `quadrature`: rules are exact for polynomials, and converge for 1/r.

use quadrature::{
    Abscissa, Cell, CellPoint, Element, GaussRule, Lagrange, Order, OrderError, Point, PolarRule,
    Sample, Shape, SingularRule,
};

use super::assert_close;

fn integral(samples: &[Sample], f: impl Fn(Point) -> f64) -> f64 {
    samples.iter().map(|&Sample { at, weight }| weight * f(at)).sum()
}

fn area(cell: Cell) -> f64 {
    let rule: Vec<Sample> = GaussRule::new(2).product(cell.shape());
    rule.into_iter().map(|sample| cell.sample(sample).weight).sum()
}

#[test]
fn orders() {
    const FOURTH: Result<Order, OrderError> = Order::new(4);
    const LOWEST: [usize; 2] = [Order::LOWEST.get(), Order::LOWEST.nodes(Shape::Triangle)];
    assert_eq!(LOWEST, [1, 1]);
    assert_eq!([Shape::Square, Shape::Triangle].map(|s| FOURTH.unwrap().nodes(s)), [16, 10]);
    assert!(Order::MAX >= 8 && Order::new(0).is_err());
}

#[test]
fn lines() {
    let rule = GaussRule::new(3);
    let sum = rule.on(0.0, 2.0).clone().map(|Abscissa { at, weight }| weight * at.powi(5));
    assert_close(sum.sum(), 64.0 / 6.0, 1e-13);
    let middle: Abscissa = rule.nodes()[1];
    assert_close(middle.at, 0.0, 1e-15);
    assert_close(middle.weight, Abscissa { at: 0.0, weight: 8.0 / 9.0 }.weight, 1e-15);
    let mut basis = [0.0; 3];
    Lagrange::new([0.0, 1.0, 3.0]).basis(2.0, &mut basis);
    assert_close(basis[1] + 9.0 * basis[2], 4.0, 1e-14);
}

#[test]
fn elements() {
    for shape in [Shape::Square, Shape::Triangle] {
        let (sides, exact_area) = match shape {
            Shape::Square => (4, 4.0),
            Shape::Triangle => (3, 2.0),
        };
        assert_eq!((shape.corners().len(), shape.sides().count()), (sides, sides));
        let element = Element::new(shape, Order::new(4).unwrap());
        let (nodes, at) = (element.nodes(), [-0.3, 0.1]);
        assert_close(integral(nodes, |_| 1.0), exact_area, 1e-12);
        assert_close(integral(nodes, |[u, _]| u), exact_area * shape.centre()[0], 1e-12);

        let cubic = |[u, v]: Point| u * u * v + v;
        let (mut basis, mut modes) = (vec![0.0; nodes.len()], vec![0.0; nodes.len()]);
        element.basis(at, &mut basis);
        assert_close(
            nodes.iter().zip(&basis).map(|(n, b)| cubic(n.at) * b).sum(),
            cubic(at),
            1e-12,
        );
        element.modes(at, &mut modes);
        for (node, &value) in basis.iter().enumerate() {
            let from_modes = element.modes_to_nodes().map_or(modes[node], |matrix: &[f64]| {
                matrix.chunks(nodes.len()).zip(&modes).map(|(row, mode)| row[node] * mode).sum()
            });
            assert_close(from_modes, value, 1e-12);
        }
    }
}

#[test]
fn cells() {
    let rectangle = Cell::rectangle([0.0, 0.0], [4.0, 2.0]);
    let centre = CellPoint { at: [2.0, 1.0], along: [[2.0, 0.0], [0.0, 1.0]] };
    assert_eq!((rectangle.map([0.0; 2]), centre.jacobian()), (centre, 2.0));
    let trapezium = Cell::quadrilateral([[0.0, 0.0], [3.0, 0.0], [1.0, 1.0], [0.0, 1.0]]);
    assert_close(trapezium.grid([2, 3]).map(area).sum(), 2.0, 1e-13);
    let triangle = Cell::triangle([[0.0, 0.0], [3.0, 0.0], [0.0, 2.0]]);
    assert_close(triangle.similar_triangles(3).map(area).sum(), 3.0, 1e-13);
    assert_close(area(rectangle.part(&Cell::whole(Shape::Triangle))), 4.0, 1e-13);
}

#[test]
fn singular_integrands() {
    let exact = 8.0 * 1.0_f64.asinh();
    let inverse_distance = |[u, v]: Point| 1.0 / u.hypot(v);
    let polar = PolarRule::new(8).samples([0.0; 2], 1.0);
    assert_close(integral(&polar, inverse_distance), exact, 1e-9);
    let metric = [[1.0, 0.0], [0.0, 1.0]];
    let stretched = SingularRule::new(4, 8).samples(Shape::Square, [0.0; 2], metric);
    assert_close(integral(&stretched, inverse_distance), exact, 1e-9);
}

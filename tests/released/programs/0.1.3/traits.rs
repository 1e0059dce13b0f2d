//! The derived and automatic traits of every public type. The compiler makes these checks.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use assembly as a;
use dspline as d;
use marching as m;
use quadrature as q;
use surface as s;
use tdie as t;

/// Every type has these traits, and can be sent to and shared among threads.
macro_rules! implement {
    ([$($bounds:tt)*]: $($type:ty),*) => {
        const _: () = {
            const fn check<T: Send + Sync + Unpin + $($bounds)*>() {}
            $(check::<$type>();)*
        };
    };
}

implement!([Copy + Debug + Ord + Hash]: d::Degree, q::Order);
implement!([Copy + Debug + Eq + Hash]: q::Shape, t::Subject);
implement!([Copy + Debug + Eq]: s::Chart, s::Side, s::Location, s::mesh::Format, s::mesh::Place,
    s::mesh::Repair, a::NearRule, t::Scheme, t::Purpose, t::Limit, t::Counted, t::Abrupt);
implement!([Copy + Debug + PartialEq]: d::Weights, q::Cell, q::CellPoint, q::Abscissa, q::Sample,
    s::Parameter, s::Frame, s::Node, s::Ball, s::Placement, s::Torus, s::Cruller, s::Cuboid,
    s::Ellipsoid, m::Entry, m::Growth, m::Method, a::Coupling, a::Target, a::Cost, a::Tally,
    t::Wall, t::Coupling, t::Seconds, t::Diagnostic);
implement!([Copy + Debug]: s::Piece, a::Form, a::InstructionSet, a::Alone);
implement!([Clone + Debug + Eq]: q::OrderError, t::Region);
implement!([Clone + Debug + PartialEq]: d::Error, d::Piece, d::Spline, d::UniformSpline,
    q::GaussRule, q::Lagrange, q::PolarRule, q::SingularRule, s::Error, m::DiagonalSystem, m::Error,
    m::GrowthWatch, m::History, a::Error, t::Discretisation, t::Fault, t::Forecast, t::Resolution,
    t::StoredStep, t::Warning);
implement!([Clone + Debug]: q::Element, s::Body, s::Grid, s::Patch, s::Solids, s::Tiling,
    s::mesh::Mesh, t::Obstacle, t::Problem, t::Settings, t::Signal, t::Skin, t::Solution,
    t::Source);
implement!([Copy]: s::Sizing<'static>);
implement!([Debug]: m::Solver, m::March<'static, m::DiagonalSystem>, a::BoundaryOperator,
    a::BoundarySystem<'static>, a::FieldOperator, a::FieldSums<'static>, t::Plan, t::Evaluator,
    t::Step<'static>, t::Sample<'static>, t::WallSample<'static>);
implement!([Default]: s::Placement, s::Torus, s::Cruller, a::Alone, a::Cost, a::Form, a::Tally,
    t::Scheme, t::Seconds, t::Settings, t::Wall);
implement!([Display]: s::mesh::Place, s::mesh::Repair, a::InstructionSet, t::Counted, t::Subject,
    t::Warning);
implement!([Error + 'static]: d::Error, q::OrderError, s::Error, s::mesh::Error, m::Error, a::Error,
    t::Error, t::Fault, t::Limit);
implement!([UnwindSafe + RefUnwindSafe]: d::Spline, d::UniformSpline, q::Element, s::mesh::Mesh,
    m::History, a::Target, t::Discretisation, t::Error, t::Solution, t::Wall);

/// `Layers` may be shared among threads, though not sent.
const _: fn(&'static a::Layers<'static>) -> &'static (dyn Sync + 'static) = |layers| layers;

/// The traits can be objects.
const _: fn(&dyn s::Surface, &dyn m::System, &dyn a::Team, &dyn t::Observer) = |_, _, _, _| {};

/// `tdie` re-exports the types of the other crates, and does not wrap them.
const _: fn(t::Method, t::Form, t::InstructionSet, t::Alone, t::surface::Torus, t::Point) =
    |_: m::Method, _: a::Form, _: a::InstructionSet, _: a::Alone, _: s::Torus, _: [f64; 3]| {};

//! `tdie`: what a program can read from errors and warnings.

use tdie::*;

use super::scattering::{around, signal, sphere};

fn sound() -> Problem {
    around(sphere()).source(Source::plane([0.0, 0.0, 1.0], signal()))
}

#[track_caller]
fn refusal(problem: Problem) -> (Subject, Fault) {
    match problem.forecast() {
        Err(Error::Refused { subject, fault, .. }) => (subject, fault),
        other => panic!("{other:?}"),
    }
}

#[test]
fn faults_come_with_their_subjects() {
    let with = |settings| refusal(sound().settings(settings));
    let with_source = |source| refusal(sound().source(source));
    let free = Settings::default;
    assert_eq!(
        refusal(sound().probes([[0.0; 3]])),
        (Subject::Probe(1), Fault::Inside { obstacle: 0 })
    );
    assert_eq!(refusal(sound().far_field([[0.0; 3]])), (Subject::FarField(0), Fault::NoDirection));
    assert_eq!(refusal(Problem::until(1.0)), (Subject::Obstacles, Fault::NoObstacle));
    assert_eq!(with(free().tolerance(2.0)), (Subject::Tolerance, Fault::Tolerance(2.0)));
    let on_wall = with_source(Source::point([0.0, 0.0, 1.0], signal()));
    assert_eq!(on_wall, (Subject::Source(1), Fault::OnWall { obstacle: 0 }));
    assert_eq!(with_source(Source::interior([5.0; 3], signal())).1, Fault::NotInside);
    let elsewhere = Source::velocity(Region::obstacle(7), signal());
    assert_eq!(with_source(elsewhere).1, Fault::NoSuchObstacle(7));
    let (subject, fault) = refusal(around(sphere().wall(Wall::Hard).part("lid", Wall::Hard)));
    assert_eq!((subject, details(&fault)), (Subject::Obstacle(0), "lid among 0".to_owned()));
    for ((subject, fault), expected) in [
        (refusal(sound().sound_speed(-1.0)), Subject::SoundSpeed),
        (refusal(sound().density(-1.0)), Subject::Density),
        (refusal(sound().sample_step(-1.0)), Subject::SampleStep),
        (refusal(Problem::until(-1.0).obstacle(sphere())), Subject::End),
        (with(free().step(-1.0)), Subject::Step),
        (with(free().effort(-1.0)), Subject::Effort),
        (with(free().spacing(-1.0)), Subject::Spacing),
    ] {
        assert!(subject == expected && details(&fault).ends_with("= -1"), "{subject}: {fault}");
    }
    assert!(matches!(with(free().order(0)), (Subject::Order, Fault::Order(_))));
    assert_eq!(with(free().spline_degree(3)).0, Subject::SplineDegree);
    assert_eq!(with(free().coupling(Coupling { a: f64::NAN, b: 1.0 })).0, Subject::Coupling);
    assert_ne!(Subject::Sources.to_string(), Subject::Scheme.to_string());
}

#[test]
fn the_errors_of_other_crates_are_faults() {
    let (no_volume, order) = (surface::Error::NoVolume, quadrature::Order::new(0).unwrap_err());
    assert_eq!(Fault::from(no_volume.clone()), Fault::Surface(no_volume));
    assert_eq!(Fault::from(order.clone()), Fault::Order(order));
    assert!(matches!(dspline::Error::NodeOrder(1).into(), Fault::Samples(_)));
    assert!(matches!(assembly::Error::NoNeighbourhood.into(), Fault::Assembly(_)));
    assert!(matches!(marching::Error::NoConvergence.into(), Fault::Marching(_)));
}

/// What a program can read from each fault.
fn details(fault: &Fault) -> String {
    let number = |value: &f64| value.to_string();
    let place = |point: &Point| format!("{point:?}");
    match fault {
        Fault::NotPositive { name, value, .. } | Fault::Negative { name, value, .. } => {
            format!("{name} = {}", number(value))
        }
        Fault::NotFinite(what) | Fault::WrongWall(what) => str::to_owned(what),
        Fault::NoSuchPart { name, known, .. } => {
            format!("{name} among {}", Vec::<String>::len(known))
        }
        Fault::TooThin { near, thickness, .. } => place(near) + &number(thickness),
        Fault::Memory { nodes, needed, available, .. } => {
            [nodes, needed, available].map(number).join(" ")
        }
        Fault::Undefined { position, time, .. } => place(position) + &number(time),
        Fault::Limit { things, count, limit, cure, .. } => {
            let is_time = match things {
                Counted::Steps | Counted::EarlySteps | Counted::LateSteps => true,
                Counted::Nodes | Counted::Rows | Counted::Samples => false,
                _ => false,
            };
            format!("{is_time}: {} {things} over {}, {cure}", number(count), number(limit))
        }
        Fault::TooFar
        | Fault::SoftPart
        | Fault::OnlySoft
        | Fault::OtherProblem
        | Fault::TooBrief => String::new(),
        _ => fault.to_string(),
    }
}

/// The number that best sums up how a run went. Most arms are here to be compiled, since a better
/// solver may never reach them.
fn figure(result: &Result<Solution, Error>) -> f64 {
    let of_warning = |warning: &Warning| match *warning {
        Warning::LatentGrowth { share, .. } => share,
        Warning::TooCoarse { expected_error, highest_frequency, .. } => {
            expected_error / highest_frequency
        }
        Warning::ProbeNearWall(probe) => probe as f64,
        Warning::AbruptStart { source, abrupt: Abrupt::Jump | Abrupt::Kink, .. } => source as f64,
        Warning::Steadied => 1.0,
        _ => f64::NAN,
    };
    match result {
        Ok(solution) => solution.warnings().iter().map(of_warning).sum(),
        Err(Error::Unstable { time, steps_per_spacing, partial, .. }) => {
            time * steps_per_spacing + Box::<Solution>::as_ref(partial).times()[0]
        }
        Err(Error::Inaccurate { tolerance, limit, best, .. }) => match limit {
            Limit::Edges | Limit::Memory | Limit::Effort | Limit::Given => *tolerance,
            _ => Box::<Solution>::as_ref(best).error_estimate().unwrap_or(f64::NAN),
        },
        Err(Error::Refused { fault: Fault::Memory { available, .. }, .. }) => *available,
        Err(_) => f64::NAN,
    }
}

#[test]
fn limits_are_kept() {
    let result = sound().settings(Settings::default().order(4).memory(1000)).solve();
    assert_eq!(figure(&result), 1000.0);
    assert!(result.unwrap_err().solution().is_none());
    assert!(details(&refusal(sound().sample_step(1e-15)).1).starts_with("false"));
}

//! Sweeps, and the options of a head.

use tdie::io::{Ear, Head, HeadOptions, Job, LengthUnit, Scene};
use tdie::surface::Ellipsoid;
use tdie::{Obstacle, Problem, Signal, Source, Sweep};

fn soft_ball() -> Problem {
    Problem::until_silent()
        .obstacle(Obstacle::new(Ellipsoid::sphere(1.0).unwrap()))
        .source(Source::plane([1.0, 0.0, 0.0], Signal::automatic()))
        .source(Source::plane([0.0, 1.0, 0.0], Signal::automatic()))
        .frequencies([1e-3])
}

#[test]
fn a_small_soft_ball_scatters_its_radius_back() {
    let sweep = Sweep::new(soft_ball()).backscatter();
    assert!(sweep.sources() == 2 && !sweep.forecast().unwrap().is_empty());
    assert_eq!(sweep.problem(1).far_field_directions(), [[0.0, -1.0, 0.0]]);
    for result in sweep.solve().unwrap() {
        assert!((result.unwrap().transfer().unwrap().far_field(0)[0].norm() - 1.0).abs() < 3e-2);
    }
    let (scene, folder) = (Scene::from_problem(soft_ball()).each_source(), tempfile::tempdir().unwrap());
    assert!(Job::new(&scene).run(&folder, &mut ()).unwrap().sources[1].report.exists());
}

#[test]
fn a_head_gives_sofa_files() {
    let folder = tempfile::tempdir().unwrap();
    let [mesh, grid] = ["head.obj", "grid.csv"].map(|name| folder.path().join(name));
    let corners = "v 11 0 0\nv -10 0 0\nv 0 7 0\nv 0 -7 0\nv 0 0 9\nv 0 0 -9\n";
    std::fs::write(&mesh, corners.to_owned() + "f 3 2 5\nf 2 4 5\nf 3 1 6\nf 2 3 6\nf 4 2 6\nf 1 4 6\nf 1 3 5\ng lug\nf 4 1 5\n").unwrap();
    std::fs::write(&grid, "x,y,z\n1,0,0\n").unwrap();
    let mut options = HeadOptions::default();
    assert_eq!(options.ears[0], Ear::Automatic);
    options.ears = [Ear::Point([3.0, 2.0, 3.0]), Ear::Part("lug".to_owned())];
    (options.unit, options.grid, options.memory) = (Some(LengthUnit::Centimetre), Some(grid), 1 << 30);
    (options.max_frequency, options.rate, options.tolerance) = (200.0, 8000.0, 0.1);
    let head = Head::read(&mesh, &options).unwrap();
    head.run(&Job::new(head.scene()), folder.path().join("out"), &mut ()).unwrap();
    assert!(std::fs::read(folder.path().join("out/hrir.sofa")).unwrap().starts_with(b"\x89HDF"));
}

//! A scene, from its text to its folder of results.

use tdie::io::{Error, Event, Existing, Job, Scene, Status};

const SCENE: &str = r#"
    medium = "water"
    obstacle = { shape = "sphere", radius = 0.1 }
    source = { kind = "plane", direction = [0, 0, -1] }
    output = { far_field = [0, 0, 1], frequencies = { from = 1, to = 1000, points = 4 } }
"#;

#[test]
fn a_scene_runs_resumes_and_evaluates() {
    let (folder, other) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let scene = Scene::parse(SCENE, "ball.toml").unwrap();
    let job = Job::new(&scene);
    assert!(job.forecast().unwrap().seconds > 0.0);
    let mut runs = 0;
    let outcome = job.run(&folder, &mut |event: Event| runs += usize::from(matches!(event, Event::Run(_)))).unwrap();
    assert!(outcome.status == Status::Done && outcome.warnings.is_empty() && runs >= 2);
    // At low frequencies, the far field of a soft sphere is minus its radius.
    assert!((outcome.solution.transfer().unwrap().far_field(0)[0] + 0.1).norm() < 3e-3);
    assert!(matches!(job.run(&folder, &mut ()), Err(Error::Occupied { .. })));
    assert!(job.existing(Existing::Resume).run(&folder, &mut ()).unwrap().report.exists());

    let walls = scene.clone().walls().field_frequencies(&[500.0]).unwrap().si_units();
    assert_eq!(Job::new(&walls).evaluate(&folder, &other, &mut ()).unwrap().status, Status::Evaluated);
    assert!(other.path().join("wall/pressure_spectrum.npy").exists());
}

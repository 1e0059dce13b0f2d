use std::f64::consts::PI;

use crate::harness::{Desk, TORUS, edited, monopole_error};

#[test]
fn a_run_writes_the_exact_field_and_its_summary() {
    let desk = Desk::with(TORUS).solved();
    assert!(monopole_error(&desk, 1.0) < 3e-4);
    let summary = desk.summary();
    assert_eq!(summary["nodes"], 864);
    assert!((summary["area"].as_f64().unwrap() - 2.0 * PI * PI).abs() < 1e-9);
    assert_eq!(summary["scene"]["obstacle"][0]["minor_radius"], 0.5);
    assert_eq!(summary["steps"], desk.column("out/diagnostics.csv", "density_max").len());
}

#[test]
fn the_sound_speed_scales_time() {
    let scene = edited(TORUS, "delay = 6, width = 1", "delay = 0.06, width = 0.01");
    let scene = edited(&edited(&scene, "end = 12", "end = 0.12"), "0.25", "0.0025");
    let desk = Desk::with(scene + "[medium]\nsound_speed = 100").solved();
    assert!(monopole_error(&desk, 100.0) < 3e-4);
}

#[test]
fn growth_exits_with_3_and_keeps_the_output() {
    let scene = edited(TORUS, "end = 12", "end = 60\nstep = 0.025");
    let desk = Desk::with(edited(&scene, "order = 4", "order = 4\nscheme = 'published'"));
    let answer = desk.run();
    assert_eq!(answer.status, 3);
    assert!(answer.stderr.contains("larger step"), "{}", answer.stderr);
    assert_eq!(desk.summary()["status"], "unstable");
    assert!(desk.column("out/diagnostics.csv", "t").len() > 5);
}

#[test]
fn an_earlier_result_is_replaced_only_on_request() {
    let desk = Desk::with(TORUS).solved();
    desk.write("out/probes.csv", "t\n7\n");
    assert_eq!(desk.run().status, 2);
    assert_eq!(desk.column("out/probes.csv", "t"), [7.0]);
    assert_eq!(desk.tdie("run scene.toml --out out --overwrite").status, 0);
    assert!(monopole_error(&desk, 1.0) < 3e-4);
}

#[test]
fn a_folder_that_cannot_be_made_exits_with_1() {
    assert_eq!(Desk::with(TORUS).tdie("run scene.toml --out scene.toml/out").status, 1);
}

//! `check`, `example` and `schema`.

use crate::harness::{Desk, TORUS, edited};

#[test]
fn check_tells_what_the_run_then_does() {
    let desk = Desk::with(TORUS).solved();
    let check: serde_json::Value =
        serde_json::from_str(&desk.tdie("check scene.toml --json").stdout).unwrap();
    for key in ["nodes", "step", "steps"] {
        assert_eq!(check[key], desk.summary()[key]);
    }
    assert!((check["bounding_box"][1][0].as_f64().unwrap() - 1.5).abs() < 0.01);
}

#[test]
fn every_example_passes_its_check() {
    let desk = Desk::with("");
    for name in ["cruller", "head", "loudspeaker", "mesh", "baffle", "barrier", "room"] {
        assert!(desk.tdie("example").stdout.contains(name));
        assert_eq!(desk.tdie(&format!("example {name} --out here")).status, 0);
        let answer = desk.tdie(&format!("check here/{name}.toml"));
        assert_eq!((answer.status, answer.stderr.as_str()), (0, ""), "{name}");
    }
}

#[test]
fn a_mesh_in_millimetres_is_recognised_and_memory_is_respected() {
    let desk = Desk::with(edited(TORUS, "[9, 6]", "[90, 60]"));
    let answer = desk.tdie("run scene.toml --out out --memory 0.5");
    assert!(answer.status == 2 && answer.stderr.contains("memory") && !desk.path("out").exists());
    desk.tdie("example mesh --out .");
    desk.write("scene.toml", edited(&desk.tdie("example mesh").stdout, "scale = 0.001", ""));
    let answer = desk.run();
    assert!(
        answer.status == 2 && answer.stderr.contains("give it scale = 0.001"),
        "{}",
        answer.stderr
    );
}

#[test]
fn the_reference_names_every_key_of_the_schema() {
    fn names(schema: &serde_json::Value, found: &mut Vec<String>) {
        found.extend(
            schema["properties"].as_object().into_iter().flat_map(|keys| keys.keys().cloned()),
        );
        let inner = schema
            .as_object()
            .into_iter()
            .flat_map(|all| all.values())
            .chain(schema.as_array().into_iter().flatten());
        inner.for_each(|inner| names(inner, found));
    }
    let mut keys = Vec::new();
    names(&serde_json::from_str(&Desk::with("").tdie("schema").stdout).unwrap(), &mut keys);
    let reference =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/scene.md"))
            .unwrap();
    let words: Vec<&str> = reference.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    assert!(keys.len() > 60);
    keys.retain(|key| !words.contains(&key.as_str()));
    assert_eq!(keys, [""; 0]);
}

#[cfg(not(feature = "mpi"))]
#[test]
fn a_build_without_mpi_refuses_several_ranks() {
    let desk = Desk::with(TORUS);
    for launcher in
        [("OMPI_COMM_WORLD_SIZE", "2"), ("SLURM_STEP_NUM_TASKS", "2"), ("PMIX_RANK", "1")]
    {
        let output = desk.command("run scene.toml --out out").envs([launcher]).output().unwrap();
        let answer = crate::harness::Answer::from(output);
        assert!(
            answer.status == 2 && answer.stderr.contains("--features mpi"),
            "{}",
            answer.stderr
        );
    }
    // A batch script is one process, however many tasks it was granted.
    let batch = [("SLURM_NTASKS", "4"), ("SLURM_PROCID", "0")];
    assert!(desk.command("check scene.toml").envs(batch).output().unwrap().status.success());
    assert!(!desk.path("out").exists());
}

#[test]
fn a_box_that_does_not_fit_in_memory_is_refused() {
    let desk = Desk::with(
        TORUS.to_owned()
            + "box = { corner = [2, 2, 2], size = [1, 1, 1], points = [200, 200, 200] }",
    );
    let answer = desk.tdie("run scene.toml --out out --memory 4");
    assert!(
        answer.status == 2 && answer.stderr.contains("of memory") && !desk.path("out").exists()
    );
}

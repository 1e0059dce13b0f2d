//! Models as people build them: the list of repairs, the page of `check`, and other formats.

use crate::harness::{Desk, edited, monopole_error};

/// A cube of side 1 about the monopole of [`SCENE`]. It has no lid.
const OPEN_BOX: &str = "\
    v 400 -700 -400\nv 1400 -700 -400\nv 400 300 -400\nv 1400 300 -400\n\
    v 400 -700 600\nv 1400 -700 600\nv 400 300 600\nv 1400 300 600\n\
    g <b>walls\nf 1 3 4 2\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n";

const SCENE: &str = r#"[[obstacle]]
shape = "mesh"
file = "box.obj"
scale = 0.001
fill_holes = true
boundary = "hard"
part = { name = "<b>walls", admittance = 0.5 }

[[source]]
kind = "interior"
position = [0.9, -0.2, 0.1]
signal = { kind = "gaussian", amplitude = 5, delay = 6, width = 1 }

[time]
end = 12

[solver]
tolerance = 1e-2

[output]
sample_step = 0.25
probes = [[1.3, 0.1, 0.8]]
"#;

fn desk(scene: &str) -> Desk {
    let desk = Desk::with(scene);
    desk.write("box.obj", OPEN_BOX);
    desk
}

#[test]
fn an_opening_is_capped_if_that_is_asked_for_and_listed_in_the_unit_of_the_mesh() {
    let desk = desk(SCENE);
    let outlook = desk.succeed("check scene.toml --json").stdout;
    let outlook: serde_json::Value = serde_json::from_str(&outlook).unwrap();

    let [mend] = &outlook["mends"].as_array().unwrap()[..] else { panic!("{outlook}") };
    assert_eq!(mend["flaw"], "opening");
    assert!((mend["size"].as_f64().unwrap() - 1414.2).abs() < 0.1, "{mend}");
    assert!((mend["place"][2].as_f64().unwrap() - 600.0).abs() < 1e-6, "{mend}");

    // The monopole's peak at the probe is 0.46.
    assert!(monopole_error(&desk.solved(), 1.0) < 1e-2 * 0.46);
}

#[test]
fn the_page_of_check_shows_a_model_or_its_fault_and_replaces_only_its_own_kind() {
    let desk = desk(SCENE);
    desk.succeed("check scene.toml --page model.html");
    let page = desk.text("model.html");
    assert!(page.contains("can be solved") && page.contains("opening capped"));
    assert!(page.contains("&lt;b&gt;walls") && !page.contains("<b>walls"));

    desk.write("scene.toml", edited(SCENE, "fill_holes = true\n", ""));
    desk.tdie("check scene.toml --page model.html").assert_refused("fill_holes");
    let page = desk.text("model.html");
    assert!(page.contains("fill_holes") && page.contains("<canvas"));
    assert!(page.contains("&quot;fault&quot;:["));

    desk.tdie("check scene.toml --page box.obj").assert_refused("box.obj");
    assert_eq!(desk.text("box.obj"), OPEN_BOX);
}

#[test]
fn another_format_is_refused_with_the_command_that_converts_it() {
    for (file, command) in [
        ("part.STEP", "gmsh part.STEP -2"),
        ("my part.3mf", "trimesh 'my part.3mf' -e 'my part.glb'"),
        ("part.vtu", "meshio convert part.vtu part.ply"),
    ] {
        let desk = Desk::with(edited(SCENE, "box.obj", file));
        desk.write(file, "");
        desk.tdie("check scene.toml").assert_refused(command);
    }
}

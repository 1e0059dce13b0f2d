//! The tutorial's commands run, and print what it says.

use std::fs;

use crate::harness::Desk;

/// `line` without the time that it ends in, which depends on the machine.
fn timeless(line: &str) -> &str {
    line.rsplit_once(", about ").map_or(line, |(start, _)| start)
}

#[test]
fn the_tutorial_is_true() {
    let page =
        fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/tutorial.md")).unwrap();
    let (desk, mut printed, mut shown) = (Desk::with(""), String::new(), 0);
    for block in page.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("sh", commands) => {
                let output =
                    desk.shell(&format!("set -e\ntdie() {{ \"$TDIE\" \"$@\"; }}\n{commands}"));
                printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
                assert!(
                    output.status.success() && !printed.contains("warning"),
                    "{commands}{printed}"
                );
            }
            ("text" | "toml", lines) => {
                for line in lines.lines().map(timeless) {
                    assert!(
                        printed.lines().any(|found| timeless(found) == line),
                        "{line}\nis not in\n{printed}"
                    );
                    shown += 1;
                }
            }
            (kind, _) => panic!("nothing tests a block of {kind}"),
        }
    }
    assert!(shown > 15 && desk.path("picture/slice_0/spectrum.pvd").exists());
}

//! The `triangle-nodes` task: derive the table of nodes in `quadrature` again.

mod optimise;

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};
use marching::largest;
use quadrature::{Element, Order, Sample, Shape};

const TABLE: &str = "crates/quadrature/src/triangle/table.rs";
const HEADER: &str = "\
//! The triangle's nodes, written by `cargo xtask triangle-nodes --write`.
//!
//! Stored densities are values at these nodes, so a change here changes their meaning.

/// For each order from 1, every node's u, v and weight.
#[rustfmt::skip]
";

/// Optimise the triangle's nodes, and compare them with the table in `quadrature`
#[derive(clap::Args)]
pub struct Arguments {
    /// Replace the table. If it changes, so does the meaning of stored densities
    #[arg(long)]
    write: bool,
}

fn orders() -> impl Iterator<Item = Order> {
    (1..=Order::MAX).filter_map(|order| Order::new(order).ok())
}

/// The largest difference between `rule` and the table, in any coordinate or weight.
fn distance_from_table(order: Order, rule: &[Sample]) -> f64 {
    let table = Element::new(Shape::Triangle, order);
    let apart =
        |(a, b): (&Sample, &Sample)| [a.at[0] - b.at[0], a.at[1] - b.at[1], a.weight - b.weight];
    largest(&rule.iter().zip(table.nodes()).flat_map(apart).collect::<Vec<_>>())
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let mut source = format!("{HEADER}pub(super) const NODES: [&[[f64; 3]]; {}] = [\n", Order::MAX);
    for order in orders() {
        let rule = optimise::rule(order);
        let distance = distance_from_table(order, &rule);
        println!("order {}: at most {distance:.1e} from the table", order.get());
        source.push_str("    &[\n");
        for Sample { at: [u, v], weight } in rule {
            // `Debug` prints the shortest decimal that parses to the same bits.
            writeln!(source, "        [{u:?}, {v:?}, {weight:?}],")?;
        }
        source.push_str("    ],\n");
    }
    source.push_str("];\n");
    if arguments.write {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name(TABLE);
        fs::write(&path, source).with_context(|| format!("cannot write {}", path.display()))?;
        println!("wrote {TABLE}");
    }
    Ok(ExitCode::SUCCESS)
}

#[test]
fn the_optimiser_reproduces_the_table() {
    for order in orders() {
        let rule = optimise::rule(order);
        assert_eq!(rule.len(), order.nodes(Shape::Triangle));
        // The moments do not fix every node, so the rounding of the difference quotients remains.
        assert!(distance_from_table(order, &rule) < 1e-6, "{order:?}");
    }
}

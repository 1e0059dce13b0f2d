//! The `bench` task: the machine's limits, and each part of the solver as a fraction of them.
//!
//! The sizes of the benchmarks are those at which `docs/performance.md` gives its figures.

mod assembling;
mod everyday;
mod fast;
mod limits;
mod long;
mod parts;
mod processes;
mod program;
mod readings;
mod runs;
mod scenes;
mod sizes;
mod sweep;

use std::process::ExitCode;

use anyhow::{Context, Result};

use crate::menu::{Entry, Menu};
use limits::Limits;
use readings::Reading;

/// Measure the machine's limits, and the solver against them
#[derive(clap::Args)]
pub struct Arguments {
    /// The benchmarks to run [default: all, which take two hours and 15 GB]
    benchmarks: Vec<String>,
    /// List the benchmarks
    #[arg(long)]
    list: bool,
    /// Print JSON in place of a table
    #[arg(long)]
    json: bool,
}

/// The version of the layout of the JSON output.
const JSON_VERSION: u32 = 1;

/// A benchmark, which measures its readings against the machine's limits.
type Benchmark = Entry<fn(&Limits) -> Result<Vec<Reading>>>;

/// Every benchmark. Those that read the peak of memory come before the stored matrices, whose
/// memory the allocator may keep.
const BENCHMARKS: [Benchmark; 18] = [
    Benchmark { name: "whole", title: "The paper's largest run", run: runs::whole },
    Benchmark { name: "parts", title: "Its parts, each against its limit", run: parts::parts },
    Benchmark {
        name: "kernel",
        title: "The far kernel on each instruction set",
        run: parts::kernel,
    },
    Benchmark { name: "threads", title: "Two threads against one", run: sizes::threads },
    Benchmark { name: "walls", title: "Soft and rigid walls, and a mesh", run: sizes::walls },
    Benchmark { name: "late", title: "Late steps of a run that has decayed", run: runs::late },
    Benchmark {
        name: "fast",
        title: "The fast sum against the direct one",
        run: fast::against_direct,
    },
    Benchmark {
        name: "fast-threads",
        title: "Two threads against one, with the fast sum",
        run: fast::threads,
    },
    Benchmark {
        name: "fast-growth",
        title: "The fast sum from 26,000 to 400,000 nodes",
        run: fast::growth,
    },
    Benchmark { name: "sizes", title: "Ten times the nodes", run: sizes::tenfold },
    Benchmark { name: "stored", title: "Stored matrices at 7,776 nodes", run: parts::stored },
    Benchmark { name: "assembling", title: "Joining 100 to 10,000 parts", run: assembling::run },
    Benchmark { name: "sweep", title: "Sixteen sources together", run: sweep::run },
    Benchmark { name: "everyday", title: "Six jobs, against the last release", run: everyday::run },
    Benchmark { name: "long", title: "A studio, a loudspeaker and a barrier", run: long::run },
    Benchmark {
        name: "release",
        title: "Against the first release, which it builds",
        run: processes::against_first_release,
    },
    Benchmark {
        name: "ranks",
        title: "Two MPI ranks against one, with the fast sum",
        run: processes::ranks,
    },
    Benchmark { name: "million", title: "A million nodes", run: fast::million },
];

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let menu = Menu { task: "bench", noun: "benchmark", entries: &BENCHMARKS };
    if arguments.list {
        menu.list();
        return Ok(ExitCode::SUCCESS);
    }
    let benchmarks = menu.choose(&arguments.benchmarks)?;

    let mut report = serde_json::json!({ "version": JSON_VERSION });
    let mut record = |name: &str, title: &str, readings: Vec<Reading>| {
        if arguments.json {
            eprintln!("{name}: measured");
            report[name] = serde_json::json!(readings);
        } else {
            print_table(name, title, &readings);
        }
    };

    let limits = Limits::measure();
    record("machine", "Its limits, on all threads", limits.readings());
    for Benchmark { name, title, run } in benchmarks {
        record(name, title, run(&limits).with_context(|| format!("benchmark `{name}`"))?);
    }

    if arguments.json {
        println!("{report:#}");
    }
    Ok(ExitCode::SUCCESS)
}

fn print_table(name: &str, title: &str, readings: &[Reading]) {
    println!("{name}: {title}");
    for reading in readings {
        println!("  {reading}");
    }
}

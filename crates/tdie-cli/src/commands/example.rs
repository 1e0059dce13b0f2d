//! `tdie example`: the ready scenes.

use std::fs::{self, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use crate::failure::Failure;
use crate::terminal::{print, say};

const MESH_NAME: &str = "bracket.stl";

/// List the ready scenes, or print one
#[derive(clap::Args)]
pub struct Arguments {
    /// The scene to print
    name: Option<Example>,
    /// Write the scene and its files into this folder, in place of printing it
    #[arg(long, value_name = "DIR", requires = "name")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Example {
    /// The paper's pulse on a soft, rippled ring
    Cruller,
    /// A rigid sphere the size of a head, in air
    Head,
    /// A cabinet with one moving face
    Loudspeaker,
    /// A driver in a hard baffle without end
    Baffle,
    /// A noise barrier on hard ground
    Barrier,
    /// A small room with an absorbing ceiling
    Room,
    /// A rigid bracket from an STL file in millimetres
    Mesh,
    /// The file that `mesh` reads
    #[value(name = "bracket.stl")]
    Bracket,
}

impl Example {
    fn text(self) -> &'static str {
        match self {
            Self::Cruller => include_str!("../../scenes/cruller.toml"),
            Self::Head => include_str!("../../scenes/head.toml"),
            Self::Loudspeaker => include_str!("../../scenes/loudspeaker.toml"),
            Self::Baffle => include_str!("../../scenes/baffle.toml"),
            Self::Barrier => include_str!("../../scenes/barrier.toml"),
            Self::Room => include_str!("../../scenes/room.toml"),
            Self::Mesh => include_str!("../../scenes/mesh.toml"),
            Self::Bracket => include_str!("../../scenes/bracket.stl"),
        }
    }

    fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    match (arguments.name, &arguments.out) {
        (None, _) => {
            let values = Example::value_variants().iter().filter_map(ValueEnum::to_possible_value);
            let lines = values.map(|value| {
                format!("{:14}{}", value.get_name(), value.get_help().cloned().unwrap_or_default())
            });
            print(lines.collect::<Vec<_>>().join("\n"))
        }
        (Some(example), None) => print(example.text().trim_end()),
        (Some(example), Some(folder)) => {
            if matches!(example, Example::Mesh | Example::Bracket) {
                save(&folder.join(MESH_NAME), Example::Bracket.text())?;
            }
            if example == Example::Bracket {
                Ok(())
            } else {
                save(&folder.join(example.name() + ".toml"), example.text())
            }
        }
    }
}

fn save(path: &Path, text: &str) -> Result<(), Failure> {
    match fs::read(path) {
        Ok(found) if found == text.as_bytes() => {}
        Ok(_) => {
            return Err(Failure::Refused(format!(
                "{} exists and differs: move it, or choose another --out",
                path.display()
            )));
        }
        Err(_) => fs::create_dir_all(path.parent().unwrap_or(path))
            .and_then(|()| {
                OpenOptions::new()
                    .write(true)
                    .create_new(true)
                    .open(path)?
                    .write_all(text.as_bytes())
            })
            .map_err(|cause| Failure::Write { path: path.to_owned(), cause })?,
    }
    say(format_args!("wrote {}", path.display()));
    Ok(())
}

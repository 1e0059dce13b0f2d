//! The other files that a scene names.

use std::path::{Path, PathBuf};

use tdie::surface::mesh::Mesh;

use super::{Complaint, Item};

pub struct Files {
    folder: PathBuf,
    pub repairs: Vec<String>,
}

impl Files {
    pub fn beside(scene: &Path) -> Self {
        Self { folder: scene.parent().unwrap_or(Path::new("")).to_owned(), repairs: Vec::new() }
    }

    pub fn mesh(&mut self, name: &Item) -> Result<Mesh, Complaint> {
        let path = self.folder.join(name.text()?);
        let mesh = Mesh::read(&path)
            .map_err(|error| name.complain(format_args!("mesh {}: {error}", path.display())))?;
        if !mesh.repairs().is_empty() {
            let repairs: Vec<String> = mesh.repairs().iter().map(ToString::to_string).collect();
            self.repairs.push(format!(
                "repaired {}: {}",
                name.text()?.escape_debug(),
                repairs.join("; ")
            ));
        }
        Ok(mesh)
    }
}

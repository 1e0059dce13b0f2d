//! The walls of a problem as interfaces between its domains.

use std::collections::HashMap;
use std::sync::Arc;

use surface::Patch;

use super::domain::{Domain, DomainId};
use super::parts::{WettedParts, cut_away, find_part};
use crate::faults::{Fault, Refusal, Subject, Warning};
use crate::formulation::{Admittance, Face, JoinedSoft, WallLaw};
use crate::problem::{Geometry, Obstacle, Problem, WallRegion};

/// A piece of one body's surface on which one law holds.
#[derive(Debug)]
pub(crate) struct Interface {
    pub body: usize,
    pub obstacle: usize,
    /// The part of the body that the interface covers, as far as later ones leave it. Without one,
    /// that is the whole body.
    region: Option<usize>,
    /// The name of the obstacle's part as the user spelt it, unless this is the obstacle's main wall.
    pub part: Option<String>,
    pub law: Arc<dyn WallLaw>,
    /// The faces that sound reaches, each with its domain. A solid is at any other.
    faces: Vec<(Face, DomainId)>,
}

impl Interface {
    /// The domain at one `face` of the interface.
    ///
    /// # Panics
    /// If that face is solid. A law may use its back only if it names the fluid there.
    pub fn domain(&self, face: Face) -> DomainId {
        let found = self.faces.iter().find(|(own, _)| *own == face);
        let (_, domain) = found.expect("a wall that uses its back has a fluid behind it");

        *domain
    }
}

/// The domains of a problem, and the interfaces that bound them.
#[derive(Debug)]
pub(crate) struct Boundaries {
    /// The [main](DomainId::MAIN) domain comes first.
    pub domains: Vec<Domain>,
    /// For each obstacle in turn, its main interface and then those of its parts, if they are wetted.
    pub interfaces: Vec<Interface>,
    /// For each body, the indices of its interfaces.
    of_body: Vec<Vec<usize>>,
    /// For a body and a part of it, the last interface that covers this part.
    of_region: HashMap<[usize; 2], usize>,
    /// The warnings about obstacles and parts that other solids hide.
    pub covered: Vec<Warning>,
}

impl Boundaries {
    pub fn new(problem: &Problem, geometry: &Geometry) -> Result<Self, Refusal> {
        let mut boundaries = Self {
            domains: vec![Domain::main(problem, geometry)],
            interfaces: Vec::new(),
            of_body: vec![Vec::new(); geometry.bodies.len()],
            of_region: HashMap::new(),
            covered: Vec::new(),
        };

        let wetted = WettedParts::new(problem, geometry);
        for (index, obstacle) in problem.obstacles.iter().enumerate() {
            let added = boundaries.add_obstacle(obstacle, index, geometry, &wetted);
            added.map_err(|fault| Subject::Obstacle(index).refuse(fault))?;
        }

        boundaries.join_soft_walls();
        Ok(boundaries)
    }

    /// Adds the main interface of the obstacle with this `index`, and then those of its parts.
    fn add_obstacle(
        &mut self,
        obstacle: &Obstacle,
        index: usize,
        geometry: &Geometry,
        wetted: &WettedParts,
    ) -> Result<(), Fault> {
        let mut faces = vec![(Face::Front, DomainId::MAIN)];
        if let Some(fluid) = obstacle.law.fluid_behind() {
            faces.push((Face::Back, DomainId(self.domains.len())));
            self.domains.push(Domain::new(fluid, geometry));
        }

        obstacle.law.check()?;
        let mut walls = vec![(None, None, &obstacle.law)];
        for wall in &obstacle.parts {
            if obstacle.is_soft() || wall.law.admittance().is_soft() {
                return Err(Fault::SoftPart);
            }
            wall.law.check()?;
            walls.push((
                Some(find_part(obstacle, &wall.name)?),
                Some(wall.name.clone()),
                &wall.law,
            ));
        }

        for (own_part, part, law) in walls {
            let region = geometry.members.region(index, own_part);
            if wetted.contains(region) {
                let WallRegion { body, part: region } = region;
                self.add(Interface {
                    body,
                    obstacle: index,
                    region,
                    part,
                    law: law.clone(),
                    faces: faces.clone(),
                });
            } else if cut_away(obstacle, index, own_part, geometry).is_none() {
                self.covered.push(Warning::Covered { obstacle: index, part });
                if own_part.is_none() {
                    break;
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, interface: Interface) {
        let index = self.interfaces.len();
        self.of_body[interface.body].push(index);
        if let Some(region) = interface.region {
            self.of_region.insert([interface.body, region], index);
        }
        self.interfaces.push(interface);
    }

    /// Gives the soft walls of each body that also has others the equations which suit those.
    fn join_soft_walls(&mut self) {
        for own in &self.of_body {
            let is_soft = |&index: &usize| self.interfaces[index].law.admittance().is_soft();
            let soft: Vec<usize> = own.iter().copied().filter(is_soft).collect();

            if soft.len() < own.len() {
                for index in soft {
                    self.interfaces[index].law = Arc::new(JoinedSoft);
                }
            }
        }
    }

    pub fn domain(&self, id: DomainId) -> &Domain {
        &self.domains[id.0]
    }

    /// The index of the interface that a patch of a body lies on.
    ///
    /// Of two parts that both hold the patch, the later counts.
    pub fn interface_of(&self, body: usize, patch: &Patch) -> usize {
        let own = &self.of_body[body];
        if let [only] = own[..] {
            return only;
        }

        let parts = patch.body().surface().parts_of(patch.chart());
        let covering = parts.into_iter().filter_map(|part| self.of_region.get(&[body, part]));
        covering.copied().max().unwrap_or(own[0])
    }

    /// The indices of the parts of a body at whose rims the wall may change.
    pub fn parts_of(&self, body: usize) -> impl Iterator<Item = usize> {
        let own = || self.of_body[body].iter().map(|&index| &self.interfaces[index]);
        let first = own().next().map(|interface| interface.law.admittance());

        // Obstacles that have the same plain wall as the first make one wall with it.
        let differs = move |interface: &&Interface| {
            let admittance = interface.law.admittance();
            interface.part.is_some()
                || Some(admittance) != first
                || admittance == Admittance::Dispersive
        };
        own().filter(differs).filter_map(|interface| interface.region)
    }

    /// The admittance of each interface.
    pub fn admittances(&self) -> impl Iterator<Item = Admittance> {
        self.interfaces.iter().map(|interface| interface.law.admittance())
    }

    /// For each interface that has a material, the index of that among all materials.
    pub fn material_indices(&self) -> Vec<Option<usize>> {
        let mut indices = 0..;
        let materials = self.interfaces.iter().map(|interface| interface.law.material());

        materials.map(|material| material.and_then(|_| indices.next())).collect()
    }
}

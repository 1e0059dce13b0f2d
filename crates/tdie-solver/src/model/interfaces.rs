//! The walls of a problem as interfaces between its domains.

use std::collections::HashMap;
use std::sync::Arc;

use surface::{Body, Patch, Role};

use super::domain::{Domain, DomainId};
use super::parts::{WettedParts, cut_away};
use crate::faults::{Combination, Fault, Refusal, Subject, Warning};
use crate::formulation::{Admittance, Face, JoinedSoft, Lid, WallLaw};
use crate::problem::{Geometry, Obstacle, Problem, WallRegion, find_part};

/// A piece of one body's surface on which one law holds.
#[derive(Debug, Clone)]
pub(crate) struct Interface {
    pub body: usize,
    pub obstacle: usize,
    /// The part of the body that the interface covers, as far as later ones leave it. Without one,
    /// that is the whole body.
    region: Option<usize>,
    /// The name of the obstacle's part as the user spelt it, unless this is the obstacle's main
    /// wall.
    pub part: Option<String>,
    pub law: Arc<dyn WallLaw>,
    pub role: Role,
    /// The domain that the normals point into.
    pub front: DomainId,
    /// The domain on the other side, unless a solid is there.
    pub back: Option<DomainId>,
}

impl Interface {
    /// The domain at one `face` of the interface.
    ///
    /// # Panics
    /// If that face is solid. A law may use its back only if it names the fluid there.
    pub fn domain(&self, face: Face) -> DomainId {
        match face {
            Face::Front => self.front,
            Face::Back => self.back.expect("a wall that uses its back has a fluid behind it"),
        }
    }

    /// For each face that a `domain` touches, the factor that turns the normals into it.
    pub fn facings(&self, domain: DomainId) -> &'static [f64] {
        match (self.front == domain, self.back == Some(domain)) {
            (true, true) => &[1.0, -1.0],
            (true, false) => &[1.0],
            (false, true) => &[-1.0],
            (false, false) => &[],
        }
    }

    /// The domains that the interface touches.
    pub fn domains(&self) -> impl Iterator<Item = DomainId> {
        [self.front].into_iter().chain(self.back.filter(|&back| back != self.front))
    }

    /// This piece of a body that lies in the domain `around`, in a `role`.
    fn in_role(&self, role: Role, around: DomainId, geometry: &Geometry) -> Self {
        let chamber = || DomainId::of_chamber(self.body, role.plane(), geometry);
        let (front, back) = match role {
            Role::Sheet => (around, Some(around)),
            Role::Envelope => (around, Some(chamber())),
            Role::Recess(_) => (chamber(), None),
            Role::Lid(_) => (chamber(), Some(around)),
            _ => (around, None),
        };

        let law: Arc<dyn WallLaw> = match role {
            Role::Lid(_) => Arc::new(Lid),
            // The equations of a lid rest on the field of the recess being zero outside it.
            Role::Recess(_) if self.law.admittance().is_soft() => Arc::new(JoinedSoft),
            _ => self.law.clone(),
        };
        Self { role, front, back, law, ..self.clone() }
    }
}

/// The domains of a problem, and the interfaces that bound them.
#[derive(Debug)]
pub(crate) struct Boundaries {
    /// The [main](DomainId::MAIN) domain comes first.
    pub domains: Vec<Domain>,
    /// For each obstacle in turn, its main interface and then those of its parts, if they are
    /// wetted. Then come the pieces of those that have another role.
    pub interfaces: Vec<Interface>,
    /// For each body, the indices of its interfaces.
    of_body: Vec<Vec<usize>>,
    /// For a body and a part of it, the last interface that covers this part.
    of_region: HashMap<[usize; 2], usize>,
    /// For an interface and a role other than its own, the piece of it that has this role.
    of_role: HashMap<(usize, Role), usize>,
    /// The warnings about obstacles and parts that other solids hide.
    pub covered: Vec<Warning>,
}

impl Boundaries {
    pub fn new(problem: &Problem, geometry: &Geometry) -> Result<Self, Refusal> {
        let mut boundaries = Self {
            domains: Domain::all(problem, geometry),
            interfaces: Vec::new(),
            of_body: vec![Vec::new(); geometry.bodies.len()],
            of_region: HashMap::new(),
            of_role: HashMap::new(),
            covered: Vec::new(),
        };

        let wetted = WettedParts::new(problem, geometry);
        for (index, obstacle) in problem.obstacles.iter().enumerate() {
            let added = boundaries.add_obstacle(obstacle, index, geometry, &wetted);
            added.map_err(|fault| Subject::Obstacle(index).refuse(fault))?;
        }

        boundaries.join_soft_walls();
        for body in 0..geometry.bodies.len() {
            boundaries
                .cast(body, geometry)
                .map_err(|fault| geometry.members.subject(body).refuse(fault))?;
        }
        boundaries.check_materials()?;
        Ok(boundaries)
    }

    /// Gives the interfaces of the body with this `index` their roles and their domains.
    fn cast(&mut self, index: usize, geometry: &Geometry) -> Result<(), Fault> {
        let body = &geometry.bodies[index];
        let around = domain_around(index, geometry)?;

        let first = body.role(0);
        let usual = if body.roles().all(|role| role == first) { first } else { Role::Wall };
        for &own in &self.of_body[index] {
            self.interfaces[own] = self.interfaces[own].in_role(usual, around, geometry);
        }

        for (chart, role) in body.roles().enumerate().filter(|&(_, role)| role != usual) {
            let whole = self.wall_at(index, body, chart);
            self.of_role.entry((whole, role)).or_insert_with(|| {
                self.interfaces.push(self.interfaces[whole].in_role(role, around, geometry));
                self.interfaces.len() - 1
            });
        }
        Ok(())
    }

    /// Refuses a material in another fluid than the one that its data are for.
    fn check_materials(&self) -> Result<(), Refusal> {
        let is_misplaced = |own: &&Interface| {
            own.law.material().is_some() && self.domain(own.front).fluid != self.domains[0].fluid
        };
        match self.interfaces.iter().find(is_misplaced) {
            Some(own) => Err(Subject::Obstacle(own.obstacle).refuse(Combination::MaterialInFluid)),
            None => Ok(()),
        }
    }

    /// Adds the main interface of the obstacle with this `index`, and then those of its parts.
    fn add_obstacle(
        &mut self,
        obstacle: &Obstacle,
        index: usize,
        geometry: &Geometry,
        wetted: &WettedParts,
    ) -> Result<(), Fault> {
        let mut walls = vec![(None, None, &obstacle.law)];
        for wall in &obstacle.parts {
            if obstacle.is_soft() || wall.law.admittance().is_soft() {
                return Err(Fault::SoftPart);
            }
            wall.law.check()?;
            walls.push((
                Some(find_part(&*obstacle.surface, &wall.name)?),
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
                    role: Role::Wall,
                    front: DomainId::MAIN,
                    back: None,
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
    pub fn interface_of(&self, body: usize, patch: &Patch) -> usize {
        let whole = self.wall_at(body, patch.body(), patch.chart());
        self.of_role.get(&(whole, patch.role())).copied().unwrap_or(whole)
    }

    /// The interface of the obstacle or the part that a `chart` lies in, whatever its role. The
    /// `shape` stands for the body with this index.
    ///
    /// Of two parts that both hold the chart, the later counts.
    fn wall_at(&self, body: usize, shape: &Body, chart: usize) -> usize {
        let own = &self.of_body[body];
        if let [only] = own[..] {
            return only;
        }

        let parts = shape.surface().parts_of(chart);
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
                || matches!(admittance, Admittance::Dispersive | Admittance::Transmitting)
        };
        own().filter(differs).filter_map(|interface| interface.region)
    }

    /// For each body, the problem's sound speed over that of the slowest fluid that touches it.
    pub fn slownesses(&self) -> Vec<f64> {
        let speed = |domain: DomainId| self.domain(domain).fluid.sound_speed;
        let mut slownesses = vec![0.0; self.of_body.len()];

        for interface in &self.interfaces {
            let own = interface.domains().map(|domain| speed(DomainId::MAIN) / speed(domain));
            slownesses[interface.body] = own.fold(slownesses[interface.body], f64::max);
        }
        slownesses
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

/// The domain that a `body` lies in.
fn domain_around(body: usize, geometry: &Geometry) -> Result<DomainId, Fault> {
    if geometry.chambers.is_empty() {
        return Ok(DomainId::MAIN);
    }

    let mut chambers = geometry.solids.chambers_around(body);
    let first = chambers.next().flatten();
    if chambers.any(|other| other != first) {
        return Err(Combination::ShellsInSeveralFluids.into());
    }
    Ok(first.map_or(DomainId::MAIN, |own| DomainId::of_chamber(own.body, own.plane, geometry)))
}

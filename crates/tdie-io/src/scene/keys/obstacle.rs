//! The keys of an `[[obstacle]]`: its shape, its place and its wall.

use serde_json::{Value as Json, json};

use crate::scene::kinds::*;

/// An `[[obstacle]]` table.
pub type Obstacle = Tagged<Shape, Body>;

/// The kind of a wall's admittance: a real number, or a material.
type Admittance = OrTable<NotNegative, At<Material>>;

table! {
    /// The keys that an obstacle of any shape has.
    pub struct Body {
        /// Where the shape's origin goes.
        center: Vector = "[0, 0, 0]",
        /// A factor on the shape's lengths.
        scale: Positive = "1",
        /// A turn about the shape's origin.
        rotation: Option<Rotation>,
        /// The kind of wall.
        boundary: At<OneOf<Boundary>> = "'soft'",
        /// ρc/Z of an impedance wall, or its material.
        admittance: Option<At<Admittance>>,
        /// Whether the fluid is inside the body, as in a room.
        enclosure: Flag = "false",
        /// Whether the surface has no thickness, and fluid on both sides.
        sheet: Flag = "false",
        /// What a hard sheet opposes to the flow through it.
        transfer_impedance: Option<At<TransferImpedance>>,
        /// The fluid inside the body, in place of a wall.
        fluid: Option<At<Fluid>>,
        /// Parts with a wall of their own, each in an [[obstacle.part]] table.
        part: List<At<Part>>,
    }
    rules: wall_rules
}

/// An impedance wall has an admittance and no other wall does, and no part of a soft wall does.
fn wall_rules() -> Vec<Json> {
    let boundary_is = |names: &[&str]| {
        let properties = json!({ "boundary": { "enum": names } });
        json!({ "properties": properties, "required": ["boundary"] })
    };
    let has_admittance = json!({ "required": ["admittance"] });
    let has_parts =
        json!({ "required": ["part"], "properties": { "part": { "contains": has_admittance } } });

    vec![
        json!({
            "if": boundary_is(&["impedance"]),
            "then": has_admittance,
            "else": { "not": has_admittance },
        }),
        json!({ "if": has_parts, "then": boundary_is(&["hard", "impedance"]) }),
    ]
}

/// The kind of an obstacle's wall.
#[derive(Debug, Clone, Copy)]
pub enum Boundary {
    Soft,
    Hard,
    Impedance,
}

impl Choice for Boundary {
    const NAMED: &'static [(&'static str, Self)] =
        &[("soft", Self::Soft), ("hard", Self::Hard), ("impedance", Self::Impedance)];
}

table! {
    /// A turn of an obstacle.
    pub struct Rotation {
        /// The axis of the turn.
        axis: Vector,
        /// The angle, by the right-hand rule.
        degrees: Number,
    }
}

table! {
    /// A named part of a wall, with a wall of its own.
    pub struct Part {
        /// A group of the mesh, or a face of the box or cylinder such as +z.
        name: Text,
        /// ρc/Z of the part, where 0 is rigid, or its material.
        admittance: Option<Admittance>,
        /// Whether the part has no thickness, and fluid on both sides.
        sheet: Flag = "false",
        /// What the part opposes to the flow through it, if it is a sheet.
        transfer_impedance: Option<At<TransferImpedance>>,
    }
}

table! {
    /// The jump in pressure across a sheet over the velocity through it: resistance + iω mass.
    pub struct TransferImpedance {
        /// The resistance to flow, in SI in Pa s/m.
        resistance: NotNegative = "0",
        /// The mass of a unit area, in SI in kg/m².
        mass: NotNegative = "0",
    }
}

table! {
    /// Another fluid than the medium.
    pub struct Fluid {
        /// Its speed of sound.
        sound_speed: Positive,
        /// Its density.
        density: Positive,
    }
}

table! {
    /// An admittance by frequency: a table, a porous layer, or coefficients of absorption.
    pub struct Material {
        /// A CSV file of admittance, impedance or absorption by frequency, as its header says.
        file: Option<At<Text>>,
        /// The name of each column of that file, in order.
        columns: Option<Names>,
        /// A factor on the frequencies of that file.
        frequency_scale: Option<Positive>,
        /// The flow resistivity of a porous layer, in Pa s/m².
        resistivity: Option<Positive>,
        /// The thickness of that layer, in metres.
        thickness: Option<Positive>,
        /// Pairs of a frequency and an absorption coefficient for random incidence.
        absorption: Option<At<List<Array<NotNegative, 2>>>>,
    }
}

variants! {
    /// The shape of an obstacle, with the keys that size it.
    pub enum Shape by "shape" {
        "torus" => Torus(Torus),
        "cruller" => Cruller(Cruller),
        "sphere" => Sphere(Sphere),
        "ellipsoid" => Ellipsoid(Ellipsoid),
        "box" => Cuboid(Cuboid),
        "cylinder" => Cylinder(Cylinder),
        "disc" => Disc(Disc),
        "rectangle" => Rectangle(Rectangle),
        "parametric" => Parametric(Parametric),
        "mesh" => Mesh(Mesh),
    }
}

table! {
    /// A ring about the z axis.
    pub struct Torus {
        /// The radius of the ring.
        major_radius: Positive = "1",
        /// The radius of the tube.
        minor_radius: Positive = "0.5",
        /// Panels along u and v, whatever the spacing.
        panels: Option<Array<Count, 2>>,
    }
}

table! {
    /// A torus with ripples that wind around it.
    pub struct Cruller {
        /// The radius of the ring.
        major_radius: Positive = "1",
        /// The radius of the tube.
        minor_radius: Positive = "0.5",
        /// The height of the ripples.
        ripple_height: Number = "0.1",
        /// Ripples around the ring and the tube.
        ripple_counts: Array<Integer, 2> = "[5, 3]",
        /// Panels along u and v, whatever the spacing.
        panels: Option<Array<Count, 2>>,
    }
}

table! {
    /// A sphere about the origin.
    pub struct Sphere {
        /// The radius.
        radius: Positive,
    }
}

table! {
    /// An ellipsoid about the origin.
    pub struct Ellipsoid {
        /// The semi-axes along x, y and z.
        semi_axes: Lengths,
    }
}

table! {
    /// A box about the origin.
    pub struct Cuboid {
        /// The full sides along x, y and z.
        size: Lengths,
    }
}

table! {
    /// A cylinder with flat ends, about the origin.
    pub struct Cylinder {
        /// The radius.
        radius: Positive,
        /// The full length, along z.
        height: Positive,
    }
}

table! {
    /// A round sheet about the origin, in the plane z = 0.
    pub struct Disc {
        /// The radius.
        radius: Positive,
    }
}

table! {
    /// A rectangular sheet about the origin, in the plane z = 0.
    pub struct Rectangle {
        /// The full sides along x and y.
        size: Array<Positive, 2>,
    }
}

table! {
    /// A doubly periodic surface, with a formula for each coordinate.
    pub struct Parametric {
        /// A formula in u and v, with period 2π in both.
        x: At<Text>,
        /// A formula in u and v, with period 2π in both.
        y: At<Text>,
        /// A formula in u and v, with period 2π in both.
        z: At<Text>,
        /// Panels along u and v, whatever the spacing.
        panels: Option<Array<Count, 2>>,
    }
}

table! {
    /// A surface from a file.
    pub struct Mesh {
        /// A .msh, .stl, .obj, .ply, .gltf or .glb file.
        file: At<Text>,
        /// Whether every opening of the mesh is capped, and not only its pinholes.
        fill_holes: Flag = "false",
        /// Further parts, each the facets around a point.
        region: List<At<Region>>,
    }
}

table! {
    /// A part that the scene adds to a mesh.
    pub struct Region {
        /// The name of the new part.
        name: Text,
        /// A point on the mesh, in the coordinates of its file.
        center: Vector,
        /// The reach of the part, in the same unit.
        radius: Positive,
    }
}

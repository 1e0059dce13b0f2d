//! Every key of a scene file, with its form, its default and its meaning.

use Presence::{Default, Optional, Required};

pub struct Key {
    pub name: &'static str,
    pub form: Form,
    pub presence: Presence,
    pub about: &'static str,
}

#[derive(Clone, Copy)]
pub enum Presence {
    Required,
    Optional,
    /// The TOML of the value that an absent key has.
    Default(&'static str),
}

/// The ranges serve the schema. The code that reads a value checks its range, and says more.
pub enum Form {
    Number,
    Positive,
    NotNegative,
    /// From the first number up to, but without, the second.
    Between(f64, f64),
    Whole,
    /// A whole number of at least this.
    AtLeast(i32),
    OneOf(&'static [i32]),
    Text,
    Flag,
    Choice(&'static [&'static str]),
    /// A list of a fixed length.
    Array(usize, &'static Form),
    List(&'static Form),
    Table(&'static [Key]),
    /// The first form, or the second if the value is a table.
    OrTable(&'static Form, &'static Form),
    /// A table whose `tag` selects further keys.
    Tagged {
        tag: &'static str,
        common: &'static [Key],
        variants: &'static [Variant],
    },
}

pub struct Variant {
    pub name: &'static str,
    pub keys: &'static [Key],
}

const fn key(name: &'static str, form: Form, presence: Presence, about: &'static str) -> Key {
    Key { name, form, presence, about }
}

const POINT: Form = Form::Array(3, &Form::Number);
const LENGTHS: Form = Form::Array(3, &Form::Positive);
const POINT_COUNT: Form = Form::AtLeast(2);
const NAMES: Form = Form::List(&Form::Text);

pub const SCENE: Form = Form::Table(&[
    key("version", Form::OneOf(&[1]), Default("1"), "the version of the scene format"),
    key(
        "medium",
        Form::OrTable(&Form::Choice(&["air", "water"]), &MEDIUM),
        Default("{}"),
        "the fluid",
    ),
    key("obstacle", Form::List(&OBSTACLE), Required, "the bodies, each in an [[obstacle]] table"),
    key(
        "plane",
        Form::List(&PLANE),
        Optional,
        "infinite planes that bound the fluid, each in a [[plane]] table",
    ),
    key("source", Form::List(&SOURCE), Required, "the waves, each in a [[source]] table"),
    key("time", TIME, Default("{}"), "the span of the run"),
    key("solver", SOLVER, Default("{}"), "the discretisation"),
    key("output", OUTPUT, Default("{}"), "what is recorded"),
]);

const MEDIUM: Form = Form::Table(&[
    key("sound_speed", Form::Positive, Default("1"), "the speed of sound"),
    key("density", Form::Positive, Default("1"), "the density of the fluid, for walls that move"),
    key("units", Form::Choice(&["si"]), Optional, "declares metres, seconds and pascals"),
]);

const PLANE: Form = Form::Table(&[
    key("point", POINT, Default("[0, 0, 0]"), "a point of the plane"),
    key("normal", POINT, Required, "the direction from the plane into the fluid"),
    key("boundary", Form::Choice(&["hard", "soft"]), Default("'hard'"), "the kind of wall"),
]);

const ADMITTANCE: Form = Form::OrTable(
    &Form::NotNegative,
    &Form::Table(&[
        key("file", Form::Text, Optional, "a CSV file of frequency, real and imaginary part"),
        key("columns", NAMES, Optional, "the name of each column of that file, in order"),
        key(
            "frequency_scale",
            Form::Positive,
            Optional,
            "a factor on the frequencies of that file",
        ),
        key(
            "resistivity",
            Form::Positive,
            Optional,
            "the flow resistivity of a porous layer, in Pa s/m²",
        ),
        key("thickness", Form::Positive, Optional, "the thickness of that layer, in metres"),
        key(
            "absorption",
            Form::List(&Form::Array(2, &Form::NotNegative)),
            Optional,
            "pairs of a frequency and an absorption coefficient for random incidence",
        ),
    ]),
);

const MAJOR_RADIUS: Key =
    key("major_radius", Form::Positive, Default("1"), "the radius of the ring");
const MINOR_RADIUS: Key =
    key("minor_radius", Form::Positive, Default("0.5"), "the radius of the tube");
const PANELS: Key = key(
    "panels",
    Form::Array(2, &Form::AtLeast(1)),
    Optional,
    "panels along u and v, whatever the spacing",
);

const COORDINATE: &str = "a formula in u and v, with period 2π in both";

const OBSTACLE: Form = Form::Tagged {
    tag: "shape",
    common: &[
        key("center", POINT, Default("[0, 0, 0]"), "where the shape's origin goes"),
        key("scale", Form::Positive, Default("1"), "a factor on the shape's lengths"),
        key("rotation", ROTATION, Optional, "a turn about the shape's origin"),
        key(
            "boundary",
            Form::Choice(&["soft", "hard", "impedance"]),
            Default("'soft'"),
            "the kind of wall",
        ),
        key("admittance", ADMITTANCE, Optional, "ρc/Z of an impedance wall, or its material"),
        key(
            "enclosure",
            Form::Flag,
            Default("false"),
            "whether the fluid is inside the body, as in a room",
        ),
        key(
            "part",
            Form::List(&PART),
            Optional,
            "parts with an admittance of their own, each in an [[obstacle.part]] table",
        ),
    ],
    variants: &[
        Variant { name: "torus", keys: &[MAJOR_RADIUS, MINOR_RADIUS, PANELS] },
        Variant {
            name: "cruller",
            keys: &[
                MAJOR_RADIUS,
                MINOR_RADIUS,
                key("ripple_height", Form::Number, Default("0.1"), "the height of the ripples"),
                key(
                    "ripple_counts",
                    Form::Array(2, &Form::Whole),
                    Default("[5, 3]"),
                    "ripples around the ring and the tube",
                ),
                PANELS,
            ],
        },
        Variant { name: "sphere", keys: &[key("radius", Form::Positive, Required, "the radius")] },
        Variant {
            name: "ellipsoid",
            keys: &[key("semi_axes", LENGTHS, Required, "the semi-axes along x, y and z")],
        },
        Variant {
            name: "box",
            keys: &[key("size", LENGTHS, Required, "the full sides along x, y and z")],
        },
        Variant {
            name: "cylinder",
            keys: &[
                key("radius", Form::Positive, Required, "the radius"),
                key("height", Form::Positive, Required, "the full length, along z"),
            ],
        },
        Variant {
            name: "parametric",
            keys: &[
                key("x", Form::Text, Required, COORDINATE),
                key("y", Form::Text, Required, COORDINATE),
                key("z", Form::Text, Required, COORDINATE),
                PANELS,
            ],
        },
        Variant {
            name: "mesh",
            keys: &[
                key("file", Form::Text, Required, "a .msh, .stl, .obj or .ply file"),
                key(
                    "region",
                    Form::List(&REGION),
                    Optional,
                    "further parts, each the facets around a point",
                ),
            ],
        },
    ],
};

const PART: Form = Form::Table(&[
    key(
        "name",
        Form::Text,
        Required,
        "a group of the mesh, or a face of the box or cylinder such as +z",
    ),
    key("admittance", ADMITTANCE, Required, "ρc/Z of the part, where 0 is rigid, or its material"),
]);

const REGION: Form = Form::Table(&[
    key("name", Form::Text, Required, "the name of the new part"),
    key("center", POINT, Required, "a point on the mesh, in the coordinates of its file"),
    key("radius", Form::Positive, Required, "the reach of the part, in the same unit"),
]);

const ROTATION: Form = Form::Table(&[
    key("axis", POINT, Required, "the axis of the turn"),
    key("degrees", Form::Number, Required, "the angle, by the right-hand rule"),
]);

const POSITION: Key = key("position", POINT, Required, "where the monopole is");

const MOVING_WALL: &[Key] = &[
    key("obstacle", Form::AtLeast(0), Default("0"), "the obstacle that moves, counted from 0"),
    key("part", Form::Text, Optional, "the part that moves, if not all of it"),
];

const DIRECTIONS: Form = Form::OrTable(&Form::List(&POINT), &Form::Table(&[AXIS, POINTS]));

const SOURCE: Form = Form::Tagged {
    tag: "kind",
    common: &[key("signal", SIGNAL, Optional, "the source's function of time")],
    variants: &[
        Variant {
            name: "plane",
            keys: &[
                key("direction", POINT, Optional, "the way that the wave travels"),
                key("directions", DIRECTIONS, Optional, "many such ways, each solved by itself"),
                key("origin", POINT, Default("[0, 0, 0]"), "where the wave equals its signal"),
            ],
        },
        Variant { name: "point", keys: &[POSITION] },
        Variant { name: "interior", keys: &[POSITION] },
        Variant { name: "velocity", keys: MOVING_WALL },
        Variant { name: "acceleration", keys: MOVING_WALL },
    ],
};

const SIGNAL: Form = Form::Tagged {
    tag: "kind",
    common: &[key("amplitude", Form::Number, Default("1"), "a factor on the signal")],
    variants: &[
        Variant {
            name: "ricker",
            keys: &[
                key("delay", Form::Number, Required, "the time of the peak"),
                key("frequency", Form::Positive, Required, "the peak of its spectrum"),
            ],
        },
        Variant {
            name: "burst",
            keys: &[
                key("delay", Form::Number, Required, "the time of its middle"),
                key("width", Form::Positive, Required, "the standard deviation of its envelope"),
                key("frequency", Form::Positive, Required, "the frequency of the tone"),
            ],
        },
        Variant {
            name: "chirp",
            keys: &[
                key("delay", Form::Number, Required, "the time at which the sweep starts"),
                key("duration", Form::Positive, Required, "the length of the sweep"),
                key(
                    "frequencies",
                    Form::Array(2, &Form::NotNegative),
                    Required,
                    "the first and the last frequency",
                ),
            ],
        },
        Variant {
            name: "samples",
            keys: &[
                key("file", Form::Text, Required, "a WAV file, or a CSV file of time and value"),
                key("delay", Form::Number, Default("0"), "added to the file's times"),
                key(
                    "band_limit",
                    Form::Positive,
                    Optional,
                    "the frequency at which a low-pass filter halves the signal",
                ),
                key("columns", NAMES, Optional, "the name of each column of a CSV file, in order"),
                key("time_scale", Form::Positive, Optional, "a factor on the times of a CSV file"),
                key(
                    "channel",
                    Form::AtLeast(0),
                    Optional,
                    "the channel of a WAV file, counted from 0",
                ),
            ],
        },
        Variant {
            name: "gaussian",
            keys: &[
                key("delay", Form::Number, Required, "the time of the peak"),
                key("width", Form::Positive, Required, "the standard deviation in time"),
            ],
        },
        Variant { name: "formula", keys: &[key("value", Form::Text, Required, "a formula in t")] },
    ],
};

const TIME: Form = Form::Table(&[
    key("end", Form::Positive, Optional, "the time at which the output ends"),
    key("step", Form::Positive, Optional, "the time step"),
]);

const SOLVER: Form = Form::Table(&[
    key("scheme", Form::Choice(&["auto", "published"]), Default("'auto'"), "the discretisation"),
    key(
        "tolerance",
        Form::Between(1e-12, 1.0),
        Optional,
        "the largest relative error of the signals, and at each of the frequencies",
    ),
    key(
        "effort",
        Form::Positive,
        Optional,
        "the most seconds for one further run on the way to the tolerance",
    ),
    key(
        "order",
        Form::OneOf(&[1, 2, 3, 4, 5, 6, 7, 8]),
        Optional,
        "the order in space, from 1 to 8",
    ),
    key(
        "spline_degree",
        Form::OneOf(&[2, 4, 6, 8]),
        Optional,
        "the degree of the spline in time: 2, 4, 6 or 8",
    ),
    key("spacing", Form::Positive, Optional, "an upper bound on the mean spacing of the nodes"),
    key("coupling", COUPLING, Optional, "the weights of the single layer on soft walls"),
    key(
        "convolve",
        Form::Flag,
        Optional,
        "whether a short pulse is solved for, and convolved with the signal",
    ),
    key("grade_edges", Form::Flag, Optional, "whether patches are graded towards edges and tips"),
    key("merge_facets", Form::Flag, Optional, "whether one patch may cover many facets of a mesh"),
    key("fast_sum", Form::Flag, Optional, "whether distant nodes are summed through skeletons"),
]);

const COUPLING: Form = Form::Table(&[
    key("a", Form::NotNegative, Required, "the weight of the density's rate, a pure number"),
    key("b", Form::NotNegative, Required, "the weight of the density, an inverse length"),
]);

const OUTPUT: Form = Form::Table(&[
    key("probes", Form::List(&POINT), Default("[]"), "points at which the field is recorded"),
    key(
        "far_field",
        Form::List(&POINT),
        Default("[]"),
        "directions in which the far field is recorded",
    ),
    key("frequencies", FREQUENCIES, Optional, "the rows of transfer.csv"),
    key(
        "field_frequencies",
        FREQUENCIES,
        Optional,
        "the frequencies at which slices, boxes and walls are written",
    ),
    key("sample_step", Form::Positive, Optional, "the time between rows"),
    key("probe_file", Form::Text, Optional, "a CSV file of further probes"),
    key("probe_columns", NAMES, Optional, "the name of each column of that file, in order"),
    key("probe_scale", Form::Positive, Optional, "a factor on the lengths of that file"),
    key("line", Form::List(&LINE), Optional, "further probes on lines"),
    key("circle", Form::List(&CIRCLE), Optional, "further probes on circles"),
    key(
        "far_field_circle",
        Form::Table(&[AXIS, POINTS]),
        Optional,
        "further directions, on a circle",
    ),
    key("slice", Form::List(&SLICE), Optional, "parallelograms on which the field is recorded"),
    key("box", Form::List(&BOX), Optional, "boxes in which the field is recorded"),
    key("wall", Form::Flag, Default("false"), "whether the pressure on the walls is recorded"),
    key(
        "frame_step",
        Form::Positive,
        Optional,
        "the time between frames of slices, boxes and walls",
    ),
    key("each_source", Form::Flag, Default("false"), "whether each source is solved by itself"),
    key(
        "backscatter",
        Form::Flag,
        Default("false"),
        "whether the target strength of each plane wave is written",
    ),
    key("wav", WAV, Optional, "the probes' signals as WAV files"),
    key(
        "density",
        Form::Flag,
        Default("true"),
        "whether the density is kept, to resume or evaluate later",
    ),
]);

const POINTS: Key = key("points", POINT_COUNT, Required, "the number of points");
const AXIS: Key = key("axis", POINT, Default("[0, 0, 1]"), "the normal of the circle's plane");
const CORNER: Key = key("corner", POINT, Required, "the first point");

const FREQUENCIES: Form = Form::OrTable(
    &Form::List(&Form::NotNegative),
    &Form::Table(&[
        key("from", Form::NotNegative, Required, "the first frequency"),
        key("to", Form::Positive, Required, "the last frequency"),
        key("points", Form::AtLeast(1), Required, "the number of frequencies"),
        key("spacing", Form::Choice(&["log", "linear"]), Default("'log'"), "how they are spread"),
    ]),
);

const LINE: Form = Form::Table(&[
    key("from", POINT, Required, "the first point"),
    key("to", POINT, Required, "the last point"),
    POINTS,
]);

const CIRCLE: Form = Form::Table(&[
    key("center", POINT, Default("[0, 0, 0]"), "the centre"),
    key("radius", Form::Positive, Required, "the radius"),
    AXIS,
    POINTS,
]);

const SLICE: Form = Form::Table(&[
    CORNER,
    key("sides", Form::Array(2, &POINT), Required, "the two sides from that corner, as vectors"),
    key("points", Form::Array(2, &POINT_COUNT), Required, "the points along each side"),
]);

const BOX: Form = Form::Table(&[
    CORNER,
    key("size", LENGTHS, Required, "the sides along x, y and z"),
    key("points", Form::Array(3, &POINT_COUNT), Required, "the points along each side"),
]);

const WAV: Form = Form::Table(&[
    key("rate", Form::AtLeast(1), Required, "samples for each unit of time"),
    key(
        "peak",
        Form::Positive,
        Optional,
        "scales all files alike, so that the largest sample is this",
    ),
]);

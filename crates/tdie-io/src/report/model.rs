//! The page that shows a scene before it is solved, or shows why it is refused.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value as Json, json};
use tdie_solver::surface::vector::{add, bounds, scale, sub};
use tdie_solver::{MendSummary, Point, Preview, PreviewSource, PreviewWall, Subject};

use super::html::{paragraphs, plain_page};
use crate::error::Error;
use crate::folder::Draft;
use crate::outlook::Outlook;
use crate::plot::escaped;
use crate::scene::Scene;
use crate::{mends, walls};

/// The start of every such page. A file that begins otherwise is the user's own, and is not
/// replaced.
const MARK: &str = "<!-- Written by `tdie check`. -->\n";

/// The colours of the walls in turn. The first is pale, since it is usually the largest wall.
const COLOURS: [&str; 8] =
    ["#d9d4c7", "#56b4e9", "#009e73", "#cc79a7", "#f0e442", "#0072b2", "#a6761d", "#8d7cc3"];

/// The colour of any wall that a source moves.
const MOVING: &str = "#e69f00";

/// The most rows of a table. A free choice: more would only slow the page, and the picture has all.
const MOST_ROWS: usize = 200;

/// Writes the page for a `scene` to `path`. The `verdict` is the scene's outlook, or why it is
/// refused. There is no scene if it could not even be read.
pub fn write_model_page(
    path: &Path,
    scene: Option<&Scene>,
    verdict: Result<&Outlook, &Error>,
) -> Result<(), Error> {
    if is_other_file(path) {
        return Err(Error::OtherFile { path: path.to_owned() });
    }

    let mut body = match verdict {
        Ok(outlook) => {
            paragraphs("checked", &["The scene can be solved.".to_owned()])
                + &paragraphs("warning", &outlook.warnings)
        }
        Err(refusal) => format!("<pre class='warning'>{}</pre>", escaped(&refusal.to_string())),
    };
    body.extend(scene.map(view));
    if let Ok(outlook) = verdict {
        body += &format!("<h2>Size and cost</h2><pre>{}</pre>", escaped(&outlook.to_string()));
    }

    let name = scene.map_or("A scene that cannot be read".into(), Scene::name);
    let page = plain_page(&name, &body, scene.map_or("", Scene::text));
    let mut draft = Draft::create(path.to_owned())?;
    draft.add(|file| write!(file, "{MARK}{page}"))?;
    draft.finish()
}

fn is_other_file(path: &Path) -> bool {
    let mut start = [0; MARK.len()];
    let read = File::open(path).and_then(|mut file| file.read_exact(&mut start));

    path.exists() && (read.is_err() || start != MARK.as_bytes())
}

/// The picture, its legend and the list of mends.
fn view(scene: &Scene) -> String {
    let preview = scene.problem.preview();
    let mends = scene.problem.mends();
    let data = data(&preview, &mends, scene.problem.probe_points());

    format!(
        "<canvas id='model' width='1100' height='680' data-model=\"{}\"></canvas>\
         <div id='controls'><label for='cut'>Cut away</label><input id='cut' type='range' value='0'>\
         <label for='lines'>{}</label><input id='lines' type='checkbox' checked style='flex: none'></div>\
         <p class='note'>Drag to turn, scroll to zoom, and double-click to centre on a point. \
         Sources are orange dots or arrows, probes blue dots, repairs green rings, and a fault a red \
         cross. Planes are dashed.</p>{}{}<script>{}</script>",
        escaped(&data.to_string()),
        if preview.is_oriented { "Patches" } else { "Facets" },
        legend(&preview, scene),
        mend_table(&mends),
        include_str!("model.js"),
    )
}

fn colour(index: usize, wall: &PreviewWall) -> &'static str {
    if wall.moves { MOVING } else { COLOURS[index % COLOURS.len()] }
}

/// All that the script draws. Points are about the middle of the walls, to keep their digits.
fn data(preview: &Preview, mends: &[MendSummary], probes: &[Point]) -> Json {
    let corners = preview.walls.iter().flat_map(|wall| wall.triangles.as_flattened());
    let [low, high] = bounds(corners.copied());
    let middle = scale(add(low, high), 0.5);
    let centred = |point: Point| sub(point, middle);

    let packed = |points: &[Point]| {
        let numbers = points.iter().flat_map(|&point| centred(point));
        STANDARD
            .encode(numbers.flat_map(|number| (number as f32).to_le_bytes()).collect::<Vec<u8>>())
    };
    let wall = |(index, wall): (usize, &PreviewWall)| json!({ "colour": colour(index, wall), "corners": packed(wall.triangles.as_flattened()) });
    let source = |&(index, source): &(usize, PreviewSource)| match source {
        PreviewSource::At(point) => json!({ "index": index, "at": centred(point) }),
        PreviewSource::Towards(direction) => json!({ "index": index, "towards": direction }),
    };
    let plane =
        |&[point, normal]: &[Point; 2]| json!({ "point": centred(point), "normal": normal });

    json!({
        "extent": sub(high, low),
        "isOriented": preview.is_oriented,
        "walls": preview.walls.iter().enumerate().map(wall).collect::<Vec<_>>(),
        "lines": packed(preview.lines.as_flattened()),
        "sources": preview.sources.iter().map(source).collect::<Vec<_>>(),
        "planes": preview.planes.iter().map(plane).collect::<Vec<_>>(),
        "probes": packed(probes),
        "mends": packed(&mends.iter().map(|mend| mend.place).collect::<Vec<_>>()),
        "fault": preview.fault.map(centred),
    })
}

fn legend(preview: &Preview, scene: &Scene) -> String {
    let summaries = scene.problem.walls();

    let mut html = String::from("<table><caption>Walls</caption>");
    for (index, wall) in preview.walls.iter().enumerate().take(MOST_ROWS) {
        let owner = Subject::Obstacle(wall.obstacle);
        let Some(summary) =
            summaries.iter().find(|own| own.owner == owner && own.part == wall.part)
        else {
            continue;
        };

        let name = escaped(&walls::name(summary));
        let description = escaped(&walls::description(summary, scene.units));
        let motion = if wall.moves { "; a source moves this" } else { "" };
        let swatch =
            format!("<span class='swatch' style='background: {}'></span>", colour(index, wall));
        html += &format!("<tr><th>{swatch}{name}<td>{description}{motion}");
    }
    html + "</table>"
}

/// The mends, from the largest.
fn mend_table(mends: &[MendSummary]) -> String {
    if mends.is_empty() {
        return String::new();
    }

    let mut sorted = mends.to_vec();
    sorted.sort_by(|a, b| b.mend.size.total_cmp(&a.mend.size));

    let mut html = String::from("<table><caption>Repairs, in each obstacle's own unit</caption>");
    for MendSummary { obstacle, mend, .. } in sorted.iter().take(MOST_ROWS) {
        let what = format!("obstacle {obstacle}: {} {}", mend.flaw, mends::action(mend.flaw));
        html += &format!("<tr><th>{what}<td>{}", mends::size_and_place(mend));
    }
    if mends.len() > MOST_ROWS {
        html += &format!("<tr><th>{} smaller ones<td>", mends.len() - MOST_ROWS);
    }
    html + "</table>"
}

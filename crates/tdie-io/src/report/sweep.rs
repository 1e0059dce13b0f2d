//! The report of a sweep: its sources side by side and together, and the way to each one's report.

use tdie_solver::{Complex64, Quantities, Transfer};

use super::curves::Curves;
use super::html::{paragraphs, plain_page, section, sentence, verdict_class};
use super::kind::Kind;
use super::{backscatter, radiation};
use crate::levels::decibels;
use crate::outcome::{Outcome, Status};
use crate::output::{Backscatter, Figures, Trust};
use crate::plot::{Figure, Ink, escaped};
use crate::scene::Scene;

/// The most receivers of one kind that have a figure. A free choice, which keeps the page short.
const MOST_RECEIVERS: usize = 4;

/// All that the report of a sweep shows.
pub struct SweepPage<'a> {
    pub scene: &'a Scene,
    pub sources: &'a [Outcome],
    pub warnings: &'a [String],
    pub backscatter: Option<Backscatter>,
    /// The figures of the sources' sum, if that means anything.
    pub sum: Option<Figures>,
}

impl SweepPage<'_> {
    pub fn html(&self) -> String {
        let scene = self.scene;
        let echoes = self.backscatter.as_ref().and_then(|own| backscatter::figures(scene, own));

        let body = [
            verdict(self.sources),
            paragraphs("warning", self.warnings),
            format!("<section>{}</section>", echoes.unwrap_or_default()),
            section("Responses", &self.overlays()),
            self.sum.iter().map(|figures| radiation::sections(scene, figures)).collect(),
            format!("<section><h2>The sources</h2>{}</section>", self.table_of_sources()),
        ];
        plain_page(&scene.name(), &body.concat(), scene.text())
    }

    /// For a few receivers, the response to each source and to their sum.
    fn overlays(&self) -> Vec<Figure> {
        let scene = self.scene;
        let solutions = || self.sources.iter().map(|source| &source.solution);
        let sum = self.sum.as_ref().and_then(|_| Quantities::of(solutions()).ok());

        // If there are more sources than colours, those that are drawn lie evenly among them.
        let stride = self.sources.len().div_ceil(Ink::SERIES.len());
        let shown = solutions().enumerate().step_by(stride);
        let transfers: Vec<(usize, Transfer)> =
            shown.filter_map(|(source, own)| Some((source, own.transfer().ok()?))).collect();

        let mut figures = Vec::new();
        for kind in [Kind::Probe, Kind::Direction] {
            let count = kind.points(scene).len();
            for receiver in (0..count).step_by(count.div_ceil(MOST_RECEIVERS).max(1)) {
                figures.extend(self.overlay(kind, receiver, &transfers, sum.as_ref()));
            }
        }
        figures
    }

    /// The responses at one `receiver`. Each of the `transfers` comes after its source's index.
    fn overlay(
        &self,
        kind: Kind,
        receiver: usize,
        transfers: &[(usize, Transfer)],
        sum: Option<&Quantities>,
    ) -> Option<Figure> {
        let scene = self.scene;
        let (quantity, reference) = kind.level(scene);
        let levels = |ratios: &[Complex64]| -> Vec<f64> {
            ratios.iter().map(|ratio| decibels(ratio / reference)).collect()
        };

        let mut curves = Curves::new(scene.units);
        for (colour, (source, transfer)) in transfers.iter().enumerate() {
            let own = levels(kind.response(transfer, receiver));
            curves.add(
                &scene.source_name(*source),
                Ink::Series(colour),
                transfer.frequencies(),
                &own,
            );
        }
        if let Some(sum) = sum {
            let ratios = match kind {
                Kind::Probe => sum.probe(receiver),
                Kind::Direction => sum.far_field(receiver),
            };
            curves.add("sum", Ink::Black, &sum.frequencies(), &levels(&ratios));
        }
        curves.figure(&format!("Response at {}", kind.name(scene, receiver)), quantity)
    }

    fn table_of_sources(&self) -> String {
        let mut html = String::from("<table><tr><th>report<th>nodes<th>error");
        for (index, source) in self.sources.iter().enumerate() {
            let name = escaped(&self.scene.source_name(index));
            let link = format!("<a href='source_{index}/report.html'>{name}</a>");
            let nodes = source.solution.resolution().nodes;
            let estimate = source.solution.error_estimate();
            let error = estimate.map_or(String::new(), |error| format!("{error:.1e}"));
            html += &format!("<tr><td>{link}<td>{nodes}<td>{error}");
        }
        html + "</table>"
    }
}

/// The first paragraph of a report on several sources.
pub fn verdict(sources: &[Outcome]) -> String {
    let (estimate, message) = largest_error(sources);
    let is_sound = |source: &Outcome| matches!(source.status, Status::Done | Status::Evaluated);
    let trust = if !sources.iter().all(is_sound) {
        Trust::Doubtful
    } else if estimate.is_some() {
        Trust::Checked
    } else {
        Trust::Unchecked
    };
    format!("<p id='verdict' class='{}'>{}</p>", verdict_class(trust), sentence(&message))
}

/// The largest estimate of the error if every source has one, and a message that says so.
pub fn largest_error(sources: &[Outcome]) -> (Option<f64>, String) {
    let estimates: Option<Vec<f64>> =
        sources.iter().map(|source| source.solution.error_estimate()).collect();
    let largest = estimates.and_then(|estimates| estimates.into_iter().reduce(f64::max));

    let message = match (largest, sources.len()) {
        (Some(error), 1) => format!("the error is estimated at {error:.1e}"),
        (Some(error), count) => {
            format!("the largest error of the {count} sources is estimated at {error:.1e}")
        }
        (None, 1) => "the error was not estimated".to_owned(),
        (None, count) => format!("the error of the {count} sources was not estimated"),
    };
    (largest, message)
}

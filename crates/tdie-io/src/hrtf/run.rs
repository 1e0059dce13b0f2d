//! Solving a head's scene, and writing its files.

use std::io::Write;
use std::path::Path;

use super::ears::FoundEar;
use super::head::{Head, MARK, SCENE};
use super::options::refused;
use super::responses::EarResponses;
use super::{report, sofa};
use crate::error::Error;
use crate::folder::Folder;
use crate::job::Job;
use crate::monitor::{Event, Monitor};
use crate::outcome::Outcome;

impl Head {
    /// Runs a `job` of that scene, and writes `hrir.sofa`, `hrtf.sofa`, `report.html` and `scene.toml` into `out`.
    pub fn run(
        &self,
        job: &Job,
        out: impl AsRef<Path>,
        monitor: &mut dyn Monitor,
    ) -> Result<Outcome, Error> {
        let out = out.as_ref();
        if std::fs::read(out.join(SCENE)).is_ok_and(|text| !text.starts_with(MARK.as_bytes())) {
            job.dismiss();
            return Err(refused(format_args!(
                "{} has a {SCENE} of its own: choose another folder",
                out.display()
            )));
        }
        self.notes.iter().for_each(|note| monitor.event(Event::Note(note)));
        self.warnings.iter().for_each(|warning| monitor.event(Event::Warning(warning)));
        let (mut outcome, fault) = match job.run(out, monitor) {
            Err(Error::Inaccurate { cause, outcome }) => (*outcome, Some(cause)),
            other => (other?, None),
        };
        outcome.warnings.splice(0..0, self.warnings.iter().cloned());
        let [left, right] = &outcome.sources[..] else {
            return Err(refused("the job is not of this head's scene"));
        };
        let responses = |own: &Outcome, ear: &FoundEar| {
            EarResponses::new(
                &own.solution,
                self.scene().problem().probe_points(),
                ear.area,
                self.sampling,
            )
            .map_err(refused)
        };
        let responses = [responses(left, &self.ears[0])?, responses(right, &self.ears[1])?];
        let folder = Folder::lock(out)?;
        folder.write_text(SCENE, self.scene().text())?;
        folder.write("hrir.sofa", |file| {
            file.write_all(&sofa::impulse_responses(self, &responses))
        })?;
        folder.write("hrtf.sofa", |file| {
            file.write_all(&sofa::transfer_functions(self, &responses))
        })?;
        folder.write_text("report.html", &report::page(self, &responses, &outcome))?;
        monitor.event(Event::Note(&self.account()));
        outcome.unless(fault)
    }
}

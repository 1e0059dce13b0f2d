//! Solving a head's scene, and writing its files.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::head::Head;
use super::options::refused;
use super::responses::EarResponses;
use super::{diffuse, report, scene_file, sofa};
use crate::error::Error;
use crate::folder::Folder;
use crate::job::Job;
use crate::monitor::{Event, Monitor};
use crate::outcome::Outcome;

/// The ears of a head that have been solved, and whose files are yet to be written.
#[derive(Debug)]
pub struct SolvedHead<'a> {
    /// The mesh of each scene that was solved.
    heads: Vec<&'a Head>,
    /// The outcome, with a source for each ear.
    outcome: Outcome,
    /// Why the outcome falls short, if it does.
    fault: Option<String>,
    out: PathBuf,
}

impl Head {
    /// Runs a `job` of the head's [scene](Head::scene), and writes `hrir.sofa`, `hrtf.sofa`,
    /// `report.html` and `scene.toml` into the folder `out`.
    ///
    /// The job's state stays until all of those are written, so that it can be resumed until then.
    pub fn run(
        &self,
        job: &Job,
        out: impl AsRef<Path>,
        monitor: &mut dyn Monitor,
    ) -> Result<Outcome, Error> {
        self.solve(job, out, monitor)?.write(monitor)
    }

    /// The first half of [`Head::run`]. Each of a [pair](Head::read_pair) is solved into a folder
    /// `left` or `right` within `out`.
    pub fn solve(
        &self,
        job: &Job,
        out: impl AsRef<Path>,
        monitor: &mut dyn Monitor,
    ) -> Result<SolvedHead<'_>, Error> {
        let out = out.as_ref();
        self.check_folder(job, out).inspect_err(|_| job.dismiss())?;

        for note in &self.notes {
            monitor.event(Event::Note(note));
        }
        for warning in &self.warnings {
            monitor.event(Event::Warning(warning));
        }

        // A result that misses its tolerance is written too, and only then becomes an error.
        let (mut outcome, fault) = match job.run(self.own_folder(out), monitor) {
            Ok(outcome) => (outcome, None),
            Err(Error::Inaccurate { cause, outcome }) => (*outcome, Some(cause)),
            Err(error) => return Err(error),
        };
        if outcome.sources.len() != self.sides.len() {
            return Err(refused("the job is not of this head's scene"));
        }

        outcome.warnings.splice(0..0, self.warnings.iter().cloned());
        Ok(SolvedHead { heads: vec![self], outcome, fault, out: out.to_owned() })
    }

    /// The folder of the head's job, if its files go into `out`.
    fn own_folder(&self, out: &Path) -> PathBuf {
        if self.is_of_pair { out.join(self.sides[0].to_string()) } else { out.to_owned() }
    }

    /// Refuses a folder in which the files would replace any that must stay.
    fn check_folder(&self, job: &Job, out: &Path) -> Result<(), Error> {
        let own = self.own_folder(out);
        if has_users_scene(&own) {
            return Err(refused(format!(
                "{} has a {} of its own: choose another folder",
                own.display(),
                scene_file::NAME
            )));
        }

        if self.is_of_pair {
            job.claim(out)?;
        }
        Ok(())
    }
}

impl SolvedHead<'_> {
    /// Adds the solution of the right mesh of a [pair](Head::read_pair) to that of the left.
    pub fn join(mut self, right: Self) -> Self {
        if self.fault.is_none() {
            self.fault = right.fault;
            self.outcome.status = right.outcome.status;
        }
        for warning in right.outcome.warnings {
            if !self.outcome.warnings.contains(&warning) {
                self.outcome.warnings.push(warning);
            }
        }

        self.heads.extend(right.heads);
        self.outcome.sources.extend(right.outcome.sources);
        self
    }

    /// The second half of [`Head::run`].
    pub fn write(mut self, monitor: &mut dyn Monitor) -> Result<Outcome, Error> {
        let first = self.heads[0];
        let ears = self.responses()?;

        let folder = Folder::lock(&self.out)?;
        folder.write("hrir.sofa", |file| file.write_all(&sofa::impulse_responses(first, &ears)))?;
        folder
            .write("hrtf.sofa", |file| file.write_all(&sofa::transfer_functions(first, &ears)))?;
        folder.write_text("report.html", &report::page(&self.heads, &ears, &self.outcome))?;
        drop(folder);

        for head in &self.heads {
            let folder = Folder::lock(&head.own_folder(&self.out))?;
            folder.write_text(scene_file::NAME, head.scene().text())?;
            for source in 0..head.sides.len() {
                folder.of_source(Some(source)).remove_state()?;
            }
        }

        monitor.event(Event::Note(&first.describe_impulses()));
        self.outcome.report = self.out.join("report.html");
        self.outcome.unless(self.fault)
    }

    /// What each ear hears, from the outcome in which it was the source.
    fn responses(&self) -> Result<Vec<EarResponses>, Error> {
        let first = self.heads[0];
        let probes = first.scene().problem().probe_points();
        let sides = self.heads.iter().flat_map(|head| &head.sides);

        let mut ears = Vec::new();
        for (&side, source) in sides.zip(&self.outcome.sources) {
            let area = first.ears[side.index()].area;
            let responses = EarResponses::new(side, &source.solution, probes, area, first.sampling);
            ears.push(responses.map_err(refused)?);
        }

        if first.grid.has_sphere {
            diffuse::equalise(&mut ears, first.grid.sphere(), first.sampling);
        }
        Ok(ears)
    }
}

/// Whether the folder holds a scene that this program did not write.
fn has_users_scene(folder: &Path) -> bool {
    let text = std::fs::read(folder.join(scene_file::NAME));
    text.is_ok_and(|text| !text.starts_with(scene_file::MARK.as_bytes()))
}

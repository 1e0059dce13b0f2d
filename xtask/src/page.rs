//! The studies' files: an SVG and a CSV for each figure, and one page that shows them all.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tdie_io::plot::{Figure, Layer, Stroke, escaped};

use crate::findings::{Claim, Findings};
use crate::lab::Size;

const STYLE: &str = "body{font:15px/1.45 system-ui,sans-serif;max-width:1160px;margin:2em auto;padding:0 1em}\
table{border-collapse:collapse;margin:1em 0}td,th{padding:3px 14px 3px 0;text-align:left;border-bottom:1px solid #ddd}\
figure{display:inline-block;margin:6px;vertical-align:top}figcaption{font-size:12px;text-align:right}\
h2{margin-top:2em}.holds{color:#00714f}.differs{color:#9a6700}.FAILED{color:#c00;font-weight:bold}";

pub struct Page<'a> {
    folder: &'a Path,
    size: Size,
    contents: String,
    body: String,
}

impl<'a> Page<'a> {
    pub fn new(folder: &'a Path, size: Size) -> Self {
        Self { folder, size, contents: String::new(), body: String::new() }
    }

    pub fn add(&mut self, name: &str, title: &str, findings: &Findings) -> Result<()> {
        let title = escaped(title);
        write!(self.contents, "<li><a href='#{name}'>{title}</a>")?;
        let flag = self.size.pick(" --quick", "", " --full");
        write!(
            self.body,
            "<h2 id='{name}'>{title}</h2><code>cargo xtask convergence {name}{flag}</code>"
        )?;
        self.body.push_str("<table><tr><th>claim<th>paper or theory<th>ours<th>test<th>verdict");
        for Claim { what, expected, ours, test, verdict, .. } in &findings.claims {
            let cells = [what, expected, ours, test].map(|cell| escaped(cell)).join("<td>");
            write!(self.body, "<tr><td>{cells}<td class='{0}'>{0}", verdict.word())?;
        }
        self.body.push_str("</table>");
        for note in &findings.notes {
            write!(self.body, "<p>{}</p>", escaped(note))?;
        }
        for (stem, figure) in &findings.figures {
            let stem = format!("{name}-{stem}");
            self.save(&format!("{stem}.svg"), &figure.svg())?;
            self.save(&format!("{stem}.csv"), &table(figure)?)?;
            write!(
                self.body,
                "<figure><img src='{stem}.svg' alt='{}'><figcaption><a href='{stem}.csv'>data</a></figure>",
                escaped(&figure.title)
            )?;
        }
        Ok(())
    }

    pub fn write(&self) -> Result<PathBuf> {
        let page = format!(
            "<!doctype html><meta charset='utf-8'><title>tdie: convergence studies</title><style>{STYLE}</style>\
             <h1>Convergence studies</h1><p>The paper is Barnett, Greengard and Hagstrom, arXiv:1904.00076. \
             Each verdict comes from the test beside it. “Differs” departs from the paper, for the reason \
             under the table. If it misses its test, a control has to bear that reason out. \
             “Figure” has no verdict, since neither theory nor the paper bounds it at this size.</p><ol>{}</ol>{}",
            self.contents, self.body
        );
        self.save("index.html", &page)
    }

    fn save(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.folder.join(name);
        fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(path)
    }
}

/// The measured points of a figure.
fn table(figure: &Figure) -> Result<String> {
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\""));
    let mut table =
        format!("series,{},{},value\n", quoted(&figure.x.label), quoted(&figure.y.label));
    for layer in &figure.layers {
        match layer {
            Layer::Curve(curve) if curve.stroke != Stroke::Guide && !curve.label.is_empty() => {
                for [x, y] in &curve.points {
                    writeln!(table, "{},{x:?},{y:?},", quoted(&curve.label))?;
                }
            }
            Layer::Image { field, .. } | Layer::Contours(field) => {
                let series =
                    if matches!(layer, Layer::Contours(_)) { "contours" } else { "colour" };
                for ([x, y], value) in field.samples().filter(|(_, value)| value.is_finite()) {
                    writeln!(table, "{series},{x:?},{y:?},{value:?}")?;
                }
            }
            _ => {}
        }
    }
    Ok(table)
}

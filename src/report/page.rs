//! The parts of a page. All text passes through [`escape`] here.

use super::Plot;
use super::view::{SCRIPT, Scene};
use crate::folder::Folder;
use crate::model::file_names::ModelText;
use crate::unit_system::UnitSystem;
use crate::{Error, Model};
use std::time::SystemTime;

const HOW_TO_LOOK: &str =
    "Drag to turn a solid, and with Shift to move it; the wheel zooms. Click a face for its name.";

fn escape(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}

/// The same, with what stands between backticks as code.
fn prose(text: &str) -> String {
    let text = escape(text);
    if text.matches('`').count() % 2 == 1 {
        return text;
    }
    let piece = |(index, piece): (usize, &str)| {
        if index % 2 == 1 { format!("<code>{piece}</code>") } else { piece.to_owned() }
    };
    text.split('`').enumerate().map(piece).collect()
}

/// A table of labels and their text.
pub(super) fn labelled(class: &str, lines: &[(&str, String)]) -> String {
    let row = |(label, text): &(&str, String)| {
        format!("<tr><th>{}</th><td>{}</td></tr>", escape(label), prose(text))
    };
    format!("<table class=\"{class}\">{}</table>\n", lines.iter().map(row).collect::<String>())
}

fn aside(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("<p class=\"aside\">{}</p>", escape(text)) }
}

/// A page. Its facts, lists and plots are given in SI and shown in its units; its findings and tables are shown as given.
pub(crate) struct Page<'a> {
    title: String,
    units: &'a UnitSystem,
    body: String,
    /// The name and the SVG of each plot.
    plots: Vec<(&'static str, String)>,
    /// What its views show, as JSON.
    scene: Option<String>,
    model: Option<ModelText>,
}

impl<'a> Page<'a> {
    pub fn new(title: &str, units: &'a UnitSystem) -> Self {
        let title = escape(if title.is_empty() { "karb results" } else { title });
        let now = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
        let stamp = format!("karb {}, {} at {} UTC", env!("CARGO_PKG_VERSION"), &now[..10], &now[11..16]);
        let body = format!("<h1>{title}</h1>\n{}\n", aside(&stamp));
        Self { body, title, units, plots: Vec::new(), scene: None, model: None }
    }

    /// A section with no content is left out.
    fn section(&mut self, heading: &str, html: &str, remark: &str) {
        if !html.is_empty() {
            self.body +=
                &format!("<section>\n<h2>{}</h2>\n{html}\n{}</section>\n", escape(heading), aside(remark));
        }
    }

    pub fn findings(&mut self, lines: &[(&str, String)]) {
        self.body += &labelled("findings", lines);
    }

    pub fn facts(&mut self, heading: &str, lines: &[(&str, String)]) {
        let lines: Vec<_> = lines.iter().map(|(label, text)| (*label, self.units.text(text))).collect();
        self.section(heading, &labelled("facts", &lines), "");
    }

    pub fn alert(&mut self, text: &str) {
        self.body += &format!("<p class=\"alert\">{}</p>\n", escape(text));
    }

    pub fn code(&mut self, heading: &str, text: &str) {
        if !text.is_empty() {
            self.section(heading, &format!("<pre>{}</pre>", escape(text)), "");
        }
    }

    /// Names the files that were read, each with its SHA-256.
    pub fn inputs(&mut self, digests: &[(String, String)]) {
        let lines: Vec<_> = digests.iter().map(|(name, digest)| (name.as_str(), digest.clone())).collect();
        if !lines.is_empty() {
            self.section("Input files, with their SHA-256", &labelled("facts", &lines), "");
        }
    }

    /// Ends the page with the text of a model.
    pub fn model_file(&mut self, model: &Model) {
        self.model = Some(model.text());
    }

    pub fn list(&mut self, heading: &str, items: &[String]) {
        let items: String =
            items.iter().map(|item| format!("<li>{}</li>", prose(&self.units.text(item)))).collect();
        if !items.is_empty() {
            self.section(heading, &format!("<ul>{items}</ul>"), "");
        }
    }

    /// A table whose first row names the columns, with any unit after a comma. Columns that are empty throughout are left
    /// out.
    pub fn table(&mut self, heading: &str, rows: &[Vec<String>], remark: &str) {
        let [names, rest @ ..] = rows else { return };
        let used: Vec<_> =
            (0..names.len()).filter(|&column| rest.iter().any(|row| !row[column].is_empty())).collect();
        let line = |row: &Vec<String>, cell: &dyn Fn(&str) -> String| {
            format!("<tr>{}</tr>", used.iter().map(|&column| cell(&row[column])).collect::<String>())
        };
        let head = line(names, &|name| match name.rsplit_once(", ") {
            Some((name, unit)) => format!("<th>{} <small>{}</small></th>", escape(name), escape(unit)),
            None => format!("<th>{}</th>", escape(name)),
        });
        let body: String =
            rest.iter().map(|row| line(row, &|cell| format!("<td>{}</td>", escape(cell)))).collect();
        if !body.is_empty() {
            let table = format!(
                "<div class=\"wide\"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>"
            );
            self.section(heading, &table, remark);
        }
    }

    /// Sets what the views show.
    pub(super) fn scene(&mut self, scene: &Scene) {
        // No text of the user's can then end the element, or open a comment in it.
        self.scene = Some(scene.to_json().replace('<', "\\u003c"));
    }

    /// A view of the scene. It starts on the whole part with its loads, or else on the stress at the cracks.
    pub(super) fn view(&mut self, heading: &str, on_fields: bool, caption: &str) {
        let html = format!(
            "<figure><div class=\"view\" data-start=\"{}\"><noscript>This picture needs JavaScript.</noscript></div>\
             <figcaption>{} <span class=\"how\">{HOW_TO_LOOK}</span></figcaption></figure>",
            if on_fields { "fields" } else { "part" },
            escape(caption)
        );
        self.section(heading, &html, "");
    }

    /// The plots that have anything to show.
    pub fn plots(&mut self, heading: &str, plots: &[Plot]) {
        let mut figures = String::new();
        for plot in plots {
            let Some(svg) = plot.in_units(self.units).svg() else { continue };
            let caption = escape(&self.units.text(&plot.caption));
            figures += &format!("<figure>{svg}<figcaption>{caption}</figcaption></figure>\n");
            self.plots.push((plot.name, svg));
        }
        if !figures.is_empty() {
            self.section(heading, &format!("<div class=\"plots\">{figures}</div>"), "");
        }
    }

    /// Writes the page, and each plot as a file of its own.
    pub fn write(mut self, folder: &mut Folder) -> Result<(), Error> {
        for (name, svg) in &self.plots {
            folder.write(&format!("plots/{name}.svg"), svg.as_bytes())?;
        }
        if let Some(model) = self.model.take() {
            self.code("The model file, with every default", &model.for_folder(folder.path()));
        }
        folder.write("report.html", self.html().as_bytes())
    }

    pub(super) fn html(self) -> String {
        let (Self { title, body, scene, .. }, style) = (self, include_str!("page.css"));
        let script = scene.map_or(String::new(), |scene| {
            format!("<script type=\"application/json\" id=\"scene\">{scene}</script>\n<script>\n{SCRIPT}</script>\n")
        });
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
             <link rel=\"icon\" href=\"data:,\">\n<title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n{body}{script}</body>\n</html>\n"
        )
    }
}

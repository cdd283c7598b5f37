//! The parts of a page. All text passes through [`escape`] here.

use super::Plot;
use crate::folder::Folder;
use crate::model::file_names::ModelText;
use crate::{Error, Model};

pub(super) fn escape(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}

fn labelled(class: &str, lines: &[(&str, String)]) -> String {
    let row = |(label, text): &(&str, String)| {
        format!("<tr><th>{}</th><td>{}</td></tr>", escape(label), escape(text))
    };
    format!("<table class=\"{class}\">{}</table>\n", lines.iter().map(row).collect::<String>())
}

const SLIDER: &str = "for (const slider of document.querySelectorAll('input[type=range]')) slider.oninput = () => \
    slider.parentNode.querySelectorAll('.pair').forEach((pair, index) => pair.hidden = index != slider.value);";

pub(crate) struct Page {
    title: String,
    body: String,
    /// The name and the SVG of each plot.
    plots: Vec<(&'static str, String)>,
    model: Option<ModelText>,
}

impl Page {
    pub fn new(title: &str) -> Self {
        let title = escape(if title.is_empty() { "karb results" } else { title });
        Self { body: format!("<h1>{title}</h1>\n"), title, plots: Vec::new(), model: None }
    }

    fn section(&mut self, heading: &str, html: &str) {
        if !html.is_empty() {
            self.body += &format!("<section>\n<h2>{}</h2>\n{html}\n</section>\n", escape(heading));
        }
    }

    pub fn findings(&mut self, lines: &[(&str, String)]) {
        self.body += &labelled("findings", lines);
    }

    pub fn facts(&mut self, heading: &str, lines: &[(&str, String)]) {
        self.section(heading, &labelled("facts", lines));
    }

    pub fn alert(&mut self, text: &str) {
        self.body += &format!("<p class=\"alert\">{}</p>\n", escape(text));
    }

    pub fn code(&mut self, heading: &str, text: &str) {
        self.section(
            heading,
            &if text.is_empty() { String::new() } else { format!("<pre>{}</pre>", escape(text)) },
        );
    }

    /// Ends the page with the text of a model.
    pub fn model_file(&mut self, model: &Model) {
        self.model = Some(model.text());
    }

    pub fn list(&mut self, heading: &str, items: &[String]) {
        let items: String = items.iter().map(|item| format!("<li>{}</li>", escape(item))).collect();
        self.section(heading, &if items.is_empty() { items } else { format!("<ul>{items}</ul>") });
    }

    /// A table whose first row names the columns. Columns that are empty throughout are left out.
    pub fn table(&mut self, heading: &str, rows: &[Vec<String>]) {
        let [names, rest @ ..] = rows else { return };
        let used: Vec<_> =
            (0..names.len()).filter(|&column| rest.iter().any(|row| !row[column].is_empty())).collect();
        let line = |row: &Vec<String>, tag: &str| {
            format!(
                "<tr>{}</tr>",
                used.iter()
                    .map(|&column| format!("<{tag}>{}</{tag}>", escape(&row[column])))
                    .collect::<String>()
            )
        };
        let body: String = rest.iter().map(|row| line(row, "td")).collect();
        self.section(
            heading,
            &if body.is_empty() {
                body
            } else {
                format!(
                    "<div class=\"wide\"><table><thead>{}</thead><tbody>{body}</tbody></table></div>",
                    line(names, "th")
                )
            },
        );
    }

    pub(super) fn figure(svg: &str, caption: &str) -> String {
        format!("<figure>{svg}<figcaption>{}</figcaption></figure>", escape(caption))
    }

    pub(super) fn drawing(&mut self, heading: &str, svg: &str, caption: &str) {
        self.section(heading, &Self::figure(svg, caption));
    }

    /// Pairs of figures, of which a slider shows one; at first the last.
    pub(super) fn slides(&mut self, heading: &str, pairs: &[String]) {
        let Some(last) = pairs.len().checked_sub(1) else { return };
        let slider = if last > 0 {
            format!(
                "<input type=\"range\" aria-label=\"increment\" min=\"0\" max=\"{last}\" value=\"{last}\">"
            )
        } else {
            String::new()
        };
        let slide = |(index, pair): (usize, &String)| {
            format!("<div class=\"pair\"{}>{pair}</div>\n", if index == last { "" } else { " hidden" })
        };
        self.section(heading, &(slider + &pairs.iter().enumerate().map(slide).collect::<String>()));
    }

    /// The plots that have anything to show.
    pub fn plots(&mut self, plots: &[Plot]) {
        let drawn: Vec<_> = plots.iter().filter_map(|plot| Some((plot.name, plot.svg()?))).collect();
        let figures: String = drawn.iter().map(|plot| format!("<figure>{}</figure>\n", plot.1)).collect();
        self.section(
            "Plots",
            &if figures.is_empty() { figures } else { format!("<div class=\"plots\">{figures}</div>") },
        );
        self.plots.extend(drawn);
    }

    /// Writes the page, and each plot as a file of its own.
    pub fn write(mut self, folder: &mut Folder) -> Result<(), Error> {
        for (name, svg) in &self.plots {
            folder.write(&format!("plots/{name}.svg"), svg.as_bytes())?;
        }
        if let Some(model) = self.model.take() {
            self.code("The model file, with every default", &model.for_folder(folder.path()));
        }

        let (Self { title, body, .. }, style, version) =
            (self, include_str!("page.css"), env!("CARGO_PKG_VERSION"));
        let page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n{body}<footer>karb {version}</footer>\n<script>{SLIDER}</script>\n</body>\n</html>\n"
        );
        folder.write("report.html", page.as_bytes())
    }
}

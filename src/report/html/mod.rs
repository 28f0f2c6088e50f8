//! A report in one HTML file, which needs no script and no network.

mod entry;
mod heap;
mod learning;
mod markup;
mod source;

use markup::Markup;

use super::place::place;
use super::summary::Report;

const HEAD: &str = concat!(
    "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
    "<title>heaplore report</title>\n<style>\n",
    include_str!("style.css"),
    "</style></head><body>\n",
);

impl Report {
    /// An overview, the evidence for each entry, and each source file with its invariants.
    pub fn html(&self) -> String {
        let mut html = Markup::default();
        html.literal(HEAD);
        html.leaf("h1", "heaplore report");
        html.leaf("p", self.summary());
        for error in &self.errors {
            html.leaf("p.failure", format!("error: {error}"));
        }
        for warning in &self.warnings {
            html.leaf("p.warning", format!("warning: {warning}"));
        }
        if self.results.len() > 1 {
            self.overview(&mut html);
        }
        for (index, result) in self.results.iter().enumerate() {
            html.element("section", &[("id", &format!("entry-{index}"))], |html| {
                entry::show(html, self, result)
            });
            html.literal("\n");
        }
        let files: Vec<_> = self.results.chunk_by(|a, b| a.file == b.file).collect();
        html.section("Sources", &files, |html, results| {
            let file = &results[0].file;
            html.folded(file, |html| source::whole_file(html, self.lines(file), results));
        });
        html.literal("\n</body></html>\n");
        html.finish()
    }

    fn overview(&self, html: &mut Markup) {
        html.nest("ul.overview", |html| {
            for (index, result) in self.results.iter().enumerate() {
                html.nest("li", |html| {
                    entry::badge(html, result.verdict);
                    html.element("a", &[("href", &format!("#entry-{index}"))], |html| {
                        html.text(result.qualified_name());
                    });
                    html.leaf("span.faint", place(Some(&result.file), result.line));
                });
            }
        });
    }
}

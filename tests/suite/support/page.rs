//! A report as text, cut at its tags. `tests/python/test_report.py` looks at it in a browser.

use std::fs;

use super::Sandbox;

/// A page, or a part of one.
#[derive(Debug, PartialEq)]
pub struct Page(pub String);

impl Sandbox {
    /// A folder's report, checked for what holds of every report.
    #[track_caller]
    pub fn report(&self, folder: &str) -> Page {
        let text = fs::read_to_string(self.path(folder).join("report.html")).unwrap();
        assert!(text.starts_with("<!DOCTYPE html>") && text.ends_with("</html>"));
        assert!(text.len() < 2_000_000, "the report has {} bytes", text.len());
        for word in ["<script", "<link", "<img", "NaN", "inf%", "$inf", "\"inf\""] {
            assert!(!text.contains(word), "the report has {word:?}");
        }
        Page(text)
    }
}

impl Page {
    /// What each element of this name holds, up to the first end tag.
    pub fn all(&self, tag: &str) -> Vec<Self> {
        let (open, close) = (format!("<{tag}"), format!("</{tag}>"));
        let starts = self.0.split(&open).skip(1).filter(|rest| rest.starts_with([' ', '>']));
        starts.map(|rest| Self(rest.split_once('>').unwrap().1.split(&close).next().unwrap().into())).collect()
    }

    /// The text of each element of this name.
    pub fn texts(&self, tag: &str) -> Vec<String> {
        self.all(tag).iter().map(Self::text).collect()
    }

    /// What a reader sees: no tags, and entities as their characters.
    pub fn text(&self) -> String {
        let text: String = self.0.split('<').map(|part| part.split_once('>').map_or(part, |part| part.1)).collect();
        text.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"").replace("&amp;", "&")
    }

    #[track_caller]
    pub fn section(&self, heading: &str) -> Self {
        let found = self.all("section").into_iter().find(|section| section.texts("h2") == [heading]);
        found.unwrap_or_else(|| panic!("no {heading:?} in {:?}", self.texts("h2")))
    }

    /// The cells of the first table's body.
    pub fn rows(&self) -> Vec<Vec<String>> {
        self.all("tbody")[0].all("tr").iter().map(|row| row.texts("td")).collect()
    }

    /// An attribute's value in each element of this name that has it.
    pub fn attributes(&self, tag: &str, name: &str) -> Vec<&str> {
        let (open, name) = (format!("<{tag}"), format!(" {name}=\""));
        let tags = self.0.split(&open).skip(1).filter_map(|rest| rest.split('>').next());
        tags.filter_map(|tag| tag.split_once(&name)?.1.split('"').next()).collect()
    }
}

//! What the user is told beside the figures.

/// Assumptions made for the user, and warnings about the data. Neither list repeats itself.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Notes {
    pub(crate) assumptions: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

impl Notes {
    pub(crate) fn assume(&mut self, text: impl Into<String>) {
        push_new(&mut self.assumptions, text.into());
    }

    pub(crate) fn warn(&mut self, text: impl Into<String>) {
        push_new(&mut self.warnings, text.into());
    }

    pub(crate) fn absorb(&mut self, other: Self) {
        other.assumptions.into_iter().for_each(|text| self.assume(text));
        other.warnings.into_iter().for_each(|text| self.warn(text));
    }

    /// Takes over notes that are all about one subject, and names it in each.
    pub(crate) fn adopt(&mut self, subject: &str, other: Self) {
        let about = |text| format!("{subject}: {text}");
        self.assumptions.extend(other.assumptions.iter().map(about));
        self.warnings.extend(other.warnings.iter().map(about));
    }
}

fn push_new(list: &mut Vec<String>, text: String) {
    if !list.contains(&text) {
        list.push(text);
    }
}

/// `1,234,567`, from the digits of a whole number.
pub(crate) fn thousands(number: impl ToString) -> String {
    let mut text = number.to_string();
    let sign = usize::from(text.starts_with('-'));
    let mut at = text.len();
    while at > 3 + sign {
        at -= 3;
        text.insert(at, ',');
    }
    text
}

/// `1 job`, `1,024 jobs`.
pub(crate) fn counted(count: impl ToString, noun: &str) -> String {
    let count = thousands(count);
    let plural = if count == "1" { "" } else { "s" };
    format!("{count} {noun}{plural}")
}

//! Which column is which field.

use rules::{Problem, files::layouts::Layout, search_text};

/// An administrator's word on one column, in place of what its header suggests.
#[derive(Clone, Debug)]
pub struct Choice {
    /// Its header, or its position, counted from 1.
    pub column: String,
    /// None: do not use it.
    pub field: Option<String>,
}

fn plain(text: &str) -> String {
    search_text(&text.replace('#', "no"))
        .chars()
        .filter(char::is_ascii_alphanumeric)
        .collect()
}

/// The field that a header names, and how far down that field's list of headers it is.
pub fn recognise(layout: &Layout, header: &str) -> Option<(&'static str, usize)> {
    if header.len() > 200 {
        return None;
    }
    // Exports add notes in brackets: `Email Address [Required]`, `Name [displayName] Required`.
    let mut parts = header.split(['[', ']', '(', ')']);
    let (outside, inside) = (
        parts.next().unwrap_or_default(),
        parts.next().unwrap_or_default(),
    );
    let qualified = header.strip_prefix("user.").unwrap_or_default();
    [header, qualified, outside, inside]
        .into_iter()
        .enumerate()
        .find_map(|(looseness, spelling)| {
            let spelling = plain(spelling);
            let rank = |headers: &str| {
                headers
                    .split_whitespace()
                    .position(|known| known == spelling)
            };
            layout
                .fields
                .iter()
                .find_map(|field| Some((field.name, rank(field.headers)? * 4 + looseness)))
        })
}

impl Choice {
    pub fn names(&self, header: &str) -> bool {
        !header.is_empty() && self.column.trim().eq_ignore_ascii_case(header)
    }
}

pub struct Matched {
    pub fields: Vec<Option<&'static str>>,
    /// Fields that two columns have an equal claim to.
    pub ambiguous: Vec<&'static str>,
}

pub fn match_columns(
    layout: &Layout,
    headers: &[String],
    choices: &[Choice],
) -> Result<Matched, Problem> {
    let mut claims: Vec<_> = headers
        .iter()
        .map(|header| recognise(layout, header).map(|(field, rank)| (field, rank + 1)))
        .collect();
    for choice in choices {
        let by_position = || {
            choice
                .column
                .trim()
                .parse::<usize>()
                .ok()?
                .checked_sub(1)
                .filter(|index| *index < headers.len())
        };
        let index =
            by_position().or_else(|| headers.iter().position(|header| choice.names(header)));
        let index = index.ok_or_else(|| {
            Problem::invalid(format!("The file has no column “{}”.", choice.column)).at("columns")
        })?;
        claims[index] = choice
            .field
            .as_deref()
            .map(|name| field_named(layout, name))
            .transpose()?
            .map(|field| (field, 0));
    }
    let mut matched = Matched {
        fields: vec![None; headers.len()],
        ambiguous: Vec::new(),
    };
    for field in layout.fields {
        let rank = |claim: &Option<(&str, usize)>| {
            claim
                .filter(|(name, _)| *name == field.name)
                .map(|(_, rank)| rank)
        };
        let best = claims.iter().filter_map(rank).min();
        let mut winners =
            (0..claims.len()).filter(|index| best.is_some() && rank(&claims[*index]) == best);
        match (winners.next(), winners.next()) {
            (Some(only), None) => matched.fields[only] = Some(field.name),
            (Some(_), Some(_)) => matched.ambiguous.push(field.name),
            _ => {}
        }
    }
    Ok(matched)
}

fn field_named(layout: &Layout, name: &str) -> Result<&'static str, Problem> {
    let all = || layout.fields.iter().map(|field| field.name);
    let unknown = || {
        format!(
            "There is no field “{name}”. The fields are {}.",
            all().collect::<Vec<_>>().join(", ")
        )
    };
    all()
        .find(|field| plain(field) == plain(name))
        .ok_or_else(|| Problem::invalid(unknown()).at("columns"))
}

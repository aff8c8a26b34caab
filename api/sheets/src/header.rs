//! Which column is which field.

use rules::{
    Problem,
    files::layouts::{FieldSpec, Layout},
    search_text,
};

use crate::{MAX_COLUMNS, qualifier};

/// An administrator's word on one column, in place of what its header suggests.
#[derive(Clone, Debug)]
pub struct Choice {
    /// Its header, or its position, counted from 1.
    pub column: String,
    /// None: do not use it.
    pub field: Option<String>,
}

impl Choice {
    /// A position names no header, or a row with the cell `1` would be taken for the header.
    pub fn names(&self, header: &str) -> bool {
        !self.is_position() && !header.is_empty() && self.column.trim().eq_ignore_ascii_case(header)
    }

    pub fn picks_by_number(&self, field: &str) -> bool {
        self.is_position() && self.field.as_deref().map(normalise) == Some(normalise(field))
    }

    fn is_position(&self) -> bool {
        self.column
            .trim()
            .parse()
            .is_ok_and(|position: usize| position <= MAX_COLUMNS)
    }

    fn column_index(&self, headers: &[String]) -> Result<usize, Problem> {
        if let Ok(position) = self.column.trim().parse::<usize>()
            && (1..=headers.len()).contains(&position)
        {
            return Ok(position - 1);
        }
        let index = headers.iter().position(|header| self.names(header));
        index.ok_or_else(|| {
            let message = format!("The file has no column “{}”.", self.column);
            Problem::invalid(message).at("columns")
        })
    }
}

/// A column's claim to be a field.
#[derive(Clone, Copy)]
pub struct Claim {
    field: &'static str,
    /// The lowest wins. A [`Choice`] has 0, and so beats every header.
    rank: usize,
}

impl Claim {
    /// `looseness` is below 4, and grows with what had to be taken off the header.
    fn new(field: &FieldSpec, position: usize, looseness: usize) -> Self {
        Self {
            field: field.name,
            rank: 1 + position * 4 + looseness,
        }
    }
}

pub struct Matched {
    /// For each column.
    pub fields: Vec<Option<&'static str>>,
    /// Fields that two columns have an equal claim to.
    pub ambiguous: Vec<&'static str>,
}

/// The field that a header names, ranked by how far down that field's list of headers it is.
pub fn recognise(layout: &Layout, header: &str) -> Option<Claim> {
    if header.len() > 200 {
        return None;
    }
    let unprefixed = header
        .trim_start_matches("user.")
        .trim_start_matches("profile.");
    if let Some((field, position)) = listed(layout, unprefixed) {
        return Some(Claim::new(
            field,
            position,
            usize::from(unprefixed != header),
        ));
    }

    // Exports add notes in brackets: `Email Address [Required]`, `Name [displayName] Required`.
    let (outside, rest) = header.split_once(['[', '('])?;
    let (inside, after) = rest.split_once([']', ')']).unwrap_or((rest, ""));
    if let Some((field, position)) = listed(layout, &format!("{inside}{outside}")) {
        return Some(Claim::new(field, position, 2));
    }
    if let Some((field, position)) = listed(layout, outside)
        && qualifier::is_harmless(inside, field)
        && !qualifier::is_anothers(after)
    {
        return Some(Claim::new(field, position, 2));
    }
    let (field, position) = listed(layout, inside)?;
    let is_own = qualifier::is_harmless(outside, field);
    is_own.then(|| Claim::new(field, position, 3))
}

/// The field that has this among its headers, and at which position.
fn listed(layout: &Layout, header: &str) -> Option<(&'static FieldSpec, usize)> {
    let header = normalise(header);
    layout.fields.iter().find_map(|field| {
        let position = field
            .headers
            .split_whitespace()
            .position(|known| known == header)?;
        Some((field, position))
    })
}

/// `Name` beside `Vorname` is a surname, and beside `Surname` a first name.
fn tell_name_by_its_neighbour(headers: &[String], claims: &mut [Option<Claim>]) {
    let has = |field: &str| claims.iter().flatten().any(|claim| claim.field == field);
    let part = match (has("first_name"), has("last_name")) {
        (true, false) => "last_name",
        (false, true) => "first_name",
        _ => return,
    };
    for (header, claim) in headers.iter().zip(claims) {
        if let Some(claim) = claim
            && claim.field == "name"
            && claim.rank > 0
            && ["name", "nom"].contains(&normalise(header).as_str())
        {
            claim.field = part;
        }
    }
}

pub fn match_columns(
    layout: &Layout,
    headers: &[String],
    choices: &[Choice],
) -> Result<Matched, Problem> {
    let mut claims: Vec<Option<Claim>> = headers
        .iter()
        .map(|header| recognise(layout, header))
        .collect();
    for choice in choices {
        let index = choice.column_index(headers)?;
        claims[index] = match &choice.field {
            Some(name) => Some(Claim {
                field: field_named(layout, name)?,
                rank: 0,
            }),
            None => None,
        };
    }

    tell_name_by_its_neighbour(headers, &mut claims);

    let mut matched = Matched {
        fields: vec![None; headers.len()],
        ambiguous: Vec::new(),
    };
    for field in layout.fields {
        let rank_of = |index: usize| match claims[index] {
            Some(claim) if claim.field == field.name => Some(claim.rank),
            _ => None,
        };
        let Some(best) = (0..claims.len()).filter_map(rank_of).min() else {
            continue;
        };
        let mut winners = (0..claims.len()).filter(|index| rank_of(*index) == Some(best));
        match (winners.next(), winners.next()) {
            (Some(only), None) => matched.fields[only] = Some(field.name),
            _ => matched.ambiguous.push(field.name),
        }
    }
    Ok(matched)
}

fn field_named(layout: &Layout, name: &str) -> Result<&'static str, Problem> {
    let wanted = normalise(name);
    for field in layout.fields {
        if normalise(field.name) == wanted {
            return Ok(field.name);
        }
    }
    let names: Vec<&str> = layout.fields.iter().map(|field| field.name).collect();
    let names = names.join(", ");
    let message = format!("There is no field “{name}”. The fields are {names}.");
    Err(Problem::invalid(message).at("columns"))
}

/// Lower case, letters and digits only, as a layout lists its headers.
pub fn normalise(text: &str) -> String {
    search_text(&text.replace('#', "no"))
        .chars()
        .filter(char::is_ascii_alphanumeric)
        .collect()
}

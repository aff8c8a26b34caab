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

impl Choice {
    pub fn names(&self, header: &str) -> bool {
        !header.is_empty() && self.column.trim().eq_ignore_ascii_case(header)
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
    // Exports add notes in brackets: `Email Address [Required]`, `Name [displayName] Required`.
    let mut parts = header.split(['[', ']', '(', ')']);
    let before_brackets = parts.next().unwrap_or_default();
    let in_brackets = parts.next().unwrap_or_default();
    let unprefixed = header.strip_prefix("user.").unwrap_or_default();

    let spellings = [header, unprefixed, before_brackets, in_brackets];
    for (looseness, spelling) in spellings.into_iter().enumerate() {
        let spelling = normalise(spelling);
        for field in layout.fields {
            let mut known_headers = field.headers.split_whitespace();
            if let Some(position) = known_headers.position(|known| known == spelling) {
                return Some(Claim {
                    field: field.name,
                    rank: 1 + position * spellings.len() + looseness,
                });
            }
        }
    }
    None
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
fn normalise(text: &str) -> String {
    search_text(&text.replace('#', "no"))
        .chars()
        .filter(char::is_ascii_alphanumeric)
        .collect()
}

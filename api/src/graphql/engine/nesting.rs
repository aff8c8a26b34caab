//! The parser recurses once for each bracket, so their depth is bounded before it runs.

use rules::{ErrorCode, Problem};

pub const MAX_NESTING: usize = 48;

pub fn check(query: &str) -> Result<(), Problem> {
    let (mut rest, mut depth) = (query.as_bytes(), 0usize);
    while let Some((first, after)) = rest.split_first() {
        rest = match first {
            b'#' => past(after, b"\n", b"\r", b"\0"),
            b'"' if after.starts_with(b"\"\"") => {
                past(&after[2..], b"\"\"\"", b"\"\"\"", b"\\\"\"\"")
            }
            b'"' => past_string(after),
            b'{' | b'[' | b'(' => {
                depth += 1;
                after
            }
            b'}' | b']' | b')' => {
                depth = depth.saturating_sub(1);
                after
            }
            _ => after,
        };
        if depth > MAX_NESTING {
            let message = format!(
                "The query nests brackets more than {MAX_NESTING} deep. The depth limit is 15 fields."
            );
            return Err(Problem::new(ErrorCode::LimitExceeded, message));
        }
    }
    Ok(())
}

/// What follows the first of two endings, where `escape` is none.
fn past<'a>(mut text: &'a [u8], end: &[u8], other_end: &[u8], escape: &[u8]) -> &'a [u8] {
    while !text.is_empty() {
        if let Some(rest) = text.strip_prefix(end).or(text.strip_prefix(other_end)) {
            return rest;
        }
        text = text.strip_prefix(escape).unwrap_or(&text[1..]);
    }
    text
}

fn past_string(mut text: &[u8]) -> &[u8] {
    loop {
        text = match text {
            [] => return text,
            [b'"', rest @ ..] => return rest,
            [b'\\', _, rest @ ..] | [_, rest @ ..] => rest,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::check;

    #[test]
    fn brackets_in_strings_and_comments_do_not_count_either_way() {
        let many = "[".repeat(100);
        assert!(
            check(&format!(
                "{{ a(b: \"\\\"{many}\", c: \"\"\"\\\"\"\"{many}\"\"\") }} # {many}"
            ))
            .is_ok()
        );
        assert!(check(&"[ \"]\" # ]\n".repeat(100)).is_err());
    }
}

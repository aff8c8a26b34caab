//! The parser recurses once for each bracket, so their depth is bounded before it runs.

use rules::{ErrorCode, Problem};

pub const MAX_NESTING: usize = 48;

pub fn check(query: &str) -> Result<(), Problem> {
    let mut rest = query.as_bytes();
    let mut depth = 0usize;
    while let Some((first, after)) = rest.split_first() {
        rest = match first {
            b'#' => past_comment(after),
            b'"' if after.starts_with(b"\"\"") => past_block_string(&after[2..]),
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
                "The query nests brackets more than {MAX_NESTING} deep. \
                 The depth limit is 15 fields."
            );
            return Err(Problem::new(ErrorCode::LimitExceeded, message));
        }
    }
    Ok(())
}

fn past_comment(text: &[u8]) -> &[u8] {
    match text.iter().position(|byte| matches!(byte, b'\n' | b'\r')) {
        Some(end) => &text[end + 1..],
        None => &[],
    }
}

fn past_block_string(mut text: &[u8]) -> &[u8] {
    loop {
        text = match text {
            [] => return text,
            [b'"', b'"', b'"', rest @ ..] => return rest,
            [b'\\', b'"', b'"', b'"', rest @ ..] | [_, rest @ ..] => rest,
        };
    }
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
        let query = format!("{{ a(b: \"\\\"{many}\", c: \"\"\"\\\"\"\"{many}\"\"\") }} # {many}");
        assert!(check(&query).is_ok());
        assert!(check(&"[ \"]\" # ]\n".repeat(100)).is_err());
    }
}

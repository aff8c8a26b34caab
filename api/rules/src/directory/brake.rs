//! When a directory asks for too much at once. A wrong filter or half a file looks just like a mass
//! dismissal.

/// The code of the warning which says that a sync waits for an administrator.
pub const BRAKE: &str = "BRAKE";

/// So few always pass, or a small company could lose no one.
const FEW: usize = 5;

/// What a directory's changes are measured against.
#[derive(Clone, Copy, Debug)]
pub struct Brake {
    /// The provider's people: its active Users, with those whom `already` has disabled.
    pub people: usize,
    /// How many have lost access a short while ago, and so count too.
    pub already: usize,
}

impl Brake {
    /// Whether it would be more than a fifth of the people, and more than a few.
    pub(super) fn holds(self, more: usize) -> bool {
        let all = self.already + more;
        more > 0 && all > FEW && all * 5 > self.people
    }
}

#[cfg(test)]
mod tests {
    use super::Brake;

    #[test]
    fn it_takes_more_than_a_fifth_and_more_than_five() {
        let holds = |people, already, more| Brake { people, already }.holds(more);

        assert!(!holds(5, 0, 5));
        assert!(holds(6, 0, 6));
        assert!(!holds(100, 0, 20));
        assert!(holds(100, 0, 21));
        assert!(holds(100, 20, 1));
        assert!(!holds(100, 30, 0));
    }
}

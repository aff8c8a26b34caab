//! Each change is made, undone and made again, and every table is compared each time.

use std::collections::BTreeSet;

use proptest::strategy::{BoxedStrategy, Strategy};

use super::{
    changes::{Change, first_people, of_kind},
    scene::Scene,
};
use crate::harness::{walks::Walk, *};

/// Most random changes are refused, so a round has many. It ends with the first that is made.
const ATTEMPTS: usize = 60;

#[derive(Debug)]
pub enum Step {
    Prepare(Change),
    BookWork { remainder: u8 },
    Attempt { round: usize, change: Change },
}

/// A round for each of these kinds of change. The maintenance system books work all the while.
pub fn steps(kinds: &[&str]) -> Vec<BoxedStrategy<Step>> {
    let mut steps: Vec<_> = first_people()
        .map(|change| change.prop_map(Step::Prepare).boxed())
        .collect();
    for (round, kind) in kinds.iter().enumerate() {
        if round % 8 == 0 {
            let booking = (0..6_u8).prop_map(|remainder| Step::BookWork { remainder });
            steps.push(booking.boxed());
        }
        let attempt = of_kind(kind).prop_map(move |change| Step::Attempt { round, change });
        steps.extend(vec![attempt.boxed(); ATTEMPTS]);
    }
    steps
}

pub struct Undoing {
    scene: Scene,
    pub rounds_made: BTreeSet<usize>,
}

impl Walk for Undoing {
    type Step = Step;

    async fn start(backend: Backend) -> Self {
        Self {
            scene: Scene::start(backend).await,
            rounds_made: BTreeSet::new(),
        }
    }

    fn skips(&self, step: &Step) -> bool {
        matches!(step, Step::Attempt { round, .. } if self.rounds_made.contains(round))
    }

    async fn take(&mut self, step: Step) {
        match step {
            Step::Prepare(change) => self.scene.prepare(change).await,
            Step::BookWork { remainder } => self.scene.book_work(remainder).await,
            Step::Attempt { round, change } => self.attempt(round, change).await,
        }
    }
}

impl Undoing {
    /// Some changes need something to act on: a broken link, a case, or a Labor without a User.
    async fn give_cause_for(&self, round: usize, change: &Change) {
        let site = &self.scene.site;
        match change {
            Change::Repair | Change::RelinkDatabase(_) => {
                site.sql(
                    "prod",
                    "UPDATE labor SET member_id = 0 WHERE member_id IS NOT NULL",
                )
                .await;
            }
            Change::ResolveCaseToUser { .. } | Change::ResolveCaseToLabor { .. } => {
                site.provision("new", &format!("stranger {round}"), "")
                    .await;
            }
            Change::DeleteLabor(_) | Change::CreateUser { .. } => {
                let input = json!({ "database": "test", "name": "Spare" });
                site.change("createLabor", json!({ "input": input })).await;
            }
            _ => {}
        }
    }

    async fn attempt(&mut self, round: usize, change: Change) {
        self.give_cause_for(round, &change).await;
        let (kind, given) = self.scene.mutation(change).await;
        let site = &self.scene.site;
        let before = site.tables().await;
        let answer = site.try_change(kind, given).await;
        let Some(applied) = answer.ok().filter(|done| done["change"].is_object()) else {
            assert_eq!(
                site.tables().await,
                before,
                "round {round}: a {kind} that made no change wrote something"
            );
            return;
        };
        let after = site.tables().await;
        assert_ne!(after, before);
        let undone = site.undo(&applied).await;
        assert_eq!(
            site.tables().await,
            before,
            "round {round}: undo of {applied}"
        );
        site.undo(&undone).await;
        assert_eq!(
            site.tables().await,
            after,
            "round {round}: redo of {applied}"
        );
        self.rounds_made.insert(round);
    }
}

//! The learners against the plain reference, on seeded random scenarios.

use std::sync::LazyLock;

use super::{LEARNERS, leaders, learn};
use crate::reference::learning::History;
use crate::reference::{self, Market, Setting, bill, dollars};
use crate::support::scenario::{Replay, Scenario, Trial};
use crate::support::{Row, assert_close, assert_near};

/// Each learner on each scenario.
fn replays() -> &'static [(&'static str, Replay)] {
    static REPLAYS: LazyLock<Vec<(&str, Replay)>> = LazyLock::new(|| {
        let scenarios = (0..12).map(Scenario::random).chain((1..3).map(Scenario::long));
        scenarios.flat_map(|scenario| LEARNERS.map(|learner| (learner, learn(&scenario, learner)))).collect()
    });
    &REPLAYS
}

/// A trial that the reference can replay.
struct Case<'a> {
    learner: &'a str,
    scenario: &'a Scenario,
    market: &'a Market,
    trial: &'a Trial,
}

fn each_case(mut check: impl FnMut(&Case)) {
    for (learner, Replay { scenario, trials, .. }) in replays() {
        let market = &Market::new(scenario);
        for trial in trials.iter().filter(|trial| reference::knows(trial.policy, trial.restart)) {
            check(&Case { learner, scenario, market, trial });
        }
    }
}

fn index(job: &Row) -> usize {
    job.int("row") as usize - 1
}

impl Case<'_> {
    /// Each job's reservation and cost under a setting of its own, in input order.
    fn replay(&self, settings: &[Setting]) -> Vec<(i64, i64)> {
        let Self { scenario, market, trial, .. } = self;
        let beta0s: Vec<i64> = settings.iter().map(|setting| setting.beta0).collect();
        let owned = reference::reserve_each(&scenario.jobs, trial.pool, &beta0s);
        let jobs = scenario.jobs.iter().zip(settings).zip(owned);
        jobs.map(|((job, &setting), owned)| {
            let leases = reference::leases(trial.policy, setting, market, trial.restart, job, owned);
            (owned, leases.iter().map(|lease| bill(trial.billing, market, lease).1).sum())
        })
        .collect()
    }

    /// Each job's cost if all run under the setting of this row of the sweep.
    fn fixed(&self, tried: &Row) -> Vec<i64> {
        self.replay(&vec![Setting::of(tried); self.scenario.jobs.len()]).iter().map(|job| job.1).collect()
    }

    fn history(&self) -> History {
        let jobs = &self.scenario.jobs;
        let columns: Vec<Vec<i64>> = self.trial.sweep.iter().map(|tried| self.fixed(tried)).collect();
        let costs: Vec<Vec<i64>> =
            (0..jobs.len()).map(|job| columns.iter().map(|column| column[job]).collect()).collect();
        History::new(self.learner, jobs, &costs, self.scenario.slot)
    }

    fn jobs_by(&self, key: impl Fn(&Row) -> i64) -> Vec<&Row> {
        let mut jobs: Vec<&Row> = self.trial.costs.iter().collect();
        jobs.sort_by_cached_key(|job| (key(job), index(job)));
        jobs
    }
}

#[test]
fn each_job_runs_under_its_draw_and_reserves_from_the_real_pool() {
    each_case(|case @ &Case { learner, trial, .. }| {
        let jobs = case.jobs_by(|job| job.int("row"));
        let drawn = jobs.iter().map(|job| Setting::of(&trial.sweep[trial.place(job.text("setting"))]));
        for (job, (owned, cost)) in jobs.iter().zip(case.replay(&drawn.collect::<Vec<_>>())) {
            assert_eq!(job.int("self_owned"), owned, "{learner} {trial:?} {job:?}");
            assert_close(job.float("cost"), dollars(cost), (learner, trial, job));
        }
    });
}

#[test]
fn the_sweep_is_the_same_as_without_a_learner() {
    for same_scenario in replays().chunks(LEARNERS.len()) {
        let best = same_scenario[0].1.scenario.clone().replay();
        for (learner, replay) in same_scenario {
            for (trial, best) in replay.trials.iter().zip(&best.trials) {
                assert_eq!(trial.sweep, best.sweep, "{learner} {trial:?}");
            }
        }
    }
}

#[test]
fn the_learning_table_adds_up() {
    each_case(|case @ &Case { learner, trial, .. }| {
        let (rows, jobs) = (&trial.learning, case.jobs_by(|job| job.time("arrival")));
        assert!((1..=500).contains(&rows.len()), "{learner} {trial:?}");
        assert!(rows.is_sorted_by(|a, b| a.int("jobs") < b.int("jobs") && a.time("time") <= b.time("time")));
        let fixed = trial.sweep.iter().map(|tried| (case.fixed(tried), Setting::of(tried)));
        let (best, _) = fixed.min_by_key(|(costs, setting)| (costs.iter().sum::<i64>(), *setting)).unwrap();
        let paid: Vec<(f64, i64)> = jobs.iter().map(|job| (job.float("cost"), best[index(job)])).collect();
        for row in rows {
            let (counted, context) = (row.int("jobs") as usize, (learner, trial, row));
            let (cost, best) = paid[..counted].iter().fold((0.0, 0), |sum, job| (sum.0 + job.0, sum.1 + job.1));
            assert_close(row.float("cumulative_cost"), cost, context);
            assert_close(row.float("best_fixed_cost"), dollars(best), context);
            assert_close(row.float("regret"), cost - dollars(best), context);
            if counted < jobs.len() {
                assert_eq!(row.time("time"), jobs[counted - 1].time("arrival"), "{context:?}");
            }
        }
        let last = rows.last().unwrap();
        assert_eq!(last.int("jobs"), trial.summary.int("jobs"), "{learner} {trial:?}");
        assert_eq!(last.text("setting_1"), trial.summary.text("setting"), "{learner} {trial:?}");
        assert_close(last.float("cumulative_cost"), trial.summary.float("cost"), (learner, trial));
    });
}

#[test]
fn every_row_lists_the_leading_weights_of_its_time() {
    each_case(|case @ &Case { learner, trial, .. }| {
        let history = case.history();
        assert_eq!(trial.learning.last().unwrap().time("time"), history.end(), "{learner} {trial:?}");
        for row in &trial.learning {
            let (weights, leaders) = (history.at(row.time("time")), leaders(row));
            let mut ranked = weights.to_vec();
            ranked.sort_by(|a, b| b.total_cmp(a));
            assert_eq!(leaders.len(), ranked.len().min(3), "{learner} {trial:?} {row:?}");
            for ((setting, weight), ranked) in leaders.into_iter().zip(ranked) {
                assert_near(weight, weights[trial.place(setting)], 1e-8, (learner, trial, row));
                assert_near(weight, ranked, 1e-8, (learner, trial, row));
            }
        }
    });
}

/// Each setting is drawn as often as its weights predict, to five standard deviations.
#[test]
fn jobs_draw_by_weight() {
    each_case(|case @ &Case { learner, trial, .. }| {
        let history = case.history();
        for (place, tried) in trial.sweep.iter().enumerate() {
            let chances = || trial.costs.iter().map(|job| history.at(job.time("arrival"))[place]);
            let deviation = chances().map(|chance| chance * (1.0 - chance)).sum::<f64>().sqrt();
            let drawn = trial.costs.iter().filter(|job| job.text("setting") == tried.text("setting")).count();
            assert_near(drawn as f64, chances().sum(), 5.0 * deviation + 1.0, (learner, trial, tried));
        }
    });
}

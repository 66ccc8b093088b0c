//! Times contenders in turns, so that a slow moment of the machine hits them all.

use std::time::{Duration, Instant};

/// One thing to time. It includes dropping its result.
pub type Job<'a> = Box<dyn Fn() + 'a>;

/// The least time that one sample takes, so that the clock's grain does not matter.
const SAMPLE: Duration = Duration::from_millis(2);

/// The seconds that one call of each job takes.
///
/// The first job's is its fastest sample. Each other's is that, times the median over the rounds
/// of its ratio to the first, which holds still while a shared machine changes speed.
pub fn interleaved(jobs: &[&Job<'_>], rounds: usize) -> Vec<f64> {
    let calls: Vec<u32> =
        jobs.iter().map(|job| (SAMPLE.as_secs_f64() / sample(job, 1)).ceil() as u32).collect();
    let warm_sample = |(job, &calls): (&&Job<'_>, &u32)| {
        // The call before leaves the caches and the allocator as this job would.
        job();
        sample(job, calls)
    };
    let rounds: Vec<Vec<f64>> =
        (0..rounds).map(|_| jobs.iter().zip(&calls).map(warm_sample).collect()).collect();
    let fastest =
        rounds.iter().filter_map(|round| round.first().copied()).fold(f64::INFINITY, f64::min);
    let median_ratio = |job: usize| {
        let mut ratios: Vec<f64> = rounds.iter().map(|round| round[job] / round[0]).collect();
        ratios.sort_by(f64::total_cmp);
        ratios[ratios.len() / 2]
    };
    (0..jobs.len()).map(|job| fastest * median_ratio(job)).collect()
}

fn sample(job: &Job<'_>, calls: u32) -> f64 {
    let start = Instant::now();
    (0..calls).for_each(|_| job());
    start.elapsed().as_secs_f64() / f64::from(calls)
}

/// A job that keeps `work` from being optimised away.
pub fn job<'a, T>(work: impl Fn() -> T + 'a) -> Job<'a> {
    Box::new(move || drop(std::hint::black_box(work())))
}

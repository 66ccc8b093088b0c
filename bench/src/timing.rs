//! Times contenders in turns, so that a slow moment of the machine hits them all.

use std::time::{Duration, Instant};

/// One thing to time. It includes dropping its result.
pub type Job<'a> = Box<dyn Fn() + 'a>;

/// The least time that one sample takes, so that the clock's grain does not matter.
const SAMPLE: Duration = Duration::from_millis(2);

/// The seconds that one call of each job takes: the fastest of `rounds` samples.
pub fn interleaved(jobs: &[&Job<'_>], rounds: usize) -> Vec<f64> {
    let calls: Vec<u32> =
        jobs.iter().map(|job| (SAMPLE.as_secs_f64() / sample(job, 1)).ceil() as u32).collect();
    let mut best = vec![f64::INFINITY; jobs.len()];
    for _ in 0..rounds {
        for ((job, &calls), best) in jobs.iter().zip(&calls).zip(&mut best) {
            // The call before leaves the caches and the allocator as this job would.
            job();
            *best = best.min(sample(job, calls));
        }
    }
    best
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

//! Workloads, contenders and timing, shared by the benchmark programs.

pub mod contenders;
pub mod pair;
pub mod table;
pub mod timing;
pub mod workloads;

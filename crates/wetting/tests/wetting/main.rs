//! Wetted surfaces against areas and volumes that are known by other means.

mod blocks;
mod common;
mod curved;
mod scans;
mod sheets;

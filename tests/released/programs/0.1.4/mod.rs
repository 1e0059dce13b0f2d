//! Programs written against version 0.1.4. Never edit them.

mod frequencies;
mod jobs;

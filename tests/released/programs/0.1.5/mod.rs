//! Programs written against version 0.1.5. Never edit them.

mod edges;

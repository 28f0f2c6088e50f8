//! Exports to HIP and GRASShopper, and the drivers that run them.

//! The prover. It alone decides that an entry is correct, and it sees only the IR and arithmetic.

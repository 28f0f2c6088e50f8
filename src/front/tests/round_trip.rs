//! What the printer writes is read back as the same thing.

use super::{acceptance_programs, load};
use crate::ir::{StmtKind, walk};

#[test]
fn acceptance_entries_stay_inside_the_subset() {
    let mut entries = 0;
    for path in acceptance_programs() {
        let program = load(&path).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(program.warnings, []);
        for (entry, _) in program.procedures.iter_enumerated().filter(|(_, proc)| proc.is_entry()) {
            entries += 1;
            for proc in program.reachable(entry) {
                walk(program.procedures[proc].stmts(), &mut |stmt| {
                    assert!(!matches!(stmt.kind, StmtKind::Unsupported(_)), "{}: {stmt:?}", path.display());
                });
            }
        }
    }
    assert_eq!(entries, 1 + 110 + 15 + 16);
}

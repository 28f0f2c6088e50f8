use super::{Draft, Setback};
pub(super) fn trace(
    repairs: &super::repair::Repairs,
    draft: &Draft,
    job: &crate::prove::Job,
    setback: &Setback,
) {
    let Ok(level) = std::env::var("TRACE") else { return };
    let (theory, learned) = (draft.theory, draft.contracts(job, |_| false));
    eprintln!(
        "--- {repairs:?}: {:?} line {} {:?}",
        setback.failure.obligation, setback.failure.span.line, setback.failure.task
    );
    for (proc, c) in if level == "2" { &setback.learned.contracts } else { &learned.contracts } {
        eprintln!(
            "   L{} {}",
            theory.program.procedures[*proc].span.line,
            crate::ir::print::contract(theory.program, *proc, c)
        );
    }
    if let Some(d) = setback.failure.describe(theory.program) {
        let mut p = crate::ir::print::Printer::new(theory.program, None, &d.logicals);
        d.logicals.indices().for_each(|l| p.known(l));
        eprintln!(
            "   known {}\n   missing {:?}",
            p.formula(&d.known.into()),
            d.missing.map(|m| p.formula(&m.into()))
        );
    }
}

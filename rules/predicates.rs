// Inductive predicates, whatever their definitions. `matcher` knows those, and matches one case at a time.
//
// Only what is demanded is derived. A demand is a predicate, a heap, and the references that say where an
// instance starts and ends. All other parameters are outputs, so that a cycle cannot make the demands go on.

#[allow(clippy::all)]
fn derive(matcher: &mut Matcher, demands: Vec<(DemandId,)>) -> Vec<(DemandId, MatchId)> {
    let program = ascent::ascent_run! {
        /// A predicate is asked about at a root in some heap.
        relation demand(DemandId) = demands;
        /// A case that is matched up to the instances that it still needs.
        relation partial(MatchId);
        /// The demand must be answered before the match can go on.
        relation waits(DemandId, MatchId);
        /// The predicate holds, with the cells and arguments of this match.
        relation holds(DemandId, MatchId);

        // A demand tries every case of its predicate on the cells at hand.
        partial(m) <-- demand(d), for m in matcher.open(*d);

        // A match that needs an instance demands it and waits.
        demand(inner), waits(inner, m) <-- partial(m), if let Some(inner) = matcher.wanted(*m);

        // It goes on with each answer that agrees with it and owns other cells.
        partial(next) <-- waits(inner, m), holds(inner, answer), for next in matcher.absorb(*m, *answer);

        // A match that needs nothing more is an answer.
        holds(d, m) <-- partial(m), if let Some(d) = matcher.close(*m);
    };
    program.holds
}

// Inductive predicates, whatever their definitions: those are the facts of `case`.
// Only what is demanded is derived. Integers are outputs, so that a cycle cannot make the demands go on.

#[allow(clippy::all)]
fn derive(
    matcher: &Matcher,
    cases: Vec<(PredId, usize)>,
    queries: Vec<(Query,)>,
) -> Vec<(Query, Rc<Instance>)> {
    let program = ascent::ascent_run! {
        /// One alternative of a predicate's definition.
        relation case(PredId, usize) = cases;
        /// A predicate is asked about at a root in some heap.
        relation demand(Query) = queries;
        /// A case that is matched up to the instances that it still needs.
        relation partial(Query, Rc<Match>);
        /// The first query must be answered before the match for the second can go on.
        relation waits(Query, Query, Rc<Match>);
        /// The predicate holds of these cells, with these arguments.
        relation holds(Query, Rc<Instance>);

        // A demand tries every case of its predicate on the cells at hand.
        partial(q, m) <-- demand(q), let p = q.pred, case(p, c), if let Some(m) = matcher.open(q, *c);

        // A match that needs an instance demands it and waits.
        demand(inner), waits(inner, q, m) <-- partial(q, m), if let Some(inner) = matcher.wanted(q, m);

        // It goes on with each answer that agrees with it and owns other cells.
        partial(q, next) <-- waits(inner, q, m), holds(inner, answer), if let Some(next) = matcher.absorb(q, m, answer);

        // A match that needs nothing more is an answer.
        holds(q, answer) <-- partial(q, m), if let Some(answer) = matcher.close(m);
    };
    program.holds
}

// The slice: the variables that the postcondition or some check depends on, before each statement.
// The statements of all procedures are numbered together, and each procedure has a node for its end.

ascent::ascent! {
    pub struct Relevance;

    /// Control can go from the first node to the second.
    relation next(Node, Node);
    /// The node branches on the variable, follows it, stores it or asserts something of it.
    relation checks(Node, VarId);
    /// The node overwrites the variable.
    relation assigns(Node, VarId);
    /// The node computes the first variable from the second.
    relation flows(Node, VarId, VarId);
    /// The call computes, from the variable, a parameter of the procedure that starts at the second node.
    relation passes(Node, VarId, Node, VarId);
    /// The call assigns to the variable a result of the procedure that ends at the second node.
    relation receives(Node, VarId, Node, VarId);
    relation relevant(Node, VarId);

    // What a statement checks is relevant before it.
    relevant(s, v) <-- checks(s, v);

    // A variable stays relevant back to where it is assigned.
    relevant(s, v) <-- relevant(t, v), next(s, t), !assigns(s, v);

    // There, whatever it is computed from becomes relevant.
    relevant(s, from) <-- relevant(t, to), next(s, t), flows(s, to, from);

    // An argument is relevant if the parameter is.
    relevant(s, v) <-- relevant(start, param), passes(s, v, start, param);

    // A result is relevant if the variable that receives it is.
    relevant(end, out) <-- relevant(t, v), next(s, t), receives(s, v, end, out);
}

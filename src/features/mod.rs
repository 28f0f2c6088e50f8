//! Memory graphs as Datalog facts, and the features that rules compute from them.

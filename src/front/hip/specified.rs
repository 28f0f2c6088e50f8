//! The contracts that the assertions in a body refer to.

use std::collections::BTreeMap;

use super::ast::Term;
use super::contract::Written;
use crate::ir::{BinOp, Contract, Decl, Expr, Type, VarId};

/// The contracts of a procedure or loop, with the ghosts that its body needs so far.
pub struct Specified {
    contracts: Vec<Written>,
    pub ghosts: BTreeMap<(String, Type), VarId>,
    /// The ghost that holds the number, from 1, of the contract in force.
    pub selector: Option<VarId>,
}

/// The logical variables of a contract that a statement names.
pub type Named = Vec<(String, Type)>;

impl Specified {
    pub fn new(contracts: Vec<Written>) -> Specified {
        Specified { contracts, ghosts: BTreeMap::new(), selector: None }
    }

    pub fn into_contracts(self) -> Vec<Contract> {
        let contracts =
            self.contracts.into_iter().zip(1..).map(|(Written { mut contract, names, .. }, number)| {
                for (name, id) in names {
                    let ghost = self.ghosts.get(&(name, contract.logicals[id].ty));
                    contract.ghosts.extend(ghost.map(|var| (id, *var)));
                }
                if let Some(selector) = self.selector {
                    let id = contract.logicals.push(Decl::new("contract", Type::Int));
                    let fact = Expr::binary(BinOp::Eq, Expr::Logical(id), Expr::Int(number));
                    contract.requires.cases.iter_mut().for_each(|case| case.pure.push(fact.clone()));
                    contract.ghosts.push((id, selector));
                }
                contract
            });
        contracts.collect()
    }

    /// For each contract, what `terms` name of it; nothing if the label belongs to other contracts.
    pub fn readings(&self, label: Option<&str>, terms: &[&Term]) -> Vec<Option<Named>> {
        let used: std::collections::BTreeSet<&str> = terms.iter().flat_map(|term| term.names()).collect();
        let readings = self.contracts.iter().map(|written| {
            let names = written.names.iter().filter(|(name, _)| used.contains(name.as_str()));
            let named = names.map(|(name, id)| (name.clone(), written.contract.logicals[*id].ty));
            (label.is_none() || label == written.label.as_deref()).then(|| named.collect())
        });
        readings.collect()
    }
}

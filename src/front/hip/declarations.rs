//! Data types, predicates and lemmas.

use index_vec::IndexVec;

use super::ast::{self, Part, Term, TermKind, WrittenType};
use super::check_distinct;
use super::formula::{Bindings, Reader};
use super::lexer::Token;
use super::logicals::Logicals;
use super::parse::parse;
use super::split::{Declaration, Kind, extent};
use super::types::Knowledge;
use super::unit::Unit;
use crate::front::spec::{Mistake, mistake};
use crate::ir::{Class, Decl, Expr, Formula, Lemma, LogicalId, PredId, Predicate, Type};

/// A predicate whose types may still depend on those of others.
struct Definition {
    logicals: Logicals,
    body: Formula,
    invariant: Formula,
}

impl Unit<'_> {
    /// Notes the names that unmodelled declarations introduce, so that none is taken for a logical variable.
    pub(super) fn foreign_declarations(&mut self, declarations: &[Declaration]) {
        for declaration in declarations {
            let Kind::Foreign(feature) = declaration.kind else { continue };
            self.warn(extent(declaration.tokens), format!("this declaration is left out: {feature}"));
            if matches!(self.written(declaration.tokens[0].at), "enum" | "const" | "logical") {
                self.disown(declaration, feature);
            } else {
                self.foreign.insert(self.written(declaration.name).into(), feature.into());
            }
        }
    }

    /// Makes every name in `declaration` one that cannot be used, for the given reason.
    pub(super) fn disown(&mut self, declaration: &Declaration, reason: &str) {
        for lexeme in declaration.tokens.iter().filter(|lexeme| lexeme.token == Token::Name) {
            self.foreign.insert(self.written(lexeme.at).into(), reason.into());
        }
    }

    /// Reads the data types. One with a field of a type that is left out is left out too.
    pub(super) fn data_types(&mut self, declarations: &[Declaration]) {
        let mut read = Vec::new();
        for declaration in declarations.iter().filter(|d| matches!(d.kind, Kind::Data)) {
            let pick = |part| if let Part::Data(data) = part { Some(data) } else { None };
            let data = parse(self.text, declaration.tokens, pick);
            match data.and_then(|data| check_distinct(data.fields.iter().map(|f| &f.1)).map(|()| data)) {
                Ok(data) => read.push((declaration, data)),
                Err(error) => self.leave_out_data(declaration, error),
            }
        }
        loop {
            let names = read.iter().map(|(declaration, _)| self.written(declaration.name).to_owned());
            self.classes = names.zip((0..).map(crate::ir::ClassId::new)).collect();
            let mut classes = IndexVec::new();
            let count = read.len();
            read.retain(|(declaration, data)| match self.class(declaration, data) {
                Ok(class) => {
                    classes.push(class);
                    true
                }
                Err(error) => {
                    self.leave_out_data(declaration, error);
                    false
                }
            });
            if read.len() == count {
                self.program.classes = classes;
                return;
            }
        }
    }

    fn class(&self, declaration: &Declaration, data: &ast::Data) -> Result<Class, Mistake> {
        let name = self.written(declaration.name).to_owned();
        let fields =
            data.fields.iter().map(|(ty, name)| self.declare(ty, &name.text)).collect::<Result<_, _>>()?;
        Ok(Class::new(name, fields, self.span(extent(declaration.tokens))))
    }

    fn leave_out_data(&mut self, declaration: &Declaration, error: Mistake) {
        let name = self.written(declaration.name);
        self.warn(error.at, format!("the data type `{name}` is left out: {}", error.message));
        self.classes.remove(name);
        self.foreign.insert(name.into(), error.message);
    }

    /// Reads the predicates all together, since the types of one follow from its uses of others.
    pub(super) fn views(&mut self, declarations: &[Declaration]) {
        let views = declarations.iter().filter(|d| matches!(d.kind, Kind::View));
        let views: Vec<_> = views.filter_map(|declaration| self.announce(declaration)).collect();
        let definitions: Vec<_> = views.iter().map(|(id, view)| (*id, self.definition(*id, view))).collect();
        for (id, definition) in definitions {
            match definition {
                Ok(definition) => self.define(id, definition),
                Err(error) => self.leave_out_view(id, error),
            }
        }
        let predicates = &mut self.program.predicates;
        let mut users = IndexVec::<PredId, Vec<PredId>>::from_vec(vec![Vec::new(); predicates.len()]);
        for (id, predicate) in predicates.iter_enumerated() {
            predicate.body.predicates().for_each(|used| users[used].push(id));
        }
        let mut lost: Vec<PredId> =
            predicates.indices().filter(|id| predicates[*id].unsupported.is_some()).collect();
        while let Some(id) = lost.pop() {
            for &user in &users[id] {
                if predicates[user].unsupported.is_none() {
                    predicates[user].unsupported = predicates[id].unsupported.clone();
                    predicates[user].body.cases.clear();
                    lost.push(user);
                }
            }
        }
    }

    /// Gives the predicate its number and its parameters their types, as far as these are written.
    fn announce(&mut self, declaration: &Declaration) -> Option<(PredId, ast::View)> {
        let name = self.written(declaration.name).to_owned();
        let id = self.program.predicates.push(Predicate {
            name: name.clone(),
            logicals: IndexVec::new(),
            arity: 0,
            body: Formula { cases: Vec::new() },
            claims: Vec::new(),
            unsupported: None,
            span: self.span(extent(declaration.tokens)),
        });
        self.predicates.insert(name, id);
        self.parameter_types.push(vec![self.types.fresh(Knowledge::Reference)]);
        let pick = |part| if let Part::View(view) = part { Some(view) } else { None };
        let view = parse(self.text, declaration.tokens, pick).and_then(|view| {
            check_distinct(view.params.iter().map(|param| &param.name))?;
            for param in &view.params {
                let knowledge = self.written_type(param.ty.as_ref())?;
                self.parameter_types[id].push(self.types.fresh(knowledge));
            }
            Ok((id, view))
        });
        view.map_err(|error| self.leave_out_view(id, error)).ok()
    }

    fn written_type(&mut self, ty: Option<&WrittenType>) -> Result<Knowledge, Mistake> {
        Ok(match ty {
            None => Knowledge::Nothing,
            Some(WrittenType::Named(name)) => Knowledge::Is(self.type_named(name)?),
            Some(WrittenType::Bag(None)) => Knowledge::Bag(self.types.fresh(Knowledge::Element)),
            Some(WrittenType::Bag(Some(name))) => match self.type_named(name)? {
                Type::Bool => return mistake(name.at, "bags of booleans"),
                element => Knowledge::Bag(self.types.known(element)),
            },
        })
    }

    fn definition(&mut self, id: PredId, view: &ast::View) -> Result<Definition, Mistake> {
        let mut logicals = Logicals::default();
        let names = ["self"].into_iter().chain(view.params.iter().map(|param| param.name.text.as_str()));
        for (name, &slot) in names.zip(&self.parameter_types[id]) {
            let param = logicals.add(name, slot);
            logicals.visible.insert(name.into(), param);
        }
        let mut reader = Reader { unit: self, logicals: &mut logicals, bindings: &Bindings::new() };
        let body = reader.existential(exact(&view.body)?)?;
        let invariant =
            view.invariant.as_ref().map_or(Ok(Formula::emp()), |term| reader.existential(term))?;
        Ok(Definition { logicals, body, invariant })
    }

    fn define(&mut self, id: PredId, Definition { logicals, mut body, mut invariant }: Definition) {
        let logicals = logicals.finish(self, [&mut body, &mut invariant]);
        let arity = self.parameter_types[id].len();
        let on_params = |claim: &Expr| {
            (arity..logicals.len()).all(|n| !claim.mentions(&Expr::Logical(LogicalId::new(n))))
        };
        let (claims, others): (Vec<Expr>, _) = invariant.exprs().cloned().partition(on_params);
        let predicate = &mut self.program.predicates[id];
        if !others.is_empty() {
            let warning = "the part of this `inv` that names more than the parameters is left out";
            self.program.warnings.push((predicate.span, warning.into()));
        }
        if !matches!(logicals[0].ty, Type::Ref(_)) {
            predicate.unsupported =
                Some(format!("the predicate `{}`, whose root has no data type", predicate.name));
        }
        *predicate = Predicate { logicals, arity, body, claims, ..predicate.clone() };
    }

    fn leave_out_view(&mut self, id: PredId, error: Mistake) {
        let name = self.program.predicates[id].name.clone();
        self.warn(error.at, format!("the predicate `{name}` is left out: {}", error.message));
        self.program.predicates[id].unsupported =
            Some(format!("{} (in the predicate `{name}`)", error.message));
    }

    pub(super) fn lemmas(&mut self, declarations: &[Declaration]) {
        for declaration in declarations.iter().filter(|d| matches!(d.kind, Kind::Lemma)) {
            let pick = |part| if let Part::Lemma(lemma) = part { Some(lemma) } else { None };
            let read = parse(self.text, declaration.tokens, pick).and_then(|lemma| {
                let ways =
                    [(lemma.forward, &lemma.left, &lemma.right), (lemma.backward, &lemma.right, &lemma.left)];
                ways.iter().filter(|way| way.0).try_for_each(|way| self.lemma(way.1, way.2, declaration))
            });
            if let Err(error) = read {
                self.warn(error.at, format!("this lemma is left out: {}", error.message));
            }
        }
    }

    /// Adds a lemma for each alternative of the premise.
    fn lemma(&mut self, premise: &Term, conclusion: &Term, declaration: &Declaration) -> Result<(), Mistake> {
        let mut logicals = Logicals::default();
        let mut reader = Reader { unit: self, logicals: &mut logicals, bindings: &Bindings::new() };
        let mut premise = reader.formula(exact(premise)?)?;
        let mut conclusion = reader.existential(exact(conclusion)?)?;
        let logicals: IndexVec<LogicalId, Decl> = logicals.finish(self, [&mut premise, &mut conclusion]);
        let span = self.span(extent(declaration.tokens));
        let lemma =
            |premise| Lemma { logicals: logicals.clone(), premise, conclusion: conclusion.clone(), span };
        self.program.lemmas.extend(premise.cases.into_iter().map(lemma));
        Ok(())
    }
}

/// Predicates and lemmas speak of exactly the cells that they name.
fn exact(term: &Term) -> Result<&Term, Mistake> {
    match term.contains(|kind| matches!(kind, TermKind::AnyHeap)) {
        true => mistake(term.at, "`htrue` outside a contract"),
        false => Ok(term),
    }
}

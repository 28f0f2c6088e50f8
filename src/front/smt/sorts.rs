//! Sorts, records and the heap, as classes.
//!
//! Each declared sort is a class, whose references are its locations. If a location may hold one of several
//! kinds of record, the class has the fields of them all and a tag, and the fields of the other kinds are 0.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::sexp::{Form, Outcome, Sexp};
use crate::front::source::MAX_VARIABLES;
use crate::ir::{Atom, Class, ClassId, Decl, Expr, FieldId, Span, Type};

#[derive(Clone, Copy)]
enum Sort {
    Value(Type),
    /// A position in [`Sorts::datatypes`].
    Datatype(usize),
}

/// One kind of record that a location may hold.
pub struct Record<'t> {
    /// `None` for a bare value.
    pub constructor: Option<&'t str>,
    pub class: ClassId,
    pub fields: Vec<(FieldId, Type)>,
}

#[derive(Default)]
pub struct Sorts<'t> {
    pub classes: IndexVec<ClassId, Class>,
    pub records: Vec<Record<'t>>,
    names: FxHashMap<&'t str, Sort>,
    /// The constructors of each, with their fields.
    datatypes: Vec<Vec<(&'t str, Vec<Decl>)>>,
}

impl<'t> Sorts<'t> {
    fn sort(&self, sexp: &Sexp) -> Outcome<Sort> {
        match sexp.form {
            Form::Symbol("Int") => Ok(Sort::Value(Type::Int)),
            Form::Symbol("Bool") => Ok(Sort::Value(Type::Bool)),
            Form::Symbol("Real" | "String") | Form::List(_) => Err(sexp.unsupported("this sort")),
            _ => {
                let name = sexp.symbol()?;
                let sort = self.names.get(name).copied();
                sort.ok_or_else(|| sexp.invalid(format!("the sort `{name}` is not declared")))
            }
        }
    }

    /// The type of a variable or field of this sort.
    pub fn ty(&self, sexp: &Sexp) -> Outcome<Type> {
        match self.sort(sexp)? {
            Sort::Value(ty) => Ok(ty),
            Sort::Datatype(_) => Err(sexp.unsupported("a record anywhere but in `pto`")),
        }
    }

    /// The declarations `((name sort) ...)`.
    pub fn decls(&self, pairs: &[Sexp<'t>]) -> Outcome<Vec<(&'t str, Type)>> {
        let decl = |pair: &Sexp<'t>| {
            let [name, sort] = pair.tuple()?;
            Ok((name.symbol()?, self.ty(sort)?))
        };
        pairs.iter().map(decl).collect()
    }

    /// The sort as the script writes it.
    pub fn name(&self, ty: Type) -> &str {
        match ty {
            Type::Ref(class) => &self.classes[class].name,
            Type::Bool => "Bool",
            Type::Int | Type::Opaque | Type::Collection(_) => "Int",
        }
    }

    /// Whether `name` is a constructor or a selector.
    pub fn is_record_function(&self, name: &str) -> bool {
        let mut constructors = self.datatypes.iter().flatten();
        constructors.any(|(own, fields)| *own == name || fields.iter().any(|field| field.name == name))
    }

    fn declare(&mut self, sexp: &Sexp<'t>, arity: Option<&Sexp>, sort: Sort) -> Outcome<()> {
        match arity.map(|arity| (arity, &arity.form)) {
            None | Some((_, Form::Numeral("0"))) => {}
            Some((arity, Form::Numeral(_))) => return Err(arity.unsupported("a sort with parameters")),
            Some((arity, _)) => return Err(arity.invalid("expected the number of the sort's parameters")),
        }
        let name = sexp.symbol()?;
        if matches!(name, "Int" | "Bool") || self.names.insert(name, sort).is_some() {
            return Err(sexp.invalid(format!("the sort `{name}` is already declared")));
        }
        Ok(())
    }

    pub fn declare_sort(&mut self, name: &Sexp<'t>, arity: &Sexp) -> Outcome<()> {
        self.declare(name, Some(arity), Sort::Value(Type::Ref(self.classes.next_idx())))?;
        let (name, fields) = (name.symbol()?.to_owned(), IndexVec::new());
        self.classes.push(Class::new(name, fields, Span::NONE));
        Ok(())
    }

    /// Declares datatypes, each given by its name, its arity and its list of constructors.
    pub fn declare_datatypes(&mut self, all: &[(&Sexp<'t>, Option<&Sexp>, &Sexp<'t>)]) -> Outcome<()> {
        for (index, &(name, arity, _)) in all.iter().enumerate() {
            self.declare(name, arity, Sort::Datatype(self.datatypes.len() + index))?;
        }
        for (_, _, constructors) in all {
            let constructor = |sexp: &Sexp<'t>| {
                let (name, fields) = sexp.call()?;
                Ok((name, self.decls(fields)?.into_iter().map(|(name, ty)| Decl::new(name, ty)).collect()))
            };
            let constructors = constructors.list()?.iter().map(constructor).collect::<Outcome<_>>()?;
            self.datatypes.push(constructors);
        }
        Ok(())
    }

    /// Reads the pairs `(location data)` of `declare-heap`.
    pub fn declare_heap(&mut self, pairs: &[Sexp<'t>]) -> Outcome<()> {
        for pair in pairs {
            let [location, data] = pair.tuple()?;
            let Type::Ref(class) = self.ty(location)? else {
                return Err(location.unsupported("a location that is not of a declared sort"));
            };
            let kinds = match self.sort(data)? {
                Sort::Value(ty) => vec![(None, vec![Decl::new("value", ty)])],
                Sort::Datatype(at) => {
                    self.datatypes[at].iter().map(|(name, fields)| (Some(*name), fields.clone())).collect()
                }
            };
            for (constructor, decls) in kinds {
                let fields = &mut self.classes[class].fields;
                if fields.len() + decls.len() + self.records.len() > MAX_VARIABLES {
                    return Err(
                        pair.unsupported(format!("a heap with over {MAX_VARIABLES} records and fields"))
                    );
                }
                if self.records.iter().any(|old| (old.class, old.constructor) == (class, constructor)) {
                    return Err(pair.invalid("this sort of location already holds such a value"));
                }
                let fields = decls.into_iter().map(|decl| (fields.push(decl.clone()), decl.ty)).collect();
                self.records.push(Record { constructor, class, fields });
            }
        }
        for (id, class) in self.classes.iter_mut_enumerated() {
            if self.records.iter().filter(|record| record.class == id).count() > 1 {
                class.fields.push(Decl::new("$kind", Type::Int));
            }
        }
        Ok(())
    }

    /// The cell at `root` that holds the record at this position, with a value for each of its fields.
    pub fn cell(&self, root: Expr, position: usize, values: Vec<Expr>) -> Atom {
        let record = &self.records[position];
        let zero = |decl: &Decl| match decl.ty {
            Type::Ref(_) => Expr::Null,
            Type::Bool => Expr::Bool(false),
            Type::Int | Type::Opaque | Type::Collection(_) => Expr::Int(0),
        };
        let decls = self.classes[record.class].fields.iter_enumerated();
        let mut fields: Vec<_> = decls.map(|(field, decl)| (field, zero(decl))).collect();
        let is_tagged = fields.len() > record.fields.len();
        if let Some((_, tag)) = fields.last_mut().filter(|_| is_tagged) {
            *tag = Expr::Int(position as i64);
        }
        for ((field, _), value) in record.fields.iter().zip(values) {
            fields[field.index()].1 = value;
        }
        Atom::Cell { root, class: record.class, fields }
    }
}

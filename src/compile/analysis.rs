//! What the code generator must know of a procedure's variables before it starts: which need a box
//! or a check, when each internal procedure is made, and which of those are only loops or can be copied.
//!
//! An analysis covers one procedure that lies outside all local scopes, with all that is inside it.
//! It is made when that procedure is compiled and dropped afterwards. Only a procedure that can refer
//! to no local variable is left to be compiled later, so two compilations share nothing.

use crate::expand::core::{Expr, Form, Lambda, Statement, Variable};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Procedures become loops only in groups up to this size, which bounds how deep they can nest.
const MOST_LOOPS: usize = 24;
/// How many forms an internal procedure may have, with those that it calls, to be copied into its callers.
const MOST_COPIED: usize = 40;

#[derive(Default)]
struct Facts<'e> {
    is_boxed: bool,
    is_checked: bool,
    references: usize,
    /// The number of operands of each reference that is a call.
    calls: Vec<usize>,
    /// The internal procedure that it always holds, and whether that is a loop.
    procedure: Option<&'e Lambda>,
    is_loop: bool,
    /// For an internal definition: how many bodies surround its own, and its position there.
    defined_at: Option<(usize, usize)>,
}

/// Internal procedures that are made together, and may refer to each other. Callers come before those they call.
pub type Group<'e> = Vec<(&'e Rc<Variable>, &'e Rc<Lambda>)>;

pub type Loops = Rc<Vec<(Rc<Variable>, Rc<Lambda>)>>;

#[derive(Default)]
pub struct Analysis<'e> {
    variables: FxHashMap<*const Variable, Facts<'e>>,
    /// The procedures that each expression of a body is the first to need.
    groups: FxHashMap<*const Expr, Group<'e>>,
    /// The procedures that have become loops.
    pub loops: Loops,
    /// The procedures that lie outside all local scopes, and how many scopes are open.
    closed: FxHashSet<*const Lambda>,
    scopes: usize,
    /// For each open body, the positions of the definitions that its present form has referred to.
    uses: Vec<Vec<usize>>,
    /// How many calls have been passed in the present procedure.
    calls: usize,
}

/// One form of a body.
struct Item<'e> {
    variable: Option<&'e Rc<Variable>>,
    value: &'e Expr,
    uses: Vec<usize>,
    /// Whether a call comes before its end, whose continuation could run it a second time.
    may_repeat: bool,
}

impl<'e> Analysis<'e> {
    pub fn of(lambda: &'e Lambda, is_form: bool) -> Analysis<'e> {
        let mut analysis = Analysis { scopes: usize::from(!is_form), ..Analysis::default() };
        analysis.walk(&lambda.body);
        analysis
    }

    fn known(&self, variable: &Rc<Variable>) -> Option<&Facts<'e>> {
        self.variables.get(&Rc::as_ptr(variable))
    }

    fn facts(&mut self, variable: &Rc<Variable>) -> &mut Facts<'e> {
        self.variables.entry(Rc::as_ptr(variable)).or_default()
    }

    /// Whether it lives in a box, which closures and continuations share. That of a definition is made as its body starts.
    pub fn is_boxed(&self, variable: &Rc<Variable>) -> bool {
        self.known(variable).is_some_and(|facts| facts.is_boxed)
    }

    /// Whether it might be read before it has a value.
    pub fn is_checked(&self, variable: &Rc<Variable>) -> bool {
        self.known(variable).is_some_and(|facts| facts.is_checked)
    }

    /// Whether its value can be used wherever it lies.
    pub fn is_plain(&self, variable: &Rc<Variable>) -> bool {
        self.known(variable).is_none_or(|facts| !facts.is_boxed && !facts.is_checked)
    }

    /// Its procedure, if that needs no closure: the body becomes a loop at the one call that starts it.
    pub fn as_loop(&self, variable: &Rc<Variable>) -> Option<&'e Lambda> {
        self.known(variable).filter(|facts| facts.is_loop)?.procedure
    }

    /// Its procedure, if a call may as well be a copy of the body. It cannot be redefined, so that takes no bet.
    pub fn as_small(&self, variable: &Rc<Variable>) -> Option<&'e Lambda> {
        let lambda = self.known(variable).filter(|facts| !facts.is_loop)?.procedure?;
        let mut pending = vec![&lambda.body];
        for _ in 0..MOST_COPIED {
            let Some(expr) = pending.pop() else { return Some(lambda) };
            match &expr.form {
                Form::Local(other) if let Some(facts) = self.known(other) => {
                    pending.extend(Some(facts).filter(|facts| !facts.is_loop)?.procedure.map(|callee| &callee.body))
                }
                Form::Lambda(_) => return None,
                form => form.push_parts(&mut pending),
            }
        }
        None
    }

    /// Whether its body means the same anywhere, and so can wait for its first call to be compiled.
    pub fn is_closed(&self, lambda: &Rc<Lambda>) -> bool {
        self.closed.contains(&Rc::as_ptr(lambda))
    }

    /// The internal procedures to make just before this form of a body.
    pub fn procedures_before(&self, form: &Expr) -> Option<&Group<'e>> {
        self.groups.get(&std::ptr::from_ref(form))
    }

    fn refer(&mut self, variable: &Rc<Variable>) {
        if let Some((body, position)) = self.facts(variable).defined_at {
            self.uses[body].push(position);
        }
    }

    fn store(&mut self, variable: &Rc<Variable>, value: &'e Expr) {
        self.facts(variable).is_checked |= value.is_unassigned();
        self.walk(value);
    }

    fn walk(&mut self, expr: &'e Expr) {
        match &expr.form {
            Form::Immediate(_) | Form::Constant(_) | Form::Global(_) => {}
            Form::Local(variable) => {
                self.facts(variable).references += 1;
                self.refer(variable);
            }
            Form::SetLocal(variable, value) => {
                self.facts(variable).is_boxed = true;
                self.refer(variable);
                self.store(variable, value);
            }
            Form::SetGlobal(_, value) | Form::Define(_, value) => self.walk(value),
            Form::If(clauses, otherwise, _) => {
                for (test, then) in clauses {
                    self.walk(test);
                    self.walk(then);
                }
                self.walk(otherwise);
            }
            Form::And(operands) | Form::Or(operands) => operands.iter().for_each(|operand| self.walk(operand)),
            Form::Lambda(lambda) if self.scopes == 0 => _ = self.closed.insert(Rc::as_ptr(lambda)),
            Form::Lambda(lambda) => {
                let calls = self.calls;
                self.walk(&lambda.body);
                self.calls = calls;
            }
            Form::Block(statements, result) => {
                let binds = statements.iter().any(|statement| !matches!(statement, Statement::Evaluate(_)));
                self.scopes += usize::from(binds);
                self.block(statements, result);
                self.scopes -= usize::from(binds);
            }
            Form::Call(operator, operands) => {
                if let Form::Local(variable) = &operator.form {
                    self.facts(variable).calls.push(operands.len());
                }
                self.calls += 1;
                self.walk(operator);
                operands.iter().for_each(|operand| self.walk(operand));
            }
        }
    }

    fn block(&mut self, statements: &'e [Statement], result: &'e Expr) {
        let (body, calls, mut items) = (self.uses.len(), self.calls, Vec::new());
        self.uses.push(Vec::new());
        for statement in statements {
            let (variable, value) = match statement {
                Statement::Let(bindings) => {
                    bindings.iter().for_each(|(variable, value)| self.store(variable, value));
                    continue;
                }
                Statement::Evaluate(value) => (None, value),
                Statement::Define(variable, value) => (Some(variable), value),
            };
            variable.inspect(|variable| self.facts(variable).defined_at = Some((body, items.len())));
            items.push(Item { variable, value, uses: Vec::new(), may_repeat: false });
        }
        items.push(Item { variable: None, value: result, uses: Vec::new(), may_repeat: false });
        for item in &mut items {
            self.walk(item.value);
            (item.uses, item.may_repeat) = (std::mem::take(&mut self.uses[body]), self.calls > calls);
        }
        self.uses.pop();
        // A named `let` may leave out the values that its loop starts with.
        if let ([Statement::Define(_, Expr { form: Form::Lambda(lambda), .. })], Form::Call(_, values)) =
            (statements, &result.form)
        {
            for (parameter, _) in lambda.parameters.iter().zip(values).filter(|(_, value)| value.is_unassigned()) {
                self.facts(parameter).is_checked = true;
            }
        }
        if items.iter().any(|item| item.variable.is_some()) {
            self.arrange(&items);
        }
    }

    /// Orders a body so that most of its variables need no box and no check. A procedure is made just
    /// before the first form that could call it.
    fn arrange(&mut self, items: &[Item<'e>]) {
        let procedure = |item: &Item<'e>| match (item.variable, &item.value.form) {
            (Some(variable), Form::Lambda(lambda)) if !self.is_boxed(variable) => Some((variable, lambda)),
            _ => None,
        };
        let procedures: Vec<_> = items.iter().map(procedure).collect();
        let (mut is_early, mut is_needed) = (vec![false; items.len()], vec![false; items.len()]);
        let mut groups: Vec<(&Expr, Group<'e>)> = Vec::new();
        for (now, item) in items.iter().enumerate().filter(|&(now, _)| procedures[now].is_none()) {
            let (mut pending, mut group) = (item.uses.clone(), Group::new());
            while let Some(position) = pending.pop() {
                is_early[position] |= position >= now;
                if procedures[position].is_some() && !std::mem::replace(&mut is_needed[position], true) {
                    pending.extend(&items[position].uses);
                    group.extend(procedures[position].filter(|_| position < now));
                }
            }
            groups.extend((!group.is_empty()).then_some((item.value, group)));
        }
        for (item, is_early) in items.iter().zip(is_early) {
            let Some(variable) = item.variable else { continue };
            // Running a definition again assigns, and closures from the first time must see that.
            let varies = !matches!(item.value.form, Form::Immediate(_) | Form::Constant(_) | Form::Lambda(_));
            let facts = self.facts(variable);
            facts.is_boxed |= is_early || (item.may_repeat && varies && !variable.is_temporary);
            facts.is_checked |= is_early || item.value.is_unassigned();
        }
        for (form, group) in groups {
            group.iter().for_each(|&(variable, lambda)| self.facts(variable).procedure = Some(lambda));
            self.find_loops(&group);
            self.groups.insert(form, group);
        }
    }

    fn find_loops(&mut self, group: &Group<'e>) {
        for &(variable, lambda) in group.iter().rev().filter(|_| group.len() <= MOST_LOOPS) {
            let tail_calls = self.tail_calls(lambda, variable);
            let facts = self.facts(variable);
            let calls = facts.calls.iter().filter(|&&count| Some(count) == lambda.fixed_arity()).count();
            if calls == facts.references && calls == 1 + tail_calls {
                facts.is_loop = true;
                Rc::make_mut(&mut self.loops).push((variable.clone(), lambda.clone()));
            }
        }
    }

    /// How many calls of `callee` are in tail position in `lambda`, or in loops that are.
    fn tail_calls(&self, lambda: &'e Lambda, callee: &Rc<Variable>) -> usize {
        let (mut bodies, mut pending, mut count) = (vec![lambda], vec![&lambda.body], 0);
        while let Some(expr) = pending.pop() {
            match &expr.form {
                Form::If(clauses, last, _) => pending.extend(clauses.iter().map(|(_, then)| then).chain([&**last])),
                Form::And(operands) | Form::Or(operands) => pending.extend(operands.last()),
                Form::Block(_, result) => pending.push(result),
                Form::Call(operator, _) if let Form::Local(variable) = &operator.form => {
                    count += usize::from(Rc::ptr_eq(variable, callee));
                    let is_new = |&inner: &&Lambda| !bodies.iter().any(|&known| std::ptr::eq(known, inner));
                    if let Some(inner) = self.as_loop(variable).filter(is_new) {
                        bodies.push(inner);
                        pending.push(&inner.body);
                    }
                }
                _ => {}
            }
        }
        count
    }
}

//! Random whole programs, which always end and print what they did.
//!
//! Expressions are typed, so that most of a program runs; now and then one has the wrong type on purpose.
//! A procedure calls only those made before it, or itself with a counter, so no run is endless.

use fastrand::Rng;

/// What the programs need. Loops count with the `old` names, which no program redefines.
pub const PRELUDE: &str = "
(define old+ +) (define old- -) (define old* *) (define old< <) (define old= =) (define oldcar car)
(define oldcdr cdr) (define oldcons cons) (define oldabs abs) (define oldnot not) (define oldnull? null?)
(define (restore!)
  (set! + old+) (set! - old-) (set! * old*) (set! < old<) (set! = old=) (set! car oldcar)
  (set! cdr oldcdr) (set! cons oldcons) (set! abs oldabs) (set! not oldnot) (set! null? oldnull?))
(define + +) (define - -) (define * *) (define < <) (define = =) (define car car)
(define cdr cdr) (define cons cons) (define abs abs) (define not not) (define null? null?)
(define (note x) (write x) (write-string \" \") x)
(define (try thunk)
  (note (call/cc (lambda (k) (with-exception-handler (lambda (e) (k (condition/report-string e))) thunk)))))
(define saved #f)
(define returns 0)
(define (again x) (if (and saved (old< returns 3)) (begin (set! returns (old+ returns 1)) (saved x)) x))
";

const REDEFINITIONS: [(&str, &str); 11] = [
    ("+", "(lambda all (apply old+ 1 all))"),
    ("-", "(lambda (a b) (old+ a b))"),
    ("*", "(lambda (a b) (note (old- a b)))"),
    ("<", "(lambda (a b) (old< b a))"),
    ("=", "old<"),
    ("car", "(lambda (p) (old+ 100 (oldcar p)))"),
    ("cdr", "(lambda (p) p)"),
    ("cons", "(lambda (a b) (oldcons a (oldcons a b)))"),
    ("abs", "old-"),
    ("not", "(lambda (x) x)"),
    ("null?", "pair?"),
];

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Number,
    /// Of one or more numbers.
    List,
    /// Of a number.
    Promise,
    /// From this many numbers to a number.
    Procedure(usize),
    /// A number that must not be assigned.
    Counter,
}

use Type::*;

struct Generator {
    random: Rng,
    scope: Vec<(String, Type)>,
    names: usize,
    seed: u64,
}

/// Prints one line, which starts with the seed.
pub fn program(seed: u64) -> String {
    let mut generator = Generator { random: Rng::with_seed(seed), scope: Vec::new(), names: 0, seed };
    let forms: Vec<String> = (0..12).map(|index| generator.top_level(index)).collect();
    format!("(restore!) (set! saved #f) (set! returns 0) (note {seed})\n{}\n(newline)\n", forms.join("\n"))
}

impl Generator {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("v{}-{}", self.seed, self.names)
    }

    fn any_type(&mut self) -> Type {
        self.pick(&[Number, Number, Number, List, Promise, Procedure(0), Procedure(1), Procedure(1), Procedure(2)])
    }

    fn variable(&mut self, wanted: Type) -> Option<String> {
        let fitting: Vec<&String> = self.scope.iter().filter(|it| it.1 == wanted).map(|it| &it.0).collect();
        self.random.choice(fitting).cloned()
    }

    fn scoped(&mut self, make: impl FnOnce(&mut Self) -> String) -> String {
        let outer = self.scope.len();
        let text = make(self);
        self.scope.truncate(outer);
        text
    }

    fn top_level(&mut self, index: usize) -> String {
        let count = self.random.usize(..3);
        match if index < 3 { self.random.u8(..4) } else { self.random.u8(..14) } {
            0 => self.definition(Number, 0),
            1 => self.definition(Procedure(count), 1),
            2 => self.definition(Procedure(count), 3),
            // A closure with private helpers, which is not called until later.
            3 => {
                let (name, kind) = (self.name(), Procedure(count));
                let value = self.scoped(|this| {
                    let (keyword, helper) = (this.pick(&["let", "letrec", "letrec*"]), this.name());
                    let bound = this.lambda(1, 2);
                    this.scope.push((helper.clone(), Procedure(1)));
                    let kinds = [(Procedure(1), 2), (Number, 0)].into_iter().take(this.random.usize(..3));
                    let inner: String = kinds.map(|(kind, depth)| this.definition(kind, depth)).collect();
                    let (parameters, depth) = (this.parameters(count), this.random.u8(..4));
                    let body = format!("({helper} {})", this.expression(Number, depth));
                    format!("({keyword} (({helper} {bound})) {inner} (lambda ({parameters}) {body}))")
                });
                self.scope.push((name.clone(), kind));
                format!("(define {name} {value})")
            }
            // MIT's collector is slow, so only we run it.
            4 | 5 => "(cond-expand (sicp (gc-flip)) (else 0))".to_owned(),
            6 => {
                let (name, value) = self.pick(&REDEFINITIONS);
                format!("({} {name} {value})", self.pick(&["define", "set!"]))
            }
            7 if let Some(name) = self.variable(Procedure(count)) => {
                let later = self.scope.split_off(self.scope.iter().position(|it| it.0 == name).unwrap());
                let value = self.lambda(count, 1);
                self.scope.extend(later);
                format!("(define {name} {value})")
            }
            _ => format!("(try (lambda () (list {} {})))", self.call(1), self.expression(Number, 4)),
        }
    }

    fn definition(&mut self, kind: Type, depth: u8) -> String {
        let name = self.name();
        let text = match kind {
            Procedure(count) => {
                self.scoped(|this| format!("(define ({name} {}) {})", this.parameters(count), this.body(Number, depth)))
            }
            _ => format!("(define {name} {})", self.expression(kind, depth)),
        };
        self.scope.push((name, kind));
        text
    }

    fn parameters(&mut self, count: usize) -> String {
        let names: Vec<String> = (0..count).map(|_| self.name()).collect();
        self.scope.extend(names.iter().map(|name| (name.clone(), Number)));
        names.join(" ")
    }

    fn lambda(&mut self, count: usize, depth: u8) -> String {
        self.scoped(|this| {
            let (parameters, rest) = (this.parameters(count), this.pick(&["", "", "", " #!optional extra"]));
            format!("(lambda ({parameters}{rest}) {})", this.body(Number, depth))
        })
    }

    fn body(&mut self, kind: Type, depth: u8) -> String {
        self.scoped(|this| {
            let mut forms = Vec::new();
            // This one is visible before it is defined, so a use may come too early.
            let late = (depth > 1 && this.random.u8(..8) == 0).then(|| this.parameters(1));
            for _ in 0..if depth > 1 { this.random.u8(..3) } else { 0 } {
                let other = this.any_type();
                forms.push(if this.random.u8(..3) == 0 {
                    this.effect(depth - 1)
                } else {
                    this.definition(other, depth - 1)
                });
            }
            forms.extend(late.map(|late| format!("(define {late} {})", this.expression(Number, 1))));
            forms.push(this.expression(kind, depth));
            forms.join(" ")
        })
    }

    fn effect(&mut self, depth: u8) -> String {
        let kind = self.pick(&[Number, Number, List]);
        match (self.random.u8(..8), self.variable(kind)) {
            (0..4, Some(name)) => format!("(set! {name} {})", self.expression(kind, depth)),
            (4, _) => {
                let (name, value) = self.pick(&REDEFINITIONS);
                format!("(set! {name} {value})")
            }
            _ => format!("(note {})", self.expression(kind, depth)),
        }
    }

    fn call(&mut self, depth: u8) -> String {
        let count = self.pick(&[0, 1, 1, 2]);
        let operator = self.variable(Procedure(count)).filter(|_| self.random.u8(..5) > 0);
        let operator = operator.unwrap_or_else(|| self.expression(Procedure(count), depth));
        let operands: Vec<String> = (0..count).map(|_| self.expression(Number, depth)).collect();
        format!("({operator} {})", operands.join(" "))
    }

    fn leaf(&mut self, kind: Type) -> String {
        let visible = if kind == Number && self.random.u8(..6) == 0 { Counter } else { kind };
        self.variable(visible).filter(|_| self.random.u8(..4) > 0).unwrap_or_else(|| match kind {
            Procedure(count) => self.lambda(count, 0),
            Promise => format!("(delay (note {}))", self.leaf(Number)),
            List => "'(4 5 6)".to_owned(),
            _ if self.random.u8(..12) == 0 => self.pick(&["1.5", "1/3", "2305843009213693951", "-4e100"]).to_owned(),
            _ => self.random.i8(-2..8).to_string(),
        })
    }

    /// Fills in a template. `N`, `L`, `P` and `T` stand for a number, a list, a promise and a test,
    /// `F` for a procedure of one number, `E` for an effect, and `X` for an expression of the type `kind`.
    fn fill(&mut self, templates: &[&str], kind: Type, depth: u8) -> String {
        let tests =
            ["(< N N)", "(= N N)", "(not (< N N))", "(null? (cdr L))", "(and (< N 3) (= N N))", "(or (= 0 N) (> N 2))"];
        let template = self.pick(templates);
        let piece = |character: char| match character {
            'N' => self.expression(Number, depth),
            'L' => self.expression(List, depth),
            'P' => self.expression(Promise, depth),
            'F' => self.expression(Procedure(1), depth),
            'T' => self.fill(&tests, kind, depth.min(1)),
            'E' => self.effect(depth),
            'X' => self.expression(kind, depth),
            _ => character.to_string(),
        };
        template.chars().map(piece).collect()
    }

    fn expression(&mut self, kind: Type, depth: u8) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(kind) };
        let numbers = [
            "(+ N N)",
            "(+ N N N)",
            "(- N N)",
            "(- N 1)",
            "(* N 3)",
            "(* 0 N)",
            "(* N 0)",
            "(abs N)",
            "(car L)",
            "(length L)",
            "(force P)",
            "(note N)",
            "(apply + L)",
            "(or (and T N) N)",
            "(again N)",
            "(call/cc (lambda (k) (set! saved k) N))",
            "(call/cc (lambda (k) (+ N (if T (k N) N))))",
            "(dynamic-wind (lambda () (note 'in)) (lambda () N) (lambda () (note 'out)))",
        ];
        match (self.random.u8(..20), kind) {
            (0, Number) if self.random.u8(..4) == 0 => self.pick(&["'a", "'()", "\"s\"", "#f", "(5 1)"]).to_owned(),
            (0 | 1, _) => self.leaf(kind),
            (2 | 3, _) => self.fill(&["(if T X X)", "(cond (T X) (T X) (else X))", "(begin E X)"], kind, depth),
            (4..=6, _) => self.scoped(|this| this.binding(kind, depth)),
            (7, _) => self.scoped(|this| this.recursion(kind, depth)),
            (8..=11, Number) => self.call(depth),
            (_, Procedure(count)) => self.lambda(count, depth),
            (_, Promise) => self.fill(&["(delay N)", "(delay (note N))", "(make-promise N)"], kind, depth),
            (_, List) => self.fill(&["(cons N L)", "(list N N)", "(map F L)", "(append L L)"], kind, depth),
            _ => self.fill(&numbers, kind, depth),
        }
    }

    fn binding(&mut self, kind: Type, depth: u8) -> String {
        let (keyword, mut clauses, mut bound) =
            (self.pick(&["let", "let", "let*", "letrec", "letrec*"]), Vec::new(), Vec::new());
        for _ in 0..self.random.u8(..3) {
            let (name, own) = (self.name(), self.any_type());
            clauses.push(format!("({name} {})", self.expression(own, depth)));
            if keyword.ends_with('*') { &mut self.scope } else { &mut bound }.push((name, own));
        }
        self.scope.append(&mut bound);
        format!("({keyword} ({}) {})", clauses.join(" "), self.body(kind, depth + 1))
    }

    /// A loop of two rounds. Each may close over its own counter and value.
    fn recursion(&mut self, kind: Type, depth: u8) -> String {
        let (start, [own, other, counter, value]) = (self.expression(kind, depth), [(); 4].map(|()| self.name()));
        self.scope.extend([(counter.clone(), Counter), (value.clone(), kind)]);
        let (step, is_over) = (self.expression(kind, depth), format!("(old< {counter} 1)"));
        let round = |next: &str| format!("(if {is_over} {value} ({next} (old- {counter} 1) {step}))");
        match self.random.u8(..4) {
            0 => format!("(let {own} (({counter} 2) ({value} {start})) {})", round(&own)),
            1 => format!("(let {own} (({counter} 2) ({value} {start})) (oldcar (list {})))", round(&own)),
            2 => format!("(do (({counter} 2 (old- {counter} 1)) ({value} {start} {step})) ({is_over} {value}))"),
            _ => format!(
                "(letrec (({own} (lambda ({counter} {value}) {})) ({other} (lambda (n x) ({own} n x)))) ({other} 2 {start}))",
                round(&other)
            ),
        }
    }
}

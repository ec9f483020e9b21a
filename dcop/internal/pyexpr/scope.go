package pyexpr

import "github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"

const firstIterable = ".0"

// scope gives a slot to each name that a function, a comprehension or a module sets.
type scope struct {
	outer *scope
	slots map[string]int
}

// newScope puts the parameters in the first slots.
func newScope(outer *scope, body *node, parameters ...string) *scope {
	s := &scope{outer: outer, slots: map[string]int{}}
	for _, name := range parameters {
		if _, twice := s.slots[name]; twice {
			body.fail("the function has the parameter %s twice; rename one", draft.Quote(name))
		}
		s.declare(name)
	}
	s.declareIn(body)
	return s
}

func (s *scope) declare(name string) {
	if _, ok := s.slots[name]; !ok {
		s.slots[name] = len(s.slots)
	}
}

func (s *scope) declareIn(statement *node) {
	switch statement.op {
	case opAssign, opUpdate:
		s.declareTargets(statement.kids[1:])
	case opFor:
		s.declareTargets(statement.kids[3:])
	}
	for _, kid := range statement.kids {
		if kid.op >= opBlock {
			s.declareIn(kid)
		}
	}
}

func (s *scope) declareTargets(targets []*node) {
	for _, t := range targets {
		switch t.op {
		case opName:
			s.declare(t.text)
		case opDisplay:
			s.declareTargets(t.kids)
		}
	}
}

// resolver ties each name to a slot or a built-in.
type resolver struct {
	// inputs, the outermost scope, gains the names that pass check. A module has neither.
	inputs    *scope
	check     func(name string) error
	variables []string
	unknown   error // for the first name that did not pass
	returns   bool
}

func (r *resolver) resolve(n *node, s *scope, depth int) {
	if depth > maxDepth {
		n.fail("the code is past the limit of %d operations in a chain; split it", maxDepth)
	}
	for i, kid := range n.kids {
		inner := s
		switch {
		case n.op == opFunction && i == 0:
			var parameters []string
			for _, parameter := range n.kids[1:] {
				parameters = append(parameters, parameter.text)
			}
			n.scope = newScope(s, kid, parameters...)
			inner = n.scope
		case n.op == opComprehension && i == 1:
			n.scope = newScope(s, kid, firstIterable)
			inner = n.scope
		}
		if kid.op == opName {
			r.name(kid, inner, n.op == opCall && i == 0)
		} else {
			r.resolve(kid, inner, depth+1)
		}
	}
	r.returns = r.returns || n.op == opReturn
}

func (r *resolver) name(n *node, s *scope, called bool) {
	builtin, isBuiltin := builtins[n.text]
	for ; s != r.inputs; s, n.up = s.outer, n.up+1 {
		if slot, ok := s.slots[n.text]; ok {
			n.slot = slot
			return
		}
	}
	switch {
	case isBuiltin && (called || s == nil || r.check(n.text) != nil):
		n.op, n.value = opConstant, builtin
	case s == nil && n.text == "__name__":
		n.op, n.value = opConstant, value{kind: textKind, o: &object{text: "source"}}
	case s == nil:
		n.op = opConstant // With no value, it fails if it is ever reached.
	case called:
		n.refuse("the function " + draft.Quote(n.text))
	default:
		if _, ok := s.slots[n.text]; !ok && r.unknown == nil {
			if err := r.check(n.text); err != nil {
				r.unknown = n.pos.Errorf("%v", err)
			}
			s.declare(n.text)
			r.variables = append(r.variables, n.text)
		}
		n.slot = s.slots[n.text]
	}
}

// frame holds the values of one run of a scope.
type frame struct {
	outer  *frame
	slots  []value
	result value
	yield  func(key, item value) bool // in a comprehension
}

func (s *Sandbox) newFrame(of *scope, outer *frame) *frame {
	s.allocate(int64(3+len(of.slots)), itemBytes/2)
	return &frame{outer: outer, slots: make([]value, len(of.slots)), result: none}
}

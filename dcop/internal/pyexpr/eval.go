package pyexpr

import (
	"slices"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

func (s *Sandbox) enter(n *node) {
	s.at = n
	s.spend(1)
	if s.depth++; s.depth > maxDepth {
		s.fail("the function is past the limit of %d nested calls and operations; check that its recursion ends", maxDepth)
	}
}

func (s *Sandbox) eval(n *node, f *frame) value {
	s.enter(n)
	v := n.value
	switch n.op {
	case opConstant:
	case opName:
		for range n.up {
			f = f.outer
		}
		v = f.slots[n.slot]
	case opBinary:
		a, b := s.eval(n.kids[0], f), s.eval(n.kids[1], f)
		v = s.binary(n.text, a, b)
	case opUnary:
		v = s.unary(n.text, s.eval(n.kids[0], f))
	case opAnd, opOr:
		if v = s.eval(n.kids[0], f); v.truth() == (n.op == opAnd) {
			v = s.eval(n.kids[1], f)
		}
	case opChoose:
		if s.eval(n.kids[0], f).truth() {
			v = s.eval(n.kids[1], f)
		} else {
			v = s.eval(n.kids[2], f)
		}
	case opCompare:
		left := s.eval(n.kids[0], f)
		for _, operand := range n.kids[1:] {
			right := s.eval(operand.kids[0], f)
			if v = boolean(s.compare(operand.text, left, right)); v.n == 0 {
				break
			}
			left = right
		}
	default:
		v = s.evalCompound(n, f)
	}
	if v.kind == undefined && n.text != "" {
		n.fail("%s has no value here, or is not supported; set it first, or correct the name", draft.Quote(n.text))
	}
	s.depth--
	return v
}

func (s *Sandbox) evalAll(nodes []*node, f *frame) []value {
	s.allocate(int64(len(nodes)), itemBytes/2)
	values := make([]value, len(nodes))
	for i, n := range nodes {
		values[i] = s.eval(n, f)
	}
	return values
}

func (s *Sandbox) evalCompound(n *node, f *frame) value {
	switch n.op {
	case opDisplay:
		items, v := s.evalAll(n.kids, f), s.container(n.value.kind)
		for ; len(items) > 0; items = items[1:] {
			key := items[0]
			if v.kind == dictKind {
				items = items[1:]
			}
			s.add(v, key, items[0])
		}
		return v
	case opComprehension:
		return s.comprehend(n, f)
	case opIndex:
		container := s.eval(n.kids[0], f)
		if n.kids[1].op == opSlice {
			return s.slice(container, s.evalAll(n.kids[1].kids, f))
		}
		return s.index(container, s.eval(n.kids[1], f))
	case opAttribute:
		return s.attribute(s.eval(n.kids[0], f), n.text)
	case opFunction:
		return s.closure(n, f)
	default:
		function, arguments := s.eval(n.kids[0], f), n.kids[1:]
		named := slices.IndexFunc(arguments, func(n *node) bool { return n.op == opOperand })
		if named < 0 {
			named = len(arguments)
		}
		c := call{Sandbox: s, args: s.evalAll(arguments[:named], f)}
		for _, a := range arguments[named:] {
			c.named = append(c.named, argument{a.text, s.eval(a.kids[0], f)})
		}
		s.at = n
		return c.to(function)
	}
}

func (s *Sandbox) comprehend(n *node, f *frame) value {
	inner := s.newFrame(n.scope, f)
	inner.slots[0] = s.eval(n.kids[0], f)
	if n.value.kind == iteratorKind {
		return s.iterator(func(yield func(value) bool) {
			inner.yield = func(_, item value) bool { return yield(item) }
			s.exec(n.kids[1], inner)
		})
	}
	v := s.container(n.value.kind)
	inner.yield = func(key, item value) bool {
		s.add(v, key, item)
		return true
	}
	s.exec(n.kids[1], inner)
	return v
}

func (s *Sandbox) closure(n *node, f *frame) value {
	parameters := n.kids[1:]
	s.allocate(int64(len(parameters)), itemBytes)
	defaults := make([]value, len(parameters))
	for i, p := range parameters {
		if len(p.kids) > 0 {
			defaults[i] = s.eval(p.kids[0], f)
		}
	}
	o := s.newObject(0)
	o.text, o.most, o.named = n.text, len(parameters), n.scope.slots
	o.call = func(c call) value {
		inner := s.newFrame(n.scope, f)
		copy(inner.slots, c.args)
		for _, a := range c.named {
			slot := n.scope.slots[a.name]
			if slot >= len(parameters) || inner.slots[slot].kind != undefined {
				s.raise("the argument " + draft.Quote(a.name) + " is unknown, or given twice")
			}
			inner.slots[slot] = a.value
		}
		for i, p := range parameters {
			if inner.slots[i].kind == undefined {
				if inner.slots[i] = defaults[i]; len(p.kids) == 0 {
					s.raise("the argument " + draft.Quote(p.text) + " is missing")
				}
			}
		}
		s.exec(n.kids[0], inner)
		return inner.result
	}
	return value{kind: functionKind, o: o}
}

// exec runs a statement. It returns opBreak, opContinue or opReturn if one is under way, and
// else opBlock.
func (s *Sandbox) exec(n *node, f *frame) op {
	s.enter(n)
	flow := opBlock
	switch n.op {
	case opBlock:
		for i := 0; i < len(n.kids) && flow == opBlock; i++ {
			flow = s.exec(n.kids[i], f)
		}
	case opEvaluate:
		s.eval(n.kids[0], f)
	case opAssign:
		v := s.eval(n.kids[0], f)
		for _, target := range n.kids[1:] {
			s.assign(target, v, f)
		}
	case opUpdate:
		s.update(n, f)
	case opIf:
		if s.eval(n.kids[0], f).truth() {
			flow = s.exec(n.kids[1], f)
		} else {
			flow = s.exec(n.kids[2], f)
		}
	case opWhile, opFor:
		flow = s.loop(n, f)
	case opReturn:
		f.result, flow = s.eval(n.kids[0], f), opReturn
	case opYield:
		key := s.eval(n.kids[0], f)
		item := key
		if len(n.kids) > 1 {
			item = s.eval(n.kids[1], f)
		}
		if !f.yield(key, item) {
			flow = opReturn
		}
	case opRaise:
		s.raise("the function raises an exception")
	default:
		flow = n.op
	}
	s.depth--
	return flow
}

func (s *Sandbox) loop(n *node, f *frame) op {
	flow := opBlock
	again := func() bool {
		flow = s.exec(n.kids[1], f)
		return flow == opBlock || flow == opContinue
	}
	if n.op == opFor {
		s.each(s.eval(n.kids[0], f))(func(item value) bool {
			s.assign(n.kids[3], item, f)
			return again()
		})
	} else {
		for more := true; more; {
			more = s.eval(n.kids[0], f).truth() && again()
		}
	}
	switch flow {
	case opBreak:
		return opBlock
	case opReturn:
		return opReturn
	default:
		return s.exec(n.kids[2], f)
	}
}

func (s *Sandbox) assign(target *node, v value, f *frame) {
	s.spend(1)
	switch target.op {
	case opName:
		f.slots[target.slot] = v
	case opIndex:
		s.store(s.eval(target.kids[0], f), s.eval(target.kids[1], f), v)
	default:
		items := s.collect(s.each(v))
		if len(items) != len(target.kids) {
			s.raise("the number of values differs from the number of names")
		}
		for i, kid := range target.kids {
			s.assign(kid, items[i], f)
		}
	}
}

// update runs a statement such as "a += b".
func (s *Sandbox) update(n *node, f *frame) {
	apply := func(a value) value {
		b := s.eval(n.kids[0], f)
		if a.kind == listKind && n.text == "+" {
			s.apply(s.attribute(a, "extend"), b)
			return a
		}
		v := s.binary(n.text, a, b)
		if a.kind != listKind && a.kind != setKind {
			return v
		}
		// These change in place, for every name that they go by.
		s.checkOwn(a)
		*a.o = *v.o
		return a
	}
	target := n.kids[1]
	if target.op == opName {
		f.slots[target.slot] = apply(s.eval(target, f))
		return
	}
	container, key := s.eval(target.kids[0], f), s.eval(target.kids[1], f)
	s.store(container, key, apply(s.index(container, key)))
}

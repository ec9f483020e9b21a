package pyexpr

// list reads one item, or a tuple of them with no brackets.
func (p *parser) list(item func() *node) *node {
	first := item()
	if !p.sees(",") {
		return first
	}
	n := p.node(opDisplay, "", first)
	n.value.kind = tupleKind
	for p.accept(",") && !p.sees(newline, ";", "=", ":", "in", "]") {
		n.kids = append(n.kids, item())
	}
	return n
}

func (p *parser) expression() *node {
	defer p.nest()()
	if p.accept("lambda") {
		f := p.parameters(":")
		f.kids[0] = p.node(opReturn, "", p.expression())
		return f
	}
	// A chain of conditionals is read in a loop, since it is long rather than deep.
	var first *node
	hole := &first
	for *hole = p.disjunction(); p.accept("if"); {
		n := p.node(opChoose, "", p.disjunction(), *hole, nil)
		p.expect("else")
		*hole, hole = n, &n.kids[2]
		if p.sees("lambda") {
			*hole = p.expression()
		} else {
			*hole = p.disjunction()
		}
	}
	return first
}

func (p *parser) disjunction() *node {
	n := p.conjunction()
	for p.accept("or") {
		n = p.node(opOr, "", n, p.conjunction())
	}
	return n
}

func (p *parser) conjunction() *node {
	n := p.comparison()
	for p.accept("and") {
		n = p.node(opAnd, "", n, p.comparison())
	}
	return n
}

func (p *parser) comparison() *node {
	if p.accept("not") {
		defer p.nest()()
		return p.node(opUnary, "not", p.comparison())
	}
	kids := []*node{p.binary(1)}
	for p.sees("==", "!=", "<", "<=", ">", ">=", "in", "not", "is") {
		text := p.next().text
		if text == "not" {
			p.expect("in")
			text = "not in"
		} else if text == "is" && p.accept("not") {
			text = "is not"
		}
		kids = append(kids, p.node(opOperand, text, p.binary(1)))
	}
	if len(kids) == 1 {
		return kids[0]
	}
	return p.node(opCompare, "", kids...)
}

var precedence = map[string]int{"|": 1, "^": 2, "&": 3, "<<": 4, ">>": 4, "+": 5, "-": 5, "*": 6, "/": 6, "//": 6, "%": 6}

func (p *parser) binary(least int) *node {
	n := p.unary()
	for precedence[p.tokens[0].text] >= least {
		text := p.next().text
		n = p.node(opBinary, text, n, p.binary(precedence[text]+1))
	}
	return n
}

func (p *parser) unary() *node {
	if p.sees("-", "+", "~") {
		defer p.nest()()
		return p.node(opUnary, p.next().text, p.unary())
	}
	n := p.primary()
	if p.accept("**") {
		defer p.nest()()
		return p.node(opBinary, "**", n, p.unary())
	}
	return n
}

func (p *parser) primary() *node {
	for n := p.atom(); ; {
		switch {
		case p.accept("."):
			n = p.node(opAttribute, p.name().text, n)
		case p.accept("["):
			n = p.node(opIndex, "", n, p.subscript())
			p.expect("]")
		case p.accept("("):
			n = p.call(n)
		default:
			return n
		}
	}
}

func (p *parser) subscript() *node {
	bound := func() *node {
		if p.sees(":", "]") {
			return p.constant(none)
		}
		return p.list(p.expression)
	}
	if p.sees("]") {
		p.unexpected()
	}
	start := bound()
	if !p.accept(":") {
		return start
	}
	n := p.node(opSlice, "", start, bound(), p.constant(none))
	if p.accept(":") {
		n.kids[2] = bound()
	}
	return n
}

func (p *parser) call(function *node) *node {
	n := p.node(opCall, "", function)
	for named := false; !p.accept(")"); {
		argument := p.expression()
		switch {
		case argument.op == opName && p.accept("="):
			argument, named = p.node(opOperand, argument.text, p.expression()), true
		case named:
			p.unexpected()
		case p.sees("for"):
			argument = p.comprehension(iteratorKind, argument)
		}
		if n.kids = append(n.kids, argument); !p.sees(")") {
			p.expect(",")
		}
	}
	return n
}

func (p *parser) atom() *node {
	switch {
	case p.tokens[0].kind == literal:
		n := p.constant(p.tokens[0].value)
		for p.next(); n.value.kind == textKind && p.tokens[0].value.kind == textKind; {
			n.value = p.box.binary("+", n.value, p.next().value)
		}
		return n
	case p.accept("("):
		return p.display(tupleKind, ")")
	case p.accept("["):
		return p.display(listKind, "]")
	case p.accept("{"):
		return p.display(dictKind, "}")
	default:
		return p.name()
	}
}

// display reads what follows an opening bracket.
func (p *parser) display(k kind, until string) *node {
	n := p.node(opDisplay, "")
	for !p.accept(until) {
		first := len(n.kids) == 0
		n.kids = append(n.kids, p.expression())
		if first && k == dictKind && !p.sees(":") {
			k = setKind
		}
		if k == dictKind {
			p.expect(":")
			n.kids = append(n.kids, p.expression())
		}
		if first && p.sees("for") {
			if k == tupleKind {
				k = iteratorKind
			}
			n = p.comprehension(k, n.kids...)
			p.expect(until)
			return n
		}
		if first && k == tupleKind && p.accept(")") {
			return n.kids[0]
		}
		if !p.sees(until) {
			p.expect(",")
		}
	}
	n.value.kind = k
	return n
}

// comprehension turns the clauses into nested statements that yield the item.
func (p *parser) comprehension(k kind, item ...*node) *node {
	var loops *node
	hole, nothing := &loops, p.node(opBlock, "")
	for p.sees("for", "if") {
		if p.next().text == "for" {
			target := p.loopTarget()
			*hole = p.node(opFor, "", p.disjunction(), nil, nothing, target)
		} else {
			*hole = p.node(opIf, "", p.disjunction(), nil, nothing)
		}
		hole = &(*hole).kids[1]
	}
	*hole = p.node(opYield, "", item...)
	// The first iterable is evaluated outside, and handed in under a name that no code can spell.
	n := p.node(opComprehension, "", loops.kids[0], loops)
	loops.kids[0], n.value.kind = p.node(opName, firstIterable), k
	return n
}

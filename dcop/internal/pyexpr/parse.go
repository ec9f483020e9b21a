package pyexpr

import (
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

type op uint8

// The kinds of node, each with its kids.
const (
	opConstant      op = iota
	opName             //
	opUnary            // operand
	opBinary           // left, right
	opAnd              // left, right
	opOr               // left, right
	opCompare          // first, then an opOperand for each further one
	opOperand          // value; text is a comparison, or the name of an argument
	opChoose           // condition, then, else
	opDisplay          // items, or keys and values in turn; value.kind is the container
	opComprehension    // first iterable, opFor; value.kind is the container
	opYield            // item, or key and value
	opIndex            // container, index
	opSlice            // start, stop, step
	opAttribute        // owner
	opCall             // function, arguments
	opFunction         // body, then an opOperand for each parameter, with its default if any

	opBlock    // statements
	opEvaluate // value
	opAssign   // value, targets
	opUpdate   // value, target
	opIf       // condition, then, else
	opWhile    // condition, body, else
	opFor      // iterable, body, else, target
	opReturn   // value
	opBreak
	opContinue
	opRaise
)

type node struct {
	op    op
	pos   draft.Pos
	text  string
	value value
	kids  []*node
	scope *scope // of a function, a comprehension or the code as a whole
	// A name is in this slot of the frame so many levels up.
	up, slot int
}

type parser struct {
	box        *Sandbox
	file       string
	tokens     []token
	nesting    int
	inLoop     bool
	inFunction bool
}

func (s *Sandbox) parse(pos draft.Pos, code string, module bool) *node {
	p := parser{box: s, file: pos.File, tokens: s.lex(pos, code), inFunction: !module}
	return p.statements(end)
}

// node returns a node on the line of its first kid, or else of the next token.
func (p *parser) node(op op, text string, kids ...*node) *node {
	n := &node{op: op, pos: draft.Pos{File: p.file, Line: p.tokens[0].line}, text: text, kids: kids}
	if len(kids) > 0 && kids[0] != nil {
		n.pos = kids[0].pos
	}
	return n
}

func (p *parser) constant(v value) *node {
	n := p.node(opConstant, "")
	n.value = v
	return n
}

func (p *parser) next() token {
	t := p.tokens[0]
	if len(p.tokens) > 1 {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) sees(symbols ...string) bool {
	for _, s := range symbols {
		if p.tokens[0].kind == symbol && p.tokens[0].text == s {
			return true
		}
	}
	return false
}

func (p *parser) accept(s string) bool {
	seen := p.sees(s)
	if seen {
		p.next()
	}
	return seen
}

func (p *parser) expect(s string) {
	if !p.accept(s) {
		p.unexpected()
	}
}

func (p *parser) unexpected() {
	here, text := p.constant(none), p.tokens[0].text
	if p.sees("async", "await", "class", "del", "global", "nonlocal", "try", "with", "yield", ":=", "@", "*", "**") {
		here.refuse("this use of " + draft.Quote(text))
	}
	if !strings.Contains(text, " ") {
		text = draft.Quote(text)
	}
	here.fail("this is not valid Python: %s is unexpected; check the operators, brackets and indentation", text)
}

func (p *parser) name() *node {
	if p.tokens[0].kind != word {
		p.unexpected()
	}
	n := p.node(opName, p.tokens[0].text)
	p.next()
	return n
}

// nest counts one level of nesting, until the function that it returns is called.
func (p *parser) nest() func() {
	if p.nesting++; p.nesting > maxNesting {
		p.constant(none).fail("the code is past the limit of %d levels of nesting; flatten it", maxNesting)
	}
	return func() { p.nesting-- }
}

func (p *parser) statements(until string) *node {
	block := p.node(opBlock, "")
	for !p.accept(until) {
		switch {
		case p.accept("if"):
			block.kids = append(block.kids, p.conditional())
		case p.accept("while"):
			block.kids = append(block.kids, p.node(opWhile, "", p.expression(), p.loopBody(), p.otherwise()))
		case p.accept("for"):
			target := p.loopTarget()
			block.kids = append(block.kids, p.node(opFor, "", p.list(p.expression), p.loopBody(), p.otherwise(), target))
		case p.accept("def"):
			block.kids = append(block.kids, p.definition())
		default:
			block.kids = append(block.kids, p.line().kids...)
		}
	}
	return block
}

func (p *parser) block() *node {
	defer p.nest()()
	p.expect(":")
	if !p.accept(newline) {
		return p.line()
	}
	p.expect(indent)
	return p.statements(dedent)
}

func (p *parser) loopBody() *node {
	outer := p.inLoop
	defer func() { p.inLoop = outer }()
	p.inLoop = true
	return p.block()
}

func (p *parser) loopTarget() *node {
	target := p.target(p.list(p.primary))
	p.expect("in")
	return target
}

func (p *parser) otherwise() *node {
	if p.accept("else") {
		return p.block()
	}
	return p.node(opBlock, "")
}

func (p *parser) conditional() *node {
	first := p.node(opIf, "", p.expression(), p.block())
	last := first
	for p.accept("elif") {
		next := p.node(opIf, "", p.expression(), p.block())
		last.kids, last = append(last.kids, next), next
	}
	last.kids = append(last.kids, p.otherwise())
	return first
}

func (p *parser) definition() *node {
	name := p.name()
	p.expect("(")
	f := p.parameters(")")
	if p.accept("->") {
		p.expression()
	}
	inLoop, inFunction := p.inLoop, p.inFunction
	p.inLoop, p.inFunction = false, true
	f.text, f.kids[0] = name.text, p.block()
	p.inLoop, p.inFunction = inLoop, inFunction
	return p.node(opAssign, "", f, name)
}

// parameters returns a function with no body yet.
func (p *parser) parameters(until string) *node {
	f := p.node(opFunction, "lambda", nil)
	for !p.accept(until) {
		parameter := p.node(opOperand, p.name().text)
		if until == ")" && p.accept(":") {
			p.expression() // An annotation has no effect.
		}
		if p.accept("=") {
			parameter.kids = []*node{p.expression()}
		}
		if f.kids = append(f.kids, parameter); !p.sees(until) {
			p.expect(",")
		}
	}
	return f
}

// line reads simple statements with semicolons between them.
func (p *parser) line() *node {
	block := p.node(opBlock, "", p.simple())
	for p.accept(";") && !p.sees(newline) {
		block.kids = append(block.kids, p.simple())
	}
	p.expect(newline)
	return block
}

func (p *parser) simple() *node {
	n := p.node(opBlock, "")
	switch {
	case p.accept("pass"):
	case p.inLoop && p.accept("break"):
		n.op = opBreak
	case p.inLoop && p.accept("continue"):
		n.op = opContinue
	case p.inFunction && p.accept("return"):
		n.op, n.kids = opReturn, []*node{p.optionalList()}
	case p.accept("raise"):
		n.op = opRaise
		p.optionalList()
	case p.accept("assert"):
		n = p.node(opIf, "", p.expression(), n, p.node(opRaise, ""))
		if p.accept(",") {
			p.expression()
		}
	case p.sees("import", "from"):
		return p.imports()
	default:
		return p.assignment()
	}
	return n
}

func (p *parser) optionalList() *node {
	if p.sees(newline, ";") {
		return p.constant(none)
	}
	return p.list(p.expression)
}

func (p *parser) assignment() *node {
	n := p.list(p.expression)
	if n.op != opDisplay && p.sees("+=", "-=", "*=", "/=", "//=", "%=", "**=", "&=", "|=", "^=", "<<=", ">>=") {
		return p.node(opUpdate, strings.TrimSuffix(p.next().text, "="), p.list(p.expression), p.target(n))
	}
	if n.op == opName && p.accept(":") {
		p.expression()
	}
	if !p.sees("=") {
		return p.node(opEvaluate, "", n)
	}
	var targets []*node
	for p.accept("=") {
		targets, n = append(targets, p.target(n)), p.list(p.expression)
	}
	return p.node(opAssign, "", append([]*node{n}, targets...)...)
}

func (p *parser) target(n *node) *node {
	switch {
	case n.op == opDisplay && (n.value.kind == tupleKind || n.value.kind == listKind):
		for _, kid := range n.kids {
			p.target(kid)
		}
	case n.op != opName && (n.op != opIndex || n.kids[1].op == opSlice):
		n.fail("only a name or an item can be assigned to; write == to compare")
	}
	return n
}

// imports turns an import from math into assignments. Names from typing are for annotations.
func (p *parser) imports() *node {
	block := p.node(opBlock, "")
	module := func(n *node) *node {
		if n.text != "math" && n.text != "typing" {
			n.refuse("the module " + draft.Quote(n.text))
		}
		if n.text == "typing" {
			return p.constant(value{})
		}
		return p.constant(mathModule)
	}
	var from *node
	if p.accept("from") {
		from = module(p.name())
	}
	p.expect("import")
	bracket := p.accept("(")
	for more := true; more; more = p.accept(",") && !p.sees(")") {
		name, v := p.name(), from
		if from == nil {
			v = module(name)
		} else if from.value.kind == moduleKind {
			v = p.node(opAttribute, name.text, from)
		}
		if p.accept("as") {
			name = p.name()
		}
		block.kids = append(block.kids, p.node(opAssign, "", v, name))
	}
	if bracket {
		p.expect(")")
	}
	return block
}

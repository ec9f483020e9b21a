// Package pyexpr evaluates the part of Python that cost functions use.
//
// Code is data here: nothing in this package reaches a file, the network or a process, and
// time and memory are counted. A result is the one that Python 3.11 gives. Whatever cannot
// be, such as a complex number or the order of a set, is refused by name and line.
package pyexpr

import (
	"math"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

const (
	// MaxCode limits the bytes of one function or module.
	MaxCode = 256 << 10

	maxSteps     = 1 << 26 // for all the code of one Sandbox
	maxCallSteps = 1 << 23 // for one evaluation
	maxMemory    = 64 << 20
	maxNesting   = 100  // of brackets, blocks and containers
	maxDepth     = 2000 // of operations and calls in progress

	// What is charged for memory, in bytes. Nothing is given back until an evaluation ends.
	itemBytes   = 48
	objectBytes = 192
	tokenBytes  = 128
)

// Sandbox runs the code of one problem within one set of limits. The zero Sandbox is ready.
type Sandbox struct {
	steps, stepLimit int
	memory, kept     int // kept is the part of memory that modules hold
	depth            int
	// run numbers the evaluations. Only the one that made an object may change it.
	run   int
	at    *node                    // the operation in progress
	lists map[string][]draft.Value // the members of the list values seen so far
}

// Module is a file of definitions that has been run.
type Module struct{ value value }

// Function is a compiled expression, or the body of a function.
type Function struct {
	// Variables names the arguments of Call, in order of first use.
	Variables []string
	// Slack bounds the rounding error of the arithmetic behind the last float that Call gave.
	Slack float64

	box     *Sandbox
	body    *node
	globals *frame
	source  *Module
}

// Load runs a file of definitions whose first line is at pos.
func (s *Sandbox) Load(pos draft.Pos, code string) (m *Module, err error) {
	defer catch(&err)
	body := s.parse(pos, code, true)
	body.scope = newScope(nil, body)
	(&resolver{}).resolve(body, body.scope, 0)
	f := s.newFrame(body.scope, nil)
	s.exec(body, f)
	o := s.newObject(0)
	o.members = map[string]value{}
	for name, slot := range body.scope.slots {
		o.members[name] = f.slots[slot]
	}
	s.kept = s.memory
	return &Module{value{kind: moduleKind, o: o}}, nil
}

// Compile reads one expression, or statements with a return among them. Each name that the code
// uses but does not set must be a built-in, or pass check. source, if not nil, goes by that name.
func (s *Sandbox) Compile(pos draft.Pos, code string, source *Module, check func(name string) error) (f *Function, err error) {
	defer catch(&err)
	trimmed := strings.TrimLeft(code, " \t\n")
	pos.Line += strings.Count(code[:len(code)-len(trimmed)], "\n")
	body := s.parse(pos, trimmed, false)
	if len(body.kids) == 1 && body.kids[0].op == opEvaluate {
		body.kids[0].op = opReturn
	}
	r := resolver{check: check, inputs: &scope{slots: map[string]int{}}}
	if source != nil {
		r.inputs.declare("source")
	}
	body.scope = newScope(r.inputs, body)
	r.resolve(body, body.scope, 0)
	if r.unknown != nil {
		return nil, r.unknown
	}
	if !r.returns {
		body.fail("the function has no return; write one expression, or end with \"return\"")
	}
	return &Function{Variables: r.variables, box: s, body: body, source: source, globals: s.newFrame(r.inputs, nil)}, nil
}

// Call evaluates f. A boolean result is given as 0 or 1, and an integer beyond 64 bits as text.
// A float may be infinite or NaN.
func (f *Function) Call(args []draft.Value) (result draft.Value, err error) {
	defer catch(&err)
	switch v := f.call(args); v.kind {
	case boolKind, intKind:
		return draft.Int(v.n), nil
	case floatKind:
		f.box.spend(12) // for the caller, which turns it into decimals
		if v.huge() {
			f.box.spend(100)
			return draft.Text(v.o.digits.String()), nil
		}
		f.Slack = v.slack()
		return draft.Float(v.float()), nil
	default:
		return draft.Value{}, f.body.pos.Errorf("the function gives %s, not a number; return a number on every path", v.kind)
	}
}

func (f *Function) call(args []draft.Value) value {
	s := f.box
	s.begin(f.body)
	slots := f.globals.slots
	if f.source != nil {
		slots[0], slots = f.source.value, slots[1:]
	}
	s.spend(2 + len(args))
	for i, arg := range args {
		slots[i] = s.argument(arg)
	}
	locals := s.newFrame(f.body.scope, f.globals)
	s.exec(f.body, locals)
	return locals.result
}

func (s *Sandbox) argument(arg draft.Value) value {
	switch arg.Kind {
	case draft.KindInt:
		return integer(arg.Int)
	case draft.KindFloat:
		return float(arg.Float)
	case draft.KindBool:
		return boolean(arg.Bool)
	case draft.KindNull:
		return none
	case draft.KindList:
		return s.listArgument(arg)
	default:
		return s.text(arg.Text)
	}
}

func (s *Sandbox) listArgument(arg draft.Value) value {
	items, known := s.lists[arg.Text]
	if !known {
		if s.lists == nil {
			s.lists = map[string][]draft.Value{}
		}
		s.spend(4 * len(arg.Text))
		items = arg.Items()
		s.lists[arg.Text] = items
	}
	list := s.container(listKind)
	for _, item := range items {
		member := s.argument(item)
		s.add(list, member, member)
	}
	list.o.run = -1 // A change would reach the domain, and so later results.
	return list
}

func (s *Sandbox) begin(at *node) {
	s.run++
	s.at, s.depth, s.memory, s.stepLimit = at, 0, s.kept, min(maxSteps, s.steps+maxCallSteps)
}

// spend counts work, in steps of about one simple operation each.
func (s *Sandbox) spend(steps int) {
	if s.steps += steps; s.steps > s.stepLimit {
		s.outOfSteps()
	}
}

func (s *Sandbox) outOfSteps() {
	if s.stepLimit == maxSteps {
		s.fail("the functions are past the limit of %d steps in all; simplify them, or use smaller domains", maxSteps)
	}
	s.fail("the function is past the limit of %d steps for one result; check that its loops end", maxCallSteps)
}

// allocate counts memory before it is taken.
func (s *Sandbox) allocate(count int64, size int) {
	bytes := int(math.Min(float64(count)*float64(size), maxMemory+1))
	if s.memory += bytes; s.memory > maxMemory {
		s.fail("the function is past the limit of %d MiB of memory; build smaller lists and strings", maxMemory>>20)
	}
	s.spend(bytes / 24)
}

// fault unwinds the evaluator's stack. It never leaves this package.
type fault struct{ err error }

func catch(err *error) {
	if r := recover(); r != nil {
		f, ok := r.(fault)
		if !ok {
			panic(r)
		}
		*err = f.err
	}
}

// fail stops with an error. A message never holds a value, which could be a cost.
func (n *node) fail(format string, args ...any) { panic(fault{n.pos.Errorf(format, args...)}) }

func (s *Sandbox) fail(format string, args ...any) { s.at.fail(format, args...) }

// raise stops where Python would raise an exception.
func (s *Sandbox) raise(what string) { s.fail("%s; correct the function", what) }

// refuse stops where Python would go on.
func (n *node) refuse(what string) {
	n.fail("%s is not supported; rewrite the function without it, or list the costs in an extensional constraint", what)
}

package pyexpr

import (
	"cmp"
	"iter"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

type kind uint8

const (
	undefined kind = iota
	noneKind
	boolKind
	intKind
	floatKind
	textKind
	tupleKind
	listKind
	setKind
	dictKind
	rangeKind
	viewKind // the keys, values or items of a dict
	iteratorKind
	functionKind
	moduleKind
)

func (k kind) String() string {
	return [...]string{
		"nothing", "None", "a bool", "an int", "a float", "a string", "a tuple", "a list", "a set", "a dict",
		"a range", "a view of a dict", "an iterator", "a function", "a module",
	}[k]
}

type value struct {
	kind kind
	// drift bounds how far the operations that gave a float have moved it from their exact result.
	drift float32
	n     int64 // a bool, an int, the bits of a float, or the length of a range
	o     *object
}

type object struct {
	run    int      // the evaluation that made it
	digits *big.Int // of a huge integer
	text   string   // a string, or the name of a function
	// items holds the members of a container, the keys of a dict, the start and step of a
	// range, or the dict behind a view.
	items     []value
	values    []value          // of a dict
	positions map[string]int   // in items, by hash
	members   map[string]value // of a module
	seq       iter.Seq[value]  // of a view, or of an iterator not yet used

	// A function takes from least to most arguments by position, and those in named by name.
	call        func(call) value
	least, most int
	named       map[string]int
}

var none = value{kind: noneKind}

func integer(n int64) value { return value{kind: intKind, n: n} }

func float(f float64) value { return value{kind: floatKind, n: int64(math.Float64bits(f))} }

func boolean(b bool) value {
	if b {
		return value{kind: boolKind, n: 1}
	}
	return value{kind: boolKind}
}

func (s *Sandbox) newObject(extra int) *object {
	s.allocate(1, objectBytes+extra)
	return &object{run: s.run}
}

func (s *Sandbox) text(t string) value {
	o := s.newObject(len(t))
	o.text = t
	return value{kind: textKind, o: o}
}

func (v value) whole() bool { return v.kind == intKind || v.kind == boolKind }

func (v value) number() bool { return v.whole() || v.kind == floatKind }

func (v value) sequence() bool { return v.kind == listKind || v.kind == tupleKind }

func (v value) float() float64 {
	if v.kind == floatKind {
		return math.Float64frombits(uint64(v.n))
	}
	return float64(v.n)
}

func (v value) isNaN() bool { return math.IsNaN(v.float()) }

func (v value) truth() bool {
	switch v.kind {
	case floatKind:
		return v.float() != 0
	case textKind:
		return v.o.text != ""
	case tupleKind, listKind, setKind, dictKind:
		return len(v.o.items) > 0
	case viewKind:
		return v.o.items[0].truth()
	default:
		return v.n != 0 || v.kind >= iteratorKind
	}
}

func (s *Sandbox) need(ok bool, v value, want string) {
	if !ok {
		s.fits(!v.huge() || want != "an int")
		s.raise("this needs " + want + ", not " + v.kind.String())
	}
}

func (s *Sandbox) asInt(v value) int64 {
	s.need(v.whole(), v, "an int")
	return v.n
}

func (s *Sandbox) asFloat(v value) float64 {
	s.need(v.number(), v, "a number")
	return v.float()
}

// asText also charges for one pass over the string.
func (s *Sandbox) asText(v value) string {
	s.need(v.kind == textKind, v, "a string")
	s.spend(len(v.o.text) / 4)
	return v.o.text
}

// str is Python's.
func (s *Sandbox) str(v value) string {
	s.spend(8)
	switch f := v.float(); {
	case v.kind == textKind:
		return v.o.text
	case v.kind == noneKind:
		return "None"
	case v.kind == boolKind:
		return [...]string{"False", "True"}[v.n]
	case v.kind == intKind:
		return strconv.FormatInt(v.n, 10)
	case v.huge():
		return v.o.digits.String()
	case v.kind != floatKind:
		s.at.refuse("the text of " + v.kind.String())
	case math.IsInf(f, 0) || math.IsNaN(f):
		return strings.ToLower(strings.TrimPrefix(draft.Float(f).String(), "+"))
	}
	return draft.Float(v.float()).String()
}

func (s *Sandbox) compare(op string, a, b value) bool {
	switch op {
	case "in", "not in":
		return s.contains(b, a) == (op == "in")
	case "is", "is not":
		if a.kind == b.kind && a.kind > boolKind {
			s.fail("\"is\" on %s depends on Python's memory; write == or !=", a.kind)
		}
		return (a == b) == (op == "is")
	case "==", "!=":
		return (!a.isNaN() && !b.isNaN() && s.equal(a, b, 0)) == (op == "==")
	}
	if a.kind == setKind && b.kind == setKind {
		if op[0] == '>' {
			a, b = b, a
		}
		return s.subset(a, b, 0) && (len(op) == 2 || len(a.o.items) < len(b.o.items))
	}
	if a.number() && b.number() && (a.isNaN() || b.isNaN()) {
		return false
	}
	c := s.order(a, b, 0)
	return c < 0 && op[0] == '<' || c > 0 && op[0] == '>' || c == 0 && len(op) == 2
}

// visit guards a walk into containers, which may hold themselves. Inside one, Python compares
// a NaN by its place in memory.
func (s *Sandbox) visit(a, b value, depth int) {
	s.spend(1)
	if depth > maxNesting {
		s.fail("a value is past the limit of %d levels of nesting; flatten it", maxNesting)
	}
	if a.isNaN() || b.isNaN() {
		s.at.refuse("searching or sorting with NaN")
	}
}

func (s *Sandbox) equal(a, b value, depth int) bool {
	s.visit(a, b, depth)
	switch {
	case a.number() && b.number():
		return s.order(a, b, depth) == 0
	case a.kind >= rangeKind || b.kind >= rangeKind:
		s.at.refuse("comparing " + max(a.kind, b.kind).String())
	case a.kind != b.kind || a.kind == noneKind:
		return a.kind == b.kind
	case a.kind == textKind:
		return s.asText(a) == b.o.text
	case len(a.o.items) != len(b.o.items):
		return false
	case !a.sequence():
		return s.subset(a, b, depth)
	}
	for i, item := range a.o.items {
		if !s.equal(item, b.o.items[i], depth+1) {
			return false
		}
	}
	return true
}

// subset reports whether all of a set or dict is in another.
func (s *Sandbox) subset(a, b value, depth int) bool {
	for i, key := range a.o.items {
		at, ok := b.o.positions[s.hash(key, 0)]
		if !ok || a.kind == dictKind && !s.equal(a.o.values[i], b.o.values[at], depth+1) {
			return false
		}
	}
	return true
}

func (s *Sandbox) order(a, b value, depth int) int {
	if a.whole() && b.whole() {
		return cmp.Compare(a.n, b.n)
	}
	s.visit(a, b, depth)
	switch {
	case a.number() && b.number():
		if x, y := a.float(), b.float(); x != y || math.Abs(x) < 1<<53 {
			return cmp.Compare(x, y)
		}
		s.spend(10)
		return a.exact().Cmp(b.exact())
	case a.kind == textKind && b.kind == textKind:
		return cmp.Compare(s.asText(a), b.o.text)
	case a.kind != b.kind || !a.sequence():
		s.raise(a.kind.String() + " and " + b.kind.String() + " have no order")
	}
	for i := range min(len(a.o.items), len(b.o.items)) {
		if !s.equal(a.o.items[i], b.o.items[i], depth+1) {
			return s.order(a.o.items[i], b.o.items[i], depth+1)
		}
	}
	return cmp.Compare(len(a.o.items), len(b.o.items))
}

func (v value) exact() *big.Float {
	if v.integral() {
		return new(big.Float).SetInt(v.bigInt())
	}
	return big.NewFloat(v.float())
}

// hash returns a string that is the same for equal keys, such as 1, 1.0 and True, and no others.
func (s *Sandbox) hash(v value, depth int) string {
	s.visit(v, v, depth)
	s.spend(6)
	switch f := v.float(); {
	case v.whole():
		return strconv.FormatInt(v.n, 10)
	case v.huge():
		return s.str(v)
	case v.kind == floatKind && f == math.Trunc(f) && finite(f):
		return s.str(s.toInt(v, math.Trunc))
	case v.kind == floatKind || v.kind == noneKind:
		return s.str(v)
	case v.kind == textKind:
		s.allocate(1, len(v.o.text))
		return strconv.Itoa(len(v.o.text)) + ":" + v.o.text
	}
	s.need(v.kind == tupleKind, v, "a number, a string or a tuple")
	parts := make([]string, len(v.o.items))
	for i, item := range v.o.items {
		parts[i] = s.hash(item, depth+1)
		s.allocate(1, len(parts[i]))
	}
	return "(" + strings.Join(parts, ",") + ")"
}

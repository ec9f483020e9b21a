package xcsp

import (
	"errors"
	"maps"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

const (
	maxNesting = 1000    // of one expression
	maxTerms   = 1 << 21 // in all expressions and parameter lists
)

var (
	errUndefined = errors.New("a division by zero")
	errOverflow  = errors.New("a number beyond 64 bits")
	errExponent  = errors.New("a negative exponent")
)

// expression computes a whole number from the values of its parameters. True is 1 and false is 0.
type expression func(*frame) int64

// frame holds the parameters of one evaluation, and its first fault.
type frame struct {
	values    []int64
	arguments []argument
	fault     error
	frodo     bool // whether mod follows FRODO
	varied    bool // whether the operands so far hold what FRODO takes for a variable
}

func (f *frame) fail(err error) int64 {
	if f.fault == nil {
		f.fault = err
	}
	return 0
}

// term is an expression with its type.
type term struct {
	eval    expression
	boolean bool
}

// expressionParser reads the functional notation, as in "eq(add(X0,1),X1)".
type expressionParser struct {
	*reader
	pos        draft.Pos
	rest       string
	parameters map[string]int
}

// count charges one term to the file's limit.
func (r *reader) count(pos draft.Pos) error {
	if r.terms++; r.terms > maxTerms {
		return pos.Errorf("the expressions and parameters are past the limit of %d terms in all; use fewer", maxTerms)
	}
	return nil
}

func (p *expressionParser) accept(mark string) (found bool) {
	p.rest, found = strings.CutPrefix(strings.TrimLeftFunc(p.rest, unicode.IsSpace), mark)
	return found
}

func (p *expressionParser) term(depth int) (term, error) {
	if depth > maxNesting {
		return term{}, p.pos.Errorf("the expression is past the limit of %d levels of nesting; split it", maxNesting)
	}
	if err := p.count(p.pos); err != nil {
		return term{}, err
	}
	end := strings.IndexAny(p.rest, "(),")
	if end < 0 {
		end = len(p.rest)
	}
	word := strings.TrimSpace(p.rest[:end])
	if p.rest = p.rest[end:]; !p.accept("(") {
		return p.leaf(word)
	}
	var operands []term
	for more := true; more; more = p.accept(",") {
		if len(operands) == maxNesting {
			return term{}, p.pos.Errorf("%s is past the limit of %d operands; split it", draft.Quote(word), maxNesting)
		}
		operand, err := p.term(depth + 1)
		if err != nil {
			return term{}, err
		}
		operands = append(operands, operand)
	}
	if !p.accept(")") {
		return term{}, p.pos.Errorf("the operands of %s do not end in a bracket; check the brackets and commas", draft.Quote(word))
	}
	return p.apply(word, operands)
}

func (p *expressionParser) leaf(word string) (term, error) {
	if i, ok := p.parameters[word]; ok {
		return term{eval: parameter(i)}, nil
	}
	if word == "true" || word == "false" {
		return term{constant(truth(word == "true")), true}, nil
	}
	n, err := strconv.ParseInt(word, 10, 64)
	if err == nil {
		return term{eval: constant(n)}, nil
	}
	if word == "" || !unicode.IsLetter(rune(word[0])) {
		return term{}, p.pos.Errorf("an operand is missing, or is not a whole number of 64 bits; correct the expression")
	}
	return term{}, missing(p.pos, "parameter", word, p.parameters)
}

func parameter(i int) expression {
	return func(f *frame) int64 {
		f.varied = f.varied || f.arguments[i].variable != noVariable
		return f.values[i]
	}
}

func constant(n int64) expression { return func(*frame) int64 { return n } }

func (p *expressionParser) apply(name string, operands []term) (term, error) {
	op, ok := operators[name]
	switch {
	case !ok:
		return term{}, p.pos.Errorf("the operator %s is not supported; %s", draft.Quote(name),
			draft.Suggest(name, maps.Keys(operators), "use those of XCSP 2.1"))
	case len(operands) < op.operands || len(operands) > op.operands && !op.chains:
		return term{}, p.pos.Errorf("%s has %d operands; give it %d", name, len(operands), op.operands)
	}
	for i, operand := range operands {
		if !operand.boolean && (op.logical || name == "if" && i == 0) {
			return term{}, p.pos.Errorf("%s needs a condition but has a number; compare the number, as in ne(X,0)", name)
		}
	}
	a := operands[0].eval
	switch name {
	case "if":
		then, otherwise := operands[1], operands[2]
		return term{func(f *frame) int64 {
			if a(f) != 0 {
				return then.eval(f)
			}
			return otherwise.eval(f)
		}, then.boolean && otherwise.boolean}, nil
	case "not", "neg", "abs":
		a = op.join(constant(0), a)
	default:
		for _, operand := range operands[1:] {
			a = op.join(a, operand.eval)
		}
	}
	return term{a, op.logical || op.compares}, nil
}

// operator describes an operator. One with a single operand is joined with zero on its left.
type operator struct {
	operands int
	chains   bool // it takes any further operands
	logical  bool // its operands and its result are conditions
	compares bool // its operands are numbers and its result is a condition
	join     func(a, b expression) expression
}

var operators = map[string]operator{
	"if":  {operands: 3},
	"neg": {operands: 1, join: strict(subtract)},
	"abs": {operands: 1, join: strict(func(f *frame, _, b int64) int64 { return max(b, subtract(f, 0, b)) })},
	"add": {operands: 2, chains: true, join: strict(add)},
	"sub": {operands: 2, join: strict(subtract)},
	"mul": {operands: 2, chains: true, join: strict(multiply)},
	"div": {operands: 2, join: strict(divide)},
	"mod": {operands: 2, join: modulo},
	"pow": {operands: 2, join: strict(power)},
	"min": {operands: 2, chains: true, join: strict(func(_ *frame, a, b int64) int64 { return min(a, b) })},
	"max": {operands: 2, chains: true, join: strict(func(_ *frame, a, b int64) int64 { return max(a, b) })},
	"eq":  {operands: 2, compares: true, join: strict(equal)},
	"ne":  {operands: 2, compares: true, join: strict(differ)},
	"lt":  {operands: 2, compares: true, join: strict(func(_ *frame, a, b int64) int64 { return truth(a < b) })},
	"le":  {operands: 2, compares: true, join: strict(func(_ *frame, a, b int64) int64 { return truth(a <= b) })},
	"gt":  {operands: 2, compares: true, join: strict(func(_ *frame, a, b int64) int64 { return truth(a > b) })},
	"ge":  {operands: 2, compares: true, join: strict(func(_ *frame, a, b int64) int64 { return truth(a >= b) })},
	"not": {operands: 1, logical: true, join: strict(equal)},
	"iff": {operands: 2, logical: true, join: strict(equal)},
	"xor": {operands: 2, logical: true, join: strict(differ)},
	"and": {operands: 2, chains: true, logical: true, join: func(a, b expression) expression {
		return func(f *frame) int64 { return truth(a(f) != 0 && b(f) != 0) }
	}},
	"or": {operands: 2, chains: true, logical: true, join: func(a, b expression) expression {
		return func(f *frame) int64 { return truth(a(f) != 0 || b(f) != 0) }
	}},
}

// strict makes an operator that evaluates both its operands.
func strict(op func(f *frame, a, b int64) int64) func(a, b expression) expression {
	return func(a, b expression) expression {
		return func(f *frame) int64 { return op(f, a(f), b(f)) }
	}
}

func truth(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

func equal(_ *frame, a, b int64) int64  { return truth(a == b) }
func differ(_ *frame, a, b int64) int64 { return truth(a != b) }

func add(f *frame, a, b int64) int64 {
	if (a+b > a) != (b > 0) {
		return f.fail(errOverflow)
	}
	return a + b
}

func subtract(f *frame, a, b int64) int64 {
	if (a-b < a) != (b > 0) {
		return f.fail(errOverflow)
	}
	return a - b
}

func multiply(f *frame, a, b int64) int64 {
	if a != 0 && (a*b/a != b || a == -1 && b == math.MinInt64) {
		return f.fail(errOverflow)
	}
	return a * b
}

// divide rounds towards zero, as the format's tools in Java and C do.
func divide(f *frame, a, b int64) int64 {
	switch b {
	case 0:
		return f.fail(errUndefined)
	case -1:
		return subtract(f, 0, a)
	}
	return a / b
}

// modulo takes the sign of the dividend. In FRODO that is so only for two constants: with a
// variable in either operand, the result is never negative.
func modulo(dividend, divisor expression) expression {
	return func(f *frame) int64 {
		outside := f.varied
		f.varied = false
		a, b := dividend(f), divisor(f)
		rest := a - divide(f, a, b)*b
		if rest < 0 && f.frodo && f.varied {
			rest += max(b, 0) - min(b, 0)
		}
		f.varied = f.varied || outside
		return rest
	}
}

func power(f *frame, base, exponent int64) int64 {
	f.varied = true // FRODO makes a variable of every power.
	if exponent < 0 {
		return f.fail(errExponent)
	}
	if exponent > 64 { // Only -1, 0 and 1 have such powers.
		exponent = 64 + exponent%2
	}
	result := int64(1)
	for ; exponent > 0; exponent /= 2 {
		if exponent%2 == 1 {
			result = multiply(f, result, base)
		}
		if exponent > 1 {
			base = multiply(f, base, base)
		}
	}
	return result
}

package xcsp

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// formula is a predicate, which must hold, or a function, which gives a cost.
type formula struct {
	eval expression
	hard bool
	size int // terms
}

// argument is what a constraint passes for a parameter: a variable, or else a number.
type argument struct {
	variable int
	number   int64
}

const noVariable = -1

// readFormula reads a <predicate> or a <function>.
func (r *reader) readFormula(e *element) error {
	list, errList := e.child("parameters")
	body, errBody := e.child("expression")
	if err := cmp.Or(e.check([]string{"name"}), e.only("parameters", "expression"), errList, errBody); err != nil {
		return err
	}
	// An expression may repeat itself in other notations.
	text, err := body.child("functional")
	if err != nil {
		return err
	}
	words, err := r.words(list)
	if err = cmp.Or(err, list.only(), text.only()); err != nil {
		return err
	}
	p := expressionParser{reader: r, pos: text.lineAt(0), rest: string(text.text), parameters: map[string]int{}}
	for pair := range slices.Chunk(words, 2) {
		if _, taken := p.parameters[pair[len(pair)-1]]; taken || len(pair) < 2 || pair[0] != "int" {
			return list.pos.Errorf(`the parameters are not distinct whole numbers; write them as in "int X0 int X1"`)
		}
		p.parameters[pair[1]] = len(p.parameters)
	}
	before := r.terms
	root, err := p.term(1)
	f := formula{eval: root.eval, hard: e.name == "predicate", size: r.terms - before}
	switch {
	case err != nil:
		return err
	case strings.TrimSpace(p.rest) != "":
		return p.pos.Errorf("the expression goes on after its end; check the brackets and commas")
	case r.frodo && !r.firstReading: // FRODO goes by the expression, whatever its element is called.
		f.hard = root.boolean
	case f.hard && !root.boolean:
		return p.pos.Errorf("the predicate gives a number, not a condition; compare the number, or make it a <function>")
	}
	return r.define(e, func(constraint *element, scope []int) error {
		words, err := r.parameters(constraint)
		if err != nil {
			return err
		}
		if len(words) != len(p.parameters) {
			return constraint.pos.Errorf("the constraint has %d parameters; give the %d that %s takes",
				len(words), len(p.parameters), draft.Quote(e.get("name")))
		}
		arguments, err := r.arguments(constraint, scope, words)
		if err != nil {
			return err
		}
		return r.addFormula(constraint, f, arguments, scope)
	})
}

var brackets = strings.NewReplacer("[", " [ ", "]", " ] ", "{", " { ", "}", " } ")

// words splits a list of parameters. A bracket is a word, and so is a tag such as <eq/>.
func (r *reader) words(list *element) ([]string, error) {
	var text strings.Builder
	at := 0
	for _, c := range list.children {
		if len(c.children) > 0 || len(c.text) > 0 {
			return nil, list.only()
		}
		text.Write(list.text[at:c.offset])
		text.WriteString(" " + c.name + " ")
		at = c.offset
	}
	text.Write(list.text[at:])
	var words []string
	for word := range strings.FieldsSeq(brackets.Replace(text.String())) {
		if err := r.count(list.pos); err != nil {
			return nil, err
		}
		words = append(words, word)
	}
	return words, nil
}

// parameters returns the words that a constraint passes, if any.
func (r *reader) parameters(e *element) ([]string, error) {
	if len(e.children) == 0 {
		return nil, nil
	}
	list, err := e.child("parameters")
	if err != nil {
		return nil, err
	}
	return r.words(list)
}

func (r *reader) arguments(e *element, scope []int, words []string) ([]argument, error) {
	scope = slices.Sorted(slices.Values(scope))
	arguments := make([]argument, len(words))
	for i, word := range words {
		if v, ok := r.variables[word]; ok {
			if _, inScope := slices.BinarySearch(scope, v); !inScope {
				return nil, e.pos.Errorf("the parameter %s is not in the constraint's scope; add it there", draft.Quote(word))
			}
			arguments[i].variable = v
		} else if n, err := strconv.ParseInt(word, 10, 64); err == nil {
			arguments[i] = argument{noVariable, n}
		} else {
			return nil, e.pos.Errorf("parameter %d is neither a variable nor a whole number; correct it", i+1)
		}
	}
	return arguments, nil
}

func (r *reader) addFormula(e *element, f formula, arguments []argument, scope []int) error {
	for _, a := range arguments {
		if a.variable != noVariable && r.domainOf[a.variable].decimal {
			return e.pos.Errorf("variable %s has decimal values, which only a relation can take; use one, or whole values",
				draft.Quote(r.draft.Variables[a.variable].Name))
		}
	}
	costs, err := r.addTable(e, scope)
	if err != nil {
		return err
	}
	steps := int64(len(costs)) * int64(f.size+len(arguments)+len(scope))
	return r.later(e.pos, steps, func() error { return r.tabulate(e, f, arguments, scope, costs) })
}

// tabulate evaluates a formula on every combination. One that divides by zero is forbidden.
func (r *reader) tabulate(e *element, f formula, arguments []argument, scope []int, costs []draft.Cost) error {
	state := frame{values: make([]int64, len(arguments)), arguments: arguments, frodo: r.frodo && !r.firstReading}
	axes := make([]int, len(arguments))
	for i, a := range arguments {
		state.values[i], axes[i] = a.number, slices.Index(scope, a.variable)
	}
	positions := make([]int, len(scope))
	for at := range costs {
		for i, axis := range axes {
			if axis >= 0 {
				state.values[i] = r.domainOf[scope[axis]].values[positions[axis]].Int
			}
		}
		state.fault = nil
		switch result := f.eval(&state); {
		case state.fault != nil && !errors.Is(state.fault, errUndefined):
			return e.pos.Errorf("the constraint meets %v for some values; change its expression or its domains", state.fault)
		case state.fault != nil || f.hard && result == 0:
			costs[at] = draft.Forbidden()
		case f.hard:
			costs[at] = draft.Integer(0)
		default:
			costs[at] = r.capped(draft.Integer(result))
		}
		for axis, v := range slices.Backward(scope) {
			if positions[axis]++; positions[axis] < len(r.domainOf[v].values) {
				break
			}
			positions[axis] = 0
		}
	}
	return nil
}

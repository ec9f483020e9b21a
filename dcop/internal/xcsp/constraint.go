package xcsp

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// maxSteps bounds the work of filling all tables: tuple values looked up, and terms evaluated.
const maxSteps = 1 << 29

func (r *reader) readConstraint(e *element) error {
	optional := []string{"agent"}
	if r.firstReading {
		optional = nil
	}
	if err := cmp.Or(e.check([]string{"scope", "reference"}, optional...), e.only("parameters")); err != nil {
		return err
	}
	var scope []int
	for name := range strings.FieldsSeq(e.get("scope")) {
		v, ok := r.variables[name]
		if !ok {
			return missing(e.pos, "variable", name, r.variables)
		}
		if scope = append(scope, v); len(scope) > draft.MaxVariables {
			return e.pos.Errorf("the scope is past the limit of %d variables; split the constraint", draft.MaxArity)
		}
	}
	reference := e.get("reference")
	if add := r.definitions[reference]; add != nil {
		return add(e, scope)
	}
	switch global, isGlobal := strings.CutPrefix(strings.ToLower(reference), "global:"); {
	case !isGlobal:
		return missing(e.pos, "relation, predicate or function", reference, r.definitions)
	case global == "alldifferent":
		return r.addAllDifferent(e, scope)
	case global == "weightedsum":
		return r.addWeightedSum(e, scope)
	default:
		return e.pos.Errorf("the global constraint %s is not supported; use allDifferent, weightedSum, a predicate or a relation",
			draft.Quote(reference))
	}
}

// addTable adds a table for a constraint, with that one's holder. A name that is taken gets a number.
func (r *reader) addTable(e *element, scope []int) ([]draft.Cost, error) {
	name := e.get("name")
	for n := len(r.draft.Tables); r.named[name]; n++ {
		name = fmt.Sprintf("%.60s_%d", e.get("name"), n)
	}
	r.named[name] = name != ""
	costs, err := r.draft.AddTable(e.pos, name, scope)
	if err != nil {
		return nil, err
	}
	r.draft.Tables[len(r.draft.Tables)-1].Holder, err = r.holder(e)
	return costs, err
}

// later puts off some work until every limit has been checked.
func (r *reader) later(pos draft.Pos, steps int64, fill func() error) error {
	if r.steps += steps; r.steps > maxSteps {
		return pos.Errorf("the constraints are past the limit of %d steps to work out their tables; use fewer, or smaller domains", maxSteps)
	}
	r.fills = append(r.fills, fill)
	return nil
}

package dcop

import (
	"math/big"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// beatsBound reports whether a total is better than the Bound, if there is one.
func (p *Problem) beatsBound(total Cost) bool {
	if p.Bound == nil {
		return true
	}
	own, _ := new(big.Rat).SetString(p.FormatCost(total))
	if p.Objective == Maximize {
		return own.Cmp(p.Bound) > 0
	}
	return own.Cmp(p.Bound) < 0
}

func (p *Problem) setBound(d *draft.Draft) error {
	if d.Bound != nil && p.Rounding > 0 {
		return d.Pos.Errorf("the costs need rounding, which could move a total across the bound; use fewer decimals")
	}
	p.Bound = d.Bound
	return nil
}

func (e *encoder) noteBound() {
	if e.Bound != nil {
		places, _ := e.Bound.FloatPrec()
		e.note("the bound on the total is left out: an optimum no better than %s means that the original is infeasible", e.Bound.FloatString(places))
	}
}

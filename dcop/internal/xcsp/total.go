package xcsp

import (
	"slices"
	"strings"

	"github.com/pcsyncbb/pcsyncbb/dcop/internal/draft"
)

// maxProbes bounds the work of looking for a total below the maximal cost.
const maxProbes = 1 << 22

// readTotals reads the attributes of <constraints> that bear on every total.
func (r *reader) readTotals(e *element) error {
	if e == nil {
		return nil
	}
	if text := e.get("maximalCost"); text != "" && !strings.EqualFold(strings.TrimPrefix(text, "+"), "infinity") {
		limit, ok := draft.ParseDecimal(text)
		if !ok || limit.Approx() < 0 {
			return e.pos.Errorf(`maximalCost is not valid; write a number from 0 up, or "infinity"`)
		}
		if r.draft.Maximize {
			return e.pos.Errorf(`a finite maximalCost has no meaning with maximize="true"; remove one of the two`)
		}
		r.draft.Cap = limit
	}
	// FRODO, which runs XDisCSP files, leaves their initialCost out of the total.
	if text := e.get("initialCost"); text != "" && !r.xdiscsp {
		var ok bool
		if r.draft.Constant, ok = draft.ParseDecimal(text); !ok {
			return e.pos.Errorf("initialCost is not a finite number; write one")
		}
	}
	return e.check(nil, "maximalCost", "initialCost")
}

// capped forbids a cost that reaches the maximal cost by itself, however large it is.
func (r *reader) capped(c draft.Cost) draft.Cost {
	if r.draft.Cap.IsSet() && c.AtLeast(r.draft.Cap) {
		r.reachesCap = true
		return draft.Forbidden()
	}
	return c
}

// warnOfTotals warns where FRODO, which ignores both attributes, may give another result.
func (r *reader) warnOfTotals(e *element) {
	d := r.draft
	if !r.frodo {
		return
	}
	if d.Constant.Approx() != 0 {
		d.Warn(e.pos, "initialCost is added to every total here, but FRODO ignores it; remove it to get FRODO's result")
	}
	if !d.Cap.IsSet() {
		return
	}
	room := d.Cap.Approx()*(1-1e-12) - d.Constant.Approx() // The margin covers the error in sums.
	if (r.reachesCap || largestTotal(d) >= room) && !findsTotalBelow(d, room) {
		d.Warn(e.pos, "maximalCost may leave no solution here, but FRODO ignores it; remove it to get FRODO's result")
	}
}

// largestTotal bounds the totals of the tables from above.
func largestTotal(d *draft.Draft) (total float64) {
	for _, t := range d.Tables {
		top := 0.0
		for _, c := range t.Costs {
			top = max(top, c.Approx())
		}
		total += top
	}
	return total
}

// findsTotalBelow backtracks for a short while. One solution below the maximal cost shows that
// the optimum is below it too.
func findsTotalBelow(d *draft.Draft, limit float64) bool {
	ending := make([][]*draft.Table, len(d.Variables)) // by their last variable
	for i, t := range d.Tables {
		last := slices.Max(t.Scope)
		ending[last] = append(ending[last], &d.Tables[i])
	}
	chosen, probes := make([]int, len(d.Variables)), 0
	var extend func(v int, room float64) bool
	extend = func(v int, room float64) bool {
		if v == len(chosen) {
			return true
		}
		for chosen[v] = 0; chosen[v] < len(d.Variables[v].Domain) && probes < maxProbes; chosen[v]++ {
			left, allowed := room, true
			probes++
			for _, t := range ending[v] {
				at := 0
				for _, u := range t.Scope {
					at = at*len(d.Variables[u].Domain) + chosen[u]
				}
				probes += len(t.Scope)
				left, allowed = left-t.Costs[at].Approx(), allowed && !t.Costs[at].IsForbidden()
			}
			if allowed && left > 0 && extend(v+1, left) {
				return true
			}
		}
		return false
	}
	return extend(0, limit)
}

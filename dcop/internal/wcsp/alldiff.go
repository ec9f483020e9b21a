package wcsp

import "slices"

// alldiff charges for each equal pair or, by variable, for each that has the value of an earlier one.
type alldiff struct {
	function
	byVariable bool
	unit       int64
}

func (n *network) readAlldiff(s syntax, f function) {
	metric, unit := n.readMetric(s, "var", "dec", "decbi")
	f.scope = slices.Sorted(slices.Values(f.scope))
	if n.spend(f, len(f.scope)) {
		n.alldiffs = append(n.alldiffs, alldiff{f, metric == "var", unit})
	}
}

func (n *network) addAlldiff(a alldiff, unpayable int64) {
	switch {
	case !a.byVariable || a.unit >= unpayable || len(a.scope) <= 2:
		n.addPairs(a)
	case n.combinations(a.scope) <= narrow:
		n.tabulate(a.function, a.scope, func(values []int) (cost int64) {
			for i, value := range values {
				if slices.Contains(values[:i], value) {
					cost = plus(cost, a.unit)
				}
			}
			return cost
		})
	default:
		n.addRepeats(a)
	}
}

func (n *network) addPairs(a alldiff) {
	for j, y := range a.scope {
		for _, x := range a.scope[:j] {
			costs := n.addTable(a.function, []int{x, y}, 0)
			if costs == nil {
				return
			}
			for value := range min(n.size(x), n.size(y)) {
				costs[value*n.size(y)+value] = n.cost(a.unit)
			}
		}
	}
}

// addRepeats gives each later variable an auxiliary one: the place of the first with the same value, which may be its own.
func (n *network) addRepeats(a alldiff) {
	for j := 1; j < len(a.scope) && n.err == nil; j++ {
		y := a.scope[j]
		first := n.addAuxiliary(a.function, j+1, y, y)
		for i := 0; i < j && n.err == nil; i++ {
			n.tabulate(a.function, []int{a.scope[i], y, first}, func(v []int) int64 {
				switch equal, place := v[0] == v[1], v[2]; {
				case place == i && equal:
					return a.unit
				case place == i || place > i && equal:
					return infinite
				}
				return 0
			})
		}
	}
}
